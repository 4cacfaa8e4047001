"""Del CSV o el libro de un usuario a celdas y números.

`archivo` abre y decodifica, `texto` y `libro` dan las filas, `cuadro` halla el encabezado y los datos,
y `numeros` convierte las celdas. Nada aquí sabe qué es una edad o un siniestro.
"""

from .archivo import Ruta, abrir
from .celdas import Celda, Fila, clave, enumerar, falta, mostrar
from .cuadro import Columna, Cuadro
from .numeros import es_numero, leer_numeros, marca_decimal

__all__ = [
    "Celda",
    "Columna",
    "Cuadro",
    "Fila",
    "Ruta",
    "abrir",
    "clave",
    "enumerar",
    "es_numero",
    "falta",
    "leer_numeros",
    "marca_decimal",
    "mostrar",
]
