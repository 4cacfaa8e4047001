"""Lo que comparten las pruebas de rendimiento: el cronómetro, la FFT de referencia y el informe.

Los tiempos son de CPU y se dan como cocientes de una misma ejecución, así que dependen poco de la máquina.
"""

import math
import sys
import time
import tracemalloc

import numpy as np
from scipy.special import ndtr


def cronometrar(*tareas, repeticiones=7):
    """El menor tiempo de cada tarea, en segundos. Se alternan, para que todas sufran la misma carga."""
    # Tras liberar un bloque grande, malloc reutiliza la memoria: así no se miden fallos de página.
    np.ones(4_000_000)
    mejores = [math.inf] * len(tareas)
    for _ in range(repeticiones):
        for i, tarea in enumerate(tareas):
            inicio = time.process_time()
            tarea()
            mejores[i] = min(mejores[i], time.process_time() - inicio)
    return mejores


def pico_de_memoria(tarea):
    """El resultado de la tarea y su pico de memoria, en MB. Rastrearla frena: no cronometres a la vez."""
    tracemalloc.start()
    try:
        return tarea(), tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()


def fft_de_referencia():
    """Lo mínimo para una Poisson(100) de lognormal(7, 1.5): discretizar en 2^16 puntos, FFT e inversa."""
    bordes = (np.arange(2**16) + 0.5) * 200
    masas = np.diff(ndtr((np.log(bordes) - 7) / 1.5), prepend=0.0)
    return np.fft.irfft(np.exp(100 * (np.fft.rfft(masas) - 1)))


class Informe:
    """Una tabla de medidas frente a sus metas."""

    def __init__(self):
        self.incumplidas = 0
        print(f"{'medida':<66}{'valor':>10}{'meta':>12}")

    def anotar(self, medida, valor, *, maximo=None, minimo=None):
        """Escribe una fila; sin `maximo` ni `minimo`, es solo informativa."""
        cumple = (maximo is None or valor <= maximo) and (minimo is None or valor >= minimo)
        meta = f"≤ {maximo:g}" if maximo is not None else f"≥ {minimo:g}" if minimo is not None else ""
        self.incumplidas += not cumple
        print(f"{medida:<66}{valor:>10.3g}{meta:>12}{'' if cumple else '  NO SE CUMPLE'}", flush=True)

    def terminar(self):
        """Sale con error si alguna meta no se cumplió."""
        sys.exit(int(self.incumplidas > 0))
