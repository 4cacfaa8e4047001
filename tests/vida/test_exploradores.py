"""Las lecturas de los exploradores del capítulo, deducidas sin la biblioteca."""

from itertools import product
from math import exp, log, sqrt

import pytest
from scipy.integrate import quad
from scipy.optimize import brentq

from docs._sitio.exploradores.catalogo import reserva, vida

A, B, C = 0.00022, 2.7e-6, 1.124


def px(x, t):
    return exp(-A * t - B * C**x * (C**t - 1) / log(C))


def lecturas_del_seguro(x, i):
    def momento(k):
        return quad(lambda t: (1 + i) ** (-k * t) * px(x, t) * (A + B * C ** (x + t)), 0, 140 - x)[0]

    muerte_temprana = brentq(lambda t: px(x, t) - 0.95, 0, 100)
    return [momento(1), sqrt(momento(2) - momento(1) ** 2), (1 + i) ** -muerte_temprana]


def desenlaces(x, n, i, final):
    """La probabilidad, el valor del beneficio y el de las primas de 1, en cada desenlace."""
    v = 1 / (1 + i)
    pagos = [(px(x, k - 1) - px(x, k), 1, k) for k in range(1, n + 1)] + [(px(x, n), final, n)]
    return [(p, suma * v**k, (1 - v**k) / (1 - v)) for p, suma, k in pagos]


def lecturas_de_la_reserva(x, i, final):
    hoy = desenlaces(x, 20, i, final)
    prima = sum(p * z for p, z, _ in hoy) / sum(p * y for p, _, y in hoy)
    a_los_diez = sum(p * (z - prima * y) for p, z, y in desenlaces(x + 10, 10, i, final))
    return [prima, a_los_diez, sqrt(sum(p * (z - prima * y) ** 2 for p, z, y in hoy))]


@pytest.mark.parametrize(
    ("explorador", "cuenta"),
    [(vida.EXPLORADOR, lecturas_del_seguro), (reserva.EXPLORADOR, lecturas_de_la_reserva)],
    ids=["vida", "reserva"],
)
def test_todas_las_lecturas_coinciden_con_su_definicion(explorador, cuenta):
    for valores in product(*(mando.valores for mando in explorador.mandos)):
        assert explorador.cuadro(*valores).lecturas == pytest.approx(cuenta(*valores), rel=1e-8)
