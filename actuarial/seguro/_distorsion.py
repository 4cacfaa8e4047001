"""La esperanza de una ley cuya supervivencia se sustituye por g(S)."""

import math

import numpy as np

from .._base.errores import avisar
from .._base.tipos import TOL_CUADRATURA, Arreglo, Funcion
from .._numerico.cuadratura import Estimacion, integrar, sumar, sumar_serie
from ..probabilidad._ley import donde, en_un_punto
from ..probabilidad.distribucion import Distribucion

#: Por debajo de este logaritmo, S está cerca de no caber en un flotante.
_LOG_MINIMO = -600
_PUNTOS_DE_CONTROL = 24


def esperanza_distorsionada(X: Distribucion, g: Funcion, dual: Funcion, cantidad: str) -> float:
    """c + ∫ g(S) a la derecha de c − ∫ (1 − g(S)) a su izquierda, cuando se sabe finita.

    `g` recibe ln S, para llegar a donde S ya no cabe en un flotante; `dual` da 1 − g(S) a partir de F.
    """
    inicio, fin = X._extremos
    centro = inicio if inicio >= 0 else X._centro_y_escala[0]

    def altura(x: Arreglo) -> Arreglo:
        return g(_log_sf(X, x))

    def falta(x: Arreglo) -> Arreglo:
        return dual(np.clip(X._F(x), 0, 1))

    puntos = np.union1d(X._malla if X._tiene_densidad else X._tabla_de_atomos[0], [centro])
    derecha, izquierda = puntos[(puntos >= centro) & (puntos <= fin)], puntos[puntos <= centro]
    if X._tiene_densidad:
        derecha, hasta = _alcance(X, altura, derecha)
        encima = _area(X, g, np.r_[derecha, hasta])
        debajo = integrar(falta, np.r_[inicio, izquierda[izquierda > inicio]])
    else:
        encima = _escalones(altura, derecha, sigue_despues=math.isinf(fin))
        debajo = _escalones(falta, izquierda, sigue_antes=math.isinf(inicio))
    heredado = Estimacion(error=_error_heredado(X, altura, derecha, encima.valor))
    total = sumar([Estimacion(centro, 0.0, abs(centro)), encima, debajo.por(-1), heredado])
    avisar(cantidad, total.relativo, X._tolerancia)
    return total.valor


def _log_sf(X: Distribucion, x: Arreglo) -> Arreglo:
    logaritmos = np.log(np.clip(X._S(x), 0, 1))
    return donde((logaritmos < _LOG_MINIMO) & (x < X._extremos[1]), X._logsf, x, logaritmos)


def _escalones(altura: Funcion, x: Arreglo, **sigue: bool) -> Estimacion:
    terminos = altura(x[:-1]) * np.diff(x) if x.size > 1 else np.empty(0)
    return sumar_serie(terminos[terminos > 0], **sigue)


def _area(X: Distribucion, g: Funcion, bordes: Arreglo) -> Estimacion:
    if math.isfinite(bordes[-1]):
        return integrar(lambda x: g(_log_sf(X, x)), bordes)

    def peso(x: Arreglo) -> Arreglo:
        """Se anula donde S deja de conocerse: desde ahí, la cuadratura extrapola la cola."""
        logaritmos = _log_sf(X, x)
        return np.where(logaritmos > -np.inf, np.exp(np.maximum(logaritmos, _LOG_MINIMO)), 0.0)

    def cociente(x: Arreglo) -> Arreglo:
        logaritmos = _log_sf(X, x)
        return g(logaritmos) / np.exp(np.maximum(logaritmos, _LOG_MINIMO))

    return integrar(cociente, bordes, peso)


def _alcance(X: Distribucion, altura: Funcion, x: Arreglo) -> tuple[Arreglo, float]:
    """Los bordes de la integral y su final. La cola remota de un total es cara: se evita si no pesa."""
    if X._tolerancia <= TOL_CUADRATURA or x.size < 2:
        return x, X._extremos[1]
    area, centro = float(altura(x[1:]) @ np.diff(x)), X._centro_y_escala[0]
    for _ in range(12):
        lejos = min(x[-1] + max(x[-1] - centro, X._centro_y_escala[1]), X._extremos[1])
        aporte = en_un_punto(altura, x[-1]) * (lejos - x[0])
        if 0 < aporte < 1e-4 * X._tolerancia * area and math.isinf(X._las_colas[1].momentos):
            return x, float(x[-1])
        if not aporte or lejos == x[-1]:
            break
        x = np.r_[x, lejos]
    return x, X._extremos[1]


def _error_heredado(X: Distribucion, altura: Funcion, x: Arreglo, area: float) -> float:
    """Lo que pasa al área del error de S. Por ser cóncava, g no amplía un error relativo."""
    if X._tolerancia <= TOL_CUADRATURA or x.size < 2:
        return 0.0
    x = x[np.unique(np.linspace(0, x.size - 1, _PUNTOS_DE_CONTROL).round().astype(int))]
    medios = (x[:-1] + x[1:]) / 2
    aportes = altura(medios) * np.diff(x)
    return sum(
        aportes[i] * min(X._error_en("sf", medios[i : i + 1]), 1.0)
        for i in np.flatnonzero(aportes > 1e-3 * X._tolerancia * area)
    )
