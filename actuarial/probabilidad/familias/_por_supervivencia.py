"""La base de la Weibull y de las Pareto, que generalizan a la exponencial."""

from abc import abstractmethod

import numpy as np

from ..._base.tipos import Arreglo
from ..distribucion import Distribucion
from ._exactos import PorMomentos


class PorSupervivencia(PorMomentos):
    """Una ley dada por ln S. Sus generadoras solo tienen fórmula cuando se reduce a una exponencial."""

    #: La exponencial con la que coincide, si es el caso.
    _exponencial: Distribucion | None = None

    @abstractmethod
    def _logsf(self, x: Arreglo) -> Arreglo: ...

    def _cdf(self, x: Arreglo) -> Arreglo:
        return -np.expm1(self._logsf(x))

    def _sf(self, x: Arreglo) -> Arreglo:
        return np.exp(self._logsf(x))

    def _cgf(self, t: Arreglo) -> Arreglo:
        return self._exponencial._cgf(t) if self._exponencial else super()._cgf(t)

    def _cf(self, t: Arreglo) -> Arreglo:
        return self._exponencial._cf(t) if self._exponencial else super()._cf(t)

    def _inclinada(self, t: float, a: float, b: float) -> tuple[float, float]:
        return self._exponencial._inclinada(t, a, b) if self._exponencial else super()._inclinada(t, a, b)
