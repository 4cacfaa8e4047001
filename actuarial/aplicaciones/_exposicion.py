"""Conteos con exposición: un dato de exposición e es la suma de e unidades independientes."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from actuarial._base import validacion as v
from actuarial._base.errores import ParametroInvalido
from actuarial._base.tipos import Arreglo
from actuarial.aplicaciones._muestra import Muestra
from actuarial.aplicaciones._parametrica import Parametrica
from actuarial.aplicaciones._verosimilitudes import exigir
from actuarial.probabilidad import Bernoulli, Binomial, BinomialNegativa, Distribucion, Poisson


def conteo_expuesto(N: Distribucion, exposicion: Arreglo) -> tuple[Any, tuple[Any, ...]]:
    """La familia de `scipy.stats` y los argumentos, uno por dato, de la suma de esas unidades de `N`."""
    from scipy import stats

    if isinstance(N, Poisson):
        return stats.poisson, (N.mean() * exposicion,)
    if isinstance(N, BinomialNegativa):
        return stats.nbinom, (N.r * exposicion, N.p)
    if isinstance(N, Binomial | Bernoulli):
        intentos = getattr(N, "n", 1) * exposicion
        if (fraccionarios := intentos != np.round(intentos)).any():
            raise v.invalido("exposicion", exposicion[fraccionarios][0], "dar un número entero de intentos")
        return stats.binom, (intentos, N.p)
    raise _no_admite(type(N).__name__)


def _no_admite(nombre: str) -> ParametroInvalido:
    return ParametroInvalido(
        f"exposicion solo vale para Poisson, BinomialNegativa, Binomial y Bernoulli, y no para {nombre}. Una "
        'geométrica es BinomialNegativa con fijos={"r": 1}.'
    )


def inicio_con_exposicion(familia: Parametrica, m: Muestra) -> Mapping[str, float]:
    """Comprueba los datos y da los parámetros de una unidad por el método de momentos."""
    if familia.clase not in (Poisson, BinomialNegativa, Binomial, Bernoulli):
        raise _no_admite(familia.nombre)
    exigir(m, (m.x >= 0) & (m.x == np.round(m.x)), familia.nombre, "enteros desde 0")
    unidades = float(m.veces @ m.exposicion)
    # Medio siniestro aparta el inicio de la frontera cuando no hubo ninguno.
    media = max(float(m.veces @ m.x), 0.5) / unidades
    if familia.clase is Poisson:
        return {"media": media}
    if familia.clase is BinomialNegativa:
        varianza = float(m.veces @ (m.x - media * m.exposicion) ** 2) / unidades
        p = familia.fijos.get("p", media / max(varianza, 1.05 * media))
        r = familia.fijos.get("r", media * p / (1 - p) if p < 1 else math.inf)
        return {"r": r, "p": r / (r + media)}
    n = v.entero("n", familia.fijos.get("n", 1), minimo=1)
    conteo_expuesto(Binomial(n, 0.5), m.exposicion)
    exigir(m, m.x <= n * m.exposicion, familia.nombre, "como mucho su número de intentos")
    return {"p": min(media, n - 0.5 / unidades) / n}
