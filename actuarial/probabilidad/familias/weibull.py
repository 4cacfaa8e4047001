"""La distribución de Weibull. Es el modelo que se copia para añadir una familia continua."""

import math

import numpy as np
from scipy import special

from actuarial._base.tipos import Arreglo
from actuarial._base.umbrales import EPSILON, MAXIMO_FIABLE
from actuarial._numerico.colas import Cola
from actuarial.probabilidad.familias._dominios import ESCALA, POSITIVO
from actuarial.probabilidad.familias._familia import Familia
from actuarial.probabilidad.familias._incompletas import gamma_incompleta
from actuarial.probabilidad.familias.gamma import Exponencial


class Weibull(Familia):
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

    _parametros = {"forma": POSITIVO, "escala": ESCALA}
    forma: float
    escala: float

    def __init__(self, *, forma: float, escala: float) -> None:
        self._fijar(forma=forma, escala=escala)
        # Con forma 1 es una exponencial, que le presta sus funciones generadoras.
        self._coincide_con = Exponencial(media=self.escala) if self.forma == 1 else None

    def _soporte_formula(self) -> tuple[float, float]:
        return 0, math.inf

    def _logsf_formula(self, x: Arreglo) -> Arreglo:
        return -((x / self.escala) ** self.forma)

    def _logpdf_formula(self, x: Arreglo) -> Arreglo:
        potencia = special.xlogy(self.forma - 1, np.minimum(x / self.escala, MAXIMO_FIABLE))
        return math.log(self.forma / self.escala) + potencia + self._logsf_formula(x)

    # Lo anterior es lo obligatorio. Sin lo que sigue, las colas se estimarían y lo demás sería numérico.

    def _colas_formula(self) -> tuple[Cola, Cola]:
        return Cola(), Cola(fgm=0.0 if self.forma < 1 else 1 / self.escala if self.forma == 1 else math.inf)

    def _ppf_formula(self, p: Arreglo) -> Arreglo:
        return self.escala * (-np.log1p(-p)) ** (1 / self.forma)

    def _isf_formula(self, q: Arreglo) -> Arreglo:
        return self.escala * (-np.log(q)) ** (1 / self.forma)

    def _mode_formula(self) -> float:
        return self.escala * max(1 - 1 / self.forma, 0) ** (1 / self.forma)

    def _momento_formula(self, k: float) -> float:
        return np.power(self.escala, float(k)) * special.gamma(1 + k / self.forma)

    def _limitada_formula(self, u: Arreglo, orden: float) -> Arreglo:
        # `gamma_incompleta(a, y, lado)` es la probabilidad de una gamma bajo y (lado −1) o sobre y (lado 1).
        a, y = orden / self.forma, -self._logsf_formula(u)
        con_u_pequeno = u**orden * np.exp(-y) * special.hyp1f1(1, a + 1, np.minimum(y, a))  # No se anula.
        return np.where(y < a / 2, con_u_pequeno, self._momento_formula(orden) * gamma_incompleta(a, y, -1))

    def _stop_loss_formula(self, d: Arreglo) -> Arreglo:
        y, media = -self._logsf_formula(d), self._nucleo.media
        return np.where(y < EPSILON, media - d, media * gamma_incompleta(1 / self.forma, y, 1))
