"""La credibilidad bayesiana."""

import math
from collections.abc import Callable

import numpy as np
from scipy import special

from actuarial._base import validacion as v
from actuarial._base.errores import NoExiste, retener_avisos
from actuarial._base.inmutable import Inmutable, llamada, texto
from actuarial._base.tipos import Arreglo, Valores
from actuarial.experiencia import _posterior
from actuarial.experiencia._conjugadas import Par, reconocer
from actuarial.experiencia._predictiva import Predictiva
from actuarial.experiencia._promedio import Modelo, Promedio, en
from actuarial.experiencia.buhlmann import Buhlmann
from actuarial.probabilidad import Beta, Discreta, Mezcla, Poisson, PoissonMixta, Uniforme
from actuarial.probabilidad.distribucion import Distribucion, distribucion

#: Los cuantiles de theta, por ambos lados, en que se mira qué forma tiene el modelo.
_NIVELES = (1e-12, 1e-6, 1e-3, 0.05, 0.2, 0.45)
#: Un conteo con menos valores se guarda como una lista de probabilidades.
_POCOS_VALORES = 10_000


def _muestras(modelo: Modelo, Theta: Distribucion) -> dict[float, Distribucion]:
    """El modelo en todos los átomos de `Theta` y en unos cuantiles que recorren su soporte."""
    with retener_avisos():  # Aquí sirve un cuantil aproximado.
        thetas = np.unique(np.r_[Theta.atomos()[0], Theta.ppf(_NIVELES), Theta.isf(_NIVELES)]).tolist()
    return {theta: X for theta in thetas if (X := en(modelo, theta, Theta)) is not None}


class _Verosimilitud:
    """El logaritmo de la probabilidad de los datos, como función de theta."""

    def __init__(self, modelo: Modelo, previa: Distribucion, datos: Arreglo) -> None:
        self.modelo, self.previa, muestras = modelo, previa, _muestras(modelo, previa).values()
        self.valores, self.veces = np.unique(datos, return_counts=True)
        # Un dato que es átomo para algún theta descarta a los que solo le dan densidad.
        self.es_atomo = np.any([X.logpmf(self.valores) > -np.inf for X in muestras], axis=0)
        #: Los datos que ninguna de las muestras del modelo explica.
        self.sospechosos = self.valores[np.all([self._terminos(X) == -np.inf for X in muestras], axis=0)]

    def _terminos(self, X: Distribucion) -> Arreglo:
        with np.errstate(all="ignore"):
            if self.es_atomo.all():
                return X._nucleo.logpmf(self.valores)
            return np.where(self.es_atomo, X._nucleo.logpmf(self.valores), X._nucleo.logpdf(self.valores))

    def __call__(self, theta: float) -> float:
        if (X := en(self.modelo, theta, self.previa)) is None:
            return -math.inf
        if (terminos := self._terminos(X)).max() == math.inf:
            dato = texto(self.valores[terminos.argmax()])
            raise NoExiste(f"No hay posterior: la densidad del dato {dato} es infinita en {X!r}.")
        with np.errstate(over="ignore"):
            return float((self.veces * terminos).sum())


def _mezclar(partes: list[_posterior.Parte]) -> Distribucion:
    logaritmos, componentes = zip(*partes, strict=True)
    return componentes[0] if len(partes) == 1 else Mezcla(componentes, special.softmax(logaritmos))


class ModeloBayesiano(Inmutable):
    r"""Un riesgo de parámetro desconocido $\Theta$. Dado $\Theta$, sus observaciones son independientes.

    La previa puede ser discreta, continua o mixta. Si forma con el modelo un par conjugado, la posterior
    es de su misma familia; si no, se calcula numéricamente. Se reconocen estos pares, y las mezclas de
    sus previas:

    | Previa | Modelo |
    |---|---|
    | `Gamma` | `Poisson(c * t)`; `Exponencial` o `Gamma` de tasa `t`; `Pareto` de índice `t` |
    | `Beta`, `Uniforme(0, 1)` | `Bernoulli`, `Binomial`, `Geometrica` o `BinomialNegativa`, con `p=t` |
    | `Normal` | `Normal` de media `t`; `Lognormal` con `mu=t` |
    | `GammaInversa` | `Exponencial` o `Gamma` de escala `t` |
    | `Pareto` | `Uniforme(0, c * t)` |

    Args:
        previa: La distribución de $\Theta$ en la cartera.
        modelo: La función que da la distribución de una observación para cada valor de $\Theta$,
            como `Poisson` o `lambda t: Exponencial(media=t)`.

    Examples:
        >>> from actuarial import Gamma, ModeloBayesiano, Poisson
        >>> ModeloBayesiano(Gamma(forma=2, tasa=10), Poisson).posterior([1, 0, 2])
        Gamma(forma=5, tasa=13)
    """

    def __init__(self, previa: Distribucion, modelo: Callable[[float], Distribucion]) -> None:
        self.previa, self.modelo = distribucion("previa", previa), modelo
        if not callable(modelo):
            raise v.invalido(
                "modelo", modelo, "ser una función de theta", "Escribe Poisson, y no Poisson(1)."
            )
        _muestras(modelo, previa)  # Falla ya si el modelo no admite los valores de la previa.

    def __repr__(self) -> str:
        return llamada("ModeloBayesiano", self.previa, self.modelo)

    def _par(self, Theta: Distribucion, *otras: Distribucion) -> tuple[Par, float] | None:
        """El par conjugado y su constante, si el modelo lo cumple allí donde llegan esas distribuciones."""
        muestras = {t: X for donde in (Theta, *otras) for t, X in _muestras(self.modelo, donde).items() if t}
        return reconocer(Theta, muestras)

    def _actualizar(self, previa: Distribucion, datos: Arreglo, L: _Verosimilitud) -> list[_posterior.Parte]:
        """Las partes de la posterior, cada una con el logaritmo de su peso."""
        if isinstance(previa, Mezcla):
            return [
                (math.log(peso) + logaritmo, parte)
                for peso, componente in zip(previa.pesos, previa.componentes, strict=True)
                if peso
                for logaritmo, parte in self._actualizar(componente, datos, L)
            ]
        if not L.sospechosos.size and (conjugada := self._par(previa := _como_beta(previa))):
            par, constante = conjugada
            posterior = par.posterior(previa, constante, datos)
            if self._par(previa, posterior):
                theta = posterior.median()  # En cualquier theta, P(datos) = L * previa / posterior.
                return [(L(theta) + previa.logpdf(theta) - posterior.logpdf(theta), posterior)]
        partes = _posterior.con_atomos(previa, L)
        if previa._nucleo.tiene_densidad:
            partes += _posterior.con_densidad(
                previa, L, np.array([datos.mean(), (datos.min() + datos.max()) / 2])
            )
        return partes

    def posterior(self, datos: Valores) -> Distribucion:
        r"""La distribución de $\Theta$ dados los datos: una observación por periodo. Sin datos, la previa.

        Raises:
            NoExiste: Si los datos son imposibles con cualquier valor de la previa.

        Examples:
            >>> from actuarial import Bernoulli, Discreta, ModeloBayesiano
            >>> B = ModeloBayesiano(Discreta([0.1, 0.3], [0.5, 0.5]), Bernoulli)
            >>> round(B.posterior([1]).pmf(0.3), 6)
            0.75
        """
        if (datos := np.atleast_1d(v.finitos("datos", datos))).ndim > 1:
            raise v.invalido("datos", datos, "ser una lista con las observaciones de un solo riesgo")
        if not datos.size:
            return self.previa
        L = _Verosimilitud(self.modelo, self.previa, datos)
        if partes := self._actualizar(self.previa, datos, L):
            return _mezclar(partes)
        cual = (
            f"El dato {texto(L.sospechosos[0])} es imposible"
            if L.sospechosos.size
            else "Los datos son imposibles"
        )
        raise NoExiste(f"{cual} con todos los valores de la previa. Revisa los datos y el modelo.")

    def _observacion(self, Theta: Distribucion) -> Distribucion:
        """La distribución de una observación, si el parámetro se distribuye como `Theta`."""
        if isinstance(Theta, Mezcla):
            return Mezcla([self._observacion(componente) for componente in Theta.componentes], Theta.pesos)
        if not Theta._nucleo.tiene_densidad:
            masas, modelos = zip(*Promedio(Theta, self.modelo).atomos, strict=True)
            return Mezcla(modelos, masas)
        if (formula := self._observacion_conjugada(Theta)) is not None:
            return formula
        muestras = _muestras(self.modelo, Theta)
        if all(isinstance(X, Poisson) and X.media == theta for theta, X in muestras.items()):
            return PoissonMixta(Theta)
        X = Predictiva(Theta, self.modelo)
        return Discreta(*X.atomos()) if X._nucleo.es_conteo and X.support()[1] < _POCOS_VALORES else X

    def _observacion_conjugada(self, Theta: Distribucion) -> Distribucion | None:
        conjugada = self._par(Theta := _como_beta(Theta))
        return conjugada[0].predictiva(Theta, conjugada[1]) if conjugada else None

    def predictiva(self, datos: Valores) -> Distribucion:
        """La distribución de la observación siguiente, dados los datos.

        Si no tiene fórmula, cada valor suyo es una integral sobre la posterior, y es más lenta.

        Examples:
            >>> from actuarial import Exponencial, Gamma, ModeloBayesiano
            >>> B = ModeloBayesiano(Gamma(forma=3, tasa=2000), lambda t: Exponencial(tasa=t))
            >>> B.predictiva([1500, 2500])
            Lomax(alfa=5, escala=6000)
        """
        return self._observacion(self.posterior(datos))

    def prima(self, datos: Valores) -> float:
        """La prima de Bayes: la media de la observación siguiente. Sin datos, la prima colectiva.

        Examples:
            >>> from actuarial import ModeloBayesiano, Poisson, Uniforme
            >>> round(ModeloBayesiano(Uniforme(0, 2), Poisson).prima([0]), 4)
            0.687
        """
        if (X := self._observacion_conjugada(Theta := self.posterior(datos))) is not None:
            return X.mean()
        return Promedio(Theta, self.modelo).de(lambda X: X.mean())

    def buhlmann(self) -> Buhlmann:
        """La mejor prima lineal de este modelo, con su media colectiva y sus dos varianzas.

        Raises:
            NoExiste: Si alguna de las tres es infinita.

        Examples:
            >>> from actuarial import Gamma, ModeloBayesiano, Poisson
            >>> round(ModeloBayesiano(Gamma(forma=2, tasa=10), Poisson).buhlmann().k, 6)
            10.0
        """
        promedio = Promedio(self.previa, self.modelo)

        def finito(nombre: str, cantidad: Callable[[Distribucion], float]) -> float:
            if math.isinf(valor := promedio.de(cantidad)):
                raise NoExiste(f"No hay prima de Bühlmann: {nombre} es infinita. Usa prima(datos).")
            return valor

        media = finito("la media colectiva", lambda X: X.mean())
        return Buhlmann(
            media=media,
            varianza_dentro=finito("la varianza dentro de un riesgo", lambda X: X.var()),
            varianza_entre=finito("la varianza entre riesgos", lambda X: np.square(X.mean() - media)),
        )


def _como_beta(previa: Distribucion) -> Distribucion:
    """La uniforme en (0, 1) es una beta, y como tal es conjugada."""
    return Beta(1, 1) if isinstance(previa, Uniforme) and previa.support() == (0, 1) else previa
