"""La ley de Weibull."""

import math
from decimal import Decimal

import numpy as np
from scipy import special

from ..._base import validacion as v
from ..._base.inmutable import llamada
from ..._base.tipos import Arreglo
from ..._numerico.colas import Cola
from ..distribucion import Distribucion
from ._exactos import MAXIMO_ORDEN, ascendente
from ._incompletas import gamma_incompleta, segun
from ._por_supervivencia import PorSupervivencia
from .gamma import Exponencial


class Weibull(PorSupervivencia):
    r"""La supervivencia $S(x)=e^{-(x/\theta)^\tau}$, para $x\ge 0$.

    Con $\tau=1$ es la exponencial; con $\tau<1$ su cola es pesada y con $\tau>1$, ligera.

    Args:
        forma: $\tau$.
        escala: $\theta$.

    Examples:
        >>> from actuarial import Weibull
        >>> X = Weibull(forma=0.5, escala=100)
        >>> round(X.mean(), 6), round(X.sf(400), 4)
        (200.0, 0.1353)
    """

    def __init__(self, *, forma: float, escala: float) -> None:
        self.forma, self.escala = v.positivo("forma", forma), v.positivo("escala", escala)
        self._exponencial = Exponencial(media=self.escala) if self.forma == 1 else None

    def __repr__(self) -> str:
        return llamada("Weibull", forma=self.forma, escala=self.escala)

    def _soporte(self) -> tuple[float, float]:
        return 0, math.inf

    def _colas(self) -> tuple[Cola, Cola]:
        return Cola(), Cola(fgm=0.0 if self.forma < 1 else 1 / self.escala if self.forma == 1 else math.inf)

    def _logsf(self, x: Arreglo) -> Arreglo:
        return -((x / self.escala) ** self.forma)

    def _logpdf(self, x: Arreglo) -> Arreglo:
        potencia = special.xlogy(self.forma - 1, np.minimum(x / self.escala, 1e308))
        return math.log(self.forma / self.escala) + potencia + self._logsf(x)

    def _ppf(self, p: Arreglo) -> Arreglo:
        return self.escala * (-np.log1p(-p)) ** (1 / self.forma)

    def _isf(self, q: Arreglo) -> Arreglo:
        return self.escala * (-np.log(q)) ** (1 / self.forma)

    def _momento_exacto(self, k: Decimal) -> Decimal:
        return (+Decimal(self.escala)) ** k * ascendente(Decimal(1), k / Decimal(self.forma))

    def _limitada(self, u: Arreglo, orden: float) -> Arreglo:
        if orden > MAXIMO_ORDEN:
            return super()._limitada(u, orden)
        a, y = orden / self.forma, -self._logsf(u)
        momento = self._media if orden == 1 else self._momento(orden)
        return segun(
            (y < 1e-3) | ((a > 20) & (y < a / 2)),  # Aquí la gamma incompleta podría anularse.
            lambda u, y: u**orden * np.exp(-y) * special.hyp1f1(1, a + 1, y),
            lambda u, y: momento * gamma_incompleta(a, y, -1),
            *(u, y),
        )

    def _stop_loss(self, d: Arreglo) -> Arreglo:
        y = -self._logsf(d)
        return np.where(y < 1e-20, self._media - d, self._media * gamma_incompleta(1 / self.forma, y, 1))

    def _afin(self, a: float, b: float) -> Distribucion:
        return Weibull(forma=self.forma, escala=a * self.escala) if a > 0 and b == 0 else super()._afin(a, b)
