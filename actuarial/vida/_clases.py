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
    clave: Arreglo = np.zeros((), dtype=np.intp)
    niveles: list[list[Arreglo]] = []
    for columna in columnas:
        codigo, valores = _codificar(columna)
        if (
            posibles := math.prod(n[0].size for n in niveles)
        ) * valores.size > _MAXIMO_DE_CLAVES and posibles > 1:
            distintas, clave = _compactar(clave, niveles)
            niveles, posibles = [distintas], distintas[0].size
        if valores.size > 1:
            clave = clave * valores.size + codigo if posibles > 1 else codigo
        niveles.append([valores])
    return _compactar(np.broadcast_to(clave, forma), niveles)


def _codificar(columna: Arreglo) -> tuple[Arreglo, Arreglo]:
    """Unos valores, y la posición entre ellos de cada elemento de la columna."""
    if not columna.size:
        return np.zeros((), dtype=np.intp), np.zeros(1)
    if (menor := columna.min()) == (mayor := columna.max()):
        return np.zeros((), dtype=np.intp), np.array([menor])
    if columna.size > _POCOS and menor >= 0:
        acotada, tope = columna, mayor
        if mayor == math.inf:
            tope = np.floor(columna.max(where=columna < math.inf, initial=0)) + 1
            acotada = np.minimum(columna, tope)
        if tope < _MAXIMO_DE_CLAVES:
            enteros = acotada.astype(np.intp, copy=False)
            if enteros is acotada or (enteros == acotada).all():
                return enteros, np.append(np.arange(int(tope)), mayor).astype(columna.dtype)
    distintos, codigo = np.unique(columna, return_inverse=True)
    return codigo.reshape(columna.shape), distintos


def _compactar(clave: Arreglo, niveles: list[list[Arreglo]]) -> tuple[list[Arreglo], Arreglo]:
    """Las columnas de las claves usadas, y la clave sin huecos. Cada cifra de una clave indexa un nivel."""
    tamanos = [nivel[0].size for nivel in niveles]
    if math.prod(tamanos) > min(_MAXIMO_DE_CLAVES, _POCOS + 16 * clave.size):
        usadas, nueva = np.unique(clave, return_inverse=True)
    else:
        usada = np.zeros(math.prod(tamanos), dtype=bool)
        usada[clave] = True
        usadas, nueva = np.flatnonzero(usada), (np.cumsum(usada) - 1)[clave]
    cifras = np.unravel_index(usadas, tamanos)
    columnas = [valores[i] for nivel, i in zip(niveles, cifras, strict=True) for valores in nivel]
    return columnas, np.asarray(nueva).reshape(clave.shape)
