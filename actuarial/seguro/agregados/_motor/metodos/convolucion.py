r"""Método de la convolución: con solo dos sumandos, $P(X+Y>x)=E[S_Y(x-X)]$ es una cuadratura.

Cuesta milisegundos por punto, así que queda para donde Fourier no llega: las esquinas de la densidad y
las colas pesadas por ambos lados. El error es el de la cuadratura.
"""

import math

import numpy as np

from actuarial._numerico.cuadratura import Estimacion, sumar
from actuarial._numerico.progreso import avanzar
from actuarial.seguro.agregados._motor.consulta import Cantidad, Consulta, Respuesta
from actuarial.seguro.agregados._motor.geometria import Geometria
from actuarial.seguro.agregados._motor.metodos.base import Metodo
from actuarial.seguro.agregados._motor.metodos.exacto import Exacto
from actuarial.seguro.agregados._motor.monto import Monto

#: Cuántos puntos se calculan de una vez; si un sumando es otro total, cada uno tarda mucho más.
_MAXIMO_DE_PUNTOS, _MAXIMO_SOBRE_UN_TOTAL = 500, 32
#: Con colas de potencia de menor índice hacia ambos lados, ningún monto se puede recortar.
_INDICE_RECORTABLE = 3.5
#: En cuántas singularidades de Y se parte la integral, como mucho.
_MAXIMO_DE_CORTES = 20


class Convolucion(Metodo):
    """El total X + Y + constante."""

    nombre = "convolución"
    motivo = "solo hay dos sumandos continuos, y su integral de convolución se puede calcular"

    def __init__(self, X: Monto, Y: Monto, constante: float, exacto: Exacto) -> None:
        self._X, self._Y, self._constante, self._exacto = X, Y, constante, exacto
        self._maximo = _MAXIMO_SOBRE_UN_TOTAL if X.nucleo.ruido or Y.nucleo.ruido else _MAXIMO_DE_PUNTOS
        self.pesadas_por_ambos_lados = all(
            min(de_X.momentos, de_Y.momentos) < _INDICE_RECORTABLE
            for de_X, de_Y in zip(X.nucleo.colas, Y.nucleo.colas, strict=True)
        )

    @classmethod
    def si_son_dos(cls, geometria: Geometria, exacto: Exacto) -> "Convolucion | None":
        """El método, si los términos son dos sumandos continuos y quizá constantes."""
        variables = [t for t in geometria.terminos if t.soporte[0] < t.soporte[1]]
        if not all(t.frecuencia.fija and t.monto.continua for t in variables):
            return None
        if sum(t.frecuencia.media for t in variables) != 2:
            return None
        constante = sum(t.soporte[0] for t in geometria.terminos if t not in variables)
        return cls(variables[0].monto, variables[-1].monto, constante, exacto)

    def responder(self, consulta: Consulta) -> Respuesta:
        respuesta = Respuesta.vacia(consulta.x.size)
        for i, x in enumerate((consulta.x[: self._maximo] - self._constante).tolist()):
            respuesta.valor[i], respuesta.error[i], _ = self._integral(x, consulta)
            avanzar()
        return respuesta

    def resto(self, consulta: Consulta) -> Respuesta:
        return self._exacto.restar_de(self.responder(consulta), consulta)

    def _integral(self, x: float, c: Consulta) -> Estimacion:
        """Con la cuadratura de X, que conoce sus singularidades, partida en las de Y."""
        X, Y = self._X, self._Y
        de_Y = Y.nucleo.singularidades
        cortes = x - np.r_[de_Y[:: 1 + de_Y.size // _MAXIMO_DE_CORTES], Y.nucleo.centro_y_escala[0]]
        bordes = np.unique(np.r_[-math.inf, cortes, math.inf]).tolist()
        partes = [
            X.nucleo.integrar(lambda y: Y.entero_en(x - y, c.cantidad, c.lado), a, b)
            for a, b in zip(bordes, bordes[1:], strict=False)
        ]
        if c.cantidad is Cantidad.DENSIDAD and Y.atomos.valores.size:
            partes.append(Estimacion(float(X.nucleo.pdf(x - Y.atomos.valores) @ Y.atomos.masas)))
        return sumar(partes)
