"""La normal bivariada, contra fórmulas cerradas, SciPy y mpmath."""

import math
import pickle

import mpmath as mp
import numpy as np
import pytest
from scipy import stats

from actuarial import NormalBivariada, ParametroInvalido

XY = NormalBivariada(medias=(100, 200), desviaciones=(30, 40), correlacion=0.5)
COVARIANZAS = np.array([[900, 600], [600, 1600]])


def estandar(rho):
    return NormalBivariada(medias=(0, 0), desviaciones=(1, 1), correlacion=rho)


def test_densidad_momentos_y_generadoras():
    assert XY.pdf(70, 260) == pytest.approx(stats.multivariate_normal([100, 200], COVARIANZAS).pdf([70, 260]))
    assert XY.pdf(math.inf, math.inf) == 0
    np.testing.assert_allclose(XY.matriz_de_covarianzas(), COVARIANZAS, rtol=1e-12)
    t = np.array([0.01, -0.03])
    assert XY.mgf(*t) == pytest.approx(np.exp(t @ [100, 200] + t @ COVARIANZAS @ t / 2), rel=1e-12)
    assert XY.cf(*t) == pytest.approx(np.exp(1j * t @ [100, 200] - t @ COVARIANZAS @ t / 2), rel=1e-12)
    assert XY.mgf(0, 0) == 1
    assert XY.descomponer_varianza("y", dado="x") == pytest.approx((1200, 400), rel=1e-12)
    assert estandar(0).independientes() and not XY.independientes()


def test_la_condicional_es_la_conjunta_entre_la_marginal():
    for variable, dada, punto in (("y", {"x": 70}, 260), ("x", {"y": 260}, 70)):
        ((otra, valor),) = dada.items()
        cociente = XY.pdf(70, 260) / XY.marginal(otra).pdf(valor)
        assert XY.condicional(variable, **dada).pdf(punto) == pytest.approx(cociente, rel=1e-12)


@pytest.mark.parametrize("rho", [-0.999999, -0.9, 0, 0.3, 0.999999])
def test_el_cuadrante_de_sheppard(rho):
    assert estandar(rho).cdf(0, 0) == pytest.approx(math.acos(-rho) / (2 * math.pi), rel=1e-9)


@pytest.mark.parametrize(("a", "b", "rho"), [(1, -0.5, 0.7), (-6, -5, 0.5), (-4, -3, -0.8), (3, 2, -0.99)])
def test_la_distribucion_contra_la_formula_de_plackett(a, b, rho):
    """La derivada de F respecto de la correlación es la densidad."""
    with mp.workdps(60):
        cambio = mp.quad(
            lambda r: mp.exp(-(a * a - 2 * r * a * b + b * b) / (2 * (1 - r * r))) / mp.sqrt(1 - r * r),
            mp.linspace(0, rho, 5),
        )
        exacta = float(mp.ncdf(a) * mp.ncdf(b) + cambio / (2 * mp.pi))
    assert estandar(rho).cdf(a, b) == pytest.approx(exacta, rel=1e-9, abs=0)


def test_un_argumento_infinito_deja_la_marginal():
    assert XY.cdf([130, 130, math.inf], [math.inf, -math.inf, math.inf]) == pytest.approx(
        [stats.norm.cdf(1), 0, 1], rel=1e-12
    )


def test_funciones_del_vector_a_escala_de_millones():
    grande = NormalBivariada(medias=(1e9, 2e9), desviaciones=(3e6, 4e6), correlacion=0.5)
    cola = stats.norm.sf(1e7 / math.sqrt(37e12))
    assert grande.combinacion().sf(3.01e9) == pytest.approx(cola, rel=1e-12)
    assert grande.probabilidad(lambda x, y: x + y > 3.01e9) == pytest.approx(cola, rel=1e-9)
    assert estandar(0.5).expect(lambda x, y: x * x * y * y) == pytest.approx(1 + 2 * 0.5**2, rel=1e-9)


def test_la_distribucion_del_maximo_y_una_probabilidad_condicional():
    maximo = pickle.loads(pickle.dumps(XY.ley(np.maximum)))
    assert maximo.cdf(170) == pytest.approx(XY.cdf(170, 170), rel=1e-6)
    ambas_altas = XY.probabilidad(lambda x, y: y > 200, dado=lambda x, y: x > 100)
    assert ambas_altas == pytest.approx(2 / 3, rel=1e-9)


def test_simulacion_y_copia():
    copia = pickle.loads(pickle.dumps(XY))
    assert repr(copia) == "NormalBivariada(medias=(100, 200), desviaciones=(30, 40), correlacion=0.5)"
    np.testing.assert_allclose(np.cov(copia.rvs(100_000, random_state=1).T), COVARIANZAS, rtol=0.03)


@pytest.mark.parametrize(
    ("cambio", "mensaje"),
    [
        ({"correlacion": 50}, "escribe 0.5"),
        ({"correlacion": 1}, "función lineal"),
        ({"medias": 0}, "dos números"),
        ({"desviaciones": (1, 0)}, "mayor que 0"),
    ],
)
def test_argumentos_invalidos(cambio, mensaje):
    with pytest.raises(ParametroInvalido, match=mensaje):
        NormalBivariada(**{"medias": (0, 0), "desviaciones": (1, 1), "correlacion": 0} | cambio)
