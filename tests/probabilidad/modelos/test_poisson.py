"""El proceso de Poisson: sus leyes y sus simulaciones."""

import math

import numpy as np
import pytest
from scipy import stats

from actuarial import ParametroInvalido, ProcesoPoisson

N = ProcesoPoisson(3)


@pytest.mark.parametrize("tasa", [1e-6, 3, 1e6])
@pytest.mark.parametrize("n", [1, 4, 40])
def test_esperar_mas_de_t_es_contar_menos_de_n(tasa, n):
    proceso, t = ProcesoPoisson(tasa), 5 / tasa
    exacta = pytest.approx(math.exp(-5) * sum(5**k / math.factorial(k) for k in range(n)), rel=1e-12)
    assert proceso.tiempo_de_espera(n).sf(t) == exacta
    assert proceso.conteo(2 * t, desde=t).cdf(n - 1) == exacta
    assert proceso.tiempo_entre_llegadas().sf(t) == pytest.approx(math.exp(-5), rel=1e-12)


def test_en_un_lapso_vacio_no_llega_nada():
    assert N.conteo(0).pmf(0) == N.conteo(2, desde=2).pmf(0) == 1
    assert N.llegadas(0, random_state=1).size == 0


def test_las_llegadas_simuladas_distan_tiempos_exponenciales():
    instantes = N.llegadas(3000, random_state=1)
    assert instantes[0] > 0 and instantes[-1] <= 3000
    assert stats.kstest(np.diff(instantes, prepend=0), stats.expon(scale=1 / 3).cdf).pvalue > 0.01
    assert np.array_equal(instantes, N.llegadas(3000, random_state=1))


def test_los_conteos_simulados_tienen_covarianza_tasa_por_el_minimo():
    t = np.array([2, 0, 0.5, 2])
    conteos = N.simular(t, 100_000, random_state=1)
    assert conteos.mean(axis=0) == pytest.approx(3 * t, rel=0.01)
    assert np.cov(conteos.T) == pytest.approx(3 * np.minimum.outer(t, t), rel=0.03)
    assert N.simular(2, 5, random_state=1).shape == (5,)


@pytest.mark.parametrize(
    ("llamada", "mensaje"),
    [
        (lambda: ProcesoPoisson(0), "tasa debe ser mayor que 0"),
        (lambda: N.conteo(-1), "t debe"),
        (lambda: N.conteo(1, desde=2), "instante final"),
        (lambda: N.tiempo_de_espera(1.5), "entero"),
        (lambda: N.llegadas(1e9), "máximo"),
        (lambda: N.simular([1, -1], 10), "tiempos"),
        (lambda: N.simular([1e300], 10), "1e15"),
        (lambda: N.simular([1], 1e9), "máximo"),
    ],
)
def test_argumentos_invalidos(llamada, mensaje):
    with pytest.raises(ParametroInvalido, match=mensaje):
        llamada()
