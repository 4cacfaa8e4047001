"""Leyes sencillas con los primeros momentos de un total."""

import math

import numpy as np
from scipy.special import ndtr, ndtri

from actuarial._base import validacion as v
from actuarial._base.errores import NoExiste
from actuarial._base.inmutable import llamada
from actuarial._base.llamadas import con_ayuda
from actuarial._base.tipos import Arreglo, Funcion
from actuarial._numerico.colas import Cola
from actuarial._numerico.cuadratura import Estimacion
from actuarial.probabilidad.discreta import Constante
from actuarial.probabilidad.distribucion import Distribucion, distribucion
from actuarial.probabilidad.familias import Gamma, Normal

#: Con menos asimetría, la gamma trasladada tendría una forma de billones, y ya es la normal.
_ASIMETRIA_NULA = 1e-6


@con_ayuda
def aproximar(S: Distribucion, metodo: str = "normal") -> Distribucion:
    r"""Una distribución construida con la media $\mu$, la desviación $\sigma$ y la asimetría $\gamma$ de `S`.

    | método | distribución |
    |---|---|
    | `"normal"` | $\mu+\sigma Z$, con $Z$ normal estándar |
    | `"potencia-normal"` | $\mu+\sigma\,(Z+\gamma(Z^2-1)/6)$, con $Z$ detenida en el vértice, $-3/\gamma$ |
    | `"gamma"` | la gamma trasladada con esos tres momentos; su forma es $4/\gamma^2$ |

    Con asimetría negativa, las dos últimas se reflejan; si no llega a 1e-6, son la normal.

    Raises:
        NoExiste: Si alguno de los momentos que usa el método es infinito.

    Examples:
        >>> from actuarial import JiCuadrada, ModeloIndividual, aproximar
        >>> S = ModeloIndividual(0.1, JiCuadrada(3), polizas=150)
        >>> print(f"{aproximar(S, 'normal').ppf(0.975):.1f} {S.ppf(0.975):.1f}")
        73.5 76.4
    """
    metodo = v.opcion("metodo", metodo, ("normal", "potencia-normal", "gamma"))
    if math.isinf(varianza := distribucion("S", S).var()):
        raise NoExiste(
            f"La aproximación {metodo!r} no existe: la varianza es infinita. Usa la distribución exacta."
        )
    media, desviacion = S.mean(), math.sqrt(varianza)
    if not varianza:
        return Constante(media)
    if math.isinf(asimetria := 0.0 if metodo == "normal" else S.skewness()):
        raise NoExiste(
            f"La aproximación {metodo!r} no existe: el tercer momento es infinito. Usa el total exacto."
        )
    if abs(asimetria) < _ASIMETRIA_NULA:
        return Normal(media=media, desviacion=desviacion)
    if metodo == "gamma":
        gamma = Gamma(forma=4 / asimetria**2, escala=desviacion * abs(asimetria) / 2)
        return math.copysign(1, asimetria) * gamma + (media - 2 * desviacion / asimetria)
    return _PotenciaNormal(S, media, desviacion, asimetria) if asimetria > 0 else -aproximar(-S, metodo)


class _PotenciaNormal(Distribucion):
    """μ + σ(Z + γ(Z² − 1)/6) con γ > 0. Los Z menores que −3/γ forman un átomo en el mínimo."""

    def __init__(self, S: Distribucion, media: float, desviacion: float, asimetria: float) -> None:
        self._original, self._mu, self._sigma, self._gamma = S, media, desviacion, asimetria

    def __repr__(self) -> str:
        return llamada("aproximar", self._original, "potencia-normal")

    def _desde_z(self, z: Arreglo) -> Arreglo:
        z = np.maximum(z, -3 / self._gamma)
        return self._mu + self._sigma * (z + self._gamma * (z * z - 1) / 6)

    def _z(self, x: Arreglo) -> Arreglo:
        c = (x - self._mu) / self._sigma + self._gamma / 6
        return np.where(x <= self._nucleo.soporte[0], -3 / self._gamma, 2 * c / (1 + self._pendiente(x)))

    def _pendiente(self, x: Arreglo) -> Arreglo:
        """1 + γz/3, la derivada de la parábola."""
        return np.sqrt(np.maximum(2 * self._gamma * (x - self._nucleo.soporte[0]) / (3 * self._sigma), 0.0))

    def _soporte_formula(self) -> tuple[float, float]:
        return float(self._desde_z(np.array(-math.inf))), math.inf

    def _cdf_formula(self, x: Arreglo) -> Arreglo:
        return ndtr(self._z(x))

    def _sf_formula(self, x: Arreglo) -> Arreglo:
        return ndtr(-self._z(x))

    def _pdf_formula(self, x: Arreglo) -> Arreglo:
        campana = np.exp(-(self._z(x) ** 2) / 2) / math.sqrt(2 * math.pi)
        return np.where(campana > 0, campana / (self._sigma * self._pendiente(x)), 0.0)

    def _atomos_formula(self) -> tuple[Arreglo, Arreglo]:
        masa = ndtr(np.array([-3 / self._gamma]))
        return np.array(self._nucleo.soporte[:1])[masa > 0], masa[masa > 0]

    def _ppf_formula(self, p: Arreglo) -> Arreglo:
        return self._desde_z(ndtri(p))

    def _isf_formula(self, q: Arreglo) -> Arreglo:
        return self._desde_z(-ndtri(q))

    def _colas_formula(self) -> tuple[Cola, Cola]:
        return Cola(), Cola(fgm=3 / (self._gamma * self._sigma))

    def _integrar_densidad_formula(self, h: Funcion, a: float, b: float) -> Estimacion:
        desde, hasta = self._z(np.array([a, b])).tolist()
        Z = Normal(media=0, desviacion=1)
        return Z._nucleo.integrar(lambda z: h(self._desde_z(z)), desde, hasta if math.isfinite(b) else b)
