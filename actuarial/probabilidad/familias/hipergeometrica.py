"""La distribución hipergeométrica."""

import math
from fractions import Fraction

import numpy as np

from actuarial._base import validacion as v
from actuarial._base.memoria import perezoso
from actuarial._base.tipos import Arreglo
from actuarial._base.umbrales import EPSILON, MASA_DESPRECIABLE
from actuarial._numerico.redondeo import acumular
from actuarial.probabilidad.familias._dominios import ENTERO
from actuarial.probabilidad.familias._factoriales import ConteoPorFactoriales
from actuarial.probabilidad.familias._incompletas import log_binomial

#: Con esta población, la tabla de probabilidades llega a tres millones de valores.
_MAXIMA_POBLACION = 10**10


class Hipergeometrica(ConteoPorFactoriales):
    r"""Los éxitos en una muestra sin reemplazo: $P(N=k)=\binom rk\binom{m-r}{n-k}/\binom mn$.

    Con $p=r/m$, su media es $np$ y su varianza, $np(1-p)(m-n)/(m-1)$.

    Args:
        poblacion: $m$, el tamaño de la población; hasta 1e10.
        exitos: $r$, cuántos de sus elementos son éxitos.
        muestra: $n$, cuántos se extraen.

    Examples:
        >>> from actuarial import Hipergeometrica
        >>> N = Hipergeometrica(poblacion=10, exitos=3, muestra=4)
        >>> round(N.pmf(1), 6), N.mean(), N.var()
        (0.5, 1.2, 0.56)
    """

    _parametros = {"poblacion": ENTERO, "exitos": ENTERO, "muestra": ENTERO}
    poblacion: int
    exitos: int
    muestra: int

    def __init__(self, *, poblacion: int, exitos: int, muestra: int) -> None:
        self._fijar(poblacion=poblacion, exitos=exitos, muestra=muestra)
        if not 1 <= self.poblacion <= _MAXIMA_POBLACION:
            remedio = "Con una población tan grande, usa Binomial." if self.poblacion else ""
            raise v.invalido("poblacion", poblacion, "estar entre 1 y 1e10", remedio)
        for nombre, valor in (("exitos", self.exitos), ("muestra", self.muestra)):
            if valor > self.poblacion:
                remedio = "La población es el total: éxitos más fracasos."
                raise v.invalido(nombre, valor, f"ser a lo más poblacion={self.poblacion}", remedio)

    def _soporte_formula(self) -> tuple[float, float]:
        return max(0, self.muestra + self.exitos - self.poblacion), min(self.muestra, self.exitos)

    def _logpmf_entero(self, k: Arreglo) -> Arreglo:
        """Un cociente de tres probabilidades binomiales de la misma p, que se cancela."""
        m, r, n = float(self.poblacion), float(self.exitos), float(self.muestra)
        if np.ptp(self._nucleo.soporte) == 0:
            return np.zeros(k.size)
        p, q = n / m, (m - n) / m
        favorables = log_binomial(k, r - k, p, q) + log_binomial(n - k, m - r - n + k, p, q)
        return favorables - log_binomial(np.array([n]), np.array([m - n]), p, q)

    @perezoso
    def _alcance(self) -> tuple[float, float]:
        """Por la desigualdad de Hoeffding, P(|N − E[N]| ≥ t) ≤ 2 exp(−2t²/ancho del soporte)."""
        (a, b), media = self._nucleo.soporte, self._momento_formula(1)
        t = math.sqrt(-(b - a) * math.log(EPSILON * MASA_DESPRECIABLE) / 2)
        return max(a, math.floor(media - t)), min(b, math.ceil(media + t))

    @perezoso
    def _tabla(self) -> tuple[Arreglo, Arreglo, Arreglo]:
        """F, S y la prima stop-loss en cada entero del alcance, como sumas de términos positivos."""
        p = self._pmf_entero(self._enteros(*self._alcance).astype(float))
        sf = np.r_[acumular(p[:0:-1])[::-1], 0.0]
        return np.minimum(acumular(p), 1), np.minimum(sf, 1), acumular(sf[::-1])[::-1]

    def _fila(self, k: Arreglo) -> Arreglo:
        return (np.clip(k, *self._alcance) - self._alcance[0]).astype(int)

    def _cdf_entero(self, k: Arreglo) -> Arreglo:
        return np.where(k < self._alcance[0], 0.0, self._tabla[0][self._fila(k)])

    def _sf_entero(self, k: Arreglo) -> Arreglo:
        return np.where(k < self._alcance[0], 1.0, self._tabla[1][self._fila(k)])

    def _stop_loss_entero(self, k: Arreglo) -> Arreglo:
        return self._tabla[2][self._fila(k)] + np.maximum(self._alcance[0] - k, 0)

    def _momento_factorial(self, j: int) -> Fraction:
        favorables = math.perm(self.exitos, j) * math.perm(self.muestra, j)
        return Fraction(favorables, math.perm(self.poblacion, j) or 1)

    def _rvs_formula(self, n: int, generador: "np.random.Generator") -> Arreglo:
        fila = np.searchsorted(self._tabla[0][:-1], generador.random(n), side="right")
        return int(self._alcance[0]) + fila
