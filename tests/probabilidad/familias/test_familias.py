"""Parámetros, casos límite y errores de las familias."""

import math
import pickle
from decimal import localcontext

import numpy as np
import pytest
from scipy import stats

import actuarial as ac
from tests.contrato import comprobar_contrato, iguales

LLAMADAS = [
    "UniformeDiscreta(6)",
    "Bernoulli(0.3)",
    "Binomial(10, 0.3)",
    "Poisson(2.5)",
    "Geometrica(0.2, desde=0)",
    "Geometrica(0.2, desde=1)",
    "BinomialNegativa(r=2.5, p=0.3)",
    "PoissonMixta(Uniforme(0, 3))",
    "PoissonMixta(Gamma(forma=2, tasa=4))",
    "Uniforme(-1, 3)",
    "Beta(2, 3)",
    "JiCuadrada(3)",
    "Normal(media=1, varianza=2)",
    "Normal(media=1, desviacion=2)",
    "Exponencial(tasa=3)",
    "Exponencial(media=49)",
    "Gamma(forma=2, tasa=3)",
    "Gamma(forma=2, escala=49)",
    "Weibull(forma=2, escala=3)",
    "Lognormal(mu=1, sigma=0.5)",
    "LogGamma(forma=2, tasa=5)",
    "Pareto(alfa=3, minimo=2)",
    "Lomax(alfa=1.5, escala=2)",
    "ParetoGeneralizada(xi=0.3, escala=2)",
    "ParetoGeneralizada(xi=-0.5, escala=2, umbral=1)",
]


def construir(llamada):
    return eval(llamada, vars(ac) | {"nan": math.nan, "inf": math.inf})


@pytest.mark.parametrize("llamada", LLAMADAS)
def test_se_imprime_como_su_llamada_y_se_puede_guardar(llamada):
    X = construir(llamada)
    assert repr(X) == llamada
    assert pickle.loads(pickle.dumps(X)).cdf(2) == X.cdf(2)
    assert X.rvs(3, random_state=0).dtype.kind == ("i" if X._nucleo.es_conteo else "f")


@pytest.mark.parametrize("llamada", LLAMADAS)
def test_los_argumentos_extremos_no_dan_nan(llamada):
    X = construir(llamada)
    x = np.array([-math.inf, -1e300, 0, 1e-300, 1e18, 1e300, math.inf])
    for valores in (X.cdf(x), X.sf(x), X.pdf(x), X.pmf(x), X.stop_loss(x), X.esperanza_limitada(x)):
        assert not np.isnan(valores).any()
    iguales(X.esperanza_limitada(1e300), X.mean(), 1e-12)
    # Solo la Lomax tiene varianza infinita: allí, ∫ 2x (θ/x)^1.5 dx = 4 θ^1.5 √u.
    iguales(X.esperanza_limitada(1e300, 2), 4 * 2**1.5 * 1e150 if X.var() == math.inf else X.moment(2), 1e-12)


@pytest.mark.parametrize("llamada", LLAMADAS)
@pytest.mark.parametrize(("a", "b"), [(2.5, 0), (2, 7), (-1, 1)])
def test_un_cambio_afin_da_la_ley_correcta_aunque_conserve_la_familia(llamada, a, b):
    X = construir(llamada)
    x = X.ppf([0.1, 0.6, 0.95]) + (0.5 if X._nucleo.es_conteo else 0)
    iguales((a * X + b).cdf(a * x + b), X.cdf(x) if a > 0 else X.sf(x), 1e-11)


@pytest.mark.parametrize(
    ("X", "de_scipy"),
    [
        (ac.UniformeDiscreta(6), stats.randint(1, 7)),
        (ac.Geometrica(0.2, desde=1), stats.geom(0.2)),
        (ac.Geometrica(0.2, desde=0), stats.geom(0.2, loc=-1)),
        (ac.BinomialNegativa(r=2.5, p=0.3), stats.nbinom(2.5, 0.3)),
        (ac.PoissonMixta(ac.Gamma(forma=2, tasa=4)), stats.nbinom(2, 0.8)),
        (ac.PoissonMixta(ac.Weibull(forma=1, escala=3)), stats.nbinom(1, 0.25)),
        (ac.PoissonMixta(ac.Constante(700)), stats.poisson(700)),
        (ac.JiCuadrada(5), stats.chi2(5)),
        (ac.Pareto(alfa=3, minimo=2), stats.pareto(3, scale=2)),
        *(
            (ac.ParetoGeneralizada(xi=c, escala=2, umbral=5), stats.genpareto(c, 5, 2))
            for c in (-1, 0, 1e-13, 0.3)
        ),
    ],
    ids=lambda valor: repr(valor) if isinstance(valor, ac.Distribucion) else "",
)
def test_los_parametros_significan_lo_que_dicen(X, de_scipy):
    p = [0.01, 0.31, 0.77, 0.9991]
    x = de_scipy.ppf(p)
    iguales(X.ppf(p), x, 1e-11)
    iguales(X.sf(x), de_scipy.sf(x), 1e-10)
    iguales([X.mean(), X.var()], de_scipy.stats(), 1e-11)


def test_cada_parametro_es_un_atributo_con_sus_dos_nombres():
    assert (ac.Exponencial(tasa=4).media, ac.Exponencial(media=4).tasa) == (0.25, 0.25)
    assert (ac.Gamma(forma=1, tasa=4).escala, ac.Gamma(forma=1, escala=4).tasa) == (0.25, 0.25)
    assert (ac.Normal(media=0, varianza=4).desviacion, ac.Normal(media=0, desviacion=4).varianza) == (2, 16)


@pytest.mark.parametrize(
    ("llamada", "mensaje"),
    [
        ("Bernoulli(30)", "p debe estar en .* escribe 0.3"),
        ("Binomial(2.5, 0.1)", "n debe ser un entero"),
        ("Poisson(-1)", "media debe ser mayor o igual que 0"),
        ("Poisson(1e20)", "máximo admitido es 1e14"),
        ("Geometrica(0, desde=1)", r"p debe estar en \(0, 1\]"),
        ("Geometrica(0.5, desde=2)", "desde debe ser 0 .* o 1"),
        ("BinomialNegativa(r=0, p=0.5)", "r debe ser mayor que 0"),
        ("UniformeDiscreta(0)", "k debe ser un entero mayor o igual que 1"),
        ("PoissonMixta(3)", "intensidad debe ser una Distribucion"),
        ("PoissonMixta(Normal(media=5, varianza=1))", "sin valores negativos"),
        ("Uniforme(100, 50)", "b debe ser mayor que a=100"),
        ("Uniforme(0, inf)", "b debe ser un número finito"),
        ("Beta(1, 0)", "b debe ser mayor que 0"),
        ("JiCuadrada('3')", "grados debe ser un número"),
        ("Normal(media=0)", "varianza o desviacion"),
        ("Normal(media=0, desviacion=-1)", "desviacion debe ser mayor que 0"),
        ("Exponencial(tasa=1, media=1)", "exactamente uno"),
        ("Exponencial(media=0)", "media debe ser mayor que 0"),
        ("Gamma(forma=nan, tasa=1)", "forma debe ser un número finito"),
        ("Weibull(forma=1, escala=-2)", "escala debe ser mayor que 0"),
        ("Lognormal(mu=5000, sigma=1)", "logaritmo"),
        ("LogGamma(forma=1, tasa=0)", "tasa debe ser mayor que 0"),
        ("Pareto(alfa=2, minimo=0)", "Lomax"),
        ("Lomax(alfa=0, escala=1)", "alfa debe ser mayor que 0"),
        ("ParetoGeneralizada(xi=0.1, escala=0)", "escala debe ser mayor que 0"),
    ],
)
def test_un_parametro_invalido_se_explica(llamada, mensaje):
    with pytest.raises(ac.ParametroInvalido, match=mensaje):
        construir(llamada)


@pytest.mark.parametrize(
    ("llamada", "valor"),
    [
        ("Poisson(0)", 0),
        ("Binomial(0, 0.4)", 0),
        ("Binomial(5, 0)", 0),
        ("Binomial(80, 1)", 80),
        ("Geometrica(1, desde=1)", 1),
        ("BinomialNegativa(r=2, p=1)", 0),
        ("UniformeDiscreta(1)", 1),
        ("PoissonMixta(Constante(0))", 0),
    ],
)
def test_un_conteo_degenerado_es_una_constante(llamada, valor):
    N = construir(llamada)
    assert (N.support(), N.pmf(valor), N.mean(), N.var()) == ((valor, valor), 1, valor, 0)
    comprobar_contrato(N)


def test_los_conteos_perdonan_el_redondeo():
    N = ac.Binomial(2, 0.1)
    assert N.ppf([0.81, 0.99, 0.8100001]).tolist() == [0, 1, 1]
    assert N.pmf(0.1 * 3 / 0.3) == N.pmf(1) > 0 == N.pmf(1.0001)
    assert ac.UniformeDiscreta(10).ppf([0.1 + 0.2, 0.7 + 0.1, 0.9]).tolist() == [3, 8, 9]


def test_un_conteo_muy_disperso_no_lista_sus_atomos_pero_da_lo_demas():
    N = ac.Geometrica(1e-9, desde=1)
    assert N.median() == math.ceil(math.log(0.5) / math.log1p(-1e-9))
    iguales(N.tvar(0.5), N.median() + 1e9, 1e-9)
    with pytest.raises(ac.ParametroInvalido, match="el máximo es 20000000"):
        N.atomos()


@pytest.mark.parametrize("N", [ac.Poisson(1e9), ac.Binomial(10**12, 1e-3), ac.BinomialNegativa(r=1e9, p=0.5)])
def test_la_generadora_de_un_conteo_enorme_es_estable_junto_a_uno(N):
    w = (-1 + 2j) * 2.0**-32
    factorial = N.var() - N.mean()
    iguales(N.pgf(1 + w), np.exp(N.mean() * w + factorial * w * w / 2), 1e-13)


def test_la_generadora_puede_anularse():
    assert ac.Binomial(3, 0.5).pgf([-1, -3]).tolist() == [0, pytest.approx(-1)]


def test_una_poisson_mixta_hereda_la_cola_de_su_intensidad():
    N = ac.PoissonMixta(ac.Lomax(alfa=1.5, escala=1))
    assert (N.mean(), N.var(), N.mgf(1e-3)) == (2, math.inf, math.inf)
    iguales(N.esperanza_limitada(40.5) + N.stop_loss(40.5), 2, 1e-9)
    iguales(N.sf(1e12), 1e-18, 1e-9)
    M = ac.PoissonMixta(ac.Exponencial(tasa=3))
    assert M.mgf(math.log(4) * (1 - 1e-9)) < M.mgf(math.log(4) * (1 + 1e-9)) == math.inf


def test_una_poisson_mixta_lognormal_cumple_el_contrato():
    comprobar_contrato(ac.PoissonMixta(ac.Lognormal(mu=0, sigma=0.6)))


def test_una_poisson_mixta_admite_una_intensidad_con_atomos_y_densidad():
    N = ac.PoissonMixta(ac.Mezcla([ac.Discreta([0, 2], [0.5, 0.5]), ac.Exponencial(media=1)], [0.4, 0.6]))
    k = np.arange(30)
    iguales(N.pmf(k), 0.2 * (k == 0) + 0.2 * stats.poisson.pmf(k, 2) + 0.6 * 0.5 ** (k + 1), 1e-10)


def test_una_generadora_que_se_desborda_no_da_nan():
    for X, t in ((ac.Uniforme(0, 2), 1e308), (ac.PoissonMixta(ac.Uniforme(0, 2)), 800)):
        with pytest.warns(ac.AvisoDePrecision, match="no cabe"):
            assert X.cgf(t) == math.inf


def test_el_contexto_decimal_del_usuario_no_cambia_nada():
    with localcontext(prec=3):
        iguales(ac.Lognormal(mu=1, sigma=1e-4).cdf(math.e), 0.5, 1e-11)
        iguales(ac.Lognormal(mu=0, sigma=1).var(), math.e * (math.e - 1), 1e-15)
