"""Traduce la sintaxis de las lecciones a la de las extensiones de Markdown."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable
from html import escape
from textwrap import indent
from typing import Any
from xml.etree.ElementTree import Element

from markdown import Extension, Markdown
from markdown.preprocessors import Preprocessor
from markdown.treeprocessors import Treeprocessor
from markdown_exec import base_format

from ..comprobador import Informe, formulas
from ..comprobador.marcas import SENAL_DE_ANGULO
from ..comprobador.pagina import DIFICULTADES, ROTULOS, Bloque, Caja, Pagina, leyendas
from ..comprobador.reglas import trabajo_de

_NUMERADOS = ("definicion", "teorema", "ejemplo", "ejercicio")
_ESPACIO_DE_CIFRA = re.compile(r"[ \n](?=[%‰])|(?<=\d) (?=\d{3}\b)")
_PARA_CHROMIUM = (
    # la raya de \overline no sale en WebKit: la hoja de estilo la dibuja con un borde
    (
        r'<mo stretchy="true">[\u203e\u0332\u0305]</mo></mover>',
        '<mspace class="sobrerraya"></mspace></mover>',
    ),
    # descentra la raya de \underline si es un carácter combinante
    (">\u0332</mo>", ">\u203e</mo>"),
    # la de \bar es tan corta que pasa por un remate de la letra: la hoja de estilo la alarga
    (">\u00af</mo>", ' class="raya">\u00af</mo>'),
    # solo agranda un delimitador como el de \big)^2 si comparte fila con algo que no sea un operador
    (r"(<ms(?:ub|up|ubsup)>)(<mo [^>]*minsize[^>]*>[^<]*</mo>)", r"\1<mrow><mi></mi>\2</mrow>"),
    # el signo que sigue a \big( saldría espaciado como una resta, y \colon, sin espacio
    (r"(<mo [^>]*minsize[^>]*>[(\[{]</mo>)<mo>−", r'\1<mo form="prefix">−'),
    ("<mi>:</mi>", '<mo lspace="0.1em" rspace="0.3em">:</mo>'),
)
_ANGULO = (  # MathML Core no tiene menclose; el estilo va en línea para no depender de ninguna hoja
    '<mrow class="angulo" style="border:solid;border-width:0.06em 0.06em 0 0;'
    'padding:0.16em 0.16em 0.04em 0.04em;margin-right:0.06em">'
)
_UNO_SOBRE_UN_ANGULO = (  # Firefox no cuenta el borde al apilar: un puntal le da su altura
    rf"<mover>({re.escape(_ANGULO)}.*?</mrow>)<mn>1</mn></mover>",
    r'<mover><mrow>\1<mspace height="0.85em"></mspace></mrow><mn>1</mn></mover>',
)


def formula_en_html(latex: str, *, bloque: bool = False) -> str:
    clases = "formula formula--bloque" if bloque else "formula"
    mathml = formulas.a_mathml(latex, bloque=bloque)
    for patron, reemplazo in _PARA_CHROMIUM:
        mathml = re.sub(patron, reemplazo, mathml)
    mathml = mathml.replace(f"<mrow><mtext>{SENAL_DE_ANGULO}</mtext>", _ANGULO)
    mathml = re.sub(*_UNO_SOBRE_UN_ANGULO, mathml)
    return f'<span class="{clases}">{mathml}</span>'


def formula_en_texto(html: str) -> str:
    """Los símbolos de una fórmula, uno tras otro y en letras corrientes; sigue siendo HTML."""
    return unicodedata.normalize("NFKC", re.sub(r"<[^>]*>|&ApplyFunction;", "", html)).replace('"', "&quot;")


class _Preprocesador(Preprocessor):
    def run(self, lines: list[str]) -> list[str]:
        return formulas.PIEZA.sub(self._apartar, "\n".join(lines)).split("\n")

    def _apartar(self, pieza: re.Match[str]) -> str:
        if latex := pieza["bloque"] or pieza["linea"]:
            return self.md.htmlStash.store(formula_en_html(latex, bloque=bool(pieza["bloque"])))
        return pieza[0]


class _Cifras(Treeprocessor):
    """Impide que en la prosa cambie de línea a medias un «95 %» o un «100 000»."""

    def run(self, root: Element) -> None:
        for nodo in root.iter():
            if nodo.text and nodo.tag != "code":
                nodo.text = _ESPACIO_DE_CIFRA.sub("\u00a0", nodo.text)
            if nodo.tail:
                nodo.tail = _ESPACIO_DE_CIFRA.sub("\u00a0", nodo.tail)


class Formulas(Extension):
    """Convierte en MathML, ya apartados los bloques de código, lo mismo que el comprobador llama fórmula."""

    def extendMarkdown(self, md: Markdown) -> None:
        md.ESCAPED_CHARS.append("$")
        md.preprocessors.register(_Preprocesador(md), "formulas", 22)
        md.treeprocessors.register(_Cifras(md), "cifras", 15)


def traducir(pagina: Pagina) -> str:
    """El Markdown de la página, con sus cajas rotuladas y sus figuras listas para markdown-exec."""
    cuenta: Counter[str] = Counter()
    cambios = {n: (n, f"{pagina.lineas[n - 1].strip()} {{#{a}}}") for n, a in pagina.desplazadas.items()}
    for caja in pagina.cajas:
        cuenta[caja.tipo] += 1
        cambios[caja.linea] = caja.linea, _cabecera(caja, cuenta[caja.tipo])
    for bloque in pagina.bloques:
        if bloque.tipo == "salida":
            cambios[bloque.linea] = bloque.fin, f"```{{.text .salida .no-copy}}\n{bloque.codigo}```"
        elif bloque.tipo in ("figura", "tabla"):
            cuenta[bloque.tipo] += bool(leyendas(bloque.codigo)[0])
            cambios[bloque.linea] = bloque.fin, _calculado(bloque, cuenta[bloque.tipo])
    lineas = list(pagina.lineas)
    for inicio, (fin, texto) in sorted(cambios.items(), reverse=True):
        sangria = len(lineas[inicio - 1]) - len(lineas[inicio - 1].lstrip())
        lineas[inicio - 1 : fin] = [indent(texto, " " * sangria)]
    return "\n".join(lineas[pagina.lineas_de_metadatos :])


def _cabecera(caja: Caja, numero: int) -> str:
    rotulo = ROTULOS[caja.tipo] + (f" {numero}" if caja.tipo in _NUMERADOS else "")
    titulo = "" if caja.titulo == ROTULOS[caja.tipo] else caja.titulo
    if caja.dificultad:
        titulo += (
            f' <span class="dificultad dificultad--{caja.dificultad}">{DIFICULTADES[caja.dificultad]}</span>'
        )
    if caja.plegada:
        marca = f'<span class="rotulo" data-ancla="{caja.ancla}">{rotulo}</span>'
    else:
        marca = f'<a class="rotulo" data-ancla="{caja.ancla}" href="#{caja.ancla}">{rotulo}</a>'
    return f'{"???" if caja.plegada else "!!!"} {caja.tipo} "{marca} {titulo}"'


def _calculado(bloque: Bloque, numero: int) -> str:
    trabajo = trabajo_de(bloque)
    assert trabajo
    pie, _, codigo = leyendas(bloque.codigo)
    valla = f'```python exec="on" clave="{trabajo.clave}"\n{codigo}```'
    ancla = bloque.ancla or f"{bloque.tipo}-{numero if pie else trabajo.clave[:6]}"
    pie = pie and f'<span class="rotulo" data-pie="{ancla}">{bloque.tipo.capitalize()} {numero}.</span> {pie}'
    plegado = f'??? codigo "Código de la {bloque.tipo}"\n' + indent(f"```python\n{codigo}```", "    ")
    partes = (valla, pie, plegado) if bloque.tipo == "figura" else (pie, valla, plegado)
    return "\n" + "\n\n".join(filter(None, partes)) + "\n"


def formato_de(informe: Informe) -> Callable[..., str]:
    """El formato de markdown-exec para Python, con la ejecución que ya hizo el comprobador.

    El de serie ejecutaría dentro de MkDocs, que conserva importada la biblioteca anterior a una edición.
    """
    trabajos = {trabajo.clave: trabajo for trabajo in informe.hechas}

    def formato(**opciones: Any) -> str:
        trabajo = trabajos[opciones["extra"]["clave"]]
        salida = informe.hechas[trabajo].salida
        if trabajo.tipo == "figura":
            alternativo = escape(leyendas(trabajo.codigo)[1])
            salida = f'<div class="lienzo" role="img" aria-label="{alternativo}">{salida}</div>'
        opciones |= {"html": trabajo.tipo == "figura", "update_toc": False}
        return base_format(language="python", run=lambda *_, **__: salida, **opciones)

    return formato
