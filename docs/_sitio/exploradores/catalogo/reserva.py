"""La reserva de una póliza a veinte años, del temporal al dotal mixto."""

import numpy as np

from actuarial import BaseTecnica, Makeham, PolizaDeVida
from docs._sitio.exploradores.piezas import Cuadro, Eje, Explorador, Lectura, Mando, Panel, Serie

LEY = Makeham(A=0.00022, B=2.7e-6, c=1.124)
PLAZO = 20
ANIOS = np.arange(PLAZO + 1)


def cuadro(edad: int, interes: float, supervivencia: float) -> Cuadro:
    base = BaseTecnica(LEY, interes)
    poliza = PolizaDeVida(base, edad, plazo=PLAZO, muerte=1, supervivencia=supervivencia)
    reservas = poliza.reserva(ANIOS)
    return Cuadro(
        [(ANIOS, reservas), (ANIOS, 1 - reservas)],
        [poliza.prima(), float(reservas[PLAZO // 2]), poliza.perdida().std()],
    )


EXPLORADOR = Explorador(
    titulo="La reserva, año por año",
    mandos=[
        Mando("Edad, $x$", [30, 40, 50, 60], 50),
        Mando("Interés, $i$", [0.01, 0.03, 0.05, 0.08], 0.05, ".2f"),
        Mando("Pago por sobrevivir", [0, 0.25, 0.5, 1], 1, ".2f"),
    ],
    x=Eje("años, $t$", [0, 5, 10, 15, 20]),
    paneles=[
        Panel(
            Eje("por unidad de suma", [0, 0.5, 1]),
            [Serie("reserva", 0), Serie("suma en riesgo", 1, "rayas")],
            "La reserva va de cero al pago por sobrevivir; la suma en riesgo es lo que le falta para uno.",
        )
    ],
    lecturas=[
        Lectura("Prima neta, $P$", ".4f"),
        Lectura("Reserva a los 10 años", ".4f"),
        Lectura("Desviación de la pérdida", ".4f"),
    ],
    cuadro=cuadro,
)
