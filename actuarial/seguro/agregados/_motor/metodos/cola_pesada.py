r"""Método de la cola pesada: muy lejos, el total es grande porque lo es uno solo de sus montos.

$P(S>x)\approx E[N]\,P(X>x-m)$, donde $m$ es lo que en promedio suman los montos que acompañan al grande.
El error es el efecto de la dispersión de esa suma, más el de que haya dos montos grandes.
"""

import math

import numpy as np

from actuarial._base.tipos import Arreglo
from actuarial._base.umbrales import MASA_DESPRECIABLE
from actuarial.seguro.agregados._motor.consulta import DERECHA, IZQUIERDA, Cantidad, Consulta, Respuesta
from actuarial.seguro.agregados._motor.geometria import Geometria
from actuarial.seguro.agregados._motor.metodos.base import Metodo
from actuarial.seguro.agregados._motor.metodos.exacto import Exacto

#: A cuántas veces la dispersión de los demás montos tiene que estar el punto.
_LEJOS = 500
#: Con un índice de cola apenas mayor que 2, la varianza existe pero no describe la dispersión.
_INDICE_CON_VARIANZA = 2.1


class ColaPesada(Metodo):
    """Solo responde donde su error es diez veces menor que la meta, porque es una estimación asintótica."""

    nombre = "cola pesada"
    motivo = (
        f"un monto no tiene FGM; solo responde a más de {_LEJOS} desviaciones del centro, y si ahí su "
        "error ya es menor que 1e-8"
    )

    def __init__(self, geometria: Geometria, exacto: Exacto) -> None:
        self._geometria, self._exacto = geometria, exacto

    def responder(self, consulta: Consulta) -> Respuesta:
        respuesta, geometria = Respuesta.vacia(consulta.x.size), self._geometria
        if (i := np.flatnonzero(consulta.x > geometria.centro + _LEJOS * geometria.escala)).size:
            valor, error = self._un_gran_monto(consulta.x[i], consulta.cantidad)
            if consulta.cantidad is Cantidad.COLA and consulta.lado is IZQUIERDA:
                valor = 1 - valor
            bien = error <= np.maximum(
                consulta.meta / 10 * consulta.parte(i).tamano(valor), MASA_DESPRECIABLE
            )
            respuesta.valor[i[bien]], respuesta.error[i[bien]] = valor[bien], error[bien]
        return respuesta

    def resto(self, consulta: Consulta) -> Respuesta:
        return self._exacto.restar_de(self.responder(consulta), consulta)

    def _un_gran_monto(self, x: Arreglo, cantidad: Cantidad) -> Respuesta:
        terminos = self._geometria.terminos
        con_varianza = all(
            min(c.momentos for c in t.monto.nucleo.colas) > _INDICE_CON_VARIANZA for t in terminos
        )
        valor, error, a_medias, dobles, radios = np.zeros((5, x.size))
        companias = (
            self._companias() if con_varianza else [(0.0, self._radio_sin_varianza(x))] * len(terminos)
        )
        for t, (media, radio) in zip(terminos, companias, strict=True):
            if t.monto.soporte[1] < x.min() / 4:
                continue
            N, y = t.frecuencia, x - media
            puntos = np.concatenate([y - radio, y, y + radio, x / 2])
            antes, en, despues, mitad = N.media * t.monto.entero_en(puntos, cantidad, DERECHA).reshape(4, -1)
            valor, a_medias, radios = valor + en, a_medias + mitad, np.maximum(radios, radio)
            # Si se restó la media, el término de primer orden se cancela y queda la curvatura.
            error += np.abs(antes + despues - 2 * en) if con_varianza else np.abs(antes - despues)
            dobles += max(N.media, N.otros.media) * t.monto.nucleo.sf(x / 4)
        lejos = x - self._geometria.centro > _LEJOS * radios
        return Respuesta(valor, np.where(lejos, error + 4 * dobles * a_medias, math.inf))

    def _companias(self) -> list[tuple[float, Arreglo | float]]:
        """Por término, la media y vez y media la desviación de lo que acompaña a uno de sus montos."""
        terminos = self._geometria.terminos
        media, varianza = self._geometria.media, sum(t.varianza for t in terminos)
        companias: list[tuple[float, Arreglo | float]] = []
        for t in terminos:
            otros, mu = t.frecuencia.otros, t.monto.nucleo.media
            suya = max(varianza - t.varianza, 0.0) + otros.media * t.monto.X.var() + otros.varianza * mu**2
            companias.append((media - t.media + otros.media * mu, 1.5 * math.sqrt(suya)))
        return companias

    def _radio_sin_varianza(self, x: Arreglo) -> Arreglo:
        """Lo que pueden sumar los demás montos si ninguno pasa de x."""
        radio = np.full(x.size, abs(self._geometria.centro) + 4 * self._geometria.escala)
        for t in self._geometria.terminos:
            radio += max(t.frecuencia.media, t.frecuencia.otros.media) * np.abs(t.monto.nucleo.limitada(x))
        return radio
