"""Qué columna trae las edades, y que no falte ninguna."""

import math
from itertools import pairwise

from actuarial._base.errores import ArchivoInvalido
from actuarial._lectura.celdas import llenas
from actuarial._lectura.cuadro import Columna, Cuadro
from actuarial.biometria._lector.filas import Renglon
from actuarial.biometria._lector.nombres import EDAD_MAXIMA, Edad, grupo, leer_edad, papel


class SinEdades(ArchivoInvalido):
    """Hace falta `edad_inicial`."""


def _edades_en_orden(cuadro: Cuadro, columna: Columna) -> tuple[Edad, ...]:
    """Las edades de la columna si casi todas sus celdas lo son y van subiendo; si no, ninguna."""
    j = columna.posicion
    celdas = [fila[j] for _, fila in cuadro.muestra if len(llenas(fila)) > 1 and len(fila) > j]
    edades = tuple(filter(None, map(leer_edad, celdas)))
    suben = sum(0 < b.inicio - a.inicio <= 10 for a, b in pairwise(edades))
    return edades if suben >= max(1, 0.6 * (len(celdas) - 1)) else ()


def _son_grupos(edades: tuple[Edad, ...]) -> bool:
    """Si son las de una tabla abreviada, que no pueden ser números de fila."""
    pasos = {b.inicio - a.inicio for a, b in pairwise(edades) if b.inicio > a.inicio}
    return any(edad.fin is not None for edad in edades) or (max(pasos) > 1 and pasos <= {1, 4, 5, 10})


def columnas_de_edad(cuadro: Cuadro, edad_inicial: int | None) -> list[Columna]:
    """Las que se llaman así o, si no hay, la que contiene edades; ninguna si hay que numerar las filas."""
    if nombradas := [c for c in cuadro.columnas if papel(c) == "edad"]:
        # «y» es la edad de las mujeres solo si trae edades: también puede ser una columna de valores.
        de_mujeres = [c for c in cuadro.numericas if c.nombre == "y" and _edades_en_orden(cuadro, c)]
        return sorted(nombradas + de_mujeres * any("y" in grupo(c) for c in cuadro.columnas if papel(c)))
    posibles = [c for c in cuadro.numericas if papel(c) is None] if len(cuadro.numericas) > 1 else []
    edades = {c: en_orden for c in posibles if (en_orden := _edades_en_orden(cuadro, c))}
    de_grupos = [c for c in edades if _son_grupos(edades[c])]
    halladas = de_grupos or [c for c in edades if c.partes] or list(edades)
    if len({tuple(edad.inicio for edad in edades[c]) for c in halladas}) == 1:
        # Si varias dicen lo mismo, como «1-4» y «1», informa más la que dice dónde acaba cada grupo.
        columna = max(halladas, key=lambda c: sum(edad.fin is not None for edad in edades[c]))
        primera = edades[columna][0].inicio
        # Bajo un encabezado vacío, 0, 1, 2… o 1, 2, 3… puede ser solo el número de fila de pandas o de R.
        if de_grupos or columna.partes or not cuadro.encabezado or primera > 1:
            return sorted(halladas, key=lambda c: c != columna)
        if edad_inicial is None:
            raise SinEdades(
                f"{cuadro.origen}: la columna {columna}, sin nombre, empieza en {primera} y puede ser la "
                "edad o el número de fila. Indica la primera edad con edad_inicial=0 o la que sea."
            )
    if de_grupos:
        raise ArchivoInvalido(
            f"{cuadro.origen} parece una tabla abreviada, pero no se sabe si sus edades son las de "
            f"{de_grupos[0]} o las de {de_grupos[1]}. Llama «edad» a la columna en que empieza cada grupo."
        )
    if edad_inicial is None:
        raise SinEdades(
            f"{cuadro.origen} no tiene una columna de edades reconocible. Si hay una fila por año, indica la "
            "primera edad, por ejemplo con edad_inicial=0; si no, llama «edad» a la columna de edades."
        )
    return []


def revisar_edades(cuadro: Cuadro, renglones: list[Renglon], edad: Columna) -> None:
    """Distingue una tabla abreviada de una a la que le falta una fila. Las filas vienen en orden."""
    pasos = [b.edad.inicio - a.edad.inicio for a, b in pairwise(renglones)]
    for i, (anterior, renglon) in enumerate(pairwise(renglones)):
        (inicio, fin), paso = anterior.edad, pasos[i]
        if fin is not None:
            sigue = math.isfinite(fin) and renglon.edad.inicio in (fin, fin + 1)
        else:
            # Los grupos de una tabla abreviada solo se ensanchan, y acaban en múltiplos de 5.
            ensancha = paso <= min(pasos[i:]) and (paso <= 5 or pasos.count(paso) > 1)
            sigue = (
                len(set(pasos)) == 1 or paso == 1 or (ensancha and renglon.edad.inicio % 5 == 0 and paso >= 4)
            )
        if not sigue:
            raise ArchivoInvalido(
                f"{cuadro.lugar(renglon.numero, edad.posicion)}: de la edad {inicio} se pasa a la "
                f"{renglon.edad.inicio}. Falta una fila o hay una errata; si la tabla es abreviada, escribe "
                "cada grupo completo, como 5-9."
            )


def edad_final(edades: list[Edad]) -> int | None:
    """La edad en que termina la última fila, si el archivo la escribe.

    Lo mismo se escribe `5-9` que `5-10`. Lo aclaran los grupos anteriores o, si no, que dure un múltiplo
    de 5.
    """
    inicio, fin = edades[-1]
    if fin is None or math.isinf(fin):
        return None
    solapes = [a.fin == b.inicio for a, b in pairwise(edades) if a.fin not in (None, a.inicio)]
    excluida = solapes[-1] if solapes else (fin - inicio) % 5 == 0
    return int(fin) if excluida and fin > inicio else int(fin) + 1


def numerar(cuadro: Cuadro, renglones: list[Renglon], desde: int, funciones: Columna | None) -> list[Renglon]:
    """Da una edad a cada fila de un archivo que no las trae."""
    if funciones:
        raise ArchivoInvalido(
            f"{cuadro.origen} trae una función por fila, y así necesita una columna «edad»."
        )
    salto = min((b.numero - a.numero for a, b in pairwise(renglones)), default=1)
    for anterior, renglon in pairwise(renglones if cuadro.ancho == 1 else []):
        if renglon.numero - anterior.numero > salto:
            raise ArchivoInvalido(
                f"{cuadro.lugar(anterior.numero + 1, 0)}: está vacía y, sin columna de edades, no se sabe si "
                "falta un valor. Complétala o borra la fila."
            )
    if desde + len(renglones) > EDAD_MAXIMA:
        raise ArchivoInvalido(
            f"{cuadro.origen} tiene {len(renglones)} filas, demasiadas para una por año desde la edad "
            f"{desde}. Si son varias tablas, elige una con filtro=."
        )
    return [r._replace(edad=Edad(desde + i)) for i, r in enumerate(renglones)]
