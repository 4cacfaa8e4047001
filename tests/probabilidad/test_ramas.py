"""`transformar` con funciones que suben y bajan."""

import math

import numpy as np
import pytest
from scipy import stats

import actuarial as ac
from tests.contrato import comprobar_contrato

Z = ac.Normal(media=0, varianza=1)


def test_el_cuadrado_de_una_normal_es_una_ji_cuadrada():
    Y, ji = Z.transformar(lambda z: z**2), stats.chi2(1)
    x = np.array([1e-8, 0.5, 4, 100])
    for metodo in ("cdf", "sf", "pdf"):
        np.testing.assert_allclose(getattr(Y, metodo)(x), getattr(ji, metodo)(x), rtol=1e-9)
    assert Y.support() == (0, math.inf) and not Y.atomos()[0].size
    assert (Y.mean(), Y.var(), Y.ppf(0.95)) == pytest.approx((1, 2, ji.ppf(0.95)), rel=1e-9)
    assert Y.mgf([0.25, 0.6]) == pytest.approx([math.sqrt(2), math.inf], rel=1e-9)


def test_el_valor_absoluto_de_una_uniforme():
    Y = ac.Uniforme(-1, 3).transformar(np.abs)
    assert Y.mean() == pytest.approx(5 / 4, rel=1e-9) and Y.pdf([0.5, 2]) == pytest.approx([0.5, 0.25])
    comprobar_contrato(Y)


@pytest.mark.parametrize(
    ("X", "g", "soporte", "y", "F"),
    [
        (ac.Uniforme(0, 1), lambda x: x * (1 - x), (0, 0.25), 3 / 16, 0.5),
        (ac.Uniforme(0, 2 * math.pi), math.sin, (-1, 1), 0.5, 2 / 3),
        (ac.Uniforme(0, 3), lambda x: x % 1, (0, 1), 0.3, 0.3),
        (Z, lambda x: x * x - 2 * x + 1, (0, math.inf), 1, stats.norm.cdf(2) - 0.5),
        (ac.Uniforme(0, 1e9), lambda x: abs(x - 4e8), (0, 6e8), 1e8, 0.2),
        (ac.Uniforme(-2, 2), lambda x: max(abs(x) - 1, 0), (0, 1), 0, 0.5),
        (ac.Poisson(2), lambda k: (k - 2) ** 2, (0, math.inf), 1, (2 + 2 + 4 / 3) * math.exp(-2)),
        (ac.Poisson(2), lambda k: k % 2, (0, 1), 0, (1 + math.exp(-4)) / 2),
        (ac.Binomial(4, 0.5), lambda k: abs(k - 2), (0, 2), 1, 14 / 16),
    ],
)
def test_cada_rama_aporta_su_probabilidad(X, g, soporte, y, F):
    Y = X.transformar(g)
    assert Y.support() == pytest.approx(soporte, rel=1e-12, abs=1e-15)
    assert Y.cdf(y) == pytest.approx(F, rel=1e-9)


def test_un_polo_interior_o_demasiados_giros_se_rechazan():
    with pytest.raises(ac.ParametroInvalido, match="se dispara cerca de 0"):
        (Z + 1).transformar(lambda x: 1 / x)
    with pytest.raises(ac.ParametroInvalido, match="más de 50 veces"):
        ac.Uniforme(0, 300).transformar(np.sin)
