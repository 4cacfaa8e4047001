import math
import random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from actuarial import ArchivoInvalido
from actuarial._lectura.numeros import _lecturas, es_numero, interpretar, leer_numeros


def leer(*celdas, decimal=None, pista=None):
    return leer_numeros(celdas, lambda i: f"fila {i + 1}", decimal=decimal, pista=lambda: pista)[0].tolist()


@pytest.mark.parametrize(
    ("celda", "valor"),
    [
        ("$1,234.50", 1234.5),
        ("1.234,50 €", 1234.5),
        ("1\u00a0234,5", 1234.5),
        ("1\u202f234\u202f567", 1234567),
        ("1'234,567.89", 1234567.89),
        ("1.000,000000", 1000),
        ("1,000,000", 1e6),
        ("1.000.000", 1e6),
        ("1e+06", 1e6),
        ("3,96E-04", 0.000396),
        ("1.234e3", 1234),
        ("0.123", 0.123),
        ("0,123", 0.123),
        ("1234.567", 1234.567),
        (".5", 0.5),
        ("(300.25)", -300.25),
        ("$ (300.25)", -300.25),
        ("-$12.5", -12.5),
        ("12,5-", -12.5),
        ("\u221212", -12),
        ("S/. 45.10", 45.1),
        ("US$ 45", 45),
        ("45 MXN", 45),
        ("\uff11\uff12", 12),
    ],
)
def test_un_numero_que_solo_tiene_una_lectura(celda, valor):
    assert leer(celda) == [valor]


@pytest.mark.parametrize(
    "celda",
    [
        "",
        "inf",
        "nan",
        "1e999",
        "1_000",
        "12¹",
        "1,23,4",
        "31.01.2024",
        "2020-01-03",
        "--5",
        "(-5)",
        "5 mil",
        "12k",
    ],
)
def test_lo_que_no_es_un_numero(celda):
    assert not es_numero(celda)
    assert math.isnan(leer(celda)[0])


def test_un_booleano_no_es_un_numero():
    assert not es_numero(True)


def test_tres_cifras_tras_la_marca_son_ambiguas_hasta_que_algo_lo_aclara():
    with pytest.raises(ArchivoInvalido, match=r'fila 2: «1.234» puede ser 1.234 o 1234.*decimal=","'):
        leer("12", "1.234")
    assert leer("1.234", "7,5") == [1234, 7.5]
    assert leer("1.234", "7.5") == [1.234, 7.5]
    assert leer("1.234", decimal=",") == leer("1.234", pista=",") == [1234]


def test_una_columna_no_mezcla_marcas_ni_monedas():
    with pytest.raises(ArchivoInvalido, match="fila 3: «7,5» no es un número con punto decimal"):
        leer("1.5", "2.5", "7,5")
    with pytest.raises(ArchivoInvalido, match="fila 2.*misma unidad"):
        leer("$5", "5 €")


@settings(derandomize=True, max_examples=200, deadline=None, database=None)
@given(st.from_regex(r"[$(-]?[9.,' ]{1,18}(e-?9|\)| €|%)?", fullmatch=True), st.integers(0, 1000))
def test_leer_por_moldes_coincide_con_leer_celda_por_celda(molde, semilla):
    azar = random.Random(semilla)
    celdas = ["".join(azar.choice("00123456789") if c == "9" else c for c in molde) for _ in range(20)]
    lecturas, unidades = _lecturas(celdas)
    con_punto, con_coma, escritas = zip(*map(interpretar, celdas), strict=True)
    np.testing.assert_array_equal([lecturas["."], lecturas[","]], [con_punto, con_coma])
    assert set(unidades) == set(escritas) - {""}


@pytest.mark.parametrize(
    "molde", ["9.999", "9,999", "99.999,99 €", "$ (9,999.99)", ".999", "9999999.99999999"]
)
def test_moldes_corrientes(molde):
    test_leer_por_moldes_coincide_con_leer_celda_por_celda.hypothesis.inner_test(molde, 1)
