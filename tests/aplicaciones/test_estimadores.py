"""Cualquier familia, parámetros fijos, exposición, grupos, momentos, percentiles y el método delta."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats

import actuarial as a
from actuarial import AvisoDePrecision, NoExiste, ParametroInvalido, ajustar, ajustar_agrupados

X = np.array([120.0, 340, 90, 1500, 610])
Z95 = stats.norm.ppf(0.975)
VERDADERAS = [
    (a.Burr, {"alfa": 1.5, "gamma": 2, "escala": 4e6}),
    (a.LogLogistica, {"gamma": 1.2, "escala": 0.03}),
    (a.GammaInversa, {"forma": 3, "escala": 9e4}),
    (a.InversaGaussiana, {"media": 2e9, "forma": 1e9}),
    (a.ValorExtremo, {"xi": 0.4, "posicion": 3e7, "escala": 1e7}),
    (a.ValorExtremo, {"xi": -0.2, "posicion": -5, "escala": 0.01}),
    (a.Gamma, {"forma": 40, "tasa": 1e-5}),
    (a.Weibull, {"forma": 8, "escala": 85}),
    (a.Lognormal, {"mu": 15, "sigma": 2}),
    (a.Lomax, {"alfa": 1.1, "escala": 5e3}),
    (a.Normal, {"media": 1e6, "varianza": 400}),
    (a.ParetoGeneralizada, {"xi": -0.2, "escala": 1e4}),
    (a.Beta, {"a": 0.6, "b": 30}),
    (a.LogGamma, {"forma": 30, "tasa": 4}),
    (a.BinomialNegativa, {"r": 3, "p": 0.01}),
    (a.Logaritmica, {"p": 0.95}),
]


@pytest.mark.parametrize(("familia", "verdad"), VERDADERAS, ids=lambda x: getattr(x, "__name__", ""))
def test_cada_familia_con_cada_parametro_fijo_y_con_deducible_y_limite(familia, verdad):
    Y = familia(**verdad)
    d, u = Y.ppf([0.1, 0.97])
    x = Y.rvs(1000, random_state=3)
    x, conteo = np.minimum(x[x > d], u), Y.pmf(u) > 0

    def log_l(**parametros):
        Y = familia(**verdad | parametros)
        exactos = Y.logpmf(x) if conteo else Y.logpdf(x)
        return (np.where(x < u, exactos, Y.logsf(u - conteo)) - Y.logsf(d)).sum()

    for fijos in [{}] + [{p: valor} for p, valor in verdad.items() if len(verdad) > 1]:
        ajuste = ajustar(familia, x, truncado_en=d, censurado_en=u, fijos=fijos)
        assert set(ajuste.parametros) == set(verdad) - set(fijos)
        assert ajuste.log_verosimilitud == pytest.approx(log_l(**ajuste.parametros), rel=1e-10)
        # Por el teorema de Wilks, gana a la verdad por poco.
        assert 0 <= 2 * (ajuste.log_verosimilitud - log_l()) < stats.chi2.isf(1e-3, len(ajuste.parametros))
        for p, valor in ajuste.parametros.items():
            mas, menos = (
                log_l(**ajuste.parametros | {p: valor + h * ajuste.errores[p]}) for h in (1e-4, -1e-4)
            )
            assert abs(mas - menos) / 2e-4 < 1e-3


def test_formulas_con_un_parametro_fijo():
    assert ajustar(a.Gamma, X, fijos={"forma": 2}).parametros == pytest.approx(
        {"tasa": 2 / X.mean()}, rel=1e-9
    )
    por_escala, por_tasa = (ajustar(a.Gamma, X, fijos=f) for f in ({"escala": 200}, {"tasa": 0.005}))
    assert por_escala.parametros == pytest.approx(por_tasa.parametros, rel=1e-9)
    lomax = ajustar(a.Lomax, X, fijos={"escala": 400})
    alfa = 5 / np.log1p(X / 400).sum()
    assert (lomax.parametros["alfa"], lomax.errores["alfa"]) == pytest.approx((alfa, alfa / 5**0.5), rel=1e-7)
    assert ajustar(a.Pareto, X, fijos={"alfa": 2}).parametros == {"minimo": 90}
    inversa = ajustar(a.InversaGaussiana, X).parametros
    assert inversa == pytest.approx({"media": 532, "forma": 1 / (1 / X - 1 / 532).mean()}, rel=1e-8)


def test_la_uniforme():
    assert ajustar(a.Uniforme, X).parametros == {"a": 90, "b": 1500}
    # Con 2 de 5 censurados en 400, la verosimilitud es (b - 400)² / b⁵.
    censurada = ajustar(a.Uniforme, X, censurado_en=400, fijos={"a": 0})
    assert censurada.parametros == pytest.approx({"b": 2000 / 3}, rel=1e-9)
    assert ajustar(a.Uniforme, X, censurado_en=[50, 999, 999, 9999, 999], fijos={"a": 0}).parametros == {
        "b": 1500
    }


def test_una_weibull_muy_concentrada_no_es_una_frontera():
    ajuste = ajustar(a.Weibull, [10, 10.1, 10.15, 5], censurado_en=[99, 99, 99, 5])
    assert ajuste.parametros == pytest.approx(ajustar(a.Weibull, [10, 10.1, 10.15]).parametros, rel=1e-7)


def test_un_parametro_entero():
    k, veces = np.arange(8), [5, 30, 90, 130, 105, 45, 12, 2]
    perfil = {n: veces @ stats.binom.logpmf(k, n, np.average(k, weights=veces) / n) for n in range(7, 200)}
    binomial = ajustar(a.Binomial, k, frecuencias=veces)
    assert binomial.parametros["n"] == max(perfil, key=perfil.get)
    assert binomial.log_verosimilitud == pytest.approx(max(perfil.values()), rel=1e-11)
    with pytest.raises(NoExiste, match="replicas"):
        binomial.intervalo("p")
    # Captura y recaptura: el estimador de Lincoln y Petersen es la parte entera de 200 · 150 / 7.
    recaptura = ajustar(a.Hipergeometrica, [7], fijos={"exitos": 200, "muestra": 150})
    assert recaptura.parametros == {"poblacion": 4285}
    lote = ajustar(a.Hipergeometrica, [3], fijos={"poblacion": 100, "muestra": 20})
    assert lote.parametros == {"exitos": 3 * 101 // 20}
    assert ajustar(a.UniformeDiscreta, [3, 9, 4]).parametros == {"k": 9}


@pytest.mark.parametrize("base", [a.Poisson, a.BinomialNegativa, a.Logaritmica])
def test_un_conteo_modificado_separa_los_ceros_de_lo_demas(base):
    k, veces = [0, 1, 2, 3, 4, 6], [900, 50, 28, 14, 6, 2]
    ajuste = ajustar(a.ModificadaEnCero, k, frecuencias=veces, fijos={"N": base})
    sin_ceros = ajustar(base, k[1:], frecuencias=veces[1:], truncado_en=0)
    assert ajuste.parametros == pytest.approx(sin_ceros.parametros | {"p0": 0.9}, rel=1e-6)
    assert ajuste.errores["p0"] == pytest.approx(math.sqrt(0.9 * 0.1 / 1000), rel=1e-4)
    truncada = ajustar(a.ModificadaEnCero, k[1:], frecuencias=veces[1:], fijos={"N": base, "p0": 0})
    assert truncada.aic == pytest.approx(sin_ceros.aic, rel=1e-10)


def test_un_conteo_modificado_sin_ceros_pide_fijar_p0():
    with pytest.warns(AvisoDePrecision, match='"p0": 0'):
        ajustar(a.ModificadaEnCero, [1, 1, 2, 3], fijos={"N": a.Poisson})


def test_una_poisson_mixta_con_gamma_es_la_binomial_negativa():
    k, veces = [0, 1, 2, 3, 4, 6], [90, 50, 28, 14, 6, 2]
    mixta = ajustar(a.PoissonMixta, k, frecuencias=veces, fijos={"intensidad": a.Gamma})
    assert mixta.aic == pytest.approx(ajustar(a.BinomialNegativa, k, frecuencias=veces).aic, rel=1e-9)


class Rayleigh(a.Distribucion):
    def __init__(self, escala):
        self.escala = escala

    def _soporte_formula(self):
        return 0, math.inf

    def _logsf_formula(self, x):
        return -((x / self.escala) ** 2)

    def _logpdf_formula(self, x):
        return np.log(2 * x / self.escala**2) + self._logsf_formula(x)


def test_una_familia_propia():
    ajuste, escala = ajustar(Rayleigh, X), math.sqrt((X**2).mean())
    assert (ajuste.parametros["escala"], ajuste.errores["escala"]) == pytest.approx(
        (escala, escala / 20**0.5)
    )
    potencia = ajustar(lambda theta: a.Beta(theta, 1), X / 2000, inicio={"theta": 1})
    assert potencia.parametros == pytest.approx({"theta": -1 / np.log(X / 2000).mean()}, rel=1e-8)
    cruza_el_cero = ajustar(lambda m: a.Normal(media=m, varianza=4), [-3, -1, 1], inicio={"m": 1})
    assert cruza_el_cero.parametros == pytest.approx({"m": -1}, rel=1e-8)


def test_una_mezcla_con_un_atomo():
    def sin_pago(q, media):
        return a.Mezcla([a.Constante(0), a.Exponencial(media=media)], [q, 1 - q])

    ajuste = ajustar(sin_pago, [0, 0, 0, *X], inicio={"q": 0.5, "media": 100})
    assert ajuste.parametros == pytest.approx({"q": 3 / 8, "media": 532}, rel=1e-7)


def test_una_poisson_con_exposicion():
    n, e = [3, 0, 120, 41], np.array([40.5, 0.25, 1e3, 520])
    ajuste, media = ajustar(a.Poisson, n, exposicion=e), 164 / e.sum()
    assert (ajuste.parametros["media"], ajuste.errores["media"]) == pytest.approx(
        (media, media / 164**0.5), 1e-7
    )
    assert ajuste.log_verosimilitud == pytest.approx(stats.poisson.logpmf(n, media * e).sum(), rel=1e-12)
    assert ajustar(a.Bernoulli, [3, 9], exposicion=[100, 500]).parametros == pytest.approx(
        {"p": 0.02}, rel=1e-9
    )


def test_una_binomial_negativa_con_exposicion():
    rng = np.random.default_rng(2)
    e = rng.uniform(0.2, 30, 300)
    n = rng.negative_binomial(0.4 * e, 0.6)
    ajuste = ajustar(a.BinomialNegativa, n, exposicion=e)
    media = n.sum() / e.sum()
    r = optimize.minimize_scalar(
        lambda r: -stats.nbinom.logpmf(n, r * e, r / (r + media)).sum(), (0.2, 0.6), tol=1e-10
    ).x
    assert (ajuste.parametros["r"], ajuste.distribucion.mean()) == pytest.approx((r, media), rel=1e-6)
    assert a.comparar_ajustes([a.Poisson, a.BinomialNegativa], n, exposicion=e).mejor.aic == ajuste.aic
    with pytest.warns(AvisoDePrecision, match="ajusta Poisson"):
        ajustar(a.BinomialNegativa, [10, 21, 29], exposicion=[100, 200, 300])


def test_datos_agrupados():
    ajuste = ajustar_agrupados(a.Exponencial, [0, 1000, 2000, math.inf], [7, 6, 7])
    assert ajuste.distribucion.mean() == pytest.approx(1996.90364948, rel=1e-9)
    # Sin memoria, desplazarlo todo sobre un deducible no cambia nada.
    truncado = ajustar_agrupados(a.Exponencial, [500, 1500, 2500, math.inf], [7, 6, 7], truncado_en=500)
    assert truncado.parametros == pytest.approx(ajuste.parametros, rel=1e-8)
    assert_allclose(ajuste.cuantiles().teoricos, -1996.90364948 * np.log([13 / 20, 7 / 20]), rtol=1e-8)
    pareto = ajustar_agrupados(a.Pareto, [0, 10, math.inf], [36, 64], fijos={"minimo": 8})
    assert pareto.parametros == pytest.approx({"alfa": 2}, rel=1e-8)
    conteo = ajustar_agrupados(a.Poisson, [-1, 0, 1, math.inf], [70, 22, 8])
    censurado = ajustar(a.Poisson, [0, 1, 2], frecuencias=[70, 22, 8], censurado_en=2)
    assert conteo.parametros == pytest.approx(censurado.parametros, rel=1e-8)
    assert len(ajuste.replicas(3, random_state=1)) == 3


@pytest.mark.parametrize(
    ("familia", "cortes", "frecuencias", "error", "mensaje"),
    [
        (a.Gamma, [0, 5, 5, 9], [1, 2, 3], ParametroInvalido, "grupo 1.*vacío"),
        (a.Gamma, [5, 9, math.inf], [1, 2, 3], ParametroInvalido, "un corte más"),
        (a.Gamma, [0, 5, 9], [0, 0], ParametroInvalido, "vale 0 en todos"),
        (a.Gamma, [0, 5, 9], [1, -2], ParametroInvalido, r"frecuencias\[1\]"),
        (a.Gamma, [0, 5, 9], [0, 7], NoExiste, "grupo 1.*vacíos"),
        (a.Gamma, [0, 5, math.inf], [3, 7], NoExiste, "no bastan"),
        (a.Beta, [0, 5, 9], [3, 7], ParametroInvalido, "soporte"),
        (a.Poisson, [0, 1, 2, math.inf], [70, 22, 8], ParametroInvalido, "Empieza en -1"),
    ],
)
def test_grupos_que_no_sirven(familia, cortes, frecuencias, error, mensaje):
    with pytest.raises(error, match=mensaje):
        ajustar_agrupados(familia, cortes, frecuencias)


def test_momentos():
    gamma = ajustar(a.Gamma, X, metodo="momentos")
    assert gamma.parametros == pytest.approx({"forma": 532**2 / X.var(), "tasa": 532 / X.var()}, rel=1e-10)
    exponencial = ajustar(a.Exponencial, X, metodo="momentos", truncado_en=32)
    assert exponencial.error(lambda Y: Y.mean()) == pytest.approx(500 / 5**0.5, rel=1e-6)
    y = np.array([1, 2, 3, 5, 8, 13, 400])
    lomax = ajustar(a.Lomax, y, metodo="momentos")
    assert lomax.parametros["alfa"] == pytest.approx(2 * y.var() / (y.var() - y.mean() ** 2), rel=1e-9)
    assert lomax.errores["alfa"] == math.inf  # No hay cuarto momento.
    limitada = ajustar(a.Exponencial, X, metodo="momentos", censurado_en=1000).distribucion
    assert limitada.esperanza_limitada(1000) == pytest.approx(432, rel=1e-9)
    assert ajustar(a.Uniforme, X, metodo="momentos", fijos={"a": 0}).parametros == pytest.approx({"b": 1064})
    negativa = ajustar(a.BinomialNegativa, [0, 1, 5], frecuencias=[6, 3, 1], metodo="momentos")
    assert negativa.parametros["p"] == pytest.approx(0.8 / 2.16, rel=1e-9)
    z = a.Burr(alfa=3, gamma=3, escala=50).rvs(500, random_state=1)
    assert ajustar(a.Burr, z, metodo="momentos").distribucion.skewness() == pytest.approx(stats.skew(z), 1e-7)


def test_momentos_con_la_varianza_a_punto_de_ser_infinita():
    x = np.append(np.arange(1, 60), 1e5)
    alfa = 1 + math.sqrt(1 + x.mean() ** 2 / x.var())
    assert ajustar(a.Pareto, x, metodo="momentos").parametros["alfa"] == pytest.approx(alfa, rel=1e-9)


def test_datos_con_los_que_no_hay_maximo():
    with pytest.raises(NoExiste, match="sin variación"):
        ajustar(a.Burr, [5, 5, 5])
    with pytest.raises(ParametroInvalido, match="infinita en el dato 0"):
        ajustar(a.Burr, [0, 5, 7, 9])


def test_los_errores_por_momentos_de_una_gamma():
    ajuste = ajustar(a.Gamma, X, metodo="momentos")
    forma = ajuste.parametros["forma"]
    assert ajuste.errores["forma"] == pytest.approx(math.sqrt(2 * forma * (forma + 1) / 5), rel=1e-6)


def test_percentiles():
    x = [10, 35, 80, 86, 90, 120, 158, 180, 200, 210, 1500]
    ajuste = ajustar(a.LogLogistica, x, metodo="percentiles", niveles=[0.4, 0.8])
    assert ajuste.parametros["escala"] == pytest.approx(107.801151263, rel=1e-10)
    censurado = ajustar(a.LogLogistica, x, metodo="percentiles", niveles=[0.4, 0.8], censurado_en=500)
    assert censurado.parametros == pytest.approx(ajuste.parametros, rel=1e-10)
    mediana = ajustar(a.Exponencial, x, metodo="percentiles")
    # La varianza de la mediana muestral es 1 / (4 n f²), y f vale la mitad de la tasa.
    tasa = math.log(2) / 120
    assert (mediana.parametros["tasa"], mediana.error(lambda Y: Y.median())) == pytest.approx(
        (tasa, 1 / (tasa * 11**0.5)), rel=1e-6
    )


@pytest.mark.parametrize(
    ("familia", "opciones", "error", "mensaje"),
    [
        (a.Lomax, {"metodo": "momentos"}, NoExiste, "ninguna Lomax con los momentos"),
        (
            a.Gamma,
            {"metodo": "momentos", "truncado_en": [1, 2, 3, 4, 5]},
            ParametroInvalido,
            "mismo deducible",
        ),
        (a.Gamma, {"metodo": "percentiles", "niveles": 0.5}, ParametroInvalido, "2 valores"),
        (a.Gamma, {"metodo": "percentiles", "niveles": [0.5, 0.99]}, ParametroInvalido, "0.8333"),
        (a.Gamma, {"metodo": "percentiles", "niveles": [25, 75]}, ParametroInvalido, "0.25"),
        (a.Gamma, {"niveles": [0.2, 0.8]}, ParametroInvalido, "percentiles"),
        (a.Poisson, {"metodo": "percentiles"}, ParametroInvalido, "conteo"),
        (a.Gamma, {"exposicion": 2}, ParametroInvalido, "solo vale para Poisson"),
        (a.Poisson, {"exposicion": [1, 1, 0, 1, 1]}, ParametroInvalido, r"exposicion\[2\]"),
        (a.Gamma, {"fijos": {"forma": -1}}, ParametroInvalido, "forma debe ser mayor que 0"),
        (a.Exponencial, {"fijos": {"media": 1}}, ParametroInvalido, "ningún parámetro"),
        (a.Beta, {"fijos": {"b": 1}}, ParametroInvalido, "el dato 90 queda fuera"),
        (a.PoissonMixta, {}, ParametroInvalido, "Da en fijos"),
        (lambda t: a.Poisson(t), {}, ParametroInvalido, "inicio="),
        (a.Burr, {"censurado_en": 1}, NoExiste, "censurados"),
    ],
)
def test_lo_que_no_se_puede_estimar(familia, opciones, error, mensaje):
    with pytest.raises(error, match=mensaje):
        ajustar(familia, X, **opciones)


def test_el_metodo_delta():
    ajuste, s2 = ajustar(a.Lognormal, X), np.log(X).var()
    media = ajuste.distribucion.mean()
    error = media * math.sqrt(s2 / 5 + s2**2 / 10)
    margenes = np.subtract(ajuste.intervalo(lambda Y: Y.mean()), media)
    assert margenes == pytest.approx([-Z95 * error, Z95 * error], rel=1e-5)
    assert ajuste.intervalo(lambda Y: Y.mean(), metodo="log")[1] == pytest.approx(
        media * math.exp(Z95 * error / media), rel=1e-5
    )
    assert ajuste.intervalo("mu") == pytest.approx(ajuste.intervalo(lambda Y: Y.mu), rel=1e-9)
    # En la gamma los parámetros están correlacionados, y la media se estima con el promedio.
    gamma = ajustar(a.Gamma, X)
    assert gamma.error(lambda Y: Y.mean()) == pytest.approx(gamma.distribucion.std() / 5**0.5, rel=1e-6)
    with pytest.raises(ParametroInvalido, match="recibir una distribución"):
        gamma.intervalo(lambda forma, tasa: forma / tasa)
    with pytest.raises(NoExiste, match="infinita"):
        ajuste.intervalo(lambda Y: Y.mgf(1))


def test_el_metodo_delta_de_una_cola_cuenta_la_proporcion_de_excesos():
    cola = a.ajustar_cola(a.datos.incendios_daneses(), umbral=10)
    assert cola.error(lambda Y: Y.sf(10)) == pytest.approx(math.sqrt(109 * 2058 / 2167**3), rel=1e-8)


def test_la_razon_de_verosimilitudes():
    simple, general = ajustar(a.Lognormal, X, fijos={"mu": 5}), ajustar(a.Lognormal, X)
    estadistico = 5 * math.log(((np.log(X) - 5) ** 2).mean() / np.log(X).var())
    p = stats.chi2.sf(estadistico, 1)
    assert a.razon_de_verosimilitudes(simple, general) == pytest.approx((estadistico, 1, p))
    assert a.razon_de_verosimilitudes(simple, general, frontera=True).p == pytest.approx(p / 2)
    with pytest.raises(ParametroInvalido, match="más parámetros"):
        a.razon_de_verosimilitudes(general, simple)
    with pytest.raises(ParametroInvalido, match="mismos datos"):
        a.razon_de_verosimilitudes(simple, ajustar(a.Lognormal, X[1:]))
