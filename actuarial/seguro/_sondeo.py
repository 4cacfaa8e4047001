"""Lo que se averigua de la función de utilidad de un usuario con solo evaluarla."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from actuarial._base import validacion as v
from actuarial._base.errores import ParametroInvalido
from actuarial._base.memoria import perezoso
from actuarial._base.tipos import TOL_CUADRATURA, Arreglo, Funcion
from actuarial._base.umbrales import MAXIMO_FIABLE
from actuarial._numerico.raices import primer_punto
from actuarial._numerico.redondeo import EPSILON

_GRADO = 14


class FuncionCreciente:
    """La función de un usuario, vectorizada, con NaN fuera de su dominio y con signo al desbordarse."""

    def __init__(self, funcion: Callable[[Any], Any]) -> None:
        v.funcion("funcion", funcion)
        self._funcion = funcion

    def __call__(self, w: Arreglo) -> Arreglo:
        valores = self._crudos(w)
        if (desbordados := valores == math.inf).any():
            # `math` no dice hacia dónde se desborda; si más a la derecha es finita, fue hacia abajo.
            valores[desbordados & (w < self._ultimo_finito)] = -math.inf
        return valores

    def _crudos(self, w: Arreglo) -> Arreglo:
        def llamar(w: Any) -> Any:
            try:
                return self._funcion(w)
            except ParametroInvalido:  # Se apoya en otra utilidad, y w no está en su dominio.
                raise ValueError from None

        return v.funcion("funcion", llamar)(w)

    @perezoso
    def _ultimo_finito(self) -> float:
        potencias = 2.0 ** np.arange(-40, 100)
        w = np.r_[-potencias, 0.0, potencias]
        return float(w[np.isfinite(self._crudos(w))].max(initial=-math.inf))


def dominio(u: Funcion, w: float) -> tuple[float, float]:
    """Los extremos del intervalo que rodea a w y en el que u está definida."""

    def extremo(signo: int) -> float:
        x = signo * w + np.r_[0.0, (abs(w) or 1.0) * 2.0 ** np.arange(-30, 150, 0.5)]
        y = u(signo * x)
        i = int(np.isnan(y).argmax())
        if not i or (abs(y[i - 1]) > math.sqrt(MAXIMO_FIABLE) and abs(x[i - 1]) > TOL_CUADRATURA * abs(w)):
            return signo * math.inf  # Un NaN tras un valor enorme es un desbordamiento.
        fuera = primer_punto(lambda x, _: np.isnan(u(signo * x)), np.zeros(1), x[i - 1], x[i])[0]
        borde = float(np.nextafter(fuera, -np.inf))
        return signo * borde if abs(borde) > 1 / MAXIMO_FIABLE else 0.0

    return extremo(-1), extremo(1)


def derivadas(u: Funcion, w: float) -> tuple[float, float, float, float]:
    """u′(w), u″(w), el error de u″ y el radio usado.

    Se deriva el polinomio de Chebyshev del mayor entorno de w en que todavía describe a u hasta el
    redondeo; los entornos se recorren de menor a mayor, para no saltarse ningún detalle.
    """
    cheb = np.polynomial.chebyshev
    nodos = cheb.chebpts1(_GRADO + 1)
    radios = (abs(w) or 0.001) * 2.0 ** np.arange(-36, 50, 0.5)
    y: Arreglo = u((w + radios * nodos[:, None]).ravel()).reshape(nodos.size, -1)
    tamanos = np.abs(y).max(axis=0)
    coeficientes = np.linalg.solve(cheb.chebvander(nodos, _GRADO), np.nan_to_num(y - y[_GRADO // 2]))
    ruido = EPSILON * (tamanos + np.abs(coeficientes[1]) * (abs(w) + radios) / radios)
    resto = np.abs(coeficientes[-3:]).max(axis=0)
    # Una fórmula con restas es más ruidosa que su valor: el ruido se mide en los entornos diminutos.
    ruido = np.maximum(ruido, np.median(resto[:20]))
    resuelto = np.isfinite(tamanos) & (resto <= 8 * ruido)
    if not resuelto[0]:
        return math.nan, math.nan, math.inf, 0.0
    errores = (ruido / radios**2)[: radios.size if resuelto.all() else int(resuelto.argmin())]
    i = int(np.argmax(errores <= 4 * errores.min()))  # Alejarse más ya no mejora u″, y estropea u′.
    primera, segunda = (
        cheb.chebval(0.0, cheb.chebder(coeficientes[:, i], k)) / radios[i] ** k for k in (1, 2)
    )
    return float(primera), float(segunda), float(2 * _GRADO**2 * ruido[i] / radios[i] ** 2), float(radios[i])
