"""Mezclas finitas de distribuciones."""

import math
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from scipy import special

from actuarial._base import validacion as v
from actuarial._base.arreglos import donde
from actuarial._base.inmutable import llamada
from actuarial._base.tipos import Arreglo, Funcion, Valores
from actuarial._numerico.colas import Cola, la_mas_pesada
from actuarial._numerico.cuadratura import MINIMO_FIABLE, Estimacion, sumar
from actuarial._numerico.redondeo import agrupar
from actuarial.probabilidad._condicionada import probabilidad_del_tramo
from actuarial.probabilidad.distribucion import Distribucion, distribucion


class Mezcla(Distribucion):
    r"""Se sortea una de varias distribuciones y se toma un valor de ella: $F=\sum_i w_i F_i$.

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

    def _soporte_formula(self) -> tuple[float, float]:
        return min(X._nucleo.soporte[0] for _, X in self._partes), max(
            X._nucleo.soporte[1] for _, X in self._partes
        )

    def _cdf_formula(self, x: Arreglo) -> Arreglo:
        return self._promedio(lambda X: X._nucleo.cdf(x))

    def _sf_formula(self, x: Arreglo) -> Arreglo:
        return self._promedio(lambda X: X._nucleo.sf(x))

    def _masa_formula(self, a: Arreglo, b: Arreglo) -> Arreglo:
        return self._promedio(lambda X: X._masa_formula(a, b))

    def _pdf_formula(self, x: Arreglo) -> Arreglo:
        return self._promedio(lambda X: X._nucleo.pdf(x))

    def _logpdf_formula(self, x: Arreglo) -> Arreglo:
        return self._en_logaritmos(lambda X: (X._nucleo.pdf, X._logpdf_formula), x)

    def _logsf_formula(self, x: Arreglo) -> Arreglo:
        return self._en_logaritmos(lambda X: (X._nucleo.sf, X._logsf_formula), x)

    def _en_logaritmos(
        self, formulas: Callable[[Distribucion], tuple[Funcion, Funcion]], x: Arreglo
    ) -> Arreglo:
        """El logaritmo del promedio de una cantidad. Donde es diminuta, cada componente da el suyo."""
        terminos = []
        for peso, X in self._partes:
            (cantidad, logaritmo), (a, b) = formulas(X), X._nucleo.soporte
            remoto = ((valor := cantidad(x)) < MINIMO_FIABLE) & (x > a) & (x < b)
            terminos.append(math.log(peso) + donde(remoto, logaritmo, x, np.log(valor)))
        return np.logaddexp.reduce(terminos)

    def _pmf_formula(self, x: Arreglo) -> Arreglo:
        return self._promedio(lambda X: X._nucleo.pmf(x))

    def _error_formula(self, cantidad: str, x: Arreglo) -> float:
        errores = np.array([X._nucleo.error(cantidad, x) for _, X in self._partes])
        if errores.max() <= self._tolerancia:
            return float(errores.max())
        aportes = np.array(
            [
                peso * {"cdf": X._nucleo.cdf, "sf": X._nucleo.sf, "pdf": X._nucleo.pdf}[cantidad](x)
                for peso, X in self._partes
            ]
        )
        return float(np.nan_to_num(errores[:, None] * aportes / aportes.sum(axis=0)).sum(axis=0).max())

    def _atomos_formula(self) -> tuple[Arreglo, Arreglo]:
        valores = np.concatenate([X._nucleo.atomos[0] for _, X in self._partes])
        return agrupar(valores, np.concatenate([peso * X._nucleo.atomos[1] for peso, X in self._partes]))

    def _quiebres_formula(self) -> Arreglo:
        puntos = [
            np.r_[X._quiebres_formula(), X._nucleo.soporte] for _, X in self._partes if X._tiene_densidad
        ]
        todos = np.unique(np.concatenate([np.empty(0), *puntos]))
        return todos[(todos > self._nucleo.soporte[0]) & (todos < self._nucleo.soporte[1])]

    def _colas_formula(self) -> tuple[Cola, Cola]:
        izquierdas, derechas = zip(*(X._nucleo.colas for _, X in self._partes), strict=True)
        return la_mas_pesada(izquierdas), la_mas_pesada(derechas)

    def _parte_continua_formula(self) -> tuple[float, Distribucion]:
        partes = [(peso, X, *X._parte_continua_formula()) for peso, X in self._partes if X._tiene_densidad]
        if len(partes) == len(self._partes) and all(X is Y for _, X, _, Y in partes):
            return 1.0, self
        pesos, leyes = np.array([peso * suyo for peso, _, suyo, _ in partes]), [Y for *_, Y in partes]
        return pesos.sum(), leyes[0] if len(leyes) == 1 else Mezcla(leyes, pesos / pesos.sum())

    def _rvs_formula(self, n: int, generador: "np.random.Generator") -> Arreglo:
        elegida = np.searchsorted(
            np.cumsum([peso for peso, _ in self._partes])[:-1], generador.random(n), "right"
        )
        muestra = np.empty(n)
        for i, (_, X) in enumerate(self._partes):
            if cuantos := int((elegida == i).sum()):
                muestra[elegida == i] = X._rvs_formula(cuantos, generador)
        return muestra

    def _integrar_formula(self, h: Funcion, a: float, b: float) -> Estimacion:
        return sumar(X._integrar_formula(h, a, b).por(peso) for peso, X in self._partes)

    def _momento_formula(self, k: float) -> float:
        return self._promedio(lambda X: X._momento_formula(k))

    def _momento_central_formula(self, k: int) -> float:
        def respecto_de_la_media(X: Distribucion) -> float:
            centrales = [1.0, 0.0, *(X._momento_central_formula(j) for j in range(2, k + 1))]
            return sum(
                math.comb(k, j) * centrales[j] * (X._nucleo.media - self._nucleo.media) ** (k - j)
                for j in range(k + 1)
            )

        return self._promedio(respecto_de_la_media)

    def _limitada_formula(self, u: Arreglo, orden: float) -> Arreglo:
        return self._promedio(lambda X: X._nucleo.limitada(u, orden))

    def _stop_loss_formula(self, d: Arreglo) -> Arreglo:
        return self._promedio(lambda X: X._nucleo.stop_loss(d))

    def _capa_formula(self, a: Arreglo, b: Arreglo) -> Arreglo:
        return self._promedio(lambda X: X._nucleo.capa(a, b))

    def _inclinada_formula(self, t: float, a: float, b: float) -> tuple[float, float]:
        partes = [
            (math.log(peso), *X._inclinada_formula(t, a, b))
            for peso, X in self._partes
            if probabilidad_del_tramo(X, a, b)
        ]
        pesos, logaritmos, medias = np.array(partes).T
        return float(special.logsumexp(pesos + logaritmos)), float(
            special.softmax(pesos + logaritmos) @ medias
        )

    def _cgf_formula(self, t: Arreglo) -> Arreglo:
        pesos, logaritmos = self.pesos[self.pesos > 0], np.array([X._nucleo.cgf(t) for _, X in self._partes])
        salida = np.logaddexp.reduce(np.log(pesos)[:, None] + logaritmos)
        return np.where(np.abs(salida) < 0.5, np.log1p(pesos @ np.expm1(np.minimum(logaritmos, 709))), salida)

    def _derivada_cgf_formula(self, t: Arreglo) -> Arreglo:
        pesos = special.softmax(
            np.array([math.log(peso) + X._nucleo.cgf(t) for peso, X in self._partes]), axis=0
        )
        return (pesos * np.array([X._nucleo.derivada_cgf(t) for _, X in self._partes])).sum(axis=0)

    def _cf_formula(self, t: Arreglo) -> Arreglo:
        return self._promedio(lambda X: X._cf_formula(t))
