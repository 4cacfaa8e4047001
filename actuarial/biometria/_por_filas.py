"""Las funciones biométricas de una tabla, a cualquier edad, a partir de sus filas."""

import math

import numpy as np

from actuarial._base.memoria import perezoso
from actuarial._base.tipos import Arreglo
from actuarial._numerico.colas import Cola
from actuarial.biometria._filas import Filas
from actuarial.biometria._grupos import Grupos
from actuarial.biometria._modelo import Modelo


class PorFilas(Modelo):
    """Un plazo ocupa parte de una fila, varias enteras y parte de otra. `Grupos` resuelve cada parte."""

    def _guardar(self, filas: Filas, fraccion: str) -> None:
        self.edades, self.raiz = (float(filas.bordes[0]), float(filas.bordes[-1])), float(filas.vivos[0])
        self._filas = filas
        self._grupos = Grupos(np.diff(filas.bordes), filas.q, filas.p, filas.a, fraccion)
        self._acumulada = np.append(0, np.cumsum(self._grupos.h))

    @perezoso
    def _por_fila(self) -> tuple[Arreglo, Arreglo]:
        """E[T; T ≤ n] en cada fila y la esperanza de vida en cada borde."""
        n, p = self._grupos.n, self._grupos.p
        with np.errstate(all="ignore"):
            parcial = self._grupos.media_parcial(np.arange(n.size), np.zeros(n.size), n, np.zeros(n.size))
        e = np.append(parcial, 0)
        for i in range(n.size - 2, -1, -1):
            e[i] += p[i] * (n[i] + e[i + 1])
        return parcial, e

    def _fila(self, x: Arreglo) -> Arreglo:
        return np.minimum(np.searchsorted(self._filas.bordes, x, side="right"), self._filas.q.size) - 1

    def _partir(self, x: Arreglo, t: Arreglo) -> tuple[tuple[Arreglo, ...], tuple[Arreglo, ...]]:
        """Lo que (x, x + t) ocupa de su primera fila y de la última, si es otra, como lo pide `Grupos`."""
        bordes = self._filas.bordes
        i, j = self._fila(x), self._fila(x + t)
        j = j - ((j > i) & (t < bordes[j] - x))
        hasta_el_borde = bordes[i + 1] - x
        primero = np.minimum(t, hasta_el_borde)
        ultimo = np.where(j > i, np.minimum(t - (bordes[j] - x), self._grupos.n[j]), 0)
        resto = np.maximum((bordes[j + 1] - x) - t, 0)
        return (i, x - bordes[i], primero, hasta_el_borde - primero), (j, np.zeros_like(x), ultimo, resto)

    def _fuerza(self, x: Arreglo, t: Arreglo) -> Arreglo:
        (i, u, primero, _), (j, _, ultimo, resto) = self._partir(x, t)
        return self._grupos.fuerza(j, np.where(j > i, ultimo, u + primero), resto)

    def _enteras(self, i: Arreglo, j: Arreglo) -> Arreglo:
        """La fuerza integrada en las filas que quedan entre la i y la j."""
        return np.where(j > i + 1, self._acumulada[j] - self._acumulada[i + 1], 0)

    def _integrada(self, x: Arreglo, t: Arreglo) -> Arreglo:
        primera, ultima = self._partir(x, t)
        enteras = self._enteras(primera[0], ultima[0])
        return self._grupos.integrada(*primera) + enteras + self._grupos.integrada(*ultima)

    def _media_parcial(self, x: Arreglo, t: Arreglo) -> Arreglo:
        primera, ultima = self._partir(x, t)
        i, j, bordes, e = primera[0], ultima[0], self._filas.bordes, self._por_fila[1]
        h = self._enteras(i, j)
        en_medio = e[i + 1] - np.exp(-h) * (e[j] + bordes[j] - bordes[i + 1]) - np.expm1(-h) * primera[2]
        al_final = self._grupos.media_parcial(*ultima)
        al_final = al_final - np.expm1(-self._grupos.integrada(*ultima)) * (bordes[j] - x)
        despues = np.where(j > i + 1, en_medio, 0) + np.exp(-h) * al_final
        llega = np.exp(-self._grupos.integrada(*primera))
        return self._grupos.media_parcial(*primera) + np.where(j > i, llega * despues, 0)

    def _tabulado(self, columna: Arreglo, calculado: Arreglo, x: Arreglo, t: Arreglo | None) -> Arreglo:
        """Lo que ya está en una columna se devuelve tal cual, sin el redondeo de exp(log(·))."""
        i = self._fila(x)
        en_fila = (x == self._filas.bordes[i]) & (t is None or t == self._grupos.n[i])
        return np.where(en_fila, columna[i], calculado)

    def _p(self, x: Arreglo, t: Arreglo) -> Arreglo:
        return self._tabulado(self._filas.p, super()._p(x, t), x, t)

    def _q(self, x: Arreglo, t: Arreglo) -> Arreglo:
        return self._tabulado(self._filas.q, super()._q(x, t), x, t)

    def _l(self, x: Arreglo) -> Arreglo:
        return self._tabulado(self._filas.vivos, super()._l(x), x, None)

    def _quiebres(self) -> Arreglo:
        return self._filas.bordes[1:-1]

    def _cola(self) -> Cola:
        return Cola(fgm=float(self._grupos.tasa[-1])) if math.isinf(self.edades[1]) else Cola()

    def _primera_muerte(self, x: float) -> float:
        bordes = self._filas.bordes
        return float(bordes[:-1][(bordes[1:] > x) & (self._filas.q > 0)][0])
