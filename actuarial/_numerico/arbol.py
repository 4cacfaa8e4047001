r"""La suma $\sum_j m_j f(x-a_j)$ sobre miles de átomos, con unos cientos de valores de $f$ por punto.

Los átomos se agrupan en un árbol binario. Si un polinomio describe a $f$ sobre todo un grupo, sus nodos
lo sustituyen; si no, se baja a sus dos mitades.
"""

from collections.abc import Callable

import numpy as np

from actuarial._base.tipos import Arreglo
from actuarial._numerico.medidas import Medida
from actuarial._numerico.polinomios import transformacion

_NODOS = 12
#: Lo que se admite que yerre un grupo, entre la suma completa.
_PRECISION = 1e-11
#: Da f en `x[:, None] − posiciones`, y el error de cada valor.
Nucleo = Callable[[Arreglo, Arreglo], tuple[Arreglo, Arreglo]]


class Arbol:
    """Los átomos de una medida, con los nodos y los pesos de cada grupo. `f` es monótona y positiva."""

    def __init__(self, medida: Medida) -> None:
        niveles = max(int(np.ceil(np.log2(medida.valores.size / _NODOS))), 0)
        sobran = _NODOS * 2**niveles - medida.valores.size
        valores, masas = np.pad(medida.valores, (0, sobran), "edge"), np.pad(medida.masas, (0, sobran))
        angulos, matriz = transformacion(_NODOS)
        self._ultimos = matriz[:, -3:]
        self._niveles = []
        for nivel in range(niveles):
            a, m = valores.reshape(2**nivel, -1), masas.reshape(2**nivel, -1)
            ancho = a[:, -1:] - a[:, :1]
            arcos = np.arccos(np.clip(2 * (a - a[:, :1]) / np.where(ancho > 0, ancho, 1.0) - 1, -1, 1))
            momentos = np.column_stack([(m * np.cos(k * arcos)).sum(axis=1) for k in range(_NODOS)])
            nodos = a[:, :1] + ancho * np.cos(angulos / 2) ** 2
            self._niveles.append((nodos, momentos @ matriz.T, m.sum(axis=1)))
        hojas = masas.reshape(-1, _NODOS)
        self._niveles.append((valores.reshape(-1, _NODOS), hojas, hojas.sum(axis=1)))

    def sumar(self, f: Nucleo, x: Arreglo, base: Arreglo) -> tuple[Arreglo, Arreglo]:
        """La suma en cada punto y su error, que es pequeño frente a ella más `base`."""
        suma, error = np.zeros((2, x.size))
        punto, grupo = np.arange(x.size), np.zeros(x.size, dtype=int)
        for nivel, (nodos, pesos, masas) in enumerate(self._niveles, start=1):
            y, ruido = f(x[punto], nodos[grupo])
            masa, fallo = masas[grupo], np.zeros(punto.size)
            if nivel < len(self._niveles):
                fallo = masa * np.nan_to_num(np.abs(y @ self._ultimos).max(axis=1))
            al_menos = base + suma + np.bincount(punto, masa * y.min(axis=1), x.size)
            ruido = masa * ruido.max(axis=1)
            listo = ~(fallo > _PRECISION * al_menos[punto] + ruido)
            aportes = np.where(np.isinf(y), np.abs(pesos[grupo]), pesos[grupo]) * y
            suma += np.bincount(punto[listo], np.nansum(aportes[listo], axis=1), x.size)
            error += np.bincount(punto[listo], (fallo + ruido)[listo], x.size)
            if listo.all():
                break
            punto, grupo = np.repeat(punto[~listo], 2), (2 * grupo[~listo, None] + [0, 1]).ravel()
        return np.maximum(suma, 0.0), error
