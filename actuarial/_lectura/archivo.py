"""Abre el archivo de un usuario y da con el cuadro de datos que contiene."""

import os
from collections.abc import Callable
from numbers import Integral
from typing import IO, Any, TypeAlias

from .._base.errores import ArchivoInvalido
from .._base.validacion import invalido, opcion
from .celdas import Celda, enumerar, mostrar
from .cuadro import Cuadro, SinDatos
from .libro import FIRMA_XLS, FIRMA_ZIP, LIMITE, demasiado_grande, hojas_de_libro
from .texto import SEPARADORES, hoja_de_texto

Ruta: TypeAlias = "str | os.PathLike[str] | IO[Any]"
_FILAS_DE_UNA_PORTADA = 3


def _contenido(ruta: Any) -> tuple[bytes, str]:
    """Los bytes del archivo y su nombre para los mensajes."""
    if hasattr(ruta, "read"):
        nombre = getattr(ruta, "name", None)
        origen = mostrar(os.path.basename(nombre)) if isinstance(nombre, str) else "El archivo"
        try:
            leido = ruta.read(LIMITE + 1)
        except (OSError, ValueError) as error:
            raise ArchivoInvalido(
                f"{origen} no se puede leer. Pasa su ruta, o ábrelo en modo 'rb'."
            ) from error
        return leido.encode(errors="replace") if isinstance(leido, str) else leido, origen
    if not isinstance(ruta, str | os.PathLike):
        raise invalido("ruta", ruta, "ser la ruta de un archivo", 'Por ejemplo: "datos.csv".')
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


def _nombre_o_posicion(argumento: str, valor: Any) -> str | int | None:
    if valor is None or isinstance(valor, str):
        return valor
    if isinstance(valor, bool) or not isinstance(valor, Integral):
        raise invalido(argumento, valor, "ser un nombre o una posición contada desde 1")
    return int(valor)


def abrir(
    ruta: Ruta,
    *,
    hoja: str | int | None,
    columna: str | int | None,
    separador: str | None,
    decimal: str | None,
    es_nombre: Callable[[Celda], bool],
    es_dato: Callable[[Celda], bool],
    con_indice: bool = False,
) -> Cuadro:
    """El cuadro de datos de un texto o de un libro. El formato lo dice el contenido, no la extensión.

    `es_nombre` reconoce los encabezados que espera quien lee, y `es_dato`, las celdas con que calcula.
    `con_indice` dice que se espera una columna de enteros en orden: así `60,1000` son dos celdas.
    """
    hoja, columna = _nombre_o_posicion("hoja", hoja), _nombre_o_posicion("columna", columna)
    if separador is not None:
        opcion("separador", separador, SEPARADORES)
    if decimal is not None:
        opcion("decimal", decimal, (".", ","))
    contenido, origen = _contenido(ruta)
    if len(contenido) > LIMITE:
        raise demasiado_grande(origen)
    if not contenido.startswith((FIRMA_ZIP, FIRMA_XLS)):
        if hoja is not None:
            raise ArchivoInvalido(f"{origen} es un archivo de texto y no tiene hojas. Quita hoja={hoja!r}.")
        return Cuadro(
            hoja_de_texto(contenido, origen, separador, decimal, con_indice), columna, es_nombre, es_dato
        )
    hojas, cuadros = hojas_de_libro(contenido, origen, hoja), {}
    for nombre, una in hojas.items():
        try:
            cuadros[nombre] = Cuadro(una, columna, es_nombre, es_dato)
        except SinDatos:
            if len(hojas) == 1:
                raise
    if any(c.reconocido for c in cuadros.values()):
        cuadros = {n: c for n, c in cuadros.items() if c.reconocido or len(c.muestra) > _FILAS_DE_UNA_PORTADA}
    if not cuadros:
        raise ArchivoInvalido(f"{origen} no tiene números en ninguna hoja visible. Indica una con hoja=.")
    if len(cuadros) > 1:
        raise ArchivoInvalido(
            f"{origen} tiene datos en varias hojas: {enumerar(map(mostrar, cuadros))}. "
            f"Elige una, por ejemplo con hoja={next(iter(cuadros))!r}."
        )
    return cuadros.popitem()[1]
