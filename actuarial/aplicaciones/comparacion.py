"""Varias familias ajustadas a los mismos datos, de mejor a peor."""

from collections.abc import Iterable, Iterator, Mapping
from numbers import Integral
from typing import Any, NamedTuple

from scipy import special

from actuarial._base import validacion as v
from actuarial._base.errores import NoExiste, ParametroInvalido
from actuarial._base.llamadas import clase_con_ayuda, con_ayuda
from actuarial._base.simbolos import imprimible
from actuarial._base.tabla import TablaDeResultados
from actuarial._base.tipos import Valores
from actuarial.aplicaciones._informe import Informe
from actuarial.aplicaciones._muestra import muestra
from actuarial.aplicaciones._parametrica import parametrica, repartir_fijos
from actuarial.aplicaciones.ajuste import Ajuste, Estimador
from actuarial.probabilidad import Distribucion

#: Una búsqueda que acaba en una frontera se queda a esta distancia, por dato, de la log-verosimilitud límite.
_HOLGURA_POR_DATO = 1e-4


class Comparacion(Informe):
    """El resultado de `comparar_ajustes`: se imprime como tabla, se recorre y se indexa por familia.

    Attributes:
        ajustes: Los ajustes, de menor a mayor AIC.
        mejor: El de menor AIC.
        descartadas: Las familias que no se pudieron ajustar, por nombre, con el motivo.

    Examples:
        >>> from actuarial import BinomialNegativa, Poisson, comparar_ajustes
        >>> familias, polizas = [Poisson, BinomialNegativa], [6996, 455, 28, 4]
        >>> comparacion = comparar_ajustes(familias, [0, 1, 2, 3], frecuencias=polizas)
        >>> print(f"{comparacion[Poisson].aic - comparacion.mejor.aic:.1f}")
        15.6
    """

    def __init__(self, ajustes: list[Ajuste], descartadas: dict[str, str]) -> None:
        self.ajustes = tuple(sorted(ajustes, key=lambda ajuste: ajuste.aic))
        self.mejor = self.ajustes[0]
        self.descartadas = descartadas

    def __iter__(self) -> Iterator[Ajuste]:
        return iter(self.ajustes)

    def __len__(self) -> int:
        return len(self.ajustes)

    def __getitem__(self, cual: int | str | type[Distribucion]) -> Ajuste:
        if isinstance(cual, Integral):
            if not -len(self) <= int(cual) < len(self):
                raise IndexError(f"No hay un ajuste en la posición {cual}: van de 0 a {len(self) - 1}.")
            return self.ajustes[int(cual)]
        por_nombre = {ajuste.familia.__name__: ajuste for ajuste in self}
        nombre = getattr(cual, "__name__", str(cual))
        if nombre in self.descartadas:
            raise NoExiste(self.descartadas[nombre])
        return por_nombre[v.opcion("familia", nombre, por_nombre)]

    def columnas(self) -> dict[str, list[Any]]:
        """Las columnas por nombre, listas para `pandas.DataFrame`.

        Returns:
            `familia`, `k` (parámetros estimados), `log_verosimilitud`, `aic`, `delta_aic` (lo que excede
                al menor), `bic` y `en_frontera`.

        Examples:
            >>> from actuarial import Exponencial, Gamma, comparar_ajustes
            >>> comparar_ajustes([Exponencial, Gamma], [9, 10, 12]).columnas()["familia"]
            ['Gamma', 'Exponencial']
        """
        return {
            "familia": [a.familia.__name__ for a in self],
            "k": [len(a.parametros) for a in self],
            "log_verosimilitud": [a.log_verosimilitud for a in self],
            "aic": [a.aic for a in self],
            "delta_aic": [a.aic - self.mejor.aic for a in self],
            "bic": [a.bic for a in self],
            "en_frontera": [a.en_frontera for a in self],
        }

    def _tabla(self) -> TablaDeResultados:
        c = self.columnas()
        cifras = {"log-veros.": c["log_verosimilitud"], "AIC": c["aic"]}
        cifras[imprimible("ΔAIC")] = c["delta_aic"]
        nombres = [a.familia.__name__ + "*" * a.en_frontera for a in self]
        return TablaDeResultados({"familia": nombres, "k": c["k"]} | cifras, "", dict.fromkeys(cifras, ".2f"))

    def _notas(self) -> list[str]:
        notas = ["* Acaba en una frontera: no hay máximo interior."] * any(a.en_frontera for a in self)
        return notas + [f"Sin {nombre}. {motivo}" for nombre, motivo in self.descartadas.items()]


@con_ayuda
def comparar_ajustes(
    familias: Iterable[type[Distribucion]],
    datos: Valores,
    *,
    truncado_en: Valores = None,
    censurado_en: Valores = None,
    frecuencias: Valores = None,
    fijos: Mapping[str, Any] | None = None,
    exposicion: Valores = None,
) -> Comparacion:
    """Ajusta varias familias a los mismos datos y las ordena por su AIC.

    Una familia que acaba en una frontera se marca en la tabla, y una que no admite los datos aparece al
    pie con el motivo. Solo se emite un aviso si el ajuste dudoso es el mejor. Los demás argumentos son los
    de `ajustar`; cada familia toma de `fijos` los parámetros que tenga.

    Args:
        familias: Las clases, todas de montos o todas de conteos.
        datos: Las pérdidas completas, o los conteos.

    Raises:
        NoExiste: Si no se pudo ajustar ninguna.

    Examples:
        >>> from actuarial import BinomialNegativa, Poisson, comparar_ajustes
        >>> familias, polizas = [Poisson, BinomialNegativa], [6996, 455, 28, 4]
        >>> print(comparar_ajustes(familias, [0, 1, 2, 3], frecuencias=polizas))
        familia           k  log-veros.      AIC   ΔAIC
        BinomialNegativa  2    -1932.38  3868.77   0.00
        Poisson           1    -1941.18  3884.36  15.59
    """
    if isinstance(familias, str) or not isinstance(familias, Iterable) or not (familias := list(familias)):
        raise v.invalido("familias", familias, "ser una lista de clases", "Por ejemplo: [Gamma, Lognormal].")
    candidatas = [parametrica(familia, propios) for familia, propios in repartir_fijos(familias, fijos)]
    if len({familia.conteo for familia in candidatas}) > 1:
        raise ParametroInvalido(
            "familias mezcla conteos y montos, y una probabilidad no se compara con una densidad. Sepáralas."
        )
    m = muestra(datos, truncado_en, censurado_en, frecuencias, exposicion)
    ajustes, descartadas = [], {}
    for familia in candidatas:
        try:
            ajustes.append(Ajuste(Estimador(familia), m))
        except (ParametroInvalido, NoExiste) as error:
            descartadas[familia.clase.__name__] = str(error)
    if not ajustes:
        raise NoExiste(f"No se pudo ajustar ninguna familia. {' '.join(dict.fromkeys(descartadas.values()))}")
    comparacion = Comparacion(ajustes, descartadas)
    comparacion.mejor._revisado()
    return comparacion


@clase_con_ayuda
class RazonDeVerosimilitudes(NamedTuple):
    r"""El resultado de `razon_de_verosimilitudes`.

    Attributes:
        estadistico: $2(\ell_1-\ell_0)$: el doble de lo que gana el modelo general.
        grados: Cuántos parámetros más estima.
        p: El valor p. Si es pequeño, el modelo simple no basta.

    Examples:
        >>> from actuarial import Exponencial, Gamma, ajustar, razon_de_verosimilitudes
        >>> x = [3, 5, 6, 9, 12]
        >>> razon_de_verosimilitudes(ajustar(Exponencial, x), ajustar(Gamma, x)).grados
        1
    """

    estadistico: float
    grados: int
    p: float


@con_ayuda
def razon_de_verosimilitudes(
    simple: Ajuste, general: Ajuste, *, frontera: bool = False
) -> RazonDeVerosimilitudes:
    """Prueba si un modelo basta, frente a otro más general que lo contiene como caso particular.

    El valor p es la cola de una ji cuadrada, según el teorema de Wilks. Que un modelo contenga al otro lo
    tienes que saber tú; si no es así, compáralos con el AIC o el BIC.

    Args:
        simple: El ajuste con menos parámetros.
        general: El ajuste con más, a los mismos datos.
        frontera: Si el simple se obtiene llevando un parámetro a su límite, como la Poisson en la binomial
            negativa o la exponencial en la Lomax. Con un grado de libertad, el valor p es entonces la mitad.

    Examples:
        >>> from actuarial import BinomialNegativa, Poisson, ajustar, razon_de_verosimilitudes
        >>> k, polizas = [0, 1, 2, 3], [6996, 455, 28, 4]
        >>> a, b = (ajustar(familia, k, frecuencias=polizas) for familia in (Poisson, BinomialNegativa))
        >>> prueba = razon_de_verosimilitudes(a, b, frontera=True)
        >>> print(f"{prueba.estadistico:.2f} {prueba.p:.1e}")
        17.59 1.4e-05
    """
    for nombre, ajuste in ("simple", simple), ("general", general):
        if not isinstance(ajuste, Ajuste) or ajuste.metodo != "verosimilitud":
            raise ParametroInvalido(f"{nombre} debe ser el resultado de ajustar por máxima verosimilitud.")
    if not simple._de_los_mismos_datos(general):
        raise ParametroInvalido(
            "simple y general deben ajustarse a los mismos datos, con los mismos deducibles y límites, y ser "
            "ambos de conteos o ambos de montos."
        )
    if (grados := len(general.parametros) - len(simple.parametros)) < 1:
        raise ParametroInvalido(
            f"general debe estimar más parámetros que simple, pero estiman {len(general.parametros)} y "
            f"{len(simple.parametros)}. Cámbialos de orden o, si ninguno contiene al otro, compara su AIC."
        )
    ganancia = general.log_verosimilitud - simple.log_verosimilitud
    if ganancia < -_HOLGURA_POR_DATO * simple.n:
        raise NoExiste("El modelo general ajusta peor que el simple, así que no lo contiene. Compara su AIC.")
    estadistico = max(2 * ganancia, 0.0)
    p = float(special.chdtrc(grados, estadistico)) if estadistico else 1.0
    if frontera and estadistico:  # Mitad y mitad de dos ji cuadradas; la de 0 grados vale siempre 0.
        p = (p + (float(special.chdtrc(grados - 1, estadistico)) if grados > 1 else 0)) / 2
    return RazonDeVerosimilitudes(estadistico, grados, p)
