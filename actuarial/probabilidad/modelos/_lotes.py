"""Muchas integrales de una variable a la vez, para anidarlas en una integral doble.

El integrando devuelve cinco filas, y la integral también, así que una sirve de integrando a otra.
Los paneles se parten hasta resolver la `MASA` y el `VALOR`; las demás filas solo se acumulan.
La regla es la de `_numerico/paneles.py`, que refina una sola integral: anidada, exigiría una llamada
por cada nodo exterior.
"""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from actuarial._base.tipos import TOL_CUADRATURA, Arreglo
from actuarial._numerico.cuadratura import MINIMO_FIABLE
from actuarial._numerico.paneles import regla_de_chebyshev
from actuarial._numerico.redondeo import EPSILON

#: La densidad f; g·f; |g|·f; el error de g·f, y la parte de |g|·f que está a punto de perderse de vista.
MASA, VALOR, MAGNITUD, ERROR, REMOTO = range(5)

#: Recibe unos puntos y la integral a la que pertenece cada uno.
Integrando: TypeAlias = Callable[[Arreglo, Arreglo], Arreglo]

_RONDAS = 60
_CORTES_POR_INTEGRAL = 120
_INTEGRALES_POR_LOTE = 128
#: Hacia el infinito se integra en el logaritmo de la distancia al otro extremo, con estos bordes.
_BORDES_LOGARITMICOS = np.array([-400.0, -45, -12, -2, 4, 14, 45, 400])
#: Lo que queda más allá de este logaritmo cuenta como `REMOTO`.
_ULTIMO_FIABLE = 330
#: Un intervalo cuyos extremos difieren en este factor se recorre en logaritmos.
_FACTOR_AMPLIO = 1e3
#: Cuánto se meten los nodos extremos de un panel, como poco y como mucho, en fracciones de su ancho.
_MENOR_MARGEN, _MAYOR_MARGEN = 1e-17, 1e-3
#: Un error menor que este ya no se distingue de 0.
_MENOR_ERROR = 1e-305


class Intervalos(NamedTuple):
    """Intervalos (a, b), quizá infinitos, y la integral a la que contribuye cada uno."""

    fila: Arreglo
    a: Arreglo
    b: Arreglo


class _Paneles(NamedTuple):
    """Intervalos de s. El punto es s si el sentido es 0, y origen + sentido · exp(s) si no."""

    fila: Arreglo
    origen: Arreglo
    sentido: Arreglo
    a: Arreglo
    b: Arreglo

    def partidos(self, cuales: Arreglo, bordes: Arreglo) -> "_Paneles":
        fila, origen, sentido = (np.repeat(c[cuales], bordes.shape[1] - 1) for c in self[:3])
        nuevos = _Paneles(fila, origen, sentido, bordes[:, :-1].ravel(), bordes[:, 1:].ravel())
        return _Paneles(*(c[nuevos.a < nuevos.b] for c in nuevos))


def _primer_borde(origen: Arreglo) -> Arreglo:
    """El logaritmo de la menor distancia al origen que el redondeo deja ver."""
    return np.log(2 * EPSILON * np.abs(origen))


def _iniciales(tramos: Intervalos, partes: int) -> _Paneles:
    recta = np.isinf(tramos.a) & np.isinf(tramos.b)  # Se parte en dos semirrectas.
    fila: Arreglo = np.append(tramos.fila, tramos.fila[recta])
    a: Arreglo = np.append(np.where(recta, 0, tramos.a), tramos.a[recta])
    b: Arreglo = np.append(tramos.b, np.zeros(recta.sum()))
    sentido: Arreglo = np.isinf(b).astype(float) - np.isinf(a)
    finito, origen = sentido == 0, np.where(np.isinf(a), b, a)
    # Un intervalo finito que abarca varios órdenes de magnitud también se recorre en logaritmos.
    cerca, lejos = np.minimum(np.abs(a), np.abs(b)), np.maximum(np.abs(a), np.abs(b))
    amplio = finito & (np.sign(a) == np.sign(b)) & (lejos > _FACTOR_AMPLIO * cerca)
    sentido[amplio], origen[amplio] = np.sign(a[amplio]), 0
    todos = _Paneles(
        fila, origen, sentido, np.where(amplio, np.log(cerca), a), np.where(amplio, np.log(lejos), b)
    )
    bordes = np.interp(np.linspace(0, 7, 7 * min(partes, 3) + 1), np.arange(8), _BORDES_LOGARITMICOS)
    primero = _primer_borde(origen[~finito, None])
    finitos = todos.partidos(finito, np.linspace(todos.a[finito], todos.b[finito], partes + 1, axis=1))
    infinitos = todos.partidos(~finito, np.maximum(bordes, primero))
    return _Paneles(*map(np.concatenate, zip(finitos, infinitos, strict=True)))


def _medir(f: Integrando, p: _Paneles) -> tuple[Arreglo, Arreglo, Arreglo, Arreglo]:
    """Por panel: las cinco integrales; el error de la masa y del valor; el inevitable, y el integrando."""
    nodos, pesos, ultimos = regla_de_chebyshev()
    ancho, resolucion = p.b - p.a, EPSILON * np.maximum(np.abs(p.a), np.abs(p.b))
    t = p.a[:, None] + ancho[:, None] * nodos
    # Los extremos se meten un poco, para no leer el otro lado de un salto ni caer en un polo.
    for columna, borde, lado in ((0, p.a, 1), (-1, p.b, -1)):
        t[:, columna] = borde + lado * np.clip(
            2 * EPSILON * np.abs(borde), _MENOR_MARGEN * ancho, _MAYOR_MARGEN * ancho
        )
    alcance = ancho
    if (log := p.sentido != 0).any():
        remoto, jacobiano = (np.abs(t) > _ULTIMO_FIABLE) & log[:, None], np.ones(t.shape)
        jacobiano[log] = np.exp(t[log])
        t[log] = p.origen[log, None] + p.sentido[log, None] * jacobiano[log]
        resolucion[log] += EPSILON * np.abs(p.origen[log]) / jacobiano[log, -1]
    y = f(t.ravel(), np.repeat(p.fila, nodos.size)).reshape(5, *t.shape)
    if log.any():
        y *= jacobiano
        np.copyto(y[REMOTO], y[MAGNITUD], where=remoto)
        alcance = ancho * jacobiano.max(axis=1, where=y[MASA] > 0, initial=0)
    error = np.abs(y[:2] @ ultimos).max(axis=2) * ancho
    # Una densidad menor que MINIMO_FIABLE se lee como 0: ese escalón no es un salto que haya que buscar.
    ruido = resolucion * np.ptp(y[:2], axis=2) + 1000 * MINIMO_FIABLE * alcance + _MENOR_ERROR
    sumas = y @ pesos * ancho
    # Lo que queda antes del primer borde no se integra, y puede pesar si allí hay un polo.
    sumas[ERROR] += np.where(
        log & (p.a <= _primer_borde(p.origen) + TOL_CUADRATURA), 2 * y[MAGNITUD, :, 0], 0
    )
    return sumas, error, ruido, y[:2]


def _cortes(a: Arreglo, b: Arreglo, y: Arreglo) -> Arreglo:
    """Bordes que parten cada panel en cuatro o, si el integrando salta entre dos nodos, por esos nodos."""
    pasos = np.abs(np.diff(y, axis=1))
    i, nodos = pasos.argmax(axis=1), regla_de_chebyshev()[0]
    salta = (pasos.max(axis=1) > 0.3 * pasos.sum(axis=1)) & (nodos[i] > 0.02) & (nodos[i + 1] < 0.98)
    en_el_borde = ~salta & (pasos.max(axis=1) > 0.9 * pasos.sum(axis=1))
    fracciones = np.tile([0.25, 0.5, 0.75], (a.size, 1))
    fracciones[salta | en_el_borde] = nodos[i[:, None] + [0, 1, 1]][salta | en_el_borde]
    return np.column_stack([a, np.minimum(a[:, None] + (b - a)[:, None] * fracciones, b[:, None]), b])


def _un_lote(f: Integrando, paneles: _Paneles, n: int, tolerancia: float) -> Arreglo:
    def por_fila(fila: Arreglo, valores: Arreglo) -> Arreglo:
        return np.array([np.bincount(fila, columna, n) for columna in valores])

    total, cortes = np.zeros((5, n)), np.zeros(n)
    for ronda in range(_RONDAS):
        if not paneles.fila.size:
            break
        sumas, error, ruido, y = _medir(f, paneles)
        referencia = total[[MASA, MAGNITUD]] + por_fila(paneles.fila, sumas[[MASA, MAGNITUD]])
        umbral = np.maximum(tolerancia * referencia[:, paneles.fila], ruido)
        umbral[VALOR] += sumas[ERROR]
        malos = (error > umbral).any(axis=0)
        malos &= paneles.b - paneles.a > 64 * EPSILON * np.abs(paneles.a)
        cortes += np.bincount(paneles.fila, malos, n)
        malos &= (cortes[paneles.fila] <= _CORTES_POR_INTEGRAL) & (ronda < _RONDAS - 1)
        sumas[ERROR] += error[VALOR]
        total += por_fila(paneles.fila[~malos], sumas[:, ~malos])
        culpable = np.where((error[MASA] > umbral[MASA])[malos, None], y[MASA, malos], y[VALOR, malos])
        paneles = paneles.partidos(malos, _cortes(paneles.a[malos], paneles.b[malos], culpable))
    return total


def integrar_tramos(f: Integrando, tramos: Intervalos, n: int, tolerancia: float, partes: int = 1) -> Arreglo:
    """Las cinco filas de `n` integrales. Con más `partes`, la malla inicial es más fina y distinta."""
    total = np.zeros((5, n))
    with np.errstate(all="ignore"):
        for inicio in range(0, n, _INTEGRALES_POR_LOTE):
            fin = min(inicio + _INTEGRALES_POR_LOTE, n)
            cuales = (tramos.fila >= inicio) & (tramos.fila < fin) & (tramos.a < tramos.b)
            lote = Intervalos(tramos.fila[cuales] - inicio, tramos.a[cuales], tramos.b[cuales])
            total[:, inicio:fin] = _un_lote(
                lambda t, fila, inicio=inicio: f(t, fila + inicio),  # type: ignore[misc]
                _iniciales(lote, partes),
                fin - inicio,
                tolerancia,
            )
    return total
