"""Los `\\res{…}` de las fórmulas y su cotejo con los números que imprime el código."""

import re
import unicodedata
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass

from . import marcas
from .codigo import Impreso
from .fallo import Reparo
from .numeros import ESPACIO, POTENCIA_DE_DIEZ, Numero, divisor_tras

_COMIENZO = r"(?:^|[=<>(\[,;]|(?<!\^)\{|\\(?:approx|leq?|geq?|neq?)\b)[\s&]*"
_LO_ALTERA_DELANTE = re.compile(
    rf"(?:{_COMIENZO}{ESPACIO}-|(?<![\^_])\d\.?|10\^(?:\{{[-+]?\d+\}}|\d){ESPACIO}(?:\\times|\\cdot)?){ESPACIO}$"
)
_LO_ALTERA_DETRAS = re.compile(rf"{POTENCIA_DE_DIEZ}|{ESPACIO}(?:\.?\d|[eE]-?\d)")
_ORDENES_MUDAS = (
    r"\\(?:text\w*|math[a-z]+|operatorname|[dt]?frac|left|right|[bB]ig+|angl|uno|[lg]eq?|mid|quad)\b"
)


@dataclass(frozen=True)
class Resultado:
    """Un `\\res[rotulo]{latex}`, que ocupa `[inicio, fin)` en su página."""

    latex: str
    rotulo: str | None
    inicio: int
    fin: int
    linea: int
    divisor: int
    aproximado: bool
    alterado: bool

    @property
    def porcentaje(self) -> bool:
        return self.divisor == 100

    @property
    def numero(self) -> Numero:
        """El número tal como se lee, sin dividirlo por su tanto por ciento."""
        if "," in self.latex.replace(r"\,", ""):
            raise ValueError(r"los decimales van tras un punto, y los miles se separan con «\,»")
        return Numero.leer(self.latex)

    def coincide(self, impreso: Impreso) -> bool:
        return self.numero.entre(self.divisor).coincide(impreso.numero)


def en(texto: str, inicio: int = 0, fin: int | None = None) -> Iterator[Resultado]:
    """Da los resultados de la fórmula `texto[inicio:fin]`."""
    latex = texto[inicio:fin]
    for marca in marcas.en(latex):
        if marca.orden == "res":
            delante, final = latex[: marca.inicio], inicio + marca.fin
            signo_en_la_prosa = not delante and re.search(
                r"(?<!\S)[-−]\$$", texto[max(inicio - 3, 0) : inicio]
            )
            yield Resultado(
                marca.argumento,
                marca.rotulo,
                inicio + marca.inicio,
                final,
                linea=texto.count("\n", 0, final) + 1,
                divisor=divisor_tras(texto, final),
                aproximado=bool(re.search(r"\\approx[\s&]*$", delante)),
                alterado=bool(
                    signo_en_la_prosa
                    or _LO_ALTERA_DELANTE.search(delante)
                    or _LO_ALTERA_DETRAS.match(latex, marca.fin)
                ),
            )


def cotejar(
    resultados: Sequence[Resultado], impresos: Sequence[Impreso], por_atar: Container[Resultado] = ()
) -> Iterator[Reparo]:
    """Cada resultado coincide con un número impreso posterior al del resultado anterior.

    Los de `por_atar` deben, además, no poder confundirse con otro de los números impresos.
    """
    lugares: list[int] = []
    for resultado in resultados:
        marca, desde = f"\\res{{{resultado.latex}}}", lugares[-1] + 1 if lugares else 0
        try:
            _ = resultado.numero
        except ValueError as error:
            yield resultado.linea, f"en {marca}, {error}"
            continue
        if resultado.alterado:
            yield (
                resultado.linea,
                f"el signo, la cifra o la potencia de diez junto a {marca} van dentro de la marca",
            )
        lugar = next((i for i in range(desde, len(impresos)) if resultado.coincide(impresos[i])), None)
        if lugar is None:
            mensaje = f"{marca} no coincide, en orden, con lo que imprime su código"
            yield resultado.linea, f"{mensaje}; {_diagnostico(resultado, impresos[desde:])}"
        else:
            lugares.append(lugar)
    if len(lugares) == len(resultados):
        yield from _respuestas_sueltas(resultados, impresos, lugares, por_atar)


def _diagnostico(resultado: Resultado, quedan: Sequence[Impreso]) -> str:
    for impreso in quedan:
        if resultado.numero.entre(resultado.divisor).valor == impreso.numero.valor:
            return f"tiene más cifras que el {impreso.texto} impreso: imprime más o escribe menos"
        if resultado.numero.entre(impreso.divisor).coincide(impreso.numero):
            return f"se imprime {impreso.texto}: el signo % va en los dos sitios o en ninguno (formato «.1%»)"
    return (
        f"números que quedan: {', '.join(impreso.texto for impreso in quedan[:15]) or 'ninguno'}"
        " (no cuentan los de un rótulo ni los que el código lleva escritos)"
    )


def _palabras(texto: str) -> list[str]:
    llano = unicodedata.normalize("NFKD", re.sub(_ORDENES_MUDAS, " ", texto)).encode("ascii", "ignore")
    return re.findall(r"[a-z]+|\d+", llano.decode().lower())


def _respuestas_sueltas(
    resultados: Sequence[Resultado],
    impresos: Sequence[Impreso],
    lugares: list[int],
    por_atar: Container[Resultado],
) -> Iterator[Reparo]:
    """Una respuesta queda atada si, entre sus vecinos, solo cabe su valor, o si se imprime con su rótulo."""
    hasta = len(impresos)
    for resultado, anterior in reversed(list(zip(resultados, [-1, *lugares], strict=False))):
        posibles = impresos[anterior + 1 : hasta]
        hasta = max(i for i in range(hasta) if resultado.coincide(impresos[i]))
        if resultado not in por_atar:
            continue
        rotulo = _palabras(resultado.rotulo or "respuesta")
        rotulados = [i for i in posibles if rotulo and _palabras(i.rotulo)[-len(rotulo) :] == rotulo]
        if rotulados and all(map(resultado.coincide, rotulados)):
            continue
        if otros := [impreso.texto for impreso in posibles if not resultado.coincide(impreso)]:
            sugerido = re.sub(rf"{_ORDENES_MUDAS}|\\[,;! ]|[\\{{}}]", "", resultado.rotulo or "respuesta")
            yield (
                resultado.linea,
                f"la respuesta \\res{{{resultado.latex}}} pasaría igual si dijera {' o '.join(otros[:3])}:"
                f" imprímela una vez tras su rótulo («{sugerido} = …»), o no imprimas esos otros números",
            )
