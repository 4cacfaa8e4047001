"""Lo que comparten todas las gráficas."""

from typing import TYPE_CHECKING, Any

from actuarial._base import validacion as v
from actuarial._base.tipos import Arreglo

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def preparar(ax: "Axes | None", horizontal: str, vertical: str, color: Any) -> "Axes":
    """Los ejes dados o unos nuevos, con los rótulos que aún no tengan. Antes valida `ax` y `color`."""
    import matplotlib.pyplot as plt
    from matplotlib.colors import is_color_like

    if color is not None and not is_color_like(color):
        raise v.invalido(
            "color", color, "ser un color de matplotlib", "Por ejemplo: 'red', 'C1' o '#aa3300'."
        )
    if ax is None:
        ax = plt.subplots(layout="constrained")[1]
    elif not isinstance(ax, plt.Axes):
        raise v.invalido("ax", ax, "ser unos ejes de matplotlib", "Créalos con fig, ax = plt.subplots().")
    ax.set(xlabel=ax.get_xlabel() or horizontal, ylabel=ax.get_ylabel() or vertical)
    return ax


def trazar(ax: "Axes", x: Arreglo, y: Arreglo, etiqueta: str | None, color: Any, trazo: str = "-") -> Any:
    """Dibuja una línea y devuelve su color."""
    (linea,) = ax.plot(x, y, color=color, label=etiqueta, linestyle=trazo)
    if etiqueta:
        ax.legend()
    return linea.get_color()
