"""Los docstrings de un módulo, leídos sin importarlo."""

import ast
import doctest
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from . import formulas
from .ejecucion import Ejecucion, Trabajo
from .fallo import Reparo
from .reglas import fuera_de_cp1252


class Docstring(NamedTuple):
    linea: int
    texto: str

    @property
    def trabajo(self) -> Trabajo | None:
        return Trabajo("doctest", self.texto) if ">>>" in self.texto else None

    def revisar(self, hechas: dict[Trabajo, Ejecucion]) -> Iterator[Reparo]:
        prosa = re.sub(r"(?s)>>>.*?(?=\n\s*\n|$)", lambda ejemplo: "\n" * ejemplo[0].count("\n"), self.texto)
        reparos = list(formulas.revisar(prosa, en_pagina=False))
        if re.search(r"[\a\b\f\v\t\r]", self.texto):
            reparos.append((1, 'Python convirtió una «\\» en un carácter de control: usa r"""…"""'))
        if "```" in prosa:
            reparos.append((1, "el código de un docstring se escribe con «>>>», para que se compruebe"))
        if self.trabajo:
            reparos += hechas[self.trabajo].reparos
            with suppress(ValueError):  # un ejemplo mal sangrado ya falló al ejecutarse
                for ejemplo in doctest.DocTestParser().get_examples(self.texto):
                    if reparo := fuera_de_cp1252(ejemplo.want, ejemplo.source):
                        reparos.append((ejemplo.lineno + 1, reparo))
        return ((self.linea + linea - 1, mensaje) for linea, mensaje in reparos)


def leer(archivo: Path) -> list[Docstring]:
    """Toda cadena suelta cuenta: también la que documenta un atributo."""
    return [
        Docstring(nodo.lineno, nodo.value.value)
        for nodo in ast.walk(ast.parse(archivo.read_bytes(), archivo))
        if isinstance(nodo, ast.Expr)
        and isinstance(nodo.value, ast.Constant)
        and isinstance(nodo.value.value, str)
    ]
