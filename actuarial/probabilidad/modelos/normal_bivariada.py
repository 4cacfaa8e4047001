"""La distribución normal de dos variables."""

import math
from collections.abc import Callable
from functools import cache, partial
from typing import Any

import numpy as np
from scipy.special import ndtr

from actuarial._base import validacion as v
from actuarial._base.inmutable import llamada
from actuarial._base.tipos import Arreglo, Resultado, Semilla, Valores
from actuarial.probabilidad.discreta import Constante
from actuarial.probabilidad.distribucion import Distribucion
from actuarial.probabilidad.familias import Normal
from actuarial.probabilidad.modelos._de_dos import FuncionDeDos
from actuarial.probabilidad.modelos._funciones import DeVarias, de_varias
from actuarial.probabilidad.modelos.conjunta import Conjunta
from actuarial.probabilidad.modelos.conjunta_continua import ConjuntaContinua

_Z = Normal(media=0, desviacion=1)


class NormalBivariada(Conjunta):
    r"""Dos variables normales, `x` e `y`, cuyas combinaciones lineales también son normales.

    Con $Z$ y $W$ normales estándar independientes,

    $$\begin{aligned}X&=\mu_X+\sigma_XZ,\\
    Y&=\mu_Y+\sigma_Y\big(\rho Z+\sqrt{1-\rho^2}\,W\big).\end{aligned}$$

    Los momentos, las generadoras, las marginales, las condicionales y las combinaciones lineales salen
    de fórmulas. `expect`, `probabilidad` y `ley` integran en $(Z,W)$, como una `ConjuntaContinua`.

    Args:
        medias: $(\mu_X,\mu_Y)$.
        desviaciones: $(\sigma_X,\sigma_Y)$, las desviaciones estándar.
        correlacion: $\rho$, mayor que −1 y menor que 1.

    Examples:
        >>> from actuarial import NormalBivariada
        >>> XY = NormalBivariada(medias=(100, 200), desviaciones=(30, 40), correlacion=0.5)
        >>> Y = XY.condicional("y", x=160)
        >>> XY.covarianza(), round(Y.mean(), 6), round(Y.var(), 6)
        (600.0, 240.0, 1200.0)
    """

    def __init__(self, *, medias: Valores, desviaciones: Valores, correlacion: float) -> None:
        self.nombres = ("x", "y")
        self.medias = _dos_numeros("medias", medias)
        self.desviaciones = _dos_numeros("desviaciones", desviaciones)
        v.positivo("Cada una de las desviaciones", min(self.desviaciones))
        self._rho = v.real("correlacion", correlacion)
        if not -1 < self._rho < 1:
            remedio = "Con ±1, una variable es función lineal de la otra: usa a * X + b."
            if 1 < abs(self._rho) < 100:
                remedio = f"Si es un porcentaje, escribe {self._rho / 100:.12g}."
            raise v.invalido("correlacion", self._rho, "estar en (-1, 1)", remedio)
        #: La fracción de su desviación que conserva una variable cuando se conoce la otra.
        self._residual = math.sqrt((1 - self._rho) * (1 + self._rho))

    def __repr__(self) -> str:
        return llamada(
            "NormalBivariada", medias=self.medias, desviaciones=self.desviaciones, correlacion=self._rho
        )

    def pdf(self, x: Valores, y: Valores) -> Resultado:
        """La densidad conjunta.

        Examples:
            >>> from actuarial import NormalBivariada
            >>> round(NormalBivariada(medias=(0, 0), desviaciones=(1, 1), correlacion=0.6).pdf(0, 0), 6)
            0.198944
        """

        def densidad(x: Arreglo, y: Arreglo) -> Arreglo:
            z = self._estandarizar(0, x)
            w = (self._estandarizar(1, y) - self._rho * z) / self._residual
            f = _densidad_estandar(z, w) / (math.prod(self.desviaciones) * self._residual)
            return np.where(np.isinf(x) | np.isinf(y), 0.0, f)

        return v.aplicar(densidad, v.arreglo("x", x), v.arreglo("y", y))

    def combinacion(self, a: float = 1, b: float = 1) -> Distribucion:
        """La distribución de $aX+bY$, que es normal. Sin argumentos, la de la suma.

        Examples:
            >>> from actuarial import NormalBivariada
            >>> XY = NormalBivariada(medias=(100, 200), desviaciones=(30, 40), correlacion=0.5)
            >>> XY.combinacion().mean(), round(XY.combinacion(1, -1).var(), 6)
            (300.0, 1300.0)
        """
        a, b = v.real("a", a), v.real("b", b)
        (mu_x, mu_y), (sigma_x, sigma_y) = self.medias, self.desviaciones
        desviacion = math.hypot(a * sigma_x + b * sigma_y * self._rho, b * sigma_y * self._residual)
        return Normal(media=a * mu_x + b * mu_y, desviacion=desviacion) if desviacion else Constante(0)

    def ley(self, g: Callable[[Any, Any], Any]) -> Distribucion:
        """La distribución de $g(X,Y)$, con los límites de `ConjuntaContinua.ley`.

        Si `g` es lineal, `combinacion` es exacta y mucho más rápida.

        Examples:
            >>> import numpy as np
            >>> from actuarial import NormalBivariada
            >>> XY = NormalBivariada(medias=(0, 0), desviaciones=(1, 1), correlacion=0.5)
            >>> round(XY.ley(np.maximum).cdf(0), 4)
            0.3333
        """
        compuesta = partial(self._en_estandar, de_varias("g", g))
        return FuncionDeDos(_pareja_estandar(), compuesta, llamada(f"{self!r}.ley", g))

    def rvs(self, size: int, random_state: Semilla = None) -> Arreglo:
        """Simula `size` parejas: un arreglo con una fila por pareja y una columna por variable.

        Examples:
            >>> from actuarial import NormalBivariada
            >>> XY = NormalBivariada(medias=(100, 200), desviaciones=(3, 4), correlacion=0.5)
            >>> XY.rvs(10_000, random_state=1).mean(axis=0).round().tolist()
            [100.0, 200.0]
        """
        z, w = _Z.rvs((2, v.entero("size", size)), random_state=random_state)
        return np.column_stack(self._desde_estandar(z, w))

    def cf(self, *t: Valores) -> Resultado:
        return self._en_cada("t", t, lambda t: self.combinacion(*t).cf(1))

    def _estandarizar(self, i: int, valor: Any) -> Any:
        return (valor - self.medias[i]) / self.desviaciones[i]

    def _desde_estandar(self, z: Arreglo, w: Arreglo) -> tuple[Arreglo, Arreglo]:
        (mu_x, mu_y), (sigma_x, sigma_y) = self.medias, self.desviaciones
        return mu_x + sigma_x * z, mu_y + sigma_y * (self._rho * z + self._residual * w)

    def _en_estandar(self, g: DeVarias, z: Arreglo, w: Arreglo) -> Arreglo:
        return g(*self._desde_estandar(z, w))

    def _del_usuario(self, nombre: str, g: Callable[..., Any]) -> DeVarias:
        return de_varias(nombre, g)

    def _esperar(self, g: DeVarias, cantidad: str) -> float:
        return _pareja_estandar().expect(
            lambda z, w: g(*self._desde_estandar(*np.atleast_1d(z, w))).squeeze()
        )

    def _media(self, i: int) -> float:
        return self.medias[i]

    def _covarianza(self, i: int, j: int) -> float:
        return self.desviaciones[i] * self.desviaciones[j] * (1 if i == j else self._rho)

    def _mgf(self, t: Arreglo) -> float:
        return float(self.combinacion(*t).mgf(1))

    def _cdf(self, punto: Arreglo) -> float:
        """P(Z <= a) por la media, en ese evento, de la distribución condicional de la otra variable."""
        a, b = sorted(self._estandarizar(i, punto[i]) for i in (0, 1))
        if (marginal := float(ndtr(a))) == 0 or b == math.inf:
            return marginal
        return marginal * _Z.dado(hasta=a).expect(lambda z: ndtr((b - self._rho * z) / self._residual))

    def _marginal(self, i: int) -> Distribucion:
        return Normal(media=self.medias[i], desviacion=self.desviaciones[i])

    def _condicional(self, i: int, valores: dict[int, float]) -> Distribucion:
        z, sigma = self._estandarizar(1 - i, valores[1 - i]), self.desviaciones[i]
        return Normal(media=self.medias[i] + self._rho * sigma * z, desviacion=sigma * self._residual)

    def _independientes(self, indices: list[int]) -> bool:
        return self._rho == 0

    def _iterada(self, i: int, dadas: list[int]) -> float:
        return self.medias[i]

    def _descomponer(self, i: int, dadas: list[int]) -> tuple[float, float]:
        return (self.desviaciones[i] * self._residual) ** 2, (self.desviaciones[i] * self._rho) ** 2


def _dos_numeros(nombre: str, valores: Valores) -> tuple[float, float]:
    numeros = v.finitos(nombre, v.en_orden(nombre, valores))
    if numeros.shape != (2,):
        raise v.invalido(nombre, numeros, "ser dos números, uno por variable")
    return float(numeros[0]), float(numeros[1])


def _densidad_estandar(z: Arreglo, w: Arreglo) -> Arreglo:
    return np.asarray(np.exp(-(z * z + w * w) / 2) / (2 * math.pi))


@cache
def _pareja_estandar() -> ConjuntaContinua:
    """Dos normales estándar independientes: la misma integral sirve a cualquier escala."""
    return ConjuntaContinua(_densidad_estandar, x=(-math.inf, math.inf), y=(-math.inf, math.inf))
