import math
import pickle

import mpmath as mp
import numpy as np
import pytest
from scipy import stats

import actuarial as a
from actuarial import ModeloBayesiano, NoExiste, ParametroInvalido, Poisson
from tests.contrato import comprobar_contrato


def por_tasa(t):
    return a.Exponencial(tasa=t)


def por_media(t):
    return a.Exponencial(media=t)


def disfrazada(X):
    """La misma distribución, sin que se reconozca su familia: obliga a calcular numéricamente."""
    de_scipy = {
        a.Gamma: lambda: stats.gamma(X.forma, scale=X.escala),
        a.Beta: lambda: stats.beta(X.a, X.b),
        a.Normal: lambda: stats.norm(X.media, X.desviacion),
        a.Pareto: lambda: stats.pareto(X.alfa, scale=X.minimo),
    }
    return a.desde_scipy(de_scipy[type(X)]())


def test_valores_de_referencia():
    assert ModeloBayesiano(a.Gamma(forma=3, tasa=4), Poisson).prima([5, 3, 0, 1, 1]) == pytest.approx(
        13 / 9, rel=1e-12
    )
    clases = a.Discreta([0.1, 0.4, 1], [0.6, 0.3, 0.1])
    assert ModeloBayesiano(clases, Poisson).prima([1, 0, 2]) == pytest.approx(0.654671120055, rel=1e-11)

    def total(clase):
        n, monto = {0: (0.5, 1000), 1: (1, 1500), 2: (2, 2000)}[clase]
        return a.ModeloColectivo(Poisson(n), por_media(monto))

    C = ModeloBayesiano(a.Discreta([0, 1, 2], [0.5, 0.3, 0.2]), total).buhlmann()
    assert C.prima(1000, 5) == pytest.approx(1182.97101449, rel=1e-11)
    for previa in (a.Beta(2, 2), a.Continua(lambda t: 6 * t * (1 - t), (0, 1))):
        C = ModeloBayesiano(previa, Poisson).buhlmann()
        assert 18 * C.prima(13 / 36, 36) == pytest.approx(7.04347826087, rel=1e-11)


# La previa, el modelo, los datos y la verosimilitud de un dato, escrita aparte.
PARES = {
    "poisson": (
        a.Gamma(forma=2, tasa=3),
        lambda t: Poisson(4 * t),
        [3, 0, 7],
        lambda x, t: stats.poisson.pmf(x, 4 * t),
    ),
    "binomial": (a.Beta(2, 5), lambda t: a.Binomial(6, t), [3, 0], lambda x, t: stats.binom.pmf(x, 6, t)),
    "negativa": (
        a.Beta(9, 2),
        lambda t: a.BinomialNegativa(r=2.5, p=t),
        [3, 0],
        lambda x, t: stats.nbinom.pmf(x, 2.5, t),
    ),
    "geometrica": (a.Beta(9, 2), lambda t: a.Geometrica(t, desde=1), [3, 1], stats.geom.pmf),
    "normal": (
        a.Normal(media=1, varianza=4),
        lambda t: a.Normal(media=t, varianza=9),
        [-3, 2],
        lambda x, t: stats.norm.pdf(x, t, 3),
    ),
    "lognormal": (
        a.Normal(media=1, varianza=0.25),
        lambda t: a.Lognormal(mu=t, sigma=2),
        [3, 8],
        lambda x, t: stats.lognorm.pdf(x, 2, scale=np.exp(t)),
    ),
    "exponencial": (a.Gamma(forma=3, tasa=2), por_tasa, [1, 4], lambda x, t: t * np.exp(-t * x)),
    "inversa": (a.GammaInversa(forma=3, escala=2), por_media, [1, 4], lambda x, t: np.exp(-x / t) / t),
    "gamma": (
        a.Gamma(forma=3, tasa=2),
        lambda t: a.Gamma(forma=2, tasa=t),
        [1, 4],
        lambda x, t: t * t * x * np.exp(-t * x),
    ),
    "pareto": (
        a.Gamma(forma=3, tasa=2),
        lambda t: a.Pareto(alfa=t, minimo=2),
        [3, 9],
        lambda x, t: t * 2**t / x ** (t + 1),
    ),
    "uniforme": (a.Pareto(alfa=3, minimo=2), lambda t: a.Uniforme(0, t), [1, 3], lambda x, t: (x <= t) / t),
}


@pytest.mark.parametrize("nombre", PARES)
def test_un_par_conjugado_cumple_la_regla_de_bayes(nombre):
    previa, modelo, datos, f = PARES[nombre]
    B = ModeloBayesiano(previa, modelo)
    posterior, predictiva = B.posterior(datos), B.predictiva(datos)
    assert type(posterior) is type(previa)
    t = posterior.ppf([0.01, 0.5, 0.99])
    cociente = posterior.pdf(t) / (previa.pdf(t) * np.prod([f(x, t) for x in datos], axis=0))
    assert cociente == pytest.approx(cociente[0], rel=1e-11)
    # La predictiva en un punto es la constante de la regla de Bayes al añadir ese dato.
    esperada = (
        f(5, t[2]) * posterior.pdf(t[2]) / B.posterior([*datos, 5]).pdf(t[2])
        if nombre != "uniforme"
        else 5 / 6 * 3**5 / 5**6
    )
    assert predictiva.pmf(5) + predictiva.pdf(5) == pytest.approx(esperada, rel=1e-9)


@pytest.mark.parametrize("nombre", ["poisson", "binomial", "normal", "exponencial", "uniforme"])
def test_el_calculo_numerico_coincide_con_el_conjugado(nombre):
    previa, modelo, datos, _ = PARES[nombre]
    exacto, numerico = ModeloBayesiano(previa, modelo), ModeloBayesiano(disfrazada(previa), modelo)
    X, Y = exacto.posterior(datos), numerico.posterior(datos)
    assert isinstance(Y, a.Continua)
    x = X.isf([0.999, 0.5, 1e-9])
    assert [*Y.sf(x), Y.var()] == pytest.approx([*X.sf(x), X.var()], rel=1e-9, abs=0)
    assert numerico.prima(datos) == pytest.approx(exacto.prima(datos), rel=1e-9)


def test_una_predictiva_numerica_tiene_la_cola_de_la_mezcla():
    # La gamma de forma 1 escrita como Weibull no se reconoce; la predictiva es la Lomax(5, 7).
    X = ModeloBayesiano(a.Gamma(forma=3, tasa=2), lambda t: a.Weibull(forma=1, escala=1 / t)).predictiva(
        [1, 4]
    )
    assert X.sf([1, 1e4]) == pytest.approx((7 / np.array([8, 10_007])) ** 5, rel=1e-9, abs=0)
    assert [X.mean(), X.var(), X.ppf(0.99)] == pytest.approx([7 / 4, 245 / 48, 7 * (100**0.2 - 1)], rel=1e-9)
    assert X.moment(6) == X.mgf(1e-3) == math.inf
    assert a.Cobertura(deducible=7).por_perdida(X).mean() == pytest.approx(7 / 4 / 16, rel=1e-9)


def test_una_previa_lognormal_contra_mpmath():
    def momento(k):
        return mp.quad(lambda u: mp.exp(k * u - 3 * mp.exp(u)) * mp.npdf(u, -2, 0.8), mp.linspace(-12, 4, 9))

    B = ModeloBayesiano(a.Lognormal(mu=-2, sigma=0.8), Poisson)
    assert B.prima([1, 0, 2]) == pytest.approx(float(momento(4) / momento(3)), rel=1e-9)
    N = B.predictiva([1, 0, 2])
    assert N.var() == pytest.approx(float((momento(4) + momento(5)) / momento(3)) - N.mean() ** 2, rel=1e-9)


@pytest.mark.parametrize("media", [0.01, 2e9])
def test_diez_mil_datos_no_se_redondean_a_cero(media):
    datos = np.random.default_rng(1).exponential(media, 10_000)
    previa = a.Gamma(forma=3, tasa=media)
    X, Y = (ModeloBayesiano(P, por_tasa).posterior(datos) for P in (previa, disfrazada(previa)))
    assert (X.forma, X.tasa) == (10_003, pytest.approx(media + datos.sum()))
    assert [Y.mean(), Y.std(), Y.ppf(0.995)] == pytest.approx(
        [X.mean(), X.std(), X.ppf(0.995)], rel=1e-9, abs=0
    )
    clases = ModeloBayesiano(a.Discreta([media, 1.01 * media], [0.5, 0.5]), por_media).posterior(datos)
    momios = math.exp(datos.sum() / media * (1 - 1 / 1.01) - 10_000 * math.log(1.01))
    assert clases.pmf(1.01 * media) == pytest.approx(momios / (1 + momios), rel=1e-9)


def test_los_datos_vencen_a_una_previa_que_los_contradice():
    # La Weibull de forma 1 es la exponencial de tasa 1000; en la posterior, su densidad es exp(-45 000).
    Y = ModeloBayesiano(a.Weibull(forma=1, escala=0.001), Poisson).posterior([50] * 10_000)
    assert Y.mean() == pytest.approx(500_001 / 11_000, rel=1e-9)
    sin_logaritmo = a.Continua(lambda t: 1000 * np.exp(-1000 * t), (0, math.inf))
    with pytest.raises(NoExiste, match="se redondea a 0"):
        ModeloBayesiano(sin_logaritmo, Poisson).posterior([50] * 10_000)


def test_previas_mixtas():
    # Un átomo en 0 y una exponencial: un año limpio los deja en proporción 1 a 1/2.
    nunca_o_gamma = a.Mezcla([a.Constante(0), por_tasa(1)], [0.5, 0.5])
    B = ModeloBayesiano(nunca_o_gamma, Poisson)
    assert [B.posterior([0]).pmf(0), B.prima([0]), B.prima([1])] == pytest.approx([2 / 3, 1 / 6, 1], rel=1e-9)
    assert B.predictiva([0]).pmf(0) == pytest.approx(2 / 3 + 1 / 3 * 2 / 3, rel=1e-9)
    # min(U, 1/2): el átomo pesa 1/2 * 1/2, y la densidad, 1/8.
    B = ModeloBayesiano(a.Cobertura(limite=0.5).por_perdida(a.Uniforme(0, 1)), a.Bernoulli)
    assert [B.posterior([1]).pmf(0.5), B.prima([1])] == pytest.approx([2 / 3, 4 / 9], rel=1e-9)
    assert B.buhlmann().varianza_entre == pytest.approx(1 / 6 - 9 / 64, rel=1e-9)


def test_un_modelo_con_atomo_y_densidad():
    B = ModeloBayesiano(a.Uniforme(0, 1), lambda t: a.Mezcla([a.Constante(0), por_media(100)], [1 - t, t]))
    X = B.predictiva([0, 0, 250])  # La posterior es Beta(2, 3).
    assert [X.pmf(0), X.sf(100), X.mean()] == pytest.approx([0.6, 0.4 / math.e, 40], rel=1e-9)


def test_un_modelo_que_solo_parece_conjugado():
    B = ModeloBayesiano(por_tasa(1), lambda t: Poisson(min(t, 2)))
    with pytest.warns(a.AvisoDePrecision):  # El quiebre del modelo frena la cuadratura.
        prima = B.prima([0])
    assert prima == pytest.approx((1 / 4 + 3 / 4 * math.exp(-4)) / (1 / 2 + math.exp(-4) / 2), rel=1e-6)


def test_lo_infinito():
    assert ModeloBayesiano(a.Lomax(alfa=0.8, escala=1), por_media).prima([]) == math.inf
    assert (
        ModeloBayesiano(a.Gamma(forma=3, tasa=1), lambda t: a.Pareto(alfa=t, minimo=1)).prima([2]) == math.inf
    )
    with pytest.raises(NoExiste, match="varianza dentro"):
        ModeloBayesiano(a.Gamma(forma=2, tasa=1), por_tasa).buhlmann()
    assert ModeloBayesiano(a.Gamma(forma=2.5, tasa=1), por_tasa).buhlmann().k == pytest.approx(1.5, rel=1e-9)


def test_pasa_por_pickle_tras_usarse():
    B = ModeloBayesiano(a.Uniforme(1, 2), por_media)
    X = B.predictiva([1.5])
    antes = X.sf(2)
    copia, Y = pickle.loads(pickle.dumps((B, X)))
    assert Y.sf(2) == antes and copia.prima([1.5]) == pytest.approx(X.mean())
    assert repr(B).encode("cp1252") and repr(X).encode("cp1252")


@pytest.mark.parametrize(
    ("calculo", "mensaje"),
    [
        (lambda: ModeloBayesiano(por_tasa(1), Poisson(1)), "función de theta"),
        (lambda: ModeloBayesiano(por_tasa(1), a.Exponencial), "lambda theta"),
        (lambda: ModeloBayesiano(por_tasa(1), lambda t: t), "Distribucion"),
        (lambda: ModeloBayesiano(a.Normal(media=1, varianza=1), Poisson), "no admite theta"),
        (lambda: ModeloBayesiano(por_tasa(1), Poisson).posterior([1, 1.5]), "dato 1.5"),
        (lambda: ModeloBayesiano(por_tasa(1), por_tasa).posterior([1, -2]), "dato -2"),
        (lambda: ModeloBayesiano(a.Discreta([0, 1], [0.5, 0.5]), a.Bernoulli).prima([0, 1]), "imposibles"),
        (lambda: ModeloBayesiano(por_tasa(1), a.Constante).predictiva([]), "átomos"),
    ],
)
def test_los_errores_dicen_la_causa(calculo, mensaje):
    with pytest.raises((ParametroInvalido, NoExiste), match=mensaje):
        calculo()


def test_una_posterior_numerica_cumple_el_contrato():
    comprobar_contrato(ModeloBayesiano(a.Lognormal(mu=7, sigma=0.5), por_media).posterior([500, 3000, 1200]))
