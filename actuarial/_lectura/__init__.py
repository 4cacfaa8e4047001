"""Del CSV o el libro de un usuario a celdas y números.

`archivo` abre y decodifica, `texto` y `libro` dan las filas, `encabezado` halla dónde empiezan los datos,
`cuadro` nombra sus columnas y `numeros` convierte las celdas. Nada aquí sabe qué es una edad o un siniestro.
"""

from .archivo import Ruta, abrir
from .celdas import Celda, clave, enumerar, escribir, falta, mostrar, sin_acentos
from .cuadro import Columna, Cuadro
from .encabezado import es_fecha, es_nota, llenas
from .numeros import es_numero, leer_numeros

__all__ = [
    "Celda",
    "Columna",
    "Cuadro",
    "Ruta",
    "abrir",
    "clave",
    "enumerar",
    "es_fecha",
    "es_nota",
    "es_numero",
    "escribir",
    "falta",
    "leer_numeros",
    "llenas",
    "mostrar",
    "sin_acentos",
]
