"""El modelo individual: una cartera de pólizas que reclaman, como mucho, una vez."""

import math
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np
from scipy.special import expit, logit

from actuarial._base import validacion as v
from actuarial._base.errores import ParametroInvalido
from actuarial._base.inmutable import llamada
from actuarial._base.tipos import Arreglo, Valores
from actuarial._numerico.colas import Cola, la_mas_pesada
from actuarial._numerico.espectro import log1p
from actuarial._numerico.redondeo import suma_limpia
from actuarial.probabilidad.discreta import Constante
from actuarial.probabilidad.distribucion import Distribucion
from actuarial.seguro.agregados._agregado import Agregado
from actuarial.seguro.agregados._composicion import (
    LOTE,
    cumulante_compuesto,
    exigir_simulable,
    frecuencias_de,
    o_cero,
    sumar_montos,
    terminos_de,
)
from actuarial.seguro.agregados._motor.cartera import Cartera
from actuarial.seguro.agregados._motor.frecuencias import FrecuenciaBinomial
from actuarial.seguro.agregados._motor.terminos import Termino
from actuarial.seguro.agregados.colectivo import no_negativa


class _Bloque(NamedTuple):
    """Grupos de pólizas que pagan `factores · X`: o X es la constante 1, o los factores valen 1."""

    X: Distribucion
    factores: Arreglo
    q: Arreglo
    polizas: Arreglo

    @property
    def fijas(self) -> bool:
        """Si paga las sumas fijas de `factores`."""
        return isinstance(self.X, Constante) and self.X.valor == 1


def _por_grupo(nombre: str, numeros: Arreglo, valido: Arreglo, requisito: str) -> Arreglo:
    """Un número o una lista, como copia de solo lectura."""
    if numeros.ndim > 1 or not numeros.size:
        raise v.invalido(nombre, numeros, "ser un número o una lista con un número por grupo")
    if not valido.all():
        i = int(np.argmin(valido))
        raise v.invalido(f"{nombre}[{i}]" if numeros.ndim else nombre, numeros.flat[i], requisito)
    copia = numeros.copy()
    copia.flags.writeable = False
    return copia


def _leer_montos(montos: Any) -> tuple[Any, Arreglo, dict[int, tuple[Distribucion, list[int]]]]:
    """Los montos para guardar, las sumas fijas (0 si son aleatorios) y los grupos de cada distribución."""
    if isinstance(montos, Distribucion):
        return no_negativa("montos", montos), np.zeros(()), {id(montos): (montos, [])}
    aleatorios: dict[int, tuple[Distribucion, list[int]]] = {}
    numeros = montos
    numerico = getattr(getattr(montos, "dtype", None), "kind", "O") != "O" or getattr(montos, "ndim", 1) == 0
    if isinstance(montos, Iterable) and not isinstance(montos, str) and not numerico:
        montos = tuple(montos)
        numeros = list(montos)
        for i, X in enumerate(montos):
            if isinstance(X, Constante):
                numeros[i] = X.valor
            elif hasattr(X, "cdf"):
                aleatorios.setdefault(id(X), (no_negativa(f"montos[{i}]", X), []))[1].append(i)
                numeros[i] = 0.0
    sumas = v.arreglo("montos", numeros)
    sumas = _por_grupo("montos", sumas, (sumas >= 0) & (sumas < math.inf), "ser finito y mayor o igual que 0")
    return montos if aleatorios else sumas if sumas.ndim else float(sumas), sumas, aleatorios


class ModeloIndividual(Agregado):
    r"""El total $S=\sum_j I_j B_j$: la póliza $j$ reclama con probabilidad $q_j$, y entonces cobra $B_j$.

    Cada argumento es un solo valor o una lista con uno por grupo de pólizas iguales. Con sumas fijas,
    el costo crece linealmente con el número de grupos: un millón de pólizas distintas es viable. Cada
    `Distribucion` distinta cuesta unos milisegundos, así que conviene repetir el mismo objeto.

    No hay que elegir retícula: el error relativo es menor que 1e-6, o hay un `AvisoDePrecision`.
    La guía detalla [sus límites](../guia/totales-y-ruina.md#limites).

    Args:
        q: La probabilidad de reclamar.
        montos: Lo que se paga si hay reclamación: un número o una `Distribucion` no negativa.
        polizas: Cuántas pólizas independientes tiene el grupo.

    Examples:
        >>> from actuarial import ModeloIndividual
        >>> S = ModeloIndividual(
        ...     q=[0.02, 0.02, 0.10, 0.10], montos=[1, 2, 1, 2], polizas=[500, 500, 300, 500]
        ... )
        >>> print(f"{S.mean():.0f} {S.var():.0f} {S.ppf(0.95):.0f}")
        160 256 187
    """

    def __init__(self, q: Valores, montos: Any, polizas: Valores = 1) -> None:
        dados = {"q": q, "montos": montos, "polizas": polizas}
        q, n = v.probabilidades("q", q), v.arreglo("polizas", polizas)
        q = _por_grupo("q", q, np.ones((), dtype=bool), "")
        n = _por_grupo(
            "polizas", n, (n >= 0) & (n < 1e15) & (n == np.floor(n)), "ser un entero mayor o igual que 0"
        )
        self.montos, sumas, aleatorios = _leer_montos(montos)
        self.q, self.polizas = q if q.ndim else float(q), n if n.ndim else int(n)
        largos = {nombre: x.size for nombre, x in (("q", q), ("montos", sumas), ("polizas", n)) if x.ndim}
        if len(set(largos.values())) > 1:
            detalle = " y ".join(f"{nombre} tiene {largo}" for nombre, largo in largos.items())
            raise ParametroInvalido(f"Las listas deben tener un valor por grupo, pero {detalle}.")
        for nombre, valores in dados.items() if len(largos) > 1 else ():
            v.en_orden(nombre, valores)
        q, sumas, n = np.broadcast_arrays(*np.atleast_1d(q, sumas, n))
        bloques = [_Bloque(Constante(1), sumas, q, n)]
        for X, grupos in aleatorios.values():
            cuales = grupos or slice(None)
            bloques.append(
                _Bloque(X, np.full(q[cuales].size, float(X._nucleo.soporte[1] > 0)), q[cuales], n[cuales])
            )
        self._bloques = []
        for X, factores, q, n in bloques:
            if (pagan := (factores > 0) & (q > 0) & (n > 0)).any():
                quedan = slice(None) if pagan.all() else np.flatnonzero(pagan)
                self._bloques.append(_Bloque(X, *(np.ascontiguousarray(x[quedan]) for x in (factores, q, n))))

    def __repr__(self) -> str:
        montos = list(self.montos) if isinstance(self.montos, tuple) else self.montos
        return llamada("ModeloIndividual", self.q, montos, polizas=self.polizas)

    def _descomponer(self) -> list[Termino]:
        terminos: list[Termino] = []
        for bloque in self._bloques:
            X, factores, q, n = bloque
            if bloque.fijas:
                if (seguras := q == 1).any():
                    terminos += terminos_de(
                        [FrecuenciaBinomial(1)], Constante(n[seguras] @ factores[seguras])
                    )
                    factores, q, n = factores[~seguras], q[~seguras], n[~seguras]
                terminos += [Cartera(q, factores, n)] if q.size else []
            elif (distintas := np.unique(q)).size <= 8:
                terminos += terminos_de(
                    [FrecuenciaBinomial(int(n[q == p].sum()), float(p)) for p in distintas], X
                )
            else:  # Con un mismo monto, solo importa cuántas pólizas reclaman.
                terminos += terminos_de(frecuencias_de(ModeloIndividual(q, 1, n)), X)
        return o_cero(terminos)

    def _soporte_formula(self) -> tuple[float, float]:
        a = suma_limpia(
            X._nucleo.soporte[0] * float(((n * factores)[q == 1]).sum())
            for X, factores, q, n in self._bloques
        )
        b = suma_limpia(
            X._nucleo.soporte[1] * float((n * factores).sum()) for X, factores, _, n in self._bloques
        )
        return a, b

    def _colas_formula(self) -> tuple[Cola, Cola]:
        return Cola(), la_mas_pesada(bloque.X._nucleo.colas[1] for bloque in self._bloques)

    def _cumulante_formula(self, k: int) -> float:
        total = 0.0
        for bloque in self._bloques:
            X, factores, q, n = bloque
            # Los cumulantes de una Bernoulli: cada uno es q(1 − q) por la derivada del anterior.
            de_reclamar, polinomio = [q], np.polynomial.Polynomial([1.0])
            for _ in range(1, k):
                de_reclamar.append(q * (1 - q) * polinomio(q))
                polinomio = (np.polynomial.Polynomial([0, 1, -1]) * polinomio).deriv()
            if bloque.fijas:
                total += float((n * factores**k * de_reclamar[-1]).sum())
            else:
                total += float(
                    (
                        n * cumulante_compuesto(de_reclamar, [X._nucleo.cumulante(j + 1) for j in range(k)])
                    ).sum()
                )
        return total

    def _por_poliza(self, t: Arreglo, aporte: Callable[[_Bloque, Arreglo], Arreglo]) -> Arreglo:
        """La suma sobre las pólizas de `aporte(bloque, t)`, donde t es una columna."""
        total = np.zeros(t.size)
        for bloque in self._bloques:
            lotes = np.array_split(t, min(1 + t.size * bloque.q.size // LOTE, t.size))
            total = total + np.concatenate([aporte(bloque, lote[:, None]) @ bloque.polizas for lote in lotes])
        return total

    def _cgf_formula(self, t: Arreglo) -> Arreglo:
        def aporte(bloque: _Bloque, t: Arreglo) -> Arreglo:
            K, q = _cgf_del_monto(bloque, t), bloque.q
            return np.where(
                np.abs(K) < 1, np.log1p(q * np.expm1(K)), np.logaddexp(np.log1p(-q), np.log(q) + K)
            )

        return self._por_poliza(t, aporte)

    def _derivada_cgf_formula(self, t: Arreglo) -> Arreglo:
        def aporte(bloque: _Bloque, t: Arreglo) -> Arreglo:
            derivada = bloque.factores if bloque.fijas else bloque.X._nucleo.derivada_cgf(t[:, 0])[:, None]
            return expit(logit(bloque.q) + _cgf_del_monto(bloque, t)) * derivada

        return self._por_poliza(t, aporte)

    def _cf_formula(self, t: Arreglo) -> Arreglo:
        def aporte(bloque: _Bloque, t: Arreglo) -> Arreglo:
            if bloque.fijas:
                return log1p(bloque.q * np.expm1(1j * t * bloque.factores))
            return log1p(bloque.q * (bloque.X._nucleo.cf(t[:, 0])[:, None] - 1))

        return np.exp(self._por_poliza(t, aporte)).astype(complex)

    def _rvs_formula(self, n: int, generador: "np.random.Generator") -> Arreglo:
        def costo(bloque: _Bloque) -> float:
            reclamaciones = bloque.q * bloque.polizas
            return float((np.minimum(reclamaciones, 1) if bloque.fijas else reclamaciones).sum())

        exigir_simulable(n * sum(map(costo, self._bloques)))
        salida = np.zeros(n)
        for bloque in self._bloques:
            por_muestra = 1 + float(np.minimum(10 * bloque.q * bloque.polizas, 1).sum())
            for lote in np.array_split(salida, min(1 + int(n * por_muestra / LOTE), n)):
                lote += sumar_montos(_reclamado(bloque, lote.size, generador), bloque.X, generador)
        return salida


def _cgf_del_monto(bloque: _Bloque, t: Arreglo) -> Arreglo:
    return t * bloque.factores if bloque.fijas else bloque.X._nucleo.cgf(t[:, 0])[:, None]


def _reclamado(bloque: _Bloque, muestras: int, generador: "np.random.Generator") -> Arreglo:
    """En cada muestra, la suma de los factores de las pólizas que reclaman."""
    _, factores, q, polizas = bloque
    n, raras = polizas.astype(np.int64), (polizas * q < 0.1) & (polizas < 1e6)
    total = generador.binomial(n[~raras], q[~raras], (muestras, int((~raras).sum()))) @ factores[~raras]
    # Una póliza reclama si recibe algún golpe de un proceso de Poisson: así solo se sortean las que reclaman.
    casillas = n[raras] * muestras
    grupo = np.repeat(np.arange(casillas.size), generador.poisson(-np.log1p(-q[raras]) * casillas))
    golpes, primero = np.unique(
        (np.cumsum(casillas) - casillas)[grupo] + generador.integers(casillas[grupo]), return_index=True
    )
    return total + np.bincount(golpes % muestras, factores[raras][grupo[primero]], muestras)
