"""La distribución de g(X). Si g sube y baja, es una mezcla: una componente por cada rama monótona."""

import itertools
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from actuarial._base import validacion as v
from actuarial._base.arreglos import en_un_punto
from actuarial._base.errores import ParametroInvalido
from actuarial._base.textos import llamada
from actuarial._base.tipos import Arreglo, Funcion
from actuarial._base.umbrales import EPSILON
from actuarial.probabilidad._condicionada import probabilidad_del_tramo
from actuarial.probabilidad._extremos import giros, maximo
from actuarial.probabilidad._transformada import Tabulacion, Transformada, tabular
from actuarial.probabilidad.discreta import Discreta
from actuarial.probabilidad.distribucion import Distribucion
from actuarial.probabilidad.mezcla import Mezcla

_MAXIMO_DE_GIROS = 50
#: Un máximo que supera tantas veces los valores de los puntos vecinos es un polo.
_ALTURA_DE_UN_POLO = 1e6
#: Los dos giros de un salto de g dejan entre sí una rama de unos pocos flotantes, que no se cuenta.
_PESO_DE_UN_SALTO = 64 * EPSILON


class PorRamas(Mezcla):
    """La mezcla de las ramas de g(X), cada una con la probabilidad de su tramo."""

    def __init__(
        self, X: Distribucion, g: Funcion, ramas: list[tuple[float, Distribucion]], texto: str
    ) -> None:
        super().__init__([Y for _, Y in ramas], [peso for peso, _ in ramas])
        self._X, self._g, self._texto = X, g, texto

    def __repr__(self) -> str:
        return self._texto

    def _rvs_formula(self, n: int, generador: "np.random.Generator") -> Arreglo:
        return self._g(self._X._nucleo.rvs(n, generador).astype(float))


def _corte(X: Distribucion, g: Funcion, tabla: Tabulacion, i: int, j: int, sentido: int) -> float:
    """El máximo de g (sentido 1) o su mínimo (sentido −1) entre dos puntos de la tabla."""
    if not X._nucleo.tiene_densidad:
        return float(tabla.x[i + 1])
    corte = maximo(g, tabla.x[i], tabla.x[j], sentido)
    vecinos = np.abs(tabla.y[max(i - 2, 0) : j + 3])
    if not abs(en_un_punto(g, corte)) <= _ALTURA_DE_UN_POLO * np.median(vecinos[vecinos > 0]):
        raise ParametroInvalido(
            f"g se dispara cerca de {round(corte, 9) + 0:.6g}, dentro del soporte. Transforma cada lado por "
            "separado, con dado(...), y reúnelos con Mezcla."
        )
    return corte


def transformar(X: Distribucion, funcion: Callable[[Any], Any]) -> Distribucion:
    """El método `Distribucion.transformar`."""
    n, g, texto = X._nucleo, v.funcion("g", funcion), llamada(f"{X!r}.transformar", funcion)
    tabla = tabular(X, g)
    finitos = np.abs(tabla.y[np.isfinite(tabla.y)])
    # Con densidad, la tabla son cuantiles, y su mediana dice a qué escala redondea g.
    sentido, cambios = giros(tabla.y, float(np.median(finitos)) if n.tiene_densidad and finitos.size else 0.0)
    if not cambios:
        return Transformada(X, g, tabla, sentido, texto)
    if not n.tiene_densidad and (len(cambios) > _MAXIMO_DE_GIROS or all(map(math.isfinite, n.soporte))):
        return Discreta(tabla.y, n.atomos[1])
    if len(cambios) > _MAXIMO_DE_GIROS:
        raise ParametroInvalido(
            f"g sube y baja más de {_MAXIMO_DE_GIROS} veces. Para calcular E[g(X)] basta X.expect(g)."
        )
    sentidos = [sentido * (-1) ** k for k in range(len(cambios) + 1)]
    cortes = [_corte(X, g, tabla, i, j, s) for (i, j), s in zip(cambios, sentidos, strict=False)]
    bordes = np.maximum.accumulate([-math.inf, *cortes, math.inf]).tolist()
    ramas: list[tuple[float, Distribucion]] = []
    for (a, b), s in zip(itertools.pairwise(bordes), sentidos, strict=True):
        if (peso := probabilidad_del_tramo(X, a, b)) > (_PESO_DE_UN_SALTO if math.isfinite(b - a) else 0):
            Y = X.dado(a, b)
            ramas.append((peso, Transformada(Y, g, tabular(Y, g), s, llamada(f"{Y!r}.transformar", funcion))))
    return PorRamas(X, g, ramas, texto)
