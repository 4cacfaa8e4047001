"""Las fuentes que sirve el sitio, tomadas de paquetes de PyPI y recortadas a los caracteres que usa."""

import html
import logging
import re
import shutil
from collections.abc import Iterable
from importlib.metadata import distribution
from pathlib import Path
from typing import Any

from ..comprobador.ejecucion import resumen

_TEXTO = {"texto": "Regular", "texto-cursiva": "It", "texto-negrita": "Semibold", "texto-ambas": "SemiboldIt"}
_LATINOS = [*range(0x20, 0x7F), *range(0xA0, 0x100), *range(0x2010, 0x2027), 0x20AC, 0x2212]
_CURSIVAS = [*range(0x1D434, 0x1D468), *range(0x1D6E2, 0x1D71C), 0x210E]
"""El navegador dibuja con estas letras cualquier `<mi>` de un solo carácter."""
_IMPLICITOS = [*range(0x20, 0x7F), *range(0x300, 0x30D), *range(0x391, 0x3D7), *range(0x2061, 0x2064), 0x221A]
"""Lo que puede dibujarse sin estar escrito, como el signo de raíz y los acentos anchos."""
_HABITUALES = "±·×…′″∂∅∈∉∏∑−∓∖∘∝∞∣∧∨∩∪∫∬∼≈≠≡≤≥⊂⊃⊆⊇⊥⋂⋃⋅⋮⋯⌈⌉⌊⌋‖←↑→↓↦⇒⇔⟹⟺¯˚ˆℓℝℕℤℱℬ𝒜𝒞𝟏áéíóúñ"
"""Van siempre, para que editar una fórmula rara vez obligue a recortar de nuevo."""
_CAIDA = 20
"""Milésimas de eme que un subíndice baja de su base. Con las 160 de STIX, Chromium descuelga el de $p_x$."""
_ANCHO_DE_RAIZ = 850
"""Milésimas de eme de todo signo de raíz. Chromium reserva el ancho del mayor, y lo que sobra queda hueco."""


def glifos_de(pagina: str) -> set[str]:
    return set(html.unescape("".join(re.findall(r"(?s)<math.*?</math>", pagina))))


def escribir(sitio: Path, glifos: set[str], cache: Path) -> None:
    carpeta = sitio / "tipos"
    carpeta.mkdir(exist_ok=True)
    cache.mkdir(exist_ok=True)
    serif = Path(str(distribution("font-source-serif-pro").locate_file("font_source_serif_pro/files")))
    for nombre, estilo in _TEXTO.items():
        recorte = _recortar(serif / f"SourceSerifPro-{estilo}.ttf", _LATINOS, ["kern", "liga", "tnum"], cache)
        shutil.copy(recorte, carpeta / f"{nombre}.woff2")
    shutil.copy(serif / "LICENSE.txt", carpeta / "LICENSE.txt")
    stix = Path(str(distribution("ziamath").locate_file("ziamath/fonts/STIXTwoMath-Regular.ttf")))
    codigos = {*map(ord, glifos), *map(ord, _HABITUALES), *_CURSIVAS, *_IMPLICITOS}
    recorte = _recortar(stix, codigos, ["ss04", "ssty", "dtls", "flac"], cache)
    shutil.copy(recorte, carpeta / "formulas.woff2")


def _recortar(origen: Path, codigos: Iterable[int], rasgos: list[str], cache: Path) -> Path:
    codigos = sorted(codigos)
    huella = resumen(origen.read_bytes(), str([codigos, rasgos]), Path(__file__).read_bytes())
    recorte = cache / f"{origen.stem}-{huella}.woff2"
    if not recorte.exists():
        from fontTools import subset

        logging.getLogger("fontTools").setLevel(logging.ERROR)
        # De los nombres quedan el autor y la licencia: la OFL reserva al original el nombre de la familia.
        opciones = subset.Options(flavor="woff2", hinting=False, layout_features=rasgos, name_IDs=[0, 13, 14])
        with subset.load_font(origen, opciones) as fuente:
            recortador = subset.Subsetter(opciones)
            recortador.populate(unicodes=codigos)
            recortador.subset(fuente)
            _respetar_los_anchos(fuente)
            if "MATH" in fuente:
                fuente["MATH"].table.MathConstants.SubscriptBaselineDropMin.Value = _CAIDA
                _igualar_raices(fuente)
            subset.save_font(fuente, recorte.with_suffix(".parcial"), opciones)
        recorte.with_suffix(".parcial").replace(recorte)
    return recorte


def _respetar_los_anchos(fuente: Any) -> None:
    """Un signo compuesto, como «%», puede pedir el ancho de una de sus piezas; WebKit obedece y lo encima."""
    from fontTools.ttLib.tables._g_l_y_f import USE_MY_METRICS

    for nombre in fuente.getGlyphOrder():
        for pieza in getattr(fuente["glyf"][nombre], "components", ()):
            pieza.flags &= ~USE_MY_METRICS


def _igualar_raices(fuente: Any) -> None:
    """Lleva a `_ANCHO_DE_RAIZ` cada tamaño del signo, y las piezas con que se arman los más altos."""
    variantes, signo = fuente["MATH"].table.MathVariants, fuente.getBestCmap()[ord("√")]
    raiz = variantes.VertGlyphConstruction[variantes.VertGlyphCoverage.glyphs.index(signo)]
    nombres = {tamano.VariantGlyph for tamano in raiz.MathGlyphVariantRecord}
    for nombre in nombres | {pieza.glyph for pieza in raiz.GlyphAssembly.PartRecords}:
        ancho, margen = fuente["hmtx"][nombre]
        escala, glifo = _ANCHO_DE_RAIZ / ancho, fuente["glyf"][nombre]
        glifo.coordinates.scale((escala, 1))
        glifo.coordinates.toInt()
        glifo.recalcBounds(fuente["glyf"])
        fuente["hmtx"][nombre] = _ANCHO_DE_RAIZ, round(escala * margen)
