"""Los momentos de una variable de conteo a partir de sus momentos factoriales."""

import math
from abc import abstractmethod
from fractions import Fraction

from actuarial._base.umbrales import MAXIMO_FIABLE
from actuarial.probabilidad.familias._conteo import FamiliaDeConteo
from actuarial.probabilidad.familias._exactos import MAXIMO_ORDEN, stirling


class ConteoPorFactoriales(FamiliaDeConteo):
    """Opera con fracciones, de modo que los momentos centrales no pierden cifras al restar."""

    _por_cumulantes = False

    @abstractmethod
    def _momento_factorial(self, j: int) -> Fraction:
        """E[N(N − 1)…(N − j + 1)], para j ≥ 1."""

    def _momento_exacto(self, k: int) -> Fraction:
        terminos = (stirling(k)[j] * self._momento_factorial(j) for j in range(1, k + 1))
        return sum(terminos, Fraction(0)) if k else Fraction(1)

    def _momento_formula(self, k: float) -> float:
        if k % 1 or k > MAXIMO_ORDEN:
            return super()._momento_formula(k)
        return _como_flotante(self._momento_exacto(int(k)))

    def _momento_central_formula(self, k: int) -> float:
        media = self._momento_exacto(1)
        terminos = (math.comb(k, j) * self._momento_exacto(j) * (-media) ** (k - j) for j in range(k + 1))
        return _como_flotante(sum(terminos, Fraction(0)))


def _como_flotante(x: Fraction) -> float:
    return float(x) if abs(x) < MAXIMO_FIABLE else math.inf if x > 0 else -math.inf
