"""Coberturas: valores derivados a mano, con fracciones o con mpmath."""

import inspect
import math
import pickle
from fractions import Fraction

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import actuarial
from actuarial import (
    Bernoulli,
    Binomial,
    BinomialNegativa,
    Cobertura,
    Constante,
    Discreta,
    Exponencial,
    Gamma,
    Geometrica,
    Lognormal,
    Lomax,
    Mezcla,
    NoExiste,
    Normal,
    ParametroInvalido,
    Pareto,
    Poisson,
    PoissonMixta,
    Uniforme,
    UniformeDiscreta,
    Weibull,
)
from tests.contrato import comprobar_contrato

LEYES = ("por_perdida", "por_pago", "retenido")
COMPLETA = Cobertura(deducible=120, limite=180, proporcion_cubierta=0.75, inflacion=0.1)


def cerca(valor, rel=1e-12):
    return pytest.approx(valor, rel=rel, abs=0)


def test_las_cuatro_condiciones_sobre_una_uniforme():
    X = Uniforme(100, 200)
    L, P = COMPLETA.por_perdida(X), COMPLETA.por_pago(X)
    assert L.atomos()[0].tolist() == [0, 45] and L.atomos()[1] == cerca([1 / 11, 4 / 11])
    assert [L.pdf(7), L.cdf(30), L.mean(), L.var()] == cerca([2 / 165, 5 / 11, 315 / 11, 34425 / 121])
    assert L.expect(math.cos) == cerca((1 + 4 * math.cos(45)) / 11 + 2 * math.sin(45) / 165)
    assert [P.pmf(45), P.pdf(7), P.mean(), P.var(), P.median()] == cerca([0.4, 1 / 75, 31.5, 222.75, 37.5])
    assert (P.pmf(0), L.ppf(1 / 11), P.ppf(0.6), P.ppf(0.9)) == (0, 0, cerca(45), 45)
    assert COMPLETA.retenido(X).mean() == cerca(1500 / 11)


def test_una_mezcla_se_repondera_sobre_el_deducible():
    X = Mezcla([Exponencial(media=100), Exponencial(media=1000)], [0.9, 0.1])
    assert Cobertura(deducible=500).por_pago(X).mean() == cerca(918.195973832)


def test_el_atomo_del_limite_entra_en_toda_esperanza():
    poliza = Cobertura(deducible=200, limite=3000, proporcion_cubierta=0.8, inflacion=0.05)
    Y = poliza.por_perdida(Gamma(forma=2, escala=500))
    assert [Y.mean(), Y.expect(lambda y: y)] == cerca([672.523264026] * 2, 2e-12)
    assert [Y.var(), Y.ppf(0.9)] == cerca([304626.454666, 1473.68247134], 5e-12)


def test_el_coaseguro_se_aplica_una_sola_vez():
    Y = Cobertura(proporcion_cubierta=0.5).por_perdida(Exponencial(media=1))
    assert actuarial.ModeloColectivo(Poisson(5), Y).mean() == cerca(2.5)


def test_las_colas_deciden_que_diverge():
    pesada = Lomax(alfa=0.8, escala=1)
    assert Cobertura(deducible=1).por_pago(pesada).mean() == math.inf
    assert Cobertura(limite=9).retenido(pesada).tvar(0.5) == math.inf
    assert Cobertura(limite=10).por_perdida(Lomax(alfa=1, escala=1)).mean() == cerca(math.log(11))
    assert math.isfinite(Cobertura(limite=9).por_perdida(pesada).mgf(3))
    assert Cobertura(deducible=1).por_perdida(Lognormal(mu=0, sigma=1)).mgf(0.01) == math.inf
    assert Cobertura(deducible=1).por_perdida(Lomax(alfa=2.5, escala=1)).moment(3) == math.inf


@pytest.mark.parametrize("d", [0.01, 3, 1e6])
def test_varianza_con_una_cola_apenas_integrable(d):
    X, poliza = Lomax(alfa=2.02, escala=1), Cobertura(deducible=d)
    media, segundo, v = (1 + d) / 1.02, 2 * (1 + d) ** 2 / (1.02 * (2.02 - 2)), (1 + d) ** -2.02
    assert poliza.por_pago(X).var() == cerca(segundo - media**2, 1e-9)
    assert poliza.por_perdida(X).var() == cerca(v * segundo - (v * media) ** 2, 1e-9)


@pytest.mark.parametrize("escala", [0.01, 1, 1e12])
@pytest.mark.parametrize("d", [1e-6, 1, 300])
def test_la_exponencial_no_tiene_memoria_en_ninguna_escala(escala, d):
    Y = Cobertura(deducible=d * escala).por_pago(Exponencial(media=escala))
    y = np.array([1e-18, 1e-9, 1e-4, 1, 30])
    assert Y.cdf(y * escala) == cerca(-np.expm1(-y), 1e-9)
    assert Y.ppf(-np.expm1(-y[:4])) == cerca(y[:4] * escala, 1e-9)
    assert Y.esperanza_limitada(y * escala) == cerca(-np.expm1(-y) * escala, 1e-11)
    assert Y.stop_loss(y * escala) == cerca(np.exp(-y) * escala, 1e-11)
    assert [Y.var(), Y.moment(-0.5)] == cerca([escala**2, math.sqrt(math.pi / escala)], 1e-9)
    t = np.array([-50, 1e-9, 0.5, 0.9999])
    assert Y.cgf(t / escala) == cerca(-np.log1p(-t), 1e-9)
    assert Y.mgf(1.0001 / escala) == math.inf


def test_una_capa_muy_estrecha_conserva_las_cifras():
    Y = Cobertura.capa(prioridad=2.0**30, capacidad=1).por_pago(Exponencial(media=2.0**30))
    with mp.workdps(50):
        tasa = mp.mpf(2) ** -30
        media = -mp.expm1(-tasa) / tasa
        varianza = 2 * (media - mp.exp(-tasa)) / tasa - media**2
    assert [Y.mean(), Y.var()] == cerca([float(media), float(varianza)], 1e-9)


def test_los_umbrales_perdonan_el_redondeo():
    franquicia = Cobertura(deducible=110, inflacion=0.1, franquicia=True)
    assert franquicia.pago([100, 100.01]) == cerca([0, 110.011])
    assert franquicia.por_perdida(Discreta([100, 200], [0.5, 0.5])).pmf([0, 220]).tolist() == [0.5, 0.5]
    assert not Cobertura(limite=220, inflacion=0.1).por_perdida(Uniforme(100, 200)).atomos()[0].size
    Y = Cobertura(deducible=100).por_pago(Discreta([50, 100.1, 100.3], [0.5, 0.25, 0.25]))
    assert Y.atomos()[0].tolist() == [0.1, 0.3] and Y.cdf([0.1, 0.3]).tolist() == [0.5, 1]
    assert (-Y).cdf([-0.3, -0.1]).tolist() == [0.5, 1]
    assert Cobertura(deducible=1e12).pago(1e12 + 0.01) == 0.01


def test_la_franquicia_abre_un_hueco_y_su_retencion_no_es_monotona():
    poliza = Cobertura(deducible=4, limite=8, proporcion_cubierta=0.5, franquicia=True)
    Y, Z = poliza.por_perdida(Uniforme(0, 10)), poliza.retenido(Uniforme(0, 10))
    assert Y.ppf([0.4, 0.5, 0.9]).tolist() == [0, 2.5, 4] and Y.isf(0.6) == 0
    assert (Y.pdf(1), Y.cdf(1.9), Y.mean()) == (0, 0.4, cerca(2))
    assert poliza.por_pago(Uniforme(0, 10)).support() == (2, 4)
    # Z es X hasta 4, X/2 hasta 8 y X − 4 después.
    assert Z.pdf([1, 3, 5]) == cerca([0.1, 0.3, 0.1]) and Z.support() == (0, 6)
    assert [Z.mean(), Z.median()] == cerca([3, 3])


@settings(max_examples=30)
@given(
    st.lists(st.integers(-3, 30), min_size=1, max_size=6),
    st.integers(0, 22),
    st.none() | st.integers(1, 15),
    st.sampled_from(["1", "0.8", "0.35"]),
    st.sampled_from(["0", "0.1", "-0.2"]),
    st.booleans(),
)
def test_una_perdida_discreta_coincide_con_las_fracciones(datos, d, ancho, alfa, r, franquicia):
    u = math.inf if ancho is None else d + ancho
    poliza = Cobertura(
        deducible=d, limite=u, proporcion_cubierta=float(alfa), inflacion=float(r), franquicia=franquicia
    )
    infladas = [(1 + Fraction(r)) * x for x in datos]
    pagos = [Fraction(alfa) * (min(w, u) - (0 if franquicia else d)) if w > d else 0 for w in infladas]
    assert poliza.pago(datos) == cerca([float(pago) for pago in pagos])
    retenidos = [w - pago for w, pago in zip(infladas, pagos, strict=True)]
    for ley, muestra in zip(LEYES, (pagos, [pago for pago in pagos if pago], retenidos), strict=True):
        if not muestra:
            with pytest.raises(NoExiste, match="nunca paga"):
                poliza.por_pago(actuarial.Empirica(datos))
            continue
        Y, valores = getattr(poliza, ley)(actuarial.Empirica(datos)), sorted(set(muestra))
        x, masas = np.array(valores, dtype=float), [muestra.count(y) / len(muestra) for y in valores]
        assert Y.atomos()[0] == cerca(x) and Y.pmf(x) == cerca(masas)
        assert Y.cdf(x) == cerca(np.cumsum(masas)) and Y.ppf(np.cumsum(masas).clip(max=1)) == cerca(x)
        assert Y.stop_loss(0.5) == cerca(np.maximum(x - 0.5, 0) @ masas)


SEVERIDADES = [
    Weibull(forma=0.7, escala=150),
    Lomax(alfa=1.6, escala=90),
    Normal(media=100, desviacion=80),
    Mezcla(
        [Constante(0), Uniforme(20, 90), Constante(150), Pareto(alfa=3.5, minimo=170)], [0.3, 0.3, 0.2, 0.2]
    ),
    40 * Poisson(3),
]


@pytest.mark.parametrize(
    ("i", "ley", "poliza"),
    [
        (1, "por_pago", Cobertura(deducible=37.5, inflacion=0.1)),
        (2, "retenido", Cobertura(deducible=20, limite=150)),
        (3, "por_perdida", Cobertura(deducible=20, limite=150, proporcion_cubierta=0.75, franquicia=True)),
        (1, "retenido", Cobertura(deducible=150, limite=650, franquicia=True)),
        (4, "por_pago", COMPLETA),
    ],
)
def test_contrato_en_los_casos_delicados(i, ley, poliza):
    comprobar_contrato(getattr(poliza, ley)(SEVERIDADES[i]))


@given(
    X=st.sampled_from(SEVERIDADES),
    ley=st.sampled_from(LEYES),
    d=st.sampled_from([120, 0, 20, 150, 37.5]),
    ancho=st.sampled_from([60, math.inf, 30, 500]),
    alfa=st.sampled_from([0.75, 1]),
    r=st.sampled_from([0.1, 0, -0.25]),
    franquicia=st.booleans(),
)
def test_contrato(X, ley, d, ancho, alfa, r, franquicia):
    poliza = Cobertura(
        deducible=d, limite=d + ancho, proporcion_cubierta=alfa, inflacion=r, franquicia=franquicia
    )
    comprobar_contrato(getattr(poliza, ley)(X))


def test_dos_coberturas_seguidas_son_una():
    X = Lognormal(mu=5, sigma=1)
    dos = Cobertura(deducible=30, limite=200).por_perdida(Cobertura(deducible=50).por_perdida(X))
    una = Cobertura(deducible=80, limite=250).por_perdida(X)
    for medir in (lambda Y: Y.atomos()[1], lambda Y: Y.var(), lambda Y: Y.cgf(0.02), lambda Y: Y.tvar(0.5)):
        assert medir(dos) == cerca(medir(una), 1e-11)


def test_un_stop_loss_sobre_un_total():
    # Con frecuencia geométrica y montos exponenciales, P(S > x) = 0.75 exp(−x/4).
    S = actuarial.ModeloColectivo(Geometrica(0.25, desde=0), Exponencial(media=1))
    poliza, v = Cobertura(deducible=10), 0.75 * math.exp(-2.5)
    L, P, Z = (getattr(poliza, ley)(S) for ley in LEYES)
    assert [L.pmf(0), L.mean(), L.var()] == cerca([1 - v, 4 * v, 32 * v - 16 * v * v], 1e-6)
    assert [P.median(), P.tvar(0.9), P.mgf(0.2)] == cerca([4 * math.log(2), 4 + 4 * math.log(10), 5], 1e-6)
    assert P.mgf(0.2499) == cerca(2500, 1e-6)
    assert [*Z.pmf([0, 10]), Z.mean()] == cerca([0.25, v, 3 - 4 * v], 1e-6)


@pytest.mark.parametrize(
    "N",
    [
        Poisson(4),
        Bernoulli(0.3),
        Binomial(7, 0.6),
        BinomialNegativa(r=2.5, p=0.4),
        Geometrica(0.3, desde=0),
        Geometrica(0.3, desde=1),
        PoissonMixta(Uniforme(1, 3)),
        Constante(5),
        Discreta([0, 1, 4], [0.5, 0.2, 0.3]),
        Mezcla([Constante(0), Poisson(3)], [0.4, 0.6]),
        UniformeDiscreta(150),
        Poisson(2).dado(mayor_que=0),
    ],
    ids=repr,
)
@pytest.mark.parametrize("v", [0.75, 2.0**-30])
def test_el_numero_de_pagos_es_un_adelgazamiento(N, v):
    M = Cobertura(deducible=1 - v).numero_de_pagos(N, Uniforme(0, 1))
    conteos, masas = (columna[:400].tolist() for columna in N.atomos())
    esperadas = [
        sum(p * math.comb(int(n), k) * v**k * (1 - v) ** (n - k) for n, p in zip(conteos, masas, strict=True))
        for k in range(3)
    ]
    assert M.pmf([0, 1, 2]) == cerca(esperadas, 1e-9)
    assert M.mean() == cerca(v * N.mean())


def test_el_numero_de_pagos_conserva_la_familia():
    poliza, X = Cobertura(deducible=50), Uniforme(0, 100)
    assert repr(poliza.numero_de_pagos(Binomial(10, 0.5), X)) == "Binomial(10, 0.25)"
    assert isinstance(poliza.numero_de_pagos(BinomialNegativa(r=2, p=0.5), X), BinomialNegativa)
    assert repr(poliza.numero_de_pagos(Poisson(3), Uniforme(0, 50))) == "Constante(0)"
    assert repr(poliza.numero_de_pagos(Poisson(3), Uniforme(50, 60))) == "Poisson(3)"


def test_se_imprime_como_la_llamada_y_no_cambia():
    poliza = Cobertura(deducible=120, limite=180, proporcion_cubierta=0.75, franquicia=True)
    for ley in LEYES:
        Y = getattr(poliza, ley)(Uniforme(100, 200))
        assert (
            eval(repr(Y), dict(inspect.getmembers(actuarial))).mean()
            == pickle.loads(pickle.dumps(Y)).mean()
            == Y.mean()
        )
    with pytest.raises(AttributeError, match="inmutable"):
        poliza.deducible = 0
    assert type(poliza.pago(150)) is float and poliza.pago([[0, math.inf]]).tolist() == [[0, 135]]


@pytest.mark.parametrize(
    ("llamada", "mensaje"),
    [
        (lambda: Cobertura(proporcion_cubierta=75), "escribe 0.75"),
        (lambda: Cobertura(deducible=-1), "deducible debe ser mayor o igual que 0"),
        (lambda: Cobertura(deducible=500, limite=200), r"capa\(prioridad=500, capacidad=200\)"),
        (lambda: Cobertura(inflacion=-5), "escribe -0.05"),
        (lambda: Cobertura(franquicia=100), "Su monto va en deducible"),
        (lambda: Cobertura.capa(prioridad=3, capacidad=0), "capacidad debe ser mayor que 0"),
        (lambda: Cobertura().por_perdida(500), "X debe ser una Distribucion"),
        (lambda: Cobertura().pago(math.nan), "x vale nan"),
        (lambda: Cobertura().numero_de_pagos(Uniforme(0, 1), Poisson(2)), "N debe ser un conteo"),
        (lambda: Cobertura(deducible=1000).por_pago(Exponencial(media=1)), "deducible=1000"),
    ],
)
def test_argumentos_invalidos(llamada, mensaje):
    with pytest.raises(ParametroInvalido, match=mensaje):
        llamada()
