"""Dónde puede dejar de ser suave la densidad de un total."""

import numpy as np

from actuarial._base.tipos import Arreglo
from actuarial._numerico.medidas import Medida, fusionar
from actuarial.seguro.agregados._motor.ley import LeyTotal

_MAXIMO_DE_SALTOS = 2000
_MAXIMO_DE_ESQUINAS = 100


def _sumas(a: Arreglo, b: Arreglo) -> Arreglo:
    """Las sumas de un punto de cada lista; ninguna si son tantas que ya no señalan nada."""
    if a.size * b.size > 100 * _MAXIMO_DE_ESQUINAS:
        return np.empty(0)
    puntos = np.unique(np.add.outer(a, b))
    return puntos if puntos.size <= _MAXIMO_DE_ESQUINAS else np.empty(0)


def quiebres(ley: LeyTotal) -> Arreglo:
    """Los saltos, que vienen de un solo monto continuo, y las esquinas que dejan las sumas de pocos."""
    if not ley.con_densidad:
        return np.empty(0)
    puntos = [np.empty(0)]
    for parte in ley.exacta.desplazadas:
        (valores, masas), monto = parte.pesos, parte.monto
        pesan = valores[np.argsort(-masas)[: max(_MAXIMO_DE_SALTOS // max(monto.quiebres.size, 1), 1)]]
        puntos.append(np.add.outer(pesan, monto.quiebres).ravel())
    if ley.con_resto and sum(t.conteo.media * t.monto.continua for t in ley.forma.terminos) < 40:
        esquinas = np.zeros(1)
        for termino in ley.forma.terminos:
            monto, N = termino.monto, termino.conteo
            hitos = np.union1d(monto.quiebres if monto.continua else [], monto.atomos.valores)
            suma, propias = np.zeros(1), [np.empty(0)]
            for n in range(int(min(N.maximo, max(N.minimo, 4), 12)) + 1):
                if n >= N.minimo:
                    propias.append(suma)
                suma = _sumas(suma, hitos)
            esquinas = _sumas(esquinas, np.unique(np.concatenate(propias)))
        puntos.append(esquinas)
    todos = np.concatenate(puntos)
    todos = fusionar(Medida(todos, np.ones(todos.size))).valores
    return todos[(todos > ley.forma.soporte[0]) & (todos < ley.forma.soporte[1])]
