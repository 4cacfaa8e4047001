"""La ruina en tiempo discreto, contra fórmulas cerradas, la identidad de Spitzer y la enumeración."""

import math
import warnings
from collections import Counter
from fractions import Fraction

import mpmath as mp
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special, stats

from actuarial import (
    AvisoDePrecision,
    Cobertura,
    Constante,
    Discreta,
    Empirica,
    Exponencial,
    Gamma,
    Lognormal,
    Lomax,
    ModeloColectivo,
    NoExiste,
    Normal,
    ParametroInvalido,
    Poisson,
    RuinaDiscreta,
    Suma,
    Uniforme,
)
from actuarial._numerico.ruina.refinamiento import divisor_comun, fracciones_vecinas

N = np.arange(1, 20_001)


def sin_capital(colas):
    """Spitzer: ψ(0) = 1 − exp(−Σ P(S_n > nc)/n)."""
    return -math.expm1(-math.fsum(colas / N[: len(colas)]))


def por_enumeracion(ley, c, u, periodos):
    vivas, ruina = {u: 1.0}, 0.0
    for _ in range(periodos):
        nuevas = Counter()
        for excedente, p in vivas.items():
            for w, q in ley.items():
                nuevas[excedente + c - w] += p * q
        ruina += sum(p for x, p in nuevas.items() if x < 0)
        vivas = {x: p for x, p in nuevas.items() if x >= 0}
    return ruina


@pytest.mark.parametrize(("c", "escala"), [(1.03, 1), (1.3, 1e-2), (4, 1e10)])
def test_exponencial(c, escala):
    modelo, u = RuinaDiscreta(Exponencial(media=escala), prima=c * escala), np.array([0, 0.013, 2, 40, 300])
    resto = float(-mp.lambertw(-c * mp.exp(-c)) / c)
    assert_allclose(modelo.coeficiente_de_ajuste() * escala, 1 - resto, rtol=1e-12)
    assert_allclose(modelo.ruina(u * escala), resto * np.exp((resto - 1) * u), rtol=1e-6)
    assert_allclose(modelo.capital_minimo(1e-4), escala * math.log(1e4 * resto) / (1 - resto), rtol=1e-6)
    for periodos in (1, 2, 30):
        k = N[:periodos, None]
        esperada = (stats.poisson.pmf(k - 1, u + k * c) * (u + c) / (u + k * c)).sum(axis=0)
        assert_allclose(modelo.ruina(u * escala, periodos), esperada, rtol=1e-3)


@pytest.mark.parametrize("deriva", [0.06, 0.5, 3, 8])
def test_normal(deriva):
    modelo = RuinaDiscreta(Normal(media=1e6, desviacion=100), prima=1e6 + 100 * deriva)
    assert_allclose([modelo.coeficiente_de_ajuste(), modelo.ajuste_aproximado()], deriva / 50, rtol=1e-9)
    assert_allclose(modelo.ruina(0), sin_capital(special.ndtr(-deriva * np.sqrt(N))), rtol=1e-6)
    # Y E[máximo] = Σ E[(S_n − nc)₊]/n.
    z, (x, pesos) = deriva * np.sqrt(N), np.polynomial.legendre.leggauss(150)
    media, tope = ((stats.norm.pdf(z) - z * special.ndtr(-z)) / np.sqrt(N)).sum(), 10 / deriva + 1
    assert_allclose(modelo.ruina(50 * tope * (x + 1)) @ pesos * tope / 2, media, rtol=1e-6)


def test_sin_deriva_la_formula_de_sparre_andersen():
    modelo = RuinaDiscreta(Uniforme(0, 2), prima=1)
    assert_allclose(
        1 - modelo.ruina(0, [2, 10, 300]), [math.comb(2 * n, n) / 4**n for n in (2, 10, 300)], rtol=1e-3
    )
    assert modelo.ruina(100) == 1


def test_densidad_con_polo():
    modelo = RuinaDiscreta(Gamma(forma=0.4, tasa=1), prima=0.5)
    assert_allclose(modelo.ruina(0), sin_capital(special.gammaincc(0.4 * N, 0.5 * N)), rtol=1e-6)


def test_agregado():
    modelo = RuinaDiscreta(ModeloColectivo(Poisson(3), Exponencial(media=1)), prima=4)
    colas = stats.skellam.sf(0, 3 * N[:500], 4 * N[:500])
    assert_allclose(modelo.ruina(0), sin_capital(colas), rtol=1e-6)
    assert_allclose(modelo.coeficiente_de_ajuste(), 0.25, rtol=1e-12)


def test_cola_pesada_el_modelo_continuo_visto_en_cada_siniestro():
    W = Suma([Lomax(alfa=3, escala=2), -Exponencial(media=1.2)])
    esperada = [0.7241095417, 0.3132756428, 3.644536692e-3, 2.077649488e-5]
    assert_allclose(RuinaDiscreta(W, prima=0).ruina([1, 10, 100, 1000]), esperada, rtol=1e-6)


def test_cola_pesada_cumple_la_ecuacion_del_primer_periodo():
    W, u = Lomax(alfa=1.5, escala=1), 20
    modelo, (x, pesos) = RuinaDiscreta(W, prima=2.5), np.polynomial.legendre.leggauss(100)
    w = (x + 1) * (u + 2.5) / 2
    siguiente = (modelo.ruina(u + 2.5 - w) * W.pdf(w)) @ pesos * (u + 2.5) / 2
    assert_allclose(modelo.ruina(u), W.sf(u + 2.5) + siguiente, rtol=1e-6)
    assert_allclose(modelo.ruina(1e4), W.stop_loss(1e4) / 0.5, rtol=0.01)


def test_la_ruina_del_jugador():
    modelo = RuinaDiscreta(Discreta([0.1, 0.3], [0.6, 0.4]), prima=0.2)
    assert_allclose(
        modelo.ruina([0, 0.099, 0.1, 0.7 + 0.1, 50]), (2 / 3) ** np.array([1, 1, 2, 9, 501]), rtol=1e-10
    )
    assert modelo.capital_minimo([0.7, 4 / 9, 0.44, 1e-9]).tolist() == [0, 0.1, 0.2, 5.1]
    assert modelo.ruina(0.3, 3) == 0
    assert_allclose(modelo.ruina(0.3, 4), 0.4**4, rtol=1e-10)


@pytest.mark.parametrize("c", [11, 11.3, 11 + 1 / 7, 10 + math.sqrt(2)])
def test_poisson_con_cualquier_prima(c):
    colas = stats.poisson.sf(np.floor(N * c + 1e-9), 10 * N)
    assert_allclose(RuinaDiscreta(Poisson(10), prima=c).ruina(0), sin_capital(colas), rtol=1e-6)


@pytest.mark.parametrize("c", ["2", "1.7", "2.00001", "1.99999", "1.7320508075"])
def test_horizonte_contra_la_enumeracion(c):
    ley = {0: 0.5, 2: 0.3, 5: 0.2}
    modelo = RuinaDiscreta(Discreta(list(ley), list(ley.values())), prima=float(c))
    for u in ("0", "1", "2.6", "15"):
        assert_allclose(
            modelo.ruina(float(u), 7), por_enumeracion(ley, Fraction(c), Fraction(u), 7), rtol=1e-9
        )


@pytest.mark.parametrize("u", [0, 2 * (math.pi - 1.5) - 1e-7, 2])
def test_sin_reticula_acierta_o_avisa(u):
    ley = {0: 0.5, 1: 0.3, math.pi: 0.2}
    with warnings.catch_warnings(record=True) as avisos:
        warnings.simplefilter("always", AvisoDePrecision)
        valor = RuinaDiscreta(Discreta(list(ley), list(ley.values())), prima=1.5).ruina(u, 4)
    assert_allclose(por_enumeracion(ley, 1.5, u, 4), valor, rtol=avisos[0].message.error if avisos else 1e-3)


@pytest.mark.parametrize(
    "W",
    [
        Lognormal(mu=0, sigma=1),
        Cobertura(limite=3).por_perdida(Exponencial(media=2)),
        Empirica(np.random.default_rng(1).gamma(2, 0.8, size=300)),
    ],
    ids=["lognormal", "limitada", "empírica"],
)
def test_contra_la_simulacion(W):
    modelo = RuinaDiscreta(W, prima=2)
    inferior, superior = modelo.simular(1, 12, 100_000, random_state=1).intervalo_de_confianza(0.9999)
    assert inferior < modelo.ruina(1, 12) < superior


def test_un_atomo_sobre_la_prima_hace_saltar_la_ruina():
    modelo = RuinaDiscreta(Cobertura(limite=3).por_perdida(Exponencial(media=1)), prima=2)
    assert_allclose(modelo.ruina([0, 1 - 1e-9, 1, 2.5], 60), modelo.ruina([0, 1 - 1e-9, 1, 2.5]), rtol=1e-3)
    # El máximo vale 1 si el primer periodo llega al límite y después no se supera.
    assert_allclose(modelo.ruina(1 - 1e-9) - modelo.ruina(1), math.exp(-3) * (1 - modelo.ruina(0)), rtol=1e-5)


def test_casos_degenerados():
    for W in (Constante(2), Uniforme(0, 2)):
        assert RuinaDiscreta(W, prima=2).ruina(0) == RuinaDiscreta(W, prima=2).capital_minimo(1e-9) == 0
    with pytest.raises(NoExiste, match="nunca superan"):
        RuinaDiscreta(Uniforme(0, 2), prima=2).coeficiente_de_ajuste()
    assert_allclose(RuinaDiscreta(Constante(3), prima=2).ruina([4.9, 5], 5), [1, 0], rtol=1e-12)
    assert RuinaDiscreta(Lomax(alfa=1, escala=1), prima=50).ruina(1e6) == 1


def test_horizontes_invalidos():
    modelo = RuinaDiscreta(Normal(media=0, varianza=1), prima=0)
    with pytest.raises(ParametroInvalido, match="entero de periodos"):
        modelo.ruina(1, 2.5)
    with pytest.raises(ParametroInvalido, match="límite"):
        modelo.ruina(1, 1e8)


def test_divisor_comun_y_fracciones_vecinas():
    assert_allclose(divisor_comun(np.array([-11.3, -0.3, 0.7, 250.7]), 1e-4), 0.1, rtol=1e-12)
    assert divisor_comun(np.array([1, math.pi]), 1e-4) == 0
    for x in (math.pi, 2.00001, 1.99999, 0.5):
        todas = {Fraction(p, q) for q in range(1, 33) for p in range(4 * q)}
        assert fracciones_vecinas(x, 32) == (max(f for f in todas if f <= x), min(f for f in todas if f > x))


def test_junto_a_la_mayor_perdida_posible():
    # Tres uniformes en (0, 2) suman más de 6 − x con probabilidad x³/48.
    modelo = RuinaDiscreta(Uniforme(0, 2), prima=1.2)
    assert_allclose(modelo.ruina([1.7, 2.3, 2.4], 3), [0.7**3 / 48, 0.1**3 / 48, 0], rtol=1e-3)
    assert_allclose(modelo.capital_minimo(1e-4, 3), 2.4 - 48e-4 ** (1 / 3), rtol=1e-3)


def test_un_total_en_pesos_con_millones_de_atomos():
    montos = np.random.default_rng(3).integers(1000, 200_000, 60)
    W = ModeloColectivo(Poisson(4), Discreta(montos, np.full(60, 1 / 60)))
    modelo, u, c = RuinaDiscreta(W, prima=500_000), 400_000, 500_000
    # Con dos periodos basta condicionar en el primero, con las masas exactas del total.
    k = np.arange(u + c + 1)
    assert_allclose(modelo.ruina(u, 2), W.sf(u + c) + W.pmf(k) @ W.sf(u + 2 * c - k), rtol=1e-3)
    assert_allclose(modelo.capital_minimo(0.005, 1), W.isf(0.005) - c, rtol=1e-3)
