"""La distribución generalizada de valores extremos.

Todo se escribe con T = −ln F(X), que es exponencial de media 1: X = μ + σ (T^(−ξ) − 1)/ξ.
"""

import math

import numpy as np
from scipy import special

from actuarial._base.tipos import Arreglo
from actuarial._base.umbrales import CANCELACION
from actuarial._numerico.colas import Cola
from actuarial.probabilidad.familias._dominios import ESCALA, POSICION, REAL
from actuarial.probabilidad.familias._familia import Familia

#: Con |ξ| menor, Γ(1 − ξ) − 1 pierde cifras y se usa su serie.
_XI_PEQUENO = 0.2
#: Los términos que piden esa serie y la de exp(−t), con t ≤ `_T_DE_LA_SERIE`, para dar dieciséis cifras.
_TERMINOS = 30
#: Hasta aquí, la serie alternada de exp(−t) pierde menos de una cifra.
_T_DE_LA_SERIE = 2.0
#: Desde `_T_DE_LA_SERIE`, la fracción continua de la gamma incompleta converge con estos términos.
_TERMINOS_DE_LA_FRACCION = 70


def _gamma_superior(a: float, t: Arreglo) -> Arreglo:
    """Γ(a, t), sin normalizar, para t ≥ `_T_DE_LA_SERIE`. SciPy no admite a ≤ 0."""
    if a >= 1:
        return special.gamma(a) * special.gammaincc(a, t)
    resto = np.zeros(t.shape)
    for k in range(_TERMINOS_DE_LA_FRACCION, 0, -1):
        resto = k * (k - a) / (t + 2 * k + 1 - a - resto)
    return np.where(t < math.inf, np.exp(a * np.log(t) - t) / (t + 1 - a - resto), 0)


class ValorExtremo(Familia):
    r"""La función de distribución $F(x)=\exp\bigl(-(1+\xi\,\frac{x-\mu}\sigma)^{-1/\xi}\bigr)$.

    Es el límite de los máximos de muchas variables independientes. Con $\xi>0$ (Fréchet) su cola es de
    Pareto, y solo son finitos los momentos de orden menor que $1/\xi$. Con $\xi=0$ (Gumbel),
    $F(x)=\exp(-e^{-(x-\mu)/\sigma})$. Con $\xi<0$ tiene un tope. El `c` de `scipy.stats.genextreme` es
    $-\xi$.

    Args:
        xi: $\xi$, el mismo de `ParetoGeneralizada`.
        posicion: $\mu$, el valor en que $F$ vale $1/e$.
        escala: $\sigma$.

    Examples:
        >>> from actuarial import ValorExtremo
        >>> X = ValorExtremo(xi=0.5, posicion=40, escala=20)
        >>> X.support(), round(X.cdf(80), 4)
        ((0.0, inf), 0.7788)
    """

    _parametros = {"xi": REAL, "posicion": POSICION, "escala": ESCALA}
    xi: float
    posicion: float
    escala: float

    def __init__(self, *, xi: float, posicion: float, escala: float) -> None:
        self._fijar(xi=xi, posicion=posicion, escala=escala)

    def _log_t(self, x: Arreglo) -> Arreglo:
        z = (x - self.posicion) / self.escala
        return -np.log1p(np.maximum(self.xi * z, -1)) / self.xi if self.xi else -z

    def _desde_t(self, t: Arreglo) -> Arreglo:
        return self.posicion + self.escala * special.boxcox(1 / t, self.xi)

    def _soporte_formula(self) -> tuple[float, float]:
        if not self.xi:
            return -math.inf, math.inf
        extremo = self.posicion - self.escala / self.xi
        return (extremo, math.inf) if self.xi > 0 else (-math.inf, extremo)

    def _cdf_formula(self, x: Arreglo) -> Arreglo:
        return np.exp(-np.exp(self._log_t(x)))

    def _sf_formula(self, x: Arreglo) -> Arreglo:
        return -np.expm1(-np.exp(self._log_t(x)))

    def _logsf_formula(self, x: Arreglo) -> Arreglo:
        t = np.exp(log_t := self._log_t(x))
        return np.where(t < 1, log_t + np.log(special.exprel(-t)), np.log1p(-np.exp(-t)))

    def _logpdf_formula(self, x: Arreglo) -> Arreglo:
        t = np.exp(log_t := self._log_t(x))
        potencia = (1 + self.xi) * log_t if self.xi != -1 else 0
        return np.where(t < math.inf, potencia - t - math.log(self.escala), -np.inf)

    def _colas_formula(self) -> tuple[Cola, Cola]:
        if self.xi >= 0:
            return Cola(), Cola(momentos=1 / self.xi, fgm=0) if self.xi else Cola(fgm=1 / self.escala)
        # El tope menos X es una Weibull de forma −1/ξ.
        return Cola(fgm=0.0 if self.xi < -1 else 1 / self.escala if self.xi == -1 else math.inf), Cola()

    def _ppf_formula(self, p: Arreglo) -> Arreglo:
        return self._desde_t(-np.log(p))

    def _isf_formula(self, q: Arreglo) -> Arreglo:
        return self._desde_t(-np.log1p(-q))

    def _mode_formula(self) -> float:
        return float(self._desde_t(np.array(1 + self.xi))) if self.xi > -1 else self._soporte_formula()[1]

    def _momento_formula(self, k: float) -> float:
        if k != 1:
            return super()._momento_formula(k)
        if abs(self.xi) > _XI_PEQUENO:
            return self.posicion + self.escala * (special.gamma(1 - self.xi) - 1) / self.xi
        n = np.arange(2, _TERMINOS)
        cociente = np.euler_gamma + (special.zeta(n) * self.xi ** (n - 1) / n).sum()  # ln Γ(1 − ξ)/ξ
        return self.posicion + self.escala * cociente * special.exprel(self.xi * cociente)

    def _cgf_formula(self, t: Arreglo) -> Arreglo:
        if self.xi or np.abs(self.escala * t).min() < CANCELACION:
            return super()._cgf_formula(t)
        return self.posicion * t + special.gammaln(1 - self.escala * t)

    def _serie(self) -> tuple[Arreglo, Arreglo]:
        """Los c y los e de S dx = σ (1 − exp(−t)) t^(−ξ−1) dt = Σ c t^(e−1) dt."""
        n = np.arange(1, _TERMINOS)
        return -self.escala * (-1.0) ** n / special.factorial(n), n - self.xi

    def _defecto(self, t: Arreglo) -> Arreglo:
        """E[(x − X)₊] en el x que corresponde a cada t ≥ `_T_DE_LA_SERIE`."""
        return self.escala * _gamma_superior(-self.xi, t)

    def _limitada_formula(self, u: Arreglo, orden: float) -> Arreglo:
        if orden != 1:
            return super()._limitada_formula(u, orden)
        log_t, (c, e) = self._log_t(u), self._serie()
        t = np.maximum(np.exp(log_t), _T_DE_LA_SERIE)
        # Hasta el x de ese t se usa la gamma incompleta; de ahí a u se suma el área bajo S.
        tramo = np.maximum(math.log(_T_DE_LA_SERIE) - log_t, 0)[:, None]
        area = (tramo * special.exprel(-e * tramo)) @ (c * _T_DE_LA_SERIE**e)
        return np.minimum(u, self._desde_t(np.array(_T_DE_LA_SERIE))) - self._defecto(t) + area

    def _stop_loss_formula(self, d: Arreglo) -> Arreglo:
        log_t, (c, e) = self._log_t(d), self._serie()
        t = np.exp(log_t)
        cola = np.exp(e * np.minimum(log_t, math.log(_T_DE_LA_SERIE))[:, None]) @ (c / e)
        resto = self._nucleo.media - d + self._defecto(np.maximum(t, _T_DE_LA_SERIE))
        return np.where(t < _T_DE_LA_SERIE, cola, resto)
