r"""Ruina en tiempo continuo y horizonte finito, con montos en una retícula: la fórmula de Seal.

Con el tiempo medido de modo que la prima sea de un paso por unidad, y según la última vez que el
excedente vuelve a cero,

$$\psi(u,t)=P(S_t>u+t)+\sum_{m=1}^{\lfloor t\rfloor}P(S_m=u+m)\,\phi(t-m),$$

donde $\phi(t)=E[(t-S_t)_+]/t$ es la probabilidad de sobrevivir sin capital. Todos los términos son
positivos. En el dominio de la frecuencia la suma es un polinomio, y una FFT la da para todo $u$.
"""

import math
from collections.abc import Iterator

import numpy as np

from actuarial._base.tipos import TOL_CUADRATURA, Arreglo
from actuarial._numerico.ruina.inclinacion import ATENUACION, RUIDO, cumulantes, inclinar, mayor_tasa

_FRECUENCIAS_POR_BLOQUE = 512


def seal(colas: Arreglo, horizonte: float, capital: float) -> tuple[Arreglo, Arreglo]:
    """La probabilidad de ruina en u = 0, 1, …, `len(colas) - int(horizonte) - 1`, y su error absoluto.

    Args:
        colas: Cuántos siniestros mayores que k = 0, 1, … se esperan por unidad de tiempo.
        horizonte: La prima que se cobra hasta el final.
        capital: Dónde debe ser menor el error relativo.
    """
    from scipy import fft

    n = int(horizonte)
    k, u = np.arange(colas.size), np.arange(colas.size - n)
    tasas = -np.diff(colas, prepend=colas[0])
    total, cgf = tasas.sum(), cumulantes(tasas, k)
    # Una corrección de momentos puede dejar negativa alguna tasa; las demás solo lo son por el redondeo.
    negativas = np.flatnonzero(tasas < -TOL_CUADRATURA * colas[0])
    tasas = np.where(np.isin(k, negativas), tasas, np.maximum(tasas, 0))

    def inclinadas(r: float) -> tuple[float, float]:
        """La suma de las tasas inclinadas, y su derivada."""
        logaritmo, media = cgf(r)
        positivas, resto = math.exp(min(logaritmo, 600)), tasas[negativas] * np.exp(r * negativas)
        return positivas + resto.sum(), positivas * media + resto @ negativas

    def exponente(r: float) -> float:
        return inclinadas(r)[0] - total - r

    def cumple(r: float) -> bool:
        if r * negativas.max(initial=0) > 3:  # Tan inclinada, la corrección ya no sería pequeña.
            return False
        tasa, pendiente = inclinadas(r)
        return tasa - total <= r or (pendiente - 1) * horizonte <= capital

    puntos = 2 * fft.next_fast_len(3 * colas.size // 2 + 8, real=True)
    r = mayor_tasa(cumple, colas.size)
    if abs(r * puntos - ATENUACION) < 1:  # Lejos de la singularidad evitable en z = 1.
        r = (ATENUACION - 1) / puntos
    rho = r - ATENUACION / puntos
    log_z = rho - 2j * np.pi / puntos * np.arange(puntos // 2 + 1)
    log_g = fft.rfft(inclinar(tasas, rho * k), puntos) - total  # ln E[z^S] por unidad de tiempo
    alza = max(exponente(rho), 0.0)

    m = np.arange(n + 1)
    pesos = _sin_capital(tasas[: n + 1], colas[0], horizonte)[::-1]
    pesos = pesos * np.exp(-colas[-1] * m - alza * (horizonte - m))
    pesos[0] = 0
    regresos = _polinomio(pesos, log_g - log_z - alza)

    # Un siniestro que se sale de la retícula arruina siempre: se cuenta aparte.
    base = -(colas[-1] + alza) * horizonte - n * log_z
    potencia = horizonte * log_g
    cambio = np.exp(base + potencia) - np.exp(base)
    cerca = np.abs(potencia) < 1
    cambio[cerca] = np.exp(base[cerca]) * np.expm1(potencia[cerca])
    transformada = regresos + cambio / np.expm1(log_z)

    escala = alza * horizonte - rho * u
    ruina = inclinar(fft.irfft(transformada, puntos)[: u.size], escala) - math.expm1(-colas[-1] * horizonte)
    redondeo = RUIDO * (10 + total * horizonte) * np.abs(transformada).mean()
    vuelta = min(1.0, total * horizonte) ** 3 * np.exp(
        np.minimum(horizonte * max(exponente(r), 0.0) - r * u - ATENUACION, 0)
    )
    return ruina, inclinar(np.full(u.size, redondeo), escala) + vuelta


def _sin_capital(tasas: Arreglo, total: float, horizonte: float) -> Arreglo:
    """La probabilidad de sobrevivir sin capital hasta f, f + 1, …, `horizonte`, con f su parte decimal."""
    from scipy import fft

    f, m = horizonte % 1, np.arange(tasas.size)
    puntos = 2 * fft.next_fast_len(3 * tasas.size // 2 + 8, real=True)
    log_z = (-ATENUACION - 2j * np.pi * np.arange(puntos // 2 + 1)) / puntos
    log_g = fft.rfft(tasas * np.exp(-ATENUACION / puntos * m), puntos) - total
    rampa = np.exp(f * log_g) * (f + (1 - f) * np.exp(log_z)) / np.expm1(log_z) ** 2
    rampa[1:-1] *= 2  # Cada frecuencia interior representa también a su conjugada.
    suma = np.zeros(m.size)
    for filas, cortas, largas in _potencias(log_g - log_z, m.size):
        parte = ((largas * rampa[filas]) @ cortas.T).real.ravel()[: m.size]
        suma[: parte.size] += parte
    return np.concatenate([[math.exp(-total * f)], np.clip(suma[1:] / (puntos * (m[1:] + f)), 0, 1)])


def _polinomio(coeficientes: Arreglo, log_w: Arreglo) -> Arreglo:
    """El polinomio de esos coeficientes en cada punto w."""
    valores = np.empty_like(log_w)
    for filas, cortas, largas in _potencias(log_w, coeficientes.size):
        tabla = np.zeros(len(largas) * len(cortas))
        tabla[: coeficientes.size] = coeficientes[: tabla.size]
        # Vista como real, la matriz compleja se multiplica en la mitad de tiempo.
        parciales = (tabla.reshape(len(largas), -1) @ cortas.view(float)).view(complex)
        valores[filas] = (parciales * largas).sum(axis=0)
    return valores


def _potencias(log_w: Arreglo, grado: int) -> Iterator[tuple[Arreglo, Arreglo, Arreglo]]:
    """Por bloques de puntos, dos tablas cuyos productos son las potencias de w que no son despreciables."""
    orden = np.argsort(-log_w.real)
    for inicio in range(0, orden.size, _FRECUENCIAS_POR_BLOQUE):
        filas = orden[inicio : inicio + _FRECUENCIAS_POR_BLOQUE]
        caida = -log_w[filas[0]].real
        necesarias = grado if caida * grado < 40 else math.ceil(40 / caida) + 1
        lado = math.isqrt(necesarias) + 1
        tablas = np.ones((2, lado, filas.size), dtype=complex)
        factores = np.exp(np.outer([1, lado], log_w[filas]))
        for i in range(1, lado):
            np.multiply(tablas[:, i - 1], factores, out=tablas[:, i])
        yield filas, tablas[0], tablas[1]
