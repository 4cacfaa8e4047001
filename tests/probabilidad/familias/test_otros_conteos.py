"""La hipergeométrica, la logarítmica y las modificadas en cero: el contrato y valores exactos."""

import math
import pickle
from fractions import Fraction

import mpmath as mp
import numpy as np
import pytest

import actuarial as ac
from actuarial import Hipergeometrica, Logaritmica, ModificadaEnCero, ParametroInvalido
from tests.contrato import comprobar_contrato


def hip(m, r, n):
    return Hipergeometrica(poblacion=m, exitos=r, muestra=n)


def exacto(valor, relativo=1e-12):
    return pytest.approx(float(valor), rel=relativo, abs=0)


CASOS = [
    *(hip(*c) for c in [(20, 4, 5), (10, 7, 6), (5, 5, 3), (9, 0, 4), (6, 2, 6), (10**9, 10**7, 300)]),
    hip(100_000, 40_000, 20_000),
    *map(Logaritmica, [1e-7, 0.05, 0.5, 0.98]),
    ModificadaEnCero(ac.Poisson(2), 0.6),
    ModificadaEnCero(ac.Poisson(1e-6), 0),
    ModificadaEnCero(ac.Poisson(800), 0.01),
    ModificadaEnCero(ac.Poisson(3), 1),
    ModificadaEnCero(ac.Binomial(8, 0.3), 0),
    ModificadaEnCero(ac.Bernoulli(0.3), 0),
    ModificadaEnCero(ac.BinomialNegativa(r=2.5, p=0.4), 0),
    ModificadaEnCero(ac.BinomialNegativa(r=0.01, p=0.2), 0.3),
    ModificadaEnCero(ac.Geometrica(0.3, desde=1), 0.5),
    ModificadaEnCero(Logaritmica(0.7), 0.9),
    ModificadaEnCero(ac.Discreta([0, 3, 500], [0.5, 0.4, 0.1]), 0),
    ModificadaEnCero(ac.PoissonMixta(ac.Uniforme(0, 4)), 0.1),
]


@pytest.mark.parametrize("N", CASOS, ids=repr)
def test_contrato(N):
    comprobar_contrato(N)
    assert N.rvs(3, random_state=1).dtype.kind == "i"
    assert repr(pickle.loads(pickle.dumps(N))) == repr(eval(repr(N), vars(ac)))


@pytest.mark.parametrize(("m", "r", "n"), [(20, 4, 5), (1000, 400, 300), (10**10, 10**6, 50)])
def test_hipergeometrica_con_fracciones(m, r, n):
    N = hip(m, r, n)
    p = [Fraction(math.comb(r, k) * math.comb(m - r, n - k), math.comb(m, n)) for k in range(min(n, r) + 1)]
    for k in (0, 1, len(p) // 2, len(p) - 2):
        assert N.pmf(k) == exacto(p[k])
        assert N.cdf(k) == exacto(sum(p[: k + 1]))
        assert N.sf(k) == exacto(sum(p[k + 1 :]))
        assert N.stop_loss(k) == exacto(sum(j * q for j, q in enumerate(p[k:])))
    assert N.var() == exacto(Fraction(n * r * (m - r) * (m - n), m * m * (m - 1)))


@pytest.mark.parametrize("p", [1e-9, 0.3, 0.9, 0.9999])
def test_logaritmica_con_mpmath(p):
    N = Logaritmica(p)
    with mp.workdps(50):
        x = mp.mpf(p)
        suma = -mp.log(1 - x)
        for k in (1, 2, 25):
            cola = x ** (k + 1) * mp.hyp2f1(1, k + 1, k + 2, x) / (k + 1) / suma
            assert N.pmf(k) == exacto(x**k / k / suma)
            assert N.sf(k) == exacto(cola)
            assert N.stop_loss(k) == exacto(x ** (k + 1) / (1 - x) / suma - k * cola)
        assert N.var() == exacto(x / (1 - x) ** 2 / suma - (x / (1 - x) / suma) ** 2)
        for t in (-900, -1, 1e-9, -0.9 * math.log(p)):
            assert N.cgf(t) == exacto(mp.log(-mp.log1p(-x * mp.exp(t)) / suma))
    assert N.mgf(-math.log(p)) == math.inf


@pytest.mark.parametrize("media", [1e-8, 0.1, 2, 50])
def test_poisson_truncada_con_mpmath(media):
    N = ModificadaEnCero(ac.Poisson(media), 0)
    with mp.workdps(50):
        x = mp.mpf(media)
        m = x / -mp.expm1(-x)
        assert N.mean() == exacto(m)
        assert N.var() == exacto(m * (1 + x - m))
        assert N.cdf(1) == exacto(x / mp.expm1(x))
        for z in (1e-9, -1e-9, -0.5, 0.9, 3):
            assert N.pgf(z) == exacto(mp.expm1(x * z) / mp.expm1(x))
        for t in (-40, -1, 2):
            esscher = x * mp.exp(t) / -mp.expm1(-x * mp.exp(t))
            assert N._nucleo.derivada_cgf(np.array([float(t)]))[0] == exacto(esscher, 1e-11)


def test_poisson_modificada():
    assert ModificadaEnCero(ac.Poisson(2), 0.6).pmf(3) == exacto(0.0834760761332)


def test_total_con_binomial_negativa_truncada():
    N = ModificadaEnCero(ac.BinomialNegativa(r=2.5, p=0.4), 0)
    S = ac.ModeloColectivo(N, ac.Discreta([0, 1, 2, 3], [0.1, 0.4, 0.3, 0.2]))
    assert S.pmf(5) == exacto(0.0906555449966, 1e-9)


def test_pagos_que_deja_un_deducible():
    N, X = ModificadaEnCero(ac.Poisson(3), 0.5), ac.Lomax(alfa=3, escala=50)
    assert ac.Cobertura(deducible=30).numero_de_pagos(N, X).mean() == exacto(0.385398814633, 1e-11)


def test_una_suma_de_poisson_de_logaritmicas_es_binomial_negativa():
    S = ac.ModeloColectivo(ac.Poisson(-2.5 * math.log(0.4)), Logaritmica(0.6))
    np.testing.assert_allclose(S.pmf(range(12)), ac.BinomialNegativa(r=2.5, p=0.4).pmf(range(12)), rtol=1e-6)


def test_modificar_dos_veces_deja_la_ultima():
    N = ModificadaEnCero(ModificadaEnCero(ac.Poisson(2), 0), 0.6)
    assert repr(N) == "ModificadaEnCero(Poisson(2), p0=0.6)"


@pytest.mark.parametrize(
    ("llamada", "mensaje"),
    [
        (lambda: hip(10, 11, 3), "exitos debe ser a lo más poblacion=10"),
        (lambda: hip(10, 3, 12), "muestra debe ser a lo más"),
        (lambda: hip(10, 0.3, 2), "exitos debe ser un entero"),
        (lambda: hip(0, 0, 0), "poblacion debe estar entre"),
        (lambda: Logaritmica(1), r"p debe estar en \(0, 1\)"),
        (lambda: Logaritmica(1 - 1e-9), "a lo más 0.999999"),
        (lambda: ModificadaEnCero(ac.Poisson(2), 60), "escribe 0.6"),
        (lambda: ModificadaEnCero(ac.Exponencial(media=1), 0.5), "N debe tomar solo"),
        (lambda: ModificadaEnCero(ac.Poisson(0), 0.5), "algún valor mayor que 0"),
    ],
)
def test_argumentos_invalidos(llamada, mensaje):
    with pytest.raises(ParametroInvalido, match=mensaje):
        llamada()
