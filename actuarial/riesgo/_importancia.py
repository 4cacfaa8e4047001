r"""La ruina autorregresiva por simulación, con muestreo por importancia si la cola lo permite."""

import functools
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from actuarial._base.arreglos import en_un_punto
from actuarial._base.tipos import Arreglo
from actuarial._base.umbrales import EPSILON, MASA_DESPRECIABLE
from actuarial._numerico.progreso import progreso
from actuarial._numerico.ruina.inclinacion import cumulantes, mayor_tasa
from actuarial._numerico.ruina.paseo import masas_de_colas
from actuarial.probabilidad import Distribucion
from actuarial.riesgo._discretizacion import colas_medias
from actuarial.riesgo._simulacion import (
    CELDAS_POR_BLOQUE,
    FILAS_POR_LOTE,
    HOLGURA,
    MAXIMO_POR_TRAYECTORIA,
    limitar,
)
from actuarial.riesgo.resultados import clopper_pearson

MAXIMO_DE_PERIODOS = 2e9
#: Hasta dónde se sigue una trayectoria sin horizonte ni coeficiente de ajuste.
PERIODOS_SIN_AJUSTE = 2000
_CELDAS = 2**12
_Z = 1.959963984540054
#: Dadas una forma y la fecha, sortea innovaciones y el logaritmo de su razón de verosimilitud.
Sorteo = Callable[[tuple[int, int], int], tuple[Arreglo, Arreglo]]
#: Lo que el histograma deja fuera por la izquierda y, ya inclinado, por la derecha: nunca saldría.
_COLA_IZQUIERDA, _COLA_DERECHA = 1e-12, 1e-10


class Autorregresion(NamedTuple):
    """Lo que hace falta de una `RuinaAutorregresiva` para estimar su ruina."""

    innovaciones: Distribucion
    a: float
    prima: float
    reclamacion_inicial: float
    #: El coeficiente de ajuste, o 0 si no lo hay.
    ajuste: float
    deriva: float
    escala: float
    excedente_corregido: Callable[[float], float]


def autorregresion(innovaciones: Arreglo, a: float, anterior: Arreglo) -> Arreglo:
    """W[i] = Y[i] + a·W[i − 1] a lo largo de cada fila, duplicando cada vez el tramo ya sumado."""
    W = innovaciones.astype(float)
    W[:, 0] += a * anterior
    salto = 1
    while salto < W.shape[1] and abs(a) ** salto > EPSILON / 100:
        W[:, salto:] += a**salto * W[:, :-salto]
        salto *= 2
    return W


def estimar(
    modelo: Autorregresion, u: Arreglo, horizonte: float, n: int, rng: "np.random.Generator"
) -> Arreglo:
    """Tres filas: la ruina estimada en cada capital (en orden creciente) y su intervalo al 95 %."""
    if not modelo.ajuste:
        return _sin_inclinar(modelo, u, horizonte, n, rng)
    if horizonte < math.inf:
        limitar(horizonte, MAXIMO_POR_TRAYECTORIA, "periodos", "Omite el horizonte.")
    resultado, primero = np.empty((3, u.size)), 0
    while primero < u.size:
        sorteo, deriva = _inclinada(modelo, u[primero], horizonte, rng)
        periodos = min(horizonte, (max(modelo.excedente_corregido(u[-1]), 0) + 20 * modelo.escala) / deriva)
        sumas, cuadrados, _ = _recorrer(modelo, sorteo, u[primero:], horizonte, n, periodos)
        media = sumas / n
        radio = _Z * np.sqrt(np.maximum(cuadrados / n - media**2, 0) / (n - 1))
        # El intervalo normal solo vale si son muchas las trayectorias que pesan.
        efectivas = np.where(cuadrados > 0, sumas**2 / cuadrados, 0)
        radio[efectivas < 30] = math.inf
        resultado[:, primero:] = np.clip([media, media - radio, media + radio], 0, 1)
        dudosos = np.flatnonzero(efectivas[1:] < min(n / 100, efectivas[0] / 4))
        primero += 1 + dudosos[0] if dudosos.size else u.size
    return resultado


def _sin_inclinar(
    modelo: Autorregresion, u: Arreglo, horizonte: float, n: int, rng: "np.random.Generator"
) -> Arreglo:
    Y, a = modelo.innovaciones, modelo.a

    def sorteo(forma: tuple[int, int], t: int) -> tuple[Arreglo, Arreglo]:
        return Y.rvs(forma, rng), np.zeros(forma)

    periodos = horizonte if horizonte < math.inf else max(PERIODOS_SIN_AJUSTE, math.ceil(40 / (1 - abs(a))))
    ruinas, _, perdidas = _recorrer(modelo, sorteo, u, periodos, n, periodos)
    inferior, superior = clopper_pearson(np.rint(ruinas), n, 0.95)
    resto = np.zeros(u.size)
    if horizonte == math.inf and modelo.deriva > 0:
        # Después, la ruina llega de un solo golpe: la asintótica de Embrechts y Veraverbeke.
        efecto = max(1, 1 / (1 - a))
        for i, capital in enumerate(u):
            if (excedentes := capital - perdidas[1, perdidas[0] <= capital]).size:
                de_un_golpe = efecto * Y.stop_loss((excedentes + modelo.prima) / efecto) / modelo.deriva
                resto[i] = np.minimum(de_un_golpe, 1).mean() * (1 - ruinas[i] / n)
        if Y.support()[1] == math.inf and modelo.deriva * math.sqrt(periodos) < 4 * efecto * modelo.escala:
            superior[:] = 1  # La carga es tan pequeña que la deriva aún no domina al azar.
    return np.clip([ruinas / n + resto, inferior, superior + 2 * resto], 0, 1)


def _inclinada(
    modelo: Autorregresion, u: float, horizonte: float, rng: "np.random.Generator"
) -> tuple[Sorteo, float]:
    """El sorteo de la transformada de Esscher que lleva a la ruina, y cuánto pierde por periodo.

    Cada innovación se inclina en proporción a lo que habrá costado al llegar al horizonte.
    """
    a, c, r = modelo.a, modelo.prima, modelo.ajuste

    def efecto(faltan: Arreglo) -> Arreglo:
        """Lo que cuesta una innovación de 1 en los periodos que faltan, redondeado a pocos valores."""
        return 2 ** (np.rint(16 * np.log2(1 - a**faltan)) / 16) / (1 - a)

    meta = necesaria = -math.inf
    if horizonte < math.inf:  # Lo que deben aportar las innovaciones para agotar el capital a tiempo.
        meta = u + horizonte * c - a * (1 - a**horizonte) / (1 - a) * modelo.reclamacion_inicial
        efectos, veces = np.unique(efecto(np.arange(1, horizonte + 1)), return_counts=True)
        necesaria = meta / (efectos @ veces)
    puntos, masas, paso = _en_celdas(modelo, necesaria)
    cgf, unidad = cumulantes(masas, puntos), (1 - a) * 100 / np.ptp(puntos)
    if cgf(r / (1 - a))[1] < necesaria < puntos[-1]:

        def no_llega(s: float) -> bool:
            return bool((efectos * veces) @ [cgf(s * unidad * e)[1] for e in efectos] <= meta)

        r = max(r, unidad * mayor_tasa(no_llega, 100))

    @functools.cache
    def tabla(tasa: float) -> tuple[Arreglo, Arreglo]:
        razones = cgf(tasa)[0] - tasa * puntos
        acumuladas = np.cumsum(np.exp(np.log(masas) - razones))
        return acumuladas[:-1] / acumuladas[-1], razones

    def sorteo(forma: tuple[int, int], t: int) -> tuple[Arreglo, Arreglo]:
        tasas, Y, razon = r * efecto(horizonte - t - np.arange(forma[1])), np.empty(forma), np.empty(forma)
        for tasa in np.unique(tasas):
            acumuladas, razones = tabla(tasa)
            celda = np.searchsorted(acumuladas, rng.random((forma[0], (tasas == tasa).sum())))
            Y[:, tasas == tasa], razon[:, tasas == tasa] = puntos[celda], razones[celda]
        return Y + paso * (rng.random(forma) - 0.5), razon

    return sorteo, max(cgf(r / (1 - a))[1] / (1 - a) - c, MASA_DESPRECIABLE)


def _en_celdas(modelo: Autorregresion, necesaria: float) -> tuple[Arreglo, Arreglo, float]:
    """Las innovaciones como un histograma fino que conserva la media: centros, masas y ancho."""
    Y = modelo.innovaciones
    if not Y._nucleo.tiene_densidad:
        return *Y.atomos(), 0.0
    (minimo, maximo), tasa = Y.support(), modelo.ajuste / (1 - modelo.a)
    centro, alcance = max(Y.median(), necesaria), modelo.escala
    umbral = _COLA_DERECHA * en_un_punto(Y._nucleo.sf, centro)
    while en_un_punto(Y._nucleo.sf, centro + alcance) > umbral * math.exp(-tasa * alcance):
        alcance *= 1.5
    desde = max(minimo, Y.ppf(_COLA_IZQUIERDA))
    paso = (min(centro + alcance, maximo) - desde) / _CELDAS
    masas = masas_de_colas(colas_medias(Y, desde, paso, np.arange(_CELDAS)))
    return desde + paso * np.flatnonzero(masas), masas[masas > 0], paso


def _recorrer(
    modelo: Autorregresion, sorteo: Sorteo, u: Arreglo, horizonte: float, n: int, periodos: float
) -> tuple[Arreglo, Arreglo, Arreglo]:
    """Sigue cada trayectoria hasta que arruina a todos los capitales o llega al horizonte.

    Returns:
        Por capital, la suma de los pesos en el momento de la ruina y la de sus cuadrados; y la pérdida
        máxima y la final de las trayectorias del último lote que llegaron al horizonte.
    """
    limitar(n * periodos, MAXIMO_DE_PERIODOS, "periodos", "Acorta el horizonte o pide menos trayectorias.")
    cambios, lotes = np.zeros((2, u.size + 1)), math.ceil(n / FILAS_POR_LOTE)
    with progreso(lotes) as informar:
        for lote in range(lotes):
            estado = np.zeros((4, (n + lote) // lotes))  # Pérdida máxima, pérdida, log del peso y W.
            estado[3], t = modelo.reclamacion_inicial, 0
            while estado.size and t < horizonte:
                pasos = int(min(horizonte - t, CELDAS_POR_BLOQUE // estado.shape[1], 4 + t // 2))
                Y, razones = sorteo((estado.shape[1], pasos), t)
                t += pasos
                W = autorregresion(Y, modelo.a, estado[3])
                perdida = estado[1][:, None] + np.cumsum(W - modelo.prima, axis=1)
                peso = estado[2][:, None] + np.cumsum(razones, axis=1)
                holgura = HOLGURA * (t * modelo.prima + np.abs(perdida))
                peor = np.maximum.accumulate(np.column_stack([estado[0], perdida - holgura]), axis=1)
                # Un récord arruina a los capitales que quedan entre él y el anterior.
                record = peor[:, 1:] > peor[:, :-1]
                desde, hasta = (
                    np.searchsorted(u, peor[:, :-1][record]),
                    np.searchsorted(u, peor[:, 1:][record]),
                )
                cruza = hasta > desde
                for fila in (0, 1):
                    w = np.exp((fila + 1) * peso[record][cruza])
                    cambios[fila] += np.bincount(hasta[cruza], w, u.size + 1)
                    cambios[fila] -= np.bincount(desde[cruza], w, u.size + 1)
                estado = np.array([peor[:, -1], perdida[:, -1], peso[:, -1], W[:, -1]])[
                    :, peor[:, -1] <= u[-1]
                ]
            informar(lote + 1)
    # Se acumula desde el mayor capital, cuyos pesos son los menores, para no ahogarlos.
    sumas, cuadrados = np.cumsum(cambios[:, :0:-1], axis=1)[:, ::-1]
    return sumas, cuadrados, estado[:2]
