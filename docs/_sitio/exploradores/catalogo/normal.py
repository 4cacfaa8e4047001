"""El total estandarizado de una cartera frente a la normal, según el número de pólizas."""

import numpy as np

from actuarial import JiCuadrada, ModeloIndividual, Normal, aproximar

from ..piezas import Cuadro, Eje, Explorador, Lectura, Mando, Panel, Serie

Z = Normal(media=0, desviacion=1)
DESVIOS = np.linspace(-4, 4, 81)


def cuadro(polizas: int) -> Cuadro:
    S = ModeloIndividual(0.1, JiCuadrada(3), polizas)
    media, sigma = S.mean(), S.std()
    totales = media + sigma * DESVIOS
    normal = aproximar(S, "normal")
    fondo = normal.ppf(0.995)
    return Cuadro(
        [
            (DESVIOS, Z.pdf(DESVIOS)),
            (DESVIOS, sigma * S.pdf(totales)),
            (DESVIOS, Z.sf(DESVIOS)),
            (DESVIOS, S.sf(totales)),
        ],
        [S.skewness(), normal.cdf(0), fondo, S.sf(fondo)],
    )


EXPLORADOR = Explorador(
    titulo="La normal, cuando la cartera crece",
    mandos=[Mando("Pólizas, $n$", [30, 50, 75, 100, 150, 300, 500, 1000, 3000, 10_000], 150, ",")],
    x=Eje(r"total estandarizado, $z=(x-\mu)/\sigma$", range(-4, 5, 2)),
    paneles=[
        Panel(
            Eje("densidad", [0, 0.25, 0.5]),
            [Serie("normal", 1, "rayas"), Serie("exacta", 0)],
            "La densidad exacta, cargada a la izquierda, se acerca a la campana normal al crecer la cartera.",
        ),
        Panel(
            Eje("cola, en escala logarítmica", [0.0001, 0.01, 1], logaritmico=True),
            [Serie("", 1, "rayas"), Serie("", 0)],
            "La probabilidad de superar cada total: a la derecha, la exacta queda por encima de la normal.",
        ),
    ],
    lecturas=[
        Lectura("Asimetría", ".3f"),
        Lectura("$P(S<0)$ según la normal", ".2%"),
        Lectura("Fondo normal al 99.5 %", ",.1f"),
        Lectura("Probabilidad real de superarlo", ".2%"),
    ],
    cuadro=cuadro,
)
