"""La distribución log-gamma."""

import math
from decimal import Decimal

import numpy as np
from scipy import special

from actuarial._base import validacion as v
from actuarial._base.tipos import Arreglo
from actuarial._numerico.colas import Cola
from actuarial.probabilidad.familias._dominios import POSITIVO
from actuarial.probabilidad.familias._exactos import PorMomentos
from actuarial.probabilidad.familias._familia import raiz_positiva
from actuarial.probabilidad.familias._incompletas import log_gamma_incompleta, log_poisson, segun
from actuarial.probabilidad.familias.gamma import Gamma


class LogGamma(PorMomentos):
    r"""La distribución de $e^Y$, con $Y$ gamma.

    Su densidad es $f(x)=\lambda^\alpha(\ln x)^{\alpha-1}x^{-\lambda-1}/\Gamma(\alpha)$.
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

    _parametros = {"forma": POSITIVO, "tasa": POSITIVO}

    def __init__(self, *, forma: float, tasa: float) -> None:
        self._Y = Gamma(forma=forma, tasa=v.positivo("tasa", tasa))
        self.forma, self.tasa = self._Y.forma, self._Y.tasa

    def _mode_formula(self) -> float:
        return math.exp(max(self.forma - 1, 0) / (self.tasa + 1))

    @classmethod
    def _por_momentos(cls, media: float, varianza: float) -> dict[str, float]:
        # E[X^k] = (1 − k/tasa)^(−forma), así que ln E[X²] / ln E[X] solo depende de la tasa.
        cociente = math.log(varianza + media**2) / math.log(media)
        tasa = 2 + raiz_positiva(lambda s: math.log1p(2 / s) / math.log1p(1 / (1 + s)) - cociente)
        return {"forma": -math.log(media) / math.log1p(-1 / tasa), "tasa": tasa}

    def _soporte_formula(self) -> tuple[float, float]:
        return 1, math.inf

    def _colas_formula(self) -> tuple[Cola, Cola]:
        return Cola(), Cola(self.tasa, 0.0)

    def _logpdf_formula(self, x: Arreglo) -> Arreglo:
        return self._Y._logpdf_formula(np.log(x)) - np.log(x)

    def _pdf_formula(self, x: Arreglo) -> Arreglo:
        return self._Y._pdf_formula(np.log(x)) / x

    def _cdf_formula(self, x: Arreglo) -> Arreglo:
        return self._Y._cdf_formula(np.log(x))

    def _sf_formula(self, x: Arreglo) -> Arreglo:
        return self._Y._sf_formula(np.log(x))

    def _logsf_formula(self, x: Arreglo) -> Arreglo:
        return self._Y._logsf_formula(np.log(x))

    def _ppf_formula(self, p: Arreglo) -> Arreglo:
        return np.exp(self._Y._ppf_formula(p))

    def _isf_formula(self, q: Arreglo) -> Arreglo:
        return np.exp(self._Y._isf_formula(q))

    def _momento_exacto(self, k: Decimal) -> Decimal:
        tasa = Decimal(self.tasa)
        return ((tasa / (tasa - k)).ln() * Decimal(self.forma)).exp()

    def _limitada_formula(self, u: Arreglo, orden: float) -> Arreglo:
        a, y, margen = self.forma, np.log(u), self.tasa - orden

        def por_kummer(y: Arreglo) -> Arreglo:  # Vale también si el momento completo es infinito.
            return np.exp(log_poisson(a, self.tasa * y) + orden * y) * special.hyp1f1(1, a + 1, margen * y)

        def por_gamma(y: Arreglo) -> Arreglo:
            return np.exp(a * math.log1p(orden / margen) + log_gamma_incompleta(a, margen * y, -1))

        return segun(margen * y < a / 2, por_kummer, por_gamma, y) + np.exp(
            orden * y + self._Y._logsf_formula(y)
        )

    def _stop_loss_formula(self, d: Arreglo) -> Arreglo:
        a, y = self.forma, np.log(d)
        log_parcial = a * math.log1p(1 / (self.tasa - 1)) + log_gamma_incompleta(a, (self.tasa - 1) * y, 1)
        log_cociente = y + self._Y._logsf_formula(y) - log_parcial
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
        return np.exp(y + self._Y._logpdf_formula(y)) * suma / pendiente

    def _rvs_formula(self, n: int, generador: "np.random.Generator") -> Arreglo:
        return np.exp(self._Y._rvs_formula(n, generador))
