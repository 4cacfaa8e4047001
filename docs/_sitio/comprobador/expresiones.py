"""Evalúa una expresión numérica a partir de su MathML, sin usar la biblioteca del curso."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from statistics import NormalDist
from xml.etree.ElementTree import Element

from .numeros import Cifra

Simbolo = str | Cifra
PAREJAS = {"(": ")", "[": "]", "{": "}", "⌊": "⌋", "⌈": "⌉"}
FILA, HUECO, TEXTO, OPACO = "<fila>", "<hueco>", "<texto>", "<opaco>"
AMBIGUOS = {"π", "e", "φ", "ϕ", "z", "log", "Γ"}
"""Suelen ser una constante o una función conocida, pero una lección puede darles otro sentido."""

_CONECTORES = {"y", "o", "e", "si", "con", "para", "pues", "luego", "donde", "así que", "es decir"}
_SINONIMOS = {"−": "-", "⋅": "·", "×": "·", "∗": "·", "÷": "/", "∕": "/"}
_FUNCIONES: dict[str, Callable[..., float]] = {
    "ln": math.log,
    "log": math.log,
    "exp": math.exp,
    "sin": math.sin,
    "cos": math.cos,
    "max": max,
    "min": min,
    "máx": max,
    "mín": min,
    "Γ": math.gamma,
    "Φ": lambda x: math.erfc(-x / math.sqrt(2)) / 2,
    "φ": NormalDist().pdf,
    "ϕ": NormalDist().pdf,
    "<binomio>": lambda n, k: math.prod((n - i) / (i + 1) for i in range(_natural(k))),
}
_MAYOR_NATURAL = 10_000  # un factorial mayor no se escribe en una lección, y tardaría


class NoEsCerrada(ValueError):
    """La expresión tiene una variable, o algo que aquí no se sabe evaluar."""


def simbolos(nodo: Element, cifras: Sequence[Cifra]) -> Iterator[Simbolo]:
    """El MathML escrito en una sola línea. Cada número viene como `<mtext>§i</mtext>`, y es `cifras[i]`."""
    hijos = [list(simbolos(hijo, cifras)) for hijo in nodo]
    texto = (nodo.text or "").strip()
    match nodo.tag:
        case "mtext" if texto.startswith("§") and texto[1:].isdigit():
            yield cifras[int(texto[1:])]
        case "mtext" if texto:
            yield HUECO if texto.strip(",") in _CONECTORES else texto if texto in "%‰" else TEXTO
        case "mi" | "mo" | "mn" | "mtext":
            yield from [_SINONIMOS.get(texto, texto)] if texto else []
        case "mspace":
            yield from [HUECO] if nodo.get("width") in ("1em", "2em") else []
        case "mfrac" if nodo.get("linethickness") == "0":
            yield from ["<binomio>", "(", *hijos[0], ",", *hijos[1], ")"]
        case "mfrac":
            yield from ["(", "(", *hijos[0], ")", "/", "(", *hijos[1], ")", ")"]
        case "msqrt":
            yield from ["(", "(", *sum(hijos, []), ")", "^", "(", "1", "/", "2", ")", ")"]
        case "mroot":
            yield from ["(", "(", *hijos[0], ")", "^", "(", "1", "/", "(", *hijos[1], ")", ")", ")"]
        case "msup" if hijos[0] == ["e"]:
            yield from ["(", "exp", "(", *hijos[1], ")", ")"]
        case "msup" | "msub" | "msubsup":
            yield from hijos[0] or [OPACO]
            for signo, indice in zip("^" if nodo.tag == "msup" else "_^", hijos[1:], strict=False):
                yield from [signo, "(", *indice, ")"]
        case "mtable" if nodo.get("displaystyle") != "true":  # una matriz, o una función a trozos
            yield OPACO
        case "mtr":
            yield FILA
            for numero, celda in enumerate(hijos):  # las columnas de `aligned` van por parejas
                yield from [HUECO, *celda] if numero and numero % 2 == 0 else celda
        case "math" | "mrow" | "mpadded" | "mstyle" | "mtable" | "mtd":
            yield from sum(hijos, [])
        case "mphantom":
            pass
        case _:
            yield OPACO


def evaluar(expresion: Sequence[Simbolo], desvios: Mapping[str, float] | None = None) -> float:
    """El valor de la expresión, tras sumar a cada número el desvío que corresponde a su texto."""
    lector = _Lector(expresion, desvios or {})
    try:
        valor = float(lector.minimo())
    except (ArithmeticError, ValueError, TypeError) as error:
        raise NoEsCerrada from error
    if lector.pendientes or not math.isfinite(valor):
        raise NoEsCerrada
    return valor


def _natural(valor: float) -> int:
    if valor != int(valor) or not 0 <= valor <= _MAYOR_NATURAL:
        raise NoEsCerrada
    return int(valor)


class _Lector:
    """Descenso recursivo: cada método lee un nivel de precedencia, del más débil al más fuerte."""

    def __init__(self, expresion: Sequence[Simbolo], desvios: Mapping[str, float]) -> None:
        self.pendientes = list(expresion)
        self.desvios = desvios

    def toma(self, *esperados: str) -> bool:
        if estan := self.pendientes[: len(esperados)] == list(esperados):
            del self.pendientes[: len(esperados)]
        return estan

    def minimo(self) -> float:
        valor = self.suma()
        return min(valor, self.minimo()) if self.toma("∧") else valor

    def suma(self) -> float:
        valor = self.producto()
        while self.pendientes[:1] in (["+"], ["-"]):
            valor += self.producto()
        return valor

    def producto(self) -> float:
        valor = self.factor()
        while self.pendientes:
            siguiente = self.pendientes[0]
            if self.toma("/"):
                valor /= self.factor()
            elif self.toma("·") or siguiente not in ("+", "-", ",", "|", "∧", *PAREJAS.values()):
                valor *= self.factor()
            else:
                break
        return valor

    def factor(self) -> float:
        if self.toma("-"):
            return -self.factor()
        self.toma("+")
        valor = self.atomo()
        while True:
            if self.toma("^"):
                valor = math.pow(valor, self.atomo())
            elif self.toma("!"):
                valor = math.factorial(_natural(valor))
            elif self.toma("_", "(", "+", ")"):
                valor = max(valor, 0)
            elif not (self.toma("%") or self.toma("‰")):  # la cifra ya viene dividida
                return valor

    def atomo(self) -> float:
        if not self.pendientes:
            raise NoEsCerrada
        if self.pendientes[0] in PAREJAS:
            apertura = self.pendientes[0]
            (valor,) = self.argumentos()
            return math.floor(valor) if apertura == "⌊" else math.ceil(valor) if apertura == "⌈" else valor
        if self.toma("z", "_"):
            return NormalDist().inv_cdf(self.atomo())
        simbolo = self.pendientes.pop(0)
        if isinstance(simbolo, Cifra):
            return float(simbolo.numero.valor) + self.desvios.get(simbolo.texto, 0)
        if simbolo == "|":
            valor = self.suma()
            if self.toma("|"):
                return abs(valor)
        if simbolo in _FUNCIONES:
            return self.funcion(simbolo)
        if simbolo in ("e", "π"):
            return math.e if simbolo == "e" else math.pi
        if simbolo.isdigit():
            return int(simbolo)
        raise NoEsCerrada

    def funcion(self, nombre: str) -> float:
        funcion, exponente = _FUNCIONES[nombre], self.atomo() if self.toma("^") else 1
        if (nombre, exponente) == ("Φ", -1):
            funcion, exponente = NormalDist().inv_cdf, 1
        con_parentesis = self.pendientes and self.pendientes[0] in PAREJAS
        return math.pow(funcion(*(self.argumentos() if con_parentesis else [self.factor()])), exponente)

    def argumentos(self) -> list[float]:
        cierre = PAREJAS[str(self.pendientes.pop(0))]
        valores = [self.minimo()]
        while self.toma(","):
            valores.append(self.minimo())
        if not self.toma(cierre):
            raise NoEsCerrada
        return valores
