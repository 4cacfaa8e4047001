"""Los cuatro métodos clásicos para sumar montos que están sobre una retícula."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from actuarial._base.errores import ParametroInvalido
from actuarial._base.tipos import Arreglo
from actuarial._base.umbrales import MASA_DESPRECIABLE, MINIMO_FIABLE
from actuarial._numerico.medidas import multiplos
from actuarial._numerico.recursiones import convolucion, potencia, recursion, transformada_de_de_pril
from actuarial.seguro.agregados._motor.cartera import Cartera, serie_del_logaritmo
from actuarial.seguro.agregados._motor.consulta import IZQUIERDA
from actuarial.seguro.agregados._motor.frecuencias import (
    Frecuencia,
    FrecuenciaBinomial,
    FrecuenciaBinomialNegativa,
    FrecuenciaLogaritmica,
    FrecuenciaModificada,
    FrecuenciaPoisson,
)
from actuarial.seguro.agregados._motor.malla import Malla
from actuarial.seguro.agregados._motor.terminos import Termino
from actuarial.seguro.agregados.discretizacion import Reticula, exigir_puntos, masas_en_la_reticula, repartir

#: Lo que la FFT amortigua el último punto. Con un periodo cuádruple, lo que da la vuelta pesa exp(−32).
AMORTIGUACION = 8.0
#: La probabilidad de que un sumando no acotado quede antes del primer punto, que la recibe.
COLA_IZQUIERDA = 1e-16
_MAXIMO_DE_PRODUCTOS = 1e11
#: Mil veces el error de la FFT: una recursión que se aparta más de ella es que perdió sus cifras.
_DESACUERDO_CON_LA_FFT = 1e-10


class Problema(NamedTuple):
    """Un total con sus montos ya en la retícula, contados desde el múltiplo `primero`."""

    puntos: int
    primero: int
    compuestos: list[tuple[Frecuencia, Arreglo]]
    #: q, múltiplo que se paga y número de pólizas.
    carteras: list[tuple[Arreglo, Arreglo, Arreglo]]

    def factores(self) -> Iterator[tuple[Frecuencia, Arreglo]]:
        """Todo como conteos de montos, con un término por grupo de pólizas."""
        yield from self.compuestos
        for cartera in self.carteras:
            for q, k, n in zip(*cartera, strict=True):
                yield (
                    FrecuenciaBinomial(int(n), q),
                    np.bincount([int(k)], minlength=self.puntos + 1)[:-1] * 1.0,
                )


def piso_de(termino: Termino) -> float:
    """El menor valor del monto que hay que representar."""
    menor = termino.monto.soporte[0]
    return (
        menor
        if math.isfinite(menor)
        else termino.monto.cuantil(COLA_IZQUIERDA / termino.frecuencia.media, IZQUIERDA)
    )


def plantear(
    terminos: list[Termino], paso: float, puntos: int, discretizacion: str, primeros: list[int]
) -> Problema:
    """Discretiza cada monto desde su múltiplo de `primeros`."""
    compuestos, carteras = [], []
    for termino, primero in zip(terminos, primeros, strict=True):
        if not isinstance(termino, Cartera):
            compuestos.append(
                (
                    termino.frecuencia,
                    masas_en_la_reticula(termino.monto.X, paso, puntos, discretizacion, primero)[0],
                )
            )
            continue
        k, fraccion = (w[termino.cual] for w in repartir(termino.sumas, paso, discretizacion))
        k, partidas = np.minimum(k, puntos), np.flatnonzero((fraccion > 0) & (k < puntos))
        if partidas.size * puntos > 2**25:
            raise ParametroInvalido(
                f"Hay {partidas.size} grupos cuya suma no es múltiplo de paso, demasiados para "
                "repartir cada una entre dos puntos. Usa discretizacion='redondeo' o un paso que "
                "divida las sumas."
            )
        for i in partidas:
            f = np.bincount([int(k[i]), int(k[i]) + 1], [1 - fraccion[i], fraccion[i]], puntos + 1)[:-1]
            compuestos.append((FrecuenciaBinomial(int(termino.polizas[i]), termino.q[i]), f))
        if (enteras := (k > 0) & ((fraccion == 0) | (k == puntos))).any():
            carteras.append((termino.q[enteras], k[enteras], termino.polizas[enteras]))
    inicio = sum(int(t.frecuencia.minimo) * primero for t, primero in zip(terminos, primeros, strict=True))
    return Problema(puntos, inicio, compuestos, carteras)


def por_fft(problema: Problema) -> Arreglo:
    """El producto de las transformadas, amortiguadas para que la masa lejana no dé la vuelta."""
    from scipy.fft import irfft, next_fast_len, rfft

    puntos = problema.puntos
    celdas, theta = 2 * next_fast_len(2 * puntos, real=True), -AMORTIGUACION / puntos
    amortiguador, espectro = np.exp(theta * np.arange(puntos)), np.ones(celdas // 2 + 1, dtype=complex)
    for conteo, f in problema.compuestos:
        espectro *= conteo.g(rfft(f * amortiguador, celdas))
    for cartera in problema.carteras:
        log_fgm, partes, *_ = (
            Cartera(*cartera).enumerado().sin_recortar().espectro(theta, Malla(celdas, 1.0, exacta=True))
        )
        espectro *= math.exp(log_fgm) * partes.ninguno
    return np.maximum(irfft(espectro, celdas)[:puntos] / amortiguador, 0.0)


def _una_poliza(conteo: FrecuenciaBinomial, f: Arreglo) -> Arreglo:
    g = conteo.p * f
    g[0] += 1 - conteo.p
    return g


def _sumar_por_partes(problema: Problema, de_un_termino: Callable[[Frecuencia, Arreglo], Arreglo]) -> Arreglo:
    factores = problema.factores()
    total = de_un_termino(*next(factores, (FrecuenciaBinomial(0), np.zeros(problema.puntos))))
    for conteo, f in factores:
        total = convolucion(total, de_un_termino(conteo, f))
    return total


def por_panjer(problema: Problema) -> Arreglo:
    """La recursión de la clase (a, b, 0), escrita como k g_k = Σ (a k + b j) f_j g_(k−j) / (1 − a f_0).

    La de la clase (a, b, 1) añade un término en f_k. Se resuelve por superposición, que no resta.
    """
    j = np.arange(problema.puntos)

    def de_un_termino(N: Frecuencia, f: Arreglo) -> Arreglo:
        if isinstance(N, FrecuenciaModificada):  # Fuera del 0, las masas solo cambian por el factor.
            originales = Problema(problema.puntos, 0, [(original, f) for original in N.originales], [])
            return np.r_[N.g(f[:1]), N.factor * por_panjer(originales)[1:]]
        if isinstance(N, FrecuenciaLogaritmica):  # k g_k = p₁ Σ j f_j h_(k−j), con h de una geométrica.
            h = recursion(0.0 * f, -math.log1p(-N.p * f[0]), N.p * f / (1 - N.p * f[0]))
            return np.r_[N.g(f[:1]), N.masas[0] * convolucion(j * f, h)[1:] / j[1:]]
        if isinstance(N, FrecuenciaPoisson):
            return recursion(N.media * j * f, N.media * (f[0] - 1))
        if isinstance(N, FrecuenciaBinomialNegativa):
            a, b = N.beta / (1 + N.beta), (N.r - 1) * N.beta / (1 + N.beta)
        elif isinstance(N, FrecuenciaBinomial):
            menor = int(np.flatnonzero(f[1:]).min(initial=problema.puntos)) + 1
            if N.p == 1 or (N.n + 1) * menor < problema.puntos - 1:  # Habría términos negativos.
                return potencia(_una_poliza(N, f), int(N.n))
            a, b = -N.p / (1 - N.p), (N.n + 1) * N.p / (1 - N.p)
        else:
            raise ParametroInvalido(
                "metodo='panjer' pide una frecuencia Poisson, binomial, binomial negativa, geométrica o "
                "logarítmica, o una de ellas con ModificadaEnCero. Usa 'fft' o 'convolucion'."
            )
        h = f / (1 - a * f[0])
        return np.maximum(recursion(b * j * h, float(N.log_g(np.log(f[:1]))[0]), a * h), 0.0)

    return _sumar_por_partes(problema, de_un_termino)


def por_convolucion(problema: Problema) -> Arreglo:
    """Σ P(N = n) f^(*n), con sumas directas."""
    puntos = problema.puntos

    def probabilidades(N: Frecuencia, f: Arreglo) -> Arreglo:
        """Las del número de montos no nulos; más de los que caben en la retícula no aportan."""
        n, masas = N.coeficientes(float(f[0]), float(1 - f[0])) if f[0] < 1 else (np.zeros(1), np.ones(1))
        utiles = (n < puntos) & (masas > MINIMO_FIABLE)
        return np.bincount(n[utiles].astype(np.int64), masas[utiles], 1)

    def de_un_termino(N: Frecuencia, f: Arreglo) -> Arreglo:
        if isinstance(N, FrecuenciaBinomial):
            return potencia(_una_poliza(N, f), int(N.n))
        total, no_nulo = np.zeros(puntos), np.r_[0.0, f[1:] / max(1 - f[0], MASA_DESPRECIABLE)]
        for masa in probabilidades(N, f)[::-1]:
            total = convolucion(total, no_nulo)
            total[0] += masa
        return total

    productos = sum(float(np.minimum(n * k + 2000, puntos).sum()) * puntos for _, k, n in problema.carteras)
    for N, f in problema.compuestos:
        if isinstance(N, FrecuenciaBinomial):
            productos += (
                (2 * math.log2(N.n + 1) + 1) * puntos * min(puntos, N.n * np.flatnonzero(f).max(initial=1))
            )
        else:
            productos += probabilidades(N, f).size * puntos * (np.flatnonzero(f).max(initial=0) + 100.0)
    if productos > _MAXIMO_DE_PRODUCTOS:
        raise ParametroInvalido(
            f"metodo='convolucion' haría unos {productos:.0e} productos, y el límite es "
            f"{_MAXIMO_DE_PRODUCTOS:.0e}. Usa menos puntos o metodo='fft'."
        )
    return _sumar_por_partes(problema, de_un_termino)


def por_de_pril(problema: Problema) -> Arreglo:
    """Se suman las transformadas de De Pril de los sumandos, y una sola recursión da el total."""
    puntos, j = problema.puntos, np.arange(problema.puntos)
    c, log_inicial, ceros = np.zeros(puntos), 0.0, 0
    for N, f in problema.compuestos:
        if isinstance(N, FrecuenciaBinomial):
            g = _una_poliza(N, f)
            if not g.any():
                return np.zeros(puntos)
            menor = int(np.flatnonzero(g)[0])
            c += N.n * transformada_de_de_pril(np.r_[g[menor:], np.zeros(menor)])
            log_inicial, ceros = log_inicial + N.n * math.log(g[menor]), ceros + int(N.n) * menor
            continue
        if isinstance(N, FrecuenciaPoisson):
            c += N.media * j * f
        elif isinstance(N, FrecuenciaBinomialNegativa):
            c -= N.r * transformada_de_de_pril((1 + N.beta) * (j == 0) - N.beta * f)
        else:
            c += transformada_de_de_pril(por_convolucion(Problema(puntos, 0, [(N, f)], [])))
        log_inicial += float(N.log_g(np.log(f[:1]))[0])
    for q, k, n in problema.carteras:
        sumas, cual = np.unique(k, return_inverse=True)
        x, pesos = serie_del_logaritmo(q / (1 - q), n, cual, sumas, puntos)
        c += np.bincount(np.minimum(x, puntos).astype(np.int64), x * pesos, puntos + 1)[:-1]
        log_inicial += float(n @ np.log1p(-q))
    masas = (
        np.r_[np.zeros(min(ceros, puntos)), recursion(c, log_inicial)][:puntos] if np.isfinite(c).all() else c
    )
    # Los términos alternan de signo. Si crecen, el resultado es basura, y la FFT lo delata.
    if not np.abs(masas - por_fft(problema)).max() <= _DESACUERDO_CON_LA_FFT:
        raise ParametroInvalido(
            "metodo='de-pril' es inestable en este modelo, como pasa cuando algún sumando vale 0 con "
            "probabilidad menor que 1/2. Usa 'fft' o 'convolucion'."
        )
    return np.maximum(masas, 0.0)


METODOS = {"fft": por_fft, "panjer": por_panjer, "convolucion": por_convolucion, "de-pril": por_de_pril}


def calcular_reticula(
    terminos: list[Termino], paso: float, puntos: int, metodo: str, discretizacion: str
) -> Reticula:
    """La retícula de un total."""
    exigir_puntos(paso, puntos, 2**21 if metodo == "fft" else 2**18)
    primeros = [min(int(repartir(np.array([piso_de(t)]), paso, "inferior")[0][0]), 0) for t in terminos]
    problema = plantear(terminos, paso, puntos, discretizacion, primeros)
    masas = METODOS[metodo](problema)
    return Reticula(
        masas, multiplos(problema.primero + np.arange(float(puntos)), paso), max(1 - float(masas.sum()), 0.0)
    )
