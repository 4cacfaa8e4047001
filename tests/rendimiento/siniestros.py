"""Lee y ajusta hasta un millón de siniestros, y muestra que el tiempo y la memoria crecen linealmente.

Uso, en Linux o macOS: `python -m tests.rendimiento.siniestros`. Cada tarea corre con 250 000 y con 1 000 000
de siniestros: un costo lineal se multiplica por 4, y uno cuadrático, por 16. Falla si alguno pasa de 8,
o si leer un millón de montos llanos cuesta más de 5 veces lo que `pandas.read_csv`.
"""

import multiprocessing
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

from actuarial import Lognormal, ajustar, ajustar_cola, exceso_medio, hill, leer_montos
from tests.rendimiento.comun import cronometrar

TAMANOS = (250_000, 1_000_000)
COCIENTE_MAXIMO = 8
VECES_PANDAS = 5
# De cada tarea, qué se mide y cómo se comprueba su resultado.
TAREAS = {
    "leer 1234.5": (lambda x, carpeta: leer_montos(carpeta / "llano.csv"), np.array_equal),
    "leer 1.234,50 €": (lambda x, carpeta: leer_montos(carpeta / "europeo.csv"), np.array_equal),
    "ajustar con deducible y límite": (
        lambda x, _: ajustar(Lognormal, x[x > 500], truncado_en=500, censurado_en=1e5),
        lambda _, ajuste: abs(ajuste.parametros["mu"] - 8) < 4 * ajuste.errores["mu"],
    ),
    "ajustar la cola": (
        lambda x, _: ajustar_cola(x, umbral=3e4),
        lambda x, cola: cola.excesos == (x > 3e4).sum() and not cola.en_frontera,
    ),
    "exceso medio y Hill": (
        lambda x, _: (exceso_medio(x), hill(x)),
        lambda x, par: par[1].k.size == x.size - 1,
    ),
}


def escribir(n, carpeta):
    x = np.random.default_rng(1).lognormal(8, 1.5, n).round(2)
    np.save(carpeta / "montos.npy", x)
    llanas = (f"2024-01-31,Autos,{m}\n" for m in x.tolist())
    (carpeta / "llano.csv").write_text("fecha,ramo,monto\n" + "".join(llanas))
    europeas = (f"Daños;{m:_.2f} €\n".replace(".", ",").replace("_", ".") for m in x.tolist())
    (carpeta / "europeo.csv").write_text("Ramo;Importe\n" + "".join(europeas), encoding="utf-8")


def medir(nombre, carpeta):
    """Los segundos de CPU, y los MB en que sube el pico de memoria del proceso."""
    import resource

    def pico():
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
            2**20 if sys.platform == "darwin" else 2**10
        )

    tarea, es_correcto = TAREAS[nombre]
    ajustar(Lognormal, [1, 2, 4])  # Importar scipy.optimize no es parte de lo que se mide.
    x = np.load(carpeta / "montos.npy")
    memoria, inicio = pico(), time.process_time()
    resultado = tarea(x, carpeta)
    medida = time.process_time() - inicio, pico() - memoria
    assert es_correcto(x, resultado), nombre
    return medida


def frente_a_pandas(carpeta):
    """Escribe cuántas veces tarda `leer_montos` lo que `pandas.read_csv`, y devuelve la peor."""
    import pandas as pd

    x = np.load(carpeta / "montos.npy")
    sin_redondear = np.random.default_rng(1).lognormal(8, 1.5, x.size)
    archivos = {
        "Solo los montos": (x, "monto\n" + "".join(f"{m}\n" for m in x.tolist())),
        "Solo los montos, con 17 cifras": (
            sin_redondear,
            "monto\n" + "".join(f"{m}\n" for m in sin_redondear.tolist()),
        ),
        "Fecha, ramo y monto": (x, (carpeta / "llano.csv").read_text()),
        "Con comillas, como escribe R": (
            x,
            '"","monto"\n' + "".join(f'"{i}",{m}\n' for i, m in enumerate(x.tolist(), 1)),
        ),
    }
    print("\n| Un millón de montos | s de CPU | × pandas.read_csv |\n|---|--:|--:|")
    ruta, peor = carpeta / "prueba.csv", 0
    for nombre, (montos, texto) in archivos.items():
        ruta.write_text(texto)
        assert np.array_equal(leer_montos(ruta), montos), nombre
        propio, ajeno = cronometrar(lambda: leer_montos(ruta), lambda: pd.read_csv(ruta), repeticiones=3)
        print(f"| {nombre} | {propio:.2f} | {propio / ajeno:.1f} |", flush=True)
        # Con 17 cifras no hay meta: pandas gana tiempo al no redondear bien la última.
        peor = max(peor, 0 if montos is sin_redondear else propio / ajeno)
    return peor


def main():
    medidas = {nombre: [] for nombre in TAREAS}
    # Un proceso nuevo por tarea, para que el pico de una no tape el de la siguiente.
    procesos = ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1)
    with tempfile.TemporaryDirectory() as carpeta, procesos:
        for n in TAMANOS:
            procesos.submit(escribir, n, Path(carpeta)).result()
            for nombre in TAREAS:
                medidas[nombre].append(procesos.submit(medir, nombre, Path(carpeta)).result())
        veces = procesos.submit(frente_a_pandas, Path(carpeta)).result()
    print("\n| Con un millón de siniestros | s de CPU | × tiempo | MB | × memoria |\n|---|--:|--:|--:|--:|")
    peor = 0
    for nombre, ((t0, m0), (t1, m1)) in medidas.items():
        print(f"| {nombre} | {t1:.2f} | {t1 / t0:.1f} | {m1:.0f} | {m1 / m0:.1f} |")
        peor = max(peor, t1 / t0, m1 / m0)
    return int(peor > COCIENTE_MAXIMO or veces > VECES_PANDAS)


if __name__ == "__main__":
    sys.exit(main())
