"""Ejecuta código en otro proceso, que importa la biblioteca de nuevo, y guarda lo que salió bien.

La caché vive en `.cache/sitio/<huella>/`. La huella cambia con cualquier archivo de la biblioteca o de
las herramientas del sitio, y con las versiones de lo instalado.
"""

import hashlib
import json
import os
import shutil
import site
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from .fallo import Reparo

HERRAMIENTAS = Path(__file__).resolve().parents[1]
_ESTADOS_GUARDADOS = 3


class Trabajo(NamedTuple):
    """Un código y cómo se ejecuta: `python`, `tabla`, `figura`, `doctest` o `inventario`."""

    tipo: str
    codigo: str = ""

    @property
    def clave(self) -> str:
        return resumen(self.tipo, self.codigo)


class Ejecucion(NamedTuple):
    """Lo impreso (el SVG, en una figura) y los reparos, con líneas contadas desde el inicio del código."""

    salida: str
    reparos: list[Reparo]


def resumen(*partes: str | bytes) -> str:
    acumulado = hashlib.sha256()
    for parte in partes:
        acumulado.update(hashlib.sha256(parte.encode() if isinstance(parte, str) else parte).digest())
    return acumulado.hexdigest()[:24]


def _entorno() -> str:
    """La versión de Python y la de cada paquete instalado, que va en el nombre de su `.dist-info`."""
    carpetas = map(Path, [*site.getsitepackages(), site.getusersitepackages()])
    return resumen(sys.version, *sorted(p.name for carpeta in carpetas for p in carpeta.glob("*.dist-info")))


def carpeta_de_cache(raiz: Path) -> Path:
    """La caché que corresponde al estado actual de la biblioteca; borra las más antiguas."""
    partes: list[str | bytes] = [_entorno()]
    for carpeta in (raiz / "actuarial", HERRAMIENTAS):
        for archivo in sorted(carpeta.rglob("*")):
            if (
                archivo.is_file()
                and "__pycache__" not in archivo.parts
                and archivo.suffix not in (".css", ".js")
            ):
                partes += [archivo.relative_to(carpeta).as_posix(), archivo.read_bytes()]
    vigente = raiz / ".cache" / "sitio" / resumen(*partes)
    vigente.mkdir(parents=True, exist_ok=True)
    os.utime(vigente)
    with suppress(OSError):  # otro proceso puede estar haciendo esta misma limpieza
        for vieja in sorted(vigente.parent.iterdir(), key=os.path.getmtime)[:-_ESTADOS_GUARDADOS]:
            shutil.rmtree(vieja)
    return vigente


def ejecutar(raiz: Path, trabajos: Iterable[Trabajo]) -> dict[Trabajo, Ejecucion]:
    """Ejecuta cada trabajo por separado, con la biblioteca de `raiz`, salvo los que ya están en la caché."""
    guardados = carpeta_de_cache(raiz)
    archivos = {trabajo: guardados / f"{trabajo.clave}.json" for trabajo in trabajos}
    hechas = {trabajo: _leer(archivo) for trabajo, archivo in archivos.items() if archivo.exists()}
    if not (pendientes := [trabajo for trabajo in archivos if trabajo not in hechas]):
        return hechas
    with tempfile.TemporaryDirectory(dir=guardados, ignore_cleanup_errors=True) as buzon:
        hilos = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
        proceso = subprocess.run(
            [sys.executable, "-m", f"{__package__}.obrero", str(raiz), buzon],
            input=json.dumps(pendientes),
            cwd=HERRAMIENTAS.parents[1],
            env=os.environ | hilos | {"MPLBACKEND": "Agg", "PYTHONUTF8": "1"},
            capture_output=True,
            encoding="utf-8",
            errors="replace",
        )
        for trabajo in pendientes:
            entrega = Path(buzon, archivos[trabajo].name)
            if not entrega.exists():
                hechas[trabajo] = Ejecucion(
                    "", [(1, f"el proceso murió sin terminar\n{proceso.stderr[-2000:]}")]
                )
                continue
            hechas[trabajo] = _leer(entrega)
            if not hechas[trabajo].reparos:
                entrega.replace(archivos[trabajo])
    return hechas


def _leer(archivo: Path) -> Ejecucion:
    salida, reparos = json.loads(archivo.read_text(encoding="utf-8"))
    return Ejecucion(salida, [(linea, mensaje) for linea, mensaje in reparos])
