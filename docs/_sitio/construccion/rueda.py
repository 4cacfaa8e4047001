"""Empaqueta la biblioteca, para que el sitio sirva la misma versión con la que se comprobó.

Un cuaderno ya descargado pide la rueda de su versión. Esa dirección se conserva, y sirve la biblioteca de
hoy con el número de entonces, porque los instaladores exigen que el nombre y los metadatos coincidan.
"""

import base64
import hashlib
import io
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path
from typing import NamedTuple

from mkdocs.exceptions import PluginError

from ..comprobador.ejecucion import resumen
from ..comprobador.enlaces import DESCARGAS

VERSIONES = Path("docs", "_sitio", "versiones.txt")
"""Una línea por versión publicada, con la huella de su código."""

_METADATOS = ("pyproject.toml", "README.md")
_EMPAQUETAR = "from setuptools.build_meta import build_wheel; build_wheel('dist')"


class Rueda(NamedTuple):
    version: str
    contenido: bytes

    @property
    def ruta(self) -> str:
        return f"{DESCARGAS}curso_actuarial-{self.version}-py3-none-any.whl"


def construir(raiz: Path, cache: Path) -> Rueda:
    metadatos = [raiz / nombre for nombre in _METADATOS if (raiz / nombre).exists()]
    guardada = cache / f"rueda-{resumen(*(archivo.read_bytes() for archivo in metadatos))}"
    if not guardada.exists():
        with tempfile.TemporaryDirectory(dir=cache) as copia:  # setuptools ensucia la carpeta donde trabaja
            shutil.copytree(raiz / "actuarial", Path(copia, "actuarial"))
            for archivo in metadatos:
                shutil.copy(archivo, copia)
            proceso = subprocess.run([sys.executable, "-c", _EMPAQUETAR], cwd=copia, capture_output=True)
            if proceso.returncode:
                raise PluginError(
                    f"No se pudo empaquetar la biblioteca:\n{proceso.stderr.decode(errors='replace')}"
                )
            Path(copia, "dist").replace(guardada)
    (archivo,) = guardada.glob("*.whl")
    return Rueda(archivo.name.split("-")[1], archivo.read_bytes())


def publicadas(raiz: Path) -> dict[str, str]:
    """La huella de cada versión publicada, de la más antigua a la más reciente."""
    lista = raiz / VERSIONES
    lineas = lista.read_text(encoding="utf-8").splitlines() if lista.exists() else []
    return dict(map(str.split, lineas))


def anteriores(raiz: Path, actual: Rueda) -> list[Rueda]:
    return [_con_otro_numero(actual, version) for version in publicadas(raiz) if version != actual.version]


def _con_otro_numero(rueda: Rueda, version: str) -> Rueda:
    vieja, nueva = (f"curso_actuarial-{numero}.dist-info/" for numero in (rueda.version, version))
    with zipfile.ZipFile(io.BytesIO(rueda.contenido)) as origen:
        archivos = {nombre.replace(vieja, nueva): origen.read(nombre) for nombre in origen.namelist()}
    archivos[nueva + "METADATA"] = archivos[nueva + "METADATA"].replace(
        f"\nVersion: {rueda.version}".encode(), f"\nVersion: {version}".encode(), 1
    )
    del archivos[nueva + "RECORD"]
    registro = [f"{nombre},sha256={_firma(datos)},{len(datos)}\n" for nombre, datos in archivos.items()]
    archivos[nueva + "RECORD"] = "".join([*registro, f"{nueva}RECORD,,\n"]).encode()
    with zipfile.ZipFile(contenido := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as destino:
        for nombre, datos in archivos.items():
            destino.writestr(nombre, datos)
    return Rueda(version, contenido.getvalue())


def _firma(datos: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(datos).digest()).rstrip(b"=").decode()
