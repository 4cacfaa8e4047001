"""Agrupa las pólizas iguales: una cartera de un millón suele tener solo unos miles de edades y plazos."""

import math

import numpy as np

from actuarial._base.tipos import Arreglo

#: Hasta tantas claves posibles, marcarlas en una tabla es mucho más rápido que ordenarlas.
_MAXIMO_DE_CLAVES = 2**22
#: Con menos elementos, ordenarlos no cuesta nada.
_POCOS = 2000


def clases(*columnas: Arreglo) -> tuple[list[Arreglo], Arreglo]:
    """Las combinaciones distintas de unas columnas, y la clase de cada elemento.

    Es `np.unique` por filas, sin ordenar cuando los valores son enteros. Las columnas se combinan como en
    cualquier operación de NumPy, y las clases salen con la forma del resultado.
    """
    forma = np.broadcast_shapes(*(np.shape(columna) for columna in columnas))
    clave, posibles = np.zeros((), dtype=np.intp), 1
    for columna in columnas:
        if np.size(columna) > 1 and (codigo := _codificar(columna))[1] > 1:
            if posibles > _MAXIMO_DE_CLAVES:
                clave, posibles = _compactar(clave, posibles)
            clave = clave * codigo[1] + codigo[0] if posibles > 1 else codigo[0]
            posibles *= codigo[1]
    clave, cuantas = _compactar(np.broadcast_to(clave, forma), posibles)
    ejemplar = np.empty(cuantas, dtype=np.intp)
    ejemplar[clave.ravel()] = np.arange(clave.size)
    return [np.broadcast_to(columna, forma).flat[ejemplar] for columna in columnas], clave


def _codificar(columna: Arreglo) -> tuple[Arreglo, int]:
    """Un entero no negativo para cada valor, distinto si el valor lo es, y cuántos enteros puede haber."""
    menor, mayor = columna.min(), columna.max()
    if menor == mayor:
        return columna, 1
    if columna.size > _POCOS and menor >= 0:
        acotada = columna
        if mayor == math.inf:
            mayor = columna.max(where=columna < math.inf, initial=0) + 1
            acotada = np.minimum(columna, mayor)
        if mayor < _MAXIMO_DE_CLAVES:
            enteros = acotada.astype(np.intp, copy=False)
            if enteros is acotada or (enteros == acotada).all():
                return enteros, int(mayor) + 1
    distintos, codigo = np.unique(columna, return_inverse=True)
    return codigo.reshape(columna.shape), distintos.size


def _compactar(clave: Arreglo, posibles: int) -> tuple[Arreglo, int]:
    """Renumera las claves desde 0, sin huecos."""
    if posibles > min(_MAXIMO_DE_CLAVES, 16 * clave.size):
        distintas, nueva = np.unique(clave, return_inverse=True)
        return nueva.reshape(clave.shape), distintas.size
    usada = np.zeros(posibles, dtype=bool)
    usada[clave] = True
    return np.asarray((np.cumsum(usada) - 1)[clave]), int(usada.sum())
