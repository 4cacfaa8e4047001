"""La cola de una distribución de la que solo se conoce F, que deja de distinguirse de 1 hacia 1e-16."""

import math

import numpy as np
from scipy import special

from actuarial._base.tipos import TOL_CUADRATURA, Arreglo, Funcion
from actuarial._base.umbrales import EPSILON
from actuarial._numerico.colas import Cola
from actuarial._numerico.cuadratura import Estimacion, integrar
from actuarial._numerico.paneles import gauss

#: La cola empieza donde queda esta probabilidad, de la que 1 − F aún conserva once cifras.
INICIO_DE_LA_COLA = 2.0**-16
#: Con esta probabilidad conserva solo dos: lo que sigue se extrapola.
_FIN_DE_LA_COLA = 2.0**-47
#: La incertidumbre del índice ajustado, y el error relativo que se atribuye a un resto extrapolado.
_DUDA_DEL_INDICE, _DUDA_DEL_RESTO = 1e-10, 0.05
#: Aquí una gamma aparenta un índice ξ menor que este; una lognormal o una Weibull pesada, uno mayor.
_INDICE_DE_UNA_COLA_PESADA = 0.02


def _pickands(cuantiles: Arreglo, razon: float) -> float:
    """El índice ξ, por cómo se separan tres cuantiles cuyas probabilidades decrecen en esa razón."""
    primero, segundo = np.diff(cuantiles)
    return math.log(segundo / primero) / math.log(razon) if min(primero, segundo) > 0 else -math.inf


class ColaDeF:
    """Una cola derecha, dada por S y por su inversa, las dos con un error absoluto de un redondeo.

    Si coincide con una Pareto generalizada (una potencia o una exponencial) hasta donde se puede ver,
    se toma por tal. Si no, se integra hasta ahí y el resto se extrapola, con su error.
    """

    def __init__(self, sf: Funcion, isf: Funcion) -> None:
        self._isf = isf
        x = isf(INICIO_DE_LA_COLA * np.array([256, 16, 1.0]))
        self._xi = xi if abs(xi := _pickands(x, 16)) > _DUDA_DEL_INDICE else 0.0
        self._umbral, self._escala = x[2], (x[1] - x[2]) / special.boxcox(1 / 16, self._xi)
        q = np.geomspace(INICIO_DE_LA_COLA, _FIN_DE_LA_COLA, 32)
        desvio = np.abs(sf(self._isf_de_pareto(q)) - q)
        self._es_de_pareto = self._xi >= 0 and bool((desvio <= 4 * EPSILON + TOL_CUADRATURA * q).all())

    def _isf_de_pareto(self, q: Arreglo) -> Arreglo:
        return self._umbral + self._escala * special.boxcox(INICIO_DE_LA_COLA / q, self._xi)

    def cubre(self, x: Arreglo) -> Arreglo:
        """Los puntos en que valen `sf` y `pdf`, que no tienen el ruido de restar 1 − F."""
        return (x > self._umbral) & self._es_de_pareto

    def sf(self, x: Arreglo) -> Arreglo:
        z = (x - self._umbral) / self._escala
        return INICIO_DE_LA_COLA * np.exp(-np.log1p(self._xi * z) / self._xi if self._xi else -z)

    def pdf(self, x: Arreglo) -> Arreglo:
        return self.sf(x) / (self._escala + self._xi * (x - self._umbral))

    def clasificar(self) -> Cola:
        """Qué es finito. Lo que aquí no se sabe queda a cargo de `integrar`, que avisa."""
        if self._es_de_pareto and self._xi:
            return Cola(1 / self._xi, 0.0, duda=_DUDA_DEL_INDICE)
        if self._es_de_pareto:
            return Cola(fgm=1 / self._escala, duda=_DUDA_DEL_INDICE)
        xi = _pickands(self._isf(_FIN_DE_LA_COLA * 64.0 ** np.array([3, 2, 1])), 64)
        return Cola(fgm=0.0) if xi > _INDICE_DE_UNA_COLA_PESADA else Cola()

    def integrar(self, h: Funcion, q: float) -> Estimacion:
        """La integral de h(isf) entre 0 y q, que no pasa de `INICIO_DE_LA_COLA`."""
        if q < 64 * _FIN_DE_LA_COLA:
            return Estimacion(0.0, math.inf)
        if self._es_de_pareto:
            return integrar(lambda q: h(self._isf_de_pareto(q)), [0, q])
        bordes = q * 0.5 ** np.arange(math.floor(math.log2(q / _FIN_DE_LA_COLA)) + 1)
        finos, gruesos = (
            gauss(lambda q: h(self._isf(q)), bordes[1:], bordes[:-1], nodos) for nodos in (8, 6)
        )
        penultimos, ultimos = finos[-4:-2].sum(), finos[-2:].sum()
        razon = abs(ultimos / penultimos) if ultimos else 0.0
        if not razon < 1 - 2 * _DUDA_DEL_RESTO:  # Los términos no decrecen: la integral diverge, o casi.
            return Estimacion(float(finos.sum()), math.inf)
        resto = ultimos * razon / (1 - razon)
        error = np.abs(finos - gruesos).sum() + _DUDA_DEL_RESTO * abs(resto) / (1 - razon)
        return Estimacion(float(finos.sum() + resto), float(error), float(np.abs(finos).sum()))
