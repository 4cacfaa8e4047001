"""Método de Fourier: la parte exacta más el resto, que se invierte ventana por ventana.

La ventana que responde por un punto solo depende de ese punto, no de lo que se haya preguntado antes.
En cada una se afina la malla mientras el error sea de la malla; si es del redondeo, se parte en dos.
"""

import math

import numpy as np

from actuarial._base.memoria import exclusivo
from actuarial._base.tipos import Arreglo
from actuarial._base.umbrales import EPSILON
from actuarial._numerico.redondeo import cerca
from actuarial.seguro.agregados._motor.consulta import (
    DERECHA,
    IZQUIERDA,
    MARGEN,
    META,
    Cantidad,
    Consulta,
    Lado,
    Respuesta,
)
from actuarial.seguro.agregados._motor.geometria import Geometria
from actuarial.seguro.agregados._motor.metodos.base import Metodo
from actuarial.seguro.agregados._motor.metodos.exacto import Exacto
from actuarial.seguro.agregados._motor.metodos.ventana import Ventana
from actuarial.seguro.agregados._motor.partes import juntar

#: Las mallas que se prueban, en orden. La primera tarda un milisegundo y suele bastar.
_CELDAS = (2**13, 2**15, 2**17, 2**19, 2**21)
#: El redondeo no es suave: para que no estorbe a quien integre el resultado, se le pide más que la meta.
_META_DE_REDONDEO = META / 50
#: Cuántas veces se puede partir un intervalo. Cada vez, la pérdida de cifras se divide entre cuatro.
_MAXIMO_DE_DIVISIONES = 7
#: Cuántas celdas se guardan entre todas las ventanas: unos 200 MB.
_MEMORIA = 2**23
#: Un intervalo más estrecho, en proporción a su posición, no tiene cifras para una malla fina.
_ANCHO_RESOLUBLE = 1e-7
#: Hasta qué fracción de un monto típico se busca, junto al inicio del soporte, si el resto ya no pesa.
_JUNTO_AL_INICIO = 0.01
#: El resto que se da por nulo allí, frente a la parte exacta: en una cola y en una densidad.
_COLA_NULA, _DENSIDAD_NULA = 1e-12, 1e-8
#: Una masa menor que esta fracción de la típica a esa distancia del centro está en un valle.
_VALLE = 1e-3


class Fourier(Metodo):
    """Con `celdas`, usa solo esa malla, aunque no alcance la meta."""

    nombre = "Fourier"
    motivo = "el método general; suma aparte la parte exacta e invierte el resto por ventanas"

    def __init__(self, geometria: Geometria, exacto: Exacto, celdas: int | None = None) -> None:
        self._geometria, self._exacto, self._celdas = geometria, exacto, celdas
        self._ventanas: dict[tuple[float, float], Ventana] = {}

    def responder(self, consulta: Consulta) -> Respuesta:
        if consulta.cantidad is Cantidad.MASA:
            return self._masas(consulta)
        if consulta.cantidad is Cantidad.EXCESO:
            return self._excesos(consulta)
        valor, error = self._exacto.responder(consulta)
        if consulta.cantidad is Cantidad.COLA and (reticula := self._geometria.reticula):
            consulta = consulta._replace(x=reticula.valores(reticula.indices(consulta.x)))
        for lado, cuales in self._mitades(consulta.x):
            c, base = consulta.parte(cuales)._replace(lado=lado), valor[cuales]
            if lado is consulta.lado or c.cantidad is Cantidad.DENSIDAD:
                resto, fallo = self._resto(c._replace(base=base))
                valor[cuales] = base + resto
            else:  # Una ventana da la cola que se aleja del centro; la otra es su complemento.
                base = base + self._geometria.partes.varios
                resto, fallo = self._resto(c._replace(base=-base))
                valor[cuales], fallo = base - resto, fallo + 4 * EPSILON * base
            error[cuales] += fallo
        return Respuesta(valor, error)

    def resto(self, consulta: Consulta) -> Respuesta:
        # En una retícula, la cola en un punto es la del resto suavizado medio paso después.
        reticula = self._geometria.reticula
        return self._resto(consulta._replace(x=consulta.x - reticula.paso / 2) if reticula else consulta)

    def _excesos(self, consulta: Consulta) -> Respuesta:
        """A la izquierda del centro, E[(S − x)₊] = E[S] − x + E[(x − S)₊]."""
        x, reticula = consulta.x, self._geometria.reticula
        nodos = reticula.valores(reticula.indices(x)) if reticula else x
        valor, error = np.empty((2, x.size))
        for lado, cuales in self._mitades(nodos):
            c = consulta.parte(cuales)._replace(x=nodos[cuales], lado=lado)
            base, fallo = self._exacto.responder(c)
            if lado is IZQUIERDA:
                media = self._geometria.media
                base, fallo = base + (media - c.x), fallo + EPSILON * abs(media)
            resto = self._resto(c._replace(base=base))
            valor[cuales], error[cuales] = base + resto.valor, fallo + resto.error
        if (nodos != x).any():  # Entre dos puntos de la retícula, el exceso es una recta.
            cola = self.responder(Consulta.de(nodos, Cantidad.COLA))
            valor, error = valor - (x - nodos) * cola.valor, error + np.abs(x - nodos) * cola.error
        return Respuesta(valor, error)

    def _masas(self, consulta: Consulta) -> Respuesta:
        """La densidad del resto por el paso. Vale 0 la que no se distingue de su error."""
        reticula, x = self._geometria.reticula, consulta.x
        assert reticula
        valor, error = self._exacto.responder(consulta)
        nodos = np.flatnonzero(cerca(reticula.mas_cercano(x), x))
        for lado, cuales in self._mitades(x[nodos]):
            i = nodos[cuales]
            colas = self.responder(Consulta.de(x[i], Cantidad.COLA, lado)).valor
            c = Consulta.de(x[i], Cantidad.DENSIDAD, lado, _VALLE * colas / self._geometria.escala)
            resto, fallo = self._resto(c._replace(base=valor[i] / reticula.paso))
            visible = (resto > 2 * fallo) | np.isinf(fallo)
            valor[i] += np.where(visible, np.maximum(resto, 0.0) * reticula.paso, 0.0)
            error[i] = np.where(visible, fallo * reticula.paso, 0.0)
        return Respuesta(valor, error)

    def _mitades(self, x: Arreglo) -> list[tuple[Lado, Arreglo]]:
        """Los índices de los puntos que hay a cada lado del centro."""
        derecha = x >= self._geometria.centro
        mitades = (DERECHA, np.flatnonzero(derecha)), (IZQUIERDA, np.flatnonzero(~derecha))
        return [(lado, cuales) for lado, cuales in mitades if cuales.size]

    @exclusivo
    def _resto(self, c: Consulta) -> Respuesta:
        """El resto en puntos que están del lado `c.lado` del centro."""
        geometria, respuesta = self._geometria, Respuesta(np.zeros(c.x.size), np.zeros(c.x.size))
        hasta_el_fin = c.lado * (c.lado.de(geometria.soporte) - c.x)
        dentro = hasta_el_fin >= 0 if geometria.reticula else hasta_el_fin > 0
        if c.lado is IZQUIERDA or c.cantidad is Cantidad.DENSIDAD:
            cota = self._cota_junto_al_inicio(c)
            nulos = dentro & np.isfinite(cota)
            respuesta.error[nulos], dentro[nulos] = cota[nulos], False
        if not (pendientes := np.flatnonzero(dentro)).size:
            return respuesta
        intervalos = geometria.intervalos(c.x[pendientes], c.lado)
        for k in np.flatnonzero(np.bincount(intervalos)).tolist():
            desde, hasta = sorted((geometria.borde(k, c.lado), geometria.borde(k + 1, c.lado)))
            if desde == hasta or self._ventana(desde, hasta, c.lado).nula:
                break  # Más afuera, el resto tampoco cabe en un flotante.
            cuales = pendientes[intervalos == k]
            respuesta.valor[cuales], respuesta.error[cuales] = self._en(c.parte(cuales), desde, hasta, 0)
        return respuesta

    def _cota_junto_al_inicio(self, c: Consulta) -> Arreglo:
        """Una cota del resto donde es despreciable porque dos montos tendrían que ser diminutos; o inf."""
        geometria, cota = self._geometria, np.full(c.x.size, math.inf)
        es_densidad = c.cantidad is Cantidad.DENSIDAD
        if geometria.reticula:
            return cota
        distancias = c.x - geometria.soporte[0]
        if (i := np.flatnonzero(distancias < _JUNTO_AL_INICIO * geometria.monto_tipico)).size:
            y = distancias[i]
            probabilidad = juntar(t.junto_al_inicio(y) for t in geometria.terminos).varios
            # Si la probabilidad crece como y^a, la densidad es a/y veces ella; se admite hasta a = 20.
            suya = (
                20 * probabilidad / y if es_densidad else probabilidad * y ** (c.cantidad.integraciones - 1)
            )
            nula = suya <= (_DENSIDAD_NULA if es_densidad else _COLA_NULA) * c.parte(i).tamano(0.0)
            cota[i[nula]] = suya[nula]
        return cota

    def _ventana(self, desde: float, hasta: float, lado: Lado) -> Ventana:
        if (desde, hasta) not in self._ventanas:
            if sum(ventana.memoria for ventana in self._ventanas.values()) > _MEMORIA:
                self._ventanas.clear()
            self._ventanas[desde, hasta] = Ventana(self._geometria, desde, hasta, lado)
        return self._ventanas[desde, hasta]

    def _en(self, c: Consulta, desde: float, hasta: float, divisiones: int) -> Respuesta:
        """El resto en un intervalo. Los puntos en que estorba el redondeo pasan a sus dos mitades."""
        ventana = self._ventana(desde, hasta, c.lado)
        divisible = divisiones < _MAXIMO_DE_DIVISIONES and ventana.divisible
        if divisible and ventana.mejor_en_mitades:
            respuesta, ruidosos = Respuesta.vacia(c.x.size), np.arange(c.x.size)
        else:
            # Con cada división se cede un poco: si el redondeo no baja, es que la cola tiene un valle.
            admitido = _META_DE_REDONDEO * min(4**divisiones, 128) if divisible else math.inf
            respuesta, ruidosos = self._afinar(ventana, c, admitido)
        mitad = (desde + hasta) / 2
        bajos = c.x[ruidosos] <= mitad
        for cuales, a, b in ((ruidosos[bajos], desde, mitad), (ruidosos[~bajos], mitad, hasta)):
            if cuales.size:
                respuesta.mejorar(cuales, self._en(c.parte(cuales), a, b, divisiones + 1))
        return respuesta

    def _afinar(self, ventana: Ventana, c: Consulta, redondeo_admitido: float) -> tuple[Respuesta, Arreglo]:
        """Prueba mallas cada vez más finas. Da también los puntos con más redondeo del admitido."""
        respuesta, cuales = Respuesta.vacia(c.x.size), np.arange(c.x.size)
        ruidoso = np.zeros(c.x.size, dtype=bool)
        for nivel, celdas in enumerate(self._mallas(ventana, c)):
            parte = c.parte(cuales)
            valor, de_malla, de_redondeo = ventana.leer(parte.x, c.cantidad, celdas)
            error = np.fmin(de_malla + de_redondeo + 0 * valor, math.inf)
            respuesta.mejorar(cuales, Respuesta(np.where(np.abs(valor) > de_redondeo, valor, 0.0), error))
            tamano = parte.tamano(valor)
            if redondeo_admitido < math.inf:
                ruidoso[cuales] = ~(de_redondeo < redondeo_admitido * (tamano + de_malla))
            # Las mallas más caras se reservan para lo que de otro modo llegaría con un aviso.
            meta = MARGEN * c.meta if nivel else c.meta
            cuales = cuales[~ruidoso[cuales] & (de_malla > np.maximum(meta * tamano, 4 * de_redondeo))]
            if not cuales.size:
                break
        if cuales.size and self._geometria.con_atomos_libres and not self._celdas:
            # La malla no resolvió los átomos: una estimación podría quedarse corta, y se da una cota.
            cota = ventana.cota_de_los_atomos(c.x[cuales], c.cantidad, celdas)
            respuesta.error[cuales] = np.maximum(respuesta.error[cuales], cota)
        return respuesta, np.flatnonzero(ruidoso)

    def _mallas(self, ventana: Ventana, c: Consulta) -> tuple[int, ...]:
        """Hasta dónde compensa afinar."""
        if self._celdas:
            return (self._celdas,)
        if ventana.hasta - ventana.desde < _ANCHO_RESOLUBLE * abs(ventana.desde):
            return _CELDAS[:2]
        if c.cantidad is Cantidad.DENSIDAD and c.meta == META:  # Junto a una esquina converge muy despacio.
            return _CELDAS[:3]
        if c.cantidad is Cantidad.DENSIDAD or self._geometria.con_atomos_libres:
            return _CELDAS[:4]
        return _CELDAS
