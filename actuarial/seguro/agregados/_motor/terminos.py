"""Un término de la suma, y el mismo término con los montos recortados a lo que ve una ventana."""

import copy
import math
from abc import ABC, abstractmethod
from typing import NamedTuple, Self

import numpy as np

from actuarial._base.memoria import perezoso
from actuarial._base.tipos import Arreglo, Funcion
from actuarial._numerico.medidas import VACIA, Enumerador, Medida
from actuarial._numerico.nodos import nodos, subdividir
from actuarial.seguro.agregados._motor.conteos import Conteo, ConteoTabulado
from actuarial.seguro.agregados._motor.monto import Escalones, Monto
from actuarial.seguro.agregados._motor.partes import Partes
from actuarial.seguro.agregados._motor.rejilla import Rejilla

_MAXIMO_DE_PANELES = 2**18


class SinMemoria(Exception):
    """La transformada pediría más nodos de los permitidos."""


class Espectro(NamedTuple):
    """La transformada de un término inclinado, dividida entre su FGM."""

    log_fgm: float
    partes: Partes
    #: Cuántos montos hay en promedio: multiplica el error de redondeo.
    montos: float
    #: Si la parte `varios` heredó el redondeo de la parte `ninguno`.
    restada: bool


class Recorte(ABC):
    """Un término cuyos montos se llevan al borde de un intervalo cuando se salen de él."""

    #: La masa continua que no se pudo representar, por el número medio de montos.
    desacuerdo = 0.0
    #: Si las sumas con varios montos sueltos solo se pueden obtener restándole las demás al total.
    resta = True

    @abstractmethod
    def log_fgm(self, theta: Arreglo) -> tuple[Arreglo, Arreglo]:
        """La FGC aproximada, desde el origen, y cuánto supera a la de las sumas sin montos sueltos."""

    @abstractmethod
    def momentos(self) -> tuple[float, float, float]:
        """La media, desde el origen, la varianza y la suma de los cuadrados que acota la cola izquierda."""

    @abstractmethod
    def espectro(self, theta: float, rejilla: Rejilla) -> Espectro:
        """La transformada con inclinación θ."""

    @abstractmethod
    def modulos(self, theta: float, omega: Arreglo) -> Partes:
        """Cotas del módulo de esa transformada en unas pocas frecuencias, por altas que sean."""


class Termino:
    """La suma de un número aleatorio de copias de un monto."""

    def __init__(self, conteo: Conteo, monto: Monto) -> None:
        self.conteo, self.monto = conteo, monto
        a, b = monto.soporte
        self.soporte = (conteo.minimo * a if conteo.minimo else 0.0), conteo.maximo * b
        self.origen = conteo.minimo * monto.origen

    def reteniendo(self) -> Self:
        """El mismo término, con todos los átomos retenidos."""
        otro = copy.copy(self)
        otro.monto = self.monto.reteniendo()
        return otro

    @property
    def momentos(self) -> tuple[float, float]:
        """La media y la varianza."""
        N, X = self.conteo, self.monto.X
        return N.media * X._nucleo.media, N.media * X.var() + N.varianza * X._nucleo.media**2

    def totales(self) -> Partes:
        """La probabilidad de cada parte."""
        retenida, suelta = self.monto.pesos
        if not suelta:
            return Partes(1.0, 0.0, 0.0)
        return self.conteo.partes(np.float64(retenida), np.float64(suelta), suelta)[0]

    def cerca_del_inicio(self, y: Arreglo) -> Partes:
        """Cotas de la probabilidad de cada parte, si el término dista a lo más y de su mínimo."""
        monto, N, retenida = self.monto, self.conteo, np.float64(self.monto.pesos[0])
        tope = y + (monto.soporte[0] if N.minimo else 0.0)
        suelta = Escalones(monto.sueltos).cola(tope, -1) + (
            monto.continua and monto.continua_en(tope, 1, -1)[0]
        )
        parejas = N.media * N.otros.media * N.otros.otros.g(np.minimum(retenida + suelta, 1.0)) / 2
        return Partes(N.g(retenida), N.media * N.otros.g(retenida) * suelta, parejas * suelta**2)

    def enumerar(self, enumerador: Enumerador) -> tuple[Medida, Medida]:
        """Los átomos de las sumas sin montos sueltos, y los de lo que acompaña a un único monto suelto."""
        valores, masas = self.monto.retenidos
        cero, resto = float(masas[valores == 0].sum()), float(masas[valores != 0].sum())

        def suma(conteo: Conteo) -> Medida:
            if not (resto and conteo.media):
                return enumerador.podar(Medida(np.zeros(1), np.atleast_1d(conteo.g(np.float64(cero)))))
            if conteo.fijo:
                return enumerador.potencia(self.monto.retenidos, int(conteo.maximo))
            if conteo.g(np.float64(min(cero + resto, 1.0))) < enumerador.umbral:
                return VACIA
            otros = Medida(valores[valores != 0], masas[valores != 0] / resto)
            return enumerador.serie(conteo.coeficientes(cero, resto), otros)

        acompanantes = suma(self.conteo.otros).por(self.conteo.media) if self.monto.pesos[1] else VACIA
        return suma(self.conteo), acompanantes

    def recortar(self, desde: float, hasta: float) -> Recorte:
        """El término con cada monto confinado a [desde, hasta]."""
        return _Recorte(self, desde, hasta)

    def exceso_recortado(self, corte: float, lado: int, demas: Partes) -> float:
        """La esperanza de lo que el recorte le quita al total cuando hay varios montos sueltos."""
        monto, punto = self.monto, np.array([corte])
        if lado * (monto.soporte[lado > 0] - corte) <= 0:
            return 0.0
        retenida, suelta = monto.pesos
        resto = demas.con(self.conteo.otros.partes(np.float64(retenida), np.float64(suelta), suelta)[0])
        retenido, suelto = (Escalones(m).exceso(punto, lado)[0] for m in (monto.retenidos, monto.sueltos))
        if monto.continua:
            suelto += monto.continua_en(punto, 2, lado)[0][0]
        return float(self.conteo.media * (retenido * resto.varios + suelto * (resto.uno + resto.varios)))


class _Recorte(Recorte):
    def __init__(self, termino: Termino, desde: float, hasta: float) -> None:
        self._conteo, self._monto = termino.conteo, (monto := termino.monto)
        self._rango = desde, hasta
        self.resta = isinstance(self._conteo, ConteoTabulado) and monto.pesos[0] > 0
        x, masas, retenido = (
            [np.clip(monto.atomos.valores, desde, hasta)],
            [monto.atomos.masas],
            monto.retenido,
        )
        self._desde = self._hasta = np.empty(0)
        self._interior = 0.0
        self._densidad: Funcion = monto.X._nucleo.pdf
        if monto.continua and desde < hasta:
            p, self._densidad = monto.particion(desde, hasta)
            a, b = np.maximum(p.desde, desde), np.minimum(p.hasta, hasta)
            dentro = (p.puntos > desde) & (p.puntos < hasta)
            if (a < b).any():
                self._desde, self._hasta = subdividir(
                    a[a < b], b[a < b], (b[a < b].max() - a[a < b].min()) / 32
                )
            interior = float(monto.masa_continua(np.array([desde]), np.array([hasta]))[0][0])
            self._interior = interior - float(p.masas[dentro].sum())
            self.desacuerdo = p.desacuerdo * self._conteo.media
            x.append(p.puntos[dentro])
            masas.append(p.masas[dentro])
        if monto.continua:
            x.append(np.array([desde, hasta]))
            masas += [monto.continua_en(np.array([c]), 1, lado)[0] for c, lado in ((desde, -1), (hasta, 1))]
        todas = np.concatenate(masas)
        self._puntos, self._masas = np.concatenate(x)[todas > 0] - monto.origen, todas[todas > 0]
        self._retenidos = np.flatnonzero(retenido)  # Los átomos van primero y ninguno tiene masa 0.
        self._x, self._w = self._con_nodos(self._desde, self._hasta, 8)

    def _con_nodos(self, desde: Arreglo, hasta: Arreglo, orden: int) -> tuple[Arreglo, Arreglo]:
        """Las masas puntuales seguidas de los nodos de Gauss, ajustados a la masa exacta de sus paneles."""
        x, w = nodos(self._densidad, desde, hasta, orden)
        if (total := w.sum()) > 0 and abs(self._interior / total - 1) < 1e-3:
            w = w * (self._interior / total)
        return np.concatenate([self._puntos, x.ravel() - self._monto.origen]), np.concatenate(
            [self._masas, w.ravel()]
        )

    @perezoso
    def _log_w(self) -> Arreglo:
        return np.log(self._w)

    def log_fgm(self, theta: Arreglo) -> tuple[Arreglo, Arreglo]:
        mayor, retenida, suelta = np.empty((3, theta.size))
        filas = max(2**20 // self._x.size, 1)
        for lote in (slice(i, i + filas) for i in range(0, theta.size, filas)):
            logs = theta[lote, None] * self._x + self._log_w
            mayor[lote] = logs.max(axis=1)
            logs -= mayor[lote, None]
            pesos = np.exp(np.maximum(logs, -700.0, out=logs), out=logs)
            retenida[lote] = pesos[:, self._retenidos].sum(axis=1)
            pesos[:, self._retenidos] = 0.0
            suelta[lote] = pesos.sum(axis=1)
        total = self._conteo.log_g(mayor + np.log(retenida + suelta))
        if not self._monto.pesos[1]:
            return total, np.zeros(theta.size)
        return total, self._conteo.log_exceso(mayor + np.log(retenida), mayor + np.log(suelta))

    def momentos(self) -> tuple[float, float, float]:
        media = float(self._w @ self._x)
        varianza = float(self._w @ (self._x - media) ** 2)
        N, piso = self._conteo, self._rango[0] - self._monto.origen if self._conteo.fijo else 0.0
        del_conteo = N.varianza * media * media
        return (
            N.media * media,
            N.media * varianza + del_conteo,
            N.media * (varianza + (media - piso) ** 2) + del_conteo,
        )

    def _inclinar(self, theta: float, x: Arreglo, w: Arreglo) -> tuple[float, Arreglo]:
        logs = theta * x + np.log(w)
        pesos = np.exp(logs - (mayor := logs.max()))
        log_fgm = float(mayor + math.log(total := pesos.sum()))
        if abs(log_fgm) < 0.1 and theta * x[np.argmax(theta * x)] < 700:
            log_fgm = math.log1p(w @ np.expm1(theta * x))
        return log_fgm, pesos / total

    def espectro(self, theta: float, rejilla: Rejilla) -> Espectro:
        x, w = self._x, self._w
        if self._desde.size:
            por_panel = self._inclinar(theta, x, w)[1][self._puntos.size :].reshape(-1, 8).sum(axis=1)
            pesa = por_panel > 1e-22 * por_panel.max()
            if (self._hasta - self._desde)[pesa].sum() > _MAXIMO_DE_PANELES * 12 * rejilla.paso:
                raise SinMemoria
            a, b = subdividir(self._desde[pesa], self._hasta[pesa], 12 * rejilla.paso)
            x, w = self._con_nodos(
                np.concatenate([a, self._desde[~pesa]]), np.concatenate([b, self._hasta[~pesa]]), 16
            )
        log_fgm, w = self._inclinar(theta, x, w)
        retenida = rejilla.transformar(x[self._retenidos], w[self._retenidos])
        w[self._retenidos] = 0.0
        conteo = self._conteo.inclinado(log_fgm)
        partes, restada = conteo.partes(retenida, rejilla.transformar(x[w > 0], w[w > 0]), float(w.sum()))
        return Espectro(float(self._conteo.log_g(np.array([log_fgm]))[0]), partes, conteo.media, restada)

    def modulos(self, theta: float, omega: Arreglo) -> Partes:
        log_fgm, w = self._inclinar(theta, self._x, self._w)
        anchos = np.concatenate([np.zeros(self._puntos.size), np.repeat(self._hasta - self._desde, 8)])
        retenida, suelta = np.empty((2, omega.size))
        filas = max(2**19 // w.size, 1)
        for i in range(0, omega.size, filas):
            lote = omega[i : i + filas, None]
            # Un panel mucho más ancho que la onda casi no aporta, y sus nodos no bastan para medirlo.
            ondas = np.exp(1j * lote * self._x) * (w * (lote * anchos < 12))
            de_retenidos = ondas[:, self._retenidos].sum(axis=1)
            retenida[i : i + filas] = np.abs(de_retenidos)
            suelta[i : i + filas] = np.abs(ondas.sum(axis=1) - de_retenidos)
        return self._conteo.inclinado(log_fgm).partes(retenida, suelta, math.inf)[0]
