"""Leyes del usuario y operaciones, contra valores deducidos a mano."""

import math
import warnings

import numpy as np
import pytest
from scipy import stats

from actuarial import (
    AvisoDePrecision,
    Constante,
    Continua,
    Discreta,
    Empirica,
    Geometrica,
    Lognormal,
    Mezcla,
    NoExiste,
    ParametroInvalido,
    Supervivencia,
    Weibull,
    desde_scipy,
)

INF = math.inf
EXPONENCIAL = Continua(lambda x: np.exp(-x), (0, INF))
UNIFORME = Continua(lambda x: 1 + 0 * x, (0, 1))


def igual(valor):
    return pytest.approx(valor, rel=1e-9, abs=0)


def test_un_atomo_perdona_el_redondeo():
    X = Discreta([0.8, 110, 200], [0.7, 0.1, 0.2])
    assert X.cdf(0.7 + 0.1) == X.pmf(0.7 + 0.1) == 0.7
    assert X.ppf(0.8) == X.isf(0.2) == 110
    assert (1.1 * Constante(100)).sf(110) == 0
    assert (1.1 * Constante(100) - 110).pmf(0) == 1
    assert (Discreta([0.1, 5], [0.5, 0.5]) + 1000).pmf(1000.1) == 0.5
    assert (Discreta([1000.1, 5], [0.5, 0.5]) - 1000).pmf(0.1) == 0.5


def test_los_cuantiles_empiricos_son_los_datos():
    n = 100_000
    assert (Empirica(np.arange(1, n + 1)).ppf(np.arange(1, n + 1) / n) == np.arange(1, n + 1)).all()


def test_un_reflejo_cambia_de_lado_los_atomos():
    Y = -Discreta([0, 1, 2], [0.5, 0.3, 0.2])
    assert Y.cdf([-2, -1, -0.5, 0]) == igual([0.2, 0.5, 0.5, 1])
    assert Y.ppf([0.2, 0.5, 0.51]).tolist() == [-2, -1, 0]
    assert Y.dado(-2, -1).support() == (-1, -1)


def test_el_cuantil_de_una_meseta_es_su_inicio():
    X = Mezcla([UNIFORME, UNIFORME + 1, UNIFORME + 5], [0.7, 0.1, 0.2])
    assert X.ppf([0.8, 0.9]) == igual([2, 5.5])
    assert X.dado(3).support() == (5, 6) and X.dado(hasta=4).support() == (0, 2)
    with pytest.raises(NoExiste, match="probabilidad 0"):
        X.dado(3, 4)


def test_una_densidad_con_saltos_y_huecos():
    X = Continua(lambda x: 0.1 if x < 3 else 0 if x < 7 else 0.7 / 3, (0, 10))
    assert X.mean() == igual(0.3 * 1.5 + 0.7 * 8.5)
    assert X.ppf([0.3, 0.65]) == igual([3, 8.5])


@pytest.mark.parametrize("escala", [1e-2, 1, 1e12])
def test_una_densidad_en_cualquier_escala(escala):
    X = Continua(lambda x: x / escala**2 * math.exp(-x / escala), (0, INF))
    assert X.var() == igual(2 * escala**2)
    assert X.sf(200 * escala) == igual(201 * math.exp(-200))
    assert X.cdf(1e-12 * escala) == igual(5e-25)
    assert X.mgf([0.5 / escala, 2 / escala]) == igual([4, INF])
    assert X.cf(30 / escala) == igual((1 - 30j) ** -2)


def test_una_densidad_con_polos():
    X = desde_scipy(stats.beta(0.5, 0.5))
    assert X.var() == igual(1 / 8)
    assert X.cdf(0.25) == igual(1 / 3)
    assert X.tvar(0.5) == igual(0.5 + 1 / math.pi)
    assert X.tvar(0.95) == igual(0.5 + math.sin(0.05 * math.pi) / (0.1 * math.pi))


def test_una_densidad_sin_media():
    X = Continua(lambda x: x / 2 * (1 + x * x) ** -1.25, (0, INF))
    assert X.mean() == X.tvar(0.5) == X.mgf(1e-9) == X.expect(lambda x: x) == INF
    assert X.esperanza_limitada(100) == igual(18.8020264275)
    with pytest.raises(NoExiste, match="inf - inf"):
        desde_scipy(stats.cauchy()).mean()


def test_un_momento_al_borde_de_diverger():
    X = desde_scipy(stats.lomax(2.05))
    assert X.moment(2) == igual(2 / (1.05 * 0.05))
    assert X.moment(2.05) == X.moment(3) == INF


def test_condicionar_a_un_tramo_lejano_o_estrecho():
    assert EXPONENCIAL.dado(500).var() == igual(1)
    assert EXPONENCIAL.dado(1, 1 + 2**-30).cdf(1 + 2**-32) == igual(
        math.expm1(-(2**-32)) / math.expm1(-(2**-30))
    )
    with pytest.raises(ParametroInvalido, match="demasiado pequeña"):
        EXPONENCIAL.dado(1e4)


def test_expect_no_pierde_una_ventana_estrecha():
    assert EXPONENCIAL.expect(lambda x: 1.3 < x < 1.301) == igual(math.exp(-1.3) - math.exp(-1.301))


def test_expect_fuera_del_dominio_no_existe():
    with pytest.raises(NoExiste, match="no está definida"):
        EXPONENCIAL.expect(lambda x: math.log(5 - x))


def test_la_cgf_conserva_sus_cifras_junto_a_cero_y_lejos():
    assert UNIFORME.cgf([1e-12, 1e5, -1e5]) == igual([5e-13, 1e5 - math.log(1e5), -math.log(1e5)])
    assert Mezcla([Constante(0), Constante(1)], [0.5, 0.5]).cgf([1e-14, 1e4]) == igual(
        [5e-15, 1e4 - math.log(2)]
    )


def test_una_fgm_inalcanzable_avisa():
    with warnings.catch_warnings(record=True) as avisos:
        warnings.simplefilter("always")
        valor = desde_scipy(stats.norm()).cgf(60)
    assert valor == igual(1800) or any(aviso.category is AvisoDePrecision for aviso in avisos)


def test_transformar_una_exponencial_da_una_pareto():
    Y = EXPONENCIAL.transformar(lambda x: np.exp(x / 2.5))
    assert (Y.sf(4), Y.pdf(4), Y.mean(), Y.moment(3)) == igual((4**-2.5, 2.5 * 4**-3.5, 5 / 3, INF))


def test_transformar_con_una_funcion_decreciente():
    Y = UNIFORME.transformar(lambda u: -math.log(u))
    assert Y.support() == (0, INF)
    assert (Y.sf(3), Y.pdf(3), Y.ppf(0.5), Y.var()) == igual((math.exp(-3), math.exp(-3), math.log(2), 1))


def test_los_tramos_constantes_dan_atomos():
    Y = EXPONENCIAL.transformar(lambda x: np.clip(x - 1, 0, 2))
    assert Y.atomos()[0].tolist() == [0, 2]
    assert Y.pmf([0, 2]) == igual([1 - math.exp(-1), math.exp(-3)])
    assert Y.pdf(2 - 1e-9) == igual(math.exp(-3 + 1e-9))
    assert EXPONENCIAL.transformar(np.floor).pmf([0, 7]) == igual((1 - math.exp(-1)) * np.exp([0, -7]))


def test_san_petersburgo():
    N = desde_scipy(stats.geom(0.5))
    assert N.expect(lambda n: 2.0**n) == N.transformar(lambda n: 2.0**n).mean() == INF
    assert N.transformar(lambda n: 2.0**n).expect(math.log) == igual(2 * math.log(2))
    assert N.pgf([-0.5, 0, 1.5, 2]) == igual([-0.2, 0, 3, INF])


def test_un_tvar_casi_nulo_conserva_sus_cifras():
    assert desde_scipy(stats.norm()).tvar(1e-5) == igual(stats.norm.pdf(stats.norm.ppf(1e-5)) / (1 - 1e-5))


@pytest.mark.parametrize(
    "operar", [lambda X: X, lambda X: 2 * X, lambda X: X.dado(1), lambda X: Mezcla([X, UNIFORME], [0.5, 0.5])]
)
def test_una_operacion_no_calla_el_aviso_de_su_base(operar):
    class Imprecisa(Continua):
        def _error_formula(self, cantidad, x):
            return 1e-4

    with pytest.warns(AvisoDePrecision, match="1.0e-04"):
        operar(Imprecisa(lambda x: np.exp(-x), (0, INF))).sf(3)


def test_una_capa_que_roza_el_final_del_soporte():
    X = desde_scipy(stats.uniform(100, 100))
    assert X._nucleo.capa(np.array([150.0]), np.array([np.nextafter(200, 0)])) == igual([12.5])


def test_una_prima_irrepresentable_es_cero_sin_aviso():
    assert EXPONENCIAL.stop_loss([1, 1e200]) == igual([math.exp(-1), 0])


def test_la_fgm_de_un_conteo_transformado():
    assert desde_scipy(stats.geom(0.5)).transformar(np.log).mgf(2) == igual(6)  # E[N²]


def test_la_tasa_de_riesgo():
    assert Weibull(forma=2, escala=1).tasa_de_riesgo([-1, 0.5, 100]) == igual([0, 1, 200])
    assert Geometrica(0.25, desde=0).tasa_de_riesgo([0, 0.5, 7]) == igual([0.25, 0, 0.25])
    assert Mezcla([Constante(0), EXPONENCIAL], [0.75, 0.25]).tasa_de_riesgo([0, 3]) == igual([0.75, 1])
    assert UNIFORME.tasa_de_riesgo([0.75, 1]) == igual([4, INF])
    with pytest.raises(NoExiste, match="el soporte termina en 1"):
        UNIFORME.tasa_de_riesgo(2)


def test_una_cola_que_solo_se_ve_pesada_muy_lejos():
    estrecha = Lognormal(mu=0, sigma=0.05)
    assert estrecha.transformar(lambda x: 2 * x).mgf(0.01) == estrecha.transformar(np.sqrt).mgf(0.01) == INF
    assert estrecha.transformar(np.log).mgf(2) == igual(math.exp(0.005))
    assert Weibull(forma=0.5, escala=1).transformar(np.sqrt).mgf([0.5, 1.5]) == igual([2, INF])


def test_transformar_una_vida_a_medida_no_le_inventa_una_cola_pesada():
    T = Supervivencia.desde_funcion(lambda x: np.exp(-x)).vida_futura(0)
    assert T.transformar(lambda t: 2 * t).mgf(0.25) == igual(2)
