"""Gráficas de ajustes, de curvas de supervivencia, de colas y de proyecciones."""

from typing import TYPE_CHECKING, Any

import numpy as np

from actuarial import aplicaciones
from actuarial._base import validacion as v
from actuarial._base.llamadas import con_ayuda
from actuarial._base.tipos import Arreglo, Valores
from actuarial.graficas._comunes import preparar, trazar

if TYPE_CHECKING:
    from matplotlib.axes import Axes

#: Más puntos no se distinguen, y engordan la figura.
_MAXIMO_DE_PUNTOS = 200
#: El cuantil normal que deja 2.5 % a cada lado de una banda.
_Z95 = 1.959963984540054
#: Con menos excesos, el promedio es puro ruido.
_MINIMO_DE_EXCESOS = 5


def _aligerar(cuantos: int) -> Arreglo:
    """Qué puntos se dibujan: todos los de los extremos, y cada vez menos hacia el centro."""
    if cuantos <= _MAXIMO_DE_PUNTOS:
        return np.arange(cuantos)
    desde_el_borde = np.geomspace(1, cuantos / 2, _MAXIMO_DE_PUNTOS // 2).astype(int)
    return np.union1d(desde_el_borde - 1, cuantos - desde_el_borde)


def _repartidos(cuantos: int) -> Arreglo:
    """Qué puntos se dibujan cuando todos importan lo mismo."""
    return np.unique(np.linspace(0, cuantos - 1, _MAXIMO_DE_PUNTOS).round().astype(int))


def _con_banda(
    ax: "Axes", x: Arreglo, y: Arreglo, errores: Arreglo, etiqueta: str | None, color: Any
) -> "Axes":
    color = trazar(ax, x, y, etiqueta, color)
    ax.fill_between(x, y - _Z95 * errores, y + _Z95 * errores, color=color, alpha=0.2, linewidth=0)
    return ax


@con_ayuda
def qq(
    ajuste: aplicaciones.Ajuste,
    *,
    ax: "Axes | None" = None,
    logaritmica: bool = False,
    etiqueta: str | None = None,
    color: Any = None,
) -> "Axes":
    """Dibuja los datos contra los cuantiles del modelo. Sobre la diagonal, el modelo se queda corto.

    De más de 200 datos se dibujan los extremos y una selección del centro.

    Args:
        ajuste: El resultado de `ajustar` o de `ajustar_cola`.
        ax: Los ejes en que se dibuja; sin ellos se crea una figura.
        logaritmica: Si ambos ejes van en escala logarítmica, como conviene con colas pesadas.
        etiqueta: El texto de la leyenda.
        color: Un color de matplotlib; si falta, el siguiente del ciclo.

    Examples:
        >>> import matplotlib.pyplot as plt
        >>> from actuarial import ajustar_cola, datos, graficas
        >>> ajuste = ajustar_cola(datos.incendios_daneses(), umbral=10)
        >>> ax = graficas.qq(ajuste, logaritmica=True)
        >>> ax.get_xlabel()
        'cuantil del modelo'
        >>> plt.close(ax.figure)
    """
    if not isinstance(ajuste, aplicaciones.Ajuste):
        raise v.invalido("ajuste", ajuste, "ser el resultado de ajustar o de ajustar_cola")
    puntos = np.array(ajuste.cuantiles())
    if logaritmica and puntos.min() <= 0:
        raise v.invalido("logaritmica", logaritmica, "ser False si algún cuantil no es positivo")
    ax = preparar(ax, "cuantil del modelo", "dato", color)
    extremos = [puntos.min(), puntos.max()]
    ax.plot(extremos, extremos, color="gray", linewidth=0.8, gid="diagonal")
    ax.plot(*puntos[:, _aligerar(puntos.shape[1])], "o", markersize=3.5, color=color, label=etiqueta)
    if logaritmica:
        ax.set(xscale="log", yscale="log")
    if etiqueta:
        ax.legend()
    return ax


@con_ayuda
def pp(
    modelo: "aplicaciones.Ajuste | aplicaciones.Bondad",
    *,
    ax: "Axes | None" = None,
    diferencia: bool = False,
    etiqueta: str | None = None,
    color: Any = None,
) -> "Axes":
    """Dibuja la probabilidad acumulada de los datos contra la del modelo, con sus deducibles y sus límites.

    Muestra bien el centro de la distribución; para la cola, mira `qq`.

    Args:
        modelo: El resultado de `ajustar` o de `bondad`.
        ax: Los ejes en que se dibuja; sin ellos se crea una figura.
        diferencia: Si se dibuja lo que los datos se apartan de la diagonal, que con muchos datos se ve mejor.
        etiqueta: El texto de la leyenda.
        color: Un color de matplotlib; si falta, el siguiente del ciclo.

    Examples:
        >>> import matplotlib.pyplot as plt
        >>> from actuarial import Exponencial, ajustar, graficas
        >>> ax = graficas.pp(ajustar(Exponencial, [29, 64, 90, 135, 182]))
        >>> ax.get_xlabel()
        'probabilidad del modelo'
        >>> plt.close(ax.figure)
    """
    prueba = modelo.bondad() if isinstance(modelo, aplicaciones.Ajuste) else modelo
    if not isinstance(prueba, aplicaciones.Bondad):
        raise v.invalido("modelo", modelo, "ser el resultado de ajustar o de bondad")
    teoricas, observadas = prueba.probabilidades()
    i = _repartidos(teoricas.size)
    ax = preparar(
        ax, "probabilidad del modelo", "datos menos modelo" if diferencia else "proporción de datos", color
    )
    ax.plot([0, 1], [0, 0 if diferencia else 1], color="gray", linewidth=0.8, gid="diagonal")
    alturas = observadas - teoricas if diferencia else observadas
    ax.plot(teoricas[i], alturas[i], "o", markersize=3, color=color, label=etiqueta)
    if etiqueta:
        ax.legend()
    return ax


@con_ayuda
def kaplan_meier(
    curva: aplicaciones.KaplanMeier,
    *,
    ax: "Axes | None" = None,
    nivel: float | None = 0.95,
    etiqueta: str | None = None,
    color: Any = None,
) -> "Axes":
    """Dibuja la escalera de Kaplan-Meier, del primer tiempo en observación al último, con sus intervalos.

    Args:
        curva: El resultado de `kaplan_meier`.
        ax: Los ejes en que se dibuja; sin ellos se crea una figura.
        nivel: La confianza de los intervalos, punto por punto; con `None` no se dibujan.
        etiqueta: El texto de la leyenda.
        color: Un color de matplotlib; si falta, el siguiente del ciclo.

    Examples:
        >>> import matplotlib.pyplot as plt
        >>> from actuarial import graficas, kaplan_meier
        >>> ax = graficas.kaplan_meier(kaplan_meier([1, 2, 3, 4], [1, 0, 1, 0]))
        >>> ax.lines[0].get_ydata().tolist()
        [1.0, 0.75, 0.375, 0.375]
        >>> plt.close(ax.figure)
    """
    if not isinstance(curva, aplicaciones.KaplanMeier):
        raise v.invalido("curva", curva, "ser el resultado de kaplan_meier")
    t = np.concatenate([[curva.primero], curva.tiempos[_repartidos(curva.tiempos.size)], [curva.ultimo]])
    banda = None if nivel is None else curva.intervalo(t, nivel)
    ax = preparar(ax, "$t$", r"$\hat S(t)$", color)
    (linea,) = ax.step(t, curva.sf(t), where="post", color=color, label=etiqueta)
    if banda:
        ax.fill_between(t, *banda, step="post", color=linea.get_color(), alpha=0.2, linewidth=0)
    if etiqueta:
        ax.legend()
    return ax


@con_ayuda
def exceso_medio(
    datos: Valores,
    *,
    ax: "Axes | None" = None,
    hasta: float | None = None,
    etiqueta: str | None = None,
    color: Any = None,
) -> "Axes":
    r"""Dibuja el exceso medio según el umbral, con una banda de $\pm1.96$ errores estándar.

    Donde empieza a seguir una recta puede empezar una cola de Pareto generalizada.

    Args:
        datos: Los montos.
        ax: Los ejes en que se dibuja; sin ellos se crea una figura.
        hasta: El mayor umbral; si falta, el último que deja cinco excesos.
        etiqueta: El texto de la leyenda.
        color: Un color de matplotlib; si falta, el siguiente del ciclo.

    Examples:
        >>> import matplotlib.pyplot as plt
        >>> from actuarial import datos, graficas
        >>> ax = graficas.exceso_medio(datos.incendios_daneses(), hasta=40)
        >>> ax.get_ylabel()
        'exceso medio'
        >>> plt.close(ax.figure)
    """
    umbrales, medias, errores, excesos = aplicaciones.exceso_medio(datos)
    if hasta is None:
        cuantos = np.count_nonzero(excesos >= _MINIMO_DE_EXCESOS) or umbrales.size
    elif not (cuantos := np.count_nonzero(umbrales <= v.real("hasta", hasta))):
        raise v.invalido("hasta", hasta, f"llegar al menor dato, {umbrales[0]:g}")
    i = _aligerar(int(cuantos))
    ax = preparar(ax, "umbral $u$", "exceso medio", color)
    return _con_banda(ax, umbrales[i], medias[i], errores[i], etiqueta, color)


@con_ayuda
def hill(
    datos: Valores,
    *,
    ax: "Axes | None" = None,
    hasta: int | None = None,
    etiqueta: str | None = None,
    color: Any = None,
) -> "Axes":
    r"""Dibuja el estimador de Hill de $\xi$ según $k$, con una banda de $\pm1.96$ errores estándar.

    Busca un tramo estable: con $k$ pequeño manda el azar, y con $k$ grande, el cuerpo de la distribución.

    Args:
        datos: Los montos.
        ax: Los ejes en que se dibuja; sin ellos se crea una figura.
        hasta: El mayor $k$; si falta, la cuarta parte de los datos, y al menos 20 si los hay.
        etiqueta: El texto de la leyenda.
        color: Un color de matplotlib; si falta, el siguiente del ciclo.

    Examples:
        >>> import matplotlib.pyplot as plt
        >>> from actuarial import datos, graficas
        >>> ax = graficas.hill(datos.incendios_daneses(), hasta=300)
        >>> int(ax.lines[0].get_xdata()[-1])
        300
        >>> plt.close(ax.figure)
    """
    k, _, xi, errores, _ = aplicaciones.hill(datos)
    ultimo = min(k.size, max(k.size // 4, 20) if hasta is None else v.entero("hasta", hasta, minimo=1))
    primero = _MINIMO_DE_EXCESOS if ultimo > 2 * _MINIMO_DE_EXCESOS else 1
    i = np.unique(np.geomspace(primero, ultimo, _MAXIMO_DE_PUNTOS).round().astype(int)) - 1
    ax = preparar(ax, "número de datos mayores, $k$", r"$\hat\xi$ de Hill", color)
    return _con_banda(ax, k[i], xi[i], errores[i], etiqueta, color)


@con_ayuda
def proyeccion(
    resultado: aplicaciones.Proyeccion,
    *,
    ax: "Axes | None" = None,
    bandas: Valores = (0.5, 0.9, 0.99),
    etiqueta: str | None = None,
    color: Any = None,
) -> "Axes":
    """Dibuja la mediana del excedente en cada año, sus bandas de percentiles y el nivel 0.

    Args:
        resultado: El de `proyectar`.
        ax: Los ejes en que se dibuja; sin ellos se crea una figura.
        bandas: La probabilidad que abarca cada una: 0.9 va del percentil 5 al 95.
        etiqueta: El texto de la leyenda; si falta, la leyenda nombra la mediana y las bandas.
        color: Un color de matplotlib; si falta, el siguiente del ciclo.

    Examples:
        >>> import matplotlib.pyplot as plt
        >>> from actuarial import Gamma, graficas, proyectar
        >>> S = Gamma(forma=25, escala=4)
        >>> resultado = proyectar(S, capital=60, prima=110, anios=5, random_state=1)
        >>> ax = graficas.proyeccion(resultado, bandas=0.9)
        >>> [texto.get_text() for texto in ax.get_legend().get_texts()]
        ['mediana', '90 %']
        >>> plt.close(ax.figure)
    """
    if not isinstance(resultado, aplicaciones.Proyeccion):
        raise v.invalido("resultado", resultado, "ser el de proyectar")
    niveles = np.sort(v.probabilidades("bandas", bandas), axis=None)
    ax = preparar(ax, "año", "excedente", color)
    color = trazar(ax, resultado.anios, resultado.percentiles(0.5), etiqueta or "mediana", color)
    # Las bandas se dibujan como anillos, sin solaparse, para que la leyenda muestre su tono verdadero.
    interior = resultado.percentiles([0.5, 0.5])
    for nivel, tono in zip(niveles, np.geomspace(0.45, 0.12, niveles.size), strict=True):
        exterior = resultado.percentiles([(1 - nivel) / 2, (1 + nivel) / 2])
        estilo: dict[str, Any] = {"color": color, "alpha": tono if niveles.size > 1 else 0.2, "linewidth": 0}
        rotulo = None if etiqueta else f"{100 * nivel:g} %"
        ax.fill_between(resultado.anios, exterior[0], interior[0], label=rotulo, **estilo)
        ax.fill_between(resultado.anios, interior[1], exterior[1], **estilo)
        interior = exterior
    ax.axhline(0, color="gray", linewidth=0.8)
    ax.locator_params(axis="x", integer=True)
    ax.legend(loc="upper left", ncols=2)
    return ax
