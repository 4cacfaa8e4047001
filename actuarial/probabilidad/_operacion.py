"""Base de las leyes que se obtienen de otra."""

from .distribucion import Distribucion


class Operacion(Distribucion):
    """Hereda de la ley `_X` su tolerancia y, mientras no diga otra cosa, si tiene átomos o densidad."""

    _X: Distribucion

    @property
    def _tiene_densidad(self) -> bool:
        return self._X._tiene_densidad

    @property
    def _tiene_atomos(self) -> bool:
        return self._X._tiene_atomos

    @property
    def _costosa(self) -> bool:
        return self._X._costosa

    @property
    def _tolerancia(self) -> float:
        return self._X._tolerancia
