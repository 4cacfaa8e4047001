"""Las esperanzas de una distribución que no tiene fórmula para ellas: sumas y cuadraturas."""

import math

import numpy as np

from actuarial._base.arreglos import en_un_punto
from actuarial._base.errores import avisar, retener_avisos
from actuarial._base.tipos import Arreglo, Funcion
from actuarial._base.umbrales import CANCELACION, EPSILON, MASA_DESPRECIABLE, MAXIMO_FIABLE
from actuarial._numerico.cuadratura import Estimacion, integrar, sumar, sumar_serie
from actuarial._numerico.paneles import gauss, integrar_celdas
from actuarial._numerico.redondeo import acumular, arriba
from actuarial.probabilidad._costosas import sf_barata
from actuarial.probabilidad._nucleo import Nucleo

#: Si el último átomo de un soporte infinito pesa menos que esto, la lista se cortó y la serie sigue.
_MASA_DE_UNA_LISTA_CORTADA = 1e-200
#: Hay un polo si la densidad crece un 2 % al acercarse diez veces más al extremo, ya muy cerca de él.
_DISTANCIAS_AL_POLO, _CRECIMIENTO_DE_UN_POLO = np.array([1e-7, 1e-6]), 1.02


def integrar_atomos_y_densidad(n: Nucleo, h: Funcion, a: float, b: float) -> Estimacion:
    """E[h(X); a < X ≤ b]: una suma sobre los átomos más una integral de la densidad."""
    desde, hasta = max(a, n.soporte[0]), min(b, n.soporte[1])
    partes = [Estimacion()]
    if n.tiene_atomos:
        valores, masas = n.atomos
        i, j = (int(np.searchsorted(valores, arriba(extremo), side="right")) for extremo in (a, b))
        if i < j:
            sigue = np.isinf([desde, hasta]) & (masas[[i, j - 1]] < _MASA_DE_UNA_LISTA_CORTADA)
            terminos = h(valores[i:j]) * masas[i:j]
            partes.append(sumar_serie(terminos, sigue_antes=sigue[0], sigue_despues=sigue[1]))
    if n.tiene_densidad and desde < hasta:
        partes.append(n.integrar_densidad(h, desde, hasta))
    return sumar(partes)


def _particion_entre(n: Nucleo, a: float, b: float) -> Arreglo:
    """La partición dentro de (a, b), prolongada si un extremo finito queda muy lejos de toda la masa."""
    puntos, finitos = n.particion, [x for x in (a, b) if math.isfinite(x)]
    if finitos and puntos.size:
        centro, ancho = puntos[puntos.size // 2], float(np.ptp(puntos)) or 1.0
        pasos = np.ldexp(ancho, np.arange(8, 1020 - math.frexp(ancho)[1], 16))
        hacia = [lado * pasos[2 * pasos < max(lado * (x - centro) for x in finitos)] for lado in (1, -1)]
        puntos = np.union1d(puntos, centro + np.concatenate(hacia))
    return puntos[(puntos > a) & (puntos < b)]


def integrar_densidad(n: Nucleo, h: Funcion, a: float, b: float) -> Estimacion:
    """La integral de h·f, partida por los cuantiles para no pasar por alto dónde está la masa."""
    interiores = _particion_entre(n, a, b)
    for extremo, sentido in ((a, 1), (b, -1)):  # Junto a un polo, la cuadratura pone sus propios bordes.
        margen = min(CANCELACION * abs(extremo), (b - a) / 4)
        if 0 < margen < math.inf:
            pegada, vecina = n.pdf(extremo + sentido * margen * _DISTANCIAS_AL_POLO)
            if pegada > _CRECIMIENTO_DE_UN_POLO * vecina:
                interiores = interiores[np.abs(interiores - extremo) > margen]
    return integrar(h, np.r_[a, interiores, b], n.pdf, ruido=n.ruido)


def integrar_por_cuantiles(n: Nucleo, h: Funcion, a: float, b: float) -> Estimacion:
    """La integral de h·f, como la de h(ppf(p)): no hay pico que perder, escala que adivinar ni polo."""

    def mitad(desde: float, hasta: float, acumulada: Funcion, inversa: Funcion) -> Estimacion:
        if desde >= hasta:
            return Estimacion()
        menor, mayor = np.sort(acumulada(np.array([desde, hasta])))
        if mayor - menor <= CANCELACION * mayor:
            return integrar(h, [desde, hasta], n.pdf)

        def compuesta(p: Arreglo) -> Arreglo:
            x = np.clip(inversa(p), desde, hasta)
            return np.where(np.abs(x) < MAXIMO_FIABLE, h(x), np.nan)

        return integrar(compuesta, [menor, mayor])

    mediana, izquierda, derecha = n.centro_y_escala[0], (n.cdf, n.X._ppf_formula), (n.sf, n.X._isf_formula)
    if not n.soporte[0] < mediana < n.soporte[1]:  # El redondeo la confunde con un extremo.
        return mitad(a, b, *(derecha if mediana <= n.soporte[0] else izquierda))
    return sumar([mitad(a, min(b, mediana), *izquierda), mitad(max(a, mediana), b, *derecha)])


def areas(n: Nucleo, puntos: Arreglo, orden: float) -> Arreglo:
    """La integral de S(x) d(x^orden) entre cada dos puntos crecientes y consecutivos."""
    if puntos.size == 1:
        return np.empty(0)
    if not n.tiene_densidad:
        bordes = np.union1d(puntos, np.clip(n.singularidades, puntos[0], puntos[-1]))
        escalones = n.sf(bordes[:-1]) * np.diff(bordes**orden)
        return np.add.reduceat(escalones, np.searchsorted(bordes, puntos[:-1]))
    sf, interiores = sf_barata(n.X), _particion_entre(n, puntos[0], puntos[-1])
    salida, error = integrar_celdas(lambda x: orden * x ** (orden - 1) * sf(x), puntos, interiores, n.ruido)
    avisar("La integral de la supervivencia", error / (np.abs(salida).sum() or 1), n.tolerancia)
    return salida


def limitada(n: Nucleo, u: Arreglo, orden: float) -> Arreglo:
    """E[min(X, u)^orden]: una esperanza para el menor u, y áreas bajo S de ahí en adelante."""
    puntos, posiciones = np.unique(u, return_inverse=True)
    primero = float(puntos[0])
    base = n.esperar(lambda x: x**orden, "La esperanza limitada", b=primero)
    base += puntos[0] ** orden * en_un_punto(n.sf, primero)
    return (base + np.r_[0.0, acumular(areas(n, puntos, orden))])[posiciones]


def stop_loss(n: Nucleo, d: Arreglo) -> Arreglo:
    """E[(X − d)₊]: una esperanza para el mayor d, y áreas bajo S de ahí hacia atrás."""
    puntos, posiciones = np.unique(d, return_inverse=True)
    ultimo, base = float(puntos[-1]), 0.0
    if (cola := en_un_punto(n.sf, ultimo)) > MASA_DESPRECIABLE:
        with np.errstate(all="ignore"):
            exceso = n.integrar(lambda x: x - ultimo, ultimo, math.inf)
        redondeo = 16 * EPSILON * abs(ultimo) * cola  # El del propio d no es culpa de la integral.
        base = n.comprobar(exceso._replace(error=max(exceso.error - redondeo, 0.0)), "La prima stop-loss")
    return (base + np.r_[acumular(areas(n, puntos, 1)[::-1])[::-1], 0.0])[posiciones]


def capa(n: Nucleo, a: Arreglo, b: Arreglo) -> Arreglo:
    """La integral de S: una resta de esperanzas limitadas o de primas, o el área si restar pierde cifras."""
    salida, restado = np.zeros(a.size), np.full(a.size, np.inf)
    puntos, posiciones = np.unique(np.r_[a, b], return_inverse=True)
    izquierda, derecha = n.colas
    for cola, primitiva in ((izquierda, n.limitada), (derecha, lambda d: -n.stop_loss(d))):
        if cola.momentos > 1 + 2 * cola.duda:
            with retener_avisos() as errores:
                en_a, en_b = primitiva(puntos)[posiciones].reshape(2, -1)
            if errores:
                continue
            tamano = np.maximum(np.abs(en_a), np.abs(en_b))
            salida, restado = np.where(tamano < restado, en_b - en_a, salida), np.minimum(tamano, restado)
    if (imprecisa := salida < CANCELACION * restado).any():
        suave = imprecisa & n.es_suave(a, b) & (n.sf(b) > 0.5 * n.sf(a))
        suave &= b - a < 0.25 * np.maximum(np.abs(a), n.centro_y_escala[1])
        salida[suave] = gauss(sf_barata(n.X), a[suave], b[suave], 8)
        if (resto := imprecisa & ~suave).any():
            puntos = np.union1d(a[resto], b[resto])
            cortes = np.searchsorted(puntos, np.column_stack([a[resto], b[resto]]).ravel())
            salida[resto] = np.add.reduceat(np.r_[areas(n, puntos, 1), 0.0], cortes)[::2]
    return salida
