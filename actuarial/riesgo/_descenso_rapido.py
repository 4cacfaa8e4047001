"""El primer descenso de un monto costoso, como un total, reducido a unos polinomios."""

import functools
import math

import numpy as np

from .._base.errores import retener_avisos
from .._base.tipos import Arreglo
from .._numerico.chebyshev import NODOS, Trozos, aproximar_monotona, clenshaw, unir
from .._numerico.colas import Cola
from .._numerico.redondeo import acumular
from ..probabilidad import Distribucion
from ..probabilidad._ley import en_un_punto


class Resumen:
    """La supervivencia de un monto, por tramos que se calculan cuando hacen falta.

    Donde no llega a `piso`, solo se le pide ese error absoluto: la cola remota de un total es cara.
    """

    def __init__(self, X: Distribucion, piso: float) -> None:
        self._X, self._piso, self._mu = X, piso, X.mean()
        self._primero = min(4 * max(self._mu, sum(X._centro_y_escala)), X._extremos[1])
        self._tramos: list[tuple[Trozos, float, float]] = []
        self._descensos: dict[int, DescensoRapido] = {}

    def descenso(self, u: float) -> "DescensoRapido":
        """Una ley que, hasta `u`, es la del primer descenso."""
        k = 0
        while (tramo := self._tramo(k))[0].b[-1] < u and tramo[1] > self._piso * self._mu:
            k += 1
        if k not in self._descensos:
            trozos, excesos, errores = zip(*self._tramos[: k + 1], strict=True)
            self._descensos[k] = DescensoRapido(unir(list(trozos)), excesos[-1], self._mu, max(errores))
        return self._descensos[k]

    def _tramo(self, k: int) -> tuple[Trozos, float, float]:
        """Los polinomios del tramo, el área que queda tras él y el error relativo de ambos."""
        if k == len(self._tramos):
            X, ruido = self._X, max(self._X._ruido, 1e-10)
            desde = self._tramos[-1][0].b[-1] if k else 0.0
            hasta = min(2 * desde or self._primero, X._extremos[1])
            trozos = aproximar_monotona(
                X._S,
                np.array([desde, hasta]),
                X._hitos,
                lambda ancho, menor: (ruido * menor + self._piso) * np.maximum(1, self._mu / 8 / ancho),
            )
            with retener_avisos() as errores:
                exceso = en_un_punto(X._exceso, hasta)
            total = max(trozos.areas.sum() + exceso, 1e7 * self._piso * self._mu)
            pesan = trozos.areas > 1e-2 * total
            heredado = X._error_en("sf", (trozos.a + trozos.b)[pesan] / 2)
            error = trozos.sobrante @ (trozos.b - trozos.a) / total + heredado * (heredado > X._tolerancia)
            error += max(errores, default=0.0) if exceso > self._piso * self._mu else 0.0
            self._tramos.append((trozos, exceso, error))
        return self._tramos[k]


class DescensoRapido(Distribucion):
    """Una densidad proporcional a unos polinomios, seguida de una cola exponencial de área `exceso`."""

    def __init__(self, trozos: Trozos, exceso: float, mu: float, error: float) -> None:
        self._a, self._radio = trozos.a, (trozos.b - trozos.a) / 2
        total = trozos.areas.sum() + exceso
        #: El error relativo de la densidad, sin contar su piso.
        self.error = error + abs(total / mu - 1)
        self.hasta, self._resto = float(trozos.b[-1]), exceso / total
        self._densidad, masas = trozos.coeficientes / total, np.maximum(trozos.areas / total, 0.0)
        self._previas = np.r_[0.0, acumular(masas)[:-1]]
        self._siguientes = acumular(np.r_[self._resto, masas[:0:-1]])[::-1]
        final, iniciales = self._densidad.sum(axis=0), (-1) ** np.arange(NODOS) @ self._densidad
        self._saltos = self._a[1:][np.abs(final[:-1] - iniciales[1:]) > 1e-8 * final[:-1] + 1e-18 / mu]
        self._tasa = max(final[-1] / self._resto, 1e-3 / self.hasta) if self._resto else 0.0
        self._promedios = {lado: _promediar(lado) @ self._densidad for lado in (-1, 1)}

    def _soporte(self) -> tuple[float, float]:
        return 0.0, math.inf if self._resto else self.hasta

    def _quiebres(self) -> Arreglo:
        return self._saltos

    def _colas(self) -> tuple[Cola, Cola]:
        return Cola(), Cola(fgm=self._tasa or math.inf)

    def _situar(self, x: Arreglo) -> tuple[Arreglo, Arreglo, Arreglo]:
        """El panel de cada punto, su distancia al inicio de este y la masa de la cola que lo supera."""
        i = np.searchsorted(self._a[1:], x, "right")
        cola = self._resto * np.exp(-self._tasa * np.maximum(x - self.hasta, 0.0))
        return i, np.minimum(x - self._a[i], 2 * self._radio[i]), cola

    def _pdf(self, x: Arreglo) -> Arreglo:
        i, d, cola = self._situar(x)
        densidad = np.maximum(clenshaw(self._densidad, i, d / self._radio[i] - 1), 0.0)
        return np.where(x > self.hasta, self._tasa * cola, densidad)

    def _cdf(self, x: Arreglo) -> Arreglo:
        i, d, cola = self._situar(x)
        parte = d * clenshaw(self._promedios[-1], i, d / self._radio[i] - 1)
        return np.minimum(self._previas[i] + parte + (self._resto - cola), 1.0)

    def _sf(self, x: Arreglo) -> Arreglo:
        i, d, cola = self._situar(x)
        parte = (2 * self._radio[i] - d) * clenshaw(self._promedios[1], i, d / self._radio[i] - 1)
        return np.where(x > self.hasta, cola, np.clip(self._siguientes[i] + parte, 0.0, 1.0))


@functools.cache
def _promediar(lado: int) -> Arreglo:
    """De un polinomio a su promedio entre t y el extremo `lado`: su integral, sin el factor que la anula."""
    cheb = np.polynomial.chebyshev
    columnas = [cheb.chebdiv(cheb.chebint(base, lbnd=lado), [-lado, 1])[0] for base in np.eye(NODOS)]
    return np.column_stack([np.pad(c, (0, NODOS - c.size)) for c in columnas])
