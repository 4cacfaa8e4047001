"""Las recursiones de Panjer y de De Pril, y las potencias de convolución, sobre los enteros."""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .._base.tipos import Arreglo

_BLOQUE = 256
_TIRA = 32
_TECHO = 1e100
_PISO = 1e-290


def recursion(c: Arreglo, log_inicial: float, d: Arreglo | None = None) -> Arreglo:
    r"""Resuelve $k\,g_k=\sum_{j=1}^k (c_j + k\,d_j)\,g_{k-j}$ a partir de $\ln g_0$.

    Son las mismas sumas del doble ciclo de los libros, ordenadas para que las haga BLAS: cada bloque
    de 256 valores sale de un sistema triangular, y lo que aporta a todos los siguientes, de un
    producto de matrices. Los valores se llevan con un exponente aparte, así que $g_0$ puede ser
    menor que el menor número de coma flotante.
    """
    from scipy.linalg import toeplitz
    from scipy.linalg.blas import dtrsv

    puntos = c.size
    total = puntos + -puntos % _BLOQUE
    nucleos = [np.pad(v[1:], (1, total - puntos)) for v in ([c] if d is None else [c, d])]
    for nucleo in nucleos:
        nucleo[np.abs(nucleo) < _PISO] = 0.0
    alcance = max(int(np.flatnonzero(v).max(initial=0)) for v in nucleos)
    cercanos = [-toeplitz(v[:_BLOQUE], np.zeros(_BLOQUE)) for v in nucleos]
    lejanos = [_ventanas(v, alcance) for v in nucleos]
    pendiente = np.zeros((len(nucleos), total))
    sistema = cercanos[0].copy()
    invertido = np.zeros(_BLOQUE + 2 * (_TIRA - 1))
    tira = sliding_window_view(invertido, _TIRA)[:, ::-1]
    g, exponentes = np.zeros(total), np.zeros(total)
    exponente = log_inicial
    for inicio in range(0, total, _BLOQUE):
        fin = inicio + _BLOQUE
        k = np.arange(inicio, fin, dtype=float)
        derecha = pendiente[0, inicio:fin].copy()
        if d is not None:
            np.multiply(k[:, None], cercanos[1], out=sistema)
            sistema += cercanos[0]
            derecha += k * pendiente[1, inicio:fin]
        if not inicio:
            k[0] = derecha[0] = 1.0
        np.fill_diagonal(sistema, k)
        bloque = dtrsv(sistema.T, derecha, lower=0, trans=1)
        exponentes[inicio:fin] = exponente
        if np.abs(bloque).max() < _TECHO:
            g[inicio:fin] = bloque
        else:
            g[inicio:fin], saltos, bloque = _paso_a_paso(sistema, derecha)
            exponentes[inicio:fin] += saltos
            exponente += saltos[-1]
            pendiente[:, fin:] *= math.exp(-saltos[-1])
        bloque[np.abs(bloque) < _PISO] = 0.0
        if fin < total and bloque.any():
            invertido[_TIRA - 1 : 1 - _TIRA] = bloque[::-1]
            for suma, ventanas in zip(pendiente, lejanos, strict=True):
                aporte = (ventanas[: (total - fin) // _TIRA] @ tira.copy()).ravel()
                suma[fin : fin + aporte.size] += aporte
    with np.errstate(divide="ignore", over="ignore"):
        mitad = np.exp(exponentes / 2)
        return (g * mitad * mitad)[:puntos]


def _ventanas(nucleo: Arreglo, alcance: int) -> Arreglo:
    """Fila i: los valores del núcleo que unen un bloque con la tira i de los puntos que le siguen."""
    util = np.pad(nucleo[1 : alcance + 1], (0, _BLOQUE + _TIRA))
    return sliding_window_view(util, _BLOQUE + _TIRA - 1)[::_TIRA].copy()


def _paso_a_paso(sistema: Arreglo, derecha: Arreglo) -> tuple[Arreglo, Arreglo, Arreglo]:
    """Un bloque que se desborda: sus valores, el exponente de cada uno, y todos con el último exponente."""
    valores, saltos, comunes = np.zeros((3, derecha.size))
    salto = 0.0
    for i in range(derecha.size):
        comunes[i] = (derecha[i] - sistema[i, :i] @ comunes[:i]) / sistema[i, i]
        if (tamano := abs(comunes[i])) > 1e20:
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
    donde_f, donde_g = np.flatnonzero(f > _PISO), np.flatnonzero(g > _PISO)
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
