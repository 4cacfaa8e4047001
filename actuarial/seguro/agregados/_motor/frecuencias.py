"""Lo que el cálculo necesita del número de montos: su función generadora, inclinada y en complejos."""

import math
from abc import ABC, abstractmethod
from typing import Any

import numpy as np
from scipy.special import expit, gammaln, logsumexp, xlog1py, xlogy

from actuarial._base.memoria import perezoso
from actuarial._base.tipos import Arreglo
from actuarial._base.umbrales import CANCELACION, EPSILON, MASA_DESPRECIABLE, MAXIMO_FIABLE
from actuarial._numerico.espectro import log1p, polinomio
from actuarial._numerico.medidas import Medida, SinPresupuesto
from actuarial.seguro.agregados._motor.partes import Partes

_MAXIMO_DE_COEFICIENTES = 2_000_000
#: Con una parte libre de exp(−16) veces la enumerada, su efecto es lineal y aún conserva nueve cifras.
_LOG_EFECTO_LINEAL = -16
#: Al inclinar una tabla se quita lo que pesa menos que esto frente al máximo: alarga el polinomio.
_PROBABILIDAD_INVISIBLE = 1e-60


class Frecuencia(ABC):
    """Un número aleatorio $N$, con función generadora $G$."""

    media: float
    varianza: float
    minimo: float = 0.0
    maximo: float = math.inf
    #: La probabilidad de los valores que no se pudieron tabular.
    omitida = 0.0

    @property
    def fija(self) -> bool:
        """Si no es aleatorio."""
        return self.minimo == self.maximo

    @abstractmethod
    def log_g(self, log_z: Arreglo) -> Arreglo:
        """ln G(z), para z real."""

    @abstractmethod
    def g(self, z: Any) -> Any:
        """G(z) en el disco unidad."""

    @abstractmethod
    def inclinada(self, log_z: float) -> "Frecuencia":
        """El conteo con probabilidades proporcionales a P(N=n) zⁿ."""

    @property
    @abstractmethod
    def otros(self) -> "Frecuencia":
        """Cuántos montos acompañan a uno dado: el conteo con función generadora G'(z)/E[N]."""

    @abstractmethod
    def coeficientes(self, cero: float, resto: float) -> Medida:
        """Los coeficientes de G(cero + resto·t) como serie en t."""

    def log_exceso(self, log_enumerada: Arreglo, log_libre: Arreglo) -> Arreglo:
        """ln G(enumerada + libre) − ln G(enumerada), con unas cifras correctas por diminuta que sea."""
        # Si la resta se anularía, se hace con una parte libre mayor y se reduce en proporción.
        escala = log_enumerada if self.minimo else np.maximum(log_enumerada, 0.0)
        aumentada = np.maximum(log_libre, escala + _LOG_EFECTO_LINEAL)
        diferencia = self.log_g(np.logaddexp(log_enumerada, aumentada)) - self.log_g(log_enumerada)
        return diferencia * np.exp(log_libre - aumentada)

    def _log_cociente(self, enumerada: Any, libre: Any) -> Any:
        """ln G(enumerada + libre) − ln G(enumerada) sin restar, o `None` si no hay fórmula."""
        return None

    def partes(self, enumerada: Any, libre: Any, peso: float) -> tuple[Partes, bool]:
        """Las partes de G(enumerada + libre), y si `varios` heredó el redondeo de `ninguno`.

        `peso` es la masa de la parte libre.
        """
        if not peso:
            return Partes(self.g(enumerada), 0.0, 0.0), False
        ninguno, uno = self.g(enumerada), self.media * self.otros.g(enumerada) * libre
        if self.maximo <= 1:
            return Partes(ninguno, uno, 0.0), False
        if self.media * peso < 0.5 and (cociente := self._log_cociente(enumerada, libre)) is not None:
            return Partes(ninguno, uno, ninguno * np.expm1(cociente) - uno), False
        return Partes(ninguno, uno, self.g(enumerada + libre) - ninguno - uno), True

    def alcance(self) -> Arreglo:
        """Los enteros fuera de los cuales las probabilidades ya no caben en un flotante."""
        radio = 40 * math.sqrt(self.varianza) + 750 * max(
            self.varianza / max(self.media, MASA_DESPRECIABLE), 0.3
        )
        desde, hasta = max(self.media - radio, self.minimo), min(self.media + radio, self.maximo)
        if hasta - desde > _MAXIMO_DE_COEFICIENTES:
            raise SinPresupuesto
        return np.arange(math.floor(desde), math.floor(hasta) + 1.0)


def _desde_cocientes(k: Arreglo, log_cocientes: Arreglo, total: float) -> Medida:
    """Las masas que suman `total`, dados los cocientes de cada una entre la anterior."""
    moda = int((log_cocientes > 0).sum())
    logs = np.concatenate(
        [-np.cumsum(log_cocientes[:moda][::-1])[::-1], [0.0], np.cumsum(log_cocientes[moda:])]
    )
    masas = np.exp(logs)
    return Medida(k, masas * (total / masas.sum()))


class FrecuenciaPoisson(Frecuencia):
    """Poisson de media dada."""

    def __init__(self, media: float) -> None:
        self.media = self.varianza = media

    def log_g(self, log_z: Arreglo) -> Arreglo:
        return self.media * np.expm1(log_z)

    def g(self, z: Any) -> Any:
        return np.exp(self.media * (z - 1))

    def inclinada(self, log_z: float) -> Frecuencia:
        return FrecuenciaPoisson(self.media * np.exp(log_z))

    @property
    def otros(self) -> Frecuencia:
        return self

    def coeficientes(self, cero: float, resto: float) -> Medida:
        k = FrecuenciaPoisson(self.media * resto).alcance()
        return _desde_cocientes(k, np.log(self.media * resto / k[1:]), self.g(min(cero + resto, 1.0)))

    def _log_cociente(self, enumerada: Any, libre: Any) -> Any:
        return self.media * libre


class FrecuenciaBinomial(Frecuencia):
    """Binomial; con p = 1, un número fijo de sumandos."""

    def __init__(self, n: float, p: float = 1.0) -> None:
        self.n, self.p = n, p
        self.media, self.varianza = n * p, n * p * (1 - p)
        self.minimo, self.maximo = n * (p == 1), n

    def log_g(self, log_z: Arreglo) -> Arreglo:
        if self.p == 1:
            return self.n * log_z
        lejos = np.logaddexp(math.log1p(-self.p), np.log(self.p) + log_z)
        return self.n * np.where(np.abs(log_z) < 1, np.log1p(self.p * np.expm1(log_z)), lejos)

    def g(self, z: Any) -> Any:
        if self.n <= 64 or self.p > 0.5:
            return (1 - self.p + self.p * z) ** self.n
        return np.exp(self.n * log1p(self.p * (z - 1)))

    def inclinada(self, log_z: float) -> Frecuencia:
        if self.p == 1:
            return self
        return FrecuenciaBinomial(self.n, float(expit(math.log(self.p) - math.log1p(-self.p) + log_z)))

    @property
    def otros(self) -> Frecuencia:
        return FrecuenciaBinomial(max(self.n - 1, 0), self.p)

    def coeficientes(self, cero: float, resto: float) -> Medida:
        fracaso, exito = 1 - self.p + self.p * cero, self.p * resto
        total = self.g(min(cero + resto, 1.0))
        if not fracaso:
            return Medida(np.array([float(self.n)]), np.array([total]))
        k = FrecuenciaBinomial(self.n, min(exito / (exito + fracaso), 1 - EPSILON / 2)).alcance()
        return _desde_cocientes(k, np.log((self.n - k[:-1]) / k[1:] * (exito / fracaso)), total)

    def _log_cociente(self, enumerada: Any, libre: Any) -> Any:
        base = 1 - self.p + self.p * enumerada
        return self.n * log1p(self.p * libre / base) if np.min(np.abs(base)) > CANCELACION else None


class FrecuenciaBinomialNegativa(Frecuencia):
    """Binomial negativa, con G(z) = (1 − β(z − 1))^(−r)."""

    def __init__(self, r: float, beta: float) -> None:
        self.r, self.beta = r, beta
        self.media, self.varianza = r * beta, r * beta * (1 + beta)

    def log_g(self, log_z: Arreglo) -> Arreglo:
        return -self.r * log1p(-self.beta * np.expm1(log_z))

    def g(self, z: Any) -> Any:
        return np.exp(-self.r * log1p(self.beta * (1 - z)))

    def inclinada(self, log_z: float) -> Frecuencia:
        return FrecuenciaBinomialNegativa(
            self.r, self.beta * np.exp(log_z) / (1 - self.beta * np.expm1(log_z))
        )

    @property
    def otros(self) -> Frecuencia:
        return FrecuenciaBinomialNegativa(self.r + 1, self.beta)

    def coeficientes(self, cero: float, resto: float) -> Medida:
        beta = self.beta * resto / (1 + self.beta * max(1 - cero - resto, 0.0))
        k = FrecuenciaBinomialNegativa(self.r, beta).alcance()
        cocientes = (self.r + k[:-1]) / k[1:] * (beta / (1 + beta))
        return _desde_cocientes(k, np.log(cocientes), self.g(min(cero + resto, 1.0)))

    def _log_cociente(self, enumerada: Any, libre: Any) -> Any:
        return -self.r * log1p(-self.beta * libre / (1 + self.beta * (1 - enumerada)))


class FrecuenciaTabulada(Frecuencia):
    """Cualquier otro conteo, por la lista de sus probabilidades."""

    def __init__(self, valores: Arreglo, masas: Arreglo, omitida: float = 0.0) -> None:
        self.valores, self.masas, self.omitida = valores[masas > 0], masas[masas > 0], omitida
        self.minimo, self.maximo = float(self.valores[0]), float(self.valores[-1])
        self.media = float(self.valores @ self.masas)
        self.varianza = float((self.valores - self.media) ** 2 @ self.masas)

    def log_g(self, log_z: Arreglo) -> Arreglo:
        logs = np.log(self.masas)
        filas = np.array_split(
            np.maximum(log_z, -MAXIMO_FIABLE / max(self.maximo, 1)), 1 + log_z.size * logs.size // 2**20
        )
        return np.concatenate([logsumexp(logs + np.outer(fila, self.valores), axis=1) for fila in filas])

    def g(self, z: Any) -> Any:
        plano = np.atleast_1d(z)
        if self.maximo - self.minimo > 200 * self.valores.size:
            suma = sum(masa * plano**n for n, masa in zip(self.valores, self.masas, strict=True))
        else:
            densas = np.bincount((self.valores - self.minimo).astype(np.int64), self.masas)
            suma = polinomio(densas, plano) * plano**self.minimo
        return np.reshape(suma, np.shape(z))

    def log_exceso(self, log_enumerada: Arreglo, log_libre: Arreglo) -> Arreglo:
        if self.minimo or np.isfinite(log_enumerada).any():
            return super().log_exceso(log_enumerada, log_libre)
        positivos = FrecuenciaTabulada(self.valores[1:], self.masas[1:])
        return np.logaddexp(0.0, positivos.log_g(log_libre) - math.log(self.masas[0]))

    def partes(self, enumerada: Any, libre: Any, peso: float) -> tuple[Partes, bool]:
        if not peso or np.any(enumerada) or self.maximo <= 1:
            return super().partes(enumerada, libre, peso)
        cero, uno = (float(self.masas[self.valores == n].sum()) for n in (0, 1))
        varios = FrecuenciaTabulada(self.valores, self.masas * (self.valores > 1))
        return Partes(cero, uno * libre, varios.g(libre)), False

    def inclinada(self, log_z: float) -> Frecuencia:
        logs = np.log(self.masas) + self.valores * log_z
        masas = np.exp(logs - logs.max())
        return FrecuenciaTabulada(
            self.valores,
            np.where(
                masas > _PROBABILIDAD_INVISIBLE * masas[min(2, masas.size - 1) :].max(),
                masas / masas.sum(),
                0.0,
            ),
        )

    @perezoso
    def otros(self) -> Frecuencia:
        if not self.media:
            return self
        return FrecuenciaTabulada(self.valores - 1, self.valores * self.masas / self.media)

    def coeficientes(self, cero: float, resto: float) -> Medida:
        total = min(cero + resto, 1.0)
        masas = self.masas * total**self.valores
        if not cero:
            return Medida(self.valores, masas)
        n, masas = self.valores[masas > 0], masas[masas > 0]
        k = np.arange(n.max(initial=0) + 1)[:, None]
        if n.size * k.size > 2 * _MAXIMO_DE_COEFICIENTES:
            raise SinPresupuesto
        p, faltan = resto / (cero + resto), np.maximum(n - k, 0)
        logs = gammaln(n + 1) - gammaln(k + 1) - gammaln(faltan + 1) + xlogy(k, p) + xlog1py(faltan, -p)
        return Medida(k.ravel(), np.where(k <= n, np.exp(logs), 0.0) @ masas)


class FrecuenciaLogaritmica(FrecuenciaTabulada):
    """Una logarítmica de parámetro `p`, que la recursión de Panjer reconoce."""

    def __init__(self, p: float, tabla: FrecuenciaTabulada) -> None:
        super().__init__(tabla.valores, tabla.masas, tabla.omitida)
        self.p = p


class FrecuenciaModificada(FrecuenciaTabulada):
    """La suma de las frecuencias `originales`, con las probabilidades de 1, 2… multiplicadas por `factor`."""

    def __init__(self, originales: list[Frecuencia], factor: float, tabla: FrecuenciaTabulada) -> None:
        super().__init__(tabla.valores, tabla.masas, tabla.omitida)
        self.originales, self.factor = originales, factor
