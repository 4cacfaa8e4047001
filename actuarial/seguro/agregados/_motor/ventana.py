r"""El resto de la ley en un intervalo, por inversión de su transformada.

Tres ideas lo hacen preciso. Un monto tan grande que saca al total del intervalo se recorta, lo que no
cambia nada dentro de él y vuelve ligera toda cola. La ley se inclina por $e^{\theta x}$ hasta que el
intervalo es típico, así que el redondeo de la FFT es relativo a lo que se busca. Y el periodo se alarga
hasta que, por la cota de Chernoff, lo que da la vuelta pesa menos que ese redondeo.
"""

import math
from typing import NamedTuple

import numpy as np

from actuarial._base.memoria import perezoso
from actuarial._base.tipos import Arreglo
from actuarial._numerico.espectro import interpolar, invertir
from actuarial._numerico.redondeo import EPSILON
from actuarial.seguro.agregados._motor.forma import Forma
from actuarial.seguro.agregados._motor.partes import juntar, sin_cada_una
from actuarial.seguro.agregados._motor.rejilla import Rejilla
from actuarial.seguro.agregados._motor.terminos import SinMemoria

#: Lo que da la vuelta pesa exp(−36) veces lo que queda dentro.
_VUELTA = 36.0
_LOG_NULO = -715.0
MAXIMO_DE_CELDAS_EXACTAS = 6 * 2**20
_INCLINACIONES = 2.0 ** np.arange(-6, 12.1, 0.75)


class Lectura(NamedTuple):
    """Unos valores, con el error que se corrige afinando la rejilla y el que pide otra inclinación."""

    valor: Arreglo
    de_rejilla: Arreglo
    de_redondeo: Arreglo


class Ventana:
    """El plan para el intervalo [desde, hasta], que está al `lado` indicado del centro."""

    def __init__(self, forma: Forma, desde: float, hasta: float, lado: int) -> None:
        self.forma, self.desde, self.hasta, self.lado = forma, desde, hasta, lado
        margen = max(0.35 * (hasta - desde), forma.red.paso if forma.red else 0.0)
        self._cortes = [forma.cortes(t, desde - margen, hasta + margen) for t in forma.terminos]
        self._recortes = [t.recortar(*c) for t, c in zip(forma.terminos, self._cortes, strict=True)]
        #: El redondeo de una posición, que se mide desde el origen. Pesa junto a un extremo del soporte.
        self._grano = EPSILON * abs(desde - forma.origen)
        self._planear()
        red = forma.red
        self.exacta = bool(red and self.periodo / red.paso <= MAXIMO_DE_CELDAS_EXACTAS)
        #: Si, con una celda por cada valor de la red, su transformada es de las que tardan.
        self.enorme = bool(red and 2**20 < self.periodo / red.paso < 4 * MAXIMO_DE_CELDAS_EXACTAS)
        self._laminas: dict[int, _Lamina] = {}

    def _log_fgm(self, theta: Arreglo) -> Arreglo:
        """La FGC de las sumas con algún monto suelto, y de parte de las demás si dejan su redondeo."""
        piso = 1e-4 if self.forma.red or any(recorte.resta for recorte in self._recortes) else 1e-300
        total, exceso = np.sum([recorte.log_fgm(theta) for recorte in self._recortes], axis=0)
        total = total + np.log(np.maximum(-np.expm1(-np.fmin(exceso, math.inf)), piso))
        return np.where(np.isfinite(total), total, np.inf)

    def _planear(self) -> None:
        """Elige θ y el periodo: θ cerca del punto de silla, sin que el periodo crezca demasiado."""
        ancho = self.hasta - self.desde
        x = self.lado * (np.array([self.desde, self.hasta]) - self.forma.origen)
        t = np.concatenate([[0.0], _INCLINACIONES / ancho])
        K = self._log_fgm(self.lado * t)
        for ronda in range(4):
            i = int(np.argmin(K - t * x.mean()))
            a, b = max(i - 1, 0), min(i + 1, t.size - 1)
            chernoff = K[[a, b]] - K[i] - (t[[a, b]] - t[i]) * x.mean()
            if ronda and chernoff.max() < 3:
                break
            nuevas = np.linspace(t[a], t[b] if b > i else 8 * t[b], 12)[1:-1]
            t, orden = np.unique(np.concatenate([t, nuevas]), return_index=True)
            K = np.concatenate([K, self._log_fgm(self.lado * nuevas)])[orden]
        t, K = t[np.isfinite(K)], K[np.isfinite(K)]
        self._chernoff = self.lado * t, K
        cotas = K[:, None] - t[:, None] * x
        self.nula = bool(t.size and (cotas + 8 * self._grano * t[:, None]).min(axis=0).max() < _LOG_NULO)
        self.theta, self.periodo, self.perdida = self.lado / ancho, math.inf, 0.0
        if t.size < 3 or self.nula or (ancho < 1e3 * self._grano and not self.forma.red):
            return
        perdida = (cotas - cotas.min(axis=0)).max(axis=1)
        saltos = t - t[:, None]
        periodos = ((cotas - cotas[:, None]).max(axis=2) + _VUELTA) / np.abs(saltos)
        hacia = [np.where(signo * saltos > 0, periodos, np.inf).min(axis=1) for signo in (1, -1)]
        periodo = np.maximum(np.maximum(*hacia), 2 * ancho)
        i = int(np.argmin(perdida + 5 * np.log(periodo)))
        self.theta, self.periodo = self.lado * float(t[i]), float(periodo[i])
        #: El logaritmo de cuánto crece el redondeo relativo en el peor extremo del intervalo.
        self.perdida = float(perdida[i])

    def pronosticar(self, x: Arreglo, orden: int) -> tuple[Arreglo, Arreglo]:
        """Sin transformar nada: una cota de lo que se va a leer, y lo menos que valdrá su redondeo."""
        if self.nula or not math.isfinite(self.periodo):
            return np.full(x.size, math.inf), np.zeros(x.size)
        theta, K = self._chernoff
        puntos = np.linspace(self.desde, self.hasta, 17)
        cotas = K[:, None] - theta[:, None] * (puntos - self.forma.origen)
        # Cada cota es una recta; entre dos puntos, su mínimo queda poco por encima de la cuerda.
        menor, elegida = (np.interp(x, puntos, c) for c in (cotas.min(axis=0), cotas[theta == self.theta][0]))
        unidad = (1 - orden) * math.log(abs(self.theta))
        return np.exp(menor + unidad + 2), np.exp(elegida + unidad - _VUELTA - 4)

    @perezoso
    def _exceso_recortado(self) -> float:
        terminos = self.forma.terminos
        demas = sin_cada_una([termino.totales() for termino in terminos])
        return sum(
            termino.exceso_recortado(cortes[self.lado > 0], self.lado, otros)
            for termino, cortes, otros in zip(terminos, self._cortes, demas, strict=True)
        )

    @perezoso
    def _resonancias(self) -> tuple[Arreglo, Arreglo]:
        """Las frecuencias altas en que la ley puede ondular, y la amplitud relativa de cada onda."""
        omega = self.forma.resonancias(self.desde)
        if not omega.size:
            return omega, omega
        partes = juntar(recorte.modulos(self.theta, omega) for recorte in self._recortes)
        return omega, np.abs(partes.varios) / np.maximum(1 - np.minimum(partes.ninguno, 1), 1e-3) + 0 * omega

    @property
    def memoria(self) -> int:
        """Cuántas celdas guarda."""
        return sum(lamina.rejilla.celdas for lamina in self._laminas.values())

    def leer(self, x: Arreglo, orden: int, celdas: int) -> Lectura:
        """La densidad (orden 0), la cola (1) o su integral (2). En una red, x es uno de sus valores."""
        ceros = np.zeros(x.size)
        if self.nula:
            return Lectura(ceros, ceros, ceros)
        try:
            lamina = self._lamina(celdas)
        except SinMemoria:
            return Lectura(ceros, ceros, ceros + math.inf)
        red = self.forma.red
        medio_paso = red.paso / 2 if red and orden == 1 and not self.exacta else 0.0
        valor, de_rejilla, de_redondeo = lamina.leer(x + medio_paso, orden)
        if not self.exacta:
            omega, amplitud = self._resonancias
            if (invisibles := omega * lamina.rejilla.paso > 0.3).any():
                onda = 2 * float((amplitud / omega**orden)[invisibles].sum())
                de_rejilla = de_rejilla + onda * np.abs(lamina.leer(x, 0).valor)
        if orden == 2:
            valor = valor + self._exceso_recortado
        return Lectura(valor, de_rejilla, de_redondeo)

    def _lamina(self, celdas: int) -> "_Lamina":
        if not self._grano * celdas < self.periodo < math.inf:
            raise SinMemoria  # O las celdas son más finas que el redondeo de las posiciones.
        if celdas not in self._laminas:
            from scipy.fft import next_fast_len

            if self.exacta and (red := self.forma.red):
                rejilla = Rejilla(
                    2 * next_fast_len(int(self.periodo / red.paso) // 2 + 2, real=True), red.paso, True
                )
            else:
                rejilla = Rejilla(celdas, self.periodo / celdas, False)
            log_fgm, partes, montos, restada = self._recortes[0].espectro(self.theta, rejilla)
            for recorte in self._recortes[1:]:
                otro = recorte.espectro(self.theta, rejilla)
                log_fgm, partes = log_fgm + otro.log_fgm, partes.con(otro.partes)
                montos, restada = montos + otro.montos, restada or otro.restada
            tamano = np.abs(partes.varios) + np.abs(partes.uno)
            relativo = 2 * EPSILON * (4 + montos) + sum(recorte.desacuerdo for recorte in self._recortes)
            ruido = relativo * (tamano + restada * np.abs(partes.ninguno))
            if not self.exacta:  # Un átomo mal colocado lo está igual en el total y en lo que se le resta.
                ruido += self._grano * abs(self.theta) / 2 * tamano
            self._laminas[celdas] = _Lamina(self, rejilla, log_fgm, partes.varios, ruido)
        return self._laminas[celdas]


class _Lamina:
    """La transformada del resto en una rejilla, y sus inversas, que se calculan cuando se piden."""

    def __init__(
        self, ventana: Ventana, rejilla: Rejilla, log_fgm: float, espectro: Arreglo, ruido: Arreglo
    ) -> None:
        self.rejilla, self._log_fgm, self._espectro, self._ruido = rejilla, log_fgm, espectro, ruido
        self._origen, self._theta, self._lado = ventana.forma.origen, ventana.theta, ventana.lado
        self._primera = math.floor((ventana.desde - self._origen) / rejilla.paso) - 8
        self._ultima = math.ceil((ventana.hasta - self._origen) / rejilla.paso) + 8
        if not rejilla.exacta and (red := ventana.forma.red):
            self._primera -= math.ceil(red.paso / rejilla.paso)
            self._ultima += math.ceil(red.paso / rejilla.paso)
        self._inversas: dict[int, tuple[Arreglo, Arreglo, float]] = {}

    def _invertir(self, orden: int) -> tuple[Arreglo, Arreglo, float]:
        """En unidades de una celda: los valores inclinados, su error de rejilla y el de redondeo."""
        rejilla, n = self.rejilla, self.rejilla.celdas
        z = self._theta * rejilla.paso - 1j * rejilla.frecuencias
        factor: Arreglo
        if not orden:
            factor = np.ones(z.size)
        elif rejilla.exacta:
            factor = self._lado / np.expm1(z) if orden == 1 else 0.25 / np.sinh(z / 2) ** 2
        else:
            factor = self._lado / z if orden == 1 else 1 / (z * z)
        pendiente = min(abs(self._theta) * rejilla.paso, 1.0)
        ruido = 2 * float((self._ruido * np.abs(factor)).sum()) / n
        ruido += 10 * math.exp(-_VUELTA) * pendiente * abs(factor[0]) * float(np.abs(self._espectro).max())
        if not rejilla.exacta:
            return (*invertir(self._espectro * factor, n, self._primera, self._ultima), ruido)
        valores = np.fft.irfft(self._espectro * factor, n)
        return np.take(valores, np.arange(self._primera, self._ultima + 1) % n), np.zeros(1), ruido

    def leer(self, x: Arreglo, orden: int) -> Lectura:
        if orden not in self._inversas:
            self._inversas[orden] = self._invertir(orden)
        valores, errores, ruido = self._inversas[orden]
        x = x - self._origen
        posiciones = x / self.rejilla.paso - self._primera
        celdas = np.rint(posiciones).astype(np.int64)
        escala = np.exp(self._log_fgm - self._theta * x + (orden - 1) * math.log(self.rejilla.paso))
        if self.rejilla.exacta:
            return Lectura(valores[celdas] * escala, np.zeros(x.size), ruido * escala)
        return Lectura(interpolar(valores, posiciones) * escala, errores[celdas] * escala, ruido * escala)
