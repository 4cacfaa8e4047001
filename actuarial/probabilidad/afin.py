"""Cambios de escala y de origen."""

import math

import numpy as np

from .._base.errores import avisar
from .._base.inmutable import texto
from .._base.tipos import Arreglo, Funcion
from .._numerico.colas import Cola
from .._numerico.cuadratura import Estimacion
from .._numerico.redondeo import EPSILON, HOLGURA, agrupar, cerca, sin_resto
from ._operacion import Operacion, error_al_despejar
from .distribucion import Distribucion


class Afin(Operacion):
    """La ley de aX + b, con a ≠ 0. La construyen los operadores de `Distribucion`."""

    _por_cumulantes = True

    def __init__(self, X: Distribucion, a: float, b: float) -> None:
        self._X, self._a, self._b = X, a, b
        if self._resta and X._tiene_densidad:
            centro, escala = X._centro_y_escala
            error = EPSILON / 2 * abs(b) / (abs(a * centro + b) + abs(a) * escala)
            avisar("El desplazamiento", error, X._tolerancia, "Cancela casi todas las cifras de la variable.")

    def __repr__(self) -> str:
        producto = repr(self._X) if self._a == 1 else f"{texto(self._a)} * {self._X!r}"
        return (
            f"({producto} {'+' if self._b > 0 else '-'} {texto(abs(self._b))})"
            if self._b
            else f"({producto})"
        )

    @property
    def _restado(self) -> float:
        resta = self._b < 0 or self._extremos[0] < self._b
        return abs(self._a) * self._X._restado + resta * abs(self._b)

    @property
    def _resta(self) -> bool:
        """Si aX y b pueden tener signos opuestos."""
        return any(self._a * x * np.sign(self._b) < 0 for x in self._X._extremos if self._b)

    def _imagen(self, x: Arreglo) -> Arreglo:
        return self._a * x + self._b

    def _imagen_exacta(self, x: Arreglo) -> Arreglo:
        """La imagen de átomos y extremos: 1.1 × 100 − 110 es 0, no un resto del redondeo."""
        y = self._imagen(x)
        if self._b and self._tiene_atomos:
            y = sin_resto(y, np.abs(self._a * x))
        return np.where(cerca(self._a * x, -self._b), 0.0, y)

    def _preimagen(self, y: Arreglo) -> Arreglo:
        """El x que corresponde a y; un átomo de X, si y es su imagen salvo por el redondeo."""
        x = (y - self._b) / self._a
        if self._b and self._tiene_atomos:
            atomo = self._X._atomo_cercano(x)
            margen = HOLGURA * np.maximum(np.abs(self._imagen(atomo)), np.abs(self._a * atomo))
            margen += HOLGURA * abs(self._a) * self._X._restado
            return np.where(np.abs(self._imagen(atomo) - y) <= margen, atomo, x)
        return x

    def _tramo(self, a: Arreglo, b: Arreglo) -> tuple[Arreglo, Arreglo]:
        """El tramo de X, también abierto por la izquierda, que corresponde a (a, b]."""
        a, b = self._preimagen(a), self._preimagen(b)
        return (a, b) if self._a > 0 else (self._X._justo_antes(b), self._X._justo_antes(a))

    def _un_tramo(self, a: float, b: float) -> tuple[float, float]:
        desde, hasta = self._tramo(np.array([a]), np.array([b]))
        return float(desde[0]), float(hasta[0])

    def _soporte(self) -> tuple[float, float]:
        a, b = np.sort(self._imagen_exacta(np.array(self._X._extremos)))
        return a, b

    def _cdf(self, x: Arreglo) -> Arreglo:
        x = self._preimagen(x)
        return self._X._F(x) if self._a > 0 else self._X._S(self._X._justo_antes(x))

    def _sf(self, x: Arreglo) -> Arreglo:
        x = self._preimagen(x)
        return self._X._S(x) if self._a > 0 else self._X._F(self._X._justo_antes(x))

    def _masa(self, a: Arreglo, b: Arreglo) -> Arreglo:
        return self._X._masa(*self._tramo(a, b))

    def _pdf(self, x: Arreglo) -> Arreglo:
        return self._X._f(np.clip(self._preimagen(x), *self._X._extremos)) / abs(self._a)

    def _logpdf(self, x: Arreglo) -> Arreglo:
        return self._X._logpdf(np.clip(self._preimagen(x), *self._X._extremos)) - math.log(abs(self._a))

    def _logsf(self, x: Arreglo) -> Arreglo:
        if self._a < 0:
            return super()._logsf(x)
        return self._X._logsf(np.clip(self._preimagen(x), *self._X._extremos))

    def _pmf(self, x: Arreglo) -> Arreglo:
        return self._X._p(self._preimagen(x))

    def _error_de(self, cantidad: str, x: Arreglo) -> float:
        if self._a < 0:
            cantidad = {"cdf": "sf", "sf": "cdf"}.get(cantidad, cantidad)
        return error_al_despejar(self._X, cantidad, self._preimagen(x), self._resta * abs(self._b / self._a))

    def _atomos(self) -> tuple[Arreglo, Arreglo]:
        valores, masas = self._X._tabla_de_atomos
        return agrupar(self._imagen_exacta(valores), masas)

    def _atomo_cercano(self, x: Arreglo) -> Arreglo:
        return self._imagen_exacta(self._X._atomo_cercano((x - self._b) / self._a))

    def _quiebres(self) -> Arreglo:
        return np.sort(self._imagen(self._X._quiebres()))

    def _colas(self) -> tuple[Cola, Cola]:
        izquierda, derecha = (cola.escalada(self._a) for cola in self._X._las_colas)
        return (izquierda, derecha) if self._a > 0 else (derecha, izquierda)

    def _cuantil_de_la_base(self, p: Arreglo, *, superior: bool) -> Arreglo:
        if self._a < 0 and (self._tiene_atomos or self._quiebres().size):  # Una meseta se recorre al revés.
            return super()._isf(p) if superior else super()._ppf(p)
        return self._imagen_exacta(self._X._cuantil(p, superior=superior == (self._a > 0)))

    def _ppf(self, p: Arreglo) -> Arreglo:
        return self._cuantil_de_la_base(p, superior=False)

    def _isf(self, q: Arreglo) -> Arreglo:
        return self._cuantil_de_la_base(q, superior=True)

    def _muestrear(self, n: int, generador: "np.random.Generator") -> Arreglo:
        return self._imagen_exacta(self._X._muestrear(n, generador))

    def _integrar(self, h: Funcion, a: float, b: float) -> Estimacion:
        return self._X._integrar(
            lambda x: h(np.clip(self._imagen(x), *self._extremos)), *self._un_tramo(a, b)
        )

    def _momento(self, k: float) -> float:
        if self._b == 0 and (self._a > 0 or k == int(k)):
            return self._a**k * self._X._momento(k)
        return super()._momento(k)

    def _cumulante(self, k: int) -> float:
        return self._a * self._X._media + self._b if k == 1 else self._a**k * self._X._cumulante(k)

    def _momento_central(self, k: int) -> float:
        return self._a**k * self._X._momento_central(k)

    def _limitada(self, u: Arreglo, orden: float) -> Arreglo:
        if self._a > 0 and self._b < 0 <= (inicio := self._extremos[0]) and orden == 1:
            return inicio + self._capa(np.full(u.size, inicio), u)
        if self._a > 0 and (self._b == 0 or orden == 1):
            return self._a**orden * self._X._esperanza_limitada(self._preimagen(u), orden) + self._b
        return super()._limitada(u, orden)

    def _stop_loss(self, d: Arreglo) -> Arreglo:
        return self._a * self._X._exceso(self._preimagen(d)) if self._a > 0 else super()._stop_loss(d)

    def _capa(self, a: Arreglo, b: Arreglo) -> Arreglo:
        if self._a < 0:
            return super()._capa(a, b)
        desde, hasta = self._tramo(a, b)
        # La altura media de S por el ancho original: el redondeo de la preimagen no altera el ancho.
        altura = self._X._integral_de_sf(desde, hasta) / (hasta - desde)
        return np.where(hasta > desde, altura, self._X._S(desde)) * (b - a)

    def _inclinada(self, t: float, a: float, b: float) -> tuple[float, float]:
        logaritmo, media = self._X._inclinada(self._a * t, *self._un_tramo(a, b))
        return logaritmo + self._b * t, self._a * media + self._b

    def _cgf(self, t: Arreglo) -> Arreglo:
        return self._X._K(self._a * t) + self._b * t

    def _derivada_cgf(self, t: Arreglo) -> Arreglo:
        return self._imagen(self._X._derivada_K(self._a * t))

    def _cf(self, t: Arreglo) -> Arreglo:
        return np.exp(1j * self._b * t) * self._X._phi(self._a * t)

    def _sin_lo_discreto(self) -> tuple[float, Distribucion]:
        peso, Y = self._X._sin_lo_discreto()
        return peso, self if Y is self._X else Afin(Y, self._a, self._b)

    def _afin(self, a: float, b: float) -> Distribucion:
        if not math.isfinite(a * self._a) or a * self._a == 0:
            return Afin(self, a, b)
        return self._X._operar(a * self._a, a * self._b + b)
