"""El número de éxitos en un número fijo de ensayos."""

import math
from fractions import Fraction

import numpy as np
from scipy import special

from actuarial._base import validacion as v
from actuarial._base.tipos import Arreglo
from actuarial.probabilidad.familias._conteo import ConteoConGeneradora, comprobar_media
from actuarial.probabilidad.familias._dominios import ENTERO, PROBABILIDAD
from actuarial.probabilidad.familias._exactos import stirling
from actuarial.probabilidad.familias._incompletas import (
    beta_incompleta,
    defecto_beta,
    log_beta_incompleta,
    log_binomial,
)

#: Hasta aquí los coeficientes binomiales son exactos en coma flotante, y las masas se multiplican sin más.
_POCOS_ENSAYOS = 50


def cumulante_binomial(k: int, n: Fraction, p: Fraction) -> float:
    """El cumulante de orden k de K(t) = n ln(1 + p(exp(t) − 1)); n y p pueden ser negativos."""
    return float(-n * sum(stirling(k)[j] * math.factorial(j - 1) * (-p) ** j for j in range(1, k + 1)))


class Binomial(ConteoConGeneradora):
    r"""Los éxitos en $n$ ensayos independientes: $P(N=k)=\binom{n}{k}p^k(1-p)^{n-k}$.

    Args:
        n: El número de ensayos, hasta 1e14.
        p: La probabilidad de éxito en cada uno.

    Examples:
        >>> from actuarial import Binomial
        >>> N = Binomial(3, 0.1)
        >>> round(N.pmf(0), 6), round(N.var(), 6)
        (0.729, 0.27)
    """

    _parametros = {"n": ENTERO, "p": PROBABILIDAD}
    _momentos_posibles = "media² / (media - varianza), que es n, debe ser un entero positivo."

    def __init__(self, n: int, p: float) -> None:
        self.n, self.p = v.entero("n", n), v.probabilidad("p", p)
        comprobar_media(self.n, f"n={self.n:g}")
        self._q = 1 - self.p

    @classmethod
    def _por_momentos(cls, media: float, varianza: float) -> dict[str, float]:
        n = round(media**2 / (media - varianza))
        return {"n": n, "p": media / n}

    def _soporte_formula(self) -> tuple[float, float]:
        return 0 if self._q else self.n, self.n if self.p else 0

    def _logpmf_entero(self, k: Arreglo) -> Arreglo:
        return log_binomial(k, self.n - k, self.p, self._q)

    def _pmf_entero(self, k: Arreglo) -> Arreglo:
        if self.n > _POCOS_ENSAYOS:
            return super()._pmf_entero(k)
        coeficientes = np.array([math.comb(self.n, j) for j in range(self.n + 1)], dtype=float)
        return coeficientes[k.astype(int)] * self.p**k * self._q ** (self.n - k)

    def _cdf_entero(self, k: Arreglo) -> Arreglo:
        return beta_incompleta(self.n - k, k + 1, self._q, self.p)

    def _sf_entero(self, k: Arreglo) -> Arreglo:
        return beta_incompleta(k + 1, self.n - k, self.p, self._q)

    def _logsf_entero(self, k: Arreglo) -> Arreglo:
        return log_beta_incompleta(k + 1, self.n - k, self.p, self._q)

    def _stop_loss_entero(self, k: Arreglo) -> Arreglo:
        return defecto_beta(k, self.n - k, self.p, self._q)

    def _sesgada(self, j: int) -> "tuple[float, Binomial]":
        return math.prod((self.n - i) * self.p for i in range(j)), Binomial(max(self.n - j, 0), self.p)

    def _cumulante_formula(self, k: int) -> float:
        return cumulante_binomial(k, Fraction(self.n), Fraction(self.p))

    def _log_pgf(self, w: Arreglo) -> Arreglo:
        if not self.n:
            return np.zeros_like(w)
        logaritmo = special.log1p(self.p * w)
        return self.n * logaritmo.real + 1j * (self.n * logaritmo.imag)

    def _cgf_formula(self, t: Arreglo) -> Arreglo:
        if not self.p or not self._q:
            return self.n * self.p * t
        cambio = self.p * np.expm1(t)
        lejos = np.logaddexp(math.log(self._q), math.log(self.p) + t)
        return self.n * np.where(np.abs(cambio) < 0.5, np.log1p(cambio), lejos)

    def _derivada_cgf_formula(self, t: Arreglo) -> Arreglo:
        return self.n * special.expit(special.logit(self.p) + t)

    def _esscher(self, t: float) -> "Binomial | None":
        p = special.expit(special.logit(self.p) + t)
        return Binomial(self.n, p) if 0 < p < 0.99 else None  # Más cerca de 1, 1 − p perdería cifras.

    def _rvs_formula(self, n: int, generador: "np.random.Generator") -> Arreglo:
        return generador.binomial(self.n, self.p, n)


class Bernoulli(Binomial):
    """Vale 1 con probabilidad $p$ y 0 en otro caso: la indicadora de que hay siniestro.

    Args:
        p: La probabilidad del 1.

    Examples:
        >>> from actuarial import Bernoulli
        >>> I = Bernoulli(0.25)
        >>> I.mean(), I.var()
        (0.25, 0.1875)
    """

    _parametros = {"p": PROBABILIDAD}

    def __init__(self, p: float) -> None:
        super().__init__(1, p)
