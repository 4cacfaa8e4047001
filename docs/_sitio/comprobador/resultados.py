"""Los `\\res{…}` de las fórmulas y su cotejo con los números que imprime el código."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from math import inf

from .fallo import Reparo

_CIFRAS_MINIMAS = 3
_IMPRESO = re.compile(
    r"(?<![\w.])[-−]?(?:inf\b|\d+/0*[1-9]\d*(?![\d.]\d|\d)"
    r"|(?:\d{1,3}(?:[,_]\d{3})+(?!\d)|\d+)(?:\.\d+)?(?:[eE][-+]?\d{1,3})?)"
)


@dataclass(frozen=True)
class Numero:
    """Un valor tal como se escribió: `margen` es media unidad de su última cifra."""

    valor: Fraction | float
    margen: Fraction = Fraction(0)
    cifras: int = 0
    entero: bool = False

    @classmethod
    def leer(cls, texto: str) -> "Numero":
        texto = texto.replace("−", "-")
        if texto.lstrip("-") == "inf":
            return cls(-inf if texto[0] == "-" else inf)
        if re.fullmatch(r"-?\d+/0*[1-9]\d*", texto):
            return cls(Fraction(texto))
        if not re.fullmatch(r"-?\d+(\.\d+)?([eE][-+]?\d{1,3})?", texto):
            raise ValueError(f"«{texto}» no es un decimal, un entero, una fracción ni \\infty")
        _, cifras, exponente = Decimal(texto).as_tuple()
        margen = Fraction(10) ** int(exponente) / 2
        return cls(Fraction(texto), margen, len(cifras), texto.lstrip("-").isdigit())

    def coincide(self, impreso: "Numero") -> bool:
        """Un decimal coincide a las cifras que muestra; una fracción, a las que se imprimieron."""
        if self.valor == impreso.valor:
            return True
        distancia = max(self.valor - impreso.valor, impreso.valor - self.valor)
        if not self.margen:
            return impreso.cifras >= _CIFRAS_MINIMAS and distancia <= impreso.margen
        return distancia <= self.margen and not (self.entero and self.cifras < _CIFRAS_MINIMAS)


@dataclass(frozen=True)
class Resultado:
    """Un `\\res[rotulo]{latex}`, que ocupa `[inicio, fin)` en su fórmula."""

    latex: str
    rotulo: str | None
    inicio: int
    fin: int
    linea: int
    porcentaje: bool
    aproximado: bool

    @property
    def numero(self) -> Numero:
        texto = re.sub(r"\\[,;! ]|\s|~", "", self.latex).replace(r"\infty", "inf").removeprefix("+")
        texto = re.sub(r"\\[dt]?frac(?:\{(-?\d+)\}|(\d))(?:\{(\d+)\}|(\d))", r"\1\2/\3\4", texto)
        return Numero.leer(re.sub(r"\\(?:times|cdot)10\^(?:\{(-?\d+)\}|(\d))", r"e\1\2", texto))


def en(latex: str, linea: int = 1) -> Iterator[Resultado]:
    """Da los resultados de una fórmula que empieza en `linea`."""
    for marca in re.finditer(r"\\res(?![a-zA-Z])", latex):
        rotulo, posicion = _grupo(latex, marca.end(), "[]")
        valor, fin = _grupo(latex, posicion, "{}")
        if valor is None:
            raise ValueError(r"se escribe \res{valor} o \res[rótulo]{valor}")
        porcentaje = bool(re.match(r"(?:\\[,; ]|\s|~)*\\%", latex[fin:]))
        aproximado = bool(re.search(r"\\approx[\s&]*$", latex[: marca.start()]))
        propia = linea + latex.count("\n", 0, fin)
        yield Resultado(valor, rotulo, marca.start(), fin, propia, porcentaje, aproximado)


def _grupo(texto: str, inicio: int, signos: str) -> tuple[str | None, int]:
    if texto.startswith(signos[0], inicio):
        nivel = 0
        for posicion in range(inicio, len(texto)):
            nivel += (texto[posicion] == signos[0]) - (texto[posicion] == signos[1])
            if nivel == 0:
                return texto[inicio + 1 : posicion], posicion + 1
    return None, inicio


def sin_marcas(latex: str) -> str:
    """Deja de cada `\\res` su valor, con `1e-5` escrito como potencia de diez."""
    for resultado in reversed(list(en(latex))):
        valor = re.sub(r"(?<=\d)[eE]\+?(-?)0*(\d+)", r"\\times10^{\1\2}", resultado.latex)
        latex = f"{latex[: resultado.inicio]}{{{valor}}}{latex[resultado.fin :]}"
    return latex


def cotejar(resultados: list[Resultado], salida: str) -> Iterator[Reparo]:
    """Cada resultado debe coincidir con un número de `salida` posterior al del resultado anterior."""
    textos = _IMPRESO.findall(salida)
    impresos = [Numero.leer(re.sub("[,_]", "", texto)) for texto in textos]
    desde = 0
    for resultado in resultados:
        try:
            numero = resultado.numero
        except ValueError as error:
            yield resultado.linea, f"en \\res{{{resultado.latex}}}, {error}"
            continue
        lugar = next((i for i in range(desde, len(impresos)) if numero.coincide(impresos[i])), None)
        if lugar is None:
            quedan = ", ".join(textos[desde : desde + 15]) or "ninguno"
            mensaje = f"\\res{{{resultado.latex}}} no coincide, en orden, con lo que imprime su código"
            yield resultado.linea, f"{mensaje}; números que quedan: {quedan}"
        else:
            desde = lugar + 1
