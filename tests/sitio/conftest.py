"""El curso construido, un sitio pequeño para estropear, un servidor local y Chromium."""

import os
import re

import pytest
from filelock import FileLock

from tests.sitio.motores import ruta_de_chromium
from tests.sitio.taller import RAIZ, construir, crear_sitio_pequeno, servir

_INDICE_VACIO = {"config": {"lang": ["es"], "separator": " ", "pipeline": [], "fields": {}}, "docs": []}


@pytest.fixture(scope="session")
def comun(tmp_path_factory):
    """Una carpeta que comparten los procesos de pytest-xdist."""
    base = tmp_path_factory.getbasetemp()
    return base.parent if "PYTEST_XDIST_WORKER" in os.environ else base


@pytest.fixture(scope="session")
def turno(comun):
    """Quien lo toma primero ejecuta los ejemplos; los demás los encuentran en la caché."""
    return FileLock(comun / "turno")


def _construido_una_vez(raiz, destino, **entorno):
    errores = destino.with_suffix(".errores")
    if not errores.exists():
        proceso = construir(raiz, "-d", str(destino), **entorno)
        errores.write_text(proceso.stdout if proceso.returncode else "", encoding="utf-8")
    if texto := errores.read_text(encoding="utf-8"):
        pytest.fail(f"el sitio no se construye:\n{texto}", pytrace=False)
    return destino


@pytest.fixture(scope="session")
def sitio(comun, turno):
    with turno:
        return _construido_una_vez(RAIZ, comun / "curso", SITIO_PAGINAS=os.environ.get("SITIO_PAGINAS", ""))


@pytest.fixture(scope="session")
def muestra(comun):
    """El sitio pequeño, sano y construido."""
    with FileLock(comun / "turno-de-la-muestra"):
        raiz = comun / "fuente-de-la-muestra"
        if not raiz.exists():
            crear_sitio_pequeno(raiz)
        return _construido_una_vez(raiz, comun / "muestra", SITIO_URL="https://example.org/curso/")


@pytest.fixture(scope="session")
def direccion(sitio):
    with servir(sitio) as url:
        yield url


@pytest.fixture(scope="session")
def direccion_de_la_muestra(muestra):
    with servir(muestra) as url:
        yield url


@pytest.fixture(scope="module")
def navegador():
    ejecutable = ruta_de_chromium()
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=ejecutable, args=["--disable-gpu"])
        yield chromium
        chromium.close()


class Pestana:
    """Una pestaña de teléfono que anota los errores de consola y corta las peticiones ajenas.

    Salvo con `busqueda=True`, el índice de búsqueda llega vacío: armarlo cuesta más que toda la página.
    """

    def __init__(self, navegador, base, *, busqueda=False, **opciones):
        self.base, self.incidentes = base, []
        self.contexto = navegador.new_context(**{"viewport": {"width": 360, "height": 740}} | opciones)
        self.contexto.route(re.compile(f"^(?!{re.escape(base)})"), self._cortar)
        if not busqueda:
            self.contexto.route("**/search_index.json", lambda pedido: pedido.fulfill(json=_INDICE_VACIO))
        self.pagina = self.contexto.new_page()
        self.pagina.on("pageerror", lambda error: self.incidentes.append(str(error)))
        self.pagina.on("console", lambda aviso: aviso.type == "error" and self.incidentes.append(aviso.text))

    def _cortar(self, pedido):
        self.incidentes.append(f"petición fuera del sitio: {pedido.request.url}")
        pedido.abort()


@pytest.fixture(scope="module")
def pestanas(navegador):
    """Abrir una ventana cuesta más que cargar una página: se comparte una por cada juego de opciones."""
    abiertas = {}
    yield abiertas
    for pestana in abiertas.values():
        pestana.contexto.close()


@pytest.fixture
def visitar(navegador, pestanas):
    """Abre una dirección en una `Pestana`. La prueba falla si allí se anota algún incidente."""

    def visitar(base, ruta, **opciones):
        if (clave := repr((base, opciones))) not in pestanas:
            pestanas[clave] = Pestana(navegador, base, **opciones)
        pagina = pestanas[clave].pagina
        if pagina.url.startswith(base):
            pagina.evaluate("localStorage.clear()")  # Material guarda allí la paleta elegida
            pagina.emulate_media(media="null")
        assert pagina.goto(base + ruta).ok
        return pagina

    yield visitar
    incidentes = [incidente for pestana in pestanas.values() for incidente in pestana.incidentes]
    for pestana in pestanas.values():
        pestana.incidentes.clear()
    assert incidentes == []


@pytest.fixture
def abrir(visitar, direccion):
    """Abre una página del curso, como `abrir("seguro/utilidad/")`."""
    return lambda ruta, **opciones: visitar(direccion, ruta, **opciones)


@pytest.fixture
def abrir_muestra(visitar, direccion_de_la_muestra):
    return lambda ruta="seguro/leccion/", **opciones: visitar(direccion_de_la_muestra, ruta, **opciones)
