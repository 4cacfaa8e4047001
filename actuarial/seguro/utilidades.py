"""Las funciones de utilidad con nombre."""

import math

import numpy as np

from actuarial._base import validacion as v
from actuarial._base.errores import ParametroInvalido
from actuarial._base.inmutable import llamada, texto
from actuarial._base.tipos import Arreglo, Funcion
from actuarial._numerico.redondeo import HOLGURA
from actuarial.probabilidad.distribucion import Distribucion
from actuarial.seguro.utilidad import Utilidad


class UtilidadLineal(Utilidad):
    """$u(w)=w$: la de quien es neutral al riesgo y decide por el valor esperado.

    Examples:
        >>> from actuarial import Exponencial, UtilidadLineal
        >>> UtilidadLineal().prima_maxima(Exponencial(media=100), riqueza=500)
        100.0
    """

    def __init__(self) -> None:
        pass

    def __repr__(self) -> str:
        return "UtilidadLineal()"

    def _u(self, w: Arreglo) -> Arreglo:
        return w.copy()

    def _aversion(self, w: Arreglo) -> Arreglo:
        return np.zeros(w.size)

    def _esperada(self, X: Distribucion) -> float:
        return X.mean()

    def _prima_maxima(self, X: Distribucion, w: float) -> float:
        return X.mean()

    _equivalente, _prima_minima = _esperada, _prima_maxima


class UtilidadCuadratica(Utilidad):
    r"""$u(w)=w-c\,w^2$, para $w\le 1/(2c)$, que es hasta donde crece.

    Solo mira la media y la varianza. Su aversión aumenta con la riqueza.

    Args:
        coeficiente: El número $c>0$.

    Examples:
        >>> from actuarial import Discreta, UtilidadCuadratica
        >>> X = Discreta([0, 10], [0.5, 0.5])
        >>> round(UtilidadCuadratica(0.01).prima_maxima(X, riqueza=10), 4)
        5.2769
    """

    def __init__(self, coeficiente: float) -> None:
        self.coeficiente = v.positivo("coeficiente", coeficiente)
        self._saciedad = 0.5 / self.coeficiente

    def __repr__(self) -> str:
        return llamada("UtilidadCuadratica", self.coeficiente)

    def _u(self, w: Arreglo) -> Arreglo:
        return np.where(w <= self._saciedad * (1 + HOLGURA), w * (1 - self.coeficiente * w), np.nan)

    def _dominio(self, w: float) -> tuple[float, float]:
        return -math.inf, self._saciedad

    def _aversion(self, w: Arreglo) -> Arreglo:
        return 1 / np.maximum(self._saciedad - w, 0.0)

    def _recargo(self, X: Distribucion, signo: int, w: float) -> float:
        """Lo que el equivalente cierto de w + signo · X queda por debajo de su media."""
        self._exigir_dominio(X, signo, w, self._dominio(w))
        if math.isinf(varianza := X.var()) or not varianza:
            return varianza
        holgura = self._saciedad - w - signo * X.mean()
        return varianza / (math.hypot(holgura, math.sqrt(varianza)) + holgura)

    def _esperada(self, X: Distribucion) -> float:
        self._exigir_dominio(X, 1, 0.0, self._dominio(0))
        return X.mean() - self.coeficiente * X.moment(2)

    def _equivalente(self, X: Distribucion) -> float:
        return -self._recargo(X, 1, 0.0) + X.mean()

    def _prima_maxima(self, X: Distribucion, w: float) -> float:
        self._evaluar(np.array([w]), "riqueza")
        return self._recargo(X, -1, w) + X.mean()

    def _prima_minima(self, X: Distribucion, w: float) -> float:
        self._evaluar(np.array([w]), "riqueza")
        self._exigir_dominio(
            X, -1, w + X._nucleo.soporte[0] if X._nucleo.soporte[0] > -math.inf else w, self._dominio(w)
        )
        if math.isinf(desviacion := X.std()) or not desviacion:
            return X.mean() + desviacion
        if (holgura := self._saciedad - w) < desviacion:
            raise ParametroInvalido(
                f"Con riqueza={texto(w)}, ninguna prima compensa el riesgo dentro del dominio de {self!r}, "
                f"que acaba en {self._saciedad:.6g}. Usa un coeficiente menor."
            )
        raiz = math.sqrt((holgura - desviacion) * (holgura + desviacion))
        prima = X.mean() + desviacion**2 / (holgura + raiz)
        self._exigir_dominio(X, -1, w + prima, self._dominio(w))
        return prima


class UtilidadExponencial(Utilidad):
    """$u(w)=-e^{-aw}$. Sus dos primas valen $K_X(a)/a$, sea cual sea la riqueza.

    Args:
        aversion: La aversión absoluta $a>0$. Su inverso es un monto: la tolerancia al riesgo.

    Examples:
        >>> from actuarial import Exponencial, UtilidadExponencial
        >>> u = UtilidadExponencial(0.005)
        >>> round(u.prima_maxima(Exponencial(media=100), riqueza=1e9), 2)
        138.63
    """

    def __init__(self, aversion: float) -> None:
        self.aversion = v.positivo("aversion", aversion)

    def __repr__(self) -> str:
        return llamada("UtilidadExponencial", self.aversion)

    def _u(self, w: Arreglo) -> Arreglo:
        return -np.exp(-self.aversion * w)

    def _aversion(self, w: Arreglo) -> Arreglo:
        return np.full(w.size, self.aversion)

    def _esperada(self, X: Distribucion) -> float:
        return -X.mgf(-self.aversion)

    def _equivalente(self, X: Distribucion) -> float:
        return 0.0 - X.cgf(-self.aversion) / self.aversion

    def _prima_maxima(self, X: Distribucion, w: float) -> float:
        return X.cgf(self.aversion) / self.aversion

    _prima_minima = _prima_maxima


class _Isoelastica(Utilidad):
    """Las utilidades de aversión relativa constante, 1 − γ. El logaritmo es el caso γ = 0."""

    _gamma = 0.0

    def _dominio(self, w: float) -> tuple[float, float]:
        return 0.0, math.inf

    def _ganancia(self, w: float) -> tuple[Funcion, float]:
        if not w:
            return self._u, 0.0
        return (lambda cambio: self._normalizada(np.log1p(cambio / w))), 0.0

    def _normalizada(self, logaritmo: Arreglo) -> Arreglo:
        """(z^γ − 1)/γ a partir de ln z: decide igual que u, sin desbordarse ni perder cifras."""
        return np.expm1(self._gamma * logaritmo) / self._gamma if self._gamma else logaritmo

    def _equivalente(self, X: Distribucion) -> float:
        self._exigir_dominio(X, 1, 0.0, self._dominio(0))
        if (centro := X._nucleo.centro_y_escala[0]) <= 0:
            return super()._equivalente(X)

        def relativa(x: Arreglo) -> Arreglo:
            return self._normalizada(np.log(x / centro))

        return self._cierto(relativa, 0.0, X, 1, 0.0, self._dominio(0), "El equivalente cierto")

    def _aversion(self, w: Arreglo) -> Arreglo:
        return (1 - self._gamma) / w if self._gamma != 1 else np.zeros(w.size)


class UtilidadLogaritmica(_Isoelastica):
    r"""$u(w)=\ln w$, para $w>0$. Su equivalente cierto es la media geométrica.

    Examples:
        >>> from actuarial import Lognormal, UtilidadLogaritmica
        >>> round(UtilidadLogaritmica().esperada(Lognormal(mu=3, sigma=1)), 6)
        3.0
    """

    def __init__(self) -> None:
        pass

    def __repr__(self) -> str:
        return "UtilidadLogaritmica()"

    def _u(self, w: Arreglo) -> Arreglo:
        return np.log(w)


class UtilidadPotencia(_Isoelastica):
    r"""$u(w)=w^\gamma$, para $w\ge0$. Si $\gamma<0$ es $-w^\gamma$, para que crezca, y pide $w>0$.

    Args:
        exponente: $\gamma\ne0$. Menor que 1 describe aversión al riesgo; mayor que 1, gusto por él.

    Examples:
        >>> from actuarial import Uniforme, UtilidadPotencia
        >>> round(UtilidadPotencia(0.5).prima_maxima(Uniforme(0, 9), riqueza=9), 6)
        5.0
    """

    def __init__(self, exponente: float) -> None:
        self.exponente = self._gamma = v.real("exponente", exponente)
        if not self.exponente:
            raise v.invalido("exponente", 0, "ser distinto de 0", "Ese caso límite es UtilidadLogaritmica().")

    def __repr__(self) -> str:
        return llamada("UtilidadPotencia", self.exponente)

    def _u(self, w: Arreglo) -> Arreglo:
        return np.where(w >= 0, math.copysign(1, self.exponente) * (w + 0.0) ** self.exponente, np.nan)

    def _diverge(self, X: Distribucion, signo: int, w: float) -> bool:
        """Si la cola de w + signo · X hace infinita la utilidad esperada."""
        self._exigir_dominio(X, signo, w, self._dominio(w))
        return self.exponente > 0 and bool(X._nucleo.divergencia(self.exponente, (int(signo > 0),)))

    def _esperada(self, X: Distribucion) -> float:
        if self._diverge(X, 1, 0.0):
            return math.inf
        return (
            X.moment(self.exponente) if self.exponente > 0 <= X._nucleo.soporte[0] else super()._esperada(X)
        )

    def _equivalente(self, X: Distribucion) -> float:
        return math.inf if self._diverge(X, 1, 0.0) else super()._equivalente(X)

    def _prima_maxima(self, X: Distribucion, w: float) -> float:
        self._evaluar(np.array([w]), "riqueza")
        return -math.inf if self._diverge(X, -1, w) else super()._prima_maxima(X, w)
