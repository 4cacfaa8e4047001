"""La ruina de Cramér-Lundberg en horizonte finito, contra fórmulas que no usan retículas."""

import math

import mpmath as mp
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from actuarial import Cobertura, Constante, CramerLundberg, Discreta, Exponencial, Gamma, Lognormal, Lomax


def con_exponenciales(u, t, c):
    """La serie de Takács para montos de media 1 y tasa 1: todos sus términos son positivos.

    Los montos forman un proceso de Poisson sobre el eje del dinero, así que la ruina es un paseo simple
    que parte de 1 + Poisson(u), se mueve con tasa 1 + c y llega a 0 antes de t.
    """
    pasos = np.arange(1, int((1 + c) * t + 12 * math.sqrt((1 + c) * t)) + 60)
    inicio = np.arange(1, int(u + 12 * math.sqrt(u)) + 40)[:, None]
    llega = inicio / pasos * stats.binom.pmf((pasos + inicio) / 2, pasos, 1 / (1 + c))
    return stats.poisson.pmf(inicio[:, 0] - 1, u) @ llega @ stats.poisson.sf(pasos - 1, (1 + c) * t)


def con_unitarios(u, t, c):
    """Con montos de 1, la ruina solo depende de cuántos siniestros hay cuando la prima cruza un entero."""
    vivas, ruina, antes = np.ones(1), 0.0, 0.0
    for k in range(int(u), int(u + c * t) + 1):
        ahora = min((k + 1 - u) / c, t)
        ruina += vivas @ stats.poisson.sf(k - np.arange(vivas.size), ahora - antes)
        vivas, antes = np.convolve(vivas, stats.poisson.pmf(np.arange(k + 1), ahora - antes))[: k + 1], ahora
    return ruina


@pytest.mark.parametrize("c", [0.05, 0.9, 1, 1.1, 4])
@pytest.mark.parametrize("t", [1e-9, 0.02, 1, 7.3, 150])
def test_exponenciales(c, t):
    u = np.array([0, 0.01, 1, 10.3, 90])
    modelo = CramerLundberg(Exponencial(media=1e6), tasa=50, prima=50e6 * c)
    assert_allclose(modelo.ruina(1e6 * u, t / 50), [con_exponenciales(x, t, c) for x in u], rtol=1e-3)


@pytest.mark.parametrize("t", [0.001, 0.3, 2, 25])
def test_montos_constantes(t):
    u = np.array([0, 0.5, 0.9995, 1, 1.64, 2, 7.7, 30])
    modelo = CramerLundberg(Constante(0.1), carga=0.2)
    assert_allclose(modelo.ruina(0.1 * u, t), [con_unitarios(x, t, 1.2) for x in u], rtol=1e-3)


def test_erlang_contra_laplace_en_el_tiempo():
    def transformada(delta, u, c=2.4):
        # E[exp(−δT)] mezcla las dos soluciones que decaen de (1 + δ + c·r)(1 − r)² = 1.
        raices = mp.polyroots([c, 1 + delta - 2 * c, c - 2 - 2 * delta, delta], maxsteps=200, extraprec=60)
        r = sorted(raices, key=lambda x: x.real)[1:]
        pesos = mp.lu_solve([[1 / (1 - x) ** k for x in r] for k in (1, 2)], [1, 1])
        return sum(p * mp.exp(-x * u) for p, x in zip(pesos, r, strict=True)) / delta

    modelo = CramerLundberg(Gamma(forma=2, tasa=1), carga=0.2)
    for u, t in [(0.5, 2), (12, 30)]:
        esperada = mp.invertlaplace(lambda d, u=u: transformada(d, u), t, method="dehoog")
        assert_allclose(modelo.ruina(u, t), float(esperada), rtol=1e-3)


@pytest.mark.parametrize(
    "montos",
    [
        Lomax(alfa=0.8, escala=0.2),
        Lognormal(mu=-0.5, sigma=1.3),
        Discreta([1, math.pi], [0.9, 0.1]),
        Cobertura(deducible=0.3, limite=4).por_perdida(Lomax(alfa=2, escala=2)),
    ],
    ids=repr,
)
def test_contra_la_simulacion(montos):
    modelo = CramerLundberg(montos, prima=1.5)
    inferior, superior = modelo.simular(3, 8, 100_000, random_state=1).intervalo_de_confianza(0.9999)
    assert inferior < modelo.ruina(3, 8) < superior


def test_con_cola_pesada_y_mucho_capital_arruina_un_solo_siniestro():
    montos = Lomax(alfa=2.5, escala=1.5)
    assert_allclose(CramerLundberg(montos, carga=0.2).ruina(1e6, 3), 3 * montos.sf(1e6), rtol=1e-3)


def test_crece_hacia_la_ruina_final():
    modelo = CramerLundberg(Gamma(forma=2, tasa=2), carga=0.3)
    curva = modelo.ruina(5, [1, 10, 100, 500, 1e12])
    assert (np.diff(curva[:-1]) > 0).all()
    assert_allclose(curva[-2:], modelo.ruina(5), rtol=1e-3)
    assert CramerLundberg(Gamma(forma=2, tasa=2), carga=-0.1).ruina(5, 1e12) == 1


def test_capital_minimo():
    capitales = CramerLundberg(Exponencial(media=1), carga=-0.1).capital_minimo([0.99, 0.3, 1e-12], 20)
    assert capitales[0] == 0
    assert_allclose([con_exponenciales(u, 20, 0.9) for u in capitales[1:]], [0.3, 1e-12], rtol=1e-3)


@pytest.mark.parametrize(("c", "u"), [(0.99, 200), (1.0, 250), (1.02, 150), (1.02, 420)])
def test_miles_de_siniestros(c, u):
    modelo, psi = (
        CramerLundberg(Exponencial(media=1), tasa=1500, prima=1500 * c),
        con_exponenciales(u, 3000, c),
    )
    assert_allclose(modelo.ruina(u, 2), psi, rtol=1e-3)
    assert_allclose(modelo.capital_minimo(psi, 2), u, rtol=1e-3)


def test_miles_de_siniestros_constantes():
    u = np.array([70.3, 121.5])
    esperadas = [con_unitarios(x, 900, 1.01) for x in u]
    assert_allclose(CramerLundberg(Constante(1), prima=1.01).ruina(u, 900), esperadas, rtol=1e-3)


@pytest.mark.parametrize("carga", [0.03, 0.3])
def test_la_ruina_posterior_al_horizonte_con_cola_pesada(carga):
    modelo, u = CramerLundberg(Lognormal(mu=0, sigma=1), tasa=2500, carga=carga), np.array([20.0, 150])
    with np.errstate(all="ignore"):  # La fórmula de Seal, sin atajos ni correcciones de momentos.
        de_seal, error = modelo._calculo(1.0)._con_la_media(u)
        cota = modelo._ruina_tardia(u, 1.0)
    assert (modelo.ruina(u) - de_seal <= cota + error * de_seal).all()
    assert_allclose(modelo.ruina(u, 1), de_seal, rtol=1e-3)
