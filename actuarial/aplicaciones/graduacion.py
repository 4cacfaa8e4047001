"""La graduación de Whittaker-Henderson."""

import numpy as np

from actuarial._base import validacion as v
from actuarial._base.errores import ParametroInvalido
from actuarial._base.llamadas import con_ayuda
from actuarial._base.tipos import Arreglo, Valores
from actuarial.aplicaciones._muestra import por_dato

#: El sistema es denso y su costo crece con el cubo; una tabla por meses de edad tiene unas 1400 filas.
_MAXIMO_DE_TASAS = 2000


def _observadas(tasas: Valores, pesos: Valores) -> tuple[Arreglo, Arreglo]:
    """Las tasas y sus pesos. Una tasa de peso 0 no interviene, así que puede faltar."""
    try:
        brutas = np.array(tasas, dtype=float)
    except (TypeError, ValueError):
        brutas = v.vector("tasas", tasas)
    if brutas.ndim != 1 or not 0 < brutas.size <= _MAXIMO_DE_TASAS:
        raise v.invalido("tasas", brutas, f"ser una lista de entre 1 y {_MAXIMO_DE_TASAS} números")
    w = por_dato("pesos", v.finitos("pesos", pesos), brutas, 1)
    if (w < 0).any():
        raise v.invalido(f"pesos[{w.argmin()}]", w.min(), "ser mayor o igual que 0")
    if (faltan := ~np.isfinite(brutas) & (w > 0)).any():
        i = faltan.argmax()
        raise v.invalido(f"tasas[{i}]", brutas[i], "ser un número finito", "Si falta, dale peso 0.")
    return np.where(w > 0, brutas, 0), w


@con_ayuda
def graduar(tasas: Valores, pesos: Valores, *, suavidad: float, orden: int = 2) -> Arreglo:
    r"""Suaviza unas tasas por el método de Whittaker-Henderson.

    Devuelve los valores $g$ que hacen mínima

    $$\sum w_x(g_x-u_x)^2+h\sum(\Delta^z g_x)^2,$$

    donde $u$ son las tasas, $w$ los pesos, $h$ la suavidad y $z$ el orden. Los pesos se usan tal cual:
    multiplicarlos por 10 equivale a dividir la suavidad entre 10. Nada obliga al resultado a ser positivo;
    para asegurarlo, gradúa los logaritmos de las tasas, con las muertes como pesos.

    Args:
        tasas: Las tasas brutas, a edades consecutivas. Donde el peso es 0 pueden ser NaN o infinitas.
        pesos: Cuánto se confía en cada una, como su exposición; o un solo número para todas.
        suavidad: Con 0 se devuelven las tasas; al crecer, se tiende al polinomio de grado `orden - 1` de
            mínimos cuadrados.
        orden: El de las diferencias que se penalizan.

    Examples:
        >>> from actuarial import graduar
        >>> graduar([1, 4, 1], 1, suavidad=0.5).round(6).tolist()
        [1.75, 2.5, 1.75]
    """
    from scipy.linalg import qr, solve_triangular

    brutas, w = _observadas(tasas, pesos)
    suavidad, orden = v.no_negativo("suavidad", suavidad), v.entero("orden", orden, minimo=1)
    if orden >= brutas.size:
        raise v.invalido("orden", orden, f"ser menor que el número de tasas, {brutas.size}")
    if (con_peso := np.count_nonzero(w)) < (necesarias := orden if suavidad else brutas.size):
        raise ParametroInvalido(
            f"Con orden={orden} y suavidad={suavidad:g} hacen falta {necesarias} tasas con peso positivo, y "
            f"hay {con_peso}: pesos[{w.argmin()}] vale 0."
        )
    # Es un problema de mínimos cuadrados. Las ecuaciones normales, (W + h D'D) g = W u, pierden cifras con
    # una suavidad grande; la factorización QR, con las filas de mayor a menor, no.
    diferencias = np.diff(np.eye(brutas.size), orden, axis=0)
    matriz = np.vstack([np.diag(np.sqrt(w)), np.sqrt(suavidad) * diferencias])
    objetivo = np.append(np.sqrt(w) * brutas, np.zeros(len(diferencias)))
    filas = np.argsort(-np.abs(matriz).max(axis=1), kind="stable")
    q, r, columnas = qr(matriz[filas], mode="economic", pivoting=True)
    return solve_triangular(r, q.T @ objetivo[filas])[np.argsort(columnas)]
