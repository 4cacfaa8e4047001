"""Comprueba, en el texto fuente, que cada enlace llega a una página y a un ancla que existen."""

import posixpath
import re
from collections.abc import Callable, Iterator
from pathlib import Path
from urllib.parse import unquote, urlsplit

from . import formulas
from .fallo import Reparo
from .inventario import Inventario
from .pagina import Pagina

DESCARGAS = "descargas/"
"""La carpeta de los archivos que genera la construcción; sus enlaces se revisan en el sitio ya hecho."""

_DESTINO = re.compile(r"\]\(\s*<?([^\s)>]+)|^ *\[[^\]^]+\]: +(\S+)", re.MULTILINE)
_REFERENCIA = re.compile(r"\]\[(actuarial[\w.]*)\]")


def revisar(
    pagina: Pagina, docs: Path, leer: Callable[[str], Pagina], inventario: Inventario, *, borrador: bool
) -> Iterator[Reparo]:
    texto = formulas.PIEZA.sub(lambda pieza: " " + "\n" * pieza[0].count("\n"), pagina.prosa)
    referencia = inventario.anclas_por_pagina()
    publicos = set().union(*referencia.values())
    for enlace in _REFERENCIA.finditer(texto):
        if enlace[1] not in publicos and not (
            borrador and enlace[1].split(".")[-1] not in inventario.miembros()
        ):
            mensaje = (
                f"{enlace[1]} no está en la referencia; un método se enlaza en la clase que lo documenta"
            )
            yield texto.count("\n", 0, enlace.start()) + 1, mensaje

    for enlace in _DESTINO.finditer(texto):
        linea = texto.count("\n", 0, enlace.end()) + 1
        escrito = enlace[1] or enlace[2]
        try:
            partes = urlsplit(escrito)
        except ValueError:
            yield linea, f"el enlace {escrito} no es una dirección válida"
            continue
        if partes.scheme or partes.netloc:
            continue
        ruta = posixpath.normpath(posixpath.join(posixpath.dirname(pagina.ruta), unquote(partes.path)))
        ruta = ruta if partes.path else pagina.ruta
        if ruta.startswith(("/", "..")):
            yield linea, f"el enlace {escrito} debe ser relativo y quedar dentro de docs/"
        elif ruta in referencia or (ruta.endswith(".md") and (docs / ruta).is_file()):
            anclas = referencia[ruta] if ruta in referencia else leer(ruta).anclas
            if partes.fragment and unquote(partes.fragment) not in anclas:
                yield linea, f"el enlace {escrito} está roto: {ruta} no tiene el ancla #{partes.fragment}"
        elif not (
            (docs / ruta).is_file() or ruta.startswith(DESCARGAS) or (borrador and ruta.endswith(".md"))
        ):
            yield linea, f"el enlace {escrito} está roto: no existe el archivo docs/{ruta}"
