"""Familias cerradas bajo la inclinación exponencial, o transformada de Esscher."""

import math

import numpy as np

from ..._numerico.cuadratura import MINIMO_FIABLE
from .._ley import en_un_punto
from ..condicionada import probabilidad_del_tramo
from ..distribucion import Distribucion


class Inclinable(Distribucion):
    """E[exp(tX); a < X ≤ b] es M(t) por la probabilidad del tramo bajo la ley inclinada."""

    def _esscher(self, t: float) -> "Inclinable | None":
        """La ley con probabilidades proporcionales a exp(tx) dF(x), si existe y se conoce."""
        return None

    def _media_parcial(self, a: float, b: float) -> float:
        """E[X; a < X ≤ b]."""
        return self._esperar(lambda x: x, "La media parcial", a, b)

    def _inclinada(self, t: float, a: float, b: float) -> tuple[float, float]:
        with np.errstate(all="ignore"):
            if a < self._extremos[0] - self._tiene_atomos / 2 and b >= self._extremos[1]:
                return en_un_punto(self._K, t), en_un_punto(self._derivada_K, t)
            ley = self._esscher(t)
            if ley is None or (masa := probabilidad_del_tramo(ley, a, b)) < MINIMO_FIABLE:
                return super()._inclinada(t, a, b)
            return en_un_punto(self._K, t) + math.log(masa), ley._media_parcial(a, b) / masa
