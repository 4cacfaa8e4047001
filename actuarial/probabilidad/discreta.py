"""Distribuciones con una lista finita de valores."""

import math

import numpy as np

from actuarial._base import validacion as v
from actuarial._base.inmutable import llamada
from actuarial._base.memoria import perezoso
from actuarial._base.tipos import Arreglo, Resultado, Valores
from actuarial._base.umbrales import CANCELACION, MAYOR_FLOTANTE
from actuarial._numerico.redondeo import acumular, agrupar, arriba
from actuarial.probabilidad._condicionada import condicion_imposible
from actuarial.probabilidad.distribucion import Distribucion


class Discreta(Distribucion):
    """Una variable que toma cada valor de una lista con la probabilidad indicada.

    Args:
        valores: Los valores, en cualquier orden; los repetidos suman sus probabilidades.
        probabilidades: Una por valor. Deben sumar 1: no se reescalan.

    Examples:
        >>> from actuarial import Discreta
        >>> X = Discreta([-2, 0, 1, 4], [0.1, 0.4, 0.3, 0.2])
        >>> round(X.mean(), 6), round(X.cdf(0), 6)
        (0.9, 0.5)
    """

    def __init__(self, valores: Valores, probabilidades: Valores) -> None:
        puntos = v.vector("valores", valores)
        masas = v.reparto("probabilidades", probabilidades, puntos.size)
        if np.ptp(masas):
            v.en_orden("valores", valores)
        self._guardar(*agrupar(puntos, masas))

    def _guardar(self, valores: Arreglo, probabilidades: Arreglo) -> None:
        valores.flags.writeable = probabilidades.flags.writeable = False
        self.valores, self.probabilidades = valores, probabilidades

    def __repr__(self) -> str:
        return llamada("Discreta", self.valores, self.probabilidades)

    @perezoso
    def _escalones(self) -> tuple[Arreglo, Arreglo]:
        """F y S a la izquierda del primer valor y en cada uno de ellos."""
        return np.r_[0.0, acumular(self.probabilidades)], np.r_[
            acumular(self.probabilidades[::-1])[::-1], 0.0
        ]

    def _cuantos_hasta(self, x: Arreglo) -> Resultado:
        return np.searchsorted(self.valores, arriba(x), side="right")

    def _soporte_formula(self) -> tuple[float, float]:
        return self.valores[0], self.valores[-1]

    def _atomos_formula(self) -> tuple[Arreglo, Arreglo]:
        return self.valores, self.probabilidades

    def _cdf_formula(self, x: Arreglo) -> Arreglo:
        return self._escalones[0][self._cuantos_hasta(x)]

    def _sf_formula(self, x: Arreglo) -> Arreglo:
        return self._escalones[1][self._cuantos_hasta(x)]

    def _rvs_formula(self, n: int, generador: "np.random.Generator") -> Arreglo:
        return self.valores[np.searchsorted(self._escalones[0][1:-1], generador.random(n), side="right")]

    def _masa_formula(self, a: Arreglo, b: Arreglo) -> Arreglo:
        i, j = self._cuantos_hasta(a), self._cuantos_hasta(b)
        masa = super()._masa_formula(a, b)
        for k in np.flatnonzero(
            (i < j) & (masa < CANCELACION * np.minimum(self._escalones[0][j], self._escalones[1][i]))
        ):
            masa[k] = self.probabilidades[i[k] : j[k]].sum()
        return masa

    def _cgf_y_derivada(self, t: float) -> tuple[float, float]:
        """K(t) y K′(t), sacando como factor el mayor término para que ninguno se desborde."""
        exponentes = t * self.valores + np.log(self.probabilidades)
        pesos = np.exp(exponentes - (mayor := exponentes.max()))
        K = mayor + math.log(total := pesos.sum())
        if abs(K) < 0.5:  # Cerca de M = 1, el logaritmo perdería cifras.
            K = math.log1p(
                self.probabilidades @ np.expm1(np.minimum(t * self.valores, math.log(MAYOR_FLOTANTE)))
            )
        return K, pesos @ self.valores / total

    def _cgf_formula(self, t: Arreglo) -> Arreglo:
        if not all(map(math.isfinite, self._nucleo.soporte)):  # La lista está cortada.
            return super()._cgf_formula(t)
        return np.array([self._cgf_y_derivada(punto)[0] for punto in t.tolist()])

    def _derivada_cgf_formula(self, t: Arreglo) -> Arreglo:
        if not all(map(math.isfinite, self._nucleo.soporte)):
            return super()._derivada_cgf_formula(t)
        return np.array([self._cgf_y_derivada(punto)[1] for punto in t.tolist()])

    def _dado_formula(self, a: float, b: float) -> Distribucion:
        tramo = slice(*self._cuantos_hasta(np.array([a, b])))
        if not (masas := self.probabilidades[tramo]).size:
            raise condicion_imposible(a, b)
        return Discreta(self.valores[tramo], masas / math.fsum(masas))


class Constante(Discreta):
    """Una variable que siempre vale lo mismo.

    Examples:
        >>> from actuarial import Constante
        >>> X = Constante(250)
        >>> X.mean(), X.var()
        (250.0, 0.0)
    """

    def __init__(self, valor: float) -> None:
        self.valor = v.real("valor", valor)
        super().__init__([self.valor], [1.0])

    def __repr__(self) -> str:
        return llamada("Constante", self.valor)

    def _cgf_formula(self, t: Arreglo) -> Arreglo:
        return t * self.valor


class Empirica(Discreta):
    """La distribución que da probabilidad $1/n$ a cada uno de $n$ datos. Su varianza divide entre $n$.

    Examples:
        >>> from actuarial import Empirica
        >>> X = Empirica([120, 80, 120, 400])
        >>> X.mean(), X.pmf(120)
        (180.0, 0.5)
    """

    def __init__(self, datos: Valores) -> None:
        self.datos = v.vector("datos", datos)
        valores, veces = agrupar(self.datos, np.ones(self.datos.size))
        self._guardar(valores, veces / self.datos.size)

    def __repr__(self) -> str:
        return llamada("Empirica", self.datos)
