"""Del cuadro de datos de un archivo a una tabla de vida.

`nombres` reconoce los encabezados y las edades, `filas` aparta las de una sola tabla, `valores` decide qué
función y qué escala trae una columna, y `leer` arma la tabla con todo ello.
"""

from .leer import leer_tabla

__all__ = ["leer_tabla"]
