"""Qué momentos y qué valores de la función generadora deja finitos una cola."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from actuarial._base.tipos import TOL_CUADRATURA, Funcion
from actuarial._base.umbrales import MAXIMO_EXPLORADO

#: Por grande que sea la escala, una cola se explora hasta tantas veces ella.
MENOR_ALCANCE = 1e10
#: El logaritmo de un valor que aún tiene todas sus cifras, y el de uno que ya sería 0: ese solo puede
#: venir de una fórmula.
_LOG_FIABLE, _LOG_DE_CERO = -660, -760
#: Una cola que desaparece antes de tantas escalas, sin haberse vuelto diminuta, es que se acaba.
_LEJOS = 1e15
#: Un límite estimado nunca se da por exacto.
_MENOR_DUDA = 1e-10


class Cola(NamedTuple):
    """Una cola, izquierda o derecha. Sin argumentos es la más ligera, como la de una distribución acotada."""

    #: Los momentos de orden menor que este son finitos; los demás, no.
    momentos: float = math.inf
    #: La FGM es finita si |t| es menor que este número, con t del signo de la cola.
    fgm: float = math.inf
    #: Si la FGM es finita también en ese límite.
    cerrada: bool = False
    #: Incertidumbre relativa de esos límites, cuando se estimaron a partir de una función.
    duda: float = 0.0

    def escalada(self, factor: float) -> "Cola":
        """La cola de la variable multiplicada por `factor`."""
        return self._replace(fgm=self.fgm / abs(factor))


def la_mas_pesada(colas: Iterable[Cola]) -> Cola:
    """La cola de una mezcla o de una suma."""
    return min(colas, key=lambda cola: (cola.momentos, cola.fgm, cola.cerrada), default=Cola())


def _limite(primero: float, segundo: float, tercero: float) -> float:
    """El límite de una sucesión cuyas diferencias son geométricas (Aitken); inf si no se achican."""
    previa, ultima = segundo - primero, tercero - segundo
    if abs(ultima) <= TOL_CUADRATURA * abs(tercero) or previa * ultima <= 0:
        return tercero
    razon = ultima / previa
    return tercero + ultima * razon / (1 - razon) if razon < 0.98 else math.copysign(math.inf, ultima)


def estimar_cola(
    logaritmo: Funcion, escala: float, *, densidad: bool = True, de_formula: bool = False
) -> Cola:
    """Clasifica una cola por cómo decae en los puntos más lejanos en que aún se puede evaluar.

    `logaritmo(d)` es el logaritmo de la densidad, o de la supervivencia, a distancia d del centro.
    Solo si viene `de_formula` se le cree más allá de donde su exponencial se redondearía a 0.
    """
    distancias = escala * 2.0 ** np.arange(-4, math.log2(max(MAXIMO_EXPLORADO / escala, MENOR_ALCANCE)), 0.25)
    with np.errstate(all="ignore"):
        logaritmos = logaritmo(distancias)
    fiables = np.isfinite(logaritmos) & (
        (logaritmos > _LOG_FIABLE) | (de_formula & (logaritmos < _LOG_DE_CERO))
    )
    ultimo = int(np.flatnonzero(fiables).max(initial=0))
    if ultimo < 12 or (logaritmos[ultimo] > _LOG_FIABLE / 2 - 15 and distancias[ultimo] < _LEJOS * escala):
        return Cola()  # Se acaba de golpe.
    d, y = distancias[ultimo - 12 : ultimo + 1 : 4], logaritmos[ultimo - 12 : ultimo + 1 : 4]
    if not np.isfinite(y).all():
        return Cola()
    potencias = (-np.diff(y) / math.log(2) - densidad).tolist()
    deriva = (potencias[2] - potencias[1]) * ultimo / 4
    if abs(deriva) < 0.25 * potencias[2]:
        indice = _limite(*potencias)
        if abs(indice - potencias[2]) > abs(deriva):  # Una potencia con un factor logarítmico.
            indice = potencias[2] + deriva
        return Cola(indice, 0.0, duda=abs(indice - potencias[2]) / indice + _MENOR_DUDA)
    tasas = (-np.diff(y) / np.diff(d)).tolist()
    tasa = _limite(*tasas)
    if tasa < 0.5 * tasas[2]:
        return Cola(fgm=0.0)
    return Cola(fgm=tasa, duda=abs(1 - tasas[2] / tasa) + _MENOR_DUDA) if math.isfinite(tasa) else Cola()
