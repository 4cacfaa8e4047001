"""El puente desde las distribuciones de `scipy.stats`."""

import math
import threading
import warnings
from typing import Any

import numpy as np

from actuarial._base import validacion as v
from actuarial._base.errores import ParametroInvalido
from actuarial._base.inmutable import llamada
from actuarial._base.llamadas import con_ayuda
from actuarial._base.tipos import Arreglo, Valores
from actuarial._base.umbrales import MASA_DESPRECIABLE
from actuarial._numerico.colas import Cola, estimar_cola
from actuarial._numerico.redondeo import agrupar
from actuarial.probabilidad.continua import Continua
from actuarial.probabilidad.discreta import Discreta
from actuarial.probabilidad.distribucion import Distribucion

_MAXIMO_DE_VALORES = 2**21
#: Los cuantiles que le señalan a la cuadratura dónde está la masa.
_NIVELES = np.array([1e-9, 1e-4, 0.1, 0.5, 0.9, 1 - 1e-4, 1 - 1e-9])
#: Los filtros de avisos son globales: dos hilos que los cambiaran a la vez podrían dejarlos apagados.
_CERROJO_DE_LOS_AVISOS = threading.RLock()


class _Puente:
    """Una distribución de SciPy, clásica o de la interfaz nueva, con los mismos métodos para las dos."""

    def __init__(self, original: Any) -> None:
        self.original, self.es_nueva = original, not hasattr(original, "dist")

    def __repr__(self) -> str:
        X = self.original
        interior = X if self.es_nueva else llamada(f"scipy.stats.{X.dist.name}", *X.args, **X.kwds)
        return f"desde_scipy({interior})"

    def _callado(self, metodo: str, x: Valores) -> Arreglo:
        """SciPy avisa al desbordarse en puntos extremos que aquí se exploran a propósito."""
        with _CERROJO_DE_LOS_AVISOS, warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return getattr(self.original, metodo)(x)

    def pdf(self, x: Arreglo) -> Arreglo:
        return self._callado("pdf", x)

    def pmf(self, x: Valores) -> Arreglo:
        return self._callado("pmf", x)

    def logpmf(self, x: Arreglo) -> Arreglo:
        return self._callado("logpmf", x)

    def ppf(self, p: Valores) -> Arreglo:
        return self._callado("icdf" if self.es_nueva else "ppf", p)

    def rvs(self, n: int, generador: "np.random.Generator") -> Arreglo:
        return (
            self.original.sample(n, rng=generador)
            if self.es_nueva
            else self.original.rvs(size=n, random_state=generador)
        )

    @property
    def es_discreta(self) -> bool:
        if self.es_nueva:
            return hasattr(self.original, "pmf") and bool(self.pmf(self.ppf(0.5)) > 0)
        return not hasattr(self.original.dist, "pdf")


class _ContinuaDeScipy(Continua):
    def __init__(self, puente: _Puente) -> None:
        self._puente = puente
        cuantiles = puente.ppf(_NIVELES)
        super().__init__(puente.pdf, puente.original.support(), quiebres=cuantiles[np.isfinite(cuantiles)])

    def __repr__(self) -> str:
        return repr(self._puente)

    def _rvs_formula(self, n: int, generador: "np.random.Generator") -> Arreglo:
        return self._puente.rvs(n, generador)


class _DiscretaDeScipy(Discreta):
    def __init__(self, puente: _Puente) -> None:
        self._puente = puente
        if not puente.es_nueva and hasattr(lista := puente.original.dist, "xk"):  # Quizá desplazada.
            valores = lista.xk + (puente.original.support()[0] - lista.xk.min())
            self._guardar(*agrupar(valores.astype(float), lista.pk.astype(float)))
        else:
            self._guardar(*self._enumerar())

    def _enumerar(self) -> tuple[Arreglo, Arreglo]:
        (a, b), centro, radio = self._soporte_formula(), float(self._puente.ppf(0.5)), 64
        while 2 * radio <= _MAXIMO_DE_VALORES:
            valores = np.arange(max(a, centro - radio), min(b, centro + radio) + 1)
            masas = self._puente.pmf(valores)
            if (valores[0] == a or masas[0] < MASA_DESPRECIABLE) and (
                valores[-1] == b or masas[-1] < MASA_DESPRECIABLE
            ):
                return valores[masas >= MASA_DESPRECIABLE], masas[masas >= MASA_DESPRECIABLE]
            radio *= 4
        raise ParametroInvalido(
            f"{self!r} tiene más de dos millones de valores con masa. Córtala y usa Discreta."
        )

    def __repr__(self) -> str:
        return repr(self._puente)

    def _soporte_formula(self) -> tuple[float, float]:
        return self._puente.original.support()

    def _colas_formula(self) -> tuple[Cola, Cola]:
        centro, logpmf = self._nucleo.centro_y_escala[0], self._puente.logpmf

        def cola(extremo: float, signo: int) -> Cola:
            def logaritmo(d: Arreglo) -> Arreglo:
                entero = np.floor(d)
                debajo, encima = (logpmf(centro + signo * (entero + paso)) for paso in (0, 1))
                return debajo + (d - entero) * (encima - debajo)

            return Cola() if math.isfinite(extremo) else estimar_cola(logaritmo, 1.0)

        return cola(self._nucleo.soporte[0], -1), cola(self._nucleo.soporte[1], 1)

    def _dado_formula(self, a: float, b: float) -> Distribucion:
        return Distribucion._dado_formula(self, a, b)


@con_ayuda
def desde_scipy(congelada: Any) -> Distribucion:
    """Convierte una distribución de `scipy.stats`, con sus parámetros ya fijados, en una `Distribucion`.

    Sirven las clásicas, como `stats.gamma(2)`, y las de la interfaz nueva, como `stats.Normal(mu=1)`.
    Solo se toma su densidad o su masa; lo demás se calcula y se comprueba aquí. Una distribución discreta
    puede tener hasta dos millones de valores con masa representable.

    Examples:
        >>> from scipy import stats
        >>> from actuarial import desde_scipy
        >>> X = desde_scipy(stats.triang(0.5, scale=100))
        >>> round(X.stop_loss(50), 4)
        8.3333
    """
    if getattr(congelada, "numargs", None) == 0:  # Una distribución sin parámetros de forma, como stats.norm.
        congelada = congelada()
    if isinstance(congelada, type) or not (hasattr(congelada, "dist") or hasattr(congelada, "icdf")):
        raise v.invalido(
            "congelada", congelada, "ser una distribución de scipy.stats con parámetros, como stats.gamma(2)"
        )
    extremos = np.asarray(congelada.support(), dtype=float)
    if extremos.shape != (2,) or np.isnan(extremos).any():
        raise ParametroInvalido(
            f"{_Puente(congelada)}: cada parámetro debe ser un solo número, válido para esa distribución."
        )
    with np.errstate(all="ignore"):
        puente = _Puente(congelada)
        return _DiscretaDeScipy(puente) if puente.es_discreta else _ContinuaDeScipy(puente)
