"""El argumento `filtro`: qué filas elige, y cuál proponer cuando hay varias tablas apiladas."""

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from functools import lru_cache
from typing import Any

from actuarial._base.errores import ArchivoInvalido
from actuarial._base.validacion import invalido
from actuarial._lectura.celdas import Celda, enumerar, escribir, mostrar, sin_acentos
from actuarial._lectura.cuadro import Columna, buscar_columna

Filtro = Mapping[Any, Any] | None


class Condicion:
    """Que una columna valga algo, sin mirar mayúsculas ni acentos. Recuerda lo que ha visto."""

    def __init__(self, columna: Columna, valor: Any, origen: str) -> None:
        self.columna, self.valor, self._origen = columna, valor, origen
        self._vistos: dict[str, None] = {}
        self._cumplida = False
        self._normalizar = lru_cache(maxsize=1024)(self._anotar)
        self._buscado = self._forma(valor)

    @staticmethod
    def _forma(celda: Celda) -> str:
        texto = " ".join(sin_acentos(celda).casefold().replace("\u2013", "-").split())
        return texto.removesuffix(".0").removesuffix(" 00:00:00")

    def _anotar(self, celda: Celda) -> str:
        if celda != "":
            self._vistos[escribir(celda)] = None
        return self._forma(celda)

    def cumple(self, celda: Celda) -> bool:
        igual = self._normalizar(celda) == self._buscado
        self._cumplida |= igual
        return igual

    def exigir(self) -> None:
        """Falla, con los valores que sí hay, si ninguna celda cumplió la condición."""
        if not self._cumplida:
            raise ArchivoInvalido(
                f"{self._origen}: ninguna fila tiene {mostrar(self.valor)} en la columna {self.columna}. "
                f"Indica en filtro= uno de estos valores: {enumerar(map(mostrar, self._vistos))}."
            )


def condiciones(origen: str, filtro: Filtro, entre: list[Columna]) -> list[Condicion]:
    """Las condiciones de `filtro={"sexo": "Mujeres"}`."""
    if filtro is not None and not isinstance(filtro, Mapping):
        raise invalido("filtro", filtro, "ser un diccionario", 'Por ejemplo: {"sexo": "Mujeres"}.')
    return [
        Condicion(buscar_columna(origen, entre, n, "filtro"), v, origen) for n, v in (filtro or {}).items()
    ]


def con_filtro(origen: str, filtro: Filtro) -> str:
    """El archivo y las filas que se leyeron de él, para una procedencia."""
    return origen + "".join(f", {nombre} = {mostrar(valor)}" for nombre, valor in (filtro or {}).items())


def _separadores(
    rotulos: dict[Columna, list[str]], llaves: Sequence[Hashable] | None, filas: Sequence[int]
) -> list[Columna]:
    """Los rótulos imprescindibles para apartar la primera tabla, empezando por el que más separa.

    Un rótulo separa tablas si distingue filas con la misma llave (la misma edad, por ejemplo). El que cambia
    dentro de una tabla, como la amplitud del grupo, no las distingue, y filtrar por él la cortaría.
    """
    if llaves is not None and len({llaves[i] for i in filas}) == len(filas):
        return []
    puntos = {}
    for columna, valores in rotulos.items():
        grupos = Counter(valores[i] for i in filas)
        if llaves is None:
            separadas = int(len(grupos) > 1 and min(grupos.values()) > 1)
        else:
            propias = {llaves[i] for i in filas if valores[i] == valores[filas[0]]}
            comunes = propias & {llaves[i] for i in filas if valores[i] != valores[filas[0]]}
            repetidas = propias & {k for k, n in Counter(llaves[i] for i in filas).items() if n > 1}
            sirve = len(grupos) > 1 and len(propias) > 1 and 2 * len(comunes) >= len(repetidas)
            separadas = len({(llaves[i], valores[i]) for i in filas}) if sirve else 0
        if separadas:
            puntos[columna] = (separadas, -len(grupos))
    if not puntos:
        return []
    mejor = max(puntos, key=puntos.__getitem__)
    iguales = [i for i in filas if rotulos[mejor][i] == rotulos[mejor][filas[0]]]
    return [mejor, *_separadores(rotulos, llaves, iguales)]


def exigir_filtro(
    origen: str,
    que: str,
    rotulos: dict[Columna, list[str]],
    llaves: Sequence[Hashable] | None,
    filtro: Filtro,
) -> None:
    """Falla si los rótulos distinguen varias tablas, y propone el filtro que elige la primera."""
    filas = range(len(next(iter(rotulos.values()), ())))
    if not (columnas := sorted(_separadores(rotulos, llaves, filas))):
        return
    ejemplo = dict(filtro or {}) | {c.nombre or c.posicion + 1: rotulos[c][0] for c in columnas}
    opciones = "; ".join(
        f"{c} vale {enumerar(map(mostrar, dict.fromkeys(rotulos[c])), 12)}" for c in columnas
    )
    raise ArchivoInvalido(f"{origen} trae {que}: {opciones}. Elige con filtro={ejemplo!r}, por ejemplo.")
