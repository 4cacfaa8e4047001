"""El puente desde las distribuciones de `scipy.stats`."""

import math
import warnings
from typing import Any

import numpy as np

from actuarial._base import validacion as v
from actuarial._base.errores import ParametroInvalido
from actuarial._base.inmutable import llamada
from actuarial._base.tipos import Arreglo, Funcion
from actuarial._numerico.colas import Cola, estimar_cola
from actuarial._numerico.redondeo import agrupar
from actuarial.probabilidad.continua import Continua
from actuarial.probabilidad.discreta import Discreta
from actuarial.probabilidad.distribucion import Distribucion

_MAXIMO_DE_VALORES = 2**21


def _texto(congelada: Any) -> str:
    return f"desde_scipy({llamada(f'scipy.stats.{congelada.dist.name}', *congelada.args, **congelada.kwds)})"


def _en_silencio(metodo: Funcion) -> Funcion:
    """SciPy avisa al desbordarse en puntos extremos que aquí se exploran a propósito."""

    def callado(x: Arreglo) -> Arreglo:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return metodo(x)

    return callado


class _ContinuaDeScipy(Continua):
    def __init__(self, congelada: Any) -> None:
        self._congelada = congelada
        cuantiles = _en_silencio(congelada.ppf)(np.array([1e-9, 1e-4, 0.1, 0.5, 0.9, 1 - 1e-4, 1 - 1e-9]))
        super().__init__(
            _en_silencio(congelada.pdf), congelada.support(), quiebres=cuantiles[np.isfinite(cuantiles)]
        )

    def __repr__(self) -> str:
        return _texto(self._congelada)

    def _rvs_formula(self, n: int, generador: "np.random.Generator") -> Arreglo:
        return self._congelada.rvs(size=n, random_state=generador)


class _DiscretaDeScipy(Discreta):
    def __init__(self, congelada: Any) -> None:
        self._congelada = congelada
        if hasattr(congelada.dist, "xk"):  # Una lista de valores, quizá desplazada.
            valores = congelada.dist.xk + (congelada.support()[0] - congelada.dist.xk.min())
            self._guardar(*agrupar(valores.astype(float), congelada.dist.pk.astype(float)))
        else:
            self._guardar(*self._enumerar())

    def _enumerar(self) -> tuple[Arreglo, Arreglo]:
        (a, b), centro, radio = self._soporte_formula(), float(self._congelada.median()), 64
        while 2 * radio <= _MAXIMO_DE_VALORES:
            valores = np.arange(max(a, centro - radio), min(b, centro + radio) + 1)
            masas = _en_silencio(self._congelada.pmf)(valores)
            if (valores[0] == a or masas[0] < 1e-300) and (valores[-1] == b or masas[-1] < 1e-300):
                return valores[masas >= 1e-300], masas[masas >= 1e-300]
            radio *= 4
        raise ParametroInvalido(
            f"{self!r} tiene más de dos millones de valores con masa. Córtala y usa Discreta."
        )

    def __repr__(self) -> str:
        return _texto(self._congelada)

    def _soporte_formula(self) -> tuple[float, float]:
        return self._congelada.support()

    def _colas_formula(self) -> tuple[Cola, Cola]:
        centro, logpmf = self._nucleo.centro_y_escala[0], _en_silencio(self._congelada.logpmf)

        def cola(extremo: float, signo: int) -> Cola:
            def logaritmo(d: Arreglo) -> Arreglo:
                entero = np.floor(d)
                debajo, encima = (logpmf(centro + signo * (entero + paso)) for paso in (0, 1))
                return debajo + (d - entero) * (encima - debajo)

            return Cola() if math.isfinite(extremo) else estimar_cola(logaritmo, 1.0)

        return cola(self._nucleo.soporte[0], -1), cola(self._nucleo.soporte[1], 1)

    def _dado_formula(self, a: float, b: float) -> Distribucion:
        return Distribucion._dado_formula(self, a, b)


def desde_scipy(congelada: Any) -> Distribucion:
    """Convierte una distribución de `scipy.stats`, con sus parámetros ya fijados, en una `Distribucion`.

    Solo se toma su densidad o su masa; lo demás se calcula y se comprueba aquí. Una ley discreta
    puede tener hasta dos millones de valores con masa representable.

    Examples:
        >>> from scipy import stats
        >>> from actuarial import desde_scipy
        >>> X = desde_scipy(stats.triang(0.5, scale=100))
        >>> round(X.stop_loss(50), 4)
        8.3333
    """
    if getattr(congelada, "numargs", None) == 0:  # Una ley sin parámetros de forma, como stats.norm.
        congelada = congelada()
    if not hasattr(congelada, "dist") or not hasattr(congelada, "support"):
        raise v.invalido(
            "congelada", congelada, "ser una ley de scipy.stats con parámetros, como stats.gamma(2)"
        )
    extremos = np.asarray(congelada.support(), dtype=float)
    if extremos.shape != (2,) or np.isnan(extremos).any():
        raise ParametroInvalido(
            f"{_texto(congelada)}: cada parámetro debe ser un solo número, válido para esa ley."
        )
    with np.errstate(all="ignore"):
        return _ContinuaDeScipy(congelada) if hasattr(congelada.dist, "pdf") else _DiscretaDeScipy(congelada)
