"""Las verosimilitudes de las familias de conteo, en las coordenadas libres de `verosimilitudes`."""

import math

import numpy as np
from scipy import special

from actuarial._base import validacion as v
from actuarial._base.textos import texto
from actuarial._base.tipos import Arreglo
from actuarial.aplicaciones._muestra import Muestra
from actuarial.aplicaciones._verosimilitudes import Logaritmo, Modelo, exigir, logistica

#: Hasta este conteo, un cociente de funciones gamma se calcula factor a factor.
_MAXIMO_SUMADO = 100_000


def _media(m: Muestra, familia: str, desde: int = 0, hasta: float = math.inf) -> float:
    rango = f"desde {desde}" if math.isinf(hasta) else f"entre {desde} y {texto(hasta)}"
    validos = (m.x == np.round(m.x)) & (m.x >= desde) & (m.x <= hasta)
    exigir(m, validos, familia, f"enteros {rango}")
    exigir(
        m, m.x > m.truncado, familia, "mayores que truncado_en", "Si solo faltan los ceros, es truncado_en=0."
    )
    return max(float(np.average(m.x - desde, weights=m.veces)), 0.5 / m.n)


def _en_enteros(supervivencia: Logaritmo) -> Logaritmo:
    """ln P(N > x), a partir de una fórmula de P(N > k) para enteros k ≥ 0."""
    return lambda z, x: np.where(x < 0, 0, np.log(supervivencia(z, np.floor(np.maximum(x, 0)))))


def poisson(m: Muestra) -> Modelo:
    return Modelo(
        (math.log(_media(m, "Poisson")),),
        lambda z: {"media": np.exp(z[0])},
        lambda z, k: k * z[0] - np.exp(z[0]) - special.gammaln(k + 1),
        _en_enteros(lambda z, k: special.gammainc(k + 1, np.exp(z[0]))),
    )


def geometrica(m: Muestra, desde: int) -> Modelo:
    return Modelo(
        (-math.log(_media(m, "Geometrica", desde)),),
        lambda z: {"p": logistica(z[0])},
        lambda z, k: special.log_expit(z[0]) + (k - desde) * special.log_expit(-z[0]),
        lambda z, x: np.maximum(np.floor(x) + 1 - desde, 0) * special.log_expit(-z[0]),
        fijos={"desde": desde},
    )


def binomial(m: Muestra, n: int, familia: str = "Binomial") -> Modelo:
    n = v.entero("n", n, minimo=1)

    def log_f(z: Arreglo, k: Arreglo) -> Arreglo:
        combinaciones = -math.log(n + 1) - special.betaln(k + 1, n - k + 1)
        return combinaciones + k * special.log_expit(z[0]) + (n - k) * special.log_expit(-z[0])

    return Modelo(
        (special.logit(min(_media(m, familia, 0, n), n - 0.5 / m.n) / n),),
        lambda z: {"p": logistica(z[0])},
        log_f,
        _en_enteros(lambda z, k: special.bdtrc(np.minimum(k, n), n, special.expit(z[0]))),
        fijos={"n": n},
    )


def bernoulli(m: Muestra) -> Modelo:
    return binomial(m, 1, "Bernoulli")._replace(fijos={})


def binomial_negativa(m: Muestra) -> Modelo:
    """Con z = (ln r, ln media), el límite de Poisson queda sobre un eje."""
    media = _media(m, "BinomialNegativa")
    exceso = np.average((m.x - media) ** 2, weights=m.veces) - media

    def log_f(z: Arreglo, k: Arreglo) -> Arreglo:
        r, mu = np.exp(z)
        if k[-1] <= _MAXIMO_SUMADO:
            # ln Γ(r + k) - ln Γ(r) - k ln r, sin restar números enormes cuando r lo es.
            sube = np.append(0, np.cumsum(np.log1p(np.arange(k[-1]) / r)))[k.astype(int)]
        else:
            sube = special.gammaln(r + k) - special.gammaln(r) - k * z[0]
        return sube + k * z[1] - (r + k) * np.log1p(mu / r) - special.gammaln(k + 1)

    return Modelo(
        (math.log(media**2 / max(exceso, 0.05 * media)), math.log(media)),
        lambda z: {"r": np.exp(z[0]), "p": logistica(z[0] - z[1])},
        log_f,
        _en_enteros(lambda z, k: special.betainc(k + 1, np.exp(z[0]), special.expit(z[1] - z[0]))),
    )
