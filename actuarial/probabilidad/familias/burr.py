"""La distribución de Burr y su caso particular, la log-logística."""

import math

import numpy as np
from scipy import special

from actuarial._base.tipos import Arreglo
from actuarial._numerico.colas import Cola
from actuarial.probabilidad.familias._dominios import ESCALA, POSITIVO
from actuarial.probabilidad.familias._familia import Familia

#: Con un logit tan lejos de 0, de la beta incompleta solo cuenta el primer término de su serie.
_LOGIT_EXTREMO = 100


def _beta_incompleta(a: float, b: float, logit: Arreglo) -> Arreglo:
    """I_t(a, b), con t dado por su logit para que ni t ni 1 − t pierdan cifras."""
    log_beta, menor = special.betaln(a, b), special.expit(-np.abs(logit))
    return np.select(
        [logit < -_LOGIT_EXTREMO, logit <= 0, logit <= _LOGIT_EXTREMO],
        [np.exp(a * logit - log_beta) / a, special.betainc(a, b, menor), special.betaincc(b, a, menor)],
        -np.expm1(-b * logit - log_beta - math.log(b)),
    )


class Burr(Familia):
    r"""La supervivencia $S(x)=\bigl(1+(x/\theta)^\gamma\bigr)^{-\alpha}$, para $x\ge 0$.

    Es la Burr de tipo XII. Con $\gamma=1$ es la `Lomax`, y con $\alpha=1$, la `LogLogistica`. Solo son
    finitos los momentos de orden menor que $\alpha\gamma$.

    Args:
        alfa: $\alpha$.
        gamma: $\gamma$. Si pasa de 1, la densidad empieza en 0 y tiene una moda positiva.
        escala: $\theta$.

    Examples:
        >>> from actuarial import Burr
        >>> X = Burr(alfa=2, gamma=1.5, escala=1000)
        >>> round(X.sf(1000), 4), round(X.esperanza_limitada(2500), 2)
        (0.25, 744.39)
    """

    _parametros = {"alfa": POSITIVO, "gamma": POSITIVO, "escala": ESCALA}
    alfa: float
    gamma: float
    escala: float

    def __init__(self, *, alfa: float, gamma: float, escala: float) -> None:
        self._fijar(alfa=alfa, gamma=gamma, escala=escala)

    def _log_potencia(self, x: Arreglo) -> Arreglo:
        """ln (x/θ)^γ. La potencia se desborda mucho antes de que S se anule."""
        return self.gamma * np.log(x / self.escala)

    def _soporte_formula(self) -> tuple[float, float]:
        return 0, math.inf

    def _logsf_formula(self, x: Arreglo) -> Arreglo:
        return -self.alfa * np.logaddexp(0, self._log_potencia(x))

    def _logpdf_formula(self, x: Arreglo) -> Arreglo:
        # f(x) = (αγ/θ) y^(γ−1) (1 + y^γ)^(−α−1), con y = x/θ; si y > 1, se saca y^γ del paréntesis.
        y = x / self.escala
        potencia = special.xlogy(np.where(y > 1, -self.alfa * self.gamma, self.gamma) - 1, y)
        parentesis = (self.alfa + 1) * np.log1p(np.exp(-np.abs(self._log_potencia(x))))
        return math.log(self.alfa * self.gamma) - math.log(self.escala) + potencia - parentesis

    def _colas_formula(self) -> tuple[Cola, Cola]:
        return Cola(), Cola(momentos=self.alfa * self.gamma, fgm=0)

    def _inversa(self, log_s: Arreglo) -> Arreglo:
        t = -log_s / self.alfa
        return self.escala * np.exp(t / self.gamma) * (-np.expm1(-t)) ** (1 / self.gamma)

    def _ppf_formula(self, p: Arreglo) -> Arreglo:
        return self._inversa(np.log1p(-p))

    def _isf_formula(self, q: Arreglo) -> Arreglo:
        return self._inversa(np.log(q))

    def _mode_formula(self) -> float:
        return self.escala * (max(self.gamma - 1, 0) / (self.alfa * self.gamma + 1)) ** (1 / self.gamma)

    def _momento_formula(self, k: float) -> float:
        a = k / self.gamma
        return np.power(self.escala, float(k)) * special.gamma(1 + a) * special.poch(self.alfa, -a)

    def _limitada_formula(self, u: Arreglo, orden: float) -> Arreglo:
        a = orden / self.gamma
        if a >= self.alfa:  # Sin el momento de ese orden no hay beta incompleta: se integra S.
            return super()._limitada_formula(u, orden)
        return self._momento_formula(orden) * _beta_incompleta(a, self.alfa - a, self._log_potencia(u))

    def _stop_loss_formula(self, d: Arreglo) -> Arreglo:
        a = 1 / self.gamma
        return self._momento_formula(1) * _beta_incompleta(self.alfa - a, a, -self._log_potencia(d))


class LogLogistica(Burr):
    r"""La función de distribución $F(x)=1/\bigl(1+(\theta/x)^\gamma\bigr)$, para $x>0$.

    Su logaritmo es logístico. Se parece a la lognormal en el centro, pero su cola es de Pareto: solo son
    finitos los momentos de orden menor que $\gamma$.

    Args:
        gamma: $\gamma$.
        escala: $\theta$, que es la mediana.

    Examples:
        >>> from actuarial import LogLogistica
        >>> X = LogLogistica(gamma=2, escala=100)
        >>> round(X.median(), 6), round(X.sf(300), 6), X.var()
        (100.0, 0.1, inf)
    """

    _parametros = {"gamma": POSITIVO, "escala": ESCALA}
    alfa = 1.0

    def __init__(self, *, gamma: float, escala: float) -> None:
        self._fijar(gamma=gamma, escala=escala)
