"""Utilidades: fórmulas cerradas, mpmath y la misma función escrita por un usuario."""

import math

import mpmath as mp
import numpy as np
import pytest

import actuarial
from actuarial import (
    AvisoDePrecision,
    Cobertura,
    Constante,
    Discreta,
    Exponencial,
    Gamma,
    Geometrica,
    Lognormal,
    Lomax,
    Mezcla,
    Normal,
    ParametroInvalido,
    Poisson,
    Uniforme,
    Utilidad,
    UtilidadCuadratica,
    UtilidadExponencial,
    UtilidadLineal,
    UtilidadLogaritmica,
    UtilidadPotencia,
)

LOG, RAIZ = UtilidadLogaritmica(), UtilidadPotencia(0.5)
PAREJAS = [
    (UtilidadLineal(), lambda w: 3 * w - 2),
    (UtilidadCuadratica(0.001), lambda w: w - 0.001 * w * w),
    (UtilidadExponencial(0.02), lambda w: 5 - math.exp(-w / 50)),
    (LOG, math.log),
    (RAIZ, np.sqrt),
    (UtilidadPotencia(-2), lambda w: -(w**-2) if w > 0 else math.nan),
    (UtilidadPotencia(2.5), lambda w: w**2.5),
]


def cerca(valor, rel=1e-9):
    return pytest.approx(valor, rel=rel, abs=0)


@pytest.mark.parametrize(("u", "funcion"), PAREJAS, ids=[repr(u) for u, _ in PAREJAS])
@pytest.mark.parametrize(
    "X",
    [
        Discreta([-5, 0, 60], [0.1, 0.6, 0.3]),
        Cobertura(deducible=10, limite=80).por_perdida(Lomax(alfa=1, escala=20)),
    ],
    ids=["discreta", "mixta"],
)
def test_las_primas_cumplen_su_ecuacion_tambien_con_una_funcion_propia(u, funcion, X):
    propia, w = Utilidad(funcion), 100
    G, H = u.prima_maxima(X, w), u.prima_minima(X, w)
    assert funcion(w - G) == cerca(X.expect(lambda x: funcion(w - x)), 1e-12)
    assert funcion(w) == cerca(X.expect(lambda x: funcion(w + H - x)), 1e-12)
    assert [propia.prima_maxima(X, w), propia.prima_minima(X, w)] == cerca([G, H])
    assert [u.equivalente_cierto(w - X), propia.equivalente_cierto(w - X)] == cerca([w - G] * 2)
    assert [u.esperada(w - X), propia.esperada(w - X)] == cerca([u(w - G), funcion(w - G)])
    assert propia.aversion_absoluta([3, 100]) == cerca(u.aversion_absoluta([3, 100]), 1e-6)
    assert u.prima_maxima(Constante(7), w) == cerca(7) and u.prima_minima(Constante(7), w) == cerca(7)


@pytest.mark.parametrize("w", [1.0000001, 10, 1e6, 1e12])
def test_el_logaritmo_no_pierde_cifras_con_ninguna_riqueza(w):
    with mp.workdps(60):
        m = mp.mpf(w)

        def media_del_logaritmo(z):
            return z * mp.log(z) - (z - 1) * mp.log(z - 1) - 1

        G = m - mp.exp(media_del_logaritmo(m))
        H = mp.findroot(lambda h: m * (media_del_logaritmo(m + h) - mp.log(m)), 0.5)
    X = Uniforme(0, 1)
    assert [LOG.prima_maxima(X, w), LOG.prima_minima(X, w)] == cerca([float(G), float(H)])


def test_la_riqueza_puede_tocar_el_borde_del_dominio():
    for u in (LOG, Utilidad(math.log), Utilidad(np.log)):
        assert u.prima_maxima(Uniforme(0, 1), 1) == cerca(1 - 1 / math.e)
        assert u.equivalente_cierto(Uniforme(0, 1)) == cerca(1 / math.e)
        assert u.esperada(Exponencial(media=1)) == cerca(-np.euler_gamma)
    assert RAIZ.prima_maxima(Discreta([0, 0.1 + 0.2], [0.5, 0.5]), 0.3) == cerca(0.225)
    assert LOG.prima_minima(Discreta([0, 60], [0.5, 0.5]), 16) == cerca(48)
    assert LOG.prima_minima(Discreta([0, 1000], [0.999, 0.001]), 100) == cerca(900)
    with pytest.warns(AvisoDePrecision):  # E[1/(1 − X)] diverge justo donde el redondeo no deja ver.
        UtilidadPotencia(-1).prima_maxima(Uniforme(0, 1), 1)


def test_utilidad_exponencial():
    X = Mezcla([Constante(0), Exponencial(media=100)], [0.75, 0.25])
    for u in (UtilidadExponencial(1 / 150), Utilidad(lambda w: -np.exp(-w / 150))):
        assert u.prima_maxima(X, [0, 1000]) == cerca([150 * math.log(1.5)] * 2)
        assert u.prima_minima(X, 300) == cerca(150 * math.log(1.5))
        assert u.equivalente_cierto(Normal(media=100, desviacion=30)) == cerca(97)
    assert UtilidadExponencial(150).prima_maxima(X, 0) == math.inf
    S = actuarial.ModeloColectivo(Poisson(1e5), Exponencial(media=1))
    assert UtilidadExponencial(0.5).prima_minima(S, 1e12) == cerca(2e5, 1e-12)


def test_un_desbordamiento_de_math_conserva_su_signo():
    u, X = Utilidad(lambda w: -math.exp(-w / 100)), Exponencial(media=10)
    assert u(-1e6) == -math.inf
    assert [u.prima_maxima(X, 2000), u.prima_minima(X, 2000)] == cerca([-100 * math.log(0.9)] * 2)
    assert u.prima_maxima(12 * X, 0) == u.prima_minima(12 * X, 0) == math.inf


def test_una_funcion_propia_puede_apoyarse_en_otra_utilidad():
    u = Utilidad(lambda w: 3 * RAIZ(w) + 1)
    assert u.prima_maxima(Discreta([0, 75], [0.8, 0.2]), 100) == cerca(19)


def test_una_funcion_propia_sobre_un_total():
    S, u = actuarial.ModeloColectivo(Poisson(8), Exponencial(media=1)), Utilidad(lambda w: -np.exp(-0.2 * w))
    assert [u.prima_maxima(S, 20), u.prima_minima(S, 20)] == cerca([10, 10], 1e-6)


def test_san_petersburgo():
    premio = Geometrica(0.5, desde=1).transformar(lambda n: 2.0**n)
    assert UtilidadLineal().esperada(premio) == math.inf
    assert [LOG.esperada(premio), LOG.equivalente_cierto(premio)] == cerca([2 * math.log(2), 4])


def test_equivalentes_de_una_lognormal_y_de_una_gamma():
    for gamma in (-3, 1e-9, 0.5, 2):
        equivalente = UtilidadPotencia(gamma).equivalente_cierto(Lognormal(mu=20, sigma=1.5))
        assert equivalente == cerca(math.exp(20 + gamma * 1.125))
    assert UtilidadPotencia(-1).equivalente_cierto(Gamma(forma=3, escala=5)) == cerca(10)


def test_lo_que_diverge():
    pesada = Lomax(alfa=1.5, escala=1)
    assert UtilidadCuadratica(0.01).prima_maxima(pesada, 10) == math.inf
    assert UtilidadCuadratica(0.01).prima_minima(pesada, 10) == math.inf
    assert (
        UtilidadPotencia(1.5).esperada(pesada) == UtilidadPotencia(2).equivalente_cierto(pesada) == math.inf
    )
    assert UtilidadPotencia(-1).esperada(Uniforme(0, 1)) == -math.inf
    assert Utilidad(lambda w: w).prima_maxima(Lomax(alfa=0.8, escala=1), 5) == math.inf
    assert Utilidad(lambda w: w).prima_minima(Lomax(alfa=0.8, escala=1), 5) == math.inf
    with pytest.warns(AvisoDePrecision):  # Diverge, pero más allá de lo que alcanza un flotante.
        Utilidad(lambda w: -np.exp(-0.01 * w)).prima_maxima(Lognormal(mu=0, sigma=0.1), 0)


def test_una_funcion_propia_avisa_si_el_redondeo_se_come_la_perdida():
    for prima in (Utilidad(math.log).prima_maxima, Utilidad(math.log).prima_minima):
        with pytest.warns(AvisoDePrecision):
            assert prima(Uniforme(0, 1), 1e9) == cerca(0.5, 1e-4)


def test_una_utilidad_con_quiebre():
    u, X = Utilidad(lambda w: w if w > 0 else 3 * w), Discreta([0, 20], [0.5, 0.5])
    assert [u.prima_maxima(X, 10), u.prima_minima(X, 0)] == cerca([40 / 3, 15])
    assert u.aversion_absoluta(5) == 0
    with pytest.warns(AvisoDePrecision):
        Utilidad(lambda w: min(w, (w + 1) / 2)).aversion_absoluta(1)


@pytest.mark.parametrize("u", [LOG, RAIZ, Utilidad(math.log), Utilidad(np.sqrt)], ids=repr)
def test_la_riqueza_no_puede_salir_del_dominio(u):
    for llamada in (
        lambda: u.prima_maxima(Exponencial(media=1), 1e4),
        lambda: u.prima_minima(Exponencial(media=1), 1e4),
        lambda: u.prima_maxima(Uniforme(0, 10.001), 10),
        lambda: u.prima_maxima(Uniforme(0, 1), -5),
        lambda: u.esperada(Normal(media=100, desviacion=1)),
        lambda: u.equivalente_cierto(Discreta([-1, 5], [1e-9, 1 - 1e-9])),
        lambda: u(-1),
        lambda: u.aversion_absoluta(-1),
    ):
        with pytest.raises(ParametroInvalido, match="dominio"):
            llamada()


@pytest.mark.parametrize(
    ("llamada", "mensaje"),
    [
        (lambda: LOG.prima_maxima(Discreta([0, 10], [0.5, 0.5]), 10), "puede llegar a 0"),
        (lambda: RAIZ.prima_minima(Discreta([0, 1000], [0.999, 0.001]), 100), "fuera del dominio"),
        (lambda: UtilidadCuadratica(0.01).prima_maxima(Uniforme(0, 1), 60), "riqueza debe estar"),
        (lambda: UtilidadCuadratica(0.01).prima_minima(Uniforme(0, 20), 45), "dominio"),
        (lambda: Utilidad(lambda w: math.exp(-w)).prima_maxima(Uniforme(0, 1), 2), "debe crecer"),
        (lambda: Utilidad(lambda w: math.exp(-w)).prima_minima(Uniforme(0, 1), 2), "debe crecer"),
        (lambda: Utilidad(lambda w: -math.exp(-w)).prima_maxima(Uniforme(0, 1), 1e4), "debe crecer"),
        (lambda: Utilidad(3), "funcion debe ser una función"),
        (lambda: UtilidadPotencia(0), "UtilidadLogaritmica"),
        (lambda: UtilidadExponencial(-1), "aversion debe ser mayor que 0"),
        (lambda: LOG.prima_maxima(10, Uniforme(0, 1)), "X debe ser una Distribucion"),
    ],
)
def test_argumentos_invalidos(llamada, mensaje):
    with pytest.raises(ParametroInvalido, match=mensaje):
        llamada()
