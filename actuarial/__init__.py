"""Matemáticas actuariales con resultados que son correctos o avisan de que no lo son."""

from . import datos as datos
from ._base.errores import ArchivoInvalido as ArchivoInvalido
from ._base.errores import AvisoDePrecision as AvisoDePrecision
from ._base.errores import NoExiste as NoExiste
from ._base.errores import ParametroInvalido as ParametroInvalido
from .aplicaciones import *  # noqa: F403
from .biometria import *  # noqa: F403
from .probabilidad import *  # noqa: F403
from .riesgo import *  # noqa: F403
from .seguro import *  # noqa: F403


def __getattr__(nombre: str) -> object:
    if nombre == "graficas":
        from importlib import import_module

        return import_module(".graficas", __name__)
    raise AttributeError(f"el módulo 'actuarial' no tiene el atributo {nombre!r}")
