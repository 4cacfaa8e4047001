"""Los cuantiles de un total: se busca su intervalo, luego los átomos y por último la raíz."""

import math
from collections.abc import Callable

import numpy as np

from actuarial._base.tipos import TOL_AGREGADO, TOL_CUADRATURA, TOL_FORMULA, Arreglo
from actuarial._base.umbrales import EPSILON, MASA_DESPRECIABLE, MAXIMO_FIABLE
from actuarial.seguro.agregados._motor.consulta import DERECHA, IZQUIERDA, Lado, Respuesta
from actuarial.seguro.agregados._motor.total import Total

#: El redondeo relativo que se le perdona a una cola cuando empata con la meta: 0.1 + 0.2 alcanza 0.3.
#: Una suma de átomos trae mucho menos que una FFT.
_EMPATE_EXACTO, _EMPATE_CON_FFT = TOL_FORMULA / 100, TOL_FORMULA
#: Cuándo se da por hallada una raíz: su residuo, o el ancho de su intervalo, relativos.
_RESIDUO = TOL_FORMULA / 10
#: Con una retícula más fina que esto, en pasos por desviación, los flotantes no distinguen sus puntos.
_MAXIMO_DE_PASOS = 1e12


def _primer_indice(
    cumple: Callable[[Arreglo, Arreglo], Arreglo], bajo: Arreglo, alto: Arreglo, lote: int
) -> Arreglo:
    """Para cada fila, el primer entero de (bajo, alto] en que `cumple(entero, fila)`; `alto` no se prueba.

    En cada ronda se prueban unos `lote` enteros entre todas las filas.
    """
    bajo, alto = bajo.astype(float), alto.astype(float)
    while (filas := np.flatnonzero(alto - bajo > np.maximum(1, 2 * EPSILON * np.abs(alto)))).size:
        partes = max(2, lote // filas.size)
        a, b = bajo[filas, None], alto[filas, None]
        pruebas = np.clip(np.floor(a + (b - a) * np.arange(1, partes) / partes), a + 1, b - 1)
        si = cumple(pruebas.ravel(), np.repeat(filas, partes - 1)).reshape(pruebas.shape)
        primera = np.where(si.any(axis=1), si.argmax(axis=1), partes - 1)
        bordes, i = np.hstack([a, pruebas, b]), np.arange(filas.size)
        bajo[filas], alto[filas] = bordes[i, primera], bordes[i, primera + 1]
    return alto


class Cuantiles:
    """El menor x con S(x) ≤ meta, o con F(x) ≥ meta si el lado es el izquierdo, para metas de hasta 1/2.

    Args:
        total: La distribución.
        singularidades: Da sus átomos y sus quiebres, en orden. No se le piden si tiene retícula.
        metas: Las probabilidades.
        lado: La cola en que se miden.
        holgura: El redondeo absoluto que traen las metas.
    """

    def __init__(
        self, total: Total, singularidades: Callable[[], Arreglo], metas: Arreglo, lado: Lado, holgura: float
    ) -> None:
        self._total, self._singularidades, self._metas, self._lado = total, singularidades, metas, lado
        self._geometria = total.geometria
        #: El error de la cola en el último punto que probó la secante, que es casi el cuantil.
        self._errores = np.full(metas.size, math.nan)
        self._holgura = holgura + metas * (_EMPATE_CON_FFT if total.con_resto else _EMPATE_EXACTO)

    def resolver(self) -> tuple[Arreglo, float]:
        """Los cuantiles y el mayor de sus errores relativos."""
        if not (self._total.con_densidad or self._total.con_resto):
            return self._en_la_lista(), self._total.omitida / self._metas.min()
        x = self._en_un_extremo()
        if not (filas := np.flatnonzero(np.isnan(x))).size:
            return x, 0.0
        a, b = self._acotar(filas)
        if self._geometria.desviacion_en_pasos < _MAXIMO_DE_PASOS:
            x[filas] = self._en_la_reticula(a, b, filas)
        else:
            x[filas] = self._entre_singularidades(a, b, filas)
        return np.where(np.abs(x) >= MAXIMO_FIABLE, x * math.inf, x), self._error(x[filas], filas)

    def _cola(self, x: Arreglo, filas: Arreglo) -> Respuesta:
        return self._total.cola(x, self._lado, self._metas[filas])

    def _alcanza(self, x: Arreglo, filas: Arreglo) -> Arreglo:
        return self._lado * (self._metas[filas] - self._cola(x, filas).valor) >= -self._holgura[filas]

    def _en_la_lista(self) -> Arreglo:
        """Cuando todos los átomos están enumerados y no hay nada más."""
        valores = self._total.atomos.valores
        colas = -self._lado * self._total.exacto.escalones.cola(valores, self._lado)
        i = np.searchsorted(colas, -self._lado * self._metas - self._holgura)
        return valores[np.minimum(i, valores.size - 1)]

    def _en_un_extremo(self) -> Arreglo:
        """Los cuantiles que caen de lleno en un átomo de un extremo del soporte; NaN en los demás."""
        cercano, lejano = (lado.de(self._geometria.soporte) for lado in (self._lado, self._lado.opuesto))
        suya, opuesta = self._total.exacto.escalones.masa(np.array([cercano, lejano]))
        metas, margen = self._metas, self._holgura + TOL_CUADRATURA * self._metas
        return np.where(
            metas + margen < suya, cercano, np.where(metas - margen > 1 - opuesta, lejano, np.nan)
        )

    def _acotar(self, filas: Arreglo) -> tuple[Arreglo, Arreglo]:
        """Los bordes del intervalo de cada cuantil."""
        a, b = np.array([[self._geometria.centro], [self._geometria.borde(1, DERECHA)]]) * np.ones(filas.size)
        # El primer intervalo de la derecha contiene casi todos los VaR: se prueba de una vez.
        antes_de_a, antes_de_b = self._alcanza(np.concatenate([a, b]), np.tile(filas, 2)).reshape(2, -1)
        for hacia, cuales in ((IZQUIERDA, antes_de_a), (DERECHA, ~antes_de_a & ~antes_de_b)):
            if cuales.any():
                a[cuales], b[cuales] = self._acotar_hacia(hacia, filas[cuales])[::hacia]
        return a, b

    def _acotar_hacia(self, hacia: Lado, filas: Arreglo) -> tuple[Arreglo, Arreglo]:
        """El borde interior y el exterior. Se avanza desde el centro, para no calcular ventanas de más."""

        def bordes(k: Arreglo) -> Arreglo:
            distintos, cual = np.unique(k, return_inverse=True)
            return np.array([self._geometria.borde(int(i), hacia) for i in distintos])[cual]

        def pasa(k: Arreglo, cuales: Arreglo) -> Arreglo:
            salida = bordes(k) == bordes(k + 1)
            if (i := np.flatnonzero(~salida)).size:
                salida[i] = self._alcanza(bordes(k[i]), filas[cuales[i]]) == (hacia is DERECHA)
            return salida

        bajo, alto, faltan = np.zeros(filas.size), np.ones(filas.size), np.arange(filas.size)
        while (faltan := faltan[~pasa(alto[faltan], faltan)]).size:
            bajo[faltan], alto[faltan] = alto[faltan], np.floor(1.4 * alto[faltan]) + 1
        k = _primer_indice(pasa, bajo, alto, 2)
        return bordes(k - 1), bordes(k)

    def _en_la_reticula(self, a: Arreglo, b: Arreglo, filas: Arreglo) -> Arreglo:
        reticula = self._geometria.reticula
        assert reticula
        bajo, alto = reticula.indices(a) - (a <= self._geometria.soporte[0]), reticula.indices(b)
        k = _primer_indice(lambda k, i: self._alcanza(reticula.valores(k), filas[i]), bajo, alto, 256)
        return reticula.valores(k)

    def _entre_singularidades(self, a: Arreglo, b: Arreglo, filas: Arreglo) -> Arreglo:
        puntos = self._singularidades()
        bajo = (
            np.searchsorted(puntos, a, "right") - 1 - (a <= self._geometria.soporte[0]) * np.isin(a, puntos)
        )
        alto = np.searchsorted(puntos, b, "right")
        k = _primer_indice(
            lambda k, i: self._alcanza(puntos[k.astype(int)], filas[i]), bajo, alto, 16
        ).astype(int)
        puntos = np.concatenate([[-math.inf], puntos, [math.inf]])
        a, b = np.maximum(a, puntos[k]), np.minimum(b, puntos[k + 1])
        if (i := np.flatnonzero(a < b)).size:
            b[i] = self._raiz(a[i], b[i], filas[i])
        return b

    def _distancia(self, cola: Arreglo, filas: Arreglo) -> Arreglo:
        """Crece con x y se anula en el cuantil; en logaritmos, una cola es casi una recta."""
        return self._lado * np.log(self._metas[filas] / cola)

    def _semillas(self, a: Arreglo, b: Arreglo, filas: Arreglo) -> tuple[Arreglo, Arreglo, Arreglo]:
        """Dos puntos cercanos a la raíz, por interpolación en cada intervalo, y si la raíz es b."""
        extremos, primera, cual = np.unique(b, return_index=True, return_inverse=True)
        partes = int(np.clip(4096 // extremos.size, 2, 64))
        x = np.linspace(a[primera], extremos, partes + 1, axis=1)
        # Solo el último punto decide algo; a los demás se les piden tres cifras menos.
        pisos = np.tile(np.r_[np.full(partes, 1e3), 1.0], extremos.size) * self._metas[filas].min()
        colas = self._total.cola(x.ravel(), self._lado, pisos).valor.reshape(x.shape)
        colas[:, -1] += self._lado * self._total.exacto.escalones.masa(extremos)
        semillas, alturas = np.empty(filas.size), -self._lado * np.log(self._metas[filas])
        for i, (puntos, cola) in enumerate(zip(x, colas, strict=True)):
            suyas = np.maximum.accumulate(-self._lado * np.log(np.maximum(cola, MASA_DESPRECIABLE / 1e8)))
            semillas[cual == i] = np.interp(alturas[cual == i], suyas, puntos)
        en_b = (
            self._distancia(np.maximum(colas[cual, -1], 0), filas)
            <= self._holgura[filas] / self._metas[filas]
        )
        paso = (b - a) / partes / 100
        semillas = np.clip(semillas, a + 2 * paso, b - 2 * paso)
        return semillas - paso, semillas + paso, en_b

    def _raiz(self, a: Arreglo, b: Arreglo, filas: Arreglo) -> Arreglo:
        """La secante, con bisección si se sale de (a, b], donde no hay más átomo que b."""
        x0, x1, en_b = self._semillas(a, b, filas)
        raiz, i = b.copy(), np.flatnonzero(~en_b)
        if not i.size:
            return raiz
        a, b, x0, x1, filas = a[i], b[i], x0[i], x1[i], filas[i]
        dobles = np.concatenate([filas, filas])
        g0, g1 = self._distancia(self._cola(np.concatenate([x0, x1]), dobles).valor, dobles).reshape(2, -1)
        a, b = np.where(g0 < 0, x0, a), np.where(g0 < 0, b, x0)
        for ronda in range(150):
            a, b = np.where(g1 < 0, np.maximum(x1, a), a), np.where(g1 < 0, b, np.minimum(x1, b))
            x = x1 - g1 * (x1 - x0) / (g1 - g0)
            dentro = (x >= a) & (x <= b)
            # Si la secante ya converge, su error es del orden del producto de los dos anteriores.
            converge = (np.abs(g0 * g1) < TOL_FORMULA) & (1000 * np.abs(g1) < np.abs(g0))
            hallada = dentro & ((np.abs(g1) < _RESIDUO) | converge)
            raiz[i] = np.where(hallada, x, b)
            if not (sigue := ~hallada & (b - a > _RESIDUO * np.abs(b))).any():
                break
            x = np.where(dentro & (ronda < 8 or ronda % 2 == 0), x, (a + b) / 2)
            i, filas, a, b, x0, g0, x1 = (w[sigue] for w in (i, filas, a, b, x1, g1, x))
            colas, self._errores[filas] = self._cola(x1, filas)
            g1 = self._distancia(colas, filas)
        return raiz

    def _error(self, x: Arreglo, filas: Arreglo) -> float:
        """El menor δ, relativo, con que el cuantil está con seguridad entre x − δ y x + δ.

        Como F es monótona, basta que no alcance la meta en uno y sí en el otro, aun contando su error.
        Así no engaña una meseta entre dos átomos, donde un error diminuto mueve mucho el cuantil.
        """
        x = np.clip(x, -MAXIMO_FIABLE, MAXIMO_FIABLE)
        if (i := np.flatnonzero(np.isnan(self._errores[filas]))).size:
            self._errores[filas[i]] = self._cola(x[i], filas[i]).error
        if not (dudosos := ~(self._errores[filas] <= TOL_CUADRATURA * self._metas[filas])).any():
            return 0.0
        x, filas, (inicio, fin) = x[dudosos], filas[dudosos], self._geometria.soporte
        tamano, delta = np.maximum(np.abs(x), self._geometria.escala * (inicio < 0)), 0.0
        while filas.size:
            if (delta := 2 * delta or 0.999 * TOL_AGREGADO) > 1:
                return math.inf
            seguro = np.ones(filas.size, dtype=bool)
            for hacia in Lado:
                y = x + hacia * delta * tamano
                cola, error = self._cola(np.clip(y, inicio, fin), filas)
                sobra = hacia * self._lado * (self._metas[filas] - cola)
                seguro &= (sobra >= error) | (y < inicio) | (y >= fin)
            x, filas, tamano = x[~seguro], filas[~seguro], tamano[~seguro]
        return delta / (1 - delta)
