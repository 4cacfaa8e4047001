"""Matemáticas actuariales con resultados que son correctos o avisan de que no lo son.

Cada capítulo enumera sus nombres públicos en su `__all__`, y todos se importan también desde aquí.
Salvo `probabilidad`, que usan todos, un capítulo se carga la primera vez que se pide uno de sus nombres.
"""

import importlib
import typing

from actuarial._base.errores import ArchivoInvalido as ArchivoInvalido
from actuarial._base.errores import AvisoDePrecision as AvisoDePrecision
from actuarial._base.errores import NoExiste as NoExiste
from actuarial._base.errores import ParametroInvalido as ParametroInvalido
from actuarial.probabilidad import *

__version__ = "0.2.0"

#: Los capítulos, en el orden en que se busca un nombre: cada uno depende solo de los anteriores.
_CAPITULOS = ("probabilidad", "biometria", "seguro", "riesgo", "aplicaciones", "vida", "experiencia")
_MODULOS = ("datos", "graficas")
_ERRORES = ("ArchivoInvalido", "AvisoDePrecision", "NoExiste", "ParametroInvalido")

if typing.TYPE_CHECKING:  # Lo que ven mypy, los editores y las páginas de la referencia.
    from actuarial import datos as datos
    from actuarial import graficas as graficas
    from actuarial.aplicaciones import *
    from actuarial.biometria import *
    from actuarial.experiencia import *
    from actuarial.probabilidad.familias import *  # mypy no suma las listas `__all__` de las subcarpetas
    from actuarial.probabilidad.modelos import *
    from actuarial.riesgo import *
    from actuarial.seguro import *
    from actuarial.vida import *
else:

    def __getattr__(nombre: str) -> typing.Any:
        if nombre in _CAPITULOS + _MODULOS:
            return importlib.import_module(f"actuarial.{nombre}")
        if nombre == "__all__":
            return [*_ERRORES, *_MODULOS, *(n for c in map(__getattr__, _CAPITULOS) for n in c.__all__)]
        for capitulo in () if nombre.startswith("_") else map(__getattr__, _CAPITULOS):
            if nombre in capitulo.__all__:
                return globals().setdefault(nombre, getattr(capitulo, nombre))
        raise AttributeError(f"actuarial no tiene el nombre {nombre!r}.")

    def __dir__() -> list[str]:
        return sorted({*__getattr__("__all__"), *globals()})
