"""Derivación numérica con extrapolación de Richardson."""

import numpy as np

from actuarial._base.tipos import Arreglo, Funcion
from actuarial._numerico.redondeo import EPSILON


def derivar(f: Funcion, x: Arreglo, izquierda: Arreglo, derecha: Arreglo) -> tuple[Arreglo, Arreglo]:
    """La derivada en cada x y su error, sin alejarse de x más de lo indicado hacia cada lado.

    Prueba pasos cada vez menores, centrados y laterales, y se queda con el de menor error.
    """
    mejor, error = np.zeros(x.size), np.full(x.size, np.inf)
    mitades, columnas = 0.5 ** np.arange(1, 25)[:, None], np.arange(x.size)
    centrado = np.minimum(izquierda, derecha)
    extremos = [x + paso * mitades for paso in (-centrado, centrado, -izquierda, derecha)] + [x]
    valores = [f(puntos.ravel()).reshape(puntos.shape) for puntos in extremos]
    for i, j, orden in ((0, 1, 2), (2, 4, 1), (4, 3, 1)):
        a, b, fa, fb = extremos[i], extremos[j], valores[i], valores[j]
        tabla, ruido = (fb - fa) / (b - a), EPSILON * (np.abs(fa) + np.abs(fb)) / np.abs(b - a)
        for nivel in range(1, 6):
            cambio = np.diff(tabla, axis=0)
            tabla, ruido = tabla[1:] + cambio / (2 ** (orden * nivel) - 1), ruido[1:]
            errores = np.nan_to_num(np.abs(cambio) + ruido, nan=np.inf)
            # Un paso largo solo es creíble si los más cortos lo confirman dentro de su propio ruido.
            desacuerdo = np.abs(tabla - tabla[-1]) - 100 * errores[-1]
            errores = np.fmax(errores, desacuerdo)
            fila = errores.argmin(axis=0)
            mejora = errores[fila, columnas] < error
            mejor[mejora], error[mejora] = tabla[fila, columnas][mejora], errores[fila, columnas][mejora]
    return mejor, error
