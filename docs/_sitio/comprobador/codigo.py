"""Los números de un bloque de Python: los datos que usa y los resultados que imprime."""

import ast
import operator
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from functools import cache
from typing import Any, NamedTuple

from .numeros import SIGNOS, Numero, divisor_tras

_IMPRESO = re.compile(
    r"(?<![\w.])[-−]?(?:inf\b|\d+/0*[1-9]\d*(?![\d.]\d|\d)"
    r"|(?:\d{1,3}(?:[,_]\d{3})+(?!\d)|\d+)(?:\.\d+)?(?:[eE][-+]?\d{1,3})?)"
)
_ARGUMENTOS_DE_UN_ROTULO = re.compile(r"(?<=\w)[(\[][^:\n()]*?(?:\([^()\n]*\)[^:\n()]*?)*[)\]](?= *[=:])")
_DE_ESTILO = {
    "alpha",
    "figsize",
    "lw",
    "linewidth",
    "ms",
    "markersize",
    "fontsize",
    "xytext",
    "width",
    "xlim",
    "ylim",
}
_DEL_METODO = re.compile(r"(?:brentq|bisect|newton|fsolve|root|minimize|linspace|arange|close|quad)\w*$")
_MAYOR_TOLERANCIA = 1e-4
_OPERACIONES = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
}
_CONVERSIONES: dict[str, Any] = {"round": round, "float": float, "int": int, "str": str}


class Impreso(NamedTuple):
    """Un resultado impreso, con lo que lo precede en su línea."""

    texto: str
    numero: Numero
    rotulo: str
    divisor: int


def _arbol(codigo: str) -> ast.Module:
    try:
        return ast.parse(codigo)
    except SyntaxError:  # lo señala su ejecución
        return ast.Module([], [])


def _llama_a(nodo: ast.AST, *nombres: str) -> bool:
    return isinstance(nodo, ast.Call) and isinstance(nodo.func, ast.Name) and nodo.func.id in nombres


@cache
def datos(codigo: str) -> frozenset[Fraction]:
    """El valor absoluto de cada número escrito en el código, salvo los que solo se imprimen o dan estilo."""
    return frozenset(abs(valor) for valor in _datos(_arbol(codigo)))


def _datos(nodo: ast.AST) -> Iterator[Fraction]:
    if isinstance(nodo, ast.keyword) and nodo.arg in _DE_ESTILO:
        return
    if (valor := _valor(nodo)) is not None:
        yield valor
    elif isinstance(nodo, ast.Constant) and isinstance(nodo.value, str):  # un archivo de datos, o "1/3"
        yield from map(Fraction, re.findall(r"\d+/[1-9]\d*(?![\d.])|\d+(?:\.\d+)?", nodo.value))
    for hijo in ast.iter_child_nodes(nodo):
        solo_se_imprime = isinstance(nodo, ast.JoinedStr) or _llama_a(nodo, "print")
        if not (solo_se_imprime and isinstance(hijo, ast.Constant)):
            yield from _datos(hijo)


@cache
def parametros(codigo: str) -> frozenset[Fraction]:
    """Los decimales del modelo: no una tolerancia, una malla, un intervalo de búsqueda ni una mitad."""
    arbol = _arbol(codigo)
    del_metodo = {
        hijo
        for nodo in ast.walk(arbol)
        if isinstance(nodo, ast.Assert)
        or (isinstance(nodo, ast.Call) and _DEL_METODO.search(ast.unparse(nodo.func)))
        for hijo in ast.walk(nodo)
    }
    auxiliares = {n for n, linea in enumerate(codigo.split("\n"), 1) if re.search(r"#.*\bauxiliar", linea)}
    constantes = (n for n in ast.walk(arbol) if isinstance(n, ast.Constant) and n not in del_metodo)
    escritos = (nodo.value for nodo in constantes if nodo.lineno not in auxiliares)
    decimales = (
        v for v in escritos if isinstance(v, float) and v % 1 > 0 and v > _MAYOR_TOLERANCIA and v != 0.5
    )
    return frozenset(Fraction(str(valor)) for valor in decimales)


def _valor(nodo: ast.AST) -> Fraction | None:
    """El valor de un número, o de una cuenta entre números como `1 / 8` o `Fraction(1, 8)`."""
    with suppress(ArithmeticError, ValueError):
        match nodo:
            case ast.Constant(value=int() | float() as valor):
                return Fraction(str(valor))
            case ast.BinOp(left=a, op=signo, right=b) if type(signo) in _OPERACIONES:
                if (x := _valor(a)) is not None and (y := _valor(b)) is not None:
                    return _OPERACIONES[type(signo)](x, y)
            case ast.Call(func=ast.Name(id="Fraction" | "F"), args=[a, b]):
                return _valor(ast.BinOp(a, ast.Div(), b))
    return None


@cache
def impresos(codigo: str, salida: str) -> tuple[Impreso, ...]:
    """Los números de la salida que el código calculó: ni los de un rótulo ni los que lleva escritos."""
    rotulos = [hallado.span() for hallado in _ARGUMENTOS_DE_UN_ROTULO.finditer(salida)]
    for plantilla in _plantillas(_arbol(codigo)):
        for linea in plantilla.finditer(salida):
            rotulos += linea.regs[1:]
    hallados = []
    for hallado in _IMPRESO.finditer(salida):
        if any(inicio <= hallado.end() - 1 < fin and inicio <= hallado.start() for inicio, fin in rotulos):
            continue
        delante = salida[: hallado.start()].rpartition("\n")[2]
        detras = salida[hallado.end() :].partition("\n")[0]
        divisor = divisor_tras(detras, 0)
        numero = Numero.leer(hallado[0]).entre(divisor)
        if ":" not in delante and ":" in detras and abs(numero.valor) in datos(codigo):  # «edad 30: …»
            continue
        hallados.append(Impreso(hallado[0] + SIGNOS[divisor], numero, delante, divisor))
    return tuple(hallados)


def _plantillas(arbol: ast.Module) -> Iterator[re.Pattern[str]]:
    """Por cada `print` que lleva un número escrito, un patrón de su línea cuyos grupos son el texto fijo."""
    constantes = _constantes(arbol)
    for nodo in ast.walk(arbol):
        if isinstance(nodo, ast.Call) and _llama_a(nodo, "print"):
            opciones = {clave.arg: _literal(clave.value, constantes) for clave in nodo.keywords}
            trozos: list[str | None] = []
            for argumento in nodo.args:
                trozos += [*_trozos(argumento, constantes), opciones.get("sep", " ")]
            if any(trozo and re.search(r"\d|\binf\b", trozo) for trozo in trozos):
                patron = "".join(".*?" if t is None else f"({re.escape(t)})" for t in trozos[:-1])
                yield re.compile(f"^{patron}{'' if 'end' in opciones else '$'}", re.MULTILINE)


def _constantes(arbol: ast.Module) -> dict[str, Any]:
    """Las variables que reciben un valor escrito, y ningún otro."""
    veces = Counter(n.id for n in ast.walk(arbol) if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store))
    veces.update(n.arg for n in ast.walk(arbol) if isinstance(n, ast.arg))
    constantes: dict[str, Any] = {}
    for orden in arbol.body:
        match orden:
            case ast.Assign(targets=[ast.Tuple(elts=nombres)], value=ast.Tuple(elts=valores)):
                parejas = list(zip(nombres, valores, strict=False))
            case ast.Assign(targets=[nombre], value=valor):
                parejas = [(nombre, valor)]
            case _:
                continue
        for nombre, valor in parejas:
            if isinstance(nombre, ast.Name) and veces[nombre.id] == 1:
                literal = _literal(valor, constantes)
                constantes[nombre.id] = literal if isinstance(literal, int | float | str) else None
    return constantes


def _literal(nodo: ast.expr, constantes: dict[str, Any]) -> Any:
    """El valor de una expresión que no calcula nada, o `None`."""
    with suppress(ValueError, TypeError, OverflowError):
        match nodo:
            case ast.Name(id=nombre):
                return constantes.get(nombre)
            case ast.Call(func=ast.Name(id=nombre), args=argumentos) if nombre in _CONVERSIONES:
                valores = [_literal(argumento, constantes) for argumento in argumentos]
                return None if None in valores else _CONVERSIONES[nombre](*valores)
        return ast.literal_eval(nodo)
    return None


def _trozos(nodo: ast.expr, constantes: dict[str, Any]) -> Iterator[str | None]:
    """Lo que imprime un argumento de `print`, con `None` en el lugar de lo que se calcula."""
    if isinstance(nodo, ast.JoinedStr):
        for parte in nodo.values:
            yield from _trozos(parte, constantes)
        return
    formato: list[str | None] = []
    if isinstance(nodo, ast.FormattedValue):
        formato = list(_trozos(nodo.format_spec, constantes)) if nodo.format_spec else []
        nodo = nodo.value
    valor, texto = _literal(nodo, constantes), None
    if valor is not None and None not in formato:
        with suppress(ValueError, TypeError):
            texto = format(valor, "".join(map(str, formato)))
    yield texto
