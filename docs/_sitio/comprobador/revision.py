"""Reúne todas las comprobaciones en una sola función."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from . import docstrings, enlaces, reglas
from .ejecucion import Ejecucion, Trabajo, ejecutar
from .fallo import Fallo
from .inventario import Inventario
from .pagina import Pagina

_INVENTARIO = Trabajo("inventario")


@dataclass
class Informe:
    """Los fallos, y lo que se leyó y ejecutó para hallarlos: con eso mismo se construye el sitio."""

    fallos: list[Fallo] = field(default_factory=list)
    paginas: dict[str, Pagina] = field(default_factory=dict)
    hechas: dict[Trabajo, Ejecucion] = field(default_factory=dict)
    inventario: Inventario = field(default_factory=Inventario)

    def __str__(self) -> str:
        tipos = [trabajo.tipo for trabajo in self.hechas]
        cuentas = {
            "Páginas": len(self.paginas),
            "ejemplos": tipos.count("python"),
            "resultados": sum(len(pagina.resultados) for pagina in self.paginas.values()),
            "figuras": tipos.count("figura"),
            "tablas": tipos.count("tabla"),
            "doctests": tipos.count("doctest"),
            "fallos": len(self.fallos),
        }
        return "\n".join(
            [*map(str, self.fallos), "; ".join(f"{que}: {n}" for que, n in cuentas.items()) + "."]
        )


def _archivos(rutas: Iterable[Path], patron: str) -> list[Path]:
    hallados = (archivo for ruta in rutas for archivo in (ruta.rglob(patron) if ruta.is_dir() else [ruta]))
    return sorted({archivo.resolve() for archivo in hallados})


def comprobar(
    raiz: Path, *, paginas: Iterable[Path] = (), modulos: Iterable[Path] = (), borrador: bool = False
) -> Informe:
    """Comprueba páginas y módulos, dados como archivos o carpetas, del curso que está en `raiz`.

    Con `borrador` se toleran los enlaces a páginas y a nombres públicos que todavía no existen.
    """
    raiz = raiz.resolve()
    docs = raiz / "docs"
    leer = cache(lambda ruta: Pagina(ruta, (docs / ruta).read_text("utf-8-sig", errors="replace")))
    informe = Informe()
    for archivo in _archivos(paginas, "*.md"):
        ruta = archivo.relative_to(docs).as_posix()
        informe.paginas[ruta] = leer(ruta)
    try:
        textos = {archivo: docstrings.leer(archivo) for archivo in _archivos(modulos, "*.py")}
    except SyntaxError as error:
        return Informe([Fallo(str(error.filename), error.lineno or 1, f"error de sintaxis: {error.msg}")])

    trabajos = [reglas.trabajo_de(bloque) for pagina in informe.paginas.values() for bloque in pagina.bloques]
    trabajos += [docstring.trabajo for propios in textos.values() for docstring in propios]
    informe.hechas = ejecutar(raiz, [_INVENTARIO, *filter(None, trabajos)])
    if reparos := informe.hechas[_INVENTARIO].reparos:
        return Informe([Fallo("actuarial/__init__.py", 1, f"al importar la biblioteca, {reparos[0][1]}")])
    informe.inventario = Inventario.desde_json(informe.hechas[_INVENTARIO].salida)

    fallos: set[Fallo] = set()
    for ruta, pagina in informe.paginas.items():
        reparos = [*reglas.revisar(pagina, informe.hechas)]
        reparos += enlaces.revisar(pagina, docs, leer, informe.inventario, borrador=borrador)
        fallos.update(Fallo(f"docs/{ruta}", *reparo) for reparo in reparos)
    for archivo, propios in textos.items():
        ruta = archivo.relative_to(raiz).as_posix()
        fallos.update(Fallo(ruta, *reparo) for texto in propios for reparo in texto.revisar(informe.hechas))
        fallos.update(Fallo(*falta) for falta in informe.inventario.faltas if falta[0] == ruta)
    informe.fallos = sorted(fallos)
    return informe
