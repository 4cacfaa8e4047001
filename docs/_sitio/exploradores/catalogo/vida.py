"""El valor presente de un seguro de vida entera: su distribución, según la edad y el interés."""

from math import inf

import numpy as np

from actuarial import BaseTecnica, Makeham, PolizaDeVida
from docs._sitio.exploradores.piezas import Cuadro, Eje, Explorador, Lectura, Mando, Panel, Serie

LEY = Makeham(A=0.00022, B=2.7e-6, c=1.124)
VALORES = np.linspace(0, 1, 101)
NIVEL = 0.95


def cuadro(edad: int, interes: float) -> Cuadro:
    Z = PolizaDeVida(BaseTecnica(LEY, interes), edad, muerte=1, m_muerte=inf).valor_presente()
    media = Z.mean()
    return Cuadro([(VALORES, Z.cdf(VALORES)), ([media], [Z.cdf(media)])], [media, Z.std(), Z.ppf(NIVEL)])


EXPLORADOR = Explorador(
    titulo="El valor presente de un seguro",
    mandos=[
        Mando("Edad, $x$", [20, 30, 40, 50, 60, 70, 80], 40),
        Mando("Interés, $i$", [0.01, 0.02, 0.03, 0.05, 0.08], 0.05, ".2f"),
    ],
    x=Eje("valor presente, $z$", [0, 0.25, 0.5, 0.75, 1]),
    paneles=[
        Panel(
            Eje("$F(z)$", [0, 0.5, 1]),
            [Serie("función de distribución", 0), Serie("media", 1, "marca")],
            "La distribución se corre a la derecha con la edad, y a la izquierda con el interés.",
        )
    ],
    lecturas=[
        Lectura(r"Media, $\bar A_x$", ".4f"),
        Lectura("Desviación", ".4f"),
        Lectura("Percentil 95", ".4f"),
    ],
    cuadro=cuadro,
)
