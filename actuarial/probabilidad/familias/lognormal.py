"""La distribución lognormal."""

import math
from decimal import Decimal

import numpy as np
from scipy import special

from actuarial._base import validacion as v
from actuarial._base.tipos import Arreglo
from actuarial._base.umbrales import MAXIMO_EXPLORADO
from actuarial._numerico.colas import Cola
from actuarial._numerico.paneles import regla_de_gauss
from actuarial.probabilidad.distribucion import Distribucion
from actuarial.probabilidad.familias._dominios import POSITIVO, REAL
from actuarial.probabilidad.familias._exactos import PorMomentos, con_muchas_cifras
from actuarial.probabilidad.familias._incompletas import segun
from actuarial.probabilidad.familias.normal import RAIZ_DE_DOS_PI, campana, exceso_normal, mills

#: Con un sigma menor, las fórmulas usuales restan números casi iguales.
_ESTRECHA = 0.05


class Lognormal(PorMomentos):
    r"""La distribución de $e^Y$, con $Y$ normal. Su media es $e^{\mu+\sigma^2/2}$ y su mediana, $e^\mu$.

    Tiene todos los momentos, pero su función generadora es infinita para todo $t>0$.

    Args:
        mu: La media de $\ln X$, no la de $X$.
        sigma: La desviación estándar de $\ln X$.

    Examples:
        >>> from actuarial import Lognormal
        >>> X = Lognormal(mu=7, sigma=1.5)
        >>> round(X.median(), 2), round(X.mean(), 2), X.mgf(0.01)
        (1096.63, 3377.87, inf)
    """

    _parametros = {"mu": REAL, "sigma": POSITIVO}

    def __init__(self, *, mu: float, sigma: float) -> None:
        self.mu, self.sigma = v.real("mu", mu), v.positivo("sigma", sigma)
        if abs(self.mu) > 700:
            remedio = "Es la media del logaritmo del monto: para una mediana m, usa mu=math.log(m)."
            raise v.invalido("mu", self.mu, "estar entre -700 y 700", remedio)
        self._mediana = math.exp(self.mu)

    def _mode_formula(self) -> float:
        return math.exp(self.mu - self.sigma**2)

    @classmethod
    def _por_momentos(cls, media: float, varianza: float) -> dict[str, float]:
        sigma2 = math.log1p(varianza / media**2)
        return {"mu": math.log(media) - sigma2 / 2, "sigma": math.sqrt(sigma2)}

    def _z(self, x: Arreglo) -> Arreglo:
        # Dividir antes de tomar el logaritmo da las mismas cifras en cualquier unidad de dinero.
        z = x / self._mediana
        np.log(z, out=z)
        if self.sigma < _ESTRECHA:  # Dividir entre sigma amplía el redondeo del cociente y el de la mediana.
            with con_muchas_cifras():
                desvio = float(Decimal(self._mediana) / Decimal(self.mu).exp() - 1)
            z = np.where(np.abs(z) < 0.5, np.log1p((x - self._mediana) / self._mediana), z) + desvio
        z /= self.sigma
        return z

    def _soporte_formula(self) -> tuple[float, float]:
        return 0, math.inf

    def _colas_formula(self) -> tuple[Cola, Cola]:
        return Cola(), Cola(fgm=0.0)

    def _logpdf_formula(self, x: Arreglo) -> Arreglo:
        return np.where(
            x > 0, -(self._z(x) ** 2) / 2 - np.log(x) - math.log(self.sigma * RAIZ_DE_DOS_PI), -np.inf
        )

    def _cdf_formula(self, x: Arreglo) -> Arreglo:
        return special.ndtr(self._z(x))

    def _sf_formula(self, x: Arreglo) -> Arreglo:
        return special.ndtr(-self._z(x))

    def _logsf_formula(self, x: Arreglo) -> Arreglo:
        return special.log_ndtr(-self._z(x))

    def _ppf_formula(self, p: Arreglo) -> Arreglo:
        return self._mediana * np.exp(self.sigma * special.ndtri(p))

    def _isf_formula(self, q: Arreglo) -> Arreglo:
        return self._mediana * np.exp(-self.sigma * special.ndtri(q))

    def _momento_exacto(self, k: Decimal) -> Decimal:
        return (k * Decimal(self.mu) + (k * Decimal(self.sigma)) ** 2 / 2).exp()

    def _limitada_formula(self, u: Arreglo, orden: float) -> Arreglo:
        z, salto = self._z(u), orden * self.sigma
        momento = self._nucleo.media if orden == 1 else self._momento_formula(orden)
        if salto > 20 or momento > MAXIMO_EXPLORADO:  # El momento no cabe, o su fracción se anula.
            cuerpo = np.exp(orden * self.mu + salto**2 / 2 + special.log_ndtr(z - salto))
            return cuerpo + np.exp(orden * np.log(u) + special.log_ndtr(-z))
        cuerpo = special.ndtr(z - salto)
        cuerpo *= momento
        resto = special.ndtr(np.negative(z, out=z), out=z)
        resto *= u if orden == 1 else np.where(resto > 0, u**orden, 0.0)
        cuerpo += resto
        return cuerpo

    def _stop_loss_formula(self, d: Arreglo) -> Arreglo:
        z, sigma = self._z(d), self.sigma
        if sigma < _ESTRECHA:
            return segun(z > -9, self._exceso_estrecho, self._media_menos, d, z)
        return segun(
            z > sigma + 3,  # En la cola se saca el factor común antes de restar.
            lambda d, z: d * campana(z) * (mills(z - sigma) - mills(z)),
            lambda d, z: self._nucleo.media * special.ndtr(sigma - z) - d * special.ndtr(-z),
            *(d, z),
        )

    def _media_menos(self, d: Arreglo, z: Arreglo) -> Arreglo:
        """E[X] − d, sin restar."""
        return -self._nucleo.media * np.expm1(self.sigma * (z - self.sigma / 2))

    def _exceso_estrecho(self, d: Arreglo, z: Arreglo) -> Arreglo:
        """La resta de los dos cocientes de Mills, como la integral de su derivada entre z − σ y z."""
        z = np.minimum(z, 40.0)
        nodos, pesos = regla_de_gauss(8)
        area = sum(
            peso * exceso_normal(z - s) * np.exp(s * (s / 2 - z))
            for s, peso in zip(self.sigma * nodos, pesos, strict=True)
        )
        return d * self.sigma * area

    def _rvs_formula(self, n: int, generador: "np.random.Generator") -> Arreglo:
        return generador.lognormal(self.mu, self.sigma, n)

    def _afin_formula(self, a: float, b: float) -> Distribucion:
        return (
            Lognormal(mu=self.mu + math.log(a), sigma=self.sigma)
            if a > 0 and b == 0
            else super()._afin_formula(a, b)
        )
