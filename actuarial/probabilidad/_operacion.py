"""Base de las distribuciones que se obtienen de otra."""

import numpy as np

from actuarial._base.tipos import Arreglo
from actuarial._numerico.redondeo import EPSILON
from actuarial.probabilidad.distribucion import Distribucion


def error_al_despejar(X: Distribucion, cantidad: str, x: Arreglo, restado: float) -> float:
    """El error de X en unos puntos, más el de haberlos redondeado al deshacer la resta de `restado`."""
    error = X._nucleo.error(cantidad, x)
    if restado and cantidad != "pdf" and X._tiene_densidad:
        cola, grano = X._nucleo.cdf if cantidad == "cdf" else X._nucleo.sf, EPSILON / 2 * restado
        x = x[(np.abs(x) < 2 * restado) & (x > X._nucleo.soporte[0]) & (X._nucleo.pmf(x) == 0)]
        if x.size:
            error += float(np.nan_to_num(grano * X._nucleo.pdf(x) / cola(x), posinf=1.0).max())
    return error


class Operacion(Distribucion):
    """Hereda de `_X` su tolerancia y, mientras no diga otra cosa, si tiene átomos o densidad."""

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
