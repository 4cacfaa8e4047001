"""Burr, log-logística, gamma inversa, inversa gaussiana y valores extremos."""

import math

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from actuarial import Burr, GammaInversa, InversaGaussiana, LogLogistica, Lomax, ValorExtremo
from tests.contrato import comprobar_contrato
from tests.estrategias import escalas

formas = st.floats(0.3, 20)
FAMILIAS = {
    "Burr": st.builds(Burr, alfa=formas, gamma=formas, escala=escalas),
    "LogLogistica": st.builds(LogLogistica, gamma=formas, escala=escalas),
    "GammaInversa": st.builds(GammaInversa, forma=formas, escala=escalas),
    "InversaGaussiana": st.builds(
        lambda media, cociente: InversaGaussiana(media=media, forma=media * cociente),
        escalas,
        st.floats(0.02, 500),
    ),
    "ValorExtremo": st.builds(
        lambda xi, z, escala: ValorExtremo(xi=xi / 100, posicion=z * escala, escala=escala),
        st.integers(-60, 150),
        st.integers(-3, 10),
        escalas,
    ),
}


@pytest.mark.parametrize("familia", FAMILIAS)
@given(sorteo=st.data())
def test_contrato(familia, sorteo):
    comprobar_contrato(sorteo.draw(FAMILIAS[familia]))


def de_scipy(X):
    if isinstance(X, Burr):
        return stats.burr12(X.gamma, X.alfa, scale=X.escala)
    if isinstance(X, GammaInversa):
        return stats.invgamma(X.forma, scale=X.escala)
    if isinstance(X, InversaGaussiana):
        return stats.invgauss(X.media / X.forma, scale=X.forma)
    return stats.genextreme(-X.xi, X.posicion, X.escala)


def supervivencia(X, x):
    """La definición de los libros, con mpmath."""
    x = mp.mpf(x)
    if isinstance(X, Burr):
        return (1 + (x / X.escala) ** X.gamma) ** -X.alfa
    if isinstance(X, GammaInversa):
        return mp.gammainc(X.forma, 0, X.escala / x, regularized=True)
    if isinstance(X, InversaGaussiana):
        raiz, y = mp.sqrt(X.forma / x), x / X.media
        return mp.ncdf(raiz * (1 - y)) - mp.exp(2 * mp.mpf(X.forma) / X.media) * mp.ncdf(-raiz * (1 + y))
    z = (x - X.posicion) / X.escala
    return -mp.expm1(-((1 + X.xi * z) ** (-1 / mp.mpf(X.xi)) if X.xi else mp.exp(-z)))


CASOS = [
    Burr(alfa=2, gamma=1.5, escala=1000),
    Burr(alfa=0.4, gamma=12, escala=1e9),
    Burr(alfa=0.5, gamma=1.2, escala=3),
    LogLogistica(gamma=4.5, escala=0.07),
    GammaInversa(forma=4.5, escala=3000),
    GammaInversa(forma=0.8, escala=2),
    InversaGaussiana(media=1000, forma=20),
    InversaGaussiana(media=3, forma=2400),
    *(ValorExtremo(xi=xi, posicion=50, escala=7) for xi in (-0.3, 0, 1e-9, 0.15, 0.6, 1, 1.4)),
]


@pytest.mark.parametrize("X", CASOS, ids=repr)
def test_la_convencion_es_la_de_scipy(X):
    Y = de_scipy(X)
    x = Y.ppf([0.01, 0.3, 0.5, 0.9, 0.999])
    np.testing.assert_allclose([X.cdf(x), X.sf(x), X.pdf(x)], [Y.cdf(x), Y.sf(x), Y.pdf(x)], rtol=1e-9)
    moda = X.mode()
    assert Y.pdf(moda) > max(Y.pdf(moda * 0.9999), Y.pdf(moda * 1.0001))


@pytest.mark.parametrize("X", CASOS, ids=repr)
def test_capas_y_colas_contra_mpmath(X):
    x = [*X.ppf([1e-6, 0.05, 0.4]), *X.isf([0.1, 1e-3, 1e-7])]
    with mp.workdps(25):
        np.testing.assert_allclose(X.sf(x), [float(supervivencia(X, t)) for t in x], rtol=1e-12)
        capas = [
            float(mp.quad(lambda t: supervivencia(X, t), np.geomspace(a, b, 6), method="gauss-legendre"))
            for a, b in zip(x, x[1:], strict=False)
        ]
    np.testing.assert_allclose(
        X.esperanza_limitada(x[1:]), X.esperanza_limitada(x[0]) + np.cumsum(capas), 1e-11
    )
    if math.isfinite(X.mean()):
        np.testing.assert_allclose(-np.diff(X.stop_loss(x))[1:], capas[1:], rtol=1e-11)
        assert X.esperanza_limitada(x[2]) + X.stop_loss(x[2]) == pytest.approx(X.mean(), rel=1e-13)


def test_valores_de_referencia():
    assert Burr(alfa=2, gamma=1.5, escala=1000).esperanza_limitada(2500) == pytest.approx(
        744.386866205, 1e-11
    )
    assert GammaInversa(forma=2.5, escala=3000).esperanza_limitada(2500) == pytest.approx(
        1508.58394394, 1e-11
    )


def test_casos_particulares():
    X, Y = Burr(alfa=3, gamma=1, escala=50), Lomax(alfa=3, escala=50)
    assert (X.var(), X.tvar(0.99), X.moment(3)) == pytest.approx((Y.var(), Y.tvar(0.99), math.inf), rel=1e-12)
    assert LogLogistica(gamma=1, escala=10).esperanza_limitada(90) == pytest.approx(
        10 * math.log(10), rel=1e-9
    )
    gumbel = ValorExtremo(xi=0, posicion=0, escala=1)
    assert (gumbel.mean(), gumbel.var()) == pytest.approx((np.euler_gamma, math.pi**2 / 6), rel=1e-9)
    assert gumbel.mgf([0.5, 1]).tolist() == pytest.approx([math.sqrt(math.pi), math.inf], rel=1e-12)
    assert repr(2 * gumbel + 3) == "ValorExtremo(xi=0, posicion=3, escala=2)"


def test_la_fgm_de_la_inversa_gaussiana_es_finita_en_su_borde():
    X = InversaGaussiana(media=2, forma=8)
    assert X.mgf([1, 1.001]).tolist() == pytest.approx([math.exp(4), math.inf], rel=1e-12)
    assert (X.var(), X.skewness(), X.moment(-1)) == pytest.approx((1, 1.5, 1 / 2 + 1 / 8), rel=1e-12)


@pytest.mark.parametrize("familia", [LogLogistica, GammaInversa, InversaGaussiana])
def test_desde_momentos(familia):
    Y = de_scipy(familia.desde_momentos(300, 5e4))
    assert (Y.mean(), Y.var()) == pytest.approx((300, 5e4), rel=1e-9)
