"""Lo que debe cumplir una página, por sí sola y frente a lo que imprimió su código."""

import difflib
import re
from collections import defaultdict
from collections.abc import Iterator

from math_core import LatexError

from . import codigo, enunciados, formulas, resultados
from .ejecucion import Ejecucion, Trabajo
from .fallo import Reparo
from .pagina import PLEGADAS, Bloque, Pagina, leyendas
from .procedencia import Procedencia

_EJECUTABLES = ("python", "figura", "tabla")
_INERTES = ("sh", "powershell", "csv", "text", "yaml", "r")
_CON_TITULO = ("definicion", "teorema", "ejemplo", "ejercicio", "error")
_PARECE_PYTHON = re.compile(r"^\s*(?:>>> |from [\w.]+ import |import \w|print\()", re.MULTILINE)


def trabajo_de(bloque: Bloque) -> Trabajo | None:
    """Lo que hay que ejecutar para un bloque, si es de los que se ejecutan."""
    if bloque.tipo in _EJECUTABLES and bloque.etiqueta.startswith("python"):
        return Trabajo(bloque.tipo, bloque.codigo)
    return None


def revisar(pagina: Pagina, hechas: dict[Trabajo, Ejecucion]) -> Iterator[Reparo]:
    if (ilegible := pagina.texto.find("\N{REPLACEMENT CHARACTER}")) >= 0:
        yield pagina.texto.count("\n", 0, ilegible) + 1, "el archivo debe guardarse en UTF-8"
    yield from pagina.reparos
    yield from formulas.revisar(pagina.prosa)
    yield from _etiquetas(pagina)
    yield from _codigo_fuera_de_bloques(pagina)
    yield from _cajas(pagina)
    yield from _campos(pagina)
    ejecutados = [(bloque, hechas[trabajo]) for bloque in pagina.bloques if (trabajo := trabajo_de(bloque))]
    for bloque, hecha in ejecutados:
        yield from ((bloque.linea + linea, mensaje) for linea, mensaje in hecha.reparos)
        if not hecha.reparos:
            yield from (
                _salida(pagina, bloque, hecha) if bloque.tipo == "python" else _calculado(bloque, hecha)
            )
    yield from numeros(pagina, ejecutados)


def numeros(pagina: Pagina, ejecutados: list[tuple[Bloque, Ejecucion]]) -> Iterator[Reparo]:
    """Las reglas sobre los números del texto: sus cuentas, su procedencia y sus resultados."""
    procedencia = Procedencia(pagina, [(b, "" if b.tipo == "figura" else h.salida) for b, h in ejecutados])
    yield from procedencia.cuentas_falsas
    respuestas = [r for caja in pagina.cajas if caja.tipo == "ejercicio" for r in pagina.respuestas_de(caja)]
    por_atar = {respuesta for respuesta in respuestas if respuesta.inicio not in procedencia.confirmadas}
    yield from _resultados(pagina, ejecutados, por_atar)
    if not any(hecha.reparos for _, hecha in ejecutados):  # si un bloque falla, no se sabe qué imprimiría
        yield from enunciados.revisar(procedencia)


def fuera_de_cp1252(impreso: str, codigo: str) -> str:
    """El reparo a una salida que detendría el programa en Windows al redirigirla, o nada."""
    for simbolo in ("∅", "ΔAIC"):  # la biblioteca los sustituye cuando la salida no los admite
        impreso = impreso if simbolo in codigo else impreso.replace(simbolo, "")
    raros = [letra for letra in dict.fromkeys(impreso) if not letra.encode("cp1252", "ignore")]
    return (
        f"el ejemplo imprime «{' '.join(raros)}», que en Windows (cp1252) lanza UnicodeEncodeError;"
        " escríbelo con letras y signos corrientes: theta, q_x, <=, inf, -"
        if raros
        else ""
    )


def _contiguos(pagina: Pagina, primero: Bloque, segundo: Bloque) -> bool:
    return primero.fin < segundo.linea and not "".join(pagina.lineas[primero.fin : segundo.linea - 1]).strip()


def _etiquetas(pagina: Pagina) -> Iterator[Reparo]:
    for bloque in pagina.bloques:
        if trabajo_de(bloque) or (bloque.etiqueta == "markdown" and pagina.ruta.startswith("guia/")):
            continue
        if bloque.etiqueta == "salida":
            if not any(b.etiqueta == "python" and _contiguos(pagina, b, bloque) for b in pagina.bloques):
                yield bloque.linea, "un bloque `salida` va justo después de su bloque `python`"
        elif bloque.etiqueta not in _INERTES:
            validas = ", ".join(
                ("python", 'python exec="figura"', 'python exec="tabla"', "salida", *_INERTES)
            )
            yield (
                bloque.linea,
                f"con la etiqueta «{bloque.etiqueta}» nadie comprueba el bloque; usa: {validas}",
            )
        elif any(bloque.etiqueta != "r" or "print" not in m for m in _PARECE_PYTHON.findall(bloque.codigo)):
            yield bloque.linea, f"este bloque `{bloque.etiqueta}` parece Python: etiquétalo `python`"


def _codigo_fuera_de_bloques(pagina: Pagina) -> Iterator[Reparo]:
    """Markdown también muestra como código lo que lleva sangría de más, y nadie lo ejecutaría."""
    lineas = pagina.prosa.split("\n")
    for bloque in pagina.bloques:
        lineas[bloque.linea - 1] = re.sub(r"\S.*", "código", pagina.lineas[bloque.linea - 1])
    contenedores: list[int] = []
    for numero, linea in enumerate(lineas, 1):
        if not (contenido := linea.strip()):
            continue
        if re.search(r"```|~~~|<pre\b", formulas.PIEZA.sub("", linea)):
            yield numero, "un bloque de código va entre vallas ``` que ocupan solas su línea"
        sangria = len(linea) - len(linea.lstrip())
        previa = lineas[numero - 2].strip() if numero > 1 else ""
        if not previa or previa.startswith(("!!!", "???", "#")):
            contenedores = [nivel for nivel in contenedores if nivel <= sangria]
            if sangria >= max(contenedores, default=0) + 4:
                yield numero, "sobra sangría: Markdown mostraría esto como un código que nadie comprueba"
        if re.match(r"!!!|\?\?\?|(?:[-*+:]|\d+\.) ", contenido):
            contenedores.append(sangria + 4)


def _cajas(pagina: Pagina) -> Iterator[Reparo]:
    for caja in pagina.cajas:
        if caja.plegada != (caja.tipo in PLEGADAS) and caja.tipo != "nota":
            yield caja.linea, f"la caja {caja.tipo} se abre con «{'!!!' if caja.plegada else '???'}»"
        if caja.tipo in _CON_TITULO and not caja.titulo:
            yield caja.linea, f"la caja {caja.tipo} necesita un título entre comillas"
        if caja.fin == caja.linea:
            yield caja.linea, "la caja está vacía: su contenido lleva cuatro espacios de sangría"
        if caja.tipo == "ejercicio" and not pagina.solucion_de(caja):
            yield (
                caja.linea,
                "al ejercicio le falta su `??? solucion`, anidada con cuatro espacios de sangría",
            )
        con_codigo = any(b.etiqueta == "python" and caja.abarca(b.linea) for b in pagina.bloques)
        es_una_prueba = caja.madre is not None and "demostracion" in caja.madre.clases
        if caja.tipo in ("ejemplo", "solucion") and not con_codigo and not es_una_prueba:
            salvedad = "; si solo se pide demostrar, añade {.demostracion} al ejercicio" * (
                caja.tipo == "solucion"
            )
            yield caja.linea, f"la caja {caja.tipo} no tiene un bloque `python` que la confirme{salvedad}"
        if caja.tipo == "pista":
            solucion = pagina.solucion_de(caja.madre) if caja.madre else None
            if not solucion or solucion.linea < caja.linea:
                yield caja.linea, "una `??? pista` va dentro de su ejercicio, antes de la solución"


def _campos(pagina: Pagina) -> Iterator[Reparo]:
    for caja in pagina.cajas:
        if caja.tipo != "ejercicio" or caja.sin_campo or not (solucion := pagina.solucion_de(caja)):
            continue
        respuestas = pagina.respuestas_de(caja)
        if not respuestas and any(solucion.abarca(resultado.linea) for resultado in pagina.resultados):
            yield (
                caja.linea,
                (
                    r"rotula cada respuesta con \res[rótulo]{…}, o con \res[]{…} si es la única;"
                    " si no se pide un número, añade {.sin-campo} al ejercicio"
                ),
            )
        for respuesta in respuestas:
            try:
                formulas.a_mathml(respuesta.rotulo or "")
            except (LatexError, ValueError) as error:
                yield respuesta.linea, f"el rótulo «{respuesta.rotulo}» no se entiende como LaTeX: {error}"


def _lineas(texto: str) -> list[str]:
    return [linea.rstrip() for linea in texto.rstrip().lstrip("\n").splitlines()]


def _salida(pagina: Pagina, bloque: Bloque, hecha: Ejecucion) -> Iterator[Reparo]:
    salida = next(
        (b for b in pagina.bloques if b.etiqueta == "salida" and _contiguos(pagina, bloque, b)), None
    )
    if reparo := fuera_de_cp1252(hecha.salida, bloque.codigo):
        yield bloque.linea, reparo
    escrita, real = _lineas(salida.codigo if salida else ""), _lineas(hecha.salida)
    if escrita == real:
        return
    if salida is None:
        yield bloque.linea, f"falta el bloque `salida`; el código imprime:\n{hecha.salida.rstrip()}"
        return
    iguales = next((i for i, (a, b) in enumerate(zip(escrita, real, strict=False)) if a != b), 0)
    diferencias = "\n".join(linea for linea in difflib.ndiff(escrita, real) if linea[0] != "?")
    yield salida.linea + 1 + iguales, f"la salida escrita (-) no es la real (+):\n{diferencias}"


def _calculado(bloque: Bloque, hecha: Ejecucion) -> Iterator[Reparo]:
    pie, alternativo, _ = leyendas(bloque.codigo)
    if bloque.tipo == "figura" and not (pie and alternativo):
        yield bloque.linea, "una figura empieza con los comentarios «# Pie: …» y «# Alt: …»"
    if re.search(r"[$\\]", alternativo):
        yield bloque.linea, "el texto alternativo se lee en voz alta: escríbelo sin fórmulas"
    if bloque.tipo == "tabla" and not re.search(r"^[ |:]*-[- :]*\|[- |:]*$", hecha.salida, re.MULTILINE):
        yield bloque.linea, "el bloque no imprime una tabla en Markdown"
    texto = f"{pie}\n\n{hecha.salida if bloque.tipo == 'tabla' else ''}"
    yield from ((bloque.linea, mensaje) for _, mensaje in formulas.revisar(texto))
    if re.search(r"\\res\b", texto):
        yield bloque.linea, r"\res no se comprueba en un pie ni en una tabla calculada: llévalo al texto"


def _resultados(
    pagina: Pagina, ejecutados: list[tuple[Bloque, Ejecucion]], por_atar: set[resultados.Resultado]
) -> Iterator[Reparo]:
    """El ámbito de un resultado es su caja; fuera de las cajas, lo que queda de su sección."""

    def ambito(linea: int) -> int:
        caja = pagina.caja_de(linea)
        return caja.linea if caja else max((n for n, _ in pagina.encabezados if n <= linea), default=0)

    grupos = defaultdict(list)
    for resultado in pagina.resultados:
        grupos[ambito(resultado.linea)].append(resultado)
    for inicio, grupo in grupos.items():
        caja = pagina.caja_de(inicio)
        propias = [
            (bloque, hecha)
            for bloque, hecha in ejecutados
            if bloque.tipo != "figura"
            and (caja.abarca(bloque.linea) if caja else ambito(bloque.linea) == inicio)
        ]
        if not any(hecha.reparos for _, hecha in propias):
            impresos = [i for bloque, hecha in propias for i in codigo.impresos(bloque.codigo, hecha.salida)]
            yield from resultados.cotejar(grupo, impresos, por_atar)
