"""Abre el archivo de un usuario y da con el cuadro de datos que contiene."""

import os
from collections.abc import Callable
from contextlib import suppress
from numbers import Integral
from typing import IO, Any, Protocol, TypeAlias

from actuarial._base.errores import ArchivoInvalido, ParametroInvalido
from actuarial._base.validacion import invalido, opcion
from actuarial._lectura.celdas import Celda, Hoja, enumerar, mostrar
from actuarial._lectura.cuadro import Cuadro, SinDatos
from actuarial._lectura.libro import (
    FIRMA_XLS,
    FIRMA_ZIP,
    LIMITE,
    demasiado_grande,
    elegir_hoja,
    hojas_de_libro,
)
from actuarial._lectura.marco import es_marco, hoja_de_marco
from actuarial._lectura.soa import es_xtbml, hoja_de_xtbml, tablas_de_la_soa
from actuarial._lectura.texto import SEPARADORES, Formato, decodificar, hoja_de_texto


class Marco(Protocol):
    """Un DataFrame o una Series."""

    @property
    def shape(self) -> tuple[int, ...]: ...


Ruta: TypeAlias = "str | os.PathLike[str] | IO[Any] | bytes | Marco"
_FILAS_DE_UNA_PORTADA = 3


def _leer_abierto(archivo: Any) -> tuple[bytes, str]:
    """Lee desde donde está el cursor, o todo si está al final, y lo deja donde estaba para otra lectura."""
    nombre = getattr(archivo, "name", None)
    origen = mostrar(os.path.basename(nombre)) if isinstance(nombre, str) else "El archivo"
    cursor = None
    with suppress(AttributeError, OSError, ValueError):
        cursor = archivo.tell() if archivo.seekable() else None
    try:
        leido = archivo.read(LIMITE + 1)
        if cursor and not leido:
            archivo.seek(0)
            leido = archivo.read(LIMITE + 1)
        if cursor is not None:
            archivo.seek(cursor)
    except (OSError, ValueError):
        raise ArchivoInvalido(f"{origen} no se puede leer. Pasa su ruta, o ábrelo en modo 'rb'.") from None
    if not leido and cursor is None:
        raise ArchivoInvalido(f"{origen} está vacío, o ya se leyó y no puede volver atrás. Ábrelo de nuevo.")
    return leido.encode(errors="replace") if isinstance(leido, str) else leido, origen


def _contenido(ruta: Any) -> tuple[bytes, str]:
    """Los bytes del archivo y su nombre para los mensajes."""
    if isinstance(ruta, bytes | bytearray | memoryview):
        return bytes(ruta), "El archivo"
    if hasattr(ruta, "read"):
        return _leer_abierto(ruta)
    if not isinstance(ruta, str | os.PathLike):
        raise ParametroInvalido(
            'ruta debe ser una ruta como "datos.csv", un archivo abierto, sus bytes, un DataFrame o una '
            f"Series, pero es de tipo {type(ruta).__name__}."
        )
    if isinstance(ruta, str) and "\n" in ruta.strip():
        raise ArchivoInvalido(
            f"{mostrar(ruta)} tiene saltos de línea. Si es el contenido del archivo, pásalo como "
            'io.StringIO(texto); si es una ruta de Windows, escríbela con "/".'
        )
    camino = os.path.expanduser(os.fsdecode(ruta))
    origen = mostrar(os.path.basename(camino) or camino)
    if "://" in camino:
        raise ArchivoInvalido(f"{mostrar(camino)} es una dirección de internet. Descarga antes el archivo.")
    if os.path.isdir(camino):
        raise ArchivoInvalido(f"{origen} es una carpeta. Indica uno de sus archivos.")
    try:
        with open(camino, "rb") as archivo:
            if os.fstat(archivo.fileno()).st_size > LIMITE:
                raise demasiado_grande(origen)
            return archivo.read(LIMITE + 1), origen
    except ArchivoInvalido:
        raise
    except PermissionError:
        raise ArchivoInvalido(f"No hay permiso para leer {origen}. Si está abierto, ciérralo.") from None
    except (OSError, ValueError):
        raise ArchivoInvalido(
            f"No existe el archivo {camino[:300]!r}. Revisa el nombre y la carpeta; la de trabajo es "
            f"{os.getcwd()!r}."
        ) from None


def nombre_o_posicion(argumento: str, valor: Any) -> str | int | None:
    """Comprueba el argumento que señala una hoja o una columna."""
    if valor is None or isinstance(valor, str):
        return valor
    if isinstance(valor, bool) or not isinstance(valor, Integral):
        raise invalido(argumento, valor, "ser un nombre o una posición contada desde 1")
    return int(valor)


def _hojas(ruta: Ruta, hoja: str | int | None, formato: Formato) -> tuple[dict[str, Hoja], str]:
    """Las hojas de un libro, o la única de otra fuente, que no tiene nombre."""
    if es_marco(ruta):
        unica = hoja_de_marco(ruta, indice_delante=formato.matriz)
        return {"": unica}, unica.origen
    contenido, origen = _contenido(ruta)
    if len(contenido) > LIMITE:
        raise demasiado_grande(origen)
    if contenido.startswith((FIRMA_ZIP, FIRMA_XLS)):
        return hojas_de_libro(contenido, origen, hoja), origen
    texto = decodificar(contenido, origen)
    unica = hoja_de_xtbml(texto, origen) if es_xtbml(texto) else hoja_de_texto(texto, origen, formato)
    return {"": unica}, origen


def abrir(ruta: Ruta, hoja: str | int | None, formato: Formato) -> tuple[dict[str, Hoja], str]:
    """La hoja pedida o todas, por nombre, y el nombre del archivo. Decide el contenido, no la extensión."""
    hoja = nombre_o_posicion("hoja", hoja)
    if formato.separador is not None:
        opcion("separador", formato.separador, SEPARADORES)
    if formato.decimal is not None:
        opcion("decimal", formato.decimal, (".", ","))
    hojas, origen = _hojas(ruta, hoja, formato)
    if "" not in hojas:
        return hojas, origen
    if tablas := tablas_de_la_soa(hojas[""]):
        nombres = list(tablas) if hoja is None else [elegir_hoja(list(tablas), hoja, origen)]
        return {nombre: tablas[nombre] for nombre in nombres}, origen
    if hoja is not None:
        raise ArchivoInvalido(f"{origen} no es un libro y no tiene hojas. Quita hoja={hoja!r}.")
    return hojas, origen


def cuadros_con_datos(
    hojas: dict[str, Hoja],
    columna: str | int | None,
    es_nombre: Callable[[Celda], bool],
    es_dato: Callable[[Celda], bool],
) -> dict[str, Cuadro]:
    """El cuadro de cada hoja que no es una portada; primero, los de encabezado conocido.

    `es_nombre` reconoce los encabezados que espera quien lee, y `es_dato`, las celdas con que calcula.
    """
    columna, cuadros = nombre_o_posicion("columna", columna), {}
    for nombre, hoja in hojas.items():
        try:
            cuadros[nombre] = Cuadro(hoja, columna, es_nombre, es_dato)
        except SinDatos:
            if len(hojas) == 1:
                raise
    conocidos = {n: c for n, c in cuadros.items() if c.reconocido}
    largos = {n: c for n, c in cuadros.items() if len(c.muestra) > _FILAS_DE_UNA_PORTADA}
    return conocidos | largos if conocidos else cuadros


def exigir_una_hoja(nombres: list[str], origen: str) -> str:
    """El nombre de la única hoja con datos."""
    if not nombres:
        raise ArchivoInvalido(f"{origen} no tiene datos en ninguna hoja visible. Indica una con hoja=.")
    if len(nombres) > 1:
        raise ArchivoInvalido(
            f"{origen} tiene datos en varias hojas: {enumerar(map(mostrar, nombres))}. "
            f"Elige una, por ejemplo con hoja={nombres[0]!r}."
        )
    return nombres[0]
