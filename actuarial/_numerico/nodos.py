"""Una densidad como nodos y pesos de Gauss, sobre paneles cuya masa se coteja con la distribución."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from actuarial._base.tipos import Arreglo, Funcion
from actuarial._numerico.paneles import regla_de_gauss
from actuarial._numerico.redondeo import EPSILON

_MAXIMO_DE_PANELES = 20_000


class Particion(NamedTuple):
    """Intervalos donde la densidad es suave, y masas sueltas en los que son demasiado finos para verla."""

    desde: Arreglo
    hasta: Arreglo
    puntos: Arreglo
    masas: Arreglo
    #: La masa en que la densidad y la función de distribución no concordaron.
    desacuerdo: float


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
    a, b = bordes[:-1], bordes[1:]
    suaves, sueltos, desacuerdo = [], [], 0.0
    for ronda in range(64):
        exacta, tamano = masa(a, b)
        gauss = nodos(densidad, a, b, 12)[1].sum(axis=1)
        lejos = np.maximum(np.abs(a), np.abs(b))
        diferencia = np.abs(gauss - exacta)
        # La tolerancia cede con las rondas: una densidad calculada numéricamente trae su propio ruido.
        tolerancia = (
            min(2e-3 * precision * 4.0**ronda, max(0.3 * precision, 1e-8)) * tamano
            + 8 * EPSILON * lejos * exacta / (b - a)
            + 1e-285
        )
        bien = diferencia <= tolerancia
        punto = ~bien & (b - a <= np.maximum(fino, 1e-10 * lejos))
        if ronda == 63 or a.size > _MAXIMO_DE_PANELES:
            desacuerdo = float(np.minimum(np.nan_to_num(diferencia[~bien & ~punto], nan=1.0), 1.0).sum())
            punto = ~bien
        util = bien & (gauss > 0)
        suaves.append((a[util], b[util]))
        sueltos.append(((a + b)[punto] / 2, exacta[punto]))
        a, b = a[~bien & ~punto], b[~bien & ~punto]
        if not a.size:
            break
        cortes = a[:, None] + (b - a)[:, None] * np.array([0, 0.25, 0.5, 0.75, 1])
        cortes[:, -1] = b
        a, b = cortes[:, :-1].ravel(), cortes[:, 1:].ravel()
    desde, hasta, puntos, masas = (
        np.concatenate(v) for v in (*zip(*suaves, strict=True), *zip(*sueltos, strict=True))
    )
    return Particion(desde, hasta, puntos, masas, desacuerdo)


def subdividir(desde: Arreglo, hasta: Arreglo, ancho: float) -> tuple[Arreglo, Arreglo]:
    """Divide cada intervalo en partes iguales que no pasen de `ancho`."""
    partes = np.maximum(np.ceil((hasta - desde) / ancho), 1).astype(np.int64)
    cual = np.repeat(np.arange(partes.size), partes)
    lugar = np.arange(cual.size) - (np.cumsum(partes) - partes)[cual]
    largo = ((hasta - desde) / partes)[cual]
    return desde[cual] + lugar * largo, desde[cual] + (lugar + 1) * largo
