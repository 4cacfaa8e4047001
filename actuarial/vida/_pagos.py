"""Las formas de pagar, y lo que vale cada una durante un tramo de un año como máximo.

`valor(modelo, delta, x, largo, fase)` es el valor presente esperado, al empezar el tramo, para quien
entonces está vivo y tiene la edad x. Las fechas de pago caen cada 1/m años, y `fase`, en [0, 1/m), es lo
que falta para la primera.
"""

import math
from typing import NamedTuple

import numpy as np

from actuarial._base.errores import avisar
from actuarial._base.tipos import TOL_CUADRATURA, Arreglo
from actuarial._base.umbrales import MINIMO_FIABLE
from actuarial.biometria import Supervivencia, interno

#: Dos fechas más próximas que esto, en años, son la misma: 7/12 + 5/12 es un aniversario.
INSTANTE = 1e-11


def dotal_puro(modelo: Supervivencia, delta: float, x: Arreglo, t: Arreglo) -> Arreglo:
    """v^t · tpx, con arreglos que NumPy pueda combinar; 0 si t es infinito."""
    x, t = np.broadcast_arrays(x, t)
    h = interno.integrada(modelo, x.ravel(), np.where(np.isinf(t), 0, t).ravel()).reshape(t.shape)
    return np.where(np.isinf(t), 0.0, np.exp(-delta * t - h))


def hasta_la_fecha(tiempo: Arreglo, m: float) -> Arreglo:
    """La fase: lo que falta para la próxima fecha de pago, si falta `tiempo` para alguna de ellas."""
    if math.isinf(m):
        return np.zeros(np.shape(tiempo))
    fase = (tiempo * m - np.floor(tiempo * m)) / m
    return np.where((fase < INSTANTE) | (fase > 1 / m - INSTANTE), 0.0, fase)


def comprobada(valor: Arreglo, error: Arreglo) -> Arreglo:
    """El valor de unas integrales, con aviso si alguna no alcanza la tolerancia."""
    avisar("El valor presente", (error / np.maximum(valor, MINIMO_FIABLE)).max(initial=0), TOL_CUADRATURA)
    return valor


class Renta(NamedTuple):
    """1 al año mientras se vive, en m pagos."""

    m: float
    anticipada: bool = True

    def valor(
        self, modelo: Supervivencia, delta: float, x: Arreglo, largo: Arreglo, fase: Arreglo
    ) -> Arreglo:
        if math.isinf(self.m):
            return comprobada(
                *interno.integrar_en_plazos(modelo, x, largo, lambda s, i: dotal_puro(modelo, delta, x[i], s))
            )
        fechas = fase[:, None] + np.arange(self.m) / self.m
        if self.anticipada:
            se_paga = fechas < largo[:, None] - INSTANTE
        else:
            fechas += (fase[:, None] == 0) / self.m
            se_paga = fechas <= largo[:, None] + INSTANTE
        return dotal_puro(modelo, delta, x[:, None], fechas).sum(axis=1, where=se_paga) / self.m

    def sin_interes(self, modelo: Supervivencia, x: Arreglo, fase: Arreglo) -> Arreglo:
        """El valor de por vida con δ = 0, a una edad en que la fuerza ya apenas cambia (Euler-Maclaurin)."""
        primera = fase + (fase == 0) * (not self.anticipada) / self.m
        x, llega = x + primera, dotal_puro(modelo, 0, x, primera)
        correccion = 0.5 / self.m + interno.fuerza(modelo, x, np.zeros(x.size)) / (12 * self.m**2)
        return llega * (interno.esperanza(modelo, x) + correccion)


class Woolhouse(NamedTuple):
    """La aproximación de Woolhouse a una `Renta`, con dos o tres términos. Los tramos son años enteros."""

    m: float
    anticipada: bool
    terminos: int

    def valor(
        self, modelo: Supervivencia, delta: float, x: Arreglo, largo: Arreglo, fase: Arreglo
    ) -> Arreglo:
        al_final = dotal_puro(modelo, delta, x, largo)
        valor = 1 - self._retraso * (1 - al_final)
        if self.terminos == 3:
            caida = self._caida(modelo, delta, x) - al_final * self._caida(modelo, delta, x + largo)
            valor -= (1 - 1 / self.m**2) / 12 * caida
        return valor

    def sin_interes(self, modelo: Supervivencia, x: Arreglo, fase: Arreglo) -> Arreglo:
        tercero = (self.terminos == 3) * (1 - 1 / self.m**2) / 12 * self._caida(modelo, 0, x)
        return Renta(1).sin_interes(modelo, x, np.zeros(x.size)) - self._retraso - tercero

    @property
    def _retraso(self) -> float:
        """Cuánto después del aniversario se paga, en promedio."""
        return (1 - 1 / self.m) / 2 if self.anticipada else (1 + 1 / self.m) / 2

    @staticmethod
    def _caida(modelo: Supervivencia, delta: float, x: Arreglo) -> Arreglo:
        """δ + μ(x), o 0 donde ya no vive nadie."""
        caida, vivos = np.zeros(x.size), x < modelo.edades[1]
        caida[vivos] = delta + interno.fuerza(modelo, x[vivos], np.zeros(vivos.sum()))
        return caida


class Muerte(NamedTuple):
    """1 al final del periodo de 1/m años en que se muere, o en el acto. Con `causa`, solo si es por ella."""

    m: float
    causa: int | None = None

    def valor(
        self, modelo: Supervivencia, delta: float, x: Arreglo, largo: Arreglo, fase: Arreglo
    ) -> Arreglo:
        if math.isinf(self.m):
            return self._en_el_acto(modelo, delta, x, largo)
        fechas = fase[:, None] + np.arange(self.m + 1) / self.m
        cortes = np.where(fechas > largo[:, None] - INSTANTE, largo[:, None], fechas)
        desde = np.c_[np.zeros(x.size), cortes[:, :-1]]
        mueren = self._mueren(modelo, np.repeat(x, fechas.shape[1]), desde.ravel(), cortes.ravel())
        return (np.exp(-delta * fechas) * mueren.reshape(fechas.shape)).sum(axis=1)

    def sin_interes(self, modelo: Supervivencia, x: Arreglo, fase: Arreglo) -> Arreglo:
        """El valor de por vida con δ = 0: la probabilidad de que llegue a pagarse."""
        return self._mueren(modelo, x, np.zeros(x.size), np.full(x.size, math.inf))

    def _mueren(self, modelo: Supervivencia, x: Arreglo, desde: Arreglo, hasta: Arreglo) -> Arreglo:
        if self.causa is None:
            return interno.muertes(modelo, x, desde, hasta)
        llegan = dotal_puro(modelo, 0, x, desde)
        plazo = np.where(llegan > 0, hasta - desde, 0)
        return llegan * interno.salidas(modelo, self.causa, x + desde, plazo, 0)

    def _en_el_acto(self, modelo: Supervivencia, delta: float, x: Arreglo, largo: Arreglo) -> Arreglo:
        """∫ v^s dF(s) = v^t·F(t) + δ·∫ v^s·F(s) ds: F es continua aunque la densidad salte o se dispare."""
        if self.causa is not None:
            return interno.salidas(modelo, self.causa, x, largo, delta)

        def descontada(s: Arreglo, i: Arreglo) -> Arreglo:
            return np.exp(-delta * s) * -np.expm1(-interno.integrada(modelo, x[i], s))

        area, error = interno.integrar_en_plazos(modelo, x, largo, descontada) if delta else (0, 0 * x)
        final = np.clip(modelo.edades[1] - x, 0, largo)
        mueren = -np.expm1(-interno.integrada(modelo, x, largo))
        return comprobada(np.exp(-delta * final) * mueren + delta * area, abs(delta) * error)


Pago = Renta | Woolhouse | Muerte
