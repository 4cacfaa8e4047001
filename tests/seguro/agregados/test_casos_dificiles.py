"""Fallos conocidos de otros programas, con el valor correcto."""

import math

import pytest

from actuarial import (
    AvisoDePrecision,
    Binomial,
    Cobertura,
    Discreta,
    Empirica,
    Exponencial,
    Gamma,
    Lognormal,
    Lomax,
    ModeloColectivo,
    Poisson,
)
from tests.seguro.agregados.oraculos import coinciden


def test_una_media_infinita_da_inf():
    S = ModeloColectivo(Poisson(5), Lomax(alfa=0.8, escala=1))
    assert S.mean() == S.var() == S.tvar(0.99) == S.stop_loss(10) == S.mgf(1e-9) == math.inf
    coinciden(S.sf(S.ppf(0.99)), 0.01)


def test_el_coaseguro_se_aplica_una_sola_vez():
    S = ModeloColectivo(Poisson(5), Cobertura(proporcion_cubierta=0.5).por_perdida(Exponencial(media=1)))
    coinciden([S.mean(), S.expect(lambda x: x)], 2.5)


def test_tvar_con_atomos():
    S = ModeloColectivo(Poisson(2), Discreta([1], [1]))
    assert S.ppf(0.95) == 5
    coinciden(S.tvar(0.95), 5.44975984569, 1e-11)


@pytest.mark.parametrize("metodo", ["fft", "panjer", "convolucion", None])
def test_el_primer_termino_no_cabe_en_un_flotante(metodo):
    S = ModeloColectivo(Poisson(1000), Discreta([1, 2], [0.5, 0.5]))
    ley = S.reticula(paso=1, puntos=2048, metodo=metodo) if metodo else S
    coinciden(ley.cdf(1500), 0.506382438214, 1e-10)


@pytest.mark.parametrize("metodo", ["fft", "panjer", "convolucion"])
def test_una_frecuencia_binomial_no_da_masas_negativas(metodo):
    S = ModeloColectivo(Binomial(200, 0.9), Discreta([1, 9], [0.9, 0.1]))
    masas, puntos, omitida = S.reticula(paso=1, puntos=1801, metodo=metodo)
    assert masas.min() >= 0 and omitida < 1e-11
    coinciden(masas @ puntos, 324, 1e-9)


@pytest.mark.parametrize("metodo", ["fft", "panjer"])
def test_la_masa_no_da_la_vuelta(metodo):
    S = ModeloColectivo(Poisson(300), Exponencial(media=1))
    with pytest.warns(AvisoDePrecision, match="masa_omitida"):
        reticula = S.reticula(paso=0.05, puntos=4096, metodo=metodo)
    coinciden(1 - reticula.masa_omitida, S.cdf(4095.5 * 0.05), 5e-3)
    assert reticula.cdf(120) < 1e-12


def test_la_supervivencia_no_es_uno_menos_f():
    coinciden(ModeloColectivo(Poisson(8), Exponencial(media=1)).sf(60), 1.05369667e-12, 1e-8)


def test_la_cola_pesada_no_se_pierde():
    S = ModeloColectivo(Poisson(50), Lomax(alfa=1.5, escala=1000))
    coinciden([S.ppf(0.999), S.tvar(0.99)], [1455816.449, 974967.618], 1e-8)


@pytest.mark.parametrize("escala", [1e-9, 1, 1e9])
def test_no_hay_reticula_que_elegir_en_ninguna_moneda(escala):
    S = ModeloColectivo(Poisson(100), Lognormal(mu=7 + math.log(escala), sigma=1.5))
    coinciden([S.ppf(0.995) / escala, S.tvar(0.995) / escala], [756580.878, 943932.465], 1e-8)


def test_una_cartera_grande():
    coinciden(ModeloColectivo(Poisson(10000), Gamma(forma=2, tasa=0.01)).ppf(0.995), 2063469.659, 1e-9)


@pytest.mark.parametrize(
    ("media", "montos", "nivel", "cuantil"),
    [
        (3, [12008, 167185, 229937, 257506, 500000], 0.975, 1821813),
        (2, [1785, 6701, 12049, 21766, 32512, 47964, 76585, 117265, 170807, 400000], 0.92, 517265),
    ],
)
def test_un_cuantil_de_montos_enteros_no_se_lee_en_una_distribucion_suavizada(media, montos, nivel, cuantil):
    assert ModeloColectivo(Poisson(media), Empirica(montos)).ppf(nivel) == cuantil
