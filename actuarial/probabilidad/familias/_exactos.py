"""Momentos con muchas cifras, para pasar a centrales y cumulantes sin que la resta se las coma."""

import functools
import math
from abc import abstractmethod
from contextlib import AbstractContextManager
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal, localcontext
from fractions import Fraction
from typing import Any

from actuarial._numerico.momentos import cumulantes_desde_momentos
from actuarial.probabilidad.familias._familia import Familia

#: Las fórmulas de E[min(X, u)^k] pasan por el momento completo, que con un orden mayor y montos de 1e14
#: puede desbordarse aunque el resultado sea pequeño. Desde ahí se suma o se integra.
MAXIMO_ORDEN = 20
_INICIO_DE_STIRLING, _TERMINOS_DE_STIRLING = 60, 22


def con_muchas_cifras() -> AbstractContextManager[Context]:
    """Un contexto decimal propio, que no depende del que haya configurado el usuario."""
    return localcontext(Context(prec=90, Emax=MAX_EMAX, Emin=MIN_EMIN, traps=[]))


@functools.cache
def bernoulli(n: int) -> Fraction:
    """El n-ésimo número de Bernoulli."""
    if n < 2 or n % 2:
        return {0: Fraction(1), 1: Fraction(-1, 2)}.get(n, Fraction(0))
    return -sum((math.comb(n + 1, j) * bernoulli(j) for j in range(n)), Fraction(0)) / (n + 1)


@functools.cache
def stirling(n: int) -> tuple[int, ...]:
    """Los números de Stirling de segunda especie: x^n = Σ S(n, j) x(x − 1)…(x − j + 1), j = 0…n."""
    fila = [1]
    for _ in range(n):
        fila = [j * a + b for j, (a, b) in enumerate(zip([*fila, 0], [0, *fila], strict=True))]
    return tuple(fila)


@functools.lru_cache(maxsize=256)
def _log_gamma_salvo_constante(x: Decimal) -> Decimal:
    producto = Decimal(1)
    while x < _INICIO_DE_STIRLING:
        producto, x = producto * x, x + 1
    serie = Decimal(0)
    for n in range(2 * _TERMINOS_DE_STIRLING, 0, -2):
        serie = serie / (x * x) + Decimal(bernoulli(n).numerator) / (bernoulli(n).denominator * n * (n - 1))
    return (x - Decimal("0.5")) * x.ln() - x + serie / x - producto.ln()


def ascendente(x: Decimal, k: Decimal) -> Decimal:
    """Γ(x + k) / Γ(x), con unas 55 cifras."""
    if k == int(k) and k < 200:
        return math.prod((x + j for j in range(int(k))), start=Decimal(1))
    return (_log_gamma_salvo_constante(x + k) - _log_gamma_salvo_constante(x)).exp()


class PorMomentos(Familia):
    """Una familia que da sus momentos con muchas cifras: así los centrales conservan las doce suyas."""

    @abstractmethod
    def _momento_exacto(self, k: Decimal) -> Decimal:
        """E[X^k], para un k > 0 en que es finito."""

    def _momentos_exactos(self, k: int) -> list[Any]:
        return [self._momento_exacto(Decimal(j)) for j in range(1, k + 1)]

    def _momento_formula(self, k: float) -> float:
        with con_muchas_cifras():
            return float(self._momento_exacto(Decimal(k)))

    def _momento_central_formula(self, k: int) -> float:
        with con_muchas_cifras():
            momentos = [Decimal(1), *self._momentos_exactos(k)]
            suma = sum(math.comb(k, j) * momentos[j] * (-momentos[1]) ** (k - j) for j in range(k))
            return self._sin_residuo(suma + momentos[k], momentos[k])

    def _cumulante_formula(self, k: int) -> float:
        with con_muchas_cifras():
            momentos = self._momentos_exactos(k)
            return self._sin_residuo(cumulantes_desde_momentos(momentos)[-1], momentos[-1])

    @staticmethod
    def _sin_residuo(valor: Any, momento: Decimal) -> float:
        """Lo que se anula por simetría da 0, y no el redondeo de la última cifra."""
        return 0.0 if momento.is_finite() and abs(valor) < abs(momento).scaleb(-80) else float(valor)
