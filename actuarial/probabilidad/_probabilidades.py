"""Probabilidades, cuantiles y colas de una distribución que no tiene fórmula para ellos."""

import math
from typing import TYPE_CHECKING

import numpy as np

from actuarial._base.arreglos import donde
from actuarial._base.errores import retener_avisos
from actuarial._base.memoria import recordado
from actuarial._base.tipos import TOL_CUADRATURA, Arreglo, Valores
from actuarial._base.umbrales import CANCELACION, EPSILON, MAXIMO_EXPLORADO
from actuarial._numerico.colas import Cola, estimar_cola
from actuarial._numerico.paneles import gauss
from actuarial._numerico.raices import acercar, primer_punto
from actuarial._numerico.redondeo import HOLGURA
from actuarial.probabilidad._nucleo import Nucleo

if TYPE_CHECKING:
    from actuarial.probabilidad.distribucion import Distribucion

#: Los cuantiles que parten cada mitad de la distribución. De una numérica se omiten los dos primeros.
_NIVELES_DE_LA_PARTICION = np.array([1e-12, 1e-8, 1e-5, 1e-3, 0.02, 0.1, 0.25, 0.4])


def estimar_colas(n: Nucleo) -> tuple[Cola, Cola]:
    """Las dos colas, por cómo decae la densidad."""

    def cola(extremo: float, signo: int) -> Cola:
        if math.isfinite(extremo):
            return Cola()
        centro, escala = n.centro_y_escala
        return estimar_cola(lambda d: n.logpdf(centro + signo * d), escala)

    return cola(n.soporte[0], -1), cola(n.soporte[1], 1)


def particion(n: Nucleo) -> Arreglo:
    """Las singularidades y unos cuantiles de cada cola."""
    with np.errstate(all="ignore"), retener_avisos():  # Solo orientan: su precisión no importa.
        niveles = _NIVELES_DE_LA_PARTICION[2 if n.ruido else 0 :]
        puntos = np.r_[n.singularidades, n.X._ppf_formula(niveles), n.X._isf_formula(niveles)]
    return np.unique(puntos[np.abs(puntos) < MAXIMO_EXPLORADO])


def masa(n: Nucleo, a: Arreglo, b: Arreglo) -> Arreglo:
    """P(a < X ≤ b): la menor de las restas de F y de S o, si pierde cifras, la integral de la densidad."""
    hasta, desde = n.cdf(b), n.sf(a)
    masa = np.where(hasta <= desde, hasta - n.cdf(a), desde - n.sf(b))
    estrecho = (masa < CANCELACION * np.minimum(hasta, desde)) & np.isfinite(b - a)
    if n.tiene_densidad and estrecho.any():
        suave = estrecho & n.es_suave(a, b)
        masa[suave] = gauss(n.pdf, a[suave], b[suave])
        # Tras un átomo en el inicio la densidad puede dispararse: se cotejan dos reglas.
        redondeo = EPSILON * hasta
        if (i := np.flatnonzero(estrecho & (a == n.soporte[0]) & (masa * TOL_CUADRATURA < redondeo))).size:
            fina, gruesa = (gauss(n.pdf, a[i], b[i], nodos) for nodos in (16, 8))
            sirve = (np.abs(fina - gruesa) < redondeo[i] / 100) & (np.abs(fina - masa[i]) < 100 * redondeo[i])
            masa[i[sirve]] = fina[sirve]
    return np.maximum(masa, 0.0)


def ppf(n: Nucleo, p: Arreglo) -> Arreglo:
    """Invierte F bajo la mediana y S sobre ella: de las dos, la que conserva sus cifras."""
    salida = donde(p <= 0.5, lambda p: _invertir(n, p, False, HOLGURA * p), p, 0.0)
    return donde(p > 0.5, lambda p: _invertir(n, p - 1, True, 2 * EPSILON), p, salida)


def isf(n: Nucleo, q: Arreglo) -> Arreglo:
    """Como `ppf`, desde la cola derecha."""
    salida = donde(q <= 0.5, lambda q: _invertir(n, -q, True, HOLGURA * q), q, 0.0)
    return donde(q > 0.5, lambda q: _invertir(n, 1 - q, False, 2 * EPSILON), q, salida)


def _altura(n: Nucleo, x: Arreglo, por_sf: bool) -> Arreglo:
    return -n.sf(x) if por_sf else n.cdf(x)


@recordado
def _alturas_singulares(X: "Distribucion", por_sf: bool) -> tuple[Arreglo, Arreglo]:
    puntos = np.r_[-np.inf, X._nucleo.singularidades, np.inf]
    return puntos, np.maximum.accumulate(_altura(X._nucleo, puntos, por_sf))


def _invertir(n: Nucleo, metas: Arreglo, por_sf: bool, holgura: Valores) -> Arreglo:
    """El menor x donde F, o −S, alcanza cada meta; en una singularidad, con holgura."""

    def alcanzada(x: Arreglo, meta: Arreglo) -> Arreglo:
        return _altura(n, x, por_sf) >= meta

    puntos, alturas = _alturas_singulares(n.X, por_sf)
    i = np.clip(np.searchsorted(alturas, metas - holgura), 1, puntos.size - 1)
    salida = puntos[i]
    al_llegar = alturas[i] - n.pmf(salida)
    # Sin salto, la holgura solo decide si una meseta alcanza la meta; en un extremo no hay meseta.
    margen = np.where((al_llegar == alturas[i]) & (salida == n.soporte[1]), 0.0, holgura)
    intermedio = (al_llegar > metas + margen) | np.isinf(salida)
    if n.tiene_densidad and intermedio.any():
        i = i[intermedio]
        metas, a, b = metas[intermedio], puntos[i - 1], puntos[i]
        if n.ruido:  # En un total, cada orden de magnitud es otro cálculo.
            a, b = acercar(alcanzada, metas, a, b)
        salida[intermedio] = primer_punto(alcanzada, metas, a, b)
    return salida
