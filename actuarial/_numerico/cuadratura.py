"""Integrales y series, también impropias, con una estimación de su error.

A cada extremo se llega por una escalera de paneles en progresión geométrica. Si el integrando se
comporta como una potencia, sus integrales forman una serie geométrica: se suma lo que falta o se
ve que diverge.
"""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from actuarial._base.tipos import Arreglo, Funcion, Valores
from actuarial._base.umbrales import CANCELACION, MAXIMO_EXPLORADO
from actuarial._base.umbrales import MINIMO_FIABLE as MINIMO_FIABLE
from actuarial._numerico.colas import MENOR_ALCANCE
from actuarial._numerico.paneles import partir

#: Un término menor que esta fracción de la suma no llega a su redondeo.
_DESPRECIABLE = 1e-18
#: Más cerca de un extremo distinto de 0, el redondeo de x ya no deja ver una singularidad.
RESOLUCION = 2.0**-29
#: Una serie cuya razón dista de 1 menos que el primero se da por divergente; con el segundo, sin duda.
_CASI_UNO, _UNO_SEGURO = 1e-7, 1e-11
#: Hasta dónde se acerca una escalera al 0: sus nodos aún son flotantes con todas sus cifras.
_MENOR_DISTANCIA = 1e-304
#: Un peso que desaparece antes de esta distancia, sin haberse vuelto diminuto, es que se acaba de golpe.
_LEJOS, _PESO_DIMINUTO = 1e25, 1e-150
#: Sin nada que dé la escala, la escalera empieza por debajo de cualquier unidad de dinero o de tiempo.
_ESCALA_DESCONOCIDA = 1e-30


class Estimacion(NamedTuple):
    """Un valor, su error absoluto y la suma de los valores absolutos de lo que se sumó."""

    valor: float = 0.0
    error: float = 0.0
    magnitud: float = 0.0

    @property
    def relativo(self) -> float:
        """El error entre el valor; si este casi se anula, entre la milésima parte de la magnitud."""
        if math.isinf(self.valor):
            return math.inf if math.isinf(self.error) else 0.0
        referencia = max(abs(self.valor), CANCELACION * self.magnitud)
        return self.error / referencia if referencia else (math.inf if self.error else 0.0)

    def por(self, factor: float) -> "Estimacion":
        """La estimación multiplicada por un número distinto de 0."""
        return Estimacion(self.valor * factor, self.error * abs(factor), self.magnitud * abs(factor))


def sumar(partes: Iterable[Estimacion]) -> Estimacion:
    """La suma de varias estimaciones; vale NaN si es ∞ − ∞."""
    return Estimacion(*(float(sum(map(float, columna))) for columna in zip(*partes, strict=True)))


def resto_geometrico(primero: float, segundo: float, tercero: float) -> Estimacion:
    """Lo que le falta a una serie casi geométrica después de tres términos consecutivos."""
    primero, segundo, tercero = float(primero), float(segundo), float(tercero)
    if tercero == 0:
        return Estimacion()
    if not (np.sign(primero) == np.sign(segundo) == np.sign(tercero)):
        return Estimacion(0.0, 10 * (abs(primero) + abs(segundo) + abs(tercero)))
    previa, razon = segundo / primero, tercero / segundo
    if razon >= 1 - _CASI_UNO:
        seguro = razon >= previa * (1 - _CASI_UNO) and razon >= 1 - _UNO_SEGURO
        return Estimacion(math.copysign(math.inf, tercero), 0.0 if seguro else math.inf, math.inf)
    resto = tercero * razon / (1 - razon)
    return Estimacion(resto, abs(resto * (razon - previa) / razon) / (1 - razon) ** 2, abs(resto))


def sumar_serie(terminos: Arreglo, *, sigue_antes: bool = False, sigue_despues: bool = False) -> Estimacion:
    """Suma unos términos y, por el lado en que la serie continúa, estima lo que falta."""
    finitos = np.flatnonzero(np.isfinite(terminos))
    if finitos.size >= 3:  # Los últimos términos de una serie infinita pueden haberse desbordado.
        inicio = finitos[0] if sigue_antes and np.isinf(terminos[: finitos[0]]).all() else 0
        fin = finitos[-1] + 1 if sigue_despues and np.isinf(terminos[finitos[-1] + 1 :]).all() else None
        terminos = terminos[inicio:fin]
    magnitud = float(np.abs(terminos).sum())
    partes = [Estimacion(float(terminos.sum()), 0.0, magnitud)]
    for sigue, ultimos in ((sigue_antes, terminos[:3][::-1]), (sigue_despues, terminos[-3:])):
        if sigue and ultimos.size == 3 and np.abs(ultimos).max() > _DESPRECIABLE * magnitud:
            partes.append(resto_geometrico(*ultimos))
    return sumar(partes)


class _Escalera(NamedTuple):
    """Bordes que avanzan hacia un extremo y, si no llegan, el valor no finito que los detuvo (o 0)."""

    bordes: Arreglo
    incompleta: bool = False
    tope: float = 0.0


def _recortar(f: Funcion, x: Arreglo, distancias: Arreglo) -> _Escalera:
    """Corta los peldaños `x` donde el integrando se vuelve despreciable o deja de ser finito."""
    aportes = f(x) * distancias
    finitos = np.isfinite(aportes)
    n = x.size if finitos.all() else int(finitos.argmin())
    tamanos = np.abs(aportes[:n])
    relevantes = np.flatnonzero(tamanos > _DESPRECIABLE * tamanos.max(initial=0))
    ultimo = relevantes[-1] if relevantes.size else 0
    if ultimo + 1 < n and (relevantes.size or n == x.size or n > 40):
        return _Escalera(x[: min(n, max(ultimo + 3, 12))])
    return _Escalera(x[:n], True, float(aportes[n]) if n < x.size else 0.0)


def _hacia_un_punto(f: Funcion, desde: float, extremo: float) -> _Escalera:
    distancias = np.ldexp(abs(extremo - desde), -2 * np.arange(1000))
    distancias = distancias[distancias >= max(RESOLUCION * abs(extremo), _MENOR_DISTANCIA)]
    if distancias.size < 5:
        return _Escalera(np.array([extremo]))
    x = extremo - math.copysign(1, extremo - desde) * distancias
    escalera = _recortar(f, x[1:], distancias[1:])
    if extremo and escalera.bordes.size == x.size - 1:
        penultimo, ultimo = np.abs(f(x[-2:]))
        if ultimo <= 1.02 * penultimo or not penultimo:
            return _Escalera(np.append(escalera.bordes, extremo))
    return escalera


def _hacia_el_infinito(
    f: Funcion, peso: Funcion | None, desde: float, sentido: float, escala: float
) -> _Escalera:
    distancias = escala * 2.0 ** np.arange(-8, math.log2(max(MAXIMO_EXPLORADO / escala, MENOR_ALCANCE)), 0.25)
    ultimo = distancias.size - 1
    if peso is not None:
        pesos = peso(desde + sentido * distancias)
        ultimo = int(np.flatnonzero(pesos > MINIMO_FIABLE).max(initial=0))
        if (
            ultimo + 1 < distancias.size
            and distancias[ultimo] < _LEJOS
            and not 0 < pesos[ultimo] < _PESO_DIMINUTO
        ):
            return _Escalera(
                desde + sentido * distancias[ultimo + 1 :: -8][::-1]
            )  # El peso se acaba de golpe.
    distancias = distancias[ultimo::-8][::-1]
    return _recortar(f, desde + sentido * distancias, distancias)


def _lo_que_falta(escalera: _Escalera, bordes: Arreglo, valores: Arreglo) -> Estimacion:
    """La integral más allá del último peldaño, a partir de los paneles ya medidos."""
    if not escalera.incompleta:
        return Estimacion()
    if escalera.bordes.size < 4:
        return Estimacion(escalera.tope, math.inf)
    i = np.searchsorted(bordes, escalera.bordes[-4:])
    resto = resto_geometrico(*(valores[min(j, k) : max(j, k)].sum() for j, k in zip(i, i[1:], strict=False)))
    if (
        escalera.tope
        and escalera.bordes.size < 40
        and (math.isnan(escalera.tope) or math.isfinite(resto.valor))
    ):
        return Estimacion(escalera.tope, math.inf)
    return resto


def integrar(h: Funcion, bordes: Valores, peso: Funcion | None = None, *, ruido: float = 0.0) -> Estimacion:
    """La integral de `h`, o de `h · peso`, entre el primero y el último de los `bordes`.

    Los extremos pueden ser infinitos o singulares. Los bordes intermedios deben señalar los picos
    estrechos. El valor es ±inf si diverge y NaN si el integrando no está definido; nunca se avisa.
    `ruido` es el error relativo del integrando.
    """

    def f(x: Arreglo) -> Arreglo:
        if peso is None:
            return h(x)
        pesos = peso(x)
        return np.where(pesos == 0, 0.0, h(x) * pesos)

    puntos = np.unique(np.asarray(bordes, dtype=float))
    if puntos.size < 2:
        return Estimacion()
    a, b, interiores = float(puntos[0]), float(puntos[-1]), puntos[1:-1]
    finitos = puntos[np.isfinite(puntos)]
    if not interiores.size:
        interiores = np.array([finitos.mean() if finitos.size else 0.0])
    escaleras = []
    with np.errstate(all="ignore"):
        for extremo, desde in ((a, float(interiores[0])), (b, float(interiores[-1]))):
            if math.isfinite(extremo):
                escaleras.append(_hacia_un_punto(f, desde, extremo))
            else:
                escala = float(np.ptp(interiores)) or RESOLUCION * abs(desde) or _ESCALA_DESCONOCIDA
                escaleras.append(_hacia_el_infinito(f, peso, desde, math.copysign(1, extremo), escala))
        todos = np.unique(np.concatenate([interiores, *(escalera.bordes for escalera in escaleras)]))
        if todos.size < 2:
            return sumar(Estimacion(escalera.tope, math.inf) for escalera in escaleras)
        paneles = partir(f, todos, ruido=ruido)
        valor = float(paneles.valor.sum())
        cuerpo = Estimacion(
            valor, paneles.error.sum() if math.isfinite(valor) else math.inf, paneles.magnitud.sum()
        )
        return sumar([cuerpo, *(_lo_que_falta(e, paneles.bordes, paneles.valor) for e in escaleras)])
