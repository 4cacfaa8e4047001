"""El `nav` de mkdocs.yml: le añade la referencia, lo coteja con los archivos y lo poda en un borrador."""

import os
from collections.abc import Iterator
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

from ..comprobador import Fallo

CAPITULOS = ("probabilidad/", "biometria/", "seguro/", "riesgo/", "aplicaciones/", "vida/", "experiencia/")


def es_leccion(ruta: str) -> bool:
    return ruta.startswith(CAPITULOS) and not ruta.endswith("/index.md")


def es_de_problemas(ruta: str) -> bool:
    return es_leccion(ruta) and "/problemas" in ruta


def patrones_del_borrador() -> list[str]:
    """Las páginas que pide `SITIO_PAGINAS`; ninguna, si se construye el curso entero."""
    return os.environ.get("SITIO_PAGINAS", "").replace(",", " ").split()


def elegida(ruta: str, patrones: list[str]) -> bool:
    return not patrones or any(fnmatchcase(ruta, patron.removeprefix("docs/")) for patron in patrones)


def rutas(nav: Any) -> Iterator[str]:
    if isinstance(nav, str):
        yield nav
    else:
        for rama in nav.values() if isinstance(nav, dict) else nav:
            yield from rutas(rama)


def con_referencia(nav: Any, generadas: list[str]) -> Any:
    if isinstance(nav, dict):
        return {titulo: con_referencia(rama, generadas) for titulo, rama in nav.items()}
    if isinstance(nav, list):
        return [con_referencia(rama, generadas) for rama in nav] + generadas * ("referencia/index.md" in nav)
    return nav


def podar(nav: Any, presentes: set[str]) -> Any:
    if isinstance(nav, dict):
        return {titulo: podada for titulo, rama in nav.items() if (podada := podar(rama, presentes))}
    if isinstance(nav, list):
        return [podada for rama in nav if (podada := podar(rama, presentes))]
    return nav if nav in presentes else None


def revisar(nav: Any, presentes: set[str], configuracion: str) -> Iterator[Fallo]:
    listadas = list(rutas(nav))
    lineas = Path(configuracion).read_text(encoding="utf-8").split("\n")
    for ruta in listadas:
        if ruta not in presentes:
            linea = next((n for n, texto in enumerate(lineas, 1) if ruta in texto), 1)
            yield Fallo(Path(configuracion).name, linea, f"el nav lleva a docs/{ruta}, que no existe")
    for ruta in sorted(presentes.difference(listadas)):
        yield Fallo(f"docs/{ruta}", 1, "la página no está en el nav de mkdocs.yml")
