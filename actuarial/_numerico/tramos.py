"""La primitiva de una función no negativa de la que no se conoce la escala."""

import math
from typing import NamedTuple

import numpy as np
from scipy import special

from actuarial._base.tipos import Arreglo, Funcion, Valores
from actuarial._base.umbrales import MINIMO_FIABLE
from actuarial._numerico.cuadratura import RESOLUCION, resto_geometrico
from actuarial._numerico.paneles import gauss, partir, regla_de_gauss
from actuarial._numerico.redondeo import EPSILON, acumular

#: Un panel con menos que esta fracción de la masa no llega al redondeo, ni junto con otros miles.
_PANEL_INVISIBLE = 1e-20


class _Punta(NamedTuple):
    """Lo que queda entre el último panel y un extremo, descrito como una potencia de la distancia."""

    origen: float = 0.0
    distancia: float = 1.0
    masa: float = 0.0
    exponente: float = 0.0
    error: float = 0.0

    def mas_alla(self, x: Arreglo) -> Arreglo:
        return self.masa * (np.abs(x - self.origen) / self.distancia) ** self.exponente


def _punta(f: Funcion, borde: float, extremo: float) -> _Punta:
    origen, factor = (extremo, 2.0) if math.isfinite(extremo) else (0.0, 0.5)
    x = origen + (borde - origen) * factor ** np.arange(3.0, -1, -1)
    masas = np.abs(gauss(f, x[:-1], x[1:]))
    if borde == extremo or not (masas > 0).all():
        return _Punta()
    resto = resto_geometrico(*masas)
    return _Punta(
        origen, abs(borde - origen), resto.valor, math.log(masas[1] / masas[2], factor), resto.error
    )


def _bordes_iniciales(f: Funcion, a: float, b: float, quiebres: Valores) -> Arreglo:
    """Potencias de 2 entre 1e-100 y 1e100, contadas desde el 0 y desde cada extremo."""
    potencias = 2.0 ** np.arange(-332, 333)
    puntos, limites = [np.asarray(quiebres, dtype=float), potencias, -potencias, np.zeros(1)], []
    for extremo, sentido in ((a, 1), (b, -1)):
        if math.isinf(extremo):
            limites.append(-sentido * potencias[-1])
            continue
        distancias = potencias[potencias >= min(RESOLUCION * abs(extremo), (b - a) / 1024)]
        puntos.append(extremo + sentido * distancias)
        ultimo, penultimo = f(puntos[-1][:2])
        regular = extremo != 0 and not ultimo > 1.01 * penultimo > 0
        limites.append(extremo if regular else puntos[-1][0])
    bordes = np.unique(np.clip(np.concatenate(puntos), *limites))
    # Muy lejos, la fórmula de un usuario puede desbordarse (∞ · 0) donde ya no queda masa.
    malos = ~np.isfinite(f(bordes)) & (bordes != a) & (bordes != b)
    buenos = np.flatnonzero(~malos)
    return bordes[buenos[0] : buenos[-1] + 1] if buenos.size > 1 else bordes


class Primitiva:
    """Las integrales de `f ≥ 0` desde `a` hasta x y desde x hasta `b`, cada una con precisión relativa.

    Los extremos pueden ser infinitos o singulares. Un pico cuyo ancho sea menor que una milésima de
    su distancia al 0 y a los extremos puede pasar inadvertido, salvo que lo señalen los `quiebres`.
    Sin `local`, la precisión es solo relativa al total.
    """

    def __init__(self, f: Funcion, a: float, b: float, quiebres: Valores = (), *, local: bool = True) -> None:
        self._f = f
        with np.errstate(all="ignore"):
            self.paneles = partir(f, _bordes_iniciales(f, a, b, quiebres), local=local)
            self.bordes = self.paneles.bordes
            self._puntas = izquierda, derecha = _punta(f, self.bordes[0], a), _punta(f, self.bordes[-1], b)
            masas = np.r_[izquierda.masa, self.paneles.valor, derecha.masa]
            errores = np.r_[izquierda.error, self.paneles.error, derecha.error]
            #: La integral hasta cada borde y desde cada borde.
            self.previas, self.siguientes = acumular(masas)[:-1], acumular(masas[::-1])[::-1][1:]
            self._errores = errores.cumsum()[:-1], errores[::-1].cumsum()[::-1][1:]
        self.total, self.error = float(masas.sum()), float(errores.sum())

    def _panel(self, x: Arreglo) -> Arreglo:
        return np.clip(np.searchsorted(self.bordes, x, side="right") - 1, 0, self.bordes.size - 2)

    def _parcial(self, x: Arreglo, lado: int) -> Arreglo:
        dentro = np.clip(x, self.bordes[0], self.bordes[-1])
        i = self._panel(dentro) + lado
        salida = (self.previas, self.siguientes)[lado][i] + np.abs(gauss(self._f, self.bordes[i], dentro))
        for cual, fuera in enumerate((x < dentro, x > dentro)):
            resto = self._puntas[cual].mas_alla(x[fuera])
            salida[fuera] = resto if cual == lado else self.total - resto
        return salida

    def hasta(self, x: Arreglo) -> Arreglo:
        """La integral entre `a` y cada x."""
        return self._parcial(x, 0)

    def desde(self, x: Arreglo) -> Arreglo:
        """La integral entre cada x y `b`."""
        return self._parcial(x, 1)

    def error_relativo(self, x: Arreglo, lado: int) -> float:
        """El mayor error relativo de `hasta` (lado 0) o de `desde` (lado 1) en los paneles de los x."""
        i = self._panel(x) + 1 - lado
        valores = (self.previas, self.siguientes)[lado][i]
        return float(
            (self._errores[lado][i] / np.maximum(valores, MINIMO_FIABLE / _PANEL_INVISIBLE)).max(initial=0)
        )

    def fourier(self, t: Arreglo) -> tuple[Arreglo, float]:
        """La integral de exp(itx) f(x) para cada t, y su error absoluto.

        En cada panel se integra exactamente el producto de la exponencial por un polinomio de
        Legendre (método de Filon), así que las oscilaciones no exigen más nodos.
        """
        utiles = self.paneles.valor > _PANEL_INVISIBLE * self.total
        a, ancho = self.paneles.a[utiles], (self.paneles.b - self.paneles.a)[utiles]
        grados, (nodos, pesos) = np.arange(32), regla_de_gauss(32)
        x = a[:, None] + ancho[:, None] * nodos
        base = np.polynomial.legendre.legvander(2 * nodos - 1, 31) * pesos[:, None] * (2 * grados + 1)
        coeficientes = (
            self._f(x.ravel()).reshape(x.shape) @ base * ancho[:, None] * np.tile([1, 1j, -1, -1j], 8)
        )
        salida = np.zeros(t.size, dtype=complex)
        for i, frecuencia in enumerate(np.abs(t)):
            bessel = special.spherical_jn(grados, np.maximum(frecuencia * ancho[:, None] / 2, EPSILON**2))
            salida[i] = np.exp(1j * frecuencia * (a + ancho / 2)) @ (coeficientes * bessel).sum(axis=1)
        error = self.error + 4 * EPSILON * self.total
        for punta in self._puntas:
            if punta.exponente > 0:  # Junto a un extremo finito, la masa se pone en su centro.
                centro = self.bordes[np.abs(self.bordes - punta.origen).argmin()] - punta.origen
                centro *= punta.exponente / (1 + punta.exponente)
                salida += punta.masa * np.exp(1j * np.abs(t) * (punta.origen + centro))
                error += punta.masa * min(2.0, (np.abs(t).max() * punta.distancia) ** 2)
            else:
                error += punta.masa
        return np.where(t < 0, salida.conj(), salida), error
