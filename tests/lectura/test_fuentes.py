"""Lo que se tiene a mano en un cuaderno: bytes, archivos abiertos y tablas de pandas."""

import io

import numpy as np
import pandas as pd
import pytest

from actuarial import (
    ArchivoInvalido,
    AvisoDeLectura,
    ParametroInvalido,
    leer_montos,
    leer_tabla,
    leer_tabla_selecta,
    leer_triangulo,
)

CSV = b"edad,qx_h,qx_m\n70,0.25,0.125\n71,0.5,0.375\n72,1,1\n"
MARCO = pd.read_csv(io.BytesIO(CSV))


class SinPandas:
    """Lo que el lector usa de un DataFrame de polars."""

    columns = list(MARCO.columns)
    iter_rows = None

    def __getitem__(self, nombre):
        return MARCO[nombre]


@pytest.mark.parametrize(
    "fuente",
    [
        CSV,
        bytearray(CSV),
        io.BytesIO(CSV),
        io.StringIO(CSV.decode()),
        MARCO,
        MARCO.set_index("edad"),
        MARCO.convert_dtypes(),
        MARCO.astype("float32"),
        SinPandas(),
    ],
    ids=range(9),
)
def test_una_fuente_se_lee_dos_veces(fuente):
    with pytest.raises(ArchivoInvalido, match="columna='qx_h'"):
        leer_tabla(fuente)
    assert leer_tabla(fuente, columna="qx_m").qx(71) == 0.375


def test_un_archivo_se_lee_desde_su_cursor_o_entero_si_se_acaba_de_escribir():
    archivo = io.StringIO()
    archivo.write("5.5\n6.5\n7.5\n")
    assert leer_montos(archivo).tolist() == [5.5, 6.5, 7.5]
    archivo.seek(4)
    assert leer_montos(archivo).tolist() == leer_montos(archivo).tolist() == [6.5, 7.5]


def test_series_y_marcos_sin_nombres():
    assert leer_tabla(pd.Series([0.25, 0.5, 1], index=[70, 71, 72])).qx(71) == 0.5
    assert leer_tabla(pd.Series([0.25, 0.5, 1]), edad_inicial=70).qx(71) == 0.5
    assert leer_tabla(pd.DataFrame([[70, 0.25], [71, 1]])).qx(70) == 0.25
    for montos in (
        pd.Series([0, 80.5, 7]),
        pd.Series([0, 80.5, 7], index=[9, 40, 2]),
        pd.DataFrame([0, 80.5, 7]),
    ):
        assert leer_montos(montos).tolist() == [0, 80.5, 7]


def test_el_indice_de_un_marco_filtrado_no_es_una_columna_mas():
    marco = pd.DataFrame({"ramo": list("ABAB"), "a": [10.5, 20.5, 30.5, 40.5], "b": [1.5, 2.5, 3.5, 4.5]})
    assert leer_montos(marco[marco.ramo == "B"], columna=2).tolist() == [20.5, 40.5]


@pytest.mark.parametrize("tipo", ["float64", "Float64", "object"])
def test_un_valor_ausente_se_nombra_por_su_fila(tipo):
    serie = pd.Series([10.5, None, 30.5], name="monto", dtype=tipo)
    with pytest.raises(ArchivoInvalido, match="fila 2.*omitir_vacios"):
        leer_montos(serie)
    with pytest.warns(AvisoDeLectura, match="la fila 2"):
        assert leer_montos(serie, omitir_vacios=True).tolist() == [10.5, 30.5]


def test_un_marco_con_dos_niveles_o_con_un_titulo_por_encabezado():
    doble = MARCO.set_index("edad").set_axis(
        pd.MultiIndex.from_product([["Hombres", "Mujeres"], ["qx"]]), axis=1
    )
    assert leer_tabla(doble, columna="Mujeres").qx(70) == 0.125
    assert leer_tabla(pd.read_csv(io.BytesIO(b"Tabla de 2020,,\n" + CSV)), columna="qx_m").qx(70) == 0.125


def test_triangulos_y_selectas_de_pandas():
    largo = pd.DataFrame(
        {
            "origen": pd.period_range("2024Q1", periods=3, freq="Q")[[0, 0, 0, 1, 1, 2]],
            "desarrollo": [0, 1, 2, 0, 1, 0],
            "acumulado": [100, 150, 165, 120, 180, 140],
        }
    )
    ancho = largo.pivot(index="origen", columns="desarrollo", values="acumulado")
    for marco in (largo, ancho, ancho.T, pd.DataFrame(ancho.to_numpy())):
        assert leer_triangulo(marco, acumulado=True).chain_ladder().reserva == pytest.approx(18 + 91)
    selecta = pd.DataFrame({"q[x]": [0.1, 0.2], "qx+1": [0.5, 1]}, index=pd.Index([70, 71], name="x"))
    assert leer_tabla_selecta(selecta).seleccionada(70).px(70, 2) == pytest.approx(0.45)


@pytest.mark.parametrize(
    "fuente",
    [list(range(9999)), np.arange(9999), {"a": "x" * 9999}, "edad,qx\n" * 9999, b"a b\n" * 9999],
    ids=range(5),
)
def test_ningun_mensaje_repite_el_archivo(fuente):
    with pytest.raises((ParametroInvalido, ArchivoInvalido)) as error:
        leer_tabla(fuente)
    assert len(str(error.value)) < 300
