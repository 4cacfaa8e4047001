"""Las dos búsquedas de la teoría de la ruina, sin pedir un intervalo: el coeficiente y el capital."""

import functools
import math
from collections.abc import Callable

import numpy as np

from actuarial._base.errores import NoExiste
from actuarial._base.tipos import Arreglo, Funcion

_CORTES = 32


def raiz_positiva(exponente: Funcion, deriva: float, escala: float, *, diverge: bool) -> float:
    """La raíz positiva de una función convexa que sale de 0 con pendiente `-deriva` y puede valer `inf`.

    Si `diverge`, crece sin límite antes de valer `inf`: hay raíz, aunque esté pegada a ese punto.
    """
    from scipy.optimize import brentq

    @functools.cache
    def cociente(r: float) -> float:
        with np.errstate(all="ignore"):
            return float(exponente(np.array([r]))[0]) / r if r else -deriva

    baja, alta, infinita = 0.0, 0.01 / escala, math.inf
    while not 0 <= (valor := cociente(alta)) < math.inf:
        baja, infinita = (alta, infinita) if valor < 0 else (baja, alta)
        alta = min(4 * alta, (baja + infinita) / 2)
        if not baja < alta < infinita:
            if diverge:
                return baja
            raise NoExiste(
                "No hay coeficiente de ajuste: la función generadora de momentos deja de ser finita antes "
                "de que la ecuación de ajuste tenga raíz. ruina(u) no lo necesita."
            )
    # Si la FGM sale de una cuadratura, las últimas cifras son ruido: basta un paso de la secante.
    raiz = float(brentq(cociente, baja, alta, xtol=1e-300, rtol=1e-9, maxiter=500))
    a, b = raiz * (1 - 2e-9), min(raiz * (1 + 2e-9), alta)
    if 0 < (cambio := cociente(b) - cociente(a)) < 1e-7 * deriva:
        return raiz - cociente(raiz) * (b - a) / cambio
    return float(brentq(cociente, baja, alta, xtol=1e-300, rtol=1e-15, maxiter=500))


def capitales(
    ruina: Callable[[Arreglo], tuple[Arreglo, Arreglo]], metas: Arreglo, escala: float, tolerancia: float
) -> tuple[Arreglo, Arreglo]:
    """Para cada meta, el menor capital con `ruina` no mayor que ella, y su error relativo.

    Como muchos capitales cuestan lo que uno, cada ronda parte los intervalos en `_CORTES`. Termina cuando
    la ruina es recta dentro del intervalo o, si ahí salta, cuando el intervalo es un punto.
    """
    metas = metas * (1 + 1e-12)
    malla = escala * np.concatenate([[0], np.geomspace(1 / 64, 16, 21)])
    valores, errores = ruina(malla)
    while valores[-1] > metas.min() and malla[-1] < 1e300:
        nuevos = malla[-1] * np.geomspace(1, max(4, malla[-1] / escala / 1e4), 5)[1:].clip(
            max=1e300 / malla[-1]
        )
        valores, errores = np.hstack([(valores, errores), ruina(nuevos)])
        malla = np.concatenate([malla, nuevos])

    resultado = np.where(valores[0] <= metas, 0.0, math.inf)
    error = np.zeros(metas.size)
    activas = np.flatnonzero((valores[0] > metas) & (valores[-1] <= metas))
    i = (valores <= metas[activas, None]).argmax(axis=1)
    baja, alta = malla[i - 1], malla[i]
    # Cuánto cambia el capital por cada cambio relativo de la ruina.
    elasticidad = (alta - baja) / np.minimum(np.log(valores[i - 1] / valores[i]), 30)
    while activas.size:
        puntos = np.linspace(baja, alta, _CORTES + 1, axis=1)
        valores, errores = (parte.reshape(puntos.shape) for parte in ruina(puntos.ravel()))
        filas, meta = np.arange(activas.size), metas[activas]
        i = np.clip((valores > meta[:, None]).sum(axis=1), 1, _CORTES)
        baja, alta, antes, despues = (
            puntos[filas, i - 1],
            puntos[filas, i],
            valores[filas, i - 1],
            valores[filas, i],
        )
        incierto = np.maximum(errores[filas, i - 1], errores[filas, i]) * elasticidad / alta
        ancho, pendientes = (alta - baja) / alta, -np.diff(valores, axis=1)
        curvatura = np.ptp(pendientes, axis=1) / pendientes.max(axis=1)
        # Con pendientes parecidas no hay salto, y se puede interpolar.
        recta = (curvatura < 0.5) & (ancho * curvatura < tolerancia / 30) & (antes > despues)
        resultado[activas] = np.where(recta, baja + (alta - baja) * (antes - meta) / (antes - despues), alta)
        error[activas] = incierto
        for k in np.flatnonzero(~recta & (ancho <= 1e-10)):
            # La ruina perdona el redondeo, y salta un poco antes de llegar a la cifra redonda.
            redondo = float(f"{alta[k]:.9g}")
            resultado[activas[k]] = (
                redondo if baja[k] < redondo < alta[k] * (1 + 3e-12) else alta[k] * (1 + 1e-12)
            )
        sigue = ~recta & (ancho > np.maximum(1e-13, np.minimum(incierto / 4, 0.01))) & (alta > 1e-13 * escala)
        activas, baja, alta, elasticidad = activas[sigue], baja[sigue], alta[sigue], elasticidad[sigue]
    return resultado, error
