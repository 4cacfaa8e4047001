"""Modelos hechos con funciones de un usuario, contra las leyes con fórmula."""

import math

import mpmath as mp
import numpy as np
import pytest

from actuarial import (
    AvisoDePrecision,
    DeMoivre,
    Discreta,
    FuerzaConstante,
    Gompertz,
    LeyPareto,
    LeyWeibull,
    Makeham,
    Normal,
    ParametroInvalido,
    Supervivencia,
    TablaDeVida,
    Weibull,
)

desde_funcion, desde_fuerza = Supervivencia.desde_funcion, Supervivencia.desde_fuerza
GOMPERTZ = Gompertz(B=3e-4, c=1.07)
LN_C = math.log(1.07)
TABLA = TablaDeVida.desde_qx([*np.linspace(0.01, 0.2, 99), 1])


def cerca(valor, rel=1e-9):
    return pytest.approx(valor, rel=rel, abs=0)


PARES = {
    "S de Gompertz": (lambda: desde_funcion(lambda x: math.exp(-3e-4 * (1.07**x - 1) / LN_C)), GOMPERTZ),
    "μ de Gompertz": (lambda: desde_fuerza(lambda x: 3e-4 * 1.07**x), GOMPERTZ),
    "X de Weibull": (
        lambda: Supervivencia.desde_distribucion(Weibull(forma=5, escala=100)),
        LeyWeibull(k=5e-10, n=4),
    ),
    "μ de Makeham": (
        lambda: desde_fuerza(lambda x: 7e-4 + 5e-5 * math.pow(1.1, x)),
        Makeham(A=7e-4, B=5e-5, c=1.1),
    ),
    "S con raíz": (
        lambda: desde_funcion(lambda x: math.sqrt(1 - x / 100), (0, 100)),
        DeMoivre(omega=100, alfa=0.5),
    ),
    "S sin edad límite": (lambda: desde_funcion(lambda x: 1 - x / 100), DeMoivre(omega=100)),
    "S con if": (
        lambda: desde_funcion(lambda x: (1 - x / 105.5) ** 3 if x < 105.5 else 0),
        DeMoivre(omega=105.5, alfa=3),
    ),
    "μ con polo": (lambda: desde_fuerza(lambda x: 0.2 / (100 - x), (0, 100)), DeMoivre(omega=100, alfa=0.2)),
    "μ constante": (lambda: desde_fuerza(lambda x: 0.02), FuerzaConstante(0.02)),
    "S exponencial": (lambda: desde_funcion(lambda x: np.exp(-x)), FuerzaConstante(1)),
    "S de Pareto": (lambda: desde_funcion(lambda x: (1 + x / 40) ** -1.2), LeyPareto(a=1.2, b=40)),
    "μ de Pareto": (lambda: desde_fuerza(lambda x: 2.5 / (40 + x)), LeyPareto(a=2.5, b=40)),
    "μ infinita al nacer": (lambda: desde_fuerza(lambda x: 0.1 * x**-0.8), LeyWeibull(k=0.1, n=-0.8)),
    "S vertical al nacer": (
        lambda: desde_funcion(lambda x: np.exp(-0.2 * x**0.5)),
        LeyWeibull(k=0.1, n=-0.5),
    ),
    "S poligonal": (lambda: desde_funcion(lambda x: np.interp(x, range(101), TABLA.S(range(101)))), TABLA),
    "μ de una tabla": (lambda: desde_fuerza(TABLA.mu, (0, 100)), TABLA),
}


@pytest.mark.parametrize("nombre", PARES)
def test_coincide_con_la_ley(nombre):
    construir, ley = PARES[nombre]
    modelo, x = construir(), np.array([0.5, 20, 47.3, 90])
    for funcion in ("S", "mu", "px", "qx", "lx", "dx", "Lx", "mx", "ax", "Tx", "ex"):
        assert getattr(modelo, funcion)(x) == cerca(getattr(ley, funcion)(x)), funcion
    for t in (1e-12, 1e-5, 7.7, 60):
        assert modelo.qx(x, t) == cerca(ley.qx(x, t))
        assert modelo.px(x, t) == cerca(ley.px(x, t))
    assert modelo.ex(0) == cerca(ley.ex(0))
    assert modelo.ex(30, abreviada=True) == cerca(ley.ex(30, abreviada=True))
    T, exacta = modelo.vida_futura(30), ley.vida_futura(30)
    assert [T.var(), T.median(), T.tvar(0.9)] == cerca([exacta.var(), exacta.median(), exacta.tvar(0.9)])
    assert T.expect(lambda t: 1.05**-t) == cerca(exacta.expect(lambda t: 1.05**-t))
    assert T.mgf(0.01) == cerca(exacta.mgf(0.01))
    assert T.atomos()[0].size == 0


def test_la_fuerza_sirve_donde_la_supervivencia_ya_no():
    modelo = desde_fuerza(lambda x: 3e-4 * 1.07**x)
    assert modelo.ex([250, 600]) == cerca(GOMPERTZ.ex([250, 600]))
    assert desde_fuerza(lambda x: 2.0).px(1e6, 0.5) == cerca(math.exp(-1))
    with pytest.raises(ParametroInvalido, match="edad menor"):
        PARES["S de Gompertz"][0]().px(250)


def test_casos_con_solucion_exacta():
    coseno = desde_fuerza(math.tan, (0, math.pi / 2))
    assert [coseno.S(1), coseno.vida_futura(0).pdf(1), coseno.ex(0)] == cerca([math.cos(1), math.sin(1), 1])
    assert desde_funcion(math.cos, (0, math.pi / 2)).mu([0, 1]) == cerca([0, math.tan(1)])
    racional = desde_fuerza(lambda x: 3 / (100 - x) - 10 / (250 - x), (40, 100))
    assert racional.px(50, 40) == cerca(1.25**10 / 125)
    assert racional.lx(40) == 100_000
    assert desde_fuerza(lambda x: x - 50, (50, math.inf)).ex(50) == cerca(math.sqrt(math.pi / 2))
    assert desde_funcion(lambda x: 1 - x / 100, (60, 100), raiz=40).lx(70) == cerca(30)


@pytest.mark.parametrize("salto", [60, 60.123])
def test_una_fuerza_con_salto(salto):
    def H(x):
        return 0.01 * np.minimum(x, salto) + 0.04 * np.maximum(x - salto, 0)

    p = math.exp(-0.01 * (salto - 50))
    for modelo in (
        desde_fuerza(lambda x: 0.01 if x < salto else 0.04),
        desde_funcion(lambda x: np.exp(-H(x))),
    ):
        assert modelo.mu([59, 60.5]) == cerca([0.01, 0.04])
        assert modelo.px(50, 20) == cerca(math.exp(H(50) - H(70)))
        assert modelo.ex([50, 70]) == cerca([100 * (1 - p) + 25 * p, 25])
        assert modelo.vida_futura(50).expect(lambda t: t) == cerca(100 * (1 - p) + 25 * p)


def test_una_epidemia_de_diez_dias_no_se_pierde():
    for inicio in np.linspace(30, 30.5, 12):
        modelo = desde_fuerza(lambda x, a=inicio: 0.01 + 5 * ((a < x) & (x < a + 10 / 365)))
        assert modelo.px(20, 20) == cerca(math.exp(-0.2 - 50 / 365))


def test_una_fuerza_estacional():
    modelo = desde_fuerza(lambda x: 0.05 * (1 + np.sin(2 * np.pi * x)))
    assert modelo.px(3, 10.5) == cerca(math.exp(-0.05 * (10.5 + 1 / math.pi)))
    assert modelo.ex(0) == cerca(modelo.Lx(0) / modelo.dx(0))  # Cada año es igual al anterior.


def test_quien_llega_a_la_edad_limite_muere_en_ella():
    p = math.exp(-0.8)
    for modelo in (
        desde_fuerza(lambda x: 0.02, (20, 60)),
        desde_funcion(lambda x: np.exp(-0.02 * x), (20, 60)),
        Supervivencia.desde_distribucion(desde_fuerza(lambda x: 0.02, (0, 60)).vida_futura(0)),
    ):
        T = modelo.vida_futura(20)
        assert modelo.px(20, [40, 40.1]) == cerca([p, 0])
        assert [T.pmf(40), T.cdf(40), T.expect(lambda t: 1)] == cerca([p, 1, 1])
        assert modelo.ex([20, 30])[0] == cerca((1 - p) / 0.02)
        assert modelo.dx(np.arange(20, 70)).sum() == cerca(modelo.lx(20))


def test_colas_pesadas():
    assert desde_funcion(lambda x: 1 / (1 + x)).ex([0, 5]).tolist() == [math.inf] * 2
    assert desde_fuerza(lambda x: 0.5 / (3 + x)).ex(1, abreviada=True) == math.inf
    T = desde_funcion(lambda x: (1 + x**2) ** -0.25).vida_futura(0)
    assert T.mean() == math.inf
    assert T.esperanza_limitada(100) == cerca(100 * float(mp.hyp2f1(0.25, 0.5, 1.5, -(100**2))))


def test_avisa_cuando_la_formula_no_da_para_tantas_cifras():
    resta = desde_funcion(lambda x: 1 - x / (1 + x))
    assert resta.mu(1) == cerca(0.5)
    with pytest.warns(AvisoDePrecision):
        resta.ex(0)
    with pytest.warns(AvisoDePrecision):
        resta.mu(1e10)
    assert desde_funcion(lambda x: 1 - (1 - np.exp(-x))).ex(0) == cerca(1)
    with pytest.warns(AvisoDePrecision):
        desde_funcion(lambda x: np.exp(-((x / 80) ** 6))).mu(1)


@pytest.mark.parametrize(
    ("llamada", "mensaje"),
    [
        (lambda: desde_funcion(lambda x: (1 + x / 25) * math.exp(-x / 50)), "crece hacia la edad 0\\."),
        (lambda: desde_funcion(lambda x: (1 - x / 100) ** 2), "crece.*edades=\\(0, 100\\)"),
        (lambda: desde_funcion(lambda x: (1 - x / 100) ** 2, (0, 120)), "crece.*edad 100"),
        (lambda: desde_funcion(lambda x: 1 - x / 100 + 0.1 * (30 < x < 30.2), (0, 100)), "crece.*edad 30"),
        (lambda: desde_funcion(lambda x: 1 - x / 100, (0, 120)), "negativa.*edad 100"),
        (
            lambda: desde_funcion(lambda x: math.exp(-x / 50) * (1 if x < 40 else 0.9)),
            "salta hacia la edad 40",
        ),
        (lambda: desde_funcion(lambda x: 100 - x, (0, 100)), "raiz=100"),
        (lambda: desde_funcion(lambda x: 1 - math.exp(-x)), "S\\(0\\) debe ser 1"),
        (lambda: desde_funcion(lambda x: (1 + math.exp(-x)) / 2), "0.5 de la población no muere"),
        (lambda: desde_funcion(0.5), "ser una función"),
        (lambda: desde_fuerza(lambda x: 0.1 - 0.001 * x), "negativa hacia la edad 100"),
        (
            lambda: desde_fuerza(lambda x: 3 / (100 - x) - 10 / (250 - x), (0, 100)),
            "negativa hacia la edad 0",
        ),
        (lambda: desde_fuerza(lambda x: -1 if 30.1 < x < 30.3 else 0.1), "negativa hacia la edad 30.1"),
        (lambda: desde_fuerza(lambda x: 1 / (100 - x)), "edades=\\(0, 100\\)"),
        (lambda: desde_fuerza(lambda x: 1 / (1 + x) ** 2), "0.3679 de la población no muere"),
        (lambda: desde_fuerza(lambda x: 0), "no muere nunca"),
        (lambda: desde_fuerza(lambda x: 1 / x), "edad 0"),
        (lambda: desde_fuerza(lambda x: 1, (60, 20)), "edades"),
        (lambda: Supervivencia.desde_distribucion(Discreta([1, 2], [0.5, 0.5])), "átomo a la edad 1"),
        (lambda: Supervivencia.desde_distribucion(Normal(media=70, desviacion=10)), "dado"),
    ],
)
def test_rechaza_lo_que_no_es_un_modelo(llamada, mensaje):
    with pytest.raises(ParametroInvalido, match=mensaje):
        llamada()


def test_una_fuerza_que_no_se_distingue_del_cero_avisa():
    vida = Supervivencia.desde_funcion(lambda x: np.exp(-((x / 80) ** 4)))
    assert vida.mu(0) == 0
    with pytest.warns(AvisoDePrecision):
        vida.mu(1e-3)  # Vale 1e-16.


@pytest.mark.parametrize(
    ("S", "x"),
    [
        (lambda x: np.exp(-((x / 80) ** 60)), 10),  # La fuerza vale 4e-54.
        (lambda x: np.exp(-((x / 80) ** 60)), 32),
        (lambda x: (1 + np.exp(-x)) / 2, 70),  # La fuerza vale 4e-31.
    ],
)
def test_una_supervivencia_que_solo_es_plana_por_el_redondeo_avisa(S, x):
    vida = desde_funcion(S, (0, 85))
    desde_x = vida.vida_futura(x)
    for funcion in (vida.mu, vida.qx, vida.dx, vida.mx, vida.ax, lambda x: vida.mx(x, 0)):
        with pytest.raises(AvisoDePrecision):
            funcion(x)
    for llamada in (vida.tabla, lambda: desde_x.cdf(1), lambda: desde_x.pdf(1)):
        with pytest.raises(AvisoDePrecision):
            llamada()
    assert (desde_x.support()[0], vida.px(x)) == (0, cerca(1))


@pytest.mark.parametrize(
    ("S", "fin"),
    [
        (lambda x: np.minimum(1, np.exp((20 - x) / 50)), 20),
        (lambda x: np.exp(-((np.maximum(x - 20.3, 0) / 50) ** 2)), 20.3),
        (lambda x: np.interp(x, [0, 10, 20.3, 50], [1, 0.5, 0.5, 0]), 20.3),
    ],
)
def test_un_tramo_sin_muertes_no_avisa(S, fin):
    vida, x = desde_funcion(S), [10, 12.5, 19]
    assert vida.mu(x).tolist() == vida.qx(x).tolist() == vida.mx(x).tolist() == [0, 0, 0]
    assert vida.vida_futura(10).support()[0] == pytest.approx(fin - 10, abs=1e-3)
