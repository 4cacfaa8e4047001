"""La familia gamma y sus dos casos con nombre: la exponencial y la ji cuadrada."""

import math
from decimal import Decimal

import numpy as np
from scipy import special

from actuarial._base import validacion as v
from actuarial._base.inmutable import llamada
from actuarial._base.tipos import Arreglo
from actuarial._base.umbrales import MAXIMO_FIABLE, MAYOR_FLOTANTE
from actuarial._numerico.colas import Cola
from actuarial.probabilidad._condicionada import probabilidad_del_tramo
from actuarial.probabilidad.distribucion import Distribucion
from actuarial.probabilidad.familias._dominios import ESCALA, POSITIVO
from actuarial.probabilidad.familias._exactos import MAXIMO_ORDEN, ascendente, con_muchas_cifras
from actuarial.probabilidad.familias._familia import Familia
from actuarial.probabilidad.familias._incompletas import (
    cuantil_gamma,
    exceso_gamma,
    gamma_incompleta,
    log_gamma_incompleta,
    log_poisson,
)
from actuarial.probabilidad.familias.uniformes import uniforme_inclinada


def tasa_y_escala(nombre: str, valor: float) -> tuple[float, float]:
    """La tasa y su recíproco, a partir de cualquiera de los dos."""
    numero = v.positivo(nombre, valor)
    if not 1 / MAXIMO_FIABLE < numero < MAXIMO_FIABLE:
        raise v.invalido(nombre, numero, "estar entre 1e-300 y 1e300", "Cambia de unidad.")
    return (numero, 1 / numero) if nombre == "tasa" else (1 / numero, numero)


class Gamma(Familia):
    r"""La densidad $f(x)=\beta^\alpha x^{\alpha-1}e^{-\beta x}/\Gamma(\alpha)$, para $x>0$.

    Se indica la tasa o la escala; las dos quedan como atributos.

    Args:
        forma: $\alpha$.
        tasa: $\beta$. La media es $\alpha/\beta$.
        escala: $1/\beta$.

    Examples:
        >>> from actuarial import Gamma
        >>> X = Gamma(forma=2, escala=500)
        >>> X.mean(), X.tasa, round(X.esperanza_limitada(1000), 2)
        (1000.0, 0.002, 729.33)
    """

    _por_cumulantes = True
    _parametros = {"forma": POSITIVO, "escala": ESCALA}
    _uno_de = ("tasa", "escala")

    def __init__(self, *, forma: float, tasa: float | None = None, escala: float | None = None) -> None:
        self.forma = v.positivo("forma", forma)
        nombre, valor = v.uno_de(tasa=tasa, escala=escala)
        self.tasa, self.escala = tasa_y_escala(nombre, valor)
        self._por_tasa = nombre == "tasa"

    def __repr__(self) -> str:
        if self._por_tasa:
            return llamada("Gamma", forma=self.forma, tasa=self.tasa)
        return llamada("Gamma", forma=self.forma, escala=self.escala)

    def _mode_formula(self) -> float:
        return float(self._escalar(np.array(max(self.forma - 1, 0.0))))

    @classmethod
    def _por_momentos(cls, media: float, varianza: float) -> dict[str, float]:
        return {"forma": media / varianza * media, "escala": varianza / media}

    def _tipificar(self, x: Arreglo) -> Arreglo:
        return x * self.tasa if self._por_tasa else x / self.escala

    def _escalar(self, y: Arreglo) -> Arreglo:
        return y / self.tasa if self._por_tasa else y * self.escala

    def _soporte_formula(self) -> tuple[float, float]:
        return 0, math.inf

    def _colas_formula(self) -> tuple[Cola, Cola]:
        return Cola(), Cola(fgm=self.tasa)

    def _logpdf_formula(self, x: Arreglo) -> Arreglo:
        a, y = self.forma, self._tipificar(x)
        if a >= 1:
            return log_poisson(a - 1, y) + math.log(self.tasa)
        return (a - 1) * np.log(x) - y + (a * math.log(self.tasa) - math.lgamma(a))

    def _pdf_formula(self, x: Arreglo) -> Arreglo:
        return np.exp(self._logpdf_formula(x))

    def _cdf_formula(self, x: Arreglo) -> Arreglo:
        return gamma_incompleta(self.forma, self._tipificar(x), -1)

    def _sf_formula(self, x: Arreglo) -> Arreglo:
        return gamma_incompleta(self.forma, self._tipificar(x), 1)

    def _logsf_formula(self, x: Arreglo) -> Arreglo:
        return log_gamma_incompleta(self.forma, self._tipificar(x), 1)

    def _ppf_formula(self, p: Arreglo) -> Arreglo:
        return self._escalar(cuantil_gamma(self.forma, p, -1))

    def _isf_formula(self, q: Arreglo) -> Arreglo:
        return self._escalar(cuantil_gamma(self.forma, q, 1))

    def _momento_formula(self, k: float) -> float:
        if k == 1:
            return self._cumulante_formula(1)
        with con_muchas_cifras():
            escala = 1 / Decimal(self.tasa) if self._por_tasa else +Decimal(self.escala)
            return float(ascendente(Decimal(self.forma), Decimal(k)) * escala ** Decimal(k))

    def _cumulante_formula(self, k: int) -> float:
        valor = self.forma
        for j in range(k):
            valor = valor * max(j, 1) / self.tasa if self._por_tasa else valor * max(j, 1) * self.escala
        return valor

    def _limitada_formula(self, u: Arreglo, orden: float) -> Arreglo:
        if orden > MAXIMO_ORDEN:
            return super()._limitada_formula(u, orden)
        y = self._tipificar(u)
        cuerpo = self._momento_formula(orden) * gamma_incompleta(self.forma + orden, y, -1)
        resto = gamma_incompleta(self.forma, y, 1)
        return cuerpo + np.where(resto > 0, u**orden * resto, 0.0)

    def _stop_loss_formula(self, d: Arreglo) -> Arreglo:
        return self._escalar(exceso_gamma(self.forma, np.minimum(self._tipificar(d), MAYOR_FLOTANTE), 1))

    def _cgf_formula(self, t: Arreglo) -> Arreglo:
        s = self._escalar(t)
        return -self.forma * np.where(s < 0.5, np.log1p(-s), np.log((self.tasa - t) / self.tasa))

    def _derivada_cgf_formula(self, t: Arreglo) -> Arreglo:
        return self.forma / (self.tasa - t)

    def _cf_formula(self, t: Arreglo) -> Arreglo:
        return np.exp(-self.forma * special.log1p(-1j * self._escalar(t)))

    def _esscher(self, t: float) -> "Gamma | None":
        return (
            Gamma(forma=self.forma, tasa=self.tasa - t)
            if 1 / MAXIMO_FIABLE < self.tasa - t < MAXIMO_FIABLE
            else None
        )

    def _media_parcial(self, a: float, b: float) -> float:
        return self._nucleo.media * probabilidad_del_tramo(Gamma(forma=self.forma + 1, tasa=self.tasa), a, b)

    def _rvs_formula(self, n: int, generador: "np.random.Generator") -> Arreglo:
        return self._escalar(generador.standard_gamma(self.forma, n))

    def _afin_formula(self, a: float, b: float) -> Distribucion:
        return self._por(a) if a > 0 and b == 0 else super()._afin_formula(a, b)

    def _por(self, a: float) -> "Gamma":
        if self._por_tasa:
            return Gamma(forma=self.forma, tasa=self.tasa / a)
        return Gamma(forma=self.forma, escala=self.escala * a)


class Exponencial(Gamma):
    r"""La distribución sin memoria: $S(x)=e^{-\lambda x}$, para $x\ge 0$. Es la gamma de forma 1.

    Se indica la tasa o la media; las dos quedan como atributos.

    Args:
        tasa: $\lambda$.
        media: $1/\lambda$.

    Examples:
        >>> from actuarial import Exponencial
        >>> X = Exponencial(media=500)
        >>> X.tasa, round(X.sf(100), 4)
        (0.002, 0.8187)
    """

    _parametros = {"media": ESCALA}
    _uno_de = ("tasa", "media")

    def __init__(self, *, tasa: float | None = None, media: float | None = None) -> None:
        self.media = tasa_y_escala(*v.uno_de(tasa=tasa, media=media))[1]
        super().__init__(forma=1, tasa=tasa, escala=media)

    def __repr__(self) -> str:
        if self._por_tasa:
            return llamada("Exponencial", tasa=self.tasa)
        return llamada("Exponencial", media=self.media)

    def _pdf_formula(self, x: Arreglo) -> Arreglo:
        return self._tipificar(self._sf_formula(x))

    def _cdf_formula(self, x: Arreglo) -> Arreglo:
        return -np.expm1(self._logsf_formula(x))

    def _sf_formula(self, x: Arreglo) -> Arreglo:
        return np.exp(self._logsf_formula(x))

    def _logsf_formula(self, x: Arreglo) -> Arreglo:
        return -self._tipificar(x)

    def _masa_formula(self, a: Arreglo, b: Arreglo) -> Arreglo:
        a, b = np.maximum(a, 0), np.maximum(b, 0)
        return np.where(a < b, self._sf_formula(a) * self._cdf_formula(b - a), 0.0)

    def _ppf_formula(self, p: Arreglo) -> Arreglo:
        return self._escalar(-np.log1p(-p))

    def _isf_formula(self, q: Arreglo) -> Arreglo:
        return self._escalar(-np.log(q))

    def _limitada_formula(self, u: Arreglo, orden: float) -> Arreglo:
        return self._escalar(self._cdf_formula(u)) if orden == 1 else super()._limitada_formula(u, orden)

    def _stop_loss_formula(self, d: Arreglo) -> Arreglo:
        return self._escalar(self._sf_formula(d))

    def _capa_formula(self, a: Arreglo, b: Arreglo) -> Arreglo:
        return self._escalar(self._masa_formula(a, b))

    def _inclinada_formula(self, t: float, a: float, b: float) -> tuple[float, float]:
        a, s = max(a, 0.0), t - self.tasa
        if b == math.inf:
            return (s * a + math.log(self.tasa / -s), a - 1 / s) if s < 0 else (math.inf, math.inf)
        K, media = uniforme_inclinada(np.float64(s), a, b)
        return float(K + np.log(self.tasa * (b - a))), float(media)

    def _por(self, a: float) -> Gamma:
        return Exponencial(tasa=self.tasa / a) if self._por_tasa else Exponencial(media=self.media * a)


class JiCuadrada(Gamma):
    r"""La suma de los cuadrados de $n$ normales estándar independientes: gamma de forma $n/2$ y escala 2.

    Args:
        grados: Los grados de libertad, $n$; pueden no ser enteros.

    Examples:
        >>> from actuarial import JiCuadrada
        >>> X = JiCuadrada(18)
        >>> X.mean(), X.var(), round(X.ppf(0.95), 4)
        (18.0, 36.0, 28.8693)
    """

    _parametros = {"grados": POSITIVO}

    def __init__(self, grados: float) -> None:
        self.grados = v.positivo("grados", grados)
        super().__init__(forma=self.grados / 2, escala=2)

    def __repr__(self) -> str:
        return llamada("JiCuadrada", self.grados)
