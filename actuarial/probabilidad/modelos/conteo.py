"""Conteo exacto para espacios con resultados igualmente probables."""

import math
from collections.abc import Iterable, Mapping

from actuarial._base.errores import ParametroInvalido
from actuarial._base.llamadas import con_ayuda
from actuarial._base.validacion import entero, invalido

_MAXIMO_DE_OBJETOS = 100_000


@con_ayuda
def coeficiente_multinomial(grupos: Iterable[int]) -> int:
    r"""El número de maneras de repartir objetos distintos en grupos de tamaños dados.

    $$\binom{n}{n_1,\dots,n_k} = \frac{n!}{n_1!\cdots n_k!},\qquad n = n_1+\dots+n_k.$$

    Es también el número de ordenaciones distintas de $n$ letras si la primera se repite $n_1$ veces,
    la segunda $n_2$, etcétera. El resultado es un entero exacto; $n$ puede llegar a 100 000.

    Args:
        grupos: Los tamaños $n_1,\dots,n_k$, o un diccionario (como `Counter`) que los tenga por valores.

    Examples:
        >>> from collections import Counter
        >>> from actuarial import coeficiente_multinomial
        >>> coeficiente_multinomial([2, 3])
        10
        >>> coeficiente_multinomial(Counter("mississippi"))
        34650
    """
    if isinstance(grupos, str) or not isinstance(grupos, Iterable):
        remedio = "Por ejemplo, [1, 4, 4, 2]; para las letras de una palabra, Counter(palabra)."
        raise invalido("grupos", grupos, "ser una lista de tamaños", remedio)
    lista = grupos.values() if isinstance(grupos, Mapping) else grupos
    tamanos = [entero(f"grupos[{i}]", tamano) for i, tamano in enumerate(lista)]
    if sum(tamanos) > _MAXIMO_DE_OBJETOS:
        raise ParametroInvalido(f"grupos suma {sum(tamanos)} objetos y el máximo es {_MAXIMO_DE_OBJETOS}.")
    maneras, repartidos = 1, 0
    for tamano in tamanos:
        repartidos += tamano
        maneras *= math.comb(repartidos, tamano)
    return maneras
