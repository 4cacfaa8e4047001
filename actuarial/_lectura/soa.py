"""Los dos formatos de la Society of Actuaries: XTbML y su CSV, que pone una tabla debajo de otra."""

import re
from itertools import islice, pairwise
from typing import TYPE_CHECKING

from actuarial._base.errores import ArchivoInvalido
from actuarial._lectura.celdas import Celda, Fila, Hoja, clave

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element

ESQUINA = "Row\\Column"
_FILAS_DE_LA_FICHA = 50  # La primera tabla empieza tras una decena de líneas de ficha.
_MAXIMO_DE_COLUMNAS = 1000  # Ninguna tabla tiene tantas duraciones ni tantos años.


def es_xtbml(texto: str) -> bool:
    """Si el texto es un XML cuya raíz es `XTbML`."""
    return bool(re.match(r"\s*<", texto)) and bool(re.search(r"<(\w+:)?XTbML\b", texto))


def _valores(tabla: "Element", origen: str) -> list[list[Celda]]:
    """El encabezado y las filas de una tabla de uno o de dos ejes."""
    filas: dict[str, dict[str, str]] = {}
    cuantos = 0
    for eje in tabla.iterfind("{*}Values/{*}Axis"):
        for y in eje.iterfind(".//{*}Y"):
            fila, columna = (eje.get("t", ""), y.get("t", "")) if "t" in eje.attrib else (y.get("t", ""), "1")
            filas.setdefault(fila.strip(), {})[columna.strip()] = (y.text or "").strip()
            cuantos += 1
    columnas = sorted({c for fila in filas.values() for c in fila}, key=lambda c: (len(c), c))
    if cuantos > sum(map(len, filas.values())) or len(columnas) > _MAXIMO_DE_COLUMNAS:
        raise ArchivoInvalido(f"{origen} repite una edad o tiene más de dos ejes. Descárgalo como CSV.")
    return [[ESQUINA, *columnas], *([t, *(fila.get(c, "") for c in columnas)] for t, fila in filas.items())]


def hoja_de_xtbml(texto: str, origen: str) -> Hoja:
    """Las filas que tendría el CSV de las mismas tablas."""
    from xml.etree import ElementTree

    # Sin declaración de tipo no hay entidades que expandir, ni propias ni de otros archivos.
    if "<!DOCTYPE" in texto:
        raise ArchivoInvalido(f"{origen} declara un DOCTYPE, que XTbML no usa y que no se lee. Quítalo.")
    try:
        raiz = ElementTree.fromstring(texto.lstrip())
    except ElementTree.ParseError as error:
        raise ArchivoInvalido(
            f"{origen}, línea {error.position[0]}: el XML está dañado. Vuelve a descargarlo."
        ) from None
    filas: list[list[Celda]] = [["Content Type:", raiz.findtext(".//{*}ContentType", "").strip()]]
    for numero, tabla in enumerate(raiz.iterfind("{*}Table"), 1):
        filas.append(["Table #", str(numero)])
        filas.append(["Scaling Factor:", tabla.findtext(".//{*}ScalingFactor", "0").strip()])
        filas.extend(_valores(tabla, origen))
    return Hoja(origen, lambda: enumerate(filas, 1))


def _abre_tabla(fila: Fila) -> bool:
    return isinstance(fila[1][0], str) and fila[1][0].startswith("Table #")


def tablas_de_la_soa(hoja: Hoja) -> dict[str, Hoja]:
    """Cada tabla como una hoja, con la ficha por título; ninguna si el archivo no tiene este formato."""
    if not any(map(_abre_tabla, islice(hoja.filas(), _FILAS_DE_LA_FICHA))):
        return {}
    filas = list(hoja.filas())
    inicios = [i for i, fila in enumerate(filas) if _abre_tabla(fila)]
    tablas = {}
    for numero, (desde, hasta) in enumerate(pairwise([*inicios, len(filas)]), 1):
        propias = filas[: inicios[0]] + filas[desde:hasta]
        esquina = next(
            (i for i, (_, celdas) in enumerate(propias) if clave(celdas[0]) == clave(ESQUINA)), None
        )
        if esquina is None:
            return {}
        origen = f"{hoja.origen}, tabla {numero}" if len(inicios) > 1 else hoja.origen
        tablas[str(numero)] = Hoja(origen, propias.__iter__, hoja.separador, range(esquina, esquina + 1))
    return tablas


def ficha(titulos: list[Fila], campo: str) -> Celda:
    """El valor de un campo de la ficha, como «Scaling Factor»; vacío si no está."""
    return next((c[1] for _, c in titulos if len(c) > 1 and clave(c[0]) == clave(campo)), "")
