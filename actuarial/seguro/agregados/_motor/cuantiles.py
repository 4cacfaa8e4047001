"""Los cuantiles de un total: se busca su intervalo, luego los átomos y por último la raíz."""

import math
from collections.abc import Callable

import numpy as np

from actuarial._base.tipos import Arreglo
from actuarial._numerico.redondeo import EPSILON
from actuarial.seguro.agregados._motor.ley import LeyTotal


def _primer_indice(
    cumple: Callable[[Arreglo, Arreglo], Arreglo], bajo: Arreglo, alto: Arreglo, lote: int
) -> Arreglo:
    """Para cada fila, el primer entero de (bajo, alto] en que `cumple(entero, fila)`; `alto` no se prueba."""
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
    """El menor x con S(x) ≤ meta (lado 1) o con F(x) ≥ meta (lado −1), para metas de hasta 1/2.

    `holgura` es el redondeo absoluto que traen las metas, y `hitos`, los átomos y los quiebres.
    """

    def __init__(self, ley: LeyTotal, hitos: Arreglo, metas: Arreglo, lado: int, holgura: float) -> None:
        self._ley, self._hitos, self._metas, self._lado = ley, hitos, metas, lado
        self._errores = np.full(metas.size, math.nan)
        self._dada = holgura
        self._holgura = holgura + metas * (1e-12 if ley.con_resto else 1e-14)

    def _cola(self, x: Arreglo, filas: Arreglo) -> tuple[Arreglo, Arreglo]:
        return self._ley.evaluar(x, 1, self._lado, self._metas[filas])

    def _alcanza(self, x: Arreglo, filas: Arreglo) -> Arreglo:
        return self._lado * (self._metas[filas] - self._cola(x, filas)[0]) >= -self._holgura[filas]

    def _acotar(self) -> tuple[Arreglo, Arreglo]:
        """El intervalo de cada cuantil. Se avanza desde el centro, para no calcular ventanas de más."""
        forma, todas = self._ley.forma, np.arange(self._metas.size)
        a, b = np.empty((2, todas.size))
        a_la_izquierda = self._alcanza(np.full(todas.size, forma.centro), todas)
        for hacia, filas in ((-1, todas[a_la_izquierda]), (1, todas[~a_la_izquierda])):

            def bordes(k: Arreglo, hacia: int = hacia) -> Arreglo:
                distintos, cual = np.unique(k, return_inverse=True)
                return np.array([forma.borde(int(i), hacia) for i in distintos])[cual]

            def pasa(k: Arreglo, cuales: Arreglo, hacia: int = hacia, filas: Arreglo = filas) -> Arreglo:
                final = bordes(k) == bordes(k + 1)
                salida = np.ones(k.size, dtype=bool)
                if not final.all():
                    salida[~final] = self._alcanza(bordes(k[~final]), filas[cuales[~final]]) == (hacia > 0)
                return salida

            bajo, alto, faltan = np.zeros(filas.size), np.ones(filas.size), np.arange(filas.size)
            while faltan.size:
                faltan = faltan[~pasa(alto[faltan], faltan)]
                bajo[faltan], alto[faltan] = alto[faltan], np.floor(1.4 * alto[faltan]) + 1
            if filas.size:
                k = _primer_indice(pasa, bajo, alto, 2)
                a[filas], b[filas] = (bordes(k - 1), bordes(k))[::hacia]
        return a, b

    def resolver(self) -> tuple[Arreglo, float]:
        """Los cuantiles y el mayor de sus errores relativos."""
        ley, hitos = self._ley, self._hitos
        if not ley.con_densidad and not ley.en_red:
            return self._entre_atomos(), ley.omitida / self._metas.min()
        if not np.isnan(x := self._en_un_extremo()).all():
            error, faltan = 0.0, np.isnan(x)
            if faltan.any():
                x[faltan], error = Cuantiles(
                    ley, hitos, self._metas[faltan], self._lado, self._dada
                ).resolver()
            return x, error
        a, b = self._acotar()
        if ley.en_red and (red := ley.forma.red):
            bajo = red.indices(a) - (a <= ley.forma.soporte[0])
            k = _primer_indice(
                lambda k, filas: self._alcanza(red.valores(k), filas), bajo, red.indices(b), 128
            )
            return red.valores(k), self._error(red.valores(k))
        bajo = np.searchsorted(hitos, a, "right") - 1 - (a <= ley.forma.soporte[0]) * np.isin(a, hitos)
        alto = np.searchsorted(hitos, b, "right")
        i = _primer_indice(
            lambda i, filas: self._alcanza(hitos[i.astype(int)], filas), bajo, alto, 16
        ).astype(int)
        extendidos = np.concatenate([[-math.inf], hitos, [math.inf]])
        a, b = np.maximum(a, extendidos[i]), np.minimum(b, extendidos[i + 1])
        filas = np.flatnonzero(a < b)
        if filas.size:
            b[filas] = self._raiz(a[filas], b[filas], filas)
        return np.where(np.abs(b) >= 1e300, b * math.inf, b), self._error(b)

    def _en_un_extremo(self) -> Arreglo:
        """Los cuantiles que caen de lleno en un átomo de un extremo del soporte; NaN en los demás."""
        cercano, lejano = self._ley.forma.soporte[:: -self._lado]
        suya, opuesta = self._ley.exacta.escalones.masa(np.array([cercano, lejano]))
        metas, margen = self._metas, self._holgura + 1e-9 * self._metas
        return np.where(
            metas + margen < suya, cercano, np.where(metas - margen > 1 - opuesta, lejano, np.nan)
        )

    def _entre_atomos(self) -> Arreglo:
        valores = self._ley.atomos.valores
        colas = -self._lado * self._ley.exacta.escalones.cola(valores, self._lado)
        i = np.searchsorted(colas, -self._lado * self._metas - self._holgura)
        return valores[np.minimum(i, valores.size - 1)]

    def _distancia(self, cola: Arreglo, filas: Arreglo) -> Arreglo:
        """Crece con x y se anula en el cuantil; en logaritmos, una cola es casi una recta."""
        return self._lado * np.log(self._metas[filas] / np.maximum(cola, 0.0))

    def _tanteo(self, a: Arreglo, b: Arreglo, filas: Arreglo) -> tuple[Arreglo, Arreglo, Arreglo]:
        """Dos puntos cercanos a la raíz, por interpolación en cada intervalo, y si la raíz es b."""
        extremos, primera, cual = np.unique(b, return_index=True, return_inverse=True)
        partes = max(min(4096 // extremos.size, 8 if self._ley.pareja else 64), 2)
        x = np.linspace(a[primera], extremos, partes + 1, axis=1)
        # Solo el último punto decide algo; a los demás se les piden pocas cifras.
        pisos = np.outer(np.ones(extremos.size), np.r_[np.full(partes, 1e3), 1.0]) * self._metas[filas].min()
        colas = self._ley.evaluar(x.ravel(), 1, self._lado, pisos.ravel())[0].reshape(x.shape)
        colas[:, -1] += self._lado * self._ley.exacta.escalones.masa(extremos)
        semillas = np.empty(filas.size)
        for i, (puntos, cola) in enumerate(zip(x, colas, strict=True)):
            alturas = np.maximum.accumulate(-self._lado * np.log(np.maximum(cola, 1e-308)))
            semillas[cual == i] = np.interp(
                -self._lado * np.log(self._metas[filas[cual == i]]), alturas, puntos
            )
        en_b = self._distancia(colas[cual, -1], filas) <= self._holgura[filas] / self._metas[filas]
        paso = (b - a) / partes / 100
        semillas = np.clip(semillas, a + 2 * paso, b - 2 * paso)
        return semillas - paso, semillas + paso, en_b

    def _raiz(self, a: Arreglo, b: Arreglo, filas: Arreglo) -> Arreglo:
        """La secante, sin salir de (a, b], donde no hay más átomo que b."""
        x0, x1, en_b = self._tanteo(a, b, filas)
        raiz, i = b.copy(), np.flatnonzero(~en_b)
        if not i.size:
            return raiz
        a, b, x0, x1, filas = a[i], b[i], x0[i], x1[i], filas[i]
        dobles = np.concatenate([filas, filas])
        g0, g1 = self._distancia(self._cola(np.concatenate([x0, x1]), dobles)[0], dobles).reshape(2, -1)
        a, b = np.where(g0 < 0, x0, a), np.where(g0 < 0, b, x0)
        for ronda in range(150):
            a, b = np.where(g1 < 0, np.maximum(x1, a), a), np.where(g1 < 0, b, np.minimum(x1, b))
            x = x1 - g1 * (x1 - x0) / (g1 - g0)
            dentro = (x >= a) & (x <= b)
            # El error de un paso de la secante es del orden del producto de los dos anteriores.
            exacta = dentro & (
                (np.abs(g1) < 1e-13) | (np.abs(g0 * g1) < 1e-12) & (np.abs(g1) < 1e-3 * np.abs(g0))
            )
            raiz[i] = np.where(exacta, x, b)
            if not (sigue := ~exacta & (b - a > 1e-13 * np.abs(b))).any():
                break
            x = np.where(dentro & (ronda < 8 or ronda % 2 == 0), x, (a + b) / 2)
            i, filas, a, b, x0, g0, x1 = (w[sigue] for w in (i, filas, a, b, x1, g1, x))
            colas, self._errores[filas] = self._cola(x1, filas)
            g1 = self._distancia(colas, filas)
        return raiz

    def _error(self, x: Arreglo) -> float:
        """El error de la cola, entre lo que esta cambia al mover x una millonésima."""
        forma, filas = self._ley.forma, np.arange(x.size)
        error = self._errores
        if (faltan := np.isnan(error)).any():
            error[faltan] = self._cola(np.clip(x[faltan], -1e300, 1e300), filas[faltan])[1]
        if not (filas := filas[~(error <= 1e-9 * self._metas)]).size:
            return 0.0
        x, error = x[filas], error[filas]
        paso = 1e-6 * np.maximum(np.abs(x), forma.escala * (forma.soporte[0] < 0))
        antes, despues = (self._cola(np.clip(x + s * paso, *forma.soporte), filas)[0] for s in (-1, 1))
        cambio = np.abs(despues - antes) / 2 + self._ley.exacta.escalones.masa(x)
        return float((1e-6 * error / cambio).max())
