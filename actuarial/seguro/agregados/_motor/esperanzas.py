"""E[h(S)] en la parte continua de un total. Se integra con su cola, que es más precisa que su densidad."""

import functools
import itertools
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from actuarial._base.arreglos import en_un_punto
from actuarial._base.tipos import TOL_AGREGADO, TOL_CUADRATURA, Arreglo, Funcion
from actuarial._base.umbrales import MAXIMO_FIABLE
from actuarial._numerico.cuadratura import Estimacion, integrar, sumar
from actuarial._numerico.medidas import Medida
from actuarial._numerico.polinomios import refinar
from actuarial.seguro.agregados._motor.consulta import DERECHA, IZQUIERDA, Cantidad, Consulta, Lado, Respuesta
from actuarial.seguro.agregados._motor.metodos.exacto import Desplazada
from actuarial.seguro.agregados._motor.monto import Monto
from actuarial.seguro.agregados._motor.total import Total

#: Una parte es ligera frente a otra, o un intervalo es estrecho frente a la escala, bajo esta fracción.
_LIGERA = 1e-3
#: Una cola deja de seguirse cuando su masa baja de esta fracción y, además, ya no aporta a la integral.
_MASA_FINAL = 1e-12
#: Tras tantos intervalos, una cola pesada se extrapola, y lo que queda junto a un extremo es un punto.
_INTERVALOS_HACIA_EL_INFINITO, _INTERVALOS_HACIA_UN_EXTREMO = 14, 30
#: Hasta cuántos desplazamientos de un monto se integran uno por uno.
_DESPLAZAMIENTOS_SUELTOS = 6
_MAXIMO_DE_CORTES = 300
#: Una cola, dados los puntos y el valor por debajo del cual no necesita precisión relativa.
_Cola = Callable[[Arreglo, Arreglo], Respuesta]


def integrar_densidad(total: Total, h: Funcion, a: float, b: float, quiebres: Arreglo) -> Estimacion:
    """La integral de h por la densidad entre dos puntos del soporte."""
    partes, desplazadas = [Estimacion()], total.exacto.desplazadas
    # Lo que más pesa va primero: frente a ello, lo demás necesita menos cifras.
    ligeras = [d for d in desplazadas if d.pesos.masas.sum() < _LIGERA * total.geometria.partes.varios]
    for parte in desplazadas:
        if parte not in ligeras:
            partes.append(_desplazada(parte, h, a, b, sumar(partes).magnitud))
    for lado in (DERECHA, IZQUIERDA) if total.con_resto else ():
        partes.append(_resto(total, h, a, b, lado, quiebres, sumar(partes).magnitud))
    return sumar([*partes, *(_desplazada(parte, h, a, b, sumar(partes).magnitud) for parte in ligeras)])


def fuera_de_la_lista(total: Total, h: Funcion, a: float, b: float) -> float:
    """Cuánto pueden aportar a E[h(S); a < S ≤ b] los átomos que una lista cortada deja fuera, o da mal.

    Están en las colas: se les supone la altura que tiene h en los extremos de la lista.
    """
    x = np.clip(total.atomos.valores[[0, -1]], a, b)
    return float(
        np.abs(h(np.clip(x, *total.geometria.soporte))).max() * (total.masa_sin_listar + _MASA_FINAL / 100)
    )


def _ya_no_aporta(masa: float, inicial: float, altura: float, acumulada: float) -> bool:
    return masa < _MASA_FINAL * inicial and masa * abs(altura) < _LIGERA * TOL_CUADRATURA * acumulada


def _desplazada(parte: Desplazada, h: Funcion, a: float, b: float, previa: float) -> Estimacion:
    """La parte con un solo monto continuo.

    Los desplazamientos principales los integra el propio monto, que conoce sus singularidades.
    """
    (valores, masas), (menor, mayor) = parte.pesos, parte.monto.soporte
    if not (entran := np.flatnonzero((valores + mayor > a) & (valores + menor < b))).size:
        return Estimacion()
    cuantos = entran.size if entran.size <= _DESPLAZAMIENTOS_SUELTOS else 1
    sueltos = np.union1d(entran[np.argsort(-masas[entran])[:cuantos]], entran[[0, -1]])
    partes = [_con_un_desplazamiento(parte.monto, valores[i], h, a, b).por(masas[i]) for i in sueltos]
    if (demas := np.setdiff1d(entran, sueltos)).size:
        juntos = Desplazada(Medida(valores[demas], masas[demas]), parte.monto)
        partes.append(_con_muchos_desplazamientos(juntos, h, a, b, previa + sumar(partes).magnitud))
    return sumar(partes)


def _con_un_desplazamiento(monto: Monto, v: float, h: Funcion, a: float, b: float) -> Estimacion:
    return monto.integrar_continua(lambda y: h(np.clip(y + v, a, b)), a - v, b - v, abs(v))


def _con_muchos_desplazamientos(
    parte: Desplazada, h: Funcion, a: float, b: float, previa: float
) -> Estimacion:
    """Con la cola de todos juntos, del centro hacia afuera, hasta que deja de aportar."""
    (valores, masas), monto = parte.pesos, parte.monto
    centro, escala = monto.grueso
    cuerpo = np.clip(np.r_[monto.quiebres, centro - 4 * escala, centro + 4 * escala], *monto.soporte)
    desde, hasta = np.clip([valores[0] + cuerpo.min(), valores[-1] + cuerpo.max()], a, b).tolist()
    medio = min(max(valores[masas.argmax()] + centro + escala / 2, desde), hasta)
    partes = [Estimacion()]
    for lado in (DERECHA, IZQUIERDA):

        def cola(x: Arreglo, piso: Arreglo, lado: Lado = lado) -> Respuesta:
            return parte.responder(Consulta.de(x, Cantidad.COLA, lado, piso))

        borde, extremo = lado.de((desde, hasta)), lado.de((a, b))
        bordes, paso = np.unique(np.linspace(medio, borde, 5)), lado * (escala + hasta - desde)
        for _ in range(_INTERVALOS_HACIA_EL_INFINITO):
            acumulada = previa + sumar(partes).magnitud
            if bordes.size > 1:
                partes.append(_por_la_cola(cola, h, bordes, lado, acumulada))
            masa = float(cola(np.array([borde]), np.zeros(1)).valor[0])
            if borde == extremo or not masa or not math.isfinite(partes[-1].valor):
                break
            if _ya_no_aporta(masa, masas.sum(), en_un_punto(h, borde), acumulada):
                break
            bordes, paso = np.unique(np.clip([borde, borde + paso], a, b)), 4 * paso
            borde = lado.de((bordes[0], bordes[-1]))
        else:  # Tan lejos, todos los desplazamientos son el mismo.
            lejos = sorted((lado.opuesto.de((bordes[0], bordes[-1])), extremo))
            partes.append(
                _con_un_desplazamiento(monto, masas @ valores / masas.sum(), h, *lejos).por(masas.sum())
            )
    return sumar(partes)


def _resto(
    total: Total, h: Funcion, a: float, b: float, lado: Lado, quiebres: Arreglo, previa: float
) -> Estimacion:
    """El resto a un lado del centro, intervalo por intervalo, hasta que deja de aportar."""
    geometria, partes, fin = total.geometria, [Estimacion()], lado.de((a, b))
    if lado * (fin - geometria.centro) <= 0:
        return Estimacion()

    def cola(x: Arreglo, piso: Arreglo) -> Respuesta:
        return total.resto(x, Cantidad.COLA, lado, piso)

    primero = int(geometria.intervalos(np.array([lado.opuesto.de((a, b))]), lado)[0])
    pesada = math.isinf(fin) and geometria.cola_pesada
    for k in itertools.count(primero):
        intervalo = sorted((geometria.borde(k, lado), geometria.borde(k + 1, lado)))
        desde, hasta = np.clip(intervalo, a, b).tolist()
        if desde < hasta:
            bordes = np.union1d(
                np.linspace(desde, hasta, 3), quiebres[(quiebres > desde) & (quiebres < hasta)]
            )
            partes.append(_por_la_cola(cola, h, bordes, lado, previa + sumar(partes).magnitud))
        if not math.isfinite(partes[-1].valor):
            return Estimacion(sumar(partes).valor, math.inf, math.inf)
        penultimo, ultimo = (desde, hasta)[::lado]
        if ultimo == fin or abs(ultimo) >= MAXIMO_FIABLE or intervalo[0] == intervalo[1]:
            break
        (antes, altura), acumulada = (
            h(np.array([penultimo, ultimo])).tolist(),
            previa + sumar(partes).magnitud,
        )
        piso = np.array([_LIGERA * acumulada / abs(altura) if altura else 0.0])
        masa, duda = (float(w[0]) for w in cola(np.array([ultimo]), piso))
        if not (masa or duda):
            break
        if fin == lado.de(geometria.soporte) and abs(fin - ultimo) < _LIGERA * geometria.escala:
            falta = Estimacion(altura, abs(altura - antes), abs(altura)).por(masa) if masa else Estimacion()
            if falta.error < TOL_CUADRATURA * acumulada or k > primero + _INTERVALOS_HACIA_UN_EXTREMO:
                return sumar([*partes, falta])
        elif _ya_no_aporta(masa, geometria.partes.varios, altura if masa else 0.0, acumulada):
            break
        elif pesada and masa < TOL_AGREGADO and k >= primero + _INTERVALOS_HACIA_EL_INFINITO:
            lejanos = sorted([ultimo, 2 * ultimo - geometria.centro, fin])
            densidad = functools.partial(_densidad_del_resto, total, lado)
            return sumar([*partes, integrar(h, lejanos, densidad, ruido=TOL_CUADRATURA)])
    return sumar(partes)


def _densidad_del_resto(total: Total, lado: Lado, x: Arreglo) -> Arreglo:
    return total.resto(x, Cantidad.DENSIDAD, lado).valor


@functools.cache
def _lobatto() -> tuple[Arreglo, Arreglo]:
    """17 nodos en [0, 1], y la matriz que lleva los valores de F en ellos a los pesos de ∫ h dF."""
    legendre = np.polynomial.Legendre.basis(16)
    x = np.r_[-1.0, legendre.deriv().roots().real, 1.0]
    alturas = legendre(x)
    derivada = alturas[:, None] / alturas / (x[:, None] - x + np.eye(x.size))
    derivada -= np.diag(derivada.sum(axis=1))
    return (x + 1) / 2, (derivada * (2 / (16 * 17 * alturas**2))[:, None]).T


class _Paneles(NamedTuple):
    a: Arreglo
    b: Arreglo
    valor: Arreglo
    #: Lo que cambia la integral al calcularla en dos mitades.
    cambio: Arreglo
    magnitud: Arreglo
    #: Lo que pasa a la integral del error de la cola: en el interior, y en cada extremo.
    ruido: Arreglo
    ruido_en_los_bordes: Arreglo


def _por_la_cola(cola: _Cola, h: Funcion, bordes: Arreglo, lado: Lado, acumulada: float) -> Estimacion:
    """∫ h dF con los valores de la cola, que es precisa también donde la densidad no es suave."""
    t, a_pesos = _lobatto()

    def medir(a: Arreglo, b: Arreglo) -> _Paneles:
        medio = (a + b) / 2
        x = np.r_[a, a, medio][:, None] * (1 - t) + np.r_[b, medio, b][:, None] * t
        alturas = h(x.ravel()).reshape(x.shape)
        # Donde h no puede pesar frente a lo ya integrado, la cola no necesita precisión relativa.
        mayor = np.abs(alturas).max(axis=1)
        piso = np.repeat(np.where(mayor > 0, acumulada / mayor / 10, 1.0), t.size)
        valores, error = np.reshape(cola(x.ravel(), np.fmax(piso, 0.0)), (2, *x.shape))
        pesos = -lado * (valores - valores[:, :1]) @ a_pesos
        terminos = np.where(pesos == 0, 0.0, alturas * pesos)
        ruidos = np.where(error[:, 1:] > 0, np.abs(np.diff(alturas, axis=1)) * error[:, 1:], 0.0)
        valor, magnitud, ruido = (w.sum(axis=1).reshape(3, -1) for w in (terminos, np.abs(terminos), ruidos))
        en_los_bordes = np.where(error > 0, np.abs(alturas) * error, 0.0)[: a.size, [0, -1]]
        mitades = valor[1] + valor[2]
        return _Paneles(
            a,
            b,
            mitades,
            np.abs(mitades - valor[0]),
            magnitud[1] + magnitud[2],
            ruido[1] + ruido[2],
            en_los_bordes,
        )

    def rechazar(p: _Paneles) -> Arreglo:
        return p.cambio > TOL_CUADRATURA * (acumulada + p.magnitud.sum()) + p.ruido / 3

    p = refinar(medir, medir(bordes[:-1], bordes[1:]), rechazar, maximo=_MAXIMO_DE_CORTES)
    error = p.cambio.sum() + p.ruido.sum() + p.ruido_en_los_bordes[0, 0] + p.ruido_en_los_bordes[-1, 1]
    return Estimacion(float(p.valor.sum()), float(error), float(p.magnitud.sum()))
