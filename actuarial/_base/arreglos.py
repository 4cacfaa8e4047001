"""Dos maneras de llamar a una función de arreglos."""

import numpy as np

from actuarial._base.tipos import Arreglo, Funcion, Valores


def donde(condicion: Arreglo, f: Funcion, x: Arreglo, resto: Valores) -> Arreglo:
    """`f(x)` donde se cumple la condición, y `resto` en los demás puntos, en los que `f` no se evalúa."""
    if condicion.all() and x.size:
        return f(x)
    salida = np.array(np.broadcast_to(resto, x.shape), dtype=float)
    if condicion.any():
        salida[condicion] = f(x[condicion])
    return salida


def en_un_punto(f: Funcion, x: float) -> float:
    """Una función de arreglos, evaluada en un solo número."""
    with np.errstate(all="ignore"):
        return float(f(np.array([x], dtype=float))[0])
