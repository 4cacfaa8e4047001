"""La hoja de un DataFrame o una Series, de pandas o de polars, sin importar ninguna de las dos."""

import math
import re
from collections.abc import Iterator
from decimal import Decimal
from numbers import Real
from typing import Any

from actuarial._lectura.celdas import Celda, Fila, Hoja, llenas

_FILAS_DE_TITULO = 30


def es_marco(objeto: Any) -> bool:
    """Si es un DataFrame o una Series."""
    return any(hasattr(type(objeto), metodo) for metodo in ("to_frame", "itertuples", "iter_rows"))


def _celda(valor: Any) -> Celda:
    if isinstance(valor, str):
        return valor.strip()
    if isinstance(valor, Real | Decimal) and not isinstance(valor, int):
        return "" if math.isnan(valor) else float(valor)
    if valor is None or type(valor).__name__ in ("NAType", "NaTType"):
        return ""
    # Un periodo de pandas tiene año, como una fecha, pero se entiende mejor escrito: 2021Q3.
    return valor if isinstance(valor, int) or hasattr(valor, "timetuple") else str(valor)


def _nombre(rotulo: Any) -> tuple[Celda, ...]:
    """Las partes del nombre de una columna; «Unnamed: 0» es como llama pandas a la que no lo tiene."""
    partes = rotulo if isinstance(rotulo, tuple) else (rotulo,)
    return tuple("" if re.match(r"Unnamed: [0-9]", str(parte)) else _celda(parte) for parte in partes)


def _solo_numera(indice: Any) -> bool:
    return list(indice.names) == [None] and list(indice) == list(range(len(indice)))


def _columnas(marco: Any, indice_delante: bool) -> list[tuple[tuple[Celda, ...], list[Any]]]:
    """El nombre y los valores de cada columna, y los del índice de pandas si dice algo."""
    if not hasattr(marco, "iloc"):
        return [(_nombre(nombre), marco[nombre].to_list()) for nombre in marco.columns]
    nombres = [None] * marco.shape[1] if _solo_numera(marco.columns) else marco.columns
    columnas = [(_nombre(nombre), marco.iloc[:, j].tolist()) for j, nombre in enumerate(nombres)]
    niveles = [] if _solo_numera(marco.index) else marco.index.names
    indice = [(_nombre(n), marco.index.get_level_values(j).tolist()) for j, n in enumerate(niveles)]
    return indice + columnas if indice_delante else columnas + indice


def hoja_de_marco(marco: Any, indice_delante: bool) -> Hoja:
    """Sus filas se cuentan desde 1, sin el encabezado. Detrás, el índice no mueve ninguna posición."""
    es_serie = hasattr(type(marco), "to_frame")
    if es_serie:
        marco = marco.to_frame("valores" if marco.name in (None, "", 0) else marco.name)
    columnas = _columnas(marco, indice_delante)
    nombres = [nombre for nombre, _ in columnas]
    niveles = [
        [nombre[k] if k < len(nombre) else "" for nombre in nombres]
        for k in range(max(map(len, nombres), default=0))
    ]
    niveles = [nivel for nivel in niveles if llenas(nivel)]

    def filas() -> Iterator[Fila]:
        yield from enumerate(niveles, 1 - len(niveles))
        for numero, valores in enumerate(zip(*(valores for _, valores in columnas), strict=True), 1):
            if llenas(celdas := list(map(_celda, valores))):
                yield numero, celdas
            elif len(celdas) == 1:
                yield numero, ["NA"]

    # Si faltan casi todos los nombres, el encabezado puede estar más abajo, entre las filas con texto.
    con_texto = any(isinstance(v, str) for _, valores in columnas for v in valores[:_FILAS_DE_TITULO])
    nombrado = not con_texto or 2 * sum(bool(llenas(list(nombre))) for nombre in nombres) > len(nombres)
    origen = "La Series" if es_serie else "El DataFrame"
    return Hoja(origen, filas, encabezado=range(len(niveles)) if nombrado else None)
