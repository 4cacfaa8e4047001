"""Qué columna se toma por los montos, y que el camino rápido lea lo mismo que el lento."""

import random
import warnings

import numpy as np
import pytest

from actuarial import ArchivoInvalido, AvisoDeLectura, leer_montos
from actuarial.aplicaciones import montos as modulo
from tests.lectura.mensajes import seguir

MONTOS = [0, 812.5, 96, 4300.25, 0, 57]


def archivo(**columnas):
    filas = [list(columnas), *zip(*columnas.values(), strict=True)]
    return "\n".join(";".join(map(str, fila)) for fila in filas).encode()


@pytest.mark.parametrize(
    "otra",
    [
        [0, 1, 1, 1, 0, 1],
        [1, 12, 4, 2, 12, 1],
        [2019, 2021, 2020, 2021, 2022, 2019],
        [202401, 202403, 202312] * 2,
        range(1, 7),
        [70412, 70455, 70901, 71002, 71350, 71351],
    ],
    ids=["bandera", "código", "año", "mes", "consecutivo", "folio"],
)
@pytest.mark.parametrize(
    "nombres",
    [("Pago", "Siniestralidad"), ("Payment", "Cost_claims_year"), ("Pago", "Total"), ("Ref", "Bruto")],
)
def test_un_nombre_solo_no_decide(otra, nombres):
    contenido = archivo(**{"Prima": [150.5] * 6, nombres[0]: otra, nombres[1]: MONTOS})
    montos, pegados = seguir(leer_montos, contenido)
    assert (montos.tolist(), pegados) == (MONTOS, {"columna": nombres[1]})


def test_no_se_propone_una_columna_que_es_otra_cosa():
    with pytest.raises(ArchivoInvalido, match=r"ceros y unos.*con columna=\.$"):
        leer_montos(archivo(Poliza=[5, 9, 7], Pago=[0, 1, 1], Prima=[10.5, 20.5, 30.5]))
    with pytest.raises(ArchivoInvalido, match=r"identificadores.*con columna=\.$"):
        leer_montos(archivo(Ramo="ABC", Expediente=[501, 502, 503]))


@pytest.mark.parametrize(
    "montos",
    [
        [1, 2, 2, 7],
        [2000, 1950, 2000],
        [5000] * 9 + [10_000] * 9,
        [0] * 250 + [731],
        [1] * 250 + [480, 95] * 9 + list(range(20, 90)),
    ],
)
def test_unos_montos_enteros_siguen_siendo_montos(montos):
    otras = {"edad": [40] * len(montos)} | ({"km": [0.5] * len(montos)} if len(montos) > 4 else {})
    assert leer_montos(archivo(monto=montos, **otras)).tolist() == montos


def test_unos_codigos_sin_otra_columna_se_leen_con_un_aviso():
    codigos = [1, 2, 1, 12, 2, 1, 1, 2]
    contenido = archivo(Ramo="AB" * 4, Pago=codigos)
    with pytest.warns(AvisoDeLectura, match="de 1 a 12, que parecen códigos.*columna=.Pago"):
        assert leer_montos(contenido).tolist() == codigos
    assert leer_montos(contenido, columna="Pago").tolist() == codigos


def test_se_puede_ver_que_columna_se_leyo():
    contenido = archivo(PolicyID=range(6), Ramo="AAABBB", ClaimAmount=MONTOS)
    assert type(leer_montos(contenido)) is np.ndarray
    montos, procedencia = leer_montos(contenido, filtro={"ramo": "B"}, con_procedencia=True)
    assert montos.tolist() == MONTOS[3:]
    assert procedencia == "El archivo, ramo = «B»: 3 montos de la columna «ClaimAmount»."


def test_el_encabezado_de_pandas():
    assert leer_montos(b",0\n0,10.5\n1,7.25").tolist() == [10.5, 7.25]
    with pytest.warns(AvisoDeLectura, match="se omitió.*pandas"):
        assert leer_montos(b"0\n10.5\n7.0").tolist() == [10.5, 7]
    with pytest.warns(AvisoDeLectura, match=r"se conservó.*pandas.*omitir_filas=\[1\]"):
        assert leer_montos(b"0\n105\n72").tolist() == [0, 105, 72]
    assert leer_montos(b"0\n105\n72", omitir_filas=[1]).tolist() == [105, 72]
    assert leer_montos(b"0\n105\n0").tolist() == [0, 105, 0]


def test_omitir_filas_conserva_las_que_ya_se_omitian():
    contenido = archivo(ramo="A" * 60, monto=["pendiente" if i % 2 else 20.5 for i in range(60)])
    assert seguir(leer_montos, contenido)[0].tolist() == [20.5] * 30


@pytest.mark.parametrize("semilla", range(60))
def test_recortar_las_lineas_llanas_no_cambia_nada(semilla, monkeypatch):
    azar = random.Random(semilla)
    forma = azar.choice(["{:.2f}", "{!r}", '"{:,.2f}"', "${:.0f}", "{:.6e}", " {:.1f}"])
    ramos = ["Autos", "Daños", '"a, b"', '"el ""grande"""', ""]
    lineas = [f"{azar.choice(ramos)},{forma.format(azar.lognormvariate(6, 2))},x" for _ in range(120)]
    raras = [
        "",
        ",,",
        "ramo,monto,z",
        "A,,x",
        "A,9O,x",
        "A,1,234.5,x",
        "Subtotal,5,",
        "Total Gas,5,",
        'a"b,5,',
        '"a\nb",5,',
        "A,(3.5)",
    ]
    for rara in azar.sample(raras, 2):
        lineas.insert(azar.randrange(1, 60), rara)
    contenido = "\n".join(["ramo,monto,z", *lineas, azar.choice(["", "Fuente: 2020"])]).encode()

    def leer():
        with warnings.catch_warnings(record=True):
            warnings.simplefilter("always")
            try:
                montos, procedencia = leer_montos(
                    contenido, omitir_vacios=True, omitir_filas=[9], con_procedencia=True
                )
            except ArchivoInvalido as error:
                return str(error)
        return montos.tolist(), procedencia

    rapido = leer()
    monkeypatch.setattr(modulo, "recortar", lambda *_: None)
    assert rapido == leer()
