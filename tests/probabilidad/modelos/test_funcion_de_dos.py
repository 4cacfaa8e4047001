"""`ley` y las probabilidades condicionales de una distribución conjunta, contra cálculos a mano."""

import math

import numpy as np
import pytest

import actuarial as ac
from tests.contrato import por_pickle

CUADRADO = ac.ConjuntaContinua(lambda x, y: 1, x=(0, 1), y=(0, 1))
TRIANGULO = ac.ConjuntaContinua(lambda x, y: 2, x=(lambda y: y, 1), y=(0, 1))
EXPONENCIALES = ac.ConjuntaContinua(
    lambda x, y: np.exp(-(x + y) / 1e3) / 1e6, x=(0, math.inf), y=(0, math.inf)
)
INF = math.inf


@pytest.mark.parametrize(
    ("XY", "g", "soporte", "z", "F", "f", "media"),
    [
        (CUADRADO, lambda x, y: x + y, (0, 2), 1, 0.5, 1, 1),
        (CUADRADO, lambda x, y: x * y, (0, 1), 0.5, (1 + math.log(2)) / 2, math.log(2), 1 / 4),
        (CUADRADO, np.maximum, (0, 1), 0.3, 0.09, 0.6, 2 / 3),
        (CUADRADO, lambda x, y: abs(x - y), (0, 1), 0.001, 1 - 0.999**2, 1.998, 1 / 3),
        (TRIANGULO, lambda x, y: x - y, (0, 1), 0.25, 1 - 0.75**2, 1.5, 1 / 3),
        (EXPONENCIALES, lambda x, y: x + y, (0, INF), 1e3, 1 - 2 / math.e, 1e-3 / math.e, 2e3),
        (EXPONENCIALES, lambda x, y: x / y, (0, INF), 3, 3 / 4, 1 / 16, INF),
    ],
)
def test_la_distribucion_de_una_funcion(XY, g, soporte, z, F, f, media):
    Z = XY.ley(g)
    assert Z.support() == soporte and not Z.atomos()[0].size
    assert (Z.cdf(z), Z.sf(z), Z.mean()) == pytest.approx((F, 1 - F, media), rel=1e-9)
    assert Z.pdf(z) == pytest.approx(f, rel=1e-6)


def test_un_deducible_sobre_la_suma_da_un_atomo():
    pago = por_pickle(CUADRADO.ley(lambda x, y: np.maximum(x + y - 1, 0)))
    np.testing.assert_allclose(pago.atomos(), [[0], [0.5]], rtol=1e-9)
    assert pago.ppf([0.3, 7 / 8]) == pytest.approx([0, 0.5], rel=1e-9)
    assert pago.tvar(7 / 8) == pytest.approx(2 / 3, rel=1e-9)


def test_una_funcion_indefinida_se_rechaza():
    with pytest.raises(ac.ParametroInvalido, match="g debe estar definida"):
        CUADRADO.ley(lambda x, y: np.log(x - y))


def test_la_probabilidad_condicional():
    assert CUADRADO.probabilidad(lambda x, y: x > 0.5, dado=lambda x, y: x + y > 1) == pytest.approx(0.75)
    XY = ac.ConjuntaDiscreta({(0, 0): 0.5, (1, 2): 0.1, (2, 1): 0.4})
    assert XY.probabilidad(lambda x, y: y / x > 1, dado=lambda x, y: x > 0) == pytest.approx(0.2)
    with pytest.raises(ac.NoExiste, match="probabilidad 0"):
        XY.probabilidad(lambda x, y: x > 0, dado=lambda x, y: y > 5)
    with pytest.raises(ac.ParametroInvalido, match="dado debe devolver True o False"):
        XY.probabilidad(lambda x, y: x > 0, dado=lambda x, y: x + y)


def test_marginales_y_condicionales_sobreviven_a_pickle():
    for X, media in ((TRIANGULO.marginal("x"), 2 / 3), (TRIANGULO.condicional("y", x=0.6), 0.3)):
        assert por_pickle(X).mean() == pytest.approx(media, rel=1e-9)
