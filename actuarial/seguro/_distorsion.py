"""La esperanza de una ley cuya supervivencia se sustituye por g(S)."""

import math

import numpy as np

from .._base.errores import avisar, retener_avisos
from .._base.tipos import Arreglo, Funcion
from .._numerico.cuadratura import Estimacion, integrar, sumar, sumar_serie
from .._numerico.paneles import partir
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

    if not X._tiene_densidad:
        puntos = np.union1d(X._tabla_de_atomos[0], [centro])
        derecha = puntos[puntos >= centro]
        encima = _escalones(altura, derecha, sigue_despues=math.isinf(fin))
        debajo = _escalones(falta, puntos[puntos <= centro], sigue_antes=math.isinf(inicio))
    else:
        if X._ruido and (derecha := _lo_que_pesa(X, altura, centro)).size:
            area = float(altura(derecha[:-1]) @ np.diff(derecha))
            ruido = max(X._ruido, 0.1 * _error_heredado(X, altura, derecha, area) / area)
            paneles = partir(altura, derecha, ruido=ruido)
            encima = Estimacion(paneles.valor.sum(), paneles.error.sum(), paneles.magnitud.sum())
        else:
            derecha = np.union1d(np.clip(X._malla, centro, fin), [centro])
            encima = _area(X, g, np.r_[derecha, fin])
        izquierda = np.clip(X._malla, inicio, centro) if inicio < centro else []
        debajo = integrar(falta, np.r_[inicio, izquierda, centro], ruido=X._ruido)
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

    return integrar(cociente, bordes, peso, ruido=X._ruido)


def _lo_que_pesa(X: Distribucion, altura: Funcion, desde: float) -> Arreglo:
    """Bordes hasta donde el área que falta es despreciable, o ninguno si la cola hay que extrapolarla.

    La cola remota de un total es cara, así que se avanza paso a paso.
    """
    (centro, escala), fin = X._centro_y_escala, X._extremos[1]
    bordes, area = [desde], 0.0
    while (x := bordes[-1]) < fin:
        paso = escala + (x - centro) * (1 if x < centro + 100 * escala else 3) if x >= centro else centro - x
        bordes.append(x := min(x + paso, fin if fin - x < 1e-9 * escala else x + 0.75 * (fin - x)))
        area += (alto := en_un_punto(altura, x)) * (x - bordes[-2])
        if (
            x > 1e100
            or x == bordes[-2]
            or (math.isinf(fin) and not alto and _aun_pesaba(altura, bordes, area))
        ):
            return np.empty(0)
        alcance = 0.01 * X._ruido * area / alto if alto else math.inf
        if fin - x <= alcance or (x - desde <= alcance and _exceso_medio(X, x) <= alcance):
            break
    return np.union1d(bordes, np.clip(X._hitos, desde, bordes[-1]))


def _aun_pesaba(altura: Funcion, bordes: list[float], area: float) -> bool:
    """Si S se redondeó a 0 en una cola que decaía despacio."""
    return len(bordes) > 12 and en_un_punto(altura, bordes[-2]) * (bordes[-1] - bordes[0]) > 1e-9 * area


def _exceso_medio(X: Distribucion, x: float) -> float:
    """Delata a una masa diminuta pero muy lejana."""
    with retener_avisos():
        return en_un_punto(X._exceso, x) / cola if (cola := en_un_punto(X._S, x)) else 0.0


def _error_heredado(X: Distribucion, altura: Funcion, x: Arreglo, area: float) -> float:
    """Lo que pasa al área del error de S. Por ser cóncava, g no amplía un error relativo."""
    if not X._ruido or x.size < 2:
        return 0.0
    x = x[np.unique(np.linspace(0, x.size - 1, _PUNTOS_DE_CONTROL).round().astype(int))]
    medios = (x[:-1] + x[1:]) / 2
    aportes = altura(medios) * np.diff(x)
    return sum(
        aportes[i] * min(X._error_en("sf", medios[i : i + 1]), 1.0)
        for i in np.flatnonzero(aportes > 1e-3 * X._tolerancia * area)
    )
