"""Chromium, WebKit y Firefox tras una misma interfaz: ir, evaluar, teclear y capturar.

Las ventanas de escritorio no se estrechan tanto como un teléfono, así que la página se abre en un marco.
"""

import base64
import json
import os
import shutil
import socket
import subprocess
import tempfile
import time
import warnings
from contextlib import contextmanager
from pathlib import Path

import pytest

ALTO = 900
ESPERA = 120
TECLAS = {"Enter": "\ue007", "ArrowRight": "\ue014", "End": "\ue010"}
"""Los códigos de WebDriver para las teclas que Playwright llama por su nombre."""

_ENMARCAR = """async (url, ancho, alto, paleta) => {
    localStorage.clear();
    const marco = Object.assign(document.createElement("iframe"), { src: url });
    marco.style.cssText = `position: fixed; inset: 0; border: 0; width: ${ancho}px; height: ${alto}px`;
    await new Promise((cargado) => { marco.onload = cargado; document.body.replaceChildren(marco); });
    const pagina = marco.contentDocument;
    pagina.querySelector(`input[data-md-color-scheme=${paleta}]`).click();
}"""


def ejecutable(*nombres):
    """El primero que esté instalado. Sin ninguno, la prueba se salta, o falla con `EXIGIR_NAVEGADORES`."""
    if ruta := next(filter(None, map(shutil.which, nombres)), None):
        return ruta
    motivo = f"no se encontró {' ni '.join(nombres)}; «Cómo funciona el sitio» dice cómo instalarlo"
    pytest.fail(motivo) if os.environ.get("EXIGIR_NAVEGADORES") else pytest.skip(motivo)


def ruta_de_chromium():
    return ejecutable(
        *[os.environ["CHROMIUM"]] if os.environ.get("CHROMIUM") else ["chromium", "google-chrome"]
    )


def puerto_libre():
    with socket.socket() as libre:
        libre.bind(("127.0.0.1", 0))
        return libre.getsockname()[1]


class Motor:
    def abrir(self, base, ruta, *, ancho=360, paleta="default"):
        self._ir(base + "search/")  # el listado de una carpeta: una página cualquiera del mismo origen
        self.evaluar(_ENMARCAR, base + ruta, ancho, ALTO, paleta)
        self._entrar_al_marco()

    def esperar(self, funcion, *argumentos):
        """El primer valor verdadero que dé una función de JavaScript."""
        limite = time.monotonic() + ESPERA
        while not (valor := self.evaluar(funcion, *argumentos)):
            assert time.monotonic() < limite, f"nunca se cumplió {funcion}"
            time.sleep(0.1)
        return valor


class _ConPlaywright(Motor):
    def __init__(self, pagina):
        self.pagina = self.marco = pagina

    def _ir(self, url):
        self.pagina.goto(url)
        self.marco = self.pagina

    def _entrar_al_marco(self):
        self.marco = self.pagina.frames[-1]

    def evaluar(self, funcion, *argumentos):
        return self.marco.evaluate(f"(argumentos) => ({funcion})(...argumentos)", list(argumentos))

    def teclear(self, selector, *teclas):
        campo = self.marco.locator(selector).first
        for tecla in teclas:
            campo.press(tecla) if tecla in TECLAS else campo.press_sequentially(tecla)

    def capturar(self, archivo):
        self.pagina.screenshot(path=archivo)


class _ConWebDriver(Motor):
    def _guion(self, funcion, argumentos):
        return f"""const fin = arguments[arguments.length - 1];
            Promise.resolve().then(() => ({funcion})(...{json.dumps(argumentos)}))
                .then((valor) => fin({{ valor: valor ?? null }}),
                    (error) => fin({{ error: `${{error}}` }}));"""

    def evaluar(self, funcion, *argumentos):
        respuesta = self._ejecutar(self._guion(funcion, argumentos))
        assert "error" not in respuesta, respuesta["error"]
        return respuesta["valor"]

    def teclear(self, selector, *teclas):
        self._enviar_teclas(selector, "".join(TECLAS.get(tecla, tecla) for tecla in teclas))


class _ConSelenium(_ConWebDriver):
    def __init__(self, mando):
        self.mando, self._ir, self._ejecutar = mando, mando.get, mando.execute_async_script

    def _entrar_al_marco(self):
        self.mando.switch_to.frame(0)

    def _enviar_teclas(self, selector, texto):
        self.mando.find_element("css selector", selector).send_keys(texto)

    def capturar(self, archivo):
        self.mando.save_screenshot(archivo)


class _ConMarionette(_ConWebDriver):
    """Cada mensaje de Marionette es su longitud, dos puntos y un JSON."""

    def __init__(self, canal):
        self.canal = canal
        self._recibir()  # el saludo
        self._pedir("NewSession", timeouts={"script": 1000 * ESPERA})

    def _recibir(self):
        longitud = b""
        while (cifra := self.canal.read(1)).isdigit():
            longitud += cifra
        return json.loads(self.canal.read(int(longitud)))

    def _pedir(self, orden, **parametros):
        mensaje = json.dumps([0, 1, f"WebDriver:{orden}", parametros]).encode()
        self.canal.write(b"%d:%s" % (len(mensaje), mensaje))
        self.canal.flush()
        _, _, error, respuesta = self._recibir()
        assert not error, error
        return (respuesta or {}).get("value")

    def _ir(self, url):
        self._pedir("Navigate", url=url)

    def _ejecutar(self, guion):
        return self._pedir("ExecuteAsyncScript", script=guion, args=[])

    def _entrar_al_marco(self):
        self._pedir("SwitchToFrame", id=0)

    def _enviar_teclas(self, selector, texto):
        (campo,) = self._pedir("FindElement", using="css selector", value=selector).values()
        self._pedir("ElementSendKeys", id=campo, text=texto)

    def capturar(self, archivo):
        Path(archivo).write_bytes(base64.b64decode(self._pedir("TakeScreenshot", full=False)))


def _conectar(puerto):
    limite = time.monotonic() + ESPERA
    while True:
        try:
            return socket.create_connection(("127.0.0.1", puerto), timeout=2 * ESPERA)
        except ConnectionRefusedError:
            assert time.monotonic() < limite, "el navegador no arrancó"
            time.sleep(0.2)


@contextmanager
def _proceso(*orden, **opciones):
    with subprocess.Popen(orden, stderr=subprocess.DEVNULL, **opciones) as proceso:
        try:
            yield proceso
        finally:
            proceso.terminate()


@contextmanager
def chromium():
    ruta = ruta_de_chromium()
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        navegador = playwright.chromium.launch(executable_path=ruta, args=["--disable-gpu"])
        yield _ConPlaywright(navegador.new_page(viewport={"width": 1300, "height": ALTO}))
        navegador.close()


@contextmanager
def webkit():
    """WebKitGTK no tiene modo sin pantalla: corre en una virtual."""
    controlador, xvfb = ejecutable("WebKitWebDriver"), ejecutable("Xvfb")
    from selenium import webdriver

    with _proceso(
        xvfb, "-displayfd", "1", "-screen", "0", "1400x1100x24", stdout=subprocess.PIPE
    ) as pantalla:
        entorno = os.environ | {
            "DISPLAY": f":{int(pantalla.stdout.readline())}",
            "WEBKIT_DISABLE_COMPOSITING_MODE": "1",  # sin tarjeta gráfica es mucho más rápido
            "NO_AT_BRIDGE": "1",
        }
        servicio = webdriver.WebKitGTKService(controlador, env=entorno)
        with warnings.catch_warnings():  # Selenium usa por dentro una llamada que él mismo desaconseja
            warnings.filterwarnings("ignore", "setting remote_server_addr", DeprecationWarning)
            mando = webdriver.WebKitGTK(options=webdriver.WebKitGTKOptions(), service=servicio)
        with mando:
            mando.set_window_size(1320, ALTO + 100)
            mando.set_script_timeout(ESPERA)
            yield _ConSelenium(mando)


@contextmanager
def firefox():
    """Marionette es el protocolo de Firefox; con él no hace falta geckodriver, que Debian no empaqueta."""
    ruta, puerto = ejecutable("firefox-esr", "firefox"), puerto_libre()
    ajustes = {
        "marionette.port": puerto,
        "network.dns.disabled": True,  # no sale de la máquina: las pruebas solo usan 127.0.0.1
        "network.captive-portal-service.enabled": False,
        "network.connectivity-service.enabled": False,
    }
    entorno = os.environ | {"MOZ_HEADLESS_WIDTH": "1600", "MOZ_HEADLESS_HEIGHT": "1200"}
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as perfil:
        lineas = (f"user_pref({json.dumps(clave)}, {json.dumps(valor)});" for clave, valor in ajustes.items())
        Path(perfil, "user.js").write_text("\n".join(lineas), encoding="utf-8")
        with (
            _proceso(
                ruta,
                "--headless",
                "--marionette",
                "--profile",
                perfil,
                env=entorno,
                stdout=subprocess.DEVNULL,
            ),
            _conectar(puerto) as conexion,
            conexion.makefile("rwb") as canal,
        ):
            yield _ConMarionette(canal)


MOTORES = {"chromium": chromium, "webkit": webkit, "firefox": firefox}
