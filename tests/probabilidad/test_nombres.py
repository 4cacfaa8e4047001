"""La moda, la curtosis, los logaritmos, el resumen, `dado` y `desde_momentos`, contra cálculos a mano."""

import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import actuarial as ac
from actuarial._base.errores import avisar
from actuarial.probabilidad.familias._familia import con_parametros, valores_de


@pytest.mark.parametrize(
    ("X", "moda"),
    [
        (ac.Poisson(3), 2),  # Empatan 2 y 3.
        (ac.Binomial(10, 0.3), 3),
        (ac.BinomialNegativa(r=4, p=0.4), 4),
        (ac.Uniforme(2, 5), 2),
        (ac.Beta(2, 4), 0.25),
        (ac.Beta(3, 0.5), 1),
        (ac.Gamma(forma=0.5, escala=9), 0),
        (ac.Lognormal(mu=7, sigma=2), math.exp(3)),
        (ac.Weibull(forma=2, escala=10), math.sqrt(50)),
        (ac.LogGamma(forma=3, tasa=3), math.exp(0.5)),
        (ac.Pareto(alfa=2, minimo=7), 7),
        (ac.ParetoGeneralizada(xi=-2, escala=4), 2),
        (ac.Gamma(forma=3, escala=1e9) + 1e9, 3e9),
        (ac.Gamma(forma=3, escala=1).dado(mayor_que=5), 5),
        (ac.Continua(lambda x: 12 * x * x * (1 - x), (0, 1)), 2 / 3),
        (ac.desde_scipy(stats.triang(0.3)), 0.3),
        (ac.Mezcla([ac.Normal(media=0, varianza=1), ac.Normal(media=20, varianza=0.01)], [0.8, 0.2]), 20),
        (ac.Mezcla([ac.Constante(4), ac.Exponencial(media=1)], [0.1, 0.9]), 4),
    ],
    ids=repr,
)
def test_la_moda(X, moda):
    assert X.mode() == pytest.approx(moda, rel=1e-9, abs=0)


def test_la_curtosis_es_3_para_la_normal():
    assert ac.Normal(media=5, varianza=7).kurtosis() == pytest.approx(3, rel=1e-12)
    assert ac.Poisson(4).kurtosis() == pytest.approx(3 + 1 / 4, rel=1e-12)
    assert ac.Uniforme(0, 1e9).kurtosis() == pytest.approx(9 / 5, rel=1e-12)
    assert ac.Lomax(alfa=3.5, escala=1).kurtosis() == math.inf
    for X in (ac.Constante(1), ac.Lomax(alfa=2, escala=1)):
        with pytest.raises(ac.NoExiste, match="curtosis"):
            X.kurtosis()


def test_los_logaritmos_siguen_donde_la_probabilidad_se_anula():
    assert ac.Normal(media=0, varianza=1).logpdf(100) == pytest.approx(-5000 - math.log(2 * math.pi) / 2)
    assert ac.Poisson(1).logpmf(500) == pytest.approx(-1 - math.lgamma(501), rel=1e-12)
    assert ac.Weibull(forma=2, escala=1).logsf([-1, 100]).tolist() == [0, -1e4]
    assert ac.Gamma(forma=2, escala=1).logsf(1e-10) == pytest.approx(-0.5e-20, rel=1e-9, abs=0)
    assert ac.Discreta([0, 5], [0.5, 0.5]).logpmf(3) == -math.inf


def test_un_logaritmo_perdido_en_el_redondeo_avisa():
    X = ac.Continua(lambda x: np.exp(-x), (0, math.inf))
    for metodo in (X.logpdf, X.logsf):
        with pytest.warns(ac.AvisoDePrecision):
            metodo(1000)


def test_la_generadora_de_una_discreta_ni_se_desborda_ni_pierde_cifras():
    X = ac.Discreta([0, 1e6], [0.75, 0.25])
    assert X.cgf([1e-18, 1, -1]) == pytest.approx(
        [2.5e-13, 1e6 + math.log(0.25), math.log(0.75)], rel=1e-12, abs=0
    )


def test_el_intervalo_central():
    a, b = ac.Exponencial(media=1).interval([0.9, 1])
    np.testing.assert_allclose([a, b], [[-math.log(0.95), 0], [-math.log(0.05), math.inf]], rtol=1e-12)
    assert ac.UniformeDiscreta(40).interval(0.95) == (1, 39)
    with pytest.raises(ac.ParametroInvalido, match="confianza .* escribe 0.95"):
        ac.Poisson(1).interval(95)


def test_dado_distingue_los_limites_abiertos_de_los_cerrados():
    N = ac.UniformeDiscreta(6)
    assert N.dado(al_menos=5).atomos()[0].tolist() == [5, 6]
    assert N.dado(mayor_que=1, menor_que=4).atomos()[0].tolist() == [2, 3]
    assert N.dado(al_menos=3, hasta=3).support() == (3, 3)
    assert repr(N.dado(al_menos=2, menor_que=5)) == "UniformeDiscreta(6).dado(al_menos=2, menor_que=5)"
    mixta = ac.Mezcla([ac.Constante(0), ac.Uniforme(-1, 1)], [0.5, 0.5])
    assert mixta.dado(al_menos=0).pmf(0) == pytest.approx(2 / 3, rel=1e-12)
    assert mixta.dado(menor_que=0).mean() == pytest.approx(-0.5, rel=1e-9)
    with pytest.raises(ac.ParametroInvalido, match="mayor_que o al_menos"):
        N.dado(mayor_que=1, al_menos=2)
    with pytest.raises(ac.NoExiste):
        N.dado(al_menos=3, menor_que=3)


def test_el_resumen_se_imprime_y_pasa_a_pandas():
    resumen = ac.Lomax(alfa=2, escala=100).resumen()
    assert (resumen["media"], resumen["desviacion"]) == (100, math.inf) and math.isnan(resumen["curtosis"])
    assert resumen["VaR 99 %"] == pytest.approx(900) and resumen["TVaR 99 %"] == pytest.approx(1900)
    assert pd.DataFrame(resumen).set_index("cantidad").loc["tercer cuartil", "valor"] == pytest.approx(100)
    assert str(resumen).encode("cp1252").splitlines()[1].split() == [b"media", b"100"]


@pytest.mark.parametrize(
    "X",
    [
        ac.Gamma(forma=2, escala=1e6),
        ac.Weibull(forma=0.4, escala=50),
        ac.Weibull(forma=20, escala=50),
        ac.Lognormal(mu=7, sigma=1.5),
        ac.LogGamma(forma=2, tasa=5),
        ac.Lomax(alfa=2.5, escala=100),
        ac.Pareto(alfa=3, minimo=100),
        ac.ParetoGeneralizada(xi=-0.3, escala=4),
        ac.Normal(media=-3, desviacion=2),
        ac.Uniforme(-1, 4),
        ac.Beta(2, 5),
        ac.Binomial(10, 0.3),
        ac.BinomialNegativa(r=2.5, p=0.4),
    ],
    ids=repr,
)
def test_desde_momentos_recupera_los_parametros(X):
    assert valores_de(type(X).desde_momentos(X.mean(), X.var())) == pytest.approx(valores_de(X), rel=1e-9)
    assert valores_de(con_parametros(X)) == valores_de(X)


@pytest.mark.parametrize(
    ("familia", "media", "varianza", "patron"),
    [
        (ac.Lomax, 10, 100, "superar a la media"),
        (ac.BinomialNegativa, 3, 2, "Poisson o Binomial"),
        (ac.Binomial, 3, 2.2345, "entero"),
        (ac.Weibull, -1, 2, "Ninguna Weibull"),
        (ac.Poisson, 2, 2, "dos parámetros"),
        (ac.Gamma, 2, 0, "varianza debe ser mayor que 0"),
    ],
)
def test_desde_momentos_rechaza_los_imposibles(familia, media, varianza, patron):
    with pytest.raises(ac.ParametroInvalido, match=patron):
        familia.desde_momentos(media, varianza)


class _ConCuantilImpreciso(ac.Exponencial):
    _comprueba_sus_cuantiles = True
    error = 0.0

    def _ppf_formula(self, p):
        avisar("El cuantil", self.error, 1e-9)
        return super()._ppf_formula(p) * (1 + self.error)


def test_tvar_solo_avisa_de_su_propio_error():
    assert ac.Discreta([-1, 0], [0.5, 0.5]).tvar(0.5) == 0
    with pytest.warns(ac.AvisoDePrecision, match="El TVaR"):  # Es casi 0, y sale de una resta.
        ac.Normal(media=0, varianza=1).tvar(1e-12)
    exacto = 1 + math.log(100)
    X = type("Poco", (_ConCuantilImpreciso,), {"error": 1e-6})(media=1)
    with pytest.warns(ac.AvisoDePrecision):
        X.ppf(0.99)
    assert X.tvar(0.99) == pytest.approx(exacto, rel=1e-9)
    with pytest.warns(ac.AvisoDePrecision, match="El TVaR") as avisos:
        valor = type("Mucho", (_ConCuantilImpreciso,), {"error": 1e-2})(media=1).tvar(0.99)
    assert len(avisos) == 1 and 1e-9 < abs(valor / exacto - 1) <= avisos[0].message.error < 1e-3


@pytest.mark.skipif(not hasattr(stats, "Binomial"), reason="Llegaron con SciPy 1.15 y 1.16.")
def test_desde_scipy_admite_la_interfaz_nueva():
    X = ac.desde_scipy(2 * stats.Normal(mu=1, sigma=3))
    assert (X.mean(), X.var()) == pytest.approx((2, 36), rel=1e-9)
    assert X.rvs(3, random_state=1).tolist() == X.rvs(3, random_state=1).tolist()
    assert ac.desde_scipy(stats.Binomial(n=3, p=0.5)).atomos()[1] == pytest.approx(
        [1 / 8, 3 / 8, 3 / 8, 1 / 8]
    )
    for mala in (stats.Normal, stats.Normal(mu=[1, 2]), stats.Normal(sigma=-1)):
        with pytest.raises(ac.ParametroInvalido):
            ac.desde_scipy(mala)


def test_el_resumen_no_toma_por_media_un_resto_de_redondeo():
    resumen = ac.Discreta([-0.3, 0.1], [0.25, 0.75]).resumen()
    assert resumen["media"] == 0 and math.isnan(resumen["coeficiente de variación"])
    # Sin valores negativos nada se cancela, por pequeña que sea la media frente a la desviación.
    assert ac.Lognormal(mu=0, sigma=7).resumen()["media"] == pytest.approx(math.exp(24.5), rel=1e-12)
