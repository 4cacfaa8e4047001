"""La base de las familias que toman los valores 0, 1, 2…"""

import math
from abc import abstractmethod
from collections.abc import Callable

import numpy as np
from scipy import special

from actuarial._base.arreglos import donde, en_un_punto
from actuarial._base.errores import ParametroInvalido
from actuarial._base.memoria import perezoso
from actuarial._base.tipos import Arreglo, Funcion
from actuarial._base.umbrales import CANCELACION, MASA_DESPRECIABLE, MAXIMO_FIABLE
from actuarial._numerico.colas import Cola
from actuarial._numerico.redondeo import EPSILON, acumular, cerca
from actuarial.probabilidad.familias._exactos import MAXIMO_ORDEN, stirling
from actuarial.probabilidad.familias._familia import Familia

#: Hasta aquí, un flotante distingue con holgura dos enteros consecutivos.
MAXIMO_CONTEO = 1e14
#: Una probabilidad acumulada que difiere de p en menos que esto, en términos relativos, alcanza p.
_HOLGURA = 1e-14
#: Una resta que pierde cifras se cambia por una suma, si no tiene más términos que estos.
_MAXIMO_DE_SUMANDOS = 100_000


def piso(x: Arreglo) -> Arreglo:
    """La parte entera, perdonando el redondeo: 2.9999999999999996 cuenta como 3."""
    entero = np.round(x)
    return np.where(cerca(x, entero), entero, np.floor(x))


def comprobar_media(media: float, causa: str) -> None:
    """Rechaza un conteo tan grande que sus valores no se distinguirían."""
    if not media <= MAXIMO_CONTEO:
        raise ParametroInvalido(
            f"Con {causa}, el conteo llega a {media:.3g}, y el máximo admitido es 1e14. "
            "A esa escala usa una distribución continua, como Normal o Gamma."
        )


class FamiliaDeConteo(Familia):
    """Un conteo. Sus fórmulas reciben enteros del soporte, guardados como flotantes.

    Probabilidades, cuantiles y momentos no recorren la lista de átomos, así que sirven con cualquier media.
    """

    _por_cumulantes = True
    _maximo_de_atomos = 20_000_000
    #: Cuántos enteros prueba a la vez la búsqueda de un cuantil.
    _pruebas_por_ronda = 128

    @abstractmethod
    def _logpmf_entero(self, k: Arreglo) -> Arreglo:
        """ln P(N = k)."""

    @abstractmethod
    def _cdf_entero(self, k: Arreglo) -> Arreglo:
        """P(N ≤ k), con k menor que el máximo."""

    @abstractmethod
    def _sf_entero(self, k: Arreglo) -> Arreglo:
        """P(N > k), con k menor que el máximo."""

    @abstractmethod
    def _stop_loss_entero(self, k: Arreglo) -> Arreglo:
        """E[(N − k)₊], con k ≥ 1 y menor que el máximo."""

    def _pmf_entero(self, k: Arreglo) -> Arreglo:
        return np.exp(self._logpmf_entero(k))

    def _logsf_entero(self, k: Arreglo) -> Arreglo:
        return np.log(self._sf_entero(k))

    def _sesgada(self, j: int) -> "tuple[float, FamiliaDeConteo] | None":
        """El momento factorial c y la distribución M con k(k − 1)…(k − j + 1) P(N = k) = c P(M = k − j)."""
        return None

    @property
    def _es_conteo(self) -> bool:
        return True

    def _colas_formula(self) -> tuple[Cola, Cola]:
        return Cola(), Cola()

    def _cdf_formula(self, x: Arreglo) -> Arreglo:
        k = piso(x)  # Sobre la mediana es 1 − S: así `ppf`, que allí consulta S, la invierte exactamente.
        resto = self._sf_entero(k)
        return donde(resto >= 0.5, self._cdf_entero, k, 1 - resto)

    def _sf_formula(self, x: Arreglo) -> Arreglo:
        return self._sf_entero(piso(x))

    def _logsf_formula(self, x: Arreglo) -> Arreglo:
        k, (a, b) = piso(x), self._nucleo.soporte
        return donde((k >= a) & (k < b), self._logsf_entero, k, np.where(k < a, 0.0, -np.inf))

    def _en_los_enteros(self, formula: Funcion, x: Arreglo, resto: float) -> Arreglo:
        k, (a, b) = np.round(x), self._nucleo.soporte
        return donde(cerca(x, k) & (k >= a) & (k <= b), formula, k, resto)

    def _pmf_formula(self, x: Arreglo) -> Arreglo:
        return self._en_los_enteros(self._pmf_entero, x, 0.0)

    def _logpmf_formula(self, x: Arreglo) -> Arreglo:
        return self._en_los_enteros(self._logpmf_entero, x, -math.inf)

    def _masa_formula(self, a: Arreglo, b: Arreglo) -> Arreglo:
        a, b = piso(a), piso(b)
        masa, ancho = super()._masa_formula(a, b), b - a
        estrecho = (
            (masa < 10 * CANCELACION * np.minimum(self._nucleo.cdf(b), self._nucleo.sf(a)))
            & (ancho > 0)
            & (ancho < _MAXIMO_DE_SUMANDOS)
        )
        for n in np.unique(ancho[estrecho]).astype(int):  # La resta perdería cifras: se suman las masas.
            i = estrecho & (ancho == n)
            masa[i] = self._nucleo.pmf((a[i, None] + np.arange(1, n + 1)).ravel()).reshape(-1, n).sum(axis=1)
        return masa

    def _primer_entero(self, altura: Funcion, metas: Arreglo) -> Arreglo:
        """El menor entero en que una función creciente alcanza cada meta."""
        inicio, fin = self._nucleo.soporte
        bajo, alto = np.full(metas.size, inicio - 1), np.full(metas.size, min(fin, inicio + 255))
        while (corto := (altura(alto[:1]) < metas) & (alto < min(fin, MAXIMO_FIABLE)))[metas.argmax()]:
            bajo[corto] = alto[0]
            alto[:] = min(fin, alto[0] * max(16, alto[0] ** 0.25), 10 * MAXIMO_FIABLE)
        while (activas := np.flatnonzero(alto - bajo > np.maximum(1, 4 * EPSILON * alto))).size:
            # Las metas que comparten intervalo comparten las evaluaciones.
            partes = np.linspace(0, 1, max(2, self._pruebas_por_ronda // activas.size) + 1)
            puntos = np.unique(np.floor(bajo[activas, None] + (alto - bajo)[activas, None] * partes))
            puntos = np.union1d(puntos, alto[activas])
            alturas = np.maximum.accumulate(altura(puntos))
            i = np.clip(np.searchsorted(alturas, metas[activas]), 1, puntos.size - 1)
            bajo[activas], alto[activas] = puntos[i - 1], puntos[i]
        return np.where(alto < MAXIMO_FIABLE, alto, np.inf)

    def _cuantil_entero(self, p: Arreglo, q: Arreglo, holgura_p: float, holgura_q: float) -> Arreglo:
        salida = np.empty(p.size)
        if (i := p <= q).any():
            salida[i] = self._primer_entero(
                self._nucleo.cdf, np.maximum(p[i] * (1 - _HOLGURA) - holgura_p, p[i] / 2)
            )
        if (i := p > q).any():
            salida[i] = self._primer_entero(lambda k: -self._nucleo.sf(k), -q[i] * (1 + _HOLGURA) - holgura_q)
        return salida

    def _ppf_formula(self, p: Arreglo) -> Arreglo:
        return self._cuantil_entero(p, 1 - p, 0.0, EPSILON / 2)

    def _isf_formula(self, q: Arreglo) -> Arreglo:
        return self._cuantil_entero(1 - q, q, EPSILON / 2, 0.0)

    @perezoso
    def _alcance(self) -> tuple[float, float]:
        """El primer y el último entero con masa apreciable."""
        return en_un_punto(self._ppf_formula, MASA_DESPRECIABLE), en_un_punto(
            self._isf_formula, MASA_DESPRECIABLE
        )

    def _enteros(self, desde: float, hasta: float) -> Arreglo:
        if hasta - desde >= self._maximo_de_atomos:
            raise ParametroInvalido(
                f"Este cálculo recorre uno a uno {hasta - desde + 1:.3g} valores de {self!r}, y el máximo es "
                f"{self._maximo_de_atomos}. cdf, sf, ppf, moment, stop_loss y tvar no tienen ese límite."
            )
        return np.arange(desde, hasta + 1)

    def _atomos_formula(self) -> tuple[Arreglo, Arreglo]:
        k = self._enteros(*self._alcance)
        masas = np.concatenate([self._pmf_entero(k[i : i + 2**16]) for i in range(0, k.size, 2**16)])
        return k[masas > 0], masas[masas > 0]

    def _por_sesgadas(
        self, orden: float, parte: Callable[["FamiliaDeConteo", int], Arreglo]
    ) -> Arreglo | None:
        """E[N^orden; A], dada la probabilidad de A bajo cada distribución sesgada: no hay restas."""
        if orden % 1 or orden > MAXIMO_ORDEN or self._sesgada(1) is None:
            return None
        sesgadas = [(j, self._sesgada(j)) for j in range(1, int(min(orden, self._nucleo.soporte[1])) + 1)]
        return np.sum([stirling(int(orden))[j] * s[0] * parte(s[1], j) for j, s in sesgadas if s], axis=0)

    def _media_parcial(self, a: float, b: float) -> float:
        desde, hasta = piso(np.array([[a], [b]]))
        media = self._por_sesgadas(1, lambda M, j: M._masa_formula(desde - j, hasta - j))
        return super()._media_parcial(a, b) if media is None else float(media.sum())

    def _limitada_formula(self, u: Arreglo, orden: float) -> Arreglo:
        k = np.floor(u)
        if (cuerpo := self._por_sesgadas(orden, lambda M, j: M._nucleo.cdf(k - j))) is None:
            enteros = self._enteros(self._alcance[0], min(k.max(), self._alcance[1]))
            sumas = np.r_[0.0, acumular(enteros**orden * self._nucleo.pmf(enteros))]
            cuerpo = sumas[np.searchsorted(enteros, k, side="right")]
        resto = self._sf_entero(k)
        return cuerpo + np.where(resto > 0, u**orden * resto, 0.0)

    def _stop_loss_formula(self, d: Arreglo) -> Arreglo:
        k = np.floor(d)
        desde_el_siguiente = donde(k + 1 < self._nucleo.soporte[1], self._stop_loss_entero, k + 1, 0.0)
        return desde_el_siguiente + (k + 1 - d) * self._nucleo.sf(k)

    def _capa_formula(self, a: Arreglo, b: Arreglo) -> Arreglo:
        desde, hasta = np.floor(a), np.maximum(np.ceil(b) - 1, np.floor(a))
        salida = (np.minimum(desde + 1, b) - a) * self._sf_entero(desde)
        salida += np.where(hasta > desde, (b - hasta) * self._sf_entero(hasta), 0.0)
        if (i := hasta > desde + 1).any():
            salida[i] += self._escalones(desde[i] + 1, hasta[i])
        return salida

    def _escalones(self, a: Arreglo, b: Arreglo) -> Arreglo:
        """S(a) + … + S(b − 1), por la resta que menos cifras pierde o, si pierde muchas, sumando."""
        restado = self._limitada_formula(b, 1)
        salida = restado - self._limitada_formula(a, 1)
        if not self._nucleo.divergencia(1):
            exceso = self._nucleo.stop_loss(a)
            salida, restado = (
                np.where(exceso < restado, exceso - self._nucleo.stop_loss(b), salida),
                np.minimum(exceso, restado),
            )
        for i in np.flatnonzero((salida < CANCELACION * restado) & (b - a < _MAXIMO_DE_SUMANDOS)):
            salida[i] = self._sf_entero(np.arange(a[i], b[i])).sum()
        return salida


class ConteoConGeneradora(FamiliaDeConteo):
    """Un conteo cuya generadora de probabilidades tiene fórmula."""

    @abstractmethod
    def _log_pgf(self, w: Arreglo) -> Arreglo:
        """ln G(1 + w), para w complejo. Con w = z − 1 no se pierden cifras cerca de z = 1."""

    def _pgf_formula(self, z: Arreglo) -> Arreglo:
        logaritmo = self._log_pgf(z.astype(complex) - 1)
        valor = np.where(logaritmo.real == -np.inf, 0, np.exp(logaritmo))
        return valor if z.dtype.kind == "c" else valor.real

    def _cf_formula(self, t: Arreglo) -> Arreglo:
        return np.exp(self._log_pgf(special.expm1(1j * t)))
