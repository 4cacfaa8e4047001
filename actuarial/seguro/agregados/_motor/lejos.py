"""Muy lejos en una cola pesada, el total es grande porque lo es uno solo de sus montos."""

import math

import numpy as np

from actuarial._base.tipos import Arreglo
from actuarial.seguro.agregados._motor.forma import Forma


def un_gran_monto(forma: Forma, x: Arreglo, orden: int) -> tuple[Arreglo, Arreglo]:
    """La densidad (orden 0), la cola derecha (1) o su integral (2) de todo el total, y su error.

    Se desplaza la cola de cada monto lo que en promedio suman los que lo acompañan. El error es el
    efecto de la dispersión de esa suma, más el de que haya dos montos grandes.
    """
    terminos = forma.terminos
    con_varianza = all(min(cola.momentos for cola in t.monto.X._nucleo.colas) > 2.1 for t in terminos)
    valor, error, a_medias, dobles, radios = np.zeros((5, x.size))
    if con_varianza:
        momentos = [t.momentos for t in terminos]
        media, varianza = np.sum(momentos, axis=0)
    else:
        radio = (
            abs(forma.centro)
            + 4 * forma.escala
            + sum(
                max(t.conteo.media, t.conteo.otros.media) * np.abs(t.monto.X._nucleo.limitada(x))
                for t in terminos
            )
        )
    for i, t in enumerate(terminos):
        X, otros = t.monto.X, t.conteo.otros
        if math.isfinite(t.monto.soporte[1]) and t.monto.soporte[1] < x.min() / 4:
            continue
        y = x
        if con_varianza:
            y = x - (media - momentos[i][0] + otros.media * X._nucleo.media)
            dispersion = (
                max(varianza - momentos[i][1], 0.0)
                + otros.media * X.var()
                + otros.varianza * X._nucleo.media**2
            )
            radio = np.full(x.size, 1.5 * math.sqrt(dispersion))
        puntos = np.concatenate([y - radio, y, y + radio, x / 2])
        antes, en, despues, mitad = t.conteo.media * (X._nucleo.pdf, X._nucleo.sf, X._nucleo.stop_loss)[
            orden
        ](puntos).reshape(4, -1)
        valor, a_medias, radios = valor + en, a_medias + mitad, np.maximum(radios, radio)
        error += np.abs(antes + despues - 2 * en) if con_varianza else np.abs(antes - despues)
        dobles += max(t.conteo.media, otros.media) * X._nucleo.sf(x / 4)
    return valor, np.where(x - forma.centro > 500 * radios, error + 4 * dobles * a_medias, math.inf)
