"""Integrales y sumas de la supervivencia, para los modelos que no tienen fórmula."""

import numpy as np

from .._base.tipos import Arreglo
from .supervivencia import Supervivencia

_BLOQUE = 128
_SUMANDOS = 4096


def esperanza_abreviada(modelo: Supervivencia, x: Arreglo) -> Arreglo:
    """Σ kpx. Lo que queda tras 4096 años, si queda algo, se suma con la fórmula de Euler-Maclaurin."""
    if x.size > 1024:
        return np.concatenate([esperanza_abreviada(modelo, x[i : i + 1024]) for i in range(0, x.size, 1024)])
    total, activas = np.zeros_like(x), np.arange(x.size)
    for inicio in range(1, _SUMANDOS, _BLOQUE):
        k = np.arange(inicio, inicio + _BLOQUE, dtype=float)
        p = modelo._p(np.repeat(x[activas], _BLOQUE), np.tile(k, activas.size)).reshape(-1, _BLOQUE)
        total[activas] += p.sum(axis=1)
        siguen = (p[:, -1] > 1e-22 * total[activas]) & (x[activas] + k[-1] < modelo.edades[1])
        if not siguen.any():
            return total
        activas, ultima = activas[siguen], p[siguen, -1]
    y = x[activas] + _SUMANDOS
    total[activas] += ultima * (modelo._esperanza(y) - 0.5 + modelo._fuerza(y, np.zeros_like(y)) / 12)
    return total
