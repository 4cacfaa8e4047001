"""Registros individuales: cuándo empieza a observarse cada uno, cuándo sale y si sale por el evento."""

from typing import NamedTuple

import numpy as np

from actuarial._base import validacion as v
from actuarial._base.errores import NoExiste, ParametroInvalido
from actuarial._base.textos import texto
from actuarial._base.tipos import Arreglo, Valores
from actuarial.aplicaciones._muestra import frecuencias_validas, por_dato


class Registros(NamedTuple):
    """Por cada fila: su entrada (`-inf` si no se dio), su salida, si hubo evento y cuántos representa."""

    entradas: Arreglo
    salidas: Arreglo
    eventos: Arreglo
    veces: Arreglo

    def donde(self, elegidos: Arreglo) -> "Registros":
        return Registros(*(columna[elegidos] for columna in self))

    def exigir_un_evento(self) -> None:
        """Si todo está censurado, lo más probable es que la columna de eventos esté mal."""
        if not self.eventos.any():
            cuantas = self.eventos.size
            sujeto = (
                "La única fila está censurada" if cuantas == 1 else f"Las {cuantas} filas están censuradas"
            )
            raise NoExiste(
                f"{sujeto}: sin ningún evento no hay nada que estimar. En eventos, 1 es que ocurrió, y 0, "
                "que la observación acabó sin él."
            )


def _rechazar(malas: Arreglo, filas: Registros, problema: str) -> None:
    """Falla nombrando la primera fila mala, y cuántas son."""
    if not malas.any():
        return
    i, otras = int(malas.argmax()), int(malas.sum()) - 1
    entrada = f"entradas[{i}]={texto(filas.entradas[i])}, " if np.isfinite(filas.entradas[i]) else ""
    raise ParametroInvalido(
        f"En la fila {i}, contando desde 0 ({entrada}salidas[{i}]={texto(filas.salidas[i])}, "
        f"eventos[{i}]={texto(filas.eventos[i])}), {problema}"
        + (f" Pasa lo mismo en {otras} más." if otras else "")
    )


def registros(entradas: Valores, salidas: Valores, eventos: Valores, frecuencias: Valores) -> Registros:
    """Comprueba las columnas de un archivo de registros y quita las filas que nunca estuvieron en riesgo."""
    fin = v.vector("salidas", salidas)
    inicio = por_dato("entradas", None if entradas is None else v.finitos("entradas", entradas), fin, -np.inf)
    marcas = por_dato("eventos", v.arreglo("eventos", eventos), fin, 1)
    filas = Registros(inicio, fin, marcas, frecuencias_validas(frecuencias, fin))
    _rechazar(
        (marcas != 0) & (marcas != 1),
        filas,
        "el evento debe ser 1, si ocurrió, o 0, si la observación acabó sin él.",
    )
    _rechazar(fin < inicio, filas, "la salida es anterior a la entrada. Revisa el orden de las columnas.")
    _rechazar((fin < 0) | (np.isfinite(inicio) & (inicio < 0)), filas, "hay un tiempo negativo.")
    _rechazar(
        (fin == inicio) & (marcas == 1),
        filas,
        "el evento ocurre en el instante de la entrada, sin tiempo en riesgo. Si es por el redondeo, "
        "retrasa un poco la salida.",
    )
    observadas = (fin > inicio) & (filas.veces > 0)
    if not observadas.any():
        raise ParametroInvalido("Todas las filas salen en el instante en que entran: no se observó nada.")
    return filas._replace(eventos=marcas == 1).donde(observadas)
