"""Cantidades que salen de las fórmulas de una distribución, igual para todas."""

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from actuarial._base import validacion as v
from actuarial._base.arreglos import donde, en_un_punto
from actuarial._base.errores import NoExiste, avisar, retener_avisos
from actuarial._base.inmutable import texto
from actuarial._base.tabla import TablaDeResultados
from actuarial._base.tipos import TOL_CUADRATURA, Arreglo, Funcion, Resultado, Valores
from actuarial._base.umbrales import CANCELACION
from actuarial._numerico.cuadratura import MINIMO_FIABLE
from actuarial._numerico.redondeo import EPSILON, arriba
from actuarial.probabilidad._nucleo import Nucleo, fgm_finita

if TYPE_CHECKING:
    from actuarial.probabilidad.distribucion import Distribucion

_NIVELES_DEL_RESUMEN = (0.95, 0.99, 0.995)
_MAXIMO_DE_MUESTRA = 500_000_000
_MAXIMO_DE_CORTES = 8
#: El paso relativo con que se mide cuánto cambia una cola junto a un cuantil.
_PASO = 1e-3


def evaluar(X: "Distribucion", cantidad: str, puntos: Valores) -> Resultado:
    """El método público "cdf", "sf" o "pdf"."""

    def nucleo(x: Arreglo) -> Arreglo:
        if not (error := X._nucleo.error(cantidad, x)) <= X._tolerancia:  # Un error NaN también avisa.
            avisar(cantidad, error, X._tolerancia, X._causa)
        return (
            X._nucleo.pdf(x)
            if cantidad == "pdf"
            else np.clip(X._nucleo.cdf(x) if cantidad == "cdf" else X._nucleo.sf(x), 0, 1)
        )

    return v.aplicar(nucleo, v.arreglo("x", puntos))


def logaritmo(X: "Distribucion", cantidad: str, puntos: Valores) -> Resultado:
    """El logaritmo de "pdf", "pmf" o "sf". Avisa si se perdió porque la cantidad no cabe en un flotante."""
    n = X._nucleo

    def calcular(x: Arreglo) -> Arreglo:
        y = {"pdf": n.logpdf, "pmf": n.logpmf, "sf": n.logsf}[cantidad](x)
        if cantidad != "pmf":
            avisar(f"log{cantidad}", n.error(cantidad, x), n.tolerancia)
        if cantidad == "sf":  # Junto a S = 1, las cifras están en F.
            y = donde(y > -CANCELACION, lambda x: np.log1p(-n.cdf(x)), x, y) + 0.0
        if (nulos := x[y == -math.inf]).size and _se_redondeo_a_cero(n, cantidad, nulos):
            avisar(f"log{cantidad}", math.inf, 0, f"{cantidad} se redondea a 0 tan lejos del centro.")
        return y

    return v.aplicar(calcular, v.arreglo("x", puntos))


def _se_redondeo_a_cero(n: Nucleo, cantidad: str, x: Arreglo) -> bool:
    """Si alguno de los puntos en que una cantidad vale 0 está en una cola que en realidad no se acaba."""
    x = x[(x > n.soporte[0]) & (x < n.soporte[1])]
    if cantidad == "pmf":
        x = x[x == np.round(x)] if n.es_conteo else x[:0]
    elif cantidad == "pdf" and not n.tiene_densidad:
        return False
    return bool(x.size and (np.minimum(n.cdf(x), n.sf(x)) < MINIMO_FIABLE).any())


def cuantil(X: "Distribucion", p: Arreglo, *, superior: bool = False) -> Arreglo:
    """El método público `ppf`, o `isf`. Avisa si el error de F o de S mueve el resultado."""
    x = X._nucleo.cuantil(p, superior=superior)
    if X._comprueba_sus_cuantiles:
        return x
    interior, por_arriba = (p > 0) & (p < 1) & np.isfinite(x), (p <= 0.5) == superior
    for cantidad, cuales in (("cdf", interior & ~por_arriba), ("sf", interior & por_arriba)):
        if (error := X._nucleo.error(cantidad, x[cuales])) > X._tolerancia:
            cola, niveles = (
                X._nucleo.cdf if cantidad == "cdf" else X._nucleo.sf,
                np.minimum(p, 1 - p)[cuales],
            )
            avisar("El cuantil", _error_del_cuantil(X, cola, x[cuales], niveles, error), X._tolerancia)
    return x


def _error_del_cuantil(X: "Distribucion", cola: Funcion, x: Arreglo, niveles: Arreglo, error: float) -> float:
    """Cuánto hay que mover x, en proporción, para que la cola cambie tanto como su `error` relativo."""
    if error > 0.1:
        return error
    inicio, fin = X._nucleo.soporte
    paso = _PASO * np.maximum(np.abs(x), _PASO * X._nucleo.centro_y_escala[1] if inicio < 0 < fin else 0.0)
    errores = 2 * _PASO * error * niveles / np.abs(cola(x + paso) - cola(x - paso))
    dentro_de_un_salto = np.abs(cola(x) - niveles) > error * niveles
    return float(errores[~(dentro_de_un_salto & (X._nucleo.pmf(x) > 0))].max(initial=0))


def vigilar_desbordamiento(X: "Distribucion", t: Arreglo, valores: Arreglo) -> Arreglo:
    """K(t) o su derivada, con un aviso si son finitas pero no caben en un flotante."""
    if (infinitos := np.isinf(valores) & (t != 0)).any() and fgm_finita(X._nucleo.colas, t[infinitos]).any():
        avisar_de_desbordamiento("La función generadora de cumulantes")
    return valores


def generadora_de_momentos(X: "Distribucion", t: Arreglo) -> Arreglo:
    """M(t), con el mismo aviso."""
    K = vigilar_desbordamiento(X, t, X._nucleo.cgf(t))
    if (np.isinf(M := np.exp(K)) & np.isfinite(K)).any():
        avisar_de_desbordamiento("mgf", "Usa cgf, su logaritmo.")
    return M


def prima_stop_loss(X: "Distribucion", d: Arreglo) -> Arreglo:
    """E[(X − d)₊], con el mismo aviso."""
    exceso = X._nucleo.stop_loss(d)
    if np.isinf(exceso[np.isfinite(d)]).any() and not X._nucleo.divergencia(1, (1,)):
        avisar_de_desbordamiento("La prima stop-loss")
    if not X._nucleo.ruido and (nulos := d[exceso == 0]).size:  # S pudo perder ahí todas sus cifras.
        avisar("La prima stop-loss", math.inf if X._nucleo.error("sf", nulos) >= 1 else 0.0, 0)
    return exceso


def caracteristica(X: "Distribucion", t: Arreglo) -> Arreglo:
    """E[exp(itX)], con un aviso si el redondeo de tX ya desordena su fase."""
    phi, (centro, escala) = X._nucleo.cf(t), X._nucleo.centro_y_escala
    error = EPSILON / 2 * np.abs(t) * (abs(centro) + escala) * (phi != 0)
    # Pasada la frecuencia de su ancho, quedan las fases de sus singularidades, que pueden cancelarse.
    if (altas := (np.abs(t) * escala > 100) & (64 * error > X._tolerancia)).any():
        error[altas] *= 64 * (X._tiene_atomos or X._nucleo.singularidades.any())
    avisar(
        "La función característica",
        error.max(),
        X._tolerancia,
        "t es demasiado grande para esta distribución.",
    )
    return phi


def avisar_de_desbordamiento(cantidad: str, remedio: str = "") -> None:
    """Un `inf` que no es una divergencia."""
    avisar(cantidad, math.inf, 0, f"Su valor es finito, pero no cabe en un flotante. {remedio}")


def riesgo(X: "Distribucion", x: Arreglo) -> Arreglo:
    """La tasa de riesgo; en la cola lejana, como cociente de logaritmos."""
    inicio, fin = X._nucleo.soporte
    if (x > arriba(fin)).any():
        raise NoExiste(
            f"La tasa de riesgo no existe en {texto(x.max())}: el soporte termina en {texto(fin)}."
        )
    masa, resto = X._nucleo.pmf(x), X._nucleo.sf(x)
    densidad = X._nucleo.pdf(x)
    salida = np.where(masa > 0, masa / (masa + resto), np.where(x >= fin, math.inf, densidad / resto))
    diminuta = (densidad < MINIMO_FIABLE) & (masa == 0) & X._tiene_densidad
    if (lejos := ((resto < MINIMO_FIABLE) | diminuta) & (x > inicio) & (x < fin)).any():
        log_resto = X._logsf_formula(x[lejos])
        if X._tiene_densidad:
            salida[lejos] = np.exp(X._logpdf_formula(x[lejos]) - log_resto)
        else:
            salida[lejos] = 1 / (1 + np.exp(log_resto - X._logpmf_formula(x[lejos])))
        if not np.isfinite(log_resto).all():
            raise v.invalido(
                "x", x[lejos].max(), "tener una supervivencia mayor que 1e-290", "Usa un x menor."
            )
        avisar("La tasa de riesgo", 4 * EPSILON * np.abs(log_resto).max(), X._tolerancia)
    return salida


def _efecto_del_cuantil(X: "Distribucion", VaR: Arreglo, p: Arreglo, error: float) -> Arreglo:
    """Cuánto puede mover al TVaR un error relativo en el VaR. Es de segundo orden.

    x + E[(X − x)₊]/(1 − p) es mínima en el VaR, y su pendiente es 1 − S(x)/(1 − p).
    """
    if not 0 < error < math.inf:
        return np.full(p.size, error)
    margen = error * np.abs(VaR)
    with retener_avisos():
        pendientes = [np.abs(1 - X._nucleo.sf(VaR + lado * margen) / (1 - p)) for lado in (-1, 1)]
    return margen * np.maximum(*pendientes)


def media_de_la_cola(X: "Distribucion", p: Arreglo) -> Arreglo:
    """El TVaR, como el cuantil más el exceso medio repartido entre 1 − p."""
    with retener_avisos() as errores_del_cuantil:
        VaR = cuantil(X, p)
    salida = VaR.copy()
    if (interior := (p > 0) & (p < 1)).any():
        with retener_avisos() as errores:
            exceso = prima_stop_loss(X, VaR[interior]) / (1 - p[interior])
        salida[interior] += exceso
        # Su error es el de la prima, el que le llega del cuantil y el de sumar dos términos que se cancelan.
        error = np.abs(exceso) * max(errores, default=0.0) + EPSILON * np.abs(VaR[interior])
        error += _efecto_del_cuantil(X, VaR[interior], p[interior], max(errores_del_cuantil, default=0.0))
        tamano = np.abs(np.where(salida == 0, VaR, salida)[interior])  # Un 0 no tiene error relativo.
        avisar("El TVaR", np.where(error > 0, error / tamano, 0.0).max(), X._tolerancia)
    if (p == 0).any():
        salida[p == 0] = X._nucleo.divergencia(1) or X._nucleo.media
    return salida


def generadora_de_probabilidades(X: "Distribucion", z: Arreglo) -> Arreglo:
    """E[z^X]. Para z > 0 es la FGM en ln z."""
    if not X._es_conteo:
        raise NoExiste(
            "pgf solo existe para conteos, con valores 0, 1, 2…; para otras distribuciones usa mgf."
        )
    salida = np.full(z.size, en_un_punto(X._nucleo.pmf, 0), dtype=z.dtype)
    if (positivo := (z.imag == 0) & (z.real > 0)).any():
        salida[positivo] = np.exp(X._nucleo.cgf(np.log(z.real[positivo])))
    if (otro := (z != 0) & ~positivo).any():
        if not fgm_finita(X._nucleo.colas, np.log(np.abs(z[otro])) - 4 * EPSILON).all():
            raise NoExiste("pgf no existe en ese punto: la serie no converge absolutamente.")
        salida[otro] = X._pgf_formula(z[otro])
    return salida


def cortes_para(X: "Distribucion", h: Funcion) -> list[float]:
    """Los puntos en que conviene partir E[h(X)] para que la cuadratura no pase por alto un pico de h."""
    if not X._tiene_densidad or X._nucleo.particion.size < 2:
        return [-math.inf, math.inf]
    indices = np.arange(X._nucleo.particion.size)
    x = np.interp(np.linspace(0, indices[-1], 2**15 + 1)[1:-1], indices, X._nucleo.particion)
    cambios = np.nan_to_num(np.diff(h(x)))
    pasos = np.flatnonzero(cambios)
    picos = x[pasos[1:][np.diff(np.sign(cambios[pasos])) != 0]]
    return [-math.inf, *(np.unique(picos).tolist() if picos.size <= _MAXIMO_DE_CORTES else []), math.inf]


def limite(X: "Distribucion", sin_limite: float, **argumentos: Any) -> float:
    """Un extremo de la condición a < X ≤ b. El segundo argumento de `dado` queda justo antes de su valor."""
    (nombre, valor), (otro, su_valor) = argumentos.items()
    valor = v.real(nombre, valor, infinito=True)
    if su_valor is None:
        return valor
    if valor != sin_limite:
        v.uno_de(**argumentos)
    return en_un_punto(X._nucleo.justo_antes, v.real(otro, su_valor, infinito=True))


def resumen(X: "Distribucion") -> TablaDeResultados:
    """La tabla de `Distribucion.resumen`."""

    def si_existe(cantidad: Callable[[], float]) -> float:
        try:
            return cantidad()
        except NoExiste:
            return math.nan

    media, desviacion = si_existe(X.mean), si_existe(X.std)
    inicio, fin = X.support()
    if inicio < 0 < fin and abs(media) <= TOL_CUADRATURA * desviacion < math.inf:
        media = 0.0  # Ganancias y pérdidas se cancelan, como con una prima neta: lo que queda es redondeo.
    filas = {
        "media": media,
        "varianza": si_existe(X.var),
        "desviación": desviacion,
        "coeficiente de variación": desviacion / media if media > 0 else math.nan,
        "asimetría": si_existe(X.skewness),
        "curtosis": si_existe(X.kurtosis),
    }
    cuartiles = ("mínimo", "primer cuartil", "mediana", "tercer cuartil", "máximo")
    filas.update(zip(cuartiles, X.ppf([0, 0.25, 0.5, 0.75, 1]), strict=True))
    for nombre, medida in (("VaR", X.ppf), ("TVaR", X.tvar)):
        nombres = [f"{nombre} {100 * p:g} %" for p in _NIVELES_DEL_RESUMEN]
        filas.update(zip(nombres, medida(_NIVELES_DEL_RESUMEN), strict=True))
    return TablaDeResultados({"cantidad": list(filas), "valor": list(filas.values())})


def tamano_de_muestra(size: Any) -> tuple[int, ...]:
    """La forma del arreglo que pide el argumento `size` de `rvs`."""
    lados = () if size is None else size if isinstance(size, tuple | list) else (size,)
    forma = tuple(v.entero("size", lado) for lado in lados)
    if math.prod(forma) > _MAXIMO_DE_MUESTRA:
        raise v.invalido("size", size, "ser como mucho 500 millones", "Simula por lotes.")
    return forma
