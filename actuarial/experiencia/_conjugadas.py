"""Los pares conjugados: previas y modelos cuya posterior sigue en la familia de la previa."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from actuarial._base.tipos import Arreglo
from actuarial.probabilidad import (
    Beta,
    Binomial,
    BinomialNegativa,
    Discreta,
    Distribucion,
    Gamma,
    GammaInversa,
    Geometrica,
    Lognormal,
    Lomax,
    Mezcla,
    Normal,
    Pareto,
    Poisson,
    Uniforme,
)

#: Dos parámetros que difieren menos que esto son el mismo, calculado de dos maneras.
_IGUALES = 1e-13


class Par(NamedTuple):
    """Un par conjugado. En sus funciones, `P` es la previa y `c`, la constante conocida del modelo."""

    previa: type
    modelo: type
    #: De `modelo(theta)` y `theta`, la constante y un número que vale 0 si theta ocupa su lugar.
    leer: Callable[[Any, float], tuple[float, float]]
    #: De `P`, `c` y los datos, la posterior.
    posterior: Callable[[Any, float, Arreglo], Distribucion]
    #: De `P` y `c`, la distribución de una observación, si tiene fórmula.
    predictiva: Callable[[Any, float], Distribucion | None] = lambda P, c: None


def _normal(P: Normal, varianza: float, x: Arreglo) -> Distribucion:
    precision = 1 / P.varianza + x.size / varianza
    return Normal(media=(P.media / P.varianza + x.sum() / varianza) / precision, varianza=1 / precision)


def _beta_binomial(P: Beta, n: float) -> Distribucion:
    """Por el cociente de cada probabilidad entre la anterior, que no resta logaritmos grandes."""
    k = np.arange(n)
    logaritmos = np.append(0, np.log((n - k) * (P.a + k) / ((k + 1) * (P.b + n - k - 1))).cumsum())
    masas = np.exp(logaritmos - logaritmos.max())
    return Discreta(np.arange(n + 1), masas / masas.sum())


def _uniforme_pareto(P: Pareto, c: float) -> Distribucion:
    partes = [Uniforme(0, c * P.minimo), Pareto(alfa=P.alfa, minimo=c * P.minimo)]
    return Mezcla(partes, [P.alfa / (P.alfa + 1), 1 / (P.alfa + 1)])


PARES = [
    Par(
        Gamma,
        Poisson,
        lambda X, theta: (X.media / theta, 0),
        lambda P, c, x: Gamma(forma=P.forma + x.sum(), tasa=P.tasa + c * x.size),
        lambda P, c: BinomialNegativa(r=P.forma, p=P.tasa / (P.tasa + c)),
    ),
    Par(
        Beta,
        Binomial,
        lambda X, theta: (X.n, X.p / theta - 1),
        lambda P, n, x: Beta(P.a + x.sum(), P.b + (n - x).sum()),
        _beta_binomial,
    ),
    Par(
        Beta,
        BinomialNegativa,
        lambda X, theta: (X.r, X.p / theta - 1),
        lambda P, r, x: Beta(P.a + r * x.size, P.b + x.sum()),
    ),
    Par(
        Beta,
        Geometrica,
        lambda X, theta: (X.desde, X.p / theta - 1),
        lambda P, desde, x: Beta(P.a + x.size, P.b + (x - desde).sum()),
    ),
    Par(
        Normal,
        Normal,
        lambda X, theta: (X.varianza, X.media - theta),
        _normal,
        lambda P, varianza: Normal(media=P.media, varianza=P.varianza + varianza),
    ),
    Par(
        Normal,
        Lognormal,
        lambda X, theta: (X.sigma**2, X.mu - theta),
        lambda P, varianza, x: _normal(P, varianza, np.log(x)),
        lambda P, varianza: Lognormal(mu=P.media, sigma=math.sqrt(P.varianza + varianza)),
    ),
    Par(
        Gamma,
        Gamma,
        lambda X, theta: (X.forma, X.tasa / theta - 1),
        lambda P, forma, x: Gamma(forma=P.forma + forma * x.size, tasa=P.tasa + x.sum()),
        lambda P, forma: Lomax(alfa=P.forma, escala=P.tasa) if forma == 1 else None,
    ),
    Par(
        GammaInversa,
        Gamma,
        lambda X, theta: (X.forma, X.escala / theta - 1),
        lambda P, forma, x: GammaInversa(forma=P.forma + forma * x.size, escala=P.escala + x.sum()),
        lambda P, forma: Lomax(alfa=P.forma, escala=P.escala) if forma == 1 else None,
    ),
    Par(
        Gamma,
        Pareto,
        lambda X, theta: (X.minimo, X.alfa / theta - 1),
        lambda P, minimo, x: Gamma(forma=P.forma + x.size, tasa=P.tasa + np.log(x / minimo).sum()),
    ),
    Par(
        Pareto,
        Uniforme,
        lambda X, theta: (X.b / theta, X.a),
        lambda P, c, x: Pareto(alfa=P.alfa + x.size, minimo=max(P.minimo, x.max() / c)),
        _uniforme_pareto,
    ),
]


def reconocer(previa: Distribucion, muestras: dict[float, Distribucion]) -> tuple[Par, float] | None:
    """El par y su constante, si el modelo tiene esa forma en todos los valores de theta que se probaron."""
    for par in PARES:
        if isinstance(previa, par.previa) and all(isinstance(X, par.modelo) for X in muestras.values()):
            constantes, desvios = np.array([par.leer(X, theta) for theta, X in muestras.items()]).T
            if np.ptp(constantes) <= _IGUALES * constantes[0] and np.abs(desvios).max() <= _IGUALES:
                return par, float(constantes[0])
    return None
