"""Las recursiones de Panjer y de De Pril, y las potencias de convolución, sobre los enteros."""

import contextlib
import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from actuarial._base.tipos import TOL_FORMULA, Arreglo
from actuarial._base.umbrales import EPSILON, MINIMO_FIABLE

_BLOQUE = 256
_TIRA = 32
_TRAMO = 1024
#: Los valores se reescalan al pasar de aquí, para que un bloque más, o un paso más, no los desborde.
_TECHO, _TECHO_DE_UN_PASO = 1e100, 1e20


def recursion(c: Arreglo, log_inicial: float, d: Arreglo | None = None) -> Arreglo:
    r"""Resuelve $k\,g_k=\sum_{j=1}^k (c_j + k\,d_j)\,g_{k-j}$ a partir de $\ln g_0$.

    Son las mismas sumas del doble ciclo de los libros, en otro orden: cada bloque de 256 valores sale
    de un sistema triangular, y lo que aporta a los siguientes, de un producto de matrices. Los términos
    con $j\ge 1024$ se suman por FFT, pero solo si así cada $g_k$ conserva doce cifras. Los valores se
    llevan con un exponente aparte, de modo que $g_0$ puede ser menor que el menor flotante.
    """
    nucleos = np.zeros((1 if d is None else 2, c.size + -c.size % (_TRAMO if c.size > _TRAMO else _BLOQUE)))
    nucleos[:, 1 : c.size] = [c[1:]] if d is None else [c[1:], d[1:]]
    nucleos[np.abs(nucleos) < MINIMO_FIABLE] = 0.0
    alcance = int(np.flatnonzero(nucleos.any(axis=0)).max(initial=0))
    if alcance > 2 * _TRAMO:
        with contextlib.suppress(_PierdeCifras):
            return _por_bloques(nucleos, log_inicial, c.size, _TRAMO - 1, _Lejanos(nucleos))
    return _por_bloques(nucleos, log_inicial, c.size, alcance, None)


class _PierdeCifras(Exception):
    """El redondeo de la FFT pesaría en algún valor."""


class _Lejanos:
    """Lo que aportan a un tramo los términos lejanos, por convolución particionada."""

    def __init__(self, nucleos: Arreglo) -> None:
        tramos = nucleos.reshape(len(nucleos), -1, _TRAMO).copy()
        tramos[:, 0] = 0.0
        # Cada tramo del núcleo va precedido del anterior: la segunda mitad del producto no da la vuelta.
        parejas = np.concatenate([tramos[:, :-1], tramos[:, 1:]], axis=2)
        self._nucleos, self._sus_normas = np.fft.rfft(parejas), _norma(parejas)
        self._resueltos = np.zeros((tramos.shape[1], _TRAMO + 1), dtype=complex)
        self._normas, self._error = np.zeros(tramos.shape[1]), np.zeros(len(nucleos))

    def reescalar(self, factor: float) -> None:
        for guardado in (self._resueltos, self._normas, self._error):
            guardado *= factor

    def comprobar(self, inicio: int, g: Arreglo) -> None:
        if inicio and self._error @ [1 / inicio, 1.0][: self._error.size] > TOL_FORMULA * np.abs(g).min():
            raise _PierdeCifras

    def aporte(self, tramo: int, anterior: Arreglo) -> Arreglo:
        self._resueltos[tramo - 1], self._normas[tramo - 1] = (
            np.fft.rfft(anterior, 2 * _TRAMO),
            _norma(anterior),
        )
        self._error = EPSILON * self._sus_normas[:, :tramo] @ self._normas[tramo - 1 :: -1]
        return np.fft.irfft((self._nucleos[:, :tramo] * self._resueltos[tramo - 1 :: -1]).sum(axis=1))[
            :, _TRAMO:
        ]


def _norma(v: Arreglo) -> Arreglo:
    """La norma euclídea de cada fila, sin que los cuadrados se anulen."""
    mayor = np.maximum(np.abs(v).max(axis=-1, keepdims=True), MINIMO_FIABLE)
    return mayor[..., 0] * np.linalg.norm(v / mayor, axis=-1)


def _por_bloques(
    nucleos: Arreglo, exponente: float, puntos: int, alcance: int, lejanos: _Lejanos | None
) -> Arreglo:
    """La recursión, con sumas directas hasta j = `alcance`."""
    from scipy.linalg import toeplitz
    from scipy.linalg.blas import dtrsv

    total = nucleos.shape[1]
    triangulos = [np.ascontiguousarray(toeplitz(-nucleo[:_BLOQUE], np.zeros(_BLOQUE))) for nucleo in nucleos]
    ventanas = [_ventanas(nucleo, alcance) for nucleo in nucleos]
    sistema = triangulos[0] if len(nucleos) == 1 else np.empty((_BLOQUE, _BLOQUE))
    invertido = np.zeros(_BLOQUE + 2 * (_TIRA - 1))
    tira = sliding_window_view(invertido, _TIRA)[:, ::-1]
    pendiente: Arreglo = np.zeros(nucleos.shape)
    g, exponentes, recientes = (np.zeros(total) for _ in range(3))
    for inicio in range(0, puntos, _BLOQUE):
        fin = inicio + _BLOQUE
        if lejanos and inicio and inicio % _TRAMO == 0:
            pendiente[:, inicio : inicio + _TRAMO] += lejanos.aporte(
                inicio // _TRAMO, recientes[inicio - _TRAMO : inicio]
            )
        k, derecha = np.arange(inicio, fin, dtype=float), pendiente[0, inicio:fin].copy()
        if len(nucleos) == 2:
            np.multiply(k[:, None], triangulos[1], out=sistema)
            sistema += triangulos[0]
            derecha += k * pendiente[1, inicio:fin]
        if not inicio:
            k[0] = derecha[0] = 1.0
        sistema.ravel()[:: _BLOQUE + 1] = k
        g[inicio:fin] = bloque = dtrsv(sistema.T, derecha, lower=0, trans=1)
        exponentes[inicio:fin] = exponente
        if not np.abs(bloque).max() < _TECHO:
            g[inicio:fin], saltos, bloque = _paso_a_paso(sistema, derecha)
            exponentes[inicio:fin] += saltos
            exponente, factor = exponente + saltos[-1], math.exp(-saltos[-1])
            pendiente[:, fin:] *= factor
            recientes *= factor
            if lejanos:
                lejanos.reescalar(factor)

        bloque[np.abs(bloque) < MINIMO_FIABLE] = 0.0
        recientes[inicio:fin] = invertido[_TIRA - 1 : 1 - _TIRA][::-1] = bloque
        if lejanos and (fin % _TRAMO == 0 or fin >= puntos):
            lejanos.comprobar(
                inicio - inicio % _TRAMO, recientes[inicio - inicio % _TRAMO : min(fin, puntos)]
            )
        if fin < puntos:
            for suma, filas in zip(pendiente, ventanas, strict=True):
                aporte = (filas[: (total - fin) // _TIRA] @ tira.copy()).ravel()
                suma[fin : fin + aporte.size] += aporte
    with np.errstate(over="ignore", invalid="ignore"):
        mitad = np.exp(exponentes / 2)
        return (g * mitad * mitad)[:puntos]


def _ventanas(nucleo: Arreglo, alcance: int) -> Arreglo:
    """Fila i: los valores del núcleo que unen un bloque con la tira i de los puntos que le siguen."""
    util = np.pad(nucleo[1 : alcance + 1], (0, _BLOQUE + _TIRA))
    return sliding_window_view(util, _BLOQUE + _TIRA - 1)[::_TIRA].copy()


def _paso_a_paso(sistema: Arreglo, derecha: Arreglo) -> tuple[Arreglo, Arreglo, Arreglo]:
    """Un bloque que se desborda: sus valores, el exponente de cada uno, y todos con el último exponente."""
    valores, saltos, comunes = (np.zeros(derecha.size) for _ in range(3))
    salto = 0.0
    for i in range(derecha.size):
        comunes[i] = (derecha[i] - sistema[i, :i] @ comunes[:i]) / sistema[i, i]
        if (tamano := abs(comunes[i])) > _TECHO_DE_UN_PASO:
            comunes /= tamano
            derecha = derecha / tamano
            salto += math.log(tamano)
        valores[i], saltos[i] = comunes[i], salto
    return valores, saltos, comunes


def transformada_de_de_pril(g: Arreglo) -> Arreglo:
    r"""Los $c_j$ con que $g$ cumple $k\,g_k=\sum_j c_j g_{k-j}$. Los de una suma son la suma de los suyos."""
    from scipy.signal import lfilter

    return lfilter([1.0], np.trim_zeros(g, "b"), np.arange(g.size) * g)


def convolucion(f: Arreglo, g: Arreglo) -> Arreglo:
    """Los primeros `f.size` valores de la convolución, por la suma directa y sin recorrer los ceros."""
    salida = np.zeros(f.size)
    donde_f, donde_g = np.flatnonzero(f > MINIMO_FIABLE), np.flatnonzero(g > MINIMO_FIABLE)
    if donde_f.size and donde_g.size and (inicio := donde_f[0] + donde_g[0]) < f.size:
        caben = f.size - inicio
        producto = np.convolve(
            f[donde_f[0] : donde_f[-1] + 1][:caben], g[donde_g[0] : donde_g[-1] + 1][:caben]
        )
        salida[inicio : inicio + producto.size] = producto[:caben]
    return salida


def potencia(f: Arreglo, n: int) -> Arreglo:
    """La convolución de `n` copias de `f`, por cuadrados sucesivos."""
    salida = np.zeros(f.size)
    salida[0] = 1.0
    for bit in bin(n)[2:]:
        salida = convolucion(salida, salida)
        if bit == "1":
            salida = convolucion(salida, f)
    return salida
