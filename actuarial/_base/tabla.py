"""Una tabla de resultados: se imprime alineada, se ve en HTML en un cuaderno y pasa a pandas."""

import html
import math
from collections.abc import Mapping
from typing import Any, NoReturn

import numpy as np

from actuarial._base.errores import ParametroInvalido
from actuarial._base.textos import normalizada
from actuarial._base.tipos import Arreglo, Valores

#: Entre estos valores, un monto se escribe entero y sin exponente: todas sus cifras son fiables.
_SIN_DECIMALES = (1e6, 1e15)
#: De una tabla más larga se muestran solo las primeras y las últimas filas. Una tabla de vida cabe.
_MAXIMO_DE_FILAS, _FILAS_POR_EXTREMO = 131, 10


def _celda(valor: Any, formato: str | None) -> str:
    if isinstance(valor, bool) or not isinstance(valor, int | float):
        return "" if valor is None else str(valor)
    if math.isnan(valor):
        return "-"
    if formato is not None:
        return format(valor, formato)
    if isinstance(valor, int):
        return str(valor)
    return f"{valor:.0f}" if _SIN_DECIMALES[0] <= abs(valor) < _SIN_DECIMALES[1] else f"{valor:.6g}"


class TablaDeResultados(dict[str, Arreglo]):
    """Un diccionario inmutable de columnas del mismo largo. La primera da nombre a las filas.

    `tabla["reserva"]` es una columna; `tabla.fila(40)`, una fila; `pandas.DataFrame(tabla)`, una copia.

    Args:
        columnas: Los valores de cada columna, por su nombre. `nan` es un dato que falta.
        titulo: Una línea que se muestra encima.
        formatos: El formato de las columnas que lo necesiten, como `".2f"`. Si no, seis cifras.

    Examples:
        >>> from actuarial._base.tabla import TablaDeResultados
        >>> tabla = TablaDeResultados({"edad": [40, 41], "prima": [12.5, 13.25]})
        >>> print(tabla)
        edad  prima
          40   12.5
          41  13.25
        >>> tabla.fila(41)
        {'edad': 41, 'prima': 13.25}
    """

    titulo: str
    _formatos: dict[str, str]

    def __init__(
        self, columnas: Mapping[str, Valores], titulo: str = "", formatos: Mapping[str, str] | None = None
    ) -> None:
        super().__init__({nombre: np.array(valores) for nombre, valores in columnas.items()})
        if len({columna.shape for columna in self.values()}) != 1 or self._primera.ndim != 1:
            raise ParametroInvalido("columnas debe tener una o más listas, todas del mismo largo.")
        for columna in self.values():
            columna.flags.writeable = False
        self.__dict__.update(titulo=titulo, _formatos=dict(formatos or {}))

    @property
    def _primera(self) -> Arreglo:
        return next(iter(self.values()))

    def fila(self, nombre: Any) -> dict[str, Any]:
        """La fila cuya primera columna vale `nombre`."""
        if nombre not in (nombres := self._primera.tolist()):
            raise KeyError(f"No hay ninguna fila {nombre!r}: van de {nombres[:1]} a {nombres[-1:]}.")
        return {clave: columna.tolist()[nombres.index(nombre)] for clave, columna in self.items()}

    def __missing__(self, nombre: Any) -> Any:
        """En una tabla de nombres y valores, `tabla[nombre]` es el valor, con acentos o sin ellos."""
        nombres = self._primera.tolist() if len(self) == 2 and self._primera.dtype.kind == "U" else []
        for fila in nombres:
            if normalizada(fila) == normalizada(str(nombre)):
                return list(self.fila(fila).values())[1]
        raise KeyError(f"La tabla no tiene {nombre!r}; tiene {[*self, *nombres]}.")

    def _filas_de_texto(self) -> list[list[str]]:
        columnas = [[_celda(x, self._formatos.get(c)) for x in v.tolist()] for c, v in self.items()]
        filas = [list(fila) for fila in zip(*columnas, strict=True)]
        if len(filas) > _MAXIMO_DE_FILAS:
            return [*filas[:_FILAS_POR_EXTREMO], ["..."] * len(self), *filas[-_FILAS_POR_EXTREMO:]]
        return filas

    def __repr__(self) -> str:
        filas = [list(map(str, self)), *self._filas_de_texto()]
        formatos = [
            ("<" if columna.dtype.kind == "U" else ">") + str(max(len(fila[j]) for fila in filas))
            for j, columna in enumerate(self.values())
        ]
        lineas = ["  ".join(map(format, fila, formatos)).rstrip() for fila in filas]
        return "\n".join([self.titulo, *lineas] if self.titulo else lineas)

    def _repr_html_(self) -> str:
        def renglon(celdas: Any, marca: str) -> str:
            return "<tr>" + "".join(f"<{marca}>{html.escape(str(c))}</{marca}>" for c in celdas) + "</tr>"

        titulo = f"<caption>{html.escape(self.titulo)}</caption>" if self.titulo else ""
        cuerpo = "".join(renglon(fila, "td") for fila in self._filas_de_texto())
        return f"<table>{titulo}<thead>{renglon(self, 'th')}</thead><tbody>{cuerpo}</tbody></table>"

    def __eq__(self, otra: object) -> bool:
        return (
            isinstance(otra, TablaDeResultados)
            and list(self) == list(otra)
            and all(np.array_equal(v, otra[c], equal_nan=v.dtype.kind == "f") for c, v in self.items())
        )

    def __ne__(self, otra: object) -> bool:
        return not self == otra

    def __reduce__(self) -> tuple[Any, ...]:
        return TablaDeResultados, (dict(self), self.titulo, self._formatos)

    def _no_cambia(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise TypeError("La tabla es inmutable: para cambiarla, cópiala con dict(tabla).")

    __setitem__ = __delitem__ = __setattr__ = __delattr__ = __ior__ = _no_cambia
    clear = pop = popitem = setdefault = update = _no_cambia
