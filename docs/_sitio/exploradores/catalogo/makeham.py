"""La fuerza de mortalidad y la densidad de la edad de fallecimiento con la ley de Makeham."""

import numpy as np

from actuarial import Makeham

from ..piezas import Cuadro, Eje, Explorador, Lectura, Mando, Panel, Serie

EDADES = np.r_[0:40:5, 40:121:2]
PARTIDA = Makeham(A=0.0007, B=0.00005, c=1.1)
FUERZA, DENSIDAD = PARTIDA.mu(EDADES), PARTIDA.vida_futura(0).pdf(EDADES)


def cuadro(A: float, B: float, c: float) -> Cuadro:
    ley = Makeham(A=A, B=B, c=c)
    curvas = FUERZA, ley.mu(EDADES), DENSIDAD, ley.vida_futura(0).pdf(EDADES)
    return Cuadro([(EDADES, curva) for curva in curvas], [ley.ex(0), ley.qx(30, 10), ley.qx(70, 10)])


EXPLORADOR = Explorador(
    titulo="Qué hace cada parámetro de Makeham",
    mandos=[
        Mando("Accidentes, $A$", [0, 0.0007, 0.002, 0.005], 0.0007, ".4f"),
        Mando("Nivel, $B$", [0.0000125, 0.000025, 0.00005, 0.0001, 0.0002], 0.00005, ".7f"),
        Mando("Envejecimiento, $c$", [1.08, 1.09, 1.1, 1.11, 1.12], 1.1, ".2f"),
    ],
    x=Eje("edad $x$", range(0, 121, 20)),
    paneles=[
        Panel(
            Eje(r"$\mu(x)$, en escala logarítmica", [0.0001, 0.01, 1], logaritmico=True),
            [Serie("al inicio", None, "rayas"), Serie("", 0)],
            "La fuerza de mortalidad: casi plana en la juventud si hay accidentes; luego, una recta.",
        ),
        Panel(
            Eje("densidad $f(x)$", [0, 0.025, 0.05]),
            [Serie("", None, "rayas"), Serie("", 1)],
            "La densidad de la edad de fallecimiento: una campana con una cola larga hacia la juventud.",
        ),
    ],
    lecturas=[
        Lectura(r"$\mathring{e}_0$", ".2f"),
        Lectura("${}_{10}q_{30}$", ".4f"),
        Lectura("${}_{10}q_{70}$", ".4f"),
    ],
    cuadro=cuadro,
)
