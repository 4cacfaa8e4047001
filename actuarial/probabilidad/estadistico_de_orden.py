"""El mínimo, el máximo y los demás estadísticos de orden de una muestra."""

import numpy as np
from scipy import special

from actuarial._base import validacion as v
from actuarial._base.textos import llamada
from actuarial._base.tipos import Arreglo
from actuarial._base.umbrales import CANCELACION, EPSILON
from actuarial._numerico.colas import Cola
from actuarial.probabilidad._operacion import Operacion
from actuarial.probabilidad.distribucion import Distribucion, distribucion
from actuarial.probabilidad.familias._incompletas import beta_incompleta, log_beta_incompleta, log_binomial

#: Nodos de Gauss para integrar la densidad beta en un salto de F tan angosto que en él casi no cambia.
_NODOS_POR_SALTO = 6


class EstadisticoDeOrden(Operacion):
    r"""El $k$-ésimo menor de $n$ valores independientes de $X$, que puede ser discreta, continua o mixta.

    $P(X_{(k)}\le x)$ es la probabilidad de que al menos $k$ de los $n$ valores no pasen de $x$.

    Args:
        X: La distribución de cada valor.
        n: El tamaño de la muestra.
        k: El lugar, de menor a mayor: 1 es el mínimo y `n`, el máximo.

    Examples:
        El mayor de cinco siniestros, y el menor:

        >>> from actuarial import EstadisticoDeOrden, Exponencial
        >>> X = Exponencial(media=100)
        >>> round(EstadisticoDeOrden(X, n=5, k=5).sf(300), 4)
        0.2254
        >>> round(EstadisticoDeOrden(X, n=5, k=1).mean(), 6)
        20.0
    """

    def __init__(self, X: Distribucion, *, n: int, k: int) -> None:
        self.X = self._X = distribucion("X", X)
        self.n, self.k = v.entero("n", n, minimo=1), v.entero("k", k)
        if not 1 <= self.k <= self.n:
            raise v.invalido("k", k, f"estar entre 1 y n={self.n}", "El mínimo es k=1, y el máximo, k=n.")
        #: El lugar contado desde abajo y desde arriba: los parámetros de la beta que sigue F(X_(k)).
        self._desde_abajo, self._desde_arriba = float(self.k), float(self.n - self.k + 1)

    def __repr__(self) -> str:
        return llamada("EstadisticoDeOrden", self.X, n=self.n, k=self.k)

    @property
    def _es_conteo(self) -> bool:
        return self.X._es_conteo

    @property
    def _restado(self) -> float:
        return self.X._restado

    def _soporte_formula(self) -> tuple[float, float]:
        return self.X._nucleo.soporte

    def _quiebres_formula(self) -> Arreglo:
        """Los de X y, como la densidad depende de F, también sus átomos."""
        a, b = self._nucleo.soporte
        puntos = self.X._nucleo.singularidades if self._tiene_densidad else np.empty(0)
        return puntos[(puntos > a) & (puntos < b)]

    def _colas_formula(self) -> tuple[Cola, Cola]:
        """La cola izquierda decae como F^k, y la derecha, como S^(n − k + 1)."""

        def potencia(cola: Cola, exponente: float) -> Cola:
            return cola._replace(momentos=cola.momentos * exponente, fgm=cola.fgm * exponente)

        izquierda, derecha = self.X._nucleo.colas
        return potencia(izquierda, self._desde_abajo), potencia(derecha, self._desde_arriba)

    def _acumuladas(self, x: Arreglo) -> tuple[Arreglo, Arreglo]:
        """F y S de X."""
        return self.X._nucleo.cdf(x), self.X._nucleo.sf(x)

    def _cdf_beta(self, F: Arreglo, S: Arreglo) -> Arreglo:
        return beta_incompleta(self._desde_abajo, self._desde_arriba, F, S)

    def _sf_beta(self, F: Arreglo, S: Arreglo) -> Arreglo:
        return beta_incompleta(self._desde_arriba, self._desde_abajo, S, F)

    def _logpdf_beta(self, F: Arreglo, S: Arreglo) -> Arreglo:
        """ln n, más el de la probabilidad de que k − 1 de los otros valores queden abajo y n − k, arriba."""
        abajo, arriba = np.full(F.size, self._desde_abajo - 1), np.full(F.size, self._desde_arriba - 1)
        return np.log(float(self.n)) + log_binomial(abajo, arriba, F, S)

    def _cdf_formula(self, x: Arreglo) -> Arreglo:
        return self._cdf_beta(*self._acumuladas(x))

    def _sf_formula(self, x: Arreglo) -> Arreglo:
        return self._sf_beta(*self._acumuladas(x))

    def _logsf_formula(self, x: Arreglo) -> Arreglo:
        """Donde S de X es diminuta, solo cuenta que pasen de x justo n − k + 1 valores."""
        (F, S), a, b = self._acumuladas(x), self._desde_arriba, self._desde_abajo
        primer_termino = a * self.X._nucleo.logsf(x) - np.log(a) - special.betaln(a, b)
        return np.where(self.n * S < EPSILON, primer_termino, log_beta_incompleta(a, b, S, F))

    def _logpdf_formula(self, x: Arreglo) -> Arreglo:
        peso = self._logpdf_beta(*self._acumuladas(x))
        return np.where(peso > -np.inf, peso + self.X._nucleo.logpdf(x), -np.inf)

    def _pmf_formula(self, x: Arreglo) -> Arreglo:
        """La probabilidad de que la beta caiga en el salto de F: una resta o, si pierde cifras, un área."""
        X = self.X._nucleo
        salto, (F, S), F_antes = X.pmf(x), self._acumuladas(x), X.cdf(X.justo_antes(x))
        S_antes = np.minimum(S + salto, 1)
        hasta, desde = self._cdf_beta(F, S), self._sf_beta(F_antes, S_antes)
        p = np.where(hasta <= desde, hasta - self._cdf_beta(F_antes, S_antes), desde - self._sf_beta(F, S))
        if (i := p < CANCELACION * np.minimum(hasta, desde)).any():
            nodos, pesos = np.polynomial.legendre.leggauss(_NODOS_POR_SALTO)
            mitad = salto[i] / 2
            alturas = [self._logpdf_beta(F_antes[i] + mitad * (1 + u), S[i] + mitad * (1 - u)) for u in nodos]
            p[i] = mitad * (pesos @ np.exp(alturas))
        return np.where(salto > 0, p, 0.0)

    def _atomos_formula(self) -> tuple[Arreglo, Arreglo]:
        valores = self.X._nucleo.atomos[0]
        masas = self._pmf_formula(valores) if valores.size else np.empty(0)
        return valores[masas > 0], masas[masas > 0]

    def _error_formula(self, cantidad: str, x: Arreglo) -> float:
        """Elevar a una potencia multiplica el error relativo por el exponente."""
        X = self.X._nucleo
        if cantidad == "pdf":
            return X.error("pdf", x) + (self.k - 1) * X.error("cdf", x) + (self.n - self.k) * X.error("sf", x)
        return (self._desde_abajo if cantidad == "cdf" else self._desde_arriba) * X.error(cantidad, x)

    def _rvs_formula(self, n: int, generador: "np.random.Generator") -> Arreglo:
        """El cuantil de X en una beta, contada desde el extremo más cercano."""
        menor, mayor = sorted((self._desde_abajo, self._desde_arriba))
        return self.X._nucleo.cuantil(generador.beta(menor, mayor, n), superior=self._desde_abajo > menor)
