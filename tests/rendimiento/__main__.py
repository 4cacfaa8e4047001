"""Todas las medidas de rendimiento, con la máquina en que se toman.

Uso: `python -m tests.rendimiento [PYTHON]`; el intérprete es el de un entorno con lo de
`ajenos/requisitos.txt`. Falla si falla alguna meta.
"""

import os
import platform
import re
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

CON_PARES = ("pares", "vida", "reservas")
PARTES = (*CON_PARES, "importacion", "agregados", "ruina", "esperas", "siniestros", "registros")
UN_HILO = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


def procesador():
    ficha = Path("/proc/cpuinfo")
    modelo = re.search(r"model name\s*: (.*)", ficha.read_text()) if ficha.exists() else None
    return modelo[1] if modelo else platform.processor() or platform.machine()


def main():
    print(f"{procesador()}, {os.cpu_count()} núcleos, {platform.system()}")
    print(f"Python {platform.python_version()}, numpy {version('numpy')}, scipy {version('scipy')}")
    fallidas = []
    for parte in PARTES:
        print(f"\n== {parte}", flush=True)
        argumentos = sys.argv[1:] if parte in CON_PARES else []
        orden = [sys.executable, "-m", f"tests.rendimiento.{parte}", *argumentos]
        if subprocess.run(orden, env=os.environ | UN_HILO).returncode:
            fallidas.append(parte)
    print(f"\nNo se cumple todo en: {', '.join(fallidas)}." if fallidas else "\nSe cumplen todas las metas.")
    return int(bool(fallidas))


if __name__ == "__main__":
    sys.exit(main())
