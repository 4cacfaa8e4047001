"""Las colas y los excesos de una lista de átomos."""

import numpy as np

from actuarial._base.memoria import perezoso
from actuarial._base.tipos import Arreglo
from actuarial._numerico.medidas import Medida
from actuarial._numerico.redondeo import acumular, arriba, mas_cercano
from actuarial.seguro.agregados._motor.consulta import DERECHA, IZQUIERDA, Cantidad, Lado


class Escalones:
    """Cada cola se acumula desde su extremo, así que conserva sus cifras por pequeña que sea."""

    def __init__(self, medida: Medida) -> None:
        self.valores, self.masas = medida
        self._colas = {
            IZQUIERDA: np.concatenate([[0.0], acumular(self.masas)]),
            DERECHA: np.concatenate([acumular(self.masas[::-1])[::-1], [0.0]]),
        }

    def evaluar(self, x: Arreglo, cantidad: Cantidad, lado: Lado) -> Arreglo:
        """Lo que aportan los átomos a una cola o a un exceso; a una densidad, nada."""
        if cantidad is Cantidad.DENSIDAD:
            return np.zeros(x.size)
        return self.cola(x, lado) if cantidad is Cantidad.COLA else self.exceso(x, lado)

    def cola(self, x: Arreglo, lado: Lado) -> Arreglo:
        """La masa mayor que x o, por la izquierda, la menor o igual."""
        return self._colas[lado][np.searchsorted(self.valores, arriba(x), "right")]

    @perezoso
    def _areas(self) -> dict[Lado, Arreglo]:
        izquierda, derecha = (np.diff(self.valores) * self._colas[lado][1:-1] for lado in Lado)
        return {
            IZQUIERDA: np.r_[0.0, 0.0, acumular(izquierda)],
            DERECHA: np.r_[acumular(derecha[::-1])[::-1], 0.0, 0.0],
        }

    def exceso(self, x: Arreglo, lado: Lado) -> Arreglo:
        """La integral de esa cola desde x hacia afuera."""
        if not self.valores.size:
            return np.zeros(x.size)
        i = np.searchsorted(self.valores, x, "right")
        vecino = self.valores[np.clip(i - (lado is IZQUIERDA), 0, self.valores.size - 1)]
        return self._areas[lado][i] + np.abs(vecino - x) * self._colas[lado][i]

    def masa(self, x: Arreglo) -> Arreglo:
        """La masa en cada punto."""
        if not self.valores.size:
            return np.zeros(x.size)
        i = mas_cercano(self.valores, x)
        return np.where((self.valores[i] <= arriba(x)) & (x <= arriba(self.valores[i])), self.masas[i], 0.0)
