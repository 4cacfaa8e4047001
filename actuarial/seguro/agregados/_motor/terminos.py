"""Un término de la suma, y el mismo término con los montos recortados a lo que ve una ventana."""

import copy
import math
from abc import ABC, abstractmethod
from typing import NamedTuple, Self

import numpy as np

from actuarial._base.memoria import perezoso
from actuarial._base.tipos import Arreglo, Funcion
from actuarial._base.umbrales import EPSILON
from actuarial._numerico.medidas import VACIA, Enumerador, Medida, condensar
from actuarial._numerico.nodos import nodos, subdividir
from actuarial._numerico.progreso import avanzar
from actuarial.seguro.agregados._motor.consulta import IZQUIERDA, Cantidad, Lado
from actuarial.seguro.agregados._motor.escalones import Escalones
from actuarial.seguro.agregados._motor.frecuencias import Frecuencia, FrecuenciaTabulada
from actuarial.seguro.agregados._motor.malla import Malla
from actuarial.seguro.agregados._motor.monto import Monto
from actuarial.seguro.agregados._motor.partes import Partes

#: El mayor exponente cuya exponencial cabe con holgura en un flotante.
MAYOR_EXPONENTE = 700.0
#: Los nodos de Gauss de cada panel: para planear y para transformar.
_NODOS_DEL_PLAN, _NODOS_DE_LA_TRANSFORMADA = 8, 16
#: Para planear, las masas de un archivo de siniestros se reúnen en tantos grupos.
_GRUPOS_DEL_PLAN = 500
#: En tantas celdas caben tres ondas de la mayor frecuencia que se usa, y 16 nodos aún las integran.
_CELDAS_POR_PANEL = 12
_MAXIMO_DE_PANELES = 2**18
#: Un panel que, ya inclinado, pesa menos que esto frente al mayor no se afina.
_PANEL_DESPRECIABLE = 1e-22
#: Si los nodos de Gauss yerran la masa en más que esto, no es cosa de redondeo y no se corrige.
_MAYOR_CORRECCION = 1e-3
#: Cuántos números tiene, como mucho, una tabla intermedia.
_LOTE = 2**19


class DemasiadoFina(Exception):
    """La malla pediría más nodos de los permitidos, o más cifras de las que tienen las posiciones."""


def redondeo_de(montos: float) -> float:
    """El error relativo de una transformada: la función generadora multiplica el de cada monto."""
    return 2 * EPSILON * (4 + montos)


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
    #: Si las sumas con varios montos libres solo se pueden obtener restándole las demás al total.
    resta = True

    @abstractmethod
    def log_fgm(self, theta: Arreglo) -> tuple[Arreglo, Arreglo]:
        """K(θ) aproximada, desde el origen, y cuánto supera a la de las sumas sin montos libres."""

    @abstractmethod
    def momentos(self) -> tuple[float, float, float]:
        """La media, desde el origen, la varianza y la suma de los cuadrados que acota la cola izquierda."""

    @abstractmethod
    def espectro(self, theta: float, malla: Malla) -> Espectro:
        """La transformada con inclinación θ."""

    @abstractmethod
    def modulos(self, theta: float, omega: Arreglo) -> Partes:
        """Cotas del módulo de esa transformada en unas pocas frecuencias, por altas que sean."""


class Termino:
    """La suma de un número aleatorio de copias de un monto."""

    def __init__(self, frecuencia: Frecuencia, monto: Monto) -> None:
        self.frecuencia, self.monto = frecuencia, monto
        a, b = monto.soporte
        self.soporte = (frecuencia.minimo * a if frecuencia.minimo else 0.0), frecuencia.maximo * b
        self.origen = frecuencia.minimo * monto.origen
        #: La probabilidad de los conteos y de los átomos que no se pudieron listar.
        self.omitida = frecuencia.omitida + frecuencia.media * monto.omitida

    def enumerado(self) -> Self:
        """El mismo término, con todos los átomos enumerados."""
        otro = copy.copy(self)
        otro.monto = self.monto.enumerado()
        return otro

    @property
    def media(self) -> float:
        return self.frecuencia.media * self.monto.nucleo.media

    @property
    def varianza(self) -> float:
        N = self.frecuencia
        return N.media * self.monto.X.var() + N.varianza * self.monto.nucleo.media**2

    def partes(self) -> Partes:
        """La probabilidad de que haya ningún monto libre, uno o varios."""
        return self._partes_de(self.frecuencia)

    def _partes_de(self, N: Frecuencia) -> Partes:
        if not (libre := self.monto.masa_libre):
            return Partes(1.0, 0.0, 0.0)
        return N.partes(np.float64(self.monto.masa_enumerada), np.float64(libre), libre)[0]

    def junto_al_inicio(self, y: Arreglo) -> Partes:
        """Cotas de la probabilidad de cada parte, si el término dista a lo más y de su mínimo."""
        monto, N, enumerada = self.monto, self.frecuencia, np.float64(self.monto.masa_enumerada)
        tope = y + (monto.soporte[0] if N.minimo else 0.0)
        libre = Escalones(monto.libres).cola(tope, IZQUIERDA)
        if monto.continua:
            libre = libre + monto.continua_en(tope, Cantidad.COLA, IZQUIERDA)[0]
        parejas = N.media * N.otros.media * N.otros.otros.g(np.minimum(enumerada + libre, 1.0)) / 2
        return Partes(N.g(enumerada), N.media * N.otros.g(enumerada) * libre, parejas * libre**2)

    def enumerar(self, enumerador: Enumerador) -> tuple[Medida, Medida]:
        """Los átomos de las sumas sin montos libres, y los de lo que acompaña a un único monto libre."""
        valores, masas = self.monto.enumerados
        cero, resto = float(masas[valores == 0].sum()), float(masas[valores != 0].sum())

        def suma(N: Frecuencia) -> Medida:
            if not (resto and N.media):
                return enumerador.podar(Medida(np.zeros(1), np.atleast_1d(N.g(np.float64(cero)))))
            if N.fija:
                return enumerador.potencia(self.monto.enumerados, int(N.maximo))
            if N.g(np.float64(min(cero + resto, 1.0))) < enumerador.umbral:
                return VACIA
            no_nulos = Medida(valores[valores != 0], masas[valores != 0] / resto)
            return enumerador.serie(N.coeficientes(cero, resto), no_nulos)

        N = self.frecuencia
        return suma(N), suma(N.otros).por(N.media) if self.monto.masa_libre else VACIA

    def recortar(self, desde: float, hasta: float) -> Recorte:
        """El término con cada monto confinado a [desde, hasta]."""
        return _Recorte(self, desde, hasta)

    def sin_recortar(self) -> Recorte:
        """El término entero, si es discreto."""
        return self.recortar(*self.monto.atomos.valores[[0, -1]])

    def exceso_recortado(self, corte: float, lado: Lado, demas: Partes) -> float:
        """La esperanza de lo que el recorte le quita al total cuando hay varios montos libres."""
        monto, punto = self.monto, np.array([corte])
        if lado * (lado.de(monto.soporte) - corte) <= 0:
            return 0.0
        otros = demas.con(self._partes_de(self.frecuencia.otros))
        enumerado, libre = (Escalones(m).exceso(punto, lado)[0] for m in (monto.enumerados, monto.libres))
        if monto.continua:
            libre += monto.continua_en(punto, Cantidad.EXCESO, lado)[0][0]
        return float(self.frecuencia.media * (enumerado * otros.varios + libre * (otros.uno + otros.varios)))


def _confinar(medida: Medida, desde: float, hasta: float) -> Medida:
    """Los átomos que se salen del intervalo se juntan en sus extremos."""
    if not medida.valores.size:
        return medida
    valores = np.clip(medida.valores, desde, hasta)
    primeros = np.flatnonzero(np.concatenate([[True], valores[1:] > valores[:-1]]))
    return Medida(valores[primeros], np.add.reduceat(medida.masas, primeros))


def _condensar(x: Arreglo, masas: Arreglo) -> Medida:
    """Si son muchísimas masas, unas pocas con casi la misma función generadora."""
    if x.size <= 10 * _GRUPOS_DEL_PLAN or x.min() == x.max():
        return Medida(x, masas)
    orden = np.flatnonzero(masas)[np.argsort(x[masas > 0], kind="stable")]
    distancias = x[orden] - x[orden[0]]
    return condensar(
        Medida(x[orden], masas[orden]), np.floor(_GRUPOS_DEL_PLAN * np.sqrt(distancias / distancias[-1]))
    )


class _Recorte(Recorte):
    """Guarda el monto como masas puntuales seguidas de los nodos de Gauss de sus paneles."""

    def __init__(self, termino: Termino, desde: float, hasta: float) -> None:
        self._frecuencia, self._monto, self._corte_inferior = termino.frecuencia, termino.monto, desde
        monto = termino.monto
        self.resta = isinstance(self._frecuencia, FrecuenciaTabulada) and monto.masa_enumerada > 0
        # Los átomos van primero, y entre ellos, los enumerados.
        enumerados, libres = [_confinar(m, desde, hasta) for m in (monto.enumerados, monto.libres)]
        puntos, masas = [enumerados.valores, libres.valores], [enumerados.masas, libres.masas]
        self._a = self._b = np.empty(0)
        self._masa_de_los_paneles = 0.0
        self._densidad: Funcion = monto.nucleo.pdf
        if monto.continua:
            cortes = np.array([desde, hasta])
            (F, tamano_F), (S, tamano_S) = (monto.continua_en(cortes, Cantidad.COLA, lado) for lado in Lado)
            puntos.append(cortes)
            masas.append(np.array([F[0], S[1]]))
        if monto.continua and desde < hasta:
            p, self._densidad = monto.particion(desde, hasta)
            a, b = np.maximum(p.desde, desde), np.minimum(p.hasta, hasta)
            if (a < b).any():
                a, b = a[a < b], b[a < b]
                self._a, self._b = subdividir(a, b, (b.max() - a.min()) / 32)
            dentro = (p.puntos > desde) & (p.puntos < hasta)
            interior = max(float(F[1] - F[0] if tamano_F[1] <= tamano_S[0] else S[0] - S[1]), 0.0)
            self._masa_de_los_paneles = interior - float(p.masas[dentro].sum())
            self.desacuerdo = p.desacuerdo * self._frecuencia.media
            puntos.append(p.puntos[dentro])
            masas.append(p.masas[dentro])
        todas = np.concatenate(masas)
        self._puntos, self._masas = np.concatenate(puntos)[todas > 0] - monto.origen, todas[todas > 0]
        self._enumerados = slice(enumerados.valores.size)
        self._x, self._w = self._con_nodos(self._a, self._b, _NODOS_DEL_PLAN)

    def _con_nodos(self, a: Arreglo, b: Arreglo, cuantos: int) -> tuple[Arreglo, Arreglo]:
        """Todas las posiciones y sus masas. Las de los nodos se ajustan a la masa exacta de los paneles."""
        x, w = nodos(self._densidad, a, b, cuantos)
        if (total := w.sum()) > 0 and abs(self._masa_de_los_paneles / total - 1) < _MAYOR_CORRECCION:
            w = w * (self._masa_de_los_paneles / total)
        posiciones = np.concatenate([self._puntos, x.ravel() - self._monto.origen])
        return posiciones, np.concatenate([self._masas, w.ravel()])

    @perezoso
    def _resumen(self) -> tuple[Arreglo, Arreglo, slice]:
        """Las posiciones, los logaritmos de sus masas y cuáles se enumeran, condensados."""
        n = self._enumerados.stop
        enumerados, libres = _condensar(self._x[:n], self._w[:n]), _condensar(self._x[n:], self._w[n:])
        x, masas = (np.concatenate(columna) for columna in zip(enumerados, libres, strict=True))
        return x, np.log(masas), slice(enumerados.valores.size)

    def log_fgm(self, theta: Arreglo) -> tuple[Arreglo, Arreglo]:
        mayor, enumerada, libre = np.zeros((3, theta.size))
        x, log_w, enumerados = self._resumen
        filas = max(_LOTE // x.size, 1)
        for lote in (slice(i, i + filas) for i in range(0, theta.size, filas)):
            logs = theta[lote, None] * x + log_w
            mayor[lote] = logs.max(axis=1)
            logs -= mayor[lote, None]
            pesos = np.exp(np.maximum(logs, -MAYOR_EXPONENTE, out=logs), out=logs)
            if self._monto.masa_libre:
                enumerada[lote] = pesos[:, enumerados].sum(axis=1)
                pesos[:, enumerados] = 0.0
            libre[lote] = pesos.sum(axis=1)
        total = self._frecuencia.log_g(mayor + np.log(enumerada + libre))
        if not self._monto.masa_libre:
            return total, np.zeros(theta.size)
        return total, self._frecuencia.log_exceso(mayor + np.log(enumerada), mayor + np.log(libre))

    def momentos(self) -> tuple[float, float, float]:
        N, media = self._frecuencia, float(self._w @ self._x)
        varianza = float(self._w @ (self._x - media) ** 2)
        piso = self._corte_inferior - self._monto.origen if N.fija else 0.0
        total = N.media * varianza + N.varianza * media * media
        return N.media * media, total, total + N.media * (media - piso) ** 2

    def _inclinar(self, theta: float, x: Arreglo, w: Arreglo) -> tuple[float, Arreglo]:
        """K(θ) del monto, y sus masas inclinadas."""
        logs = theta * x + np.log(w)
        pesos = np.exp(logs - (mayor := logs.max()))
        log_fgm = float(mayor + math.log(total := pesos.sum()))
        if abs(log_fgm) < 0.1 and (theta * x).max() < MAYOR_EXPONENTE:  # Cerca de 0 necesita más cifras.
            log_fgm = math.log1p(w @ np.expm1(theta * x))
        return log_fgm, pesos / total

    def espectro(self, theta: float, malla: Malla) -> Espectro:
        avanzar()
        x, w = self._x, self._w
        if self._a.size:
            de_nodos = self._inclinar(theta, x, w)[1][self._puntos.size :]
            por_panel, ancho = (
                de_nodos.reshape(-1, _NODOS_DEL_PLAN).sum(axis=1),
                _CELDAS_POR_PANEL * malla.paso,
            )
            pesa = por_panel > _PANEL_DESPRECIABLE * por_panel.max()
            if (self._b - self._a)[pesa].sum() > _MAXIMO_DE_PANELES * ancho:
                raise DemasiadoFina
            a, b = subdividir(self._a[pesa], self._b[pesa], ancho)
            a, b = np.concatenate([a, self._a[~pesa]]), np.concatenate([b, self._b[~pesa]])
            x, w = self._con_nodos(a, b, _NODOS_DE_LA_TRANSFORMADA)
        log_fgm, w = self._inclinar(theta, x, w)
        enumerada = malla.transformar(x[self._enumerados], w[self._enumerados])
        w[self._enumerados] = 0.0
        N = self._frecuencia.inclinada(log_fgm)
        partes, restada = N.partes(enumerada, malla.transformar(x[w > 0], w[w > 0]), float(w.sum()))
        return Espectro(float(self._frecuencia.log_g(np.array([log_fgm]))[0]), partes, N.media, restada)

    def modulos(self, theta: float, omega: Arreglo) -> Partes:
        log_fgm, w = self._inclinar(theta, self._x, self._w)
        anchos = np.concatenate([np.zeros(self._puntos.size), np.repeat(self._b - self._a, _NODOS_DEL_PLAN)])
        enumerada, libre = np.empty((2, omega.size))
        filas = max(_LOTE // w.size, 1)
        for i in range(0, omega.size, filas):
            lote = omega[i : i + filas, None]
            # Un panel en que caben dos ondas casi no aporta, y sus nodos no bastan para medirlo.
            ondas = np.exp(1j * lote * self._x) * (w * (lote * anchos < 4 * np.pi))
            de_enumerados = ondas[:, self._enumerados].sum(axis=1)
            enumerada[i : i + filas] = np.abs(de_enumerados)
            libre[i : i + filas] = np.abs(ondas.sum(axis=1) - de_enumerados)
        return self._frecuencia.inclinada(log_fgm).partes(enumerada, libre, math.inf)[0]
