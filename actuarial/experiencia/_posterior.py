"""La regla de Bayes con una previa cualquiera. Todo va en logaritmos: mil datos ya darían 0."""

import functools
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import special

from actuarial._base.errores import NoExiste, avisar
from actuarial._base.tipos import TOL_CUADRATURA, Arreglo
from actuarial._base.umbrales import EPSILON, MAXIMO_EXPLORADO, MINIMO_FIABLE
from actuarial._numerico.polinomios import PolinomioATrozos, en_los_nodos, refinar
from actuarial._numerico.tramos import Primitiva
from actuarial.probabilidad import Continua, Discreta, Distribucion

#: Una parte de la posterior, con el logaritmo de su peso: la probabilidad de los datos que pasa por ella.
Parte = tuple[float, Distribucion]

#: Cada nodo de un panel es una llamada al modelo.
_NODOS = 20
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
#: Unos diez segundos de llamadas al modelo; un salto de la verosimilitud gasta unos 25 cortes.
_MAXIMO_DE_CORTES = 500


class _Paneles(NamedTuple):
    """Un `PolinomioATrozos`, con dos datos más de cada panel."""

    a: Arreglo
    b: Arreglo
    coeficientes: Arreglo
    error: Arreglo
    #: Si ya no hace falta partirlo.
    sirve: Arreglo
    #: Lo más alto que llega en él el logaritmo de la densidad.
    cota: Arreglo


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
        paneles = self._interpolar(log_verosimilitud, bordes)
        if not (cuentan := self._cuentan(paneles)).any():
            self.maximo = -math.inf
            return
        paneles.coeficientes[~cuentan, 0] = -np.inf
        self._log_verosimilitud = PolinomioATrozos(*paneles[:4])
        a, b = paneles.a[cuentan], paneles.b[cuentan]
        self.quiebres = self._theta(np.union1d(a, b))
        # Si la verosimilitud salta a 0, el soporte acaba en el salto.
        saltos = _es_un_punto(a, b)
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

    def _medir(self, log_verosimilitud: Callable[[float], float], a: Arreglo, b: Arreglo) -> _Paneles:
        """Interpola en cada panel, y anota lo más alto que se ha visto."""
        u = en_los_nodos(lambda u: u, a, b, _NODOS)
        theta = self._theta(u)
        y = np.reshape([log_verosimilitud(t) for t in theta.ravel().tolist()], u.shape)
        altura = y + (previa := self._log_previa(theta))
        altura[~np.isfinite(altura)] = -np.inf
        self.maximo = max(self.maximo, float(altura.max()))
        se_apaga = (previa < _PREVIA_DIMINUTA) & np.isneginf(previa).any(axis=1, keepdims=True)
        self.donde_se_apaga = altura[se_apaga].max(initial=self.donde_se_apaga)
        # Un panel en que la verosimilitud salta a 0 se describe con su mayor valor, y se parte.
        finito = np.isfinite(y.sum(axis=1))
        p = PolinomioATrozos.por_los_nodos(a, b, np.where(finito[:, None], y, 0))
        p.coeficientes[~finito, 0], p.error[~finito] = y[~finito].max(axis=1), np.inf
        sirve = (p.error <= _ERROR_ADMITIDO + _redondeo(u, theta, y)) & (
            np.ptp(y, axis=1) < _VARIACION_MAXIMA
        )
        return _Paneles(*p, sirve=sirve | _es_un_punto(a, b), cota=_cota(altura))

    def _cuentan(self, paneles: _Paneles) -> Arreglo:
        """Los paneles en que la densidad no se redondea a 0."""
        return paneles.cota > self.maximo + math.log(MINIMO_FIABLE)

    def _interpolar(self, log_verosimilitud: Callable[[float], float], bordes: Arreglo) -> _Paneles:
        """Parte los paneles que cuentan hasta que un polinomio sirve en cada uno."""

        def rechazar(paneles: _Paneles) -> Arreglo:
            return self._cuentan(paneles) & ~paneles.sirve

        medir = functools.partial(self._medir, log_verosimilitud)
        paneles = refinar(medir, medir(bordes[:-1], bordes[1:]), rechazar, maximo=_MAXIMO_DE_CORTES)
        avisar("La posterior", float(paneles.error[rechazar(paneles)].max(initial=0)), TOL_CUADRATURA)
        return paneles

    def __call__(self, theta: Arreglo) -> Arreglo:
        theta = np.asarray(theta, dtype=float)
        logaritmo = self._log_verosimilitud(self._u(theta).clip(*self._extremos).ravel()).reshape(theta.shape)
        return np.where(logaritmo > -np.inf, np.exp(logaritmo - self.maximo + self._log_previa(theta)), 0.0)


def _es_un_punto(a: Arreglo, b: Arreglo) -> Arreglo:
    """Si el panel es tan estrecho que ya no tiene sentido partirlo."""
    return b - a <= 8 * EPSILON * np.maximum(np.abs(a), 1)


def _cota(altura: Arreglo) -> Arreglo:
    """Lo más alto que llega cada fila: entre nodos, un pico sube poco más de lo que baja a su lado."""
    cima = altura.argmax(axis=1)[:, None]
    vecinos = np.take_along_axis(altura, (cima + [-1, 1]).clip(0, _NODOS - 1), axis=1)
    caida = np.nan_to_num(altura.max(axis=1)[:, None] - vecinos, posinf=0).max(axis=1)
    return altura.max(axis=1) + 3 * caida


def _redondeo(u: Arreglo, theta: Arreglo, y: Arreglo) -> Arreglo:
    """El ruido de cada fila de `y`: el de su propio redondeo y el que le causan los de `u` y `theta`."""
    incertidumbre = np.abs(np.spacing(u[:, 1:]) / np.diff(u)) + np.abs(
        np.spacing(theta[:, 1:]) / np.diff(theta)
    )
    ruido = np.abs(np.diff(y)) * incertidumbre.clip(max=1) + EPSILON * np.abs(y[:, 1:])
    return np.where(np.isfinite(y).all(axis=1), 10 * np.median(ruido, axis=1), 0)
