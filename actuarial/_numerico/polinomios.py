"""Polinomios a trozos, y el único ciclo que parte paneles hasta que cumplen una regla.

Los nodos de un panel son los de Chebyshev con los extremos incluidos, de modo que ningún salto se esconde
entre el último nodo y el borde. El error de un panel se lee en sus últimos coeficientes.
"""

import functools
from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

import numpy as np

from actuarial._base.tipos import Arreglo, Funcion
from actuarial._base.umbrales import EPSILON, MASA_DESPRECIABLE

NODOS = 24
#: Tan cerca de un borde, en proporción a su tamaño, no se sabe de qué lado de un salto se está.
MARGEN = 1e-12
#: Un panel más estrecho, en proporción a su posición, se trata como un punto: sus nodos tendrían solo
#: cinco cifras buenas.
ANCHO_DE_UN_PUNTO = 1e-10
#: Cada ronda divide el ancho entre cuatro: con estas se agotan de sobra las cifras de un flotante.
_RONDAS = 40
#: Con tantos paneles es que hay muchos saltos, y entre dos de ellos bastan menos nodos.
_MUCHOS_PANELES, _POCOS_NODOS = 200, 7
_NINGUNO = np.empty(0)

#: Una `NamedTuple` de arreglos con una fila por panel. Los dos primeros son los extremos, `a` y `b`.
Paneles = TypeVar("Paneles", bound=tuple[Any, ...])
#: Una regla sobre los extremos de unos paneles y unos valores de la función en ellos.
Criterio = Callable[[Arreglo, Arreglo, Arreglo], Arreglo]


def refinar(
    medir: Callable[[Arreglo, Arreglo], Paneles],
    paneles: Paneles,
    rechazar: Callable[[Paneles], Arreglo],
    *,
    maximo: int,
    saltos: Arreglo = _NINGUNO,
) -> Paneles:
    """Parte en cuatro los paneles rechazados, y mide los nuevos, hasta que no queda ninguno.

    Args:
        medir: Da los paneles con esos extremos.
        paneles: Los iniciales, ya medidos y en orden.
        rechazar: La regla de aceptación: dice, vistos todos los paneles, cuáles hay que partir.
        maximo: Cuántos se parten en total, como mucho. Quien llama ve en el resultado si bastó.
        saltos: Puntos, en orden, por los que conviene partir un panel que los contenga.
    """
    for _ in range(_RONDAS):
        a, b = paneles[:2]
        malos = rechazar(paneles) & (b - a > 8 * EPSILON * np.abs(a) + MASA_DESPRECIABLE / 1e6)
        if not malos.any() or (maximo := maximo - int(malos.sum())) < 0:
            break
        nuevos = medir(*_partir(a[malos], b[malos], saltos))
        paneles = unir([type(paneles)(*(columna[~malos] for columna in paneles)), nuevos])
    return paneles


def unir(partes: list[Paneles]) -> Paneles:
    """Todos los paneles, en orden."""
    columnas = [np.concatenate(columna) for columna in zip(*partes, strict=True)]
    orden = np.argsort(columnas[0], kind="stable")
    return type(partes[0])(*(columna[orden] for columna in columnas))


def _partir(a: Arreglo, b: Arreglo, saltos: Arreglo) -> tuple[Arreglo, Arreglo]:
    """Los trozos de cada panel: se corta por tres de sus saltos o, si no tiene, en cuartos."""
    cortes = np.linspace(a, b, 5, axis=1)
    if saltos.size:
        desde, hasta = interior(a, b)
        primero, ultimo = np.searchsorted(saltos, desde, "right"), np.searchsorted(saltos, hasta)
        i = np.flatnonzero(primero < ultimo)
        cortes[i, 1:-1] = saltos[primero[i, None] + (ultimo - primero)[i, None] * np.arange(1, 4) // 4]
    a, b = cortes[:, :-1].ravel(), cortes[:, 1:].ravel()
    return a[a < b], b[a < b]


def interior(a: Arreglo, b: Arreglo) -> tuple[Arreglo, Arreglo]:
    """Los extremos de cada panel, sin sus márgenes."""
    margen = np.minimum(MARGEN * np.maximum(np.abs(a), np.abs(b)), (b - a) / 2)
    return a + margen, b - margen


def es_un_punto(a: Arreglo, b: Arreglo) -> Arreglo:
    """Si un panel es demasiado estrecho para mirar dentro."""
    return b - a <= ANCHO_DE_UN_PUNTO * np.maximum(np.abs(a), np.abs(b))


@functools.cache
def transformacion(nodos: int) -> tuple[Arreglo, Arreglo]:
    """Los ángulos cuyos cosenos son los nodos, y la matriz que lleva de los valores a los coeficientes."""
    angulos, mitades = np.pi * np.arange(nodos) / (nodos - 1), np.r_[0.5, np.ones(nodos - 2), 0.5]
    return angulos, 2 / (nodos - 1) * np.outer(mitades, mitades) * np.cos(np.outer(angulos, np.arange(nodos)))


def en_los_nodos(f: Funcion, a: Arreglo, b: Arreglo, nodos: int = NODOS) -> Arreglo:
    """Los valores de `f` en los nodos de cada panel, de b hacia a, con una fila por panel."""
    x = a[:, None] + (b - a)[:, None] * np.cos(transformacion(nodos)[0] / 2) ** 2
    x[:, 0], x[:, -1] = b, a
    return f(x.ravel()).reshape(x.shape)


class PolinomioATrozos(NamedTuple):
    """Paneles contiguos, con los coeficientes de Chebyshev y el error de cada uno."""

    a: Arreglo
    b: Arreglo
    coeficientes: Arreglo
    error: Arreglo

    @classmethod
    def por_los_nodos(cls, a: Arreglo, b: Arreglo, y: Arreglo) -> "PolinomioATrozos":
        """El que toma los valores que da `en_los_nodos`."""
        coeficientes = (y - y[:, :1]) @ transformacion(y.shape[1])[1]
        coeficientes[:, 0] += y[:, 0]
        error = np.abs(coeficientes[:, max(y.shape[1] - 4, 5) :]).max(axis=1)
        return cls(a, b, np.pad(coeficientes, ((0, 0), (0, NODOS - y.shape[1]))), error)

    def __call__(self, x: Arreglo) -> Arreglo:
        """Su valor, por la recursión de Clenshaw. Fuera de los paneles, el del borde más cercano."""
        i = np.searchsorted(self.a[1:], x, "right")
        t = np.clip(2 * (x - self.a[i]) / (self.b[i] - self.a[i]) - 1, -1, 1)
        actual, previo = np.zeros(t.size), np.zeros(t.size)
        for columna in self.coeficientes.T[:0:-1]:
            actual, previo = columna[i] + 2 * t * actual - previo, actual
        return self.coeficientes[i, 0] + t * actual - previo

    def derivada(self) -> "PolinomioATrozos":
        por_unidad = 2 / (self.b - self.a)
        coeficientes = np.polynomial.chebyshev.chebder(self.coeficientes, axis=1) * por_unidad[:, None]
        return self._replace(coeficientes=coeficientes, error=self.error * por_unidad)

    @property
    def areas(self) -> Arreglo:
        """La integral en cada panel."""
        pares = np.arange(0.0, self.coeficientes.shape[1], 2)
        return (self.b - self.a) * (self.coeficientes[:, ::2] @ (1 / (1 - pares**2)))

    @property
    def incrementos(self) -> Arreglo:
        """Lo que sube en cada panel."""
        return 2 * self.coeficientes[:, 1::2].sum(axis=1)


def aproximar_monotona(
    f: Funcion, bordes: Arreglo, saltos: Arreglo, admitido: Criterio, basta_una_recta: Criterio | None = None
) -> PolinomioATrozos:
    """Un polinomio a trozos que describe a `f`. Su `error` es 0 en los paneles que cumplen lo admitido.

    A una función monótona no se le esconde nada entre dos nodos, así que sus `saltos`, que pueden ser
    miles y casi todos insignificantes, solo se usan para decidir por dónde se parte.

    Args:
        f: La función; también vale su producto por otra muy suave.
        bordes: Los bordes iniciales, crecientes.
        saltos: Dónde puede saltar o quebrarse, en orden.
        admitido: El error que se tolera, dados los extremos de cada panel y el menor valor de `f` en él.
        basta_una_recta: Solo para una `f` continua que se va a derivar: el resultado pasa entonces por
            sus valores en los bordes y, donde el polinomio no sirve, es la cuerda. Dados los extremos y
            los valores de cada panel, dice si con eso alcanza.
    """

    def medir(a: Arreglo, b: Arreglo) -> PolinomioATrozos:
        if basta_una_recta:
            y = en_los_nodos(f, a, b)
        else:
            y = en_los_nodos(f, *interior(a, b), _POCOS_NODOS if a.size > _MUCHOS_PANELES else NODOS)
        p = PolinomioATrozos.por_los_nodos(a, b, y)
        p.error[p.error <= admitido(a, b, y.min(axis=1))] = 0.0
        if basta_una_recta and (i := np.flatnonzero(p.error)).size:
            p.coeficientes[i] = 0.0
            p.coeficientes[i, 0], p.coeficientes[i, 1] = (y[i, 0] + y[i, -1]) / 2, (y[i, 0] - y[i, -1]) / 2
            p.error[i] = np.ptp(y[i], axis=1) * ~basta_una_recta(a[i], b[i], y[i])
        return p

    def rechazar(p: PolinomioATrozos) -> Arreglo:
        return (p.error > 0) & ~es_un_punto(p.a, p.b)

    return refinar(medir, medir(bordes[:-1], bordes[1:]), rechazar, maximo=2700, saltos=saltos)
