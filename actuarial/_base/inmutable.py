"""Objetos que no cambian y que se imprimen como la llamada que los construye."""

import functools
from typing import Any

import numpy as np

_MAXIMO_IMPRESO = 30


class Inmutable:
    """Sella el objeto al terminar su `__init__`. `functools.cached_property` sigue funcionando."""

    def __init_subclass__(cls) -> None:
        if (iniciar := cls.__dict__.get("__init__")) is None:
            return

        @functools.wraps(iniciar)
        def iniciar_y_sellar(self: Any, *args: Any, **kwargs: Any) -> None:
            iniciar(self, *args, **kwargs)
            if type(self).__init__ is iniciar_y_sellar:
                self.__dict__["_sellado"] = True

        cls.__init__ = iniciar_y_sellar  # type: ignore[method-assign]

    def __setattr__(self, nombre: str, valor: Any) -> None:
        if "_sellado" in self.__dict__:
            self.__delattr__(nombre)
        object.__setattr__(self, nombre, valor)

    def __delattr__(self, nombre: str) -> None:
        raise AttributeError(
            f"{type(self).__name__} es inmutable: en vez de cambiar «{nombre}», construye otro objeto."
        )


def texto(valor: Any) -> str:
    """Escribe un valor como lo escribiría una persona: `500` y no `np.float64(500.0)`."""
    if isinstance(valor, np.generic) or (isinstance(valor, np.ndarray) and valor.ndim == 0):
        valor = valor.item()
    if isinstance(valor, float) and valor.is_integer() and abs(valor) < 1e16:
        return str(int(valor))
    if isinstance(valor, list | tuple | np.ndarray):
        if len(valor) > _MAXIMO_IMPRESO:
            return f"[{texto(valor[0])}, {texto(valor[1])}, …, {texto(valor[-1])}]"
        interior = ", ".join(map(texto, valor))
        return f"({interior})" if isinstance(valor, tuple) and len(valor) > 1 else f"[{interior}]"
    if callable(valor) and hasattr(valor, "__name__"):
        return str(valor.__name__)
    return repr(valor)


def llamada(nombre: str, /, *args: Any, **kwargs: Any) -> str:
    """El texto de `nombre(*args, **kwargs)`, para un `__repr__`."""
    partes = [*map(texto, args), *(f"{clave}={texto(valor)}" for clave, valor in kwargs.items())]
    return f"{nombre}({', '.join(partes)})"
