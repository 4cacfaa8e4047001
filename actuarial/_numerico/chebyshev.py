"""Polinomios de Chebyshev por paneles, ajustados a una función que conviene evaluar pocas veces."""

import functools
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._base.tipos import Arreglo, Funcion

NODOS = 24
#: Tan cerca de un borde, en proporción a su tamaño, no se sabe de qué lado de un salto se está.
MARGEN = 1e-12
_MAXIMO_DE_PANELES = 20_000


@functools.cache
def transformacion(nodos: int) -> tuple[Arreglo, Arreglo]:
    """Los ángulos cuyos cosenos son los nodos, y la matriz que lleva de los valores a los coeficientes."""
    angulos, mitades = np.pi * np.arange(nodos) / (nodos - 1), np.r_[0.5, np.ones(nodos - 2), 0.5]
    return angulos, 2 / (nodos - 1) * np.outer(mitades, mitades) * np.cos(np.outer(angulos, np.arange(nodos)))


def interior(a: Arreglo, b: Arreglo) -> tuple[Arreglo, Arreglo]:
    """El centro y el radio de cada panel, sin sus márgenes."""
    return (a + b) / 2, (b - a) / 2 - MARGEN * np.maximum(np.abs(a), np.abs(b))


def en_los_nodos(f: Funcion, a: Arreglo, b: Arreglo) -> Arreglo:
    """Los valores de `f` en los nodos del interior de cada panel, con una fila por panel."""
    centro, radio = interior(a, b)
    x = centro[:, None] + np.maximum(radio, 0.0)[:, None] * np.cos(transformacion(NODOS)[0])
    return f(x.ravel()).reshape(x.shape)


def ajustar(y: Arreglo) -> tuple[Arreglo, Arreglo]:
    """De los valores en los nodos, los coeficientes (una columna por panel) y el error de cada panel."""
    coeficientes = (y - y[:, :1]) @ transformacion(NODOS)[1]
    coeficientes[:, 0] += y[:, 0]
    return coeficientes.T, np.abs(coeficientes[:, -4:]).max(axis=1)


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
    f: Funcion, bordes: Arreglo, hitos: Arreglo, admitido: Callable[[Arreglo, Arreglo], Arreglo]
) -> Trozos:
    """Parte los paneles hasta que el error de cada uno no pasa de `admitido(ancho, menor valor)`.

    A una función monótona no se le esconde nada entre dos nodos, así que sus `hitos`, que pueden ser
    miles y casi todos insignificantes, solo se usan para decidir por dónde se parte.
    """
    a, b, hechos = bordes[:-1], bordes[1:], []
    while a.size:
        y = en_los_nodos(f, a, b)
        coeficientes, error = ajustar(y)
        sobrante = np.where(error <= admitido(b - a, y.min(axis=1)), 0.0, error)
        sigue = (sobrante > 0) & (b - a > 1e-10 * np.abs(b)) & (b - a > 1e-290)
        sigue &= sum(trozos.a.size for trozos in hechos) + a.size + 3 * sigue.sum() <= _MAXIMO_DE_PANELES
        hechos.append(Trozos(a[~sigue], b[~sigue], coeficientes[:, ~sigue], sobrante[~sigue]))
        cortes = _cortes(a[sigue], b[sigue], hitos)
        a, b = cortes[:, :-1].ravel(), cortes[:, 1:].ravel()
        a, b = a[a < b], b[a < b]
    return unir(hechos)


def _cortes(a: Arreglo, b: Arreglo, hitos: Arreglo) -> Arreglo:
    """Cinco bordes por panel: sus extremos y tres de sus hitos o, si no los tiene, sus cuartos."""
    cortes, (centro, radio) = np.linspace(a, b, 5, axis=1), interior(a, b)
    primero, ultimo = np.searchsorted(hitos, centro - radio), np.searchsorted(hitos, centro + radio)
    i = np.flatnonzero(primero < ultimo)
    cortes[i, 1:-1] = hitos[primero[i, None] + (ultimo - primero)[i, None] * np.arange(1, 4) // 4]
    return cortes
