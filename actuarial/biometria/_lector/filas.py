"""De las filas de un archivo a las de una sola tabla: textos, bloques al pie y tablas apiladas."""

import re
from collections import Counter
from itertools import pairwise
from typing import Any, NamedTuple

from actuarial._base.errores import ArchivoInvalido
from actuarial._lectura.celdas import Celda, Fila, clave, en_linea, escribir, falta, llenas, mostrar
from actuarial._lectura.cuadro import Columna, Cuadro
from actuarial._lectura.encabezado import es_nota
from actuarial._lectura.filtro import Filtro, condiciones, exigir_filtro
from actuarial.biometria._lector.nombres import Edad, es_dato, leer_edad, papel, papel_de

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


def _celda(celdas: list[Celda], j: int) -> Celda:
    return celdas[j] if j < len(celdas) else ""


def _edad_de(cuadro: Cuadro, celdas: list[Celda], edad: Columna) -> Edad | None:
    """En los extremos de una tabla selecta, x puede ir en blanco: entonces la da la columna «x+2»."""
    if (celda := _celda(celdas, edad.posicion)) != "":
        return leer_edad(celda)
    for columna in cuadro.columnas:
        suma = re.fullmatch(r"x ?\+ ?([0-9]{1,2})", columna.nombre)
        if suma and (alcanzada := leer_edad(_celda(celdas, columna.posicion))):
            return Edad(alcanzada.inicio - int(suma[1]))
    return None


def _al_margen(celdas: list[Celda]) -> bool:
    """Si la fila empieza como una nota, una ficha o un total."""
    primera = escribir(llenas(celdas)[0])
    return es_nota(celdas) or primera.endswith(":") or bool(re.match(_TOTAL, clave(primera)))


def _es_texto(cuadro: Cuadro, celdas: list[Celda], edad: Columna | None) -> bool:
    cifras = [_celda(celdas, c.posicion) for c in cuadro.numericas]
    if not any(es_dato(c) or (falta(c) and clave(c)) for c in cifras):
        return True
    return _al_margen(celdas) and not (edad and leer_edad(_celda(celdas, edad.posicion)))


def _bloques(cuadro: Cuadro, edad: Columna) -> list[tuple[list[Fila], list[Fila]]]:
    """Los textos y los datos de cada bloque. Un bloque acaba en una línea en blanco o en un texto."""
    bloques: list[tuple[list[Fila], list[Fila]]] = [([], [])]
    for numero, celdas in cuadro.crudas():
        texto, datos = celdas in cuadro.encabezado or _es_texto(cuadro, celdas, edad), bloques[-1][1]
        if datos and (texto or numero > datos[-1][0] + 1):
            bloques.append(([], []))
        bloques[-1][0 if texto else 1].append((numero, celdas))
    return bloques


def filas_ajenas(cuadro: Cuadro, edad: Columna) -> set[int]:
    """Las de los bloques que siguen a la tabla y son de otra cosa, como los parámetros de un ajuste.

    Un bloque es ajeno si no trae ninguna edad, o si tiene un encabezado propio que no es el de una tabla de
    vida y sus números ni continúan las edades ni vuelven a empezarlas.
    """
    ajenas: set[int] = set()
    vistas: list[int] = []
    for textos, datos in _bloques(cuadro, edad):
        celdas = [_celda(fila, edad.posicion) for _, fila in datos]
        edades = [leida.inicio for _, fila in datos if (leida := _edad_de(cuadro, fila, edad))]
        if not vistas or not datos:
            ajeno = False
        elif not edades:
            ajeno = len(datos) > 1 or bool(textos) or escribir(celdas[0])[:1].isalpha()
        else:
            nombres = llenas(textos[-1][1]) if textos else []
            sigue = edades[0] == vistas[0] or 0 < edades[0] - vistas[-1] <= 10
            ajeno = len(nombres) > 1 and not any(map(papel_de, nombres)) and not sigue
        if ajeno:
            ajenas.update(numero for numero, _ in datos)
        else:
            vistas += edades
    return ajenas


def leer_renglones(
    cuadro: Cuadro, edad: Columna | None, ajenas: set[int], tapadas: set[int]
) -> tuple[list[Renglon], list[str]]:
    """Las filas de datos y, aparte, los textos que las rodean. Las columnas `tapadas` son de otra tabla."""
    textos = [en_linea(celdas) for _, celdas in cuadro.titulos]
    bloque = textos[-1] if textos else ""
    numericas = [c.posicion for c in cuadro.numericas]
    renglones: list[Renglon] = []
    suelta = None
    for numero, celdas in cuadro.filas(fila for fila in cuadro.crudas() if fila[0] not in ajenas):
        if not llenas(celdas):
            continue
        if _es_texto(cuadro, celdas, edad):
            textos.append(en_linea(celdas))
            bloque = textos[-1] if len(llenas(celdas)) == 1 else bloque
            if not edad and not _al_margen(celdas) and all(celdas[j] != "" for j in numericas):
                suelta = suelta or (numero, celdas[numericas[0]])
            continue
        if suelta:
            break
        celdas = ["" if j in tapadas else celda for j, celda in enumerate(celdas)]
        if tapadas and (all(falta(celdas[j]) for j in numericas) or _es_texto(cuadro, celdas, edad)):
            continue  # Esta tabla es más corta que la de al lado.
        leida = _edad_de(cuadro, celdas, edad) if edad else Edad(0)
        if edad and leida is None:
            raise _no_es_edad(cuadro.lugar(numero, edad.posicion), celdas[edad.posicion])
        renglones.append(Renglon(numero, [*celdas, bloque], leida or Edad(0)))
    if suelta:  # Sin edades, saltarse una fila ilegible las correría todas un año.
        raise ArchivoInvalido(
            f"{cuadro.lugar(suelta[0], numericas[0])}: {mostrar(suelta[1])} no es un número. Corrígelo o, "
            "si es una nota, empiézala con «Nota:»."
        )
    for columna in cuadro.columnas:
        if columna != edad and papel(columna) is None:
            _rellenar(renglones, columna.posicion)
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
    cuadro: Cuadro, renglones: list[Renglon], filtro: Filtro, funciones: Columna | None
) -> tuple[list[Renglon], str | None]:
    """Las filas que pasan el filtro y, si este nombra una función del formato largo, cuál."""
    pedida = None
    for condicion in condiciones(cuadro.origen, filtro, _rotulos(cuadro, renglones)):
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
    cuadro: Cuadro, renglones: list[Renglon], edad: Columna | None, funciones: Columna | None, filtro: Filtro
) -> None:
    """Falla si hay varias tablas apiladas, y propone el filtro que elige la primera."""
    llaves = [(r.edad.inicio, r.celdas[funciones.posicion] if funciones else "") for r in renglones]
    rotulos = {}
    for columna in _rotulos(cuadro, renglones):
        valores = [escribir(r.celdas[columna.posicion]) for r in renglones]
        veces = Counter(valores)
        # Un periodo como 2020.5 también distingue tablas, pero sin edades no se sabría que no es un valor.
        es_codigo = min(veces.values()) > 1 and (
            all(map(str.isdigit, veces)) or (edad and len(veces) < veces[valores[0]])
        )
        es_rotulo = len(veces) <= len(valores) / 2 and (columna not in cuadro.numericas or es_codigo)
        if es_rotulo and columna not in (edad, funciones) and not papel(columna):
            rotulos[columna] = valores
    exigir_filtro(cuadro.origen, "varias tablas", rotulos, llaves if edad else None, filtro)
    vistas: dict[Any, int] = {}
    for llave, renglon in zip(llaves, renglones, strict=True):
        if edad and vistas.setdefault(llave, renglon.numero) != renglon.numero:
            raise ArchivoInvalido(
                f"{cuadro.lugar(renglon.numero, edad.posicion)}: la edad {llave[0]} ya está en la fila "
                f"{vistas[llave]}. Corrígela o, si son dos tablas, distínguelas con una columna y usa "
                "filtro=."
            )
