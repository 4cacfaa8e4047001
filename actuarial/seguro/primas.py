"""Los principios de cálculo de primas, para cualquier distribución.

El riesgo `X` puede ser un siniestro, un pago o el total de una cartera. El parámetro de cada
principio puede ser un número o una lista, para ver su efecto de una vez. Un riesgo que el principio
no puede asegurar tiene prima `inf`: lo deciden sus colas, no una integral numérica.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy import special

from actuarial._base import validacion as v
from actuarial._base.errores import NoExiste
from actuarial._base.llamadas import con_ayuda
from actuarial._base.tipos import TOL_CUADRATURA, Arreglo, Resultado, Valores
from actuarial.probabilidad._consultas import vigilar_desbordamiento
from actuarial.probabilidad._nucleo import alcanza
from actuarial.probabilidad.distribucion import Distribucion, distribucion
from actuarial.seguro._distorsion import esperanza_distorsionada
from actuarial.seguro.utilidad import Utilidad

__all__ = [
    "pura",
    "valor_esperado",
    "varianza",
    "desviacion",
    "exponencial",
    "esscher",
    "percentil",
    "riesgo_proporcional",
    "wang",
    "utilidad_cero",
]


@con_ayuda
def pura(X: Distribucion) -> float:
    """La prima pura, $E[X]$.

    Examples:
        >>> from actuarial import Discreta, primas
        >>> primas.pura(Discreta([0, 1000], [0.75, 0.25]))
        250.0
    """
    return distribucion("X", X).mean()


@con_ayuda
def valor_esperado(X: Distribucion, carga: Valores) -> Resultado:
    r"""El principio del valor esperado, $(1+\theta)\,E[X]$. Una carga del 30 % es `0.3`.

    Examples:
        >>> from actuarial import Exponencial, primas
        >>> round(primas.valor_esperado(Exponencial(media=100), 0.3), 6)
        130.0
    """
    cargas, media = _no_negativos("carga", carga), pura(X)
    return v.aplicar(lambda carga: (1 + carga) * media, cargas)


@con_ayuda
def varianza(X: Distribucion, carga: Valores) -> Resultado:
    r"""El principio de la varianza, $E[X]+a\operatorname{Var}(X)$. La carga $a$ depende de la moneda.

    Examples:
        >>> from actuarial import Exponencial, primas
        >>> round(primas.varianza(Exponencial(media=100), 0.002), 6)
        120.0
    """
    return _recargada(X, carga, distribucion("X", X).var)


@con_ayuda
def desviacion(X: Distribucion, carga: Valores) -> Resultado:
    r"""El principio de la desviación estándar, $E[X]+b\,\sigma$.

    Examples:
        >>> from actuarial import Exponencial, primas
        >>> primas.desviacion(Exponencial(media=100), [0.25, 0.5]).round(6).tolist()
        [125.0, 150.0]
    """
    return _recargada(X, carga, distribucion("X", X).std)


@con_ayuda
def exponencial(X: Distribucion, aversion: Valores) -> Resultado:
    r"""El principio exponencial, $K_X(a)/a=\frac1a\ln E[e^{aX}]$; con $a=0$, la prima pura.

    Usa la función generadora de cumulantes, así que no se desborda con una cartera grande.

    Examples:
        >>> from actuarial import Lognormal, Normal, primas
        >>> round(primas.exponencial(Normal(media=1e6, desviacion=1e3), 0.01), 2)
        1005000.0
        >>> primas.exponencial(Lognormal(mu=0, sigma=1), 0.01)
        inf
    """
    distribucion("X", X)

    def prima(a: Arreglo) -> Arreglo:
        return np.where(a > 0, X.cgf(a) / a, 0.0 if a.all() else X.mean())

    return v.aplicar(prima, _no_negativos("aversion", aversion))


@con_ayuda
def esscher(X: Distribucion, h: Valores) -> Resultado:
    r"""El principio de Esscher, $K_X'(h)=E[Xe^{hX}]/E[e^{hX}]$; `inf` donde la FGM diverge.

    Examples:
        >>> from actuarial import Exponencial, primas
        >>> round(primas.esscher(Exponencial(media=100), 0.002), 6)
        125.0
    """
    distribucion("X", X)
    return v.aplicar(lambda h: vigilar_desbordamiento(X, h, X._nucleo.derivada_cgf(h)), _no_negativos("h", h))


@con_ayuda
def percentil(X: Distribucion, nivel: Valores) -> Resultado:
    r"""La menor prima que basta con probabilidad `nivel`, es decir, $\operatorname{VaR}_p(X)$.

    Examples:
        >>> from actuarial import Exponencial, primas
        >>> round(primas.percentil(Exponencial(media=100), 0.95), 2)
        299.57
    """
    return distribucion("X", X).ppf(v.probabilidades("nivel", nivel))


@con_ayuda
def riesgo_proporcional(X: Distribucion, rho: Valores) -> Resultado:
    r"""El principio del riesgo proporcional, $\int_0^\infty S(x)^{1/\rho}\,dx$, con $\rho\ge1$.

    Es la media tras dividir entre $\rho$ la tasa de riesgo. Si $X$ toma valores negativos, se resta
    $\int_{-\infty}^0(1-S(x)^{1/\rho})\,dx$. Vale `inf` si $E[X^\rho]$ diverge por la derecha.

    Examples:
        >>> from actuarial import Lomax, primas
        >>> X = Lomax(alfa=3, escala=200)
        >>> primas.riesgo_proporcional(X, [1, 1.5, 3]).round(6).tolist()
        [100.0, 200.0, inf]
    """
    distribucion("X", X)
    if ((indices := v.finitos("rho", rho)) < 1).any():
        menor = indices.min()
        remedio = f"El exponente de S es 1/rho: escribe rho={1 / menor:.12g}." if menor > 0 else ""
        raise v.invalido("rho", menor, "ser mayor o igual que 1", remedio)

    def prima(rho: float) -> float:
        derecha = X._nucleo.colas[1]
        return _divergencia(
            bool(alcanza(rho, derecha.momentos, derecha)), bool(X._nucleo.divergencia(1, (0,)))
        ) or (
            esperanza_distorsionada(
                X,
                lambda log_s: np.exp(log_s / rho),
                lambda F: -np.expm1(np.log1p(-F) / rho),
                "La prima de riesgo proporcional",
            )
        )

    return v.aplicar(lambda todos: np.array([X.mean() if r == 1 else prima(r) for r in todos]), indices)


@con_ayuda
def wang(X: Distribucion, nivel_lambda: Valores) -> Resultado:
    r"""El principio de Wang, $\int_0^\infty\Phi\big(\Phi^{-1}(S(x))+\lambda\big)\,dx$, con $\lambda\ge0$.

    A una normal le suma $\lambda\sigma$, y a una lognormal la multiplica por $e^{\lambda\sigma}$. Los
    valores negativos se tratan como en `riesgo_proporcional`. Vale `inf` si la media es `inf`.

    Examples:
        >>> from actuarial import Normal, primas
        >>> round(primas.wang(Normal(media=100, desviacion=20), 0.5), 6)
        110.0
    """
    distribucion("X", X)

    def prima(nivel: float) -> float:
        # A la izquierda la distorsión aligera la cola: con índice 1 la media diverge, pero la prima no.
        return _divergencia(
            bool(X._nucleo.divergencia(1, (1,))), X._nucleo.colas[0].momentos < 1 - TOL_CUADRATURA
        ) or (
            esperanza_distorsionada(
                X,
                lambda log_s: special.ndtr(special.ndtri_exp(log_s) + nivel),
                lambda F: special.ndtr(special.ndtri(F) - nivel),
                "La prima de Wang",
            )
        )

    niveles = _no_negativos("nivel_lambda", nivel_lambda)
    return v.aplicar(lambda todos: np.array([prima(n) if n else X.mean() for n in todos]), niveles)


@con_ayuda
def utilidad_cero(X: Distribucion, utilidad: Utilidad, riqueza: Valores = 0) -> Resultado:
    """El principio de utilidad cero: la prima $H$ con $E[u(w+H-X)]=u(w)$.

    Es `utilidad.prima_minima(X, riqueza)`. Con utilidad exponencial da el principio exponencial.

    Examples:
        >>> from actuarial import Discreta, UtilidadLogaritmica, primas
        >>> X = Discreta([0, 60], [0.5, 0.5])
        >>> round(primas.utilidad_cero(X, UtilidadLogaritmica(), riqueza=40), 6)
        40.0
    """
    if not isinstance(utilidad, Utilidad):
        raise v.invalido("utilidad", utilidad, "ser una Utilidad", "Una función propia es Utilidad(funcion).")
    return utilidad.prima_minima(X, riqueza)


def _no_negativos(nombre: str, valores: Valores) -> Arreglo:
    if isinstance(valores, bool | str):
        v.real(nombre, valores)
    if (numeros := v.finitos(nombre, valores)).size:
        v.no_negativo(nombre, numeros.min())
    return numeros


def _recargada(X: Distribucion, carga: Valores, dispersion: Callable[[], float]) -> Resultado:
    cargas, media = _no_negativos("carga", carga), X.mean()
    medida = dispersion() if cargas.any() else 0.0
    _divergencia(math.isinf(medida), media == -math.inf)
    return v.aplicar(lambda carga: media + np.where(carga > 0, carga * medida, 0.0), cargas)


def _divergencia(hacia_arriba: bool, hacia_abajo: bool) -> float:
    """±inf si la prima diverge, y 0 si no."""
    if hacia_arriba and hacia_abajo:
        raise NoExiste("La prima no existe: es de la forma ∞ − ∞.")
    return math.inf if hacia_arriba else -math.inf if hacia_abajo else 0.0
