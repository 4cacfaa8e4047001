"""Los estadísticos de orden: el contrato, fórmulas cerradas y enumeración."""

import itertools
import math
import pickle

import numpy as np
import pytest

import actuarial as ac
from actuarial import EstadisticoDeOrden, ParametroInvalido
from tests.contrato import comprobar_contrato

MIXTA = ac.Mezcla([ac.Constante(0), ac.Uniforme(0, 10), ac.Constante(4)], [0.5, 0.3, 0.2])


@pytest.mark.parametrize(
    ("X", "n", "k"),
    [
        (ac.Exponencial(media=1e9), 5, 5),
        (ac.Exponencial(media=0.01), 1, 1),
        (ac.Normal(media=3, desviacion=2), 101, 51),
        (ac.Gamma(forma=0.5, escala=3), 4, 1),
        (ac.Lognormal(mu=7, sigma=1.5), 10_000, 10_000),
        (ac.Pareto(alfa=1.5, minimo=10), 6, 4),
        (ac.Uniforme(2, 5), 3, 2),
        (ac.Poisson(4), 7, 6),
        (ac.Discreta([-1, 0.5, 20], [0.5, 1e-9, 0.5 - 1e-9]), 4, 2),
        (MIXTA, 3, 2),
    ],
    ids=repr,
)
def test_contrato(X, n, k):
    orden = EstadisticoDeOrden(X, n=n, k=k)
    comprobar_contrato(orden)
    assert pickle.loads(pickle.dumps(orden)).median() == orden.median()


@pytest.mark.parametrize(("n", "k"), [(5, 1), (5, 3), (50, 50), (10**6, 10**6)])
def test_exponenciales_por_la_representacion_de_renyi(n, k):
    """X_(k) es una suma de exponenciales independientes de tasas n, n − 1, …, n − k + 1."""
    X, esperas = EstadisticoDeOrden(ac.Exponencial(tasa=1), n=n, k=k), 1 / np.arange(n - k + 1, n + 1)
    assert X.mean() == pytest.approx(esperas.sum(), rel=1e-9)
    assert X.var() == pytest.approx(esperas @ esperas, rel=1e-9)
    assert X.cgf(0.5) == pytest.approx(-np.log1p(-0.5 * esperas).sum(), rel=1e-9)
    assert X.mgf(n - k + 1) == math.inf


def test_colas_remotas():
    X = ac.Exponencial(tasa=1)
    assert EstadisticoDeOrden(X, n=5, k=5).sf(200) == pytest.approx(5 * math.exp(-200), rel=1e-12, abs=0)
    assert EstadisticoDeOrden(X, n=5, k=5).cdf(1e-20) == pytest.approx(1e-100, rel=1e-12, abs=0)
    assert EstadisticoDeOrden(X, n=5, k=1).logsf(300) == pytest.approx(-1500, rel=1e-12)


def test_el_minimo_tiene_momentos_que_el_maximo_no():
    X = ac.Pareto(alfa=1, minimo=1)
    assert EstadisticoDeOrden(X, n=3, k=1).var() == pytest.approx(0.75, rel=1e-9)
    assert EstadisticoDeOrden(X, n=3, k=2).mean() == pytest.approx(3, rel=1e-9)
    assert EstadisticoDeOrden(X, n=3, k=2).var() == EstadisticoDeOrden(X, n=3, k=3).mean() == math.inf


@pytest.mark.parametrize("k", [1, 2, 3, 4])
def test_una_discreta_contra_todas_las_muestras(k):
    p = {0: 0.6, 1: 1e-10, 5: 0.4 - 1e-10}
    exactas = dict.fromkeys(p, 0.0)
    for muestra in itertools.product(p, repeat=4):
        exactas[sorted(muestra)[k - 1]] += math.prod(p[x] for x in muestra)
    X = EstadisticoDeOrden(ac.Discreta(list(p), list(p.values())), n=4, k=k)
    np.testing.assert_allclose(X.pmf(list(p)), list(exactas.values()), rtol=1e-12)


@pytest.mark.parametrize(("n", "k", "mensaje"), [(3, 0, "El mínimo es k=1"), (3, 4, "n=3"), (0, 1, "n debe")])
def test_argumentos_invalidos(n, k, mensaje):
    with pytest.raises(ParametroInvalido, match=mensaje):
        EstadisticoDeOrden(MIXTA, n=n, k=k)
