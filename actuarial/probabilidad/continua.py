"""Distribuciones definidas por la densidad de un usuario."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from actuarial._base import validacion as v
from actuarial._base.arreglos import donde
from actuarial._base.errores import ParametroInvalido, avisar
from actuarial._base.inmutable import llamada, texto
from actuarial._base.memoria import perezoso
from actuarial._base.tipos import TOL_CUADRATURA, TOL_FORMULA, Arreglo, Valores
from actuarial._numerico.raices import primer_punto
from actuarial._numerico.tramos import Primitiva
from actuarial.probabilidad import _generadoras
from actuarial.probabilidad.distribucion import Distribucion

#: Una integral que se aparta de 1 más que esto es un error en la densidad, por imprecisa que sea.
MAXIMO_DESVIO_DEL_TOTAL = 1e-3
#: En términos relativos: el ancho de los paneles que deja un salto, a qué distancia se mira la densidad
#: a cada lado, y la separación desde la que dos saltos son distintos.
_PANEL_DIMINUTO, _MARGEN_DE_UN_SALTO, _SEPARACION = 1e-12, 1e-10, 1e-9
#: Un salto cuenta si cambia la densidad en esta proporción, y si mueve al menos esta probabilidad.
_MENOR_SALTO, _MENOR_PESO_DE_UN_SALTO = 1e-6, 1e-30


def leer_soporte(soporte: Any) -> tuple[float, float]:
    """El argumento `soporte`: un par creciente, cuyos extremos pueden ser infinitos."""
    extremos = v.vector("soporte", soporte, infinito=True)
    if extremos.size != 2 or extremos[0] >= extremos[1]:
        raise v.invalido("soporte", soporte, "ser un par (a, b) con a < b")
    return float(extremos[0]), float(extremos[1])


class Continua(Distribucion):
    """Una distribución continua dada por su densidad. Todo lo demás se obtiene por cuadratura.

    Qué momentos son finitos se deduce de cómo decae la densidad, que se explora hasta 1e100.

    Args:
        densidad: Una función no negativa que integra 1; no se reescala. Puede usar `math` o un `if`.
        soporte: El par `(a, b)`; sus extremos pueden ser infinitos.
        quiebres: Puntos donde hay picos muy estrechos, si los hay. Los saltos se encuentran solos.

    Examples:
        >>> from actuarial import Continua
        >>> X = Continua(lambda x: 2 * x, (0, 1))
        >>> round(X.mean(), 6), round(X.cdf(0.5), 6)
        (0.666667, 0.25)
    """

    def __init__(
        self, densidad: Callable[[Any], Any], soporte: tuple[float, float], *, quiebres: Valores = ()
    ) -> None:
        self.densidad, self.soporte = densidad, leer_soporte(soporte)
        self._funcion, self._avisados = (
            v.funcion("densidad", densidad),
            np.ravel(v.finitos("quiebres", quiebres)),
        )
        self._tabla = Primitiva(self._densidad_revisada, *self.soporte, self._avisados)
        total, error = self._tabla.total, self._tabla.error
        if math.isnan(total):
            x = self._tabla.paneles.a[np.isnan(self._tabla.paneles.valor).argmax()]
            raise ParametroInvalido(
                f"densidad no está definida cerca de {x:.6g}. Revisa su fórmula y el soporte."
            )
        if not abs(total - 1) <= TOL_CUADRATURA + min(error, MAXIMO_DESVIO_DEL_TOTAL):
            raise ParametroInvalido(
                f"densidad debe integrar 1 en {texto(self.soporte)}, pero integra {total:.10g}. Revisa su "
                "constante y el soporte; si tiene un pico muy estrecho, señálalo con quiebres=[…]."
            )
        avisar("La integral de la densidad", error, TOL_CUADRATURA)

    def __repr__(self) -> str:
        return llamada(
            "Continua",
            self.densidad,
            self.soporte,
            **({"quiebres": self._avisados} if self._avisados.size else {}),
        )

    def _densidad_revisada(self, x: Arreglo) -> Arreglo:
        y = self._funcion(x)
        finitos = np.where(np.isfinite(y), y, 0.0)
        # Solo cuenta una densidad negativa que pese más que el redondeo de su fórmula.
        if (
            negativa := finitos * np.minimum(np.abs(x), self.soporte[1] - self.soporte[0]) < -TOL_FORMULA
        ).any():
            i = negativa.argmax()
            raise ParametroInvalido(f"densidad no puede ser negativa, pero vale {y[i]:.6g} en {x[i]:.6g}.")
        return np.where(finitos < 0, 0.0, y)

    @property
    def _costosa(self) -> bool:
        return True

    def _error_formula(self, cantidad: str, x: Arreglo) -> float:
        return 0.0 if cantidad == "pdf" else self._tabla.error_relativo(x, int(cantidad == "sf"))

    def _soporte_formula(self) -> tuple[float, float]:
        return self.soporte

    def _pdf_formula(self, x: Arreglo) -> Arreglo:
        y = self._densidad_revisada(x)
        desbordada = np.isinf(y) & (x != self.soporte[0]) & (x != self.soporte[1])
        lejos = (x < self._tabla.bordes[0]) | (x > self._tabla.bordes[-1])
        return np.where(np.isnan(y) | (desbordada & lejos), 0.0, y)

    def _cdf_formula(self, x: Arreglo) -> Arreglo:
        return self._tabla.hasta(x) / self._tabla.total

    def _sf_formula(self, x: Arreglo) -> Arreglo:
        return self._tabla.desde(x) / self._tabla.total

    def _quiebres_formula(self) -> Arreglo:
        return self._saltos

    @perezoso
    def _saltos(self) -> Arreglo:
        """Un punto de cada racha de paneles diminutos, que es lo que deja un salto de la densidad."""
        paneles, (a, b) = self._tabla.paneles, self.soporte
        puntos = paneles.b[paneles.b - paneles.a < _PANEL_DIMINUTO * np.abs(paneles.b)]
        puntos = (
            puntos[np.r_[np.diff(puntos) > _SEPARACION * np.abs(puntos[1:]), True]] if puntos.size else puntos
        )
        puntos = puntos[np.minimum(puntos - a, b - puntos) > _SEPARACION * np.abs(puntos)]
        if not puntos.size:
            return puntos
        # El salto exacto es el primer punto cuya densidad se parece más a la de la derecha.
        margen = _MARGEN_DE_UN_SALTO * np.abs(puntos)
        izquierda, derecha = self._pdf_formula(puntos - margen), self._pdf_formula(puntos + margen)

        def pasado(x: Arreglo, i: Arreglo) -> Arreglo:
            return np.abs(self._pdf_formula(x) - derecha[i]) <= np.abs(self._pdf_formula(x) - izquierda[i])

        salto = np.abs(derecha - izquierda)
        reales = np.flatnonzero(
            (salto > _MENOR_SALTO * (derecha + izquierda))
            & (salto * np.abs(puntos) > _MENOR_PESO_DE_UN_SALTO)
        )
        return primer_punto(pasado, reales, (puntos - margen)[reales], (puntos + margen)[reales])

    def _particion_formula(self) -> Arreglo:
        con_masa = np.minimum(self._tabla.previas, self._tabla.siguientes) > TOL_FORMULA
        con_masa |= np.r_[con_masa[1:], False] | np.r_[False, con_masa[:-1]]
        return np.union1d(self._tabla.bordes[con_masa], self._nucleo.singularidades)

    def _cf_formula(self, t: Arreglo) -> Arreglo:
        return _generadoras.cf(self._nucleo, t, self._tabla)

    def _rvs_formula(self, n: int, generador: "np.random.Generator") -> Arreglo:
        # Newton dentro del panel de cada nivel; los pocos puntos que no convergen van por bisección.
        p, tabla = np.maximum(generador.random(n), 2.0**-54), self._tabla
        i = np.clip(np.searchsorted(tabla.previas, p * tabla.total), 1, tabla.bordes.size - 1)
        x = np.interp(p * tabla.total, tabla.previas, tabla.bordes)
        pendientes = np.arange(n)
        for _ in range(12):
            desvio = self._cdf_formula(x[pendientes]) - p[pendientes]
            pendientes, desvio = (
                pendientes[np.abs(desvio) > TOL_FORMULA],
                desvio[np.abs(desvio) > TOL_FORMULA],
            )
            if not pendientes.size:
                break
            nuevo = x[pendientes] - np.nan_to_num(desvio / self._pdf_formula(x[pendientes]))
            x[pendientes] = np.clip(nuevo, tabla.bordes[i[pendientes] - 1], tabla.bordes[i[pendientes]])
        return donde(np.isin(np.arange(n), pendientes), self._ppf_formula, p, x)
