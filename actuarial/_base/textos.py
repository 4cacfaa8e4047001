"""Cómo se escribe un valor en un mensaje o en un `repr`."""

import unicodedata
from typing import Any

import numpy as np

#: Desde aquí, Python escribe un flotante con exponente.
_ENTERO_SIN_EXPONENTE = 1e16
_MAXIMO_IMPRESO = 30


def texto(valor: Any) -> str:
    """Escribe un valor como lo escribiría una persona: `500` y no `np.float64(500.0)`."""
    if isinstance(valor, np.generic) or (isinstance(valor, np.ndarray) and valor.ndim == 0):
        valor = valor.item()
    if isinstance(valor, float) and valor.is_integer() and abs(valor) < _ENTERO_SIN_EXPONENTE:
        return str(int(valor))
    if isinstance(valor, list | tuple | np.ndarray):
        if len(valor) > _MAXIMO_IMPRESO:
            return f"[{texto(valor[0])}, {texto(valor[1])}, …, {texto(valor[-1])}]"
        interior = ", ".join(map(texto, valor))
        return f"({interior})" if isinstance(valor, tuple) and len(valor) > 1 else f"[{interior}]"
    if callable(valor) and hasattr(valor, "__name__"):
        return str(valor.__name__)
    return repr(valor)


def normalizada(palabra: str) -> str:
    """Sin mayúsculas ni acentos, y con un guion por cada espacio o guion bajo."""
    letras = unicodedata.normalize("NFKD", palabra.strip().casefold().replace("_", "-").replace(" ", "-"))
    return "".join(letra for letra in letras if not unicodedata.combining(letra))


def llamada(nombre: str, /, *args: Any, **kwargs: Any) -> str:
    """El texto de `nombre(*args, **kwargs)`, para un `__repr__`."""
    partes = [*map(texto, args), *(f"{clave}={texto(valor)}" for clave, valor in kwargs.items())]
    return f"{nombre}({', '.join(partes)})"
