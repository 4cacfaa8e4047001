"""La regla de Bayes con una previa cualquiera. Todo va en logaritmos: mil datos ya darían 0."""

import math
from collections.abc import Callable

import numpy as np
from numpy.polynomial import chebyshev
from scipy import special

from actuarial._base.errores import NoExiste, avisar
from actuarial._base.tipos import TOL_CUADRATURA, Arreglo
from actuarial._base.umbrales import EPSILON, MAXIMO_EXPLORADO, MINIMO_FIABLE
from actuarial._numerico.tramos import Primitiva
from actuarial.probabilidad import Continua, Discreta, Distribucion

#: Una parte de la posterior, con el logaritmo de su peso: la probabilidad de los datos que pasa por ella.
Parte = tuple[float, Distribucion]

_NODOS = chebyshev.chebpts2(20)
#: Los cuantiles de la previa que separan los primeros paneles.
_NIVELES = (1e-6, 0.01, 0.25, 0.5, 0.75, 0.99, 1 - 1e-6)
#: La coordenada `u` es un logaritmo: llega un poco más allá de donde se exploran las colas.
_ALCANCE = math.log(MAXIMO_EXPLORADO) + 10
#: Un error absoluto en el logaritmo es un error relativo en la densidad.
_ERROR_ADMITIDO = TOL_CUADRATURA / 100
#: Si el logaritmo varía más en un panel, el pico se le escondería a la cuadratura.
_VARIACION_MAXIMA = 1000
#: Si la previa llega a 0 desde un logaritmo tan bajo, no es que se acabe: es el redondeo.
_PREVIA_DIMINUTA = math.log(MINIMO_FIABLE) / 2
#: Unos diez segundos de llamadas al modelo; un salto de la verosimilitud gasta cien paneles.
_MAXIMO_DE_PANELES = 2000


def con_atomos(previa: Distribucion, log_verosimilitud: Callable[[float], float]) -> list[Parte]:
    """La parte discreta de la posterior, si la hay."""
    valores, masas = previa.atomos()
    logaritmos = np.log(masas) + [log_verosimilitud(theta) for theta in valores.tolist()]
    if not np.isfinite(logaritmos).any():
        return []
    return [(float(special.logsumexp(logaritmos)), Discreta(valores, special.softmax(logaritmos)))]


def con_densidad(
    previa: Distribucion, log_verosimilitud: Callable[[float], float], pistas: Arreglo
) -> list[Parte]:
    """La parte continua de la posterior, si la hay. Las `pistas` son valores de theta que conviene mirar."""
    with np.errstate(all="ignore"):
        densidad = _Densidad(previa, log_verosimilitud, pistas)
        if densidad.maximo == -math.inf:
            return []
        if densidad.donde_se_apaga > densidad.maximo + math.log(EPSILON):
            raise NoExiste(
                "Los datos llevan a theta adonde la densidad previa se redondea a 0. Revisa sus unidades, o "
                "usa una previa más ancha."
            )
        integral = Primitiva(densidad, *densidad.soporte, densidad.quiebres).total
    densidad.maximo += math.log(integral)
    return [(densidad.maximo, Continua(densidad, densidad.soporte, quiebres=densidad.quiebres))]


class _Densidad:
    """La densidad previa por la verosimilitud, entre exp(`maximo`).

    Integrarla pide decenas de miles de puntos, y cada uno construiría una distribución. Por eso la
    log-verosimilitud se interpola por paneles, en una coordenada `u` que estira el soporte a toda la recta.
    """

    __name__ = "posterior"

    def __init__(self, previa: Distribucion, log_verosimilitud: Callable[[float], float], pistas: Arreglo):
        self._previa, self.maximo, self.soporte = previa, -math.inf, previa.support()
        #: El mayor logaritmo de la densidad junto a un punto en que la previa se redondea a 0.
        self.donde_se_apaga = -math.inf
        hitos = self._u(np.append(previa.ppf(_NIVELES), pistas))
        pasos = 2.0 ** np.arange(10)
        centro = np.clip(self._u(np.array(previa.median())), -_ALCANCE, _ALCANCE)
        self._extremos = self._u(np.nextafter(self.soporte, self.soporte[::-1])).clip(-_ALCANCE, _ALCANCE)
        bordes = np.unique(
            np.r_[hitos[np.isfinite(hitos)], centro - pasos, centro + pasos].clip(*self._extremos)
        )
        paneles = sorted(self._interpolar(log_verosimilitud, bordes), key=lambda panel: panel[0])
        if not paneles:
            self.maximo = -math.inf
            return
        self._a, self._b, self._coeficientes = map(np.array, zip(*paneles, strict=True))
        self.quiebres = self._theta(np.union1d(self._a, self._b))
        # Si la verosimilitud salta a 0, el soporte acaba en el salto.
        saltos = _es_un_punto(self._a, self._b)
        self.soporte = (
            float(self.quiebres[0]) if saltos[0] else self.soporte[0],
            float(self.quiebres[-1]) if saltos[-1] else self.soporte[1],
        )

    def _log_previa(self, theta: Arreglo) -> Arreglo:
        return self._previa._nucleo.logpdf(theta.ravel()).reshape(theta.shape)

    def _u(self, theta: Arreglo) -> Arreglo:
        a, b = self._previa.support()
        if math.isinf(a) and math.isinf(b):
            return np.arcsinh(theta)
        if math.isinf(a):
            return -np.log(b - theta)
        return np.log(theta - a) - (np.log(b - theta) if b < math.inf else 0)

    def _theta(self, u: Arreglo) -> Arreglo:
        a, b = self._previa.support()
        if math.isinf(a):
            return np.sinh(u) if math.isinf(b) else b - np.exp(-u)
        if math.isinf(b):
            return a + np.exp(u)
        return np.where(u < 0, a + (b - a) * special.expit(u), b - (b - a) * special.expit(-u))

    def _interpolar(
        self, log_verosimilitud: Callable[[float], float], bordes: Arreglo
    ) -> list[tuple[float, float, Arreglo]]:
        """Parte los paneles hasta que un polinomio sirve en cada uno; omite aquellos sin probabilidad."""
        a, b, paneles, gastados = bordes[:-1], bordes[1:], [], 0
        while a.size:
            u = a[:, None] + np.outer(b - a, (_NODOS + 1) / 2)
            theta = self._theta(u)
            y = np.reshape([log_verosimilitud(t) for t in theta.ravel().tolist()], u.shape)
            altura = y + (previa := self._log_previa(theta))
            altura[~np.isfinite(altura)] = -np.inf
            self.maximo = max(self.maximo, float(altura.max()))
            se_apaga = (previa < _PREVIA_DIMINUTA) & np.isneginf(previa).any(axis=1, keepdims=True)
            self.donde_se_apaga = altura[se_apaga].max(initial=self.donde_se_apaga)
            cuenta = _cota(altura) > self.maximo + math.log(MINIMO_FIABLE)
            finito, cima = np.isfinite(y.sum(axis=1)), y.max(axis=1)
            relativos = np.where(finito[:, None], y - cima[:, None], 0)
            coeficientes = chebyshev.chebfit(_NODOS, relativos.T, _NODOS.size - 1).T
            error = np.where(finito, np.abs(coeficientes[:, -3:]).max(axis=1), np.inf)
            coeficientes[:, 0] += cima
            sirve = (error <= _ERROR_ADMITIDO + _redondeo(u, theta, y)) & (
                np.ptp(y, axis=1) < _VARIACION_MAXIMA
            )
            sirve |= _es_un_punto(a, b)
            if (gastados := gastados + a.size) > _MAXIMO_DE_PANELES:
                avisar("La posterior", float(error[cuenta].max(initial=0)), TOL_CUADRATURA)
                sirve[:] = True
            paneles += [(a[i], b[i], coeficientes[i]) for i in np.flatnonzero(cuenta & sirve)]
            a, b = a[cuenta & ~sirve], b[cuenta & ~sirve]
            a, b = np.append(a, (a + b) / 2), np.append((a + b) / 2, b)
        return paneles

    def __call__(self, theta: Arreglo) -> Arreglo:
        theta = np.asarray(theta, dtype=float)
        u = self._u(theta).clip(*self._extremos)
        i = np.searchsorted(self._b[:-1], u)
        t = 2 * (u - self._a[i]) / (self._b[i] - self._a[i]) - 1
        logaritmo = chebyshev.chebval(t, self._coeficientes[i].T, tensor=False) - self.maximo
        return np.where(np.abs(t) <= 1, np.exp(logaritmo + self._log_previa(theta)), 0.0)


def _es_un_punto(a: Arreglo, b: Arreglo) -> Arreglo:
    """Si el panel es tan estrecho que ya no tiene sentido partirlo."""
    return b - a <= 8 * EPSILON * np.maximum(np.abs(a), 1)


def _cota(altura: Arreglo) -> Arreglo:
    """Lo más alto que llega cada fila: entre nodos, un pico sube poco más de lo que baja a su lado."""
    cima = altura.argmax(axis=1)[:, None]
    vecinos = np.take_along_axis(altura, (cima + [-1, 1]).clip(0, _NODOS.size - 1), axis=1)
    caida = np.nan_to_num(altura.max(axis=1)[:, None] - vecinos, posinf=0).max(axis=1)
    return altura.max(axis=1) + 3 * caida


def _redondeo(u: Arreglo, theta: Arreglo, y: Arreglo) -> Arreglo:
    """El ruido de cada fila de `y`: el de su propio redondeo y el que le causan los de `u` y `theta`."""
    incertidumbre = np.abs(np.spacing(u[:, 1:]) / np.diff(u)) + np.abs(
        np.spacing(theta[:, 1:]) / np.diff(theta)
    )
    ruido = np.abs(np.diff(y)) * incertidumbre.clip(max=1) + EPSILON * np.abs(y[:, 1:])
    return np.where(np.isfinite(y).all(axis=1), 10 * np.median(ruido, axis=1), 0)
