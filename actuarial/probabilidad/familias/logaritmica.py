"""La distribución logarítmica."""

import math
from decimal import Context, Decimal
from fractions import Fraction

import numpy as np
from scipy import special

from actuarial._base import validacion as v
from actuarial._base.memoria import perezoso
from actuarial._base.tipos import Arreglo
from actuarial._base.umbrales import EPSILON
from actuarial._numerico.colas import Cola
from actuarial.probabilidad.familias._conteo import ConteoConGeneradora
from actuarial.probabilidad.familias._dominios import PROBABILIDAD
from actuarial.probabilidad.familias._factoriales import ConteoPorFactoriales
from actuarial.probabilidad.familias.binomial_negativa import Fracasos

#: La fracción continua de S necesita unos 20/√(1 − p) pisos: aquí son ya 20 000.
_MAXIMA_P = 0.999999


class Logaritmica(ConteoPorFactoriales, ConteoConGeneradora):
    r"""Una variable de conteo que empieza en 1: $P(N=k)=-p^k/(k\ln(1-p))$.

    Es de la clase $(a,b,1)$, con $a=p$ y $b=-p$, y es el límite de la binomial negativa truncada en
    cero cuando $r\to0$. Si tu libro usa $\beta$, $p=\beta/(1+\beta)$.

    Args:
        p: Mayor que 0 y hasta 0.999999. Cuanto mayor, más larga es la cola.

    Examples:
        >>> from actuarial import Logaritmica
        >>> N = Logaritmica(0.5)
        >>> round(N.pmf(1), 4), round(N.mean(), 4)
        (0.7213, 1.4427)
    """

    _parametros = {"p": PROBABILIDAD}

    def __init__(self, p: float) -> None:
        self.p = v.probabilidad("p", p, cero=False, uno=False)
        if self.p > _MAXIMA_P:
            raise v.invalido("p", self.p, f"ser a lo más {_MAXIMA_P}")
        self._beta, self._log_p = self.p / (1 - self.p), math.log(self.p)
        #: La suma de p^k / k.
        self._suma = -math.log1p(-self.p)

    def _soporte_formula(self) -> tuple[float, float]:
        return 1, math.inf

    def _colas_formula(self) -> tuple[Cola, Cola]:
        return Cola(), Cola(fgm=-self._log_p)

    def _logpmf_entero(self, k: Arreglo) -> Arreglo:
        return (k - 1) * self._log_p - np.log(k) + math.log(self.p / self._suma)

    def _fraccion_continua(self, k: Arreglo) -> Arreglo:
        """El u con S(k) = P(N = k + 1) (1 + β) / (1 + u).

        Es la fracción de Gauss de ₂F₁(1, 1; k + 2; −β) = 1 / (1 + u). Todos sus términos son
        positivos, y cada pareja de pisos multiplica el error por exp(−4/√(1 + β)) o menos.
        """
        a, u = k + 1, np.zeros(k.size)
        for n in range(math.ceil(-math.log(EPSILON) / 4 * math.sqrt(1 + self._beta)) + 2, -1, -1):
            u = self._beta * (n + 1) * (a + n) / (a + 2 * n) / (a + 2 * n + 1) / (1 + u)
            if n:
                u = self._beta * n * (a + n - 1) / (a + 2 * n - 1) / (a + 2 * n) / (1 + u)
        return u

    def _logsf_entero(self, k: Arreglo) -> Arreglo:
        return self._logpmf_entero(k + 1) + self._suma - np.log1p(self._fraccion_continua(k))

    def _sf_entero(self, k: Arreglo) -> Arreglo:
        return np.exp(self._logsf_entero(k))

    def _cdf_entero(self, k: Arreglo) -> Arreglo:
        return -np.expm1(self._logsf_entero(k))

    def _stop_loss_entero(self, k: Arreglo) -> Arreglo:
        u = self._fraccion_continua(k)
        return self._pmf_entero(k + 1) * (1 + self._beta) * (1 + (k + 1) * u) / (1 + u)

    @perezoso
    def _suma_exacta(self) -> Fraction:
        """Con 60 cifras más allá de las que 1 − p tiene de nueves."""
        cifras = Context(prec=60 - 2 * math.floor(math.log10(self.p)))
        return -Fraction(cifras.ln(cifras.subtract(1, Decimal(self.p))))

    def _momento_factorial(self, j: int) -> Fraction:
        p = Fraction(self.p)
        return math.factorial(j - 1) * (p / (1 - p)) ** j / self._suma_exacta

    def _sesgada(self, j: int) -> tuple[float, Fracasos]:
        factorial = math.prod(i * self._beta for i in range(1, j)) * self._beta / self._suma
        return factorial, Fracasos(float(j), 1 - self.p, self.p)

    def _log_pgf(self, w: Arreglo) -> Arreglo:
        return special.log1p(-special.log1p(-self._beta * w) / self._suma)

    def _pgf_formula(self, z: Arreglo) -> Arreglo:
        return -special.log1p(-self.p * z) / self._suma

    def _suma_entre_su_primer_termino(self, t: Arreglo) -> Arreglo:
        """−ln(1 − x)/x, con x = p exp(t). Bajo EPSILON ya vale 1."""
        x = np.maximum(np.exp(t + self._log_p), EPSILON)
        return -np.where(x < 0.5, np.log1p(-x), np.log(-np.expm1(t + self._log_p))) / x

    def _cgf_formula(self, t: Arreglo) -> Arreglo:
        lejos = t + np.log(self._suma_entre_su_primer_termino(t) * self.p / self._suma)
        return np.where(np.abs(lejos) < 0.1, self._log_pgf(np.expm1(t)), lejos)

    def _derivada_cgf_formula(self, t: Arreglo) -> Arreglo:
        return -1 / (np.expm1(t + self._log_p) * self._suma_entre_su_primer_termino(t))

    def _esscher(self, t: float) -> "Logaritmica | None":
        p = float(np.exp(t + self._log_p))
        return Logaritmica(p) if EPSILON < p <= _MAXIMA_P else None

    def _rvs_formula(self, n: int, generador: "np.random.Generator") -> Arreglo:
        return generador.logseries(self.p, n)
