"""Leyes conjuntas discretas, contra las fórmulas de la multinomial."""

import cmath
import itertools
import math

import numpy as np
import pytest
from scipy import stats

from actuarial import AvisoDePrecision, ConjuntaDiscreta, NoExiste, ParametroInvalido

n, p = 6, np.array([0.1, 0.2, 0.3, 0.4])
PUNTOS = [k for k in itertools.product(range(n + 1), repeat=4) if sum(k) == n]
MULTI = ConjuntaDiscreta(dict(zip(PUNTOS, stats.multinomial(n, p).pmf(PUNTOS), strict=True)))
XY = ConjuntaDiscreta({(0, 0): 0.5, (1, 0): 0.25, (1, 1): 0.25})


def exacto(valor):
    return pytest.approx(valor, rel=1e-12, abs=0)


def test_momentos_y_generadoras():
    assert MULTI.mean() == exacto(n * p)
    assert MULTI.matriz_de_covarianzas() == exacto(n * (np.diag(p) - np.outer(p, p)))
    assert MULTI.correlacion("x1", "x2") == exacto(-math.sqrt(0.1 * 0.2 / (0.9 * 0.8)))
    t = np.array([0.3, -0.2, 0.0, 1.0])
    assert MULTI.mgf(*t) == exacto((p @ np.exp(t)) ** n)
    assert cmath.isclose(MULTI.cf(*t), (p @ np.exp(1j * t)) ** n, rel_tol=1e-12)


def test_marginales_condicionales_y_sumas_son_binomiales():
    k = np.arange(4)
    assert MULTI.marginal("x2").pmf(k) == exacto(stats.binom.pmf(k, n, 0.2))
    assert MULTI.cdf(math.inf, k, math.inf, math.inf) == exacto(stats.binom.cdf(k, n, 0.2))
    assert MULTI.condicional("x3", x1=1, x2=2).pmf(k) == exacto(stats.binom.pmf(k, 3, 3 / 7))
    assert MULTI.ley(lambda a, b, c, d: a + c).pmf(k) == exacto(stats.binom.pmf(k, n, 0.4))
    assert MULTI.probabilidad(lambda a, b, c, d: a == 0 and b == 0) == exacto(0.7**n)
    assert MULTI.expect(lambda a, b, c, d: math.comb(a, 2)) == exacto(15 * 0.01)


def test_esperanza_iterada_y_varianza_total_dadas_dos_variables():
    r = 3 / 7  # Dadas x1 y x2, x3 es binomial(n − x1 − x2, r).
    assert MULTI.esperanza_iterada("x3", dado=["x1", "x2"]) == exacto(1.8)
    dentro, entre = n * 0.7 * r * (1 - r), r**2 * n * 0.7 * 0.3
    assert MULTI.descomponer_varianza("x3", dado=["x1", "x2"]) == exacto((dentro, entre))


def test_la_covarianza_no_se_pierde_lejos_del_origen():
    lejos = ConjuntaDiscreta({(1e12, 1e12): 0.3, (1e12 + 1, 1e12 + 1): 0.7})
    assert lejos.covarianza() == exacto(0.21)
    assert lejos.descomponer_varianza("y", dado="x")[1] == exacto(0.21)


def test_lo_que_es_finito_pero_se_desborda_avisa():
    enorme = ConjuntaDiscreta({(0, 0): 0.5, (1e200, 1e200): 0.5})
    for llamada in (enorme.covarianza, lambda: XY.mgf(1000, 0)):
        with pytest.warns(AvisoDePrecision, match="Es finita"):
            assert llamada() == math.inf


def test_independencia_por_parejas_y_mutua():
    xor = ConjuntaDiscreta({(a, b, a ^ b): 0.25 for a in (0, 1) for b in (0, 1)})
    assert all(xor.independientes(*par) for par in ("xy", "xz", "yz"))
    assert not xor.independientes()
    rara = np.outer([1 - 1e-9, 1e-9], [1 - 1e-9, 1e-9])
    assert ConjuntaDiscreta.desde_tabla(rara, x=[0, 1], y=[0, 1]).independientes()
    rara[1, 1] *= 2
    assert not ConjuntaDiscreta.desde_tabla(rara, x=[0, 1], y=[0, 1]).independientes()


def test_se_perdona_el_redondeo():
    ley = ConjuntaDiscreta({(0.1 + 0.2, 0): 0.5, (0.3, 1): 0.5})
    assert (ley.cdf(0.3, 1), ley.pmf(0.3, 0), ley.condicional("y", x=0.3).mean()) == (1, 0.5, 0.5)
    assert ley.independientes()


def test_las_funciones_se_evaluan_con_numeros_y_solo_donde_hay_masa():
    assert XY.expect(lambda x, y: (x > 0) + (y > 0)) == 0.75
    assert ConjuntaDiscreta({(0, 1): 0, (2, 1): 1}).expect(lambda x, y: y / x) == 0.5


def test_se_imprime_como_su_llamada():
    ley = ConjuntaDiscreta.desde_tabla([[0.5, 0], [0.25, 0.25]], tabla=[0, 1], variable=[0, 2.5])
    assert repr(ley) == (
        "ConjuntaDiscreta({(0, 0): 0.5, (1, 0): 0.25, (1, 2.5): 0.25}, nombres=['tabla', 'variable'])"
    )
    assert ley.condicional("tabla", variable=2.5).mean() == 1


@pytest.mark.parametrize(
    "llamada",
    [
        lambda: XY.condicional("y", x=7),
        lambda: XY.expect(lambda x, y: 1 / x),
        lambda: XY.expect(lambda x, y: math.inf if x else -math.inf),
        lambda: ConjuntaDiscreta({(0.1, k): 0.1 for k in range(10)}).correlacion(),
    ],
)
def test_lo_que_no_existe(llamada):
    with pytest.raises(NoExiste):
        llamada()


@pytest.mark.parametrize(
    ("llamada", "mensaje"),
    [
        (lambda: ConjuntaDiscreta([[0.5, 0.5]]), "desde_tabla"),
        (lambda: ConjuntaDiscreta({}), "diccionario"),
        (lambda: ConjuntaDiscreta({(0, 0): 0.5, (0, 0, 0): 0.5}), "mismo tamaño"),
        (lambda: ConjuntaDiscreta({(0, 0): 0.9}), "suma 0.9"),
        (lambda: ConjuntaDiscreta({("a", 0): 1}), "números"),
        (lambda: ConjuntaDiscreta({(0, 0): 1}, nombres=["a", "a"]), "distintos"),
        (lambda: ConjuntaDiscreta.desde_tabla([[0.5, 0.5]], x=[0, 1], y=[0]), "forma"),
        (lambda: ConjuntaDiscreta.desde_tabla([[0.5, 0.5]], x=[0], y=[1, 1]), "distintos"),
        (lambda: ConjuntaDiscreta({(0, 0): 1}, nombres={"a", "b"}), "en el orden"),
        (lambda: XY.marginal("z"), "'x', 'y'"),
        (lambda: XY.condicional("y"), "al menos dos"),
        (lambda: XY.condicional("y", y=1), "repetida"),
        (lambda: XY.cdf([0, 1]), "2 argumentos"),
        (lambda: XY.mgf(math.inf, 0), "finito"),
        (lambda: XY.expect(3), "función"),
        (lambda: XY.expect(lambda x: x), "2 números"),
        (lambda: XY.expect(lambda x, y: (x, y)), "un número real"),
        (lambda: XY.probabilidad(lambda x, y: x + y), "True o False"),
        (lambda: MULTI.covarianza(), "dos variables"),
    ],
)
def test_argumentos_invalidos(llamada, mensaje):
    with pytest.raises(ParametroInvalido, match=mensaje):
        llamada()
