"""Diez mil réplicas del bootstrap de Taylor-Ashe, frente a sus números aleatorios y a chainladder.

Uso: `python -m tests.rendimiento.reservas [PYTHON]`, donde `PYTHON` es un intérprete que tiene el paquete
chainladder; sin él, se omite esa comparación. Termina con error si alguna meta no se cumple.
"""

import subprocess
import sys

import numpy as np

from actuarial import datos
from tests.rendimiento.comun import Informe, cronometrar, pico_de_memoria

REPLICAS = 10_000
TRIANGULO = datos.triangulo("taylor-ashe")
#: Imprime el menor de tres tiempos de CPU. No cuenta la importación ni la carga de los datos.
CHAINLADDER = f"""
import time, timeit, chainladder as cl
T = cl.load_sample("genins")
def tarea():
    replicas = cl.BootstrapODPSample(n_sims={REPLICAS}, random_state=1).fit_transform(T)
    return cl.Chainladder().fit(replicas).ibnr_.sum("origin")
print(min(timeit.repeat(tarea, timer=time.process_time, number=1, repeat=3)))
"""


def bootstrap():
    return TRIANGULO.bootstrap(REPLICAS, random_state=1).distribucion.ppf(0.995)


def sorteos():
    """Los que hace el bootstrap: un índice por celda conocida y una gamma por origen abierto."""
    azar = np.random.default_rng(1)
    return azar.integers(55, size=(55, REPLICAS)), azar.gamma(40.0, size=(9, REPLICAS))


def main():
    informe = Informe()
    tiempo, referencia = cronometrar(bootstrap, sorteos)
    informe.anotar("bootstrap, ms", 1000 * tiempo)
    informe.anotar("bootstrap, entre el sorteo de sus números", tiempo / referencia, maximo=10)
    informe.anotar("bootstrap, MB", pico_de_memoria(bootstrap)[1], maximo=200)
    if len(sys.argv) > 1:
        ajeno = subprocess.run([sys.argv[1], "-c", CHAINLADDER], capture_output=True, text=True, check=True)
        informe.anotar("chainladder, entre el bootstrap", float(ajeno.stdout) / tiempo, minimo=5)
    informe.terminar()


if __name__ == "__main__":
    main()
