"""Muestras de un modelo que pasan por los mismos deducibles, límites, grupos o exposiciones que los datos."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from actuarial._base.errores import ParametroInvalido
from actuarial._base.tipos import Arreglo
from actuarial.aplicaciones._distancias import log_visible
from actuarial.aplicaciones._estimacion import Datos
from actuarial.aplicaciones._exposicion import conteo_expuesto
from actuarial.aplicaciones._grupos import Grupos
from actuarial.aplicaciones._muestra import Muestra, muestra
from actuarial.probabilidad import Distribucion

Simulador: TypeAlias = Callable[["np.random.Generator"], Datos]
#: Simular, ordenar y ajustar tantos datos ya lleva minutos.
MAXIMO_SIMULADO = 2e8
#: Una tabla de conteos se simula fila a fila hasta donde queda esta probabilidad, que nunca sale.
_COLA_DESPRECIABLE = 1e-15
#: Si esa tabla tuviera más filas, es más barato simular los datos de uno en uno.
_MAXIMO_DE_FILAS = 10_000


def _repartir(X: Distribucion, truncado: float, cortes: Arreglo) -> Arreglo:
    """La probabilidad de cada tramo entre los cortes, dado X > truncado; los de los extremos son abiertos."""
    pasan = np.exp(np.minimum(X.logsf(cortes) - log_visible(X, truncado), 0))
    return np.maximum(-np.diff(pasan, prepend=1, append=0), 0)


def _de_grupos(X: Distribucion, g: Grupos) -> Simulador:
    cortes = np.union1d(g.cortes, [g.truncado, np.inf])
    probabilidades = _repartir(X, g.truncado, cortes[1:-1])
    return lambda rng: Grupos(cortes, rng.multinomial(g.n, probabilidades).astype(float), g.truncado)


def _de_una_tabla(N: Distribucion, m: Muestra) -> Simulador | None:
    """Un millón de pólizas con las mismas cláusulas se reparten entre unas pocas filas de una sola vez."""
    d, u = m.truncado[0], m.limite[0]
    if m.con_exposicion or (m.truncado != d).any() or (m.limite != u).any():
        return None
    primero, ultimo = max(N.support()[0], np.floor(d) + 1), min(N.isf(_COLA_DESPRECIABLE * N.sf(d)), u)
    if not ultimo - primero < _MAXIMO_DE_FILAS:
        return None
    valores = np.arange(primero, ultimo + 1)
    probabilidades = _repartir(N, d, valores[:-1])
    return lambda rng: muestra(valores, d, u, rng.multinomial(m.n, probabilidades))


def simulador(X: Distribucion, datos: Datos, conteo: bool, replicas: int) -> Simulador:
    """La función que da una de las `replicas` muestras en cada llamada."""
    if isinstance(datos, Grupos):
        return _de_grupos(X, datos)
    if conteo and (tabla := _de_una_tabla(X, datos)):
        return tabla
    if datos.n * replicas > MAXIMO_SIMULADO:
        raise ParametroInvalido(
            f"replicas={replicas} pide simular {datos.n * replicas:.3g} datos, y el límite es "
            f"{MAXIMO_SIMULADO:.0e}. Pide menos réplicas, o agrupa los datos."
        )
    m = datos.donde(np.repeat(np.arange(datos.x.size), datos.veces.astype(np.int64)))
    if m.con_exposicion:
        familia, argumentos = conteo_expuesto(X, m.exposicion)
        return lambda rng: muestra(familia.rvs(*argumentos, random_state=rng), exposicion=m.exposicion)
    if (m.truncado == -np.inf).all():
        return lambda rng: muestra(X.rvs(m.x.size, random_state=rng), censurado_en=m.limite)
    visible = X.sf(m.truncado)
    return lambda rng: muestra(X.isf(visible * (1 - rng.random(visible.size))), m.truncado, m.limite)
