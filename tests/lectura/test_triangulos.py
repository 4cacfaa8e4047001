"""Un mismo triángulo, guardado de muchas maneras."""

import datetime
import io
import itertools

import numpy as np
import openpyxl
import pytest

from actuarial import ArchivoInvalido, datos, leer_triangulo
from tests.lectura.mensajes import seguir

ACUMULADOS = [[400, 700, 840, 882], [500, 800, 960], [600, 1000], [650]]
INCREMENTOS = [np.diff(fila, prepend=0).tolist() for fila in ACUMULADOS]
ANIOS = [2021, 2022, 2023, 2024]


def csv(filas, separador=","):
    return "\n".join(separador.join(map(str, fila)) for fila in filas).encode()


def filas_de(triangulo):
    return [fila[~np.isnan(fila)].tolist() for fila in triangulo.acumulados]


@pytest.mark.parametrize(
    ("desarrollo", "futuro", "traspuesto", "acumulado", "totales"),
    list(itertools.product(["0", "meses", "15", "calendario"], ["", "-", 0], *[[False, True]] * 3)),
)
def test_formato_ancho(desarrollo, futuro, traspuesto, acumulado, totales):
    rotulos = {"0": range(4), "meses": [f"{12 * k} meses" for k in (1, 2, 3, 4)], "15": [15, 27, 39, 51]}
    filas = [["", *rotulos.get(desarrollo, ANIOS)] + ["Total"] * totales]
    for i, fila in enumerate(ACUMULADOS if acumulado else INCREMENTOS):
        montos = [futuro] * i + fila if desarrollo == "calendario" else fila + [futuro] * i
        filas.append([ANIOS[i], *montos] + [sum(fila)] * totales)
    filas += [["Total", 9001, 9002, 9003, 9004, 9005]] * totales
    filas = list(zip(*filas, strict=True)) if traspuesto else filas
    titulo = ["Pagos acumulados" if acumulado else "Pagos incrementales"]
    triangulo = leer_triangulo(csv([titulo, [], *filas, [], ["Fuente: contabilidad, 2025"]]))
    assert (filas_de(triangulo), triangulo.origenes) == (ACUMULADOS, tuple(ANIOS))


@pytest.mark.parametrize("encabezado", [["origen", "desarrollo", "valor"], ["i", "j", "c"], None])
@pytest.mark.parametrize(
    "rotulo",
    [
        lambda i, j: j,
        lambda i, j: 12 * j + 12,
        lambda i, j: 2021 + i + j,
        lambda i, j: f"31/12/{2021 + i + j}",
        lambda i, j: f"dic-{21 + i + j}",
        lambda i, j: f"31 Dec {2021 + i + j}",
    ],
)
def test_formato_largo(encabezado, rotulo):
    filas = [[ANIOS[i], rotulo(i, j), c] for i, fila in enumerate(ACUMULADOS) for j, c in enumerate(fila)]
    triangulo = leer_triangulo(csv([encabezado or [], *filas[::-1], ["Total", "", 1]]))
    assert (filas_de(triangulo), triangulo.origenes) == (ACUMULADOS, tuple(ANIOS))


CUERPO = [[anio, *fila] for anio, fila in zip(ANIOS, ACUMULADOS, strict=True)]
ANCHO = [["Año", 1, 2, 3, 4], *CUERPO]


@pytest.mark.parametrize(
    "contenido",
    [
        csv(ACUMULADOS),
        csv(ACUMULADOS, " "),
        csv([ANCHO[0], ["---"] * 5, *CUERPO, [2025, *"----"]], "|"),
        csv([ANCHO[0], *([f"{2010 + i}/{11 + i}", *f] for i, f in enumerate(ACUMULADOS))]),
        csv(CUERPO, "\t"),
        csv([[1, 2, 3, 4], *CUERPO], " "),
        csv([ANCHO[0], *CUERPO[::-1]]),
        csv([*ANCHO, [2025, "", "", "", ""], [], ["Factores", 1.67, 1.2, 1.05]]),
        csv([*ANCHO, [], ["Factores"], ["", "1-2", "2-3", "3-4"], [2021, 1.75, 1.2, 1.05], [2022, 1.6, 1.2]]),
        csv([["", "Año de desarrollo"], ["", *ANIOS], *CUERPO]),
        csv([["Año", "Prima", "Dev 1", "Dev 2", "Dev 3", "Dev 4"], *([a, 1500, *f] for a, *f in CUERPO)]),
        csv(
            [["", "V1", "V2", "V3", "V4"], *([i, *f] + ["NA"] * (i - 1) for i, f in enumerate(ACUMULADOS, 1))]
        ),
        csv([["", *ANIOS], *([j, *(f[j] for f in ACUMULADOS[: 4 - j])] for j in range(4))]),
    ],
    ids=range(13),
)
def test_otras_formas(contenido):
    assert filas_de(leer_triangulo(contenido)) == ACUMULADOS


@pytest.mark.parametrize("nombre", ["taylor-ashe", "raa"])
def test_los_triangulos_incluidos(nombre):
    assert filas_de(leer_triangulo(datos.ruta(nombre))) == filas_de(datos.triangulo(nombre))


def test_un_libro_con_portada_y_fechas():
    libro = openpyxl.Workbook()
    libro.active.append(["Informe de reservas", 2025])
    hoja = libro.create_sheet("Incrementales")
    hoja.append([None, *(datetime.date(anio, 12, 31) for anio in ANIOS)])
    for i, fila in enumerate(INCREMENTOS):
        hoja.append([ANIOS[i], *[None] * i, *fila])
    libro.save(archivo := io.BytesIO())
    assert filas_de(leer_triangulo(archivo)) == ACUMULADOS


LARGO = [[ANIOS[i], j + 1, c] for i, fila in enumerate(ACUMULADOS) for j, c in enumerate(fila)]


@pytest.mark.parametrize(
    ("filas", "pegados"),
    [
        (INCREMENTOS, {"acumulado": False}),
        ([["Pagos acumulados"], *INCREMENTOS], {"acumulado": False}),
        ([["Pagos incrementales"], *ACUMULADOS], {"acumulado": True}),
        ([[400, 500, 600, 650], [700, 800, 1000], [840, 960], [882]], {"traspuesto": True}),
        ([["Autos"], *ANCHO, [], ["Hogar"], *ANCHO], {"filtro": {"bloque": "Autos"}}),
        ([["ramo", *ANCHO[0]], *([ramo, *f] for ramo in "AB" for f in CUERPO)], {"filtro": {"ramo": "A"}}),
        (
            [
                [
                    "Code",
                    "AccidentYear",
                    "DevelopmentYear",
                    "DevelopmentLag",
                    "IncurLoss",
                    "CumPaidLoss",
                    "Premium",
                ]
            ]
            + [[k, a, a + j - 1, j, c + k, c, 1000 + a + k] for k in (86, 337) for a, j, c in LARGO],
            {"filtro": {"Code": "86"}, "columna": "CumPaidLoss"},
        ),
    ],
)
def test_lo_que_propone_el_mensaje_se_puede_pegar(filas, pegados):
    triangulo, argumentos = seguir(leer_triangulo, csv(filas))
    assert (filas_de(triangulo), argumentos) == (ACUMULADOS, pegados)


@pytest.mark.parametrize(
    ("filas", "acumulados"),
    [
        ([[0, 50, 0], [70, 5, 0], [0, 0, 0]], [[0, 50, 50], [70, 75], [0]]),
        ([[10, 50, 0], [70, 0, ""], [0, "", ""]], [[10, 60, 60], [70, 70], [0]]),
        ([[10, "- €", "-"], [70, -8, ""], [40, "", ""]], [[10, 10, 10], [70, 62], [40]]),
        ([[10, 50], [70, 20], [30, 40], [90, 0]], [[10, 60], [70, 90], [30, 70], [90]]),
        ([[10, 50, 5, 1], [70, 20, 2, 0]], [[10, 60, 65, 66], [70, 90, 92]]),
        (
            [[10, 50, 9, 8, 7], [70, 20, 2, 0, 0], [40, 0, 0, 0, 0]],
            [[10, 60, 69, 77, 84], [70, 90, 92], [40]],
        ),
        (
            [["", 1, 2, 3], [0, 10, 5, 1], [1, 2, 3, 4], [2, 30, 4], [3, 4]],
            [[10, 15, 16], [2, 5, 9], [30, 34], [4]],
        ),
    ],
    ids=[
        "ceros",
        "diagonal de ceros",
        "raya contable",
        "más orígenes",
        "más desarrollos",
        "semestres",
        "montos 2, 3, 4",
    ],
)
def test_un_cero_anterior_a_la_ultima_diagonal_es_un_dato(filas, acumulados):
    assert filas_de(leer_triangulo(csv(filas), acumulado=False, traspuesto=False)) == acumulados


@pytest.mark.parametrize(
    ("filas", "mensaje"),
    [
        ([*ANCHO[:2], [2022, 500, "", 960], *ANCHO[3:]], "fila 3, columna 3: falta"),
        ([*ANCHO[:2], [2022, 500, 800], *ANCHO[3:]], "fila 3, columna 4: falta"),
        ([*ANCHO[:4], [2024, "65O"]], "fila 5, columna 2: «65O» no es un monto"),
        ([*ANCHO[:4], ["2O24", 650]], "fila 5.*no es un periodo"),
        ([*ANCHO[:2], *ANCHO[3:]], "«2021» se pasa a «2023»"),
        ([["Año", 12, 24, 48, 60], *CUERPO], "«24» se pasa a «48»"),
        ([["Año", 1, 2, 3, "x"], *CUERPO], "los datos siguen"),
        ([["Año", 5, 10, 15, 20], *CUERPO], "parece el encabezado"),
        ([["", 5, 10, 15, 20], *CUERPO], "parece el encabezado"),
        ([["origen", "lag", "valor"], *LARGO, LARGO[0]], "ya están en la fila 2"),
        (
            [["origen", "lag", "valor"], *LARGO[:1], *LARGO[2:]],
            "falta el monto del origen «2021», desarrollo «2»",
        ),
        ([["origen", "fecha", "valor"], *([a, 44000 + j, c] for a, j, c in LARGO)], "triángulo largo"),
        ([["", 2022, 2023], [2021, 5, 7], [2022, 6, 8], [2023, 0, 4]], "falta la historia"),
        ([*ANCHO[:2], [2022, 500, "-", 960], *ANCHO[3:]], "fila 3, columna 3: falta"),
        ([[400, "x", "y"], [500, 800], [600]], "«x» no es un monto"),
        ([["monto"], [5], [7]], "no parece un triángulo"),
    ],
)
def test_un_error_se_nombra(filas, mensaje):
    with pytest.raises(ArchivoInvalido, match=mensaje):
        leer_triangulo(csv(filas), acumulado=True)
