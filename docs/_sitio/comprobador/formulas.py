"""Encuentra las fórmulas de un texto, las convierte en MathML y detecta las que saldrían mal."""

import re
from collections.abc import Iterator
from functools import cache

from math_core import LatexError, LatexToMathML

from . import marcas
from .fallo import Reparo

_EN_EL_PARRAFO = r"(?!\n[ \t]*\n)"
CODIGO_EN_LINEA = rf"(?<!`)(?P<tildes>`+)(?!`)(?:{_EN_EL_PARRAFO}.)+?(?<!`)(?P=tildes)(?!`)"
PIEZA = re.compile(
    rf"""
      {CODIGO_EN_LINEA}
    | (?P<ajena>\\[(\[](?=(?:{_EN_EL_PARRAFO}.)*?\\[)\]]) | \\(?:begin|res|dato|angl|uno)\b)
    | \\.
    | \$\$(?P<bloque>(?:{_EN_EL_PARRAFO}.)+?)\$\$
    | \$(?![\s$])(?P<linea>(?:\\.|{_EN_EL_PARRAFO}[^\\$])+?)(?<!\s)\$(?!\d)
    | (?P<suelto>\$)
    """,
    re.DOTALL | re.VERBOSE,
)
"""Lo que importa al buscar fórmulas. El código en línea y los escapes casan solo para saltarlos."""

_TRAMPAS = {
    r"\\\\\s*\[\s*-?[\d.]+\s*[a-z]{2}\s*\]": r"el espacio de «\\[…]» saldría como texto; deja solo «\\»",
    r"\\boxed\b": r"«\boxed» no dibuja su marco; quítalo",
    r"\\(?:under|over)brace\b": "una llave horizontal larga sale recortada; explícalo en el texto",
    r"(?<!\\)\\\|": r"«\|» es ambiguo; usa \lVert y \rVert, o \mid",
    r"(?<!\\)%": r"«%» comenta el resto de la fórmula; escribe «\%»",
}
_CONVERSOR = LatexToMathML(fancy_error=False, allow_unreliable_rendering=True)


@cache
def a_mathml(latex: str, *, bloque: bool = False) -> str:
    """Convierte una fórmula, con sus marcas; lanza `LatexError` o `ValueError` si no se entiende."""
    return _CONVERSOR.convert_with_local_state(marcas.expandir(latex, para_mathml=True), displaystyle=bloque)


def tramos(texto: str) -> Iterator[tuple[int, int]]:
    """Dónde empieza y dónde acaba el LaTeX de cada fórmula."""
    for pieza in PIEZA.finditer(texto):
        if pieza["bloque"] or pieza["linea"]:
            yield pieza.span("bloque" if pieza["bloque"] else "linea")


def en(texto: str) -> Iterator[tuple[int, str]]:
    """Da cada fórmula con la línea, desde 1, en la que empieza."""
    for pieza in PIEZA.finditer(texto):
        if latex := pieza["bloque"] or pieza["linea"]:
            yield texto.count("\n", 0, pieza.start()) + 1, latex


def revisar(texto: str, *, en_pagina: bool = True) -> Iterator[Reparo]:
    """Revisa un texto sin bloques de código; en una página, también dónde está cada fórmula."""
    for pieza in PIEZA.finditer(texto):
        for mensaje in _reparos(pieza, en_pagina):
            yield texto.count("\n", 0, pieza.start()) + 1, mensaje


def _reparos(pieza: re.Match[str], en_pagina: bool) -> Iterator[str]:
    if pieza["suelto"]:
        yield r"hay un «$» sin pareja, con un espacio por dentro o usado como moneda (escribe «\$»)"
    if pieza["ajena"]:
        yield f"«{pieza['ajena']}» está fuera de una fórmula; las fórmulas van entre $…$ o $$…$$"
    if not (latex := pieza["bloque"] or pieza["linea"]):
        return
    trampas = [mensaje for patron, mensaje in _TRAMPAS.items() if re.search(patron, latex)]
    yield from trampas
    try:
        a_mathml(latex, bloque=bool(pieza["bloque"]))
    except (LatexError, ValueError) as error:
        if not trampas:
            yield f"la fórmula «{' '.join(latex.split())}» no se entiende: {error}"
    if en_pagina:
        yield from _reparos_de_lugar(pieza, latex)


def _reparos_de_lugar(pieza: re.Match[str], latex: str) -> Iterator[str]:
    *anteriores, delante = pieza.string[: pieza.start()].rsplit("\n", 2)
    detras = pieza.string[pieza.end() :].partition("\n")[0]
    if re.match(r"\s*#{1,6}\s", delante):
        yield "un encabezado no admite fórmulas: saldrían mal en el índice y en la búsqueda"
    if "|" in latex and "|" in PIEZA.sub("", delante + " " + detras):
        yield r"una «|» en la fórmula de una tabla parte la celda; usa \mid, \vert o \lvert…\rvert"
    previa = anteriores[-1].strip() if anteriores else ""
    if pieza["bloque"] and (delante.strip() or (previa and not previa.startswith(("!!!", "???")))):
        yield "«$$» debe empezar su línea y tener una línea en blanco antes"
