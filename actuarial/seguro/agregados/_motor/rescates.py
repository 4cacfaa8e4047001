"""Dos caminos para los puntos en que Fourier no alcanza la tolerancia."""

import math

import numpy as np

from ...._base.tipos import Arreglo, Funcion
from ...._numerico.cuadratura import sumar
from ....probabilidad.distribucion import Distribucion
from .terminos import Termino

_DISTANCIAS = np.array([1.0, 1.3, 1.8, 2.5, 3.3, 4.2, 5.0])


class Pareja:
    """X + Y + c, donde la integral de convolución se puede calcular directamente."""

    def __init__(self, X: Distribucion, Y: Distribucion, constante: float) -> None:
        self._X, self._Y, self._constante = X, Y, constante
        #: Cuántos puntos atiende de una vez: cada uno cuesta una cuadratura, muy lenta sobre otro total.
        self.maximo = 32 if X._ruido or Y._ruido else 2000
        #: Con colas de potencia hacia ambos lados, ningún monto se puede recortar.
        self.sin_recorte = all(min(X._las_colas[i].momentos, Y._las_colas[i].momentos) < 3.5 for i in (0, 1))

    @classmethod
    def de(cls, terminos: list[Termino]) -> "Pareja | None":
        """La pareja que forman los términos, si son dos sumandos continuos y quizá constantes."""
        variables = [t for t in terminos if t.soporte[0] < t.soporte[1]]
        if not all(t.conteo.fijo and t.monto.continua for t in variables):
            return None
        if sum(t.conteo.media for t in variables) != 2:
            return None
        constante = sum(t.soporte[0] for t in terminos if t not in variables)
        return cls(variables[0].monto.X, variables[-1].monto.X, constante)

    def evaluar(self, x: Arreglo, orden: int, lado: int) -> tuple[Arreglo, Arreglo]:
        """La densidad (orden 0), la cola (1) o su integral (2), y su error."""
        valor, error = np.empty((2, x.size))
        for i, total in enumerate((x - self._constante).tolist()):
            valor[i], error[i] = self._en(total, orden, lado)
        return valor, error

    def _en(self, total: float, orden: int, lado: int) -> tuple[float, float]:
        X, Y = self._X, self._Y

        def de(Z: Distribucion) -> Funcion:
            if orden < 2:
                return Z._f if not orden else Z._S if lado > 0 else Z._F
            return Z._exceso if lado > 0 else lambda z: z - Z._esperanza_limitada(z)

        cortes = total - np.r_[Y._hitos[:: 1 + Y._hitos.size // 20], Y._centro_y_escala[0]]
        bordes = np.unique(np.r_[-math.inf, cortes, math.inf]).tolist()
        suma = sumar(
            X._integrar(lambda y: de(Y)(total - y), a, b) for a, b in zip(bordes, bordes[1:], strict=False)
        )
        atomos, masas = Y._tabla_de_atomos
        de_atomos = float(X._f(total - atomos) @ masas) if atomos.size and not orden else 0.0
        return suma.valor + de_atomos, suma.error


def _pesos_de_lagrange(t: Arreglo, nodos: Arreglo) -> Arreglo:
    pesos = np.ones((t.size, nodos.size))
    for j, nodo in enumerate(nodos):
        for otro in np.delete(nodos, j):
            pesos[:, j] *= (t - otro) / (nodo - otro)
    return pesos


def extrapolar(
    evaluar: Funcion, x: Arreglo, esquinas: Arreglo, sentidos: Arreglo, distancia: float
) -> tuple[Arreglo, Arreglo]:
    """Una función junto a una esquina, a partir de puntos del mismo lado en que sí se conoce bien.

    `evaluar` da dos filas, los valores y sus errores. El filtro redondea las esquinas; el polinomio, no.
    """
    nodos = esquinas[:, None] + sentidos[:, None] * distancia * _DISTANCIAS
    valores, errores = evaluar(nodos.ravel()).reshape(2, *nodos.shape)
    t = np.abs(x - esquinas) / distancia
    fino, grueso = _pesos_de_lagrange(t, _DISTANCIAS), _pesos_de_lagrange(t, _DISTANCIAS[:-1])
    valor = (fino * valores).sum(axis=1)
    error = 4 * np.abs(valor - (grueso * valores[:, :-1]).sum(axis=1)) + (np.abs(fino) * errores).sum(axis=1)
    return valor, np.where(t <= _DISTANCIAS[-1], error, math.inf)
