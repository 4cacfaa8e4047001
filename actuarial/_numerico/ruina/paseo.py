r"""El máximo de un paseo aleatorio con saltos enteros $Z$: la ruina en tiempo discreto.

La distribución del salto llega como una función `colas(k)` que da $P(Z>k)$, y un `piso` negativo por debajo
del cual no hay masa.
"""

import math
from collections.abc import Callable

import numpy as np

from actuarial._base.tipos import Arreglo, Funcion
from actuarial._numerico.progreso import avanzar
from actuarial._numerico.ruina.inclinacion import (
    ATENUACION,
    INCLINACION_NULA,
    RUIDO,
    cumulantes,
    inclinar,
    mayor_tasa,
    tasa_de_chernoff,
)

MAXIMO_DE_PUNTOS = 2**21
#: Periodos por puntos de la retícula.
MAXIMO_DE_TRABAJO = 2e8
#: Hasta dónde deben apagarse los coeficientes del factor descendente: inclinados, y sin inclinar.
_RESIDUO_EN_EL_CIRCULO, _RESIDUO = 1e-8, 1e-13


class DemasiadoGrande(Exception):
    """La retícula pedida pasa del límite de tamaño."""


def masas_de_colas(colas: Arreglo) -> Arreglo:
    """Las masas de una distribución a partir de sus colas; lo que sobra va a un punto más."""
    return np.maximum(-np.diff(colas, prepend=1.0, append=0.0), 0)


def recursion(
    colas: Funcion, piso: int, periodos: int, cuantos: int, capital: float, ajuste: float
) -> tuple[Arreglo, Arreglo]:
    r"""La ruina en u = 0, …, `cuantos` - 1 y su error absoluto, condicionando en el primer periodo.

    $$\psi_n(u)=P(Z>u)+\sum_{k\le u}P(Z=k)\,\psi_{n-1}(u-k).$$

    Args:
        colas: La función que da P(Z > k).
        piso: El menor salto.
        periodos: El horizonte.
        cuantos: Cuántos capitales se piden.
        capital: Dónde debe ser menor el error relativo.
        ajuste: El coeficiente de ajuste, o 0 si no lo hay.
    """
    from scipy import fft

    if cuantos - piso > MAXIMO_DE_PUNTOS:
        raise DemasiadoGrande
    # Solo importan los capitales a los que el excedente puede subir, y desde los que puede caer.
    k = np.arange(piso, cuantos - piso + 1)
    cgf = cumulantes(masas_de_colas(colas(k[:-1])), -k)
    subida = min(
        (periodos * max(cgf(s)[0], 0) + 25) / s for s in np.geomspace(INCLINACION_NULA / k.size, 30, 30)
    )
    ancho = cuantos + math.ceil(min(subida, -piso * periodos, 30 / ajuste - piso if ajuste else math.inf))
    if ancho - piso > MAXIMO_DE_PUNTOS or (ancho - piso) * periodos > MAXIMO_DE_TRABAJO:
        raise DemasiadoGrande

    k, u = np.arange(piso, ancho + 1), np.arange(ancho)
    cola = colas(k[:-1])
    masas = masas_de_colas(cola)
    r = tasa_de_chernoff(masas, k, capital, periodos)
    alza = max(cumulantes(masas, k)(r)[0], 0.0)
    puntos = fft.next_fast_len(2 * ancho - piso, real=True)
    nucleo = fft.rfft(inclinar(masas[:-1], r * k[:-1] - alza), puntos)
    fuente = inclinar(cola[-piso:], r * u - alza)
    ruina = fuente
    for n in range(1, periodos):
        ruina = fft.irfft(fft.rfft(ruina, puntos) * nucleo, puntos)[-piso : ancho - piso]
        ruina += fuente * math.exp(-alza * n)
        avanzar()
    escala = alza * periodos - r * u[:cuantos]
    redondeo = np.full(cuantos, RUIDO * periodos * np.abs(ruina).max())
    return inclinar(ruina[:cuantos], escala), inclinar(redondeo, escala)


def wiener_hopf(
    colas: Funcion, exceso: Callable[[int], float], piso: int, cuantos: int, capital: float
) -> tuple[Arreglo, Arreglo]:
    r"""La ruina final en u = 0, …, `cuantos` - 1 y su error absoluto, si el salto medio es negativo.

    En la factorización $1-E[z^Z]=(1-G_+(z))(1-G_-(z))$, $G_+$ genera las alturas de escalera, y el
    máximo es su suma geométrica. $G_-$ apenas depende de la cola derecha de $Z$: se calcula con la
    cola cortada, y después $G_+$ se obtiene de la cola entera, por pesada que sea.

    Args:
        colas: La función que da P(Z > k).
        exceso: La función que da E[(Z - k)₊].
        piso: El menor salto.
        cuantos: Cuántos capitales se piden.
        capital: Dónde debe ser menor el error relativo.
    """
    from scipy import fft

    if cuantos > MAXIMO_DE_PUNTOS // 4:
        raise DemasiadoGrande
    factor, rho, residuo = _factor_descendente(colas, piso)
    k, u = np.arange(cuantos + factor.size), np.arange(cuantos)
    cola = colas(k)
    excesos = np.cumsum(cola[::-1])[::-1] + exceso(k.size)
    cgf = cumulantes(excesos, k)
    techo = tasa_de_chernoff(
        masas_de_colas(colas(np.arange(piso, k.size))), np.arange(piso, k.size + 1), 0, 1
    )
    r = max(rho, mayor_tasa(lambda s: s <= techo and cgf(s)[1] <= capital, k.size))

    # P(altura > u) y P(altura = u + 1), inclinadas: correlaciones del factor con la cola.
    puntos = fft.next_fast_len(k.size, real=True)
    pesos = np.conj(fft.rfft(factor * np.exp((rho - r) * np.arange(factor.size)), puntos))
    inclinados = inclinar(excesos, r * k)
    mayores = fft.irfft(fft.rfft(inclinados, puntos) * pesos, puntos)[:cuantos]
    alturas = fft.irfft(fft.rfft(inclinar(cola, r * (k + 1)), puntos) * pesos, puntos)[: cuantos - 1]

    # La ecuación de renovación, atenuada para que nada dé la vuelta.
    puntos = fft.next_fast_len(4 * cuantos, real=True)
    freno = np.exp(-(ATENUACION + 3) / puntos * u)
    divisor = 1 - fft.rfft(np.concatenate([[0], alturas]) * freno, puntos)
    ruina = fft.irfft(fft.rfft(mayores * freno, puntos) / divisor, puntos)[:cuantos] / freno
    redondeo = RUIDO * (inclinados.max() + np.abs(ruina * freno).max() / freno)
    return inclinar(ruina, -r * u), inclinar(redondeo + residuo * np.abs(ruina), -r * u)


def _factor_descendente(colas: Funcion, piso: int) -> tuple[Arreglo, float, float]:
    r"""Los coeficientes de $z^{-j}$ en $(1-1/z)/(1-G_-(z))$ por $e^{-\rho j}$, esa $\rho$ y su error.

    El logaritmo de $(1-E[z^Z])/(1-1/z)$, en un círculo sin ceros, se separa por el signo de sus
    potencias. La retícula se duplica hasta que los coeficientes se apagan dentro de ella.
    """
    from scipy import fft

    puntos = 2 ** max(8, math.ceil(math.log2(-16 * piso)))
    while puntos <= MAXIMO_DE_PUNTOS:
        k = np.arange(piso, puntos // 4 + 1)
        cola = colas(k[:-1])
        raiz = tasa_de_chernoff(masas_de_colas(cola), k, 0, 1)
        rho = min(raiz / 2, raiz - 2 * ATENUACION / puntos)
        coeficientes = np.zeros(puntos)
        coeficientes[k[1:]] = inclinar(np.where(k[1:] > 0, -cola, 1 - cola), rho * k[1:])
        valores = fft.rfft(coeficientes)
        fase = np.unwrap(np.angle(valores))
        if abs(fase[0]) + abs(fase[-1]) < 1:
            serie = fft.irfft(np.log(np.abs(valores)) + 1j * fase, puntos)
            serie[1 : puntos // 2] = 0
            factor = np.roll(fft.irfft(np.exp(-fft.rfft(serie)), puntos)[::-1], 1)[: puntos // 2]
            residuo = np.abs(factor[puntos // 4 :]).max() / factor[0]
            # Con rho < 0, lo que queda fuera pesa menos de lo que parece en el círculo.
            if (
                residuo < _RESIDUO_EN_EL_CIRCULO
                and (residuo := residuo * math.exp(min(rho, 0) * puntos / 4)) < _RESIDUO
            ):
                return factor[: puntos // 4], rho, residuo * puntos
        puntos *= 2
    raise DemasiadoGrande
