"""Gráficas de triángulos y de reservas."""

from typing import TYPE_CHECKING, Any

import numpy as np

from actuarial._base import validacion as v
from actuarial._base.llamadas import con_ayuda
from actuarial._base.tipos import Valores
from actuarial.experiencia import Reserva, ReservaBootstrap, ReservaDeMack, Triangulo
from actuarial.graficas._comunes import preparar

if TYPE_CHECKING:
    from matplotlib.axes import Axes

#: Los rótulos que caben en un eje sin encimarse.
_MAXIMO_DE_MARCAS = 10
#: La probabilidad que el histograma deja fuera a cada lado, para que unas réplicas sueltas no lo aplasten.
_FUERA_DEL_HISTOGRAMA = 0.0005


def _literal(rotulo: Any) -> str:
    """El rótulo como texto que matplotlib no toma por una fórmula."""
    return str(rotulo).replace("$", r"\$")


def _rotular(ax: "Axes", rotulos: tuple[Any, ...]) -> None:
    """Pone los rótulos, o algunos si son muchos, en las posiciones 1, 2, 3…"""
    salto = -(-len(rotulos) // _MAXIMO_DE_MARCAS)
    ax.set_xticks(range(1, len(rotulos) + 1, salto), [_literal(r) for r in rotulos[::salto]])


@con_ayuda
def desarrollo(triangulo: Triangulo | Reserva, *, ax: "Axes | None" = None, color: Any = None) -> "Axes":
    """Dibuja el acumulado de cada origen según el desarrollo y, si hay reserva, su proyección a trazos.

    Args:
        triangulo: Un `Triangulo`, o el resultado de uno de sus métodos.
        ax: Los ejes en que se dibuja; sin ellos se crea una figura.
        color: Un color para todas las curvas; si falta, cada una toma el siguiente del ciclo.

    Examples:
        >>> import matplotlib.pyplot as plt
        >>> from actuarial import datos, graficas
        >>> ax = graficas.desarrollo(datos.triangulo("raa").chain_ladder())
        >>> ax.get_ylabel()
        'monto acumulado'
        >>> plt.close(ax.figure)
    """
    T = triangulo.triangulo if isinstance(triangulo, Reserva) else triangulo
    if not isinstance(T, Triangulo):
        raise v.invalido("triangulo", triangulo, "ser un Triangulo o el resultado de uno de sus métodos")
    ax = preparar(ax, "desarrollo", "monto acumulado", color)
    x = np.arange(1, len(T.desarrollos) + 1)
    for i, (origen, n) in enumerate(zip(T.origenes, T.observados, strict=True)):
        (linea,) = ax.plot(x[:n], T.acumulados[i, :n], "o-", markersize=3, linewidth=1.2, color=color)
        linea.set_label(_literal(origen))
        if isinstance(triangulo, Reserva) and n < x.size:
            ax.plot(x[n - 1 :], triangulo.proyectados[i, n - 1 :], "--", linewidth=1, color=linea.get_color())
    if len(T.origenes) <= _MAXIMO_DE_MARCAS:
        ax.legend(ncols=2, loc="lower right", fontsize="small")
    _rotular(ax, T.desarrollos)
    return ax


@con_ayuda
def residuos(
    reserva: ReservaDeMack | ReservaBootstrap,
    *,
    contra: str = "desarrollo",
    ax: "Axes | None" = None,
    color: Any = None,
) -> "Axes":
    """Dibuja los residuos estandarizados y una línea por sus medias. Si el modelo vale, no hay tendencia.

    Args:
        reserva: El resultado de `mack` o de `bootstrap`.
        contra: `"desarrollo"`, `"origen"` o `"calendario"`. El calendario numera las diagonales, y supone
            que los orígenes y los desarrollos duran lo mismo.
        ax: Los ejes en que se dibuja; sin ellos se crea una figura.
        color: Un color de matplotlib; si falta, el siguiente del ciclo.

    Examples:
        >>> import matplotlib.pyplot as plt
        >>> from actuarial import datos, graficas
        >>> ax = graficas.residuos(datos.triangulo("raa").mack(), contra="calendario")
        >>> ax.get_xlabel()
        'calendario'
        >>> plt.close(ax.figure)
    """
    if not isinstance(reserva, ReservaDeMack | ReservaBootstrap):
        raise v.invalido("reserva", type(reserva), "ser el resultado de mack() o de bootstrap()")
    contra = v.opcion("contra", contra, ("desarrollo", "origen", "calendario"))
    i, j = np.nonzero(np.isfinite(reserva.residuos))
    x, y = {"origen": i, "desarrollo": j, "calendario": i + j}[contra] + 1, reserva.residuos[i, j]
    ax = preparar(ax, contra, "residuo estandarizado", color)
    ax.axhline(0, color="gray", linewidth=0.8)
    (puntos,) = ax.plot(x, y, "o", markersize=3.5, alpha=0.7, color=color, gid="residuos")
    periodos = np.unique(x)
    ax.plot(periodos, [y[x == p].mean() for p in periodos], color=puntos.get_color(), gid="medias")
    T = reserva.triangulo
    diagonales = tuple(range(1, x.max() + 1))
    _rotular(ax, {"origen": T.origenes, "desarrollo": T.desarrollos, "calendario": diagonales}[contra])
    return ax


@con_ayuda
def reserva(
    reserva: ReservaBootstrap,
    *,
    niveles: Valores = (0.75, 0.995),
    ax: "Axes | None" = None,
    color: Any = None,
) -> "Axes":
    """Dibuja el histograma de los pagos futuros simulados, con la reserva y algunos cuantiles.

    Args:
        reserva: El resultado de `bootstrap`.
        niveles: Los niveles de los cuantiles que se marcan.
        ax: Los ejes en que se dibuja; sin ellos se crea una figura.
        color: Un color de matplotlib; si falta, el siguiente del ciclo.

    Examples:
        >>> import matplotlib.pyplot as plt
        >>> from actuarial import datos, graficas
        >>> ax = graficas.reserva(datos.triangulo("taylor-ashe").bootstrap(1000, random_state=1))
        >>> ax.get_xlabel()
        'pagos futuros'
        >>> plt.close(ax.figure)
    """
    if not isinstance(reserva, ReservaBootstrap):
        raise v.invalido("reserva", type(reserva), "ser el resultado de bootstrap()")
    niveles, R = np.ravel(v.probabilidades("niveles", niveles)), reserva.distribucion
    ax = preparar(ax, "pagos futuros", "densidad", color)
    desde, hasta = R.ppf([_FUERA_DEL_HISTOGRAMA, 1 - _FUERA_DEL_HISTOGRAMA])
    if not np.isclose(desde, hasta, atol=0):
        veces, bordes = np.histogram(R.datos, bins=50, range=(desde, hasta))
        ax.stairs(veces / R.datos.size / np.diff(bordes), bordes, fill=True, alpha=0.5, color=color)
    ax.margins(y=0.25)  # Deja sitio arriba para la leyenda.
    ax.axvline(reserva.reserva, ymax=0.85, color="black", linewidth=1.2, label="reserva")
    for k, nivel in enumerate(niveles):
        trazo = ("--", ":", "-.")[k % 3]
        ax.axvline(
            R.ppf(nivel),
            ymax=0.85,
            color="black",
            linewidth=1,
            linestyle=trazo,
            label=f"cuantil {100 * nivel:g} %",
        )
    ax.set_yticks([])
    ax.legend(ncols=3, loc="upper center", fontsize="small")
    return ax
