"""Varias familias ajustadas a los mismos datos, de mejor a peor."""

from collections.abc import Iterable, Iterator, Mapping
from numbers import Integral
from typing import Any

from actuarial._base import validacion as v
from actuarial._base.errores import NoExiste, ParametroInvalido
from actuarial._base.inmutable import Inmutable
from actuarial._base.tipos import Valores
from actuarial.aplicaciones.ajuste import Ajuste
from actuarial.aplicaciones.estimacion import CONTEOS, FIJABLES, estimar, fijos_validos, nombre_de
from actuarial.aplicaciones.muestra import muestra
from actuarial.probabilidad import Distribucion


class Comparacion(Inmutable):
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

    def __repr__(self) -> str:
        filas = [("familia", "k", "log-veros.", "AIC", "ΔAIC")]
        for nombre, k, log_verosimilitud, aic, delta, _, en_frontera in zip(
            *self.columnas().values(), strict=True
        ):
            filas.append(
                (nombre + "*" * en_frontera, str(k), f"{log_verosimilitud:.2f}", f"{aic:.2f}", f"{delta:.2f}")
            )
        anchos = [max(map(len, columna)) for columna in zip(*filas, strict=True)]
        lineas = ["  ".join([f[0].ljust(anchos[0]), *map(str.rjust, f[1:], anchos[1:])]) for f in filas]
        lineas += ["* Acaba en una frontera: no hay máximo interior."] * any(a.en_frontera for a in self)
        return "\n".join(lineas + [f"Sin {nombre}. {motivo}" for nombre, motivo in self.descartadas.items()])


def comparar_ajustes(
    familias: Iterable[type[Distribucion]],
    datos: Valores,
    *,
    truncado_en: Valores = None,
    censurado_en: Valores = None,
    frecuencias: Valores = None,
    fijos: Mapping[str, Any] | None = None,
) -> Comparacion:
    """Ajusta varias familias a los mismos datos y las ordena por su AIC.

    Una familia que acaba en una frontera se marca en la tabla, y una que no admite los datos aparece al
    pie con el motivo. Solo se emite un aviso si el ajuste dudoso es el mejor. Los demás argumentos son los
    de `ajustar`; cada familia toma de `fijos` lo suyo.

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
    clases = {nombre_de(familia): familia for familia in familias}
    if len({nombre in CONTEOS for nombre in clases}) > 1:
        raise ParametroInvalido(
            "familias mezcla conteos y montos, y una probabilidad no se compara con una densidad. Sepáralas."
        )
    fijos = fijos_validos(fijos, list(clases))
    m = muestra(datos, truncado_en, censurado_en, frecuencias)
    ajustes, descartadas = [], {}
    for nombre, familia in clases.items():
        try:
            propios = {p: x for p, x in fijos.items() if p == FIJABLES.get(nombre)}
            ajustes.append(Ajuste(familia, m, estimar(nombre, m, propios)))
        except (ParametroInvalido, NoExiste) as error:
            descartadas[nombre] = str(error)
    if not ajustes:
        raise NoExiste(f"No se pudo ajustar ninguna familia. {' '.join(dict.fromkeys(descartadas.values()))}")
    comparacion = Comparacion(ajustes, descartadas)
    comparacion.mejor._avisar()
    return comparacion
