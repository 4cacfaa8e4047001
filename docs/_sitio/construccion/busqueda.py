"""La búsqueda: qué páginas pesan más, y que encuentre con acentos o sin ellos, en singular o en plural."""

from pathlib import Path

from .navegacion import es_leccion


def peso(ruta: str) -> float:
    """Quien busca un tema quiere antes su lección que un índice o una guía."""
    return 1.0 if es_leccion(ruta) else 0.4


def adaptar_al_espanol(sitio: Path) -> None:
    """Cambia el idioma que carga el buscador de Material por el de `espanol.js`."""
    idioma = sitio / "assets" / "javascripts" / "lunr" / "min" / "lunr.es.min.js"
    if idioma.exists():
        idioma.write_bytes(Path(__file__).with_name("espanol.js").read_bytes())
