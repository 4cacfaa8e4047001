"""El primer descenso y la pérdida máxima cumplen el contrato de toda distribución."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from actuarial import (
    Cobertura,
    Constante,
    CramerLundberg,
    Discreta,
    Exponencial,
    Gamma,
    Lognormal,
    Lomax,
    Mezcla,
    Pareto,
)
from tests.contrato import comprobar_contrato

MEZCLA = Mezcla([Exponencial(tasa=3), Exponencial(tasa=7)], [0.5, 0.5])
REASEGURADA = Cobertura(deducible=100, limite=3000).por_perdida(Gamma(forma=2, escala=500))


@pytest.mark.parametrize(
    "montos",
    [
        MEZCLA,
        Gamma(forma=0.5, tasa=2),
        Lognormal(mu=7, sigma=1),
        Pareto(alfa=3.5, minimo=2),
        Discreta([1, 2], [0.25, 0.75]),
        REASEGURADA,
    ],
    ids=repr,
)
def test_primer_descenso(montos):
    comprobar_contrato(CramerLundberg(montos, carga=0.3).primer_descenso())


@pytest.mark.parametrize("montos", [Lomax(alfa=3, escala=2), Constante(5), MEZCLA], ids=repr)
def test_los_descensos_con_nombre_tienen_la_densidad_de_equilibrio(montos):
    y = np.array([0.1, 2, 7])
    assert_allclose(
        CramerLundberg(montos, carga=1).primer_descenso().pdf(y), montos.sf(y) / montos.mean(), rtol=1e-12
    )


@pytest.mark.parametrize(
    ("montos", "tolerancia"), [(MEZCLA, 1e-9), (Lomax(alfa=4.5, escala=2), 1e-6)], ids=repr
)
def test_perdida_maxima(montos, tolerancia):
    comprobar_contrato(CramerLundberg(montos, carga=0.3).perdida_maxima(), tolerancia=tolerancia)
