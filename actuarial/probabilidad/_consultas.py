"""Cantidades que salen de los ganchos de una ley, igual para todas."""

import math
from typing import Any

import numpy as np

from .._base import validacion as v
from .._base.errores import NoExiste, avisar, retener_avisos
from .._base.inmutable import texto
from .._base.tipos import Arreglo, Funcion, Resultado, Valores
from .._numerico.cuadratura import MINIMO_FIABLE
from .._numerico.redondeo import EPSILON, arriba
from ._esperanzas import Esperanzas
from ._ley import en_un_punto

_MAXIMO_DE_MUESTRA = 500_000_000
_MAXIMO_DE_CORTES = 8


def evaluar(ley: Esperanzas, cantidad: str, puntos: Valores) -> Resultado:
    """El método público "cdf", "sf" o "pdf"."""

    def nucleo(x: Arreglo) -> Arreglo:
        avisar(cantidad, ley._error_en(cantidad, x), ley._tolerancia)
        return (
            ley._f(x) if cantidad == "pdf" else np.clip(ley._F(x) if cantidad == "cdf" else ley._S(x), 0, 1)
        )

    return v.aplicar(nucleo, v.arreglo("x", puntos))


def cuantil(ley: Esperanzas, p: Arreglo, *, superior: bool = False) -> Arreglo:
    """El método público `ppf`, o `isf`. Avisa si el error de F o de S mueve el resultado."""
    x = ley._cuantil(p, superior=superior)
    if ley._comprueba_sus_cuantiles:
        return x
    interior, por_arriba = (p > 0) & (p < 1) & np.isfinite(x), (p <= 0.5) == superior
    for cantidad, cuales in (("cdf", interior & ~por_arriba), ("sf", interior & por_arriba)):
        if (error := ley._error_en(cantidad, x[cuales])) > ley._tolerancia:
            cola, niveles = ley._F if cantidad == "cdf" else ley._S, np.minimum(p, 1 - p)[cuales]
            avisar("El cuantil", _error_del_cuantil(ley, cola, x[cuales], niveles, error), ley._tolerancia)
    return x


def _error_del_cuantil(ley: Esperanzas, cola: Funcion, x: Arreglo, niveles: Arreglo, error: float) -> float:
    """Cuánto hay que mover x, en proporción, para que la cola cambie tanto como su `error` relativo."""
    if error > 0.1:
        return error
    inicio, fin = ley._extremos
    paso = 1e-3 * np.maximum(np.abs(x), 1e-3 * ley._centro_y_escala[1] if inicio < 0 < fin else 0.0)
    errores = 2e-3 * error * niveles / np.abs(cola(x + paso) - cola(x - paso))
    dentro_de_un_salto = np.abs(cola(x) - niveles) > error * niveles
    return float(errores[~(dentro_de_un_salto & (ley._p(x) > 0))].max(initial=0))


def vigilar_desbordamiento(ley: Esperanzas, t: Arreglo, valores: Arreglo) -> Arreglo:
    """K(t) o su derivada, con un aviso si son finitas pero no caben en un flotante."""
    if (infinitos := np.isinf(valores) & (t != 0)).any() and ley._fgm_finita(t[infinitos]).any():
        avisar_de_desbordamiento("La función generadora de cumulantes")
    return valores


def generadora_de_momentos(ley: Esperanzas, t: Arreglo) -> Arreglo:
    """M(t), con el mismo aviso."""
    K = vigilar_desbordamiento(ley, t, ley._K(t))
    if (np.isinf(M := np.exp(K)) & np.isfinite(K)).any():
        avisar_de_desbordamiento("mgf", "Usa cgf, su logaritmo.")
    return M


def prima_stop_loss(ley: Esperanzas, d: Arreglo) -> Arreglo:
    """E[(X − d)₊], con el mismo aviso."""
    exceso = ley._exceso(d)
    if np.isinf(exceso[np.isfinite(d)]).any() and not ley._divergencia(1, (1,)):
        avisar_de_desbordamiento("La prima stop-loss")
    return exceso


def caracteristica(ley: Esperanzas, t: Arreglo) -> Arreglo:
    """E[exp(itX)], con un aviso si el redondeo de tX ya desordena su fase."""
    phi, (centro, escala) = ley._phi(t), ley._centro_y_escala
    error = EPSILON / 2 * np.abs(t) * (abs(centro) + escala) * (phi != 0)
    # Pasada la frecuencia de su ancho, solo quedan las fases de sus hitos, que pueden cancelarse entre sí.
    if (altas := (np.abs(t) * escala > 100) & (64 * error > ley._tolerancia)).any():
        error[altas] *= 64 * (ley._tiene_atomos or ley._hitos.any())
    avisar("La función característica", error.max(), ley._tolerancia, "t es demasiado grande para esta ley.")
    return phi


def avisar_de_desbordamiento(cantidad: str, remedio: str = "") -> None:
    """Un `inf` que no es una divergencia."""
    avisar(cantidad, math.inf, 0, f"Su valor es finito, pero no cabe en un flotante. {remedio}")


def riesgo(ley: Esperanzas, x: Arreglo) -> Arreglo:
    """La tasa de riesgo; en la cola lejana, como cociente de logaritmos."""
    inicio, fin = ley._extremos
    if (x > arriba(fin)).any():
        raise NoExiste(
            f"La tasa de riesgo no existe en {texto(x.max())}: el soporte termina en {texto(fin)}."
        )
    masa, resto = ley._p(x), ley._S(x)
    densidad = ley._f(x)
    salida = np.where(masa > 0, masa / (masa + resto), np.where(x >= fin, math.inf, densidad / resto))
    diminuta = (densidad < MINIMO_FIABLE) & (masa == 0) & ley._tiene_densidad
    if (lejos := ((resto < MINIMO_FIABLE) | diminuta) & (x > inicio) & (x < fin)).any():
        log_resto = ley._logsf(x[lejos])
        if ley._tiene_densidad:
            salida[lejos] = np.exp(ley._logpdf(x[lejos]) - log_resto)
        else:
            salida[lejos] = 1 / (1 + np.exp(log_resto - ley._logpmf(x[lejos])))
        if not np.isfinite(log_resto).all():
            raise v.invalido(
                "x", x[lejos].max(), "tener una supervivencia mayor que 1e-290", "Usa un x menor."
            )
        avisar("La tasa de riesgo", 1e-15 * np.abs(log_resto).max(), ley._tolerancia)
    return salida


def media_de_la_cola(ley: Esperanzas, p: Arreglo) -> Arreglo:
    """El TVaR, como el cuantil más el exceso medio repartido entre 1 − p."""
    VaR = cuantil(ley, p)
    salida = VaR.copy()
    if (interior := (p > 0) & (p < 1)).any():
        with retener_avisos() as errores:
            exceso = prima_stop_loss(ley, VaR[interior]) / (1 - p[interior])
        salida[interior] += exceso
        if errores:
            peso = np.abs(exceso / salida[interior]).max()
            avisar("El TVaR", max(errores) * peso, ley._tolerancia)
    if (p == 0).any():
        salida[p == 0] = ley._divergencia(1) or ley._media
    for i in np.flatnonzero(interior & (p < 0.5) & (np.abs(salida) < 1e-3 * np.abs(VaR))):
        if not ley._divergencia(1):  # La suma anterior casi se anula: se resta la cola izquierda a la media.
            q = float(VaR[i])
            izquierda = ley._esperar(lambda x: x, "El TVaR", b=q) - q * (en_un_punto(ley._F, q) - p[i])
            salida[i] = (ley._media - izquierda) / (1 - p[i])
    return salida


def generadora_de_probabilidades(ley: Esperanzas, z: Arreglo) -> Arreglo:
    """E[z^X]. Para z > 0 es la FGM en ln z."""
    if not ley._es_conteo:
        raise NoExiste("pgf solo existe para conteos, con valores 0, 1, 2…; para otras leyes usa mgf.")
    salida = np.full(z.size, en_un_punto(ley._p, 0), dtype=z.dtype)
    if (positivo := (z.imag == 0) & (z.real > 0)).any():
        salida[positivo] = np.exp(ley._K(np.log(z.real[positivo])))
    if (otro := (z != 0) & ~positivo).any():
        if not ley._fgm_finita(np.log(np.abs(z[otro])) - 1e-15).all():
            raise NoExiste("pgf no existe en ese punto: la serie no converge absolutamente.")
        salida[otro] = ley._pgf(z[otro])
    return salida


def cortes_para(ley: Esperanzas, h: Funcion) -> list[float]:
    """Los puntos en que conviene partir E[h(X)] para que la cuadratura no pase por alto un pico de h."""
    if not ley._tiene_densidad or ley._malla.size < 2:
        return [-math.inf, math.inf]
    indices = np.arange(ley._malla.size)
    x = np.interp(np.linspace(0, indices[-1], 2**15 + 1)[1:-1], indices, ley._malla)
    cambios = np.nan_to_num(np.diff(h(x)))
    pasos = np.flatnonzero(cambios)
    picos = x[pasos[1:][np.diff(np.sign(cambios[pasos])) != 0]]
    return [-math.inf, *(np.unique(picos).tolist() if picos.size <= _MAXIMO_DE_CORTES else []), math.inf]


def tamano_de_muestra(size: Any) -> tuple[int, ...]:
    """La forma del arreglo que pide el argumento `size` de `rvs`."""
    lados = () if size is None else size if isinstance(size, tuple | list) else (size,)
    forma = tuple(v.entero("size", lado) for lado in lados)
    if math.prod(forma) > _MAXIMO_DE_MUESTRA:
        raise v.invalido("size", size, "ser como mucho 500 millones", "Simula por lotes.")
    return forma
