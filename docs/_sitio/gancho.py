"""El gancho de MkDocs: comprueba el curso antes de construirlo y reparte cada evento en `construccion`."""

import gc
import logging
import sys
from collections.abc import Iterable
from pathlib import Path

import markdown_exec
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.exceptions import PluginError
from mkdocs.plugins import CombinedEvent, event_priority
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page

sys.path.insert(0, str(Path(__file__).resolve().parents[2]))  # MkDocs carga este archivo fuera de su paquete

from docs._sitio.comprobador import Fallo, comprobar
from docs._sitio.comprobador.ejecucion import carpeta_de_cache
from docs._sitio.construccion import (
    acabado,
    auditoria,
    busqueda,
    cuadernos,
    marcado,
    navegacion,
    referencia,
    rueda,
    tipografia,
)
from docs._sitio.construccion.memoria import Memoria
from docs._sitio.construccion.practica import Practica

registro = logging.getLogger("mkdocs.sitio")


def _detener_si(fallos: Iterable[Fallo | str]) -> None:
    if mensajes := [str(fallo) for fallo in fallos]:
        raise PluginError("\n".join(["El curso no pasa sus comprobaciones:", *mensajes]))


class Obra:
    """Lo que dura una construcción. Con `SITIO_PAGINAS` es un borrador que solo tiene esas páginas."""

    def __init__(self, files: Files, config: MkDocsConfig) -> None:
        self.raiz = Path(config.docs_dir).parent
        self.patrones = navegacion.patrones_del_borrador()
        self.borrador = bool(self.patrones)
        for archivo in files.documentation_pages():
            if not navegacion.elegida(archivo.src_uri, self.patrones):
                files.remove(archivo)
        registro.info("Comprobando el curso; sin caché, tarda un par de minutos")
        self.informe = comprobar(
            self.raiz,
            paginas=[Path(a.abs_src_path) for a in files.documentation_pages() if a.abs_src_path],
            modulos=[] if self.borrador else [self.raiz / "actuarial"],
            borrador=self.borrador,
        )
        _detener_si(self.informe.fallos)
        registro.info("%s", self.informe)
        self.cache = carpeta_de_cache(self.raiz)
        self.memoria = Memoria(self.cache, config, files)
        self.practica = Practica()
        self.glifos: set[str] = set()
        self.contenido = ""


obra: Obra


@event_priority(-100)
def on_config(config: MkDocsConfig) -> None:
    gc.set_threshold(100_000)  # casi todo lo que se crea dura hasta el final: buscar basura es tiempo perdido
    config.markdown_extensions.append(marcado.Formulas())  # type: ignore[arg-type]
    config.extra_css.remove("assets/_mkdocstrings.css")  # la referencia tiene su propia hoja de estilo


@event_priority(-100)
def on_files(files: Files, config: MkDocsConfig) -> None:
    global obra
    obra = Obra(files, config)
    markdown_exec.formatters["python"] = marcado.formato_de(obra.informe)

    paginas = referencia.paginas(obra.informe.inventario)
    generados: dict[str, str | bytes] = {
        r: t for r, t in paginas.items() if navegacion.elegida(r, obra.patrones)
    }
    actual = rueda.construir(obra.raiz, obra.cache)
    generados |= {r.ruta: r.contenido for r in [actual, *rueda.anteriores(obra.raiz, actual)]}
    for pagina in filter(cuadernos.tiene, obra.informe.paginas.values()):
        generados[cuadernos.ruta_de(pagina)] = cuadernos.escribir(pagina, obra.informe, actual, config)
    for ruta, texto in generados.items():
        files.append(File.generated(config, ruta, content=texto))

    presentes = {archivo.src_uri for archivo in files.documentation_pages()}
    _detener_si(
        f"SITIO_PAGINAS: ninguna página coincide con «{patron}»; se escribe como «seguro/utilidad.md»"
        for patron in obra.patrones
        if not any(navegacion.elegida(ruta, [patron]) for ruta in presentes)
    )
    if config.nav:
        completa = navegacion.con_referencia(config.nav, list(paginas))
        _detener_si([] if obra.borrador else navegacion.revisar(completa, presentes, config.config_file_path))
        config.nav = navegacion.podar(completa, presentes)


@event_priority(100)
def _traducir(markdown: str, page: Page, **_: object) -> str:
    if pagina := obra.informe.paginas.get(page.file.src_uri):
        markdown = marcado.traducir(pagina) + referencia.de_lo_que_usa(pagina, obra.informe.inventario)
    page.meta.setdefault("search", {"boost": busqueda.peso(page.file.src_uri)})
    return referencia.con_indice(markdown, obra.informe.inventario)


@event_priority(-100)
def _recordar(markdown: str, page: Page, **_: object) -> str:
    return obra.memoria.abreviar(page, markdown)


on_page_markdown = CombinedEvent(_traducir, _recordar)


@event_priority(100)
def _acabar(html: str, page: Page, config: MkDocsConfig, **_: object) -> str:
    html = obra.memoria.completar(page, html)
    html, rotas = referencia.enlazar(html, page.url, obra.informe.inventario, config.use_directory_urls)
    _detener_si(
        [] if obra.borrador else [f"docs/{page.file.src_uri}: {r} no está en la referencia" for r in rotas]
    )
    return acabado.acabar(html, obra.informe.paginas.get(page.file.src_uri), page.url)


@event_priority(-100)
def _anotar(html: str, page: Page, **_: object) -> None:
    obra.glifos |= tipografia.glifos_de(html)
    if pagina := obra.informe.paginas.get(page.file.src_uri):
        obra.practica.anotar(pagina, page, html)


on_page_content = CombinedEvent(_acabar, _anotar)


@event_priority(100)
def _aligerar(_: object, page: Page, **__: object) -> None:
    """El buscador indexa `page.content` entre este evento y el siguiente."""
    obra.contenido = page.content or ""
    page.content = busqueda.para_el_indice(obra.contenido)


@event_priority(-100)
def _reponer(_: object, page: Page, **__: object) -> None:
    page.content = obra.contenido


on_page_context = CombinedEvent(_aligerar, _reponer)


@event_priority(-100)
def on_post_build(config: MkDocsConfig) -> None:
    sitio = Path(config.site_dir)
    tipografia.escribir(sitio, obra.glifos, obra.raiz / ".cache" / "tipos")
    busqueda.adaptar_al_espanol(sitio)
    obra.practica.escribir(sitio)
    _detener_si([] if obra.borrador else auditoria.revisar(sitio))
