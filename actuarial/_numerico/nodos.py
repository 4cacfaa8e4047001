"""Una densidad como nodos y pesos de Gauss, sobre paneles cuya masa se coteja con la distribución."""

import itertools
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from actuarial._base.tipos import Arreglo, Funcion
from actuarial._base.umbrales import EPSILON, MINIMO_FIABLE
from actuarial._numerico.paneles import regla_de_gauss
from actuarial._numerico.polinomios import es_un_punto, refinar

_MAXIMO_DE_CORTES = 20_000
#: La fracción de su precisión que se le exige a una densidad al principio. Se cuadruplica en cada ronda,
#: porque una densidad calculada numéricamente trae su propio ruido, hasta un tercio o hasta el tope.
_EXIGENCIA_INICIAL, _TOPE = 2e-3, 1e-8


class Particion(NamedTuple):
    """Intervalos donde la densidad es suave, y masas sueltas en los que son demasiado finos para verla."""

    desde: Arreglo
    hasta: Arreglo
    puntos: Arreglo
    masas: Arreglo
    #: La masa en que la densidad y la función de distribución no concordaron.
    desacuerdo: float


class _Cotejo(NamedTuple):
    """Por panel, su masa según la distribución y según la regla de Gauss, y si concuerdan."""

    a: Arreglo
    b: Arreglo
    exacta: Arreglo
    de_gauss: Arreglo
    bien: Arreglo


def nodos(densidad: Funcion, desde: Arreglo, hasta: Arreglo, orden: int = 16) -> tuple[Arreglo, Arreglo]:
    """Los nodos de cada intervalo y la masa de cada nodo, con una fila por intervalo."""
    t, w = regla_de_gauss(orden)
    ancho = (hasta - desde)[:, None]
    x = desde[:, None] + ancho * t
    return x, densidad(x.ravel()).reshape(x.shape) * (ancho * w) if x.size else x


def adaptar(
    densidad: Funcion,
    masa: Callable[[Arreglo, Arreglo], tuple[Arreglo, Arreglo]],
    bordes: Arreglo,
    fino: float,
    precision: float,
) -> Particion:
    """Parte los intervalos hasta que la regla de Gauss reproduce la masa de cada uno.

    Args:
        densidad: La densidad.
        masa: Da la masa de cada intervalo y el tamaño de los números que restó para obtenerla.
        bordes: Los bordes iniciales, crecientes.
        fino: El ancho por debajo del cual un intervalo se trata como un punto.
        precision: El error relativo que prometen la densidad y la masa.
    """
    rondas = itertools.count()

    def medir(a: Arreglo, b: Arreglo) -> _Cotejo:
        (exacta, tamano), de_gauss = masa(a, b), nodos(densidad, a, b, 12)[1].sum(axis=1)
        relativa = min(_EXIGENCIA_INICIAL * precision * 4.0 ** next(rondas), max(precision / 3, _TOPE))
        de_los_bordes = 8 * EPSILON * np.maximum(np.abs(a), np.abs(b)) * exacta / (b - a)
        admitido = relativa * tamano + de_los_bordes + 1e5 * MINIMO_FIABLE
        return _Cotejo(a, b, exacta, de_gauss, np.abs(de_gauss - exacta) <= admitido)

    def rechazar(p: _Cotejo) -> Arreglo:
        return ~p.bien & (p.b - p.a > fino) & ~es_un_punto(p.a, p.b)

    p = refinar(medir, medir(bordes[:-1], bordes[1:]), rechazar, maximo=_MAXIMO_DE_CORTES)
    desacuerdo = float(np.fmin(np.abs(p.de_gauss - p.exacta)[rechazar(p)], 1.0).sum())
    suave = p.bien & (p.de_gauss > 0)
    return Particion(p.a[suave], p.b[suave], (p.a + p.b)[~p.bien] / 2, p.exacta[~p.bien], desacuerdo)


def subdividir(desde: Arreglo, hasta: Arreglo, ancho: float) -> tuple[Arreglo, Arreglo]:
    """Divide cada intervalo en partes iguales que no pasen de `ancho`."""
    partes = np.maximum(np.ceil((hasta - desde) / ancho), 1).astype(np.int64)
    cual = np.repeat(np.arange(partes.size), partes)
    lugar = np.arange(cual.size) - (np.cumsum(partes) - partes)[cual]
    largo = ((hasta - desde) / partes)[cual]
    return desde[cual] + lugar * largo, desde[cual] + (lugar + 1) * largo
