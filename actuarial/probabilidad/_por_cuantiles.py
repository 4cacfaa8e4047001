"""Base de las leyes continuas cuyos cuantiles tienen fórmula."""

from abc import abstractmethod

import numpy as np

from .._base.tipos import Arreglo, Funcion
from .._numerico.cuadratura import Estimacion, integrar, sumar
from .distribucion import Distribucion


class PorCuantiles(Distribucion):
    """Calcula E[h(X)] como la integral de h(ppf(p)).

    Así no hay pico que perder, escala que adivinar ni densidad que se dispare en un extremo.
    """

    @abstractmethod
    def _ppf(self, p: Arreglo) -> Arreglo:
        """El cuantil, preciso hasta p = 1e-300."""

    @abstractmethod
    def _isf(self, q: Arreglo) -> Arreglo:
        """El cuantil superior, preciso hasta q = 1e-300."""

    def _integrar_densidad(self, h: Funcion, a: float, b: float) -> Estimacion:
        def mitad(desde: float, hasta: float, acumulada: Funcion, inversa: Funcion) -> Estimacion:
            if desde >= hasta:
                return Estimacion()
            menor, mayor = np.sort(acumulada(np.array([desde, hasta])))
            if mayor - menor <= 1e-3 * mayor:  # Tan estrecho que restar probabilidades perdería cifras.
                return integrar(h, [desde, hasta], self._f)

            def compuesta(p: Arreglo) -> Arreglo:
                x = np.clip(inversa(p), desde, hasta)
                return np.where(np.abs(x) < 1e300, h(x), np.nan)

            return integrar(compuesta, [menor, mayor])

        mediana = self._centro_y_escala[0]
        if not self._extremos[0] < mediana < self._extremos[1]:  # El redondeo la confunde con un extremo.
            lado = (self._S, self._isf) if mediana <= self._extremos[0] else (self._F, self._ppf)
            return mitad(a, b, *lado)
        return sumar(
            [mitad(a, min(b, mediana), self._F, self._ppf), mitad(max(a, mediana), b, self._S, self._isf)]
        )
