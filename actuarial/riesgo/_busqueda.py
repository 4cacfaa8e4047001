"""Las dos búsquedas de la teoría de la ruina, sin pedir un intervalo: el coeficiente y el capital."""

import functools
import math
from collections.abc import Callable

import numpy as np

from actuarial._base.errores import NoExiste
from actuarial._base.tipos import TOL_CUADRATURA, TOL_FORMULA, Arreglo, Funcion
from actuarial._base.umbrales import EPSILON, MAXIMO_FIABLE

#: Da la ruina y su error relativo con cada capital.
Ruina = Callable[[Arreglo], tuple[Arreglo, Arreglo]]
_CORTES = 32
#: Los capitales pequeños por los que se empieza, en escalas.
_PEQUENOS = np.concatenate([[0], np.geomspace(1 / 64, 16, 21)])
#: Un intervalo de este ancho relativo en que la ruina sigue sin ser recta contiene un salto.
_ANCHO_DE_UN_SALTO = 1e-10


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
    raiz = float(brentq(cociente, baja, alta, xtol=1 / MAXIMO_FIABLE, rtol=TOL_CUADRATURA, maxiter=500))
    a, b = raiz * (1 - 2 * TOL_CUADRATURA), min(raiz * (1 + 2 * TOL_CUADRATURA), alta)
    if 0 < (cambio := cociente(b) - cociente(a)) < 100 * TOL_CUADRATURA * deriva:
        return raiz - cociente(raiz) * (b - a) / cambio
    return float(brentq(cociente, baja, alta, xtol=1 / MAXIMO_FIABLE, rtol=4 * EPSILON, maxiter=500))


def holgura_para(metas: Arreglo) -> Funcion:
    """Lejos de toda meta, de una ruina solo importa de qué lado queda: se le admite más error."""

    def holgura(ruinas: Arreglo) -> Arreglo:
        distancias = np.abs(np.log(ruinas[:, None] / metas)).min(axis=1)
        return 1 + 100 * np.fmin(distancias, 1.0)

    return holgura


def _acotar(ruina: Ruina, metas: Arreglo, escala: float, tipico: float) -> tuple[Arreglo, Arreglo]:
    """Capitales crecientes y sus ruinas, que abarcan todas las metas si algún capital finito las alcanza."""
    u = np.array([tipico, 1.25 * tipico]) if tipico > escala * _PEQUENOS[-1] else escala * _PEQUENOS
    valores, factor = ruina(u)[0], 2.0 if u[0] else 4.0
    while valores[0] <= metas.max() and u[0] > 0:
        nuevos = (
            u[:1] / 2 if u[0] > 2 * escala * _PEQUENOS[-1] else escala * _PEQUENOS[escala * _PEQUENOS < u[0]]
        )
        u, valores = np.concatenate([nuevos, u]), np.concatenate([ruina(nuevos)[0], valores])
    while valores[-1] > metas.min() and u[-1] < MAXIMO_FIABLE:
        # Con una cola muy pesada el capital puede ser astronómico: lejos, los saltos se agrandan.
        salto = min(max(factor, u[-1] / max(escala, tipico) / 10_000), MAXIMO_FIABLE / u[-1])
        nuevos = u[-1] * np.geomspace(1, salto, 5)[1:]
        u, valores = np.concatenate([u, nuevos]), np.concatenate([valores, ruina(nuevos)[0]])
    return u, valores


def capitales(
    ruina: Ruina, metas: Arreglo, escala: float, tolerancia: float, tipico: float
) -> tuple[Arreglo, Arreglo]:
    """Para cada meta, el menor capital con `ruina` no mayor que ella, y su error relativo.

    Como muchos capitales cuestan lo que uno, cada ronda parte los intervalos en `_CORTES`. Termina cuando
    la ruina es recta dentro del intervalo o, si ahí salta, cuando el intervalo es un punto.
    """
    metas = metas * (1 + TOL_FORMULA)
    malla, valores = _acotar(ruina, metas, escala, tipico)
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
        for k in np.flatnonzero(~recta & (ancho <= _ANCHO_DE_UN_SALTO)):
            # La ruina perdona el redondeo, y salta un poco antes de llegar a la cifra redonda.
            redondo = float(f"{alta[k]:.9g}")
            resultado[activas[k]] = (
                redondo
                if baja[k] < redondo < alta[k] * (1 + 3 * TOL_FORMULA)
                else alta[k] * (1 + TOL_FORMULA)
            )
        sigue = (
            ~recta
            & (ancho > np.maximum(TOL_FORMULA / 10, np.minimum(incierto / 4, 0.01)))
            & (alta > TOL_FORMULA / 10 * escala)
        )
        activas, baja, alta, elasticidad = activas[sigue], baja[sigue], alta[sigue], elasticidad[sigue]
    return resultado, error
