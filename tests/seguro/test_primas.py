"""Principios de prima, contra fórmulas cerradas y mpmath."""

import math

import mpmath as mp
import numpy as np
import pytest
from scipy import special, stats

import actuarial
from actuarial import (
    Cobertura,
    Constante,
    Discreta,
    Exponencial,
    Gamma,
    Geometrica,
    Lognormal,
    Lomax,
    Mezcla,
    NoExiste,
    Normal,
    ParametroInvalido,
    Pareto,
    Poisson,
    Uniforme,
    UtilidadExponencial,
    Weibull,
    desde_scipy,
    primas,
)


def cerca(valor, rel=1e-9):
    return pytest.approx(valor, rel=rel, abs=0)


def test_los_principios_clasicos_en_una_poisson_exponencial():
    S = actuarial.ModeloColectivo(Poisson(8), Exponencial(tasa=1))
    con_momentos = [primas.valor_esperado(S, 0.25), primas.varianza(S, 0.1), primas.desviacion(S, 0.5)]
    assert [primas.pura(S), *con_momentos] == cerca([8, 10, 9.6, 10], 1e-12)
    assert primas.exponencial(S, [0, 1e-12, 0.2, 0.4, 1]) == cerca(
        [8, 8 + 8e-12, 10, 40 / 3, math.inf], 1e-12
    )
    assert primas.esscher(S, [0, 0.2, 1]) == cerca([8, 12.5, math.inf], 1e-12)
    assert primas.utilidad_cero(S, UtilidadExponencial(0.2)) == cerca(10, 1e-12)


def test_una_cartera_grande_no_se_desborda():
    S = actuarial.ModeloColectivo(Poisson(1e6), Exponencial(media=1000))
    assert [primas.exponencial(S, 5e-4), primas.esscher(S, 5e-4)] == cerca([2e9, 4e9], 1e-12)


def test_las_distorsiones_de_un_total():
    # Con frecuencia geométrica y montos exponenciales, P(S > x) = 0.75 exp(−x/4).
    S = actuarial.ModeloColectivo(Geometrica(0.25, desde=0), Exponencial(media=1))
    assert primas.riesgo_proporcional(S, [1.5, 4]) == cerca([6 * 0.75 ** (2 / 3), 16 * 0.75**0.25], 1e-6)
    # Con z = Φ⁻¹(P(S > x)), dx = −4 φ(z)/Φ(z) dz.
    wang = mp.quad(lambda z: 4 * mp.ncdf(z + 0.5) * mp.npdf(z) / mp.ncdf(z), [-60, -8, special.ndtri(0.75)])
    assert primas.wang(S, 0.5) == cerca(float(wang), 1e-6)


@pytest.mark.parametrize("escala", [0.01, 1e12])
@pytest.mark.parametrize("rho", [1, 1.3, 2.9, 200])
def test_riesgo_proporcional_con_formula(escala, rho):
    for X, prima in (
        (Exponencial(media=escala), rho),
        (Uniforme(0, escala), rho / (rho + 1)),
        (Weibull(forma=0.5, escala=escala), 2 * rho**2),
        (Lomax(alfa=3, escala=escala), rho / (3 - rho) if rho < 3 else math.inf),
        (Pareto(alfa=3, minimo=escala), 3 / (3 - rho) if rho < 3 else math.inf),
        (Discreta([0, escala], [0.9, 0.1]), 0.1 ** (1 / rho)),
        (Cobertura(deducible=escala).por_perdida(Exponencial(media=escala)), rho * math.exp(-1 / rho)),
        (Cobertura(limite=escala).por_perdida(Exponencial(media=escala)), -rho * math.expm1(-1 / rho)),
        (escala * Geometrica(0.5, desde=0), 1 / math.expm1(math.log(2) / rho)),
    ):
        assert primas.riesgo_proporcional(X, rho) == cerca(prima * escala), X


@pytest.mark.parametrize("nivel", [0, 0.3, 4])
def test_wang_con_formula(nivel):
    assert primas.wang(Normal(media=-7, desviacion=3), nivel) == cerca(-7 + 3 * nivel)
    assert primas.wang(Normal(media=1e9, desviacion=10), nivel) == cerca(1e9 + 10 * nivel, 1e-14)
    assert primas.wang(Lognormal(mu=7, sigma=2.5), nivel) == cerca(math.exp(7 + 2.5 * nivel + 3.125))
    assert primas.wang(Uniforme(0, 1), nivel) == cerca(special.ndtr(nivel / math.sqrt(2)))
    assert primas.wang(Discreta([-2, 3], [0.5, 0.5]), nivel) == cerca(-2 + 5 * special.ndtr(nivel))
    assert primas.wang(Constante(-4), nivel) == -4


def test_wang_con_cola_pesada_es_la_media_de_los_cuantiles_desplazados():
    with mp.workdps(20):
        prima = mp.quad(lambda z: mp.ncdf(-z) ** (-1 / 1.5) * mp.npdf(z - 0.5), mp.linspace(-10, 30, 9))
    assert primas.wang(Pareto(alfa=1.5, minimo=1), 0.5) == cerca(float(prima))


def test_las_distorsiones_respetan_traslaciones_y_suman_capas():
    X = Mezcla([Constante(0), Gamma(forma=0.5, escala=40), Constante(25)], [0.5, 0.3, 0.2])
    capa = Cobertura(deducible=10, limite=60, proporcion_cubierta=0.8)
    for principio, parametro in ((primas.riesgo_proporcional, 1.7), (primas.wang, 0.6)):
        entera = principio(X, parametro)
        assert principio(X - 100, parametro) == cerca(entera - 100)
        assert principio(capa.por_perdida(X), parametro) + principio(capa.retenido(X), parametro) == cerca(
            entera
        )


def test_lo_que_no_se_puede_asegurar_vale_infinito():
    sin_varianza, sin_media = Lomax(alfa=1.5, escala=1), Lomax(alfa=1, escala=1)
    assert primas.varianza(sin_varianza, [0, 0.1]).tolist() == [2, math.inf]
    assert primas.desviacion(sin_varianza, 0.1) == primas.riesgo_proporcional(sin_varianza, 1.5) == math.inf
    assert primas.valor_esperado(sin_media, 0) == primas.wang(sin_media, 0.1) == math.inf
    assert primas.percentil(sin_media, 0.99) == cerca(99)
    for X in (Lognormal(mu=0, sigma=0.01), Weibull(forma=0.99, escala=1)):
        assert primas.exponencial(X, 1e-9) == primas.esscher(X, 1e-9) == math.inf
    with pytest.raises(NoExiste):
        primas.riesgo_proporcional(desde_scipy(stats.cauchy()), 2)


def test_un_numero_da_un_numero_y_una_lista_un_arreglo():
    X = Exponencial(media=0.1)
    for nombre in set(primas.__all__) - {"pura", "utilidad_cero", "percentil"}:
        principio = getattr(primas, nombre)
        assert type(principio(X, 2)) is float and principio(X, []).shape == (0,)
        assert np.array_equal(principio(X, [[1, 2]]), [[principio(X, 1), principio(X, 2)]])


@pytest.mark.parametrize(
    ("nombre", "parametro", "mensaje"),
    [
        ("valor_esperado", -0.1, "carga debe ser mayor o igual que 0"),
        ("varianza", "0.1", "sin comillas"),
        ("exponencial", math.inf, "aversion debe ser un número finito"),
        ("esscher", math.nan, "h vale nan"),
        ("percentil", 99.5, "nivel .* escribe 0.995"),
        ("riesgo_proporcional", 0.8, "escribe rho=1.25"),
        ("wang", -1, "nivel_lambda debe"),
        ("utilidad_cero", math.log, r"Utilidad\(funcion\)"),
    ],
)
def test_argumentos_invalidos(nombre, parametro, mensaje):
    with pytest.raises(ParametroInvalido, match=mensaje):
        getattr(primas, nombre)(Exponencial(media=1), parametro)
    with pytest.raises(ParametroInvalido, match="X debe ser una Distribucion"):
        getattr(primas, nombre)(100, UtilidadExponencial(1) if nombre == "utilidad_cero" else 1)
