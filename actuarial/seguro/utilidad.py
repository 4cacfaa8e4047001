"""Utilidad esperada: equivalente cierto y las primas que aceptan asegurado y aseguradora."""

import functools
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from actuarial._base import validacion as v
from actuarial._base.arreglos import en_un_punto
from actuarial._base.errores import NoExiste, ParametroInvalido, avisar
from actuarial._base.inmutable import Inmutable, llamada, texto
from actuarial._base.tipos import TOL_CUADRATURA, TOL_FORMULA, Arreglo, Funcion, Resultado, Valores
from actuarial._base.umbrales import CANCELACION, MAXIMO_FIABLE
from actuarial._numerico.cuadratura import Estimacion, sumar
from actuarial._numerico.progreso import con_progreso
from actuarial._numerico.raices import primer_punto
from actuarial._numerico.redondeo import EPSILON, HOLGURA
from actuarial.probabilidad.distribucion import Distribucion, distribucion
from actuarial.seguro import _sondeo

_TOL_DERIVADA = 1e-6
#: El paso relativo de una diferencia finita: la raíz del redondeo.
_PASO = 1e-8
#: Los cuantiles en que se comprueba que una utilidad propia crece.
_NIVELES = np.r_[1e-6, 1e-4, np.linspace(0.001, 0.999, 41), 1 - 1e-4, 1 - 1e-6]
_calculando = con_progreso("Calculando la utilidad esperada")


class Utilidad(Inmutable):
    """Una función de utilidad $u(w)$ creciente, y las decisiones que se siguen de ella.

    Se evalúa llamándola: `u(100)`. Si la riqueza puede salir de su dominio, por pequeña que sea la
    probabilidad, se lanza `ParametroInvalido`. Las utilidades con nombre usan fórmulas que no pierden
    cifras con riquezas grandes; con una función propia, esa pérdida llega con un `AvisoDePrecision`.

    Args:
        funcion: La utilidad de una riqueza. Puede usar NumPy, `math` o un `if`. Su dominio es el
            intervalo en que no falla ni da NaN.

    Examples:
        >>> import math
        >>> from actuarial import Uniforme, Utilidad
        >>> u = Utilidad(math.sqrt)
        >>> round(u.prima_maxima(Uniforme(0, 9), riqueza=9), 6)
        5.0
    """

    def __init__(self, funcion: Callable[[Any], Any]) -> None:
        self._propia, self.funcion = _sondeo.FuncionCreciente(funcion), funcion

    def __repr__(self) -> str:
        return llamada("Utilidad", self.funcion)

    def __call__(self, w: Valores) -> Resultado:
        return v.aplicar(self._evaluar, v.finitos("w", w))

    @_calculando
    def esperada(self, X: Distribucion) -> float:
        """La utilidad esperada $E[u(X)]$ de una riqueza aleatoria `X`. Tras una pérdida es `w - X`.

        Examples:
            >>> from actuarial import Discreta, UtilidadPotencia
            >>> UtilidadPotencia(0.5).esperada(Discreta([0, 100], [0.5, 0.5]))
            5.0
        """
        with np.errstate(all="ignore"):
            return float(self._esperada(distribucion("X", X)))

    @_calculando
    def equivalente_cierto(self, X: Distribucion) -> float:
        """La riqueza segura $c$ que vale lo mismo que la aleatoria `X`: $u(c)=E[u(X)]$.

        Examples:
            >>> from actuarial import Discreta, UtilidadLogaritmica
            >>> X = Discreta([25, 100], [0.5, 0.5])
            >>> round(UtilidadLogaritmica().equivalente_cierto(X), 6)
            50.0
        """
        with np.errstate(all="ignore"):
            return float(self._equivalente(distribucion("X", X)))

    @_calculando
    def prima_maxima(self, X: Distribucion, riqueza: Valores) -> Resultado:
        """Lo más que se paga por librarse de la pérdida `X`: el $G$ con $u(w-G)=E[u(w-X)]$.

        Examples:
            >>> from actuarial import Uniforme, UtilidadLogaritmica
            >>> round(UtilidadLogaritmica().prima_maxima(Uniforme(0, 1), riqueza=10), 7)
            0.5043886
        """
        return _por_riqueza(self._prima_maxima, X, riqueza)

    @_calculando
    def prima_minima(self, X: Distribucion, riqueza: Valores) -> Resultado:
        """Lo menos que se cobra por asumir la pérdida `X`: el $H$ con $u(w)=E[u(w+H-X)]$.

        Examples:
            >>> from actuarial import Discreta, UtilidadLogaritmica
            >>> X = Discreta([0, 60], [0.5, 0.5])
            >>> round(UtilidadLogaritmica().prima_minima(X, riqueza=40), 6)
            40.0
        """
        return _por_riqueza(self._prima_minima, X, riqueza)

    def aversion_absoluta(self, w: Valores) -> Resultado:
        """El coeficiente de Arrow y Pratt, $-u''(w)/u'(w)$.

        Una función propia se deriva numéricamente, con tolerancia 1e-6.

        Examples:
            >>> from actuarial import UtilidadLogaritmica
            >>> UtilidadLogaritmica().aversion_absoluta(50)
            0.02
        """

        def nucleo(w: Arreglo) -> Arreglo:
            self._evaluar(w)
            return self._aversion(w)

        return v.aplicar(nucleo, v.finitos("w", w))

    # Lo que una utilidad con nombre sustituye por sus fórmulas.

    def _u(self, w: Arreglo) -> Arreglo:
        """La utilidad, o NaN fuera del dominio."""
        return self._propia(w)

    def _dominio(self, w: float) -> tuple[float, float]:
        """Los extremos del dominio, que contiene a w."""
        return _sondeo.dominio(self._u, w)

    def _ganancia(self, w: float) -> tuple[Funcion, float]:
        """Un múltiplo positivo de u(w + δ) − u(w), como función de δ, y su error de redondeo."""
        base = en_un_punto(self._u, w)
        pendiente = (
            np.nanmax(np.r_[0.0, np.abs(self._u(w * np.array([1 - _PASO, 1 + _PASO])) - base)]) / _PASO
        )
        return (lambda cambio: self._u(w + cambio) - base), EPSILON * (abs(base) + pendiente)

    def _aversion(self, w: Arreglo) -> Arreglo:
        def en(w: float) -> float:
            primera, segunda, error, radio = _sondeo.derivadas(self._u, w)
            if not primera > 0:
                raise NoExiste(
                    f"La aversión no existe en w={texto(w)}: la utilidad no tiene ahí derivada positiva."
                )
            if abs(segunda) <= error <= TOL_CUADRATURA * primera / radio:
                return 0.0
            avisar("La aversión absoluta", error / abs(segunda) if segunda else math.inf, _TOL_DERIVADA)
            return -segunda / primera

        return np.array([en(punto) for punto in w.tolist()])

    def _esperada(self, X: Distribucion) -> float:
        centro = X._nucleo.centro_y_escala[0]
        self._evaluar(np.array([centro]), "La riqueza")
        media = self._promedio(self._u, X, 1, 0.0, self._dominio(centro), 0.0)
        return X._nucleo.comprobar(self._vigilar_cola(media, self._u, X, 1), "La utilidad esperada")

    def _equivalente(self, X: Distribucion) -> float:
        centro = X._nucleo.centro_y_escala[0]
        self._evaluar(np.array([centro]), "La riqueza")
        return self._cierto(self._u, 0.0, X, 1, 0.0, self._dominio(centro), "El equivalente cierto")

    def _prima_maxima(self, X: Distribucion, w: float) -> float:
        self._evaluar(np.array([w]), "riqueza")
        return 0.0 - self._cierto(*self._ganancia(w), X, -1, w, self._dominio(w), "La prima máxima")

    def _prima_minima(self, X: Distribucion, w: float) -> float:
        from scipy.optimize import brentq

        self._evaluar(np.array([w]), "riqueza")
        (ganancia, ruido), (piso, techo) = self._ganancia(w), self._dominio(w)
        (a, b), (centro, escala) = X._nucleo.soporte, X._nucleo.centro_y_escala
        if a == b:
            return a
        # Las primas con las que la riqueza final no sale del dominio.
        menor = max(a, b + (piso - w)) if math.isfinite(piso) else a
        mayor = min(b, a + (techo - w)) if math.isfinite(techo) else b
        if menor > mayor or menor == math.inf or mayor == -math.inf:
            raise self._fuera(w - b if b - a > w - piso else w - a, "La riqueza final")

        @functools.cache
        def balance(prima: float) -> Estimacion:
            return self._promedio(ganancia, X, -1, prima, (piso, techo), w, ruido=ruido, estricto=False)

        def signo(prima: float) -> float:
            if math.isnan(valor := balance(prima).valor):
                raise NoExiste("La prima mínima no existe: la utilidad esperada no está definida.")
            # Dentro del redondeo de u ya no hay raíz que afinar.
            return 0.0 if abs(valor) <= ruido else math.asinh(min(max(valor, -MAXIMO_FIABLE), MAXIMO_FIABLE))

        bajo = alto = min(max(centro, menor), mayor)
        sentido = 1 if signo(alto) < 0 else -1
        if math.isinf(balance(alto).valor) and math.isinf(b if sentido > 0 else a):
            self._exigir_que_crezca(ganancia, X, -1, alto)
            return -X._nucleo.comprobar(
                balance(alto), "La prima mínima"
            )  # Una cola que ninguna prima compensa.
        for paso in escala * 4.0 ** np.arange(30):
            bajo, alto = alto, min(max(alto + sentido * paso, menor), mayor)
            if sentido * signo(alto) >= 0:
                break
            if alto in (menor, mayor):
                self._exigir_que_crezca(ganancia, X, -1, alto)
                if math.isinf(balance(alto).valor):
                    return sentido * math.inf
                raise ParametroInvalido(
                    f"Con riqueza={texto(w)}, la prima que iguala las utilidades dejaría la riqueza final "
                    f"fuera del dominio de {self!r}. Cambia la riqueza o acota la pérdida con una Cobertura."
                )
        else:
            self._exigir_que_crezca(ganancia, X, -1, centro)
            avisar("La prima mínima", math.inf, 0, "No se encontró ninguna que compense el riesgo.")
            return sentido * math.inf
        prima = brentq(signo, bajo, alto, xtol=1 / MAXIMO_FIABLE, rtol=4 * EPSILON, maxiter=300, disp=False)
        self._exigir_que_crezca(ganancia, X, -1, prima)
        final = self._vigilar_cola(balance(prima), ganancia, X, -1)
        referencia = prima if a >= 0 < prima else max(abs(prima), CANCELACION * escala)
        paso = referencia / 1000
        otra = prima + paso if prima + paso <= mayor else prima - paso
        pendiente = abs(balance(otra).valor - final.valor) / paso
        error = final.error + 2 * ruido + EPSILON * final.magnitud
        if prima - menor > 16 * EPSILON * abs(prima):
            avisar("La prima mínima", _cociente(error, pendiente * referencia), X._nucleo.tolerancia)
        return prima

    # Lo que sigue vale para todas.

    def _fuera(self, w: float, nombre: str) -> ParametroInvalido:
        if nombre in ("w", "riqueza"):
            return v.invalido(nombre, w, f"estar en el dominio de {self!r}")
        return ParametroInvalido(
            f"{nombre} puede llegar a {w + 0.0:.6g}, fuera del dominio de {self!r}. Cambia la riqueza, "
            "acota la pérdida con Cobertura(limite=…) o usa una utilidad definida en toda la recta."
        )

    def _evaluar(self, w: Arreglo, nombre: str = "w") -> Arreglo:
        valores = self._u(w)
        if (indefinida := np.isnan(valores) | (np.isinf(valores) & (w == 0))).any():
            raise self._fuera(float(w[indefinida][0]), nombre)
        return valores

    def _exigir_dominio(
        self, X: Distribucion, signo: int, origen: float, dominio: tuple[float, float], *, atomos: bool = True
    ) -> bool:
        """Falla si `origen + signo · X` sale del dominio. Dice si toca un borde en que u no es finita."""
        singular = False
        for x in X._nucleo.soporte:
            w = origen + signo * x
            holgura = HOLGURA * (abs(origen) + abs(x)) if math.isfinite(x) else 0.0
            if not dominio[0] - holgura <= w <= dominio[1] + holgura:
                raise self._fuera(w, "La riqueza final")
            for borde in filter(math.isfinite, dominio):
                if abs(w - borde) <= holgura and not math.isfinite(en_un_punto(self._u, borde)):
                    if atomos and en_un_punto(X._nucleo.pmf, x):
                        raise self._fuera(borde, "La riqueza final")
                    singular = True
        return singular

    def _promedio(
        self,
        h: Funcion,
        X: Distribucion,
        signo: int,
        suma: float,
        dominio: tuple[float, float],
        w: float,
        *,
        ruido: float = 0.0,
        estricto: bool = True,
    ) -> Estimacion:
        """E[h(δ)] para el cambio de riqueza δ = suma + signo · X, a partir de la riqueza w."""
        singular = self._exigir_dominio(X, signo, w + suma, dominio, atomos=estricto)
        if singular and not estricto and en_un_punto(X._nucleo.pmf, X._nucleo.soporte[1]):
            return Estimacion(-math.inf)  # Al buscar una prima, dejar un átomo en el borde es cobrar poco.

        def con_margen(margen: float) -> Estimacion:
            bajo, alto = (borde - w + lado * margen for borde, lado in zip(dominio, (1, -1), strict=True))
            return _integrar_con_ruido(X, lambda x: h(np.clip(suma + signo * x, bajo, alto)), ruido)

        if not singular or not (margen := EPSILON * (abs(w) + abs(suma))):
            return con_margen(0.0)
        # El redondeo no deja ver de cerca el borde: lo que cambia al alejarse de él mide el error.
        cerca, lejos = con_margen(margen), con_margen(16 * margen)
        return cerca._replace(error=cerca.error + abs(cerca.valor - lejos.valor))

    def _cierto(
        self,
        h: Funcion,
        ruido: float,
        X: Distribucion,
        signo: int,
        w: float,
        dominio: tuple[float, float],
        cantidad: str,
    ) -> float:
        """El cambio seguro δ con h(δ) = E[h(signo · X)]."""
        media = self._vigilar_cola(self._promedio(h, X, signo, 0.0, dominio, w, ruido=ruido), h, X, signo)
        a, b = sorted(signo * extremo for extremo in X._nucleo.soporte)
        if a == b:
            return a
        self._exigir_que_crezca(h, X, signo, 0.0)
        if not math.isfinite(media.valor):
            X._nucleo.comprobar(media, cantidad)
            return a if media.valor < 0 else b
        error = media.error + ruido + EPSILON * media.magnitud
        centro = signo * X._nucleo.centro_y_escala[0]

        def llega(cambio: Arreglo, meta: Arreglo) -> Arreglo:
            valores = h(cambio)
            return np.where(np.isnan(valores), cambio > centro, valores >= meta)

        bajo, cambio, alto = primer_punto(llega, media.valor + np.array([-error, 0.0, error]), a, b).tolist()
        referencia = max(abs(cambio), CANCELACION * X._nucleo.centro_y_escala[1] if a < 0 < b else 0.0)
        avisar(cantidad, _cociente((alto - bajo) / 2, referencia), X._nucleo.tolerancia)
        return cambio

    @property
    def _es_propia(self) -> bool:
        return type(self)._u is Utilidad._u

    def _exigir_que_crezca(self, h: Funcion, X: Distribucion, signo: int, suma: float) -> None:
        if not self._es_propia:
            return
        x = np.r_[
            X._nucleo.cuantil(_NIVELES), [extremo for extremo in X._nucleo.soporte if math.isfinite(extremo)]
        ]
        valores = h(np.unique(suma + signo * np.r_[x, np.linspace(x.min(), x.max(), 200)]))
        valores = valores[np.isfinite(valores)]
        if valores.size and (
            np.ptp(valores) == 0 or (np.diff(valores) < -_TOL_DERIVADA * np.ptp(valores)).any()
        ):
            raise ParametroInvalido(
                f"{self!r} debe crecer en todas las riquezas posibles, pero baja o no cambia. Revisa su "
                "signo y su escala: con una riqueza muy grande, el redondeo puede dejarla constante."
            )

    def _vigilar_cola(self, media: Estimacion, h: Funcion, X: Distribucion, signo: int) -> Estimacion:
        """Sin FGM, una función propia que crece más que toda potencia puede divergir muy lejos."""
        centro, escala = X._nucleo.centro_y_escala
        for cola, sentido in zip(X._nucleo.colas, (-1, 1), strict=True):
            if self._es_propia and cola.fgm == 0 and math.isfinite(media.valor):
                lejos = h(signo * (centro + sentido * escala * 10.0 ** np.arange(0, 21, 2)))
                if np.isinf(lejos).any():
                    return media._replace(error=math.inf)
        return media


def _integrar_con_ruido(X: Distribucion, h: Funcion, ruido: float) -> Estimacion:
    """E[h(X)]. Sumar a h un pedestal, y restarlo después, evita que la cuadratura persiga su redondeo."""
    pedestal = ruido / EPSILON / 16
    if pedestal and X._nucleo.tiene_densidad and X._nucleo.tolerancia <= TOL_CUADRATURA:
        masa = X._nucleo.integrar(np.ones_like, -math.inf, math.inf)
        if masa.error < TOL_FORMULA / 10:
            return sumar(
                [X._nucleo.integrar(lambda x: h(x) + pedestal, -math.inf, math.inf), masa.por(-pedestal)]
            )
    return X._nucleo.integrar(h, -math.inf, math.inf)


def _cociente(error: float, valor: float) -> float:
    return error / valor if valor else math.inf if error else 0.0


def _por_riqueza(
    prima: Callable[[Distribucion, float], float], X: Distribucion, riqueza: Valores
) -> Resultado:
    distribucion("X", X)
    return v.aplicar(lambda w: np.array([prima(X, una) for una in w.tolist()]), v.finitos("riqueza", riqueza))
