"""La distribución beta."""

import math
import sys
from decimal import Decimal

import numpy as np
from scipy import special

from actuarial._base import validacion as v
from actuarial._base.arreglos import donde
from actuarial._base.tipos import TOL_CUADRATURA, Arreglo
from actuarial._numerico.colas import Cola
from actuarial._numerico.raices import primer_punto
from actuarial._numerico.redondeo import HOLGURA
from actuarial.probabilidad.distribucion import Distribucion
from actuarial.probabilidad.familias._dominios import POSITIVO
from actuarial.probabilidad.familias._exactos import PorMomentos, ascendente
from actuarial.probabilidad.familias._incompletas import (
    beta_incompleta,
    defecto_beta,
    log_beta_incompleta,
    log_nucleo_beta,
)

#: A menos de esta distancia de un extremo, la densidad es una potencia en diez cifras.
_JUNTO_AL_EXTREMO = 1e-10
#: La función de Kummer se desborda hacia exp(709), y su logaritmo pierde cifras cerca de 0.
_MAYOR_T_DE_KUMMER, _MENOR_K_DE_KUMMER = 600, 1e-2


class Beta(PorMomentos):
    """La densidad $f(x)=x^{a-1}(1-x)^{b-1}/B(a,b)$ en $(0,1)$: la fracción dañada de un bien, por ejemplo.

    Args:
        a: La primera forma. La media es $a/(a+b)$.
        b: La segunda forma.

    Examples:
        >>> from actuarial import Beta
        >>> X = Beta(1, 3)
        >>> X.mean(), round(X.sf(0.5), 6)
        (0.25, 0.125)
    """

    _parametros = {"a": POSITIVO, "b": POSITIVO}
    _momentos_posibles = "La varianza debe ser menor que media * (1 - media)."

    def __init__(self, a: float, b: float) -> None:
        self.a, self.b = v.positivo("a", a), v.positivo("b", b)

    def _mode_formula(self) -> float:
        a, b = self.a, self.b
        return (a - 1) / (a + b - 2) if min(a, b) > 1 else 0.0 if a <= b else 1.0

    @classmethod
    def _por_momentos(cls, media: float, varianza: float) -> dict[str, float]:
        suma = media * (1 - media) / varianza - 1
        return {"a": media * suma, "b": (1 - media) * suma}

    def _soporte_formula(self) -> tuple[float, float]:
        return 0, 1

    def _colas_formula(self) -> tuple[Cola, Cola]:
        return Cola(), Cola()

    def _logpdf_formula(self, x: Arreglo) -> Arreglo:
        a, b = self.a, self.b
        directa = special.xlogy(a - 1, x) + special.xlog1py(b - 1, -x) - special.betaln(a, b)
        if a + b < 30:
            return directa
        estable = log_nucleo_beta(a, b, x, 1 - x) - np.log(x * (1 - x))
        return np.where((x > 0) & (x < 1), estable, directa)

    def _cdf_formula(self, x: Arreglo) -> Arreglo:
        return beta_incompleta(self.a, self.b, x, 1 - x)

    def _sf_formula(self, x: Arreglo) -> Arreglo:
        return beta_incompleta(self.b, self.a, 1 - x, x)

    def _logsf_formula(self, x: Arreglo) -> Arreglo:
        return log_beta_incompleta(self.b, self.a, 1 - x, x)

    def _inversa(self, p: Arreglo, lado: int) -> Arreglo:
        """El x con F(x) = p (lado 1) o S(x) = p (lado −1), para p ≤ ½.

        La inversa de SciPy falla en las colas lejanas: se comprueba y, si hace falta, se busca.
        """
        acumulada = self._nucleo.cdf if lado > 0 else self._nucleo.sf
        x = (special.betaincinv if lado > 0 else special.betainccinv)(self.a, self.b, p)
        # Junto al extremo, la probabilidad es una potencia de la distancia.
        forma = self.a if lado > 0 else self.b
        distancia = np.exp((np.log(p) + math.log(forma) + special.betaln(self.a, self.b)) / forma)
        junto = distancia * (1 + self.a + self.b) < _JUNTO_AL_EXTREMO
        x = np.where(junto, distancia if lado > 0 else 1 - distancia, np.nan_to_num(x, nan=0.5))
        paso = lado * (acumulada(x) - p) / self._nucleo.pdf(x)
        bien = np.abs(paso) <= TOL_CUADRATURA * np.minimum(x, 1 - x)
        x = np.where(bien, x - paso, x)
        if not bien.all():
            margen = np.maximum(HOLGURA * x, 4 * sys.float_info.min)
            bien |= (lado * acumulada(x - margen) <= lado * p) & (lado * acumulada(x + margen) >= lado * p)
            x[~bien] = primer_punto(lambda x, meta: lado * acumulada(x) >= meta, lado * p[~bien], 0.0, 1.0)
        return x

    def _por_la_cola_menor(self, p: Arreglo, lado: int) -> Arreglo:
        salida = donde(p <= 0.5, lambda p: self._inversa(p, lado), p, 0.0)
        return donde(p > 0.5, lambda p: self._inversa(1 - p, -lado), p, salida)

    def _ppf_formula(self, p: Arreglo) -> Arreglo:
        return self._por_la_cola_menor(p, 1)

    def _isf_formula(self, q: Arreglo) -> Arreglo:
        return self._por_la_cola_menor(q, -1)

    def _momento_exacto(self, k: Decimal) -> Decimal:
        return ascendente(Decimal(self.a), k) / ascendente(Decimal(self.a) + Decimal(self.b), k)

    def _limitada_formula(self, u: Arreglo, orden: float) -> Arreglo:
        cuerpo = self._momento_formula(orden) * beta_incompleta(self.a + orden, self.b, u, 1 - u)
        return cuerpo + u**orden * self._sf_formula(u)

    def _stop_loss_formula(self, d: Arreglo) -> Arreglo:
        return defecto_beta(self.b, self.a, 1 - d, d) / (self.a + self.b)

    def _serie(self, t: Arreglo) -> Arreglo:
        """M(t) − 1, por la serie de los momentos, cuando `_converge_pronto`."""
        termino, suma = np.ones_like(t), np.zeros_like(t)
        for n in range(60):
            termino = termino * t * ((self.a + n) / (self.a + self.b + n) / (n + 1))
            suma += termino
        return suma

    def _converge_pronto(self, t: Arreglo) -> Arreglo:
        n = np.arange(1, 61)
        return np.abs(t) * ((self.a + n) / (self.a + self.b + n) / np.maximum((n + 1) / 2, 2)).max() <= 1

    def _cgf_formula(self, t: Arreglo) -> Arreglo:
        def por_kummer(t: Arreglo) -> Arreglo:
            cabe = np.abs(t) < _MAYOR_T_DE_KUMMER
            K = donde(cabe, lambda t: np.log(special.hyp1f1(self.a, self.a + self.b, t)), t, np.inf)
            return donde(
                ~((np.abs(K) > _MENOR_K_DE_KUMMER) & np.isfinite(K)), super(Beta, self)._cgf_formula, t, K
            )

        pronto = self._converge_pronto(t)
        return donde(~pronto, por_kummer, t, np.log1p(self._serie(np.where(pronto, t, 0))))

    def _derivada_cgf_formula(self, t: Arreglo) -> Arreglo:
        return self._nucleo.media * np.exp(Beta(self.a + 1, self.b)._cgf_formula(t) - self._cgf_formula(t))

    def _cf_formula(self, t: Arreglo) -> Arreglo:
        pronto = self._converge_pronto(t)
        salida = 1 + self._serie(1j * np.where(pronto, t, 0))
        if (t := t[~pronto]).size:  # Un polo se integra mejor en 0 que en 1: si hace falta, se usa 1 − X.
            salida[~pronto] = (
                np.exp(1j * t) * (1 - self)._cf_formula(-t) if self.b < self.a else super()._cf_formula(t)
            )
        return salida

    def _rvs_formula(self, n: int, generador: "np.random.Generator") -> Arreglo:
        return generador.beta(self.a, self.b, n)

    def _afin_formula(self, a: float, b: float) -> Distribucion:
        return Beta(self.b, self.a) if (a, b) == (-1, 1) else super()._afin_formula(a, b)
