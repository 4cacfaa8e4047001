"""Una variable de conteo a la que se le cambia la probabilidad del cero."""

import math

import numpy as np
from scipy import special

from actuarial._base import validacion as v
from actuarial._base.arreglos import donde, en_un_punto
from actuarial._base.textos import llamada
from actuarial._base.tipos import Arreglo, Funcion
from actuarial._base.umbrales import CANCELACION, MINIMO_FIABLE
from actuarial._numerico.colas import Cola
from actuarial._numerico.cuadratura import Estimacion, sumar
from actuarial.probabilidad._condicionada import probabilidad_del_tramo
from actuarial.probabilidad.distribucion import Distribucion, distribucion
from actuarial.probabilidad.familias._conteo import ConteoConGeneradora, FamiliaDeConteo, piso


class ModificadaEnCero(FamiliaDeConteo):
    r"""Fija la probabilidad del 0 en $p_0$ y reparte el resto en las proporciones de $N$.

    Para $k\ge1$, su probabilidad es $c\,P(N=k)$, con $c=(1-p_0)/P(N>0)$. Si $N$ es de la clase
    $(a,b,0)$, o logarítmica, el resultado es de la clase $(a,b,1)$.

    Args:
        N: Una variable de conteo, con valores 0, 1, 2…
        p0: La nueva probabilidad del 0. Con `p0=0` queda truncada en cero.

    Attributes:
        N: La distribución original. Si ya estaba modificada en cero, la de antes de modificarla.
        p0: La probabilidad del 0.
        factor: La constante $c$.

    Examples:
        >>> from actuarial import ModificadaEnCero, Poisson
        >>> N = ModificadaEnCero(Poisson(2), 0.6)
        >>> round(N.pmf(0), 4), round(N.pmf(3), 4), round(N.mean(), 4)
        (0.6, 0.0835, 0.9252)
        >>> ModificadaEnCero(Poisson(2), p0=0).support()
        (1.0, inf)
    """

    _por_cumulantes = False

    def __init__(self, N: Distribucion, p0: float) -> None:
        self.N: Distribucion = N.N if isinstance(N, ModificadaEnCero) else distribucion("N", N)
        if not N._es_conteo:
            raise v.invalido("N", N, "tomar solo los valores 0, 1, 2...", "Por ejemplo: Poisson(2).")
        self.p0 = v.probabilidad("p0", p0)
        #: La probabilidad que N da al 0, y la que da a los demás valores.
        self._cero, self._resto = float(self.N.pmf(0)), float(self.N.sf(0))
        if self._resto < MINIMO_FIABLE:
            raise v.invalido("N", N, "tomar algún valor mayor que 0", "No hay entre qué repartir 1 - p0.")
        self.factor = (1 - self.p0) / self._resto

    def __repr__(self) -> str:
        return llamada("ModificadaEnCero", self.N, p0=self.p0)

    @property
    def _tolerancia(self) -> float:
        return self.N._tolerancia

    @property
    def _costosa(self) -> bool:
        return self.N._costosa

    def _error_formula(self, cantidad: str, x: Arreglo) -> float:
        return self.N._nucleo.error(cantidad, x)

    def _soporte_formula(self) -> tuple[float, float]:
        if self.p0 == 1:
            return 0, 0
        if self.p0:
            return 0, self.N._nucleo.soporte[1]
        if isinstance(self.N, FamiliaDeConteo):  # Sus valores son consecutivos.
            return max(1, self.N._nucleo.soporte[0]), self.N._nucleo.soporte[1]
        return self.N.dado(mayor_que=0).support()

    def _colas_formula(self) -> tuple[Cola, Cola]:
        return self.N._nucleo.colas if self.factor else (Cola(), Cola())

    # Probabilidades: de 1 en adelante, las de N por el factor.

    def _pmf_entero(self, k: Arreglo) -> Arreglo:
        return np.where(k == 0, self.p0, self.factor * self.N._nucleo.pmf(k))

    def _logpmf_entero(self, k: Arreglo) -> Arreglo:
        return np.where(k == 0, np.log(self.p0), np.log(self.factor) + self.N._nucleo.logpmf(k))

    def _masa_formula(self, a: Arreglo, b: Arreglo) -> Arreglo:
        positivos = self.N._nucleo.masa(np.maximum(piso(a), 0), np.maximum(piso(b), 0))
        return self.p0 * ((a < 0) & (b >= 0)) + self.factor * positivos

    def _cdf_entero(self, k: Arreglo) -> Arreglo:
        return self._masa_formula(np.full(k.size, -1.0), k)

    def _sf_entero(self, k: Arreglo) -> Arreglo:
        return (1 - self.p0) * (self.N._nucleo.sf(k) / self._resto)

    def _logsf_entero(self, k: Arreglo) -> Arreglo:
        lejos = np.log(self.factor) + self.N._nucleo.logsf(k)
        return donde(lejos > -math.log(2), lambda k: np.log1p(-self._cdf_entero(k)), k, lejos)

    def _atomos_formula(self) -> tuple[Arreglo, Arreglo]:
        valores, masas = self.N._nucleo.atomos if self.factor else (np.empty(0), np.empty(0))
        valores, masas = np.r_[0, valores[valores > 0]], np.r_[self.p0, self.factor * masas[valores > 0]]
        return valores[masas > 0], masas[masas > 0]

    def _rvs_formula(self, n: int, generador: "np.random.Generator") -> Arreglo:
        return super()._rvs_formula(n, generador).astype(np.int64)

    # Esperanzas: si h(0) = 0, la de h es la de N por el factor.

    def _integrar_formula(self, h: Funcion, a: float, b: float) -> Estimacion:
        partes = [Estimacion()]
        if self.p0 and a < 0 <= b:
            en_cero = self.p0 * en_un_punto(h, 0.0)
            partes.append(Estimacion(en_cero, 0.0, abs(en_cero)))
        if self.factor and b > 0:
            partes.append(self.N._nucleo.integrar(h, max(a, 0), b).por(self.factor))
        return sumar(partes)

    def _momento_formula(self, k: float) -> float:
        return self.factor and self.factor * self.N._nucleo.momento(k)

    def _momento_central_formula(self, k: int) -> float:
        """Es una mezcla de N, con peso c, y del 0, con peso 1 − c, aunque este sea negativo."""
        if not self.factor:
            return 0.0
        N, peso_del_cero = self.N._nucleo, (self.p0 - self._cero) / self._resto
        centrales = [1.0, 0.0, *(N.momento_central(j) for j in range(2, k + 1))]
        distancia = np.float64(peso_del_cero * N.media)
        terminos = [self.factor * math.comb(k, j) * centrales[j] * distancia ** (k - j) for j in range(k + 1)]
        terminos.append(peso_del_cero * np.float64(-self._nucleo.media) ** k)
        if abs(total := float(np.sum(terminos))) < CANCELACION * np.abs(terminos).max():
            return super()._momento_central_formula(k)
        return total

    def _limitada_formula(self, u: Arreglo, orden: float) -> Arreglo:
        return self.factor * self.N._nucleo.limitada(u, orden)

    def _stop_loss_entero(self, k: Arreglo) -> Arreglo:
        return self.factor * self.N._nucleo.stop_loss(k)

    def _capa_formula(self, a: Arreglo, b: Arreglo) -> Arreglo:
        return self.factor * self.N._nucleo.capa(a, b)

    # Generadoras: G(z) − 1 = c (G_N(z) − 1).

    def _inclinada_formula(self, t: float, a: float, b: float) -> tuple[float, float]:
        del_cero = math.log(self.p0) if self.p0 and a < 0 <= b else -math.inf
        if not (self.factor and b > 0 and probabilidad_del_tramo(self.N, max(a, 0), b)):
            return del_cero, 0.0
        logaritmo, media = self.N._nucleo.inclinada(t, max(a, 0), b)
        logaritmo += math.log(self.factor)
        total = float(np.logaddexp(del_cero, logaritmo))
        return total, media * math.exp(logaritmo - total) if total < math.inf else media

    def _cgf_formula(self, t: Arreglo) -> Arreglo:
        if not self.factor:
            return np.zeros(t.size)
        K = self.N._nucleo.cgf(t)
        cambio = self.factor * np.expm1(K)
        salida = np.where(np.isinf(cambio), K + math.log(self.factor), np.log1p(cambio))
        for i in np.flatnonzero(1 + cambio < CANCELACION):
            salida[i] = self._inclinada_formula(float(t[i]), -math.inf, math.inf)[0]
        return salida

    def _derivada_cgf_formula(self, t: Arreglo) -> Arreglo:
        if not self.factor or (t < 0).any():
            return super()._derivada_cgf_formula(t)
        K = self.N._nucleo.cgf(t)
        return self.N._nucleo.derivada_cgf(t) / (np.exp(-K) / self.factor - np.expm1(-K))

    def _transformada(self, w: Arreglo, de_N: Funcion, sumando: Funcion, puntos: Arreglo) -> Arreglo:
        """G(1 + w), con la resta que menos pierde; donde aun así pierde cifras, sumando sobre los átomos."""
        if self._cero > self._resto and isinstance(self.N, ConteoConGeneradora):
            G, restado = 1 + self.factor * special.expm1(self.N._log_pgf(w)), 1.0
        else:
            G, restado = self.p0 + self.factor * (de_N(puntos) - self._cero), self.factor * self._cero
        G = G.astype(complex)
        if (imprecisa := np.abs(G) < CANCELACION * restado).any():
            G[imprecisa] = sumando(puntos[imprecisa])
        return G

    def _pgf_formula(self, z: Arreglo) -> Arreglo:
        if not self.factor:
            return np.ones_like(z)
        G = self._transformada(z.astype(complex) - 1, self.N._pgf_formula, super()._pgf_formula, z)
        return G if z.dtype.kind == "c" else G.real

    def _cf_formula(self, t: Arreglo) -> Arreglo:
        return self._transformada(special.expm1(1j * t), self.N._nucleo.cf, super()._cf_formula, t)
