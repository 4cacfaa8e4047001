"""Tablas de filas desiguales, como un triángulo o las historias de varios riesgos."""

import math
from collections.abc import Iterable, Mapping, Set
from typing import Any

import numpy as np

from actuarial._base import validacion as v
from actuarial._base.errores import ParametroInvalido
from actuarial._base.inmutable import texto
from actuarial._base.tipos import Arreglo

#: El error relativo que dejan unas decenas de operaciones de coma flotante.
_REDONDEO = 1e-14


def _es_lista(valor: Any) -> bool:
    return isinstance(valor, Iterable) and not isinstance(valor, str | bytes | Mapping | Set)


def _falta(celda: Any) -> bool:
    """Si la celda está vacía: `None`, NaN, el `NA` de pandas o un valor enmascarado de NumPy."""
    if celda is None or celda is np.ma.masked or type(celda).__name__ == "NAType":
        return True
    return isinstance(celda, float | np.floating) and math.isnan(celda)


def con_indice(filas: Any) -> Any:
    """En un `DataFrame` de columnas «origen», «1», «2»…, pasa la primera al índice: no son montos."""
    # Al releer un CSV que escribió pandas, el índice vuelve como la columna «Unnamed: 0».
    nombres = [str(columna).replace("Unnamed: 0", "") for columna in getattr(filas, "columns", [])]
    con_cifras = [any(map(str.isdigit, nombre)) for nombre in nombres]
    if len(con_cifras) > 1 and not con_cifras[0] and all(con_cifras[1:]):
        return filas.set_index(filas.columns[0])
    return filas


def matriz(nombre: str, filas: Any, *, infinito: bool = False) -> Arreglo:
    """Las filas como matriz, con NaN en las celdas vacías y al final de las filas cortas."""
    if hasattr(filas, "columns"):
        filas = filas.to_numpy(dtype=object)
    elif isinstance(filas, Mapping):
        filas = list(filas.values())
    numerica = type(filas) is np.ndarray and filas.ndim == 2 and filas.dtype.kind in "iuf" and filas.size
    if numerica and (infinito or not np.isinf(filas).any()):
        return filas.astype(float)
    lista = list(filas) if _es_lista(filas) else []
    if not lista or not all(map(_es_lista, lista)):
        raise v.invalido(nombre, filas, "ser una lista de filas", "Por ejemplo: [[100, 150], [110]].")
    lista = [list(fila) for fila in lista]
    celdas = np.full((len(lista), max(map(len, lista))), np.nan)
    for i, fila in enumerate(lista):
        for j, celda in enumerate(fila):
            if not _falta(celda):
                celdas[i, j] = v.real(f"{nombre}[{i}][{j}]", celda, infinito=infinito)
    return celdas


def rotulos_de_filas(filas: Any) -> Any:
    """El índice de un `DataFrame` o las claves de un diccionario; `None` si las filas no traen nombre."""
    if hasattr(filas, "columns"):
        return filas.index
    return list(filas) if isinstance(filas, Mapping) else None


def rotulos(nombre: str, dados: Any, cuantos: int) -> tuple[Any, ...]:
    """`cuantos` rótulos distintos, que son números o textos. Si no se dan, 1, 2, 3…"""
    if dados is None:
        return tuple(range(1, cuantos + 1))
    if not _es_lista(dados):
        raise v.invalido(nombre, dados, "ser una lista de rótulos", "Por ejemplo: range(2021, 2026).")
    lista = [r.item() if isinstance(r, np.number) else r for r in dados]
    lista = [r if isinstance(r, int | float) else str(r) for r in lista]
    if len(lista) != cuantos:
        raise ParametroInvalido(f"{nombre} debe tener {cuantos} rótulos, pero tiene {len(lista)}.")
    if len(set(lista)) < cuantos:
        repetido = next(r for r in lista if lista.count(r) > 1)
        raise ParametroInvalido(f"{nombre} repite el rótulo {texto(repetido)}. Deben ser distintos.")
    return tuple(lista)


def fijo(valores: Any) -> Arreglo:
    """Una copia de solo lectura, para guardarla en un objeto inmutable."""
    copia = np.array(valores, dtype=float)
    copia.flags.writeable = False
    return copia


def sin_redondeo(diferencia: Arreglo, magnitud: Arreglo) -> Arreglo:
    """La diferencia, con 0 donde solo es el redondeo de restar números de esa magnitud."""
    return np.where(np.abs(diferencia) <= _REDONDEO * np.abs(magnitud), 0.0, diferencia)
