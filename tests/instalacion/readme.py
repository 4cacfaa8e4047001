"""Corre las órdenes del README para este sistema, tal como están escritas: la de servir y la de probar.

Uso, en un clon nuevo: `python -m tests.instalacion.readme [servir] [probar]`. Descarga de PyPI y ocupa el
puerto 8000, y por eso no forma parte de `pytest`.
"""

import os
import re
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

RAIZ = Path(__file__).resolve().parents[2]
WINDOWS = os.name == "nt"


def orden(programa):
    readme = (RAIZ / "README.md").read_text(encoding="utf-8")
    return re.search(rf"\b{'py' if WINDOWS else 'python3'} -m venv [^`\n]*{programa}[^`\n]*", readme)[0]


def servir():
    """Si el servidor llega a entregar la portada."""
    with subprocess.Popen(orden("mkdocs serve"), shell=True, cwd=RAIZ, start_new_session=True) as servidor:
        try:
            while servidor.poll() is None:
                with (
                    suppress(OSError),
                    build_opener(ProxyHandler({})).open("http://127.0.0.1:8000") as portada,
                ):
                    return b"actuariales" in portada.read()
                time.sleep(2)
            return False
        finally:
            detener(servidor)


def detener(proceso):
    """Termina el intérprete de órdenes y lo que este lanzó."""
    if WINDOWS:
        subprocess.run(["taskkill", "/F", "/T", "/PID", str(proceso.pid)])
    elif proceso.poll() is None:
        os.killpg(proceso.pid, signal.SIGTERM)


def probar():
    return subprocess.run(orden("pytest"), shell=True, cwd=RAIZ).returncode == 0


if __name__ == "__main__":
    pasos = {"servir": servir, "probar": probar}
    fallidas = [nombre for nombre in sys.argv[1:] or pasos if not pasos[nombre]()]
    sys.exit(f"Falla la orden de {' y la de '.join(fallidas)}." if fallidas else 0)
