"""Dos diagnósticos de la cola de una muestra: el exceso medio y el estimador de Hill."""

from typing import NamedTuple

import numpy as np

from actuarial._base import validacion as v
from actuarial._base.errores import NoExiste
from actuarial._base.llamadas import clase_con_ayuda, con_ayuda
from actuarial._base.textos import texto
from actuarial._base.tipos import Arreglo, Resultado, Valores
from actuarial._numerico.redondeo import arriba


@clase_con_ayuda
class ExcesoMedio(NamedTuple):
    """El resultado de `exceso_medio`: números si se pidió un umbral, y arreglos si se pidieron varios.

    Attributes:
        umbrales: Los umbrales.
        medias: La media de los excesos sobre cada uno.
        errores: Su error estándar; `inf` con un solo exceso.
        excesos: Cuántos datos pasan de cada umbral.

    Examples:
        >>> from actuarial import exceso_medio
        >>> exceso_medio([1, 2, 4, 9], [1, 2]).excesos.tolist()
        [3, 2]
    """

    umbrales: Resultado
    medias: Resultado
    errores: Resultado
    excesos: Resultado


@clase_con_ayuda
class Hill(NamedTuple):
    r"""El resultado de `hill`: números si se pidió un $k$, y arreglos si se pidieron varios.

    Attributes:
        k: Cuántos de los mayores datos se usan.
        umbrales: El dato que les sigue, $X_{(k+1)}$.
        xi: La estimación de $\xi$.
        errores: Su error estándar, $\hat\xi/\sqrt{k}$.
        alfa: El índice de Pareto, $1/\hat\xi$.

    Examples:
        >>> from actuarial import hill
        >>> hill([1, 2, 4, 8]).umbrales.tolist()
        [4.0, 2.0, 1.0]
    """

    k: Resultado
    umbrales: Resultado
    xi: Resultado
    errores: Resultado
    alfa: Resultado


def _sumas_de_excesos(saltos: Arreglo) -> Arreglo:
    """Lo que los k mayores suman por encima del siguiente, para k = 0, 1…, sin restar números grandes."""
    return np.append(0, np.cumsum(np.arange(1, saltos.size + 1) * saltos))


def _como(pedido: Arreglo, *columnas: Arreglo) -> list[Resultado]:
    return [np.array(c) if pedido.ndim else np.asarray(c).item() for c in columnas]


@con_ayuda
def exceso_medio(datos: Valores, umbrales: Valores = None) -> ExcesoMedio:
    r"""El exceso medio empírico, $\hat e(u)$: el promedio de $x-u$ entre los datos con $x>u$.

    Es constante en una exponencial, y crece como una recta de pendiente $\xi/(1-\xi)$ en una Pareto
    generalizada con $\xi<1$. El error estándar supone varianza finita: con $\xi\ge 1/2$ se queda corto.

    Args:
        datos: Los montos, sin censura.
        umbrales: Uno o varios. Si faltan, todos los datos distintos menos el mayor.

    Raises:
        NoExiste: Si ningún dato pasa de un umbral.

    Examples:
        >>> from actuarial import datos, exceso_medio
        >>> exceso = exceso_medio(datos.incendios_daneses(), 10)
        >>> print(f"{exceso.medias:.2f} {exceso.excesos}")
        14.08 109
    """
    x = np.sort(v.vector("datos", datos))
    u = np.unique(x[arriba(x) < x[-1]]) if umbrales is None else v.arreglo("umbrales", umbrales)
    k: Resultado = x.size - np.searchsorted(x, arriba(u), side="right")
    if not np.all(k) or (umbrales is None and not u.size):
        umbral = texto(u.max() if u.size else x[-1])
        raise NoExiste(f"Ningún dato pasa de {umbral}: el mayor es {texto(x[-1])}. Baja el umbral.")
    x = x[::-1]
    # sumas[i] / i es lo que la media de los i mayores excede al siguiente: el paso de Welford.
    i = np.arange(x.size)
    sumas = _sumas_de_excesos(-np.diff(x))
    cuadrados = np.cumsum((sumas / np.maximum(i, 1)) ** 2 * i / (i + 1))
    medias = sumas[k - 1] / k + (x[k - 1] - u)
    errores = np.where(k > 1, np.sqrt(cuadrados[k - 1] / np.maximum(k - 1, 1) / k), np.inf)
    return ExcesoMedio(*_como(u, u, medias, errores, k))


@con_ayuda
def hill(datos: Valores, k: Valores = None) -> Hill:
    r"""El estimador de Hill de $\xi=1/\alpha$, para una cola de tipo Pareto.

    Con los datos de mayor a menor, $\hat\xi_k=\frac1k\sum_{i=1}^k\ln\bigl(X_{(i)}/X_{(k+1)}\bigr)$.
    Siempre es positivo, así que no sirve para decidir si la cola es pesada.

    Args:
        datos: Los montos, sin censura. Los que no son positivos no intervienen.
        k: Cuántos de los mayores se usan: uno o varios valores. Si falta, todos los posibles.

    Examples:
        >>> from actuarial import hill
        >>> print(f"{hill([1, 2, 4, 8], k=3).xi:.4f}")
        1.3863
    """
    x = np.sort(v.vector("datos", datos))[::-1]
    if (x := x[x > 0]).size < 2:
        raise v.invalido("datos", datos, "tener al menos dos valores positivos")
    pedidos = np.arange(1.0, x.size) if k is None else v.arreglo("k", k)
    if (malos := (pedidos < 1) | (pedidos >= x.size) | (pedidos != np.round(pedidos))).any():
        raise v.invalido("k", pedidos[malos].flat[0], f"ser un entero entre 1 y {x.size - 1}")
    enteros = pedidos.astype(int)
    xi = _sumas_de_excesos(np.log1p((x[:-1] - x[1:]) / x[1:]))[enteros] / enteros
    with np.errstate(divide="ignore"):
        return Hill(*_como(pedidos, enteros, x[enteros], xi, xi / np.sqrt(enteros), 1 / xi))
