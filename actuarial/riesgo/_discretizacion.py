"""Cómo se lleva una distribución a las retículas de los núcleos de ruina."""

import math

import numpy as np

from actuarial._base.errores import retener_avisos
from actuarial._base.tipos import TOL_AGREGADO, TOL_CUADRATURA, TOL_HORIZONTE, Arreglo
from actuarial.probabilidad import Distribucion

#: En una normal, cuántas desviaciones estándar hay entre el decil 1 y el 9.
_DESVIACIONES_ENTRE_DECILES = 2.5
#: Si esos deciles coinciden en un átomo, se prueba con colas cada vez menores.
_COLAS = (0.1, 0.01, 1e-4, 1e-8, 1e-14)


def colas_medias(X: Distribucion, origen: float, paso: float, k: Arreglo) -> Arreglo:
    """P(X > origen + k·paso) una vez discretizada X de modo que conserve la media."""
    desde, hasta = origen + k * paso, origen + (k + 1) * paso
    return np.clip(X._nucleo.capa(desde, hasta) / (hasta - desde), 0, 1)


def submultiplo(base: float, deseado: Arreglo) -> Arreglo:
    """El mayor `base`·2ᵏ que no pasa de `deseado`."""
    return base * 2 ** np.floor(np.log2(deseado / base) + TOL_CUADRATURA)


def multiplo(tramo: float, paso: float) -> int:
    """Cuántos pasos mide un tramo; 0 si no llega a uno."""
    return round(tramo / paso) if tramo >= paso else 0


def dispersion_de(X: Distribucion) -> float:
    """Una medida positiva y finita de lo que fluctúa X, aunque no tenga momentos."""
    for cola in _COLAS:
        with retener_avisos():  # Solo orienta.
            rango = X.isf(cola) - X.ppf(cola)
        if rango > 0:
            return float(rango) / _DESVIACIONES_ENTRE_DECILES
    return abs(X.median()) or 1.0


def tolerancia_para(horizonte: float) -> float:
    """El error relativo que se admite en una probabilidad de ruina."""
    return TOL_AGREGADO if horizonte == math.inf else TOL_HORIZONTE
