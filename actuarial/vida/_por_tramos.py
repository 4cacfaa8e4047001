"""La parte continua de la pérdida de una póliza."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import exprel

from actuarial._base.tipos import TOL_FORMULA, Arreglo, Funcion
from actuarial._numerico.cuadratura import Estimacion
from actuarial._numerico.raices import primer_punto
from actuarial.biometria import Supervivencia, interno
from actuarial.probabilidad import Distribucion
from actuarial.vida._pagos import INSTANTE

#: Parejas de un punto y un tramo que se miran de una vez; acota la memoria.
_PAREJAS_POR_LOTE = 4_000_000
#: En un tramo de un año o menos, Newton converge antes; lo que no, se biseca.
_PASOS_DE_NEWTON = 6


class Tramos(NamedTuple):
    """Quien muere u años después de empezar un tramo deja la pérdida inicial + ritmo·(1 − exp(−δu))/δ."""

    edad: Arreglo
    largo: Arreglo
    inicial: Arreglo
    final: Arreglo
    ritmo: Arreglo
    #: La probabilidad de morir en el tramo.
    masa: Arreglo


class PerdidaContinua(Distribucion):
    """La pérdida, dado que se muere en uno de unos tramos en los que no es constante."""

    def __init__(self, modelo: Supervivencia, delta: float, tramos: Tramos) -> None:
        interno.exigir_densidad(modelo)
        self._modelo, self._delta, self._tramos = modelo, delta, tramos
        self._menor, self._mayor = np.sort([tramos.inicial, tramos.final], axis=0)
        self._peso = tramos.masa / math.fsum(tramos.masa)
        #: Lo que multiplica a las probabilidades de quien empieza vivo el tramo.
        self._llegan = self._peso / -np.expm1(-interno.integrada(modelo, tramos.edad, tramos.largo))

    def __repr__(self) -> str:
        return f"<valor presente con densidad entre {self._menor.min():.6g} y {self._mayor.max():.6g}>"

    @property
    def _costosa(self) -> bool:
        return True

    def _soporte_formula(self) -> tuple[float, float]:
        return self._menor.min(), self._mayor.max()

    def _quiebres_formula(self) -> Arreglo:
        edad, largo = self._tramos.edad, self._tramos.largo
        quiebres = interno.quiebres(self._modelo)
        i = np.maximum(np.searchsorted(edad, quiebres) - 1, 0)
        dentro = (quiebres > edad[i] + INSTANTE) & (quiebres < edad[i] + largo[i] - INSTANTE)
        interiores = self._perdida(i[dentro], (quiebres - edad[i])[dentro])
        return np.unique(np.r_[self._menor, self._mayor, interiores])[1:-1]

    def _perdida(self, i: Arreglo, u: Arreglo) -> Arreglo:
        perdida = self._tramos.inicial[i] + self._tramos.ritmo[i] * u * exprel(-self._delta * u)
        return np.clip(perdida, self._menor[i], self._mayor[i])

    def _instante(self, i: Arreglo, y: Arreglo) -> Arreglo:
        """La inversa de `_perdida`, sin salir del tramo."""
        tramos, y = self._tramos, np.clip(y, self._menor[i], self._mayor[i])
        z = (y - tramos.inicial[i]) / tramos.ritmo[i]
        u = -np.log1p(-self._delta * z) / self._delta if self._delta else z
        return np.where(y == tramos.final[i], tramos.largo[i], np.clip(u, 0, tramos.largo[i]))

    def _densidad(self, i: Arreglo, u: Arreglo) -> Arreglo:
        """La del momento de la muerte."""
        edad = self._tramos.edad[i]
        vivos = np.exp(-interno.integrada(self._modelo, edad, u))
        return np.where(vivos > 0, self._llegan[i] * vivos * interno.fuerza(self._modelo, edad, u), 0)

    def _en_los_tramos(self, x: Arreglo, aporte: Callable[[Arreglo, Arreglo], Arreglo]) -> Arreglo:
        """Para cada x, la suma de `aporte(tramo, instante)` en los tramos que pasan por esa pérdida."""
        sumas = []
        for lote in np.array_split(x, 1 + x.size * self._peso.size // _PAREJAS_POR_LOTE):
            k, i = np.nonzero((lote[:, None] >= self._menor) & (lote[:, None] < self._mayor))
            aportes = aporte(i, self._instante(i, lote[k])) if k.size else np.empty(0)
            sumas.append(np.bincount(k, aportes, lote.size))
        return np.concatenate(sumas)

    def _parte(self, i: Arreglo, u: Arreglo, antes: Arreglo) -> Arreglo:
        """La probabilidad de morir en el tramo antes del instante u, o después."""
        desde, hasta = np.where(antes, 0, u), np.where(antes, u, self._tramos.largo[i])
        return self._llegan[i] * interno.muertes(self._modelo, self._tramos.edad[i], desde, hasta)

    def _cdf_formula(self, x: Arreglo) -> Arreglo:
        orden = np.argsort(self._mayor)
        enteros = np.r_[0, np.cumsum(self._peso[orden])][np.searchsorted(self._mayor[orden], x, "right")]
        partes = self._en_los_tramos(x, lambda i, u: self._parte(i, u, self._tramos.ritmo[i] > 0))
        return np.minimum(enteros + partes, 1)

    def _sf_formula(self, x: Arreglo) -> Arreglo:
        orden = np.argsort(-self._menor)
        enteros = np.r_[0, np.cumsum(self._peso[orden])][np.searchsorted(-self._menor[orden], -x)]
        partes = self._en_los_tramos(x, lambda i, u: self._parte(i, u, self._tramos.ritmo[i] < 0))
        return np.minimum(enteros + partes, 1)

    def _pdf_formula(self, x: Arreglo) -> Arreglo:
        def aporte(i: Arreglo, u: Arreglo) -> Arreglo:
            u = np.minimum(u, self._tramos.largo[i] * (1 - TOL_FORMULA))  # Al final empieza otro tramo.
            return self._densidad(i, u) * np.exp(self._delta * u) / np.abs(self._tramos.ritmo[i])

        return self._en_los_tramos(np.minimum(x, np.nextafter(self._mayor.max(), -np.inf)), aporte)

    def _integrar_densidad_formula(self, h: Funcion, a: float, b: float) -> Estimacion:
        """Se integra sobre el momento de la muerte, donde la densidad es suave."""
        if not (i := np.flatnonzero((self._mayor > a) & (self._menor < b))).size:
            return Estimacion()
        desde, hasta = np.sort([self._instante(i, np.full(i.size, y)) for y in (a, b)], axis=0)
        edad = self._tramos.edad[i]
        # En la edad límite la densidad puede dispararse: se integra h menos su valor en ella.
        resta = np.zeros(i.size)
        if (al_limite := edad + hasta > self._modelo.edades[1] - INSTANTE).any():
            resta[al_limite] = np.nan_to_num(h(self._perdida(i, hasta)[al_limite]), posinf=0, neginf=0)

        def integrando(s: Arreglo, k: Arreglo) -> Arreglo:
            densidad = self._densidad(i[k], desde[k] + s)
            return np.where(densidad > 0, (h(self._perdida(i[k], desde[k] + s)) - resta[k]) * densidad, 0)

        valores, errores = interno.integrar_en_plazos(
            self._modelo, edad + desde, hasta - desde, integrando, salta=True
        )
        valores += resta * self._llegan[i] * interno.muertes(self._modelo, edad, desde, hasta)
        return Estimacion(valores.sum(), errores.sum(), np.abs(valores).sum())

    def _rvs_formula(self, n: int, generador: "np.random.Generator") -> Arreglo:
        """Se sortea el tramo y, dentro de él, la fuerza integrada hasta la muerte."""
        i = generador.choice(self._peso.size, n, p=self._peso)
        edad, largo, fraccion = self._tramos.edad[i], self._tramos.largo[i], generador.random(n)
        meta, u = -np.log1p(-fraccion * self._peso[i] / self._llegan[i]), fraccion * largo
        for _ in range(_PASOS_DE_NEWTON):
            desvio = interno.integrada(self._modelo, edad, u) - meta
            if not (lejos := ~(np.abs(desvio) <= TOL_FORMULA * meta)).any():
                return self._perdida(i, u)
            paso = np.nan_to_num(desvio / interno.fuerza(self._modelo, edad, u))
            u = np.where(lejos, np.clip(u - paso, 0, largo), u)
        faltan = np.flatnonzero(lejos)
        u[faltan] = primer_punto(
            lambda u, k: interno.integrada(self._modelo, edad[k], u) >= meta[k], faltan, 0.0, largo[faltan]
        )
        return self._perdida(i, u)
