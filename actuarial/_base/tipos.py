"""Alias de tipos y tolerancias de toda la biblioteca."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

Arreglo: TypeAlias = np.ndarray[Any, np.dtype[Any]]
Funcion: TypeAlias = Callable[[Arreglo], Arreglo]
#: Un número, una lista, un arreglo o una columna de pandas.
Valores: TypeAlias = Any
#: Un número de Python si entró un número; un arreglo si entró una colección.
Resultado: TypeAlias = Any
Semilla: TypeAlias = "int | np.random.Generator | np.random.SeedSequence | np.random.RandomState | None"

# Tolerancias, relativas al número devuelto.
TOL_FORMULA = 1e-12
TOL_CUADRATURA = 1e-9
TOL_AGREGADO = 1e-6
TOL_HORIZONTE = 1e-3
