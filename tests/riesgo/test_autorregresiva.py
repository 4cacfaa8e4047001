"""El modelo autorregresivo, contra la enumeración, la normal multivariante y la simulación directa."""

import itertools
import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, stats

from actuarial import (
    AvisoDePrecision,
    Constante,
    Discreta,
    Exponencial,
    Lomax,
    NoExiste,
    Normal,
    ParametroInvalido,
    RuinaAutorregresiva,
    RuinaDiscreta,
)

EXP = Exponencial(media=1)


def cubre(estimacion, valor):
    """Dos veces el error al 95 % son casi cuatro errores estándar."""
    return np.all(np.abs(estimacion.probabilidad - valor) <= 2 * estimacion.error + 1e-12)


@pytest.mark.parametrize("a", [-0.6, 0, 0.5])
def test_coeficiente_con_normales(a):
    modelo = RuinaAutorregresiva(Normal(media=10, varianza=4), a=a, prima=22)
    assert_allclose(modelo.coeficiente_de_ajuste(), 2 * (22 - 10 / (1 - a)) * (1 - a) ** 2 / 4, rtol=1e-12)


def test_la_cota_es_sobre_el_excedente_corregido():
    modelo = RuinaAutorregresiva(EXP, a=0.5, prima=2.5, reclamacion_inicial=10)
    R, u = modelo.coeficiente_de_ajuste(), np.array([12, 30, 120])
    assert_allclose(modelo.cota_de_lundberg(u), np.exp(-R * (u - 10)), rtol=1e-12)
    estimacion = modelo.estimar_ruina(u, trayectorias=5000, random_state=1)
    assert (np.exp(-R * u) < estimacion.intervalo[0]).all()
    assert (estimacion.intervalo[1] < modelo.cota_de_lundberg(u)).all()
    assert (estimacion.error < 0.02 * estimacion.probabilidad).all()
    with pytest.raises(NoExiste, match="0 ≤ a < 1"):
        RuinaAutorregresiva(EXP, a=-0.5, prima=2.5).cota_de_lundberg(1)


@pytest.mark.parametrize("a", [-0.7, 0, 0.9])
def test_reclamaciones_esperadas(a):
    modelo, w, total = RuinaAutorregresiva(Constante(3), a=a, prima=1, reclamacion_inicial=8), 8, [0]
    for _ in range(40):
        total.append(total[-1] + (w := 3 + a * w))
    assert_allclose(modelo.reclamaciones_esperadas(range(41)), total, rtol=1e-12)
    assert_allclose(modelo.trayectoria(0, 40).valores, np.arange(41) - total, rtol=1e-12, atol=1e-12)


@pytest.mark.parametrize(("a", "c"), [(0.5, 3), (-0.5, 1), (0.5, 1.5)])
def test_contra_la_enumeracion(a, c):
    Y = np.array(list(itertools.product([0, 4], repeat=10)), dtype=float)
    pesos, W = np.where(Y > 0, 0.25, 0.75).prod(axis=1), np.ones((len(Y), 1))
    for columna in Y.T:
        W = np.column_stack([W, columna + a * W[:, -1]])
    perdida, u = np.cumsum(W[:, 1:] - c, axis=1).max(axis=1), np.array([0, 1.5, 9])
    modelo = RuinaAutorregresiva(Discreta([0, 4], [0.75, 0.25]), a=a, prima=c, reclamacion_inicial=1)
    assert cubre(modelo.estimar_ruina(u, 10, random_state=1), pesos @ (perdida[:, None] > u))
    inferior, superior = modelo.simular(1.5, 10, 50_000, random_state=1).intervalo_de_confianza(0.9999)
    assert inferior < pesos @ (perdida > 1.5) < superior


def test_dos_periodos_normales_con_ruina_rarisima():
    modelo, u = RuinaAutorregresiva(Normal(media=0, varianza=1), a=0.8, prima=0.5), np.array([0, 3, 16])
    exacta = [
        stats.norm.sf(x + 0.5)
        + integrate.quad(
            lambda y, x=x: stats.norm.pdf(y) * stats.norm.sf(x + 1 - 1.8 * y), -9, x + 0.5, epsabs=0
        )[0]
        for x in u
    ]
    estimacion = modelo.estimar_ruina(u, 2, random_state=1)
    assert cubre(estimacion, exacta)
    assert (estimacion.error < 0.06 * estimacion.probabilidad).all()


@pytest.mark.parametrize("Y", [EXP, Lomax(alfa=3, escala=2)], ids=repr)
def test_sin_memoria_es_el_modelo_discreto(Y):
    modelo, u = RuinaAutorregresiva(Y, a=0, prima=1.3), [0, 4, 15]
    exacta = RuinaDiscreta(Y, prima=1.3).ruina(u)
    assert modelo.ruina(u).tolist() == exacta.tolist()
    assert cubre(modelo.estimar_ruina(u, trayectorias=2000, random_state=1), exacta)


@pytest.mark.parametrize(("a", "c"), [(0.6, 3.5), (-0.5, 1)])
def test_sin_horizonte_contra_la_simulacion_directa(a, c):
    modelo = RuinaAutorregresiva(EXP, a=a, prima=c, reclamacion_inicial=2)
    inferior, superior = modelo.simular(2, 200, 30_000, random_state=1).intervalo_de_confianza(0.9999)
    assert inferior < modelo.estimar_ruina(2, random_state=1).probabilidad < superior


def test_el_intervalo_cubre_lo_que_promete():
    modelo, exacta = RuinaAutorregresiva(EXP, a=0, prima=1.5), RuinaDiscreta(EXP, prima=1.5).ruina(5)
    intervalos = [modelo.estimar_ruina(5, trayectorias=300, random_state=i).intervalo for i in range(100)]
    assert 87 <= sum(a < exacta < b for a, b in intervalos) < 100


def test_ruina_y_capital_dicen_su_error():
    modelo = RuinaAutorregresiva(EXP, a=0.5, prima=3)
    with pytest.warns(AvisoDePrecision, match="simulado") as avisos:
        capital = modelo.capital_minimo(0.01)
    assert avisos[0].message.error < 0.01
    with pytest.warns(AvisoDePrecision, match="simulado") as avisos:
        assert_allclose(modelo.ruina(capital), 0.01, rtol=3 * avisos[0].message.error)
    assert_allclose(modelo.ruina(1, horizonte=1), math.exp(-4), rtol=1e-12)


def test_la_prima_debe_cubrir_el_costo_a_la_larga():
    modelo = RuinaAutorregresiva(EXP, a=0.5, prima=1.5)
    assert modelo.ruina(100) == modelo.estimar_ruina(100).probabilidad == 1
    assert modelo.capital_minimo(0.1) == math.inf
    with pytest.raises(NoExiste):
        modelo.coeficiente_de_ajuste()
    with pytest.raises(ParametroInvalido, match="0.4"):
        RuinaAutorregresiva(EXP, a=40, prima=3)


@pytest.mark.parametrize(("a", "inicial"), [(0.5, 20), (-0.5, -20)])
def test_con_innovaciones_acotadas_hay_un_capital_que_basta(a, inicial):
    modelo = RuinaAutorregresiva(Discreta([0, 1], [0.5, 0.5]), a=a, prima=2.5, reclamacion_inicial=inicial)
    assert modelo.ruina(18) == 0
    assert modelo.ruina(7, horizonte=5) == 1
