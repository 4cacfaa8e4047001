"""La ley log-gamma."""

import math
from decimal import Decimal

import numpy as np
from scipy import special

from ..._base import validacion as v
from ..._base.inmutable import llamada
from ..._base.tipos import Arreglo
from ..._numerico.colas import Cola
from ._exactos import PorMomentos
from ._incompletas import log_gamma_incompleta, log_poisson, segun
from .gamma import Gamma


class LogGamma(PorMomentos):
    r"""La ley de $e^Y$, con $Y$ gamma: $f(x)=\lambda^\alpha(\ln x)^{\alpha-1}x^{-\lambda-1}/\Gamma(\alpha)$.

    Toma valores mayores que 1. Solo son finitos los momentos de orden menor que $\lambda$.

    Args:
        forma: $\alpha$, la forma de $\ln X$.
        tasa: $\lambda$, la tasa de $\ln X$.

    Examples:
        >>> from actuarial import LogGamma
        >>> X = LogGamma(forma=2, tasa=3)
        >>> X.mean(), X.moment(3)
        (2.25, inf)
    """

    def __init__(self, *, forma: float, tasa: float) -> None:
        self._Y = Gamma(forma=forma, tasa=v.positivo("tasa", tasa))
        self.forma, self.tasa = self._Y.forma, self._Y.tasa

    def __repr__(self) -> str:
        return llamada("LogGamma", forma=self.forma, tasa=self.tasa)

    def _soporte(self) -> tuple[float, float]:
        return 1, math.inf

    def _colas(self) -> tuple[Cola, Cola]:
        return Cola(), Cola(self.tasa, 0.0)

    def _logpdf(self, x: Arreglo) -> Arreglo:
        return self._Y._logpdf(np.log(x)) - np.log(x)

    def _pdf(self, x: Arreglo) -> Arreglo:
        return self._Y._pdf(np.log(x)) / x

    def _cdf(self, x: Arreglo) -> Arreglo:
        return self._Y._cdf(np.log(x))

    def _sf(self, x: Arreglo) -> Arreglo:
        return self._Y._sf(np.log(x))

    def _logsf(self, x: Arreglo) -> Arreglo:
        return self._Y._logsf(np.log(x))

    def _ppf(self, p: Arreglo) -> Arreglo:
        return np.exp(self._Y._ppf(p))

    def _isf(self, q: Arreglo) -> Arreglo:
        return np.exp(self._Y._isf(q))

    def _momento_exacto(self, k: Decimal) -> Decimal:
        tasa = Decimal(self.tasa)
        return ((tasa / (tasa - k)).ln() * Decimal(self.forma)).exp()

    def _limitada(self, u: Arreglo, orden: float) -> Arreglo:
        a, y, margen = self.forma, np.log(u), self.tasa - orden

        def por_kummer(y: Arreglo) -> Arreglo:  # Vale también si el momento completo es infinito.
            return np.exp(log_poisson(a, self.tasa * y) + orden * y) * special.hyp1f1(1, a + 1, margen * y)

        def por_gamma(y: Arreglo) -> Arreglo:
            return np.exp(a * math.log1p(orden / margen) + log_gamma_incompleta(a, margen * y, -1))

        return segun(margen * y < a / 2, por_kummer, por_gamma, y) + np.exp(orden * y + self._Y._logsf(y))

    def _stop_loss(self, d: Arreglo) -> Arreglo:
        a, y = self.forma, np.log(d)
        log_parcial = a * math.log1p(1 / (self.tasa - 1)) + log_gamma_incompleta(a, (self.tasa - 1) * y, 1)
        log_cociente = y + self._Y._logsf(y) - log_parcial
        salida = -np.exp(log_parcial) * np.expm1(log_cociente)
        # Si la resta pierde cifras, se integra (exp(s) − 1) f(y + s), que es positivo, por Gauss-Laguerre.
        pendiente = self.tasa - 1 - (a - 1) / y
        if (i := (pendiente * y > 6 * math.sqrt(a + 9)) & (log_cociente > -0.5)).any():
            salida[i] = self._exceso_lejano(y[i], pendiente[i])
        return salida

    def _exceso_lejano(self, y: Arreglo, pendiente: Arreglo) -> Arreglo:
        suma = np.zeros(y.size)
        for nodo, peso in zip(*np.polynomial.laguerre.laggauss(24), strict=True):
            s = nodo / pendiente
            suma -= peso * np.expm1(-s) * np.exp((self.forma - 1) * (np.log1p(s / y) - s / y))
        return np.exp(y + self._Y._logpdf(y)) * suma / pendiente

    def _muestrear(self, n: int, generador: "np.random.Generator") -> Arreglo:
        return np.exp(self._Y._muestrear(n, generador))
