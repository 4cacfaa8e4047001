"""Del cuadro de datos de un archivo a una tabla de vida.

`nombres` reconoce los encabezados; `filas` y `edades` apartan las filas de una sola tabla; `series` las
reparte en funciones de la edad, y `eleccion` decide cuál es la tabla; `valores` halla su función y su escala,
y `armado` la construye. `duraciones` reconoce una tabla selecta. `leer` y `leer_selecta` son las entradas.
"""

from actuarial.biometria._lector.leer import leer_tabla
from actuarial.biometria._lector.leer_selecta import leer_tabla_selecta

__all__ = ["leer_tabla", "leer_tabla_selecta"]
