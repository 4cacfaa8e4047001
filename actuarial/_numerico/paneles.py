"""La integral de una función por paneles, con la regla de Clenshaw-Curtis en los nodos de `polinomios`."""

import functools
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from actuarial._base.tipos import TOL_FORMULA, Arreglo, Funcion
from actuarial._base.umbrales import EPSILON, MINIMO_FIABLE
from actuarial._numerico import polinomios
from actuarial._numerico.redondeo import HOLGURA

_NODOS = 32
_MAXIMO_DE_CORTES = 4000
#: El error que se le admite a un panel frente a la integral entera: cien redondeos.
_PRECISION = 100 * EPSILON


class Paneles(NamedTuple):
    """Paneles contiguos, con la integral de f, su error y la integral de |f| en cada uno."""

    a: Arreglo
    b: Arreglo
    valor: Arreglo
    error: Arreglo
    magnitud: Arreglo
    #: Lo que el redondeo de x impide resolver, por mucho que se parta.
    ruido: Arreglo

    @property
    def bordes(self) -> Arreglo:
        return np.append(self.a, self.b[-1])


@functools.cache
def regla_de_chebyshev() -> tuple[Arreglo, Arreglo, Arreglo]:
    """Nodos en [0, 1], pesos de Clenshaw-Curtis y la matriz que da los últimos coeficientes."""
    angulos, coeficientes = polinomios.transformacion(_NODOS)
    pesos = coeficientes[:, ::2] @ (1 / (1 - np.arange(0, _NODOS, 2) ** 2))
    return np.sin(angulos / 2) ** 2, pesos, coeficientes[:, -4:]


@functools.cache
def regla_de_gauss(nodos: int) -> tuple[Arreglo, Arreglo]:
    """Nodos y pesos de Gauss-Legendre en [0, 1]."""
    x, pesos = np.polynomial.legendre.leggauss(nodos)
    return (x + 1) / 2, pesos / 2


def gauss(f: Funcion, a: Arreglo, b: Arreglo, nodos: int = 16) -> Arreglo:
    """La integral de `f` en cada celda [a, b], sin control de error: solo donde se sabe que es suave."""
    t, pesos = regla_de_gauss(nodos)
    salida = np.empty(a.size)
    for inicio in range(0, a.size, 2**14):
        lote = slice(inicio, inicio + 2**14)
        ancho = b[lote] - a[lote]
        x = a[lote, None] + ancho[:, None] * t
        salida[lote] = np.where(ancho == 0, 0, f(x.ravel()).reshape(x.shape) @ pesos * ancho)
    return salida


def medir(f: Funcion, a: Arreglo, b: Arreglo) -> Paneles:
    """Los paneles [a, b], sin partirlos."""
    t, pesos, ultimos = regla_de_chebyshev()
    ancho, tamano = b - a, np.maximum(np.abs(a), np.abs(b))
    x = a[:, None] + ancho[:, None] * t
    # Los extremos se meten un poco, para no leer el otro lado de un salto ni caer en un polo.
    for columna, borde, sentido in ((0, a, 1), (-1, b, -1)):
        x[:, columna] = borde + sentido * np.clip(
            2 * HOLGURA * np.abs(borde), EPSILON / 20 * ancho, ancho / 1000
        )
    y = f(x.ravel()).reshape(x.shape)
    if not (finitos := np.isfinite(y)).all():
        y = np.where(finitos | (finitos.sum(axis=1, keepdims=True) < _NODOS - 2), y, 0)
    error = np.abs(y @ ultimos).max(axis=1) * ancho
    ruido = 3 * EPSILON * tamano * np.ptp(y, axis=1)  # El de los nodos y el de haber movido los extremos.
    return Paneles(a, b, y @ pesos * ancho, error, np.abs(y) @ pesos * ancho, ruido)


def refinar(f: Funcion, paneles: Paneles, umbral: Callable[[Paneles], Arreglo]) -> Paneles:
    """Parte en cuatro los paneles cuyo error supera `umbral(paneles)`, mientras sirva de algo."""

    def rechazar(p: Paneles) -> Arreglo:
        if not np.isfinite(p.valor).all():
            return np.zeros(p.a.size, dtype=bool)
        return p.error > np.maximum(umbral(p), p.ruido)

    return polinomios.refinar(functools.partial(medir, f), paneles, rechazar, maximo=_MAXIMO_DE_CORTES)


def partir(f: Funcion, bordes: Arreglo, *, local: bool = False, ruido: float = 0.0) -> Paneles:
    """Paneles entre unos `bordes` finitos y crecientes, con los que la integral total es precisa.

    Con `local` lo son también las integrales parciales desde cada extremo, por pequeñas que sean.
    `ruido` es el error relativo de la propia `f`, que de nada sirve perseguir.
    """

    def de_cada_parte(paneles: Paneles) -> Arreglo:
        m = paneles.magnitud
        return max(TOL_FORMULA, ruido) * np.minimum(m.cumsum(), m[::-1].cumsum()[::-1]) + MINIMO_FIABLE

    with np.errstate(all="ignore"):
        paneles = refinar(
            f, medir(f, bordes[:-1], bordes[1:]), lambda p: max(_PRECISION, ruido) * p.magnitud.sum()
        )
        return refinar(f, paneles, de_cada_parte) if local else paneles


def integrar_celdas(
    f: Funcion, puntos: Arreglo, quiebres: Arreglo, ruido: float = 0.0
) -> tuple[Arreglo, float]:
    """La integral de `f` entre cada dos `puntos` crecientes y consecutivos, y el error de su suma."""
    interiores = quiebres[(quiebres > puntos[0]) & (quiebres < puntos[-1])]
    paneles = partir(f, np.union1d(puntos[[0, -1]], interiores), local=True, ruido=ruido)
    bordes, trozos, _ = repartir_en_celdas(f, paneles, puntos)
    return np.add.reduceat(trozos, np.searchsorted(bordes, puntos[:-1])), float(paneles.error.sum())


def repartir_en_celdas(f: Funcion, paneles: Paneles, puntos: Arreglo) -> tuple[Arreglo, Arreglo, Arreglo]:
    """Corta los paneles en los `puntos`. Da los bordes, y la integral y el panel de cada trozo."""
    bordes = np.union1d(paneles.bordes, puntos)
    a, b = bordes[:-1], bordes[1:]
    panel = np.searchsorted(paneles.a, a, side="right") - 1
    fraccion = (b - a) / (paneles.b - paneles.a)[panel]
    trozos = paneles.valor[panel]
    for cuales, nodos in ((fraccion < 1 / 16, 6), ((fraccion >= 1 / 16) & (fraccion < 1), 16)):
        trozos[cuales] = gauss(f, a[cuales], b[cuales], nodos)
    return bordes, trozos, panel
