"""Los argumentos malos reciben un error en español, y los objetos no cambian."""

import copy
import math
import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import actuarial
from actuarial import AvisoDePrecision, Constante, Continua, Discreta, Empirica, Mezcla, ParametroInvalido

X = Discreta([1, 2, 3], [0.1, 0.2, 0.7])


@pytest.mark.parametrize(
    ("llamada", "mensaje"),
    [
        (lambda: X.ppf(95), "escribe 0.95"),
        (lambda: X.cdf("2"), "x debe ser un número"),
        (lambda: X.cdf([1, None]), "x debe ser un número"),
        (lambda: X.cdf([1, math.nan]), "posición 1"),
        (lambda: X.mgf(math.inf), "t debe ser un número finito"),
        (lambda: X.rvs(-1), "size"),
        (lambda: X.rvs(10**10), "por lotes"),
        (lambda: X.rvs(random_state="a"), "random_state"),
        (lambda: X.expect(3), "h debe ser una función"),
        (lambda: X.expect(lambda x: None), "devolver un número"),
        (lambda: X + X, r"Suma\(\[X, Y\]\)"),
        (lambda: X / 0, "distinto de 0"),
        (lambda: (X - 5).moment(0.5), "entero"),
        (lambda: Discreta([1, 2], [1]), "2 elementos"),
        (lambda: Discreta([1, 2], [0.5, 0.499]), "suma 0.999"),
        (lambda: Empirica([]), "al menos un número"),
        (lambda: Mezcla([0, X], [0.5, 0.5]), "Constante"),
        (lambda: Continua(lambda x: x, (0, 1)), "integra 0.5"),
        (lambda: Continua(lambda x: 4 * x - 1, (0, 1)), "negativa"),
        (lambda: Continua(lambda x: 1, (1, 0)), "a < b"),
    ],
)
def test_errores(llamada, mensaje):
    with pytest.raises(ParametroInvalido, match=mensaje):
        llamada()


def test_la_salida_tiene_la_forma_de_la_entrada():
    for numero in (2, np.float32(2), Fraction(2), Decimal(2)):
        assert type(X.cdf(numero)) is float
    assert X.pmf(pd.Series([1, 2], index=[7, 3])).tolist() == [0.1, 0.2]
    assert X.sf(np.ones((2, 3))).shape == X.rvs((2, 3)).shape == (2, 3)
    assert X.tvar([]).shape == (0,)


def test_los_objetos_no_cambian():
    datos = np.array([1.0, 3.0])
    ley = Empirica(datos)
    datos[0] = 100
    ley.atomos()[0][0] = 100
    with pytest.raises(AttributeError, match="inmutable"):
        ley.datos = datos
    assert ley.mean() == copy.deepcopy(ley).mean() == pickle.loads(pickle.dumps(ley)).mean() == 2


def test_se_imprimen_como_su_llamada():
    ley = (np.float64(-2) * Mezcla([Constante(0), X], [0.25, 0.75]) + 1).dado(hasta=0)
    assert eval(repr(ley), vars(actuarial)).mean() == pytest.approx(1 - 2 * 2.6)


def test_el_aviso_senala_la_linea_del_usuario_y_trae_el_error():
    with pytest.warns(AvisoDePrecision, match="error relativo estimado") as avisos:
        Continua(lambda x: 1, (0, 1)).expect(lambda x: np.cos(1e9 * x))
    assert avisos[0].filename == __file__ and avisos[0].message.error > 1e-9
