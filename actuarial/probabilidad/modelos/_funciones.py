"""Las funciones de varias variables que escribe un usuario, con NumPy, con `math` o con un `if`."""

import math
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import numpy as np

from actuarial._base.errores import ParametroInvalido
from actuarial._base.inmutable import texto
from actuarial._base.tipos import TOL_AGREGADO, Arreglo
from actuarial._base.umbrales import MINIMO_FIABLE
from actuarial._base.validacion import invalido

DeVarias: TypeAlias = Callable[..., Arreglo]

#: En cuántos puntos se coteja el resultado con arreglos contra el resultado con números.
_PUNTOS_DE_CONTROL = 16


def punto_a_punto(nombre: str, f: Callable[..., Any], columnas: Sequence[list[Any]]) -> Arreglo:
    """`f` en cada fila de números de Python. Un desbordamiento da `inf`; salirse del dominio, NaN."""

    def en(*punto: float) -> Any:
        try:
            return f(*punto)
        except OverflowError:
            return math.inf
        except ParametroInvalido:
            raise
        except (ZeroDivisionError, ValueError):
            return math.nan
        except TypeError as error:
            raise ParametroInvalido(
                f"{nombre} debe aceptar {len(punto)} números, uno por variable, pero falla en {texto(punto)}."
            ) from error

    valores = list(map(en, *columnas))
    try:
        crudo = np.array(valores)
        if crudo.ndim != 1 or crudo.dtype.kind in "US" or (crudo.dtype.kind == "O" and None in valores):
            raise TypeError
        if crudo.dtype.kind == "c":
            crudo = np.where(crudo.imag == 0, crudo.real, np.nan)
        return crudo.astype(float)
    except (TypeError, ValueError, OverflowError):
        raise ParametroInvalido(f"{nombre} debe devolver un número real por cada punto.") from None


def exigir_funcion(nombre: str, f: Any) -> None:
    if not callable(f):
        raise invalido(nombre, f, "ser una función", "Por ejemplo: lambda x, y: x + y.")


class _DeVariasVectorizada:
    """Lo que devuelve `de_varias`. Es una clase para que `pickle` la admita si admite la del usuario."""

    def __init__(self, nombre: str, f: Callable[..., Any]) -> None:
        self._nombre, self._f, self._admite_arreglos = nombre, f, True

    def __call__(self, *columnas: Arreglo) -> Arreglo:
        if (n := columnas[0].size) > _PUNTOS_DE_CONTROL and self._admite_arreglos:
            try:
                crudo = self._f(*(c.copy() for c in columnas))
                y = np.full(n, crudo) if type(crudo) in (int, float) else np.asarray(crudo)
            except (TypeError, ValueError, AttributeError, LookupError, ArithmeticError):
                y = np.empty(0)
            if y.shape == (n,) and y.dtype.kind in "biuf":
                # Con arreglos, (x > 0) + (y > 0) es un «o», y no la suma que vale con números.
                i = np.arange(_PUNTOS_DE_CONTROL) * (n - 1) // (_PUNTOS_DE_CONTROL - 1)
                control = punto_a_punto(self._nombre, self._f, [c[i].tolist() for c in columnas])
                if not (np.abs(y[i] - control) > TOL_AGREGADO * np.abs(control) + MINIMO_FIABLE).any():
                    return y.astype(float, copy=False)
            self._admite_arreglos = False
        return punto_a_punto(self._nombre, self._f, [c.tolist() for c in columnas])


def de_varias(nombre: str, f: Any) -> DeVarias:
    """`f` sobre arreglos planos: de una vez si eso da lo mismo que ir punto a punto."""
    exigir_funcion(nombre, f)
    return _DeVariasVectorizada(nombre, f)
