"""Lo que se le pregunta a un método, y lo que responde."""

import math
from enum import Enum, IntEnum
from typing import NamedTuple

import numpy as np

from actuarial._base.tipos import TOL_AGREGADO, Arreglo, Valores
from actuarial._base.umbrales import MINIMO_FIABLE

#: El error relativo que se busca mientras sea barato: así un cuantil o una integral, que combinan
#: varios valores, cumplen también la tolerancia.
META = TOL_AGREGADO / 10
#: Cuántas veces la meta se acepta sin probar algo más caro. Queda justo bajo la tolerancia.
MARGEN = 7


class Lado(IntEnum):
    """Una cola. Su valor es el signo con que uno se aleja del centro por ella."""

    IZQUIERDO = -1
    DERECHO = 1

    @property
    def opuesto(self) -> "Lado":
        return Lado(-self)

    def de(self, intervalo: tuple[float, float]) -> float:
        """El extremo del intervalo que queda de este lado."""
        return intervalo[self is Lado.DERECHO]


IZQUIERDA, DERECHA = Lado.IZQUIERDO, Lado.DERECHO


class Cantidad(Enum):
    """Qué se calcula en un punto x."""

    MASA = "P(S = x)"
    DENSIDAD = "f(x)"
    COLA = "P(S > x) por la derecha, P(S <= x) por la izquierda"
    EXCESO = "E[max(S - x, 0)] por la derecha, E[max(x - S, 0)] por la izquierda"

    @property
    def integraciones(self) -> int:
        """Cuántas veces hay que integrar la densidad para obtenerla."""
        return 1 if self is Cantidad.COLA else 2 if self is Cantidad.EXCESO else 0


class Consulta(NamedTuple):
    """Una cantidad en unos puntos, y con qué precisión hace falta."""

    x: Arreglo
    cantidad: Cantidad
    lado: Lado
    #: A un valor menor que su piso solo se le pide el error absoluto que tendría el piso.
    piso: Arreglo
    #: Lo que se le va a sumar a la respuesta: su error se compara con la suma.
    base: Arreglo
    meta: float

    @classmethod
    def de(
        cls, x: Arreglo, cantidad: Cantidad, lado: Lado = DERECHA, piso: Valores = 0.0, meta: float = META
    ) -> "Consulta":
        """Una consulta sin base."""
        ceros = np.zeros(x.size)
        return cls(x, cantidad, lado, ceros + piso, ceros, meta)

    def parte(self, cuales: Arreglo) -> "Consulta":
        """La misma consulta en los puntos con esos índices, que van en orden."""
        if cuales.size == self.x.size:
            return self
        return self._replace(x=self.x[cuales], piso=self.piso[cuales], base=self.base[cuales])

    def tamano(self, valor: Valores) -> Arreglo:
        """Aquello con que se compara el error de una respuesta."""
        return np.fmax(np.abs(self.base + valor), np.maximum(self.piso, MINIMO_FIABLE))


class Respuesta(NamedTuple):
    """Unos valores y sus errores absolutos. Donde no hay respuesta, el valor es NaN y el error, infinito."""

    valor: Arreglo
    error: Arreglo

    @classmethod
    def vacia(cls, puntos: int) -> "Respuesta":
        return cls(np.full(puntos, math.nan), np.full(puntos, math.inf))

    def mejorar(self, cuales: Arreglo, otra: "Respuesta") -> Arreglo:
        """Toma de `otra`, que responde por esos índices, lo que tenga menos error. Devuelve dónde."""
        if not (mejor := (otra.error < self.error[cuales]) | np.isnan(self.valor[cuales])).all():
            cuales, otra = cuales[mejor], Respuesta(otra.valor[mejor], otra.error[mejor])
        self.valor[cuales], self.error[cuales] = otra
        return cuales

    def insuficientes(self, consulta: Consulta, margen: float = MARGEN) -> Arreglo:
        """Los índices de los puntos cuyo error pasa de `margen` veces la meta."""
        return np.flatnonzero(~(self.error <= margen * consulta.meta * consulta.tamano(self.valor)))
