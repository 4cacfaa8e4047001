"""El protocolo de una distribución: todo lo que una subclase puede redefinir, y nada más.

Una *fórmula* se llama `_<cantidad>_formula`. Recibe arreglos planos de flotantes ya validados, dentro
del soporte y con los avisos de NumPy apagados, y solo se le pide lo que las colas dicen que es finito.
La que no se escribe se deduce de las demás o se calcula numéricamente; la que solo vale a veces
cede los demás casos a `super()`. Para *usar* una distribución
desde dentro de la biblioteca está `X._nucleo`, en `_nucleo.py`.
"""

import math
from abc import ABC
from typing import TYPE_CHECKING

import numpy as np

from actuarial._base.inmutable import Inmutable
from actuarial._base.tipos import TOL_CUADRATURA, Arreglo, Funcion
from actuarial._numerico.colas import Cola
from actuarial._numerico.cuadratura import Estimacion
from actuarial._numerico.momentos import cumulantes_desde_momentos, momentos_desde_cumulantes
from actuarial._numerico.redondeo import cerca, mas_cercano
from actuarial.probabilidad import _esperanzas, _generadoras, _moda, _probabilidades, _subclases
from actuarial.probabilidad._nucleo import Nucleo

if TYPE_CHECKING:
    from actuarial.probabilidad.distribucion import Distribucion

#: La menor probabilidad que da un generador, aparte del 0, cuyo cuantil podría ser −∞.
_MENOR_UNIFORME = 2.0**-54


class Protocolo(Inmutable, ABC):
    """La base de `Distribucion`, que le añade los métodos públicos."""

    # 1. Obligatorias: el soporte; F y S, o ln S; y la densidad (o su logaritmo), los átomos o ambos.

    def _soporte_formula(self) -> tuple[float, float]:
        """Los extremos del menor intervalo cerrado que contiene toda la probabilidad."""
        raise TypeError("Distribucion es solo la base: usa una familia, Discreta, Continua o desde_cdf.")

    def _cdf_formula(self, x: Arreglo) -> Arreglo:
        """P(X ≤ x). Si hay átomos interiores, perdona el redondeo con `redondeo.arriba`."""
        return -np.expm1(self._logsf_formula(x))

    def _sf_formula(self, x: Arreglo) -> Arreglo:
        """P(X > x), calculada como tal y no como 1 − F."""
        return np.exp(self._logsf_formula(x))

    def _logsf_formula(self, x: Arreglo) -> Arreglo:
        return np.log(self._sf_formula(x))

    def _pdf_formula(self, x: Arreglo) -> Arreglo:
        """La densidad de la parte continua."""
        return np.exp(self._logpdf_formula(x)) if self._escribe("_logpdf_formula") else np.zeros(x.size)

    def _logpdf_formula(self, x: Arreglo) -> Arreglo:
        return np.log(self._pdf_formula(x))

    def _atomos_formula(self) -> tuple[Arreglo, Arreglo]:
        """Valores crecientes y masas positivas; si son infinitos, hasta `MASA_DESPRECIABLE`."""
        return np.empty(0), np.empty(0)

    # 2. Las que conviene escribir, si se conocen.

    def _colas_formula(self) -> tuple[Cola, Cola]:
        """La cola izquierda y la derecha: qué momentos y qué valores de la FGM son finitos."""
        return _probabilidades.estimar_colas(self._nucleo)

    def _quiebres_formula(self) -> Arreglo:
        """Los puntos interiores donde la densidad salta, se dispara o cambia de fórmula."""
        return np.empty(0)

    def _ppf_formula(self, p: Arreglo) -> Arreglo:
        """El menor x con F(x) ≥ p, para 0 < p < 1."""
        return _probabilidades.ppf(self._nucleo, p)

    def _isf_formula(self, q: Arreglo) -> Arreglo:
        """El menor x con S(x) ≤ q, para 0 < q < 1."""
        return _probabilidades.isf(self._nucleo, q)

    def _momento_formula(self, k: float) -> float:
        """E[X^k] para k > 0, que es entero si hay valores negativos."""
        if self._por_cumulantes and k == int(k):
            return momentos_desde_cumulantes([self._cumulante_formula(j) for j in range(1, int(k) + 1)])[-1]
        return self._nucleo.esperar(lambda x: x**k, f"El momento de orden {k:g}")

    def _limitada_formula(self, u: Arreglo, orden: float) -> Arreglo:
        """E[min(X, u)^orden], para u que no es un extremo del soporte."""
        return _esperanzas.limitada(self._nucleo, u, orden)

    def _stop_loss_formula(self, d: Arreglo) -> Arreglo:
        """E[(X − d)₊]; d puede ser el extremo izquierdo del soporte."""
        return _esperanzas.stop_loss(self._nucleo, d)

    def _cgf_formula(self, t: Arreglo) -> Arreglo:
        """K(t) = ln M(t), para t ≠ 0."""
        return _generadoras.cgf(self._nucleo, t)

    # 3. Las que solo ahorran tiempo o cifras.

    def _pmf_formula(self, x: Arreglo) -> Arreglo:
        valores, masas = self._nucleo.atomos
        if not valores.size:
            return np.zeros(x.size)
        i = mas_cercano(valores, x)
        return np.where(cerca(valores[i], x), masas[i], 0.0)

    def _logpmf_formula(self, x: Arreglo) -> Arreglo:
        return np.log(self._pmf_formula(x))

    def _masa_formula(self, a: Arreglo, b: Arreglo) -> Arreglo:
        """P(a < X ≤ b), para a ≤ b cualesquiera, también fuera del soporte."""
        return _probabilidades.masa(self._nucleo, a, b)

    def _mode_formula(self) -> float:
        """El menor de los valores más probables o, sin átomos, de los de mayor densidad."""
        return _moda.moda(self._nucleo)

    def _rvs_formula(self, n: int, generador: "np.random.Generator") -> Arreglo:
        return self._ppf_formula(np.maximum(generador.random(n), _MENOR_UNIFORME))

    def _momento_central_formula(self, k: int) -> float:
        """E[(X − E[X])^k], para k ≥ 2."""
        if self._por_cumulantes:
            return momentos_desde_cumulantes([0.0, *map(self._cumulante_formula, range(2, k + 1))])[-1]
        media = self._nucleo.media
        return self._nucleo.esperar(lambda x: (x - media) ** k, f"El momento central de orden {k}")

    def _cumulante_formula(self, k: int) -> float:
        """El cumulante de orden k ≥ 1. Quien los da todos pone `_por_cumulantes = True`."""
        if k <= 3:
            return self._nucleo.media if k == 1 else self._momento_central_formula(k)
        return cumulantes_desde_momentos([0.0, *map(self._momento_central_formula, range(2, k + 1))])[-1]

    def _capa_formula(self, a: Arreglo, b: Arreglo) -> Arreglo:
        """La integral de S entre a y b, finitos y con a < b."""
        return _esperanzas.capa(self._nucleo, a, b)

    def _derivada_cgf_formula(self, t: Arreglo) -> Arreglo:
        """K′(t) = E[X exp(tX)] / M(t), para t ≠ 0."""
        return np.array([self._inclinada_formula(punto, -math.inf, math.inf)[1] for punto in t.tolist()])

    def _cf_formula(self, t: Arreglo) -> Arreglo:
        """E[exp(itX)], para t ≠ 0."""
        return _generadoras.cf(self._nucleo, t)

    def _pgf_formula(self, z: Arreglo) -> Arreglo:
        """E[z^X] de un conteo, para z negativo o complejo dentro del radio de convergencia."""
        return _generadoras.pgf(self._nucleo, z)

    def _afin_formula(self, a: float, b: float) -> "Distribucion":
        """La distribución de aX + b, con a ≠ 0."""
        from actuarial.probabilidad._afin import Afin

        return Afin(self._nucleo.X, a, b)

    def _dado_formula(self, a: float, b: float) -> "Distribucion":
        """La distribución de X dado a < X ≤ b."""
        from actuarial.probabilidad._condicionada import Condicionada

        return Condicionada(self._nucleo.X, a, b)

    # 4. Solo para una distribución que se calcula a partir de otras, como un pago o un total.

    def _error_formula(self, cantidad: str, x: Arreglo) -> float:
        """El mayor error relativo de "cdf", "sf" o "pdf" en unos puntos. Por él avisa el método público."""
        return 0.0

    def _integrar_formula(self, h: Funcion, a: float, b: float) -> Estimacion:
        """E[h(X); a < X ≤ b] para a < b cualesquiera, con su error y sin avisar."""
        return _esperanzas.integrar_atomos_y_densidad(self._nucleo, h, a, b)

    def _integrar_densidad_formula(self, h: Funcion, a: float, b: float) -> Estimacion:
        """La integral de h·f entre dos puntos del soporte."""
        return _esperanzas.integrar_densidad(self._nucleo, h, a, b)

    def _inclinada_formula(self, t: float, a: float, b: float) -> tuple[float, float]:
        """ln E[exp(tX); a < X ≤ b] y la media de X con ese peso, para t ≠ 0 y un tramo con masa."""
        return _generadoras.inclinada(self._nucleo, t, a, b)

    def _particion_formula(self) -> Arreglo:
        """Puntos crecientes entre los que una cuadratura encuentra toda la masa."""
        return _probabilidades.particion(self._nucleo)

    def _centro_y_escala_formula(self) -> tuple[float, float]:
        """Un valor típico y una dispersión típica, aproximados."""
        bajo, centro, alto = self._ppf_formula(np.array([0.1, 0.5, 0.9])).tolist()
        return centro, alto - bajo or abs(centro) or 1.0

    def _atomo_cercano_formula(self, x: Arreglo) -> Arreglo:
        """Para cada x, el punto más próximo que puede ser un átomo; NaN si no hay ninguno."""
        valores = self._nucleo.atomos[0]
        return valores[mas_cercano(valores, x)] if valores.size else np.full(x.size, np.nan)

    def _parte_continua_formula(self) -> "tuple[float, Distribucion]":
        """Un peso y una distribución cuyo producto tiene la misma densidad, con menos átomos si se puede."""
        return 1.0, self._nucleo.X

    # 5. Los rasgos: propiedades que una operación hereda de sus partes.

    #: Si los momentos enteros salen de `_cumulante_formula`, y no al revés.
    _por_cumulantes = False
    #: Si `_ppf_formula` e `_isf_formula` ya avisan de su error.
    _comprueba_sus_cuantiles = False

    @property
    def _tiene_densidad(self) -> bool:
        return self._escribe("_pdf_formula") or self._escribe("_logpdf_formula")

    @property
    def _tiene_atomos(self) -> bool:
        return self._escribe("_atomos_formula")

    @property
    def _es_conteo(self) -> bool:
        """Si solo toma los valores 0, 1, 2…"""
        if self._tiene_densidad or self._nucleo.soporte[0] < 0:
            return False
        valores = self._nucleo.atomos[0]
        return bool(cerca(valores, np.round(valores)).all())

    @property
    def _tolerancia(self) -> float:
        """El error relativo que se admite sin avisar."""
        return TOL_CUADRATURA

    @property
    def _costosa(self) -> bool:
        """Si cada valor de F o de f cuesta muchas operaciones, y conviene pedir pocos."""
        return False

    @property
    def _restado(self) -> float:
        """El tamaño de lo que se restó para obtener los átomos: se les perdona también su redondeo."""
        return 0.0

    @property
    def _causa(self) -> str:
        """Qué añadir, como causa y remedio, al aviso de que F, S o f no cumplen la tolerancia."""
        return ""

    # Aquí acaba el protocolo.

    @property
    def _nucleo(self) -> Nucleo:
        return Nucleo(self)  # type: ignore[arg-type]  # Guardarlo haría un ciclo, que retiene memoria.

    @classmethod
    def _escribe(cls, formula: str) -> bool:
        """Si la clase, o una de sus bases, redefine esa fórmula."""
        return getattr(cls, formula) is not getattr(Protocolo, formula)

    def __init_subclass__(cls) -> None:
        _subclases.admitir(cls)
        super().__init_subclass__()

    def _sellar(self) -> None:
        _subclases.exigir_lo_obligatorio(type(self))
        super()._sellar()


_subclases.ofrecer_nombres_anteriores(Protocolo)
