"""Mezclas finitas de distribuciones."""

import math
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from scipy import special

from .._base import validacion as v
from .._base.inmutable import llamada
from .._base.tipos import Arreglo, Funcion, Valores
from .._numerico.colas import Cola, la_mas_pesada
from .._numerico.cuadratura import MINIMO_FIABLE, Estimacion, sumar
from .._numerico.redondeo import agrupar
from ._ley import donde
from .condicionada import probabilidad_del_tramo
from .distribucion import Distribucion, distribucion


class Mezcla(Distribucion):
    r"""Se sortea una de varias leyes y se toma un valor de ella: $F=\sum_i w_i F_i$.

    Args:
        componentes: Las distribuciones que se mezclan, de cualquier tipo.
        pesos: La probabilidad de cada una. Deben sumar 1.

    Examples:
        Una póliza sin siniestro tres de cada cuatro años:

        >>> from actuarial import Constante, Exponencial, Mezcla
        >>> X = Mezcla([Constante(0), Exponencial(media=100)], [0.75, 0.25])
        >>> X.pmf(0), round(X.mean(), 6)
        (0.75, 25.0)
    """

    def __init__(self, componentes: Iterable[Distribucion], pesos: Valores) -> None:
        if not isinstance(componentes, Iterable):
            raise v.invalido("componentes", componentes, "ser una lista de distribuciones")
        self.componentes = tuple(distribucion(f"componentes[{i}]", X) for i, X in enumerate(componentes))
        self.pesos = v.reparto("pesos", pesos, len(self.componentes))
        if np.ptp(self.pesos):
            v.en_orden("componentes", componentes)
        self._partes = [
            (peso, X) for peso, X in zip(self.pesos.tolist(), self.componentes, strict=True) if peso
        ]

    def __repr__(self) -> str:
        return llamada("Mezcla", list(self.componentes), self.pesos)

    def _promedio(self, cantidad: Callable[[Distribucion], Any]) -> Any:
        return sum(peso * cantidad(X) for peso, X in self._partes)

    @property
    def _tiene_densidad(self) -> bool:
        return any(X._tiene_densidad for _, X in self._partes)

    @property
    def _tiene_atomos(self) -> bool:
        return any(X._tiene_atomos for _, X in self._partes)

    @property
    def _es_conteo(self) -> bool:
        return all(X._es_conteo for _, X in self._partes)

    @property
    def _costosa(self) -> bool:
        return any(X._costosa for _, X in self._partes)

    @property
    def _tolerancia(self) -> float:
        return max(X._tolerancia for _, X in self._partes)

    @property
    def _restado(self) -> float:
        return max(X._restado for _, X in self._partes)

    def _soporte(self) -> tuple[float, float]:
        return min(X._extremos[0] for _, X in self._partes), max(X._extremos[1] for _, X in self._partes)

    def _cdf(self, x: Arreglo) -> Arreglo:
        return self._promedio(lambda X: X._F(x))

    def _sf(self, x: Arreglo) -> Arreglo:
        return self._promedio(lambda X: X._S(x))

    def _masa(self, a: Arreglo, b: Arreglo) -> Arreglo:
        return self._promedio(lambda X: X._masa(a, b))

    def _pdf(self, x: Arreglo) -> Arreglo:
        return self._promedio(lambda X: X._f(x))

    def _logpdf(self, x: Arreglo) -> Arreglo:
        return self._en_logaritmos(lambda X: (X._f, X._logpdf), x)

    def _logsf(self, x: Arreglo) -> Arreglo:
        return self._en_logaritmos(lambda X: (X._S, X._logsf), x)

    def _en_logaritmos(
        self, ganchos: Callable[[Distribucion], tuple[Funcion, Funcion]], x: Arreglo
    ) -> Arreglo:
        """El logaritmo del promedio de una cantidad. Donde es diminuta, cada componente da el suyo."""
        terminos = []
        for peso, X in self._partes:
            (cantidad, logaritmo), (a, b) = ganchos(X), X._extremos
            remoto = ((valor := cantidad(x)) < MINIMO_FIABLE) & (x > a) & (x < b)
            terminos.append(math.log(peso) + donde(remoto, logaritmo, x, np.log(valor)))
        return np.logaddexp.reduce(terminos)

    def _pmf(self, x: Arreglo) -> Arreglo:
        return self._promedio(lambda X: X._p(x))

    def _error_de(self, cantidad: str, x: Arreglo) -> float:
        errores = np.array([X._error_en(cantidad, x) for _, X in self._partes])
        if errores.max() <= self._tolerancia:
            return float(errores.max())
        aportes = np.array(
            [peso * {"cdf": X._F, "sf": X._S, "pdf": X._f}[cantidad](x) for peso, X in self._partes]
        )
        return float(np.nan_to_num(errores[:, None] * aportes / aportes.sum(axis=0)).sum(axis=0).max())

    def _atomos(self) -> tuple[Arreglo, Arreglo]:
        valores = np.concatenate([X._tabla_de_atomos[0] for _, X in self._partes])
        return agrupar(valores, np.concatenate([peso * X._tabla_de_atomos[1] for peso, X in self._partes]))

    def _quiebres(self) -> Arreglo:
        puntos = [np.r_[X._quiebres(), X._extremos] for _, X in self._partes if X._tiene_densidad]
        todos = np.unique(np.concatenate([np.empty(0), *puntos]))
        return todos[(todos > self._extremos[0]) & (todos < self._extremos[1])]

    def _colas(self) -> tuple[Cola, Cola]:
        izquierdas, derechas = zip(*(X._las_colas for _, X in self._partes), strict=True)
        return la_mas_pesada(izquierdas), la_mas_pesada(derechas)

    def _sin_lo_discreto(self) -> tuple[float, Distribucion]:
        partes = [(peso, X, *X._sin_lo_discreto()) for peso, X in self._partes if X._tiene_densidad]
        if len(partes) == len(self._partes) and all(X is Y for _, X, _, Y in partes):
            return 1.0, self
        pesos, leyes = np.array([peso * suyo for peso, _, suyo, _ in partes]), [Y for *_, Y in partes]
        return pesos.sum(), leyes[0] if len(leyes) == 1 else Mezcla(leyes, pesos / pesos.sum())

    def _muestrear(self, n: int, generador: "np.random.Generator") -> Arreglo:
        elegida = np.searchsorted(
            np.cumsum([peso for peso, _ in self._partes])[:-1], generador.random(n), "right"
        )
        muestra = np.empty(n)
        for i, (_, X) in enumerate(self._partes):
            if cuantos := int((elegida == i).sum()):
                muestra[elegida == i] = X._muestrear(cuantos, generador)
        return muestra

    def _integrar(self, h: Funcion, a: float, b: float) -> Estimacion:
        return sumar(X._integrar(h, a, b).por(peso) for peso, X in self._partes)

    def _momento(self, k: float) -> float:
        return self._promedio(lambda X: X._momento(k))

    def _momento_central(self, k: int) -> float:
        def respecto_de_la_media(X: Distribucion) -> float:
            centrales = [1.0, 0.0, *(X._momento_central(j) for j in range(2, k + 1))]
            return sum(
                math.comb(k, j) * centrales[j] * (X._media - self._media) ** (k - j) for j in range(k + 1)
            )

        return self._promedio(respecto_de_la_media)

    def _limitada(self, u: Arreglo, orden: float) -> Arreglo:
        return self._promedio(lambda X: X._esperanza_limitada(u, orden))

    def _stop_loss(self, d: Arreglo) -> Arreglo:
        return self._promedio(lambda X: X._exceso(d))

    def _capa(self, a: Arreglo, b: Arreglo) -> Arreglo:
        return self._promedio(lambda X: X._integral_de_sf(a, b))

    def _inclinada(self, t: float, a: float, b: float) -> tuple[float, float]:
        partes = [
            (math.log(peso), *X._inclinada(t, a, b))
            for peso, X in self._partes
            if probabilidad_del_tramo(X, a, b)
        ]
        pesos, logaritmos, medias = np.array(partes).T
        return float(special.logsumexp(pesos + logaritmos)), float(
            special.softmax(pesos + logaritmos) @ medias
        )

    def _cgf(self, t: Arreglo) -> Arreglo:
        pesos, logaritmos = self.pesos[self.pesos > 0], np.array([X._K(t) for _, X in self._partes])
        salida = np.logaddexp.reduce(np.log(pesos)[:, None] + logaritmos)
        return np.where(np.abs(salida) < 0.5, np.log1p(pesos @ np.expm1(np.minimum(logaritmos, 709))), salida)

    def _derivada_cgf(self, t: Arreglo) -> Arreglo:
        pesos = special.softmax(np.array([math.log(peso) + X._K(t) for peso, X in self._partes]), axis=0)
        return (pesos * np.array([X._derivada_K(t) for _, X in self._partes])).sum(axis=0)

    def _cf(self, t: Arreglo) -> Arreglo:
        return self._promedio(lambda X: X._cf(t))
