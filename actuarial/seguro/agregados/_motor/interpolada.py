"""La densidad de un monto costoso, como la derivada de unos polinomios ajustados a sus colas.

La cola de otro total, o de una transformación, es mucho más barata y más regular que su densidad.
"""

import math
from collections.abc import Mapping

import numpy as np

from actuarial._base.arreglos import en_un_punto
from actuarial._base.tipos import TOL_FORMULA, Arreglo, Funcion
from actuarial._base.umbrales import MAXIMO_FIABLE, MINIMO_FIABLE
from actuarial._numerico.nodos import Particion
from actuarial._numerico.polinomios import (
    ANCHO_DE_UN_PUNTO,
    PolinomioATrozos,
    aproximar_monotona,
    es_un_punto,
    unir,
)
from actuarial._numerico.sustituta import escalera
from actuarial.probabilidad._costosas import error_tipico
from actuarial.probabilidad.distribucion import Distribucion
from actuarial.seguro.agregados._motor.consulta import DERECHA, IZQUIERDA, Lado
from actuarial.seguro.agregados._motor.escalones import Escalones

#: Entre qué errores relativos se ajusta una cola, según el ruido que traiga.
_MENOR_RUIDO, _MAYOR_RUIDO = 10 * TOL_FORMULA, 0.01
#: Junto a un extremo, el último tramo es esta fracción del intervalo que se pide.
_FRACCION_JUNTO_A_UN_EXTREMO = 1e-3


class DensidadInterpolada:
    """Guarda por tramos la función de distribución de una parte continua, salvo una constante."""

    def __init__(self) -> None:
        self._tramos: dict[tuple[float, float], tuple[PolinomioATrozos, float]] = {}

    def particion(
        self,
        X: Distribucion,
        colas: Mapping[Lado, Funcion],
        atomos: Escalones,
        grueso: tuple[float, float],
        desde: float,
        hasta: float,
    ) -> tuple[Particion, Funcion]:
        """Paneles que cubren el intervalo, y la densidad en ellos. `colas` son las de X sin sus `atomos`."""
        bordes = _bordes(X._nucleo.soporte, *grueso, desde, hasta).tolist()
        intervalos = list(zip(bordes, bordes[1:], strict=False))
        for intervalo in intervalos:
            if intervalo not in self._tramos:
                self._tramos[intervalo] = _ajustar(X, colas, atomos, *intervalo)
        F = unir([self._tramos[intervalo][0] for intervalo in intervalos])
        desacuerdo = sum(self._tramos[intervalo][1] for intervalo in intervalos)
        f, masas, punto = F.derivada(), F.incrementos, es_un_punto(F.a, F.b)
        suave, punto = (masas > 0) & ~punto, (masas > 0) & punto
        particion = Particion(F.a[suave], F.b[suave], (F.a + F.b)[punto] / 2, masas[punto], desacuerdo)
        return particion, lambda x: np.maximum(f(x), 0.0)


def _bordes(
    soporte: tuple[float, float], centro: float, escala: float, desde: float, hasta: float
) -> Arreglo:
    """Los de los tramos que tocan el intervalo. Se afinan hacia los extremos cuanto lo pida su ancho."""
    bordes = [escalera(centro, escala, 1e5 * MAXIMO_FIABLE), np.array(soporte)]
    for lado in Lado:
        if math.isfinite(extremo := lado.de(soporte)):
            pasos = max(escala, abs(extremo - centro)) * 0.25 ** np.arange(1, 500)
            menor = _FRACCION_JUNTO_A_UN_EXTREMO * min(hasta - desde, pasos[0])
            menor = max(menor, ANCHO_DE_UN_PUNTO * abs(extremo), MINIMO_FIABLE)
            bordes.append(extremo - lado * pasos[pasos > menor])
    todos = np.unique(np.clip(np.concatenate(bordes), *soporte))
    todos = todos[np.isfinite(todos)]
    primero = int(np.clip(np.searchsorted(todos, desde, "right") - 1, 0, todos.size - 2))
    return todos[primero : max(int(np.searchsorted(todos, hasta)), primero + 1) + 1]


def _ajustar(
    X: Distribucion, colas: Mapping[Lado, Funcion], atomos: Escalones, desde: float, hasta: float
) -> tuple[PolinomioATrozos, float]:
    """Los polinomios de un tramo, por su cola menor, y cuánta masa pueden haber puesto fuera de su sitio."""
    n = X._nucleo
    F, S = en_un_punto(n.cdf, hasta), en_un_punto(n.sf, desde)
    lado = IZQUIERDA if F <= S else DERECHA
    heredado = error_tipico(X, "cdf" if lado is IZQUIERDA else "sf", desde, hasta)
    ruido = min(max(4 * n.ruido, heredado / 3, _MENOR_RUIDO), _MAYOR_RUIDO)
    # La cola se anula en el extremo del soporte: allí no puede pedírsele precisión relativa.
    piso = min(F, S) * (lado.de((desde, hasta)) in n.soporte) + MINIMO_FIABLE

    def admitido(a: Arreglo, b: Arreglo, menor: Arreglo) -> Arreglo:
        return ruido * (menor + atomos.cola((a + b) / 2, lado) + piso)

    def basta_una_recta(a: Arreglo, b: Arreglo, y: Arreglo) -> Arreglo:
        return np.ptp(y, axis=1) * (b - a) <= admitido(a, b, y.min(axis=1)) * (hasta - desde) / 8

    quiebres = np.sort(n.quiebres())
    cola = aproximar_monotona(colas[lado], np.array([desde, hasta]), quiebres, admitido, basta_una_recta)
    error = float(cola.error @ (cola.b - cola.a)) / (hasta - desde) + heredado * min(F, S)
    return cola._replace(coeficientes=-lado * cola.coeficientes), error
