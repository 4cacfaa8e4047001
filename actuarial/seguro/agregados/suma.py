"""La suma de variables independientes."""

import math
from collections.abc import Iterable

import numpy as np

from actuarial._base import validacion as v
from actuarial._base.inmutable import llamada
from actuarial._base.tipos import Arreglo
from actuarial._numerico.colas import Cola, la_mas_pesada
from actuarial._numerico.redondeo import suma_limpia
from actuarial.probabilidad.distribucion import Distribucion, distribucion
from actuarial.seguro.agregados._agregado import Agregado
from actuarial.seguro.agregados._composicion import LOTE, exigir_simulable, o_cero, sumar_montos, terminos_de
from actuarial.seguro.agregados._motor.frecuencias import FrecuenciaBinomial
from actuarial.seguro.agregados._motor.terminos import Termino


class Suma(Agregado):
    r"""La distribución de $X_1+\dots+X_n$, con sumandos independientes de cualquier signo.

    Una distribución repetida en la lista representa copias independientes: `Suma([X, X])` no es `2 * X`.

    No hay que elegir retícula: el error relativo es menor que 1e-6, o hay un `AvisoDePrecision`.
    La guía detalla [sus límites](../guia/totales-y-ruina.md#limites).

    Args:
        sumandos: Una lista de distribuciones.

    Examples:
        >>> from actuarial import Exponencial, Normal, Suma
        >>> X = Exponencial(media=100)
        >>> S = Suma([X, X, Normal(media=-50, desviacion=20)])
        >>> print(f"{S.mean():.0f} {S.var():.0f} {S.sf(500):.4f}")
        150 20400 0.0269
    """

    def __init__(self, sumandos: Iterable[Distribucion]) -> None:
        if not isinstance(sumandos, Iterable) or isinstance(sumandos, str) or not (lista := list(sumandos)):
            raise v.invalido(
                "sumandos", sumandos, "ser una lista con al menos una distribución", "Escribe Suma([X, Y])."
            )
        self.sumandos = tuple(distribucion(f"sumandos[{i}]", X) for i, X in enumerate(lista))
        veces: dict[int, tuple[Distribucion, int]] = {}
        for X in self.sumandos:
            for parte, n in X._grupos if isinstance(X, Suma) else [(X, 1)]:
                veces[id(parte)] = parte, veces.get(id(parte), (parte, 0))[1] + n
        self._grupos: list[tuple[Distribucion, int]] = list(veces.values())

    def __repr__(self) -> str:
        return llamada("Suma", list(self.sumandos))

    def _descomponer(self) -> list[Termino]:
        terminos = []
        for X, n in self._grupos:
            if isinstance(X, Agregado) and n <= 16:
                terminos += X._terminos * n
            else:
                terminos += terminos_de([FrecuenciaBinomial(n)], X)
        return o_cero(terminos)

    def _soporte_formula(self) -> tuple[float, float]:
        a, b = (suma_limpia(n * X._nucleo.soporte[i] for X, n in self._grupos) for i in (0, 1))
        return a, b

    def _colas_formula(self) -> tuple[Cola, Cola]:
        izquierda, derecha = (la_mas_pesada(X._nucleo.colas[i] for X, _ in self._grupos) for i in (0, 1))
        return izquierda, derecha

    def _cumulante_formula(self, k: int) -> float:
        return math.fsum(n * X._nucleo.cumulante(k) for X, n in self._grupos)

    def _cgf_formula(self, t: Arreglo) -> Arreglo:
        return np.sum([n * X._nucleo.cgf(t) for X, n in self._grupos], axis=0)

    def _derivada_cgf_formula(self, t: Arreglo) -> Arreglo:
        return np.sum([n * X._nucleo.derivada_cgf(t) for X, n in self._grupos], axis=0)

    def _cf_formula(self, t: Arreglo) -> Arreglo:
        return np.prod([X._nucleo.cf(t) ** n for X, n in self._grupos], axis=0)

    def _rvs_formula(self, n: int, generador: "np.random.Generator") -> Arreglo:
        exigir_simulable(n * len(self.sumandos))
        salida = np.zeros(n)
        for lote in np.array_split(salida, 1 + n // LOTE):
            for X, veces in self._grupos:
                lote += sumar_montos(np.full(lote.size, veces), X, generador)
        return salida
