"""Un sumando o una severidad, vistos como átomos más una parte continua."""

import copy
import math

import numpy as np

from actuarial._base.arreglos import en_un_punto
from actuarial._base.errores import retener_avisos
from actuarial._base.memoria import perezoso
from actuarial._base.tipos import Arreglo, Funcion
from actuarial._base.umbrales import EPSILON, MASA_DESPRECIABLE, MAXIMO_FIABLE
from actuarial._numerico.cuadratura import Estimacion
from actuarial._numerico.medidas import Medida
from actuarial._numerico.nodos import Particion, adaptar
from actuarial._numerico.polinomios import ANCHO_DE_UN_PUNTO
from actuarial._numerico.redondeo import arriba, mas_cercano
from actuarial._numerico.sustituta import escalera
from actuarial.probabilidad._costosas import interpolada
from actuarial.probabilidad.distribucion import Distribucion
from actuarial.seguro.agregados._motor.consulta import DERECHA, IZQUIERDA, Cantidad, Lado
from actuarial.seguro.agregados._motor.escalones import Escalones
from actuarial.seguro.agregados._motor.interpolada import DensidadInterpolada

#: Con menos puntos que estos no compensa sustituir una cola por polinomios.
_PUNTOS_PARA_INTERPOLAR = 200
#: Lo que puede apartarse de su valor, en proporción, un número que salió de varias operaciones.
_REDONDEO = 64 * EPSILON
#: Las fracciones de la parte continua que se dejan fuera, por cada lado, al buscar su grueso. Se pasa a
#: la siguiente si con la anterior el ancho es menor que `_ANCHO_NULO` veces el mayor.
_NIVELES_DEL_GRUESO, _ANCHO_NULO = np.array([0.25, 1e-3, 1e-6]), 1e-30
#: Junto a un extremo, los paneles se afinan hasta 4⁻²² del intervalo: su masa ya se puede poner en un punto.
_PANELES_JUNTO_A_UN_EXTREMO = 22


class Monto:
    """Una distribución, con sus átomos repartidos entre enumerados y libres. La parte continua es libre.

    Solo se enumera el átomo del `origen`, salvo en la copia que da `enumerado`. El origen es 0, pero si
    el número de copias es `fijo` puede ser cualquier valor típico, y las posiciones se miden desde él.

    Attributes:
        continua: La masa de la parte continua.
        omitida: La de los átomos que quedan después del último de la lista.
    """

    def __init__(self, X: Distribucion, *, fijo: bool = False) -> None:
        self.X, self.nucleo, self.soporte = X, X._nucleo, X._nucleo.soporte
        self.atomos = valores, masas = Medida(*self.nucleo.atomos)
        self.escalones = Escalones(self.atomos)
        # Si X sabe quitarse sus átomos, las colas continuas no salen de una resta.
        self._peso, Y = self.nucleo.parte_continua() if self.nucleo.tiene_densidad else (1.0, X)
        self._sin_atomos = None if Y is X else Monto(Y)
        self.continua, self.omitida = self._masa_continua_total(), 0.0
        if not self.nucleo.tiene_densidad and math.isinf(self.soporte[1]):
            self.omitida = en_un_punto(self.nucleo.sf, valores[-1])
        # Las copias de `enumerado` comparten estas memorias, en las que cada entrada se pone entera.
        self._particiones: dict[tuple[int, int], Particion] = {}
        self._interpoladas: dict[tuple[Cantidad, Lado], Funcion] = {}
        self._densidad_interpolada = DensidadInterpolada()
        self.origen = (float(valores[masas.argmax()]) if valores.size else self.mediana) if fijo else 0.0
        self._repartir(valores == self.origen)

    def _masa_continua_total(self) -> float:
        (valores, masas), n = self.atomos, self.nucleo
        if not (valores.size and n.tiene_densidad):
            return float(n.tiene_densidad)
        if self._sin_atomos:
            return self._peso * self._sin_atomos.continua
        # El mayor átomo puede serlo casi todo: se parte de lo que queda a sus lados, y no de 1.
        mayor = float(valores[masas.argmax()])
        fuera = en_un_punto(n.sf, mayor) + en_un_punto(n.cdf, en_un_punto(n.justo_antes, mayor))
        resto = fuera - float(np.delete(masas, masas.argmax()).sum())
        return resto if resto > _REDONDEO * fuera else 0.0

    def _repartir(self, es_enumerado: Arreglo) -> None:
        valores, masas = self.atomos
        self.es_enumerado = es_enumerado
        self.enumerados = Medida(valores[es_enumerado], masas[es_enumerado])
        self.libres = Medida(valores[~es_enumerado], masas[~es_enumerado])
        self.masa_enumerada = float(self.enumerados.masas.sum())
        self.masa_libre = self.continua + float(self.libres.masas.sum())

    def enumerado(self) -> "Monto":
        """El mismo monto, con todos sus átomos enumerados."""
        otro = copy.copy(self)
        otro._repartir(np.ones(self.es_enumerado.size, dtype=bool))
        return otro

    @property
    def variedad(self) -> float:
        """El número efectivo de átomos libres: 1 entre la probabilidad de que dos coincidan."""
        masas = self.libres.masas
        return float(1 / np.sum((masas / masas.sum()) ** 2)) if masas.size else 0.0

    def cuantil(self, probabilidad: float, lado: Lado) -> float:
        """El punto que deja esa probabilidad en la cola. Solo orienta, así que su precisión no importa."""
        with retener_avisos():
            return en_un_punto(lambda p: self.nucleo.cuantil(p, superior=lado is DERECHA), probabilidad)

    @perezoso
    def mediana(self) -> float:
        return self.cuantil(0.5, IZQUIERDA)

    @perezoso
    def grueso(self) -> tuple[float, float]:
        """Dónde empieza el grueso de la parte continua y cuánto mide."""
        if self._sin_atomos:
            return self._sin_atomos.grueso
        niveles = self.continua * _NIVELES_DEL_GRUESO
        with retener_avisos():
            desde = self.nucleo.cuantil(niveles)
            anchos = np.minimum(self.nucleo.cuantil(niveles, superior=True) - desde, MAXIMO_FIABLE)
        i = int(np.argmax(anchos > _ANCHO_NULO * anchos[-1]))
        return float(desde[i]), float(anchos[i]) or abs(float(desde[i])) or 1.0

    @perezoso
    def quiebres(self) -> Arreglo:
        """Donde la densidad puede no ser suave, incluidos los extremos finitos."""
        puntos = np.unique(np.concatenate([self.nucleo.quiebres(), self.soporte]))
        return puntos[np.isfinite(puntos)]

    def entero_en(self, y: Arreglo, cantidad: Cantidad, lado: Lado) -> Arreglo:
        """La densidad, la cola o el exceso del monto entero, con sus átomos."""
        n = self.nucleo
        if cantidad is Cantidad.DENSIDAD:
            return n.pdf(y)
        if cantidad is Cantidad.COLA:
            return n.sf(y) if lado is DERECHA else n.cdf(y)
        return n.stop_loss(y) if lado is DERECHA else y - n.limitada(y)

    def continua_en(
        self, y: Arreglo, cantidad: Cantidad, lado: Lado, escala: Arreglo | float = 0.0
    ) -> tuple[Arreglo, Arreglo]:
        """Lo mismo de la parte continua, y el tamaño de lo que se restó para obtenerlo.

        `escala` es el tamaño de los números de que salió y.
        """
        if cantidad is Cantidad.DENSIDAD:
            return (densidad := self.nucleo.pdf(y)), densidad
        if self._sin_atomos:
            valor, restado = self._sin_atomos.continua_en(y, cantidad, lado, escala)
            return self._peso * valor, self._peso * restado
        if self.nucleo.costosa and y.size >= _PUNTOS_PARA_INTERPOLAR:
            valor = self._interpolada(cantidad, lado)(y)
        else:
            valor = self._restar_atomos(y, cantidad, lado, escala)
        restado = valor + self.escalones.evaluar(y, cantidad, lado) if self.atomos.valores.size else valor
        return valor, restado + np.abs(y) if (cantidad, lado) == (Cantidad.EXCESO, IZQUIERDA) else restado

    def _interpolada(self, cantidad: Cantidad, lado: Lado) -> Funcion:
        if (cantidad, lado) not in self._interpoladas:
            bordes = np.r_[self.quiebres, escalera(*self.grueso)]
            nueva = interpolada(self.X, lambda y: self._restar_atomos(y, cantidad, lado), bordes)
            self._interpoladas.setdefault((cantidad, lado), nueva)
        return self._interpoladas[cantidad, lado]

    def _restar_atomos(
        self, y: Arreglo, cantidad: Cantidad, lado: Lado, escala: Arreglo | float = 0.0
    ) -> Arreglo:
        if not self.atomos.valores.size:
            return np.maximum(self.entero_en(y, cantidad, lado), 0.0)
        if cantidad is Cantidad.COLA:
            y = self._al_atomo(y, escala)
        valor = self.entero_en(y, cantidad, lado) - self.escalones.evaluar(y, cantidad, lado)
        return np.clip(valor, 0.0, self.continua if cantidad is Cantidad.COLA else math.inf)

    def _al_atomo(self, y: Arreglo, escala: Arreglo | float) -> Arreglo:
        """Lleva a un átomo los puntos vecinos, donde X y su lista podrían redondear hacia lados distintos."""
        vecino = self.atomos.valores[mas_cercano(self.atomos.valores, y)]
        tamano = np.maximum(np.abs(y), escala) + self.nucleo.restado * (vecino != self.soporte[0])
        return np.where(np.isfinite(y) & (np.abs(y - vecino) <= _REDONDEO * tamano), vecino, y)

    def integrar_continua(self, h: Funcion, a: float, b: float, escala: float) -> Estimacion:
        """E[h(X); a < X ≤ b] sin los átomos. `escala` es el tamaño de los números de que salieron a y b."""
        if self._sin_atomos:
            return self._sin_atomos.integrar_continua(h, a, b, escala).por(self._peso)
        valores, masas = self.atomos
        a, b = max(a, self.soporte[0]), min(b, self.soporte[1])
        if valores.size:
            a, b = self._al_atomo(np.array([a, b]), escala).tolist()
        if not a < b:
            return Estimacion()
        total, dentro = self.nucleo.integrar(h, a, b), (valores > arriba(a)) & (valores <= arriba(b))
        if not dentro.any():
            return total
        if not math.isfinite(de_atomos := float(h(valores[dentro]) @ masas[dentro])):
            return self.nucleo.integrar_densidad(h, a, b)
        return total._replace(valor=total.valor - de_atomos, error=total.error + 4 * EPSILON * abs(de_atomos))

    def masa_continua(self, a: Arreglo, b: Arreglo) -> tuple[Arreglo, Arreglo]:
        """La masa continua de cada intervalo, por la cola menor, y el tamaño de lo que se restó."""
        bordes = np.concatenate([a, b])
        (F, tamano_F), (S, tamano_S) = (
            np.reshape(self.continua_en(bordes, Cantidad.COLA, lado), (2, 2, -1)) for lado in Lado
        )
        masa = np.where(tamano_F[1] <= tamano_S[0], F[1] - F[0], S[0] - S[1])
        return np.maximum(masa, 0.0), np.minimum(tamano_F[1], tamano_S[0])

    def particion(self, desde: float, hasta: float) -> tuple[Particion, Funcion]:
        """Paneles de la parte continua que cubren el intervalo, según su ancho, y la densidad en ellos."""
        if self._sin_atomos:
            p, densidad = self._sin_atomos.particion(desde, hasta)
            p = p._replace(masas=self._peso * p.masas, desacuerdo=self._peso * p.desacuerdo)
            return p, lambda y: self._peso * densidad(y)
        if self.nucleo.costosa:
            colas = {lado: lambda y, lado=lado: self._restar_atomos(y, Cantidad.COLA, lado) for lado in Lado}
            return self._densidad_interpolada.particion(
                self.X, colas, self.escalones, self.grueso, desde, hasta
            )
        # El alcance y el detalle son potencias de 4, de ocho en ocho: muchas ventanas comparten partición.
        centro, escala = self.grueso
        lejos = min(max(abs(desde - centro), abs(hasta - centro), escala), MAXIMO_FIABLE)
        alcance = 8 * max(math.ceil((math.log(lejos, 4) - math.log(escala, 4)) / 8), 1)
        detalle = 8 * min(math.floor((math.log(hasta - desde, 4) - math.log(escala, 4)) / 8 + 0.5), 0)
        if (alcance, detalle) not in self._particiones:
            self._particiones[alcance, detalle] = self._adaptar(
                alcance, detalle - _PANELES_JUNTO_A_UN_EXTREMO
            )
        return self._particiones[alcance, detalle], self.nucleo.pdf

    def _adaptar(self, alcance: int, detalle: int) -> Particion:
        """Paneles de hasta 4^alcance veces el grueso, que junto a los extremos bajan a 4^detalle veces."""
        centro, escala = self.grueso
        pasos, finos = (np.ldexp(escala, 2 * np.arange(i, j)) for i, j in ((-1, alcance + 1), (detalle, 0)))
        pasos = pasos[pasos < 1e5 * MAXIMO_FIABLE]
        a, b = max(self.soporte[0], centro - pasos[-1]), min(self.soporte[1], centro + pasos[-1])
        bordes = [self.quiebres, np.array([a, centro, b]), centro - pasos, centro + pasos]
        for lado in Lado:
            extremo = lado.de(self.soporte)
            bordes.append(
                extremo - lado * finos[finos > max(ANCHO_DE_UN_PUNTO * abs(extremo), MASA_DESPRECIABLE)]
            )
        todos = np.unique(np.clip(np.concatenate(bordes), a, b))
        return adaptar(self.nucleo.pdf, self.masa_continua, todos, finos[0], self.nucleo.tolerancia)
