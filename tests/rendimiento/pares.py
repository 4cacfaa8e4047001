"""El tiempo y el error de la biblioteca junto a los de aggregate, gemact, actuar y NumPy a secas.

Uso: `python -m tests.rendimiento.pares [PYTHON]`, con el intérprete de un entorno que tenga lo de
`ajenos/requisitos.txt`. actuar se busca con `Rscript`. Una meta que no se puede medir cuenta como incumplida.
"""

import argparse
import contextlib
import shutil
import subprocess
import sys
import time
import warnings
from functools import partial
from pathlib import Path

import numpy as np

from actuarial import AvisoDePrecision
from tests.rendimiento.casos import CASOS

AJENOS = Path(__file__).parent / "ajenos"
RONDAS = 5


def aqui(tarea):
    """Los segundos de CPU y los valores. Se repite, porque el turno de otro proceso enfría la caché."""
    tiempos = []
    for _ in range(3):
        inicio = time.process_time()
        valores = tarea()
        tiempos.append(time.process_time() - inicio)
    return min(tiempos), valores


def en_otro_proceso(proceso, nombre):
    """Lo mismo, de una tarea de `ajenos/`."""
    respuestas = []
    while len(respuestas) < 3 and sum(segundos for segundos, *_ in respuestas) < 0.3:
        print(nombre, file=proceso.stdin, flush=True)
        if not (respuesta := proceso.stdout.readline().split()):
            sys.exit(f"{proceso.args[0]} terminó sin hacer la tarea {nombre}; arriba está su mensaje.")
        respuestas.append([float(numero) for numero in respuesta])
    segundos, *valores = min(respuestas)
    return segundos, valores


def fila(quien, ms="", veces="", error="", meta="", cumple=True):
    print(
        f"  {quien:<26}{ms:>9}{veces:>9}{error:>10}   {meta}{'' if cumple else '  NO SE CUMPLE'}", flush=True
    )
    return int(not cumple)


def comparar(caso, procesos):
    """Escribe las filas del caso y devuelve cuántas metas se incumplen. Las tareas se alternan."""
    tareas, minimos = {"actuarial": partial(aqui, caso.propio)}, {}
    if caso.piso:
        tareas["NumPy"], minimos["NumPy"] = partial(aqui, caso.piso[0]), 1 / caso.piso[1]
    print(caso.titulo)
    fallos = 0
    for nombre, minimo in caso.pares.items():
        if (quien := nombre.split("_")[0]) in procesos:
            tareas[quien], minimos[quien] = partial(en_otro_proceso, procesos[quien], nombre), minimo
        else:
            fallos += fila(quien, meta="no está instalado", cumple=minimo is None)
    rondas = [{quien: tarea() for quien, tarea in tareas.items()} for _ in range(RONDAS)]
    tiempos, referencia = {q: min(ronda[q][0] for ronda in rondas) for q in tareas}, caso.referencia()
    for quien, segundos in tiempos.items():
        veces = segundos / tiempos["actuarial"]
        error = float(np.abs(np.divide(rondas[-1][quien][1], referencia) - 1).max())
        if quien == "actuarial":
            meta = f"error ≤ {caso.tolerancia:g}", error <= caso.tolerancia
        else:
            meta = (f"veces ≥ {minimos[quien]:.2g}", veces >= minimos[quien]) if minimos[quien] else ()
        fallos += fila(quien, f"{1e3 * segundos:.4g}", f"{veces:.3g}", f"{error:.1e}", *meta)
    return fallos


def main():
    lector = argparse.ArgumentParser(description=__doc__)
    lector.add_argument("python", nargs="?", help="el intérprete que tiene aggregate y gemact")
    python = lector.parse_args().python
    if python and not shutil.which(python):
        lector.error(f"no se encuentra el intérprete {python!r}")
    ordenes = {}
    if python:
        ordenes["aggregate", "gemact"] = [python, "-I", AJENOS / "tareas.py"]
    if shutil.which("Rscript"):
        ordenes["actuar",] = ["Rscript", AJENOS / "tareas.R"]
    np.ones(4_000_000)  # Como en `cronometrar`: así no se miden fallos de página.
    warnings.filterwarnings("ignore", "La retícula", AvisoDePrecision)  # La de Panjer es fija para todos.
    with contextlib.ExitStack() as pila:
        procesos = {}
        for nombres, orden in ordenes.items():
            proceso = subprocess.Popen(orden, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
            procesos |= dict.fromkeys(nombres, pila.enter_context(proceso))
        fila("", "ms", "veces", "error", "meta")
        return int(sum(comparar(caso, procesos) for caso in CASOS) > 0)


if __name__ == "__main__":
    sys.exit(main())
