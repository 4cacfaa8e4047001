"""Espacios finitos y conteo, contra las definiciones aplicadas por fuerza bruta."""

import copy
import itertools
import math
import pickle
from collections import Counter
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from actuarial import EspacioFinito, NoExiste, ParametroInvalido, coeficiente_multinomial

DADO = EspacioFinito(range(1, 7))


def subconjuntos(elementos):
    elementos = list(elementos)
    return [frozenset(c) for k in range(len(elementos) + 1) for c in itertools.combinations(elementos, k)]


def cumple_los_axiomas(clase, omega):
    return omega in clase and all(omega - a in clase and a | b in clase for a in clase for b in clase)


def test_todas_las_clases_de_tres_resultados():
    espacio, omega = EspacioFinito([1, 2, 3]), frozenset({1, 2, 3})
    clases = subconjuntos(subconjuntos(omega))
    algebras = [clase for clase in clases if cumple_los_axiomas(clase, omega)]
    assert len(algebras) == 5  # Tantas como particiones.
    for clase in clases:
        assert espacio.es_sigma_algebra(clase) == (clase in algebras)
        menor = frozenset.intersection(*(algebra for algebra in algebras if clase <= algebra))
        assert Counter(espacio.sigma_algebra(clase)) == Counter(menor)


def test_medible_si_y_solo_si_toda_imagen_inversa_es_un_evento():
    espacio = EspacioFinito([0, 1, 2, 3])
    clase = espacio.sigma_algebra([{0}, {0, 1}])
    for valores in itertools.product([0, 1, 2], repeat=4):
        X = dict(enumerate(valores))
        inversas = [{w for w in X if X[w] in B} for B in subconjuntos([0, 1, 2])]
        assert [espacio.imagen_inversa(X, B) for B in subconjuntos([0, 1, 2])] == inversas
        assert espacio.es_medible(X, clase) == all(inversa in clase for inversa in inversas)


def test_independencia_mutua_contra_su_definicion():
    espacio = EspacioFinito([0, 1, 2, 3, 4], ["1/4", "1/4", "1/4", "1/4", 0])
    P = espacio.probabilidad
    for trio in itertools.combinations(subconjuntos(range(5))[::2], 3):
        selecciones = [*itertools.combinations(trio, 2), trio]
        esperado = all(P(frozenset.intersection(*s)) == math.prod(map(P, s)) for s in selecciones)
        assert espacio.independientes(*trio) == esperado
    monedas = EspacioFinito({0: 0.3, 1: 0.7}).repetir(3)
    assert monedas.independientes(*(monedas.evento(lambda w, i=i: w[i]) for i in range(3)))


@pytest.mark.parametrize(
    ("escrita", "exacta"),
    [
        (0.1, Fraction(1, 10)),
        (1 / 3, Fraction(1, 3)),
        (1 - 0.7, Fraction(3, 10)),
        (1 - 0.999999, Fraction(1, 10**6)),
        (0.2 * 0.15, Fraction(3, 100)),
        (0.00123 * 0.00457, Fraction(123 * 457, 10**10)),
        (1 - 0.0012345678, 1 - Fraction(12345678, 10**10)),
        (1e-30, Fraction(1, 10**30)),
        (1e-17 / 3, Fraction(repr(1e-17 / 3))),
        ("2/7", Fraction(2, 7)),
        (Decimal("0.25"), Fraction(1, 4)),
        (np.float64(0.6), Fraction(3, 5)),
    ],
)
def test_las_probabilidades_se_leen_como_se_escribieron(escrita, exacta):
    assert EspacioFinito(["a", "b"], [escrita, 1 - exacta]).probabilidad({"a"}) == exacta


def test_flotantes_que_suman_uno_salvo_por_el_redondeo():
    q = math.exp(-1)
    espacio = EspacioFinito({"vive": q, "muere": 1 - q})
    assert sum(espacio.probabilidades) == 1
    assert float(espacio.probabilidad({"vive"})) == pytest.approx(q, rel=1e-15)


def test_condicionar():
    assert DADO.probabilidad({1, 2}, dado=lambda w: w % 2 == 0) == Fraction(1, 3)
    assert DADO.dado({2, 4, 6}).esperanza(lambda w: w) == 4
    with pytest.raises(NoExiste, match="probabilidad 0"):
        DADO.probabilidad({1}, dado=set())


def test_la_ley_de_una_suma_de_dados():
    valores, masas = DADO.repetir(2).ley(sum).atomos()
    assert valores.tolist() == list(range(2, 13))
    assert masas.tolist() == [(6 - abs(s - 7)) / 36 for s in range(2, 13)]


def test_las_imagenes_inversas_perdonan_el_redondeo():
    assert DADO.imagen_inversa(lambda w: w * 0.1, {0.3}) == {3}
    assert DADO.imagen_inversa(lambda w: w * 0.1, lambda x: x <= 0.3) == {1, 2, 3}
    assert DADO.imagen_inversa(lambda w: w * 110.1, {330.3}) == {3}


def test_se_imprime_en_orden_se_copia_y_no_cambia():
    espacio = EspacioFinito({"z": "1/3", "a": "2/3"})
    evento = espacio.evento({"a", "z"})
    assert str(evento) == repr(pickle.loads(pickle.dumps(evento))) == repr(copy.copy(evento)) == "{'z', 'a'}"
    assert eval(repr(espacio)).probabilidades == espacio.probabilidades
    with pytest.raises(AttributeError, match="inmutable"):
        espacio.resultados = ()


@pytest.mark.parametrize(
    ("llamada", "mensaje"),
    [
        (lambda: EspacioFinito([]), "al menos un elemento"),
        (lambda: EspacioFinito([1, 1]), "repetido"),
        (lambda: EspacioFinito("abc"), "lista"),
        (lambda: EspacioFinito([[1], [2]]), "tuplas"),
        (lambda: EspacioFinito(itertools.count()), "máximo"),
        (lambda: EspacioFinito({1, 2}, [0.3, 0.7]), "no tiene orden"),
        (lambda: EspacioFinito([1, 2], {0.3, 0.7}), "en el orden de resultados"),
        (lambda: EspacioFinito([0, 1], {0: 0.3, 1: 0.7}), "primer argumento"),
        (lambda: EspacioFinito({1: 1}, [1]), "otra vez"),
        (lambda: EspacioFinito([1, 2], [1]), "2 elementos"),
        (lambda: EspacioFinito([1, 2, 3], [0.333] * 3), "suma 0.999"),
        (lambda: EspacioFinito([1, 2], [75, 25]), "0.75"),
        (lambda: EspacioFinito([1, 2], ["mitad", "1/2"]), "fracción"),
        (lambda: EspacioFinito([1, 2], [math.nan, 1]), "finito"),
        (lambda: DADO.probabilidad(3), r"Escribe \{3\}"),
        (lambda: DADO.probabilidad({7}), "contiene 7"),
        (lambda: DADO.repetir(2).probabilidad((1, 2)), r"Escribe \{\(1, 2\)\}"),
        (lambda: DADO.repetir(2).probabilidad(lambda a, b: a + b == 7), r"en \(1, 1\). Recibe la tupla"),
        (lambda: DADO.esperanza(lambda w: 1 / (w - 3)), "variable debe .* definida en 3"),
        (lambda: DADO.imagen_inversa(abs, lambda: True), "un solo argumento"),
        (lambda: DADO.ley(lambda w: 10 ** (100 * w)), "no cabe"),
        (lambda: DADO.repetir(7), "a lo más"),
        (lambda: DADO.sigma_algebra({1, 2}), "conjunto"),
        (lambda: EspacioFinito(range(40)).sigma_algebra([{i} for i in range(40)]), "demasiados"),
        (lambda: DADO.es_medible(abs, [{1}]), "no es una σ-álgebra"),
        (lambda: DADO.esperanza({1: 0}), "ningún valor"),
        (lambda: DADO.ley(lambda w: None), "número"),
        (lambda: DADO.independientes({1}), "de 2 a 14"),
        (lambda: coeficiente_multinomial("mississippi"), "Counter"),
        (lambda: coeficiente_multinomial([2, -1]), r"grupos\[1\]"),
        (lambda: coeficiente_multinomial([10**9]), "máximo"),
    ],
)
def test_argumentos_invalidos(llamada, mensaje):
    with pytest.raises(ParametroInvalido, match=mensaje):
        llamada()


@pytest.mark.parametrize("palabra", ["", "a", "banana", "reserva"])
def test_el_coeficiente_multinomial_cuenta_ordenaciones(palabra):
    assert coeficiente_multinomial(Counter(palabra)) == len(set(itertools.permutations(palabra)))


def test_el_coeficiente_multinomial_es_exacto():
    assert coeficiente_multinomial([100] * 3) == math.factorial(300) // math.factorial(100) ** 3
