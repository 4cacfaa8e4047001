"""La esperanza de una ley cuya supervivencia se sustituye por g(S)."""

import math

import numpy as np

from .._base.errores import avisar
from .._base.tipos import Arreglo, Funcion
from .._numerico.cuadratura import Estimacion, integrar, sumar, sumar_serie
from ..probabilidad._ley import donde
from ..probabilidad.distribucion import Distribucion


def esperanza_distorsionada(X: Distribucion, g: Funcion, dual: Funcion, cantidad: str) -> float:
    """c + ∫ g(S) a la derecha de c − ∫ (1 − g(S)) a su izquierda, cuando se sabe finita.

    `g` recibe ln S, para llegar a donde S ya no cabe en un flotante; `dual` da 1 − g(S) a partir de F.
    """
    inicio, fin = X._extremos
    centro = inicio if inicio >= 0 else min(0.0, fin) if X._centro_y_escala[0] == 0 else X._centro_y_escala[0]
    partes = [Estimacion(centro, 0.0, abs(centro))]

    def log_s(x: Arreglo) -> Arreglo:
        logaritmos = np.log(np.clip(X._S(x), 0, 1))
        return donde((logaritmos < -600) & (x < fin), X._logsf, x, logaritmos)

    def peso(x: Arreglo) -> Arreglo:
        """Se anula donde S deja de conocerse: desde ahí, la cuadratura extrapola la cola."""
        logaritmos = log_s(x)
        return np.where(logaritmos > -np.inf, np.exp(np.maximum(logaritmos, -600)), 0.0)

    def cociente(x: Arreglo) -> Arreglo:
        logaritmos = log_s(x)
        return g(logaritmos) / np.exp(np.maximum(logaritmos, -600))

    if not X._tiene_densidad:
        puntos = np.union1d(X._tabla_de_atomos[0], [centro])
        x, anchos = puntos[:-1], np.diff(puntos)
        derecha = x >= centro
        if derecha.any():
            terminos = g(log_s(x[derecha])) * anchos[derecha]
            partes.append(sumar_serie(terminos[terminos > 0], sigue_despues=math.isinf(fin)))
        if not derecha.all():
            terminos = dual(X._F(x[~derecha])) * anchos[~derecha]
            partes.append(sumar_serie(terminos, sigue_antes=math.isinf(inicio)).por(-1))
    else:
        malla = X._malla
        derecha, izquierda = (
            malla[(malla > centro) & (malla < fin)],
            malla[(malla < centro) & (malla > inicio)],
        )
        if math.isinf(fin):
            partes.append(integrar(cociente, np.r_[centro, derecha, fin], peso))
        else:
            partes.append(integrar(lambda x: g(log_s(x)), np.r_[centro, derecha, fin]))
        partes.append(integrar(lambda x: dual(X._F(x)), np.r_[inicio, izquierda, centro]).por(-1))
    total = sumar(partes)
    avisar(cantidad, total.relativo, X._tolerancia)
    return total.valor
