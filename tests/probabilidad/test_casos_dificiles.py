"""Fallos típicos de una biblioteca de distribuciones. Los valores salen de fórmulas o de alta precisión."""

import math

import pytest

import actuarial as ac
from tests.contrato import iguales


def test_un_cuantil_entre_atomos():
    assert ac.Discreta([1, 2, 3], [0.1, 0.2, 0.7]).ppf([0.1, 0.2, 0.3]).tolist() == [1, 2, 2]


def test_el_tvar_no_es_la_media_por_encima_del_var():
    N = ac.Poisson(2)
    assert N.ppf(0.95) == 5
    iguales(N.tvar(0.95), 5.44975984569, 1e-11)
    assert N.dado(mayor_que=5).mean() > 6


def test_la_cuadratura_encuentra_un_pico_estrecho():
    X = ac.Lognormal(mu=math.log(0.066), sigma=0.194)
    iguales(X.expect(lambda x: x * (x <= 201)), 0.0672537475128, 1e-9)
    iguales(X.dado(hasta=201).mean(), 0.0672537475128, 1e-9)


@pytest.mark.parametrize(
    "X", [ac.Gamma(forma=2, tasa=1), ac.Continua(lambda x: x * math.exp(-x), (0, math.inf))], ids=repr
)
def test_la_cuadratura_encuentra_la_masa_en_un_intervalo_largo(X):
    iguales(X.esperanza_limitada(1e6), 2, 1e-9)


def test_una_cola_lejana_no_se_cancela():
    iguales(ac.Normal(media=0, varianza=1).dado(13, 15).cdf(14), 0.999998725957, 1e-12)


def test_una_singularidad_evitable():
    iguales(ac.Lomax(alfa=1, escala=1).esperanza_limitada(10), math.log(11), 1e-14)


def test_lo_que_diverge_es_infinito():
    assert ac.Lomax(alfa=2.5, escala=1).moment(3) == math.inf
    assert ac.Lomax(alfa=0.8, escala=1).dado(mayor_que=1).mean() == math.inf
    assert ac.Lognormal(mu=0, sigma=1).mgf(0.01) == math.inf


def test_tambien_con_la_densidad_de_un_usuario():
    X = ac.Continua(lambda x: x / 2 * (1 + x * x) ** -1.25, (0, math.inf))
    assert X.mean() == math.inf
    iguales(X.esperanza_limitada(100), 18.8020264275, 1e-9)


def test_una_mezcla_cambia_de_pesos_por_encima_de_un_deducible():
    X = ac.Mezcla([ac.Exponencial(media=100), ac.Exponencial(media=1000)], [0.9, 0.1])
    iguales((X.dado(mayor_que=500) - 500).mean(), 918.195973832, 1e-11)
