"""La circunferencia discreta sobre la que se toman las transformadas."""

from typing import NamedTuple

import numpy as np

from actuarial._base.memoria import perezoso
from actuarial._base.tipos import Arreglo
from actuarial._numerico.espectro import transformar
from actuarial._numerico.medidas import multiplos
from actuarial._numerico.redondeo import arriba, sin_resto


class Rejilla:
    """`celdas` celdas de ancho `paso`. Si es `exacta`, todas las masas caen en sus nodos."""

    def __init__(self, celdas: int, paso: float, exacta: bool) -> None:
        self.celdas, self.paso, self.exacta = celdas, paso, exacta

    @perezoso
    def frecuencias(self) -> Arreglo:
        """Las frecuencias ω, en radianes por celda."""
        return np.arange(self.celdas // (2 if self.exacta else 4) + 1) * (2 * np.pi / self.celdas)

    def transformar(self, x: Arreglo, masas: Arreglo) -> Arreglo | float:
        """La suma de masa · exp(−iωx); un solo número si todo está en 0."""
        if not x.any():
            return float(masas.sum())
        posiciones = x / self.paso
        if not self.exacta:
            return transformar(np.fmod(posiciones, self.celdas), masas, self.celdas)
        return np.fft.rfft(
            np.bincount(np.rint(posiciones).astype(np.int64) % self.celdas, masas, self.celdas)
        )


class Red(NamedTuple):
    """Los valores `origen + k · paso`, que son los únicos que puede tomar un total."""

    origen: float
    paso: float

    def valores(self, k: Arreglo) -> Arreglo:
        """El valor de cada índice."""
        corrimiento = self.origen / self.paso
        if abs(corrimiento - round(corrimiento)) <= 1e-14 * abs(corrimiento):
            return multiplos(k + round(corrimiento), self.paso)
        valores = self.origen + multiplos(k, self.paso)
        return np.where(k < 0, sin_resto(valores, np.abs(self.origen)), valores)

    def indices(self, x: Arreglo) -> Arreglo:
        """El índice del último valor que no pasa de x."""
        k = np.rint((x - self.origen) / self.paso)
        return k - (self.valores(k) > arriba(x))
