"""Las distribuciones de una variable que salen de una densidad conjunta."""

import math

import numpy as np
from numpy.polynomial import chebyshev
from scipy import special

from actuarial._base.tipos import TOL_FORMULA, Arreglo, Funcion, Valores
from actuarial._numerico.redondeo import EPSILON
from actuarial.probabilidad.continua import Continua

_NODOS = 24
_RONDAS = 24
_MAXIMO_DE_PANELES = 1500
#: En el logaritmo de la distancia a un extremo; 240 cubre de 1e-104 a 1e104.
_BORDES = np.array([0.0, 3, 8, 16, 32, 64, 128, 240])
_ESCALA_JUNTO_AL_CERO = 1e-20
#: Las distancias relativas a un extremo en que se ponen bordes, porque ahí crece el redondeo.
_JUNTO_A_UN_EXTREMO = np.geomspace(1e-15, 1e-2, 11)
#: Un panel de menor ancho relativo ya no separa sus nodos.
_MENOR_ANCHO = 1e-11


class Interpolada:
    """Una densidad cara de evaluar, guardada como polinomios de su logaritmo para conservar las colas.

    Donde los polinomios no la describen (saltos, ceros aislados) se llama a la función original.
    """

    def __init__(self, f: Funcion, a: float, b: float) -> None:
        self._f, self._a, self._b = f, a, b
        with np.errstate(all="ignore"):
            self._tabular(self._bordes_iniciales())

    def _a_s(self, t: Arreglo) -> Arreglo:
        """Una coordenada creciente en la que una cola de tipo potencia es una recta."""
        if math.isinf(self._a) and math.isinf(self._b):
            return np.arcsinh(t / _ESCALA_JUNTO_AL_CERO)
        desde_a = t - self._a if math.isfinite(self._a) else 1.0
        return np.log(desde_a / (self._b - t if math.isfinite(self._b) else 1.0))

    def _a_t(self, s: Arreglo) -> Arreglo:
        a, b = self._a, self._b
        if math.isinf(a):
            return _ESCALA_JUNTO_AL_CERO * np.sinh(s) if math.isinf(b) else b - np.exp(-s)
        if math.isinf(b):
            return a + np.exp(s)
        return np.where(s < 0, a + (b - a) * special.expit(s), b - (b - a) * special.expit(-s))

    def _bordes_iniciales(self) -> Arreglo:
        bordes = np.r_[-_BORDES, _BORDES]
        if math.isinf(self._a) and math.isinf(self._b):
            bordes = np.maximum(bordes - math.log(_ESCALA_JUNTO_AL_CERO), 0)
            return np.union1d(bordes, -bordes)
        for extremo, lado in ((self._a, 1), (self._b, -1)):
            if extremo and math.isfinite(extremo):  # El redondeo crece al acercarse: paneles cortos.
                s = self._a_s(extremo + lado * abs(extremo) * _JUNTO_A_UN_EXTREMO)
                if (s := s[np.isfinite(s)]).size:
                    bordes = np.r_[s, bordes[lado * bordes > lado * s[0]]]
        return np.unique(bordes)

    def _tabular(self, bordes: Arreglo) -> None:
        nodos = chebyshev.chebpts2(_NODOS)
        a_coeficientes = np.linalg.inv(chebyshev.chebvander(nodos, _NODOS - 1)).T
        a, b, hechos, cuantos = bordes[:-1], bordes[1:], [], 0
        for ronda in range(_RONDAS):
            s = (a + b)[:, None] / 2 + (b - a)[:, None] / 2 * nodos
            t = self._a_t(s)
            logaritmos = np.log(self._f(t.ravel())).reshape(s.shape)
            techo = logaritmos.max(axis=1)
            coeficientes = (logaritmos - techo[:, None]) @ a_coeficientes
            coeficientes[:, 0] += techo
            ruido = np.abs(self._a_s(t * (1 + 2 * EPSILON)) - s) + 4 * EPSILON * np.abs(s)
            pendiente = np.ptp(logaritmos, axis=1) / (b - a)
            tolerancia = TOL_FORMULA + 4 * ruido.max(axis=1) * (pendiente + 1)
            positivo = np.isfinite(logaritmos).all(axis=1)
            resuelto = positivo & (np.abs(coeficientes[:, -3:]).max(axis=1) <= tolerancia)
            nulo = np.isneginf(techo) | (~positivo & (techo < -230) & (b - a < 0.05))
            coeficientes[~resuelto] = np.nan
            coeficientes[nulo] = np.r_[-1000.0, np.zeros(_NODOS - 1)]
            cuantos += a.size
            partir = ~resuelto & ~nulo & (ronda < _RONDAS - 1) & (cuantos < _MAXIMO_DE_PANELES)
            partir &= b - a > _MENOR_ANCHO * np.maximum(np.abs(a), 1)
            hechos.append((a[~partir], coeficientes[~partir]))
            if not partir.any():
                break
            cortes = np.linspace(a[partir], b[partir], 4, axis=1)
            a, b = cortes[:, :-1].ravel(), cortes[:, 1:].ravel()
        inicios, coeficientes = map(np.concatenate, zip(*hechos, strict=True))
        orden = np.argsort(inicios)
        self._bordes, self._coeficientes = np.r_[inicios[orden], bordes[-1]], coeficientes[orden].T

    def __call__(self, puntos: Valores) -> Arreglo:
        t = np.atleast_1d(puntos)
        s = self._a_s(t)
        i = np.clip(np.searchsorted(self._bordes, s) - 1, 0, self._bordes.size - 2)
        u = 2 * (s - self._bordes[i]) / (self._bordes[i + 1] - self._bordes[i]) - 1
        f = np.exp(chebyshev.chebval(u, self._coeficientes[:, i], tensor=False))
        if (faltan := np.isnan(f) | ~(np.abs(u) <= 1)).any():
            distintos, posicion = np.unique(t[faltan], return_inverse=True)
            f[faltan] = self._f(distintos)[posicion]
        return f.reshape(np.shape(puntos))


class DeUnaVariable(Continua):
    """Una marginal o una condicional. Se imprime como la llamada que la dio."""

    def __init__(
        self,
        origen: str,
        densidad: Funcion,
        soporte: tuple[float, float],
        *,
        quiebres: Valores = (),
        error: Funcion | None = None,
    ) -> None:
        self._origen, self._error_de_la_densidad = origen, error
        super().__init__(densidad, soporte, quiebres=quiebres)

    def __repr__(self) -> str:
        return self._origen

    def _error_formula(self, cantidad: str, x: Arreglo) -> float:
        if cantidad == "pdf" and self._error_de_la_densidad:
            return float(self._error_de_la_densidad(x).max(initial=0))
        return super()._error_formula(cantidad, x)

    def _tiene_momento(self, k: int) -> bool:
        return all(k < cola.momentos * (1 - cola.duda) for cola in self._nucleo.colas)
