"""E[h(S)] en la parte continua de un total."""

import functools
import math
from collections.abc import Callable

import numpy as np

from actuarial._base.arreglos import en_un_punto
from actuarial._base.tipos import Arreglo, Funcion
from actuarial._numerico.cuadratura import Estimacion, integrar, sumar
from actuarial._numerico.medidas import Medida
from actuarial.seguro.agregados._motor.exacta import Desplazada
from actuarial.seguro.agregados._motor.ley import LeyTotal
from actuarial.seguro.agregados._motor.monto import Monto

_META = 1e-9
_INTERVALOS_HACIA_EL_INFINITO = 14
_INTERVALOS_HACIA_UN_EXTREMO = 30
#: Hasta cuántos desplazamientos de un monto se integran uno por uno.
_SOLOS = 6
#: Una cola y su error, dados los puntos y el valor por debajo del cual no necesita precisión relativa.
_Cola = Callable[[Arreglo, Arreglo], tuple[Arreglo, Arreglo]]


def integrar_densidad(ley: LeyTotal, h: Funcion, a: float, b: float, quiebres: Arreglo) -> Estimacion:
    """La integral de h por la densidad entre dos puntos del soporte."""
    partes = [Estimacion()]
    # Lo que más pesa va primero: frente a ello, lo demás necesita menos cifras.
    ligeras = [d for d in ley.exacta.desplazadas if d.pesos.masas.sum() < 1e-3 * ley.forma.totales.varios]
    for parte in ley.exacta.desplazadas:
        if parte not in ligeras:
            partes.append(_desplazada(parte, h, a, b, sumar(partes).magnitud))
    for lado in (1, -1) if ley.con_resto else ():
        partes.append(_resto(ley, h, a, b, lado, quiebres, sumar(partes).magnitud))
    return sumar([*partes, *(_desplazada(parte, h, a, b, sumar(partes).magnitud) for parte in ligeras)])


def _desplazada(parte: Desplazada, h: Funcion, a: float, b: float, previa: float) -> Estimacion:
    """La parte con un solo monto continuo.

    Los desplazamientos principales los integra el propio monto, que conoce sus singularidades.
    """
    (valores, masas), (menor, mayor) = parte.pesos, parte.monto.soporte
    if not (entran := np.flatnonzero((valores + mayor > a) & (valores + menor < b))).size:
        return Estimacion()
    cuantos = _SOLOS if entran.size <= _SOLOS else 1
    solos = np.union1d(entran[np.argsort(-masas[entran])[:cuantos]], entran[[0, -1]])
    partes = [_con_un_desplazamiento(parte.monto, valores[i], h, a, b).por(masas[i]) for i in solos]
    if (demas := np.setdiff1d(entran, solos)).size:
        juntos = Desplazada(Medida(valores[demas], masas[demas]), parte.monto)
        partes.append(_de_muchos_atomos(juntos, h, a, b, previa + sumar(partes).magnitud))
    return sumar(partes)


def _de_muchos_atomos(parte: Desplazada, h: Funcion, a: float, b: float, previa: float) -> Estimacion:
    """Con la cola de todos juntos, del centro hacia afuera, hasta que deja de aportar."""
    (valores, masas), monto = parte.pesos, parte.monto
    centro, escala = monto.zona
    hitos = np.clip(np.r_[monto.quiebres, centro - 4 * escala, centro + 4 * escala], *monto.soporte)
    desde, hasta = np.clip([valores[0] + hitos.min(), valores[-1] + hitos.max()], a, b).tolist()
    medio = min(max(valores[masas.argmax()] + centro + escala / 2, desde), hasta)
    partes = [Estimacion()]
    for lado, borde, extremo in ((1, hasta, b), (-1, desde, a)):
        cola = functools.partial(_cola_desplazada, parte, lado)
        bordes, paso = np.unique(np.linspace(medio, borde, 5)), lado * (escala + hasta - desde)
        for _ in range(_INTERVALOS_HACIA_EL_INFINITO):
            acumulada = previa + sumar(partes).magnitud
            if bordes.size > 1:
                partes.append(_por_la_cola(cola, h, bordes, lado, acumulada))
            masa = float(cola(np.array([borde]), np.zeros(1))[0][0])
            if borde == extremo or not masa or not math.isfinite(partes[-1].valor):
                break
            if masa < 1e-12 * masas.sum() and masa * abs(en_un_punto(h, borde)) < 1e-3 * _META * acumulada:
                break
            bordes, paso = np.unique(np.clip([borde, borde + paso], a, b)), 4 * paso
            borde = float(bordes[-1 if lado > 0 else 0])
        else:  # Tan lejos, todos los desplazamientos son el mismo.
            desde_aqui = sorted((float(bordes[0 if lado > 0 else -1]), extremo))
            partes.append(
                _con_un_desplazamiento(monto, masas @ valores / masas.sum(), h, *desde_aqui).por(masas.sum())
            )
    return sumar(partes)


def _cola_desplazada(parte: Desplazada, lado: int, x: Arreglo, piso: Arreglo) -> tuple[Arreglo, Arreglo]:
    return parte.evaluar(x, 1, lado, piso)


def _con_un_desplazamiento(monto: Monto, v: float, h: Funcion, a: float, b: float) -> Estimacion:
    return monto.integrar_continua(lambda y: h(np.clip(y + v, a, b)), a - v, b - v, abs(v))


def _resto(
    ley: LeyTotal, h: Funcion, a: float, b: float, lado: int, quiebres: Arreglo, previa: float
) -> Estimacion:
    """El resto a un lado del centro, intervalo por intervalo, hasta que deja de aportar."""
    forma, partes = ley.forma, [Estimacion()]
    inicio, fin = (a, b)[::lado]
    if lado * (fin - forma.centro) <= 0:
        return Estimacion()

    def cola(x: Arreglo, piso: Arreglo) -> tuple[Arreglo, Arreglo]:
        return ley.cola_del_resto(x, lado, piso)

    primero = int(forma.intervalos(np.array([inicio]), lado)[0])
    for k in range(primero, primero + 1100):
        desde, hasta = np.clip(sorted((forma.borde(k, lado), forma.borde(k + 1, lado))), a, b).tolist()
        if desde < hasta:
            bordes = np.union1d(
                np.linspace(desde, hasta, 3), quiebres[(quiebres > desde) & (quiebres < hasta)]
            )
            partes.append(_por_la_cola(cola, h, bordes, lado, previa + sumar(partes).magnitud))
        penultimo, ultimo = (desde, hasta)[::lado]
        if not math.isfinite(partes[-1].valor):
            return Estimacion(sumar(partes).valor, math.inf, math.inf)
        if ultimo == fin or abs(ultimo) >= 1e300 or ley.se_anula(ultimo, lado):
            break
        antes, altura = h(np.array([penultimo, ultimo])).tolist()
        acumulada = previa + sumar(partes).magnitud
        piso = np.array([1e-3 * acumulada / abs(altura) if altura else 0.0])
        masa = float(cola(np.array([ultimo]), piso)[0][0])
        falta = (
            Estimacion(masa * altura, masa * abs(altura - antes), masa * abs(altura))
            if masa
            else Estimacion()
        )
        if math.isfinite(fin) and fin == forma.soporte[lado > 0] and abs(fin - ultimo) < 1e-3 * forma.escala:
            if falta.error < _META * acumulada or k > primero + _INTERVALOS_HACIA_UN_EXTREMO:
                partes.append(falta)
                break
        elif masa < 1e-12 * forma.totales.varios and falta.magnitud < 1e-3 * _META * acumulada:
            break
        elif (
            math.isinf(fin) and forma.pesados and masa < 1e-6 and k >= primero + _INTERVALOS_HACIA_EL_INFINITO
        ):
            lejanos = sorted([ultimo, 2 * ultimo - forma.centro, fin])
            partes.append(
                integrar(h, lejanos, lambda x: ley.resto(x, 0, lado, 0 * x, 1, 0 * x)[0], ruido=_META)
            )
            break
    return sumar(partes)


@functools.cache
def _lobatto() -> tuple[Arreglo, Arreglo]:
    """Nodos en [0, 1], y la matriz que lleva los valores de F en ellos a los pesos de ∫ h dF."""
    legendre = np.polynomial.Legendre.basis(16)
    x = np.r_[-1.0, legendre.deriv().roots().real, 1.0]
    alturas = legendre(x)
    derivada = alturas[:, None] / alturas / (x[:, None] - x + np.eye(x.size))
    derivada -= np.diag(derivada.sum(axis=1))
    return (x + 1) / 2, (derivada * (2 / (16 * 17 * alturas**2))[:, None]).T


def _por_la_cola(evaluar: _Cola, h: Funcion, bordes: Arreglo, lado: int, acumulada: float) -> Estimacion:
    """∫ h dF con los valores de la cola, que es precisa también donde la densidad no es suave."""
    t, a_pesos = _lobatto()

    def tantear(a: Arreglo, b: Arreglo) -> Arreglo:
        x = a[:, None] * (1 - t) + b[:, None] * t
        alturas = h(x.ravel()).reshape(x.shape)
        # Donde h no puede pesar frente a lo ya integrado, la cola no necesita precisión relativa.
        mayor = np.abs(alturas).max(axis=1)
        piso = np.repeat(np.where(mayor > 0, 0.1 * acumulada / mayor, 1.0), t.size)
        cola, error = np.reshape(evaluar(x.ravel(), np.fmax(piso, 0.0)), (2, *x.shape))
        pesos = -lado * (cola - cola[:, :1]) @ a_pesos
        terminos = np.where(pesos == 0, 0.0, alturas * pesos)
        ruido = np.where(error[:, 1:] > 0, np.abs(np.diff(alturas, axis=1)) * error[:, 1:], 0.0).sum(axis=1)
        en_los_bordes = np.where(error > 0, np.abs(alturas) * error, 0.0)[:, [0, -1]].T
        return np.array([terminos.sum(axis=1), ruido, np.abs(terminos).sum(axis=1), *en_los_bordes])

    a, b = bordes[:-1], bordes[1:]
    enteros = tantear(a, b)
    total = np.array([0.0, enteros[3, 0] + enteros[4, -1], 0.0])
    for ronda in range(60):
        medio = (a + b) / 2
        a, b = np.concatenate([a, medio]), np.concatenate([medio, b])
        mitades = tantear(a, b)
        valor, ruido, magnitud = mitades[:3].reshape(3, 2, -1).sum(axis=1)
        cambio = np.abs(valor - enteros[0])
        sigue = cambio > _META * (acumulada + total[2] + magnitud.sum()) + 0.3 * ruido
        if ronda == 59 or sigue.sum() > 500:
            sigue[:] = False
        total += np.array([valor, cambio + ruido, magnitud])[:, ~sigue].sum(axis=1)
        if not sigue.any():
            break
        a, b, enteros = a[sigue := np.tile(sigue, 2)], b[sigue], mitades[:, sigue]
    return Estimacion(*total.tolist())
