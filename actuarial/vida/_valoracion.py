"""El valor presente esperado de un pago entre dos fechas. Todo seguro, anualidad o reserva sale de aquí.

El tiempo se parte en años de póliza. El valor es la suma, año por año, del monto, por el dotal puro hasta
ese año, por lo que vale el pago dentro de él (`_pagos`). Se suma hacia adelante desde que empieza la
cobertura, sin restar columnas de conmutación: un plazo corto o una tasa negativa no pierden cifras.
Los contratos que empiezan igual comparten una fila de sumas parciales, y solo difieren en dónde la leen.
"""

import math
from typing import NamedTuple

import numpy as np

from actuarial._base.errores import avisar
from actuarial._base.tipos import TOL_CUADRATURA, Arreglo, Valores
from actuarial._base.umbrales import EPSILON
from actuarial._numerico.cuadratura import resto_geometrico
from actuarial.biometria import Supervivencia, interno
from actuarial.vida._argumentos import MAXIMO_DE_ANIOS, PorAnio
from actuarial.vida._clases import clases
from actuarial.vida._pagos import INSTANTE, Pago, dotal_puro, hasta_la_fecha

#: Los años que se suman al principio, y que bastan para una persona. Si no, se duplican.
PRIMER_HORIZONTE = 128
#: Filas, y fechas de pago, que se calculan de una vez; acotan la memoria.
_FILAS_POR_LOTE, _FECHAS_POR_LOTE = 512, 100_000


class _Filas(NamedTuple):
    """Coberturas que empiezan a la edad `x`, a `fase` de una fecha de pago y a `reloj` años de la emisión."""

    x: Arreglo
    fase: Arreglo
    reloj: Arreglo
    #: La mayor duración que se le pide a cada una.
    largo: Arreglo


class Flujo(NamedTuple):
    """Un pago, con su monto por año si no es 1, bajo un modelo y una fuerza de interés."""

    modelo: Supervivencia
    delta: float
    pago: Pago
    por_anio: PorAnio | None = None

    def valor(
        self, x: Valores, desde: Valores, hasta: Valores, *, t: Valores = 0.0, origen: Valores = 0.0
    ) -> Arreglo:
        """Lo que vale en `t`, para quien sigue vivo, lo que queda de la cobertura entre `desde` y `hasta`.

        Los tiempos se cuentan desde la emisión, a la edad `x`. `origen` es una de las fechas de pago.
        """
        inicio = np.maximum(desde, t, dtype=float)
        with np.errstate(all="ignore"):
            fase, reloj = hasta_la_fecha(origen - inicio, self.pago.m), np.zeros(())
            if self.por_anio:  # Con un monto fijo, da igual qué año es.
                reloj = np.where(hasta_la_fecha(inicio, 1) == 0, np.round(inicio), inicio)
            columnas = (np.add(x, t, dtype=float), inicio - t, np.maximum(hasta - inicio, 0), fase, reloj)
            (edad, espera, largo, fase, reloj), clase = clases(*map(np.asarray, columnas))
            valor = np.where(largo > INSTANTE, dotal_puro(self.modelo, self.delta, edad, espera), 0)
            if (hay := valor > 0).any():
                valor[hay] *= self._al_empezar((edad + espera)[hay], fase[hay], reloj[hay], largo[hay])
        return np.asarray(valor[clase])

    def _al_empezar(self, x: Arreglo, fase: Arreglo, reloj: Arreglo, largo: Arreglo) -> Arreglo:
        (x, fase, reloj), fila = clases(x, fase, reloj)
        mayor = np.zeros(x.size)
        np.maximum.at(mayor, fila, largo)
        if x.size <= _FILAS_POR_LOTE:
            return self._leer(_Filas(x, fase, reloj, mayor), fila, largo)
        valor, orden = np.empty(largo.size), np.argsort(fila)
        primeras = np.arange(0, x.size, _FILAS_POR_LOTE)
        for primera, cuales in zip(
            primeras, np.split(orden, np.searchsorted(fila[orden], primeras[1:])), strict=True
        ):
            filas = _Filas(*(c[primera : primera + _FILAS_POR_LOTE] for c in (x, fase, reloj, mayor)))
            valor[cuales] = self._leer(filas, fila[cuales] - primera, largo[cuales])
        return valor

    def _leer(self, filas: _Filas, fila: Arreglo, largo: Arreglo) -> Arreglo:
        """Para cada contrato, los años completos de su fila, más el último si queda a medias."""
        terminos, resto = self._sumandos(filas)
        sumas = np.c_[np.zeros(len(terminos)), np.cumsum(terminos, axis=1)]
        corrido = (filas.reloj % 1)[fila]
        completos = np.minimum(np.floor(largo + corrido + INSTANTE), terminos.shape[1])
        valor = sumas[fila, completos.astype(int)] + np.where(np.isinf(largo), resto[fila], 0)
        desde = np.maximum(completos - corrido, 0)
        if (parcial := (largo - desde > INSTANTE) & (largo + corrido < terminos.shape[1])).any():
            valor[parcial] += self._tramos(filas, fila[parcial], desde[parcial], largo[parcial])[0]
        return valor

    def _sumandos(self, filas: _Filas) -> tuple[Arreglo, Arreglo]:
        """El valor de cada año completo, por fila, y lo que vale el resto de la vida tras el último."""
        corrido = filas.reloj % 1
        con_vivos = np.minimum(filas.largo, np.maximum(self.modelo.edades[1] - filas.x, 0) + 1)
        necesarios, horizonte = np.ceil((con_vivos + corrido).max()) + 1, PRIMER_HORIZONTE
        while True:
            bordes = np.maximum(np.arange(min(horizonte, necesarios) + 1) - corrido[:, None], 0)
            terminos, cotas = np.zeros((2, *bordes[:, 1:].shape))
            fila, anio = np.nonzero(bordes[:, 1:] <= filas.largo[:, None] + INSTANTE)
            terminos[fila, anio], cotas[fila, anio] = self._tramos(
                filas, fila, bordes[fila, anio], bordes[fila, anio + 1]
            )
            siguen = (cotas[:, -1] > EPSILON / 16 * np.abs(terminos).sum(axis=1)) & (horizonte < necesarios)
            if not siguen.any() or horizonte >= MAXIMO_DE_ANIOS:
                return terminos, self._resto(filas, terminos, siguen & np.isinf(filas.largo))
            horizonte *= 2

    def _tramos(
        self, filas: _Filas, fila: Arreglo, desde: Arreglo, hasta: Arreglo
    ) -> tuple[Arreglo, Arreglo]:
        """Lo que valen unos tramos al empezar su fila, y lo que valdrían si en ellos se pagara de seguro."""
        llega = dotal_puro(self.modelo, self.delta, filas.x[fila], desde)
        valor, cota = np.zeros((2, fila.size))
        if not (hay := llega > 0).any():
            return valor, cota
        fila, desde, hasta, llega = fila[hay], desde[hay], hasta[hay], llega[hay]
        fase = hasta_la_fecha(filas.fase[fila] - desde, self.pago.m)
        distintos, clase = clases(filas.x[fila] + desde, hasta - desde, fase)
        lotes = 1 + int(distintos[0].size * (self.pago.m if self.pago.m < math.inf else 1) / _FECHAS_POR_LOTE)
        unitario = [
            self.pago.valor(self.modelo, self.delta, *t)
            for t in np.array_split(np.array(distintos), lotes, axis=1)
        ]
        montos = np.ones(())
        if self.por_anio:
            montos = self.por_anio.en(np.floor(filas.reloj[fila] + (desde + hasta) / 2) + 1)
        valor[hay] = llega * montos * np.concatenate(unitario)[clase]
        cota[hay] = llega * (np.abs(montos).max() or 1)  # Un monto puede ser 0 durante años, y volver.
        return valor, cota

    def _resto(self, filas: _Filas, terminos: Arreglo, siguen: Arreglo) -> Arreglo:
        """Lo que un flujo de por vida vale tras los años sumados; `inf` si diverge."""
        resto, anios = np.zeros(len(terminos)), terminos.shape[1]
        if not self.por_anio and self.delta < 0 and math.isinf(self.modelo.edades[1]):
            cola = interno.cola(self.modelo)
            if -self.delta >= cola.fgm * (1 - 4 * EPSILON - cola.duda) and not (
                cola.cerrada and -self.delta == cola.fgm
            ):
                return resto + math.inf
        if not self.por_anio and self.delta == 0 and siguen.any():
            x = filas.x[siguen]
            llega = dotal_puro(self.modelo, 0, x, np.full(x.size, anios))
            resto[siguen] = llega * self.pago.sin_interes(self.modelo, x + anios, filas.fase[siguen])
            return resto
        for i in np.flatnonzero(siguen & np.isfinite(terminos).all(axis=1)):
            resto[i] = _extrapolar(terminos[i])
        return resto


def _extrapolar(terminos: Arreglo) -> float:
    """El resto de una serie cuyos términos caen como una exponencial o como una potencia."""
    n = terminos.size
    iguales, dobles = [n * 5 // 8, n * 6 // 8, n * 7 // 8], [n // 8, n // 4, n // 2]
    estimaciones = [resto_geometrico(*np.add.reduceat(terminos, bloques)) for bloques in (iguales, dobles)]
    resto = min(estimaciones, key=lambda estimacion: estimacion.error)
    if resto.error:
        causa = f"Tras {n} años los pagos aún pesan, y el resto se extrapoló. Indica un plazo."
        avisar("El valor presente", resto.error / abs(terminos.sum() + resto.valor), TOL_CUADRATURA, causa)
    return resto.valor
