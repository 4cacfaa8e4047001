"""El contrato, sobre cada familia y cada operación; y que el contrato detecta una ley estropeada."""

import math
from pathlib import Path

import mpmath as mp
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import actuarial as ac
from tests.contrato import CLAUSULAS, comprobar_contrato
from tests.estrategias import LEYES, OPERACIONES, de_familia

#: Cada ejemplo es lento, y reducir uno que falla tardaría minutos: la nota del error ya nombra la ley.
SIN_REDUCIR = [Phase.explicit, Phase.generate]


@pytest.mark.parametrize("nombre", sorted(set(ac.probabilidad.familias.__all__) - set(LEYES)))
def test_una_familia_nueva_pasa_por_el_contrato_en_su_propio_archivo(nombre):
    textos = [ruta.read_text(encoding="utf-8") for ruta in Path(__file__).parents[1].rglob("test_*.py")]
    assert any(nombre in texto and "comprobar_contrato(" in texto for texto in textos)


@settings(max_examples=2, phases=SIN_REDUCIR)
@given(de_familia(ac.Weibull) | de_familia(ac.ParetoGeneralizada))
def test_los_dominios_declarados_bastan_para_sortear_una_familia(X):
    comprobar_contrato(X)


@pytest.mark.parametrize("nombre", LEYES)
@settings(max_examples=settings.default.max_examples * 2 // 3, phases=SIN_REDUCIR)
@given(datos=st.data())
def test_cada_familia_cumple_el_contrato(nombre, datos):
    comprobar_contrato(datos.draw(LEYES[nombre]))


@pytest.mark.parametrize("nombre", OPERACIONES)
@settings(phases=SIN_REDUCIR)
@given(datos=st.data())
def test_cada_operacion_cumple_el_contrato(nombre, datos):
    comprobar_contrato(datos.draw(OPERACIONES[nombre]))


def integral(f, *cortes, g=lambda x: x):
    """h ↦ E[h(g(X))], con X de densidad proporcional a f."""
    return lambda h: mp.quad(lambda x: h(g(x)) * f(x), cortes) / mp.quad(f, cortes)


def suma(masa, enteros):
    return lambda h: mp.fsum(h(k) * masa(k) for k in enteros)


def con_cola_potencial(f, inicio):
    """Si h oscila, se integra hacia inicio + i∞, donde decae: f es analítica en ese cuadrante."""

    def esperar(h):
        sentido = 1j if isinstance(h(1), mp.mpc) else 1
        return sentido * mp.quad(
            lambda y: h(inicio + sentido * y) * f(inicio + sentido * y), [0, 1, 20, mp.inf]
        )

    return esperar


REFERENCIAS = [
    (ac.UniformeDiscreta(6), suma(lambda k: mp.mpf(1) / 6, range(1, 7))),
    (ac.Bernoulli(0.25), suma(lambda k: 0.25 if k else 0.75, range(2))),
    (ac.Binomial(9, 0.25), suma(lambda k: mp.binomial(9, k) * 3 ** (9 - k) / 4**9, range(10))),
    (ac.Poisson(3), suma(lambda k: mp.exp(-3) * 3**k / mp.factorial(k), range(50))),
    (ac.Geometrica(0.5, desde=1), suma(lambda k: 0.5**k, range(1, 80))),
    (ac.BinomialNegativa(r=2, p=0.5), suma(lambda k: (k + 1) * 0.5 ** (k + 2), range(90))),
    (ac.PoissonMixta(ac.Uniforme(0, 2)), suma(lambda k: mp.gammainc(k + 1, 0, 2, True) / 2, range(40))),
    (ac.Uniforme(2, 7), integral(lambda x: 1, 2, 7)),
    (ac.Beta(2, 3.5), integral(lambda x: x * (1 - x) ** 2.5, 0, 1)),
    (ac.JiCuadrada(3), integral(lambda x: mp.sqrt(x) * mp.exp(-x / 2), 0, 10, 90)),
    (ac.Normal(media=3, varianza=1), integral(lambda x: mp.exp(-((x - 3) ** 2) / 2), -9, 3, 15)),
    (ac.Exponencial(media=2), integral(lambda x: mp.exp(-x / 2), 0, 10, 90)),
    (ac.Gamma(forma=2.5, tasa=2), integral(lambda x: x**1.5 * mp.exp(-2 * x), 0, 4, 30)),
    (ac.Weibull(forma=2, escala=3), integral(lambda x: x * mp.exp(-((x / 3) ** 2)), 0, 5, 20)),
    (ac.Lognormal(mu=0, sigma=0.3), integral(lambda z: mp.npdf(z, 0, 0.3), -3, 0, 1, 2.7, g=mp.exp)),
    (ac.LogGamma(forma=2, tasa=4), con_cola_potencial(lambda x: 16 * mp.log(x) / x**5, 1)),
    (ac.Pareto(alfa=1.9, minimo=1), con_cola_potencial(lambda x: 1.9 / x**2.9, 1)),
    (ac.Lomax(alfa=0.8, escala=1), con_cola_potencial(lambda x: 0.8 / (1 + x) ** 1.8, 0)),
    (ac.ParetoGeneralizada(xi=-0.5, escala=1, umbral=1), integral(lambda x: 3 - x, 1, 3)),
    (ac.Empirica([1, 4, 4, 9]), suma(lambda k: 0.25, [1, 4, 4, 9])),
    (ac.Continua(lambda x: 2 * x, (0, 1)), integral(lambda x: x, 0, 1)),
    (
        ac.Mezcla([ac.Constante(0), ac.Uniforme(1, 3)], [0.25, 0.75]),
        lambda h: h(0) / 4 + 3 * mp.quad(h, [1, 3]) / 8,
    ),
    (ac.Lomax(alfa=1, escala=1).dado(2, 9), integral(lambda x: (1 + x) ** -2, 2, 9)),
    (7 - 2 * ac.Beta(2, 2), integral(lambda x: x * (1 - x), 0, 1, g=lambda x: 7 - 2 * x)),
    (ac.Uniforme(1, 3).transformar(lambda x: x**3), integral(lambda x: 1, 1, 3, g=lambda x: x**3)),
]


@pytest.mark.parametrize(("X", "referencia"), REFERENCIAS, ids=[repr(X) for X, _ in REFERENCIAS])
def test_momentos_y_generadoras_coinciden_con_mpmath(X, referencia):
    comprobar_contrato(X, referencia=referencia, omitir=set(CLAUSULAS) - {"mpmath"})


@pytest.mark.parametrize(
    ("gancho", "clausula"),
    [
        ("_pdf_formula", "masa"),
        ("_sf_formula", "distribucion"),
        ("_ppf_formula", "cuantiles"),
        ("_momento_formula", "momentos"),
        ("_cumulante_formula", "momentos"),
        ("_limitada_formula", "limitadas"),
        ("_stop_loss_formula", "limitadas"),
        ("_capa_formula", "limitadas"),
        ("_cgf_formula", "mgf"),
        ("_cf_formula", "cf"),
        ("_rvs_formula", "muestras"),
    ],
)
def test_el_contrato_detecta_un_error_en_la_septima_cifra(gancho, clausula):
    factor = 1.2 if gancho == "_rvs_formula" else 1 + 1e-7

    def estropeado(self, *argumentos):
        return factor * getattr(ac.Gamma, gancho)(self, *argumentos)

    X = type("Estropeada", (ac.Gamma,), {gancho: estropeado})(forma=math.pi, escala=1e6)
    with pytest.raises(AssertionError):
        comprobar_contrato(X, omitir=set(CLAUSULAS) - {clausula})


def test_el_contrato_no_compara_un_momento_que_su_cuadratura_no_alcanza():
    comprobar_contrato(ac.LogGamma(forma=15.6, tasa=2.17), omitir=set(CLAUSULAS) - {"momentos"})


def test_una_mezcla_con_un_pico_estrecho_cumple_el_contrato():
    pico = ac.Normal(media=391.3, desviacion=7.8)
    comprobar_contrato(ac.Mezcla([ac.Lomax(alfa=4.24, escala=535), pico], [0.99, 0.01]))
