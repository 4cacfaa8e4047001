"""Un error y el sitio donde está."""

from textwrap import indent
from typing import NamedTuple

Reparo = tuple[int, str]
"""Una línea y un mensaje, cuando el archivo se sobreentiende."""


class Fallo(NamedTuple):
    archivo: str
    linea: int
    mensaje: str

    def __str__(self) -> str:
        return f"{self.archivo}:{self.linea}: {indent(self.mensaje, '    ').lstrip()}"
