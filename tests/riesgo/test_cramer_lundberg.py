"""La ruina final, contra fórmulas cerradas, la inversión de Laplace y sus cotas."""

import math
import pickle

import mpmath as mp
import numpy as np
import pytest
from numpy.testing import assert_allclose

from actuarial import (
    Cobertura,
    Constante,
    Continua,
    CramerLundberg,
    Discreta,
    Empirica,
    Exponencial,
    Gamma,
    Lognormal,
    Lomax,
    Mezcla,
    ModeloColectivo,
    NoExiste,
    Normal,
    ParametroInvalido,
    ProcesoPoissonCompuesto,
    Uniforme,
)

EXP = Exponencial(media=1)


def mezcla(tasas, pesos):
    return Mezcla([Exponencial(tasa=t) for t in tasas], pesos)


def por_laplace(transformada, media, carga, u):
    """Invierte la fórmula de Pollaczek-Jinchin, dada la transformada de Laplace de los montos."""
    with mp.workdps(40):

        def de_la_ruina(s):
            descenso = (1 - transformada(s)) / (s * media)
            return (1 - descenso) / (s * (1 + mp.mpf(carga) - descenso))

        return float(mp.invertlaplace(de_la_ruina, u, method="talbot"))


def con_montos_unitarios(carga, u):
    """La fórmula de Erlang."""
    with mp.workdps(120):
        q, u = 1 / (1 + mp.mpf(carga)), mp.mpf(float(u))
        suma = sum((q * (k - u)) ** k * mp.exp(q * (u - k)) / mp.factorial(k) for k in range(int(u) + 1))
        return float(1 - (1 - q) * suma)


@pytest.mark.parametrize("media", [0.01, 1, 1e12])
@pytest.mark.parametrize("carga", [1e-9, 0.2, 1e6])
def test_exponencial(media, carga):
    modelo, R = CramerLundberg(Exponencial(media=media), tasa=7, carga=carga), carga / (1 + carga) / media
    u = np.array([0, 0.5, 30]) / R
    assert_allclose(modelo.coeficiente_de_ajuste(), R, rtol=1e-12)
    for metodo in (modelo.ruina, modelo.aproximacion_de_cramer, modelo.aproximacion_de_vylder):
        assert_allclose(
            metodo(u), np.exp(-R * u) / (1 + carga), rtol=1e-12 if metodo == modelo.ruina else 1e-9
        )
    assert_allclose(modelo.capital_minimo(1e-8), math.log(1e8 / (1 + carga)) / R, rtol=1e-12)
    assert isinstance(modelo.primer_descenso(), Exponencial)
    assert_allclose(modelo.primer_descenso().mean(), media, rtol=1e-12)


def test_mezcla_de_tasas_tres_y_siete():
    modelo = CramerLundberg(mezcla([7, 3, 7], [0.25, 0.5, 0.25]), carga=0.4)
    assert_allclose(modelo.fracciones_parciales(), [[24 / 35, 1 / 35], [1, 6]], rtol=1e-12)


def test_mezcla_de_tasas_tres_y_seis():
    modelo = CramerLundberg(mezcla([3, 6], [1 / 9, 8 / 9]), tasa=3, prima=1)
    L, L1 = modelo.perdida_maxima(), modelo.primer_descenso()
    assert_allclose(modelo.fracciones_parciales(), [[4 / 9, 1 / 9], [2, 4]], rtol=1e-12)
    assert_allclose([modelo.carga, L.mean(), L.var()], [4 / 5, 1 / 4, 25 / 144], rtol=1e-12)
    assert_allclose(L.mgf(1) - L.pmf(0), 4 / 9 * 7 / 3, rtol=1e-12)
    assert_allclose([L1.mean(), L1.moment(2), L1.var()], [1 / 5, 4 / 45, 11 / 225], rtol=1e-12)
    assert_allclose(L1.pdf(1), (3 * math.exp(-3) + 24 * math.exp(-6)) / 5, rtol=1e-12)


def test_mezcla_de_escalas_y_pesos_dispares():
    tasas, pesos = [1e-6, 1e-2, 1, 1 + 1e-9, 1e5], [2.0**-45, 2.0**-10, 0.25, 0.25, 0.5 - 2.0**-10 - 2.0**-45]
    with mp.workdps(40):
        media = sum(mp.mpf(p) / t for p, t in zip(pesos, tasas, strict=True))
    u = [1e-5, 3, 1e3, 1e7]
    esperada = [
        por_laplace(
            lambda s: sum(p * (t / (t + s)) for p, t in zip(pesos, tasas, strict=True)), media, 0.1, x
        )
        for x in u
    ]
    assert_allclose(CramerLundberg(mezcla(tasas, pesos), carga=0.1).ruina(u), esperada, rtol=1e-12)


def test_reconoce_mezclas_anidadas_escaladas_y_con_atomo_en_cero():
    montos = Mezcla([Constante(0), 2 * mezcla([6, 14], [0.5, 0.5])], [0.9, 0.1])
    assert_allclose(CramerLundberg(montos, carga=0.4).fracciones_parciales()[1], [1, 6], rtol=1e-12)


def test_la_formula_cerrada_coincide_con_el_calculo_numerico():
    u = [0, 0.3, 2, 25]
    numerica = CramerLundberg(
        Continua(lambda x: 1.5 * np.exp(-3 * x) + 3.5 * np.exp(-7 * x), (0, np.inf)), carga=0.4
    )
    assert_allclose(
        numerica.ruina(u), CramerLundberg(mezcla([3, 7], [0.5, 0.5]), carga=0.4).ruina(u), rtol=1e-6
    )
    assert_allclose(numerica.coeficiente_de_ajuste(), 1, rtol=1e-9)


@pytest.mark.parametrize(("forma", "carga"), [(0.25, 0.1), (2.5, 0.02), (2.5, 3)])
def test_gamma_contra_laplace(forma, carga):
    modelo, u = CramerLundberg(Gamma(forma=forma, tasa=1), carga=carga), [0.01, 1, 10, 60]
    esperada = [por_laplace(lambda s: (1 + s) ** -forma, forma, carga, x) for x in u]
    assert_allclose(modelo.ruina(u), esperada, rtol=1e-6)
    assert_allclose(modelo.aproximacion_de_cramer(60), esperada[-1], rtol=1e-6)


@pytest.mark.parametrize("escala", [0.01, 1, 1e9])
def test_cola_pesada(escala):
    modelo = CramerLundberg(Lomax(alfa=3, escala=2 * escala), carga=0.2)
    u, esperada = np.array([1, 10, 100, 1000]), [0.7241095417, 0.3132756428, 3.644536692e-3, 2.077649488e-5]
    assert_allclose(modelo.ruina(u * escala), esperada, rtol=1e-6)
    assert_allclose(modelo.capital_minimo(esperada), u * escala, rtol=1e-6)


def test_varianza_infinita_contra_laplace():
    def transformada(s):
        return 1.5 * mp.exp(s) * s**1.5 * mp.gammainc(-1.5, s)

    modelo, u = CramerLundberg(Lomax(alfa=1.5, escala=1), carga=0.3), [2, 1e3, 1e7]
    assert_allclose(modelo.ruina(u), [por_laplace(transformada, 2, 0.3, x) for x in u], rtol=1e-6)
    assert modelo.perdida_maxima().mean() == modelo.primer_descenso().mean() == math.inf


@pytest.mark.parametrize("carga", [0.05, 1])
def test_montos_constantes(carga):
    u = np.array([0, 0.4, 1, 1.001, 2, 3.3, 40])
    esperada = [con_montos_unitarios(carga, x) for x in u]
    assert_allclose(CramerLundberg(Constante(1.1), carga=carga).ruina(1.1 * u), esperada, rtol=1e-6)


@pytest.mark.parametrize(
    "montos",
    [
        Uniforme(1, 3),
        Discreta([1, math.pi], [0.9, 0.1]),
        Empirica(np.random.default_rng(1).lognormal(size=200)),
        Cobertura(deducible=0.3, limite=4).por_perdida(Lomax(alfa=1.2, escala=1)),
    ],
    ids=["uniforme", "discreta", "empírica", "reasegurada"],
)
def test_cotas_y_ecuacion_de_renovacion(montos):
    modelo, u = CramerLundberg(montos, carga=0.25), np.array([0.7, 3.7, 30])
    assert (modelo.cota_inferior(u) < modelo.ruina(u)).all()
    assert (modelo.ruina(u) < modelo.cota_de_lundberg(u)).all()
    assert modelo.coeficiente_de_ajuste() < modelo.cota_del_ajuste()
    # ψ′(u)·c/λ = ψ(u) − E[ψ(u − X)], integrada de 0 a u, con la regla del punto medio.
    bordes = np.linspace(0, u[1], 4001)
    capas = np.diff(montos.esperanza_limitada(bordes))
    integral = capas @ modelo.ruina(u[1] - (bordes[1:] + bordes[:-1]) / 2) + montos.stop_loss(u[1])
    assert_allclose(modelo.ruina(u[1]), integral / modelo.prima, rtol=1e-6)


@pytest.mark.parametrize(
    "montos", [Lognormal(mu=0, sigma=0.02), Lognormal(mu=0, sigma=1), Uniforme(0.3, 1.7)], ids=repr
)
def test_la_reticula_coincide_con_el_agregado(montos):
    modelo, u = CramerLundberg(montos, carga=0.3), np.geomspace(1e-3, 300, 60)
    assert_allclose(modelo.ruina(u), modelo.perdida_maxima().sf(u), rtol=1e-6)


def test_momentos_del_descenso_y_de_la_perdida_maxima():
    modelo, (m1, m2, m3) = CramerLundberg(Gamma(forma=2, tasa=1), carga=0.25), (2, 6, 24)
    L1, N, L = modelo.primer_descenso(), modelo.numero_de_descensos(), modelo.perdida_maxima()
    assert_allclose([L1.mean(), L1.moment(2), N.mean(), N.var()], [m2 / 4, m3 / 6, 4, 20], rtol=1e-12)
    assert_allclose([L.mean(), L.var(), L.pmf(0)], [6, m3 / (3 * 0.25 * m1) + 36, 0.2], rtol=1e-12)
    assert_allclose(L1.mgf([-3, 1e-9, 0.5]), [(1 / 4 + 1 / 16) / 2, 1 + 1.5e-9, 3], rtol=1e-12)
    assert L.mgf(1.001 * modelo.coeficiente_de_ajuste()) == math.inf


def test_carga_desde_el_coeficiente():
    modelo = CramerLundberg.desde_coeficiente(Discreta([1, 2], [0.25, 0.75]), math.log(2))
    assert_allclose(modelo.carga, 10 / (7 * math.log(2)) - 1, rtol=1e-12)
    assert_allclose(modelo.coeficiente_de_ajuste(), math.log(2), rtol=1e-12)


def test_modelo_desde_su_ruina():
    modelo = CramerLundberg.desde_ruina([0.1, 0.3, 0.2], [7, 2, 4])
    assert_allclose(modelo.carga, 2 / 3, rtol=1e-12)
    assert_allclose(modelo.fracciones_parciales(), [[0.3, 0.2, 0.1], [2, 4, 7]], rtol=1e-12)


@pytest.mark.parametrize(
    "modelo",
    [
        CramerLundberg(EXP, prima=0.9),
        CramerLundberg(EXP, carga=0),
        CramerLundberg(Constante(0.7), tasa=3, prima=2.1),
        CramerLundberg(Lomax(alfa=0.8, escala=1), prima=100),
    ],
    ids=repr,
)
def test_sin_carga_la_ruina_es_segura(modelo):
    assert modelo.ruina([0, 1, 1e9]).tolist() == [1, 1, 1]
    assert modelo.capital_minimo(0.5) == math.inf
    assert modelo.ruina(5, horizonte=1) < 0.5
    for metodo in (modelo.coeficiente_de_ajuste, modelo.perdida_maxima, modelo.numero_de_descensos):
        with pytest.raises(NoExiste, match="carga positiva"):
            metodo()


def test_una_cola_pesada_no_tiene_coeficiente():
    modelo = CramerLundberg(Lognormal(mu=0, sigma=1), carga=0.2)
    assert_allclose(modelo.ruina(0), 5 / 6, rtol=1e-12)
    for metodo in (modelo.cota_de_lundberg, modelo.aproximacion_de_cramer):
        with pytest.raises(NoExiste, match="cola pesada"):
            metodo(1)


def test_formas_y_extremos():
    modelo = CramerLundberg(EXP, carga=0.25)
    assert type(modelo.ruina(1)) is type(modelo.ruina(1, 2)) is type(modelo.capital_minimo(0.1)) is float
    assert modelo.ruina([-1, math.inf]).tolist() == modelo.ruina([-1, 0], horizonte=0).tolist() == [1, 0]
    assert modelo.ruina([[0], [1]], [1, 2, math.inf]).shape == (2, 3)
    assert modelo.ruina([]).shape == (0,)
    assert modelo.capital_minimo([0.8, 1]).tolist() == [0, 0]
    assert repr(pickle.loads(pickle.dumps(modelo))) == "CramerLundberg(Exponencial(media=1), carga=0.25)"
    with pytest.raises(AttributeError, match="inmutable"):
        modelo.carga = 1


@pytest.mark.parametrize(
    ("accion", "mensaje"),
    [
        (lambda: CramerLundberg(EXP), "carga o prima"),
        (lambda: CramerLundberg(EXP, carga=0.1, prima=2), "exactamente uno"),
        (lambda: CramerLundberg(500, carga=0.1), "Constante"),
        (lambda: CramerLundberg(EXP, carga=-1), "carga"),
        (lambda: CramerLundberg(EXP, tasa=0, carga=1), "tasa"),
        (lambda: CramerLundberg(Constante(0), prima=1), "positivo"),
        (lambda: CramerLundberg(Normal(media=1, varianza=1), carga=1), "negativos"),
        (lambda: CramerLundberg(Lomax(alfa=1, escala=1), carga=1), "media infinita"),
        (lambda: CramerLundberg(EXP, carga=1).ruina(math.nan), "nan"),
        (lambda: CramerLundberg(EXP, carga=1).ruina(1, -1), "horizonte"),
        (lambda: CramerLundberg(EXP, carga=1).capital_minimo(5), "0.05"),
        (lambda: CramerLundberg(EXP, carga=1).capital_minimo(0), "probabilidad"),
        (lambda: CramerLundberg(EXP, carga=0).ruina(1, 1e9), "límite"),
        (lambda: CramerLundberg.desde_ruina([0.5], [-2]), "signo"),
        (lambda: CramerLundberg.desde_ruina([0.5, 0.5], [1, 2]), "menos que 1"),
        (lambda: ProcesoPoissonCompuesto(1, EXP).total(-1), "t debe"),
    ],
)
def test_argumentos_invalidos(accion, mensaje):
    with pytest.raises(ParametroInvalido, match=mensaje):
        accion()


def test_proceso_compuesto():
    proceso = ProcesoPoissonCompuesto(3, Exponencial(media=10))
    assert isinstance(S := proceso.total(2), ModeloColectivo)
    assert_allclose([S.mean(), S.var(), S.pmf(0)], [60, 1200, math.exp(-6)], rtol=1e-12)
    assert proceso.total(0).cdf(0) == 1
    camino = proceso.trayectoria(10_000, random_state=1)
    assert (np.diff(camino.tiempos) > 0).all()
    assert abs(camino.conteos[-1] - 30_000) < 4 * math.sqrt(30_000)
    assert_allclose(np.diff(camino.totales)[:-1], camino.montos, atol=1e-9)
    assert proceso.trayectoria(0).totales.tolist() == [0, 0]


def test_un_coeficiente_pegado_al_polo_de_la_fgm():
    # (1 − R)^(−0.01) ≈ 2 da R = 1 − 2⁻¹⁰⁰.
    assert_allclose(
        CramerLundberg(Gamma(forma=0.01, tasa=1), carga=100).coeficiente_de_ajuste(), 1, rtol=1e-12
    )


def test_un_archivo_de_miles_de_montos_se_condensa_sin_cambiar_la_ruina():
    montos = np.round(np.random.default_rng(0).lognormal(7, 1.2, 8000), 2)
    modelo, u = CramerLundberg(Discreta(montos, np.full(8000, 1 / 8000)), carga=0.3), [300, 9000, 2e5]
    assert_allclose(modelo.ruina(u), modelo.perdida_maxima().sf(u), rtol=2e-7)
