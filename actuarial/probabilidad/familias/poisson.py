"""La distribución de Poisson."""

import math

import numpy as np

from actuarial._base import validacion as v
from actuarial._base.inmutable import texto
from actuarial._base.tipos import Arreglo
from actuarial.probabilidad.familias._conteo import MAXIMO_CONTEO, ConteoConGeneradora, comprobar_media
from actuarial.probabilidad.familias._dominios import NO_NEGATIVO
from actuarial.probabilidad.familias._incompletas import (
    exceso_gamma,
    gamma_incompleta,
    log_gamma_incompleta,
    log_poisson,
)


class Poisson(ConteoConGeneradora):
    r"""El número de sucesos raros e independientes: $P(N=k)=e^{-\lambda}\lambda^k/k!$.

    Como en todos los conteos, `rvs` da enteros. Lo que recorre los valores uno a uno (`atomos`,
    `expect`) admite hasta 20 millones de valores con masa apreciable; lo demás no tiene ese límite.

    Args:
        media: $\lambda$, que es también la varianza; de 0 a 1e14.

    Examples:
        >>> from actuarial import Poisson
        >>> N = Poisson(2)
        >>> round(N.pmf(0), 4), N.ppf(0.95), round(N.tvar(0.95), 4)
        (0.1353, 5.0, 5.4498)
    """

    _parametros = {"media": NO_NEGATIVO}

    def __init__(self, media: float) -> None:
        self.media = v.no_negativo("media", media)
        comprobar_media(self.media, f"media={texto(self.media)}")

    def _mode_formula(self) -> float:
        return max(math.ceil(self.media) - 1, 0)

    def _soporte_formula(self) -> tuple[float, float]:
        return 0, math.inf if self.media else 0

    def _logpmf_entero(self, k: Arreglo) -> Arreglo:
        return log_poisson(k, self.media)

    def _cdf_entero(self, k: Arreglo) -> Arreglo:
        return gamma_incompleta(k + 1, self.media, 1)

    def _sf_entero(self, k: Arreglo) -> Arreglo:
        return gamma_incompleta(k + 1, self.media, -1)

    def _logsf_entero(self, k: Arreglo) -> Arreglo:
        return log_gamma_incompleta(k + 1, self.media, -1)

    def _stop_loss_entero(self, k: Arreglo) -> Arreglo:
        return exceso_gamma(k, self.media, -1)

    def _sesgada(self, j: int) -> "tuple[float, Poisson]":
        return float(np.power(self.media, j)), self

    def _cumulante_formula(self, k: int) -> float:
        return self.media

    def _log_pgf(self, w: Arreglo) -> Arreglo:
        return self.media * w

    def _cgf_formula(self, t: Arreglo) -> Arreglo:
        return self.media * np.expm1(t) if self.media else np.zeros(t.size)

    def _derivada_cgf_formula(self, t: Arreglo) -> Arreglo:
        return self.media * np.exp(t) if self.media else np.zeros(t.size)

    def _esscher(self, t: float) -> "Poisson | None":
        media = self.media * np.exp(t)
        return Poisson(media) if 0 < media <= MAXIMO_CONTEO else None

    def _rvs_formula(self, n: int, generador: "np.random.Generator") -> Arreglo:
        return generador.poisson(self.media, n)
