"""Guarda el HTML de cada página, para que al editar una no haya que convertir de nuevo las demás."""

import json
from pathlib import Path
from typing import Any

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import Files
from mkdocs.structure.pages import Page
from mkdocs.structure.toc import AnchorLink, get_toc

from ..comprobador.ejecucion import resumen


class Memoria:
    """La clave es el Markdown, la configuración y las páginas del sitio; la carpeta, la biblioteca."""

    def __init__(self, carpeta: Path, config: MkDocsConfig, files: Files) -> None:
        self._carpeta = carpeta
        ajustes = Path(config.config_file_path).read_bytes()
        self._contexto = resumen(ajustes, *sorted(archivo.url for archivo in files.documentation_pages()))
        self._archivos: dict[str, Path] = {}

    def abreviar(self, page: Page, markdown: str) -> str:
        """Si la página ya está convertida, deja para convertir solo su título."""
        clave = resumen(self._contexto, page.file.src_uri, markdown)
        archivo = self._archivos[page.file.src_uri] = self._carpeta / f"pagina-{clave}.json"
        if archivo.exists():
            return next((linea for linea in markdown.split("\n") if linea.startswith("# ")), "")
        return markdown

    def completar(self, page: Page, html: str) -> str:
        """Devuelve el HTML entero: el guardado, o el recién hecho, que entonces guarda."""
        archivo = self._archivos[page.file.src_uri]
        if archivo.exists():
            html, indice = json.loads(archivo.read_text(encoding="utf-8"))
            page.toc = get_toc(indice)
        else:
            provisional = archivo.with_suffix(".parcial")
            provisional.write_text(json.dumps([html, list(map(_entrada, page.toc))]), encoding="utf-8")
            provisional.replace(archivo)
        return html


def _entrada(enlace: AnchorLink) -> dict[str, Any]:
    hijos = list(map(_entrada, enlace.children))
    return {"name": enlace.title, "id": enlace.id, "level": enlace.level, "children": hijos}
