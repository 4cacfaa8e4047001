"""La distribución gamma inversa."""

import math

import numpy as np
from scipy import special

from actuarial._base.memoria import perezoso
from actuarial._base.tipos import Arreglo
from actuarial._base.umbrales import MINIMO_FIABLE
from actuarial._numerico.colas import Cola
from actuarial.probabilidad._nucleo import Nucleo
from actuarial.probabilidad.familias._dominios import ESCALA, POSITIVO
from actuarial.probabilidad.familias._familia import Familia
from actuarial.probabilidad.familias._incompletas import gamma_incompleta
from actuarial.probabilidad.familias.gamma import Gamma


class GammaInversa(Familia):
    r"""La distribución de $\theta/G$, donde $G$ es gamma de forma $\alpha$ y escala 1.

    Su densidad es $(\theta/x)^\alpha e^{-\theta/x}/(x\,\Gamma(\alpha))$, para $x>0$. Casi no da siniestros
    pequeños, y su cola es de Pareto: solo son finitos los momentos de orden menor que $\alpha$.

    Args:
        forma: $\alpha$.
        escala: $\theta$.

    Examples:
        >>> from actuarial import GammaInversa
        >>> X = GammaInversa(forma=2.5, escala=3000)
        >>> round(X.mean(), 6), round(X.esperanza_limitada(2500), 2)
        (2000.0, 1508.58)
    """

    _parametros = {"forma": POSITIVO, "escala": ESCALA}
    forma: float
    escala: float

    def __init__(self, *, forma: float, escala: float) -> None:
        self._fijar(forma=forma, escala=escala)

    @perezoso
    def _gamma(self) -> Nucleo:
        """La distribución de θ/X."""
        return Gamma(forma=self.forma, escala=1)._nucleo

    def _soporte_formula(self) -> tuple[float, float]:
        return 0, math.inf

    def _cdf_formula(self, x: Arreglo) -> Arreglo:
        return self._gamma.sf(self.escala / x)

    def _sf_formula(self, x: Arreglo) -> Arreglo:
        return self._gamma.cdf(self.escala / x)

    def _logpdf_formula(self, x: Arreglo) -> Arreglo:
        log_jacobiano = math.log(self.escala) - 2 * np.log(x)
        return np.where(x > 0, self._gamma.logpdf(self.escala / x) + log_jacobiano, -np.inf)

    def _colas_formula(self) -> tuple[Cola, Cola]:
        return Cola(), Cola(momentos=self.forma, fgm=0)

    def _ppf_formula(self, p: Arreglo) -> Arreglo:
        return self.escala / self._gamma.X._isf_formula(p)

    def _isf_formula(self, q: Arreglo) -> Arreglo:
        return self.escala / self._gamma.X._ppf_formula(q)

    def _mode_formula(self) -> float:
        return self.escala / (self.forma + 1)

    def _momento_formula(self, k: float) -> float:
        return np.power(self.escala, float(k)) * special.poch(self.forma, -k)

    def _limitada_formula(self, u: Arreglo, orden: float) -> Arreglo:
        if orden >= self.forma:  # Sin el momento de ese orden no hay gamma incompleta: se integra S.
            return super()._limitada_formula(u, orden)
        hasta_u = self._momento_formula(orden) * gamma_incompleta(self.forma - orden, self.escala / u, 1)
        return hasta_u + np.exp(orden * np.log(u) + np.log(self._sf_formula(u)))

    def _stop_loss_formula(self, d: Arreglo) -> Arreglo:
        desde_d = self._momento_formula(1) * gamma_incompleta(self.forma - 1, self.escala / d, -1)
        resta = desde_d - d * self._sf_formula(d)
        # Muy lejos, S se redondea a 0 antes que d S; ahí la cola ya es de Pareto.
        return np.where(self._sf_formula(d) > MINIMO_FIABLE, resta, desde_d / self.forma)
