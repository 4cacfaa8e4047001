"""Lee y ajusta hasta un millón de siniestros, y muestra que el tiempo y la memoria crecen linealmente.

Uso: `python -m tests.rendimiento.siniestros`. Cada tarea corre con 100 000 y con 1 000 000 de siniestros: un
costo lineal se multiplica por 10, y uno cuadrático, por 100. Termina con error si alguno pasa de 25.
"""

import sys
import tempfile
import time
import tracemalloc
from functools import partial
from pathlib import Path

import numpy as np

from actuarial import Lognormal, ajustar, ajustar_cola, exceso_medio, hill, leer_montos

TAMANOS = (100_000, 1_000_000)
COCIENTE_MAXIMO = 25


def tareas(n, carpeta):
    """Por cada tarea, qué se mide y cómo se comprueba su resultado."""
    x = np.random.default_rng(1).lognormal(8, 1.5, n).round(2)
    llano, europeo = carpeta / "llano.csv", carpeta / "europeo.csv"
    llano.write_text("fecha,ramo,monto\n" + "".join(f"2024-01-31,Autos,{m}\n" for m in x.tolist()))
    importes = (f"{m:_.2f}".replace(".", ",").replace("_", ".") for m in x.tolist())
    europeo.write_text("Ramo;Importe\n" + "".join(f"Daños;{m} €\n" for m in importes), encoding="utf-8")
    return {
        "leer 1234.5": (partial(leer_montos, llano), partial(np.array_equal, x)),
        "leer 1.234,50 €": (partial(leer_montos, europeo), partial(np.array_equal, x)),
        "ajustar con deducible y límite": (
            partial(ajustar, Lognormal, x[x > 500], truncado_en=500, censurado_en=1e5),
            lambda ajuste: abs(ajuste.parametros["mu"] - 8) < 4 * ajuste.errores["mu"],
        ),
        "ajustar la cola": (
            partial(ajustar_cola, x, umbral=3e4),
            lambda cola: cola.excesos == (x > 3e4).sum(),
        ),
        "exceso medio y Hill": (lambda: (exceso_medio(x), hill(x)), lambda par: par[1].k.size == n - 1),
    }


def medir(tarea, es_correcto):
    """Segundos de CPU y pico de memoria en MB; se miden por separado, porque rastrear la memoria frena."""
    inicio = time.process_time()
    resultado = tarea()
    segundos = time.process_time() - inicio
    assert es_correcto(resultado)
    tracemalloc.start()
    tarea()
    pico = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return segundos, pico / 1e6


def main():
    ajustar(Lognormal, [1, 2, 4])  # Importar scipy.optimize no es parte de lo que se mide.
    medidas = {}
    with tempfile.TemporaryDirectory() as carpeta:
        for n in TAMANOS:
            for nombre, tarea in tareas(n, Path(carpeta)).items():
                medidas.setdefault(nombre, []).append(medir(*tarea))
    print("| Con un millón de siniestros | s de CPU | × tiempo | MB | × memoria |\n|---|--:|--:|--:|--:|")
    peor = 0
    for nombre, ((t0, m0), (t1, m1)) in medidas.items():
        print(f"| {nombre} | {t1:.2f} | {t1 / t0:.1f} | {m1:.0f} | {m1 / m0:.1f} |")
        peor = max(peor, t1 / t0, m1 / m0)
    return int(peor > COCIENTE_MAXIMO)


if __name__ == "__main__":
    sys.exit(main())
