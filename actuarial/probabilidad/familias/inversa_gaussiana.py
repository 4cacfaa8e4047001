"""La distribución inversa gaussiana.

Con a = √(λ/x)(x/μ − 1) y b = √(λ/x)(x/μ + 1), todas sus fórmulas se escriben con la densidad normal φ(a) y
el cociente de Mills R(t) = (1 − Φ(t))/φ(t). Así no aparece el factor exp(2λ/μ) de los libros, que se
desborda.
"""

import math

import numpy as np
from scipy import special

from actuarial._base.tipos import Arreglo
from actuarial._numerico.colas import Cola
from actuarial.probabilidad.familias._dominios import ESCALA
from actuarial.probabilidad.familias._familia import Familia

#: Desde este punto, la fracción continua de R da dieciséis cifras; antes de él, restar solo pierde dos.
_LEJOS, _TERMINOS = 4, 50
#: Bastan para integrar una derivada de R en un tramo que mide la mitad de su escala.
_NODOS_DE_GAUSS = 10


def _mills(t: Arreglo, n: int) -> Arreglo:
    """El valor absoluto de la derivada n-ésima de R, para n = 0, 1 o 2."""
    r0 = math.sqrt(math.pi / 2) * special.erfcx(t / math.sqrt(2))
    if n == 0:
        return r0
    r1, lejano, c = 1 - t * r0, np.maximum(t, _LEJOS), np.zeros(t.shape)
    for k in range(_TERMINOS, 1, -1):  # R = 1/(t + 1/(t + c)), con c = 2/(t + 3/(t + …)).
        c = k / (lejano + c)
    return np.where(t < _LEJOS, r1 if n == 1 else r0 - t * r1, r0 / (lejano + c) * c ** (n - 1))


def _caida(t: Arreglo, paso: Arreglo, n: int) -> Arreglo:
    """Lo que baja `_mills(·, n)` de t a t + paso. Si el paso es corto, se integra su derivada."""
    caida = _mills(t, n) - _mills(t + paso, n)
    if (cortos := paso < np.maximum(t, 1) / 2).any():
        nodos, pesos = special.roots_sh_legendre(_NODOS_DE_GAUSS)
        caida[cortos] = paso[cortos] * (_mills(t[cortos, None] + paso[cortos, None] * nodos, n + 1) @ pesos)
    return caida


def _log_normal(a: Arreglo) -> Arreglo:
    return -a * a / 2 - math.log(2 * math.pi) / 2


class InversaGaussiana(Familia):
    r"""La densidad $\sqrt{\lambda/(2\pi x^3)}\,\exp\bigl(-\lambda(x-\mu)^2/(2\mu^2x)\bigr)$, para $x>0$.

    Su varianza es $\mu^3/\lambda$. Es más asimétrica que la gamma con la misma media y la misma varianza,
    pero su cola sigue siendo ligera: la FGM es finita hasta $\lambda/(2\mu^2)$, inclusive.

    Args:
        media: $\mu$.
        forma: $\lambda$, que se mide en las mismas unidades.

    Examples:
        >>> from actuarial import InversaGaussiana
        >>> X = InversaGaussiana(media=100, forma=400)
        >>> round(X.std(), 6), round(X.sf(100), 4)
        (50.0, 0.4056)
    """

    _parametros = {"media": ESCALA, "forma": ESCALA}
    media: float
    forma: float

    def __init__(self, *, media: float, forma: float) -> None:
        self._fijar(media=media, forma=forma)

    def _tipificar(self, x: Arreglo) -> tuple[Arreglo, Arreglo]:
        """a, y b − a."""
        raiz = math.sqrt(self.forma) / np.sqrt(x)
        return raiz * ((x - self.media) / self.media), 2 * raiz

    def _soporte_formula(self) -> tuple[float, float]:
        return 0, math.inf

    def _cdf_formula(self, x: Arreglo) -> Arreglo:
        a, paso = self._tipificar(x)
        return special.ndtr(a) + np.exp(_log_normal(a)) * _mills(a + paso, 0)

    def _logsf_formula(self, x: Arreglo) -> Arreglo:
        F, (a, paso) = self._cdf_formula(x), self._tipificar(x)
        logaritmo, cola = np.log1p(-F), F > 0.5
        logaritmo[cola] = _log_normal(a[cola]) + np.log(_caida(a[cola], paso[cola], 0))
        return logaritmo

    def _sf_formula(self, x: Arreglo) -> Arreglo:
        return np.exp(self._logsf_formula(x))

    def _logpdf_formula(self, x: Arreglo) -> Arreglo:
        logaritmo = _log_normal(self._tipificar(x)[0]) + math.log(self.forma) / 2 - 1.5 * np.log(x)
        return np.where(x > 0, logaritmo, -np.inf)

    def _colas_formula(self) -> tuple[Cola, Cola]:
        return Cola(), Cola(fgm=self.forma / (2 * self.media**2), cerrada=True)

    def _rvs_formula(self, n: int, generador: "np.random.Generator") -> Arreglo:
        return self.media * generador.wald(1, self.forma / self.media, n)

    def _mode_formula(self) -> float:
        c = 1.5 * self.media / self.forma
        return self.media / (math.hypot(1, c) + c)

    def _momento_formula(self, k: float) -> float:
        if k == 1:
            return self.media
        cociente = self.forma / self.media
        return np.power(self.media, float(k)) * special.kve(k - 0.5, cociente) / special.kve(0.5, cociente)

    def _cumulante_formula(self, k: int) -> float:
        return math.prod(range(1, 2 * k - 2, 2)) * self.media * np.power(self.media**2 / self.forma, k - 1)

    def _momento_central_formula(self, k: int) -> float:
        return self._cumulante_formula(k) if k in (2, 3) else super()._momento_central_formula(k)

    def _raiz(self, t: Arreglo) -> Arreglo:
        return np.sqrt(1 - t / self._colas_formula()[1].fgm)

    def _cgf_formula(self, t: Arreglo) -> Arreglo:
        return 2 * self.media * t / (1 + self._raiz(t))

    def _derivada_cgf_formula(self, t: Arreglo) -> Arreglo:
        return self.media / self._raiz(t)

    def _cf_formula(self, t: Arreglo) -> Arreglo:
        return np.exp(self._cgf_formula(1j * t))

    def _limitada_formula(self, u: Arreglo, orden: float) -> Arreglo:
        if orden != 1:
            return super()._limitada_formula(u, orden)
        # E[X; X ≤ u] = μ (Φ(a) − φ(a) R(b)), y Φ(a) = φ(a) R(−a).
        a, paso = self._tipificar(u)
        densidad, b_mas_a = np.exp(_log_normal(a)), paso * (u / self.media)
        fraccion = np.where(
            a < 1, densidad * _caida(-a, b_mas_a, 0), special.ndtr(a) - densidad * _mills(a + paso, 0)
        )
        return self.media * fraccion + u * self._sf_formula(u)

    def _stop_loss_formula(self, d: Arreglo) -> Arreglo:
        a, paso = self._tipificar(d)
        densidad = np.exp(_log_normal(a))
        bajo = (self.media - d) * special.ndtr(-a) + (self.media + d) * densidad * _mills(a + paso, 0)
        alto = densidad * (2 * self.media / paso) * _caida(a, paso, 1)  # Lo mismo, sin restar.
        return np.select([d == 0, a < 0], [self.media, bajo], alto)
