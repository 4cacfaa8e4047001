"""Las funciones gamma y beta incompletas, sin cancelación con parámetros grandes ni en las colas.

En el centro se usa SciPy. En una cola, la probabilidad es D / (distancia + resto), donde D es una
masa de Poisson o binomial y el resto, una fracción continua. Ese resto es también el exceso medio,
así que la prima stop-loss sale de un producto y no de una resta.
"""

from collections.abc import Callable

import numpy as np
import scipy
from scipy import special

from actuarial._base.tipos import Arreglo, Valores
from actuarial._base.umbrales import MAYOR_FLOTANTE, MINIMO_FIABLE

#: A cuántas desviaciones del centro empieza una cola.
_COLA = 3.5
#: Antes de SciPy 1.17, betainc pierde cifras si sus dos parámetros son grandes; betaincc las conserva.
_BETAINC_ANTIGUA = tuple(map(int, scipy.__version__.split(".")[:2])) < (1, 17)
#: Desde esta forma, las colas de `scipy.special.gammainc` pierden cifras.
_FORMA_GRANDE = 100
_STIRLING = (-691 / 360360, 1 / 1188, -1 / 1680, 1 / 1260, -1 / 360, 1 / 12)
_ARCOTANGENTE = 1 / np.arange(37, 2, -2)
#: Con una forma mayor, SciPy invierte mal la cola izquierda de la gamma hasta esa probabilidad.
_FORMA_ENORME, _COLA_MAL_INVERTIDA = 1e5, 1e-3
#: El efecto relativo que se admite de que x + y no sea exactamente 1: una décima de la tolerancia.
_EFECTO_DEL_COMPLEMENTO = 1e-13
#: Bajo esta probabilidad no se confía en la beta incompleta de SciPy, y se usa la fracción continua.
_BETA_DIMINUTA = 1e-200


def segun(
    condicion: Valores, si: Callable[..., Arreglo], no: Callable[..., Arreglo], *argumentos: Valores
) -> Arreglo:
    """`si(*argumentos)` donde se cumple la condición y `no(*argumentos)` en el resto."""
    if not np.any(condicion):
        return no(*argumentos)
    if np.all(condicion):
        return si(*argumentos)
    condicion, *columnas = np.broadcast_arrays(condicion, *argumentos)
    salida = np.empty(condicion.shape)
    salida[condicion] = si(*(columna[condicion] for columna in columnas))
    salida[~condicion] = no(*(columna[~condicion] for columna in columnas))
    return salida


def desvio(x: Valores, m: Valores) -> Arreglo:
    """x ln(x/m) + m − x, que casi se anula cuando x está cerca de m."""

    def serie(x: Arreglo, m: Arreglo) -> Arreglo:
        v = (x - m) / (x + m)
        return v * (x - m + 2 * x * v * v * np.polyval(_ARCOTANGENTE, v * v))

    def directo(x: Arreglo, m: Arreglo) -> Arreglo:
        logaritmo = np.where(m > MINIMO_FIABLE * x, np.log(np.divide(x, m)), np.log(x) - np.log(m))
        return np.where(np.isinf(m), np.inf, x * logaritmo + (m - x))

    return segun(3 * np.abs(x - m) < x + m, serie, directo, x, m)


def log_poisson(x: Valores, m: Valores) -> Arreglo:
    """ln(m^x exp(−m) / Γ(x + 1)), para x ≥ 0 real, por la forma de punto de silla."""

    def grande(x: Arreglo, m: Arreglo) -> Arreglo:
        return -np.polyval(_STIRLING, (1 / x) ** 2) / x - desvio(x, m) - 0.5 * np.log(2 * np.pi * x)

    def chico(x: Arreglo, m: Arreglo) -> Arreglo:
        return special.xlogy(x, np.minimum(m, MAYOR_FLOTANTE)) - m - special.gammaln(x + 1)

    return segun(x >= 15, grande, chico, x, m)


def log_binomial(x: Valores, y: Valores, p: Valores, q: Valores) -> Arreglo:
    """El logaritmo de la probabilidad de x éxitos e y fracasos, reales, con q = 1 − p."""
    n = x + y
    return log_poisson(x, n * p) + log_poisson(y, n * q) - log_poisson(n, n)


def _pisos(distancia: Arreglo, varianza: Valores) -> range:
    """Los pisos de una fracción continua, del último al primero: cuanto más lejos, menos hacen falta."""
    z = max(float(np.nanmin(distancia / np.sqrt(varianza), initial=np.inf)), _COLA)
    return range(int(8 + 60 / z + 320 / z / z), 0, -1)


def _en_cola_gamma(a: Valores, x: Valores, lado: int) -> Arreglo:
    return lado * (x - a) > _COLA * np.sqrt(x)


def _resto_gamma(a: Valores, x: Valores, lado: int) -> Arreglo:
    """La distancia media de una gamma a x, dado que cae en la cola que empieza en x."""
    resto, distancia = 0.0 * x, lado * (x - a)
    for n in _pisos(distancia, x):
        if lado > 0:
            resto = n * (a - n) / (distancia + (2 * n + 1) + resto)
        else:
            resto = n * x / (distancia + n + resto)
    return resto + 1 if lado > 0 else resto


def _log_cola_gamma(a: Valores, x: Valores, lado: int) -> Arreglo:
    x = np.minimum(x, MAYOR_FLOTANTE)
    return log_poisson(a, x) + np.log(a) - np.log(lado * (x - a) + _resto_gamma(a, x, lado))


def gamma_incompleta(a: Valores, x: Valores, lado: int) -> Arreglo:
    """P(G ≤ x) si el lado es −1 y P(G > x) si es 1, con G gamma de forma a y tasa 1."""
    de_scipy = special.gammaincc if lado > 0 else special.gammainc
    if np.max(a) < _FORMA_GRANDE:
        return de_scipy(a, x)

    def lejos(a: Arreglo, x: Arreglo) -> Arreglo:
        cola = np.exp(
            segun(x > a, lambda a, x: _log_cola_gamma(a, x, 1), lambda a, x: _log_cola_gamma(a, x, -1), a, x)
        )
        return np.where(lado * (x - a) > 0, cola, 1 - cola)

    return segun((a >= _FORMA_GRANDE) & (np.abs(x - a) > _COLA * np.sqrt(x)), lejos, de_scipy, a, x)


def log_gamma_incompleta(a: Valores, x: Valores, lado: int) -> Arreglo:
    """El logaritmo de `gamma_incompleta`, también donde ella se redondea a 0 o a 1."""
    p = gamma_incompleta(a, x, lado)
    salida = segun(
        p > 0.9, lambda a, x, p: np.log1p(-gamma_incompleta(a, x, -lado)), lambda a, x, p: np.log(p), a, x, p
    )
    lejos = (p < MINIMO_FIABLE) & _en_cola_gamma(a, x, lado)
    return segun(lejos, lambda a, x, _: _log_cola_gamma(a, x, lado), lambda a, x, y: y, a, x, salida)


def exceso_gamma(a: Valores, x: Valores, lado: int) -> Arreglo:
    """E[(G − x)₊] si el lado es 1 y E[(x − G)₊] si es −1."""
    return segun(
        _en_cola_gamma(a, x, lado),
        lambda a, x, p: p * _resto_gamma(a, x, lado),
        lambda a, x, p: np.where(p > 0, a * np.exp(log_poisson(a, x)) - lado * (x - a) * p, 0.0),
        a,
        x,
        gamma_incompleta(a, x, lado),
    )


def cuantil_gamma(a: float, p: Arreglo, lado: int) -> Arreglo:
    """El x con `gamma_incompleta(a, x, lado)` igual a p."""
    x = special.gammainccinv(a, p) if lado > 0 else special.gammaincinv(a, p)
    if a > _FORMA_ENORME:  # Se corrige con el método de Newton.
        debajo = p if lado < 0 else 1 - p
        cola = (debajo < _COLA_MAL_INVERTIDA) & (debajo > 0)
        for _ in range(4 if cola.any() else 0):
            y = x[cola]
            pendiente = (a - y + _resto_gamma(a, y, -1)) / y
            x[cola] = y - (log_gamma_incompleta(a, y, -1) - np.log(debajo[cola])) / pendiente
    return x


def _en_cola_beta(a: Valores, b: Valores, x: Valores, y: Valores) -> Arreglo:
    return a * y - b * x > _COLA * np.sqrt((a + b) * x * y)


def _resto_beta(a: Valores, b: Valores, x: Valores, y: Valores) -> Arreglo:
    """(a + b) E[x − B | B ≤ x] en la cola izquierda, por la fracción de DiDonato y Morris."""
    resto, distancia = 0.0 * x, a * y - b * x
    for n in _pisos(distancia, (a + b) * x * y):
        impar = a + (2 * n - 1)
        w = n * (b - n) * x / impar
        denominador = n + w + (a + n) / (impar + 2) * (distancia + 1 + n * (1 + y))
        resto = (a + (n - 1)) / impar * (a + b + (n - 1)) * x * w / (denominador + resto)
    return (a + b) * x / (a + 1) + resto


def log_nucleo_beta(a: Valores, b: Valores, x: Valores, y: Valores) -> Arreglo:
    """ln(x^a y^b / B(a, b)), con y = 1 − x."""
    return log_binomial(a, b, x, y) + np.log(a / (a + b) * b)


def _log_cola_beta(a: Valores, b: Valores, x: Valores, y: Valores) -> Arreglo:
    return log_nucleo_beta(a, b, x, y) - np.log(a * y - b * x + _resto_beta(a, b, x, y))


def _solo_con_betaincc(_: Arreglo, a: Arreglo, b: Arreglo, x: Arreglo, y: Arreglo) -> Arreglo:
    return segun(
        x <= 0.5,
        lambda a, b, x, y: 1 - special.betaincc(a, b, x),
        lambda a, b, x, y: special.betaincc(b, a, y),
        *(a, b, x, y),
    )


def beta_incompleta(a: Valores, b: Valores, x: Valores, y: Valores) -> Arreglo:
    """P(B ≤ x), con B beta(a, b). Se da también y = 1 − x, para no perder las cifras del menor."""
    x, y = np.asarray(x), np.asarray(y)
    # Con dos enteros, SciPy suma una binomial que pierde cifras si uno es enorme: se mueve un bit.
    a, b = (
        np.where((c > 300) & (otro < 41) & (c == np.floor(c)), np.nextafter(c, np.inf), c)
        for c, otro in ((a, b), (b, a))
    )
    # betaincc es mucho más lenta: solo se usa donde el redondeo de x = 1 − y se notaría.
    p = segun(
        (x <= 0.5) | (np.abs(1 - x - y) * (np.minimum(a, 2000 / y) + (b + 1) / y) < _EFECTO_DEL_COMPLEMENTO),
        lambda a, b, x, y: special.betainc(a, b, x),
        lambda a, b, x, y: special.betaincc(b, a, y),
        *(a, b, x, y),
    )
    grandes = np.minimum(a, b) > 1000 if _BETAINC_ANTIGUA else False
    p = segun(grandes, _solo_con_betaincc, lambda p, *_: p, p, a, b, x, y)
    # SciPy puede pasar por un número subnormal mucho antes de que el resultado lo sea.
    lejos = ((p < _BETA_DIMINUTA) | grandes) & _en_cola_beta(a, b, x, y)
    return segun(lejos, lambda _, *resto: np.exp(_log_cola_beta(*resto)), lambda p, *_: p, p, a, b, x, y)


def log_beta_incompleta(a: Valores, b: Valores, x: Valores, y: Valores) -> Arreglo:
    """El logaritmo de `beta_incompleta`, también donde ella se redondea a 0 o a 1."""

    def centro(a: Arreglo, b: Arreglo, x: Arreglo, y: Arreglo) -> Arreglo:
        p = beta_incompleta(a, b, x, y)
        return np.where(p > 0.9, np.log1p(-beta_incompleta(b, a, y, x)), np.log(p))

    return segun(_en_cola_beta(a, b, x, y) & (a * y > 10), _log_cola_beta, centro, a, b, x, y)


def defecto_beta(a: Valores, b: Valores, x: Valores, y: Valores) -> Arreglo:
    """(a + b) E[(x − B)₊]."""
    return segun(
        _en_cola_beta(a, b, x, y),
        lambda p, a, b, x, y: p * _resto_beta(a, b, x, y),
        lambda p, a, b, x, y: np.exp(log_nucleo_beta(a, b, x, y)) - (a * y - b * x) * p,
        *(beta_incompleta(a, b, x, y), a, b, x, y),
    )
