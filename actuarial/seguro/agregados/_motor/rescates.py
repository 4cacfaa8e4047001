"""Dos caminos para los puntos en que Fourier no alcanza la tolerancia."""

import math

import numpy as np

from actuarial._base.tipos import TOL_AGREGADO, Arreglo, Funcion
from actuarial._numerico.cuadratura import sumar
from actuarial._numerico.paneles import gauss
from actuarial._numerico.redondeo import EPSILON
from actuarial.probabilidad.distribucion import Distribucion
from actuarial.seguro.agregados._motor.monto import Monto
from actuarial.seguro.agregados._motor.terminos import Termino

_DISTANCIAS = np.array([1.0, 1.3, 1.8, 2.5, 3.3, 4.2, 5.0])


class Pareja:
    """X + Y + c, donde la integral de convolución se puede calcular directamente."""

    def __init__(self, primero: Monto, segundo: Monto, constante: float) -> None:
        self._montos, self._constante = (primero, segundo), constante
        self._X, self._Y = X, Y = primero.X, segundo.X
        #: Cuántas cuadraturas adaptativas se hacen de una vez: sobre otro total son muy lentas.
        self._maximo = 32 if X._nucleo.ruido or Y._nucleo.ruido else 500
        #: Con colas de potencia hacia ambos lados, ningún monto se puede recortar.
        self.sin_recorte = all(
            min(X._nucleo.colas[i].momentos, Y._nucleo.colas[i].momentos) < 3.5 for i in (0, 1)
        )

    @classmethod
    def de(cls, terminos: list[Termino]) -> "Pareja | None":
        """La pareja que forman los términos, si son dos sumandos continuos y quizá constantes."""
        variables = [t for t in terminos if t.soporte[0] < t.soporte[1]]
        if not all(t.conteo.fijo and t.monto.continua for t in variables):
            return None
        if sum(t.conteo.media for t in variables) != 2:
            return None
        constante = sum(t.soporte[0] for t in terminos if t not in variables)
        return cls(variables[0].monto, variables[-1].monto, constante)

    def evaluar(self, x: Arreglo, orden: int, lado: int) -> tuple[Arreglo, Arreglo]:
        """La densidad (orden 0), la cola (1) o su integral (2), y su error."""
        (valor, error), faltan = np.empty((2, x.size)), self._maximo
        for i, total in enumerate((x - self._constante).tolist()):
            valor[i], error[i] = self._con_paneles(total, orden, lado)
            if not error[i] <= 0.1 * TOL_AGREGADO * valor[i] + 1e-300 and (faltan := faltan - 1) >= 0:
                valor[i], error[i] = self._en(total, orden, lado)
        return valor, error

    def _con_paneles(self, total: float, orden: int, lado: int) -> tuple[float, float]:
        """Con dos reglas de Gauss, en los paneles en que las dos densidades son suaves. Suele bastar."""
        (X, Y), (primero, segundo) = (self._X, self._Y), self._montos
        desde = max(primero.soporte[0], total - segundo.soporte[1])
        hasta = min(primero.soporte[1], total - segundo.soporte[0])
        if orden == 2 or not -math.inf < desde < hasta < math.inf or not total - hasta < total - desde:
            return 0.0, math.inf
        (p, densidad), (q, _) = (
            primero.particion(desde, hasta),
            segundo.particion(total - hasta, total - desde),
        )
        de_Y = Y._nucleo.pdf if not orden else Y._nucleo.sf if lado > 0 else Y._nucleo.cdf
        reflejados = total - np.r_[q.desde, q.hasta, segundo.atomos.valores]
        bordes = np.unique(np.clip(np.r_[p.desde, p.hasta, reflejados], desde, hasta))
        a, b = bordes[:-1], bordes[1:]
        suaves = np.searchsorted(np.sort(p.desde), a, "right") > np.searchsorted(np.sort(p.hasta), a, "right")
        fina, gruesa = (
            gauss(lambda y: densidad(y) * de_Y(total - y), a[suaves], b[suaves], n) for n in (16, 10)
        )
        sueltos = (p.puntos > desde) & (p.puntos < hasta)
        puntos, masas = p.puntos[sueltos], p.masas[sueltos]
        resto = masas @ de_Y(total - puntos) + primero.atomos.masas @ de_Y(total - primero.atomos.valores)
        if orden:  # Fuera del intervalo, la cola de Y vale 0 por un lado y 1 por el otro.
            resto += primero.continua_en(np.array([hasta if lado > 0 else desde]), 1, lado)[0][0]
        else:
            resto += segundo.atomos.masas @ X._nucleo.pdf(total - segundo.atomos.valores)
        valor = float(fina.sum() + resto)
        # Lo que no se ve: la masa de los paneles diminutos, y el redondeo de las posiciones.
        grano = 1e-10 * np.abs(puntos)
        error = np.abs(fina - gruesa).sum() + masas @ np.abs(
            de_Y(total - puntos - grano) - de_Y(total - puntos + grano)
        )
        if not orden:
            error += q.masas @ X._nucleo.pdf(total - q.puntos)
        error += valor * (p.desacuerdo + 100 * EPSILON * abs(total) / (hasta - desde))
        return valor, float(error)

    def _en(self, total: float, orden: int, lado: int) -> tuple[float, float]:
        """Con la cuadratura adaptativa de X, que conoce sus singularidades."""
        X, Y = self._X, self._Y

        def de(Z: Distribucion) -> Funcion:
            if orden < 2:
                return Z._nucleo.pdf if not orden else Z._nucleo.sf if lado > 0 else Z._nucleo.cdf
            return Z._nucleo.stop_loss if lado > 0 else lambda z: z - Z._nucleo.limitada(z)

        cortes = (
            total
            - np.r_[
                Y._nucleo.singularidades[:: 1 + Y._nucleo.singularidades.size // 20],
                Y._nucleo.centro_y_escala[0],
            ]
        )
        bordes = np.unique(np.r_[-math.inf, cortes, math.inf]).tolist()
        suma = sumar(
            X._nucleo.integrar(lambda y: de(Y)(total - y), a, b)
            for a, b in zip(bordes, bordes[1:], strict=False)
        )
        atomos, masas = Y._nucleo.atomos
        de_atomos = float(X._nucleo.pdf(total - atomos) @ masas) if atomos.size and not orden else 0.0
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
