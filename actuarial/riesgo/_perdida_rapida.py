"""La ruina final de un monto costoso, como un total: su supervivencia se resume en unos polinomios."""

import functools
import math
from collections.abc import Callable

import numpy as np

from actuarial._base.arreglos import en_un_punto
from actuarial._base.errores import retener_avisos
from actuarial._base.tipos import TOL_AGREGADO, Arreglo
from actuarial._numerico.chebyshev import NODOS, Trozos, aproximar_monotona, clenshaw, unir
from actuarial._numerico.colas import Cola
from actuarial._numerico.redondeo import acumular
from actuarial.probabilidad import Distribucion
from actuarial.probabilidad._costosas import error_tipico, isf_aproximada
from actuarial.seguro import ModeloColectivo

#: Los errores absolutos con que se intenta, uno tras otro, resumir la supervivencia del monto.
_PISOS = 1e-15, 1e-30


class PerdidaRapida:
    """La pérdida máxima, con el primer descenso resumido. Da NaN si la ruina es diminuta."""

    def __init__(self, X: Distribucion, descensos: Distribucion) -> None:
        self._resumenes = [_Resumen(X, descensos, piso) for piso in _PISOS]

    def ruina(self, u: Arreglo) -> tuple[Arreglo, Arreglo]:
        """La ruina con cada capital, y el error relativo que le añade el resumen."""

        def con(resumen: _Resumen, u: Arreglo) -> tuple[Arreglo, Arreglo, float]:
            L1, L = resumen.hasta(u.max())
            return (ruina := L.sf(u)), resumen.basta(u, ruina), L1.error

        return self._con_el_primero_que_baste(con, u)

    def capitales(self, metas: Arreglo) -> tuple[Arreglo, Arreglo]:
        """El capital de cada probabilidad de ruina, y el error relativo que le añade el resumen."""

        def con(resumen: _Resumen, metas: Arreglo) -> tuple[Arreglo, Arreglo, float]:
            alcance, (L1, L) = 0.0, resumen.hasta(0.0)
            while (u := L.isf(metas)).max() > L1.hasta >= alcance:
                L1, L = resumen.hasta(alcance := max(u.max(), 2 * L1.hasta))
            return u, resumen.basta(u, metas), L1.error

        return self._con_el_primero_que_baste(con, metas)

    def _con_el_primero_que_baste(
        self, calcular: Callable[["_Resumen", Arreglo], tuple[Arreglo, Arreglo, float]], datos: Arreglo
    ) -> tuple[Arreglo, Arreglo]:
        valores, errores = np.full(datos.size, math.nan), np.zeros(datos.size)
        for resumen in self._resumenes:
            if (i := np.flatnonzero(np.isnan(valores))).size:
                with retener_avisos() as dudas:
                    nuevos, basta, error = calcular(resumen, datos[i])
                valores[i[basta]], errores[i[basta]] = nuevos[basta], error + max(dudas, default=0.0)
        return valores, errores


class _Resumen:
    """La supervivencia de un monto, por tramos que se calculan cuando hacen falta.

    Donde no llega a `piso` veces su valor inicial, solo se le pide ese error absoluto: la cola remota de
    un total es cara.
    """

    def __init__(self, X: Distribucion, descensos: Distribucion, piso: float) -> None:
        self._X, self._descensos, self._mu, positivos = X, descensos, X.mean(), en_un_punto(X._nucleo.sf, 0.0)
        # Los montos nulos no cuentan: todo se mide frente a los positivos.
        self._piso, self._tipico = piso * positivos, self._mu / positivos
        self._tramos: list[tuple[Trozos, float, float]] = []
        self._leyes: dict[int, tuple[_Descenso, Distribucion]] = {}

    def hasta(self, u: float) -> tuple["_Descenso", Distribucion]:
        """Dos leyes que, hasta `u`, son las del primer descenso y de la pérdida máxima."""
        k = 0
        while (tramo := self._tramo(k))[0].b[-1] < u and tramo[1] > self._piso * self._tipico:
            k += 1
        if k not in self._leyes:
            trozos, excesos, errores = zip(*self._tramos[: k + 1], strict=True)
            L1 = _Descenso(unir(list(trozos)), excesos[-1], self._mu, max(errores))
            self._leyes[k] = L1, ModeloColectivo(self._descensos, L1)
        return self._leyes[k]

    def basta(self, u: Arreglo, ruina: Arreglo) -> Arreglo:
        """Si el piso no se nota. Cada descenso puede errar por él en cualquier punto hasta u."""
        return (
            self._piso * (self._tipico + u) / self._mu * (1 + self._descensos.mean())
            <= 0.1 * TOL_AGREGADO * ruina
        )

    def _tramo(self, k: int) -> tuple[Trozos, float, float]:
        """Los polinomios del tramo, el área que queda tras él y el error relativo de ambos."""
        if k == len(self._tramos):
            X, desde = self._X, self._tramos[-1][0].b[-1] if k else 0.0
            hasta = min(2 * desde or 4 * self._tipico, X._nucleo.soporte[1])
            if (corte := isf_aproximada(X, self._piso / 10, desde, hasta)) < hasta:
                with retener_avisos():
                    hasta = (
                        corte
                        if en_un_punto(X._nucleo.stop_loss, corte) <= self._piso * self._tipico
                        else hasta
                    )
            heredado = (
                error_tipico(X, "sf", desde, hasta)
                if en_un_punto(X._nucleo.sf, desde) > 1e7 * self._piso
                else 0.0
            )
            ruido = min(max(X._nucleo.ruido, 0.3 * heredado, 1e-10), 1e-2)
            trozos = aproximar_monotona(
                X._nucleo.sf,
                np.array([desde, hasta]),
                X._nucleo.singularidades,
                lambda a, b, menor: (ruido * menor + self._piso) * np.maximum(1, self._tipico / 8 / (b - a)),
            )
            with retener_avisos() as errores:
                exceso = en_un_punto(X._nucleo.stop_loss, hasta)
            total = max(trozos.areas.sum() + exceso, 1e7 * self._piso * self._tipico)
            error = trozos.sobrante @ (trozos.b - trozos.a) / total + heredado
            error += min(max(errores, default=0.0), 1e3) * exceso / total
            self._tramos.append((trozos, exceso, error))
        return self._tramos[k]


class _Descenso(Distribucion):
    """Una densidad proporcional a unos polinomios, seguida de una cola exponencial de área `exceso`."""

    def __init__(self, trozos: Trozos, exceso: float, mu: float, error: float) -> None:
        self._a, self._radio = trozos.a, (trozos.b - trozos.a) / 2
        total = trozos.areas.sum() + exceso
        #: El error relativo de la densidad, sin contar su piso.
        self.error = error + abs(total / mu - 1)
        self.hasta, self._resto = float(trozos.b[-1]), exceso / total
        self._densidad, masas = trozos.coeficientes / total, np.maximum(trozos.areas / total, 0.0)
        self._previas = np.r_[0.0, acumular(masas)[:-1]]
        self._siguientes = acumular(np.r_[self._resto, masas[:0:-1]])[::-1]
        final, iniciales = self._densidad.sum(axis=0), (-1) ** np.arange(NODOS) @ self._densidad
        self._saltos = self._a[1:][np.abs(final[:-1] - iniciales[1:]) > 1e-8 * final[:-1] + 1e-18 / mu]
        self._tasa = max(final[-1] / self._resto, 1e-3 / self.hasta) if self._resto else 0.0
        self._promedios = {lado: _promediar(lado) @ self._densidad for lado in (-1, 1)}

    def _soporte_formula(self) -> tuple[float, float]:
        return 0.0, math.inf if self._resto else self.hasta

    def _quiebres_formula(self) -> Arreglo:
        return self._saltos

    def _colas_formula(self) -> tuple[Cola, Cola]:
        return Cola(), Cola(fgm=self._tasa or math.inf)

    def _situar(self, x: Arreglo) -> tuple[Arreglo, Arreglo, Arreglo]:
        """El panel de cada punto, su distancia al inicio de este y la masa de la cola que lo supera."""
        i = np.searchsorted(self._a[1:], x, "right")
        cola = self._resto * np.exp(-self._tasa * np.maximum(x - self.hasta, 0.0))
        return i, np.minimum(x - self._a[i], 2 * self._radio[i]), cola

    def _pdf_formula(self, x: Arreglo) -> Arreglo:
        i, d, cola = self._situar(x)
        densidad = np.maximum(clenshaw(self._densidad, i, d / self._radio[i] - 1), 0.0)
        return np.where(x > self.hasta, self._tasa * cola, densidad)

    def _cdf_formula(self, x: Arreglo) -> Arreglo:
        i, d, cola = self._situar(x)
        parte = d * clenshaw(self._promedios[-1], i, d / self._radio[i] - 1)
        return np.minimum(self._previas[i] + parte + (self._resto - cola), 1.0)

    def _sf_formula(self, x: Arreglo) -> Arreglo:
        i, d, cola = self._situar(x)
        parte = (2 * self._radio[i] - d) * clenshaw(self._promedios[1], i, d / self._radio[i] - 1)
        return np.where(x > self.hasta, cola, np.clip(self._siguientes[i] + parte, 0.0, 1.0))


@functools.cache
def _promediar(lado: int) -> Arreglo:
    """De un polinomio a su promedio entre t y el extremo `lado`: su integral, sin el factor que la anula."""
    cheb = np.polynomial.chebyshev
    columnas = [cheb.chebdiv(cheb.chebint(base, lbnd=lado), [-lado, 1])[0] for base in np.eye(NODOS)]
    return np.column_stack([np.pad(c, (0, NODOS - c.size)) for c in columnas])
