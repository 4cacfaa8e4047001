"""La densidad de un monto costoso, como la derivada de unos polinomios ajustados a sus colas.

La cola de otro total, o de una transformación, es mucho más barata y más regular que su densidad.
"""

import math
from typing import TYPE_CHECKING

import numpy as np

from actuarial._base.tipos import Arreglo, Funcion
from actuarial._numerico.chebyshev import Trozos, aproximar_monotona, clenshaw, unir
from actuarial._numerico.nodos import Particion
from actuarial._numerico.sustituta import escalera
from actuarial.probabilidad._costosas import error_tipico

if TYPE_CHECKING:
    from actuarial.seguro.agregados._motor.monto import Monto


class Derivada:
    """Guarda por tramos la función de distribución de la parte continua, salvo una constante."""

    def __init__(self, monto: "Monto") -> None:
        self._monto = monto
        self._tramos: dict[tuple[float, float], tuple[Trozos, float]] = {}

    def particion(self, desde: float, hasta: float) -> tuple[Particion, Funcion]:
        """Paneles que cubren el intervalo, y la densidad en ellos."""
        bordes = self._bordes(desde, hasta).tolist()
        tramos = [self._tramo(a, b) for a, b in zip(bordes, bordes[1:], strict=False)]
        a, b, F, _ = unir([trozos for trozos, _ in tramos])
        pendientes, masas = np.polynomial.chebyshev.chebder(F) * (2 / (b - a)), 2 * F[1::2].sum(axis=0)

        def densidad(x: Arreglo) -> Arreglo:
            i = np.searchsorted(a[1:], x, "right")
            return np.maximum(clenshaw(pendientes, i, np.clip(2 * (x - a[i]) / (b - a)[i] - 1, -1, 1)), 0.0)

        punto = b - a <= 1e-10 * np.maximum(np.abs(a), np.abs(b))
        suave, punto = (masas > 0) & ~punto, (masas > 0) & punto
        desacuerdo = sum(error for _, error in tramos)
        return Particion(a[suave], b[suave], (a + b)[punto] / 2, masas[punto], desacuerdo), densidad

    def _bordes(self, desde: float, hasta: float) -> Arreglo:
        """Los de los tramos que tocan el intervalo. Se afinan hacia los extremos cuanto lo pida su ancho."""
        (centro, escala), soporte = self._monto.zona, self._monto.soporte
        bordes = [escalera(centro, escala, 1e305), np.array(soporte)]
        for extremo, sentido in zip(soporte, (1, -1), strict=True):
            if math.isfinite(extremo):
                pasos = max(escala, abs(extremo - centro)) * 0.25 ** np.arange(1, 500)
                menor = max(min(hasta - desde, pasos[0]) / 1000, 1e-10 * abs(extremo), 1e-290)
                bordes.append(extremo + sentido * pasos[pasos > menor])
        todos = np.unique(np.clip(np.concatenate(bordes), *soporte))
        todos = todos[np.isfinite(todos)]
        primero = int(np.clip(np.searchsorted(todos, desde, "right") - 1, 0, todos.size - 2))
        return todos[primero : max(int(np.searchsorted(todos, hasta)), primero + 1) + 1]

    def _tramo(self, desde: float, hasta: float) -> tuple[Trozos, float]:
        """Los polinomios de un tramo, y cuánta masa pueden haber puesto fuera de su sitio."""
        if (desde, hasta) in self._tramos:
            return self._tramos[desde, hasta]
        monto, X = self._monto, self._monto.X
        F, S = (float(cola(np.array([x]))[0]) for cola, x in ((X._nucleo.cdf, hasta), (X._nucleo.sf, desde)))
        lado = -1 if F <= S else 1
        heredado = error_tipico(X, "cdf" if lado < 0 else "sf", desde, hasta)
        ruido = min(max(4 * X._nucleo.ruido, 0.3 * heredado, 1e-11), 1e-2)
        # La cola se anula en el extremo del soporte: allí no puede pedírsele precisión relativa.
        piso = min(F, S) * ((hasta if lado > 0 else desde) in monto.soporte) + 1e-290

        def admitido(a: Arreglo, b: Arreglo, menor: Arreglo) -> Arreglo:
            return ruido * (menor + monto.escalones.cola((a + b) / 2, lado) + piso)

        def basta_una_recta(a: Arreglo, b: Arreglo, y: Arreglo) -> Arreglo:
            return np.ptp(y, axis=1) * (b - a) <= admitido(a, b, y.min(axis=1)) * (hasta - desde) / 8

        a, b, cola, sobrante = aproximar_monotona(
            lambda y: monto.cola_continua(y, 1, lado)[0],
            np.array([desde, hasta]),
            monto.quiebres,
            admitido,
            basta_una_recta,
        )
        error = float(sobrante @ (b - a)) / (hasta - desde) + heredado * min(F, S)
        self._tramos[desde, hasta] = Trozos(a, b, -lado * cola, sobrante), error
        return self._tramos[desde, hasta]
