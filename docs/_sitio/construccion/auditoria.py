"""La última revisión, sobre el HTML: alcanza también lo que viene de docstrings, plantillas y ganchos."""

import posixpath
import re
from collections import Counter
from collections.abc import Iterator
from html import unescape
from pathlib import Path
from urllib.parse import unquote, urlsplit

from ..comprobador import Fallo


def revisar(sitio: Path) -> Iterator[Fallo]:
    """Señala los enlaces rotos o absolutos, los recursos de otros servidores y los ids repetidos."""
    archivos = {archivo.relative_to(sitio).as_posix() for archivo in sitio.rglob("*") if archivo.is_file()}
    paginas = {r: (sitio / r).read_text(encoding="utf-8") for r in sorted(archivos) if r.endswith(".html")}
    paginas.pop("404.html", None)  # se sirve desde cualquier dirección, y por eso sus enlaces son absolutos
    ids = {
        ruta: Counter(re.findall(r'\sid="([^"]+)"', " ".join(_etiquetas(h)))) for ruta, h in paginas.items()
    }
    for ruta, html in paginas.items():
        # Material repite el índice de la página, y con él sus ids, que empiezan por «__».
        reparos = {
            f'id="{i}"': f"el id {i} está repetido" for i, n in ids[ruta].items() if n > 1 and i[:2] != "__"
        }
        for etiqueta, direccion in set(re.findall(r'<(\w+)(?:\s[^>]*?)?\s(?:href|src)="([^"]*)"', html)):
            partes = urlsplit(unescape(direccion))
            if partes.scheme or partes.netloc:
                if (
                    etiqueta != "a"
                    and partes.scheme != "data"
                    and f'rel="canonical" href="{direccion}"' not in html
                ):
                    reparos[direccion] = f"la página pide {direccion} a otro servidor"
                continue
            destino = posixpath.join(posixpath.dirname(ruta), unquote(partes.path)) if partes.path else ruta
            if (destino := posixpath.normpath(destino)) not in archivos:
                destino = posixpath.normpath(posixpath.join(destino, "index.html"))
            if destino not in archivos or (
                partes.fragment and unquote(partes.fragment) not in ids.get(destino, ())
            ):
                reparos[f'"{direccion}"'] = f"el enlace {direccion} está roto"
        for texto, mensaje in sorted(reparos.items()):
            yield Fallo(f"{sitio.name}/{ruta}", html.count("\n", 0, html.find(texto)) + 1, mensaje)


def _etiquetas(html: str) -> list[str]:
    return re.findall(r'<\w[^>]*?\sid="[^>]*>', html)
