r"""El resto del total en un intervalo, por inversión de su transformada de Fourier.

Tres ideas lo hacen preciso. Un monto tan grande que saca al total del intervalo se recorta, lo que no
cambia nada dentro de él y vuelve ligera toda cola. La distribución se inclina por $e^{\theta x}$ hasta que
el intervalo es típico, así que el redondeo de la FFT es relativo a lo que se busca. Y el periodo se
alarga hasta que, por la cota de Chernoff, lo que da la vuelta pesa menos que ese redondeo.

Una ventana guarda lo que calcula sin cerrojo propio: solo se usa bajo el de `Fourier`.
"""

import math
from typing import NamedTuple

import numpy as np

from actuarial._base.memoria import perezoso, recordado
from actuarial._base.tipos import Arreglo
from actuarial._base.umbrales import CANCELACION, EPSILON, MASA_DESPRECIABLE
from actuarial._numerico import espectro
from actuarial._numerico.chernoff import LOG_VUELTA, Inclinaciones
from actuarial.seguro.agregados._motor.consulta import Cantidad, Lado
from actuarial.seguro.agregados._motor.geometria import Geometria
from actuarial.seguro.agregados._motor.malla import Malla
from actuarial.seguro.agregados._motor.partes import juntar, sin_cada_una
from actuarial.seguro.agregados._motor.terminos import DemasiadoFina, redondeo_de

#: Hasta este tamaño, la malla de un total con retícula tiene una celda por punto, y no suaviza nada.
MAXIMO_DE_CELDAS_EXACTAS = 6 * 2**20
#: Los montos se recortan a esta fracción del ancho más allá del intervalo, lejos del alcance del filtro.
_MARGEN_DEL_RECORTE = 0.35
#: Al elegir θ, duplicar el periodo cuesta lo que multiplicar el redondeo por 2⁵.
_PESO_DEL_PERIODO = 5
#: Lo que se cuenta de la parte sin montos libres cuando el resto sale de restársela al total.
_PESO_DE_LO_RESTADO = 1e-4
#: Una onda de más radianes por celda queda fuera del filtro con que se estima el error.
_FRECUENCIA_VISIBLE = 0.3
#: El filtro reparte un átomo entre unas cuatro celdas. La cola no puede errar más que la masa que cabe
#: en ellas: es el doble de lo que yerra junto a un átomo aislado, que es el peor caso.
_CELDAS_DE_UN_ATOMO = 4
#: Las celdas que el spline necesita a cada lado del intervalo.
_ORILLA = 8


class Lectura(NamedTuple):
    """Unos valores, con el error que se corrige afinando la malla y el que pide otra inclinación."""

    valor: Arreglo
    de_malla: Arreglo
    de_redondeo: Arreglo


class Ventana:
    """El plan para el intervalo [desde, hasta], que está al `lado` indicado del centro.

    Attributes:
        theta: La inclinación.
        periodo: El de la FFT; infinito si no se encontró una inclinación que sirva.
        perdida: El logaritmo de cuánto crece el redondeo relativo en el peor extremo del intervalo.
        nula: Si, desde el intervalo hacia afuera, el resto no cabe en un flotante.
    """

    def __init__(self, geometria: Geometria, desde: float, hasta: float, lado: Lado) -> None:
        self.geometria, self.desde, self.hasta, self.lado = geometria, desde, hasta, lado
        reticula, ancho = geometria.reticula, hasta - desde
        margen = max(_MARGEN_DEL_RECORTE * ancho, reticula.paso if reticula else 0.0)
        self._cortes = [geometria.cortes(t, desde - margen, hasta + margen) for t in geometria.terminos]
        self._recortes = [t.recortar(*c) for t, c in zip(geometria.terminos, self._cortes, strict=True)]
        #: El redondeo de una posición, que se mide desde el origen. Pesa junto a un extremo del soporte.
        self._grano = EPSILON * abs(desde - geometria.origen)
        self._inversiones: dict[int, _Inversion] = {}

        a, b = sorted(lado * (x - geometria.origen) for x in (desde, hasta))
        opciones = Inclinaciones(lambda t: self._log_fgm(lado * t), a, b, holgura=8 * self._grano)
        self.nula, self.theta, self.periodo, self.perdida = opciones.nula, lado / ancho, math.inf, 0.0
        if opciones.periodos.size and (reticula or ancho >= 1000 * self._grano):
            i = int(np.argmin(opciones.perdidas + _PESO_DEL_PERIODO * np.log(opciones.periodos)))
            self.theta, self.periodo = lado * float(opciones.theta[i]), float(opciones.periodos[i])
            self.perdida = float(opciones.perdidas[i])
        self.exacta = bool(reticula and self.periodo / reticula.paso <= MAXIMO_DE_CELDAS_EXACTAS)

    @property
    def divisible(self) -> bool:
        """Si sus dos mitades perderían menos cifras."""
        reticula = self.geometria.reticula
        minimo = reticula.paso if reticula else 64 * EPSILON * abs(self.desde)
        return (self.perdida > 1 or math.isinf(self.periodo)) and self.hasta - self.desde >= minimo

    @property
    def mejor_en_mitades(self) -> bool:
        """Si su transformada es de las que tardan, y aun así perdería tantas cifras que habría que partir."""
        reticula = self.geometria.reticula
        return bool(reticula and self.exacta and self.perdida > 10 and self.periodo > 2**16 * reticula.paso)

    @property
    def memoria(self) -> int:
        """Cuántas celdas guarda."""
        return sum(inversion.malla.celdas for inversion in self._inversiones.values())

    def leer(self, x: Arreglo, cantidad: Cantidad, celdas: int) -> Lectura:
        """La densidad, la cola o el exceso del resto. En una retícula, x es uno de sus puntos."""
        ceros = np.zeros(x.size)
        if self.nula:
            return Lectura(ceros, ceros, ceros)
        try:
            inversion = self._inversion(celdas)
        except DemasiadoFina:
            return Lectura(ceros, ceros, ceros + math.inf)
        reticula = self.geometria.reticula
        medio_paso = reticula.paso / 2 if reticula and cantidad is Cantidad.COLA and not self.exacta else 0.0
        valor, de_malla, de_redondeo = inversion.leer(x + medio_paso, cantidad)
        if not self.exacta:
            omega, amplitud = self._resonancias
            if (invisibles := omega * inversion.malla.paso > _FRECUENCIA_VISIBLE).any():
                onda = 2 * float((amplitud / omega**cantidad.integraciones)[invisibles].sum())
                de_malla = de_malla + onda * np.abs(inversion.leer(x, Cantidad.DENSIDAD).valor)
        if cantidad is Cantidad.EXCESO:
            valor = valor + self._exceso_recortado
        return Lectura(valor, de_malla, de_redondeo)

    def cota_de_los_atomos(self, x: Arreglo, cantidad: Cantidad, celdas: int) -> Arreglo:
        """Lo más que puede errar `leer` por suavizar los átomos, estén donde estén."""
        if cantidad is Cantidad.DENSIDAD:
            return np.full(x.size, math.inf)
        inversion = self._inversion(celdas)
        ancho = _CELDAS_DE_UN_ATOMO * inversion.malla.paso
        return ancho**cantidad.integraciones * inversion.mayor_densidad(x)

    def _log_fgm(self, theta: Arreglo) -> Arreglo:
        """K(θ) de las sumas con algún monto libre, y de parte de las demás si dejan su redondeo."""
        restada = self.geometria.reticula or any(recorte.resta for recorte in self._recortes)
        total, exceso = np.sum([recorte.log_fgm(theta) for recorte in self._recortes], axis=0)
        con_libres = -np.expm1(-np.fmin(exceso, math.inf))
        total = total + np.log(np.maximum(con_libres, _PESO_DE_LO_RESTADO if restada else MASA_DESPRECIABLE))
        return np.where(np.isfinite(total), total, np.inf)

    @perezoso
    def _exceso_recortado(self) -> float:
        terminos = self.geometria.terminos
        demas = sin_cada_una([termino.partes() for termino in terminos])
        return sum(
            termino.exceso_recortado(self.lado.de(cortes), self.lado, otros)
            for termino, cortes, otros in zip(terminos, self._cortes, demas, strict=True)
        )

    @perezoso
    def _resonancias(self) -> tuple[Arreglo, Arreglo]:
        """Las frecuencias altas en que el resto puede ondular, y la amplitud relativa de cada onda."""
        omega = self.geometria.resonancias(self.desde)
        if not omega.size:
            return omega, omega
        partes = juntar(recorte.modulos(self.theta, omega) for recorte in self._recortes)
        return omega, np.abs(partes.varios) / np.maximum(
            1 - np.minimum(partes.ninguno, 1), CANCELACION
        ) + 0 * omega

    def _inversion(self, celdas: int) -> "_Inversion":
        if not self._grano * celdas < self.periodo < math.inf:
            raise DemasiadoFina
        if celdas not in self._inversiones:
            if self.exacta and (reticula := self.geometria.reticula):
                malla = Malla(Malla.celdas_para(self.periodo / reticula.paso + 2), reticula.paso, exacta=True)
            else:
                malla = Malla(celdas, self.periodo / celdas, exacta=False)
            self._inversiones[celdas] = _Inversion(self, malla, *self._transformar(malla))
        return self._inversiones[celdas]

    def _transformar(self, malla: Malla) -> tuple[float, Arreglo, Arreglo]:
        """K(θ), la transformada del resto inclinado y el error de cada frecuencia."""
        log_fgm, partes, montos, restada = self._recortes[0].espectro(self.theta, malla)
        for recorte in self._recortes[1:]:
            otro = recorte.espectro(self.theta, malla)
            log_fgm, partes = log_fgm + otro.log_fgm, partes.con(otro.partes)
            montos, restada = montos + otro.montos, restada or otro.restada
        tamano = np.abs(partes.varios) + np.abs(partes.uno)
        relativo = redondeo_de(montos) + sum(recorte.desacuerdo for recorte in self._recortes)
        ruido = relativo * (tamano + restada * np.abs(partes.ninguno))
        if not self.exacta:  # Un átomo mal colocado lo está igual en el total y en lo que se le resta.
            ruido += self._grano * abs(self.theta) / 2 * tamano
        return log_fgm, partes.varios, ruido


class _Inversion:
    """La transformada del resto en una malla, y sus inversas, que se calculan cuando se piden."""

    def __init__(self, ventana: Ventana, malla: Malla, log_fgm: float, phi: Arreglo, ruido: Arreglo) -> None:
        self.malla, self._log_fgm, self._phi, self._ruido = malla, log_fgm, phi, ruido
        self._origen, self._theta, self._lado = ventana.geometria.origen, ventana.theta, ventana.lado
        orilla, reticula = _ORILLA, ventana.geometria.reticula
        if reticula and not malla.exacta:
            orilla += math.ceil(reticula.paso / malla.paso)
        self._primera = math.floor((ventana.desde - self._origen) / malla.paso) - orilla
        self._ultima = math.ceil((ventana.hasta - self._origen) / malla.paso) + orilla

    def _integrador(self, cantidad: Cantidad) -> Arreglo:
        """El factor que, en la transformada, equivale a integrar o sumar la cola una o dos veces."""
        z = self._theta * self.malla.paso - 1j * self.malla.frecuencias
        if cantidad is Cantidad.DENSIDAD:
            return np.ones(z.size)
        if cantidad is Cantidad.COLA:
            return float(self._lado) / (np.expm1(z) if self.malla.exacta else z)
        return 1 / (2 * np.sinh(z / 2) if self.malla.exacta else z) ** 2

    @recordado
    def _invertir(self, cantidad: Cantidad) -> tuple[Arreglo, Arreglo, float]:
        """En unidades de una celda: los valores inclinados, su error de malla y el de redondeo."""
        n, factor = self.malla.celdas, self._integrador(cantidad)
        pendiente = min(abs(self._theta) * self.malla.paso, 1.0)
        ruido = 2 * float((self._ruido * np.abs(factor)).sum()) / n
        ruido += 10 * math.exp(-LOG_VUELTA) * pendiente * abs(factor[0]) * float(np.abs(self._phi).max())
        if not self.malla.exacta:
            return (*espectro.invertir(self._phi * factor, n, self._primera, self._ultima), ruido)
        valores = np.fft.irfft(self._phi * factor, n)
        return np.take(valores, np.arange(self._primera, self._ultima + 1) % n), np.zeros(1), ruido

    def _situar(self, x: Arreglo, cantidad: Cantidad) -> tuple[Arreglo, Arreglo, Arreglo]:
        """La posición de cada punto, su celda y el factor que deshace la inclinación y da las unidades."""
        x = x - self._origen
        posiciones = x / self.malla.paso - self._primera
        unidades = (cantidad.integraciones - 1) * math.log(self.malla.paso)
        return (
            posiciones,
            np.rint(posiciones).astype(np.int64),
            np.exp(self._log_fgm - self._theta * x + unidades),
        )

    def leer(self, x: Arreglo, cantidad: Cantidad) -> Lectura:
        valores, errores, ruido = self._invertir(cantidad)
        posiciones, celdas, escala = self._situar(x, cantidad)
        if self.malla.exacta:
            return Lectura(valores[celdas] * escala, np.zeros(x.size), ruido * escala)
        valor = espectro.interpolar(valores, posiciones)
        return Lectura(valor * escala, errores[celdas] * escala, ruido * escala)

    @perezoso
    def _envolvente(self) -> Arreglo:
        return espectro.envolvente(self._invertir(Cantidad.DENSIDAD)[0])

    def mayor_densidad(self, x: Arreglo) -> Arreglo:
        """El máximo de la densidad suavizada en las celdas vecinas de cada punto."""
        _, celdas, escala = self._situar(x, Cantidad.DENSIDAD)
        return self._envolvente[celdas] * escala
