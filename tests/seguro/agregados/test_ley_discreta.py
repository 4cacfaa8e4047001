"""Totales que solo tienen átomos, contra convoluciones directas."""

import itertools
import math

import numpy as np
import pytest
from scipy import stats

from actuarial import Constante, Discreta, Empirica, ModeloColectivo, ModeloIndividual, Poisson, Suma
from tests.seguro.agregados.oraculos import cartera, coinciden, colas, compuesta_entera


def test_tres_sumandos():
    masas = ([0.4, 0.3, 0.2, 0.1], [0.5, 0.2, 0.1, 0.1, 0.1], [0.6, 0, 0.1, 0.1, 0.1, 0.1])
    S = Suma(Discreta(range(len(f)), f) for f in masas)
    esperadas = np.array([120, 138, 140, 139, 129, 115, 88, 59, 36, 21, 10, 4, 1]) / 1000
    coinciden(S.pmf(range(13)), esperadas, 1e-13)
    assert S.ppf(np.cumsum(esperadas)[:-1]).tolist() == list(range(12))


@pytest.mark.parametrize(
    ("unidad", "valores"), [(0.05, [0.1, 0.25]), (50000, [1e5, 2.5e5]), (1 / 21, [2 / 21, 5 / 21])]
)
def test_encuentra_la_reticula(unidad, valores):
    S, k = ModeloColectivo(Poisson(40), Discreta(valores, [0.3, 0.7])), np.arange(900)
    masas = compuesta_entera(stats.poisson.pmf(np.arange(800), 40), [0, 0, 0.3, 0, 0, 0.7], 1600)
    coinciden(S.pmf(k * unidad), masas[:900])
    coinciden(S.sf(k * unidad), colas(masas)[:900])
    coinciden(S.cdf((k + 0.5) * unidad), np.cumsum(masas)[:900])
    assert S.pdf(100 * unidad) == S.pmf(100.5 * unidad) == 0
    coinciden(S.ppf(0.995) / unidad, np.searchsorted(np.cumsum(masas), 0.995), 1e-14)
    d = np.array([10.5, 150, 250.25])
    coinciden(S.stop_loss(d * unidad), np.maximum(np.arange(1600) - d[:, None], 0) @ masas * unidad)
    coinciden(S.esperanza_limitada(d * unidad), np.minimum(np.arange(1600), d[:, None]) @ masas * unidad)


def test_los_atomos_decimales_se_leen_sin_ruido():
    assert Suma([Discreta([0.1, 0.2], [0.5, 0.5])] * 3).atomos()[0].tolist() == [0.3, 0.4, 0.5, 0.6]


def test_distingue_un_centavo_sobre_un_billon():
    S = Suma([Discreta([0, 1e12], [0.5, 0.5]), Discreta([0, 0.01], [0.75, 0.25])])
    assert S.cdf([0, 0.01, 1e12]).tolist() == [0.375, 0.5, 0.875]


def test_valores_sin_reticula_comun():
    S = ModeloColectivo(Poisson(4), Discreta([1, math.sqrt(2), math.pi], [0.3, 0.3, 0.4]))
    n = np.array(list(itertools.product(range(30), repeat=3)))
    valores, masas = n @ [1, math.sqrt(2), math.pi], stats.poisson.pmf(n, [1.2, 1.2, 1.6]).prod(axis=1)
    for x in (0, 1 + math.pi + 1e-9, 20):
        coinciden(S.sf(x), masas[valores > x].sum(), 1e-12)
    coinciden(S.pmf(1 + math.pi), 1.2 * 1.6 * math.exp(-4), 1e-12)


@pytest.mark.parametrize("mayor", [0.02, 1.0])
def test_una_cartera_de_vida(mayor):
    azar = np.random.default_rng(1)
    q, sumas = azar.uniform(0, mayor, 1000), azar.integers(1, 21, 1000)
    q[:3] = 0, 1, 0.5
    S, masas = ModeloIndividual(q, 1000 * sumas), cartera(q, sumas)
    k = np.flatnonzero(masas > 1e-60)
    coinciden(S.pmf(1000 * k), masas[k])
    coinciden([S.cdf(1000 * k), S.sf(1000 * k)], [np.cumsum(masas)[k], colas(masas)[k]])


def test_una_suma_asegurada_enorme_y_rara():
    q, sumas = np.r_[np.full(300, 0.01), 1e-7], np.r_[np.arange(300) % 7 + 1, 50_000]
    S, masas, k = ModeloIndividual(q, sumas), cartera(q, sumas), np.array([10, 60, 20_000, 50_020])
    coinciden(S.sf(k), colas(masas)[k])
    coinciden(S.stop_loss(k), [colas(masas)[i:].sum() for i in k])


def test_carga_de_seguridad():
    S = ModeloIndividual([0.02, 0.02, 0.1, 0.1], [1, 2, 1, 2], [500, 500, 300, 500])
    coinciden([S.mean(), S.var(), S.ppf(0.95)], [160, 256, 187], 1e-13)


def test_sumandos_negativos_y_conteos_como_sumandos():
    k = np.arange(-30, 60)
    coinciden(Suma([Poisson(12), -Poisson(3)]).pmf(k), stats.skellam.pmf(k, 12, 3))
    N = Suma([Poisson(1), Poisson(2), Constante(0)])
    coinciden(ModeloColectivo(N, Constante(7)).sf(7 * k), stats.poisson.sf(k, 3))


def test_una_reticula_demasiado_fina_se_trata_como_densidad():
    S = ModeloColectivo(Poisson(2e11), Discreta([1, 2], [0.5, 0.5]))
    z, sigma = np.array([-1.0, 0.0, 2.0]), math.sqrt(5e11)
    x = np.round(3e11 + sigma * z)
    z = (x + 0.5 - 3e11) / sigma
    esperado = stats.norm.cdf(z) - stats.norm.pdf(z) * (z * z - 1) * 9e11 / sigma**3 / 6  # Edgeworth.
    with pytest.warns(UserWarning, match="cdf"):  # El redondeo crece con el número de siniestros.
        coinciden(S.cdf(x), esperado, 1e-4)


def test_una_severidad_empirica_con_muchos_siniestros():
    datos = np.round(np.random.default_rng(2).lognormal(0, 1, 500), 6)
    S = ModeloColectivo(Poisson(200), Empirica(datos))
    # Gil-Pelaez con la regla del punto medio: la función característica se apaga enseguida.
    t, x = (np.arange(400) + 0.5) * 2e-3, np.array([250, 330, 450])
    phi = np.exp(200 * (np.exp(1j * np.outer(t, datos)).mean(axis=1) - 1))
    coinciden(S.sf(x), 0.5 + (np.exp(-1j * np.outer(x, t)) * phi).imag @ (2e-3 / t) / np.pi)
