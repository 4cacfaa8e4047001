"""Chromium, WebKit y Firefox tras una misma interfaz: ir, evaluar, teclear y capturar.

Las ventanas de escritorio no se estrechan tanto como un teléfono, así que la página se abre en un marco.
"""

import json
import os
import shutil
import socket
import subprocess
import tempfile
import time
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
                .then((valor) => fin({{ valor: valor ?? null }}), (error) => fin({{ error: `${{error}}` }}));"""

    def evaluar(self, funcion, *argumentos):
        respuesta = self._ejecutar(self._guion(funcion, argumentos))
        assert "error" not in respuesta, respuesta["error"]
        return respuesta["valor"]

    def teclear(self, selector, *teclas):
        campo = self.mando.find_element("css selector", selector)
        campo.send_keys("".join(TECLAS.get(tecla, tecla) for tecla in teclas))


class _ConSelenium(_ConWebDriver):
    def __init__(self, mando):
        self.mando, self._ir, self._ejecutar = mando, mando.get, mando.execute_async_script

    def _entrar_al_marco(self):
        self.mando.switch_to.frame(0)

    def capturar(self, archivo):
        self.mando.save_screenshot(archivo)


class _ConMarionette(_ConWebDriver):
    def __init__(self, mando):
        self.mando, self._ir = mando, mando.navigate

    def _ejecutar(self, guion):
        return self.mando.execute_async_script(guion, sandbox=None, script_timeout=1000 * ESPERA)

    def _entrar_al_marco(self):
        self.mando.switch_to_frame(0)

    def capturar(self, archivo):
        Path(archivo).write_bytes(self.mando.screenshot(format="binary", full=False))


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
        with webdriver.WebKitGTK(options=webdriver.WebKitGTKOptions(), service=servicio) as mando:
            mando.set_window_size(1320, ALTO + 100)
            mando.set_script_timeout(ESPERA)
            yield _ConSelenium(mando)


@contextmanager
def firefox():
    """Marionette es el protocolo de Firefox; con él no hace falta geckodriver, que Debian no empaqueta."""
    ruta, puerto = ejecutable("firefox-esr", "firefox"), puerto_libre()
    from marionette_driver.marionette import Marionette

    ajustes = {
        "marionette.port": puerto,
        "network.dns.disabled": True,  # no sale de la máquina: las pruebas solo usan 127.0.0.1
        "network.captive-portal-service.enabled": False,
        "network.connectivity-service.enabled": False,
    }
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as perfil:
        lineas = (f"user_pref({json.dumps(clave)}, {json.dumps(valor)});" for clave, valor in ajustes.items())
        Path(perfil, "user.js").write_text("\n".join(lineas), encoding="utf-8")
        with _proceso(ruta, "--headless", "--marionette", "--profile", perfil, stdout=subprocess.DEVNULL):
            mando = Marionette("127.0.0.1", port=puerto, startup_timeout=ESPERA)
            mando.start_session(timeout=ESPERA)
            mando.set_window_rect(width=1320, height=ALTO + 100)
            yield _ConMarionette(mando)
            mando.delete_session()


MOTORES = {"chromium": chromium, "webkit": webkit, "firefox": firefox}
