"""Distribuciones dadas por su función de distribución."""

import math

import numpy as np
import pytest
from scipy import stats

import actuarial as ac
from tests.contrato import comprobar_contrato, por_pickle

POSITIVOS = (0, math.inf)


@pytest.mark.parametrize(
    ("F", "soporte", "exacta"),
    [
        (lambda x: 1 - math.exp(-x / 1000), POSITIVOS, ac.Exponencial(media=1000)),
        (lambda x: 1 - (2e9 / (x + 2e9)) ** 3, POSITIVOS, ac.Lomax(alfa=3, escala=2e9)),
        (lambda x: 1 - (5 / x) ** 2, (5, math.inf), ac.Pareto(alfa=2, minimo=5)),
        (lambda x: 1 - (1 + x) * np.exp(-x), POSITIVOS, ac.Gamma(forma=2, tasa=1)),
        (stats.norm(3).cdf, (-math.inf, math.inf), ac.Normal(media=3, varianza=1)),
        (lambda x: x**2, (0, 1), ac.Beta(2, 1)),
    ],
)
def test_coincide_sin_avisos_con_la_familia(F, soporte, exacta):
    X, x = ac.desde_cdf(F, soporte), exacta.ppf([0.1, 0.9])
    for metodo, argumentos in {
        **dict.fromkeys(("mean", "var", "mode"), ()),
        **dict.fromkeys(("sf", "pdf", "stop_loss", "esperanza_limitada"), (x,)),
        **dict.fromkeys(("ppf", "tvar"), (0.99,)),
    }.items():
        esperado = getattr(exacta, metodo)(*argumentos)
        assert getattr(X, metodo)(*argumentos) == pytest.approx(esperado, rel=1e-9, abs=0), metodo
    assert por_pickle(X).cdf(x).tolist() == X.cdf(x).tolist()


@pytest.mark.parametrize("atomos", [(), [1, 2]])
def test_una_mixta_por_trozos(atomos):
    def F(x):
        return np.select([x < 1, x < 2], [x / 4, 0.25 + x / 4], 0.9)

    X = ac.desde_cdf(F, (0, 3), atomos=atomos)
    np.testing.assert_allclose(X.atomos(), [[1, 2, 3], [0.25, 0.15, 0.1]], rtol=1e-12)
    assert X.mean() == pytest.approx(0.125 + 0.375 + 0.25 + 0.3 + 0.3, rel=1e-9)
    assert X.pdf([0.5, 2.5]) == pytest.approx([0.25, 0]) and X.ppf([0.3, 0.95]).tolist() == [1, 3]


def test_un_salto_escrito_por_la_izquierda_es_un_atomo():
    X = ac.desde_cdf(lambda x: x / 4 if x <= 1 else 0.5 + x / 4, (0, 2))
    assert (X.pmf(1), X.cdf(1)) == pytest.approx((0.5, 0.75), rel=1e-12)


def test_sirve_de_monto_en_un_total():
    X = ac.desde_cdf(lambda x: 1 - np.exp(-x), POSITIVOS)
    assert ac.ModeloColectivo(ac.Constante(2), X).sf(3) == pytest.approx(4 * math.exp(-3), rel=1e-6)


def test_una_escalera_cumple_el_contrato():
    comprobar_contrato(ac.desde_cdf(lambda x: np.floor(x) / 6, (1, 6)))


def test_avisa_de_lo_que_la_resta_no_deja_ver():
    X = ac.desde_cdf(lambda x: 1 - np.exp(-x), POSITIVOS)
    with pytest.warns(ac.AvisoDePrecision) as avisos:
        assert abs(X.sf(30) / math.exp(-30) - 1) <= avisos[0].message.error
    for consulta in (lambda: X.stop_loss(50), ac.desde_cdf(lambda x: x * x / (1 + x * x), POSITIVOS).var):
        with pytest.warns(ac.AvisoDePrecision):
            consulta()


@pytest.mark.parametrize(
    ("F", "soporte", "atomos", "patron"),
    [
        (lambda x: np.exp(-x), POSITIVOS, (), "no la supervivencia"),
        (lambda x: x, (0, 2), (), "entre 0 y 1"),
        (lambda x: x / (1 + 2 * x), POSITIVOS, (), "tiende a 0.5"),
        (lambda x: x, (0, 1), [0.5], "No salta en 0.5"),
        (lambda x: x, (1, 0), (), "a < b"),
        (0.5, (0, 1), (), "ser una función"),
    ],
)
def test_rechaza_lo_que_no_es_una_funcion_de_distribucion(F, soporte, atomos, patron):
    with pytest.raises(ac.ParametroInvalido, match=patron):
        ac.desde_cdf(F, soporte, atomos=atomos)
