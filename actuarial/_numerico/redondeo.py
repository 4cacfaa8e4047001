"""Comparaciones que perdonan el redondeo: 0.7 + 0.1 alcanza 0.8 y 1.1 × 100 no pasa de 110."""

import math
from collections.abc import Iterable

import numpy as np

from actuarial._base.tipos import Arreglo, Resultado, Valores
from actuarial._base.umbrales import EPSILON as EPSILON

#: Diferencia relativa que se atribuye al redondeo. Un centavo sobre 1e12 es cinco veces mayor.
HOLGURA = 2e-15
#: Los términos que `acumular_por_bloques` suma seguidos: su redondeo aún es de unas decenas de EPSILON.
_BLOQUE = 1024
#: Casi el menor flotante con todas sus cifras: lo que hay que retroceder desde el 0.
_MINIMO = 1e-307


def cerca(a: Valores, b: Valores) -> Resultado:
    """Si dos números son el mismo, salvo por el redondeo."""
    with np.errstate(invalid="ignore", over="ignore"):
        return (a == b) | (np.abs(a - b) < HOLGURA * np.minimum(np.abs(a), np.abs(b)))


def arriba(x: Valores) -> Resultado:
    """El mayor número que aún cuenta como `x`: «átomo ≤ x» se escribe `atomo <= arriba(x)`."""
    return x * (1 + np.sign(x) * HOLGURA)


def antes(x: Valores) -> Resultado:
    """Un número a la izquierda de `x` que ya no cuenta como `x`, para límites por la izquierda."""
    return x * (1 - np.sign(x) * 2 * HOLGURA) - _MINIMO


def sin_resto(y: Arreglo, escala: Arreglo) -> Arreglo:
    """Quita a y el resto que deja operar con números de esa escala: 100.1 − 100 es 0.1."""
    with np.errstate(all="ignore"):
        potencia_de_diez = 10.0 ** np.clip(11 - np.floor(np.log10(escala)), 2, 22)
        corto = np.rint(y * potencia_de_diez) / potencia_de_diez
        return np.where((np.abs(corto - y) <= 2 * EPSILON * escala) & (corto != 0), corto, y)


def mas_cercano(puntos: Arreglo, x: Arreglo) -> Arreglo:
    """Para cada `x`, el índice del más cercano de los `puntos`, que están ordenados y no faltan."""
    derecho = np.minimum(np.searchsorted(puntos, x), puntos.size - 1)
    izquierdo = np.maximum(derecho - 1, 0)
    return np.where(x - puntos[izquierdo] < puntos[derecho] - x, izquierdo, derecho)


def agrupar(valores: Arreglo, masas: Arreglo) -> tuple[Arreglo, Arreglo]:
    """Ordena unos átomos, funde los que coinciden y quita los de masa 0."""
    valores, masas = valores[masas > 0], masas[masas > 0]
    if not valores.size:
        return valores, masas
    orden = np.argsort(valores, kind="stable")
    valores, masas = valores[orden] + 0.0, masas[orden]
    inicios = np.flatnonzero(np.r_[True, ~cerca(valores[1:], valores[:-1])])
    return valores[inicios], np.add.reduceat(masas, inicios)


def acumular(terminos: Arreglo) -> Arreglo:
    """Sumas parciales compensadas: su error no crece con el número de términos."""
    sumas = np.cumsum(terminos, dtype=float)
    if not sumas.size or not np.isfinite(sumas[-1]):
        return sumas
    previas = np.r_[0.0, sumas[:-1]]
    entrado = sumas - previas
    return sumas + np.cumsum((previas - (sumas - entrado)) + (terminos - entrado))


def acumular_por_bloques(terminos: Arreglo) -> Arreglo:
    """El 0 y las sumas parciales. Es casi tan precisa como `acumular`, y tan rápida como `np.cumsum`."""
    sumas = np.zeros(-(-(terminos.size + 1) // _BLOQUE) * _BLOQUE)
    sumas[1 : terminos.size + 1] = terminos
    bloques = sumas.reshape(-1, _BLOQUE)
    np.cumsum(bloques, axis=1, out=bloques)
    bloques[1:] += acumular(bloques[:-1, -1])[:, None]
    return sumas[: terminos.size + 1]


def suma_limpia(terminos: Iterable[float]) -> float:
    """La suma, sin el resto que deja operar con decimales: 0.1 + 0.2 es 0.3."""
    lista = list(terminos)
    if not math.isfinite(escala := sum(map(abs, lista))) or all(x % 1 == 0 for x in lista):
        return float(sum(lista))
    return float(sin_resto(np.array(math.fsum(lista)), np.array(escala)))
