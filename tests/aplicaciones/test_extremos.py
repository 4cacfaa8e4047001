import numpy as np
import pytest
from scipy import optimize, stats

from actuarial import AvisoDePrecision, NoExiste, ParametroInvalido, ajustar_cola, datos, exceso_medio, hill

DANESES = datos.incendios_daneses()


@pytest.mark.parametrize("origen", [0, 1e9])
def test_el_exceso_medio_es_su_definicion(origen):
    x, umbrales = DANESES + origen, np.array([0.5, 1, 10, 150]) + origen
    resultado = exceso_medio(x, umbrales)
    excesos = [x[x > u] - u for u in umbrales]
    assert resultado.excesos.tolist() == [e.size for e in excesos]
    np.testing.assert_allclose(resultado.medias, [e.mean() for e in excesos], rtol=1e-12)
    np.testing.assert_allclose(resultado.errores, [stats.sem(e) for e in excesos], rtol=1e-11)


def test_exceso_medio_en_los_bordes():
    assert exceso_medio([1, 2, 2, 6]).medias.tolist() == pytest.approx([7 / 3, 4])
    assert exceso_medio([1, 2, 6], 2) == (2, 4, np.inf, 1)
    assert exceso_medio([1.1 * 100, 120], 110).excesos == 1
    assert exceso_medio([1e12 + 0.01, 1e12 + 1], 1e12).excesos == 2
    assert exceso_medio([0.5, 0.8, 0.7 + 0.1]).umbrales.tolist() == [0.5]
    with pytest.raises(NoExiste, match="Ningún dato pasa de 6"):
        exceso_medio([1, 2, 6], [1, 6])


def test_hill_es_su_definicion():
    x = np.sort(DANESES)[::-1]
    todos = hill(np.append(DANESES, [0, -3]))
    assert todos.k[-1] == x.size - 1
    for k in (1, 109, 2166):
        xi = np.log(x[:k] / x[k]).mean()
        assert hill(DANESES, k) == pytest.approx((k, x[k], xi, xi / k**0.5, 1 / xi), rel=1e-12)
        assert todos.xi[k - 1] == pytest.approx(xi, rel=1e-12)
    assert type(hill(DANESES, 5).xi) is float
    assert str(hill([2, 2], 1)[2:]) == "(0.0, 0.0, inf)"
    with pytest.raises(ParametroInvalido, match="entre 1 y 2166"):
        hill(DANESES, 2167)


def test_los_ajustes_de_evd():
    """Las cifras del paquete evd de R, con la precisión de su optimizador."""
    diez, veinte = ajustar_cola(DANESES, umbral=10), ajustar_cola(DANESES, umbral=20)
    assert (diez.excesos, veinte.excesos) == (109, 36)
    assert diez.parametros == pytest.approx({"xi": 0.49699, "escala": 6.9755}, rel=2e-5)
    assert diez.errores["xi"] == pytest.approx(0.1363, abs=5e-5)
    assert diez.distribucion.ppf([0.99, 0.999]) == pytest.approx([27.290, 94.34], rel=5e-5)
    assert veinte.parametros == pytest.approx({"xi": 0.68415, "escala": 9.6351}, rel=2e-5)


def test_la_ley_completa_son_los_datos_y_despues_la_cola():
    ajuste = ajustar_cola(DANESES, umbral=10)
    xi, escala = ajuste.parametros.values()
    X, p = ajuste.distribucion, 109 / 2167
    assert X.cdf([1, 3, 10]) == pytest.approx([np.mean(u >= DANESES) for u in (1, 3, 10)], rel=1e-12)
    assert X.sf(500) == pytest.approx(p * (1 + xi * 490 / escala) ** (-1 / xi), rel=1e-12)
    assert X.mean() == pytest.approx(
        DANESES[DANESES <= 10].sum() / 2167 + p * (10 + escala / (1 - xi)), rel=1e-12
    )
    assert X.moment(3) == np.inf
    assert ajustar_cola(DANESES, umbral=0.5).distribucion.support()[0] == 0.5


@pytest.mark.parametrize("unidad", [1e-6, 1e6])
def test_la_cola_no_depende_de_la_unidad(unidad):
    base, otra = ajustar_cola(DANESES, umbral=10), ajustar_cola(DANESES * unidad, umbral=10 * unidad)
    assert otra.parametros["xi"] == pytest.approx(base.parametros["xi"], rel=1e-9)
    assert otra.errores["escala"] / unidad == pytest.approx(base.errores["escala"], rel=1e-6)


@pytest.mark.parametrize("xi", [-0.4, -0.1, 0, 0.3, 1.5, 3])
def test_colas_acotadas_y_muy_pesadas(xi):
    x = stats.genpareto(xi, scale=3).rvs(400, random_state=2)
    ajuste = ajustar_cola(x, umbral=0)
    c, _, escala = stats.genpareto.fit(x, floc=0)
    assert ajuste.log_verosimilitud >= stats.genpareto.logpdf(x, c, 0, escala).sum() - 1e-9
    assert ajuste.parametros["xi"] == pytest.approx(c, abs=1e-3)


def test_el_intervalo_perfil_corta_donde_debe():
    ajuste, y = ajustar_cola(DANESES, umbral=10), DANESES[DANESES > 10] - 10
    for xi in ajuste.intervalo_de_xi(0.9):
        escala = optimize.brentq(lambda b, xi=xi: (1 + xi) * np.mean(y / (b + xi * y)) - 1, 1, 50)
        caida = ajuste.log_verosimilitud - stats.genpareto.logpdf(y, xi, 0, escala).sum()
        assert 2 * caida == pytest.approx(stats.chi2.ppf(0.9, 1), rel=1e-8)
        assert ajuste.con_xi(xi).sf(60) == pytest.approx(
            109 / 2167 * stats.genpareto.sf(50, xi, 0, escala), rel=1e-6
        )


def test_cola_con_censura():
    y = DANESES[DANESES > 10] - 10
    c, _, escala = stats.genpareto.fit(stats.CensoredData.right_censored(np.minimum(y, 40), y >= 40), floc=0)
    ajuste = ajustar_cola(np.minimum(DANESES, 50), umbral=10, censurado_en=50)
    assert ajuste.parametros == pytest.approx({"xi": c, "escala": escala}, rel=1e-3)


def test_las_replicas_remuestrean_tambien_el_numero_de_excesos():
    replicas = ajustar_cola(DANESES, umbral=10).replicas(8, random_state=3)
    assert len({r.excesos for r in replicas}) > 1
    assert all(r.distribucion.sf(10) == pytest.approx(r.excesos / 2167) for r in replicas)


def test_colas_que_no_se_pueden_ajustar():
    with pytest.raises(ParametroInvalido, match="baja el umbral"):
        ajustar_cola(DANESES, umbral=200)
    with pytest.raises(ParametroInvalido, match="pasar de umbral"):
        ajustar_cola(DANESES, umbral=10, censurado_en=5)
    with pytest.warns(AvisoDePrecision, match="frontera"):
        ajustar_cola([1, 17, 18, 19, 20], umbral=10)


@pytest.mark.filterwarnings("ignore:.*no son fiables")
@pytest.mark.parametrize(
    ("semilla", "xi", "n"), [(18, -0.9, 400), (186, -0.9, 400), (234, -0.9, 400), (1, -0.9, 5000), (53, 8, 5)]
)
def test_un_maximo_mal_condicionado_no_es_una_frontera(semilla, xi, n):
    """Dado theta = xi / escala, el mejor xi es la media de ln(1 + theta y): queda una ecuación en theta."""
    y = np.expm1(-xi * np.log(np.random.default_rng(semilla).random(n))) / xi

    def mejor_xi(t):
        return np.log1p(np.expm1(t) * y / y.max()).mean()

    def ecuacion(t):
        return (1 + mejor_xi(t)) * np.mean(1 / (1 + np.expm1(t) * y / y.max())) - 1

    rejilla = np.linspace(-20, -1, 96) if xi < 0 else np.linspace(1, 60, 96)
    (i,) = np.flatnonzero(np.diff(np.sign([ecuacion(t) for t in rejilla])) < 0)
    t = optimize.brentq(ecuacion, rejilla[i], rejilla[i + 1], xtol=1e-13)
    ajuste = ajustar_cola(y, umbral=0)
    assert not ajuste.en_frontera
    esperados = {"xi": mejor_xi(t), "escala": mejor_xi(t) * y.max() / np.expm1(t)}
    assert ajuste.parametros == pytest.approx(esperados, rel=1e-6)
    inferior, superior = ajuste.intervalo_de_xi()
    assert inferior < mejor_xi(t) < superior
