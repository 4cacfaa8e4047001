"""Un número tal como está escrito, y dónde hay números en la prosa y en una fórmula."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from functools import cache, cached_property
from math import inf, isclose
from sys import float_info
from typing import NamedTuple

CIFRAS_MINIMAS = 3
"""Con menos cifras significativas, dos números coinciden por casualidad demasiado a menudo."""

_PEOR_REDONDEO = 0.1  # holgado: con dos cifras, el error relativo no pasa de 0.05
SIGNOS = {1: "", 100: " %", 1000: " ‰"}
ESPACIO = r"(?:\\[,;:! ]|\s|~)*"
POTENCIA_DE_DIEZ = rf"{ESPACIO}\\(?:times|cdot){ESPACIO}10\^(?:\{{[-+]?\d{{1,3}}\}}|\d)"
_TANTO = re.compile(rf"{ESPACIO}(?:\$|\*\*)?\s*(?:\\text\{{\s*)?\\?(%|‰|por ciento\b)")
_DECIMAL_DE_LATEX = r"(?:\d{1,3}(?:\\,\d{3})+(?!\d)|\d+)(?:\.(?:(?:\d{3}\\,)+\d{1,3}(?![\d.]\d)|\d+))?"
_EN_LATEX = re.compile(
    rf"""
      \\[dt]?(?:frac|binom)\s*\d\d? | (?:[\^_]|\\sqrt)\s*\d    # sin llaves, cada dígito es un argumento
    | \\hspace\{{[^}}]*\}} | \\[a-zA-Z]+ | \\.
    | (?P<numero>(?<!/){_DECIMAL_DE_LATEX}{POTENCIA_DE_DIEZ} | {_DECIMAL_DE_LATEX})
    """,
    re.VERBOSE,
)
_EN_PROSA = re.compile(
    r"""
      \]\([^)]*\) | \]\[[^\]]*\] | \[\^[^\]]*\] | https?://\S+ | \{:?\ *[#.][^}]*\} | </?[a-z][^>]*>
    | \d+(?:\.\d+){2,} | ^\ *\d+\.\ | \b(?:Python|NumPy|SciPy|BY|License|R)\s\d+(?:\.\d+)*
    | (?i:§\s?|\b(?:versión|secci[oó]n|capítulo|teorema|ejercicio|problema|figura|tabla|artículo)(?:e?s)?\s)
      \d+(?:\.\d+)*
    | (?<![\w.])(?P<numero>(?:\d{1,3}(?:[\ \u00a0\u202f]\d{3})+(?!\d)|\d+)(?:\.\d+)?(?:e-?\d{1,3}\b)?)
    """,
    re.VERBOSE | re.MULTILINE,
)


@dataclass(frozen=True)
class Numero:
    """Un valor tal como se escribió: `margen` es media unidad de su última cifra."""

    valor: Fraction | float
    margen: Fraction = Fraction(0)
    cifras: int = 0
    entero: bool = False

    @staticmethod
    @cache
    def leer(texto: str) -> "Numero":
        """Lee un número escrito en Python, en prosa o en LaTeX."""
        texto = re.sub(r"\\[,;:! ]|[\s~,_]", "", texto).replace("−", "-").replace(r"\infty", "inf")
        texto = re.sub(r"\\[dt]?frac(?:\{(-?\d+)\}|(\d))(?:\{(\d+)\}|(\d))", r"\1\2/\3\4", texto)
        texto = re.sub(r"\\(?:times|cdot)10\^(?:\{([-+]?\d+)\}|(\d))", r"e\1\2", texto).removeprefix("+")
        if texto.lstrip("-") == "inf":
            return Numero(-inf if texto[0] == "-" else inf)
        if re.fullmatch(r"-?\d+/0*[1-9]\d*", texto):
            return Numero(Fraction(texto))
        if not re.fullmatch(r"-?\d+(\.\d+)?([eE][-+]?\d{1,3})?", texto):
            raise ValueError(f"«{texto}» no es un decimal, un entero, una fracción ni \\infty")
        _, cifras, exponente = Decimal(texto).as_tuple()
        margen = Fraction(10) ** int(exponente) / 2
        return Numero(Fraction(texto), margen, len(cifras), texto.lstrip("-").isdigit())

    def entre(self, divisor: int) -> "Numero":
        return (
            self if divisor == 1 else replace(self, valor=self.valor / divisor, margen=self.margen / divisor)
        )

    def cita(self, otro: "Numero") -> bool:
        """Si es `otro` salvo el signo, o un redondeo suyo con dos cifras o más."""
        if not isclose(
            abs(self._real), abs(otro._real), rel_tol=_PEOR_REDONDEO
        ):  # ahorra casi toda la cuenta
            return False
        distancia = min(max(d, -d) for d in (self.valor - otro.valor, self.valor + otro.valor))
        return distancia == 0 or (self.cifras > 1 and otro.margen < self.margen >= distancia)

    @cached_property
    def _real(self) -> float:
        return float(self.valor) if -float_info.max < self.valor < float_info.max else inf

    def coincide(self, impreso: "Numero") -> bool:
        """Un decimal coincide a las cifras que muestra; una fracción, a las que se imprimieron."""
        if self.valor == impreso.valor:
            return self.entero or not self.margen or self.margen >= impreso.margen
        distancia = max(self.valor - impreso.valor, impreso.valor - self.valor)
        if not self.margen:
            return impreso.cifras >= CIFRAS_MINIMAS and distancia <= impreso.margen
        return distancia <= self.margen and not (self.entero and self.cifras < CIFRAS_MINIMAS)


class Cifra(NamedTuple):
    """Un número que ocupa `[inicio, fin)` en un texto. Su `marca` es `res`, `dato` o ninguna."""

    texto: str
    inicio: int
    fin: int
    divisor: int = 1
    marca: str = ""

    @property
    def numero(self) -> Numero:
        """Su valor, ya dividido si lo sigue un signo de tanto por ciento o por mil."""
        return _valor_de(self.texto, self.divisor)

    @property
    def escrita(self) -> str:
        return self.texto + SIGNOS[self.divisor]

    @property
    def decimal(self) -> bool:
        return "." in self.texto or self.divisor > 1 or bool(re.search(r"\de-|\^\{-", self.texto))


@cache
def _valor_de(texto: str, divisor: int) -> Numero:
    return Numero.leer(texto).entre(divisor)


def divisor_tras(texto: str, posicion: int) -> int:
    """100 si en esa posición hay un tanto por ciento, 1000 si es por mil, y si no, 1."""
    signo = _TANTO.match(texto, posicion)
    return 1 if not signo else 1000 if signo[1] == "‰" else 100


def en_prosa(texto: str) -> Iterator[Cifra]:
    """Los números de un texto sin fórmulas ni código, salvo direcciones, versiones y remisiones."""
    for hallado in _EN_PROSA.finditer(texto):
        if hallado["numero"]:
            yield Cifra(hallado[0], *hallado.span(), divisor_tras(texto, hallado.end()))


def en_latex(texto: str, inicio: int, fin: int) -> Iterator[Cifra]:
    """Los números del trozo de fórmula `texto[inicio:fin]`."""
    for hallado in _EN_LATEX.finditer(texto, inicio, fin):
        if hallado["numero"]:
            yield Cifra(hallado[0], *hallado.span(), divisor_tras(texto, hallado.end()))
