"""Un total o una transformación dentro de otro cálculo, que los resume en polinomios.

Cada ley costosa es aquí el disfraz de otra que tiene fórmula.
"""

import math

import numpy as np
import pytest
from scipy import linalg, stats

import actuarial as ac
from actuarial import Exponencial, Gamma, ModeloColectivo, Poisson, Suma, primas
from tests.contrato import iguales

#: Por su forma, gammas de escala 50.
_GAMMAS = {
    "suma": (2.5, lambda: Suma([Gamma(forma=forma, escala=50) for forma in (1, 0.7, 0.8)])),
    "suma singular": (0.5, lambda: Suma([Gamma(forma=forma, escala=50) for forma in (0.2, 0.3)])),
    "colectivo": (1, lambda: ModeloColectivo(ac.Geometrica(0.2, desde=1), Exponencial(media=10))),
    "creciente": (1, lambda: ac.Weibull(forma=2, escala=1).transformar(lambda x: 50 * x * x)),
    "densidad": (2, lambda: ac.Continua(lambda x: x * np.exp(-x / 50) / 2500, (0, math.inf))),
}


@pytest.mark.parametrize("disfraz", _GAMMAS)
@pytest.mark.parametrize("media", [0.3, 40])
def test_un_monto_costoso_da_el_total_de_su_formula(disfraz, media):
    forma, monto = _GAMMAS[disfraz]
    S, n = ModeloColectivo(Poisson(media), monto()), np.arange(1, 400)[:, None]
    x = S.mean() * np.array([0.02, 0.4, 1, 2.5]) + 50 * np.array([0, 0, 0, 40])
    pesos, sumas = stats.poisson.pmf(n.ravel(), media), stats.gamma(n * forma, scale=50)
    iguales(S.sf(x), pesos @ sumas.sf(x), 1e-6)
    iguales(S.cdf(x), math.exp(-media) + pesos @ sumas.cdf(x), 1e-6)
    iguales(S.pdf(x), pesos @ sumas.pdf(x), 1e-6)


def test_un_monto_costoso_cuya_densidad_se_dispara_al_final():
    # 1 − U² es una Beta(1, 1/2). La suma de tres U² es menor que r² en un octante de la esfera de radio r.
    X, r = ac.Uniforme(0, 1).transformar(lambda u: 1 - u * u), np.array([0.03, 0.4, 0.9])
    iguales(Suma([X] * 3).sf(3 - r**2), math.pi / 6 * r**3, 1e-6)


@pytest.mark.parametrize("carga", [0.05, 2])
def test_la_ruina_de_un_total_de_tipo_fase(carga):
    modelo = ac.CramerLundberg(Suma([Exponencial(tasa=tasa) for tasa in (1, 3, 7)]), carga=carga)
    T, salida = np.array([[-1.0, 1, 0], [0, -3, 3], [0, 0, -7]]), np.array([0, 0, 7.0])
    inicial = -np.linalg.inv(T)[0] / modelo.prima
    # Hasta ruinas tan pequeñas que ningún resumen basta.
    u = np.array([0.1, 3, 25, 65]) / modelo.coeficiente_de_ajuste()
    psi = np.array([inicial @ linalg.expm((T + np.outer(salida, inicial)) * x).sum(axis=1) for x in u])
    iguales(modelo.ruina(u), psi, 1e-6)
    iguales(modelo.capital_minimo(psi), u, 1e-6)
    iguales(modelo.perdida_maxima().sf(u[:2]), psi[:2], 1e-6)


@pytest.mark.parametrize(
    "X",
    [
        ac.Lomax(alfa=1.3, escala=2),
        ac.Beta(2, 0.5),
        ac.Cobertura(deducible=0.5, limite=2).por_perdida(Exponencial(media=1)),
    ],
    ids=repr,
)
def test_la_ruina_no_cambia_al_disfrazar_el_monto(X):
    u, disfraz = np.array([0.2, 1.5, 9]), X.transformar(lambda x: x)
    modelo, directo = (ac.CramerLundberg(monto, carga=0.3) for monto in (disfraz, X))
    iguales(modelo.ruina(u), psi := directo.ruina(u), 1e-6)
    iguales(modelo.capital_minimo(psi), u, 1e-6)


def test_una_masa_diminuta_y_lejana_cuenta_en_la_prima_de_un_total():
    total = ModeloColectivo(ac.Geometrica(0.2, desde=1), Exponencial(media=0.2))
    X = ac.Mezcla([total, ac.Uniforme(1e9, 2e9)], [1, 1e-24])
    iguales(primas.riesgo_proporcional(X, 2), 2 + 1e-12 * (1e9 + 1e9 * 2 / 3), 1e-6)


@pytest.mark.parametrize("alfa", [1.35, 2, 6])
def test_la_prima_de_un_total_de_cola_pesada(alfa):
    X = Suma([ac.Lomax(alfa=alfa, escala=3), ac.Constante(1)])
    iguales(primas.riesgo_proporcional(X, 1.3), 1 + 3 / (alfa / 1.3 - 1), 1e-6)


@pytest.mark.parametrize("signo", [1, -1])
def test_una_esperanza_sobre_muchos_atomos_con_un_monto_continuo(signo):
    S, k = Suma([Poisson(50), signo * Exponencial(media=2)]), np.arange(300)
    masas, falta = stats.poisson.pmf(k, 50), signo * (55.5 - k)
    excesos = 2 * np.exp(-np.maximum(falta, 0) / 2) + np.maximum(-falta, 0)
    iguales(S.expect(lambda x: max(signo * (x - 55.5), 0)), masas @ excesos, 1e-6)
    iguales(S.expect(lambda x: np.exp(0.4 * signo * x)), 5 * math.exp(50 * math.expm1(0.4 * signo)), 1e-6)
    iguales(S.dado(mayor_que=48.2, hasta=55.5).expect(np.ones_like), 1, 1e-6)


def test_las_colas_de_un_monto_continuo_desplazado_a_miles_de_atomos():
    k, x = np.arange(12_000), np.linspace(3000, 7500, 301)
    S, masas = Suma([Poisson(5000), Gamma(forma=0.5, escala=20)]), stats.poisson.pmf(k, 5000)
    gamma, y = stats.gamma(0.5, scale=20), x[::10, None] - k
    iguales(S.sf(x)[::10], gamma.sf(y) @ masas, 1e-9)
    iguales(S.cdf(x)[::10], gamma.cdf(y) @ masas, 1e-9)
    iguales(S.stop_loss(x)[::10], (10 * stats.gamma.sf(y, 1.5, scale=20) - y * gamma.sf(y)) @ masas, 1e-9)


def test_una_esperanza_sobre_muchos_atomos_con_un_monto_de_cola_pesada():
    S = Suma([Poisson(50), ac.Lomax(alfa=1.2, escala=2)])
    iguales(S.expect(lambda x: x), 50 + 2 / 0.2, 1e-7)
    assert S.expect(lambda x: x * x) == math.inf


def test_un_total_junto_al_atomo_de_su_maximo():
    # Tres montos valen 1 con probabilidad 1/2 y, si no, son uniformes: al total le falta una Irwin-Hall.
    S = Suma([ac.Cobertura(limite=1).por_perdida(ac.Uniforme(0, 2))] * 3)
    for d in (1e-3, 1e-7, 1e-11):
        iguales(S.sf(3 - d), (1 + 3 * d + 3 * d**2 / 2 + d**3 / 6) / 8, 1e-9)


def test_la_ruina_de_un_total_con_decenas_de_miles_de_atomos():
    # El total es geométrico con media 2000, así que su prima stop-loss es lineal entre potencias de q.
    X, q = ModeloColectivo(ac.Geometrica(0.01, desde=1), ac.Geometrica(0.05, desde=1)), 1 - 1 / 2000
    modelo, k = ac.CramerLundberg(X, carga=0.3), np.array([0, 7, 2000, 9001, 40_000])
    iguales(modelo.primer_descenso().sf(k + 0.5), q**k * (1 + q) / 2, 1e-6)
    # Con pasos tan finos, la asintótica de Cramér y Lundberg ya es exacta.
    u = np.array([3000.5, 50_000])
    iguales(modelo.ruina(u), modelo.aproximacion_de_cramer(u), 1e-6)


@pytest.mark.parametrize("deducible", [30, 500])
def test_la_ruina_de_un_monto_que_casi_siempre_es_nulo(deducible):
    X = ac.Cobertura(deducible=deducible).por_perdida(Exponencial(media=1).transformar(lambda x: x))
    modelo, u = ac.CramerLundberg(X, carga=0.25), np.array([0.5, 20])
    iguales(modelo.ruina(u), 0.8 * np.exp(-0.2 * u), 1e-6)
    iguales(modelo.primer_descenso().ppf([0.25, 0.9]), -np.log([0.75, 0.1]), 1e-9)
