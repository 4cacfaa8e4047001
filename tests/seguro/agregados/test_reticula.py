"""`discretizar`, `reticula` y `cotas`."""

import numpy as np
import pytest
from scipy import special, stats

from actuarial import (
    Binomial,
    BinomialNegativa,
    Cobertura,
    Constante,
    Discreta,
    Exponencial,
    Geometrica,
    Lomax,
    ModeloColectivo,
    ModeloIndividual,
    Normal,
    ParametroInvalido,
    Poisson,
    Suma,
    Uniforme,
    discretizar,
)
from tests.seguro.agregados.oraculos import (
    cartera,
    coinciden,
    compuesta_entera,
    poisson_con_limite,
    serie_gamma,
)

X = Exponencial(media=1)
MASAS = [0.2, 0.3, 0.0, 0.4, 0.1]
MONTO = Discreta(range(5), MASAS)


def iguales(obtenido, esperado):
    np.testing.assert_allclose(obtenido, esperado, rtol=1e-10, atol=2e-13)


@pytest.mark.parametrize(
    ("metodo", "borde"), [("superior", 0), ("redondeo", 0.5), ("inferior", 1), ("media", None)]
)
def test_discretizar_una_exponencial(metodo, borde):
    masas, puntos, omitida = discretizar(X, paso=0.5, puntos=200, metodo=metodo)
    cola = np.exp(-puntos) * (-np.expm1(-0.5) / 0.5 if borde is None else np.exp(-0.5 * borde))
    coinciden(masas, -np.diff(cola, prepend=1), 1e-11)
    coinciden(omitida, cola[-1], 1e-11)


@pytest.mark.parametrize("metodo", ["superior", "redondeo", "inferior", "media"])
def test_un_atomo_en_la_reticula_no_se_mueve(metodo):
    iguales(
        discretizar(Discreta([0.3, 0.7], [0.4, 0.6]), paso=0.1, puntos=9, metodo=metodo).masas[[3, 7]],
        [0.4, 0.6],
    )
    masas = discretizar(Cobertura(limite=0.3).por_perdida(X), paso=0.1, puntos=6, metodo=metodo).masas
    assert masas[3] >= np.exp(-0.3) * (1 - 1e-12) and masas[4:].sum() < 1e-14


def test_discretizar_conserva_la_media_aunque_sea_la_limitada():
    ley = discretizar(Lomax(alfa=1, escala=1), paso=0.25, puntos=41).como_distribucion()
    coinciden(ley.mean(), np.log(11), 1e-12)
    coinciden(
        discretizar(Discreta([0.33, 2.9], [0.5, 0.5]), paso=1, puntos=4).masas, [0.335, 0.165, 0.05, 0.45]
    )


@pytest.mark.parametrize("metodo", ["fft", "panjer", "convolucion"])
@pytest.mark.parametrize(
    ("N", "referencia"),
    [
        (Poisson(30), stats.poisson(30)),
        (Binomial(40, 0.3), stats.binom(40, 0.3)),
        (Binomial(4000, 0.01), stats.binom(4000, 0.01)),
        (BinomialNegativa(r=0.5, p=0.2), stats.nbinom(0.5, 0.2)),
        (Geometrica(0.2, desde=1), stats.geom(0.2)),
        (Constante(3), stats.binom(3, 1)),
    ],
    ids=range(6),
)
def test_los_metodos_del_modelo_colectivo(N, referencia, metodo):
    reticula = ModeloColectivo(N, MONTO).reticula(paso=1, puntos=600, metodo=metodo)
    iguales(reticula.masas, compuesta_entera(referencia.pmf(np.arange(600)), MASAS, 600))


def test_panjer_con_cien_mil_siniestros_y_precision_relativa():
    masas = (
        ModeloColectivo(Poisson(1e5), Constante(1)).reticula(paso=1, puntos=105_000, metodo="panjer").masas
    )
    k = np.arange(95_000, 105_000, 50)
    coinciden(masas[k], stats.poisson.pmf(k, 1e5), 1e-8)


@pytest.mark.parametrize("metodo", ["fft", "convolucion", "de-pril"])
def test_los_metodos_del_modelo_individual_y_de_la_suma(metodo):
    q, sumas = np.linspace(0.001, 0.4, 60), np.arange(60) % 7 + 1
    iguales(
        ModeloIndividual(q, 10 * sumas).reticula(paso=10, puntos=200, metodo=metodo).masas,
        cartera(q, sumas)[:200],
    )
    S = Suma([Discreta([-2, -1], [0.7, 0.3]), Constante(3), ModeloColectivo(Geometrica(0.5, desde=0), MONTO)])
    reticula = S.reticula(paso=1, puntos=100, metodo=metodo)
    compuesta = compuesta_entera(0.5 ** np.arange(1, 200), MASAS, 100)
    assert reticula.puntos[0] == -2
    iguales(reticula.masas, np.convolve([0, 0, 0, 0.7, 0.3], compuesta)[:100])
    masas, puntos, _ = ModeloIndividual([0.1, 0.2], [2.5, Uniforme(0, 3)], 4).reticula(
        paso=1, puntos=25, metodo=metodo
    )
    coinciden(masas @ puntos, 2.2, 1e-9)


@pytest.mark.parametrize(
    ("S", "argumentos", "mensaje"),
    [
        (Suma([X, X]), {"metodo": "panjer"}, "no se aplica a Suma"),
        (ModeloIndividual(0.1, 1), {"metodo": "panjer"}, "no se aplica"),
        (ModeloColectivo(Poisson(1), X), {"metodo": "de-pril"}, "no se aplica"),
        (ModeloColectivo(MONTO, X), {"metodo": "panjer"}, "pide una frecuencia Poisson"),
        (ModeloIndividual(0.9, [1, 2, 3], 20), {"metodo": "de-pril", "puntos": 200}, "inestable"),
        (
            ModeloColectivo(Poisson(500), X),
            {"metodo": "convolucion", "puntos": 2**17, "paso": 0.01},
            "productos",
        ),
        (Suma([X]), {"metodo": "montecarlo"}, "metodo debe ser una de"),
        (Suma([X]), {"puntos": 10**9}, "puntos debe ser como mucho"),
        (Suma([X]), {"paso": 0}, "paso debe ser mayor que 0"),
    ],
)
def test_reticulas_que_se_rechazan(S, argumentos, mensaje):
    with pytest.raises(ParametroInvalido, match=mensaje):
        S.reticula(**{"paso": 1, "puntos": 50} | argumentos)


def test_discretizar_rechaza_valores_negativos():
    with pytest.raises(ParametroInvalido, match="no negativos"):
        discretizar(Normal(media=0, varianza=1), paso=1, puntos=5)


@pytest.mark.parametrize(
    ("S", "x", "F", "ancho"),
    [
        (
            ModeloColectivo(Poisson(8), X),
            [0, 5, 7],
            lambda x: serie_gamma(stats.poisson(8), 1, x, "cdf")[0],
            2e-4,
        ),
        (
            ModeloColectivo(Poisson(2), Cobertura(limite=1.5).por_perdida(X)),
            [2.5, 3],
            lambda x: poisson_con_limite(2, 1.5, x),
            1e-4,
        ),
        (Suma([Normal(media=-1, varianza=0.5)] * 2), [-3, 0], lambda x: special.ndtr(x + 2), 1e-3),
        (
            ModeloIndividual(0.3, 0.1, 20),
            [-1, 0.3, 0.65, 2],
            lambda x: stats.binom.cdf(round(x * 100) // 10, 20, 0.3),
            1e-9,
        ),
    ],
    ids=range(4),
)
def test_las_cotas_encierran_el_valor_y_son_estrechas(S, x, F, ancho):
    inferior, superior = S.cotas(x)
    exacta = np.array([F(punto) for punto in x])
    assert (inferior <= exacta).all() and (exacta <= superior).all() and (superior - inferior).max() < ancho
    assert S.cotas(x[-1]) == (inferior[-1], superior[-1]) and S.cotas(np.inf) == (1, 1)
