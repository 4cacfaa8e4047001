"""Gráficas de distribuciones, coberturas y trayectorias."""

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from actuarial._base import validacion as v
from actuarial._base.errores import retener_avisos
from actuarial._base.llamadas import con_ayuda
from actuarial._base.tipos import Arreglo, Funcion
from actuarial._numerico.progreso import con_progreso
from actuarial._numerico.redondeo import HOLGURA, cerca
from actuarial.graficas._comunes import preparar, trazar
from actuarial.probabilidad.distribucion import Distribucion
from actuarial.probabilidad.distribucion import distribucion as _es_distribucion
from actuarial.seguro._tramos import Tramo
from actuarial.seguro.agregados._aproximados import para_dibujar
from actuarial.seguro.cobertura import Cobertura

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_PUNTOS = 300
#: Con más saltos a la vista, los círculos de los extremos se taparían unos a otros.
_MAXIMO_DE_CIRCULOS = 40
_MAXIMO_DE_TALLOS = 400
#: El margen inferior, igual en el eje de densidades y en el de masas para que sus ceros coincidan.
_BAJO_EL_CERO = 0.03
_dibujando = con_progreso("Dibujando")
#: Un átomo de un extremo con esta masa entra en el dibujo, aunque quede lejos del grueso.
_ATOMO_A_LA_VISTA = 1e-3
#: Una masa o una distancia que no se ve, frente a la mayor.
_INVISIBLE = 1e-9


@con_ayuda
@_dibujando
def distribucion(
    X: Distribucion,
    *,
    ax: "Axes | None" = None,
    desde: float | None = None,
    hasta: float | None = None,
    etiqueta: str | None = None,
    color: Any = None,
) -> "Axes":
    """Dibuja $F(x)$. En cada salto, un círculo lleno marca el valor y uno hueco, el límite por la izquierda.

    Args:
        X: Cualquier distribución.
        ax: Los ejes en que se dibuja; sin ellos se crea una figura.
        desde: El inicio del eje horizontal. Si falta, se elige para que se vea el grueso de la distribución.
        hasta: Su final.
        etiqueta: El texto de la leyenda.
        color: Un color de matplotlib; si falta, el siguiente del ciclo.

    Examples:
        >>> import matplotlib.pyplot as plt
        >>> from actuarial import Discreta, graficas
        >>> ax = graficas.distribucion(Discreta([1, 2, 3], [0.2, 0.4, 0.4]))
        >>> ax.get_ylabel()
        '$F(x)$'
        >>> plt.close(ax.figure)
    """
    ventana = _ventana(X := para_dibujar(X), desde, hasta)
    return _acumulada(X, 1, preparar(ax, "$x$", "$F(x)$", color), ventana, etiqueta, color)


@con_ayuda
@_dibujando
def supervivencia(
    X: Distribucion,
    *,
    ax: "Axes | None" = None,
    desde: float | None = None,
    hasta: float | None = None,
    etiqueta: str | None = None,
    color: Any = None,
) -> "Axes":
    """Dibuja $S(x)=P(X>x)$, con sus saltos. Los argumentos son los de `distribucion`.

    Examples:
        >>> import matplotlib.pyplot as plt
        >>> from actuarial import Exponencial, graficas
        >>> ax = graficas.supervivencia(Exponencial(media=500), desde=0, hasta=2000)
        >>> ax.set_yscale("log")
        >>> plt.close(ax.figure)
    """
    ventana = _ventana(X := para_dibujar(X), desde, hasta)
    return _acumulada(X, -1, preparar(ax, "$x$", "$S(x)$", color), ventana, etiqueta, color)


@con_ayuda
@_dibujando
def densidad(
    X: Distribucion,
    *,
    ax: "Axes | None" = None,
    desde: float | None = None,
    hasta: float | None = None,
    etiqueta: str | None = None,
    color: Any = None,
) -> "Axes":
    """Dibuja la densidad como una curva y los átomos como tallos. Los argumentos son los de `distribucion`.

    Una densidad y una probabilidad no tienen las mismas unidades: si hay de las dos, los tallos se
    leen en un segundo eje, a la derecha. De más de 400 átomos se dibuja el más alto de cada franja.

    Examples:
        >>> import matplotlib.pyplot as plt
        >>> from actuarial import Cobertura, Exponencial, graficas
        >>> Y = Cobertura(limite=800).por_perdida(Exponencial(media=500))
        >>> ax = graficas.densidad(Y)
        >>> [ejes.get_ylabel() for ejes in ax.figure.axes]
        ['$f(x)$', '$P(X=x)$']
        >>> plt.close(ax.figure)
    """
    a, b = _ventana(X := para_dibujar(X), desde, hasta)
    ax = preparar(ax, "$x$", "$f(x)$" if X._nucleo.tiene_densidad else "$P(X=x)$", color)
    x = y = np.empty(0)
    if X._nucleo.tiene_densidad:
        cortes = _entre(np.union1d(X._nucleo.quiebres(), X._nucleo.soporte), a, b)
        x, y = _curva(X, X._nucleo.pdf, a, b, cortes if cortes.size <= _PUNTOS else np.empty(0))
    color = trazar(ax, x, y, etiqueta, color)
    atomos = _atomos(X, a, b)
    if X._nucleo.tiene_densidad:
        _ajustar_altura(ax, x, y, holgura=1.5 if atomos[0].size else 1.12)
    if atomos[0].size:
        if X._nucleo.tiene_densidad:  # El área sombreada distingue la densidad de un tallo pegado a ella.
            ax.fill_between(x, y, color=color, alpha=0.18, linewidth=0)
        comparte = X._nucleo.tiene_densidad or hasattr(ax, "_techo_de_densidad")
        _tallos(_eje_de_masas(ax) if comparte else ax, *atomos, color)
        if not comparte and X._nucleo.es_conteo:
            ax.locator_params(axis="x", integer=True)
    ax.update_datalim([(a, 0), (b, 0)])
    ax.autoscale(axis="x")
    return ax


@con_ayuda
@_dibujando
def ley(X: Distribucion, *, desde: float | None = None, hasta: float | None = None) -> "tuple[Axes, Axes]":
    """Una figura de dos paneles: arriba $F$ y abajo la densidad con los átomos. Devuelve ambos ejes.

    Examples:
        >>> import matplotlib.pyplot as plt
        >>> from actuarial import Poisson, graficas
        >>> arriba, abajo = graficas.ley(Poisson(3))
        >>> abajo.get_ylabel()
        '$P(X=x)$'
        >>> plt.close(arriba.figure)
    """
    import matplotlib.pyplot as plt

    a, b = _ventana(X := para_dibujar(X), desde, hasta)
    ancho, alto = plt.rcParams["figure.figsize"]
    _, (arriba, abajo) = plt.subplots(2, 1, sharex=True, figsize=(ancho, 1.4 * alto), layout="constrained")
    distribucion(X, ax=arriba, desde=a, hasta=b).set_xlabel("")
    return arriba, densidad(X, ax=abajo, desde=a, hasta=b)


@con_ayuda
def pago(
    cobertura: Cobertura,
    *,
    ax: "Axes | None" = None,
    hasta: float | None = None,
    retenido: bool = False,
    etiqueta: str | None = None,
    color: Any = None,
) -> "Axes":
    """Dibuja el pago de una cobertura en función de la pérdida, medida antes de la inflación.

    Args:
        cobertura: La póliza.
        ax: Los ejes en que se dibuja; sin ellos se crea una figura.
        hasta: La mayor pérdida del eje; si falta, algo más que el límite o el deducible.
        retenido: Si se añade, a trazos, la parte del asegurado.
        etiqueta: El texto de la leyenda.
        color: El color del pago.

    Examples:
        >>> import matplotlib.pyplot as plt
        >>> from actuarial import Cobertura, graficas
        >>> ax = graficas.pago(Cobertura(deducible=100, limite=500), retenido=True)
        >>> [texto.get_text() for texto in ax.get_legend().get_texts()]
        ['aseguradora', 'asegurado']
        >>> plt.close(ax.figure)
    """
    if not isinstance(cobertura, Cobertura):
        raise v.invalido("cobertura", cobertura, "ser una Cobertura, como Cobertura(deducible=100)")
    factor = 1 + cobertura.inflacion
    usual = 1.4 * cobertura.limite if math.isfinite(cobertura.limite) else 3 * cobertura.deducible or 1.0
    tope = usual if hasta is None else factor * v.positivo("hasta", hasta)
    ax = preparar(ax, "pérdida $x$", "monto" if retenido else "pago", color)
    etiqueta = etiqueta or ("aseguradora" if retenido else None)
    _quebrada(ax, cobertura._del_pago, factor, tope, etiqueta, color, "-")
    if retenido:
        _quebrada(ax, cobertura._de_lo_retenido, factor, tope, "asegurado", None, "--")
    return ax


@con_ayuda
def trayectorias(caminos: Any, *, ax: "Axes | None" = None, color: Any = None) -> "Axes":
    """Dibuja trayectorias simuladas. En las del excedente marca el nivel 0 y, con una cruz, cada ruina.

    Args:
        caminos: El resultado de `simular`, el de `trayectoria` o una lista de trayectorias.
        ax: Los ejes en que se dibuja; sin ellos se crea una figura.
        color: Un solo color para todas; si falta, las que se arruinan van en otro que las demás.

    Examples:
        >>> import matplotlib.pyplot as plt
        >>> from actuarial import CramerLundberg, Exponencial, graficas
        >>> modelo = CramerLundberg(Exponencial(media=1), carga=0.2)
        >>> ax = graficas.trayectorias(modelo.simular(3, 20, 5, random_state=1))
        >>> ax.get_ylabel()
        'excedente'
        >>> plt.close(ax.figure)
    """
    lista = getattr(caminos, "caminos", caminos)
    lista = list(lista) if isinstance(lista, Iterable) else [lista]
    if not lista or not all(hasattr(camino, "tiempos") and hasattr(camino, "valores") for camino in lista):
        remedio = "Usa modelo.trayectoria(…) o modelo.simular(…), con un horizonte que deje guardarlas."
        raise v.invalido("caminos", caminos, "tener al menos una trayectoria", remedio)
    con_ruina = hasattr(lista[0], "tiempo_de_ruina")
    ax = preparar(ax, "tiempo", "excedente" if con_ruina else "total", color)
    if con_ruina:
        ax.axhline(0, color="gray", linewidth=0.8)
    for camino in lista:
        se_arruina = math.isfinite(getattr(camino, "tiempo_de_ruina", math.inf))
        tinta = ("C1" if se_arruina else "C0") if color is None else color
        ax.plot(camino.tiempos, camino.valores, color=tinta, linewidth=1.6 if len(lista) == 1 else 1)
        if se_arruina:
            ax.plot(camino.tiempo_de_ruina, -camino.deficit, "X", color=tinta, markersize=8, gid="ruina")
    return ax


def _ventana(X: Distribucion, desde: float | None, hasta: float | None) -> tuple[float, float]:
    """El intervalo que se dibuja: el grueso de la distribución, sin que una cola pesada lo aplaste."""
    inicio, fin = _es_distribucion("X", X)._nucleo.soporte
    a, b = (None if x is None else v.real(nombre, x) for nombre, x in (("desde", desde), ("hasta", hasta)))
    if a is not None and b is not None:
        if a >= b:
            raise v.invalido("hasta", b, f"ser mayor que desde, {a:g}")
        return a, b
    with np.errstate(all="ignore"), retener_avisos():  # Los cuantiles solo orientan.
        # Los niveles son relativos a lo que queda tras el átomo inicial, que puede serlo casi todo.
        resto = X._nucleo.sf(np.array([inicio]))[0]
        bajo, q1, q3, alto = X._nucleo.cuantil(resto * np.array([0.999, 0.75, 0.25, 0.002]), superior=True)
        masas = X._nucleo.pmf(np.array([inicio, fin]))
    if q3 > q1 and (
        X._nucleo.tiene_densidad or math.isinf(fin) or X._nucleo.atomos[0].size > _MAXIMO_DE_CIRCULOS
    ):
        bajo, alto = max(bajo, q1 - 6 * (q3 - q1)), min(alto, q3 + 6 * (q3 - q1))
    ancho = alto - bajo
    bajo = inicio if masas[0] > _ATOMO_A_LA_VISTA or bajo - inicio <= ancho / 2 else bajo
    alto = fin if masas[1] > 10 * _ATOMO_A_LA_VISTA * resto or fin - alto <= ancho / 2 else alto
    margen = 0.08 * (alto - bajo) or abs(alto) / 2 or 1.0
    bajo, alto = float(bajo - margen), float(alto + margen)
    if a is not None:
        return a, alto if alto > a else a + alto - bajo
    return (bajo, alto) if b is None else (bajo if bajo < b else b - alto + bajo, b)


def _entre(puntos: Arreglo, a: float, b: float) -> Arreglo:
    return puntos[(puntos >= a) & (puntos <= b)]


def _atomos(X: Distribucion, a: float, b: float) -> tuple[Arreglo, Arreglo]:
    """Los átomos del intervalo, salvo los que no se verían junto al resto de la distribución."""
    valores, masas = X._nucleo.atomos
    dentro = (valores >= a) & (valores <= b)
    dentro &= masas > (_INVISIBLE if X._nucleo.tiene_densidad else _INVISIBLE * masas[dentro].max(initial=0))
    return valores[dentro], masas[dentro]


def _curva(X: Distribucion, f: Funcion, a: float, b: float, cortes: Arreglo) -> tuple[Arreglo, Arreglo]:
    """Puntos de f, más tupidos donde hay más probabilidad, con un NaN que levanta el lápiz en cada corte."""
    with np.errstate(all="ignore"), retener_avisos():  # Los cuantiles solo orientan.
        x = np.array([a, b])
        if X._nucleo.tiene_densidad and X._nucleo.ruido:  # Los cuantiles de un total son caros.
            x = np.union1d(np.linspace(a, b, 2 * _PUNTOS), _entre(X._nucleo.particion, a, b)[:_PUNTOS])
        elif X._nucleo.tiene_densidad:
            bajo, alto = X._nucleo.cdf(x)
            niveles = np.linspace(bajo, alto, _PUNTOS // 3)[1:-1]
            x = np.union1d(np.linspace(a, b, _PUNTOS), _entre(X._nucleo.cuantil(niveles), a, b))
        bordes, trozos = np.union1d([a, b], cortes), []
        for izquierda, derecha in zip(bordes, bordes[1:], strict=False):
            roce = min(
                max(_INVISIBLE * (b - a), 50 * HOLGURA * max(abs(a), abs(b))), (derecha - izquierda) / 4
            )
            interiores = x[(x > izquierda + roce) & (x < derecha - roce)]
            trozos.append(np.r_[izquierda + roce, interiores, derecha - roce, np.nan])
        x = np.concatenate(trozos)[:-1]
        y = np.full(x.size, np.nan)
        y[~np.isnan(x)] = f(x[~np.isnan(x)])
    return x, np.where(np.isfinite(y), y, np.nan)


def _saltos(ax: "Axes", x: Arreglo, llenos: Arreglo, huecos: Arreglo, color: Any) -> None:
    """Marca en cada salto el valor que la función toma y el que solo es un límite."""
    fondo = ax.get_facecolor()
    estilo: dict[str, Any] = {"linestyle": "none", "marker": "o", "markersize": 5.5, "color": color}
    ax.vlines(x, huecos, llenos, colors=[color], linestyles=":", linewidth=1)
    ax.plot(x, huecos, markerfacecolor=fondo if np.array(fondo)[3] else "white", gid="abiertos", **estilo)
    ax.plot(x, llenos, gid="cerrados", **estilo)


def _acumulada(
    X: Distribucion, signo: int, ax: "Axes", ventana: tuple[float, float], etiqueta: str | None, color: Any
) -> "Axes":
    """F, con signo 1, o S, con signo −1."""
    f, (valores, masas) = X._nucleo.cdf if signo == 1 else X._nucleo.sf, _atomos(X, *ventana)
    cortes = valores
    if valores.size > _MAXIMO_DE_CIRCULOS:  # Solo se señalan los saltos grandes; los demás son escalones.
        grandes = masas > max(0.025, 3 * np.median(masas))
        cortes = valores if valores.size <= _MAXIMO_DE_TALLOS else np.linspace(*ventana, _MAXIMO_DE_TALLOS)
        valores, masas = valores[grandes], masas[grandes]
        cortes = np.union1d(cortes, valores)
    quiebres = _entre(np.array(X._nucleo.soporte), *ventana)
    x, y = _curva(X, f, *ventana, np.union1d(cortes, quiebres))
    # El lápiz solo se levanta en los saltos señalados.
    levanta = np.searchsorted(valores, np.roll(x, 1)) != np.searchsorted(valores, np.roll(x, -1))
    color = trazar(ax, x[~np.isnan(x) | levanta], y[~np.isnan(x) | levanta], etiqueta, color)
    if valores.size:
        with np.errstate(all="ignore"):
            llenos = f(valores)
        _saltos(ax, valores, llenos, llenos - signo * masas, color)
    return ax


def _ajustar_altura(ax: "Axes", x: Arreglo, y: Arreglo, holgura: float) -> None:
    """Fija el techo del eje para que una densidad que se dispara no aplaste al resto."""
    x, y = x[np.isfinite(y)], y[np.isfinite(y)]
    if techo := y.max(initial=0):
        pico, regulares = int(y.argmax()), np.sort(np.interp(np.linspace(x[0], x[-1], _PUNTOS), x, y))
        vecinos = np.r_[y[max(pico - 1, 0) : pico], y[pico + 1 : pico + 2]]
        if techo > 3 * vecinos.max(initial=0):  # Un polo: el punto pegado a él supera con mucho a su vecino.
            techo = regulares[-3] or techo
    techo = max(holgura * techo, getattr(ax, "_techo_de_densidad", 0.0))
    ax._techo_de_densidad = techo  # type: ignore[attr-defined]
    if techo and ax.get_yscale() == "linear":
        ax.set_ylim(-_BAJO_EL_CERO * techo, techo)


def _eje_de_masas(ax: "Axes") -> "Axes":
    """El eje derecho de `ax`; todas las distribuciones que se superponen usan el mismo."""
    if not hasattr(ax, "_eje_de_masas"):
        ax._eje_de_masas = derecho = ax.twinx()  # type: ignore[attr-defined]
        derecho.set_ylabel("$P(X=x)$")
        derecho.spines["right"].set_visible(True)
    return ax._eje_de_masas  # type: ignore[attr-defined]


def _tallos(ax: "Axes", valores: Arreglo, masas: Arreglo, color: Any) -> None:
    if valores.size > _MAXIMO_DE_TALLOS:
        franjas = ((valores - valores[0]) / np.ptp(valores) * (_MAXIMO_DE_TALLOS - 1)).astype(int)
        orden = np.lexsort((-masas, franjas))
        elegidos = orden[np.unique(franjas[orden], return_index=True)[1]]
        valores, masas = valores[elegidos], masas[elegidos]
    pocos = valores.size <= _MAXIMO_DE_CIRCULOS
    ax.vlines(valores, 0, masas, colors=[color], linewidth=1.6 if pocos else 0.8, gid="tallos")
    if pocos:
        ax.plot(valores, masas, linestyle="none", marker="o", markersize=5.5, color=color, gid="masas")
    if ax.get_yscale() == "linear":
        techo = 1.12 * ax.dataLim.ymax
        ax.set_ylim(-_BAJO_EL_CERO * techo, techo)


def _quebrada(
    ax: "Axes", tramos: list[Tramo], factor: float, tope: float, etiqueta: str | None, color: Any, trazo: str
) -> None:
    """Una función por tramos de la pérdida inflada, entre 0 y `tope`."""
    puntos: list[tuple[float, float]] = []
    saltos = []
    for tramo in tramos:
        x = np.array([max(tramo.desde, 0.0), min(tramo.hasta, tope)])
        if x[0] < x[1]:
            y = tramo.recta(x)
            if puntos and not cerca(puntos[-1][1], y[0]):
                saltos.append((x[0] / factor, puntos[-1][1], y[0]))
                puntos.append((math.nan, math.nan))
            puntos += zip(x / factor, y, strict=True)
    x, y = np.array(puntos).T
    color = trazar(ax, x, y, etiqueta, color, trazo)
    if saltos:
        x, llenos, huecos = np.array(saltos).T
        _saltos(ax, x, llenos, huecos, color)
