"""Corre los doctests de la biblioteca instalada y los ejemplos del README. Lo llama `probar.py`."""

import contextlib
import doctest
import importlib
import io
import pkgutil
import platform
import re
import sys
import warnings
from importlib.metadata import version
from pathlib import Path

import matplotlib

import actuarial


def doctests():
    """Cuántos ejemplos fallan y cuántos hay. Cada docstring empieza sin ningún nombre definido."""
    corredor = doctest.DocTestRunner(verbose=False)
    for modulo in pkgutil.walk_packages(actuarial.__path__, "actuarial."):
        for prueba in doctest.DocTestFinder().find(importlib.import_module(modulo.name), globs={}):
            corredor.run(prueba)
            if pyplot := sys.modules.get("matplotlib.pyplot"):
                pyplot.close("all")
    return corredor.failures, corredor.tries


def readme(ruta):
    ejemplos = re.findall(r"(?s)```python\n(.*?)```\s+```salida\n(.*?)```", ruta.read_text(encoding="utf-8"))
    assert ejemplos, "el README no tiene ejemplos"
    for codigo, esperada in ejemplos:
        with contextlib.redirect_stdout(io.StringIO()) as salida:
            exec(codigo, {})
        assert salida.getvalue() == esperada, salida.getvalue()


if __name__ == "__main__":
    assert Path(actuarial.__file__).is_relative_to(sys.prefix), f"se importó {actuarial.__file__}"
    matplotlib.use("Agg")
    for categoria in (RuntimeWarning, actuarial.AvisoDePrecision):
        warnings.simplefilter("error", categoria)
    readme(Path(sys.argv[1]))
    fallos, total = doctests()
    versiones = ", ".join(f"{nombre} {version(nombre)}" for nombre in ("numpy", "scipy", "matplotlib"))
    print(f"Python {platform.python_version()}, {versiones}: fallan {fallos} de {total} líneas de doctest.")
    sys.exit(int(fallos > 0 or total == 0))
