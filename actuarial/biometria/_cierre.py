"""El aviso de que un resultado depende de la fila que se inventó para cerrar una tabla.

Los datos no dicen qué pasa después de su última edad. La fila inventada es un extremo: todos mueren
enseguida. El otro es que la mortalidad deje de crecer. Si un resultado cambia de uno a otro, no sale de
los datos.
"""

import functools
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np

from actuarial._base.errores import avisar, retener_avisos
from actuarial._base.tipos import Valores

#: Un cambio menor que el 0.1 % se pierde entre las cifras con que se publica una tabla.
TOLERANCIA_DEL_CIERRE = 1e-3
_CAUSA = (
    "El resultado depende de edades posteriores a los datos: la tabla no cierra, y se supuso una última "
    "fila con q=1. Completa la tabla, o acepta esa fila con cerrar=True al construirla o leerla."
)

Metodo = TypeVar("Metodo", bound=Callable[..., Any])


def cotejar_cierre(nombre: str, valor: Valores, otro: Valores) -> None:
    """Avisa si `valor`, con la fila inventada, se aparta de `otro`, con la tabla prolongada."""
    valor, otro = np.asarray(valor, dtype=float), np.asarray(otro, dtype=float)
    with np.errstate(all="ignore"):
        cambio = np.abs(otro - valor) / np.abs(np.where(valor == 0, otro, valor))
    avisar(nombre, float(cambio[valor != otro].max(initial=0)), TOLERANCIA_DEL_CIERRE, _CAUSA)


def vigila_el_cierre(metodo: Metodo) -> Metodo:
    """Repite el cálculo con `self._sin_cerrar`, el mismo objeto sobre la tabla prolongada, si lo hay."""

    @functools.wraps(metodo)
    def vigilado(self: Any, *args: Any, **kwargs: Any) -> Any:
        valor = metodo(self, *args, **kwargs)
        if (alternativa := self._sin_cerrar) is not None:
            with retener_avisos():
                otro = metodo(alternativa, *args, **kwargs)
            cotejar_cierre(metodo.__name__, valor, otro)
        return valor

    return cast(Metodo, vigilado)
