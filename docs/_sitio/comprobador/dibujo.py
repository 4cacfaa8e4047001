"""El estilo de las figuras y su paso a un SVG que sigue la paleta, clara u oscura, de la página."""

import io
import re
from collections.abc import Callable

import matplotlib as mpl
import matplotlib.pyplot as plt
from cycler import cycler
from matplotlib.figure import Figure

SERIES = ("#1f6385", "#b5501c", "#3d7a3a", "#85499c", "#96730c", "#b03a5b")
_COLORES = {
    "#000000": "currentColor",
    "#ffffff": "var(--fondo)",
    "#808080": "var(--gris)",
    **{color: f"var(--serie-{i})" for i, color in enumerate(SERIES)},
}
_ESTILO = {
    "figure.figsize": (5.2, 3.2),
    "figure.constrained_layout.use": True,
    "figure.dpi": 72,
    "figure.facecolor": "none",
    "font.family": "STIXGeneral",
    "font.size": 13.5,
    "mathtext.fontset": "stix",
    "axes.prop_cycle": cycler(color=SERIES),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": "medium",
    "axes.formatter.limits": (-5, 7),
    "axes.formatter.useoffset": False,
    "xtick.labelsize": 12,
    "ytick.labelsize": 12,
    "grid.color": "gray",
    "grid.alpha": 0.25,
    "legend.frameon": False,
    "legend.fontsize": 12,
    "lines.linewidth": 1.9,
    "path.simplify_threshold": 0.2,
    "svg.hashsalt": "curso-actuarial",
}


def preparar() -> None:
    """Fija el estilo, y dibuja una vez para que las fuentes queden cargadas antes de bifurcar el proceso."""
    mpl.rcdefaults()
    plt.switch_backend("svg")
    mpl.style.use(_ESTILO)
    plt.show = lambda *_, **__: None
    a_svg(lambda: plt.title(r"a $\mu_x^2$"), prefijo="")


def a_svg(dibujar: Callable[[], object], *, prefijo: str) -> str:
    """Devuelve la figura que deja `dibujar`; `prefijo` evita que sus ids choquen con los de otra."""
    with mpl.rc_context():
        try:
            dibujar()
            if (cuantas := len(plt.get_fignums())) != 1:
                raise ValueError(f"el bloque debe dejar abierta una figura de pyplot, y deja {cuantas}")
            return _adaptar(_guardar(plt.gcf()), prefijo)
        finally:
            plt.close("all")


def _guardar(figura: Figure) -> str:
    # Con un motor de disposición puesto, `savefig` dibujaría toda la figura dos veces.
    if motor := figura.get_layout_engine():
        motor.execute(figura)
    mpl.rcParams["figure.constrained_layout.use"] = False
    figura.set_layout_engine(None)
    archivo = io.StringIO()
    figura.savefig(
        archivo, format="svg", dpi=144, metadata=dict.fromkeys(("Date", "Creator", "Format", "Type"))
    )
    return archivo.getvalue()


def _adaptar(svg: str, prefijo: str) -> str:
    svg = re.sub(r"(?s)<!--.*?-->|<style.*?</style>", "", svg[svg.index("<svg") :])
    citados = dict.fromkeys(re.findall(r'(?:href="|url\()#([^")]+)', svg))
    ids = {viejo: f"f{prefijo}-{i}" for i, viejo in enumerate(citados)}
    svg = re.sub(r' id="([^"]+)"', lambda m: f' id="{ids[m[1]]}"' if m[1] in ids else "", svg)
    svg = re.sub(r'(href="|url\()#([^")]+)', lambda m: f"{m[1]}#{ids[m[2]]}", svg)
    svg = re.sub(r"(?<=: )#[0-9a-f]{6}", lambda m: _COLORES.get(m[0], m[0]), svg)
    svg = re.sub(r' (?:d|x|y)="[^"]*"', lambda m: re.sub(r"(\.\d\d)\d+", r"\1", m[0]), svg)
    svg = re.sub(r' xmlns(?::\w+)?="[^"]*"', "", svg).replace("xlink:href", "href")
    return re.sub(r"\s+", " ", svg).replace("> <", "><").strip()
