"""Kaplan-Meier, tasas brutas y graduación."""

import io
import math
import pickle
from contextlib import redirect_stdout

import mpmath
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import actuarial as a
from actuarial import AvisoDePrecision, NoExiste, ParametroInvalido, graduar, kaplan_meier, tasas_brutas

TRUNCADOS = {
    "entradas": [0, 0, 0, 0, 0, 0, 0, 1.3, 1.5, 1.6],
    "salidas": [0.9, 1.2, 1.5, 1.5, 1.6, 1.7, 1.7, 2.1, 2.1, 2.3],
    "eventos": [1, 0, 1, 0, 0, 1, 0, 1, 1, 0],
}
VIDAS = {
    "entradas": [60, 60.25, 60.8, 61.1, 61.3, 59.5, 61.5, 60.1],
    "salidas": [62.5, 61.4, 61.75, 63, 61.9, 60.7, 62.2, 64],
    "eventos": [0, 1, 0, 0, 1, 1, 1, 0],
}
MUERTES = np.array([6, 11, 8, 14, 12, 19, 15, 24, 20, 27])
EXPUESTOS = np.array([900, 1100, 1000, 1200, 950, 1050, 800, 980, 700, 760])


def test_valores_de_referencia():
    curva, tasas = kaplan_meier(**TRUNCADOS), tasas_brutas(**VIDAS)
    assert (curva.sf(1.6), curva.nelson_aalen(2.2)) == pytest.approx(
        (0.714285714286, 1.17619047619), rel=1e-11
    )
    assert tasas.edades.tolist() == [59, 60, 61, 62, 63]
    assert (tasas.mx[2], tasas.qx_actuarial[2]) == pytest.approx((0.388349514563, 0.34188034188), rel=1e-11)
    assert graduar(MUERTES / EXPUESTOS, 1, suavidad=10)[-1] == pytest.approx(0.0335159939039, rel=1e-11)


def test_sin_censura_es_la_empirica_con_error_binomial():
    curva, s = kaplan_meier([0, 3, 3, 8, 9], 1), np.array([1, 0.8, 0.4, 0.2, 0, 0])
    t = [-1, 0, 3, 8.5, 9, 99]
    assert_allclose([curva.sf(t), curva.error(t)], [s, np.sqrt(s * (1 - s) / 5)], rtol=1e-14)
    assert curva.distribucion.mean() == pytest.approx(4.6)
    assert [curva.intervalo(-1), curva.intervalo(9)] == [(1, 1), (0, 0)]
    assert type(curva.sf(3)) is float


def test_sin_entradas_coincide_con_scipy():
    rng = np.random.default_rng(1)
    t, censura = rng.integers(1, 30, 200), rng.random(200) < 0.4
    ajena = stats.ecdf(stats.CensoredData.right_censored(t, censura)).sf
    assert_allclose(kaplan_meier(pd.Series(t), ~censura).sf(ajena.quantiles), ajena.probabilities, rtol=1e-13)


def test_el_intervalo_de_nelson_aalen():
    curva, z = kaplan_meier([1, 2, 3, 4], [1, 0, 1, 0]), stats.norm.ppf(0.975)
    error = math.hypot(1 / 4, 1 / 2)
    assert curva.intervalo_de_nelson_aalen(3) == pytest.approx(
        0.75 * np.exp(np.array([-z, z]) * error / 0.75)
    )
    assert curva.intervalo_de_nelson_aalen(3, metodo="lineal") == pytest.approx((0, 0.75 + z * error))


def test_las_frecuencias_equivalen_a_repetir_filas():
    veces = [1, 2, 1, 3, 1, 1, 2, 4]
    repetidas = {c: np.repeat(x, veces) for c, x in VIDAS.items()}
    assert repr(tasas_brutas(**VIDAS, frecuencias=veces)) == repr(tasas_brutas(**repetidas))
    assert repr(kaplan_meier(**VIDAS, frecuencias=veces)) == repr(kaplan_meier(**repetidas))


def test_lo_que_los_datos_no_dicen_se_avisa():
    with pytest.warns(AvisoDePrecision, match="última salida es en 2.3"):
        kaplan_meier(**TRUNCADOS).sf(3)
    with pytest.warns(AvisoDePrecision, match="entre 2 y 5.*desde=5"):
        kaplan_meier([1, 2, 6, 7], [1, 0, 1, 0], entradas=[0, 0, 5, 5])
    agotada = {"salidas": [1, 3, 4], "eventos": [1, 1, 0], "entradas": [0, 1, 1]}
    with pytest.warns(AvisoDePrecision, match="cae a 0.*desde=1"):
        kaplan_meier(**agotada)
    assert kaplan_meier(**agotada, desde=1).sf(3) == 0.5


def test_un_tramo_de_edades_es_ese_tramo_de_la_tabla_entera():
    entera, tramo = tasas_brutas(**VIDAS).columnas(), tasas_brutas(**VIDAS, desde=60, hasta=61).columnas()
    for columna in entera:
        assert_allclose(tramo[columna], entera[columna][1:3], rtol=1e-13)


def test_el_intervalo_de_una_tasa_deja_las_colas_de_poisson_pedidas():
    tasas = tasas_brutas(60, [60.5, 61], [1, 0], frecuencias=[3, 100])
    inferior, superior = np.ravel(tasas.intervalo(0.9)) * 101.5
    assert (stats.poisson.sf(2, inferior), stats.poisson.cdf(3, superior)) == pytest.approx((0.05, 0.05))


def test_una_edad_vacia_se_nombra_o_se_gradua():
    huecas = ([60, 60, 62], [61, 60.5, 62.5], [0, 1, 1])
    with pytest.raises(NoExiste, match="edad 61"):
        tasas_brutas(*huecas)
    tasas = tasas_brutas(*huecas, admitir_vacias=True)
    assert_allclose(graduar(tasas.mx, tasas.exposicion, suavidad=1), [2 / 3, 4 / 3, 2], rtol=1e-13)


@pytest.mark.parametrize("funcion", [kaplan_meier, tasas_brutas])
@pytest.mark.parametrize(
    ("entradas", "salidas", "eventos", "mensaje"),
    [
        ([60, 65, 66], [61, 64, 62], [1, 0, 0], r"fila 1.*entradas\[1\]=65.*anterior a la entrada.*1 más"),
        ([60, 61], [61, 62], [1, 2], r"fila 1.*eventos\[1\]=2"),
        ([60, 61], [61, 61], [1, 1], "fila 1.*sin tiempo en riesgo"),
        ([-1, 0], [2, 3], [1, 1], "fila 0.*negativo"),
        ([60, 61], [61, math.nan], [1, 1], "salidas vale nan en la posición 1"),
        ([60, 61], [61, 62], [1, 0, 1], "eventos.*uno por dato"),
        ([60, 61], [60, 61], [0, 0], "no se observó nada"),
        ([], [], [], "salidas"),
    ],
)
def test_una_fila_mala_se_nombra(funcion, entradas, salidas, eventos, mensaje):
    with pytest.raises(ParametroInvalido, match=mensaje):
        funcion(entradas=entradas, salidas=salidas, eventos=eventos)


def test_todo_censurado():
    with pytest.raises(NoExiste, match="3 filas están censuradas"):
        kaplan_meier([1, 2, 3], [0, 0, 0])


@pytest.mark.parametrize("orden", [1, 2, 3, 4])
@pytest.mark.parametrize("suavidad", [0, 3, 1e5, 1e18])
def test_graduar_resuelve_las_ecuaciones_normales(orden, suavidad):
    with mpmath.workdps(60):
        D, W = mpmath.matrix(np.diff(np.eye(10), orden, axis=0).tolist()), mpmath.diag(EXPUESTOS.tolist())
        exactas = mpmath.lu_solve(W + suavidad * (D.T * D), mpmath.matrix(MUERTES.tolist()))
    g = graduar(MUERTES / EXPUESTOS, EXPUESTOS, suavidad=suavidad, orden=orden)
    assert_allclose(g, [float(x) for x in exactas], rtol=1e-12)
    assert EXPUESTOS @ g == pytest.approx(MUERTES.sum(), rel=1e-12)


@pytest.mark.parametrize(
    ("tasas", "pesos", "opciones", "mensaje"),
    [
        ([1, math.nan, 3], 1, {}, r"tasas\[1\].*peso 0"),
        ([1, 2, 3], [1, -1, 1], {}, r"pesos\[1\]"),
        ([1, 2, 3], [1, 0, 0], {}, "hacen falta 2"),
        ([1, 2, 3], [1, 0, 1], {"suavidad": 0}, r"pesos\[1\] vale 0"),
        ([1, 2], 1, {}, "orden"),
        ([1, 2, 3], 1, {"suavidad": -1}, "suavidad"),
    ],
)
def test_lo_que_no_se_puede_graduar(tasas, pesos, opciones, mensaje):
    with pytest.raises(ParametroInvalido, match=mensaje):
        graduar(tasas, pesos, **{"suavidad": 1} | opciones)


X = [29, 64, 90, 135, 182, 250]
RESULTADOS = {
    "curva": lambda: kaplan_meier(**TRUNCADOS),
    "tasas": lambda: tasas_brutas(**VIDAS),
    "ajuste": lambda: a.ajustar(a.LogLogistica, X),
    "agrupado": lambda: a.ajustar_agrupados(a.Exponencial, [0, 1, math.inf], [3, 4]),
    "cola": lambda: a.ajustar_cola(a.datos.incendios_daneses(), umbral=10),
    "comparacion": lambda: a.comparar_ajustes([a.Gamma, a.Lomax, a.Beta], X),
    "bondad": lambda: a.ajustar(a.Exponencial, X).bondad(cortes=[50, 100], replicas=9),
    "proyeccion": lambda: a.proyectar(a.Constante(1), capital=1, prima=1, anios=2),
}


@pytest.mark.parametrize("cual", RESULTADOS)
def test_un_resultado_se_imprime_en_windows_se_guarda_y_no_cambia(cual):
    resultado = RESULTADOS[cual]()
    sin_usar, impreso = pickle.dumps(resultado), str(resultado)
    with redirect_stdout(io.TextIOWrapper(io.BytesIO(), encoding="cp1252")):
        print(resultado)
    assert resultado._repr_html_().startswith("<table>")
    assert str(pickle.loads(sin_usar)) == str(pickle.loads(pickle.dumps(resultado))) == impreso
    with pytest.raises(AttributeError, match="inmutable"):
        resultado.n = 0


def test_las_graficas_dibujan_los_puntos_del_resultado():
    import matplotlib.pyplot as plt

    ax = a.graficas.pp(a.bondad(a.Uniforme(0, 10), [2, 9]), diferencia=True)
    assert_allclose(ax.lines[1].get_xydata(), [[0.2, 0.05], [0.9, -0.15]])
    otra = a.graficas.kaplan_meier(kaplan_meier([62, 63], [1, 0], entradas=[60, 61]))
    assert otra.lines[0].get_xydata().tolist() == [[60, 1], [62, 0.5], [63, 0.5]]
    plt.close(ax.figure)
    plt.close(otra.figure)
