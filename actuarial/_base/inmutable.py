"""Objetos que no cambian y que se imprimen como la llamada que los construye."""

import functools
import inspect
from typing import Any, ClassVar

import numpy as np

from actuarial._base.llamadas import ayudar_en_los_metodos, explicar
from actuarial._base.memoria import sin_lo_recordado
from actuarial._base.textos import llamada, texto

__all__ = ["Inmutable", "llamada", "texto"]


class Inmutable:
    """Sella el objeto al terminar su `__init__`, y explica en español una llamada mal escrita.

    Lo que se calcula más tarde se guarda con las herramientas de `memoria.py`.
    """

    #: Los argumentos del constructor entre los que hay que elegir uno, para sugerir las dos llamadas.
    _uno_de: ClassVar[tuple[str, ...]] = ()

    def __init_subclass__(cls) -> None:
        ayudar_en_los_metodos(cls)
        if (iniciar := cls.__dict__.get("__init__")) is None:
            return

        @functools.wraps(iniciar)
        def iniciar_y_sellar(self: Any, /, *args: Any, **kwargs: Any) -> None:
            if type(self).__init__ is not iniciar_y_sellar:  # Lo llama el `__init__` de una subclase.
                return iniciar(self, *args, **kwargs)
            try:
                iniciar(self, *args, **kwargs)
            except TypeError:
                firma = inspect.signature(functools.partial(iniciar, self))
                uno_de = tuple(nombre for nombre in self._uno_de if nombre in firma.parameters)
                if error := explicar(type(self).__name__, firma, args, kwargs, uno_de):
                    raise error from None
                raise
            self._sellar()

        cls.__init__ = iniciar_y_sellar  # type: ignore[method-assign, assignment]

    def _sellar(self) -> None:
        self.__dict__["_sellado"] = True

    def __setattr__(self, nombre: str, valor: Any) -> None:
        if "_sellado" in self.__dict__:
            self.__delattr__(nombre)
        object.__setattr__(self, nombre, valor)

    def __delattr__(self, nombre: str) -> None:
        raise AttributeError(
            f"{type(self).__name__} es inmutable: en vez de cambiar «{nombre}», construye otro objeto."
        )

    def __getstate__(self) -> tuple[dict[str, Any], list[str]]:
        atributos = sin_lo_recordado(self)
        return atributos, [
            n for n, a in atributos.items() if isinstance(a, np.ndarray) and not a.flags.writeable
        ]

    def __setstate__(self, estado: tuple[dict[str, Any], list[str]]) -> None:
        atributos, de_solo_lectura = estado
        self.__dict__.update(atributos)
        for nombre in de_solo_lectura:  # `pickle` no siempre conserva esa marca.
            atributos[nombre].flags.writeable = False
