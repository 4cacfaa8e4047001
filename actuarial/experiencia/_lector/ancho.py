"""El formato ancho: una matriz, con rótulos o sin ellos, entre títulos, totales y notas."""

from itertools import pairwise
from typing import NamedTuple

from actuarial._base.errores import ArchivoInvalido
from actuarial._lectura.celdas import Celda, Fila, Hoja, clave, en_linea, escribir, falta, llenas, mostrar
from actuarial._lectura.cuadro import Columna
from actuarial._lectura.encabezado import es_nota
from actuarial._lectura.filtro import Filtro, condiciones, exigir_filtro
from actuarial._lectura.numeros import es_numero
from actuarial.experiencia._lector.matriz import Dato, Matriz
from actuarial.experiencia._lector.periodos import (
    DESARROLLO,
    ORIGEN,
    dice,
    empiezan_un_eje,
    es_raya,
    es_total,
    periodo,
)

_BLOQUE = Columna(-1, ("bloque",))


class Bloque(NamedTuple):
    """Una matriz de la hoja: sus títulos, su encabezado (vacío si no tiene) y sus filas de datos."""

    titulos: list[list[Celda]]
    encabezado: list[Celda]
    filas: list[Fila]
    columnas: range
    #: La posición de los rótulos de las filas.
    rotulos: int | None


def _celda(celdas: list[Celda], j: int | None) -> Celda:
    return celdas[j] if j is not None and j < len(celdas) else ""


def columnas_rotuladas(celdas: list[Celda]) -> range:
    """Las posiciones de los periodos en orden que hacen de la fila un encabezado; ninguna si no lo es."""
    periodos = [periodo(c) for c in celdas]
    inicio = next((j for j, par in enumerate(pairwise(periodos)) if empiezan_un_eje(*par)), None)
    if inicio is None or any(map(es_numero, celdas[:inicio])):
        return range(0)
    fin = next((j for j in range(inicio, len(celdas)) if not periodos[j]), len(celdas))
    valores = [p for p in periodos[inicio:fin] if p]
    en_orden = sorted(set(valores)) in (valores, valores[::-1])
    hay_montos = any(es_numero(c) and not periodo(c) for c in celdas[fin:])
    return range(inicio, fin) if en_orden and not hay_montos else range(0)


def _con_cifras(celdas: list[Celda]) -> int:
    """Cuántas celdas son números o rayas, o serían números sin una errata."""
    return (
        0 if es_nota(celdas) else sum(es_numero(c) or es_raya(c) or escribir(c)[:1].isdigit() for c in celdas)
    )


def _columna_de_rotulos(filas: list[Fila], hasta: int) -> int | None:
    """A la izquierda de los datos, la última con periodos del calendario, con otros periodos o con textos."""
    puntos = {}
    for j in range(hasta):
        if celdas := llenas([_celda(fila, j) for _, fila in filas[:3]]):
            leido = periodo(celdas[0])
            if leido or not es_numero(celdas[0]):
                puntos[j] = (bool(leido and leido.calendario), bool(leido), j)
    return max(puntos, key=puntos.__getitem__, default=None)


def _cuerpo(origen: str, filas: list[Fila], columnas: range, rotulos: int | None) -> list[Fila]:
    """Las filas de datos: sin textos ni totales, y hasta donde empiece otra cosa, como unos factores."""
    cuerpo: list[Fila] = []
    hubo_texto, anteriores = False, 0
    for numero, celdas in filas:
        rotulo, datos = _celda(celdas, rotulos), celdas[columnas.start : columnas.stop]
        cifras = _con_cifras(datos) or (bool(periodo(rotulo)) and not all(map(falta, datos)))
        if not cifras or any(map(es_total, celdas[: columnas.start])) or es_nota(celdas[: columnas.start]):
            hubo_texto = True
            continue
        if cuerpo:
            primero, aparte = _celda(cuerpo[0][1], rotulos), hubo_texto or numero > cuerpo[-1][0] + 1
            if (
                hubo_texto
                and cifras > anteriores
                and rotulo == primero
                and len(llenas(celdas[: columnas.start])) < 2
            ):
                break
            if periodo(primero) and not periodo(rotulo):
                if not escribir(rotulo)[:1].isdigit() and (aparte or cifras > anteriores):
                    hubo_texto = True
                    continue
                raise ArchivoInvalido(
                    f"{origen}, fila {numero}: {mostrar(rotulo)} no es un periodo, como sí lo es "
                    f"{mostrar(primero)}. Corrígelo o, si la fila no es del triángulo, empiézala con «Nota:»."
                )
        cuerpo.append((numero, celdas))
        hubo_texto, anteriores = False, cifras
    return cuerpo


def _titulos(filas: list[Fila]) -> list[list[Celda]]:
    """Las últimas filas, mientras sean de texto, de abajo arriba."""
    titulos = []
    for _, celdas in reversed(filas):
        if sum(map(es_numero, celdas)) > 1 or es_numero(llenas(celdas)[0]):
            break
        titulos.append(celdas)
    return titulos


def _bloque_rotulado(origen: str, encima: list[Fila], cabecera: Fila, debajo: list[Fila]) -> Bloque:
    numero, encabezado = cabecera
    if (
        columnas_rotuladas(encabezado).start == 0
        and debajo
        and len(llenas(debajo[0][1])) == len(encabezado) + 1
    ):
        encabezado = ["", *encabezado]  # R no escribe la esquina.
    columnas = columnas_rotuladas(encabezado)
    rotulos = _columna_de_rotulos(debajo, columnas.start)
    filas = _cuerpo(origen, debajo, columnas, rotulos)
    # A la derecha puede haber totales o primas, que llenan su columna, pero no más peldaños del triángulo.
    siguientes = sum(es_numero(_celda(celdas, columnas.stop)) for _, celdas in filas)
    otro_eje = sum(bool(periodo(c)) for c in encabezado[columnas.stop :]) > 1
    if otro_eje or (0 < siguientes <= len(filas) / 2 and not es_total(_celda(encabezado, columnas.stop))):
        raise ArchivoInvalido(
            f"{origen}, fila {numero}: los periodos del encabezado acaban en la columna {columnas.stop}, "
            "pero los datos siguen. Corrige el rótulo siguiente o, si es otro triángulo, ponlo debajo o en "
            "otra hoja."
        )
    return Bloque(_titulos(encima), encabezado, filas, columnas, rotulos)


def _abre_los_datos(celdas: list[Celda]) -> bool:
    """Si trae varios números, o empieza con uno y sigue: una primera fila con erratas no es un título."""
    primera, *otras = llenas(celdas)
    return any(map(es_numero, celdas)) and (_con_cifras(celdas) > 1 or (es_numero(primera) and bool(otras)))


def _bloque_sin_encabezado(origen: str, filas: list[Fila]) -> Bloque:
    """Su primera columna son rótulos si no parecen montos."""
    inicio = next((i for i, (_, celdas) in enumerate(filas) if _abre_los_datos(celdas)), len(filas))
    if len(filas) < inicio + 2:
        return Bloque([], [], [], range(0), None)
    titulos, (numero, primera), (_, segunda) = _titulos(filas[:inicio]), *filas[inicio : inicio + 2]
    j = min(next(j for j, celda in enumerate(fila) if celda != "") for fila in (primera, segunda))
    a, b = periodo(primera[j]), periodo(_celda(segunda, j))
    if b and not _con_cifras([primera[j]]) and not a:
        raise ArchivoInvalido(
            f"{origen}, fila {numero}: parece el encabezado, pero no trae periodos seguidos, como 0, 1, 2 o "
            "12, 24, 36. Corrígelo."
        )
    if a and a == b and a.calendario and titulos:
        raise ArchivoInvalido(
            f"{origen}, fila {numero}: el origen {mostrar(primera[j])} se repite, como en un triángulo "
            "largo, pero ninguna otra columna trae periodos, como 1, 2, 3 o 31/12/2024. Corrige la del "
            "desarrollo."
        )
    son_textos = not any(es_numero(c := _celda(fila, j)) or es_raya(c) for fila in (primera, segunda))
    rotulada = son_textos or empiezan_un_eje(a, b)
    ancho = max(len(celdas) for _, celdas in filas[inicio:])
    totales = [k for k, nombre in enumerate(titulos[0] if titulos else []) if k > j + 1 and es_total(nombre)]
    columnas, rotulos = range(j + rotulada, min([ancho, *totales])), j if rotulada else None
    return Bloque(titulos, [], _cuerpo(origen, filas[inicio:], columnas, rotulos), columnas, rotulos)


def bloques(hoja: Hoja) -> list[Bloque]:
    """Las matrices de una hoja, una debajo de otra."""
    filas = list(hoja.filas())
    inicios = {i: c.start for i, (_, celdas) in enumerate(filas[:-2]) if (c := columnas_rotuladas(celdas))}
    # Más a la izquierda que el primer encabezado, «1, 2, 3» es un origen y sus montos.
    cabeceras = [i for i, inicio in inicios.items() if inicio >= inicios[min(inicios)]]
    hallados = [
        _bloque_rotulado(hoja.origen, filas[:i], filas[i], filas[i + 1 : fin])
        for i, fin in pairwise([*cabeceras, len(filas)])
    ] or [_bloque_sin_encabezado(hoja.origen, filas)]
    return [bloque for bloque in hallados if len(bloque.filas) > 1]


def _elegir_filas(origen: str, hallados: list[Bloque], filtro: Filtro) -> Bloque:
    """El único triángulo que deja el filtro, que mira el título de cada bloque y los textos de cada fila."""
    titulos = [next((en_linea(t) for t in b.titulos if not _nombra_un_eje(t)), "") for b in hallados]
    if len(set(llenas(titulos))) < len(hallados):
        titulos = [str(n) for n in range(1, len(hallados) + 1)]
    primero = hallados[0]
    rotulos = {_BLOQUE: [t for t, b in zip(titulos, hallados, strict=True) for _ in b.filas]}
    filas = [(bloque, fila) for bloque in hallados for fila in bloque.filas]
    for j in range(primero.columnas.start):
        if j != primero.rotulos:
            nombre = tuple(llenas([escribir(_celda(primero.encabezado, j))]))
            rotulos[Columna(j, nombre)] = [escribir(_celda(celdas, j)) for _, (_, celdas) in filas]
    quedan = list(range(len(filas)))
    for condicion in condiciones(origen, filtro, list(rotulos)):
        quedan = [i for i in quedan if condicion.cumple(rotulos[condicion.columna][i])]
        condicion.exigir()
    rotulos = {columna: [valores[i] for i in quedan] for columna, valores in rotulos.items()}
    exigir_filtro(origen, "varios triángulos", {_BLOQUE: rotulos[_BLOQUE]}, None, filtro)
    bloque = filas[quedan[0]][0]
    if bloque.rotulos is not None:
        llaves = [_celda(filas[i][1][1], bloque.rotulos) for i in quedan]
        exigir_filtro(origen, "varios triángulos", rotulos, llaves, filtro)
    return bloque._replace(filas=[filas[i][1] for i in quedan])


def _nombra_un_eje(celdas: list[Celda]) -> bool:
    """Si es una fila como «Año de desarrollo», puesta sobre las columnas."""
    texto = en_linea(celdas)
    return celdas[0] == "" and len(clave(texto).split()) <= 4 and dice(f"{ORIGEN}|{DESARROLLO}", texto)


def _traspuesta(bloque: Bloque, de_filas: list[Celda]) -> bool | None:
    """Si las palabras que hay sobre las columnas o junto a las filas dicen cuáles son los orígenes."""
    encima = bloque.titulos[0] if bloque.titulos and _nombra_un_eje(bloque.titulos[0]) else []
    columnas = en_linea(encima + bloque.encabezado[bloque.columnas.start : bloque.columnas.stop])
    esquina = en_linea(bloque.encabezado[: bloque.columnas.start])
    for texto, es_de_columnas in ((columnas, True), (en_linea(de_filas), False)):
        if dice(ORIGEN, texto) != dice(DESARROLLO, texto):
            return dice(ORIGEN, texto) == es_de_columnas
    return False if dice(ORIGEN, esquina) and not dice(DESARROLLO, esquina) else None


def matriz_ancha(origen: str, hallados: list[Bloque], filtro: Filtro) -> Matriz:
    """La matriz del bloque elegido."""
    bloque = _elegir_filas(origen, hallados, filtro)
    de_filas = (
        [] if bloque.rotulos is None else [_celda(celdas, bloque.rotulos) for _, celdas in bloque.filas]
    )
    textos = [en_linea(bloque.encabezado[: bloque.columnas.stop]), *map(escribir, (filtro or {}).values())]
    return Matriz(
        [[Dato(_celda(celdas, j), numero, j) for j in bloque.columnas] for numero, celdas in bloque.filas],
        de_filas,
        bloque.encabezado[bloque.columnas.start : bloque.columnas.stop],
        textos + [en_linea(titulo) for titulo in bloque.titulos],
        _traspuesta(bloque, de_filas),
        f"filas {bloque.filas[0][0]} a {bloque.filas[-1][0]}",
    )
