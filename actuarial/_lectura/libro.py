"""Las hojas de un libro xlsx, xls u ods."""

import io
import re
from collections.abc import Iterator
from functools import partial
from typing import Any

from actuarial._base.errores import ArchivoInvalido
from actuarial._lectura.celdas import Fila, Hoja, clave, enumerar, mostrar

LIMITE = 50_000_000
MAXIMO_DE_CELDAS = 20_000_000
FIRMA_ZIP, FIRMA_XLS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def demasiado_grande(origen: str, detalle: str = "") -> ArchivoInvalido:
    """El error de un archivo que pasa del límite."""
    return ArchivoInvalido(
        f"{origen} ocupa más de {LIMITE // 10**6} MB{detalle}, que es el límite. Guarda en un CSV solo las "
        "filas y las columnas que necesitas."
    )


def _revisar_zip(contenido: bytes, origen: str) -> None:
    """Rechaza, antes de cargarlo, el libro que no cabría en memoria."""
    import zipfile

    with zipfile.ZipFile(io.BytesIO(contenido)) as paquete:
        if sum(parte.file_size for parte in paquete.infolist()) > LIMITE:
            raise demasiado_grande(origen, " una vez descomprimido")
        if not any(n.startswith("xl/") or n == "content.xml" for n in paquete.namelist()):
            raise ArchivoInvalido(f"{origen} es un zip, pero no un libro. Extrae el archivo con los datos.")
        for parte in paquete.infolist():
            with paquete.open(parte) as flujo:
                xml = flujo.read(LIMITE)  # Comprueba de paso que el tamaño declarado es el real.
            # Una hoja se carga como un rectángulo lleno: una celda perdida muy lejos lo haría enorme.
            filas, letras = 0, set()
            for celda in re.finditer(rb'c [^<>]*?\br="([A-Z]{1,3})([0-9]+)"[^<>/]*>', xml):
                filas = max(filas, int(celda[2]))
                letras.add(celda[1])
            ultima = max(letras, key=lambda x: (len(x), x), default=b"")
            if filas * sum((c - 64) * 26**i for i, c in enumerate(reversed(ultima))) > MAXIMO_DE_CELDAS:
                raise ArchivoInvalido(
                    f"{origen} tiene una hoja que llega a la fila {filas} y a la columna {ultima.decode()}: "
                    f"más de {MAXIMO_DE_CELDAS // 10**6} millones de celdas. Borra las celdas sueltas."
                )


def _filas(hoja: Any) -> Iterator[Fila]:
    for numero, crudas in enumerate(hoja.to_python(skip_empty_area=False), 1):
        celdas = [c.replace("\u200b", "").strip() if isinstance(c, str) else c for c in crudas]
        if any(c != "" for c in celdas):
            yield numero, celdas


def elegir_hoja(nombres: list[str], hoja: str | int, origen: str) -> str:
    """El nombre de la hoja que se pide por su nombre o por su posición."""
    iguales = [n for n in nombres if n == str(hoja)] or [n for n in nombres if clave(n) == clave(hoja)]
    if len(iguales) == 1:
        return iguales[0]
    if isinstance(hoja, int) and 1 <= hoja <= len(nombres):
        return nombres[hoja - 1]
    raise ArchivoInvalido(
        f"{origen} no tiene la hoja {mostrar(hoja)}. Indica en hoja= una de estas, o su posición desde 1: "
        f"{enumerar(map(mostrar, nombres))}."
    )


def hojas_de_libro(contenido: bytes, origen: str, hoja: str | int | None) -> dict[str, Hoja]:
    """La hoja pedida o, si no se pide una, todas las visibles, por nombre."""
    import python_calamine as calamine

    try:
        if contenido.startswith(FIRMA_ZIP):
            _revisar_zip(contenido, origen)
        libro = calamine.CalamineWorkbook.from_filelike(io.BytesIO(contenido))
        if hoja is not None:
            nombres = [elegir_hoja(libro.sheet_names, hoja, origen)]
        else:
            nombres = [
                h.name
                for h in libro.sheets_metadata
                if h.visible == calamine.SheetVisibleEnum.Visible
                and h.typ == calamine.SheetTypeEnum.WorkSheet
            ]
        return {
            n: Hoja(f"{origen}, hoja {mostrar(n)}", partial(_filas, libro.get_sheet_by_name(n)))
            for n in nombres
        }
    except (ArchivoInvalido, KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except BaseException as error:  # Un fallo interno de calamine no hereda de Exception.
        raise ArchivoInvalido(
            f"{origen} no se puede abrir como libro: está dañado o tiene contraseña. Ábrelo en tu hoja de "
            "cálculo y guárdalo de nuevo, sin contraseña."
        ) from error
