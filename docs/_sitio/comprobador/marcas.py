"""Las órdenes de LaTeX propias del curso: `\\res`, `\\dato` y la notación actuarial."""

import re
from collections.abc import Iterator
from typing import NamedTuple

SENAL_DE_ANGULO = "⌝"
"""MathML Core no tiene el ángulo actuarial: el grupo que empieza por esta señal se dibuja con bordes."""

_ORDEN = re.compile(r"\\(res|dato|angl|uno)(?![a-zA-Z])")
_EN_LATEX = {"res": "{@}", "dato": "{@}", "angl": r"{\overline{@}\rvert}", "uno": r"{\overset{1}{@}}"}
_PARA_MATHML = _EN_LATEX | {"angl": rf"{{\text{{{SENAL_DE_ANGULO}}}{{@}}}}"}


class Marca(NamedTuple):
    """Una `\\orden[rotulo]{argumento}`, que ocupa `[inicio, fin)`."""

    orden: str
    rotulo: str | None
    argumento: str
    inicio: int
    fin: int


def en(latex: str) -> Iterator[Marca]:
    """Todas las marcas, también las que están dentro de otra; lanza `ValueError` si una está mal escrita."""
    for orden in _ORDEN.finditer(latex):
        rotulo, posicion = _grupo(latex, orden.end(), "[]") if orden[1] == "res" else (None, orden.end())
        argumento, fin = _grupo(latex, posicion, "{}")
        if argumento is None:
            raise ValueError(f"{orden[0]} lleva su argumento entre llaves: {orden[0]}{{…}}")
        yield Marca(orden[1], rotulo, argumento, orden.start(), fin)


def _grupo(texto: str, inicio: int, signos: str) -> tuple[str | None, int]:
    if texto.startswith(signos[0], inicio):
        nivel = 0
        for posicion in range(inicio, len(texto)):
            nivel += (texto[posicion] == signos[0]) - (texto[posicion] == signos[1])
            if nivel == 0:
                return texto[inicio + 1 : posicion], posicion + 1
    return None, inicio


def expandir(latex: str, *, para_mathml: bool = False) -> str:
    """La fórmula en LaTeX corriente, el que entiende un cuaderno, con `1e-5` como potencia de diez."""
    while marca := next(en(latex), None):
        argumento = re.sub(r"(?<=\d)[eE]\+?(-?)0*(\d+)$", r"\\times10^{\1\2}", marca.argumento)
        expansion = (_PARA_MATHML if para_mathml else _EN_LATEX)[marca.orden].replace("@", argumento)
        latex = latex[: marca.inicio] + expansion + latex[marca.fin :]
    return latex
