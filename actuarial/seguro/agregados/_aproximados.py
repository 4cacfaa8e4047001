"""Copias de un total con menos cifras, para quien no necesita más. Son la interfaz interna de `agregados`."""

import numpy as np

from actuarial._base.memoria import perezoso
from actuarial._base.tipos import Arreglo
from actuarial._numerico.colas import Cola
from actuarial._numerico.medidas import Medida
from actuarial.probabilidad.distribucion import Distribucion
from actuarial.seguro.agregados._agregado import Agregado
from actuarial.seguro.agregados._motor import densidad
from actuarial.seguro.agregados._motor.terminos import Termino
from actuarial.seguro.agregados._motor.total import Total

#: Con esta malla, un total suavizado distingue milésimas de su desviación estándar.
_CELDAS = 2**15
#: Entre más átomos que estos, los que pesan menos que eso no se señalan: cuentan como densidad.
_MUCHOS_ATOMOS, _ATOMO_LIGERO = 400, 1e-4


class _Aproximado(Agregado):
    """El total `original`, calculado con `total`."""

    def __init__(self, original: Agregado, total: Total) -> None:
        self._original, self._dado = original, total

    @property
    def _total(self) -> Total:
        return self._dado

    def _descomponer(self) -> list[Termino]:
        return self._total.geometria.terminos

    def _soporte_formula(self) -> tuple[float, float]:
        return self._original._nucleo.soporte

    def _colas_formula(self) -> tuple[Cola, Cola]:
        return self._original._nucleo.colas

    def _cumulante_formula(self, k: int) -> float:
        return self._original._nucleo.cumulante(k)

    @perezoso
    def _senalados(self) -> Medida:
        valores, masas = self._total.atomos
        if (
            valores.size <= _MUCHOS_ATOMOS
            or not self._total.geometria.con_atomos_libres
            or self._total.en_reticula
        ):
            return self._total.atomos
        return Medida(valores[masas > _ATOMO_LIGERO], masas[masas > _ATOMO_LIGERO])

    def _atomos_formula(self) -> tuple[Arreglo, Arreglo]:
        return self._senalados

    def _pdf_formula(self, x: Arreglo) -> Arreglo:
        return densidad.sin_afinar(self._total, x, self._senalados)

    def _stop_loss_formula(self, d: Arreglo) -> Arreglo:
        return self._total.exceso(d).valor

    def _capa_formula(self, a: Arreglo, b: Arreglo) -> Arreglo:
        puntos, cual = np.unique(np.concatenate([a, b]), return_inverse=True)
        desde, hasta = self._stop_loss_formula(puntos)[cual].reshape(2, -1)
        return np.clip(desde - hasta, 0.0, b - a)


def para_dibujar(X: Distribucion) -> Distribucion:
    """X o, si es un total, una copia con unas cuatro cifras, que tarda mucho menos. Sus avisos sobran."""
    if not isinstance(X, Agregado) or isinstance(X, _Aproximado):
        return X
    with np.errstate(all="ignore"):
        return _Aproximado(X, Total.para_dibujar(X._terminos))


def suavizada(X: Distribucion) -> Distribucion:
    """X o, si es un total discreto con millones de átomos, una copia que los suaviza."""
    if isinstance(X, Agregado) and (total := con_muchos_atomos(X)) and not total.listable:
        return _Aproximado(X, total.suavizado(_CELDAS))
    return X


def con_muchos_atomos(X: Distribucion) -> Total | None:
    """El cálculo de X, si es un total discreto con demasiados átomos para recorrerlos."""
    if isinstance(X, Agregado) and X._total.discreto and not X._total.con_pocos_atomos:
        return X._total
    return None
