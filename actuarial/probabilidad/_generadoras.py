"""Las funciones generadoras de una distribución que no tiene fórmula para ellas."""

import math
from typing import TYPE_CHECKING

import numpy as np

from actuarial._base.errores import avisar
from actuarial._base.memoria import recordado
from actuarial._base.tipos import Arreglo
from actuarial._base.umbrales import EPSILON, MASA_DESPRECIABLE, MINIMO_FIABLE
from actuarial._numerico.tramos import Primitiva
from actuarial.probabilidad._nucleo import Nucleo

if TYPE_CHECKING:
    from actuarial.probabilidad.distribucion import Distribucion

_FGM = "La función generadora de momentos"
#: Una masa menor que esta anuncia el final de una lista de átomos, que acaba en `MASA_DESPRECIABLE`.
_MASA_REMOTA = 1e-250
#: Se deja de explorar la cola de un total cuando el logaritmo del peso ha caído tanto desde su máximo.
_CAIDA_SUFICIENTE = 20


def _cotas_de_chernoff(n: Nucleo, t: float, a: float, b: float) -> tuple[Arreglo, Arreglo]:
    """Puntos x de (a, b] y la masa que queda más allá de cada uno: por exp(tx), acota la esperanza."""
    inicio, fin = max(a, n.soporte[0]), min(b, n.soporte[1])
    x = np.unique(np.clip(n.particion, inicio, fin))
    desde, hacia = (x[0], fin) if t > 0 else (x[-1], inicio)
    pasos = 2.0 ** np.arange(-10, 60, 0.25) / t
    escalones = desde + pasos if math.isinf(hacia) else hacia - pasos

    def masas(x: Arreglo) -> Arreglo:
        if t > 0:
            return n.masa(np.maximum(n.justo_antes(x), a), np.full(x.size, b))
        return n.masa(np.full(x.size, a), x)

    if not n.ruido:
        return (x := np.clip(np.r_[x, escalones], inicio, fin)), masas(x)
    # La cola remota de un total es cara: se sale del centro, y se para cuando el peso ya cayó.
    centro, escala = min(max(n.centro_y_escala[0], inicio), fin), n.centro_y_escala[1]
    x = np.r_[centro - 1 / t, centro, centro + np.sign(t) * escala * 2.0 ** np.arange(-2, 60, 0.25)]
    x = np.unique(np.clip(x if math.isinf(hacia) else np.r_[x, escalones[40::4]], inicio, fin))
    x, halladas = x[t * (x - centro) >= -1.001][:: int(np.sign(t))], np.empty(0)
    while (k := halladas.size) < x.size:
        if k and (pesos := t * x[:k] + np.log(halladas))[-1] < pesos.max() - _CAIDA_SUFICIENTE:
            break
        halladas = np.r_[halladas, masas(x[k : k + 8])]
    return x[:k], halladas


def inclinada(n: Nucleo, t: float, a: float, b: float) -> tuple[float, float]:
    """ln E[exp(tX); a < X ≤ b] y la media con ese peso. La mayor cota de Chernoff se saca como factor."""
    hacia = min(b, n.soporte[1]) if t > 0 else max(a, n.soporte[0])
    x, masas = _cotas_de_chernoff(n, t, a, b)
    pico = np.argmax(np.where(masas > MINIMO_FIABLE, t * x + np.log(masas), -np.inf))
    centro, nivel = float(x[pico]), float(np.log(max(masas[pico], MASA_DESPRECIABLE)))

    def peso(x: Arreglo) -> Arreglo:
        return np.exp(t * (x - centro) - nivel)

    total = n.esperar(peso, _FGM, a, b)
    # La lista de átomos acaba donde sus masas dejan de caber en un flotante, aunque el tramo siga.
    remotos = (masas > MINIMO_FIABLE) & (masas < _MASA_REMOTA) & (peso(x) * masas > 4 * EPSILON)
    cortada = remotos.any() and math.isfinite(hacia) and not n.tiene_densidad
    if not 0 < total < math.inf or cortada:
        avisar(_FGM, math.inf, 0, "La masa que importa está demasiado lejos.")
    if not 0 < total < math.inf:
        return (math.inf if total else -math.inf), math.copysign(math.inf, t)
    media = n.integrar(lambda x: x * peso(x), a, b).valor / total
    return t * centro + nivel + math.log(total), media


def cgf(n: Nucleo, t: Arreglo) -> Arreglo:
    """ln M(t). Cerca de M = 1 se integra exp(tX) − 1, para no perder cifras en el logaritmo."""

    def una(t: float) -> float:
        if abs(valor := n.inclinada(t, -math.inf, math.inf)[0]) > 0.1:
            return valor
        return math.log1p(n.esperar(lambda x: np.expm1(t * x), _FGM))

    return np.array([una(punto) for punto in t.tolist()])


@recordado
def _densidad_a_trozos(X: "Distribucion") -> Primitiva:
    return Primitiva(X._nucleo.pdf, *X._nucleo.soporte, X._nucleo.particion, local=False)


def cf(n: Nucleo, t: Arreglo, densidad: Primitiva | None = None) -> Arreglo:
    """E[exp(itX)]: una suma sobre los átomos, más la transformada exacta de la densidad a trozos."""
    valores, masas = n.atomos
    salida = np.array([np.exp(1j * punto * valores) @ masas for punto in t], dtype=complex)
    if n.tiene_densidad:
        densidad = densidad or _densidad_a_trozos(n.X)
        continua, error = densidad.fourier(t)
        salida += continua
        error += abs(densidad.total + masas.sum() - 1)
        avisar("La función característica", error / np.abs(salida).min(), n.tolerancia)
    return salida


def pgf(n: Nucleo, z: Arreglo) -> Arreglo:
    """E[z^X], sumando sobre los átomos."""
    valores, masas = n.atomos
    salida = np.array([np.exp(valores * np.log(complex(punto)) + np.log(masas)).sum() for punto in z])
    return salida if z.dtype.kind == "c" else salida.real
