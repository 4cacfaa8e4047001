"""La primera celda de un cuaderno, de hoy o descargado hace tiempo, deja una biblioteca que funciona."""

import shlex
import subprocess
import sys
from importlib import metadata
from types import SimpleNamespace

import pytest

import actuarial
from docs._sitio.construccion.cuadernos import celdas_de_instalacion, direccion_publica
from docs._sitio.construccion.rueda import Rueda, publicadas
from tests.sitio.taller import ENTORNO, RAIZ, ejecutar_python

PROGRAMA = """
from importlib.metadata import version
import actuarial
print(actuarial.__file__, actuarial.__version__, version("curso-actuarial"), sep="\\n")
print(f"{actuarial.Exponencial(media=500).sf(100):.4f}")
"""


def ordenes_de_pip(monkeypatch, rueda, sitio, instalada):
    """Lo que la primera celda le pide a pip cuando está instalada esa versión."""

    def version(nombre):
        if instalada is None or nombre != "curso-actuarial":
            raise metadata.PackageNotFoundError(nombre)
        return instalada

    monkeypatch.setattr(metadata, "version", version)
    pedidas = []
    nucleo = SimpleNamespace(run_line_magic=lambda magia, orden: pedidas.append(f"{magia} {orden}"))
    exec(celdas_de_instalacion(rueda, sitio)[1]["source"], {"get_ipython": lambda: nucleo})
    return pedidas


@pytest.mark.parametrize(
    ("instalada", "instala"),
    [(None, True), ("0.1.0", True), ("0.9.0", True), ("0.9.1", False), ("0.10.0", False), ("1.0rc1", False)],
)
def test_el_cuaderno_instala_si_falta_su_version_y_nunca_la_baja(monkeypatch, instalada, instala):
    orden = "pip install https://example.org/c/descargas/curso_actuarial-0.9.1-py3-none-any.whl"
    pedidas = ordenes_de_pip(monkeypatch, Rueda("0.9.1", b""), "https://example.org/c/", instalada)
    assert pedidas == [orden] * instala


@pytest.mark.parametrize("servidor", ["127.0.0.1:8000", "localhost", "0.0.0.0:8000", "[::1]", "192.168.1.5"])
def test_una_direccion_local_no_llega_al_cuaderno(servidor):
    assert direccion_publica(f"http://{servidor}/") is None


@pytest.mark.parametrize("version", sorted({"0.1.0", *publicadas(RAIZ), actuarial.__version__}))
def test_pip_instala_la_biblioteca_de_hoy_desde_cada_direccion_publicada(
    monkeypatch, direccion, tmp_path, version
):
    (orden,) = ordenes_de_pip(monkeypatch, Rueda(version, b""), direccion, None)
    assert orden == f"pip install {direccion}descargas/curso_actuarial-{version}-py3-none-any.whl"
    sin_red = ["-q", "--no-index", "--no-deps", "--no-compile", "--disable-pip-version-check"]
    orden = [sys.executable, "-m", *shlex.split(orden), *sin_red, "--target", tmp_path / "instalada"]
    subprocess.run(orden, env=ENTORNO | {"no_proxy": "127.0.0.1"}, check=True)
    origen, *resto = ejecutar_python(PROGRAMA, tmp_path, tmp_path / "instalada").splitlines()
    assert origen.startswith(str(tmp_path))
    assert resto == [actuarial.__version__, version, "0.8187"]  # exp(−0.2)
