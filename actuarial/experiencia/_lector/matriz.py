"""Las celdas de un triángulo tal como las dispone su archivo."""

from typing import NamedTuple

from actuarial._lectura.celdas import Celda


class Dato(NamedTuple):
    """Una celda y su sitio en el archivo. La fila es 0 si el archivo no la trae."""

    celda: Celda = ""
    fila: int = 0
    posicion: int = 0


class Matriz(NamedTuple):
    """Los datos, los rótulos de cada eje (ninguno si no los hay) y los textos que los describen."""

    datos: list[list[Dato]]
    de_filas: list[Celda]
    de_columnas: list[Celda]
    #: Del más cercano a los datos al más lejano.
    textos: list[str]
    #: Si los nombres ponen los orígenes en las columnas; `None` si no lo dicen.
    traspuesta: bool | None
    #: Qué se leyó, para la procedencia.
    leido: str
