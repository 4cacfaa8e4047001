"""Los retoques sobre el HTML de una página: anclas, pies, campos de respuesta y enlace al cuaderno."""

import json
import re
from html import escape
from math import inf

from mkdocs.utils import get_relative_url

from ..comprobador.pagina import Caja, Pagina
from ..comprobador.resultados import Resultado
from . import cuadernos
from .marcado import formula_en_html, formula_en_texto
from .navegacion import CAPITULOS

_SUSTITUCIONES = (
    (  # el ancla de una caja viaja en su rótulo, porque las extensiones no admiten atributos
        r'<(div|details)( class="[^"]*">\s*<(?:p class="admonition-title"|summary)>'
        r'<\w+ class="rotulo") data-ancla=("[^"]*")',
        r"<\1 id=\3\2",
    ),
    (
        r'(<div class="lienzo".*</div>)\s*<p>(<span class="rotulo") data-pie=("[^"]*")((?s:.*?))</p>',
        r"<figure id=\3>\1<figcaption>\2\4</figcaption></figure>",
    ),
    (r'<p>(<span class="rotulo") data-pie=("[^"]*")', r'<p class="pie" id=\2>\1'),
    # la puntuación y un «-ésimo» entran en la caja de su fórmula, para no quedar solos al cambiar de línea
    (r"</math></span>((?:-\w+)?[,.;:?!)»]+|-\w+)", r"</math>\1</span>"),
    (r'([(¿¡«]+)(<span class="formula">)', r"\2\1"),
    (r'<div class="(doc-signature[^"]*)"', r'<div class="\1 no-copy"'),
)


def acabar(html: str, pagina: Pagina | None, url: str) -> str:
    for patron, reemplazo in _SUSTITUCIONES:
        html = re.sub(patron, reemplazo, html)
    if pagina is None:
        return html
    for caja in pagina.cajas:
        if caja.tipo == "ejercicio" and (solucion := pagina.solucion_de(caja)):
            apertura = f'<details id="{solucion.ancla}"'
            html = html.replace(apertura, _campos(pagina, caja) + apertura)
    return html.replace("</h1>", f"</h1>\n{_bajo_el_titulo(pagina, url)}", 1)


def _bajo_el_titulo(pagina: Pagina, url: str) -> str:
    """En una lección, su cuaderno y el interruptor del código; al abrir un capítulo, el avance del lector."""
    if cuadernos.tiene(pagina):
        destino = get_relative_url(cuadernos.ruta_de(pagina), url)
        return (
            f'<p class="acciones" data-leccion="{pagina.ruta.removesuffix(".md")}">'
            f'<a class="cuaderno" href="{destino}" download>Descargar como cuaderno de Jupyter</a>'
            '<label class="plegar-codigo" hidden><input type="checkbox">Plegar el código</label></p>'
        )
    if (carpeta := pagina.ruta.removesuffix("index.md")) in CAPITULOS:
        return f'<p class="avance" data-capitulo="{carpeta.rstrip("/")}" hidden></p>'
    return ""


def _campos(pagina: Pagina, ejercicio: Caja) -> str:
    return "".join(map(_campo, pagina.respuestas_de(ejercicio)))


def _campo(respuesta: Resultado) -> str:
    """Un formulario que queda oculto si no hay JavaScript que lo atienda."""
    numero = respuesta.numero
    redondeado = not numero.entero or respuesta.aproximado
    esperado = {
        "valor": {inf: "Infinity", -inf: "-Infinity"}.get(float(numero.valor), repr(float(numero.valor))),
        "margen": float(numero.margen) if redondeado else 0,
        "porcentaje": respuesta.porcentaje,
    }
    rotulo = formula_en_html(respuesta.rotulo) if respuesta.rotulo else "Respuesta"
    return (
        f'<form class="respuesta" hidden data-esperado="{escape(json.dumps(esperado))}">'
        f"<label><span>{rotulo}{' (%)' if respuesta.porcentaje else ''}</span>"
        f'<input type="text" aria-label="{formula_en_texto(rotulo)}" autocomplete="off"'
        ' autocapitalize="off" spellcheck="false" enterkeyhint="done">'
        '</label><button type="submit">Comprobar</button><output aria-live="polite"></output></form>'
    )
