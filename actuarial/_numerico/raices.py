"""Inversión de funciones monótonas, sin intervalo inicial ni escala."""

from collections.abc import Callable

import numpy as np

from actuarial._base.tipos import Arreglo, Valores

_SIN_SIGNO = np.int64(2**63 - 1)
_PUNTOS_POR_RONDA = 256


def _orden(x: Arreglo) -> Arreglo:
    """Numera los flotantes de menor a mayor con enteros consecutivos."""
    bits = np.array(x, dtype=float).view(np.int64)
    return np.where(bits < 0, -(bits & _SIN_SIGNO), bits)


def _flotante(orden: Arreglo) -> Arreglo:
    return np.copysign(np.abs(orden).view(float), orden)


def primer_punto(
    cumple: Callable[[Arreglo, Arreglo], Arreglo], metas: Arreglo, a: Valores, b: Valores
) -> Arreglo:
    """Para cada meta, el menor flotante de (a, b] donde `cumple(x, meta)`, o `b` si no hay ninguno.

    La condición ha de ser falsa hasta un punto y verdadera desde él; los extremos pueden ser
    infinitos. Se parte la lista de los flotantes, no el intervalo, así que bastan 64 rondas en
    cualquier escala; con pocas metas se prueban muchos puntos a la vez y bastan 9.
    """
    bajo, alto = (_orden(np.broadcast_to(extremo, metas.shape)) for extremo in (a, b))
    while (activas := np.flatnonzero(bajo < alto - 1)).size:
        if (partes := _PUNTOS_POR_RONDA // activas.size) <= 2:
            bajo[activas], alto[activas] = _bisecar(cumple, metas[activas], bajo[activas], alto[activas])
            continue
        izquierda, derecha = bajo[activas, None], alto[activas, None]
        # La distancia puede no caber en un entero con signo; la aritmética modular lo resuelve.
        paso = np.maximum((derecha - izquierda).view(np.uint64) // np.uint64(partes), np.uint64(1))
        pruebas = np.minimum(izquierda + paso.view(np.int64) * np.arange(1, partes), derecha - 1)
        si = cumple(_flotante(pruebas).ravel(), np.repeat(metas[activas], partes - 1)).reshape(pruebas.shape)
        primera = np.where(si.any(axis=1), si.argmax(axis=1), partes - 1)
        filas, bordes = np.arange(activas.size), np.hstack([izquierda, pruebas, derecha])
        bajo[activas], alto[activas] = bordes[filas, primera], bordes[filas, primera + 1]
    return _flotante(alto)


def _bisecar(
    cumple: Callable[[Arreglo, Arreglo], Arreglo], metas: Arreglo, bajo: Arreglo, alto: Arreglo
) -> tuple[Arreglo, Arreglo]:
    """Parte en dos todos los intervalos, hasta que alguno ya no se puede partir."""
    for _ in range(max(int((alto - bajo).view(np.uint64).min()).bit_length() - 1, 1)):
        medio = bajo + ((alto - bajo).view(np.uint64) >> np.uint64(1)).view(np.int64)
        si = cumple(_flotante(medio), metas)
        bajo, alto = np.where(si, bajo, medio), np.where(si, medio, alto)
    return bajo, alto


def acercar(
    cumple: Callable[[Arreglo, Arreglo], Arreglo], metas: Arreglo, a: Arreglo, b: Arreglo
) -> tuple[Arreglo, Arreglo]:
    """Reduce los intervalos de `primer_punto` a un orden de magnitud, sin probar puntos muy lejanos."""
    a, b = a.copy(), b.copy()
    for _ in range(90):
        signo = np.where(b > 0, 1.0, -1.0)
        menor, mayor = np.where(b > 0, a, -b), np.where(b > 0, b, -a)
        if not (i := np.flatnonzero(mayor > 16 * menor)).size:
            break
        x = np.where(np.isinf(mayor), np.where(menor > 0, 2.5 * menor, 1.0), mayor / 16)
        x = np.where(menor < 0, 0.0, signo * x)[i]
        si = cumple(x, metas[i])
        a[i[~si]], b[i[si]] = x[~si], x[si]
    return a, b
