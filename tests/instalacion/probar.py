"""Instala la biblioteca en entornos nuevos, fuera del repositorio, y corre en ellos sus ejemplos.

Uso: `python -m tests.instalacion.probar python3.11 python3.13`. Con cada intérprete instala la rueda y la
URL de git del último commit; con el primero, también las dependencias más antiguas que se declaran.
Descarga de PyPI, y por eso no forma parte de `pytest`.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

RAIZ = Path(__file__).resolve().parents[2]
ENTORNO = {nombre: valor for nombre, valor in os.environ.items() if nombre != "PYTHONPATH"}


def construir_rueda(carpeta):
    """La rueda de una copia del repositorio entero, con su sitio y sus pruebas al lado del paquete."""
    copia = carpeta / "copia"
    sobras = shutil.ignore_patterns(".*", "__pycache__", "*.egg-info", "build", "dist", "site")
    shutil.copytree(RAIZ, copia, ignore=sobras)
    orden = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "--quiet"]
    subprocess.run([*orden, "--outdir", carpeta, copia], cwd=carpeta, env=ENTORNO, check=True)
    (rueda,) = carpeta.glob("*.whl")
    return rueda


def dependencias_minimas():
    proyecto = tomllib.loads((RAIZ / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    return [dependencia.replace(">=", "==") for dependencia in proyecto["dependencies"]]


def probar(interprete, requisitos):
    """Si la instalación y los ejemplos pasan."""
    with tempfile.TemporaryDirectory() as carpeta:
        python = Path(carpeta, "Scripts" if os.name == "nt" else "bin", "python")
        pip = [python, "-m", "pip", "--disable-pip-version-check"]
        ordenes = (
            [interprete, "-m", "venv", carpeta],
            [*pip, "install", "-q", "--no-compile", *requisitos],
            [python, "-I", Path(__file__).with_name("ejemplos.py").resolve(), RAIZ / "README.md"],
        )
        return all(subprocess.run(orden, cwd=carpeta, env=ENTORNO).returncode == 0 for orden in ordenes)


def main(nombres):
    if faltan := [nombre for nombre in nombres if not shutil.which(nombre)]:
        return f"No se encuentra el intérprete {faltan[0]!r}: da su ruta completa."
    interpretes = [os.path.abspath(shutil.which(nombre)) for nombre in nombres]
    with tempfile.TemporaryDirectory() as carpeta:
        rueda = construir_rueda(Path(carpeta))
        origenes = {"rueda": [rueda], "git": [f"git+{RAIZ.as_uri()}"]}
        casos = [(interpretes[0], "rueda y dependencias mínimas", [rueda, *dependencias_minimas()])]
        casos += [(interprete, *origen) for interprete in interpretes for origen in origenes.items()]
        fallos = 0
        for interprete, origen, requisitos in casos:
            print(f"== {interprete}: {origen}", flush=True)
            fallos += not probar(interprete, requisitos)
    print(f"{len(casos) - fallos} instalaciones pasan y {fallos} fallan.")
    return int(fallos > 0)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:] or [sys.executable]))
