"""De las filas de un archivo a las de una sola tabla: grupos apilados, formato largo y edades."""

import math
import re
from collections import Counter
from collections.abc import Mapping
from itertools import pairwise
from typing import Any, NamedTuple

from ..._base.errores import ArchivoInvalido
from ..._lectura import (
    Celda,
    Columna,
    Cuadro,
    clave,
    enumerar,
    es_nota,
    es_numero,
    escribir,
    falta,
    llenas,
    mostrar,
)
from .nombres import EDAD_MAXIMA, Edad, es_dato, leer_edad, papel, papel_de

_TOTAL = r"(gran |sub ?)?(total|totales|suma|sum|promedio)\b"


class Renglon(NamedTuple):
    """Una fila de datos. Su última celda es el rótulo del bloque en que está."""

    numero: int
    celdas: list[Celda]
    edad: Edad
    #: Cuántas columnas a la derecha están de verdad sus celdas, si viene de otro panel.
    corrida: int = 0

    def celda(self, columna: Columna) -> tuple[int, int, Celda]:
        return self.numero, columna.posicion + self.corrida, self.celdas[columna.posicion]


class Serie(NamedTuple):
    """Una función de la tabla: a cada edad, su fila, su columna y su celda."""

    columna: Columna
    celdas: dict[int, tuple[int, int, Celda]]


def columnas_de_edad(cuadro: Cuadro, edad_inicial: int | None) -> list[Columna]:
    """Las que se llaman así o, si no hay y no se da `edad_inicial`, la que contiene edades en orden."""
    if nombradas := [c for c in cuadro.columnas if papel(c) == "edad"]:
        return nombradas
    halladas = []
    for columna in cuadro.numericas if len(cuadro.numericas) > 1 else ():
        celdas = [
            f[columna.posicion] for _, f in cuadro.muestra if len(llenas(f)) > 1 and len(f) > columna.posicion
        ]
        edades = [edad.inicio for edad in map(leer_edad, celdas) if edad]
        suben = sum(0 < b - a <= 10 for a, b in pairwise(edades))
        if papel(columna) is None and suben >= max(1, 0.6 * (len(celdas) - 1)):
            halladas.append((columna, edades[0]))
    if len(halladas) > 1:
        halladas = [par for par in halladas if par[0].partes] or halladas
    if len(halladas) == 1:
        columna, primera = halladas[0]
        # Bajo un encabezado vacío, 0, 1, 2… o 1, 2, 3… puede ser solo el número de fila de pandas o de R.
        if not (cuadro.encabezado and not columna.partes and primera <= 1):
            return [columna]
        if edad_inicial is None:
            raise ArchivoInvalido(
                f"{cuadro.origen}: la columna {columna}, sin nombre, empieza en {primera} y puede ser la "
                f"edad o el número de fila. Indica la primera edad con edad_inicial={primera} o la que sea."
            )
    if edad_inicial is None:
        raise ArchivoInvalido(
            f"{cuadro.origen} no tiene una columna de edades reconocible. Si hay una fila por año, indica la "
            "primera edad, por ejemplo con edad_inicial=0; si no, llama «edad» a la columna de edades."
        )
    return []


def leer_renglones(cuadro: Cuadro, edad: Columna | None) -> tuple[list[Renglon], list[str]]:
    """Las filas de datos y, aparte, los textos que las rodean."""
    textos = [" ".join(map(escribir, llenas(celdas))) for _, celdas in cuadro.titulos]
    bloque = textos[-1] if textos else ""
    numericas = [c.posicion for c in cuadro.numericas]
    rotulos = [c.posicion for c in cuadro.columnas if c != edad and papel(c) is None]
    renglones: list[Renglon] = []
    suelta = None
    for numero, celdas in cuadro.filas():
        if not (presentes := llenas(celdas)):
            continue
        leida = leer_edad(celdas[edad.posicion]) if edad else Edad(0)
        primera, cifras = escribir(presentes[0]), llenas([celdas[j] for j in numericas])
        es_texto = not any(es_dato(c) or (falta(c) and clave(c)) for c in cifras)
        al_margen = es_nota(celdas) or primera.endswith(":") or re.match(_TOTAL, clave(primera))
        if es_texto or (al_margen and not (edad and leida)):
            textos.append(" ".join(map(escribir, presentes)))
            bloque = textos[-1] if len(presentes) == 1 else bloque
            if not edad and not al_margen and len(cifras) == len(numericas):
                suelta = suelta or (numero, cifras[0])
            continue
        if suelta:
            break
        if edad and leida is None:
            raise _no_es_edad(cuadro.lugar(numero, edad.posicion), celdas[edad.posicion])
        renglones.append(Renglon(numero, [*celdas, bloque], leida or Edad(0)))
    if suelta:  # Sin edades, saltarse una fila ilegible las correría todas un año.
        raise ArchivoInvalido(
            f"{cuadro.lugar(suelta[0], numericas[0])}: {mostrar(suelta[1])} no es un número. Corrígelo o, "
            "si es una nota, empiézala con «Nota:»."
        )
    for j in rotulos:
        _rellenar(renglones, j)
    if not renglones:
        raise ArchivoInvalido(f"{cuadro.origen} no tiene filas con una edad y un valor.")
    return renglones, textos


def _no_es_edad(lugar: str, celda: Celda) -> ArchivoInvalido:
    if hasattr(celda, "year") or re.match(r"[0-9]{1,2}-[a-zA-Z]{3}\b", escribir(celda)):
        remedio = "La hoja de cálculo convirtió en fecha un grupo como 1-4: escribe solo su primera edad."
    else:
        remedio = "Escríbela en años enteros, como 5, 5 años, 1-4 o 100 y más."
    causa = "falta la edad" if celda == "" else f"{mostrar(celda)} no es una edad"
    return ArchivoInvalido(f"{lugar}: {causa}. {remedio}")


def _rellenar(renglones: list[Renglon], j: int) -> None:
    """Repite hacia abajo un rótulo escrito solo al empezar su grupo, como el de una celda combinada."""
    escritos = [i for i, r in enumerate(renglones) if r.celdas[j] != ""]
    if escritos[:1] == [0] and all(
        renglones[i].edad.inicio < renglones[i - 1].edad.inicio for i in escritos[1:]
    ):
        for anterior, renglon in pairwise(renglones):
            if renglon.celdas[j] == "":
                renglon.celdas[j] = anterior.celdas[j]


def columna_de_funciones(cuadro: Cuadro, renglones: list[Renglon]) -> Columna | None:
    """En el formato largo, la columna que dice qué función trae cada fila."""
    for columna in cuadro.columnas:
        if columna not in cuadro.numericas:
            valores = Counter(r.celdas[columna.posicion] for r in renglones)
            if len(valores) <= 30 and any(papel_de(v) in ("qx", "lx", "px") for v in valores):
                hay_otra = any(papel(c) in ("qx", "lx", "px") for c in cuadro.numericas)
                return None if hay_otra else columna
    return None


def filtrar(
    cuadro: Cuadro, renglones: list[Renglon], filtro: Mapping[Any, Any] | None, funciones: Columna | None
) -> tuple[list[Renglon], str | None]:
    """Las filas que pasan el filtro y, si este nombra una función del formato largo, cuál."""
    pedida = None
    for condicion in cuadro.condiciones(filtro, _rotulos(cuadro, renglones)):
        elegidos = [r for r in renglones if condicion.cumple(r.celdas[condicion.columna.posicion])]
        condicion.exigir()
        if condicion.columna == funciones:
            pedida = escribir(elegidos[0].celdas[funciones.posicion])  # Las otras dan el grupo abierto.
        else:
            renglones = elegidos
    return renglones, pedida


def _rotulos(cuadro: Cuadro, renglones: list[Renglon]) -> list[Columna]:
    varios = len({r.celdas[-1] for r in renglones}) > 1
    return cuadro.columnas + [Columna(cuadro.ancho, ("bloque",))] * varios


def exigir_una_tabla(
    cuadro: Cuadro, renglones: list[Renglon], edad: Columna | None, funciones: Columna | None, filtro: Any
) -> None:
    """Falla si hay varias tablas apiladas, y propone el filtro que elige la primera."""
    llaves = [(r.edad.inicio, r.celdas[funciones.posicion] if funciones else "") for r in renglones]
    if edad and len(set(llaves)) == len(llaves):
        return
    rotulos = {}
    for columna in _rotulos(cuadro, renglones):
        valores = Counter(escribir(r.celdas[columna.posicion]) for r in renglones)
        numerica = columna in cuadro.numericas
        if columna in (edad, funciones) or papel(columna) or not 1 < len(valores) <= len(renglones) / 2:
            continue
        if not numerica or (min(valores.values()) > 1 and all(v.isdigit() for v in valores)):
            rotulos[columna] = list(valores)
    ejemplo, restantes = dict(filtro or {}), renglones
    for columna in rotulos:
        primero = escribir(restantes[0].celdas[columna.posicion])
        elegidos = [r for r in restantes if escribir(r.celdas[columna.posicion]) == primero]
        if len(elegidos) < len(restantes):
            ejemplo[columna.nombre or columna.posicion + 1], restantes = primero, elegidos
    if rotulos:
        opciones = "; ".join(f"{c} vale {enumerar(map(mostrar, v), 12)}" for c, v in rotulos.items())
        raise ArchivoInvalido(
            f"{cuadro.origen} trae varias tablas: {opciones}. Elige una, por ejemplo con filtro={ejemplo!r}."
        )
    vistas: dict[Any, int] = {}
    for llave, renglon in zip(llaves, renglones, strict=True):
        if edad and vistas.setdefault(llave, renglon.numero) != renglon.numero:
            raise ArchivoInvalido(
                f"{cuadro.lugar(renglon.numero, edad.posicion)}: la edad {llave[0]} ya está en la fila "
                f"{vistas[llave]}. Corrígela o, si son dos tablas, distínguelas con una columna y usa "
                "filtro=."
            )


def series(renglones: list[Renglon], columnas: list[Columna], funciones: Columna | None) -> list[Serie]:
    """Una serie por columna o, en el formato largo, por función."""
    if funciones is None:
        return [Serie(c, {r.edad.inicio: r.celda(c) for r in renglones}) for c in columnas]
    variables = [c for c in columnas if len({r.celdas[c.posicion] for r in renglones}) > 1]
    variables = [c for c in variables if any(es_numero(r.celdas[c.posicion]) for r in renglones)]
    halladas: dict[tuple[Celda, Columna], Serie] = {}
    for columna in variables:
        for r in renglones:
            funcion = escribir(r.celdas[funciones.posicion])
            partes = (funcion, *columna.partes) if len(variables) > 1 else (funcion,)
            nueva = Serie(Columna(len(halladas), partes), {})
            halladas.setdefault((funcion, columna), nueva).celdas[r.edad.inicio] = r.celda(columna)
    return list(halladas.values())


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


def unir_paneles(
    cuadro: Cuadro, renglones: list[Renglon], de_edad: list[Columna], columnas: list[Columna]
) -> tuple[list[Renglon], list[Columna]]:
    """Con varias columnas de edad, o dicen lo mismo, o la tabla sigue en otro panel, como en un impreso."""
    paneles: list[list[Renglon]] = []
    for edad in de_edad:
        paneles.append([])
        for numero, celdas in cuadro.filas():
            if leida := leer_edad(celdas[edad.posicion]):
                paneles[-1].append(Renglon(numero, [*celdas[edad.posicion - de_edad[0].posicion :]], leida))
    primeras = {r.numero: r.edad.inicio for r in paneles[0]}
    if all(primeras.get(r.numero) == r.edad.inicio for panel in paneles for r in panel):
        return renglones, columnas
    paso = de_edad[1].posicion - de_edad[0].posicion
    propias = [c for c in columnas if c.posicion < de_edad[1].posicion]
    repetidas = all(
        c.partes == cuadro.columnas[c.posicion - paso].partes for c in columnas if c not in propias
    )
    seguidos = all(a and b and a[-1].edad.inicio < b[0].edad.inicio for a, b in pairwise(paneles))
    if not (repetidas and seguidos and paso > 1):
        raise ArchivoInvalido(
            f"{cuadro.origen} tiene varias columnas de edad que no coinciden: las n.º "
            f"{enumerar(c.posicion + 1 for c in de_edad)}. Deja cada tabla en su propia hoja o archivo."
        )
    relleno = [""] * (cuadro.ancho + 1)
    return [
        r._replace(
            celdas=(r.celdas + relleno)[: cuadro.ancho + 1], corrida=edad.posicion - de_edad[0].posicion
        )
        for edad, panel in zip(de_edad, paneles, strict=True)
        for r in panel
    ], propias
