"""Polinomios de Chebyshev por paneles, ajustados a una función que conviene evaluar pocas veces."""

import functools
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from actuarial._base.tipos import Arreglo, Funcion

NODOS, _POCOS_NODOS = 24, 7
#: Tan cerca de un borde, en proporción a su tamaño, no se sabe de qué lado de un salto se está.
MARGEN = 1e-12
_MAXIMO_DE_PANELES = 8000
Criterio = Callable[[Arreglo, Arreglo, Arreglo], Arreglo]


@functools.cache
def transformacion(nodos: int) -> tuple[Arreglo, Arreglo]:
    """Los ángulos cuyos cosenos son los nodos, y la matriz que lleva de los valores a los coeficientes."""
    angulos, mitades = np.pi * np.arange(nodos) / (nodos - 1), np.r_[0.5, np.ones(nodos - 2), 0.5]
    return angulos, 2 / (nodos - 1) * np.outer(mitades, mitades) * np.cos(np.outer(angulos, np.arange(nodos)))


def interior(a: Arreglo, b: Arreglo) -> tuple[Arreglo, Arreglo]:
    """Los extremos de cada panel, sin sus márgenes."""
    margen = np.minimum(MARGEN * np.maximum(np.abs(a), np.abs(b)), (b - a) / 2)
    return a + margen, b - margen


def en_los_nodos(f: Funcion, a: Arreglo, b: Arreglo, nodos: int = NODOS) -> Arreglo:
    """Los valores de `f` en los nodos de cada panel, de b hacia a, con una fila por panel."""
    x = a[:, None] + (b - a)[:, None] * np.cos(transformacion(nodos)[0] / 2) ** 2
    x[:, 0], x[:, -1] = b, a
    return f(x.ravel()).reshape(x.shape)


def ajustar(y: Arreglo) -> tuple[Arreglo, Arreglo]:
    """De los valores en los nodos, los coeficientes (una columna por panel) y el error de cada panel."""
    coeficientes = (y - y[:, :1]) @ transformacion(y.shape[1])[1]
    coeficientes[:, 0] += y[:, 0]
    error = np.abs(coeficientes[:, max(y.shape[1] - 4, 5) :]).max(axis=1)
    return np.pad(coeficientes.T, ((0, NODOS - y.shape[1]), (0, 0))), error


def clenshaw(coeficientes: Arreglo, columna: Arreglo, t: Arreglo) -> Arreglo:
    """En cada t de [−1, 1], el polinomio de su columna."""
    actual, previo, doble = np.zeros(t.size), np.zeros(t.size), 2 * t
    for fila in coeficientes[:0:-1]:
        actual, previo = fila[columna] + doble * actual - previo, actual
    return coeficientes[0][columna] + t * actual - previo


class Trozos(NamedTuple):
    """Paneles contiguos, con su polinomio y la parte de su error que pasa de lo admitido."""

    a: Arreglo
    b: Arreglo
    coeficientes: Arreglo
    sobrante: Arreglo

    @property
    def areas(self) -> Arreglo:
        return (self.b - self.a) * (self.coeficientes[::2].T @ (1 / (1 - np.arange(0.0, NODOS, 2) ** 2)))


def unir(partes: list[Trozos]) -> Trozos:
    """Todos los paneles, en orden."""
    columnas = [np.concatenate(columna, axis=-1) for columna in zip(*partes, strict=True)]
    return Trozos(*(columna[..., np.argsort(columnas[0])] for columna in columnas))


def aproximar_monotona(
    f: Funcion, bordes: Arreglo, hitos: Arreglo, admitido: Criterio, basta_una_recta: Criterio | None = None
) -> Trozos:
    """Parte los paneles hasta que un polinomio describe a `f` en cada uno.

    A una función monótona no se le esconde nada entre dos nodos, así que sus `hitos`, que pueden ser
    miles y casi todos insignificantes, solo se usan para decidir por dónde se parte.

    Args:
        f: La función; también vale su producto por otra muy suave.
        bordes: Los bordes iniciales, crecientes.
        hitos: Dónde puede saltar o quebrarse, en orden.
        admitido: El error que se tolera, dados los extremos de cada panel y el menor valor de `f` en él.
        basta_una_recta: Solo para una `f` continua que se va a derivar: el resultado pasa entonces por
            sus valores en los bordes y, donde el polinomio no sirve, es la cuerda. Dados los extremos y
            los valores de cada panel, dice si con eso alcanza.
    """
    a, b, hechos = bordes[:-1], bordes[1:], list[Trozos]()
    while a.size:
        # Si hay tantos paneles es que hay muchos saltos, y entre dos de ellos la función apenas se curva.
        nodos = _POCOS_NODOS if a.size > 200 and not basta_una_recta else NODOS
        desde, hasta = (a, b) if basta_una_recta else interior(a, b)
        y = en_los_nodos(f, desde, hasta, nodos)
        coeficientes, error = ajustar(y)
        sobrante = np.where(error <= admitido(a, b, y.min(axis=1)), 0.0, error)
        if basta_una_recta and (i := np.flatnonzero(sobrante)).size:
            coeficientes[:, i] = 0.0
            coeficientes[:2, i] = (y[i, 0] + y[i, -1]) / 2, (y[i, 0] - y[i, -1]) / 2
            sobrante[i] = np.ptp(y[i], axis=1) * ~basta_una_recta(a[i], b[i], y[i])
        sigue = (sobrante > 0) & (b - a > 1e-10 * np.maximum(np.abs(a), np.abs(b))) & (b - a > 1e-290)
        sigue &= sum(trozos.a.size for trozos in hechos) + a.size + 3 * sigue.sum() <= _MAXIMO_DE_PANELES
        hechos.append(Trozos(a[~sigue], b[~sigue], coeficientes[:, ~sigue], sobrante[~sigue]))
        cortes = _cortes(a[sigue], b[sigue], hitos)
        a, b = cortes[:, :-1].ravel(), cortes[:, 1:].ravel()
        a, b = a[a < b], b[a < b]
    return unir(hechos)


def _cortes(a: Arreglo, b: Arreglo, hitos: Arreglo) -> Arreglo:
    """Cinco bordes por panel: sus extremos y tres de sus hitos o, si no los tiene, sus cuartos."""
    cortes, (desde, hasta) = np.linspace(a, b, 5, axis=1), interior(a, b)
    primero, ultimo = np.searchsorted(hitos, desde, "right"), np.searchsorted(hitos, hasta)
    i = np.flatnonzero(primero < ultimo)
    cortes[i, 1:-1] = hitos[primero[i, None] + (ultimo - primero)[i, None] * np.arange(1, 4) // 4]
    return cortes
