"""Cambios de escala y de origen."""

import math

import numpy as np

from actuarial._base.errores import avisar
from actuarial._base.inmutable import texto
from actuarial._base.tipos import Arreglo, Funcion
from actuarial._numerico.colas import Cola
from actuarial._numerico.cuadratura import Estimacion
from actuarial._numerico.redondeo import EPSILON, HOLGURA, agrupar, cerca, sin_resto
from actuarial.probabilidad._operacion import Operacion, error_al_despejar
from actuarial.probabilidad.distribucion import Distribucion


class Afin(Operacion):
    """La distribución de aX + b, con a ≠ 0. La construyen los operadores de `Distribucion`."""

    _por_cumulantes = True

    def __init__(self, X: Distribucion, a: float, b: float) -> None:
        self._X, self._a, self._b = X, a, b
        if self._resta and X._tiene_densidad:
            centro, escala = X._nucleo.centro_y_escala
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
        resta = self._b < 0 or self._nucleo.soporte[0] < self._b
        return abs(self._a) * self._X._restado + resta * abs(self._b)

    @property
    def _resta(self) -> bool:
        """Si aX y b pueden tener signos opuestos."""
        return any(self._a * x * np.sign(self._b) < 0 for x in self._X._nucleo.soporte if self._b)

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
            atomo = self._X._atomo_cercano_formula(x)
            margen = HOLGURA * np.maximum(np.abs(self._imagen(atomo)), np.abs(self._a * atomo))
            margen += HOLGURA * abs(self._a) * self._X._restado
            return np.where(np.abs(self._imagen(atomo) - y) <= margen, atomo, x)
        return x

    def _tramo(self, a: Arreglo, b: Arreglo) -> tuple[Arreglo, Arreglo]:
        """El tramo de X, también abierto por la izquierda, que corresponde a (a, b]."""
        a, b = self._preimagen(a), self._preimagen(b)
        return (a, b) if self._a > 0 else (self._X._nucleo.justo_antes(b), self._X._nucleo.justo_antes(a))

    def _un_tramo(self, a: float, b: float) -> tuple[float, float]:
        desde, hasta = self._tramo(np.array([a]), np.array([b]))
        return float(desde[0]), float(hasta[0])

    def _soporte_formula(self) -> tuple[float, float]:
        a, b = np.sort(self._imagen_exacta(np.array(self._X._nucleo.soporte)))
        return a, b

    def _cdf_formula(self, x: Arreglo) -> Arreglo:
        x = self._preimagen(x)
        return self._X._nucleo.cdf(x) if self._a > 0 else self._X._nucleo.sf(self._X._nucleo.justo_antes(x))

    def _sf_formula(self, x: Arreglo) -> Arreglo:
        x = self._preimagen(x)
        return self._X._nucleo.sf(x) if self._a > 0 else self._X._nucleo.cdf(self._X._nucleo.justo_antes(x))

    def _masa_formula(self, a: Arreglo, b: Arreglo) -> Arreglo:
        return self._X._masa_formula(*self._tramo(a, b))

    def _pdf_formula(self, x: Arreglo) -> Arreglo:
        return self._X._nucleo.pdf(np.clip(self._preimagen(x), *self._X._nucleo.soporte)) / abs(self._a)

    def _logpdf_formula(self, x: Arreglo) -> Arreglo:
        return self._X._logpdf_formula(np.clip(self._preimagen(x), *self._X._nucleo.soporte)) - math.log(
            abs(self._a)
        )

    def _logsf_formula(self, x: Arreglo) -> Arreglo:
        if self._a < 0:
            return super()._logsf_formula(x)
        return self._X._logsf_formula(np.clip(self._preimagen(x), *self._X._nucleo.soporte))

    def _pmf_formula(self, x: Arreglo) -> Arreglo:
        return self._X._nucleo.pmf(self._preimagen(x))

    def _error_formula(self, cantidad: str, x: Arreglo) -> float:
        if self._a < 0:
            cantidad = {"cdf": "sf", "sf": "cdf"}.get(cantidad, cantidad)
        return error_al_despejar(self._X, cantidad, self._preimagen(x), self._resta * abs(self._b / self._a))

    def _atomos_formula(self) -> tuple[Arreglo, Arreglo]:
        valores, masas = self._X._nucleo.atomos
        return agrupar(self._imagen_exacta(valores), masas)

    def _atomo_cercano_formula(self, x: Arreglo) -> Arreglo:
        return self._imagen_exacta(self._X._atomo_cercano_formula((x - self._b) / self._a))

    def _quiebres_formula(self) -> Arreglo:
        return np.sort(self._imagen(self._X._quiebres_formula()))

    def _colas_formula(self) -> tuple[Cola, Cola]:
        izquierda, derecha = (cola.escalada(self._a) for cola in self._X._nucleo.colas)
        return (izquierda, derecha) if self._a > 0 else (derecha, izquierda)

    def _cuantil_de_la_base(self, p: Arreglo, *, superior: bool) -> Arreglo:
        if self._a < 0 and (
            self._tiene_atomos or self._quiebres_formula().size
        ):  # Una meseta se recorre al revés.
            return super()._isf_formula(p) if superior else super()._ppf_formula(p)
        return self._imagen_exacta(self._X._nucleo.cuantil(p, superior=superior == (self._a > 0)))

    def _ppf_formula(self, p: Arreglo) -> Arreglo:
        return self._cuantil_de_la_base(p, superior=False)

    def _isf_formula(self, q: Arreglo) -> Arreglo:
        return self._cuantil_de_la_base(q, superior=True)

    def _rvs_formula(self, n: int, generador: "np.random.Generator") -> Arreglo:
        return self._imagen_exacta(self._X._rvs_formula(n, generador))

    def _integrar_formula(self, h: Funcion, a: float, b: float) -> Estimacion:
        return self._X._integrar_formula(
            lambda x: h(np.clip(self._imagen(x), *self._nucleo.soporte)), *self._un_tramo(a, b)
        )

    def _momento_formula(self, k: float) -> float:
        if self._b == 0 and (self._a > 0 or k == int(k)):
            return self._a**k * self._X._momento_formula(k)
        return super()._momento_formula(k)

    def _cumulante_formula(self, k: int) -> float:
        return (
            self._a * self._X._nucleo.media + self._b
            if k == 1
            else self._a**k * self._X._cumulante_formula(k)
        )

    def _momento_central_formula(self, k: int) -> float:
        return self._a**k * self._X._momento_central_formula(k)

    def _limitada_formula(self, u: Arreglo, orden: float) -> Arreglo:
        if self._a > 0 and self._b < 0 <= (inicio := self._nucleo.soporte[0]) and orden == 1:
            return inicio + self._capa_formula(np.full(u.size, inicio), u)
        if self._a > 0 and (self._b == 0 or orden == 1):
            return self._a**orden * self._X._nucleo.limitada(self._preimagen(u), orden) + self._b
        return super()._limitada_formula(u, orden)

    def _stop_loss_formula(self, d: Arreglo) -> Arreglo:
        return (
            self._a * self._X._nucleo.stop_loss(self._preimagen(d))
            if self._a > 0
            else super()._stop_loss_formula(d)
        )

    def _capa_formula(self, a: Arreglo, b: Arreglo) -> Arreglo:
        if self._a < 0:
            return super()._capa_formula(a, b)
        desde, hasta = self._tramo(a, b)
        # La altura media de S por el ancho original: el redondeo de la preimagen no altera el ancho.
        altura = self._X._nucleo.capa(desde, hasta) / (hasta - desde)
        return np.where(hasta > desde, altura, self._X._nucleo.sf(desde)) * (b - a)

    def _inclinada_formula(self, t: float, a: float, b: float) -> tuple[float, float]:
        logaritmo, media = self._X._inclinada_formula(self._a * t, *self._un_tramo(a, b))
        return logaritmo + self._b * t, self._a * media + self._b

    def _cgf_formula(self, t: Arreglo) -> Arreglo:
        return self._X._nucleo.cgf(self._a * t) + self._b * t

    def _derivada_cgf_formula(self, t: Arreglo) -> Arreglo:
        return self._imagen(self._X._nucleo.derivada_cgf(self._a * t))

    def _cf_formula(self, t: Arreglo) -> Arreglo:
        return np.exp(1j * self._b * t) * self._X._nucleo.cf(self._a * t)

    def _parte_continua_formula(self) -> tuple[float, Distribucion]:
        peso, Y = self._X._parte_continua_formula()
        return peso, self if Y is self._X else Afin(Y, self._a, self._b)

    def _afin_formula(self, a: float, b: float) -> Distribucion:
        if not math.isfinite(a * self._a) or a * self._a == 0:
            return Afin(self, a, b)
        return self._X._operar(a * self._a, a * self._b + b)
