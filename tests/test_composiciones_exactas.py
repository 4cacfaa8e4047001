"""Cadenas de leyes discretas, contra el mismo cálculo con fracciones.

Los umbrales caen justo en los átomos, que es donde el redondeo podría cambiar una probabilidad entera.
`ACTUARIAL_CADENAS` elige las semillas, como en `test_composiciones.py`.
"""

import math
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest

import actuarial as ac
from tests.cadenas import elegir, semillas
from tests.contrato import iguales


def _ley(pares):
    """Un diccionario de valores a masas."""
    masas = Counter()
    for valor, masa in pares:
        masas[valor] += masa
    return masas


def _sumar(una, otra):
    return _ley((x + y, p * q) for x, p in una.items() for y, q in otra.items())


def _fraccion(azar, *textos):
    return Fraction(elegir(azar, *textos))


def cobertura(azar, X, exacta):
    r, alfa = _fraccion(azar, "0", "0", "0.1", "0.07"), _fraccion(azar, "1", "1", "0.8", "0.95", "0.3")
    valores = sorted((1 + r) * x for x in exacta)
    d = elegir(azar, 0, *valores[:-1]) * _fraccion(azar, "1", "1", "0.9")
    u = elegir(azar, math.inf, elegir(azar, math.inf, *(w for w in valores if w > d)))
    franquicia, vista = azar.random() < 0.3, elegir(azar, "por_perdida", "por_pago", "retenido")
    pares = [((1 + r) * x, p) for x, p in exacta.items() if vista != "por_pago" or (1 + r) * x > d]
    if not pares:
        return X, exacta

    def g(w):
        pago = alfa * (min(w, u) - d * (not franquicia)) if w > d else 0
        return w - pago if vista == "retenido" else pago

    poliza = ac.Cobertura(
        deducible=float(d),
        limite=float(u),
        proporcion_cubierta=float(alfa),
        inflacion=float(r),
        franquicia=franquicia,
    )
    return getattr(poliza, vista)(X), _ley((g(w), p / sum(p for _, p in pares)) for w, p in pares)


def gastos(azar, X, exacta):
    a = _fraccion(azar, "1", "1.16", "0.3")
    b = a * min(exacta) * _fraccion(azar, "0", "0.1", "-0.9", "-1")
    return float(a) * X + float(b), _ley((a * x + b, p) for x, p in exacta.items())


def condicion(azar, X, exacta):
    a = elegir(azar, -1, *sorted(exacta)[:-1])
    b = elegir(azar, *(x for x in exacta if x > a))
    dentro = {x: p for x, p in exacta.items() if a < x <= b}
    return X.dado(float(a), float(b)), {x: p / sum(dentro.values()) for x, p in dentro.items()}


def mezcla(azar, X, exacta):
    fijo = elegir(azar, *exacta)
    pares = [(fijo, 0.25), *((x, 0.75 * p) for x, p in exacta.items())]
    return ac.Mezcla([X, ac.Constante(float(fijo))], [0.75, 0.25]), _ley(pares)


def total(azar, X, exacta):
    if azar.random() < 0.3:
        return ac.Suma([X, X]), _sumar(exacta, exacta)
    poliza = _ley([(0, 0.6), *((x, 0.4 * p) for x, p in exacta.items())])
    S = elegir(azar, ac.ModeloColectivo(ac.Binomial(3, 0.4), X), ac.ModeloIndividual(0.4, X, 3))
    return S, _sumar(poliza, _sumar(poliza, poliza))


@pytest.mark.parametrize("semilla", semillas([*range(60), 177, 305, 448, 807, 898, 1019, 1617]))
def test_una_cadena_discreta_coincide_con_las_fracciones(semilla):
    azar = np.random.default_rng(semilla)
    unidad = _fraccion(azar, "0.01", "0.1", "1", "17.3", "1e6")
    montos = [unidad * int(k) for k in azar.integers(1, elegir(azar, 10, 300), 4)]
    X, exacta = ac.Empirica([float(x) for x in montos]), _ley((x, 0.25) for x in montos)
    otras = (cobertura, cobertura, gastos, condicion, mezcla)
    for operacion in (elegir(azar, *otras), cobertura, total, elegir(azar, *otras)):
        if azar.random() < 0.8:
            X, exacta = operacion(azar, X, exacta)

    x, masas = np.array([(float(x), p) for x, p in sorted(exacta.items())]).T
    tol, grano = X._nucleo.tolerancia, 1e-12 * float(max(montos))
    valores, suyas = X.atomos()
    assert valores.size == x.size, f"{X!r} tiene los átomos {valores.tolist()}, y no {x.tolist()}"
    iguales(valores, x, 1e-12, grano, f"los átomos de {X!r}")
    iguales(suyas, masas, tol, que=f"las masas de {X!r}")
    for puntos in (valores, x):
        iguales(X.pmf(puntos), masas, tol, que=f"pmf de {X!r}")
        iguales(X.cdf(puntos), masas.cumsum(), tol, que=f"cdf de {X!r}")
    iguales(X.ppf(np.minimum(masas.cumsum() - masas / 2, 1)), x, 1e-12, grano, f"ppf de {X!r}")
    iguales(X.stop_loss(x), np.maximum(x - x[:, None], 0) @ masas, tol, grano, f"stop_loss de {X!r}")
