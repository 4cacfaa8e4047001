r"""Transformada de Fourier de masas que no caen en una retícula, y su inversa en cualquier punto.

Cada masa se reparte entre diez nodos con un B-spline, se aplica la FFT y se divide entre la
transformada del spline. En la frecuencia $\omega$ (en radianes por celda) el error es del orden de
$(\omega/(2\pi-\omega))^{10}$: se anula en 0, que es donde lo amplifica un número grande de siniestros.
"""

import functools
import math

import numpy as np

from actuarial._base.tipos import Arreglo

ORDEN = 10
_VECINOS = np.arange(ORDEN) - (ORDEN // 2 - 1)
_BLOQUE = 2**12
#: Las celdas que abarca una oscilación del filtro más grueso.
_VECINDAD = 16


@functools.cache
def _polinomios() -> Arreglo:
    """Columna j: el peso del vecino j como polinomio en la parte fraccionaria de la posición."""
    grado = ORDEN - 1
    return np.array(
        [
            [
                math.comb(grado, p)
                * sum(
                    (-1) ** i * math.comb(ORDEN, i) * (grado - j - i) ** (grado - p) for i in range(ORDEN - j)
                )
                / math.factorial(grado)
                for j in range(ORDEN)
            ]
            for p in range(ORDEN)
        ]
    )


def _pesos(posiciones: Arreglo, masas: Arreglo | float = 1.0) -> tuple[Arreglo, Arreglo]:
    """El primer vecino de cada posición y, en una fila por vecino, lo que le toca de cada masa."""
    celdas, potencias = np.floor(posiciones), np.empty((ORDEN, posiciones.size))
    fraccion, potencias[0] = posiciones - celdas, masas
    for anterior, fila in zip(potencias, potencias[1:], strict=False):
        np.multiply(anterior, fraccion, out=fila)
    return celdas.astype(np.int64) + _VECINOS[0], _polinomios().T @ potencias


@functools.lru_cache(maxsize=8)
def _banda(celdas: int) -> tuple[Arreglo, Arreglo]:
    """La transformada del spline y los dos filtros, en las frecuencias que se usan."""
    from scipy.special import erfc

    fraccion = np.arange(celdas // 4 + 1) / (celdas // 4)
    spline = sum(
        p * np.cos(np.pi / 2 * j * fraccion) for j, p in zip(_VECINOS, _polinomios()[0], strict=True)
    )
    fino, grueso = (erfc(11 * (k * fraccion - 0.5)) / 2 for k in (1, 2))
    return np.asarray(spline), np.stack([fino, fino - grueso]) / spline


def transformar(posiciones: Arreglo, masas: Arreglo, celdas: int) -> Arreglo:
    r"""$\sum_j m_j e^{-2\pi i k x_j/n}$ para $k=0,\dots,n/4$, con las posiciones medidas en celdas."""
    from scipy.fft import rfft

    reparto = np.zeros(celdas + ORDEN)
    for i in range(0, posiciones.size, _BLOQUE):
        primeros, pesos = _pesos(posiciones[i : i + _BLOQUE], masas[i : i + _BLOQUE])
        primeros %= celdas
        for j, fila in enumerate(pesos):
            np.add.at(reparto[j:], primeros, fila)
    reparto[:ORDEN] += reparto[celdas:]
    return rfft(reparto[:celdas])[: celdas // 4 + 1] / _banda(celdas)[0]


def invertir(espectro: Arreglo, celdas: int, primera: int, ultima: int) -> tuple[Arreglo, Arreglo]:
    """Los coeficientes del spline de la función filtrada, y su error, de una celda a otra.

    El filtro confina junto a cada discontinuidad las oscilaciones que esta provoca. El error es lo
    que cambia la función, en las celdas cercanas, si el filtro deja pasar la mitad de las frecuencias.
    """
    from scipy.fft import irfft

    valores, cambio = irfft(espectro * _banda(celdas)[1], celdas)
    indices = np.arange(primera - _VECINDAD, ultima + 1 + _VECINDAD) % celdas
    return valores[indices[_VECINDAD:-_VECINDAD]], envolvente(cambio[indices])[_VECINDAD:-_VECINDAD]


def envolvente(valores: Arreglo) -> Arreglo:
    """En cada celda, el mayor valor absoluto de su bloque de celdas y de los dos contiguos."""
    relleno = (_VECINDAD, _VECINDAD + -valores.size % _VECINDAD)
    mayor = np.abs(np.pad(valores, relleno)).reshape(-1, _VECINDAD).max(axis=1)
    return np.repeat(np.maximum(np.maximum(mayor[:-2], mayor[2:]), mayor[1:-1]), _VECINDAD)[: valores.size]


def interpolar(coeficientes: Arreglo, posiciones: Arreglo) -> Arreglo:
    """El spline en cada posición, que debe distar al menos cinco celdas de los extremos."""
    salida = np.empty(posiciones.size)
    for i in range(0, posiciones.size, _BLOQUE):
        primeros, pesos = _pesos(posiciones[i : i + _BLOQUE])
        salida[i : i + _BLOQUE] = (coeficientes[primeros + np.arange(ORDEN)[:, None]] * pesos).sum(axis=0)
    return salida


def log1p(z: Arreglo) -> Arreglo:
    """`ln(1 + z)` con precisión relativa cerca de 0 también para complejos, que NumPy no da."""
    if not np.iscomplexobj(z):
        return np.log1p(np.maximum(z, -1.0))
    x, y = z.real, z.imag
    modulo = np.where(np.abs(z) < 0.5, np.log1p(x * (2 + x) + y * y) / 2, np.log(np.hypot(1 + x, y)))
    return np.maximum(modulo, -800.0) + 1j * np.arctan2(y, 1 + x)


def polinomio(coeficientes: Arreglo, z: Arreglo) -> Arreglo:
    """Un polinomio de grado alto en muchos puntos: Horner por bloques, con productos de matrices."""
    ancho = max(math.isqrt(coeficientes.size), 1)
    filas = np.pad(coeficientes, (0, -coeficientes.size % ancho)).reshape(-1, ancho)
    salida = np.empty_like(z)
    paso = max(2**18 // ancho, 1)
    for i in range(0, z.size, paso):
        potencias = np.vander(z[i : i + paso], ancho + 1, increasing=True)
        salto, suma = potencias[:, -1], np.zeros(len(potencias), z.dtype)
        for parcial in (filas @ potencias[:, :-1].T)[::-1]:
            suma = suma * salto + parcial
        salida[i : i + paso] = suma
    return salida
