"""Reparte las filas de una tabla en series: una función de la edad por columna, o por rótulo."""

from itertools import pairwise
from typing import NamedTuple

from actuarial._base.errores import ArchivoInvalido
from actuarial._base.tipos import Arreglo
from actuarial._lectura.celdas import Celda, enumerar, escribir
from actuarial._lectura.cuadro import Columna, Cuadro
from actuarial._lectura.filtro import Filtro, con_filtro
from actuarial._lectura.numeros import aproximar, es_numero
from actuarial.biometria._lector.edades import columnas_de_edad, numerar, revisar_edades
from actuarial.biometria._lector.filas import (
    Renglon,
    columna_de_funciones,
    exigir_una_tabla,
    filas_ajenas,
    filtrar,
    leer_renglones,
)
from actuarial.biometria._lector.nombres import Edad, contiene, leer_edad, papel


class Serie(NamedTuple):
    """Una función de la tabla: a cada edad, su fila, su columna y su celda."""

    columna: Columna
    celdas: dict[int, tuple[int, int, Celda]]
    #: Las edades de su tabla, tal como se escriben, y la columna que las trae.
    edades: dict[int, Edad]
    de_edad: Columna | None

    def celda(self, edad: int) -> Celda:
        return self.celdas[edad][2] if edad in self.celdas else ""

    def aproximada(self) -> Arreglo:
        """Sus números por orden de edad, para ver qué forma tienen."""
        return aproximar([self.celda(edad) for edad in sorted(self.edades)])


class Contenido(NamedTuple):
    """Las series de un cuadro y lo que hace falta para elegir una y contar de dónde sale."""

    cuadro: Cuadro
    series: list[Serie]
    textos: list[str]
    #: La serie que nombra el usuario con `columna` o, en el formato largo, con `filtro`.
    pedida: str | int | None
    desde: int | None
    filtro: Filtro
    ajenas: set[int]

    def procedencia(self, leido: list[str]) -> str:
        if self.ajenas:
            leido = [*leido, f"filas ajenas a la tabla, que no se leen: {enumerar(sorted(self.ajenas), 5)}"]
        return f"{con_filtro(self.cuadro.origen, self.filtro)}: {'; '.join(leido)}."


class _Panel(NamedTuple):
    """Una columna de edades con las columnas y las filas que le corresponden."""

    edad: Columna | None
    columnas: list[Columna]
    renglones: list[Renglon]


def _dicen_lo_mismo(cuadro: Cuadro, de_edad: list[Columna]) -> bool:
    for _, celdas in cuadro.crudas():
        primera, *otras = (
            leer_edad(celdas[c.posicion]) if c.posicion < len(celdas) else None for c in de_edad
        )
        if any(otra and (not primera or otra.inicio != primera.inicio) for otra in otras):
            return False
    return True


def _repartir(
    cuadro: Cuadro, de_edad: list[Columna], columnas: list[Columna]
) -> dict[Columna, list[Columna]]:
    """Cada columna usa las edades que tiene más cerca a su izquierda."""
    limites = [0, *(c.posicion for c in de_edad[1:]), cuadro.ancho]
    reparto = {
        edad: [c for c in columnas if desde <= c.posicion < hasta]
        for edad, (desde, hasta) in zip(de_edad, pairwise(limites), strict=True)
    }
    if not all(reparto.values()):
        raise ArchivoInvalido(
            f"{cuadro.origen} tiene varias columnas de edad que no coinciden: las n.º "
            f"{enumerar(c.posicion + 1 for c in de_edad)}. Deja una sola, o pon cada una delante de su tabla."
        )
    return reparto


def _continuar(paneles: list[_Panel]) -> list[_Panel]:
    """Une los paneles si son una sola tabla que sigue en el de al lado, como en un impreso."""
    primero = paneles[0]
    repetidos = all([c.partes for c in p.columnas] == [c.partes for c in primero.columnas] for p in paneles)
    seguidos = all(a.renglones[-1].edad.inicio < b.renglones[0].edad.inicio for a, b in pairwise(paneles))
    if not (repetidos and seguidos):
        return paneles
    renglones = []
    for panel in paneles:
        corrida = panel.columnas[0].posicion - primero.columnas[0].posicion
        for renglon in panel.renglones:
            celdas = list(renglon.celdas)
            for propia, suya in zip(primero.columnas, panel.columnas, strict=True):
                celdas[propia.posicion] = renglon.celdas[suya.posicion]
            renglones.append(renglon._replace(celdas=celdas, corrida=corrida))
    return [primero._replace(renglones=renglones)]


def _paneles(
    cuadro: Cuadro, de_edad: list[Columna], una_edad: bool
) -> tuple[list[_Panel], list[str], set[int]]:
    """Las tablas que hay una al lado de otra con sus propias edades, los textos y las filas ajenas."""
    columnas = [c for c in cuadro.columnas if c not in de_edad and (c in cuadro.numericas or papel(c))]
    if len(de_edad) < 2 or una_edad or _dicen_lo_mismo(cuadro, de_edad):
        edad = de_edad[0] if de_edad else None
        ajenas = filas_ajenas(cuadro, edad) if edad else set()
        renglones, textos = leer_renglones(cuadro, edad, ajenas, set())
        return [_Panel(edad, columnas, renglones)], textos, ajenas
    paneles, ajenas = [], set.intersection(*(filas_ajenas(cuadro, edad) for edad in de_edad))
    for edad, propias in _repartir(cuadro, de_edad, columnas).items():
        tapadas = {c.posicion for c in de_edad + columnas if c != edad and c not in propias}
        renglones, textos = leer_renglones(cuadro, edad, ajenas, tapadas)
        paneles.append(_Panel(edad, propias, renglones))
    return _continuar(paneles), textos, ajenas


def _separar(panel: _Panel, funciones: Columna | None) -> list[Serie]:
    """Una serie por columna o, en el formato largo, por función."""
    edad, columnas, renglones = panel
    edades = {r.edad.inicio: r.edad for r in renglones}
    if funciones is None:
        return [Serie(c, {r.edad.inicio: r.celda(c) for r in renglones}, edades, edad) for c in columnas]
    variables = [c for c in columnas if len({r.celdas[c.posicion] for r in renglones}) > 1]
    variables = [c for c in variables if any(es_numero(r.celdas[c.posicion]) for r in renglones)]
    halladas: dict[tuple[Celda, Columna], Serie] = {}
    for columna in variables:
        for r in renglones:
            funcion = escribir(r.celdas[funciones.posicion])
            partes = (funcion, *columna.partes) if len(variables) > 1 else (funcion,)
            nueva = Serie(Columna(len(halladas), partes), {}, edades, edad)
            halladas.setdefault((funcion, columna), nueva).celdas[r.edad.inicio] = r.celda(columna)
    return list(halladas.values())


def _series_de(
    cuadro: Cuadro, panel: _Panel, filtro: Filtro, desde: int | None
) -> tuple[list[Serie], str | None]:
    """Las series de la única tabla que deja el filtro, y la función que este nombre."""
    funciones = columna_de_funciones(cuadro, panel.renglones)
    renglones, pedida = filtrar(cuadro, panel.renglones, filtro, funciones)
    exigir_una_tabla(cuadro, renglones, panel.edad, funciones, filtro)
    if panel.edad is None:
        renglones = numerar(cuadro, renglones, desde or 0, funciones)
    por_edad = {r.edad.inicio: r for r in renglones if r.edad.inicio >= (desde or 0)}
    if desde is not None and desde not in por_edad:
        raise ArchivoInvalido(
            f"{cuadro.origen} no tiene una fila que empiece a la edad {desde}; la primera es "
            f"{renglones[0].edad.inicio}. Quita edad_inicial o indica una edad del archivo."
        )
    if panel.edad:
        revisar_edades(cuadro, [por_edad[x] for x in sorted(por_edad)], panel.edad)
    return _separar(panel._replace(renglones=renglones), funciones), pedida


def leer_series(
    cuadro: Cuadro, columna: str | int | None, filtro: Filtro, desde: int | None, *, una_edad: bool = False
) -> Contenido:
    """Las series del cuadro desde una edad. Con `una_edad`, solo cuenta la primera columna de edades."""
    paneles, textos, ajenas = _paneles(cuadro, columnas_de_edad(cuadro, desde), una_edad)
    # Una errata en la tabla de al lado no impide leer la que se pide.
    pedidos = [
        p for p in paneles if any(contiene(c, str(columna)) or c.posicion + 1 == columna for c in p.columnas)
    ]
    series, pedida = [], None
    for panel in pedidos if columna is not None and pedidos else paneles:
        propias, pedida = _series_de(cuadro, panel, filtro, desde)
        series += propias
    largo = any(s.columna not in cuadro.columnas for s in series)
    if largo and isinstance(columna, str) and not any(contiene(s.columna, columna) for s in series):
        cuadro.buscar(columna, "columna", [s.columna for s in series] + paneles[0].columnas)
        columna = None  # Nombraba la columna de los valores, que es la de todas las funciones.
    return Contenido(cuadro, series, textos, pedida if columna is None else columna, desde, filtro, ajenas)
