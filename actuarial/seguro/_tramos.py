"""Los tramos rectos de una función de pago, y lo que cada uno aporta a una esperanza."""

import functools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from actuarial._base.arreglos import en_un_punto
from actuarial._base.errores import retener_avisos
from actuarial._base.tipos import Arreglo
from actuarial._base.umbrales import MASA_DESPRECIABLE
from actuarial._numerico.cuadratura import MINIMO_FIABLE, Estimacion
from actuarial._numerico.redondeo import arriba, cerca, sin_resto
from actuarial.probabilidad._condicionada import Condicionada, probabilidad_del_tramo
from actuarial.probabilidad.distribucion import Distribucion


@functools.lru_cache(maxsize=256)
def _sin_resto(y: float, escala: float) -> float:
    return float(sin_resto(np.array(y), np.array(escala)))


class Tramo(NamedTuple):
    """La función vale `base + pendiente · (x − ancla)` para `desde < x ≤ hasta`."""

    desde: float
    hasta: float
    pendiente: float = 0.0
    ancla: float = 0.0
    base: float = 0.0

    def _valor(self, x: float) -> float:
        if not self.pendiente:
            return self.base
        y = self.base + self.pendiente * (x - self.ancla)
        return _sin_resto(y, self.pendiente * abs(x)) if self.ancla and x != self.ancla else y

    @property
    def bajo(self) -> float:
        """El límite de la función al inicio del tramo."""
        return self._valor(self.desde)

    @property
    def alto(self) -> float:
        """El valor de la función al final del tramo."""
        return self._valor(self.hasta)

    def contiene(self, x: Arreglo) -> Arreglo:
        """Si x está en el tramo, perdonando el redondeo."""
        return (x > arriba(self.desde)) & (x <= arriba(self.hasta))

    def recta(self, x: Arreglo) -> Arreglo:
        """La función, prolongada como constante fuera del tramo."""
        if not self.pendiente:
            return np.full(x.shape, self.base)
        return self.base + self.pendiente * (np.clip(x, self.desde, self.hasta) - self.ancla)

    def limpia(self, x: Arreglo) -> Arreglo:
        """Como `recta`, sin restos del redondeo: un átomo cae donde lo espera quien lo escribe."""
        y = self.recta(x)
        if not self.pendiente or (self.pendiente, self.ancla, self.base) == (1, 0, 0):
            return y
        y = np.clip(sin_resto(y, np.maximum(self.pendiente * np.abs(x), np.abs(y))), self.bajo, self.alto)
        y = np.where((x <= self.desde) | cerca(x, self.desde), self.bajo, y)
        return np.where((x >= self.hasta) | cerca(x, self.hasta), self.alto, y)

    def inversa(self, y: Arreglo) -> Arreglo:
        """El punto del tramo en que una función con pendiente queda más cerca de y."""
        x = np.clip(self.ancla + (y - self.base) / self.pendiente, self.desde, self.hasta)
        return np.where(y >= self.alto, self.hasta, x)


def evaluar(tramos: Sequence[Tramo], x: Arreglo) -> Arreglo:
    """La función de unos tramos contiguos."""
    salida = tramos[0].limpia(x)
    for tramo in tramos[1:]:
        pasa = x > arriba(tramo.desde)
        salida[pasa] = tramo.limpia(x[pasa])
    return salida


def con_masa(X: Distribucion, tramos: Sequence[Tramo]) -> list[Tramo]:
    """Los tramos que tocan el soporte de X. Rozarlo por un redondeo no cuenta."""
    inicio, fin = X._nucleo.soporte
    utiles = [
        tramo
        for tramo in tramos
        if tramo.desde < min(tramo.hasta, fin)
        and not cerca(tramo.desde, fin)
        and (en_un_punto(X._nucleo.pmf, inicio) > 0 if cerca(tramo.hasta, inicio) else tramo.hasta > inicio)
    ]
    return utiles or [next(tramo for tramo in tramos if tramo.hasta >= fin)]


def potencia(X: Distribucion, tramo: Tramo, centro: float, k: int) -> Estimacion | None:
    """E[(g(X) − centro)^k; X en el último tramo], como el momento entero menos lo anterior al tramo.

    Así no se integra una cola que decae despacio. Devuelve `None` si la resta perdería cifras.
    """
    if math.isinf(X._nucleo.soporte[0]):
        return None

    def desvio(x: Arreglo | float) -> Arreglo | float:
        return tramo.base + tramo.pendiente * (x - tramo.ancla) - centro

    centrales = [1.0, 0.0, *(tramo.pendiente**j * X._nucleo.momento_central(j) for j in range(2, k + 1))]
    terminos = [
        math.comb(k, j) * centrales[j] * float(desvio(X._nucleo.media)) ** (k - j) for j in range(k + 1)
    ]
    previo = X._nucleo.integrar(lambda x: np.power(desvio(x), k), -math.inf, tramo.desde)
    valor, magnitud = sum(terminos) - previo.valor, sum(map(abs, terminos)) + previo.magnitud
    return Estimacion(valor, previo.error, abs(valor)) if abs(valor) > 0.1 * magnitud else None


def inclinada(X: Distribucion, tramo: Tramo, t: float) -> tuple[float, float]:
    """ln E[exp(t g(X)); X en el tramo] y la media de g(X) con ese peso."""
    if isinstance(X, Condicionada) and tramo.hasta == X._b == math.inf:  # La FGM exacta es la de la base.
        logaritmo, media = inclinada(X._X, tramo._replace(desde=max(tramo.desde, X._a)), t)
        return logaritmo - math.log(X._total), media
    masa, s = probabilidad_del_tramo(X, tramo.desde, tramo.hasta), t * tramo.pendiente
    if not s:
        if masa < MINIMO_FIABLE and tramo.hasta >= X._nucleo.soporte[1]:  # exp(t · límite) puede compensarla.
            return en_un_punto(
                X._nucleo.logsf, max(tramo.desde, X._nucleo.soporte[0])
            ) + t * tramo.base, tramo.base
        return (math.log(masa) + t * tramo.base if masa else -math.inf), tramo.base
    resultado = _por_complemento(X, tramo, s)
    if resultado is None and not masa:
        return -math.inf, tramo.base
    logaritmo, media = resultado or X._nucleo.inclinada(s, tramo.desde, tramo.hasta)
    return (
        logaritmo - s * tramo.ancla + t * tramo.base,
        tramo.base + tramo.pendiente * (media - tramo.ancla),
    )


def cota_de_lo_remoto(X: Distribucion, tramo: Tramo, t: float) -> float:
    """Una cota de ln E[exp(t g(X)); X en el tramo], si su masa es tan remota que se redondea a 0."""
    if (
        t < 0
        or tramo.alto == math.inf
        or tramo.desde >= X._nucleo.soporte[1]
        or en_un_punto(X._nucleo.sf, tramo.desde)
    ):
        return -math.inf
    s = t * np.array([1.05, 2])  # La cota de Chernoff de la masa vale con cualquier s ≥ 0.
    with retener_avisos():
        chernoff = float((X._nucleo.cgf(s) - s * tramo.desde).min())
    return t * tramo.alto + min(chernoff, math.log(MASA_DESPRECIABLE))


def _por_complemento(X: Distribucion, tramo: Tramo, s: float) -> tuple[float, float] | None:
    """Un tramo que se lleva una cola infinita: la FGM entera menos el resto, si no se pierden cifras."""
    inicio, fin = X._nucleo.soporte
    if s > 0 and tramo.hasta == fin == math.inf:
        a, b = -math.inf, tramo.desde
    elif s < 0 and tramo.desde == inicio == -math.inf:
        a, b = tramo.hasta, math.inf
    else:
        return None
    logaritmo, media = en_un_punto(X._nucleo.cgf, s), en_un_punto(X._nucleo.derivada_cgf, s)
    if not math.isfinite(logaritmo):
        return None
    if not (a < b and probabilidad_del_tramo(X, a, b)):
        return logaritmo, media
    del_resto, media_del_resto = X._nucleo.inclinada(s, a, b)
    if not del_resto - logaritmo < math.log(0.9):
        return None
    parte = math.exp(del_resto - logaritmo)
    return logaritmo + math.log1p(-parte), (media - parte * media_del_resto) / (1 - parte)
