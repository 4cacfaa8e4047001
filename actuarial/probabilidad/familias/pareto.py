"""Las tres distribuciones que se llaman «de Pareto»."""

import math
from decimal import Decimal

import numpy as np

from actuarial._base import validacion as v
from actuarial._base.inmutable import llamada
from actuarial._base.tipos import Arreglo, Valores
from actuarial._base.umbrales import EPSILON, MAXIMO_FIABLE
from actuarial._numerico.colas import Cola
from actuarial.probabilidad.familias._dominios import ESCALA, POSICION, POSITIVO, REAL
from actuarial.probabilidad.familias._exactos import MAXIMO_ORDEN, PorMomentos, ascendente, con_muchas_cifras
from actuarial.probabilidad.familias._familia import Familia
from actuarial.probabilidad.familias._incompletas import beta_incompleta, gamma_incompleta
from actuarial.probabilidad.familias.gamma import Exponencial

#: Con este exponente, la potencia y la exponencial coinciden en todas las cifras de un flotante.
_ALFA_EXPONENCIAL = 2.0**100


def _integral_exponencial(c: float, largo: Valores) -> Arreglo:
    """La integral de exp(cs) entre 0 y `largo`, también en c = 0."""
    return np.expm1(c * largo) / c if c else largo


def _momento_de_lomax(y: Arreglo, alfa: float, k: float) -> Arreglo:
    """E[min(Y, y)^k], con S(y) = (1 + y)^−α y α ≤ k: una beta incompleta con un parámetro negativo."""
    c, corte = alfa - k, max(k, 1.0)
    w = np.minimum(y, corte) / (1 + np.minimum(y, corte))
    termino, suma, n = w**k, np.zeros(y.size), 0
    while (termino > EPSILON / 256 * suma).any():  # Hasta el corte, una serie de términos positivos.
        suma += termino / (k + n)
        termino, n = termino * w * ((n + 1 - c) / (n + 1)), n + 1
    largo = np.log1p(np.maximum(y - corte, 0) / (1 + corte))
    coeficiente = np.power(1 + corte, -c)
    for n in range(60):  # Desde el corte, el binomio de (1 − 1/(1 + y))^(k − 1).
        if not coeficiente:
            break
        suma += coeficiente * _integral_exponencial(-c - n, largo)
        coeficiente *= (n + 1 - k) / (n + 1) / (1 + corte)
    return k * suma


class _Potencial(PorMomentos):
    """S(x) = (1 + (x − inicio)/θ)^−α. Con α y θ negativos, el soporte termina en inicio − θ."""

    def __init__(self, alfa: float, theta: float, inicio: float) -> None:
        self._alfa, self._theta, self._inicio = alfa, theta, inicio

    def _mode_formula(self) -> float:
        return self._nucleo.soporte[1 if -1 < self._alfa < 0 else 0]

    def _soporte_formula(self) -> tuple[float, float]:
        return self._inicio, math.inf if self._alfa > 0 else self._inicio - self._theta

    def _colas_formula(self) -> tuple[Cola, Cola]:
        return Cola(), Cola(self._alfa, 0.0) if self._alfa > 0 else Cola()

    def _logaritmo(self, x: Arreglo) -> Arreglo:
        """ln(1 + (x − inicio)/θ)."""
        y = (x - self._inicio) / self._theta
        if self._alfa > 0:
            return np.where(y < MAXIMO_FIABLE, np.log1p(y), np.log(x - self._inicio) - math.log(self._theta))
        return np.where(y > -0.5, np.log1p(y), np.log(np.maximum(self._base(x) / self._theta, 0)))

    def _base(self, x: Arreglo) -> Arreglo:
        """θ + x − inicio."""
        return self._theta + (x - self._inicio) if self._alfa > 0 else x - self._nucleo.soporte[1]

    def _logsf_formula(self, x: Arreglo) -> Arreglo:
        return -self._alfa * self._logaritmo(x)

    def _logpdf_formula(self, x: Arreglo) -> Arreglo:
        caida = (self._alfa + 1) * self._logaritmo(x) if self._alfa != -1 else np.zeros(x.size)
        return math.log(self._alfa / self._theta) - caida

    def _ppf_formula(self, p: Arreglo) -> Arreglo:
        return self._inicio + self._theta * np.expm1(-np.log1p(-p) / self._alfa)

    def _isf_formula(self, q: Arreglo) -> Arreglo:
        return self._inicio + self._theta * np.expm1(-np.log(q) / self._alfa)

    def _momento_del_exceso(self, k: Decimal) -> Decimal:
        """E[(X − inicio)^k]."""
        alfa = Decimal(self._alfa)
        divisor = ascendente(alfa - k if alfa > 0 else 1 - alfa, k)
        return abs(Decimal(self._theta)) ** k * ascendente(Decimal(1), k) / divisor

    def _momento_exacto(self, k: Decimal) -> Decimal:
        if not self._inicio:
            return self._momento_del_exceso(k)
        n, inicio = int(k), Decimal(self._inicio)
        terminos = (
            math.comb(n, j) * inicio ** (n - j) * self._momento_del_exceso(Decimal(j)) for j in range(n + 1)
        )
        return sum(terminos, Decimal(0))

    def _limitada_del_exceso(self, u: Arreglo, k: float) -> Arreglo:
        """E[(min(X, u) − inicio)^k]."""
        alfa, y = self._alfa, (u - self._inicio) / self._theta
        if k == 1:
            return self._theta * _integral_exponencial(1 - alfa, self._logaritmo(u))
        if 0 < alfa <= k:
            return np.power(self._theta, k) * _momento_de_lomax(y, alfa, k)
        with con_muchas_cifras():
            momento = float(self._momento_del_exceso(Decimal(k)))
        if abs(alfa) * EPSILON > 256:  # Ya no se distingue de una exponencial.
            return momento * gamma_incompleta(k, alfa * y, -1)
        if alfa < 0:
            return momento * beta_incompleta(k, 1 - alfa, -y, self._base(u) / self._theta)
        return momento * beta_incompleta(k, alfa - k, 1 / (1 + 1 / y), 1 / (1 + y))

    def _limitada_formula(self, u: Arreglo, orden: float) -> Arreglo:
        if orden == 1 or (not self._inicio and orden <= MAXIMO_ORDEN):
            return self._inicio + self._limitada_del_exceso(u, orden)
        if orden % 1 or orden > MAXIMO_ORDEN or self._inicio < 0:
            return super()._limitada_formula(u, orden)
        k, inicio = int(orden), np.float64(self._inicio)
        terminos = (
            math.comb(k, j) * inicio ** (k - j) * self._limitada_del_exceso(u, j) for j in range(1, k + 1)
        )
        return sum(terminos, np.full(u.size, inicio**k))

    def _base_por_sf(self, x: Arreglo) -> Arreglo:
        """(θ + x − inicio) S(x), que puede ser apreciable donde S ya se anuló."""
        return self._theta * np.exp((1 - self._alfa) * self._logaritmo(x))

    def _stop_loss_formula(self, d: Arreglo) -> Arreglo:
        return self._base_por_sf(d) / (self._alfa - 1)

    def _capa_formula(self, a: Arreglo, b: Arreglo) -> Arreglo:
        largo = np.log1p(np.maximum((b - a) / self._base(a), -1))
        return self._base_por_sf(a) * _integral_exponencial(1 - self._alfa, largo)


class Lomax(_Potencial):
    r"""La Pareto que empieza en 0, o de tipo II: $S(x)=\bigl(\theta/(\theta+x)\bigr)^\alpha$.

    Solo son finitos los momentos de orden menor que $\alpha$; los limitados lo son siempre.

    Args:
        alfa: $\alpha$, el índice de la cola.
        escala: $\theta$. La media es $\theta/(\alpha-1)$.

    Examples:
        >>> from actuarial import Lomax
        >>> X = Lomax(alfa=1, escala=1)
        >>> X.mean(), round(X.esperanza_limitada(10), 4)
        (inf, 2.3979)
    """

    _parametros = {"alfa": POSITIVO, "escala": ESCALA}
    _momentos_posibles = "La desviación debe superar a la media."

    def __init__(self, *, alfa: float, escala: float) -> None:
        self.alfa, self.escala = v.positivo("alfa", alfa), v.positivo("escala", escala)
        super().__init__(self.alfa, self.escala, 0.0)

    @classmethod
    def _por_momentos(cls, media: float, varianza: float) -> dict[str, float]:
        alfa = 2 * varianza / (varianza - media**2)
        return {"alfa": alfa, "escala": media * (alfa - 1)}


class Pareto(_Potencial):
    r"""La Pareto que empieza en un mínimo $m$, o de tipo I: $S(x)=(m/x)^\alpha$, para $x\ge m$.

    La que empieza en 0 es `Lomax`. Solo son finitos los momentos de orden menor que $\alpha$.

    Args:
        alfa: $\alpha$, el índice de la cola.
        minimo: $m$. La media es $\alpha m/(\alpha-1)$.

    Examples:
        >>> from actuarial import Pareto
        >>> X = Pareto(alfa=2, minimo=100)
        >>> X.mean(), X.var(), round(X.sf(1000), 6)
        (200.0, inf, 0.01)
    """

    _parametros = {"alfa": POSITIVO, "minimo": ESCALA}

    def __init__(self, *, alfa: float, minimo: float) -> None:
        self.alfa, self.minimo = v.positivo("alfa", alfa), v.real("minimo", minimo)
        if self.minimo <= 0:
            raise v.invalido("minimo", self.minimo, "ser mayor que 0", "La Pareto que empieza en 0 es Lomax.")
        super().__init__(self.alfa, self.minimo, self.minimo)

    @classmethod
    def _por_momentos(cls, media: float, varianza: float) -> dict[str, float]:
        alfa = 1 + math.sqrt(1 + media**2 / varianza)
        return {"alfa": alfa, "minimo": media * (alfa - 1) / alfa}

    def _momento_exacto(self, k: Decimal) -> Decimal:
        return (+Decimal(self.minimo)) ** k * Decimal(self.alfa) / (Decimal(self.alfa) - k)

    def _limitada_formula(self, u: Arreglo, orden: float) -> Arreglo:
        return np.power(self.minimo, orden) * (
            1 + orden * _integral_exponencial(orden - self.alfa, self._logaritmo(u))
        )


class ParetoGeneralizada(_Potencial):
    r"""La distribución de los excesos sobre un umbral alto: $S(x)=\bigl(1+\xi(x-u)/\sigma\bigr)^{-1/\xi}$.

    Con $\xi>0$ es una Lomax desplazada, de índice $1/\xi$; con $\xi=0$, una exponencial; con $\xi<0$
    su soporte termina en $u-\sigma/\xi$.

    Args:
        xi: $\xi$, la forma.
        escala: $\sigma$.
        umbral: $u$, donde empieza el soporte.

    Examples:
        >>> from actuarial import ParetoGeneralizada
        >>> X = ParetoGeneralizada(xi=0.5, escala=7, umbral=10)
        >>> X.mean(), round(X.ppf(0.99), 6)
        (24.0, 136.0)
    """

    _parametros = {"xi": REAL, "escala": ESCALA, "umbral": POSICION}

    def __init__(self, *, xi: float, escala: float, umbral: float = 0) -> None:
        self.xi, self.escala = v.real("xi", xi), v.positivo("escala", escala)
        self.umbral = v.real("umbral", umbral)
        if abs(self.xi) * _ALFA_EXPONENCIAL > 1:
            super().__init__(1 / self.xi, self.escala / self.xi, self.umbral)
        else:
            super().__init__(_ALFA_EXPONENCIAL, self.escala * _ALFA_EXPONENCIAL, self.umbral)
        self._coincide_con = None if self.xi else Exponencial(media=self.escala) + self.umbral

    def __repr__(self) -> str:
        umbral = {"umbral": self.umbral} if self.umbral else {}
        return llamada("ParetoGeneralizada", xi=self.xi, escala=self.escala, **umbral)

    @classmethod
    def _por_momentos(cls, media: float, varianza: float) -> dict[str, float]:
        xi = (1 - media**2 / varianza) / 2  # Con el umbral en 0.
        return {"xi": xi, "escala": media * (1 - xi)}

    def _colas_formula(self) -> tuple[Cola, Cola]:
        return self._coincide_con._colas_formula() if self._coincide_con else super()._colas_formula()

    def _momento_formula(self, k: float) -> float:
        return Familia._momento_formula(self, k) if k % 1 and self.umbral else super()._momento_formula(k)
