"""La ruina final del modelo clásico en una retícula: la ecuación de renovación, con una FFT."""

import math

import numpy as np

from actuarial._base.tipos import Arreglo
from actuarial._numerico.ruina.inclinacion import ATENUACION, RUIDO, cumulantes, inclinar, mayor_tasa
from actuarial._numerico.ruina.paseo import masas_de_colas


def ajuste_de_reticula(colas: Arreglo, carga: float) -> float:
    """El coeficiente de ajuste de un descenso con esas colas; cortado donde acaban, siempre existe."""
    cgf = cumulantes(masas_de_colas(colas), np.arange(colas.size + 1))
    return mayor_tasa(lambda r: cgf(r)[0] <= math.log1p(carga), colas.size)


def suma_geometrica(colas: Arreglo, carga: float, ajuste: float) -> tuple[Arreglo, Arreglo]:
    r"""$P(L>k)$ y su error absoluto, dadas las colas $T_k=P(L_1>k)$ y una inclinación.

    Su función generadora es $T(z)/(\theta+(1-z)T(z))$.
    """
    from scipy import fft

    puntos = fft.next_fast_len(3 * colas.size, real=True)
    rho = ajuste - ATENUACION / puntos
    exponentes = rho * np.arange(colas.size)
    inclinadas = inclinar(colas, exponentes)
    diferencias = np.append(inclinadas, 0) - math.exp(rho) * np.append(0, inclinadas)
    divisor = carga + fft.rfft(diferencias, puntos)
    ruina = fft.irfft(fft.rfft(inclinadas, puntos) / divisor, puntos)[: colas.size]
    redondeo = RUIDO * np.abs(ruina).max() * (1 + 1 / carga)
    return inclinar(ruina, -exponentes), redondeo * np.exp(-exponentes)
