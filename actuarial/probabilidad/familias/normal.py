"""La distribución normal."""

import math

import numpy as np
from scipy import special

from actuarial._base import validacion as v
from actuarial._base.inmutable import llamada
from actuarial._base.tipos import Arreglo
from actuarial._numerico.colas import Cola
from actuarial.probabilidad._condicionada import probabilidad_del_tramo
from actuarial.probabilidad.distribucion import Distribucion
from actuarial.probabilidad.familias._dominios import ESCALA, POSICION
from actuarial.probabilidad.familias._exactos import MAXIMO_ORDEN
from actuarial.probabilidad.familias._familia import Familia
from actuarial.probabilidad.familias._incompletas import segun

RAIZ_DE_DOS_PI = math.sqrt(2 * math.pi)


def campana(z: Arreglo) -> Arreglo:
    """La densidad normal estándar."""
    return np.exp(-z * z / 2) / RAIZ_DE_DOS_PI


def mills(z: Arreglo) -> Arreglo:
    """El cociente de Mills: la supervivencia normal estándar entre la densidad."""
    return special.erfcx(z / math.sqrt(2)) * (RAIZ_DE_DOS_PI / 2)


def excesos_normales(z: Arreglo, orden: int) -> list[Arreglo]:
    """E[(Z − z)₊^j] para j = 0…orden y z ≥ 2. Cada cociente entre dos es una fracción continua."""
    cociente, cocientes = np.zeros(z.size), []
    for j in range(orden + 12 + int((20 + 2 * math.sqrt(orden)) ** 2 / z.min() ** 2 + 40 / z.min()), 0, -1):
        cociente = j / (z + cociente)
        if j <= orden:
            cocientes.append(cociente)
    return list(np.cumprod([special.ndtr(-z), *cocientes[::-1]], axis=0))


def exceso_normal(z: Arreglo) -> Arreglo:
    """E[(Z − z)₊]."""
    return segun(z > 4, lambda z: excesos_normales(z, 1)[1], lambda z: campana(z) - z * special.ndtr(-z), z)


class Normal(Familia):
    r"""La densidad $f(x)=e^{-(x-\mu)^2/(2\sigma^2)}/(\sigma\sqrt{2\pi})$.

    Se indica la varianza o la desviación; las dos quedan como atributos.

    Args:
        media: $\mu$.
        varianza: $\sigma^2$.
        desviacion: $\sigma$.

    Examples:
        >>> from actuarial import Normal
        >>> X = Normal(media=160, varianza=256)
        >>> X.desviacion, round(X.ppf(0.95), 2)
        (16.0, 186.32)
    """

    _por_cumulantes = True
    _parametros = {"media": POSICION, "desviacion": ESCALA}
    _uno_de = ("varianza", "desviacion")

    def __init__(
        self, *, media: float, varianza: float | None = None, desviacion: float | None = None
    ) -> None:
        self.media = v.real("media", media)
        self._dispersion, valor = v.uno_de(varianza=varianza, desviacion=desviacion)
        valor = v.positivo(self._dispersion, valor)
        self.varianza, self.desviacion = (
            (valor * valor, valor) if varianza is None else (valor, math.sqrt(valor))
        )

    def __repr__(self) -> str:
        return llamada("Normal", media=self.media, **{self._dispersion: getattr(self, self._dispersion)})

    def _mode_formula(self) -> float:
        return self.media

    @classmethod
    def _por_momentos(cls, media: float, varianza: float) -> dict[str, float]:
        return {"media": media, "varianza": varianza}

    def _z(self, x: Arreglo) -> Arreglo:
        return (x - self.media) / self.desviacion

    def _soporte_formula(self) -> tuple[float, float]:
        return -math.inf, math.inf

    def _colas_formula(self) -> tuple[Cola, Cola]:
        return Cola(), Cola()

    def _pdf_formula(self, x: Arreglo) -> Arreglo:
        return campana(self._z(x)) / self.desviacion

    def _logpdf_formula(self, x: Arreglo) -> Arreglo:
        return -(self._z(x) ** 2) / 2 - math.log(self.desviacion * RAIZ_DE_DOS_PI)

    def _cdf_formula(self, x: Arreglo) -> Arreglo:
        return special.ndtr(self._z(x))

    def _sf_formula(self, x: Arreglo) -> Arreglo:
        return special.ndtr(-self._z(x))

    def _logsf_formula(self, x: Arreglo) -> Arreglo:
        return special.log_ndtr(-self._z(x))

    def _ppf_formula(self, p: Arreglo) -> Arreglo:
        return self.media + self.desviacion * special.ndtri(p)

    def _isf_formula(self, q: Arreglo) -> Arreglo:
        return self.media - self.desviacion * special.ndtri(q)

    def _momento_formula(self, k: float) -> float:
        return self.media if k == 1 else super()._momento_formula(k)

    def _cumulante_formula(self, k: int) -> float:
        return {1: self.media, 2: self.varianza}.get(k, 0.0)

    def _limitada_formula(self, u: Arreglo, orden: float) -> Arreglo:
        if orden > MAXIMO_ORDEN:
            return super()._limitada_formula(u, orden)
        k, sigma = int(orden), self.desviacion
        if k == 1:
            return np.minimum(u, self.media) - sigma * exceso_normal(np.abs(self._z(u)))

        def en_la_cola(u: Arreglo) -> Arreglo:  # min(X, u) = u − (u − X)₊
            excesos = excesos_normales(-self._z(u), k)
            return u**k + sum(
                math.comb(k, j) * u ** (k - j) * (-sigma) ** j * excesos[j] for j in range(1, k + 1)
            )

        def por_partes(u: Arreglo) -> Arreglo:  # E[X^j; X ≤ u], para j = 1…k
            u = np.minimum(u, self.media + 40 * sigma)
            previo, actual, borde = np.zeros(u.size), self._cdf_formula(u), sigma * campana(self._z(u))
            for j in range(k):
                previo, actual = actual, self.media * actual + j * self.varianza * previo - borde * u**j
            return actual + u**k * self._sf_formula(u)

        return segun(self._z(u) < -2, en_la_cola, por_partes, u)

    def _stop_loss_formula(self, d: Arreglo) -> Arreglo:
        return np.maximum(self.media - d, 0) + self.desviacion * exceso_normal(np.abs(self._z(d)))

    def _cgf_formula(self, t: Arreglo) -> Arreglo:
        return t * (self.media + self.varianza * t / 2)

    def _derivada_cgf_formula(self, t: Arreglo) -> Arreglo:
        return self.media + self.varianza * t

    def _cf_formula(self, t: Arreglo) -> Arreglo:
        return np.exp(-((self.desviacion * t) ** 2) / 2 + 1j * self.media * t)

    def _esscher(self, t: float) -> "Normal | None":
        media = self.media + self.varianza * t
        return Normal(media=media, desviacion=self.desviacion) if math.isfinite(media) else None

    def _media_parcial(self, a: float, b: float) -> float:
        if b - a < 0.1 * self.desviacion:  # Las dos densidades serían casi iguales.
            return super()._media_parcial(a, b)
        en_a, en_b = campana(self._z(np.array([a, b])))
        return self.media * probabilidad_del_tramo(self, a, b) + self.desviacion * float(en_a - en_b)

    def _rvs_formula(self, n: int, generador: "np.random.Generator") -> Arreglo:
        return generador.normal(self.media, self.desviacion, n)

    def _afin_formula(self, a: float, b: float) -> Distribucion:
        if self._dispersion == "varianza":
            return Normal(media=a * self.media + b, varianza=a * a * self.varianza)
        return Normal(media=a * self.media + b, desviacion=abs(a) * self.desviacion)
