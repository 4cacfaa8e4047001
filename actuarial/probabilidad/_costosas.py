"""Cómo pedir pocos valores a una distribución costosa, como un total. Es parte de la interfaz interna."""

from typing import TYPE_CHECKING

import numpy as np

from actuarial._base.arreglos import en_un_punto
from actuarial._base.memoria import recordado
from actuarial._base.tipos import TOL_FORMULA, Arreglo, Funcion
from actuarial._numerico.sustituta import Sustituta, escalera

if TYPE_CHECKING:
    from actuarial.probabilidad.distribucion import Distribucion

#: Fracciones de un tramo que no caen en números redondos, donde suele haber átomos.
_PUNTOS_DE_CONTROL = (np.arange(6) + 0.382) / 6
#: Un error relativo mayor ya no dice nada, y si fuera infinito taparía a los demás.
_MAXIMO_ERROR = 1e3


def interpolada(X: "Distribucion", f: Funcion, bordes: Arreglo) -> Funcion:
    """Polinomios a trozos que copian a `f`, que sale de X, con un error muy inferior a su tolerancia."""
    return Sustituta(f, np.clip(bordes, *X._nucleo.soporte), max(X._nucleo.ruido, 2 * TOL_FORMULA))


@recordado
def _sf_interpolada(X: "Distribucion") -> Funcion:
    n = X._nucleo
    return interpolada(X, n.sf, np.r_[n.singularidades, escalera(*n.centro_y_escala)])


def sf_barata(X: "Distribucion") -> Funcion:
    """La supervivencia, para integrarla: interpolada, si X es costosa."""
    return _sf_interpolada(X) if X._nucleo.costosa else X._nucleo.sf


def error_tipico(X: "Distribucion", cantidad: str, a: float, b: float) -> float:
    """El error relativo medio de "cdf" o "sf" en un tramo finito, si pasa de la tolerancia; si no, 0."""
    n, x = X._nucleo, a + (b - a) * _PUNTOS_DE_CONTROL
    if n.error(cantidad, x) <= n.tolerancia:
        return 0.0
    errores = np.minimum([n.error(cantidad, punto) for punto in x[:, None]], _MAXIMO_ERROR)
    valores = n.cdf(x) if cantidad == "cdf" else n.sf(x)
    return float(errores @ valores / (valores.sum() or 1.0))


def isf_aproximada(X: "Distribucion", nivel: float, a: float, b: float) -> float:
    """Un punto de (a, b] poco después de que S baje de `nivel`, o b. Cuesta siete valores de S."""
    if en_un_punto(X._nucleo.sf, b) > nivel:
        return b
    for _ in range(6):
        medio = (a + b) / 2
        a, b = (medio, b) if en_un_punto(X._nucleo.sf, medio) > nivel else (a, medio)
    return b
