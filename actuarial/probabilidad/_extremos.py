"""Dónde cambia de sentido una función que solo se conoce por sus valores."""

import numpy as np

from actuarial._base.tipos import Arreglo, Funcion
from actuarial._base.umbrales import EPSILON

#: Un cambio menor que esta fracción del tamaño de la función se atribuye al redondeo de su fórmula.
_REDONDEO_DE_UNA_FORMULA = 1e-13
#: Cada ronda estrecha 16 veces el intervalo: con catorce se agotan las cifras de un flotante.
_PUNTOS_POR_RONDA, _RONDAS = 33, 14


def giros(y: Arreglo, escala: float = 0.0) -> tuple[int, list[tuple[int, int]]]:
    """El sentido inicial de unos valores, 1 o −1, y dos índices que encierran cada cambio de sentido."""
    pasos = np.diff(y)
    notables = np.flatnonzero(
        (np.abs(pasos) > _REDONDEO_DE_UNA_FORMULA * (np.abs(y[1:]) + escala)) | np.isinf(pasos)
    )
    sentidos = np.sign(pasos[notables]).astype(int)
    inicial = int(sentidos[0]) if notables.size else -1 if y[-1] < y[0] else 1
    return inicial, [(int(notables[i]), int(notables[i + 1]) + 1) for i in np.flatnonzero(np.diff(sentidos))]


def maximo(f: Funcion, a: float, b: float, signo: int = 1) -> float:
    """El punto de [a, b] en que signo·f, que sube y luego baja, es máxima; de varios, el más redondo."""
    ancho = b - a
    for _ in range(_RONDAS):
        x = np.linspace(a, b, _PUNTOS_POR_RONDA)
        i = int(np.nan_to_num(y := signo * f(x), nan=-np.inf).argmax())
        a, b = x[max(i - 1, 0)], x[min(i + 1, x.size - 1)]
    # Una cima suave es plana en la mitad de las cifras: el máximo de x(1 − x) ha de ser 0.5, y no un vecino.
    redondos = np.array([0.0, *(float(f"{x[i]:.{cifras}g}") for cifras in range(1, 15))])
    redondos = redondos[np.abs(redondos - x[i]) <= 16 * np.sqrt(EPSILON) * ancho]
    if redondos.size and (sirven := signo * f(redondos) >= y[i] - 4 * EPSILON * abs(y[i])).any():
        return float(redondos[sirven.argmax()])
    return float(x[i])
