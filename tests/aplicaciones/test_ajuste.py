import math
from itertools import product

import mpmath
import numpy as np
import pytest
from scipy import stats

import actuarial as a
from actuarial import AvisoDePrecision, NoExiste, ParametroInvalido, ajustar, comparar_ajustes
from actuarial.aplicaciones._verosimilitudes import log_gamma_superior


class LogGamma:
    def __init__(self, forma, tasa):
        self.y = stats.gamma(forma, scale=1 / tasa)

    def logpdf(self, x):
        return self.y.logpdf(np.log(x)) - np.log(x)

    def logsf(self, x):
        return self.y.logsf(np.log(np.maximum(x, 1)))

    def ppf(self, p):
        return np.exp(self.y.ppf(p))


# Familia: su equivalente en SciPy, unos parámetros y los fijos.
CASOS = {
    a.Exponencial: (lambda tasa: stats.expon(scale=1 / tasa), {"tasa": 0.002}, None),
    a.Gamma: (lambda forma, tasa: stats.gamma(forma, scale=1 / tasa), {"forma": 2.5, "tasa": 0.01}, None),
    a.Weibull: (
        lambda forma, escala: stats.weibull_min(forma, scale=escala),
        {"forma": 0.7, "escala": 90},
        None,
    ),
    a.Lognormal: (lambda mu, sigma: stats.lognorm(sigma, scale=math.exp(mu)), {"mu": 6, "sigma": 1.5}, None),
    a.LogGamma: (LogGamma, {"forma": 4, "tasa": 2}, None),
    a.Pareto: (lambda alfa: stats.pareto(alfa, scale=5), {"alfa": 1.3}, {"minimo": 5}),
    a.Lomax: (lambda alfa, escala: stats.lomax(alfa, scale=escala), {"alfa": 1.2, "escala": 300}, None),
    a.ParetoGeneralizada: (
        lambda xi, escala: stats.genpareto(xi, 2, escala),
        {"xi": 0.6, "escala": 7},
        {"umbral": 2},
    ),
    a.Normal: (
        lambda media, varianza: stats.norm(media, varianza**0.5),
        {"media": -20, "varianza": 900},
        None,
    ),
    a.Beta: (lambda a, b: stats.beta(a, b), {"a": 2, "b": 5}, None),
    a.JiCuadrada: (lambda grados: stats.chi2(grados), {"grados": 3.5}, None),
    a.Poisson: (lambda media: stats.poisson(media), {"media": 6}, None),
    a.BinomialNegativa: (lambda r, p: stats.nbinom(r, p), {"r": 2.5, "p": 0.2}, None),
    a.Geometrica: (lambda p: stats.geom(p), {"p": 0.15}, {"desde": 1}),
    a.Binomial: (lambda p: stats.binom(30, p), {"p": 0.3}, {"n": 30}),
}
SINGAPUR = {"datos": [0, 1, 2, 3], "frecuencias": [6996, 455, 28, 4]}


def simular(familia, incompleta):
    ley, verdaderos, _ = CASOS[familia]
    rng, ley = np.random.default_rng(7), ley(**verdaderos)
    x = ley.ppf(rng.random(800))
    if not incompleta:
        return x, None, None
    d, u = rng.choice(ley.ppf([0.05, 0.25]), x.size), rng.choice([ley.ppf(0.9), np.inf], x.size)
    return np.minimum(x, u)[x > d], d[x > d], u[x > d]


@pytest.mark.parametrize("incompleta", [False, True], ids=["completa", "truncada y censurada"])
@pytest.mark.parametrize("familia", CASOS)
def test_es_el_maximo_de_la_verosimilitud_de_scipy(familia, incompleta):
    x, d, u = simular(familia, incompleta)
    ajuste = ajustar(familia, x, truncado_en=d, censurado_en=u, fijos=CASOS[familia][2])

    def log_l(parametros):
        ley = CASOS[familia][0](**dict(zip(ajuste.parametros, parametros, strict=True)))
        conteo = hasattr(ley, "logpmf") and isinstance(ley.dist, stats.rv_discrete)
        exactos = ley.logpmf(x) if conteo else ley.logpdf(x)
        return (
            np.where(x >= u, ley.logsf(x - conteo), exactos) - ley.logsf(d) if incompleta else exactos
        ).sum()

    theta, errores = np.array(list(ajuste.parametros.values())), np.array(list(ajuste.errores.values()))
    assert ajuste.log_verosimilitud == pytest.approx(log_l(theta), rel=1e-11)
    assert ajuste.aic == pytest.approx(2 * theta.size - 2 * log_l(theta), rel=1e-11)
    pasos = np.diag(errores) * 1e-3
    assert all(abs(log_l(theta + h) - log_l(theta - h)) / 2e-3 < 1e-5 for h in pasos)
    hessiana = [
        [
            sum(s * t * log_l(theta + s * h + t * k) for s, t in product((1, -1), repeat=2)) / 4e-6
            for h in pasos
        ]
        for k in pasos
    ]
    correlaciones = ajuste.covarianza / np.outer(errores, errores)
    np.testing.assert_allclose(-np.linalg.inv(hessiana), correlaciones, atol=2e-4)
    propia = CASOS[familia][0](**ajuste.parametros)
    assert ajuste.distribucion.sf(x[0]) == pytest.approx(math.exp(propia.logsf(x[0])), rel=1e-9)


@pytest.mark.parametrize("unidad", [1e-9, 0.01, 1e12])
@pytest.mark.parametrize(
    "familia", [a.Exponencial, a.Gamma, a.Weibull, a.Lognormal, a.Lomax, a.Normal, a.Pareto]
)
def test_no_depende_de_la_unidad(familia, unidad):
    x, d, u = simular(familia, True)
    base = ajustar(familia, x, truncado_en=d, censurado_en=u)
    otra = ajustar(familia, x * unidad, truncado_en=d * unidad, censurado_en=u * unidad)
    np.testing.assert_allclose(
        otra.distribucion.ppf([0.1, 0.99]) / unidad, base.distribucion.ppf([0.1, 0.99]), rtol=1e-8
    )
    assert otra.log_verosimilitud + (x < u).sum() * math.log(unidad) == pytest.approx(
        base.log_verosimilitud, rel=1e-10
    )


def test_formulas_cerradas():
    x = np.array([120.0, 340, 90, 1500, 610])
    exponencial = ajustar(a.Exponencial, x, truncado_en=50, censurado_en=1000)
    assert exponencial.parametros == pytest.approx({"tasa": 4 / 1910}, rel=1e-10)
    assert exponencial.errores == pytest.approx({"tasa": 2 / 1910}, rel=1e-7)
    lognormal, sigma = ajustar(a.Lognormal, x), np.log(x).std()
    assert lognormal.parametros == pytest.approx({"mu": np.log(x).mean(), "sigma": sigma}, rel=1e-10)
    assert lognormal.errores == pytest.approx({"mu": sigma / 5**0.5, "sigma": sigma / 10**0.5}, rel=1e-6)
    assert ajustar(a.Pareto, x).parametros == pytest.approx(
        {"alfa": 5 / np.log(x / 90).sum(), "minimo": 90}, rel=1e-10
    )
    assert ajustar(a.Pareto, x, truncado_en=50).parametros == pytest.approx(
        {"alfa": 5 / np.log(x / 50).sum()}, rel=1e-10
    )
    assert ajustar(a.Bernoulli, [0, 1, 1, 1]).parametros == pytest.approx({"p": 0.75}, rel=1e-10)
    assert ajustar(a.Geometrica, [0, 2, 7], fijos={"desde": 0}).parametros == pytest.approx(
        {"p": 0.25}, rel=1e-10
    )


def test_los_conteos_de_singapur():
    assert ajustar(a.Poisson, **SINGAPUR).parametros["media"] == pytest.approx(523 / 7483, rel=1e-10)
    negativa = ajustar(a.BinomialNegativa, **SINGAPUR)
    assert negativa.distribucion.mean() == pytest.approx(523 / 7483, rel=1e-9)
    r = mpmath.findroot(
        lambda r: 487 / r + 32 / (r + 1) + 4 / (r + 2) - 7483 * mpmath.log(1 + 523 / (7483 * r)), 0.9
    )
    assert negativa.parametros["r"] == pytest.approx(float(r), rel=1e-8)
    assert negativa.parametros["r"] == pytest.approx(0.87402, abs=5e-6)


def test_una_tabla_de_frecuencias_equivale_a_repetir_los_datos():
    tabla, sueltos = (
        ajustar(a.Gamma, [1, 2, 5, 9], frecuencias=[3, 2, 1, 0]),
        ajustar(a.Gamma, [1, 1, 1, 2, 2, 5]),
    )
    assert (tabla.n, tabla.bic) == (6, pytest.approx(sueltos.bic))
    assert tabla.errores == pytest.approx(sueltos.errores)


@pytest.mark.parametrize(
    ("familia", "argumentos", "consejo"),
    [
        (a.BinomialNegativa, {"datos": [1, 2, 2, 3, 2, 1, 3]}, "ajusta Poisson"),
        (a.BinomialNegativa, {"datos": [200, 205, 190, 198, 207]}, "ajusta Poisson"),
        (a.Lomax, {"datos": np.arange(1, 200)}, "ajusta Exponencial"),
        (a.Gamma, {"datos": a.datos.incendios_daneses(), "truncado_en": 1}, "demasiado pesada"),
        (a.ParetoGeneralizada, {"datos": [7, 8, 9, 9.5, 10]}, "tope"),
        (a.Lognormal, {"datos": [1.01, 1.02, 1.05, 1.1, 900], "truncado_en": 1}, "Pareto"),
        (a.Weibull, {"datos": [1.01, 1.02, 1.05, 1.1, 900], "truncado_en": 1}, "Pareto"),
        (a.Weibull, {"datos": [10, 5], "censurado_en": [99, 5]}, "forma crece sin límite"),
        (a.Gamma, {"datos": [10, 5], "censurado_en": [99, 5]}, "forma crece sin límite"),
        (a.Lognormal, {"datos": [10, 5], "censurado_en": [99, 5]}, "sigma tiende a 0"),
        (a.Lomax, {"datos": [1.01, 1.02, 1.05, 1.1, 900], "truncado_en": 1}, "escala tiende a 0"),
        (a.BinomialNegativa, {"datos": [1] * 30 + [2, 3, 40], "truncado_en": 0}, "Logaritmica"),
        (a.Binomial, {"datos": [0, 0, 1, 5]}, "ajusta Poisson"),
        (a.Burr, {"datos": np.arange(1, 60)}, "ajusta Weibull"),
        (a.ValorExtremo, {"datos": [1, 7, 8, 9, 9.5, 9.9, 10]}, "tope"),
        (a.Poisson, {"datos": [0, 0, 0]}, "media="),
        (a.Bernoulli, {"datos": [1, 1, 1]}, "p="),
    ],
)
def test_una_frontera_se_dice(familia, argumentos, consejo):
    with pytest.warns(AvisoDePrecision, match=f"frontera.*{consejo}"):
        ajuste = ajustar(familia, **argumentos)
    assert ajuste.en_frontera and "frontera" in str(ajuste)
    assert set(ajuste.errores.values()) == {math.inf}


@pytest.mark.parametrize("semilla", range(40))
def test_la_binomial_negativa_tiene_maximo_solo_si_hay_sobredispersion(semilla):
    rng = np.random.default_rng(semilla)
    k = rng.poisson(rng.choice([0.5, 5, 200]), 60)
    ajuste = comparar_ajustes([a.Poisson, a.BinomialNegativa], k)[a.BinomialNegativa]
    assert ajuste.en_frontera == (k.var() <= k.mean() * (1 + 1e-12))


@pytest.mark.parametrize(
    ("familia", "argumentos", "error", "mensaje"),
    [
        (a.Gamma(forma=1, tasa=1), {"datos": [1, 2]}, ParametroInvalido, "sin paréntesis"),
        ("gamma", {"datos": [1, 2]}, ParametroInvalido, "Exponencial, Gamma"),
        (a.Gamma, {"datos": []}, ParametroInvalido, "datos"),
        (a.Gamma, {"datos": [1, math.nan]}, ParametroInvalido, "nan"),
        (a.Lognormal, {"datos": [0, 1, 2]}, ParametroInvalido, "mayores que 0"),
        (a.Poisson, {"datos": [0.5, 1]}, ParametroInvalido, "enteros"),
        (a.Poisson, {"datos": [1, 2], "truncado_en": 1}, ParametroInvalido, "truncado_en=0"),
        (a.Poisson, {"datos": [0, 1], "frecuencias": [0.9, 0.1]}, ParametroInvalido, "no proporciones"),
        (a.Gamma, {"datos": [50, 200], "truncado_en": 100}, ParametroInvalido, "súmales el deducible"),
        (a.Gamma, {"datos": [5, 6], "truncado_en": [1, 2, 3]}, ParametroInvalido, "uno por dato"),
        (a.Gamma, {"datos": [5, 6], "truncado_en": 4, "censurado_en": 3}, ParametroInvalido, "censurado_en"),
        (a.Gamma, {"datos": [5, 6], "fijos": {"alfa": 2}}, ParametroInvalido, "Admite: forma"),
        (a.Hipergeometrica, {"datos": [1, 2]}, ParametroInvalido, "fijos="),
        (a.Geometrica, {"datos": [1, 2]}, ParametroInvalido, "desde"),
        (a.Geometrica, {"datos": [1, 2], "fijos": {"desde": np.arange(2)}}, ParametroInvalido, "desde"),
        (a.Poisson, {"datos": [1, 2], "frecuencias": 1e30}, ParametroInvalido, "suma de frecuencias"),
        (a.Gamma, {"datos": [5, 5]}, NoExiste, "sin variación"),
        (a.Gamma, {"datos": [5, 6], "censurado_en": 5}, NoExiste, "censurados"),
    ],
)
def test_lo_que_no_se_puede_ajustar(familia, argumentos, error, mensaje):
    with pytest.raises(error, match=mensaje):
        ajustar(familia, **argumentos)


def test_el_redondeo_no_saca_un_dato_de_su_limite():
    assert ajustar(a.Exponencial, [0.2, 0.7 + 0.1], censurado_en=0.8).distribucion.mean() == pytest.approx(1)


def test_un_centavo_no_es_un_redondeo():
    ajuste = ajustar(a.Exponencial, [1e11, 1e12 - 0.01], censurado_en=1e12)
    assert ajuste.distribucion.mean() == pytest.approx(0.55e12)


@pytest.mark.parametrize("origen", [0, 1e6, 1e12])
def test_el_error_de_la_media_no_depende_del_origen(origen):
    x = np.array([-0.25, 0, 0.25])
    assert ajustar(a.Normal, origen + x).errores["media"] == pytest.approx(x.std() / 3**0.5, rel=1e-6)


@pytest.mark.parametrize("media", [1e2, 1e4, 1e6, 1e7, 1e8, 1e9])
def test_un_error_estandar_es_correcto_o_avisa(media):
    try:
        ajuste = ajustar(a.Poisson, media + round(media**0.5) * np.array([-1, 0, 1]))
    except AvisoDePrecision:
        assert media > 1e5
    else:
        assert ajuste.errores["media"] == pytest.approx((media / 3) ** 0.5, rel=1e-3)


def test_la_cola_de_la_gamma_donde_no_cabe_en_un_flotante():
    with np.errstate(all="ignore"):
        calculado = log_gamma_superior(2.5, np.array([900.0]))[0]
    assert calculado == pytest.approx(
        float(mpmath.log(mpmath.gammainc(2.5, 900, regularized=True))), rel=1e-11
    )


def test_cuantiles_con_deducibles_y_limites():
    ajuste = ajustar(a.Exponencial, [2, 3, 5, 6], truncado_en=[1, 1, 1, 4], censurado_en=[9, 3, 9, 9])
    # Kaplan y Meier: en 2 hay 3 expuestos; en 5, dos; en 6, uno. S vale 2/3, 1/3 y 0.
    teoricos, observados = ajuste.cuantiles()
    assert observados.tolist() == [2, 5, 6]
    np.testing.assert_allclose(teoricos, 1 - 3 * np.log([5 / 6, 1 / 2, 1 / 6]), rtol=1e-9)


def test_las_replicas_dispersan_como_dice_el_error_estandar():
    ajuste = ajustar(a.Poisson, **SINGAPUR)
    medias = [r.parametros["media"] for r in ajuste.replicas(100, random_state=1)]
    assert np.std(medias) == pytest.approx(ajuste.errores["media"], rel=3 / 200**0.5)
    assert ajuste.replicas(1, random_state=1)[0].parametros["media"] == medias[0]


def test_comparacion_en_los_incendios_daneses():
    familias = [a.Exponencial, a.Gamma, a.Weibull, a.Lognormal, a.Pareto, a.Lomax, a.LogGamma]
    x = a.datos.incendios_daneses()
    comparacion = comparar_ajustes(familias, x, truncado_en=1)
    assert comparacion.columnas()["aic"] == sorted(ajuste.aic for ajuste in comparacion)
    assert comparacion.mejor is comparacion[0] is comparacion[np.int64(0)] is comparacion[a.Lomax]
    with pytest.raises(IndexError, match="van de 0 a 5"):
        comparacion[6]
    assert comparacion["Pareto"].parametros["alfa"] == pytest.approx(1 / np.log(x).mean(), rel=1e-9)
    assert [ajuste.familia for ajuste in comparacion if ajuste.en_frontera] == [a.Gamma]
    assert "Gamma*" in str(comparacion) and "Sin LogGamma" in str(comparacion)


def test_comparaciones_sin_sentido():
    with pytest.raises(ParametroInvalido, match="mezcla conteos y montos"):
        comparar_ajustes([a.Poisson, a.Gamma], [1, 2, 3])
    with pytest.raises(ParametroInvalido, match="lista de clases"):
        comparar_ajustes(a.Gamma, [1, 2, 3])
    with pytest.raises(NoExiste, match="ninguna familia"):
        comparar_ajustes([a.Gamma, a.Weibull], [-1, 2, 3])


def test_cuantiles_con_datos_iguales_al_deducible():
    teoricos, _ = ajustar(a.Exponencial, [1, 1, 2, 4], truncado_en=1).cuantiles()
    np.testing.assert_allclose(teoricos, 1 - np.log([3 / 4, 3 / 8, 1 / 8]), rtol=1e-9)
