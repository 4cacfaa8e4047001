"""Qué valores admite cada parámetro de una familia."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from actuarial._base import validacion as v


class Dominio(NamedTuple):
    """Los valores de un parámetro. Son estimables los del intervalo abierto (`minimo`, `maximo`)."""

    nombre: str
    #: Recibe el nombre del parámetro y su valor; devuelve el número, o lanza `ParametroInvalido`.
    validar: Callable[[str, Any], Any]
    minimo: float = -math.inf
    maximo: float = math.inf
    #: Falso si lo fija quien modela, como el número de ensayos.
    estimable: bool = True

    def a_la_recta(self, valor: float) -> float:
        """Una coordenada sin restricciones, para un optimizador: el valor, su logaritmo o su logit."""
        if self.maximo < math.inf:
            return float(special.logit((valor - self.minimo) / (self.maximo - self.minimo)))
        return math.log(valor - self.minimo) if self.minimo > -math.inf else valor

    def desde_la_recta(self, z: float) -> float:
        """La inversa de `a_la_recta`."""
        if self.maximo < math.inf:
            return self.minimo + (self.maximo - self.minimo) * float(special.expit(z))
        return self.minimo + float(np.exp(z)) if self.minimo > -math.inf else float(z)


REAL = Dominio("real", v.real)
POSITIVO = Dominio("positivo", v.positivo, 0)
NO_NEGATIVO = Dominio("no negativo", v.no_negativo, 0)
PROBABILIDAD = Dominio("probabilidad", v.probabilidad, 0, 1)
ENTERO = Dominio("entero", v.entero, 0, estimable=False)
#: Un positivo que se mide en las unidades de X: el de aX es a veces el de X.
ESCALA = Dominio("escala", v.positivo, 0)
#: Un real que se mide en las unidades de X y se desplaza con ella: el de aX + b es a veces el de X, más b.
POSICION = Dominio("posición", v.real)
