"""Una distribución condicionada a caer en un intervalo."""

import math

import numpy as np

from actuarial._base.arreglos import donde, en_un_punto
from actuarial._base.errores import NoExiste, ParametroInvalido
from actuarial._base.inmutable import llamada, texto
from actuarial._base.memoria import perezoso
from actuarial._base.tipos import TOL_FORMULA, Arreglo, Funcion
from actuarial._numerico.colas import Cola
from actuarial._numerico.cuadratura import MINIMO_FIABLE, Estimacion
from actuarial._numerico.redondeo import HOLGURA, arriba
from actuarial.probabilidad._operacion import Operacion
from actuarial.probabilidad.distribucion import Distribucion


def condicion_imposible(a: float, b: float) -> NoExiste:
    """El error de condicionar a un evento de probabilidad 0."""
    a, b = (0.0 if abs(x) < MINIMO_FIABLE else x for x in (a, b))
    return NoExiste(f"No se puede condicionar a estar entre {a:.12g} y {b:.12g}: tiene probabilidad 0.")


def probabilidad_del_tramo(X: Distribucion, a: float, b: float) -> float:
    """P(a < X ≤ b)."""
    return en_un_punto(lambda x: X._masa_formula(x, np.array([b])), a)


def texto_condicionado(X: Distribucion, a: float, b: float) -> str:
    """La llamada a `dado` que construye la distribución."""
    limites = {}
    for x, nombre, si_precede_a_un_atomo in ((a, "mayor_que", "al_menos"), (b, "hasta", "menor_que")):
        if math.isfinite(x):
            atomo = 0.0 if abs(x) < MINIMO_FIABLE else float(f"{x:.13g}")
            precede = atomo > x and en_un_punto(X._nucleo.justo_antes, atomo) == x
            limites[si_precede_a_un_atomo if precede else nombre] = atomo if precede else x
    return llamada(f"{X!r}.dado", **limites)


class Condicionada(Operacion):
    """La distribución de X dado a < X ≤ b. La construye `Distribucion.dado`."""

    def __init__(self, X: Distribucion, a: float, b: float) -> None:
        self._X, self._a, self._b = X, a, b
        self._total = probabilidad_del_tramo(X, a, b)
        if self._total < MINIMO_FIABLE:
            if (
                self._total > 0
                or (a < b == math.inf == X._nucleo.soporte[1])
                or (b > a == -math.inf == X._nucleo.soporte[0])
            ):
                raise ParametroInvalido(
                    f"La condición {texto(a)} < X <= {texto(b)} tiene una probabilidad menor que 1e-290, "
                    "demasiado pequeña para calcular con ella. Acerca mayor_que o hasta a la mediana."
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

    @perezoso
    def _tiene_densidad(self) -> bool:
        X = self._X
        if not (X._tiene_densidad and X._tiene_atomos) or self._nucleo.atomos[1].sum() < 1 - TOL_FORMULA:
            return X._tiene_densidad
        # Los átomos suman 1, pero aún podría quedar una densidad diminuta entre ellos.
        bordes = np.unique(np.clip(np.r_[X._nucleo.singularidades, self._a, self._b], self._a, self._b))
        bordes = bordes[np.isfinite(bordes)]
        x = np.r_[
            (bordes[:-1] + bordes[1:]) / 2, bordes[[0, -1]] + np.array([-1, 1]) * X._nucleo.centro_y_escala[1]
        ]
        with np.errstate(all="ignore"):
            return bool(X._nucleo.pdf(x[self._contiene(x)]).any())

    def _contiene(self, x: Arreglo) -> Arreglo:
        return (x > arriba(self._a)) & (x <= arriba(self._b))

    def _soporte_formula(self) -> tuple[float, float]:
        # Los límites pueden caer en un hueco: el soporte empieza y acaba donde de verdad hay masa.
        X = self._X
        a, b = max(self._a, X._nucleo.soporte[0]), min(self._b, X._nucleo.soporte[1])
        con_masa = [self._nucleo.atomos[0], np.array([x for x in (a, b) if math.isinf(x)])]
        if self._tiene_densidad and a < b:
            bordes = np.unique(np.clip(np.r_[a, X._nucleo.singularidades, b], a, b))
            with np.errstate(all="ignore"):
                lleno = X._masa_formula(
                    bordes[:-1], X._nucleo.justo_antes(bordes[1:])
                ) > 2 * HOLGURA * X._nucleo.pmf(bordes[1:])
            con_masa += [bordes[:-1][lleno], bordes[1:][lleno]]
        puntos = np.concatenate(con_masa)
        return (puntos.min(), puntos.max()) if puntos.size else (a, b)

    def _cdf_formula(self, x: Arreglo) -> Arreglo:
        return self._X._masa_formula(np.full(x.size, self._a), x) / self._total

    def _sf_formula(self, x: Arreglo) -> Arreglo:
        resto = (
            self._X._nucleo.sf(x)
            if self._b == math.inf
            else self._X._masa_formula(x, np.full(x.size, self._b))
        )
        return resto / self._total

    def _masa_formula(self, a: Arreglo, b: Arreglo) -> Arreglo:
        return self._X._masa_formula(np.clip(a, self._a, self._b), np.clip(b, self._a, self._b)) / self._total

    def _pdf_formula(self, x: Arreglo) -> Arreglo:
        return self._X._nucleo.pdf(x) / self._total

    def _logpdf_formula(self, x: Arreglo) -> Arreglo:
        return self._X._logpdf_formula(x) - math.log(self._total)

    def _logsf_formula(self, x: Arreglo) -> Arreglo:
        return (
            self._X._logsf_formula(x) - math.log(self._total)
            if self._b == math.inf
            else super()._logsf_formula(x)
        )

    def _pmf_formula(self, x: Arreglo) -> Arreglo:
        return donde(self._contiene(x), self._X._nucleo.pmf, x, 0.0) / self._total

    def _error_formula(self, cantidad: str, x: Arreglo) -> float:
        if cantidad == "pdf":
            return self._X._nucleo.error(cantidad, x)
        # Cada probabilidad es una resta de dos valores de F o de S: la que `_masa` elige.
        limite = np.array([self._a if cantidad == "cdf" else self._b])
        por_la_izquierda = self._X._nucleo.cdf(np.maximum(x, limite)) <= self._X._nucleo.sf(
            np.minimum(x, limite)
        )
        lados = (("cdf", x[por_la_izquierda]), ("sf", x[~por_la_izquierda]))
        return max(
            self._X._nucleo.error(lado, np.r_[puntos, limite]) for lado, puntos in lados if puntos.size
        )

    def _atomos_formula(self) -> tuple[Arreglo, Arreglo]:
        valores, masas = self._X._nucleo.atomos
        dentro = self._contiene(valores)
        return valores[dentro], masas[dentro] / self._total

    def _quiebres_formula(self) -> Arreglo:
        quiebres = self._X._quiebres_formula()
        return quiebres[self._contiene(quiebres)]

    def _colas_formula(self) -> tuple[Cola, Cola]:
        izquierda, derecha = self._X._nucleo.colas
        return izquierda if self._a == -math.inf else Cola(), derecha if self._b == math.inf else Cola()

    def _cuantil_de_la_base(self, p: Arreglo, q: Arreglo) -> Arreglo:
        debajo = en_un_punto(self._X._nucleo.cdf, self._a) + p * self._total
        encima = en_un_punto(self._X._nucleo.sf, self._b) + q * self._total
        salida = donde(debajo <= encima, self._X._nucleo.cuantil, debajo, 0.0)
        salida = donde(debajo > encima, lambda q: self._X._nucleo.cuantil(q, superior=True), encima, salida)
        return np.clip(salida, *self._nucleo.soporte)

    @property
    def _sin_saltos_ni_huecos(self) -> bool:
        return not self._tiene_atomos and not self._quiebres_formula().size

    def _ppf_formula(self, p: Arreglo) -> Arreglo:
        return self._cuantil_de_la_base(p, 1 - p) if self._sin_saltos_ni_huecos else super()._ppf_formula(p)

    def _isf_formula(self, q: Arreglo) -> Arreglo:
        return self._cuantil_de_la_base(1 - q, q) if self._sin_saltos_ni_huecos else super()._isf_formula(q)

    def _integrar_formula(self, h: Funcion, a: float, b: float) -> Estimacion:
        a, b = max(a, self._a), min(b, self._b)
        return self._X._integrar_formula(h, a, b).por(1 / self._total) if a < b else Estimacion()

    def _inclinada_formula(self, t: float, a: float, b: float) -> tuple[float, float]:
        logaritmo, media = self._X._inclinada_formula(t, max(a, self._a), min(b, self._b))
        return logaritmo - math.log(self._total), media

    def _momento_formula(self, k: float) -> float:
        if k == 1 and self._a >= 0 and self._b == math.inf:
            return self._a + en_un_punto(self._X._nucleo.stop_loss, self._a) / self._total
        return super()._momento_formula(k)

    def _limitada_formula(self, u: Arreglo, orden: float) -> Arreglo:
        if orden == 1 and self._a >= 0 and self._b == math.inf:
            return self._a + self._capa_formula(np.full(u.size, self._a), u)
        return super()._limitada_formula(u, orden)

    def _stop_loss_formula(self, d: Arreglo) -> Arreglo:
        return (
            self._X._nucleo.stop_loss(d) / self._total
            if self._b == math.inf
            else super()._stop_loss_formula(d)
        )

    def _capa_formula(self, a: Arreglo, b: Arreglo) -> Arreglo:
        return (
            self._X._nucleo.capa(a, b) / self._total if self._b == math.inf else super()._capa_formula(a, b)
        )

    def _parte_continua_formula(self) -> tuple[float, Distribucion]:
        peso, Y = self._X._parte_continua_formula()
        if Y is self._X or (masa := probabilidad_del_tramo(Y, self._a, self._b)) < MINIMO_FIABLE:
            return 1.0, self
        return peso * masa / self._total, Condicionada(Y, self._a, self._b)

    def _dado_formula(self, a: float, b: float) -> Distribucion:
        if max(a, self._a) >= min(b, self._b):
            raise condicion_imposible(a, b)
        return self._X._dado_formula(max(a, self._a), min(b, self._b))
