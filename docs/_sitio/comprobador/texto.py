"""El texto que lee el estudiante (la prosa y los pies de una página), con sus fórmulas y sus números."""

import re
from bisect import bisect_left, bisect_right
from contextlib import suppress
from functools import cache
from itertools import accumulate
from typing import NamedTuple

from . import aritmetica, formulas, numeros
from .numeros import SIGNOS, Cifra
from .pagina import Pagina, cabecera

_PARRAFO = re.compile(r"\S.*(?:\n *\S.*)*")
_COMENTARIO = re.compile(r"<!--(?! explorador:).*?-->", re.DOTALL)
_DECLARACION = re.compile(r"<!-- datos(?P<pagina> de la página)?: *[^\s-].*?-->\s*", re.DOTALL)


class Formula(NamedTuple):
    """Dónde empieza una fórmula, su LaTeX y el signo de tanto por ciento que la siga."""

    inicio: int
    latex: str
    detras: str


class Texto:
    """En `contenido` todo lo demás está en blanco, y cada carácter conserva su posición en la página."""

    def __init__(self, pagina: Pagina) -> None:
        lineas = pagina.prosa.split("\n")
        for bloque in pagina.bloques:
            if bloque.tipo in ("figura", "tabla"):
                for n in range(bloque.linea, bloque.linea + cabecera(bloque.codigo).count("\n")):
                    lineas[n] = pagina.lineas[n].replace("#", " ", 1)
        self.contenido = "\n".join(a.ljust(len(b)) for a, b in zip(lineas, pagina.lineas, strict=True))
        self._comienzos = [0, *accumulate(len(linea) + 1 for linea in pagina.lineas)]
        self.formulas: list[Formula] = []
        self.cifras: list[Cifra] = []
        self.declara_la_pagina = 0  # la línea de su `<!-- datos de la página: … -->`
        declarado = False
        for parrafo in _PARRAFO.finditer(self.contenido):
            inicio = parrafo.start()
            propias, cifras, declaracion = _leer(parrafo[0])
            if declaracion and declaracion["pagina"]:
                self.declara_la_pagina = self.linea(inicio)
            self.formulas += [formula._replace(inicio=formula.inicio + inicio) for formula in propias]
            for texto, desde, hasta, divisor, marca in cifras:
                es_dato = declarado or self.declara_la_pagina or (declaracion and desde > declaracion.start())
                marca = marca or ("dato" if es_dato else "")
                self.cifras.append(Cifra(texto, inicio + desde, inicio + hasta, divisor, marca))
            declarado = declaracion is not None and declaracion.end() == len(parrafo[0])

    def linea(self, posicion: int) -> int:
        return bisect_right(self._comienzos, posicion)

    def tramo(self, lineas: range) -> tuple[int, int]:
        return self._comienzos[lineas.start - 1], self._comienzos[lineas.stop - 1]

    def de(self, lineas: range) -> str:
        return self.contenido[slice(*self.tramo(lineas))]

    def cifras_entre(self, inicio: int, fin: int) -> list[Cifra]:
        desde, hasta = (bisect_left(self.cifras, p, key=lambda cifra: cifra.inicio) for p in (inicio, fin))
        return self.cifras[desde:hasta]


def _en_blanco(hallado: re.Match[str]) -> str:
    return re.sub(r"[^\n]", "\0", hallado[0])  # con espacios, dos números vecinos se leerían como uno


@cache
def _leer(parrafo: str) -> tuple[list[Formula], list[Cifra], re.Match[str] | None]:
    """Las fórmulas de un párrafo, sus números y su comentario `datos:`, si lo tiene."""
    prosa = formulas.PIEZA.sub(_en_blanco, parrafo)
    cifras = list(numeros.en_prosa(_COMENTARIO.sub(_en_blanco, prosa)))
    propias = [
        Formula(inicio, parrafo[inicio:fin], SIGNOS[numeros.divisor_tras(parrafo, fin)])
        for inicio, fin in formulas.tramos(parrafo)
    ]
    for inicio, latex, detras in propias:
        with suppress(ValueError):  # una marca mal escrita tiene su propio mensaje
            for cifra in aritmetica.cifras_de(latex, detras):
                cifras.append(cifra._replace(inicio=cifra.inicio + inicio, fin=cifra.fin + inicio))
    return propias, sorted(cifras, key=lambda cifra: cifra.inicio), _DECLARACION.search(prosa)
