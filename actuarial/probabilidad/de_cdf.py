"""Distribuciones definidas por la función de distribución de un usuario."""

import itertools
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from actuarial._base import validacion as v
from actuarial._base.arreglos import donde
from actuarial._base.errores import ParametroInvalido
from actuarial._base.llamadas import con_ayuda
from actuarial._base.memoria import perezoso
from actuarial._base.textos import llamada, texto
from actuarial._base.tipos import TOL_CUADRATURA, TOL_FORMULA, Arreglo, Funcion, Valores
from actuarial._base.umbrales import EPSILON, MAXIMO_EXPLORADO, MINIMO_FIABLE
from actuarial._numerico.colas import Cola
from actuarial._numerico.cuadratura import Estimacion, integrar, sumar
from actuarial._numerico.derivadas import derivar
from actuarial._numerico.paneles import gauss
from actuarial._numerico.raices import primer_punto
from actuarial._numerico.redondeo import antes, arriba
from actuarial.probabilidad._cola_de_f import INICIO_DE_LA_COLA, ColaDeF
from actuarial.probabilidad.continua import leer_soporte
from actuarial.probabilidad.distribucion import Distribucion

#: Los cuantiles en que se buscan saltos: se encuentra cualquiera que tenga más de 1/500 de probabilidad.
_NIVELES = (np.arange(500) + 0.382) / 500
#: Un salto menor no se distingue de una subida muy empinada entre dos flotantes vecinos.
_MENOR_SALTO = 1e-7


class DesdeCdf(Distribucion):
    """Lo que devuelve `desde_cdf`. Integra sobre los cuantiles, para no depender de derivar F."""

    def __init__(self, F: Callable[[Any], Any], soporte: tuple[float, float], atomos: Valores) -> None:
        self._funcion, self._intervalo = v.funcion("F", F), leer_soporte(soporte)
        dados, (a, b) = np.unique(v.finitos("atomos", atomos)), self._intervalo
        self._texto = llamada("desde_cdf", F, self._intervalo, **({"atomos": dados} if dados.size else {}))
        with np.errstate(all="ignore"):
            cuantiles = self._inversa(_NIVELES)
            self._revisar(cuantiles)
            # Un salto hallado puede quedar a un flotante de su sitio, si F se escribió con «≤».
            hallados = [float(f"{x:.15g}") for x in cuantiles[self._salto(cuantiles) > _MENOR_SALTO]]
            valores = np.unique([*dados, *hallados, *filter(math.isfinite, (a, b))])
            masas = self._salto(valores)
        con_masa = masas > np.where(np.isin(valores, dados), TOL_FORMULA, _MENOR_SALTO)
        if (sin_salto := np.setdiff1d(dados, valores[con_masa])).size:
            raise v.invalido(
                "atomos", dados, "tener solo puntos en que F salta", f"No salta en {texto(sin_salto[0])}."
            )
        self._valores, self._masas = valores[con_masa], masas[con_masa]

    def __repr__(self) -> str:
        return self._texto

    def _del_usuario(self, x: Arreglo) -> Arreglo:
        """La función del usuario, que solo se evalúa dentro del soporte."""
        a, b = self._intervalo
        dentro, y = (
            (x >= a) & (x < b) & (np.abs(x) < MAXIMO_EXPLORADO),
            np.where(x > max(a, min(b, 0)), 1.0, 0.0),
        )
        y[x >= b] = 1.0
        # Muy lejos, la fórmula puede desbordarse (∞/∞) donde F ya vale 0 o 1.
        y[dentro] = np.where(np.isfinite(valores := self._funcion(x[dentro])), valores, y[dentro])
        return y

    def _inversa(self, p: Arreglo) -> Arreglo:
        a, b = self._intervalo
        return primer_punto(lambda x, p: self._del_usuario(x) >= p, p, np.nextafter(a, -np.inf), b)

    def _salto(self, x: Arreglo) -> Arreglo:
        return self._del_usuario(np.nextafter(arriba(x), np.inf)) - self._del_usuario(antes(x))

    def _revisar(self, cuantiles: Arreglo) -> None:
        """Exige que F crezca de 0 a 1."""
        a, b = self._intervalo
        origen = a if math.isfinite(a) else b if math.isfinite(b) else 0.0
        pasos = 2.0 ** np.arange(-30, 60, 0.25)
        x = np.r_[cuantiles, origen - pasos, origen + pasos, np.linspace(a, b, 201)]
        x = np.unique(x[(x > a) & (x < b) & (np.abs(x) < MAXIMO_EXPLORADO)])
        y = self._funcion(x)
        if (indefinida := np.isnan(y) & (x <= cuantiles[-1]) & (x >= cuantiles[0])).any():
            raise ParametroInvalido(
                f"F debe estar definida en el soporte, pero falla en {x[indefinida][0]:.6g}."
            )
        x, y = x[np.isfinite(y)], y[np.isfinite(y)]
        if (fuera := (y < -TOL_FORMULA) | (y > 1 + TOL_FORMULA)).any():
            i = fuera.argmax()
            raise ParametroInvalido(
                f"F debe estar entre 0 y 1, pero vale {y[i]:.6g} en {x[i]:.6g}. Revisa el soporte."
            )
        if (baja := np.diff(y) < -TOL_FORMULA).any():
            raise ParametroInvalido(
                f"F no puede decrecer, pero baja cerca de {x[1:][baja][0]:.6g}. Debe dar P(X <= x), y no la "
                "supervivencia ni la densidad."
            )
        for extremo, limite in ((a, 0), (b, 1)):
            valor = self._del_usuario(np.array([math.copysign(MAXIMO_EXPLORADO / 2, extremo)]))[0]
            if math.isinf(extremo) and abs(valor - limite) > TOL_CUADRATURA:
                raise ParametroInvalido(
                    f"F debe tender a {limite} hacia {extremo}, pero tiende a {valor:.6g}."
                )

    @property
    def _tiene_atomos(self) -> bool:
        return bool(self._valores.size)

    @property
    def _tiene_densidad(self) -> bool:
        return bool(self._masas.sum() < 1 - TOL_FORMULA)

    def _soporte_formula(self) -> tuple[float, float]:
        return self._intervalo if self._tiene_densidad else (self._valores[0], self._valores[-1])

    def _centro_y_escala_formula(self) -> tuple[float, float]:
        bajo, centro, alto = self._inversa(np.array([0.1, 0.5, 0.9])).tolist()
        return centro, alto - bajo or abs(centro) or 1.0

    def _atomos_formula(self) -> tuple[Arreglo, Arreglo]:
        return self._valores, self._masas

    def _quiebres_formula(self) -> Arreglo:
        return np.setdiff1d(self._valores, self._intervalo)

    def _cdf_formula(self, x: Arreglo) -> Arreglo:
        return self._sin_escalones(self._por_la_derecha(x), x, self._intervalo[0])

    def _sin_escalones(self, p: Arreglo, x: Arreglo, extremo: float) -> Arreglo:
        """Junto a un extremo, una resta como 1 − exp(−x) avanza de redondeo en redondeo: se integra f."""
        if (
            math.isfinite(extremo)
            and (i := np.flatnonzero((p < INICIO_DE_LA_COLA) & (1 - (1 - p) == p))).size
        ):
            integral = np.abs(gauss(self._pdf_formula, np.full(i.size, extremo), x[i], 2))
            p[i] = np.where((integral > 0) & (np.abs(integral - p[i]) <= 4 * EPSILON), integral, p[i])
        return p

    def _por_la_derecha(self, x: Arreglo) -> Arreglo:
        """La función del usuario, con el salto ya dado en cada átomo."""
        if self._tiene_atomos:
            x = np.where(
                self._pmf_formula(x) > 0, np.nextafter(arriba(self._atomo_cercano_formula(x)), np.inf), x
            )
        return np.clip(self._del_usuario(x), 0, 1)

    def _sf_formula(self, x: Arreglo) -> Arreglo:
        resta, cola = (
            1 - self._por_la_derecha(x),
            self._las_colas[1],
        )  # `_error_formula` dice lo que se pierde.
        return (
            donde(cola.cubre(x), cola.sf, x, resta)
            if cola
            else self._sin_escalones(resta, x, self._intervalo[1])
        )

    @perezoso
    def _restado_en_F(self) -> float:
        """1 si F trae el redondeo de un 1 también donde es pequeña, como 1 − exp(−x); si no, 0.

        Se suma a F antes de derivarla, para que la derivación cuente con ese ruido.
        """
        F = self._del_usuario(self._inversa(INICIO_DE_LA_COLA * _NIVELES[::50]))
        return float((2 - (2 - 4 * F) == 4 * F).all())

    def _densidad_y_error(self, x: Arreglo) -> tuple[Arreglo, Arreglo]:
        """La derivada de F, sin cruzar ningún salto."""
        bordes = np.r_[-np.inf, self._nucleo.singularidades, np.inf]
        i = np.searchsorted(bordes, x, side="right") - (x >= self._intervalo[1])
        x = np.minimum(x, antes(bordes[i])) if self._tiene_atomos else x
        alcance = np.maximum(np.abs(x), self._nucleo.centro_y_escala[1])
        izquierda, derecha = np.minimum(x - bordes[i - 1], alcance), np.minimum(bordes[i] - x, alcance)
        densidad, error = derivar(
            lambda x: self._restado_en_F + self._por_la_derecha(x), x, izquierda, derecha
        )
        return np.where(densidad > error, densidad, 0.0), error

    def _pdf_formula(self, x: Arreglo) -> Arreglo:
        cola = self._las_colas[1]
        lejos = cola.cubre(x) if cola else np.zeros(x.size, dtype=bool)
        densidad = donde(~lejos, lambda x: self._densidad_y_error(x)[0], x, 0.0)
        return donde(lejos, cola.pdf, x, densidad) if cola else densidad

    def _error_formula(self, cantidad: str, x: Arreglo) -> float:
        if cantidad == "cdf":
            return 0.0
        if cantidad == "sf":
            return float(EPSILON / 2 / self._sf_formula(x).min())
        (densidad, error), F = self._densidad_y_error(x), self._cdf_formula(x)
        en_un_hueco = (densidad == 0) & (np.minimum(F, 1 - F) > _MENOR_SALTO)
        return float((error / densidad)[~en_un_hueco].max(initial=0))

    @perezoso
    def _las_colas(self) -> tuple[ColaDeF | None, ColaDeF | None]:
        """La de −X y la de X, si no son acotadas."""
        a, b = self._nucleo.soporte
        return (
            None
            if math.isfinite(a)
            else ColaDeF(lambda x: self._del_usuario(-x), lambda q: -self._inversa(q)),
            None
            if math.isfinite(b)
            else ColaDeF(lambda x: 1 - self._del_usuario(x), lambda q: self._inversa(1 - q)),
        )

    def _colas_formula(self) -> tuple[Cola, Cola]:
        izquierda, derecha = (cola.clasificar() if cola else Cola() for cola in self._las_colas)
        return izquierda, derecha

    def _integrar_densidad_formula(self, h: Funcion, a: float, b: float) -> Estimacion:
        n, (izquierda, derecha), partes = self._nucleo, self._las_colas, []
        for desde, hasta in itertools.pairwise(
            [a, *self._valores[(self._valores > a) & (self._valores < b)], b]
        ):
            menor, mayor = n.cdf(np.array([desde, hasta])) - [0, n.pmf(np.array([hasta]))[0]]
            if izquierda and desde == -math.inf:
                menor = min(mayor, INICIO_DE_LA_COLA)
                partes.append(izquierda.integrar(lambda x: h(-x), menor))
            if derecha and hasta == math.inf:
                mayor = max(menor, 1 - INICIO_DE_LA_COLA)
                partes.append(cola := derecha.integrar(h, 1 - mayor))
                partes.append(Estimacion(0.0, abs(cola.valor) * EPSILON / (1 - mayor + MINIMO_FIABLE)))
            if mayor - menor > 4 * EPSILON * mayor:
                partes.append(integrar(lambda p: h(np.clip(self._inversa(p), a, b)), [menor, mayor]))
        return sumar(partes)


@con_ayuda
def desde_cdf(F: Callable[[Any], Any], soporte: tuple[float, float], *, atomos: Valores = ()) -> Distribucion:
    r"""La distribución continua, discreta o mixta que tiene esa función de distribución.

    La supervivencia sale de restar $1-F$, así que pierde cifras donde es menor que $10^{-7}$, y ahí
    avisa. Si conoces la densidad, `Continua` no tiene ese límite. Una cola que es una potencia o una
    exponencial hasta donde $F$ se distingue de 1 se supone que sigue igual.
    Como monto de un total, una $F$ con otra cola, o que resta términos casi iguales, puede tardar
    decenas de segundos: usa entonces `Continua`.

    Args:
        F: $P(X\le x)$. Solo se evalúa dentro del soporte, y puede usar `math` o un `if`.
        soporte: El par `(a, b)`; sus extremos pueden ser infinitos. Si `F` no empieza en 0 o no llega
            a 1, lo que falta es un átomo en ese extremo.
        atomos: Los puntos interiores en que `F` salta. Los saltos de más de 0.002 se encuentran solos.

    Examples:
        >>> from actuarial import desde_cdf
        >>> X = desde_cdf(lambda x: 0.2 + 0.6 * x**2, (0, 1))
        >>> round(X.pmf(0), 6), round(X.pmf(1), 6), round(X.mean(), 6)
        (0.2, 0.2, 0.6)
    """
    return DesdeCdf(F, soporte, atomos)
