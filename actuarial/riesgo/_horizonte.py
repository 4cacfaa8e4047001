r"""La ruina de Cramér-Lundberg con horizonte finito: la fórmula de Seal en retículas cada vez más finas.

Cada monto se reparte entre dos puntos de modo que conserve su media, lo que le añade varianza. Con miles
de siniestros esa varianza se acumula, y obligaría a un paso mucho menor que un monto. Entonces se igualan
tres momentos, y basta un paso pequeño frente al capital.
"""

import math

import numpy as np

from actuarial._base.errores import retener_avisos
from actuarial._base.tipos import TOL_AGREGADO, TOL_CUADRATURA, TOL_HORIZONTE, Arreglo, Funcion
from actuarial._numerico.ruina.paseo import DemasiadoGrande
from actuarial._numerico.ruina.refinamiento import divisor_comun, interpolar, refinar
from actuarial._numerico.ruina.seal import seal
from actuarial.probabilidad import Distribucion
from actuarial.riesgo._discretizacion import colas_medias, multiplo, submultiplo

#: Puntos de la retícula más fina, y de la primera que se prueba, como mucho.
MAXIMO_DE_PUNTOS, _PUNTOS_INICIALES = 2**19, 2**15
#: Desde cuántos siniestros en el horizonte compensa igualar tres momentos.
MUCHOS_SINIESTROS = 500
#: Cuántos pasos mide al principio un capital grande: igualando la media, e igualando tres momentos.
_PASOS_POR_CAPITAL, _PASOS_CON_TRES_MOMENTOS = 1024, 64
#: Los momentos se igualan con los montos de hasta tantos pasos; a los mayores la retícula casi no los mueve.
_PASOS_IGUALADOS = 256
#: La mayor fracción de la prima que se descuenta.
_MAYOR_DESCUENTO = 0.9
#: Los nodos de la interpolación que quedan más allá del mayor capital.
_ORILLA = 8


class HorizonteFinito:
    """La ruina hasta un horizonte. Guarda sus retículas, porque buscar un capital las usa varias veces."""

    def __init__(
        self, X: Distribucion, tasa: float, prima: float, escala: float, horizonte: float, holgura: Funcion
    ) -> None:
        self._X, self._escala, self._holgura = X, escala, holgura
        self._siniestros, self._ingreso = tasa * horizonte, prima * horizonte
        self._tablas: dict[tuple[float, bool], tuple[Arreglo, Arreglo, Arreglo]] = {}

    def __call__(self, u: Arreglo) -> tuple[Arreglo, Arreglo]:
        """La ruina con cada capital, y su error relativo."""
        if not self._ingreso <= MAXIMO_DE_PUNTOS / 2 * self._escala:
            raise DemasiadoGrande
        valores, errores = np.zeros(u.size), np.full(u.size, math.inf)
        pasos = submultiplo(self._escala, u / _PASOS_CON_TRES_MOMENTOS)
        grandes = pasos > max(self._escala / 4, self._ingreso / _PUNTOS_INICIALES)
        if self._siniestros > MUCHOS_SINIESTROS and grandes.any():
            valores[grandes], errores[grandes] = refinar(
                self._con_tres_momentos,
                u[grandes],
                pasos[grandes],
                TOL_HORIZONTE,
                suave=False,
                niveles=7,
                holgura=self._holgura,
            )
        if (i := np.flatnonzero(errores > TOL_HORIZONTE / 2 * self._holgura(valores))).size:
            nuevos, nuevos_errores = self._con_la_media(u[i])
            mejor = nuevos_errores <= errores[i]
            valores[i[mejor]], errores[i[mejor]] = nuevos[mejor], nuevos_errores[mejor]
        return valores, errores

    def _con_tres_momentos(self, paso: float, u: Arreglo) -> tuple[Arreglo, Arreglo, Arreglo]:
        ruina, ruido, _ = self._tabla(paso, u, tres_momentos=True)
        valor, error, ultimo = interpolar(ruina, ruina, u / paso, 0, 0)
        return valor, ruido[ultimo - 3], error

    def _con_la_media(self, u: Arreglo) -> tuple[Arreglo, Arreglo]:
        """Con pasos que dividen a los átomos y los quiebres del monto, si tienen un divisor común."""
        X, escala = self._X._nucleo, self._escala
        atomos, sin_siniestros = X.atomos[0], math.exp(-self._siniestros * self._X.sf(0))
        tramo = divisor_comun(X.singularidades, escala / 16) or divisor_comun(atomos, escala / 16)
        separaciones = (1,) if (atomos > 0).any() else ()

        def en_una_reticula(paso: float, u: Arreglo) -> tuple[Arreglo, Arreglo, Arreglo]:
            ruina, ruido, con_uno = self._tabla(paso, u, tres_momentos=False)
            # La ruina con un único siniestro trae los peores quiebres: se suma exacta, sin interpolar.
            resto, error, ultimo = interpolar(
                ruina - sin_siniestros * con_uno,
                ruina,
                u / paso,
                0,
                multiplo(tramo, paso),
                separaciones=separaciones,
            )
            ancho = (u + self._ingreso) - u
            cola = np.where(ancho > TOL_CUADRATURA * u, X.capa(u, u + self._ingreso) / ancho, X.sf(u))
            return resto + sin_siniestros * self._siniestros * cola, ruido[np.maximum(ultimo - 3, 0)], error

        fino = min(escala / 4, tramo / 8) if tramo >= escala / 2 else escala / 4
        deseados = np.maximum(u / _PASOS_POR_CAPITAL, max(fino, self._ingreso / _PUNTOS_INICIALES))
        pasos = submultiplo(tramo or escala, deseados)
        return refinar(
            en_una_reticula,
            u,
            pasos,
            TOL_HORIZONTE,
            suave=bool(tramo) or not separaciones,
            holgura=self._holgura,
        )

    def _tabla(self, paso: float, u: Arreglo, *, tres_momentos: bool) -> tuple[Arreglo, Arreglo, Arreglo]:
        """En los múltiplos del paso: la ruina, su redondeo y los siniestros que arruinarían por sí solos."""
        k = (u / paso).astype(np.int64)
        if guardada := self._tablas.get((paso, tres_momentos)):
            ruina, ruido, _ = guardada
            if k.max() + _ORILLA <= ruina.size and (ruido[k] <= TOL_AGREGADO * ruina[k]).all():
                return guardada
        t, cuantos = self._ingreso / paso, int(k.max()) + _ORILLA
        if cuantos + t > MAXIMO_DE_PUNTOS:
            raise DemasiadoGrande
        if self._tablas or tres_momentos:  # Quien vuelve a preguntar lo hará cerca.
            cuantos += cuantos // 4
        # Cuántos siniestros mayores que cada múltiplo se esperan en todo el horizonte.
        mayores = self._siniestros * colas_medias(self._X, 0, paso, np.arange(cuantos + int(t)))
        if tres_momentos:
            mayores, t = self._igualar_momentos(mayores, t, paso)
            mayores = mayores[: cuantos + int(t)]
        colas, n = mayores / t, int(t)
        desde_el_final = np.cumsum(colas[::-1])[::-1]
        con_uno = desde_el_final[:cuantos] - desde_el_final[n:] + (t - n) * colas[n:]
        tabla = self._tablas[paso, tres_momentos] = *seal(colas, t, u.max() / paso), con_uno
        return tabla

    def _igualar_momentos(self, mayores: Arreglo, ingreso: float, paso: float) -> tuple[Arreglo, float]:
        """Los siniestros y el ingreso, en pasos, con que el excedente recupera su varianza y su asimetría.

        Para quitar varianza, unos saltos pequeños se cambian por un descuento de la prima, que tiene su
        misma media. Para quitar asimetría se resta una tercera diferencia, que no toca los otros dos
        momentos. Puede dejar una tasa negativa, pero la fórmula de Seal es analítica en las tasas.
        """
        k = np.arange(min(mayores.size, _PASOS_IGUALADOS) + 1.0)
        with retener_avisos():  # Si son imprecisos, se verá al comparar dos retículas.
            segundo, tercero = (
                mayores[: k.size - 1] @ np.diff(k**orden)
                - self._siniestros * self._X._nucleo.limitada(k[-1:] * paso, orden)[0] / paso**orden
                for orden in (2, 3)
            )
        # Las correcciones se hacen con saltos de m pasos, del tamaño de un monto. Son mayores en la
        # frecuencia π/m, y ahí no deben sacar del disco unidad a la transformada del total.
        m = max(int(self._escala / paso), 1)
        margen = -np.diff(mayores) @ (1 - np.cos(np.pi / m * np.arange(1, mayores.size)))
        quitados = max(min(segundo / m**2, margen / 2, _MAYOR_DESCUENTO * ingreso / m), 0.0)
        diferencia = min(max(tercero / m**3 - quitados, 0.0) / 6, (margen - 2 * quitados) / 10)
        corregidos = mayores.copy()
        corregidos[: 3 * m] -= np.repeat([quitados + diferencia, -2 * diferencia, diferencia], m)
        return corregidos, ingreso - m * quitados
