"""La distribución de una función monótona de una variable."""

import math
from typing import NamedTuple

import numpy as np

from actuarial._base.arreglos import donde, en_un_punto
from actuarial._base.errores import ParametroInvalido, retener_avisos
from actuarial._base.memoria import perezoso
from actuarial._base.tipos import TOL_CUADRATURA, TOL_FORMULA, Arreglo, Funcion
from actuarial._base.umbrales import MAXIMO_FIABLE, MINIMO_FIABLE
from actuarial._numerico.colas import Cola, estimar_cola
from actuarial._numerico.cuadratura import Estimacion
from actuarial._numerico.derivadas import derivar
from actuarial._numerico.raices import primer_punto
from actuarial._numerico.redondeo import HOLGURA, agrupar, cerca
from actuarial.probabilidad._operacion import Operacion
from actuarial.probabilidad.distribucion import Distribucion

#: Un tramo constante con menos probabilidad se atribuye al redondeo de g, no a un átomo.
_MASA_MINIMA = 1e-11
_NIVELES = np.r_[10.0 ** -np.arange(15, 2, -0.25), np.linspace(0.01, 0.5, 250)]
#: El paso relativo con que se mira si g es constante a la derecha de un punto.
_PASO_DE_UNA_MESETA = 1e-7
#: Una meseta de un extremo con más probabilidad que esta es un átomo, aunque venga del redondeo de g.
_MASA_DE_UN_EXTREMO = 1e-6


class Tabulacion(NamedTuple):
    """Los valores `y` de una función en unos puntos crecientes `x`."""

    x: Arreglo
    y: Arreglo


def tabular(X: Distribucion, g: Funcion) -> Tabulacion:
    """g en los átomos de X y en unos 600 cuantiles. Exige que esté definida."""
    n = X._nucleo
    x = n.atomos[0]
    if n.tiene_densidad:
        with retener_avisos():  # Solo son puntos en que mirar a g.
            cuantiles = np.r_[n.cuantil(_NIVELES), n.cuantil(_NIVELES, superior=True)]
        x = np.union1d(x, cuantiles[(cuantiles > n.soporte[0]) & (cuantiles < n.soporte[1])])
    y = g(x)
    if (indefinida := np.isnan(y) | (np.isinf(y) & (n.pmf(x) > _NIVELES[0]))).any():
        raise ParametroInvalido(
            f"g debe estar definida en todo el soporte, pero falla en {x[indefinida][0]:.6g}."
        )
    return Tabulacion(x, y)


class Transformada(Operacion):
    """La distribución de g(X), con g monótona. La construye `_ramas.transformar`.

    Una g decreciente, de signo −1, se trata como una función creciente de −X, que es lo que guarda `_X`.
    """

    def __init__(self, X: Distribucion, g: Funcion, tabla: Tabulacion, signo: int, texto: str) -> None:
        self._funcion, self._signo, self._texto = g, signo, texto
        self._X = signo * X
        self._x, self._y = (signo * tabla.x)[::signo], np.maximum.accumulate(tabla.y[::signo])

    def _g(self, x: Arreglo) -> Arreglo:
        return self._funcion(self._signo * x + 0.0)

    def __repr__(self) -> str:
        return self._texto

    @perezoso
    def _tiene_densidad(self) -> bool:
        return self._X._tiene_densidad and self._nucleo.atomos[1].sum() < 1 - TOL_CUADRATURA

    @property
    def _tiene_atomos(self) -> bool:
        return bool(self._nucleo.atomos[0].size)

    @property
    def _costosa(self) -> bool:
        return True

    def _ultimo(self, y: Arreglo, *, estricto: bool = False) -> Arreglo:
        """El mayor x con g(x) ≤ y, o con g(x) < y si es `estricto`."""
        if not self._X._tiene_densidad:
            return np.r_[-np.inf, self._x][np.searchsorted(self._y, y, side="left" if estricto else "right")]
        a, b = self._X._nucleo.soporte
        i = np.searchsorted(self._y, y, side="left" if estricto else "right")
        bordes = np.r_[np.nextafter(a, -np.inf), self._x, np.nextafter(b, np.inf)]

        def pasa(x: Arreglo, meta: Arreglo) -> Arreglo:
            imagen = self._g(x)
            return np.where(np.isnan(imagen), x > self._x[0], imagen >= meta if estricto else imagen > meta)

        x = np.nextafter(primer_punto(pasa, y, bordes[i], bordes[i + 1]), -np.inf)
        if self._X._tiene_atomos:  # Un átomo que no cumple no debe colarse por redondeo.
            atomo = self._X._atomo_cercano_formula(x)
            return np.where(cerca(atomo, x) & pasa(atomo, y), self._X._nucleo.justo_antes(atomo), x)
        return x

    def _preimagen(self, y: Arreglo) -> Arreglo:
        if self._tiene_atomos:
            atomo = self._atomo_cercano_formula(y)
            y = np.where(cerca(atomo, y), atomo * (1 + np.sign(atomo) * HOLGURA / 2), y)
        return donde(np.isfinite(y), self._ultimo, y, y)

    def _soporte_formula(self) -> tuple[float, float]:
        extremos = []
        for extremo, vecino, sentido in zip(self._X._nucleo.soporte, self._x[[0, -1]], (-1, 1), strict=True):
            if math.isnan(valor := en_un_punto(self._g, extremo)):  # Se estima el límite acercándose.
                pasos = 10.0 ** np.arange(0, 300, 10)
                with np.errstate(all="ignore"):
                    y = self._g(
                        vecino + sentido * pasos
                        if math.isinf(extremo)
                        else extremo + (vecino - extremo) / pasos
                    )
                y = y[~np.isnan(y)]
                valor = (
                    y[-1]
                    if y.size < 2 or abs(y[-1] - y[-2]) <= TOL_FORMULA * np.abs(y).max()
                    else sentido * math.inf
                )
            extremos.append(valor)
        return min(extremos[0], self._y[0]), max(extremos[1], self._y[-1])

    def _cdf_formula(self, x: Arreglo) -> Arreglo:
        return self._X._nucleo.cdf(self._preimagen(x))

    def _sf_formula(self, x: Arreglo) -> Arreglo:
        return self._X._nucleo.sf(self._preimagen(x))

    def _logsf_formula(self, x: Arreglo) -> Arreglo:
        x, (a, b) = self._preimagen(x), self._X._nucleo.soporte
        return donde(
            (x > a) & (x < min(b, MAXIMO_FIABLE)),
            self._X._logsf_formula,
            x,
            np.where(x > a, -np.inf, np.log(self._X._nucleo.sf(x))),
        )

    def _masa_formula(self, a: Arreglo, b: Arreglo) -> Arreglo:
        return self._X._masa_formula(self._preimagen(a), self._preimagen(b))

    def _atomos_formula(self) -> tuple[Arreglo, Arreglo]:
        X = self._X
        valores, masas = self._g(X._nucleo.atomos[0]), X._nucleo.atomos[1]
        if X._tiene_densidad:
            mesetas, suyas = self._mesetas()
            aparte = ~np.isin(valores, mesetas)
            valores, masas = np.r_[valores[aparte], mesetas], np.r_[masas[aparte], suyas]
        return agrupar(valores[np.isfinite(valores)], masas[np.isfinite(valores)])

    def _mesetas(self) -> tuple[Arreglo, Arreglo]:
        """Los valores en que g es constante con probabilidad positiva, y esa probabilidad."""
        X, x, escala = self._X, self._x, self._X._nucleo.centro_y_escala[1]
        valores, masas = np.empty(0), np.empty(0)
        for _ in range(40):  # Cada ronda busca en los huecos que dejan las mesetas ya encontradas.
            y = self._g(x)
            plano = (
                self._g(x + _PASO_DE_UNA_MESETA * np.minimum(np.abs(x) + MINIMO_FIABLE, escala)) == y
            ) | (X._nucleo.pmf(x) > 0)
            plano[1:] |= y[1:] == y[:-1]
            if (candidatos := np.union1d(valores, y[plano & np.isfinite(y)])).size > 20_000:
                raise ParametroInvalido(
                    "g tiene más de 20 000 escalones. Para redondear una distribución, usa discretizar."
                )
            desde, hasta = self._ultimo(candidatos, estricto=True), self._ultimo(candidatos)
            suyas = X._masa_formula(desde, hasta) if candidatos.size else masas
            reales = (suyas > _MASA_MINIMA) & ~self._por_redondeo(candidatos, desde, hasta, suyas)
            hay_nuevas, valores, masas = reales.sum() > valores.size, candidatos[reales], suyas[reales]
            if not hay_nuevas or valores.size < 2:
                break
            desde, hasta = hasta[reales][:-1], desde[reales][1:]
            huecos = X._masa_formula(desde, np.maximum(hasta, desde)) > _MASA_MINIMA
            x = np.linspace(desde[huecos], hasta[huecos], 6, axis=1)[:, 1:-1].ravel()
        return valores, masas

    def _por_redondeo(self, y: Arreglo, desde: Arreglo, hasta: Arreglo, masas: Arreglo) -> Arreglo:
        """Si una meseta es un escalón entre flotantes vecinos, como los de 1 − x² junto a 0.

        La de un extremo es un átomo de todos modos si pesa: ninguna densidad podría representarla.
        """
        a, b = self._X._nucleo.soporte
        desde, hasta = np.maximum(desde, a), np.minimum(hasta, b)
        antes, despues = (
            self._g(np.clip(x + s * (hasta - desde) / 4, a, b)) for x, s in ((desde, -1), (hasta, 1))
        )
        con_atomo = np.isin(y, self._g(self._X._nucleo.atomos[0]))
        en_un_extremo = ((desde == a) | (hasta == b)) & (masas > _MASA_DE_UN_EXTREMO)
        return (despues - antes <= 16 * np.spacing(np.abs(y))) & ~con_atomo & ~en_un_extremo

    def _densidad_y_error(self, y: Arreglo) -> tuple[Arreglo, float]:
        """f(x) / g′(x) y el mayor error relativo de la derivada."""
        a, b = self._X._nucleo.soporte
        x = np.clip(self._ultimo(y), a, b)
        if self._tiene_atomos:  # Al final del soporte, la meseta queda a la derecha.
            x = np.where(y >= self._nucleo.soporte[1], np.clip(self._ultimo(y, estricto=True), a, b), x)
        alcance = np.maximum(np.abs(x), self._X._nucleo.centro_y_escala[1])
        pendiente, error = derivar(self._g, x, np.minimum(x - a, alcance), np.minimum(b - x, alcance))
        densidad = self._X._nucleo.pdf(x)
        salto = np.abs(self._g(x) - y) > TOL_CUADRATURA * (np.abs(y) + np.abs(pendiente * x))
        util = (
            (densidad > 0)
            & ~salto
            & (self._nucleo.pmf(y) == 0)
            & (y > self._nucleo.soporte[0])
            & (y < self._nucleo.soporte[1])
        )
        salida = np.where((densidad > 0) & ~salto & (pendiente > 0), densidad / pendiente, 0.0)
        return salida, float((error / np.abs(pendiente))[util].max(initial=0))

    def _pdf_formula(self, x: Arreglo) -> Arreglo:
        return self._densidad_y_error(x)[0]

    def _error_formula(self, cantidad: str, x: Arreglo) -> float:
        propio = self._densidad_y_error(x)[1] if cantidad == "pdf" and self._tiene_densidad else 0.0
        return propio + self._X._nucleo.error(cantidad, self._preimagen(x))

    def _quiebres_formula(self) -> Arreglo:
        puntos = np.r_[self._g(self._X._quiebres_formula()), self._nucleo.atomos[0]]
        return np.unique(puntos[(puntos > self._nucleo.soporte[0]) & (puntos < self._nucleo.soporte[1])])

    def _colas_formula(self) -> tuple[Cola, Cola]:
        centro, escala = self._nucleo.centro_y_escala

        def cola(lado: int, signo: int) -> Cola:
            if math.isfinite(self._nucleo.soporte[lado]):
                return Cola()
            acumulada = self._nucleo.sf if lado else self._nucleo.cdf
            # Solo en una familia paramétrica es fiable ln S donde S ya se redondea a 0.
            if lado and self._X._tiene_densidad and hasattr(self._X, "_parametros"):
                return estimar_cola(
                    lambda d: self._logsf_formula(centro + d), escala, densidad=False, de_formula=True
                )
            if self._X._tiene_densidad:
                return estimar_cola(lambda d: np.log(acumulada(centro + signo * d)), escala, densidad=False)
            y = self._nucleo.atomos[0][::signo]
            y = y[signo * (y - centro) > 0]
            x, logaritmos = np.log(signo * (y - centro)), np.log(acumulada(y))
            return estimar_cola(
                lambda d: np.interp(np.log(d), x, logaritmos, right=-np.inf), escala, densidad=False
            )

        return cola(0, -1), cola(1, 1)

    def _ppf_formula(self, p: Arreglo) -> Arreglo:
        return self._g(self._X._nucleo.cuantil(p))

    def _isf_formula(self, q: Arreglo) -> Arreglo:
        return self._g(self._X._nucleo.cuantil(q, superior=True))

    def _rvs_formula(self, n: int, generador: "np.random.Generator") -> Arreglo:
        return self._g(self._X._rvs_formula(n, generador).astype(float))

    def _integrar_formula(self, h: Funcion, a: float, b: float) -> Estimacion:
        desde, hasta = self._preimagen(np.array([a, b])).tolist()
        return (
            self._X._integrar_formula(lambda x: h(self._g(x)), desde, hasta)
            if desde < hasta
            else Estimacion()
        )

    def _cf_formula(self, t: Arreglo) -> Arreglo:
        def una(t: float) -> complex:
            # Integrar sobre X evita derivar g; solo falla si hay demasiadas oscilaciones.
            real = self._integrar_formula(lambda y: np.cos(t * y), -math.inf, math.inf)
            imaginaria = self._integrar_formula(lambda y: np.sin(t * y), -math.inf, math.inf)
            valor = complex(real.valor, imaginaria.valor)
            if real.error + imaginaria.error <= self._tolerancia * abs(valor):
                return valor
            return complex(Distribucion._cf_formula(self, np.array([t]))[0])

        return np.array([una(punto) for punto in t.tolist()])
