"""La moda de una distribución que no tiene fórmula para ella."""

import numpy as np

from actuarial._base.errores import avisar, retener_avisos
from actuarial._base.tipos import TOL_AGREGADO, TOL_CUADRATURA, TOL_FORMULA, Arreglo
from actuarial._base.umbrales import EPSILON
from actuarial.probabilidad._nucleo import Nucleo

#: La densidad se mira en tantos puntos de la partición; cada ronda estrecha después 16 veces el máximo.
_PUNTOS_INICIALES, _PUNTOS_POR_RONDA, _RONDAS = 1025, 33, 13
#: Los anchos, en dispersiones, con que se prueba a ajustar un polinomio a la cima.
_ANCHOS_DE_LA_CIMA = 4.0 ** -np.arange(2, 9)


def _primer_maximo(alturas: Arreglo, empate: float = TOL_FORMULA) -> int:
    alturas = np.where(np.isnan(alturas), 0.0, alturas)
    return int(np.argmax(alturas >= alturas.max() * (1 - empate)))


def moda(n: Nucleo) -> float:
    """El primer átomo de mayor masa o, sin átomos, el primer máximo de la densidad."""
    if n.tiene_atomos and n.atomos[0].size:
        valores, masas = n.atomos
        return float(valores[_primer_maximo(masas)])
    with retener_avisos():  # Solo son puntos en que mirar.
        bordes = np.union1d(n.particion, n.cuantil(np.linspace(0.05, 0.95, 19)))
    x = np.interp(np.linspace(0, bordes.size - 1, _PUNTOS_INICIALES), np.arange(bordes.size), bordes)
    x = np.union1d(x, bordes)
    i = _primer_maximo(n.pdf(x))
    for _ in range(_RONDAS):
        x = np.linspace(x[max(i - 1, 0)], x[min(i + 1, x.size - 1)], _PUNTOS_POR_RONDA)
        i = _primer_maximo(n.pdf(x), 4 * EPSILON)
    escala = n.centro_y_escala[1]
    # Si el máximo toca una singularidad y la densidad no baja al llegar, la moda es esa singularidad.
    singulares = n.singularidades
    distancias = np.abs(singulares - x[i]) / (escala + abs(x[i]))
    igual_de_altas = n.pdf(singulares) >= n.pdf(x[i : i + 1]) * (1 - TOL_CUADRATURA)
    if (
        pegadas := singulares[(distancias <= TOL_FORMULA) | (igual_de_altas & (distancias <= TOL_AGREGADO))]
    ).size:
        return float(pegadas[0])
    return float(f"{_afinar_cima(n, float(x[i])):.12g}")  # Las demás cifras son ruido.


def _afinar_cima(n: Nucleo, x: float) -> float:
    """En una cima suave, comparar alturas da la mitad de las cifras. El cero de la derivada da las demás."""
    h = n.centro_y_escala[1] * _ANCHOS_DE_LA_CIMA
    h = h[n.es_suave(x - 2 * h, x + 2 * h)]
    f = n.pdf((x + np.arange(-2, 3)[:, None] * h).ravel()).reshape(5, -1)
    # Un paso de Newton, con diferencias centradas de cuarto orden, para cada ancho.
    pasos = h * (np.array([1, -8, 0, 8, -1]) @ f) / (np.array([1, -16, 30, -16, 1]) @ f)
    desacuerdos = np.nan_to_num(np.abs(np.diff(pasos)), nan=np.inf)
    if not desacuerdos.size or desacuerdos.min() == np.inf:
        return x
    mejor, escala = int(desacuerdos.argmin()), abs(x) + n.centro_y_escala[1]
    vertice = x + float(pasos[mejor + 1])
    en_x, en_el_vertice = n.pdf(np.array([x, vertice]))
    if not en_el_vertice >= en_x * (1 - max(n.ruido, TOL_CUADRATURA)):  # Era un pico, y x ya es exacto.
        return x
    avisar("La moda", desacuerdos[mejor] / escala, TOL_AGREGADO, "La densidad es casi plana en su máximo.")
    return 0.0 if abs(vertice) <= max(desacuerdos[mejor], TOL_FORMULA * escala) else vertice
