"""Leyes de totales que se conocen sin transformadas."""

import math
from fractions import Fraction

import numpy as np
from scipy import special, stats


def coinciden(obtenido, esperado, relativo=1e-6):
    np.testing.assert_allclose(obtenido, esperado, rtol=relativo, atol=1e-290)


def serie_gamma(N, forma, x, cantidad):
    """Una suma aleatoria de gammas de tasa 1 es una mezcla de gammas. N es una ley de scipy.stats."""
    n = np.arange(max(1, int(N.mean() - 45 * N.std())), int(N.mean() + 45 * N.std()) + 3000)[:, None]
    k, x = n * forma, np.atleast_1d(x)
    if cantidad == "stop_loss":
        terminos = k * special.gammaincc(k + 1, x) - x * special.gammaincc(k, x)
    else:
        terminos = getattr(stats.gamma(k), cantidad)(x)
    return (N.pmf(n) * terminos).sum(axis=0) + (cantidad == "cdf") * N.pmf(0)


def irwin_hall(n, x, derivada=0):
    """F, o su derivada, de la suma de n uniformes en (0, 1), con fracciones."""
    x = Fraction(x)
    suma = sum((-1) ** k * math.comb(n, k) * (x - k) ** (n - derivada) for k in range(min(n, int(x)) + 1))
    return float(suma / math.factorial(n - derivada))


def poisson_con_limite(media, u, x, densidad=False):
    """F, o la densidad, de una Poisson compuesta de min(X, u), con X exponencial de media 1.

    La ley de un monto es X − a·(X + u) + a·u, con a = exp(−u); se desarrolla su potencia.
    """
    a, total = math.exp(-u), 0.0
    i, j, k = np.meshgrid(np.arange(60), np.arange(25), np.arange(25), indexing="ij")
    pesos = (-1.0) ** j * np.exp(
        (i + j + k) * math.log(media)
        + (j + k) * math.log(a)
        - media
        - special.gammaln([i + 1, j + 1, k + 1]).sum(0)
    )
    y, forma = x - (j + k) * u, np.maximum(i + j, 1)
    if densidad:
        total = np.where(i + j > 0, stats.gamma.pdf(y, forma), 0.0)
    else:
        total = np.where(i + j > 0, stats.gamma.cdf(y, forma), y >= 0)
    return float((pesos * total).sum())


def cartera(q, sumas):
    """Las masas en 0, 1, 2… de unas pólizas con suma entera, añadidas una por una."""
    masas = np.zeros(int(np.sum(sumas)) + 1)
    masas[0] = 1.0
    for p, b in zip(q, sumas, strict=True):
        masas[b:], masas[:b] = (1 - p) * masas[b:] + p * masas[:-b], (1 - p) * masas[:b]
    return masas


def compuesta_entera(probabilidades, f, puntos):
    """Σ P(N = n) f^(*n) en los primeros enteros."""
    total, potencia = np.zeros(puntos), np.r_[1.0, np.zeros(puntos - 1)]
    for p in probabilidades:
        total += p * potencia
        potencia = np.convolve(potencia, f)[:puntos]
    return total


def colas(masas):
    """P(S > k) para cada entero k."""
    return np.r_[np.cumsum(masas[:0:-1])[::-1], 0.0]
