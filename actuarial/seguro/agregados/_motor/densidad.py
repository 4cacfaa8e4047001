"""La densidad de un total: dónde puede dejar de ser suave, y cómo se calcula junto a esos puntos."""

import math

import numpy as np

from actuarial._base.tipos import Arreglo
from actuarial._numerico.medidas import Medida, fusionar
from actuarial._numerico.redondeo import mas_cercano
from actuarial.seguro.agregados._motor.consulta import (
    DERECHA,
    MARGEN,
    META,
    Cantidad,
    Consulta,
    Lado,
    Respuesta,
)
from actuarial.seguro.agregados._motor.escalones import Escalones
from actuarial.seguro.agregados._motor.total import Total

_MAXIMO_DE_SALTOS = 2000
_MAXIMO_DE_ESQUINAS = 100
#: Con más montos continuos en promedio, las sumas de pocos, que son las que tienen esquinas, no pesan.
_MONTOS_SIN_ESQUINAS = 40
#: Las distancias a una esquina, en escalas, desde las que se prueba a extrapolar; y los nodos, en
#: múltiplos de esa distancia.
_DISTANCIAS = (0.03, 0.1, 0.01, 0.003)
_NODOS = np.array([1.0, 1.3, 1.8, 2.5, 3.3, 4.2, 5.0])
#: Cuánto amplía el polinomio el error de sus nodos.
_AMPLIACION = 300
#: En un dibujo, los átomos sin listar se promedian en un intervalo de este radio, en escalas.
_RADIO_DEL_HISTOGRAMA = 0.04


def quiebres(total: Total) -> Arreglo:
    """Los saltos, que vienen de un solo monto continuo, y las esquinas que dejan las sumas de pocos."""
    if not total.con_densidad:
        return np.empty(0)
    puntos, terminos = [np.empty(0)], total.geometria.terminos
    for parte in total.exacto.desplazadas:
        (valores, masas), monto = parte.pesos, parte.monto
        pesan = valores[np.argsort(-masas)[: max(_MAXIMO_DE_SALTOS // max(monto.quiebres.size, 1), 1)]]
        puntos.append(np.add.outer(pesan, monto.quiebres).ravel())
    if (
        total.con_resto
        and sum(t.frecuencia.media * t.monto.continua for t in terminos) < _MONTOS_SIN_ESQUINAS
    ):
        esquinas = np.zeros(1)
        for termino in terminos:
            monto, N = termino.monto, termino.frecuencia
            de_uno = np.union1d(monto.quiebres if monto.continua else [], monto.atomos.valores)
            de_n, propias = np.zeros(1), [np.empty(0)]
            # Cada monto suaviza una derivada: basta seguir hasta cuatro, o doce si no puede haber menos.
            for n in range(int(min(N.maximo, max(N.minimo, 4), 12)) + 1):
                if n >= N.minimo:
                    propias.append(de_n)
                de_n = _sumas(de_n, de_uno)
            esquinas = _sumas(esquinas, np.unique(np.concatenate(propias)))
        puntos.append(esquinas)
    todos = np.concatenate(puntos)
    todos = fusionar(Medida(todos, np.ones(todos.size))).valores
    return todos[(todos > total.geometria.soporte[0]) & (todos < total.geometria.soporte[1])]


def _sumas(a: Arreglo, b: Arreglo) -> Arreglo:
    """Las sumas de un punto de cada lista; ninguna si son tantas que ya no señalan nada."""
    if a.size * b.size > _MAXIMO_DE_ESQUINAS**2:
        return np.empty(0)
    puntos = np.unique(np.add.outer(a, b))
    return puntos if puntos.size <= _MAXIMO_DE_ESQUINAS else np.empty(0)


def densidad(total: Total, x: Arreglo, esquinas: Arreglo) -> Respuesta:
    """La densidad. El filtro de Fourier redondea las esquinas: junto a ellas, el resto se extrapola."""
    valor, error = respuesta = total.densidad(x)
    _anular_los_huecos(total, x, respuesta)
    for distancia in _DISTANCIAS if esquinas.size and not total.geometria.con_atomos_libres else ():
        if not (i := np.flatnonzero(error > MARGEN * META * valor)).size:
            break
        cercanas = esquinas[mas_cercano(esquinas, x[i])]
        resto, fallo = _extrapolar(total, x[i], cercanas, distancia * total.geometria.escala)
        nuevo = resto + _de_la_parte_exacta(total, x[i])
        mejora = (fallo < error[i]) & (np.abs(nuevo - valor[i]) <= 3 * error[i])
        valor[i[mejora]], error[i[mejora]] = np.maximum(nuevo[mejora], 0.0), fallo[mejora]
        _anular_los_huecos(total, x, respuesta)
    return respuesta


def sin_afinar(total: Total, x: Arreglo, senalados: Medida) -> Arreglo:
    """La densidad de un dibujo. Los átomos que no están `senalados` se reparten como en un histograma."""
    if not total.geometria.con_atomos_libres:
        return total.densidad(x).valor
    radio = _RADIO_DEL_HISTOGRAMA * total.geometria.escala
    bordes = np.concatenate([x - radio, x + radio])
    antes, despues = (
        total.cola(bordes, piso=META).valor - Escalones(senalados).cola(bordes, DERECHA)
    ).reshape(2, -1)
    return np.maximum(antes - despues, 0.0) / (2 * radio)


def _de_la_parte_exacta(total: Total, x: Arreglo) -> Arreglo:
    return total.exacto.responder(Consulta.de(x, Cantidad.DENSIDAD, DERECHA)).valor


def _anular_los_huecos(total: Total, x: Arreglo, respuesta: Respuesta) -> None:
    """Donde la densidad no se distingue de 0 y su error no pesa frente a la cola, vale 0."""
    valor, error = respuesta
    if (i := np.flatnonzero((error > 0) & (error < math.inf) & (valor <= 2 * error))).size:
        cola = np.minimum(*(total.cola(x[i], lado).valor for lado in Lado))
        i = i[error[i] * total.geometria.escala <= META * cola]
        valor[i] = error[i] = 0.0


def _extrapolar(total: Total, x: Arreglo, esquinas: Arreglo, distancia: float) -> Respuesta:
    """La densidad del resto, con el polinomio que pasa por puntos del mismo lado de la esquina."""
    nodos = (esquinas[:, None] + np.where(x < esquinas, -distancia, distancia)[:, None] * _NODOS).ravel()
    nodos, cual = np.unique(nodos, return_inverse=True)
    dentro = np.clip(nodos, *total.geometria.soporte)
    valores, errores = total.densidad(dentro, META / _AMPLIACION)
    valores = (valores - _de_la_parte_exacta(total, dentro))[cual].reshape(x.size, -1)
    errores = np.where(dentro == nodos, errores, math.inf)[cual].reshape(x.size, -1)
    t = np.abs(x - esquinas) / distancia
    fino, grueso = _pesos_de_lagrange(t, _NODOS), _pesos_de_lagrange(t, _NODOS[:-1])
    valor = (fino * valores).sum(axis=1)
    error = 4 * np.abs(valor - (grueso * valores[:, :-1]).sum(axis=1)) + (np.abs(fino) * errores).sum(axis=1)
    return Respuesta(valor, np.where(t <= _NODOS[-1], error, math.inf))


def _pesos_de_lagrange(t: Arreglo, nodos: Arreglo) -> Arreglo:
    pesos = np.ones((t.size, nodos.size))
    for j, nodo in enumerate(nodos):
        for otro in np.delete(nodos, j):
            pesos[:, j] *= (t - otro) / (nodo - otro)
    return pesos
