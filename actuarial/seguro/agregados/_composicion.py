"""De un conteo y un monto a su suma: sus términos, sus cumulantes y su simulación."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from actuarial._base.arreglos import en_un_punto
from actuarial._base.errores import ParametroInvalido
from actuarial._base.tipos import Arreglo
from actuarial._base.umbrales import MINIMO_FIABLE
from actuarial.probabilidad.discreta import Constante
from actuarial.probabilidad.distribucion import Distribucion
from actuarial.probabilidad.familias import Binomial, Geometrica, Logaritmica, Poisson, PoissonMixta
from actuarial.probabilidad.familias.binomial_negativa import Fracasos
from actuarial.probabilidad.modificada_en_cero import ModificadaEnCero
from actuarial.seguro.agregados._motor.frecuencias import (
    Frecuencia,
    FrecuenciaBinomial,
    FrecuenciaBinomialNegativa,
    FrecuenciaLogaritmica,
    FrecuenciaModificada,
    FrecuenciaPoisson,
    FrecuenciaTabulada,
)
from actuarial.seguro.agregados._motor.monto import Monto
from actuarial.seguro.agregados._motor.terminos import Termino

#: Cuántos montos se simulan a la vez, y cuántos en total.
LOTE = 2**19
_MAXIMO_DE_MONTOS = 2e9


def frecuencias_de(N: Distribucion) -> list[Frecuencia]:
    """Frecuencias independientes que suman N."""
    minimo, maximo = N._nucleo.soporte
    if minimo == maximo:
        return [FrecuenciaBinomial(round(maximo))]
    if isinstance(N, Poisson):
        return [FrecuenciaPoisson(N._nucleo.media)]
    if isinstance(N, Binomial):
        return [FrecuenciaBinomial(round(maximo), N.p)]
    if isinstance(N, Geometrica):
        return [FrecuenciaBinomialNegativa(1.0, (1 - N.p) / N.p), FrecuenciaBinomial(round(minimo))]
    if isinstance(N, Fracasos):
        return [FrecuenciaBinomialNegativa(N._r, N._q / N.p)]
    if isinstance(N, PoissonMixta) and N._exacta:
        return frecuencias_de(N._exacta)
    valores, masas = N._nucleo.atomos
    omitida = en_un_punto(N._nucleo.sf, valores[-1])
    tabla = FrecuenciaTabulada(np.rint(valores), masas, omitida if omitida > MINIMO_FIABLE else 0.0)
    if isinstance(N, ModificadaEnCero):
        return [FrecuenciaModificada(frecuencias_de(N.N), N.factor, tabla)]
    return [FrecuenciaLogaritmica(N.p, tabla) if isinstance(N, Logaritmica) else tabla]


def terminos_de(conteos: Sequence[Frecuencia], X: Distribucion) -> list[Termino]:
    """Un término por cada conteo que aporta algo."""
    return [Termino(N, Monto(X, fijo=N.fija)) for N in conteos if N.media > 0 and X._nucleo.soporte != (0, 0)]


def o_cero(terminos: list[Termino]) -> list[Termino]:
    """Los términos o, si no hay ninguno, la constante 0."""
    return terminos or [Termino(FrecuenciaBinomial(1), Monto(Constante(0), fijo=True))]


def cumulante_compuesto(del_conteo: Sequence[Any], del_monto: Sequence[Any]) -> Any:
    """El último cumulante de K_N(K_X(t)), dados los primeros de N y de X (fórmula de Faà di Bruno)."""
    orden = len(del_monto)
    bell: list[Any] = [1.0] + [0.0] * orden
    total = 0.0
    for k, cumulante in enumerate(del_conteo, start=1):
        bell = [
            sum(math.comb(n - 1, i) * del_monto[i] * bell[n - 1 - i] for i in range(n - k + 1))
            for n in range(orden + 1)
        ]
        total = total + cumulante * bell[orden]
    return total


def exigir_simulable(montos: float) -> None:
    """Rechaza de una vez una simulación que tardaría demasiado."""
    if montos > _MAXIMO_DE_MONTOS:
        raise ParametroInvalido(
            f"size pide simular unos {montos:.1e} montos, y el límite es {_MAXIMO_DE_MONTOS:.0e}. "
            "Reduce size, o aplica ppf a números uniformes, que no simula cada monto."
        )


def sumar_montos(cuantos: Arreglo, X: Distribucion, generador: "np.random.Generator") -> Arreglo:
    """Para cada entero, la suma de ese número de copias de X; nunca hay más de un lote en memoria."""
    if X._nucleo.soporte[0] == X._nucleo.soporte[1]:
        return cuantos * X._nucleo.soporte[0]
    exigir_simulable(float(np.sum(cuantos, dtype=float)))
    finales = np.cumsum(np.rint(cuantos).astype(np.int64))
    salida = np.zeros(cuantos.size)
    for inicio in range(0, int(finales[-1]), LOTE):
        fin = min(inicio + LOTE, int(finales[-1]))
        primero, ultimo = np.searchsorted(finales, [inicio, fin - 1], side="right")
        largos = np.diff(np.minimum(finales[primero : ultimo + 1], fin), prepend=inicio)
        duenos = np.repeat(np.arange(largos.size), largos)
        salida[primero : ultimo + 1] += np.bincount(duenos, X._nucleo.rvs(fin - inicio, generador))
    return salida
