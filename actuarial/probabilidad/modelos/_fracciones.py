"""Lee como fracción exacta el número que escribe un usuario."""

from decimal import Decimal
from fractions import Fraction
from numbers import Rational
from typing import Any

import numpy as np

from actuarial._base.validacion import invalido, real

#: El error relativo de dos o tres operaciones, y el absoluto de calcular 1 − p.
_REDONDEO, _REDONDEO_AL_RESTAR_DE_1 = 5e-16, 2e-16
#: Ni una probabilidad diminuta se cambia en más de esta proporción.
_MAXIMO_CAMBIO = 1e-9


def fraccion(nombre: str, valor: Any) -> Fraction:
    """La fracción que quiso escribir el usuario: `0.1` es 1/10, y `1/3` y `"1/3"` son un tercio."""
    if isinstance(valor, np.generic):
        valor = valor.item()
    if isinstance(valor, Rational):
        return Fraction(valor)
    if isinstance(valor, str | Decimal):
        try:
            return Fraction(valor)
        except (ValueError, ArithmeticError):
            raise invalido(nombre, valor, "ser un número o una fracción como '1/3'") from None
    numero = real(nombre, valor)
    escrita = Fraction(repr(numero))
    if escrita == (corta := Fraction(f"{numero:.13g}")):
        return escrita
    # Con más de 13 cifras, lo normal es que venga de una cuenta: 0.1 * 3, 1 / 3 o 1 - 0.999999.
    tamano = abs(numero)
    if abs(corta - escrita) <= _REDONDEO * tamano:
        return corta
    sencilla = escrita.limit_denominator(10**6)
    margen = min(_MAXIMO_CAMBIO * tamano, _REDONDEO * tamano + _REDONDEO_AL_RESTAR_DE_1)
    return sencilla if abs(sencilla - escrita) <= margen else escrita
