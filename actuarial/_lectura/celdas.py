"""Celdas y hojas, vengan de un texto o de un libro, y cómo se comparan y se citan."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple, TypeAlias

#: Un texto sin espacios en los extremos o, en un libro, también un número o una fecha.
Celda: TypeAlias = Any
#: El número de la fila, como lo muestra un editor, y sus celdas.
Fila: TypeAlias = tuple[int, list[Celda]]

_AUSENTES = {"", "na", "n a", "nan", "nd", "n d", "s d", "null", "none", "sin dato", "sin datos"}


class Hoja(NamedTuple):
    """Una fuente de filas no vacías, que se puede recorrer varias veces sin guardarlas todas."""

    origen: str
    filas: Callable[[], Iterator[Fila]]
    #: `None` en un libro; `""` en un texto de una sola columna.
    separador: str | None = None
    #: Qué lugares ocupa el encabezado entre las filas, si el formato lo fija y no hay que buscarlo.
    encabezado: range | None = None
    #: El texto entero, en UTF-8, si cada una de sus líneas es una fila de esta hoja.
    crudo: bytes | None = None


def llenas(celdas: list[Celda]) -> list[Celda]:
    """Las celdas que no están vacías."""
    return [c for c in celdas if c != ""]


def en_linea(celdas: list[Celda]) -> str:
    """El texto de una fila entera."""
    return " ".join(map(escribir, llenas(celdas)))


def escribir(celda: Celda) -> str:
    """La celda como texto; el 2020.0 de un libro es `2020`."""
    return f"{celda:.15g}" if isinstance(celda, float) else str(celda)


def sin_acentos(celda: Celda) -> str:
    """El texto sin acentos ni variantes tipográficas: `ₙqₓ` es `nqx`."""
    texto = escribir(celda)
    if texto.isascii():
        return texto
    return "".join(c for c in unicodedata.normalize("NFKD", texto) if not unicodedata.combining(c))


def clave(celda: Celda) -> str:
    """Las palabras de la celda, en minúsculas y sin acentos ni signos, para comparar nombres."""
    return " ".join(re.findall(r"[^\W_]+", sin_acentos(celda).casefold()))


def palabras(celda: Celda) -> str:
    """Como `clave`, pero separa también las palabras pegadas: `ClaimAmount` es `claim amount`."""
    return clave(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", sin_acentos(celda)))


def falta(celda: Celda) -> bool:
    """Si la celda está vacía o dice que no hay dato: `NA`, `..`, `-`, `#N/A`."""
    if not isinstance(celda, str):
        return False
    return (clave(celda) in _AUSENTES and not re.search("[%‰€$£]", celda)) or bool(
        re.fullmatch(r"#[¡¿]?[A-Z/0]+[!?]?", celda)
    )


def mostrar(celda: Celda) -> str:
    """La celda entre comillas, abreviada y sin caracteres de control, para un mensaje."""
    texto = "".join(c if c.isprintable() else " " for c in escribir(celda)[:61])
    return f"«{texto if len(texto) <= 60 else texto[:59] + '…'}»"


def enumerar(textos: Iterable[object], maximo: int = 20) -> str:
    """Una lista separada por comas que no crece sin límite."""
    lista = list(textos)
    resto = f" y {len(lista) - maximo} más" if len(lista) > maximo else ""
    return ", ".join(map(str, lista[:maximo])) + resto
