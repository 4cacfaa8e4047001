"""Las esperanzas de vida a muchas edades a la vez, para los modelos sin fórmula."""

import math

import numpy as np

from actuarial._base.errores import avisar
from actuarial._base.tipos import TOL_CUADRATURA, Arreglo
from actuarial._base.umbrales import EPSILON, MINIMO_FIABLE
from actuarial._numerico.redondeo import arriba
from actuarial.biometria._cuadratura import integrar_en_plazos
from actuarial.biometria._modelo import Modelo
from actuarial.biometria._vida_futura import VidaFutura

#: Edades, y años de cada una, que se suman de una vez.
_LOTE, _BLOQUE = 1024, 128
#: Tras tantos años la fuerza ya apenas cambia en uno, y Euler-Maclaurin da el resto de la suma.
_SUMANDOS = 4096
#: Un sumando que no cambia la suma aunque le sigan un millón como él.
_DESPRECIABLE = EPSILON / 1e6


def media_parcial(modelo: Modelo, x: Arreglo, t: Arreglo) -> Arreglo:
    """E[T(x); T(x) ≤ t], que es la integral de spx − tpx para s entre 0 y t."""
    salida = np.zeros_like(x)
    if (sin_fin := np.isinf(t)).any():
        edades, lugar = np.unique(x[sin_fin], return_inverse=True)
        salida[sin_fin] = _esperanzas(modelo, edades)[lugar]
    if (finitos := ~sin_fin & (t > 0)).any():
        salida[finitos] = _en_plazos_finitos(modelo, x[finitos], t[finitos])
    return salida


def _esperanzas(modelo: Modelo, x: Arreglo) -> Arreglo:
    """Las esperanzas de vida a unas edades crecientes: se integra la última y se retrocede."""
    e = [VidaFutura(modelo, float(x[-1])).mean()]
    if math.isinf(e[0]) or x.size == 1:
        return np.full_like(x, e[0])
    tramos = x[:-1], np.diff(x)
    for vividos, p in zip(modelo._vividos(*tramos)[::-1], modelo._p(*tramos)[::-1], strict=True):
        e.append(vividos + p * e[-1])
    return np.array(e[::-1])


def _en_plazos_finitos(modelo: Modelo, x: Arreglo, t: Arreglo) -> Arreglo:
    al_final = modelo._integrada(x, t)

    def mueren_despues(s: Arreglo, i: Arreglo) -> Arreglo:
        h = modelo._integrada(x[i], s)
        return np.where(np.isinf(h), 0, -np.exp(-h) * np.expm1(h - al_final[i]))

    total, error = integrar_en_plazos(modelo, x, t, mueren_despues)
    avisar("El tiempo vivido", float((error / np.maximum(total, MINIMO_FIABLE)).max()), TOL_CUADRATURA)
    return total


def esperanza_abreviada(modelo: Modelo, x: Arreglo, n: Arreglo) -> Arreglo:
    """Σ kpx, con k de 1 a n. Si n es infinito, lo que queda tras `_SUMANDOS` lo da Euler-Maclaurin."""
    if x.size > _LOTE:
        lotes = np.array_split(np.c_[x, n], math.ceil(x.size / _LOTE))
        return np.concatenate([esperanza_abreviada(modelo, *lote.T) for lote in lotes])
    total, activas, k = np.zeros_like(x), np.arange(x.size), np.arange(1.0, _BLOQUE + 1)
    while activas.size:
        p = modelo._p(np.repeat(x[activas], _BLOQUE), np.tile(k, activas.size)).reshape(-1, _BLOQUE)
        total[activas] += p.sum(axis=1, where=k <= arriba(n[activas, None]))
        siguen = (p[:, -1] > _DESPRECIABLE * total[activas]) & (x[activas] + k[-1] < modelo.edades[1])
        if k[-1] == _SUMANDOS and (sin_fin := siguen & np.isinf(n[activas])).any():
            y = x[activas[sin_fin]] + _SUMANDOS
            resto = modelo._esperanza(y) - 0.5 + modelo._fuerza(y, np.zeros_like(y)) / 12
            total[activas[sin_fin]] += p[sin_fin, -1] * resto
            siguen &= ~sin_fin
        activas, k = activas[siguen & (k[-1] < n[activas])], k + _BLOQUE
    return total
