"""Los gastos que carga una prima de tarifa."""

import numpy as np

from actuarial._base import validacion as v
from actuarial._base.inmutable import Inmutable, llamada
from actuarial._base.tipos import Valores
from actuarial.vida._argumentos import guardado, no_negativos

#: Hay comisiones de primer año mayores que la prima, pero no del doble: eso es un porcentaje.
_MAXIMA_PROPORCION_INICIAL = 2


class Gastos(Inmutable):
    """Los gastos de una `PolizaDeVida`. Cada uno es un número, o una lista con uno por póliza.

    Los de renovación empiezan el segundo año: un gasto igual todos los años se da en los dos argumentos.

    Args:
        inicial: Un monto, al emitir la póliza.
        renovacion: Un monto al empezar cada año posterior, mientras la póliza siga en vigor.
        proporcion_inicial: Una fracción de las primas del primer año.
        proporcion_renovacion: Una fracción de las demás primas.
        liquidacion: Un monto al pagar la suma por muerte o por supervivencia.

    Examples:
        >>> from actuarial import Gastos
        >>> Gastos(inicial=500, renovacion=50, proporcion_inicial=0.6)
        Gastos(inicial=500, renovacion=50, proporcion_inicial=0.6)
    """

    def __init__(
        self,
        *,
        inicial: Valores = 0,
        renovacion: Valores = 0,
        proporcion_inicial: Valores = 0,
        proporcion_renovacion: Valores = 0,
        liquidacion: Valores = 0,
    ) -> None:
        self.inicial = guardado("inicial", inicial, no_negativos)
        self.renovacion = guardado("renovacion", renovacion, no_negativos)
        self.proporcion_inicial = guardado("proporcion_inicial", proporcion_inicial, no_negativos)
        self.proporcion_renovacion = guardado("proporcion_renovacion", proporcion_renovacion, no_negativos)
        self.liquidacion = guardado("liquidacion", liquidacion, no_negativos)
        v.probabilidad("proporcion_renovacion", np.max(self.proporcion_renovacion, initial=0), uno=False)
        if (mayor := np.max(self.proporcion_inicial, initial=0)) >= _MAXIMA_PROPORCION_INICIAL:
            remedio = f"Si es un porcentaje, escribe {mayor / 100:.12g}."
            raise v.invalido("proporcion_inicial", mayor, "ser una fracción de la prima", remedio)

    def __repr__(self) -> str:
        return llamada("Gastos", **{nombre: x for nombre, x in partidas(self).items() if np.any(x)})


def partidas(gastos: Gastos) -> dict[str, Valores]:
    """Los cinco gastos, por su nombre."""
    nombres = ("inicial", "renovacion", "proporcion_inicial", "proporcion_renovacion", "liquidacion")
    return {nombre: getattr(gastos, nombre) for nombre in nombres}
