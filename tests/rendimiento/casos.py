"""Los cálculos que se comparan con otras bibliotecas, cada uno con un valor de referencia independiente."""

from collections.abc import Callable
from typing import NamedTuple

import mpmath
import numpy as np
from scipy import special, stats

from actuarial import ModeloColectivo, Poisson
from tests.rendimiento import agregados, ruina
from tests.rendimiento.agregados import gamma, lognormal, var_y_tvar

PUNTOS, PASO = 2**14, 200
COTEJADOS = [0, 10, 1000, PUNTOS - 1]
LIMITES = np.linspace(100, 1e5, 1_000_000)


class Caso(NamedTuple):
    titulo: str
    propio: Callable
    referencia: Callable
    tolerancia: float
    #: El nombre de cada tarea ajena, y cuántas veces nuestro tiempo debe tardar, si hay meta.
    pares: dict[str, float | None]
    #: El mismo cálculo con NumPy y SciPy a secas, y cuántas veces su tiempo podemos tardar.
    piso: tuple[Callable, float] | None = None


def panjer():
    S = ModeloColectivo(Poisson(100), lognormal())
    return S.reticula(paso=PASO, puntos=PUNTOS, metodo="panjer", discretizacion="redondeo").masas[COTEJADOS]


def panjer_de_libro():
    k = np.arange(PUNTOS)
    colas = stats.lognorm.sf((k + 0.5) * PASO, 1.5, scale=np.exp(7)).astype(np.longdouble)
    pesos, g = -100 * k * np.diff(colas, prepend=1), np.full(PUNTOS, np.exp(-100 * colas[0]))
    for i in k[1:]:
        g[i] = pesos[i:0:-1] @ g[:i] / i
    return g[COTEJADOS]


def limitadas_a_secas():
    z = (np.log(LIMITES) - 7) / 1.5
    return (np.exp(7 + 1.5**2 / 2) * special.ndtr(z - 1.5) + LIMITES * special.ndtr(-z))[[0, -1]]


def limitadas_por_cuadratura():
    with mpmath.workdps(25):
        return [
            float(mpmath.quad(lambda y: mpmath.exp(y) * mpmath.ncdf((7 - y) / 1.5), [-60, 0, mpmath.log(u)]))
            for u in LIMITES[[0, -1]]
        ]


CASOS = [
    Caso(
        "VaR y TVaR al 99.5 %, Poisson(100) de lognormal(7, 1.5)",
        lambda: var_y_tvar(100, lognormal),
        lambda: agregados.VAR_Y_TVAR_LOGNORMAL,
        1e-6,
        {"aggregate_lognormal": 10, "gemact_lognormal": None, "actuar_lognormal": None},
    ),
    Caso(
        "VaR y TVaR al 99.5 %, Poisson(10 000) de gamma(2, 0.01)",
        lambda: var_y_tvar(10_000, gamma),
        agregados.gamma_por_su_serie,
        1e-6,
        {"aggregate_gamma": 10},
    ),
    Caso(
        f"Panjer en 2^14 puntos, Poisson(100) de lognormal(7, 1.5), paso {PASO}",
        panjer,
        panjer_de_libro,
        1e-9,
        {"actuar_panjer": 10},
    ),
    Caso(
        "Un millón de esperanzas limitadas de una lognormal",
        lambda: lognormal().esperanza_limitada(LIMITES)[[0, -1]],
        limitadas_por_cuadratura,
        1e-12,
        {"actuar_limitadas": None},
        piso=(limitadas_a_secas, 1.3),
    ),
    Caso(
        "Ruina en 1000 capitales, mezcla de exponenciales",
        ruina.mezcla,
        lambda: ruina.RUINA_MEZCLA,
        1e-12,
        {"actuar_mezcla": None},
    ),
    Caso(
        "Ruina en 1000 capitales, Lomax(3, 2)",
        lambda: ruina.lomax()[ruina.COTEJADOS],
        lambda: ruina.RUINA_LOMAX,
        1e-6,
        {"aggregate_lomax": None},
    ),
]
