r"""Método de la retícula: si todos los montos son múltiplos de un paso, una FFT da todas las masas.

No hay discretización. La retícula llega hasta donde, por la cota de Chernoff, lo que queda fuera y da
la vuelta pesa menos que el redondeo. Ese redondeo es absoluto, así que la tabla central no sirve para
colas diminutas: cada tramo de ellas tiene otra tabla, inclinada por $e^{\theta k}$ hasta hacerlo típico.
"""

import math
from collections.abc import Iterator

import numpy as np

from actuarial._base.memoria import exclusivo, perezoso
from actuarial._base.tipos import Arreglo
from actuarial._base.umbrales import MINIMO_FIABLE
from actuarial._numerico.chernoff import LOG_VUELTA, Inclinaciones
from actuarial._numerico.medidas import Medida
from actuarial._numerico.redondeo import acumular_por_bloques, cerca
from actuarial.seguro.agregados._motor.consulta import (
    DERECHA,
    IZQUIERDA,
    META,
    Cantidad,
    Consulta,
    Lado,
    Respuesta,
)
from actuarial.seguro.agregados._motor.geometria import Geometria
from actuarial.seguro.agregados._motor.malla import Malla, SoporteReticular
from actuarial.seguro.agregados._motor.metodos.base import Metodo
from actuarial.seguro.agregados._motor.terminos import Recorte, redondeo_de

#: Se promete todo total que quepa en 2²⁴ puntos; lo demás es margen para sus colas. Ocupan 200 MB.
MAXIMO_DE_PUNTOS = 3 * 2**23
#: Si no cabe entero, basta con que deje fuera menos que esto: aún da bien el percentil 99.9.
_MAYOR_MASA_FUERA = 1e-10
#: Una tabla inclinada puede necesitar un periodo algo mayor.
_MAXIMO_DE_PUNTOS_INCLINADOS = 2**25
#: Desde este tamaño recorrer las colas remotas tardaría segundos, y al listar los átomos no se hace.
_PUNTOS_DE_UNA_GRANDE = 2**17
#: Cuántos puntos de tablas inclinadas se guardan, además de la última.
_MEMORIA = 2**23
#: El logaritmo de cuánto se deja crecer el redondeo, a cambio de una tabla más corta.
_PERDIDA_ADMITIDA = 7.0


class Reticular(Metodo):
    """Las masas del total en los puntos de su retícula, del índice `primero` al `ultimo` y más allá."""

    nombre = "retícula"

    def __init__(self, reticula: SoporteReticular, recortes: list[Recorte], geometria: Geometria) -> None:
        self._reticula, self._recortes = reticula, recortes
        self._centro = (geometria.centro - reticula.origen) / reticula.paso
        inicio, fin = np.rint((np.array(geometria.soporte) - reticula.origen) / reticula.paso).tolist()
        self._soporte = inicio, fin
        self.primero = self._alcance(IZQUIERDA, *self._cotas(IZQUIERDA, geometria.desviacion_en_pasos))
        theta, K = self._cotas(DERECHA, geometria.desviacion_en_pasos)
        self.ultimo = min(completo := self._alcance(DERECHA, theta, K), self.primero + MAXIMO_DE_PUNTOS - 1)
        #: Una cota de la masa que queda tras el último punto, y da la vuelta.
        self.fuera = math.exp(
            -LOG_VUELTA if self.ultimo == completo else min((K - theta * self.ultimo).min(), 0)
        )
        self.puntos = self.ultimo - self.primero + 1
        self.grande = self.puntos > _PUNTOS_DE_UNA_GRANDE
        self._inclinadas: dict[tuple[int, Lado], _Tabla | None] = {}

    @classmethod
    def si_cabe(cls, geometria: Geometria) -> "Reticular | None":
        """El método, si el total tiene retícula y no pasa de `MAXIMO_DE_PUNTOS`."""
        if not geometria.reticula or 2 * geometria.desviacion_en_pasos > MAXIMO_DE_PUNTOS:
            return None
        if redondeo_de(sum(t.frecuencia.media for t in geometria.terminos)) > META / 10:
            return None  # Con decenas de millones de siniestros, el redondeo ya no deja que sea exacto.
        recortes = [t.enumerado().sin_recortar() for t in geometria.terminos]
        metodo = cls(geometria.reticula, recortes, geometria)
        return metodo if metodo.fuera <= _MAYOR_MASA_FUERA else None

    @property
    def motivo(self) -> str:
        paso = self._reticula.paso
        return f"los montos son múltiplos de {paso:.12g} y el total cabe en {self.puntos:.0f} puntos"

    def responder(self, consulta: Consulta) -> Respuesta:
        if consulta.cantidad is Cantidad.DENSIDAD:
            return Respuesta.vacia(consulta.x.size)
        if consulta.cantidad is Cantidad.MASA:
            return self.masas(consulta)[0]
        k = self._reticula.indices(consulta.x)
        fraccion = 0 * k
        if consulta.cantidad is Cantidad.EXCESO:
            fraccion = (consulta.x - self._reticula.valores(k)) / self._reticula.paso
        respuesta = self._central.leer(k, fraccion, consulta.cantidad, consulta.lado)
        for cuales, tabla in self._tablas_para(k, respuesta.insuficientes(consulta, 1), consulta.lado):
            respuesta.mejorar(
                cuales, tabla.leer(k[cuales], fraccion[cuales], consulta.cantidad, consulta.lado)
            )
        return respuesta

    def masas(self, consulta: Consulta) -> tuple[Respuesta, Arreglo]:
        """Cada masa sale de la tabla que da bien su cola, y hereda su error relativo.

        Aparte va el redondeo absoluto de esa tabla, que pesa en una masa mucho menor que sus vecinas.
        """
        x, respuesta = consulta.x, Respuesta(np.zeros(consulta.x.size), np.zeros(consulta.x.size))
        k, redondeos = self._reticula.indices(x), np.zeros(x.size)
        en_la_reticula = cerca(self._reticula.valores(k), x)
        for lado in Lado:
            if not (i := np.flatnonzero(en_la_reticula & ((k >= self._centro) == (lado is DERECHA)))).size:
                continue
            masas, relativo = self._central.masas(k[i], lado)
            redondeos[i] = self._central.redondeo(k[i])
            for cuales, tabla in self._tablas_para(k[i], np.flatnonzero(relativo > consulta.meta), lado):
                nuevas, nuevo = tabla.masas(k[i[cuales]], lado)
                mejor = nuevo < relativo[cuales]
                masas[cuales[mejor]], relativo[cuales[mejor]] = nuevas[mejor], nuevo[mejor]
                redondeos[i[cuales[mejor]]] = tabla.redondeo(k[i[cuales[mejor]]])
            respuesta.valor[i] = masas
            respuesta.error[i] = np.where(relativo <= 5 * consulta.meta, relativo * masas, math.inf)
        return respuesta, redondeos

    def atomos_centrales(self) -> Medida:
        """Los átomos de la tabla central que se distinguen de su redondeo."""
        visibles = np.flatnonzero(self._central.valores > self._central.error_de_una_masa)
        return Medida(self._reticula.valores(visibles + self.primero), self._central.valores[visibles])

    def _log_fgm(self, theta: Arreglo) -> Arreglo:
        """K(θ), con el total medido en pasos desde el origen."""
        K = np.sum([recorte.log_fgm(theta / self._reticula.paso)[0] for recorte in self._recortes], axis=0)
        return np.where(np.isfinite(K), K, math.inf)

    def _cotas(self, lado: Lado, desviacion: float) -> tuple[Arreglo, Arreglo]:
        """Unas θ y sus K(θ): cada par acota esa cola por exp(K − θk). Van de tres en tres por octava."""
        menor, mayor = LOG_VUELTA / MAXIMO_DE_PUNTOS / 4, 2 * LOG_VUELTA / desviacion
        theta = np.geomspace(menor, max(mayor, 2 * menor), 4 + max(int(3 * math.log2(mayor / menor)), 0))
        return theta, self._log_fgm(lado * theta)

    def _alcance(self, lado: Lado, theta: Arreglo, K: Arreglo) -> float:
        """El índice desde el que alguna de esas cotas baja de exp(−LOG_VUELTA)."""
        return float(lado * min(np.ceil(((K + LOG_VUELTA) / theta).min()), lado * lado.de(self._soporte)))

    @perezoso
    def _central(self) -> "_Tabla":
        return _Tabla(self._recortes, self._reticula.paso, 0.0, self.primero, self.puntos, self.fuera)

    def _tablas_para(self, k: Arreglo, cuales: Arreglo, lado: Lado) -> Iterator[tuple[Arreglo, "_Tabla"]]:
        """Reparte esos puntos entre los tramos de la cola, del centro hacia afuera, con sus tablas."""
        cuales = cuales[lado * (k[cuales] - self._centro) >= -1]
        distancias = np.maximum(lado * (k[cuales] - self._centro), 0.0) / self._unidad(lado)
        tramos = np.floor((np.sqrt(49 + 32 * distancias) - 7) / 2)  # La inversa de `_borde`.
        for tramo in np.unique(tramos).tolist():
            if (tabla := self._inclinada(int(tramo), lado)) is None:
                return
            if tabla.nula:
                yield cuales[tramos >= tramo], tabla
                return
            yield cuales[tramos == tramo], tabla

    def _unidad(self, lado: Lado) -> float:
        """El ancho del primer tramo: la mitad de lo que abarca la tabla central por ese lado."""
        return max(abs(lado.de((self.primero, self.ultimo)) - self._centro) / 2, 2.0)

    def _borde(self, tramo: int, lado: Lado) -> float:
        """Dónde empieza un tramo. Se ensanchan despacio, para que una sola inclinación sirva a cada uno."""
        return self._centro + lado * self._unidad(lado) * tramo * (tramo + 7) / 8

    @exclusivo
    def _inclinada(self, tramo: int, lado: Lado) -> "_Tabla | None":
        """La tabla de un tramo, o `None` si sería demasiado grande."""
        if (tramo, lado) not in self._inclinadas:
            if sum(tabla.valores.size for tabla in self._inclinadas.values() if tabla) > _MEMORIA:
                self._inclinadas.clear()
            self._inclinadas[tramo, lado] = self._inclinar(tramo, lado)
        return self._inclinadas[tramo, lado]

    def _inclinar(self, tramo: int, lado: Lado) -> "_Tabla | None":
        fin = lado * lado.de(self._soporte)
        desde = min(math.floor(lado * self._borde(tramo, lado)) - 2, fin - 1)
        hasta = min(math.ceil(lado * self._borde(tramo + 1, lado)) + 1, fin)
        opciones = Inclinaciones(lambda t: self._log_fgm(lado * t), desde, hasta)
        if opciones.nula:
            return _Tabla([], self._reticula.paso, 0.0, lado * desde, 1)
        # La tabla más corta entre las que no pierden demasiadas cifras.
        costos = np.maximum(opciones.perdidas - _PERDIDA_ADMITIDA, 0.0) + 2 * np.log(opciones.periodos)
        if not costos.size or opciones.periodos[i := int(costos.argmin())] > _MAXIMO_DE_PUNTOS_INCLINADOS:
            return None
        puntos = Malla.celdas_para(opciones.periodos[i])
        primero = desde if lado is DERECHA else 1 - desde - puntos
        return _Tabla(self._recortes, self._reticula.paso, lado * float(opciones.theta[i]), primero, puntos)


class _Tabla:
    """Las masas desde el índice `primero`, calculadas con una FFT e inclinación θ por paso."""

    def __init__(
        self,
        recortes: list[Recorte],
        paso: float,
        theta: float,
        primero: float,
        puntos: float,
        vuelta: float = math.exp(-LOG_VUELTA),
    ) -> None:
        from scipy.fft import irfft

        self._paso, self._theta, self._primero, self.nula = paso, theta, primero, not recortes
        self._log_fgm, self.valores = 0.0, np.zeros(1)
        self.error_de_una_masa = self._error_de_la_cola = 0.0
        if self.nula:
            return
        malla = Malla(Malla.celdas_para(puntos), paso, exacta=True)
        self._log_fgm, (phi, _, _), montos, _ = recortes[0].espectro(theta / paso, malla)
        for recorte in recortes[1:]:
            otro = recorte.espectro(theta / paso, malla)
            self._log_fgm, phi, montos = (
                self._log_fgm + otro.log_fgm,
                phi * otro.partes.ninguno,
                montos + otro.montos,
            )
        if not np.ndim(phi):
            phi = np.full(malla.celdas // 2 + 1, phi)
        self._estimar_errores(np.abs(phi), redondeo_de(montos), malla.celdas, vuelta)
        self.valores = np.roll(irfft(phi, malla.celdas, overwrite_x=True), -int(primero % malla.celdas))
        if theta:
            self.valores *= self._escala(primero + np.arange(malla.celdas))

    def _estimar_errores(self, modulos: Arreglo, relativo: float, celdas: int, vuelta: float) -> None:
        """Cada frecuencia ω yerra en proporción a su módulo, y sumar una cola la divide entre |θ − iω|."""
        self.error_de_una_masa = 2 * relativo * float(modulos.sum()) / celdas + vuelta / 1e3
        divisores = np.maximum(np.arange(modulos.size) * 2.0, max(abs(self._theta) * celdas / 2, 1.0))
        self._error_de_la_cola = relativo * float((modulos / divisores).sum()) + 2 * vuelta

    def _escala(self, k: Arreglo) -> Arreglo | float:
        """El factor que deshace la inclinación, y que multiplica también el error."""
        return np.exp(self._log_fgm - self._theta * k) if self._theta else 1.0

    @perezoso
    def _desde(self) -> Arreglo:
        """En el lugar j, la suma de las masas desde la j."""
        return acumular_por_bloques(self.valores[::-1])[::-1]

    @perezoso
    def _hasta(self) -> Arreglo:
        """En el lugar j, la suma de las masas anteriores a la j."""
        return acumular_por_bloques(self.valores)

    @perezoso
    def _excesos(self) -> Arreglo:
        """En el lugar j, la suma de `_desde` a partir del lugar j."""
        return acumular_por_bloques(self._desde[::-1])[::-1]

    def leer(self, k: Arreglo, fraccion: Arreglo, cantidad: Cantidad, lado: Lado) -> Respuesta:
        """La cola, o el exceso por la derecha, a esa fracción de un paso después de cada índice."""
        siguiente = k + 1 - self._primero
        j = np.clip(siguiente, 0, self.valores.size).astype(np.int64)
        cola = (self._desde if lado is DERECHA else self._hasta)[j]
        error = np.zeros(k.size) + self._error_de_la_cola * self._escala(k)
        if cantidad is Cantidad.COLA:
            return Respuesta(cola, error)
        pasos = self._excesos[j] + (np.maximum(-siguiente, 0.0) - fraccion) * cola
        largo = min(self.valores.size, 1 + 1 / abs(self._theta)) if self._theta else self.valores.size
        return Respuesta(self._paso * pasos, self._paso * largo * error)

    def redondeo(self, k: Arreglo) -> Arreglo | float:
        """El error absoluto de la masa de cada índice."""
        return self.error_de_una_masa * self._escala(k)

    def masas(self, k: Arreglo, lado: Lado) -> tuple[Arreglo, Arreglo]:
        """Las masas, y el error relativo de la cola que empieza en cada una. Vale 0 la que no se ve."""
        j = k - self._primero
        dentro = (j >= 0) & (j < self.valores.size)
        masas = np.where(dentro, self.valores[np.where(dentro, j, 0).astype(np.int64)], 0.0)
        cola, error = self.leer(k - (lado is not IZQUIERDA), k, Cantidad.COLA, lado)
        visible = masas > self.redondeo(k)
        return np.where(visible, masas, 0.0), error / np.maximum(cola, MINIMO_FIABLE)
