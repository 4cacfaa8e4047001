"""Cuántas veces rechaza `Ajuste.bondad`, al 5 %, un modelo que es cierto.

Uso: `python -m tests.rendimiento.rechazos [CASO...]`. Cada caso lleva uno o dos minutos.
"""

import math
import sys

import numpy as np
from scipy import stats

import actuarial as a
from tests.rendimiento.comun import Informe

MUESTRAS = 300
#: Con 19 réplicas, el menor valor p posible es justo 0.05.
REPLICAS = 19


def completa(rng):
    return a.ajustar(a.Exponencial, rng.exponential(100, 60))


def con_clausulas(rng):
    d, u, Y = np.tile([100, 400], 50), np.repeat([4000, math.inf], 50), stats.lognorm(1, scale=1000)
    return a.ajustar(a.Lognormal, Y.isf(Y.sf(d) * rng.random(100)), truncado_en=d, censurado_en=u)


def conteos(rng):
    return a.ajustar(a.Poisson, rng.poisson(1.5, 200))


def agrupada(rng):
    cortes = [0, 40, 100, 200, math.inf]
    return a.ajustar_agrupados(a.Exponencial, cortes, np.histogram(rng.exponential(100, 150), cortes)[0])


CASOS = {caso.__name__: caso for caso in (completa, con_clausulas, conteos, agrupada)}
VALORES_P = ("p_ks", "p_ad", "p_ji_cuadrada_simulado", "p_ji_cuadrada")


def main():
    informe = Informe()
    # Una prueba correcta se sale de estas cotas una vez de cada quinientas.
    minimo, maximo = np.round(100 * np.array(stats.binom.interval(0.998, MUESTRAS, 0.05)) / MUESTRAS, 2)
    for nombre in sys.argv[1:] or CASOS:
        rng = np.random.default_rng(1)
        pruebas = [CASOS[nombre](rng).bondad(replicas=REPLICAS, random_state=rng) for _ in range(MUESTRAS)]
        for p in VALORES_P:
            rechazos = 100 * np.mean([getattr(prueba, p) <= 0.05 for prueba in pruebas])
            informe.anotar(f"{nombre}: % de rechazos con {p}", rechazos, minimo=minimo, maximo=maximo)
    informe.terminar()


if __name__ == "__main__":
    main()
