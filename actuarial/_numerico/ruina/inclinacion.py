r"""Inclinación exponencial: multiplicar por $e^{rk}$ para que la FFT vea las probabilidades diminutas.

El error de una FFT es proporcional al mayor término. Inclinada hacia el capital que interesa, la
sucesión alcanza ahí su máximo y el error absoluto se vuelve relativo.
"""

import math
from collections.abc import Callable

import numpy as np

from actuarial._base.tipos import Arreglo

#: Redondeo de una FFT, respecto del mayor término.
RUIDO = 1e-15
#: La masa que da la vuelta en una FFT se atenúa por e^(-ATENUACION).
ATENUACION = 27.0
#: Una inclinación que, de un extremo a otro de la retícula, no llega a esto es como no inclinar.
INCLINACION_NULA = 1e-3


def inclinar(masas: Arreglo, exponentes: Arreglo) -> Arreglo:
    """`masas * exp(exponentes)`, aunque la exponencial sola se desborde."""
    with np.errstate(divide="ignore", over="ignore"):
        return np.copysign(np.exp(np.log(np.abs(masas)) + exponentes), masas)


def cumulantes(masas: Arreglo, puntos: Arreglo) -> Callable[[float], tuple[float, float]]:
    r"""La función que da $\ln\sum_k m_k e^{r x_k}$ y su derivada."""
    logaritmos, x = np.log(masas[masas > 0]), puntos[masas > 0]

    def evaluar(r: float) -> tuple[float, float]:
        if not x.size:
            return -math.inf, 0.0
        exponentes = logaritmos + r * x
        pesos = np.exp(exponentes - (mayor := exponentes.max()))
        return mayor + math.log(total := pesos.sum()), float(pesos @ x) / total

    return evaluar


def mayor_tasa(cumple: Callable[[float], bool], puntos: int) -> float:
    """La mayor inclinación por paso, con cuatro cifras, que cumple una condición monótona; o 0."""
    baja, alta = INCLINACION_NULA / puntos, 60.0
    if not cumple(baja):
        return 0.0
    for _ in range(17):
        media = math.sqrt(baja * alta)
        baja, alta = (media, alta) if cumple(media) else (baja, media)
    return baja


def tasa_de_chernoff(masas: Arreglo, puntos: Arreglo, capital: float, periodos: float) -> float:
    r"""La $r\ge0$ que minimiza la cota $\exp(-ru+nK(r)_+)$ de la ruina de un paseo en $n$ periodos."""
    cgf = cumulantes(masas, puntos)

    def cumple(r: float) -> bool:
        valor, derivada = cgf(r)
        return valor <= 0 or derivada <= capital / periodos

    return mayor_tasa(cumple, int(np.abs(puntos).max()) + 1)
