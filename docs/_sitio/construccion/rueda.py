"""Empaqueta la biblioteca, para que el sitio sirva la misma versión con la que se comprobó."""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from mkdocs.exceptions import PluginError

from ..comprobador.ejecucion import resumen
from ..comprobador.enlaces import DESCARGAS

_METADATOS = ("pyproject.toml", "README.md")
_EMPAQUETAR = "from setuptools.build_meta import build_wheel; build_wheel('dist')"


def construir(raiz: Path, cache: Path) -> tuple[str, bytes]:
    """Devuelve la ruta de la rueda en el sitio y su contenido."""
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
    (rueda,) = guardada.glob("*.whl")
    return DESCARGAS + rueda.name, rueda.read_bytes()
