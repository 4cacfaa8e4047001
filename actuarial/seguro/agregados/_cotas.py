"""Cotas de la función de distribución de un total, redondeando cada monto en un solo sentido."""

import math

import numpy as np

from actuarial._base.tipos import TOL_AGREGADO, TOL_CUADRATURA, Arreglo
from actuarial._base.umbrales import EPSILON, MINIMO_FIABLE
from actuarial._numerico.medidas import multiplos, paso_comun
from actuarial._numerico.redondeo import acumular, arriba
from actuarial.seguro.agregados._clasicos import AMORTIGUACION, COLA_IZQUIERDA, piso_de, plantear, por_fft
from actuarial.seguro.agregados._motor.terminos import Termino
from actuarial.seguro.agregados.discretizacion import repartir


def acotar(terminos: list[Termino], x: Arreglo, soporte: tuple[float, float]) -> tuple[Arreglo, Arreglo]:
    """La cota inferior y la superior de F en cada x."""
    inferior, superior = (arriba(x) >= soporte[1]) * np.ones((2, 1))
    pisos = [piso_de(t) if t.frecuencia.fija else 0.0 for t in terminos]
    inicio = sum(t.frecuencia.minimo * piso for t, piso in zip(terminos, pisos, strict=True))
    montos = sum(t.frecuencia.media for t in terminos)
    # El redondeo de la FFT, con holgura, y lo que no se representó de cada monto o de cada conteo.
    margen = 4 * EPSILON * math.exp(AMORTIGUACION) * (4 + montos)
    margen += sum(COLA_IZQUIERDA + t.omitida for t in terminos)
    if any(t.monto.nucleo.tolerancia > TOL_CUADRATURA for t in terminos):
        margen += min(TOL_AGREGADO * montos, 1.0)
    dentro = (arriba(x) >= soporte[0]) & (arriba(x) < soporte[1]) & np.isfinite(x)
    comun = paso_comun(np.concatenate([t.monto.atomos.valores for t in terminos]))
    discreta = not any(t.monto.continua for t in terminos)
    celdas = 2 ** int(np.clip(math.ceil(10 + math.log2(montos + 1)), 16, 20))
    # Los puntos de un mismo orden de magnitud comparten retícula.
    menor = max(TOL_AGREGADO * abs(inicio), celdas * MINIMO_FIABLE)
    alcances = 2.0 ** np.ceil(np.log2(np.clip(x - inicio, menor, 1 / MINIMO_FIABLE)))
    for alcance in np.unique(alcances[dentro]):
        paso = alcance / celdas
        if comun and comun >= paso:  # Si los átomos caen en la retícula, redondear no los mueve.
            paso = comun if discreta else comun / 2.0 ** math.floor(math.log2(comun / paso))
        primeros = [int(repartir(np.array([piso]), paso, "inferior")[0][0]) for piso in pisos]
        puntos = math.ceil(alcance / paso) + 2
        cuales = dentro & (alcances == alcance)
        for cota, sentido, signo in ((inferior, "superior", -1), (superior, "inferior", 1)):
            primero = sum(int(t.frecuencia.minimo) * k for t, k in zip(terminos, primeros, strict=True))
            extra = min(max(math.ceil(inicio / paso) - primero, 0), celdas)
            acumuladas = acumular(por_fft(plantear(terminos, paso, puntos + extra, sentido, primeros)))
            valores = multiplos(primero + np.arange(puntos + extra + 1.0), paso)
            i = np.searchsorted(valores, arriba(x[cuales]), "right")
            mas_alla = 1.0 if signo > 0 else acumuladas[-1]
            cota[cuales] = np.clip(np.r_[0.0, acumuladas, mas_alla][i] + signo * margen, 0.0, 1.0)
    return inferior, superior
