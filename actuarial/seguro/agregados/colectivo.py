"""El modelo colectivo: un número aleatorio de siniestros."""

import math

import numpy as np

from actuarial._base import validacion as v
from actuarial._base.arreglos import donde, en_un_punto
from actuarial._base.errores import retener_avisos
from actuarial._base.inmutable import llamada
from actuarial._base.tipos import Arreglo
from actuarial._base.umbrales import EPSILON, MAXIMO_FIABLE
from actuarial._numerico.colas import Cola, la_mas_pesada
from actuarial._numerico.redondeo import suma_limpia
from actuarial.probabilidad.distribucion import Distribucion, distribucion
from actuarial.seguro.agregados._agregado import Agregado
from actuarial.seguro.agregados._composicion import (
    LOTE,
    cumulante_compuesto,
    exigir_simulable,
    frecuencias_de,
    o_cero,
    sumar_montos,
    terminos_de,
)
from actuarial.seguro.agregados._motor.terminos import MAYOR_EXPONENTE, Termino


def no_negativa(nombre: str, X: Distribucion) -> Distribucion:
    """Comprueba que un monto no puede ser negativo."""
    if distribucion(nombre, X)._nucleo.soporte[0] < 0:
        raise v.invalido(nombre, X, "tomar solo valores no negativos", "Condiciónala con .dado(mayor_que=0).")
    return X


class ModeloColectivo(Agregado):
    r"""El total $S=X_1+\dots+X_N$, con montos independientes entre sí y del número de siniestros $N$.

    Su función generadora de momentos es $M_S(t)=G_N(M_X(t))$.

    No hay que elegir retícula: el error relativo es menor que 1e-6, o hay un `AvisoDePrecision`.
    La guía detalla [sus límites](../guia/totales-y-ruina.md#limites).

    Args:
        frecuencia: La distribución de $N$: cualquiera con valores 0, 1, 2…
        severidad: La distribución de cada monto: cualquiera sin valores negativos, incluso otro total.

    Examples:
        >>> from actuarial import Lognormal, ModeloColectivo, Poisson
        >>> S = ModeloColectivo(Poisson(100), Lognormal(mu=7, sigma=1.5))
        >>> print(f"{S.ppf(0.995):.0f} {S.tvar(0.995):.0f}")
        756581 943932
    """

    _metodos_clasicos = ("fft", "panjer", "convolucion")

    def __init__(self, frecuencia: Distribucion, severidad: Distribucion) -> None:
        if not distribucion("frecuencia", frecuencia)._nucleo.es_conteo:
            remedio = "Va primero la frecuencia, como Poisson(10), y después la severidad."
            raise v.invalido("frecuencia", frecuencia, "tomar solo los valores 0, 1, 2…", remedio)
        self.frecuencia, self.severidad = frecuencia, no_negativa("severidad", severidad)

    def __repr__(self) -> str:
        return llamada("ModeloColectivo", self.frecuencia, self.severidad)

    def _descomponer(self) -> list[Termino]:
        return o_cero(terminos_de(frecuencias_de(self.frecuencia), self.severidad))

    def _soporte_formula(self) -> tuple[float, float]:
        a, b = (
            suma_limpia([n * x]) if n and x else 0.0
            for n, x in zip(self.frecuencia._nucleo.soporte, self.severidad._nucleo.soporte, strict=True)
        )
        return a, b

    def _colas_formula(self) -> tuple[Cola, Cola]:
        if math.isfinite(self._nucleo.soporte[1]):
            return Cola(), Cola()
        del_conteo, del_monto = self.frecuencia._nucleo.colas[1], self.severidad._nucleo.colas[1]
        if del_conteo.fgm == 0 or del_monto.fgm == 0:
            return Cola(), la_mas_pesada([del_conteo, del_monto])
        if math.isinf(del_conteo.fgm):
            return Cola(), del_monto
        limite = self._donde_diverge_el_conteo(del_conteo.fgm, del_monto.fgm)
        return Cola(), del_monto if limite >= del_monto.fgm else del_conteo._replace(fgm=limite)

    def _donde_diverge_el_conteo(self, limite: float, tope: float) -> float:
        """El t, hasta `tope`, en que K_X(t) alcanza el límite de la FGM del conteo."""
        from scipy.optimize import brentq

        def falta(t: float) -> float:
            return -math.expm1(min(limite - en_un_punto(self.severidad._nucleo.cgf, t), MAYOR_EXPONENTE))

        with retener_avisos():  # Junto al tope solo importa el signo.
            alto = min(tope, limite / self.severidad._nucleo.media)  # Por Jensen, K_X(t) ≥ t E[X].
            return (
                alto
                if falta(alto) <= 0
                else brentq(falta, 0.0, alto, xtol=1 / MAXIMO_FIABLE, rtol=4 * EPSILON, disp=False)
            )

    def _cumulante_formula(self, k: int) -> float:
        if self._nucleo.soporte[1] == 0:
            return 0.0
        del_conteo, del_monto = (
            [X._nucleo.cumulante(j) for j in range(1, k + 1)] for X in (self.frecuencia, self.severidad)
        )
        return float(cumulante_compuesto(del_conteo, del_monto))

    def _cgf_formula(self, t: Arreglo) -> Arreglo:
        if self._nucleo.soporte[1] == 0:
            return np.zeros(t.size)
        del_monto = self.severidad._nucleo.cgf(t)
        return donde(
            del_monto < math.inf, self.frecuencia._nucleo.cgf, np.maximum(del_monto, -MAXIMO_FIABLE), math.inf
        )

    def _derivada_cgf_formula(self, t: Arreglo) -> Arreglo:
        if self._nucleo.soporte[1] == 0:
            return np.zeros(t.size)
        del_monto = self.severidad._nucleo.cgf(t)
        del_conteo = donde(
            del_monto < math.inf,
            self.frecuencia._nucleo.derivada_cgf,
            np.maximum(del_monto, -MAXIMO_FIABLE),
            math.inf,
        )
        return del_conteo * self.severidad._nucleo.derivada_cgf(t)

    def _cf_formula(self, t: Arreglo) -> Arreglo:
        phi = self.severidad._nucleo.cf(t)
        return np.prod([conteo.g(phi) for conteo in frecuencias_de(self.frecuencia)], axis=0)

    def _rvs_formula(self, n: int, generador: "np.random.Generator") -> Arreglo:
        if not self.frecuencia._nucleo.divergencia(1):
            exigir_simulable(n * self.frecuencia._nucleo.media)
        salida = np.empty(n)
        for lote in np.array_split(salida, 1 + n // LOTE):
            lote[:] = sumar_montos(
                self.frecuencia._nucleo.rvs(lote.size, generador), self.severidad, generador
            )
        return salida
