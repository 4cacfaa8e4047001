"""Dos conjuntos de puntos equidistantes: la retícula de un total y la malla de una FFT."""

from typing import NamedTuple

import numpy as np

from actuarial._base.memoria import perezoso
from actuarial._base.tipos import Arreglo
from actuarial._numerico import espectro
from actuarial._numerico.medidas import REDONDEO_DE_UN_MULTIPLO, multiplos
from actuarial._numerico.redondeo import arriba, sin_resto


class SoporteReticular(NamedTuple):
    """Los valores `origen + k · paso`, que son los únicos que puede tomar un total."""

    origen: float
    paso: float

    def valores(self, k: Arreglo) -> Arreglo:
        """El valor de cada índice, sin el ruido de multiplicar por un paso decimal."""
        corrimiento = self.origen / self.paso
        if abs(corrimiento - round(corrimiento)) <= REDONDEO_DE_UN_MULTIPLO * abs(corrimiento):
            return multiplos(k + round(corrimiento), self.paso)
        return sin_resto(valores := self.origen + multiplos(k, self.paso), np.abs(valores) + abs(self.origen))

    def mas_cercano(self, x: Arreglo) -> Arreglo:
        """El valor más próximo a cada x."""
        return self.valores(np.rint((x - self.origen) / self.paso))

    def indices(self, x: Arreglo) -> Arreglo:
        """El índice del último valor que no pasa de x."""
        k = np.rint((x - self.origen) / self.paso)
        return k - (self.valores(k) > arriba(x))


class Malla:
    """Las `celdas` de ancho `paso` de un periodo. Si es `exacta`, todas las masas caen en sus nodos."""

    def __init__(self, celdas: int, paso: float, *, exacta: bool) -> None:
        self.celdas, self.paso, self.exacta = celdas, paso, exacta

    @staticmethod
    def celdas_para(puntos: float) -> int:
        """El menor número par, desde `puntos`, con que la FFT es rápida."""
        from scipy.fft import next_fast_len

        return int(2 * next_fast_len(int(-(-puntos // 2)), real=True))

    @perezoso
    def frecuencias(self) -> Arreglo:
        """Las frecuencias ω que se usan, en radianes por celda."""
        return np.arange(self.celdas // (2 if self.exacta else 4) + 1) * (2 * np.pi / self.celdas)

    def nodos(self, x: Arreglo) -> Arreglo:
        """En una malla exacta, el nodo en que cae cada posición."""
        return np.fmod(np.rint(x / self.paso), self.celdas).astype(np.int64) % self.celdas

    def fases(self, x: float) -> Arreglo:
        """El producto ωx en cada frecuencia. En una malla exacta se le quitan las vueltas sin redondeo."""
        if not self.exacta:
            return self.frecuencias * np.fmod(x / self.paso, self.celdas)
        vueltas = np.arange(self.celdas // 2 + 1) * self.nodos(np.array([x])) % self.celdas
        return vueltas * (2 * np.pi / self.celdas)

    def transformar(self, x: Arreglo, masas: Arreglo) -> Arreglo | float:
        """La suma de masa · exp(−iωx); un solo número si todo está en 0."""
        from scipy.fft import rfft

        if not x.any():
            return float(masas.sum())
        if self.exacta:
            return rfft(np.bincount(self.nodos(x), masas, self.celdas), overwrite_x=True)
        return espectro.transformar(np.fmod(x / self.paso, self.celdas), masas, self.celdas)
