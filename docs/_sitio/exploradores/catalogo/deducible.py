"""El área bajo la supervivencia, repartida por un deducible y un límite."""

from math import inf

import numpy as np

from actuarial import Cobertura, Exponencial

from ..piezas import Cuadro, Eje, Explorador, Lectura, Mando, Panel, Serie

X = Exponencial(media=500)
MONTOS = np.arange(0, 2001, 50)
COLA = X.sf(MONTOS)


def cuadro(deducible: float, limite: float) -> Cuadro:
    poliza = Cobertura(deducible=deducible, limite=limite)
    Y = poliza.por_perdida(X)
    dentro = (deducible <= MONTOS) & (limite >= MONTOS)
    return Cuadro(
        [(MONTOS[dentro], np.asarray(COLA)[dentro]), (MONTOS, COLA)],
        [Y.mean(), poliza.retenido(X).mean(), Y.pmf(0), Y.support()[1]],
    )


EXPLORADOR = Explorador(
    titulo="La franja que paga la aseguradora",
    mandos=[
        Mando("Deducible $d$", range(0, 601, 50), 100),
        Mando("Límite $u$", [*range(700, 2001, 100), inf], 1000),
    ],
    x=Eje("pérdida $x$", range(0, 2001, 500)),
    paneles=[
        Panel(
            Eje("$S(x)$", [0, 0.25, 0.5, 0.75, 1]),
            [Serie("pago medio", 1, "area"), Serie("", 0)],
            "La supervivencia de la pérdida, con el área entre el deducible y el límite sombreada.",
        )
    ],
    lecturas=[
        Lectura("Pago medio", ".2f"),
        Lectura("Retención media", ".2f"),
        Lectura("$P(Y=0)$", ".4f"),
        Lectura("Pago máximo", ".0f"),
    ],
    cuadro=cuadro,
)
