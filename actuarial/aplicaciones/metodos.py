"""Las dos maneras de pedir un ajuste: con los datos uno a uno, o agrupados."""

from collections.abc import Callable, Mapping
from typing import Any

from actuarial._base import validacion as v
from actuarial._base.errores import NoExiste
from actuarial._base.llamadas import con_ayuda
from actuarial._base.textos import texto
from actuarial._base.tipos import Valores
from actuarial.aplicaciones._grupos import grupos
from actuarial.aplicaciones._muestra import muestra
from actuarial.aplicaciones._parametrica import parametrica
from actuarial.aplicaciones.ajuste import Ajuste, Estimador
from actuarial.probabilidad import Distribucion


@con_ayuda
def ajustar(
    familia: Callable[..., Distribucion],
    datos: Valores,
    *,
    truncado_en: Valores = None,
    censurado_en: Valores = None,
    frecuencias: Valores = None,
    fijos: Mapping[str, Any] | None = None,
    metodo: str = "verosimilitud",
    niveles: Valores = None,
    exposicion: Valores = None,
    inicio: Mapping[str, float] | None = None,
) -> Ajuste:
    r"""Ajusta una familia por máxima verosimilitud, por momentos o por percentiles.

    Un dato $x$ con deducible $d$ aporta a la verosimilitud $f(x)/S(d)$ o, si llega a su límite $u$,
    $P(X\ge u)/S(d)$. El resultado no depende de la unidad monetaria, si la familia tiene un parámetro de
    escala. Si la verosimilitud no tiene un máximo interior, lo dicen un `AvisoDePrecision` y `en_frontera`.
    También se avisa si el redondeo deja menos de tres cifras a los errores estándar. La búsqueda es local: en
    una familia con varios máximos, como una mezcla, prueba más de un `inicio`. Tras ordenar los datos, el
    costo es lineal en el número de valores distintos.

    En `Pareto`, el mínimo es el menor deducible si todos los datos tienen uno, y no cuenta como parámetro.
    Si no, se estima con el menor dato, y su error es $\text{mínimo}/(n\alpha)$, que no es el de una normal.
    Lo mismo pasa con los extremos de `Uniforme`. Se puede estimar un solo parámetro entero, como `n` en
    `Binomial` o `poblacion` en `Hipergeometrica`.

    Args:
        familia: La clase, sin paréntesis: cualquiera de la biblioteca, o una tuya. También una función que
            recibe los parámetros y devuelve una distribución; entonces hace falta `inicio`.
        datos: Las pérdidas completas, sin restarles el deducible, o los conteos.
        truncado_en: El deducible, uno solo o uno por dato: solo se registró lo que pasa de él. En un
            conteo sin ceros es 0.
        censurado_en: El límite, uno solo o uno por dato (`inf` si no hay): de un dato que lo alcanza solo
            se usa que lo alcanzó. En un conteo cuya última fila es «3 o más», es 3.
        frecuencias: Cuántas veces se observó cada dato.
        fijos: Los parámetros que no se estiman, como `{"forma": 2}`. `Geometrica` exige `desde`, y el
            `umbral` de `ParetoGeneralizada` es 0 si no se da. Donde el argumento es otra distribución puede
            ir su clase, que se ajusta también: `ajustar(ModificadaEnCero, datos, fijos={"N": Poisson})`.
        metodo: `"verosimilitud"`; `"momentos"`, que iguala los primeros momentos de lo observado, con divisor
            $n$; o `"percentiles"`, que toma por percentil $p$ el dato de lugar $(n+1)p$, interpolado. Los dos
            últimos admiten un deducible y un límite, si son comunes a todos los datos.
        niveles: Los $p$ del método de percentiles, uno por parámetro libre. Si faltan, la mediana o los
            cuartiles.
        exposicion: Las unidades expuestas de cada conteo, como sus años-póliza. Se ajusta el conteo de una
            unidad, y cada dato es la suma de unidades independientes: la exposición multiplica la media de
            una `Poisson`, la `r` de una `BinomialNegativa` o los intentos de una `Binomial`.
        inicio: Valores aproximados de los parámetros, para empezar a buscar. Con una clase casi nunca hace
            falta.

    Raises:
        ParametroInvalido: Si un dato cae fuera del soporte de la familia o bajo su deducible.
        NoExiste: Si los datos no determinan un ajuste, como cuando todos son iguales.

    Examples:
        >>> from actuarial import Exponencial, Gamma, ajustar
        >>> perdidas = [150, 300, 450, 1000]
        >>> ajuste = ajustar(Exponencial, perdidas, truncado_en=100, censurado_en=1000)
        >>> print(f"{ajuste.distribucion.mean():.2f}")
        500.00
        >>> print(f"{ajustar(Gamma, [1, 2, 3], metodo='momentos').parametros['forma']:.4f}")
        6.0000
    """
    metodo = v.opcion("metodo", metodo, ("verosimilitud", "momentos", "percentiles"))
    if niveles is not None and metodo != "percentiles":
        raise v.invalido("metodo", metodo, 'ser "percentiles" si das niveles')
    niveles = None if niveles is None else v.probabilidades("niveles", niveles).copy()
    estimador = Estimador(parametrica(familia, fijos, inicio), metodo, niveles)
    return Ajuste(estimador, muestra(datos, truncado_en, censurado_en, frecuencias, exposicion))._revisado()


@con_ayuda
def ajustar_agrupados(
    familia: Callable[..., Distribucion],
    cortes: Valores,
    frecuencias: Valores,
    *,
    truncado_en: float | None = None,
    fijos: Mapping[str, Any] | None = None,
    inicio: Mapping[str, float] | None = None,
) -> Ajuste:
    r"""Ajusta una familia por máxima verosimilitud a datos de los que solo se sabe en qué intervalo cayeron.

    Cada dato del grupo $(a,b]$ aporta $F(b)-F(a)$. Fuera de los cortes se entiende que no hubo datos; si es
    que no se registraron, da `truncado_en`.

    Args:
        familia: La clase, o una función, como en `ajustar`.
        cortes: Los extremos de los grupos, de menor a mayor: uno más que grupos. El último puede ser `inf`.
            Los conteos 0, 1 y «2 o más» tienen cortes `[-1, 0, 1, inf]`.
        frecuencias: Cuántos datos cayeron en cada grupo. Alguna puede ser 0.
        truncado_en: El deducible, común a todos los datos.
        fijos: Los parámetros que no se estiman.
        inicio: Valores aproximados de los parámetros.

    Raises:
        ParametroInvalido: Si un grupo está vacío porque sus cortes no crecen. Dice cuál.
        NoExiste: Si hay muy pocos grupos para tantos parámetros.

    Examples:
        >>> from math import inf
        >>> from actuarial import Exponencial, ajustar_agrupados
        >>> ajuste = ajustar_agrupados(Exponencial, [0, 100, inf], [50, 50])
        >>> print(f"{ajuste.distribucion.median():.2f}")
        100.00
    """
    candidata, g = parametrica(familia, fijos, inicio), grupos(cortes, frecuencias, truncado_en)
    if g.veces.max() == g.n:
        i = g.veces.argmax()
        raise NoExiste(
            f"Todo está en el grupo {i}, de {texto(g.cortes[i])} a {texto(g.cortes[i + 1])}, y los "
            "demás están vacíos: así no se puede estimar nada. Hacen falta grupos más finos."
        )
    ajuste = Ajuste(Estimador(candidata), g)
    if len(ajuste.parametros) >= g.veces.size:
        raise NoExiste(
            f"{g.veces.size} grupos no bastan para {len(ajuste.parametros)} parámetros. Fija alguno."
        )
    if candidata.conteo and truncado_en is None and g.cortes[0] >= 0 and ajuste.distribucion.cdf(g.cortes[0]):
        raise v.invalido(
            "cortes[0]",
            g.cortes[0],
            "quedar bajo el menor conteo posible, porque el grupo (a, b] no incluye a",
            f"Empieza en -1 o, si esos conteos no se registraron, pon truncado_en={texto(g.cortes[0])}.",
        )
    return ajuste._revisado()
