"""Lee un archivo como quien pega, tal cual, los argumentos que le proponen los mensajes."""

import ast
import re

from actuarial import ArchivoInvalido

ARGUMENTO = r"""(\w+)=('[^']*'|"[^"]*"|\{.*?\}|\[.*?\]|\d+|True|False)"""


def seguir(lector, archivo, **argumentos):
    """El resultado y los argumentos que hubo que añadir; de cada uno, vale el primer ejemplo."""
    pegados = {}
    while True:
        try:
            return lector(archivo, **(argumentos | pegados)), pegados
        except ArchivoInvalido as error:
            nuevos = {n: ast.literal_eval(v) for n, v in reversed(re.findall(ARGUMENTO, str(error)))}
            if pegados | nuevos == pegados:
                raise
            pegados |= nuevos
