"""Comprueba las cuentas de una fórmula: cada igualdad o desigualdad entre dos expresiones numéricas."""

import re
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from html import unescape
from typing import NamedTuple
from xml.etree import ElementTree

from math_core import LatexError

from . import formulas, marcas, numeros
from .expresiones import AMBIGUOS, FILA, HUECO, PAREJAS, TEXTO, NoEsCerrada, Simbolo, evaluar, simbolos
from .numeros import CIFRAS_MINIMAS, Cifra

_RELACIONES = ("=", "≈", "<", "≤", ">", "≥", "≠")
_OPERADORES = ("+", "-", "·", "/", *_RELACIONES)
_SEPARADORES = (",", ";", ".", "⇒", "⟹", "⇔", "⟺", FILA, HUECO)
_ERROR_DE_MAQUINA = 1e-11  # relativo; deja sitio a lo que se pierde al restar dos números parecidos
_ERROR_DE_METODO = 0.05  # lo que pueden distar dos expresiones unidas por ≈, como e^{0.1} y 1+0.1

Miembro = tuple[Simbolo, ...]


class Cuenta(NamedTuple):
    """Dos expresiones numéricas y la relación que la fórmula afirma entre ellas."""

    izquierda: Miembro
    relacion: str
    derecha: Miembro

    @property
    def cifras(self) -> list[Cifra]:
        return [simbolo for simbolo in self.izquierda + self.derecha if isinstance(simbolo, Cifra)]


class Veredicto(NamedTuple):
    """`confirma` dice si la cuenta responde de sus cifras: una desigualdad cierta no lo hace."""

    confirma: bool
    error: str = ""


@cache
def cifras_de(latex: str, detras: str = "") -> tuple[Cifra, ...]:
    """Los números de una fórmula, con sus marcas; `detras` es el texto que la sigue, por si es un «%»."""
    texto = latex + detras
    sueltas = list(numeros.en_latex(texto, 0, len(latex)))
    for marca in marcas.en(latex):
        principio = marca.fin - len(marca.argumento) - 1
        dentro = [cifra for cifra in sueltas if principio <= cifra.inicio < marca.fin]
        if marca.orden == "dato":
            sueltas = [cifra._replace(marca="dato") if cifra in dentro else cifra for cifra in sueltas]
        elif marca.orden == "res":
            numeros.Numero.leer(marca.argumento)
            divisor = numeros.divisor_tras(texto, marca.fin)
            sueltas = [cifra for cifra in sueltas if cifra not in dentro]
            sueltas.append(Cifra(marca.argumento, marca.inicio, marca.fin, divisor, "res"))
    return tuple(sorted(sueltas, key=lambda cifra: cifra.inicio))


@cache
def cuentas_de(latex: str, detras: str = "") -> tuple[Cuenta, ...]:
    """Las cuentas de una fórmula. Si no se entiende no tiene ninguna: ya lo dirá su propia revisión."""
    try:
        cifras = cifras_de(latex, detras)
        mathml = formulas.a_mathml(_con_senales(latex, cifras)).replace("&ApplyFunction;", "")
        xml = re.sub(r"&(?!lt;|gt;|amp;)\w+;", lambda entidad: unescape(entidad[0]), mathml)
        linea = list(simbolos(ElementTree.fromstring(xml), cifras))
    except (LatexError, ValueError, ElementTree.ParseError):
        return ()
    return tuple(cuenta for cadena in _cadenas(linea) for cuenta in _cuentas(cadena))


def _con_senales(latex: str, cifras: tuple[Cifra, ...]) -> str:
    """Cambia cada número por su índice, para reconocerlo en el MathML."""
    textos = [hallado.span() for hallado in re.finditer(r"\\text\w*\{[^{}]*\}", latex)]
    textos += [(cifra.inicio, cifra.fin) for cifra in cifras if cifra.marca == "res"]
    for indice, cifra in reversed(list(enumerate(cifras))):
        if not any(inicio < cifra.inicio < fin for inicio, fin in textos):
            latex = rf"{latex[: cifra.inicio]}{{\text{{§{indice}}}}}{latex[cifra.fin :]}"
    return re.sub(r"\\[lc]?dots[bc]?(?![a-z])|\.\.\.", " x ", latex)


def _cadenas(linea: list[Simbolo]) -> Iterator[list[tuple[str, list[Simbolo]]]]:
    """Parte la fórmula en cadenas como `a = b ≈ c`: listas de miembros, cada uno con su relación previa."""
    cadena: list[tuple[str, list[Simbolo]]] = [("", [])]
    nivel, anterior = 0, None
    for posicion, simbolo in enumerate(linea):
        if simbolo in (FILA, HUECO):
            siguiente = next((s for s in linea[posicion:] if s not in (FILA, HUECO)), None)
            if nivel or anterior in _OPERADORES or siguiente in _OPERADORES:
                if anterior == siguiente == "·":  # el signo, repetido al partir el renglón
                    cadena[-1][1].pop()
                    anterior = None
                continue
        anterior = simbolo
        nivel += (simbolo in PAREJAS) - (simbolo in PAREJAS.values())
        if nivel == 0 and simbolo in _SEPARADORES:
            yield cadena
            cadena = [("", [])]
        elif nivel == 0 and simbolo in _RELACIONES:
            cadena.append((str(simbolo), []))
        else:
            cadena[-1][1].append(simbolo)
    yield cadena


def _cuentas(cadena: list[tuple[str, list[Simbolo]]]) -> Iterator[Cuenta]:
    if cadena[-1][1][-1:] == [TEXTO]:  # las unidades del resultado
        cadena[-1][1].pop()
    previo: Miembro | None = None
    contiguo = False
    for relacion, miembro in cadena:
        try:
            evaluar(miembro)
        except NoEsCerrada:  # en «a = x = b», a y b siguen siendo comparables
            previo, contiguo = previo if relacion == "=" else None, False
            continue
        if previo and (contiguo or relacion == "="):
            yield Cuenta(previo, relacion, tuple(miembro))
        previo, contiguo = tuple(miembro), True


def _sola(miembro: Miembro) -> Cifra | None:
    """La cifra de un miembro que no es más que un número."""
    resto = [simbolo for simbolo in miembro if simbolo not in ("-", "+", "%", "‰")]
    return resto[0] if len(resto) == 1 and isinstance(resto[0], Cifra) else None


def _margen(miembro: Miembro, relacion: str, redondeadas: frozenset[Cifra]) -> float:
    """Cuánto puede moverse un miembro por el redondeo de sus cifras: la suma de lo que mueve cada una."""
    if cifra := _sola(miembro):
        numero = cifra.numero
        if relacion == "≈" and numero.entero and not cifra.marca:  # «≈ 34 000» redondea a los miles
            ceros = len(digitos := re.sub(r"\D", "", cifra.texto)) - len(digitos.rstrip("0"))
            return float(numero.margen * 10 ** min(ceros, max(len(digitos) - 2, 0)))
        corta = numero.cifras < CIFRAS_MINIMAS
        exacta = corta and (not cifra.decimal if relacion == "=" else relacion != "≈")
        return 0 if exacta else float(numero.margen)
    centro, total = evaluar(miembro), 0.0
    for texto, margen in {c.texto: c.numero.margen for c in redondeadas.intersection(miembro)}.items():
        with suppress(NoEsCerrada):
            total += max(abs(evaluar(miembro, {texto: signo * float(margen)}) - centro) for signo in (1, -1))
    return total


@cache
def juzgar(cuenta: Cuenta, redondeadas: frozenset[Cifra]) -> Veredicto:
    """Compara los dos miembros a las cifras que muestran; solo son inexactas las `redondeadas`."""
    izquierda, relacion, derecha = cuenta
    a, b = evaluar(izquierda), evaluar(derecha)
    dos_expresiones = not _sola(izquierda) and not _sola(derecha)
    if relacion == "≈" and dos_expresiones:  # en «2√2 ≈ 2·1.4», el decimal nuevo es un redondeo
        previas = {simbolo.texto for simbolo in izquierda if isinstance(simbolo, Cifra)}
        redondeadas |= {cifra for cifra in cuenta.cifras if cifra.decimal and cifra.texto not in previas}
    margenes = [_margen(miembro, relacion, redondeadas) for miembro in (izquierda, derecha)]
    dos_numeros = _sola(izquierda) and _sola(derecha)  # en «0.25 ≈ 0.3», solo uno es el redondeo del otro
    holgura = max(margenes) if dos_numeros else sum(margenes)
    holgura += _ERROR_DE_MAQUINA * (max(abs(a), abs(b)) if a and b else 1)
    if relacion in "=≈" and abs(a - b) <= holgura:
        return Veredicto(not dos_numeros)
    cierta = {
        "=": False,
        "≈": dos_expresiones and abs(a - b) <= _ERROR_DE_METODO * abs(a),
        "≠": a != b,
        "<": a != b and a < b + holgura,
        ">": a != b and a > b - holgura,
        "≤": a <= b + holgura,
        "≥": a >= b - holgura,
    }[relacion]
    if cierta or AMBIGUOS.intersection(izquierda + derecha):
        return Veredicto(False)
    escrita = "".join(s.texto if isinstance(s, Cifra) else s for s in (*izquierda, f" {relacion} ", *derecha))
    return Veredicto(
        False,
        f"la cuenta «{escrita}» es falsa a las cifras que muestra: a la izquierda da {a:.10g} y a la derecha,"
        f" {b:.10g}; corrígela o escribe los operandos con más cifras",
    )
