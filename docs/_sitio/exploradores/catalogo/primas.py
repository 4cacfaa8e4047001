"""Tres principios de prima según la aversión, con montos gamma de media 1."""

from functools import cache

import numpy as np

from actuarial import Gamma, ModeloColectivo, Poisson, primas

from ..piezas import Cuadro, Eje, Explorador, Lectura, Mando, Panel, Serie

AVERSIONES = [k / 100 for k in range(1, 61)]


@cache
def curvas(forma: float) -> np.ndarray:
    S = ModeloColectivo(Poisson(8), Gamma(forma=forma, tasa=forma))
    return np.array(
        [[primas.varianza(S, a / 2), primas.exponencial(S, a), primas.esscher(S, a)] for a in AVERSIONES]
    ).T


def cuadro(aversion: float, forma: float) -> Cuadro:
    valores = curvas(forma)[:, AVERSIONES.index(aversion)]
    lineas = [(AVERSIONES, curva) for curva in curvas(forma)]
    return Cuadro([*lineas, *(([aversion], [valor]) for valor in valores)], list(valores))


EXPLORADOR = Explorador(
    titulo="La prima según la aversión al riesgo",
    mandos=[
        Mando("Aversión $a$", AVERSIONES[1::2], 0.2, ".2f"),
        Mando("Forma de los montos", [0.5, 0.75, 1, 2, 4], 1),
    ],
    x=Eje("aversión $a$", [0, 0.2, 0.4, 0.6]),
    paneles=[
        Panel(
            Eje("prima", range(8, 25, 4)),
            [
                Serie("varianza", 2, "puntos"),
                Serie("exponencial", 0),
                Serie("Esscher", 1, "rayas"),
                *(Serie("", color, "marca") for color in (2, 0, 1)),
            ],
            "Tres primas que parten de 8: la de varianza sube en línea recta, la exponencial se curva"
            " hacia arriba y la de Esscher sube todavía más deprisa.",
        )
    ],
    lecturas=[
        Lectura("Varianza, con carga $a/2$", ".2f"),
        Lectura("Exponencial", ".2f"),
        Lectura("Esscher, con $h=a$", ".2f"),
    ],
    cuadro=cuadro,
)
