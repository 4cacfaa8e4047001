"""Cuánto se apartan unos datos de una distribución: Kolmogorov-Smirnov, Anderson-Darling y ji cuadrada."""

import math
from typing import NamedTuple

import numpy as np

from actuarial._base.errores import NoExiste
from actuarial._base.textos import texto
from actuarial._base.tipos import Arreglo
from actuarial.aplicaciones._coordenadas import log_densidad
from actuarial.aplicaciones._estimacion import Datos
from actuarial.aplicaciones._exposicion import conteo_expuesto
from actuarial.aplicaciones._grupos import Grupos
from actuarial.aplicaciones._muestra import Muestra, agrupar, cuantos_antes
from actuarial.probabilidad import Distribucion

#: La regla de los libros: con menos datos esperados en una celda, la aproximación ji cuadrada es dudosa.
MINIMO_ESPERADO = 5
#: Un conteo con un rango mayor se parte en celdas por cuantiles, como un monto, y no entero a entero.
_MAXIMO_DE_ENTEROS = 200


class Curvas(NamedTuple):
    """Dos distancias entre la función de distribución del modelo y la de los datos, y sus puntos P-P."""

    ks: float
    ad: float
    teoricas: Arreglo
    observadas: Arreglo


class Celdas(NamedTuple):
    """La tabla de una prueba ji cuadrada."""

    #: Las columnas que dicen qué es cada celda.
    rotulos: dict[str, Arreglo]
    observados: Arreglo
    esperados: Arreglo
    #: Entre qué se divide cada diferencia al cuadrado.
    varianzas: Arreglo
    #: Los grados de libertad, antes de restar los parámetros estimados.
    grados: int

    @property
    def aportes(self) -> Arreglo:
        with np.errstate(divide="ignore", over="ignore"):
            return (self.observados - self.esperados) ** 2 / self.varianzas


def log_visible(X: Distribucion, truncado: Arreglo | float) -> Arreglo:
    """ln P(X > d) para cada deducible."""
    logaritmos = np.asarray(X.logsf(truncado))
    if np.isinf(logaritmos).any():
        d = texto(np.max(truncado))
        raise NoExiste(f"Según {X!r}, ninguna pérdida pasa de truncado_en={d}: el modelo es imposible.")
    return logaritmos


def _escalera(X: Distribucion, m: Muestra) -> tuple[Arreglo, Arreglo]:
    """Lleva cada dato a h = -ln P(X > x | X > d), que es exponencial de media 1 sea cual sea su deducible.

    Devuelve los nodos 0, h_1…, h_k y el final de lo observable, y la supervivencia de Kaplan-Meier de h
    entre cada dos.
    """
    visible = log_visible(X, m.truncado)
    h = np.maximum(visible - X.logsf(m.x), 0)
    nodos, eventos = agrupar(h[~m.censurado], m.veces[~m.censurado])
    supervivencia = np.cumprod(np.append(1, 1 - eventos / (m.n - cuantos_antes(h, m.veces, nodos))))
    final = h.max() if supervivencia[-1] > 0 else max(h.max(), (visible - X.logsf(m.limite)).max())
    return np.concatenate([[0], nodos, [final]]), supervivencia


def _anderson_darling(nodos: Arreglo, supervivencia: Arreglo, n: int) -> float:
    """La integral de n (Fn - F)² / (F (1 - F)) dF, que es exacta entre cada dos nodos."""
    if nodos[1] == 0 or nodos[-2] == math.inf:  # Hay un dato que el modelo da por imposible.
        return math.inf
    F, vivos = -np.expm1(-nodos), supervivencia > 0
    por_la_derecha = supervivencia[vivos] ** 2 @ np.diff(nodos)[vivos]
    por_la_izquierda = (1 - supervivencia[1:]) ** 2 @ np.diff(np.log(F[1:]))
    return float(n * (por_la_derecha + por_la_izquierda - F[-1]))


def _curvas_continuas(X: Distribucion, m: Muestra) -> Curvas:
    nodos, supervivencia = _escalera(X, m)
    S = np.exp(-nodos)
    ks = max(np.abs(supervivencia - S[:-1]).max(), np.abs(supervivencia - S[1:]).max())
    puntos = 1 - S[1:-1], 1 - (supervivencia[:-1] + supervivencia[1:]) / 2
    # Un dato igual a su deducible o a un extremo del soporte, por redondeo o porque ese extremo se estimó con
    # él, haría infinita la integral.
    en_el_borde = ((m.x == m.truncado) | np.isin(m.x, X.support())) & ~m.censurado
    if en_el_borde.any() and not en_el_borde.all():
        m = m.donde(~en_el_borde)
        nodos, supervivencia = _escalera(X, m)
    return Curvas(float(ks), _anderson_darling(nodos, supervivencia, m.n), *puntos)


def _pasan(X: Distribucion, datos: Datos, cortes: Arreglo, con_atomos: bool) -> tuple[Arreglo, Arreglo]:
    """Cuántos datos pasan de cada corte, y cuántos se esperaba que pasaran, cada uno con sus cláusulas."""
    if isinstance(datos, Grupos):
        observados = datos.n - cuantos_antes(datos.cortes[1:], datos.veces, cortes, inclusive=True)
        return observados, datos.n * np.exp(np.minimum(X.logsf(cortes) - log_visible(X, datos.truncado), 0))
    m = datos
    # Una pérdida continua que llega a su límite lo pasa; un conteo puede quedarse en él.
    x = np.where(m.censurado & (not con_atomos), np.nextafter(m.x, np.inf), m.x)
    observados = m.n - cuantos_antes(x, m.veces, cortes, inclusive=True)
    if m.con_exposicion:
        exposicion, veces = agrupar(m.exposicion, m.veces)
        conteo, argumentos = conteo_expuesto(X, exposicion)
        return observados, np.array([veces @ conteo.sf(c, *argumentos) for c in cortes])
    pesos = m.veces * np.exp(-log_visible(X, m.truncado))
    por_encima = m.n - cuantos_antes(m.truncado, m.veces, cortes, inclusive=True)
    entre = cuantos_antes(m.truncado, pesos, cortes, inclusive=True)
    entre -= cuantos_antes(m.limite, pesos, cortes, inclusive=con_atomos)
    observables = cortes < m.limite.max() if con_atomos else cortes <= m.limite.max()
    return observados, np.where(observables, np.minimum(por_encima + X.sf(cortes) * entre, m.n), 0)


def curvas(X: Distribucion, datos: Datos, con_atomos: bool) -> Curvas:
    """Con átomos o con grupos, las dos funciones solo se comparan en los saltos o en los cortes."""
    if isinstance(datos, Grupos):
        cortes = datos.cortes[np.isfinite(datos.cortes)]
    elif con_atomos:
        valores = np.unique(datos.x)
        cortes = np.union1d(valores, X._nucleo.justo_antes(valores))
    else:
        return _curvas_continuas(X, datos)
    Sn, S = (pasan / datos.n for pasan in _pasan(X, datos, cortes, con_atomos))
    masas, interiores = -np.diff(S, prepend=1), (S > 0) & (S < 1)
    ad = datos.n * float((masas * (Sn - S) ** 2)[interiores] @ (1 / (S * (1 - S))[interiores]))
    if isinstance(datos, Muestra) and not datos.con_exposicion:
        ad = math.inf if (log_densidad(X, datos.exactos().x) == -np.inf).any() else ad  # Un dato imposible.
    return Curvas(float(np.abs(Sn - S).max()), ad, 1 - S, 1 - Sn)


def _cortes_automaticos(X: Distribucion, m: Muestra, con_atomos: bool) -> Arreglo:
    """Cada entero, o unas 2 n^0.4 celdas equiprobables; se juntan hasta esperar 5 datos en cada una."""
    if con_atomos and (m.x == np.round(m.x)).all() and np.ptp(m.x) <= _MAXIMO_DE_ENTEROS:
        candidatos = np.arange(m.x.min() - 1, m.x.max() + 1)
    elif m.con_exposicion:
        candidatos = np.unique(np.quantile(m.x, np.linspace(0, 1, _MAXIMO_DE_ENTEROS), method="lower"))
    else:
        cuantas = max(min(m.n // MINIMO_ESPERADO, round(2 * m.n**0.4)), 2)
        candidatos = np.unique(X.isf(X.sf(m.truncado.min()) * np.arange(1, cuantas) / cuantas))
    cortes, quedaban = [], float(m.n)
    for corte, quedan in zip(candidatos, _pasan(X, m, candidatos, con_atomos)[1], strict=True):
        if round(min(quedaban - quedan, quedan), 6) >= MINIMO_ESPERADO:
            cortes.append(corte)
            quedaban = quedan
    return np.array(cortes)


def celdas(X: Distribucion, datos: Datos, con_atomos: bool, cortes: Arreglo | None) -> Celdas:
    """La tabla de la prueba ji cuadrada, sin las celdas en que ni hay ni puede haber datos."""
    if cortes is None and isinstance(datos, Muestra) and datos.con_exposicion and datos.n == datos.x.size:
        medias = X.mean() * datos.exposicion
        if medias.min() >= MINIMO_ESPERADO:  # Cada fila es ya casi normal, y es una celda.
            return Celdas(
                {"exposicion": datos.exposicion}, datos.x, medias, X.var() * datos.exposicion, datos.n
            )
    if cortes is None:
        cortes = datos.cortes if isinstance(datos, Grupos) else _cortes_automaticos(X, datos, con_atomos)
    cortes = cortes[np.isfinite(cortes)]
    observados, esperados = (
        np.maximum(-np.diff(pasan, prepend=datos.n, append=0), 0)
        for pasan in _pasan(X, datos, cortes, con_atomos)
    )
    # Lo que queda bajo todos los deducibles es 0, salvo por el redondeo de la resta.
    bordes = np.concatenate([[-np.inf], cortes, [np.inf]])
    posibles = (observados > 0) | ((esperados > 0) & (bordes[1:] > np.min(datos.truncado)))
    rotulos = {"desde": bordes[:-1][posibles], "hasta": bordes[1:][posibles]}
    return Celdas(
        rotulos, observados[posibles], esperados[posibles], esperados[posibles], int(posibles.sum()) - 1
    )
