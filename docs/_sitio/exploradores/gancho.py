"""El gancho de MkDocs que cambia cada marca `<!-- explorador: nombre … -->` por su explorador."""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.exceptions import PluginError
from mkdocs.structure.files import Files
from mkdocs.structure.pages import Page

from docs._sitio.comprobador.ejecucion import Trabajo, ejecutar
from docs._sitio.comprobador.pagina import Pagina
from docs._sitio.exploradores.marcado import en_html

NOMBRES = sorted(a.stem for a in Path(__file__).with_name("catalogo").glob("[!_]*.py"))
_PARECE_MARCA = re.compile(r"(?mi)^ *<!--\s*explorador")
_MARCA = re.compile(r"<!-- explorador: (\w+)\n((?:(?!-->).+\n)+)-->$", re.MULTILINE)
_CONVERTIDA = re.compile(r"(?s)<!-- explorador: (\w+) -->(.*?)<!-- /explorador -->")

_calculados: dict[str, Any] = {}


class Marca(NamedTuple):
    nombre: str
    guia: str
    linea: int
    fin: int


def marcas(ruta: str, texto: str) -> Iterator[Marca]:
    """Las marcas que están fuera de los bloques de código."""
    prosa = Pagina(ruta, texto).prosa if _PARECE_MARCA.search(texto) else ""
    for inicio in _PARECE_MARCA.finditer(prosa):
        linea = prosa.count("\n", 0, inicio.start()) + 1
        if not (marca := _MARCA.match(prosa, inicio.start())):
            raise PluginError(
                f"docs/{ruta}:{linea}: un explorador se escribe sin sangría: `<!-- explorador: nombre`,"
                " debajo un párrafo que diga en qué fijarse, y `-->` en su propia línea"
            )
        if marca[1] not in NOMBRES:
            raise PluginError(
                f"docs/{ruta}:{linea}: no hay un explorador «{marca[1]}»; hay: {', '.join(NOMBRES)}"
            )
        yield Marca(marca[1], marca[2], linea, linea + marca[0].count("\n"))


def calcular(raiz: Path, nombres: set[str]) -> dict[str, Any]:
    """Calcula los exploradores en otro proceso. Un error o un aviso de la biblioteca lo detiene todo."""
    codigo = (
        "from docs._sitio.exploradores.catalogo.{} import EXPLORADOR\n"
        "from docs._sitio.exploradores.piezas import calcular\n"
        "print(calcular(EXPLORADOR))"
    )
    trabajos = {nombre: Trabajo("python", codigo.format(nombre)) for nombre in sorted(nombres)}
    hechas = ejecutar(raiz, trabajos.values())
    if fallos := [
        f"docs/_sitio/exploradores/catalogo/{nombre}.py: {mensaje}"
        for nombre, trabajo in trabajos.items()
        for _, mensaje in hechas[trabajo].reparos
    ]:
        raise PluginError("\n".join(fallos))
    return {nombre: json.loads(hechas[trabajo].salida) for nombre, trabajo in trabajos.items()}


def on_nav(_: object, config: MkDocsConfig, files: Files) -> None:
    usados = {m.nombre for a in files.documentation_pages() for m in marcas(a.src_uri, a.content_string)}
    _calculados.update(calcular(Path(config.docs_dir).parent, usados))


def on_page_markdown(markdown: str, page: Page, **_: object) -> str:
    """Saca del comentario el párrafo, para que se convierta con el resto de la página."""
    lineas = markdown.split("\n")
    for marca in reversed(list(marcas(page.file.src_uri, markdown))):
        abierta = f"\n<!-- explorador: {marca.nombre} -->\n\n{marca.guia}\n<!-- /explorador -->\n"
        lineas[marca.linea - 1 : marca.fin] = [abierta]
    return "\n".join(lineas)


def on_page_content(html: str, **_: object) -> str:
    return _CONVERTIDA.sub(lambda marca: en_html(marca[1], _calculados[marca[1]], marca[2]), html)
