"""La probabilidad de ruina y su cota exponencial según la carga, con montos exponenciales de media 2."""

from functools import cache
from typing import Any

import numpy as np

from actuarial import CramerLundberg, Exponencial

from ..piezas import Cuadro, Eje, Explorador, Lectura, Mando, Panel, Serie

CAPITALES = np.arange(51)


@cache
def modelo(carga: float) -> tuple[Any, Any, float | None, float | None]:
    """La probabilidad de ruina y su cota por capital, el coeficiente de ajuste y el capital para el 1 %."""
    excedente = CramerLundberg(Exponencial(media=2), carga=carga)
    ruina = excedente.ruina(CAPITALES)
    if carga == 0:
        return ruina, [], None, None
    cota = excedente.cota_de_lundberg(CAPITALES)
    return ruina, cota, excedente.coeficiente_de_ajuste(), float(excedente.capital_minimo(0.01))


def cuadro(carga: float, capital: int) -> Cuadro:
    ruina, cota, R, necesario = modelo(carga)
    return Cuadro(
        [(CAPITALES[: len(cota)], cota), (CAPITALES, ruina), ([capital], [ruina[capital]])],
        [ruina[capital], cota[capital] if R else None, R, necesario],
    )


EXPLORADOR = Explorador(
    titulo="Más carga o más capital",
    mandos=[
        Mando(r"Carga $\theta$", [k / 20 for k in range(13)], 0.25, ".2f"),
        Mando("Capital $u$", range(0, 41, 2), 20),
    ],
    x=Eje("capital inicial $u$", range(0, 51, 10)),
    paneles=[
        Panel(
            Eje("probabilidad", [0, 0.25, 0.5, 0.75, 1]),
            [Serie("cota $e^{-Ru}$", 1, "rayas"), Serie(r"$\psi(u)$", 0), Serie("", 0, "marca")],
            "La probabilidad de ruina baja con el capital, siempre por debajo de su cota exponencial,"
            " y más deprisa cuanto mayor es la carga.",
        )
    ],
    lecturas=[
        Lectura(r"$\psi(u)$", ".4f"),
        Lectura("$e^{-Ru}$", ".4f"),
        Lectura("$R$", ".4f"),
        Lectura(r"Capital para $\psi(u)=0.01$", ".1f"),
    ],
    cuadro=cuadro,
)
