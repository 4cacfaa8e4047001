"""Un sumando o una severidad, vistos como átomos más una parte continua."""

import copy
import math

import numpy as np

from actuarial._base.arreglos import en_un_punto
from actuarial._base.errores import retener_avisos
from actuarial._base.memoria import perezoso
from actuarial._base.tipos import Arreglo, Funcion
from actuarial._numerico.cuadratura import Estimacion
from actuarial._numerico.medidas import Medida
from actuarial._numerico.nodos import Particion, adaptar
from actuarial._numerico.redondeo import EPSILON, acumular, arriba, mas_cercano
from actuarial._numerico.sustituta import escalera
from actuarial.probabilidad._costosas import interpolada
from actuarial.probabilidad.distribucion import Distribucion
from actuarial.seguro.agregados._motor.derivada import Derivada

#: Con menos puntos que estos no compensa sustituir una cola por polinomios.
_MUCHOS = 200


class Escalones:
    """Las colas de una lista de átomos. En todo el motor, `lado` 1 es la cola derecha y −1, la izquierda."""

    def __init__(self, medida: Medida) -> None:
        self.valores, self.masas = medida
        self._hasta = np.concatenate([[0.0], acumular(self.masas)])
        self._desde = np.concatenate([acumular(self.masas[::-1])[::-1], [0.0]])

    def cola(self, x: Arreglo, lado: int) -> Arreglo:
        """La masa mayor que x, o la menor o igual."""
        return (self._desde if lado > 0 else self._hasta)[np.searchsorted(self.valores, arriba(x), "right")]

    @perezoso
    def _areas(self) -> tuple[Arreglo, Arreglo]:
        anchos = np.diff(self.valores)
        derecha = acumular((anchos * self._desde[1:-1])[::-1])[::-1]
        return np.r_[0.0, 0.0, acumular(anchos * self._hasta[1:-1])], np.r_[derecha, 0.0, 0.0]

    def exceso(self, x: Arreglo, lado: int) -> Arreglo:
        """La integral de esa cola desde x hacia afuera."""
        if not self.valores.size:
            return np.zeros(x.size)
        i = np.searchsorted(self.valores, x, "right")
        vecino = self.valores[np.clip(i - (lado < 0), 0, self.valores.size - 1)]
        return self._areas[lado > 0][i] + np.abs(vecino - x) * (self._desde if lado > 0 else self._hasta)[i]

    def masa(self, x: Arreglo) -> Arreglo:
        """La masa en cada punto."""
        if not self.valores.size:
            return np.zeros(x.size)
        i = mas_cercano(self.valores, x)
        return np.where((self.valores[i] <= arriba(x)) & (x <= arriba(self.valores[i])), self.masas[i], 0.0)


class Monto:
    """Una distribución, con sus átomos repartidos entre retenidos y sueltos. La parte continua va suelta.

    Solo se retiene el átomo del `origen`, salvo en la copia que da `reteniendo`. El origen es 0, pero si
    el número de copias es `fijo` puede ser cualquier valor típico, y las posiciones se miden desde él.
    """

    def __init__(self, X: Distribucion, fijo: bool) -> None:
        self.X, self.soporte = X, X._nucleo.soporte
        self.atomos = valores, masas = Medida(*X._nucleo.atomos)
        self.escalones = Escalones(self.atomos)
        self.continua, self.omitida = float(X._nucleo.tiene_densidad), 0.0
        #: Sin sus átomos, las colas continuas no salen de una resta.
        self._peso, Y = X._nucleo.parte_continua() if X._nucleo.tiene_densidad else (1.0, X)
        self._depurado = None if Y is X else Monto(Y, False)
        if valores.size:
            mayor = float(valores[masas.argmax()])
            if self._depurado:
                self.continua = self._peso * self._depurado.continua
            elif X._nucleo.tiene_densidad:
                fuera = en_un_punto(X._nucleo.sf, mayor) + en_un_punto(
                    X._nucleo.cdf, en_un_punto(X._nucleo.justo_antes, mayor)
                )
                resto = fuera - float(np.delete(masas, masas.argmax()).sum())
                self.continua = resto if resto > 1e-14 * fuera else 0.0
            elif math.isinf(self.soporte[1]):
                self.omitida = en_un_punto(X._nucleo.sf, valores[-1])
        self._particiones: dict[tuple[int, int], Particion] = {}
        self._sustitutas: dict[tuple[int, int], Funcion] = {}
        self._derivada = Derivada(self)
        self.origen = (mayor if valores.size else self.mediana) if fijo else 0.0
        self.retenido = valores == self.origen

    def reteniendo(self) -> "Monto":
        """El mismo monto, con todos sus átomos retenidos."""
        otro = copy.copy(self)
        vars(otro).pop("pesos", None)
        otro.retenido = np.ones(self.retenido.size, dtype=bool)
        return otro

    @property
    def retenidos(self) -> Medida:
        return Medida(self.atomos.valores[self.retenido], self.atomos.masas[self.retenido])

    @property
    def sueltos(self) -> Medida:
        return Medida(self.atomos.valores[~self.retenido], self.atomos.masas[~self.retenido])

    @perezoso
    def pesos(self) -> tuple[float, float]:
        """La masa retenida y la suelta."""
        return float(self.retenidos.masas.sum()), self.continua + float(self.sueltos.masas.sum())

    def cuantil(self, probabilidad: float, lado: int) -> float:
        """El punto que deja esa probabilidad en la cola. Solo orienta, así que su precisión no importa."""
        with retener_avisos():
            return en_un_punto(lambda p: self.X._nucleo.cuantil(p, superior=lado > 0), probabilidad)

    @perezoso
    def mediana(self) -> float:
        return self.cuantil(0.5, -1)

    @perezoso
    def zona(self) -> tuple[float, float]:
        """Dónde empieza el grueso de la parte continua y cuánto mide."""
        if self._depurado:
            return self._depurado.zona
        niveles = self.continua * np.array([0.25, 1e-3, 1e-6])
        with retener_avisos():
            desde = self.X._nucleo.cuantil(niveles)
            anchos = np.minimum(self.X._nucleo.cuantil(niveles, superior=True) - desde, 1e300)
        i = int(np.argmax(anchos > 1e-30 * anchos[-1]))
        return float(desde[i]), float(anchos[i]) or abs(float(desde[i])) or 1.0

    @perezoso
    def quiebres(self) -> Arreglo:
        """Donde la densidad puede no ser suave, incluidos los extremos finitos."""
        puntos = np.unique(np.concatenate([self.X._nucleo.quiebres(), self.soporte]))
        return puntos[np.isfinite(puntos)]

    def continua_en(
        self, y: Arreglo, orden: int, lado: int, escala: Arreglo | float = 0.0
    ) -> tuple[Arreglo, Arreglo]:
        """La densidad (orden 0), la cola (1) o la integral de la cola (2) de la parte continua.

        Da también el tamaño de lo que restó para obtenerla. `escala` es el de los números de que salió y.
        """
        if orden == 0:
            return (densidad := self.X._nucleo.pdf(y)), densidad
        if self._depurado:
            cola, tamano = self._depurado.continua_en(y, orden, lado, escala)
            return self._peso * cola, self._peso * tamano
        if not self.X._nucleo.costosa or y.size < _MUCHOS:
            return self.cola_continua(y, orden, lado, escala)
        if (orden, lado) not in self._sustitutas:
            self._sustitutas[orden, lado] = interpolada(
                self.X,
                lambda y: self.cola_continua(y, orden, lado)[0],
                np.r_[self.quiebres, escalera(*self.zona)],
            )
        valor = self._sustitutas[orden, lado](y)
        restado = self.escalones.cola(y, lado) if orden == 1 else self.escalones.exceso(y, lado)
        return valor, valor + restado + np.abs(y) * (orden == 2 and lado < 0)

    def cola_continua(
        self, y: Arreglo, orden: int, lado: int, escala: Arreglo | float = 0.0
    ) -> tuple[Arreglo, Arreglo]:
        """`continua_en`, de orden 1 o 2, sin sustituirla."""
        if orden == 2:
            total = self.X._nucleo.stop_loss(y) if lado > 0 else y - self.X._nucleo.limitada(y)
            return np.maximum(total - self.escalones.exceso(y, lado), 0.0), total + np.abs(y) * (lado < 0)
        if not self.atomos.valores.size:
            return (total := self.X._nucleo.sf(y) if lado > 0 else self.X._nucleo.cdf(y)), total
        y = self._al_atomo(y, escala)
        total = self.X._nucleo.sf(y) if lado > 0 else self.X._nucleo.cdf(y)
        return np.clip(total - self.escalones.cola(y, lado), 0.0, self.continua), total

    def _al_atomo(self, y: Arreglo, escala: Arreglo | float) -> Arreglo:
        """Lleva a un átomo los puntos vecinos, donde X y su lista podrían redondear hacia lados distintos."""
        vecino = self.atomos.valores[mas_cercano(self.atomos.valores, y)]
        holgura = np.maximum(np.abs(y), escala) + self.X._nucleo.restado * (vecino != self.soporte[0])
        return np.where(np.isfinite(y) & (np.abs(y - vecino) <= 64 * EPSILON * holgura), vecino, y)

    def integrar_continua(self, h: Funcion, a: float, b: float, escala: float) -> Estimacion:
        """E[h(X); a < X ≤ b] sin los átomos. `escala` es el tamaño de los números de que salieron a y b."""
        if self._depurado:
            return self._depurado.integrar_continua(h, a, b, escala).por(self._peso)
        valores, masas = self.atomos
        a, b = max(a, self.soporte[0]), min(b, self.soporte[1])
        if valores.size:
            a, b = self._al_atomo(np.array([a, b]), escala).tolist()
        if not a < b:
            return Estimacion()
        total, dentro = self.X._nucleo.integrar(h, a, b), (valores > arriba(a)) & (valores <= arriba(b))
        if not dentro.any():
            return total
        if not math.isfinite(de_atomos := float(h(valores[dentro]) @ masas[dentro])):
            return self.X._nucleo.integrar_densidad(h, a, b)
        return total._replace(valor=total.valor - de_atomos, error=total.error + 1e-15 * abs(de_atomos))

    def masa_continua(self, a: Arreglo, b: Arreglo) -> tuple[Arreglo, Arreglo]:
        """La masa continua de cada intervalo, y el tamaño de lo que se restó."""
        bordes = np.concatenate([a, b])
        (F, tamano_F), (S, tamano_S) = (
            np.reshape(self.continua_en(bordes, 1, lado), (2, 2, -1)) for lado in (-1, 1)
        )
        masa = np.where(tamano_F[1] <= tamano_S[0], F[1] - F[0], S[0] - S[1])
        return np.maximum(masa, 0.0), np.minimum(tamano_F[1], tamano_S[0])

    def particion(self, desde: float, hasta: float) -> tuple[Particion, Funcion]:
        """Paneles de la parte continua que cubren el intervalo, según su ancho, y la densidad en ellos."""
        if self._depurado:
            p, densidad = self._depurado.particion(desde, hasta)
            p = p._replace(masas=self._peso * p.masas, desacuerdo=self._peso * p.desacuerdo)
            return p, lambda y: self._peso * densidad(y)
        if self.X._nucleo.costosa:
            return self._derivada.particion(desde, hasta)
        centro, escala = self.zona
        lejos = min(max(abs(desde - centro), abs(hasta - centro), escala), 1e300)
        alcance = 8 * max(math.ceil((math.log(lejos, 4) - math.log(escala, 4)) / 8), 1)
        detalle = 8 * min(math.floor((math.log(hasta - desde, 4) - math.log(escala, 4)) / 8 + 0.5), 0) - 22
        if (alcance, detalle) not in self._particiones:
            pasos = np.ldexp(escala, 2 * np.arange(-1, alcance + 1))
            pasos = pasos[pasos < 1e305]
            a, b = max(self.soporte[0], centro - pasos[-1]), min(self.soporte[1], centro + pasos[-1])
            bordes = [self.quiebres, np.array([a, centro, b]), centro - pasos, centro + pasos]
            finos = np.ldexp(escala, 2 * np.arange(detalle, 0))
            for extremo, sentido in zip(self.soporte, (1, -1), strict=True):
                bordes.append(extremo + sentido * finos[finos > max(1e-10 * abs(extremo), 1e-305)])
            self._particiones[alcance, detalle] = adaptar(
                self.X._nucleo.pdf,
                self.masa_continua,
                np.unique(np.clip(np.concatenate(bordes), a, b)),
                finos[0],
                self.X._nucleo.tolerancia,
            )
        return self._particiones[alcance, detalle], self.X._nucleo.pdf

    @perezoso
    def picos(self) -> Arreglo:
        """Los máximos de la densidad que son estrechos para lo lejos que están del origen."""
        centro, escala = self.zona
        extremos = (self.cuantil(1e-4, -1), self.cuantil(1e-4, 1)) if self.X._nucleo.costosa else ()
        p, densidad = self.particion(min([centro, *extremos]), max([centro + escala, *extremos]))
        if not p.desde.size:
            return np.empty(0)
        x = np.sort(np.concatenate([p.desde + t * (p.hasta - p.desde) for t in (0.1, 0.3, 0.5, 0.7, 0.9)]))
        f = np.concatenate([[0.0], densidad(x), [0.0]])
        altura = f[1:-1] * np.abs(x - self.origen) / self.continua
        cimas = np.flatnonzero(
            (f[1:-1] > f[:-2] * (1 + 1e-9)) & (f[1:-1] * (1 + 1e-9) >= f[2:]) & (altura > 0.05)
        )
        if cimas.size == 1 and altura.max() < 1.2:
            return np.empty(0)
        # El centro de masa de cada cima señala su periodo mejor que su punto más alto.
        pesos, centros = f[1:-1] * np.gradient(x) if x.size > 1 else f[1:-1], []
        for i in cimas[np.argsort(-altura[cimas])[:4]]:
            bajos = np.flatnonzero(f < 0.05 * f[i + 1]) - 1
            tramo = slice(bajos[bajos < i].max() + 1, bajos[bajos > i].min())
            centros.append(np.average(x[tramo], weights=pesos[tramo] + 1e-300))
        return np.unique(centros)
