"""Comprueba páginas y docstrings sin construir el sitio: `python -m docs._sitio --help`."""

import argparse
import io
import sys
from pathlib import Path

from .comprobador import comprobar


def principal(argumentos: list[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):  # en Windows, redirigida, no admite todos los símbolos
        sys.stdout.reconfigure(errors="backslashreplace")
    analizador = argparse.ArgumentParser(
        prog="python -m docs._sitio",
        description="Comprueba el curso desde la raíz del repositorio. Sin argumentos, lo comprueba entero.",
    )
    analizador.add_argument("paginas", nargs="*", type=Path, help="páginas .md, o carpetas de docs/")
    analizador.add_argument(
        "--biblioteca",
        nargs="*",
        type=Path,
        metavar="RUTA",
        help="los docstrings: todos, o los de esas rutas",
    )
    analizador.add_argument("--borrador", action="store_true", help="tolera enlaces a páginas que no existen")
    pedido = analizador.parse_args(argumentos)

    raiz = Path.cwd().resolve()
    if not (raiz / "docs").is_dir() or not (raiz / "actuarial").is_dir():
        analizador.error("ejecútalo desde la raíz del repositorio, donde están docs/ y actuarial/")
    todo = not pedido.paginas and pedido.biblioteca is None
    paginas = [raiz / "docs"] if todo else pedido.paginas
    modulos = [raiz / "actuarial"] if todo or pedido.biblioteca == [] else pedido.biblioteca or []
    for rutas, carpeta, sufijo in ((paginas, "docs", ".md"), (modulos, "actuarial", ".py")):
        for ruta in rutas:
            valida = ruta.is_dir() or (ruta.is_file() and ruta.suffix == sufijo)
            if not valida or not ruta.resolve().is_relative_to(raiz / carpeta):
                analizador.error(f"{ruta} no es una carpeta ni un archivo {sufijo} de {carpeta}/")

    informe = comprobar(raiz, paginas=paginas, modulos=modulos, borrador=pedido.borrador)
    print(informe)
    return 1 if informe.fallos else 0


if __name__ == "__main__":
    sys.exit(principal())
