"""Una ley condicionada a caer en un intervalo."""

import math
from functools import cached_property

import numpy as np

from .._base.errores import NoExiste, ParametroInvalido
from .._base.inmutable import llamada, texto
from .._base.tipos import Arreglo, Funcion
from .._numerico.colas import Cola
from .._numerico.cuadratura import MINIMO_FIABLE, Estimacion
from .._numerico.redondeo import arriba
from ._ley import donde, en_un_punto
from ._operacion import Operacion
from .distribucion import Distribucion


def condicion_imposible(a: float, b: float) -> NoExiste:
    """El error de condicionar a un evento de probabilidad 0."""
    return NoExiste(
        f"No se puede condicionar a {texto(a)} < X ≤ {texto(b)}: ese evento tiene probabilidad 0."
    )


def probabilidad_del_tramo(X: Distribucion, a: float, b: float) -> float:
    """P(a < X ≤ b)."""
    return en_un_punto(lambda x: X._masa(x, np.array([b])), a)


def texto_condicionado(X: Distribucion, a: float, b: float) -> str:
    """La llamada a `dado` que construye la ley."""
    limites = {nombre: valor for nombre, valor in (("mayor_que", a), ("hasta", b)) if math.isfinite(valor)}
    return llamada(f"{X!r}.dado", **limites)


class Condicionada(Operacion):
    """La ley de X dado a < X ≤ b. La construye `Distribucion.dado`."""

    def __init__(self, X: Distribucion, a: float, b: float) -> None:
        self._X, self._a, self._b = X, a, b
        self._total = probabilidad_del_tramo(X, a, b)
        if self._total < MINIMO_FIABLE:
            if (
                self._total > 0
                or (a < b == math.inf == X._extremos[1])
                or (b > a == -math.inf == X._extremos[0])
            ):
                raise ParametroInvalido(
                    f"La condición {texto(a)} < X ≤ {texto(b)} tiene una probabilidad menor que 1e-290, "
                    "demasiado pequeña para calcular con ella. Acerca mayor_que o hasta al centro de la ley."
                )
            raise condicion_imposible(a, b)

    def __repr__(self) -> str:
        return texto_condicionado(self._X, self._a, self._b)

    @property
    def _restado(self) -> float:
        return self._X._restado

    @property
    def _costosa(self) -> bool:
        return self._b < math.inf or self._X._costosa  # Con un tope, cada área es una cuadratura.

    @cached_property
    def _tiene_densidad(self) -> bool:
        X = self._X
        if not (X._tiene_densidad and X._tiene_atomos) or self._tabla_de_atomos[1].sum() < 1 - 1e-12:
            return X._tiene_densidad
        # Los átomos suman 1, pero aún podría quedar una densidad diminuta entre ellos.
        bordes = np.unique(np.clip(np.r_[X._hitos, self._a, self._b], self._a, self._b))
        bordes = bordes[np.isfinite(bordes)]
        x = np.r_[(bordes[:-1] + bordes[1:]) / 2, bordes[[0, -1]] + np.array([-1, 1]) * X._centro_y_escala[1]]
        with np.errstate(all="ignore"):
            return bool(X._f(x[self._contiene(x)]).any())

    def _contiene(self, x: Arreglo) -> Arreglo:
        return (x > arriba(self._a)) & (x <= arriba(self._b))

    def _soporte(self) -> tuple[float, float]:
        # Los límites pueden caer en un hueco: el soporte empieza y acaba donde de verdad hay masa.
        X = self._X
        a, b = max(self._a, X._extremos[0]), min(self._b, X._extremos[1])
        con_masa = [self._tabla_de_atomos[0], np.array([x for x in (a, b) if math.isinf(x)])]
        if self._tiene_densidad and a < b:
            bordes = np.unique(np.clip(np.r_[a, X._hitos, b], a, b))
            with np.errstate(all="ignore"):
                lleno = X._masa(bordes[:-1], X._justo_antes(bordes[1:])) > 4e-15 * X._p(bordes[1:])
            con_masa += [bordes[:-1][lleno], bordes[1:][lleno]]
        puntos = np.concatenate(con_masa)
        return (puntos.min(), puntos.max()) if puntos.size else (a, b)

    def _cdf(self, x: Arreglo) -> Arreglo:
        return self._X._masa(np.full(x.size, self._a), x) / self._total

    def _sf(self, x: Arreglo) -> Arreglo:
        resto = self._X._S(x) if self._b == math.inf else self._X._masa(x, np.full(x.size, self._b))
        return resto / self._total

    def _masa(self, a: Arreglo, b: Arreglo) -> Arreglo:
        return self._X._masa(np.clip(a, self._a, self._b), np.clip(b, self._a, self._b)) / self._total

    def _pdf(self, x: Arreglo) -> Arreglo:
        return self._X._f(x) / self._total

    def _logpdf(self, x: Arreglo) -> Arreglo:
        return self._X._logpdf(x) - math.log(self._total)

    def _logsf(self, x: Arreglo) -> Arreglo:
        return self._X._logsf(x) - math.log(self._total) if self._b == math.inf else super()._logsf(x)

    def _pmf(self, x: Arreglo) -> Arreglo:
        return donde(self._contiene(x), self._X._p, x, 0.0) / self._total

    def _error_de(self, cantidad: str, x: Arreglo) -> float:
        if cantidad == "pdf":
            return self._X._error_en(cantidad, x)
        # Cada probabilidad es una resta de dos valores de F o de S: la que `_masa` elige.
        limite = np.array([self._a if cantidad == "cdf" else self._b])
        por_la_izquierda = self._X._F(np.maximum(x, limite)) <= self._X._S(np.minimum(x, limite))
        lados = (("cdf", x[por_la_izquierda]), ("sf", x[~por_la_izquierda]))
        return max(self._X._error_en(lado, np.r_[puntos, limite]) for lado, puntos in lados if puntos.size)

    def _atomos(self) -> tuple[Arreglo, Arreglo]:
        valores, masas = self._X._tabla_de_atomos
        dentro = self._contiene(valores)
        return valores[dentro], masas[dentro] / self._total

    def _quiebres(self) -> Arreglo:
        quiebres = self._X._quiebres()
        return quiebres[self._contiene(quiebres)]

    def _colas(self) -> tuple[Cola, Cola]:
        izquierda, derecha = self._X._las_colas
        return izquierda if self._a == -math.inf else Cola(), derecha if self._b == math.inf else Cola()

    def _cuantil_de_la_base(self, p: Arreglo, q: Arreglo) -> Arreglo:
        debajo = en_un_punto(self._X._F, self._a) + p * self._total
        encima = en_un_punto(self._X._S, self._b) + q * self._total
        salida = donde(debajo <= encima, self._X._cuantil, debajo, 0.0)
        salida = donde(debajo > encima, lambda q: self._X._cuantil(q, superior=True), encima, salida)
        return np.clip(salida, *self._extremos)

    @property
    def _sin_saltos_ni_huecos(self) -> bool:
        return not self._tiene_atomos and not self._quiebres().size

    def _ppf(self, p: Arreglo) -> Arreglo:
        return self._cuantil_de_la_base(p, 1 - p) if self._sin_saltos_ni_huecos else super()._ppf(p)

    def _isf(self, q: Arreglo) -> Arreglo:
        return self._cuantil_de_la_base(1 - q, q) if self._sin_saltos_ni_huecos else super()._isf(q)

    def _integrar(self, h: Funcion, a: float, b: float) -> Estimacion:
        a, b = max(a, self._a), min(b, self._b)
        return self._X._integrar(h, a, b).por(1 / self._total) if a < b else Estimacion()

    def _inclinada(self, t: float, a: float, b: float) -> tuple[float, float]:
        logaritmo, media = self._X._inclinada(t, max(a, self._a), min(b, self._b))
        return logaritmo - math.log(self._total), media

    def _momento(self, k: float) -> float:
        if k == 1 and self._a >= 0 and self._b == math.inf:
            return self._a + en_un_punto(self._X._exceso, self._a) / self._total
        return super()._momento(k)

    def _limitada(self, u: Arreglo, orden: float) -> Arreglo:
        if orden == 1 and self._a >= 0 and self._b == math.inf:
            return self._a + self._capa(np.full(u.size, self._a), u)
        return super()._limitada(u, orden)

    def _stop_loss(self, d: Arreglo) -> Arreglo:
        return self._X._exceso(d) / self._total if self._b == math.inf else super()._stop_loss(d)

    def _capa(self, a: Arreglo, b: Arreglo) -> Arreglo:
        return self._X._integral_de_sf(a, b) / self._total if self._b == math.inf else super()._capa(a, b)

    def _sin_lo_discreto(self) -> tuple[float, Distribucion]:
        peso, Y = self._X._sin_lo_discreto()
        if Y is self._X or (masa := probabilidad_del_tramo(Y, self._a, self._b)) < MINIMO_FIABLE:
            return 1.0, self
        return peso * masa / self._total, Condicionada(Y, self._a, self._b)

    def _dado(self, a: float, b: float) -> Distribucion:
        if max(a, self._a) >= min(b, self._b):
            raise condicion_imposible(a, b)
        return self._X._dado(max(a, self._a), min(b, self._b))
