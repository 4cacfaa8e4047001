"""Las distribuciones uniformes, continua y discreta."""

import math

import numpy as np
from scipy import special

from actuarial._base import validacion as v
from actuarial._base.inmutable import texto
from actuarial._base.tipos import TOL_FORMULA, Arreglo, Valores
from actuarial._base.umbrales import MAYOR_FLOTANTE
from actuarial._numerico.colas import Cola
from actuarial._numerico.redondeo import cerca
from actuarial.probabilidad.distribucion import Distribucion
from actuarial.probabilidad.familias._conteo import FamiliaDeConteo, comprobar_media, piso
from actuarial.probabilidad.familias._dominios import ENTERO, POSICION
from actuarial.probabilidad.familias._exactos import MAXIMO_ORDEN, bernoulli
from actuarial.probabilidad.familias._familia import Familia

#: Los coeficientes de (sinh(h)/h − 1)/h², como polinomio en h².
_SENO = np.array([1 / math.factorial(n) for n in range(21, 2, -2)])


def _centrada(h: Arreglo) -> tuple[Arreglo, Arreglo]:
    """ln(sinh(h)/h) y su derivada, para |h| ≤ 1: K y K′ de la uniforme en (−1, 1)."""
    resto = h * h * np.polyval(_SENO, h * h)
    return np.log1p(resto), h * np.polyval(_SENO * np.arange(20, 1, -2), h * h) / (1 + resto)


def uniforme_inclinada(t: Valores, a: float, b: float) -> tuple[Arreglo, Arreglo]:
    """K(t) y K′(t) de la uniforme en (a, b)."""
    ancho, extremo = b - a, np.where(t > 0, b, a)
    h, s = t * ancho / 2, np.minimum(np.abs(t) * ancho, MAYOR_FLOTANTE)
    K, derivada = _centrada(h)
    return (
        np.where(s <= 2, t * (a + b) / 2 + K, t * extremo + np.log(-np.expm1(-s) / s)),
        np.where(s <= 2, (a + b + ancho * derivada) / 2, extremo - 1 / t + np.sign(t) * ancho / np.expm1(s)),
    )


def _potencia_media(a: Valores, b: Valores, k: float) -> Arreglo:
    """La media de x^k entre a y b, sin restar dos potencias casi iguales."""
    domina_a: Arreglo = np.abs(a) > np.abs(b)
    mayor: Arreglo = np.where(domina_a, a, np.asarray(b))
    menor: Arreglo = np.where(domina_a, b, np.asarray(a))
    hueco = (np.abs(mayor) - np.abs(menor)) / np.abs(mayor)
    diferencia = -np.expm1((k + 1) * np.log1p(-hueco))
    if k % 2 == 0:
        diferencia = np.where(menor / mayor < 0, 2 - diferencia, diferencia)
    return mayor**k * diferencia * (np.abs(mayor) / (b - a)) / (k + 1)


class Uniforme(Familia):
    """La densidad constante $1/(b-a)$ entre $a$ y $b$.

    Args:
        a: El extremo izquierdo.
        b: El extremo derecho, no el ancho.

    Examples:
        >>> from actuarial import Uniforme
        >>> X = Uniforme(100, 200)
        >>> X.mean(), X.cdf(125), X.stop_loss(150)
        (150.0, 0.25, 12.5)
    """

    _por_cumulantes = True
    _parametros = {"a": POSICION, "b": POSICION}

    def __init__(self, a: float, b: float) -> None:
        self.a, self.b = v.real("a", a), v.real("b", b)
        if self.b <= self.a:
            remedio = "b es el extremo derecho; un monto fijo es Constante(monto)."
            raise v.invalido("b", self.b, f"ser mayor que a={texto(self.a)}", remedio)
        self._ancho = v.real("b - a", self.b - self.a)

    @classmethod
    def _por_momentos(cls, media: float, varianza: float) -> dict[str, float]:
        return {"a": media - math.sqrt(3 * varianza), "b": media + math.sqrt(3 * varianza)}

    def _soporte_formula(self) -> tuple[float, float]:
        return self.a, self.b

    def _colas_formula(self) -> tuple[Cola, Cola]:
        return Cola(), Cola()

    def _pdf_formula(self, x: Arreglo) -> Arreglo:
        return np.full(x.size, 1 / self._ancho)

    def _cdf_formula(self, x: Arreglo) -> Arreglo:
        return (x - self.a) / self._ancho

    def _sf_formula(self, x: Arreglo) -> Arreglo:
        return (self.b - x) / self._ancho

    def _masa_formula(self, a: Arreglo, b: Arreglo) -> Arreglo:
        return np.maximum(np.minimum(b, self.b) - np.maximum(a, self.a), 0) / self._ancho

    def _ppf_formula(self, p: Arreglo) -> Arreglo:
        return np.where(p <= 0.5, self.a + p * self._ancho, self.b - (1 - p) * self._ancho)

    def _isf_formula(self, q: Arreglo) -> Arreglo:
        return np.where(q < 0.5, self.b - q * self._ancho, self.a + (1 - q) * self._ancho)

    def _momento_formula(self, k: float) -> float:
        return (self.a + self.b) / 2 if k == 1 else float(_potencia_media(self.a, self.b, k))

    def _momento_central_formula(self, k: int) -> float:
        return 0.0 if k % 2 else (self._ancho / 2) ** k / (k + 1)

    def _cumulante_formula(self, k: int) -> float:
        return self._nucleo.media if k == 1 else self._ancho**k * float(bernoulli(k) / k)

    def _limitada_formula(self, u: Arreglo, orden: float) -> Arreglo:
        media = (self.a + u) / 2 if orden == 1 else _potencia_media(self.a, u, orden)
        return media * self._cdf_formula(u) + u**orden * self._sf_formula(u)

    def _stop_loss_formula(self, d: Arreglo) -> Arreglo:
        return (self.b - d) * self._sf_formula(d) / 2

    def _capa_formula(self, a: Arreglo, b: Arreglo) -> Arreglo:
        return (b - a) * (self._sf_formula(a) + self._sf_formula(b)) / 2

    def _cgf_formula(self, t: Arreglo) -> Arreglo:
        return uniforme_inclinada(t, self.a, self.b)[0]

    def _derivada_cgf_formula(self, t: Arreglo) -> Arreglo:
        return uniforme_inclinada(t, self.a, self.b)[1]

    def _inclinada_formula(self, t: float, a: float, b: float) -> tuple[float, float]:
        a, b = max(a, self.a), min(b, self.b)
        K, media = uniforme_inclinada(np.float64(t), a, b)
        return float(K + np.log((b - a) / self._ancho)), float(media)

    def _cf_formula(self, t: Arreglo) -> Arreglo:
        h = t * self._ancho / 2
        return np.exp(1j * t * self._nucleo.media) * np.where(h == 0, 1, np.sin(h) / h)

    def _afin_formula(self, a: float, b: float) -> Distribucion:
        inicio, fin = sorted(0.0 if cerca(a * x, -b) else a * x + b for x in (self.a, self.b))
        # Si el desplazamiento se come las cifras del ancho, se conserva la distribución original.
        fiel = abs(fin - inicio - abs(a) * self._ancho) < TOL_FORMULA / 10 * (fin - inicio)
        return Uniforme(inicio, fin) if fiel else super()._afin_formula(a, b)


class UniformeDiscreta(FamiliaDeConteo):
    r"""Los enteros $1,\dots,k$, cada uno con probabilidad $1/k$.

    Args:
        k: El mayor valor, hasta 1e14.

    Examples:
        >>> from actuarial import UniformeDiscreta
        >>> dado = UniformeDiscreta(6)
        >>> dado.mean(), dado.cdf(3), round(dado.var(), 4)
        (3.5, 0.5, 2.9167)
    """

    _parametros = {"k": ENTERO}

    def __init__(self, k: int) -> None:
        self.k = v.entero("k", k, minimo=1)
        comprobar_media(self.k, f"k={self.k:g}")

    def _soporte_formula(self) -> tuple[float, float]:
        return 1, self.k

    def _pmf_entero(self, k: Arreglo) -> Arreglo:
        return np.full(k.size, 1 / self.k)

    def _logpmf_entero(self, k: Arreglo) -> Arreglo:
        return np.log(self._pmf_entero(k))

    def _cdf_formula(self, x: Arreglo) -> Arreglo:
        return self._cdf_entero(piso(x))

    def _cdf_entero(self, k: Arreglo) -> Arreglo:
        return k / self.k

    def _sf_entero(self, k: Arreglo) -> Arreglo:
        return (self.k - k) / self.k

    def _stop_loss_entero(self, k: Arreglo) -> Arreglo:
        return (self.k - k) * (self.k - k + 1) / (2 * self.k)

    def _escalones(self, a: Arreglo, b: Arreglo) -> Arreglo:
        return (b - a) * (2 * self.k - a - b + 1) / (2 * self.k)

    def _limitada_formula(self, u: Arreglo, orden: float) -> Arreglo:
        k = np.floor(u)
        if orden % 1 or orden > MAXIMO_ORDEN or self.k < 1000:
            return super()._limitada_formula(u, orden)
        m = int(orden)  # La suma de las potencias, por la fórmula de Faulhaber.
        coeficientes = [float(math.comb(m + 1, j) * (-1) ** j * bernoulli(j) / (m + 1)) for j in range(m + 1)]
        return k / self.k * np.polyval(coeficientes, k) + u**orden * self._sf_entero(k)

    def _cumulante_formula(self, k: int) -> float:
        return (self.k + 1) / 2 if k == 1 else float(bernoulli(k) * (self.k**k - 1) / k)

    def _inclinada_formula(self, t: float, a: float, b: float) -> tuple[float, float]:
        primero, ultimo = np.clip(piso(np.array([a, b])), 0, self.k).tolist()  # El tramo es otra uniforme.
        with np.errstate(all="ignore"):
            K, media = UniformeDiscreta(int(ultimo - primero))._inclinacion(np.array([t]))
        return float(K[0]) + t * primero + math.log((ultimo - primero) / self.k), float(media[0]) + primero

    def _inclinacion(self, t: Arreglo) -> tuple[Arreglo, Arreglo]:
        """K y K′: sumada a una uniforme en (−½, ½), N da la uniforme en (½, k + ½)."""
        n, s, extremo = self.k, np.abs(t), np.where(t > 0, self.k, 1)
        (K_n, derivada_n), (K_1, derivada_1) = _centrada(n * t / 2), _centrada(t / 2)
        lejos = t * extremo + np.log(np.expm1(-n * s) / (n * np.expm1(-s)))
        media = extremo - np.sign(t) * (1 / np.expm1(s) - n / np.expm1(n * s))
        return (
            np.where(n * s <= 2, t * (n + 1) / 2 + (K_n - K_1), lejos),
            np.where(n * s <= 2, (n + 1 + n * derivada_n - derivada_1) / 2, media),
        )

    def _cgf_formula(self, t: Arreglo) -> Arreglo:
        return self._inclinacion(t)[0]

    def _derivada_cgf_formula(self, t: Arreglo) -> Arreglo:
        return self._inclinacion(t)[1]

    def _geometrica(self, s: Arreglo) -> Arreglo:
        """La media de exp(s), exp(2s)… exp(ks)."""
        return np.where(s == 0, 1, np.exp(s) * special.expm1(self.k * s) / (self.k * special.expm1(s)))

    def _cf_formula(self, t: Arreglo) -> Arreglo:
        return self._geometrica(1j * np.where(np.abs(t) < np.pi, t, np.angle(np.exp(1j * t))))

    def _pgf_formula(self, z: Arreglo) -> Arreglo:
        valor = np.where(z == 0, 0, self._geometrica(np.log(z.astype(complex))))
        return valor if z.dtype.kind == "c" else valor.real

    def _rvs_formula(self, n: int, generador: "np.random.Generator") -> Arreglo:
        return generador.integers(1, self.k + 1, n)
