"""Densidades conjuntas con resultados en forma cerrada, en soportes curvos, infinitos y a toda escala."""

import cmath
import math
import warnings
from math import inf

import numpy as np
import pytest
from scipy import stats

from actuarial import AvisoDePrecision, ConjuntaContinua, NoExiste, ParametroInvalido
from tests.contrato import comprobar_contrato

UNIDAD = {"x": (0, 1), "y": (0, 1)}
CUADRANTE = {"x": (0, inf), "y": (0, inf)}
CUADRADO = ConjuntaContinua(lambda x, y: 1, **UNIDAD)


def preciso(valor):
    return pytest.approx(valor, rel=1e-9, abs=0)


@pytest.mark.parametrize(
    "soporte", [{"x": (0, 1), "y": (0, lambda x: x)}, {"x": (lambda y: y, 1), "y": (0, 1)}], ids=["dy", "dx"]
)
def test_un_triangulo_en_los_dos_ordenes(soporte):
    XY = ConjuntaContinua(lambda x, y: 8 * x * y, **soporte)
    t = np.array([1e-9, 0.3, 0.999])
    assert XY.marginal("x").pdf(t) == preciso(4 * t**3)
    assert XY.marginal("y").sf(t) == preciso((1 - t**2) ** 2)
    assert XY.marginal("y").support() == (0, 1)
    assert XY.condicional("x", y=0.5).cdf(0.75) == preciso((0.75**2 - 0.25) / 0.75)
    assert XY.condicional("y", x=0.5).support() == (0, 0.5)
    assert XY.cdf([0.6, 0.2, inf, -1], [0.5, 0.5, inf, 0.5]) == preciso([0.1175, 0.2**4, 1, 0])
    assert XY.matriz_de_covarianzas() == preciso(np.array([[2 / 75, 4 / 225], [4 / 225, 11 / 225]]))
    assert XY.esperanza_iterada("y", dado="x") == preciso(8 / 15)
    assert XY.descomponer_varianza("y", dado="x") == preciso((1 / 27, 8 / 675))
    assert XY.pdf([0.5, 0.25, 2], 0.5 - 2**-30).tolist() == preciso([2 - 2**-28, 0, 0])
    assert not XY.independientes()


@pytest.mark.parametrize("c", [0.01, 1e12])
def test_un_soporte_infinito_a_cualquier_escala(c):
    XY = ConjuntaContinua(lambda x, y: np.exp(-y / c) / c**2, x=(0, inf), y=(lambda x: x, inf))
    Y = XY.marginal("y")
    assert XY.mean() == preciso([c, 2 * c])
    assert XY.correlacion() == preciso(2**-0.5)
    assert Y.sf(100 * c) == preciso(101 * math.exp(-100))
    assert Y.ppf(0.995) == preciso(stats.gamma.ppf(0.995, 2, scale=c))
    assert (Y.mgf(0.5 / c), Y.mgf(2 / c)) == (preciso(4), inf)
    assert XY.condicional("x", y=3 * c).var() == preciso(9 * c**2 / 12)
    assert XY.mgf(0.25 / c, 0.25 / c) == preciso(8 / 3)
    assert cmath.isclose(XY.cf(1 / c, -0.5 / c), 1 / ((1 + 0.5j) * (1 - 0.5j)), rel_tol=1e-9)


def test_las_marginales_y_las_condicionales_cumplen_el_contrato():
    XY = ConjuntaContinua(lambda x, y: np.exp(-y), x=(0, inf), y=(lambda x: x, inf))
    comprobar_contrato(XY.marginal("y"))
    comprobar_contrato(XY.condicional("y", x=2))


def test_la_normal_bivariada():
    XY = ConjuntaContinua(
        lambda x, y: np.exp(-(x * x - 1.2 * x * y + y * y) / 1.28) / (1.6 * np.pi),
        x=(-inf, inf),
        y=(-inf, inf),
    )
    assert XY.cdf(0, 0) == preciso(0.25 + math.asin(0.6) / (2 * math.pi))
    assert XY.covarianza() == preciso(0.6)
    assert XY.marginal("y").cdf([-10, 0.5]) == preciso(stats.norm.cdf([-10, 0.5]))
    Y = XY.condicional("y", x=2)
    assert (Y.mean(), Y.var()) == preciso((1.2, 0.64))


def test_un_disco_no_es_independiente_aunque_su_covarianza_sea_cero():
    XY = ConjuntaContinua(
        lambda x, y: 1 / np.pi, x=(-1, 1), y=(lambda x: -np.sqrt(1 - x * x), lambda x: np.sqrt(1 - x * x))
    )
    y = np.array([-0.99999, 0.5])
    assert XY.marginal("y").pdf(y) == preciso(2 * np.sqrt((1 - y) * (1 + y)) / np.pi)
    angulo = 2 * math.acos(0.999)
    assert XY.cdf(inf, -0.999) == preciso((angulo - math.sin(angulo)) / (2 * math.pi))
    assert abs(XY.covarianza()) < 1e-12
    assert not XY.independientes()


def test_una_condicional_con_un_hueco():
    XY = ConjuntaContinua(lambda x, y: 1, x=(-1, 1), y=(0, abs))
    assert XY.condicional("x", y=0.5).cdf([-0.75, 0, 0.75]) == preciso([0.25, 0.5, 0.75])
    assert XY.marginal("y").mean() == preciso(1 / 3)


def test_densidades_singulares():
    XY = ConjuntaContinua(lambda x, y: 1 / x, x=(0, 1), y=(0, lambda x: x))
    assert XY.marginal("y").pdf([1e-30, 0.5]) == preciso(-np.log([1e-30, 0.5]))
    assert XY.descomponer_varianza("y", dado="x") == preciso((1 / 36, 1 / 48))


def test_un_soporte_escrito_dentro_de_la_densidad_con_un_if():
    XY = ConjuntaContinua(lambda x, y: 2 if y < x else 0, **UNIDAD)
    assert XY.covarianza() == preciso(1 / 36)


def test_funciones_con_saltos():
    assert CUADRADO.probabilidad(lambda x, y: x * y < 0.5) == preciso((1 + math.log(2)) / 2)
    assert CUADRADO.expect(lambda x, y: (x > 0.3) + (y > 0.6)) == preciso(1.1)


@pytest.mark.parametrize(
    "llamada",
    [
        lambda: CUADRADO.probabilidad(lambda x, y: abs(x - 0.41) < 1e-5),
        lambda: CUADRADO.probabilidad(lambda x, y: abs(y - 0.41) > 1e-5),
        lambda: CUADRADO.expect(lambda x, y: np.maximum(1e-10 - (x - 0.41) ** 2 - (y - 0.3) ** 2, 0)),
    ],
)
def test_una_region_que_cae_entre_los_nodos_no_pasa_en_silencio(llamada):
    with pytest.warns(AvisoDePrecision, match="muy angosta"):
        llamada()


def test_un_evento_casi_seguro_no_avisa():
    XY = ConjuntaContinua(lambda x, y: np.exp(-x), x=(0, inf), y=(0, 1))
    assert XY.probabilidad(lambda x, y: x < 50) == preciso(1)


def test_independencia():
    assert ConjuntaContinua(lambda x, y: np.exp(-x / 1e9 - y * 100) / 1e7, **CUADRANTE).independientes()
    casi = ConjuntaContinua(lambda x, y: 1 + 1e-6 * (1 - 2 * x) * (1 - 2 * y), **UNIDAD)
    assert not casi.independientes()
    assert CUADRADO.descomponer_varianza("x", dado="y") == pytest.approx((1 / 12, 0), rel=1e-9, abs=1e-20)


def test_momentos_infinitos():
    lomax = ConjuntaContinua(lambda x, y: 6 / (1 + x + y) ** 4, **CUADRANTE)  # S(x) = (1 + x)^−2.
    assert lomax.mean() == preciso([1, 1])
    assert lomax.marginal("x").var() == lomax.covarianza("x", "x") == inf
    with pytest.raises(NoExiste, match="vale inf"):
        lomax.correlacion()
    with pytest.warns(AvisoDePrecision, match="diverge"):
        lomax.covarianza()
    mezcla = ConjuntaContinua(lambda x, y: x * np.exp(-x * (1 + y)), **CUADRANTE)  # S(y) = 1 / (1 + y).
    assert mezcla.mean().tolist() == [preciso(1), inf]
    with pytest.raises(NoExiste, match="infinita"):
        mezcla.covarianza()


@pytest.mark.parametrize(
    "divergente",
    [
        lambda: CUADRADO.expect(lambda x, y: 1 / x),
        lambda: ConjuntaContinua(lambda x, y: np.exp(1 - x), x=(1, inf), y=(0, 1)).expect(
            lambda x, y: 1 / (x - 1)
        ),
    ],
)
def test_una_integral_divergente_nunca_pasa_por_buena(divergente):
    with pytest.warns(AvisoDePrecision):
        divergente()


def test_un_polo_integrable_lejos_del_cero_sale_bien_o_avisa():
    XY = ConjuntaContinua(lambda x, y: np.exp(1 - x), x=(1, inf), y=(0, 1))
    with warnings.catch_warnings(record=True) as avisos:
        warnings.simplefilter("always")
        valor = XY.expect(lambda x, y: (x - 1) ** -0.5)
    assert avisos or valor == preciso(math.sqrt(math.pi))


def test_un_evento_de_bordes_tangentes_sale_bien_o_avisa():
    with warnings.catch_warnings(record=True) as avisos:
        warnings.simplefilter("always")
        area = CUADRADO.probabilidad(lambda x, y: (x - 0.4) ** 2 + (y - 0.47) ** 2 < 0.09)
    assert avisos or area == preciso(0.09 * math.pi)


@pytest.mark.parametrize(
    "llamada", [lambda: CUADRADO.condicional("y", x=2), lambda: CUADRADO.expect(lambda x, y: np.log(x - 0.5))]
)
def test_lo_que_no_existe(llamada):
    with pytest.raises(NoExiste):
        llamada()


@pytest.mark.parametrize(
    ("densidad", "soporte", "mensaje"),
    [
        (lambda x, y: x * y, UNIDAD, "integra 0.25"),
        (lambda x, y: 1.000001, UNIDAD, "integra 1.000001"),
        (lambda x, y: 1, CUADRANTE, "debe integrar 1"),
        (lambda x, y: 4 * x - 1, UNIDAD, "negativa"),
        (lambda x: x, UNIDAD, "2 números"),
        (2, UNIDAD, "función"),
        (lambda x, y: 1, {"x": (1, 0), "y": (0, 1)}, "a < b"),
        (lambda x, y: 1, {"x": 1, "y": (0, 1)}, "par de límites"),
        (lambda x, y: 1, {"x": (0, 1), "y": (0, "x")}, "número"),
        (lambda x, y: 1, {"x": (0, abs), "y": (0, abs)}, "Solo los límites de una"),
    ],
)
def test_argumentos_invalidos(densidad, soporte, mensaje):
    with pytest.raises(ParametroInvalido, match=mensaje):
        ConjuntaContinua(densidad, **soporte)


def test_una_fgm_divergente_vale_inf():
    XY = ConjuntaContinua(lambda x, y: np.exp(-x), x=(0, inf), y=(0, 1))
    assert XY.mgf([1, 1.01, 2], 0).tolist() == [inf] * 3
    escalonada = ConjuntaContinua(lambda x, y: np.exp(-y), x=(0, inf), y=(lambda x: x, inf))
    for ley, s, t in ((XY, 1, 0.5), (XY, 1.01, -1), (escalonada, 0.5, 0.5), (escalonada, -1, 1.02)):
        with pytest.warns(AvisoDePrecision, match="diverge"):
            assert ley.mgf(s, t) == inf
    with pytest.warns(AvisoDePrecision, match="despacio"):
        assert XY.mgf(0.99, 1) == pytest.approx(100 * (math.e - 1), rel=1e-2)
