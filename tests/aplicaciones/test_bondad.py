import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, stats

import actuarial as a
from actuarial import NoExiste, ParametroInvalido, ajustar, bondad

X = np.array([29.0, 64, 90, 135, 182])
MODELO = a.Exponencial(media=100)


def test_valores_de_referencia():
    prueba = bondad(MODELO, X)
    assert prueba.ks == pytest.approx(0.272707575957, rel=1e-11)
    assert prueba.p_ks == pytest.approx(stats.kstest(X, stats.expon(scale=100).cdf).pvalue, rel=1e-10)
    ajuste = ajustar(a.BinomialNegativa, range(8), frecuencias=[7840, 1317, 239, 42, 14, 4, 4, 1])
    assert ajuste.bic == pytest.approx(10714.3897859, rel=1e-11)
    for prueba in ajuste.bondad(), ajuste.bondad(cortes=[0, 1, 2, 3]):
        assert prueba.celdas["observados"].tolist() == [7840, 1317, 239, 42, 23]
        assert (prueba.ji_cuadrada, prueba.grados) == (pytest.approx(8.7660973278, rel=1e-8), 2)
        assert prueba.p_ji_cuadrada == pytest.approx(math.exp(-8.7660973278 / 2), rel=1e-7)


@pytest.mark.parametrize(("d", "u"), [(0, math.inf), (20, math.inf), (0, 100), (20, 150), (20, 400)])
def test_las_distancias_son_las_de_su_definicion(d, u):
    Y, prueba = (
        stats.gamma(2, scale=60),
        bondad(a.Gamma(forma=2, escala=60), X, truncado_en=d, censurado_en=u),
    )

    def F(x):
        return 1 - Y.sf(x) / Y.sf(d)

    nodos = F(np.array([d, *X[u > X], u]))
    tramos = [(j / 5, nodos[j], nodos[j + 1]) for j in range(nodos.size - 1)]
    assert prueba.ks == pytest.approx(max(max(abs(Fn - p), abs(Fn - q)) for Fn, p, q in tramos), rel=1e-12)
    ad = sum(
        integrate.quad(lambda t, Fn=Fn: 5 * (Fn - t) ** 2 / (t * (1 - t)), p, q)[0] for Fn, p, q in tramos
    )
    assert prueba.ad == pytest.approx(ad, rel=1e-8)
    assert_allclose(prueba.probabilidades(), [nodos[1:-1], (np.arange(nodos.size - 2) + 0.5) / 5], rtol=1e-12)


def test_cada_dato_se_compara_con_su_deducible():
    d = np.array([0, 50, 10, 100, 100])
    truncada, excesos = bondad(MODELO, X, truncado_en=d), bondad(MODELO, X - d)
    assert (truncada.ks, truncada.ad, truncada.p_ks) == pytest.approx((excesos.ks, excesos.ad, excesos.p_ks))


def test_las_celdas_con_clausulas_distintas():
    prueba = bondad(
        MODELO, [80, 500], truncado_en=[0, 60], censurado_en=[math.inf, 100], cortes=[50, 100, 200]
    )
    sin_clausulas = -np.diff(np.exp(-np.array([0, 0.5, 1, 2, math.inf])))
    con_clausulas = np.array([0, 1 - math.exp(-0.4), math.exp(-0.4), 0])
    assert_allclose(prueba.celdas["esperados"], sin_clausulas + con_clausulas, rtol=1e-12)
    assert prueba.celdas["observados"].tolist() == [0, 1, 1, 0]


def test_conteos_truncados_censurados_y_con_exposicion():
    N = stats.poisson(1.2)
    prueba = bondad(a.Poisson(1.2), [1, 2, 3], frecuencias=[50, 30, 20], truncado_en=0, censurado_en=3)
    esperados = 100 * np.array([N.pmf(1), N.pmf(2), N.sf(2)]) / N.sf(0)
    assert prueba.ji_cuadrada == pytest.approx(stats.chisquare([50, 30, 20], esperados).statistic, rel=1e-10)
    assert prueba.ks == pytest.approx(np.abs(np.cumsum(esperados - [50, 30, 20])).max() / 100, rel=1e-10)
    expuesta = bondad(a.Poisson(0.5), [0, 3], exposicion=[1, 4], cortes=[0])
    assert expuesta.celdas["esperados"][0] == pytest.approx(math.exp(-0.5) + math.exp(-2), rel=1e-12)


def test_con_mucha_exposicion_cada_fila_es_una_celda():
    n, e = np.array([207, 227, 247, 225]), np.array([2145, 2452, 3112, 3458])
    prueba, ajena = ajustar(a.Poisson, n, exposicion=e).bondad(), stats.chisquare(n, e * n.sum() / e.sum())
    assert (prueba.ji_cuadrada, prueba.p_ji_cuadrada, prueba.grados) == pytest.approx((*ajena, 3), rel=1e-7)


def test_ks_con_atomos_mira_tambien_antes_de_cada_salto():
    assert bondad(a.UniformeDiscreta(4), [4, 4]).ks == pytest.approx(0.75)
    assert bondad(a.UniformeDiscreta(2), [1, 2]).ks == pytest.approx(0, abs=1e-15)


def test_grupos():
    prueba = bondad(a.Uniforme(0, 10), cortes=[0, 2, 5, 10], frecuencias=[30, 30, 40], random_state=1)
    assert (prueba.ks, prueba.ji_cuadrada, prueba.grados) == pytest.approx((0.1, 7, 2))
    assert prueba.p_ji_cuadrada_simulado == pytest.approx(math.exp(-3.5), abs=0.02)
    ajuste = a.ajustar_agrupados(a.Exponencial, [5, 6, 7, 9], [7, 6, 7], truncado_en=5)
    assert ajuste.bondad(replicas=5).celdas["observados"].tolist() == [7, 6, 7, 0]
    assert 0 < ajuste.bondad(replicas=5).p_ad <= 1


def test_un_dato_en_el_borde_no_es_un_dato_imposible():
    assert bondad(MODELO, [20, *X], truncado_en=20).ad == bondad(MODELO, X, truncado_en=20).ad
    assert math.isfinite(ajustar(a.Pareto, X).bondad().ad)
    assert bondad(a.Poisson(2), [0, 1, 2.5]).ad == math.inf
    imposible = bondad(a.Uniforme(0, 100), X, replicas=19)
    assert (imposible.ad, imposible.p_ad) == (math.inf, 0.05)


def test_los_valores_p_de_un_ajuste_son_los_de_scipy():
    x = a.Weibull(forma=1.35, escala=1).rvs(40, random_state=4)
    prueba = ajustar(a.Exponencial, x).bondad(replicas=199, random_state=1)
    for estadistico, p in ("ks", prueba.p_ks), ("ad", prueba.p_ad):
        ajeno = stats.goodness_of_fit(
            stats.expon, x, known_params={"loc": 0}, statistic=estadistico, n_mc_samples=3999, random_state=1
        ).pvalue
        assert abs(p - ajeno) < 3.5 * math.sqrt(ajeno * (1 - ajeno) / 190)


def test_un_modelo_cierto_se_rechaza_una_vez_de_cada_veinte():
    """Con deducibles y límites distintos. `tests/rendimiento/registros.py` lo mide con más casos."""
    rng, veces, rechazos, ingenuos = np.random.default_rng(1), 70, [], []
    d, u = np.tile([0, 50], 20), np.repeat([150, math.inf], 20)
    for _ in range(veces):
        x = d + rng.exponential(100, 40)
        ajuste = ajustar(a.Exponencial, x, truncado_en=d, censurado_en=u)
        prueba = ajuste.bondad(replicas=19, random_state=rng)
        rechazos.append([prueba.p_ks, prueba.p_ad, prueba.p_ji_cuadrada_simulado])
        ingenuos.append(
            bondad(ajuste.distribucion, x, truncado_en=d, censurado_en=u, replicas=9, random_state=rng).p_ad
        )
    # Con 19 réplicas, un valor p correcto es uniforme en 0.05, 0.10…, 1.
    assert (np.abs(np.mean(rechazos, axis=0) - 0.525) < 3 * 0.29 / math.sqrt(veces)).all()
    assert (np.array(rechazos) <= 0.05).sum(axis=0).max() <= stats.binom.isf(0.002, veces, 0.05)
    assert np.mean(ingenuos) > 0.55 + 2 * 0.29 / math.sqrt(veces)


def test_un_millon_de_polizas_se_simulan_por_filas():
    prueba = ajustar(a.Poisson, [0, 1, 2, 3], frecuencias=[905000, 89000, 5700, 300]).bondad(replicas=19)
    assert prueba.p_ks == prueba.p_ad == 0.05


@pytest.mark.parametrize(
    ("llamada", "error", "mensaje"),
    [
        (lambda: bondad(a.Exponencial, X), ParametroInvalido, r"ajustar\(familia, datos\).bondad"),
        (lambda: bondad(MODELO), ParametroInvalido, "Faltan los datos"),
        (lambda: bondad(MODELO, X, cortes=[5, 5]), ParametroInvalido, "vacío"),
        (lambda: bondad(MODELO, X).p_ji_cuadrada, NoExiste, "grados de libertad"),
        (lambda: bondad(a.Uniforme(0, 9), X, truncado_en=10), NoExiste, "imposible"),
        (lambda: bondad(MODELO, X, frecuencias=1e6).p_ad, ParametroInvalido, "límite"),
    ],
)
def test_lo_que_no_se_puede_probar(llamada, error, mensaje):
    with pytest.raises(error, match=mensaje):
        llamada()
