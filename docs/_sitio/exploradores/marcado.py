"""El HTML de un explorador ya calculado. Trae dibujado su cuadro inicial: se lee sin JavaScript."""

import json
import re
from collections.abc import Iterator
from html import escape
from typing import Any

from ..construccion.marcado import formula_en_html, formula_en_texto
from .piezas import LADO

Datos = dict[str, Any]


def _rotulo(texto: str) -> str:
    partes = re.split(r"\$(.+?)\$", texto.replace(" %", "\u00a0%"))
    return "".join(formula_en_html(parte) if i % 2 else escape(parte) for i, parte in enumerate(partes))


def _cuadro(datos: Datos, posiciones: list[int]) -> tuple[list[int], list[str]]:
    indice = 0
    for mando, posicion in zip(datos["mandos"], posiciones, strict=True):
        indice = indice * len(mando["textos"]) + posicion
    return datos["cuadros"][indice]


def _trazo(color: int | None, estilo: str, camino: str) -> str:
    tinta = "gris" if color is None else f"serie-{color}"
    return f'<path class="trazo trazo--{estilo}" style="color:var(--{tinta})" d="{camino}"/>'


def _panel(panel: Datos, x: Datos, caminos: Iterator[str]) -> str:
    ejes = ""
    for fraccion, texto in panel["y"]["marcas"]:
        y = f"{1 - fraccion:.2%}"
        ejes += f'<line x2="100%" y1="{y}" y2="{y}"/>'
        ejes += f'<text x="-6" y="{y}" dy=".32em" text-anchor="end">{texto}</text>'
    for fraccion, texto in x["marcas"]:
        ejes += f'<line x1="{fraccion:.2%}" x2="{fraccion:.2%}" y2="100%"/>'
        ejes += f'<text x="{fraccion:.2%}" y="100%" dy="1.3em" text-anchor="middle">{texto}</text>'
    trazos = leyenda = ""
    for rotulo, color, estilo in panel["series"]:
        trazos += _trazo(color, estilo, next(caminos))
        if rotulo:
            muestra = _trazo(
                color, estilo, {"area": "M1 1h22v10H1z", "marca": "M12 6h.01"}.get(estilo, "M1 6h22")
            )
            leyenda += (
                f'<span><svg viewBox="0 0 24 12" aria-hidden="true">{muestra}</svg>{_rotulo(rotulo)}</span>'
            )
    return (
        f'<div class="leyenda"><span class="eje-y">{_rotulo(panel["y"]["rotulo"])}</span>'
        f'<div class="series">{leyenda}</div></div>'
        f'<div class="panel" role="img" aria-label="{escape(panel["alternativo"])}"><svg>{ejes}'
        f'<svg class="trazos" viewBox="0 0 {LADO} {LADO}" preserveAspectRatio="none">{trazos}</svg>'
        "</svg></div>"
    )


def _mando(mando: Datos) -> str:
    rotulo, texto = _rotulo(mando["rotulo"]), mando["textos"][mando["inicial"]]
    return (
        f'<label class="mando"><span>{rotulo}</span><b>{texto}</b>'
        f'<input type="range" hidden max="{len(mando["textos"]) - 1}" value="{mando["inicial"]}"'
        f' aria-label="{formula_en_texto(rotulo)}" aria-valuetext="{texto}"></label>'
    )


def _extremos(datos: Datos, iniciales: list[int]) -> str:
    """Lo que sustituye a los mandos en papel y sin JavaScript: las lecturas con cada uno en sus topes."""
    filas = ""
    for i, mando in enumerate(datos["mandos"]):
        for tope in (0, len(mando["textos"]) - 1):
            _, lecturas = _cuadro(datos, [*iniciales[:i], tope, *iniciales[i + 1 :]])
            filas += f'<tr><th scope="row">{_rotulo(mando["rotulo"])}: {mando["textos"][tope]}</th>'
            filas += "".join(f"<td>{texto}</td>" for texto in lecturas) + "</tr>"
    cabecera = "".join(
        f'<th scope="col">{_rotulo(r)}</th>' for r in ["Con un solo cambio", *datos["lecturas"]]
    )
    return (
        f'<div class="extremos" tabindex="0"><table class="topes"><thead><tr>{cabecera}</tr></thead>'
        f"<tbody>{filas}</tbody></table></div>"
    )


def en_html(nombre: str, datos: Datos, guia: str) -> str:
    """`guia` es el HTML del párrafo que dice en qué fijarse."""
    iniciales = [mando["inicial"] for mando in datos["mandos"]]
    trazos, textos = _cuadro(datos, iniciales)
    caminos = (datos["caminos"][i] for i in trazos)
    lecturas = "".join(
        f"<div><dt>{_rotulo(rotulo)}</dt><dd>{texto}</dd></div>"
        for rotulo, texto in zip(datos["lecturas"], textos, strict=True)
    )
    guion = {
        "mandos": [m["textos"] for m in datos["mandos"]],
        **{c: datos[c] for c in ("caminos", "cuadros")},
    }
    en_json = json.dumps(guion, ensure_ascii=False, separators=(",", ":")).replace("<", r"\u003c")
    ancla = f"explorador-{nombre}"
    return (
        f'<section class="explorador" id="{ancla}" aria-labelledby="{ancla}-titulo">'
        f'<p class="titulo" id="{ancla}-titulo"><a class="rotulo" href="#{ancla}">Explorador</a> '
        f'{_rotulo(datos["titulo"])}</p>{guia}<form autocomplete="off">'
        + "".join(_panel(panel, datos["x"], caminos) for panel in datos["paneles"])
        + f'<div class="eje-x">{_rotulo(datos["x"]["rotulo"])}</div>'
        f'<div class="mandos">{"".join(map(_mando, datos["mandos"]))}</div>'
        f'<dl class="lecturas" aria-live="polite" aria-atomic="true">{lecturas}</dl>'
        f'<button type="reset" hidden>Restablecer</button>{_extremos(datos, iniciales)}</form>'
        f'<script type="application/json">{en_json}</script></section>'
    )
