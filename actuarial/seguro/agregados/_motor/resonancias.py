"""Las ondas que deja en un total un monto que se apiña junto a los múltiplos de un valor.

Si casi todos los montos son miles redondos, el total ondula con periodo mil. Una malla más gruesa lo ve
suave y no nota su error: por eso se buscan esas frecuencias aparte, y su amplitud se suma al error.
"""

import math

import numpy as np

from actuarial._base.memoria import recordado
from actuarial._base.tipos import TOL_CUADRATURA, Arreglo
from actuarial._base.umbrales import MASA_DESPRECIABLE
from actuarial._numerico.medidas import paso_comun
from actuarial.seguro.agregados._motor.consulta import Lado
from actuarial.seguro.agregados._motor.monto import Monto
from actuarial.seguro.agregados._motor.partes import juntar
from actuarial.seguro.agregados._motor.terminos import Recorte, Termino

#: Cuántas frecuencias se vigilan en cada ventana.
_VIGILADAS = 8
#: Cuántas parejas de frecuencia y nodo se prueban para elegirlas, y los nodos de un monto continuo.
_PRESUPUESTO, _NODOS_DE_UNA_DENSIDAD = 2**19, 500
#: Con pocos átomos hay casi-periodos que no dividen a ninguno: se prueban tantos submúltiplos del principal.
_POCOS_ATOMOS, _SUBMULTIPLOS = 50, 5000
#: Un pico llega hasta donde la densidad baja a esta fracción de su altura.
_FALDA = 0.05
#: La altura de un pico por su distancia al origen. Bajo la primera no pesa; bajo la segunda, un pico
#: único es tan ancho como los de las familias usuales, y no deja ondas.
_PICO_VISIBLE, _PICO_ESTRECHO = 0.05, 1.2
#: En un monto costoso no se buscan picos en las colas de esta probabilidad.
_COLA_SIN_PICOS = 1e-4


def resonancias(terminos: list[Termino], recortes: list[Recorte], menor: float, mayor: float) -> Arreglo:
    """Las frecuencias de las mayores ondas con periodo entre `menor` y `mayor`."""
    periodos = np.concatenate([_periodos(t) for t in terminos])
    omega = 2 * np.pi / np.unique(periodos[(periodos > menor) & (periodos < mayor)])
    nodos = sum(
        t.monto.atomos.valores.size + _NODOS_DE_UNA_DENSIDAD * bool(t.monto.continua) for t in terminos
    )
    omega = omega[-max(_PRESUPUESTO // nodos, 5 * _VIGILADAS) :]
    if omega.size <= _VIGILADAS:
        return omega
    amplitud = np.abs(juntar(recorte.modulos(0.0, omega) for recorte in recortes).varios)
    return omega[np.argsort(-np.maximum(amplitud, MASA_DESPRECIABLE) / omega)[:_VIGILADAS]]


def _periodos(termino: Termino) -> Arreglo:
    """Las distancias a cuyos múltiplos podría acercarse casi toda la masa de un monto."""
    monto = termino.monto
    valores, masas = monto.atomos.valores - monto.origen, monto.atomos.masas
    valores, masas = valores[valores != 0], masas[valores != 0]
    periodos = [np.empty(0)]
    if valores.size:
        frecuentes = np.abs(valores[np.argsort(-masas)[:200]])
        periodos.append(np.array([paso_comun(frecuentes[:k]) or 0.0 for k in (1, 2, 5, 20, 200)]))
        periodos.append(np.array([paso_comun(valores, abs(monto.origen)) or 0.0]))
    if valores.size > 1:  # Las cifras redondas de cada orden de magnitud.
        decadas = 10.0 ** (math.floor(math.log10(frecuentes[0])) - np.arange(7))
        periodos.append(np.outer(decadas, [1, 2, 2.5, 5]).ravel())
    if 1 < valores.size <= _POCOS_ATOMOS and not monto.continua:
        periodos.append(frecuentes[0] / np.arange(1, _SUBMULTIPLOS))
    if monto.continua:
        picos = _picos(monto)
        periodos += [np.abs(np.diff(picos)), np.empty(0) if termino.frecuencia.fija else picos]
    return np.concatenate(periodos)


@recordado
def _picos(monto: Monto) -> Arreglo:
    """Los máximos de la densidad que son estrechos para lo lejos que están del origen; cuatro, a lo más."""
    centro, escala = monto.grueso
    extremos = [monto.cuantil(_COLA_SIN_PICOS, lado) for lado in Lado if monto.nucleo.costosa]
    p, densidad = monto.particion(min([centro, *extremos]), max([centro + escala, *extremos]))
    if not p.desde.size:
        return np.empty(0)
    x = np.sort(np.concatenate([p.desde + t * (p.hasta - p.desde) for t in (0.1, 0.3, 0.5, 0.7, 0.9)]))
    f = np.concatenate([[0.0], densidad(x), [0.0]])
    altura, ruido = f[1:-1] * np.abs(x - monto.origen) / monto.continua, 1 + TOL_CUADRATURA
    cimas = np.flatnonzero((f[1:-1] > f[:-2] * ruido) & (f[1:-1] * ruido >= f[2:]) & (altura > _PICO_VISIBLE))
    if cimas.size == 1 and altura.max() < _PICO_ESTRECHO:
        return np.empty(0)
    # El centro de masa de cada cima señala su periodo mejor que su punto más alto.
    pesos, centros = f[1:-1] * np.gradient(x), []
    for i in cimas[np.argsort(-altura[cimas])[:4]]:
        bajos = np.flatnonzero(f < _FALDA * f[i + 1]) - 1
        tramo = slice(bajos[bajos < i].max() + 1, bajos[bajos > i].min())
        centros.append(np.average(x[tramo], weights=pesos[tramo] + MASA_DESPRECIABLE))
    return np.unique(centros)
