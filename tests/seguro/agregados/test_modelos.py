"""Momentos, funciones generadoras, simulación y argumentos de los tres modelos."""

import math
import tracemalloc

import numpy as np
import pytest
import sympy
from scipy import stats

from actuarial import (
    Binomial,
    BinomialNegativa,
    Cobertura,
    Constante,
    Discreta,
    Exponencial,
    Gamma,
    Geometrica,
    Lognormal,
    Lomax,
    ModeloColectivo,
    ModeloIndividual,
    NoExiste,
    Normal,
    ParametroInvalido,
    Poisson,
    Suma,
    Uniforme,
    aproximar,
)
from tests.contrato import comprobar_contrato
from tests.seguro.agregados.oraculos import coinciden

X = Exponencial(media=2)
LEYES = [
    ModeloColectivo(Poisson(8), X),
    ModeloColectivo(BinomialNegativa(r=2, p=0.1), Lognormal(mu=20, sigma=0.8)),
    ModeloColectivo(Binomial(6, 0.4), Cobertura(deducible=0.5, limite=3).por_perdida(X)),
    ModeloColectivo(Poisson(30), Discreta([0.1, 0.25], [0.3, 0.7])),
    ModeloIndividual([0.02, 0.04, 0.07], Exponencial(media=200), [45, 37, 18]),
    ModeloIndividual(np.linspace(0.001, 0.1, 200), np.arange(200) % 9 + 1),
    Suma([Normal(media=-3, desviacion=1), X, Poisson(2)]),
    Suma([Discreta([-1, 2], [0.5, 0.5]), Discreta([0, 0.3], [0.9, 0.1])]),
    aproximar(ModeloColectivo(Poisson(2), X), "potencia-normal"),
]


@pytest.mark.parametrize("S", LEYES, ids=lambda S: repr(S)[:40])
def test_contrato(S):
    comprobar_contrato(S, tolerancia=1e-6)


t = sympy.Symbol("t")
M = 1 / (1 - 2 * t)
R = sympy.Rational


@pytest.mark.parametrize(
    ("S", "K"),
    [
        (ModeloColectivo(Poisson(8), X), 8 * (M - 1)),
        (ModeloColectivo(Binomial(7, 0.25), X), 7 * sympy.log((3 + M) / 4)),
        (ModeloColectivo(Geometrica(0.5, desde=1), X), sympy.log(M / (2 - M))),
        (
            ModeloIndividual([0.25, 0.5, 1], [X, 3, X], [2, 5, 1]),
            2 * sympy.log((3 + M) / 4) + 5 * sympy.log((1 + sympy.exp(3 * t)) / 2) + sympy.log(M),
        ),
        (Suma([X, X, Normal(media=1, varianza=4)]), 2 * sympy.log(M) + t + 2 * t**2),
    ],
    ids=range(5),
)
def test_cumulantes_y_generadoras_exactos(S, K):
    coinciden(
        [S.cumulante(k) for k in range(1, 6)], [float(K.diff(t, k).subs(t, 0)) for k in range(1, 6)], 1e-12
    )
    for punto in (R(-3), R(1, 10**9), R(1, 5)):
        coinciden(S.cgf(float(punto)), float(K.subs(t, punto).evalf(40)), 1e-12)
        coinciden(S._nucleo.derivada_cgf(np.array([float(punto)])), float(K.diff(t).subs(t, punto)), 1e-12)
    coinciden(S.cf(0.7), complex(sympy.exp(K.subs(t, R(7, 10) * sympy.I)).evalf()), 1e-12)


def test_el_conteo_acorta_el_dominio_de_la_fgm():
    S = ModeloColectivo(Geometrica(0.25, desde=0), X)
    coinciden(S._nucleo.colas[1].fgm, 0.125, 1e-12)
    coinciden(S.mgf(0.1), 4, 1e-12)
    assert S.mgf(0.1250001) == math.inf


def test_los_momentos_infinitos_se_heredan():
    pesada = Lomax(alfa=2.5, escala=1)
    for S in (ModeloColectivo(Poisson(1), pesada), ModeloIndividual(0.1, pesada), Suma([pesada, X])):
        assert math.isfinite(S.var()) and S.moment(3) == S.mgf(1e-6) == math.inf
    with pytest.raises(NoExiste):
        Suma([Lomax(alfa=0.5, escala=1), -Lomax(alfa=0.5, escala=1)]).mean()


@pytest.mark.parametrize(
    "S",
    [
        ModeloColectivo(Poisson(0), Lomax(alfa=0.5, escala=1)),
        ModeloColectivo(Poisson(3), Constante(0)),
        ModeloIndividual([0, 0.5, 0.5], [Lomax(alfa=0.5, escala=1), 0, 10], [5, 5, 0]),
    ],
)
def test_un_total_que_siempre_vale_cero(S):
    assert (S.support(), S.mean(), S.var(), S.pmf(0), S.cdf(0), S.ppf(0.9), S.mgf(1)) == (
        (0, 0),
        0,
        0,
        1,
        1,
        0,
        1,
    )
    assert S.cotas(0) == (1, 1) and not S.rvs(3, random_state=1).any() and S.cf(1) == 1


def test_la_simulacion_usa_memoria_acotada():
    tracemalloc.start()
    muestra = ModeloColectivo(Poisson(1e5), Uniforme(0, 2)).rvs(100, random_state=1)
    pico = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert pico < 40e6  # Los diez millones de montos ocuparían 80 MB.
    assert abs(muestra.mean() - 1e5) < 5 * math.sqrt(4e5 / 3 / 100)


def test_una_poliza_no_reclama_dos_veces():
    muestra = ModeloIndividual([0.09, 0.01], [1, 10], [1, 2]).rvs(200_000, random_state=3)
    assert {0, 1, 10, 11, 20} <= set(muestra) <= {0, 1, 10, 11, 20, 21}
    assert abs((muestra % 10).mean() - 0.09) < 5 * math.sqrt(0.09 * 0.91 / 200_000)


def test_se_imprimen_como_se_construyen_y_copian_sus_datos():
    q = np.array([0.1, 0.2])
    S = ModeloIndividual(q, [100, X], polizas=3)
    q[0] = 0.9
    assert repr(S) == f"ModeloIndividual([0.1, 0.2], [100, {X}], polizas=3)"
    assert repr(Suma([X, ModeloColectivo(Poisson(2), X)])) == f"Suma([{X}, ModeloColectivo(Poisson(2), {X})])"


@pytest.mark.parametrize(
    ("llamada", "mensaje"),
    [
        (lambda: Suma([]), "al menos una distribución"),
        (lambda: Suma(X), r"Escribe Suma\(\[X, Y\]\)"),
        (lambda: Suma([X, 5]), r"sumandos\[1\].*Constante"),
        (lambda: ModeloColectivo(X, Poisson(2)), "Va primero la frecuencia"),
        (lambda: ModeloColectivo(10, X), "frecuencia debe ser una Distribucion"),
        (
            lambda: ModeloColectivo(Poisson(2), Normal(media=1, varianza=1)),
            "severidad debe tomar solo valores no",
        ),
        (lambda: ModeloIndividual(2, 100), "escribe 0.02"),
        (lambda: ModeloIndividual([], 100), "un número por grupo"),
        (lambda: ModeloIndividual(0.1, [100, -5]), r"montos\[1\] debe ser finito y mayor"),
        (lambda: ModeloIndividual(0.1, [100, stats.expon()]), r"montos\[1\].*desde_scipy"),
        (lambda: ModeloIndividual(0.1, "100"), "montos debe ser un número"),
        (lambda: ModeloIndividual(0.1, 100, 2.5), "polizas debe ser un entero"),
        (lambda: ModeloIndividual([0.1, 0.2], [1, 2, 3]), "q tiene 2 y montos tiene 3"),
        (lambda: ModeloColectivo(Poisson(1e6), X).rvs(10**6), "Reduce size"),
        (lambda: aproximar(X, "edgeworth"), "'potencia-normal'"),
    ],
)
def test_argumentos_invalidos(llamada, mensaje):
    with pytest.raises(ParametroInvalido, match=mensaje):
        llamada()


def test_aproximaciones():
    S, z = ModeloColectivo(Poisson(8), Exponencial(media=1)), stats.norm.ppf(0.99)  # Asimetría 3/4.
    coinciden(aproximar(S, "normal").ppf(0.99), 8 + 4 * z, 1e-12)
    coinciden(aproximar(S, "potencia-normal").ppf(0.99), 8 + 4 * (z + (z * z - 1) / 8), 1e-12)
    coinciden(aproximar(S, "potencia-normal").cdf(8 + 4 * (z + (z * z - 1) / 8)), 0.99, 1e-12)
    coinciden(aproximar(-S, "potencia-normal").ppf(0.01), -8 - 4 * (z + (z * z - 1) / 8), 1e-9)
    for signo in (1, -1):
        gamma = aproximar(signo * S, "gamma")
        coinciden([gamma.mean(), gamma.var(), gamma.skewness()], [8 * signo, 16, 0.75 * signo], 1e-12)
    coinciden(aproximar(Gamma(forma=3, escala=2), "gamma").sf(20), stats.gamma.sf(10, 3), 1e-12)
    assert (
        isinstance(aproximar(Uniforme(0, 1), "gamma"), Normal) and aproximar(Constante(3), "gamma").var() == 0
    )
    for alfa, metodo in ((1.5, "normal"), (2.5, "gamma"), (2.5, "potencia-normal")):
        with pytest.raises(NoExiste, match="infinit"):
            aproximar(Lomax(alfa=alfa, escala=1), metodo)
