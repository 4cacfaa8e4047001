"""Los datos que leen en el navegador el avance del lector y el simulacro de examen.

`practica/ejercicios.json` lista los ejercicios de cada lección, y `practica/problemas.json`, los problemas
que pueden caer en un examen. Cada uno de estos va además en su archivo, para no descargar los demás.
"""

import json
import re
from collections.abc import Iterable
from html import unescape
from pathlib import Path
from typing import Any

from mkdocs.structure.pages import Page

from ..comprobador.pagina import Pagina
from .navegacion import CAPITULOS, es_de_problemas, es_leccion


class Practica:
    def __init__(self) -> None:
        self._capitulos: dict[str, dict[str, Any]] = {
            carpeta.rstrip("/"): {"numero": numero, "titulo": carpeta.rstrip("/"), "lecciones": []}
            for numero, carpeta in enumerate(CAPITULOS, 1)
        }
        self._problemas: list[dict[str, Any]] = []
        self._enunciados: dict[str, str] = {}

    def anotar(self, pagina: Pagina, page: Page, html: str) -> None:
        if not es_leccion(pagina.ruta):
            return
        clave = pagina.ruta.removesuffix(".md")
        capitulo = self._capitulos[clave.partition("/")[0]]
        if page.parent:
            capitulo["titulo"] = page.parent.title
        ejercicios = [caja for caja in pagina.cajas if caja.tipo == "ejercicio"]
        anclas = [caja.ancla for caja in ejercicios]
        titulo = unescape(str(page.title))
        capitulo["lecciones"].append(
            {"clave": clave, "url": page.url, "titulo": titulo, "ejercicios": anclas}
        )
        for caja in ejercicios:
            if es_de_problemas(pagina.ruta) and pagina.respuestas_de(caja):  # una demostración no se califica
                archivo = f"practica/{clave}/{caja.ancla}.json"
                self._enunciados[archivo] = caja_en(html, caja.ancla)
                ficha = {"clave": f"{clave}#{caja.ancla}", "url": page.url, "archivo": archivo}
                self._problemas.append(
                    ficha | {"capitulo": capitulo["numero"], "dificultad": caja.dificultad}
                )

    def escribir(self, sitio: Path) -> None:
        indices: Iterable[tuple[str, object]] = [
            ("practica/ejercicios.json", self._capitulos),
            ("practica/problemas.json", self._problemas),
            *self._enunciados.items(),
        ]
        for ruta, datos in indices:
            (sitio / ruta).parent.mkdir(parents=True, exist_ok=True)
            (sitio / ruta).write_text(json.dumps(datos, ensure_ascii=False), encoding="utf-8")


def caja_en(html: str, ancla: str) -> str:
    """El `<div>` con esa ancla, hasta la etiqueta que lo cierra."""
    inicio, abiertos = html.index(f'<div id="{ancla}"'), 0
    for etiqueta in re.compile(r"<div\b|</div>").finditer(html, inicio):
        abiertos += 1 if etiqueta[0] == "<div" else -1
        if not abiertos:
            return html[inicio : etiqueta.end()]
    raise ValueError(f"la caja #{ancla} no se cierra")
