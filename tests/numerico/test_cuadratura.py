"""La cuadratura, contra integrales de valor conocido."""

import math

import numpy as np
import pytest

from actuarial._numerico.cuadratura import integrar, sumar_serie
from actuarial._numerico.raices import primer_punto
from actuarial._numerico.redondeo import acumular, cerca

INF = math.inf


@pytest.mark.parametrize(
    ("f", "a", "b", "valor"),
    [
        (lambda x: x * np.exp(-x), 0, 1e6, 1),
        (lambda x: np.exp(-x / 1e12), 0, INF, 1e12),
        (lambda x: np.exp(-x * 1e12), 0, INF, 1e-12),
        (lambda x: np.exp(-x * x), -INF, INF, math.sqrt(math.pi)),
        (lambda x: x**-0.99, 0, 1, 100),
        (lambda x: (1 + x) ** -1.01, 0, INF, 100),
        (lambda x: (1 - x) ** -0.5, 0, 1, 2),
        (np.log, 0, 1, -1),
        (lambda x: 1.0 * (x < 0.500001), 0, 1, 0.500001),
        (lambda x: np.abs(x - 1 / 3), 0, 1, 5 / 18),
        (np.cos, 0, 100, math.sin(100)),
    ],
)
def test_integrales_dificiles(f, a, b, valor):
    estimacion = integrar(f, [a, b])
    assert estimacion.valor == pytest.approx(valor, rel=1e-9, abs=0)
    assert estimacion.relativo < 1e-9


@pytest.mark.parametrize(
    ("f", "a", "b"), [(lambda x: 1 / x, 0, 1), (lambda x: 1 / x, 1, INF), (np.sqrt, 1, INF)]
)
def test_una_integral_divergente_vale_inf(f, a, b):
    assert integrar(f, [a, b]).valor == INF


@pytest.mark.parametrize(
    ("f", "a", "b"), [(lambda x: 1 / (x * np.log(x)), 2, INF), (lambda x: np.sin(1 / x) / x, 0, 1)]
)
def test_lo_que_no_se_resuelve_no_pasa_por_preciso(f, a, b):
    assert not integrar(f, [a, b]).relativo < 1e-6


def test_una_funcion_sin_definir_da_nan():
    assert math.isnan(integrar(lambda x: np.log(x - 0.3), [0, 1]).valor)


def test_se_suma_el_resto_de_una_serie():
    assert sumar_serie(0.99 ** np.arange(50), sigue_despues=True).valor == pytest.approx(100, rel=1e-12)
    assert sumar_serie(np.ones(50), sigue_despues=True).valor == INF


@pytest.mark.parametrize("copias", [1, 200])
def test_la_inversion_da_el_flotante_exacto(copias):
    metas = np.tile([-1e300, -3.5, 0, 1e-300, 0.1, 1e300], copias)
    assert (primer_punto(lambda x, meta: x >= meta, metas, -INF, INF) == metas).all()


def test_las_sumas_parciales_no_acumulan_error():
    assert acumular(np.full(10**6, 0.1))[-1] == math.fsum([0.1] * 10**6)


def test_se_perdona_el_redondeo_y_nada_mas():
    assert cerca(0.7 + 0.1, 0.8) and cerca(1.1 * 100, 110)
    assert not cerca(1e12 + 0.01, 1e12) and not cerca(-INF, INF) and not cerca(1e300, INF)
