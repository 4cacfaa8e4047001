"""Una función costosa, sustituida por polinomios allí donde se la consulta mucho."""

import math

import numpy as np

from actuarial._base.errores import retener_avisos
from actuarial._base.tipos import Arreglo, Funcion
from actuarial._numerico.chebyshev import MARGEN, NODOS, ajustar, clenshaw, en_los_nodos, interior

#: Un panel se ajusta cuando lo ya gastado en él habría pagado el ajuste.
_VISITAS = 32


class Sustituta:
    """Da los valores de `f ≥ 0` con error relativo `precision`, y la llama pocas veces.

    Cuenta las consultas de cada panel. Con suficientes, le ajusta un polinomio a ln f o, si ninguno la
    describe, lo parte. En los demás paneles llama a `f`, así que nunca explora lo que nadie pide.

    Args:
        f: La función. Si no es monótona, los bordes deben señalar sus picos estrechos.
        bordes: Los de los paneles iniciales, con todos los saltos de `f`. Fuera de ellos no se sustituye.
        precision: El error relativo admitido, que debe superar el ruido de `f`.
    """

    def __init__(self, f: Funcion, bordes: Arreglo, precision: float) -> None:
        self._f, self._precision = f, precision
        self._bordes = np.unique(np.r_[-np.inf, bordes, np.inf])
        self._visitas = np.zeros(self._bordes.size - 1)
        #: La columna de `_coeficientes` de cada panel, o −1 si aún no la tiene.
        self._columna = np.full(self._visitas.size, -1)
        self._coeficientes = np.empty((NODOS, 0))

    def __call__(self, x: Arreglo) -> Arreglo:
        i, t = self._situar(x)
        libres = (np.abs(t) <= 1) & (self._columna[i] < 0)
        self._visitas += np.bincount(i[libres], minlength=self._visitas.size)
        while (maduros := np.flatnonzero((self._visitas >= _VISITAS) & (self._columna < 0))).size:
            if (nuevos := self._partir(self._ajustar(maduros))).any():
                i, t = self._situar(x)
                self._visitas += nuevos * np.bincount(i[np.abs(t) <= 1], minlength=nuevos.size)
        salida, columna = np.empty(x.size), np.where(np.abs(t) <= 1, self._columna[i], -1)
        salida[columna >= 0] = np.exp(clenshaw(self._coeficientes, columna[columna >= 0], t[columna >= 0]))
        if (directos := columna < 0).any():
            salida[directos] = self._f(x[directos])
        return salida

    def _situar(self, x: Arreglo) -> tuple[Arreglo, Arreglo]:
        """El panel de cada punto y su coordenada en él, que está en [−1, 1] salvo en los márgenes."""
        i = np.searchsorted(self._bordes[1:-1], x)
        a, b = interior(self._bordes[i], self._bordes[i + 1])
        return i, np.where(b - a > 16 * MARGEN * np.abs(a), 2 * (x - a) / (b - a) - 1, np.inf)

    def _ajustar(self, paneles: Arreglo) -> Arreglo:
        """Guarda los polinomios que sirven, y devuelve los paneles que quedan sin el suyo."""
        with retener_avisos() as errores:  # Nadie pidió estos puntos.
            y = en_los_nodos(self._f, *interior(self._bordes[paneles], self._bordes[paneles + 1]))
        coeficientes, error = ajustar(np.where(y.max(axis=1, keepdims=True) < 1e-305, -1e3, np.log(y)))
        sirve = (error <= self._precision) & (not errores)
        self._columna[paneles[sirve]] = self._coeficientes.shape[1] + np.arange(sirve.sum())
        self._coeficientes = np.hstack([self._coeficientes, coeficientes[:, sirve]])
        return paneles[~sirve]

    def _partir(self, paneles: Arreglo) -> Arreglo:
        """Parte en cuatro los paneles dados, y dice cuáles son nuevos."""
        self._visitas[paneles] = 0
        cortes = np.linspace(self._bordes[paneles], self._bordes[paneles + 1], 5, axis=1)[:, 1:-1]
        self._bordes = np.insert(self._bordes, np.repeat(paneles + 1, 3), cortes.ravel())
        partes = np.ones(self._visitas.size, dtype=int)
        partes[paneles] = 4
        self._visitas, self._columna = np.repeat(self._visitas, partes), np.repeat(self._columna, partes)
        return np.repeat(partes > 1, partes)


def escalera(centro: float, escala: float, alcance: float = 1e100) -> Arreglo:
    """Bordes que se alejan de un centro en progresión geométrica, para paneles de alcance desconocido."""
    pasos = np.ldexp(escala, 2 * np.arange(max(int(math.log(alcance, 4) - math.log(escala, 4)), 1)))
    return np.r_[centro - pasos, centro, centro + pasos]
