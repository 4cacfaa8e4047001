"""Totales con densidad, contra fórmulas que no usan transformadas."""

import math

import numpy as np
import pytest
from scipy import special, stats

from actuarial import (
    AvisoDePrecision,
    Binomial,
    BinomialNegativa,
    Cobertura,
    Constante,
    Discreta,
    Empirica,
    Exponencial,
    Gamma,
    Geometrica,
    JiCuadrada,
    Lognormal,
    Lomax,
    Mezcla,
    ModeloColectivo,
    ModeloIndividual,
    Normal,
    Poisson,
    PoissonMixta,
    Suma,
    Uniforme,
    desde_scipy,
    primas,
)
from tests.seguro.agregados.oraculos import cartera, coinciden, irwin_hall, poisson_con_limite, serie_gamma

EXPONENCIAL = Exponencial(media=1)


@pytest.mark.parametrize(
    ("N", "referencia", "forma"),
    [
        (Poisson(1e-9), stats.poisson(1e-9), 1),
        (Poisson(1e-4), stats.poisson(1e-4), 0.1),
        (Poisson(8), stats.poisson(8), 0.1),
        (Poisson(1000), stats.poisson(1000), 2),
        (Geometrica(0.2, desde=0), stats.nbinom(1, 0.2), 1),
        (Geometrica(0.2, desde=1), stats.geom(0.2), 0.5),
        (BinomialNegativa(r=0.1, p=0.05), stats.nbinom(0.1, 0.05), 3),
        (PoissonMixta(Gamma(forma=3, escala=4)), stats.nbinom(3, 0.2), 1),
        (Binomial(5, 0.9), stats.binom(5, 0.9), 1),
        (Discreta([0, 3, 40], [0.5, 0.3, 0.2]), stats.rv_discrete(values=([0, 3, 40], [0.5, 0.3, 0.2])), 2),
    ],
    ids=lambda valor: str(valor)[:24] if hasattr(valor, "tvar") else "",
)
def test_sumas_de_gammas_del_origen_a_la_cola_lejana(N, referencia, forma):
    S = ModeloColectivo(N, Gamma(forma=forma, tasa=1))
    x = S.mean() + max(S.std(), 1) * np.array([-15, -3, 0, 2, 9, 25])
    x = np.r_[x[x > 0], 1e-6, 1]
    for cantidad in ("cdf", "sf", "pdf", "stop_loss"):
        coinciden(getattr(S, cantidad)(x), serie_gamma(referencia, forma, x, cantidad))
    q = referencia.sf(0) * np.array([0.9, 1e-3, 1e-12])
    coinciden(serie_gamma(referencia, forma, S.isf(q), "sf"), q)


def test_un_millon_de_siniestros():
    # Con montos exponenciales, S ≤ x equivale a que una Poisson(x) independiente alcance a N.
    S, n = ModeloColectivo(Poisson(1e6), EXPONENCIAL), np.arange(950_000, 1_050_000)
    for x in 1e6 + 1414 * np.array([-12, -1, 3, 12]):
        de_n, de_x = stats.poisson.pmf(n, 1e6), stats.poisson.pmf(n, x)
        coinciden([S.cdf(x), S.sf(x)], [de_x @ np.cumsum(de_n), de_n[1:] @ np.cumsum(de_x)[:-1]])


def test_montos_casi_iguales_dan_una_ley_ondulada():
    S, n = (
        ModeloColectivo(Poisson(3000), Normal(media=1, desviacion=0.002).dado(mayor_que=0)),
        np.arange(1, 6000),
    )
    for x in (2990.1, 3000.25, 3100.9):
        coinciden(S.cdf(x), stats.poisson.pmf(n, 3000) @ stats.norm.cdf(x, n, 0.002 * np.sqrt(n)))


def test_un_limite_deja_atomos_y_esquinas():
    S = ModeloColectivo(Poisson(2), Cobertura(limite=1.5).por_perdida(EXPONENCIAL))
    k = np.arange(30)
    coinciden(S.pmf(1.5 * k), math.exp(-2) * (2 * math.exp(-1.5)) ** k / special.factorial(k), 1e-12)
    x = [0, 0.4, 1.5 - 1e-9, 1.5, 1.501, 3, 4.4999, 8]
    coinciden(S.cdf(x), [poisson_con_limite(2, 1.5, y) for y in x])
    x = [0.4, 1.4999, 1.5001, 2.99999, 5]
    coinciden(S.pdf(x), [poisson_con_limite(2, 1.5, y, densidad=True) for y in x])
    assert S.ppf([0.1, poisson_con_limite(2, 1.5, 3) - 1e-3]).tolist() == [0, 3]


@pytest.mark.parametrize("n", [2, 3, 12])
def test_sumas_de_uniformes(n):
    S, x = Suma([Uniforme(0, 1)] * n), np.array([2**-20, 0.3, 1, 1.001, n - 2**-7])
    coinciden(S.cdf(x), [irwin_hall(n, y) for y in x])
    coinciden(S.sf(x), [irwin_hall(n, n - y) for y in x])
    coinciden(S.pdf(x), [irwin_hall(n, y, 1) for y in x])
    coinciden(S.ppf([irwin_hall(n, 0.01), 0.5]), [0.01, n / 2])


def test_la_densidad_se_anula_en_los_huecos_sin_avisar():
    S, x = ModeloColectivo(Poisson(4), Uniforme(100, 120)), np.arange(1.5, 400, 14)
    n, y = np.rint(x / 110).astype(int), (x - 100 * np.rint(x / 110)) / 20
    esperada = [
        stats.poisson.pmf(k, 4) * irwin_hall(k, u, 1) / 20 if 0 < u < k else 0
        for k, u in zip(n.tolist(), y, strict=True)
    ]
    coinciden(S.pdf(x), esperada)


def test_sumandos_normales_y_negativos():
    S = Suma([Normal(media=5, desviacion=3), Normal(media=-60, desviacion=4), Constante(10)])
    z, p = np.array([-30, -3, 0, 2, 12]), np.array([1e-100, 0.3, 0.99])
    coinciden([S.cdf(5 * z - 45), S.sf(5 * z - 45)], [special.ndtr(z), special.ndtr(-z)])
    coinciden(S.stop_loss(5 * z - 45), 5 * (stats.norm.pdf(z) - z * special.ndtr(-z)))
    coinciden(S.ppf(p), 5 * special.ndtri(p) - 45)


def test_un_sumando_normal_junto_a_un_conteo_tabulado():
    total = ModeloColectivo(Discreta([0, 1, 30], [0.2, 0.3, 0.5]), EXPONENCIAL)
    S, z = Suma([Normal(media=0, desviacion=1), total]), np.linspace(-12, 12, 4801)
    # Dado Z = z, la cola del total se conoce; en x = 40, el átomo en 0 queda lejos de la campana.
    N = stats.rv_discrete(values=([0, 1, 30], [0.2, 0.3, 0.5]))
    cola = N.pmf([1, 30]) @ special.gammaincc([[1], [30]], 40 - z)
    coinciden(S.sf(40), cola @ stats.norm.pdf(z) * 0.005)


def test_la_diferencia_de_exponenciales_es_de_laplace():
    S, x = Suma([EXPONENCIAL, -EXPONENCIAL]), np.array([-40, -1, 0, 0.1])
    coinciden([S.cdf(x), S.pdf(x)], [stats.laplace.cdf(x), stats.laplace.pdf(x)])
    assert abs(S.median()) < 1e-9


def test_colas_pesadas_con_formula():
    S, x = Suma([desde_scipy(stats.levy())] * 3), np.array([0.1, 30, 1e5, 1e15, 1e40])
    coinciden([S.cdf(x), S.sf(x)], [special.erfc(np.sqrt(4.5 / x)), special.erf(np.sqrt(4.5 / x))])
    x = [-100, 3, 1e6]
    coinciden(Suma([desde_scipy(stats.cauchy())] * 2).sf(x), stats.cauchy(0, 2).sf(x))


def test_dos_lomax_hasta_muy_lejos():
    # Con α = 1, la convolución se integra por fracciones simples.
    x = 10.0 ** np.array([-1, 1, 4, 7, 10, 30])
    coinciden(Suma([Lomax(alfa=1, escala=1)] * 2).sf(x), 2 / (2 + x) + 2 * np.log1p(x) / (2 + x) ** 2)


def test_un_total_como_severidad():
    # Una suma geométrica de exponenciales, contada desde 1, es exponencial.
    S = ModeloColectivo(Poisson(4), ModeloColectivo(Geometrica(0.25, desde=1), Exponencial(media=0.25)))
    x = np.array([0.1, 4, 25])
    coinciden(S.sf(x), serie_gamma(stats.poisson(4), 1, x, "sf"))


def test_una_severidad_con_masa_en_cero_adelgaza_la_frecuencia():
    S, x = ModeloColectivo(Poisson(3e6), Mezcla([Constante(0), EXPONENCIAL], [1 - 1e-6, 1e-6])), [0, 2, 40]
    coinciden(S.sf(x), serie_gamma(stats.poisson(3), 1, x, "sf"))


def test_modelo_individual_con_montos_aleatorios():
    S = ModeloIndividual(0.1, JiCuadrada(3), polizas=150)
    coinciden(S.cdf(65), serie_gamma(stats.binom(150, 0.1), 1.5, 32.5, "cdf"))
    q = np.linspace(0.01, 0.9, 40)
    N, x = stats.rv_discrete(values=(range(41), cartera(q, [1] * 40))), [1, 18, 90]
    coinciden(ModeloIndividual(q, EXPONENCIAL).sf(x), serie_gamma(N, 1, x, "sf"))


def test_sumas_fijas_junto_a_un_monto_continuo():
    q, sumas = np.linspace(0.01, 0.1, 1500), np.arange(1500) % 3 + 1
    S, masas = ModeloIndividual([*q, 0.2], [*sumas, Exponencial(media=30)]), cartera(q, sumas)
    k = np.arange(masas.size)
    for x in (150, 170.5, 400):
        coinciden(S.sf(x), masas @ np.where(k > x, 1, 0.2 * np.exp(np.minimum(k - x, 0) / 30)))
    coinciden(S.pmf(160), 0.8 * masas[160])


@pytest.mark.parametrize("media", [1e-4, 100])
def test_expect_reproduce_los_momentos_exactos(media):
    S = ModeloColectivo(Poisson(media), Lognormal(mu=7, sigma=1))
    coinciden(S.expect(lambda x: x**2), media * math.exp(16) + (media * math.exp(7.5)) ** 2)


def test_coberturas_condiciones_y_primas_sobre_un_total():
    S = ModeloColectivo(Poisson(8), EXPONENCIAL)
    exceso, cola = (serie_gamma(stats.poisson(8), 1, [10, 15], cantidad) for cantidad in ("stop_loss", "sf"))
    capa = Cobertura(deducible=10, limite=15).por_perdida(S)
    coinciden([capa.mean(), capa.expect(lambda y: y), capa.pmf(5)], [*[exceso[0] - exceso[1]] * 2, cola[1]])
    coinciden(S.dado(mayor_que=10).mean(), 10 + exceso[0] / cola[0])
    coinciden([primas.exponencial(S, 0.4), primas.esscher(S, 0.2)], [40 / 3, 12.5], 1e-12)
    # Con frecuencia geométrica, S(x) = exp(−x/2)/2.
    coinciden(
        primas.riesgo_proporcional(ModeloColectivo(Geometrica(0.5, desde=0), EXPONENCIAL), 2), 4 / 2**0.5
    )


def test_la_esperanza_limitada_con_media_infinita():
    S, u = Suma([Lomax(alfa=1, escala=1)] * 2), np.array([0.01, 50])
    # La primitiva de la supervivencia de test_dos_lomax_hasta_muy_lejos.
    coinciden(S.esperanza_limitada(u), 2 * np.log1p(u) * (1 + u) / (2 + u))


def test_el_resultado_no_depende_de_lo_que_se_pregunto_antes():
    uno, otro = (ModeloColectivo(Poisson(3), Lognormal(mu=0, sigma=1)) for _ in range(2))
    uno.sf([0.001, 500]), uno.ppf(0.9)
    assert uno.sf(7) == otro.sf(7)


def test_avisa_si_los_atomos_son_demasiados_y_pesan():
    S = ModeloColectivo(Poisson(2), Empirica(Lognormal(mu=0, sigma=1).rvs(60, random_state=1)))
    valores = S.severidad.valores
    with pytest.warns(AvisoDePrecision, match="cdf"):
        S.cdf(valores[20] + valores[30])
    with pytest.warns(AvisoDePrecision, match="demasiados"):
        S.atomos()
