"""Lo que un objeto inmutable calcula una vez y recuerda, a salvo de varios hilos y de `pickle`.

Un valor se calcula aparte y se publica entero, en un solo paso: ningún hilo ve uno a medias. Lo
recordado no viaja con `pickle`; se vuelve a calcular.
"""

import functools
import threading
from collections.abc import Callable, Hashable
from typing import Any, TypeVar, cast

T = TypeVar("T")
Metodo = TypeVar("Metodo", bound=Callable[..., Any])


class perezoso(functools.cached_property[T]):
    """Un atributo que se calcula la primera vez que se pide.

    Dos hilos pueden calcularlo a la vez, pero los dos reciben el mismo objeto: el primero que se
    guardó. `cached_property` no lo asegura desde Python 3.12, y antes usaba un cerrojo por clase.
    """

    def __get__(self, objeto: Any, clase: Any = None) -> T:  # type: ignore[override]
        if objeto is None:
            return cast(T, self)
        return objeto.__dict__.setdefault(self.attrname, self.func(objeto))


def recordado(metodo: Metodo) -> Metodo:
    """Un método que recuerda su resultado para cada lista de argumentos, que van por posición."""

    @functools.wraps(metodo)
    def recordar(self: Any, *argumentos: Hashable) -> Any:
        valores, clave = memoria_de(self), (metodo.__qualname__, argumentos)
        if clave not in valores:
            valores.setdefault(clave, metodo(self, *argumentos))
        return valores[clave]

    return cast(Metodo, recordar)


def exclusivo(metodo: Metodo) -> Metodo:
    """Un método en que solo entra un hilo a la vez por objeto, para una tabla que crece con el uso."""

    @functools.wraps(metodo)
    def con_cerrojo(self: Any, *args: Any, **kwargs: Any) -> Any:
        with memoria_de(self).setdefault("cerrojo", threading.RLock()):
            return metodo(self, *args, **kwargs)

    return cast(Metodo, con_cerrojo)


class _Memoria(dict[Any, Any]):
    def __reduce__(self) -> tuple[Any, ...]:
        return _Memoria, ()


def memoria_de(objeto: Any) -> dict[Any, Any]:
    """El diccionario en que un objeto guarda lo que recuerda. Sale vacío de `pickle`."""
    try:
        return objeto.__dict__["_memoria"]
    except KeyError:
        return objeto.__dict__.setdefault("_memoria", _Memoria())


def sin_lo_recordado(objeto: Any) -> dict[str, Any]:
    """Los atributos de un objeto, salvo los perezosos: lo que hace falta para reconstruirlo."""
    return {
        nombre: valor
        for nombre, valor in objeto.__dict__.copy().items()
        if nombre != "_memoria"
        and not isinstance(getattr(type(objeto), nombre, None), functools.cached_property)
    }
