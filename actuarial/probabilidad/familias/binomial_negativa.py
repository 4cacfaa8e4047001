"""Conteos de espera: cuántos ensayos fallan antes de un éxito, o de varios."""

import math
from fractions import Fraction

import numpy as np
from scipy import special

from actuarial._base import validacion as v
from actuarial._base.inmutable import llamada, texto
from actuarial._base.tipos import Arreglo
from actuarial._numerico.colas import Cola
from actuarial.probabilidad.familias._conteo import MAXIMO_CONTEO, ConteoConGeneradora, comprobar_media
from actuarial.probabilidad.familias._dominios import ENTERO, POSITIVO, PROBABILIDAD
from actuarial.probabilidad.familias._incompletas import (
    beta_incompleta,
    defecto_beta,
    log_beta_incompleta,
    log_binomial,
)
from actuarial.probabilidad.familias.binomial import cumulante_binomial


class Fracasos(ConteoConGeneradora):
    """La binomial negativa sin validar, con q = 1 − p aparte para que conserve sus cifras."""

    def __init__(self, r: float, p: float, q: float) -> None:
        self._r, self.p, self._q = r, p, q
        self._log_q = math.log1p(-p) if p < 0.5 else math.log(q) if q else -math.inf

    def __repr__(self) -> str:
        return llamada("BinomialNegativa", r=self._r, p=self.p)

    def _soporte_formula(self) -> tuple[float, float]:
        return 0, math.inf if self._q else 0

    def _colas_formula(self) -> tuple[Cola, Cola]:
        return Cola(), Cola(fgm=-self._log_q)

    def _logpmf_entero(self, k: Arreglo) -> Arreglo:
        return log_binomial(k, self._r, self._q, self.p) - np.log1p(k / self._r)

    def _cdf_entero(self, k: Arreglo) -> Arreglo:
        return beta_incompleta(self._r, k + 1, self.p, self._q)

    def _sf_entero(self, k: Arreglo) -> Arreglo:
        return beta_incompleta(k + 1, self._r, self._q, self.p)

    def _logsf_entero(self, k: Arreglo) -> Arreglo:
        return log_beta_incompleta(k + 1, self._r, self._q, self.p)

    def _stop_loss_entero(self, k: Arreglo) -> Arreglo:
        return defecto_beta(k, self._r, self._q, self.p) / self.p

    def _sesgada(self, j: int) -> "tuple[float, Fracasos]":
        factorial = math.prod((self._r + i) * self._q / self.p for i in range(j))
        return factorial, Fracasos(self._r + j, self.p, self._q)

    def _cumulante_formula(self, k: int) -> float:
        return cumulante_binomial(k, -Fraction(self._r), -Fraction(self._q) / Fraction(self.p))

    def _log_pgf(self, w: Arreglo) -> Arreglo:
        return -self._r * special.log1p(-self._q / self.p * w)

    def _cgf_formula(self, t: Arreglo) -> Arreglo:
        if not self._q:
            return np.zeros(t.size)
        cambio = self._q / self.p * np.expm1(t)
        junto_al_polo = np.log(-np.expm1(t + self._log_q) / self.p)
        return -self._r * np.where(cambio < 0.5, np.log1p(-cambio), junto_al_polo)

    def _derivada_cgf_formula(self, t: Arreglo) -> Arreglo:
        return self._r / np.expm1(-t - self._log_q)

    def _esscher(self, t: float) -> "Fracasos | None":
        log_q = t + self._log_q
        return Fracasos(self._r, -math.expm1(log_q), math.exp(log_q)) if -700 < log_q < 0 else None

    def _rvs_formula(self, n: int, generador: "np.random.Generator") -> Arreglo:
        return generador.poisson(generador.gamma(self._r, self._q / self.p, n))


class BinomialNegativa(Fracasos):
    r"""Los fracasos antes del $r$-ésimo éxito: $P(N=k)=\binom{r+k-1}{k}p^r(1-p)^k$.

    Su media es $r(1-p)/p$, y su varianza, la media entre $p$. Si tu libro usa $\beta$, $p=1/(1+\beta)$.

    Args:
        r: El número de éxitos; puede no ser entero.
        p: La probabilidad de éxito.

    Examples:
        >>> from actuarial import BinomialNegativa
        >>> N = BinomialNegativa(r=3, p=0.5)
        >>> N.mean(), N.var(), round(N.pmf(0), 6)
        (3.0, 6.0, 0.125)
    """

    _parametros = {"r": POSITIVO, "p": PROBABILIDAD}
    _momentos_posibles = "La varianza debe superar a la media; si no, usa Poisson o Binomial."

    def __init__(self, *, r: float, p: float) -> None:
        self.r, p = v.positivo("r", r), v.probabilidad("p", p, cero=False)
        comprobar_media(max(self.r, 1) * (1 - p) / p, f"r={texto(self.r)} y p={texto(p)}")
        super().__init__(self.r, p, 1 - p)

    @classmethod
    def _por_momentos(cls, media: float, varianza: float) -> dict[str, float]:
        return {"r": media**2 / (varianza - media), "p": media / varianza}


class Geometrica(ConteoConGeneradora):
    """La espera hasta el primer éxito: $P(N=k)=p(1-p)^{k-k_0}$ para $k$ desde $k_0$.

    Args:
        p: La probabilidad de éxito.
        desde: $k_0$. Es 0 si se cuentan los fracasos y 1 si se cuentan los ensayos.

    Examples:
        >>> from actuarial import Geometrica
        >>> Geometrica(0.25, desde=0).mean(), Geometrica(0.25, desde=1).mean()
        (3.0, 4.0)
    """

    _parametros = {"p": PROBABILIDAD, "desde": ENTERO}

    def __init__(self, p: float, *, desde: int) -> None:
        self.p = v.probabilidad("p", p, cero=False)
        if v.real("desde", desde) not in (0, 1):
            raise v.invalido("desde", desde, "ser 0 (se cuentan los fracasos) o 1 (se cuentan los ensayos)")
        comprobar_media((1 - self.p) / self.p, f"p={texto(self.p)}")
        self.desde = int(desde)
        self._fracasos = Fracasos(1.0, self.p, 1 - self.p)

    def _soporte_formula(self) -> tuple[float, float]:
        return self.desde, self.desde + self._fracasos._nucleo.soporte[1]

    def _colas_formula(self) -> tuple[Cola, Cola]:
        return self._fracasos._colas_formula()

    def _potencia_de_q(self, n: Arreglo) -> Arreglo:
        q = 1 - self.p
        return q**n if 1 - q == self.p else np.exp(n * self._fracasos._log_q)

    def _logpmf_entero(self, k: Arreglo) -> Arreglo:
        return math.log(self.p) + special.xlog1py(k - self.desde, -self.p)

    def _pmf_entero(self, k: Arreglo) -> Arreglo:
        return self.p * self._potencia_de_q(k - self.desde)

    def _logsf_entero(self, k: Arreglo) -> Arreglo:
        return (k + 1 - self.desde) * self._fracasos._log_q

    def _cdf_entero(self, k: Arreglo) -> Arreglo:
        return -np.expm1(self._logsf_entero(k))

    def _sf_entero(self, k: Arreglo) -> Arreglo:
        return self._potencia_de_q(k + 1 - self.desde)

    def _stop_loss_entero(self, k: Arreglo) -> Arreglo:
        return self._sf_entero(k) / self.p

    def _sesgada(self, j: int) -> tuple[float, Fracasos]:
        q = 1 - self.p
        factorial = math.prod(i * q / self.p for i in range(2, j + 1)) * (1 if self.desde else q) / self.p
        return factorial, Fracasos(1.0 + j, self.p, q)

    def _cumulante_formula(self, k: int) -> float:
        return 1 / self.p if k == 1 and self.desde else self._fracasos._cumulante_formula(k)

    def _log_pgf(self, w: Arreglo) -> Arreglo:
        return self._fracasos._log_pgf(w) + (special.log1p(w) if self.desde else 0)

    def _pgf_formula(self, z: Arreglo) -> Arreglo:
        return self.p * z**self.desde / (1 - z + self.p * z)

    def _cgf_formula(self, t: Arreglo) -> Arreglo:
        return self._fracasos._cgf_formula(t) + self.desde * t

    def _derivada_cgf_formula(self, t: Arreglo) -> Arreglo:
        return self._fracasos._derivada_cgf_formula(t) + self.desde

    def _esscher(self, t: float) -> "Geometrica | None":
        N = self._fracasos._esscher(t)
        return Geometrica(N.p, desde=self.desde) if N and 10 / MAXIMO_CONTEO < N.p < 0.99 else None

    def _rvs_formula(self, n: int, generador: "np.random.Generator") -> Arreglo:
        return generador.geometric(self.p, n) + (self.desde - 1)
