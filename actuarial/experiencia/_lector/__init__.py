"""De las filas de un archivo a un triángulo de desarrollo.

`periodos` entiende los rótulos; `ancho` y `largo` sacan de cada formato una misma `Matriz`; `escalera` la
orienta, la alinea por desarrollo y aparta el futuro; `leer` decide si es acumulada y arma el triángulo.
"""

from actuarial.experiencia._lector.leer import leer_triangulo

__all__ = ["leer_triangulo"]
