"""Las cadenas de Markov, contra fórmulas cerradas."""

import pickle

import numpy as np
import pytest
from scipy import stats

from actuarial import CadenaDeMarkov, NoExiste, ParametroInvalido

SALUD = CadenaDeMarkov([[0.9, 0.1], [0.4, 0.6]], ["sano", "enfermo"])


@pytest.mark.parametrize("n", [0, 1, 2, 7, 100, 10**15])
def test_dos_estados(n):
    assert SALUD.probabilidad(n, de="sano", a="enfermo") == pytest.approx(0.2 * (1 - 0.5**n), rel=1e-12)
    assert SALUD.transicion(n)[1, 1] == pytest.approx(0.2 + 0.8 * 0.5**n, rel=1e-12)


@pytest.mark.parametrize("inicial", ["enfermo", [0, 1], (0, 1), np.array([0, 1]), {"enfermo": 1}])
def test_formas_de_dar_el_inicio(inicial):
    assert SALUD.distribucion(2, inicial=inicial) == pytest.approx([0.6, 0.4], rel=1e-12)


def test_la_estacionaria_conserva_las_probabilidades_diminutas():
    """En una cadena de nacimiento y muerte, pi[k+1] / pi[k] = sube / baja."""
    sube, baja, n = 0.5, 1e-6, 30
    P = np.diag([sube] * (n - 1), 1) + np.diag([baja] * (n - 1), -1)
    P += np.diag(1 - P.sum(axis=1))
    pesos = (baja / sube) ** np.arange(n)[::-1]
    np.testing.assert_allclose(CadenaDeMarkov(P).estacionaria(), pesos / pesos.sum(), rtol=1e-12)


def test_prima_estacionaria_de_un_bonus_malus():
    P, N = np.zeros((7, 7)), stats.poisson(0.1)
    for clase in range(7):
        P[clase, min(clase + 1, 6)] += N.pmf(0)
        for k in range(1, 40):
            P[clase, max(clase - k, 0)] += N.pmf(k)
    prima = CadenaDeMarkov(P).estacionaria() @ [1000, 900, 850, 800, 750, 700, 650]
    assert prima == pytest.approx(656.52297321, abs=1e-8)


def test_periodica_transitorios_y_varias_clases():
    assert CadenaDeMarkov([[0, 1], [1, 0]]).estacionaria().tolist() == [0.5, 0.5]
    assert CadenaDeMarkov([[0.5, 0.4, 0.1], [0.2, 0.5, 0.3], [0, 0, 1]]).estacionaria().tolist() == [0, 0, 1]
    juego = CadenaDeMarkov([[1, 0, 0], [0.3, 0.1, 0.6], [0, 0, 1]])
    with pytest.raises(NoExiste, match=r"no sale de \[0\] ni de \[2\]"):
        juego.estacionaria()
    assert juego.distribucion(1000, inicial=1) == pytest.approx([1 / 3, 0, 2 / 3], rel=1e-12)


def test_la_simulacion_sigue_la_matriz():
    X = SALUD.simular(3, 40_000, inicial="sano", random_state=1)
    assert X.shape == (40_000, 4) and (X[:, 0] == "sano").all()
    camino = (X[:, 1:] == ["enfermo", "enfermo", "sano"]).all(axis=1).mean()
    assert camino == pytest.approx(0.1 * 0.6 * 0.4, abs=4 * (0.024 / 40_000) ** 0.5)
    ciclo = CadenaDeMarkov([[0, 1, 0], [0, 0, 1], [1, 0, 0]], [1, "b", (0, 1)])
    assert ciclo.simular(3, inicial=(0, 1)).tolist() == [(0, 1), 1, "b", (0, 1)]


def test_es_inmutable_y_se_guarda():
    copia = pickle.loads(pickle.dumps(SALUD))
    assert repr(copia) == "CadenaDeMarkov([[0.9, 0.1], [0.4, 0.6]], ['sano', 'enfermo'])"
    with pytest.raises(ValueError, match="read-only"):
        copia.matriz[0, 0] = 1


@pytest.mark.parametrize(
    ("llamada", "mensaje"),
    [
        (lambda: CadenaDeMarkov([[0.9, 0.4], [0.1, 0.6]]), "Transponla"),
        (lambda: CadenaDeMarkov([[0.9, 0.1], [0.4, 0.5]]), r"matriz\[1\] debe sumar 1, pero suma 0.9"),
        (lambda: CadenaDeMarkov([[90, 10], [40, 60]]), "escribe 0.9"),
        (lambda: CadenaDeMarkov([[0.5, 0.5]]), "cuadrada"),
        (lambda: CadenaDeMarkov(np.eye(2), ["a", "a"]), "2 nombres distintos"),
        (lambda: SALUD.transicion(1.5), "n debe ser un entero"),
        (lambda: SALUD.probabilidad(1, de=0, a="sano"), "de debe ser uno de los estados"),
        (lambda: SALUD.distribucion(1, inicial=[0.5, 0.4]), "inicial debe sumar 1"),
        (lambda: SALUD.simular(10**6, 100, inicial="sano"), "por partes"),
    ],
)
def test_argumentos_invalidos(llamada, mensaje):
    with pytest.raises(ParametroInvalido, match=mensaje):
        llamada()
