"""La búsqueda: qué páginas pesan más, y que encuentre con acentos o sin ellos, en singular o en plural."""

import re
from pathlib import Path

from .marcado import formula_en_texto
from .navegacion import es_de_problemas, es_leccion

_SIN_PALABRAS = re.compile(
    r'<details class="codigo".*?</details>|<math display="block".*?</math>|<p class="acciones".*?</p>'
    r"|<(svg|pre|form|script)\b.*?</\1>",
    re.DOTALL,
)
_DE_DOS_PISOS = re.compile(r"<m(?:frac|table|under|over|subsup|sup|sqrt|root|multiscripts)")


def para_el_indice(html: str) -> str:
    """La prosa de una página. De las fórmulas quedan las que se entienden escritas en una línea."""

    def en_texto(formula: re.Match[str]) -> str:
        return "…" if _DE_DOS_PISOS.search(formula[0]) else formula_en_texto(formula[0])

    return re.sub(r"(?s)<math\b.*?</math>", en_texto, _SIN_PALABRAS.sub("", html))


def peso(ruta: str) -> float:
    """Quien busca un tema quiere antes su lección que un índice, una guía o un problema."""
    return 1.0 if es_leccion(ruta) and not es_de_problemas(ruta) else 0.4


def adaptar_al_espanol(sitio: Path) -> None:
    """Cambia el idioma que carga el buscador de Material por el de `espanol.js`."""
    idioma = sitio / "assets" / "javascripts" / "lunr" / "min" / "lunr.es.min.js"
    if idioma.exists():
        idioma.write_bytes(Path(__file__).with_name("espanol.js").read_bytes())
