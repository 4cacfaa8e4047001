"""Los años enteros que le quedan a una persona, como una distribución más."""

import math

import numpy as np

from actuarial._base.inmutable import llamada
from actuarial._base.tipos import Arreglo, Funcion
from actuarial._base.umbrales import MASA_DESPRECIABLE
from actuarial._numerico.colas import Cola
from actuarial._numerico.cuadratura import Estimacion, sumar
from actuarial._numerico.raices import primer_punto
from actuarial._numerico.redondeo import antes, arriba, cerca
from actuarial.biometria._modelo import Modelo
from actuarial.probabilidad.distribucion import Distribucion

#: Los años que se enumeran. Solo una cola pesada deja probabilidad más allá, y entonces cuenta como error.
_MAXIMO_DE_ATOMOS = 2**18
_MARGEN = 100
#: Menos sobrevivientes que estos en la edad límite son el redondeo de la edad, y no un átomo.
_SOLO_REDONDEO = 1e-13


class VidaAbreviada(Distribucion):
    """K(x), la parte entera de T(x): P(K ≥ k) = kpx."""

    def __init__(self, modelo: Modelo, edad: float) -> None:
        self._modelo, self._edad = modelo, edad

    def __repr__(self) -> str:
        return f"{self._modelo!r}.{llamada('vida_futura', self._edad, abreviada=True)}"

    def _integrada(self, k: Arreglo) -> Arreglo:
        return self._modelo._integrada(np.full(k.size, self._edad), k)

    def _soporte_formula(self) -> tuple[float, float]:
        primera = max(self._modelo._primera_muerte(self._edad) - self._edad, 0)
        ultimo = np.floor(arriba(self._modelo.edades[1]) - self._edad)
        with np.errstate(all="ignore"):
            if math.isfinite(ultimo) and ultimo >= antes(self._modelo.edades[1]) - self._edad:
                # La edad límite es un aniversario: solo cuenta si alguien llega vivo a ella.
                ultimo -= self._integrada(np.array([ultimo]))[0] > -math.log(_SOLO_REDONDEO)
        return min(math.floor(arriba(primera)), ultimo), ultimo

    def _logsf_formula(self, x: Arreglo) -> Arreglo:
        return -self._integrada(np.floor(arriba(x)) + 1)

    def _pmf_formula(self, x: Arreglo) -> Arreglo:
        k = np.round(x)
        masas = self._modelo._muertes(np.exp(-self._integrada(k)), self._edad + k, np.ones(k.size))
        return np.where(cerca(x, k), masas, 0.0)

    def _atomos_formula(self) -> tuple[Arreglo, Arreglo]:
        primero, ultimo = self._nucleo.soporte
        hasta = min(ultimo, self._isf_formula(np.array([MASA_DESPRECIABLE]))[0], primero + _MAXIMO_DE_ATOMOS)
        masas = self._pmf_formula(k := np.arange(primero, hasta + 1))
        return k[masas > 0], masas[masas > 0]

    def _atomo_cercano_formula(self, x: Arreglo) -> Arreglo:
        return np.round(x)

    def _colas_formula(self) -> tuple[Cola, Cola]:
        return Cola(), self._modelo._cola()

    def _ppf_formula(self, p: Arreglo) -> Arreglo:
        return self._cuantil(-np.log1p(-p))

    def _isf_formula(self, q: Arreglo) -> Arreglo:
        return self._cuantil(-np.log(q))

    def _rvs_formula(self, n: int, generador: "np.random.Generator") -> Arreglo:
        return np.floor(self._modelo._vida_futura(self._edad).rvs(n, generador))

    def _cuantil(self, metas: Arreglo) -> Arreglo:
        """El menor k con el que la fuerza integrada hasta k + 1 llega a cada meta."""
        primero, ultimo = self._nucleo.soporte
        k = primer_punto(lambda k, h: self._integrada(np.floor(k) + 1) >= antes(h), metas, -0.5, ultimo)
        return np.maximum(np.floor(k), primero)

    def _momento_formula(self, k: float) -> float:
        if k == 1:
            return float(self._modelo._abreviada(np.array([self._edad]))[0])
        return super()._momento_formula(k)

    def _integrar_formula(self, h: Funcion, a: float, b: float) -> Estimacion:
        suma, ultimo = super()._integrar_formula(h, a, b), self._nucleo.atomos[0][-1:]
        if ultimo[0] < _MAXIMO_DE_ATOMOS or b <= ultimo[0]:
            return suma
        # Bajo una cola de potencia, lo que falta puede ser muchas veces h(último)·S(último).
        falta = float(np.abs(h(2 * ultimo)) @ self._nucleo.sf(ultimo))
        return sumar([suma, Estimacion(0.0, _MARGEN * falta)])
