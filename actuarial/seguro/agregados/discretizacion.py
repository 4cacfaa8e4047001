"""Una distribución llevada a los múltiplos de un paso."""

import math
from typing import NamedTuple

import numpy as np

from actuarial._base import validacion as v
from actuarial._base.llamadas import clase_con_ayuda, con_ayuda
from actuarial._base.tipos import Arreglo, Resultado, Valores
from actuarial._base.umbrales import MAXIMO_FIABLE
from actuarial._numerico.medidas import multiplos
from actuarial._numerico.redondeo import HOLGURA, acumular, arriba
from actuarial.probabilidad.discreta import Discreta
from actuarial.probabilidad.distribucion import Distribucion, distribucion

DISCRETIZACIONES = ("media", "redondeo", "inferior", "superior")
_MAXIMO_DE_PUNTOS = 2**23


@clase_con_ayuda
class Reticula(NamedTuple):
    """Masas en puntos equidistantes. La dan `discretizar` y el método `reticula` de un total.

    Attributes:
        masas: La probabilidad de cada punto.
        puntos: Los puntos, en orden.
        masa_omitida: Lo que falta para sumar 1, que está más allá del último punto.

    Examples:
        >>> from actuarial import Uniforme, discretizar
        >>> masas, puntos, masa_omitida = discretizar(Uniforme(0, 40), paso=10, puntos=3)
        >>> masas.round(6).tolist(), puntos.tolist(), round(masa_omitida, 6)
        ([0.125, 0.25, 0.25], [0.0, 10.0, 20.0], 0.375)
    """

    masas: Arreglo
    puntos: Arreglo
    masa_omitida: float

    def cdf(self, x: Valores) -> Resultado:
        """La suma de las masas de los puntos que no pasan de x.

        Examples:
            >>> from actuarial import Uniforme, discretizar
            >>> round(discretizar(Uniforme(0, 40), paso=10, puntos=5).cdf(15), 6)
            0.375
        """
        acumuladas = np.minimum(np.r_[0.0, acumular(self.masas)], 1.0)
        return v.aplicar(
            lambda x: acumuladas[np.searchsorted(self.puntos, arriba(x), "right")], v.arreglo("x", x)
        )

    def como_distribucion(self) -> Discreta:
        """La `Discreta` con estas masas. La masa omitida se suma al último punto, que actúa de límite.

        Examples:
            >>> from actuarial import Uniforme, discretizar
            >>> round(discretizar(Uniforme(0, 40), paso=10, puntos=5).como_distribucion().mean(), 6)
            20.0
        """
        masas = self.masas / max(math.fsum(self.masas), 1.0)
        masas[-1] = max(1 - math.fsum(masas[:-1]), 0.0)
        return Discreta(self.puntos, masas)


def masas_en_la_reticula(
    X: Distribucion, paso: float, puntos: int, metodo: str, primero: int = 0
) -> tuple[Arreglo, float]:
    """Las masas desde el múltiplo `primero`, que recibe también lo anterior, y la masa posterior."""
    if not X._nucleo.tiene_densidad:
        return _de_atomos(X, paso, puntos, metodo, primero)
    k = primero + np.arange(puntos + 1.0)
    if metodo == "media":
        bordes = multiplos(k, paso)
        colas = np.minimum(X._nucleo.capa(bordes[:-1], bordes[1:]) / np.diff(bordes), 1.0)
        return np.maximum(-np.diff(colas, prepend=1.0), 0.0), float(colas[-1])
    bordes = multiplos(2 * k[:-1] + {"superior": 0, "redondeo": 1, "inferior": 2}[metodo], paso / 2)
    if metodo != "superior":
        bordes = X._nucleo.justo_antes(bordes)
    S = X._nucleo.sf(bordes)
    masas, bajos = -np.diff(S, prepend=1.0), int((S > 0.5).sum())
    if bajos:
        masas[:bajos] = np.diff(X._nucleo.cdf(bordes[:bajos]), prepend=0.0)
    return np.maximum(masas, 0.0), float(S[-1])


def repartir(valores: Arreglo, paso: float, metodo: str) -> tuple[Arreglo, Arreglo]:
    """El múltiplo que recibe cada valor, y la fracción de su masa que pasa al siguiente."""
    posiciones = valores / paso
    medios = np.rint(2 * posiciones) / 2
    posiciones = np.where(np.abs(posiciones - medios) <= HOLGURA * np.abs(medios), medios, posiciones)
    k = np.ceil(posiciones) if metodo == "superior" else np.floor(posiciones + 0.5 * (metodo == "redondeo"))
    return k, (posiciones - k) * (metodo == "media")


def _de_atomos(X: Distribucion, paso: float, puntos: int, metodo: str, primero: int) -> tuple[Arreglo, float]:
    valores, masas = X._nucleo.atomos
    k, fraccion = repartir(valores, paso, metodo)
    destinos = np.clip(np.r_[k, k + 1] - primero, 0, puntos).astype(np.int64)
    todas = np.bincount(destinos, np.r_[masas * (1 - fraccion), masas * fraccion], puntos + 1)
    return todas[:-1], float(todas[-1] + X._nucleo.sf(valores[-1:])[0])


@con_ayuda
def discretizar(X: Distribucion, *, paso: float, puntos: int, metodo: str = "media") -> Reticula:
    r"""Lleva una variable no negativa a los puntos $0, h, 2h, \dots$, con $h$ igual a `paso`.

    | método | el punto $kh$ recibe | efecto |
    |---|---|---|
    | `"media"` | de cada valor vecino, más cuanto más cerca esté | conserva la media |
    | `"redondeo"` | $[kh-h/2,\ kh+h/2)$ | redondea al punto más cercano |
    | `"inferior"` | $[kh,\ kh+h)$ | redondea hacia abajo: su $F$ queda por encima |
    | `"superior"` | $(kh-h,\ kh]$ | redondea hacia arriba: su $F$ queda por debajo |

    Lo que cae más allá del último punto no se reparte: queda en `masa_omitida`.

    Args:
        X: La variable.
        paso: La distancia entre dos puntos.
        puntos: Cuántos puntos; como mucho, 8 388 608.
        metodo: Uno de la tabla.

    Examples:
        >>> from actuarial import Exponencial, discretizar
        >>> r = discretizar(Exponencial(media=10), paso=5, puntos=3, metodo="inferior")
        >>> r.masas.round(4).tolist(), round(r.masa_omitida, 4)
        ([0.3935, 0.2387, 0.1447], 0.2231)
    """
    if distribucion("X", X)._nucleo.soporte[0] < 0:
        raise v.invalido(
            "X", X, "tomar solo valores no negativos", "Desplázala o condiciónala con .dado(mayor_que=0)."
        )
    paso, puntos = v.positivo("paso", paso), v.entero("puntos", puntos, minimo=1)
    exigir_puntos(paso, puntos, _MAXIMO_DE_PUNTOS)
    with np.errstate(all="ignore"):
        masas, omitida = masas_en_la_reticula(X, paso, puntos, v.opcion("metodo", metodo, DISCRETIZACIONES))
    return Reticula(masas, multiplos(np.arange(float(puntos)), paso), omitida)


def exigir_puntos(paso: float, puntos: int, maximo: int) -> None:
    """Rechaza una retícula demasiado grande."""
    if puntos > maximo:
        raise v.invalido("puntos", puntos, f"ser como mucho {maximo}", "Usa un paso mayor.")
    if paso * puntos > MAXIMO_FIABLE:
        raise v.invalido("paso", paso, "dejar el último punto por debajo de 1e300")
