"""Una transformada, separada según cuántos montos libres entran en la suma."""

from collections.abc import Iterable
from functools import reduce
from itertools import accumulate
from typing import Any, NamedTuple


class Partes(NamedTuple):
    """Lo que aportan las sumas con ninguno, con uno y con varios montos libres."""

    ninguno: Any
    uno: Any
    varios: Any

    def con(self, otra: "Partes") -> "Partes":
        """Las partes de la suma con otro término independiente; no resta nada, así que no cancela."""
        pocos = self.ninguno + self.uno
        return Partes(
            self.ninguno * otra.ninguno,
            self.ninguno * otra.uno + self.uno * otra.ninguno,
            self.varios * (otra.ninguno + otra.uno + otra.varios) + pocos * otra.varios + self.uno * otra.uno,
        )


NEUTRAS = Partes(1.0, 0.0, 0.0)


def juntar(partes: Iterable[Partes]) -> Partes:
    """Las partes de la suma de todos los términos."""
    return reduce(Partes.con, partes, NEUTRAS)


def sin_cada_una(partes: list[Partes]) -> list[Partes]:
    """Para cada término, las partes de la suma de los demás."""
    antes = accumulate(partes[:-1], Partes.con, initial=NEUTRAS)
    despues = list(accumulate(partes[:0:-1], Partes.con, initial=NEUTRAS))[::-1]
    return [a.con(b) for a, b in zip(antes, despues, strict=True)]
