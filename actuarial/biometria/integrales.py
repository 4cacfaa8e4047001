"""Integrales y sumas de la supervivencia a muchas edades a la vez, para los modelos sin fórmula."""

import functools
import math

import numpy as np

from actuarial._base.errores import avisar
from actuarial._base.tipos import TOL_CUADRATURA, Arreglo
from actuarial._numerico.redondeo import EPSILON
from actuarial.biometria.supervivencia import Supervivencia
from actuarial.biometria.vida_futura import VidaFutura

GRADO = 16
_LOTE = 1024
_RONDAS = 60
_MAXIMO_DE_PANELES = 200_000
_BLOQUE = 128
_SUMANDOS = 4096


@functools.cache
def chebyshev() -> tuple[Arreglo, Arreglo, Arreglo]:
    """Nodos en [0, 1] con sus extremos, la matriz de valores a coeficientes y los pesos de la integral."""
    nodos = np.sin(np.linspace(0, np.pi / 2, GRADO + 1)) ** 2
    matriz = np.linalg.inv(np.polynomial.chebyshev.chebvander(2 * nodos - 1, GRADO)).T
    return nodos, matriz, matriz[:, ::2] @ (1 / (1 - np.arange(0, GRADO + 1, 2) ** 2))


def media_parcial(modelo: Supervivencia, x: Arreglo, t: Arreglo) -> Arreglo:
    """E[T(x); T(x) ≤ t], que es la integral de spx − tpx para s entre 0 y t."""
    salida = np.zeros_like(x)
    if (sin_fin := np.isinf(t)).any():
        edades, lugar = np.unique(x[sin_fin], return_inverse=True)
        salida[sin_fin] = _esperanzas(modelo, edades)[lugar]
    finitos = np.flatnonzero(~sin_fin & (t > 0))
    for inicio in range(0, finitos.size, _LOTE):
        lote = finitos[inicio : inicio + _LOTE]
        salida[lote] = _en_plazos_finitos(modelo, x[lote], t[lote])
    return salida


def _esperanzas(modelo: Supervivencia, x: Arreglo) -> Arreglo:
    """Las esperanzas de vida a unas edades crecientes: se integra la última y se retrocede."""
    e = [VidaFutura(modelo, float(x[-1])).mean()]
    if math.isinf(e[0]) or x.size == 1:
        return np.full_like(x, e[0])
    tramos = x[:-1], np.diff(x)
    for vividos, p in zip(modelo._vividos(*tramos)[::-1], modelo._p(*tramos)[::-1], strict=True):
        e.append(vividos + p * e[-1])
    return np.array(e[::-1])


def _paneles_iniciales(modelo: Supervivencia, x: Arreglo, t: Arreglo) -> list[Arreglo]:
    """De qué integral es cada panel y sus extremos. Se achican hacia 0 hasta dar con los vivos."""
    cual, b, paneles = np.arange(x.size), np.minimum(t, modelo.edades[1] - x), []
    while cual.size:
        largo = (modelo._integrada(x[cual], b / 4) > 0.5) & (b > 1e-300)
        paneles.append((cual, np.where(largo, b / 4, 0), b))
        cual, b = cual[largo], b[largo] / 4
    return [np.concatenate(columna) for columna in zip(*paneles, strict=True)]


def _en_plazos_finitos(modelo: Supervivencia, x: Arreglo, t: Arreglo) -> Arreglo:
    nodos, matriz, pesos = chebyshev()
    total, error, al_final = np.zeros_like(x), np.zeros_like(x), modelo._integrada(x, t)
    quiebres = np.r_[-np.inf, modelo._quiebres(), np.inf]
    cual, a, b = _paneles_iniciales(modelo, x, t)
    for ronda in range(_RONDAS):
        s = np.minimum(a[:, None] + (b - a)[:, None] * nodos, b[:, None])
        h = modelo._integrada(np.repeat(x[cual], nodos.size), s.ravel()).reshape(s.shape)
        y = np.where(np.isinf(h), 0, -np.exp(-h) * np.expm1(h - al_final[cual, None]))
        valores, errores = y @ pesos * (b - a), np.abs(y @ matriz[:, -3:]).max(axis=1) * (b - a)
        malos = errores > 1e-13 * (total + np.bincount(cual, valores, x.size))[cual]
        # Lo que el redondeo de la edad no deja ver no mejora al partir.
        malos &= (errores > EPSILON * (x[cual] + b) * np.ptp(y, axis=1)) | (ronda < 6)
        malos &= (ronda < _RONDAS - 1) & (malos.sum() < _MAXIMO_DE_PANELES)
        total += np.bincount(cual[~malos], valores[~malos], x.size)
        error += np.bincount(cual[~malos], errores[~malos], x.size)
        if not malos.any():
            break
        cual, a, b = cual[malos], a[malos], b[malos]
        corte = (a + b) / 2
        siguiente = np.searchsorted(quiebres, x[cual] + corte)
        for quiebre in (quiebres[siguiente - 1] - x[cual], quiebres[siguiente] - x[cual]):
            corte = np.where((a < quiebre) & (quiebre < b), quiebre, corte)
        cual, a, b = np.r_[cual, cual], np.r_[a, corte], np.r_[corte, b]
    avisar("El tiempo vivido", float((error / np.maximum(total, 1e-290)).max()), TOL_CUADRATURA)
    return total


def esperanza_abreviada(modelo: Supervivencia, x: Arreglo) -> Arreglo:
    """Σ kpx. Lo que queda tras 4096 años, si queda algo, se suma con la fórmula de Euler-Maclaurin."""
    if x.size > _LOTE:
        lotes = np.array_split(x, math.ceil(x.size / _LOTE))
        return np.concatenate([esperanza_abreviada(modelo, lote) for lote in lotes])
    total, activas = np.zeros_like(x), np.arange(x.size)
    for inicio in range(1, _SUMANDOS, _BLOQUE):
        k = np.arange(inicio, inicio + _BLOQUE, dtype=float)
        p = modelo._p(np.repeat(x[activas], _BLOQUE), np.tile(k, activas.size)).reshape(-1, _BLOQUE)
        total[activas] += p.sum(axis=1)
        siguen = (p[:, -1] > 1e-22 * total[activas]) & (x[activas] + k[-1] < modelo.edades[1])
        if not siguen.any():
            return total
        activas, ultima = activas[siguen], p[siguen, -1]
    y = x[activas] + _SUMANDOS
    total[activas] += ultima * (modelo._esperanza(y) - 0.5 + modelo._fuerza(y, np.zeros_like(y)) / 12)
    return total
