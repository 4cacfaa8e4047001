from itertools import product
from math import sqrt

import pytest

from docs._sitio.exploradores.catalogo.credibilidad import EXPLORADOR


def cuenta(anios, observada, forma):
    z = anios / (anios + 5 * forma)
    prima = z * observada + (1 - z) * 0.2
    return [z, prima, sqrt(prima / (anios + 5 * forma))]


def test_todas_las_lecturas_coinciden_con_la_formula_de_credibilidad():
    for valores in product(*(mando.valores for mando in EXPLORADOR.mandos)):
        assert EXPLORADOR.cuadro(*valores).lecturas == pytest.approx(cuenta(*valores), rel=1e-12)
