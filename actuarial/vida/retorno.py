"""La tasa interna de retorno de un flujo de pagos."""

import math

import numpy as np

from actuarial._base.errores import NoExiste
from actuarial._base.llamadas import con_ayuda
from actuarial._base.tipos import Arreglo, Valores
from actuarial._base.umbrales import EPSILON
from actuarial.vida._argumentos import flujo_de_pagos

#: Se buscan fuerzas de interés entre −700 y 700: más allá, 1 + i no cabe en un flotante.
_MAXIMA_FUERZA = 700.0


@con_ayuda
def tir(pagos: Valores, tiempos: Valores = None) -> float:
    """La tasa interna de retorno: la tasa efectiva anual con la que el valor presente de unos pagos es 0.

    Args:
        pagos: Los montos: negativos los que salen, y positivos los que entran.
        tiempos: Cuándo se paga cada uno, en años; si falta, en 0, 1, 2…

    Raises:
        NoExiste: Si no hay ninguna tasa así, o si hay varias; el mensaje las enumera.

    Examples:
        >>> from actuarial import tir
        >>> print(f"{tir([-100, 10, 110]):.4f}")
        0.1000
    """
    montos, t = flujo_de_pagos(pagos, tiempos)
    t, lugar = np.unique(t, return_inverse=True)
    montos = np.bincount(lugar, montos)
    if montos.min() >= 0 or montos.max() <= 0:
        raise NoExiste("La TIR no existe: hacen falta pagos de los dos signos. Escribe negativo lo que sale.")
    tasas = [math.expm1(delta) for delta in _ceros(montos[montos != 0], t[montos != 0])]
    if not tasas:
        raise NoExiste("La TIR no existe: el valor presente de estos pagos no es 0 con ninguna tasa.")
    if len(tasas) > 1:
        raise NoExiste(
            f"La TIR no es única: el valor presente es 0 con las tasas "
            f"{', '.join(f'{i:.6g}' for i in tasas)}. "
            "Compara con Interes(i).valor_presente(pagos) a la tasa que te interese."
        )
    return tasas[0]


def _ceros(montos: Arreglo, t: Arreglo) -> list[float]:
    """Todos los ceros de f(δ) = Σ c·exp(−δt), de menor a mayor.

    Si τ cae en un cambio de signo de los montos, la derivada de exp(δτ)·f es otra suma así, con un cambio
    de signo menos. Sin cambios no hay ceros, y entre dos ceros de una derivada hay como mucho uno de f.
    """
    signos, logaritmos = np.sign(montos), np.log(np.abs(montos) / np.abs(montos).max())
    sumas = []
    while (cambios := np.flatnonzero(signos[1:] != signos[:-1])).size:
        sumas.append((signos, logaritmos))
        distancia = t[cambios[0] : cambios[0] + 2].mean() - t
        signos, logaritmos = signos * np.sign(distancia), logaritmos + np.log(np.abs(distancia))
    ceros: list[float] = []
    for signos, logaritmos in reversed(sumas):
        ceros = _ceros_entre(signos, logaritmos, t, [-_MAXIMA_FUERZA, *ceros, _MAXIMA_FUERZA])
    return ceros


def _ceros_entre(signos: Arreglo, logaritmos: Arreglo, t: Arreglo, bordes: list[float]) -> list[float]:
    """Los ceros de una suma que tiene como mucho uno entre cada dos bordes."""
    from scipy.optimize import brentq

    def valor(delta: float) -> float:
        exponentes = logaritmos - delta * t
        terminos = np.exp(exponentes - exponentes.max())
        return float(signos @ terminos / terminos.sum())

    # Un cero doble está en un borde, donde la suma toca el 0 sin cruzarlo.
    lados = [0 if abs(y) < 8 * EPSILON else np.sign(y) for y in map(valor, bordes)]
    ceros = [borde for borde, lado in zip(bordes, lados, strict=True) if not lado]
    for k in np.flatnonzero(np.multiply(lados[:-1], lados[1:]) < 0):
        ceros.append(brentq(valor, bordes[k], bordes[k + 1], xtol=EPSILON / 16, maxiter=500))
    return sorted(ceros)
