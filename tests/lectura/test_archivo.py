import io
import struct
import zipfile

import openpyxl
import pytest

from actuarial import ArchivoInvalido, ParametroInvalido, leer_montos, leer_tabla

FILAS = [["edad", "qx"], [0, 0.25], [1, 0.5], [2, 1]]


def xlsx(**hojas):
    libro = openpyxl.Workbook()
    libro.remove(libro.active)
    for nombre, filas in hojas.items():
        hoja = libro.create_sheet(nombre)
        for fila in filas:
            hoja.append(fila)
    return libro


def guardar(libro):
    libro.save(flujo := io.BytesIO())
    return io.BytesIO(flujo.getvalue())


def comprimir(partes):
    with zipfile.ZipFile(flujo := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as paquete:
        for nombre, contenido in partes.items():
            paquete.writestr(nombre, contenido)
    return io.BytesIO(flujo.getvalue())


def ods(filas):
    def celda(c):
        valor = 'string"' if isinstance(c, str) else f'float" office:value="{c}"'
        return f'<table:table-cell office:value-type="{valor}><text:p>{c}</text:p></table:table-cell>'

    cuerpo = "".join(f"<table:table-row>{''.join(map(celda, fila))}</table:table-row>" for fila in filas)
    hoja = f'<table:table table:name="T">{cuerpo}</table:table>'
    return comprimir(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest:manifest></manifest:manifest>",
            "content.xml": f"<office:spreadsheet>{hoja}</office:spreadsheet>",
        }
    )


def xls(filas):
    """Un libro BIFF8 mínimo, dentro de un documento compuesto con sectores de 512 bytes."""

    def registro(tipo, datos=b""):
        return struct.pack("<HH", tipo, len(datos)) + datos

    def inicio(tipo):
        return registro(0x809, struct.pack("<HH12x", 0x600, tipo))

    def celda(i, j, c):
        if isinstance(c, str):
            return registro(0x204, struct.pack("<HHHHB", i, j, 0, len(c), 1) + c.encode("utf-16-le"))
        return registro(0x203, struct.pack("<HHHd", i, j, 0, c))

    def entrada(nombre, tipo, hijo, sector, tamano):
        crudo = (nombre + "\0").encode("utf-16-le")
        return struct.pack("<64sHBBiii36xiQ", crudo, len(crudo), tipo, 1, -1, -1, hijo, sector, tamano)

    flujo = (
        inicio(5) + registro(0x85, struct.pack("<IHBB", 37, 0, 1, 0) + b"T") + registro(0xA) + inicio(0x10)
    )
    flujo += b"".join(celda(i, j, c) for i, fila in enumerate(filas) for j, c in enumerate(fila)) + registro(
        0xA
    )
    cabecera = bytes.fromhex("d0cf11e0a1b11ae1") + struct.pack(
        "<16x5H6x9i109i", 0x3E, 3, 0xFFFE, 9, 6, 0, 1, 1, 0, 4096, -2, 0, -2, 0, 0, *[-1] * 108
    )
    sectores = struct.pack("<128i", -3, -2, *range(3, 10), -2, *[-1] * 118)
    directorio = entrada("Root Entry", 5, 1, -2, 0) + entrada("Workbook", 2, -1, 2, 4096)
    return io.BytesIO(cabecera + sectores + directorio.ljust(512, b"\0") + flujo.ljust(4096, b"\0"))


@pytest.mark.parametrize(
    "escribir", [lambda filas: guardar(xlsx(T=filas)), ods, xls], ids=["xlsx", "ods", "xls"]
)
def test_los_tres_libros(escribir):
    assert leer_tabla(escribir(FILAS)).px(0, 2) == pytest.approx(0.375)
    assert leer_montos(escribir([["Daños"], [12.5], ["1.234,50 €"]])).tolist() == [12.5, 1234.5]


def test_las_hojas_de_notas_y_las_ocultas_no_estorban():
    libro = xlsx(Notas=[["Tabla de prueba"], ["Versión", 3]], Datos=FILAS, Vieja=FILAS, Vacia=[])
    libro["Vieja"].sheet_state = "hidden"
    assert "hoja «Datos»" in leer_tabla(guardar(libro)).procedencia


def test_con_dos_hojas_de_datos_hay_que_elegir():
    libro = xlsx(Hombres=FILAS, Mujeres=[["edad", "qx"], [0, 0.125], [1, 1]])
    with pytest.raises(ArchivoInvalido, match="«Hombres», «Mujeres».*hoja='Hombres'"):
        leer_tabla(guardar(libro))
    assert (
        leer_tabla(guardar(libro), hoja="mujeres").qx(0) == leer_tabla(guardar(libro), hoja=2).qx(0) == 0.125
    )
    with pytest.raises(ArchivoInvalido, match="no tiene la hoja «0».*«Hombres»"):
        leer_tabla(guardar(libro), hoja=0)


def test_la_celda_de_un_libro_se_nombra_como_la_ve_el_usuario():
    filas = [[], [None, "edad", "qx"], [None, 0, 0.1], [None, 1, "O.2"], [None, 2, 1]]
    with pytest.raises(ArchivoInvalido, match=r"hoja «T», fila 4, columna 3 \(«qx»\): «O.2»"):
        leer_tabla(guardar(xlsx(T=filas)))


@pytest.mark.parametrize(
    "codificacion", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_codificaciones(tmp_path, codificacion):
    (ruta := tmp_path / "año.XLS").write_bytes(
        "Año;Pérdida\r\n2020;12,5 €\r\n2021;3 €\r\n".encode(codificacion)
    )
    assert leer_montos(ruta, columna="Pérdida").tolist() == [12.5, 3]


def test_los_limites_de_tamano(tmp_path):
    with open(ruta := tmp_path / "enorme.csv", "wb") as archivo:
        archivo.truncate(50_000_001)
    with pytest.raises(ArchivoInvalido, match="más de 50 MB"):
        leer_tabla(ruta)
    with pytest.raises(ArchivoInvalido, match="50 MB una vez descomprimido"):
        leer_montos(comprimir({"xl/hoja.xml": bytes(50_000_001)}))
    libro = xlsx(T=FILAS)
    libro["T"]["XFD1000000"] = 1
    with pytest.raises(ArchivoInvalido, match="fila 1000000 y a la columna XFD"):
        leer_tabla(guardar(libro))


@pytest.mark.parametrize(
    ("contenido", "mensaje"),
    [
        (b"", "está vacío"),
        (b"edad,qx\n", "no tiene filas con números"),
        (b"<html><table><tr><td>1</td></tr></table>", "es HTML"),
        (b"%PDF-1.4\n1 0 obj", "PDF"),
        (bytes(range(256)), "no es texto ni un libro"),
        (b"PK\x03\x04roto", "dañado"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "contraseña"),
        (b"\xff\xfe\x00\xd8a", "dañado"),
        (comprimir({"tabla.csv": "edad,qx"}).getvalue(), "es un zip, pero no un libro"),
    ],
    ids=range(9),
)
def test_lo_que_no_es_una_tabla(contenido, mensaje):
    with pytest.raises(ArchivoInvalido, match=mensaje):
        leer_tabla(io.BytesIO(contenido))


def test_rutas_y_argumentos_equivocados(tmp_path):
    with pytest.raises(ArchivoInvalido, match="No existe el archivo"):
        leer_montos(tmp_path / "falta.csv")
    with pytest.raises(ArchivoInvalido, match="es una carpeta"):
        leer_montos(tmp_path)
    with pytest.raises(ArchivoInvalido, match="no tiene hojas"):
        leer_montos(io.StringIO("monto\n1"), hoja="A")
    for argumentos in (
        {"decimal": ";"},
        {"separador": ":"},
        {"columna": 1.5},
        {"filtro": "a"},
        {"omitir_filas": [0]},
        {"omitir_vacios": "no"},
    ):
        with pytest.raises(ParametroInvalido, match=next(iter(argumentos))):
            leer_montos(io.StringIO("monto\n1"), **argumentos)
    with pytest.raises(ParametroInvalido, match="ruta"):
        leer_montos(3)
