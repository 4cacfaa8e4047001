"""Lo que comparten los métodos."""

from abc import ABC, abstractmethod
from typing import ClassVar

from actuarial.seguro.agregados._motor.consulta import Consulta, Respuesta


class Metodo(ABC):
    """Una manera de calcular la distribución de un total, que estima su propio error."""

    #: Cómo se llama en `diagnostico` y en la guía.
    nombre: ClassVar[str]

    @property
    @abstractmethod
    def motivo(self) -> str:
        """Por qué se le aplica a este total, para `diagnostico`."""

    @abstractmethod
    def responder(self, consulta: Consulta) -> Respuesta:
        """La cantidad pedida, del total entero. Queda vacía en los puntos a los que no se aplica."""

    def resto(self, consulta: Consulta) -> Respuesta:
        """Lo mismo sin la parte exacta, si el método sabe separarla."""
        return Respuesta.vacia(consulta.x.size)
