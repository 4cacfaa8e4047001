import csv
import math
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import actuarial as a
from actuarial import BonusMalus, ParametroInvalido, buhlmann_straub, datos, estandar_de_credibilidad

MONTOS, SINIESTROS = datos.hachemeister()
CM = list(csv.DictReader((Path(__file__).parent / "valores/cm.csv").read_text().splitlines()[1:]))
ESCALA = BonusMalus(lambda c, n: max(c - n, 0) if n else min(c + 1, 6), [1000, 900, 850, 800, 750, 700, 650])
DESIGUALES = [[0, 1, 1, 1.5], [0, 1 / 3, 1 / 2]], [[1, 2, 2, 2], [2, 3, 4]]


@pytest.mark.parametrize(
    ("calculo", "valor"),
    [
        (lambda: estandar_de_credibilidad(0.05, 0.95), 1536.58352828),
        (
            lambda: (
                (1000 / estandar_de_credibilidad(0.05, 0.95, severidad=a.Lomax(alfa=3, escala=1000))) ** 0.5
            ),
            0.403359154188,
        ),
        (lambda: estandar_de_credibilidad(0.05, 0.95, frecuencia=a.Binomial(3, 0.25)), 0.75 * 1536.58352828),
        (lambda: estandar_de_credibilidad(0.05, 0.9, severidad=a.Lomax(alfa=1.5, escala=1)), math.inf),
        (lambda: buhlmann_straub(MONTOS).primas[0], 2044.04099261),
        (lambda: buhlmann_straub(MONTOS, SINIESTROS).primas[3], 1442.96654902),
        (lambda: buhlmann_straub(*DESIGUALES, colectiva="ponderada").primas[0], 0.913863109049),
        (lambda: ESCALA.prima_media(a.Poisson(0.1)), 656.52297321),
    ],
)
def test_valores_de_referencia(calculo, valor):
    assert calculo() == pytest.approx(valor, rel=1e-11)


@pytest.mark.parametrize("fila", CM, ids=range(len(CM)))
def test_coincide_con_cm_de_actuar(fila):
    R = {nombre: np.array(texto.split(), dtype=float) for nombre, texto in fila.items()}
    ajuste = buhlmann_straub(
        *(R[nombre].reshape(int(fila["riesgos"]), -1) for nombre in ("razones", "pesos"))
    )
    nuestros = [ajuste.media, ajuste.varianza_entre, ajuste.varianza_dentro, *ajuste.z, *ajuste.primas]
    assert nuestros == pytest.approx([*R["media"], *R["varianzas"], *R["z"], *R["primas"]], rel=1e-12, abs=0)
    assert ajuste.pesos @ ajuste.primas == pytest.approx(np.nansum(R["razones"] * R["pesos"]))


def test_una_varianza_negativa_avisa_y_quita_la_credibilidad():
    with pytest.warns(a.AvisoDePrecision, match="negativa") as avisos:
        ajuste = buhlmann_straub([[3, 0, 0], [3, 0, 3]])
    assert avisos[0].filename == __file__
    assert (ajuste.varianza_entre, ajuste.z.tolist(), ajuste.primas.tolist()) == (-0.5, [0, 0], [1.5, 1.5])


@pytest.mark.parametrize(("razon", "peso"), [(None, None), (math.nan, 5), (99, 0), (math.inf, 0), (pd.NA, 0)])
def test_una_celda_vacia_equivale_a_un_peso_nulo(razon, peso):
    (x, y), (m, n) = DESIGUALES
    ajuste = buhlmann_straub([x, [y[0], razon, *y[1:]], [razon]], [m, [n[0], peso, *n[1:]], [peso]])
    esperado = buhlmann_straub(*DESIGUALES)
    assert ajuste.primas == pytest.approx([*esperado.primas, esperado.media], rel=1e-14)
    assert ajuste.z[2] == 0


def test_sin_varianza_dentro_o_sin_ninguna():
    assert buhlmann_straub([[1, 1], [3, 3]]).primas.tolist() == [1, 3]
    assert buhlmann_straub([[2, 2], [2, 2]]).primas.tolist() == [2, 2]


def test_los_rotulos_llegan_a_la_tabla():
    ajuste = buhlmann_straub(pd.DataFrame([[3, 5, 7], [6, 12, 9]], index=["<a>", "b"]))
    assert pd.DataFrame(ajuste.tabla())["riesgo"].tolist() == ["<a>", "b"]
    assert "&lt;a&gt;" in ajuste._repr_html_()
    assert str(pickle.loads(pickle.dumps(ajuste))).encode("cp1252") == str(ajuste).encode("cp1252")


def test_la_cadena_reparte_toda_la_cola():
    N = a.Geometrica(0.01, desde=0)
    fila = pickle.loads(pickle.dumps(ESCALA)).cadena(N).matriz[6]
    assert fila == pytest.approx([0.99**6, *(0.01 * 0.99 ** np.arange(5, -1, -1))], rel=1e-12)
    assert ESCALA.prima_media(a.Poisson(0)) == 650


@pytest.mark.parametrize(
    ("calculo", "mensaje"),
    [
        (lambda: estandar_de_credibilidad(5, 0.9), "0.05"),
        (lambda: estandar_de_credibilidad(0.05, 90), "0.9"),
        (lambda: estandar_de_credibilidad(0.9, 0.05), "k=0.05"),
        (lambda: buhlmann_straub([[1, 2, 3]]), "dos riesgos"),
        (lambda: buhlmann_straub([[1], [2]]), "dos periodos"),
        (lambda: buhlmann_straub([[1, 2], [3, 4]], [[1, 1], [1]]), r"pesos\[1\]\[1\]"),
        (lambda: buhlmann_straub([[1, 2], [3, 4]], [[1, -1], [1, 1]]), r"pesos\[0\]\[1\]"),
        (lambda: buhlmann_straub({"a": [1, 2], "b": [3, 4]}, {"b": [1, 1], "a": [1, 2]}), "orden"),
        (lambda: BonusMalus(lambda c, n: c + 1, [100, 80]), r"regla\(1, 0\)"),
        (lambda: BonusMalus(lambda c, n: [1, 0][n], [100, 80]), r"regla\(0, 2\)"),
        (lambda: ESCALA.cadena(0.1), "Distribucion"),
        (lambda: ESCALA.cadena(a.Exponencial(media=0.1)), "Poisson"),
    ],
)
def test_los_errores_dicen_el_remedio(calculo, mensaje):
    with pytest.raises(ParametroInvalido, match=mensaje):
        calculo()
