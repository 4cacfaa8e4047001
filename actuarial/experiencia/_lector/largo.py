"""El formato largo: una fila por origen y desarrollo."""

from collections import Counter
from itertools import pairwise

from actuarial._base.errores import ArchivoInvalido
from actuarial._lectura.celdas import Celda, Fila, en_linea, escribir, llenas, mostrar
from actuarial._lectura.cuadro import Columna, Cuadro
from actuarial._lectura.encabezado import es_nota
from actuarial._lectura.filtro import Filtro, condiciones, exigir_filtro
from actuarial._lectura.numeros import es_numero
from actuarial.experiencia._lector.ancho import columnas_rotuladas
from actuarial.experiencia._lector.matriz import Dato, Matriz
from actuarial.experiencia._lector.periodos import (
    DESARROLLO,
    ORIGEN,
    dice,
    empiezan_un_eje,
    es_total,
    periodo,
)


def es_nombre(celda: Celda) -> bool:
    """Si la celda nombra uno de los dos ejes."""
    return dice(ORIGEN, celda) or dice(DESARROLLO, celda)


def es_dato(celda: Celda) -> bool:
    """Si la celda es un número o un periodo del calendario."""
    return es_numero(celda) or bool(
        (leido := periodo(celda)) and leido.calendario and len(escribir(celda)) < 20
    )


def _es_eje(cuadro: Cuadro, columna: Columna) -> bool:
    """Si casi toda la columna son unos periodos que se repiten."""
    celdas = cuadro.primeras(columna)
    periodos = list(filter(None, map(periodo, celdas)))
    distintos = sorted(set(periodos))
    se_repiten = 1 < len(distintos) < len(periodos) and len(periodos) > 0.7 * len(celdas)
    seguidos = len({b.valor - a.valor for a, b in pairwise(distintos)}) == 1
    return se_repiten and (es_nombre(columna.nombre) or (seguidos and empiezan_un_eje(*distintos[:2])))


def ejes(cuadro: Cuadro) -> list[Columna]:
    """Las columnas de periodos: la del origen, la del desarrollo y las que sobren. Ninguna si no es largo."""
    posibles = [c for c in cuadro.columnas if _es_eje(cuadro, c)]
    primeras = [celdas for _, celdas in cuadro.titulos] + cuadro.encabezado
    if len(posibles) < 2 or any(map(columnas_rotuladas, primeras)):
        return []

    def como_origen(columna: Columna) -> tuple[bool, bool, bool, int]:
        """Sin nombres, el origen es el periodo del calendario más temprano o, si no hay, el primero."""
        meses = [p.valor for p in map(periodo, cuadro.primeras(columna)) if p and p.calendario]
        return dice(ORIGEN, columna.nombre), not dice(DESARROLLO, columna.nombre), bool(meses), -sum(meses)

    origen = max(posibles, key=como_origen)
    otras = sorted((c for c in posibles if c != origen), key=lambda c: not dice(DESARROLLO, c.nombre))
    return [origen, *otras]


def _filas(cuadro: Cuadro, origen: Columna, desarrollo: Columna, filtro: Filtro) -> list[Fila]:
    """Las que pasan el filtro, sin los totales ni las notas."""
    exigidas, filas = condiciones(cuadro.origen, filtro, cuadro.columnas), []
    for numero, celdas in cuadro.filas():
        sin_periodo = [c for c in (origen, desarrollo) if not periodo(celdas[c.posicion])]
        es_texto = len(llenas(celdas)) < 2 or not any(map(es_dato, celdas))
        if sin_periodo and (es_texto or es_nota(celdas) or any(map(es_total, celdas))):
            continue
        if sum(not c.cumple(celdas[c.columna.posicion]) for c in exigidas):
            continue
        if sin_periodo:
            j = sin_periodo[0].posicion
            raise ArchivoInvalido(
                f"{cuadro.lugar(numero, j)}: {mostrar(celdas[j])} no es un periodo. Corrígelo."
            )
        filas.append((numero, celdas))
    for condicion in exigidas:
        condicion.exigir()
    if not filas:
        raise ArchivoInvalido(f"{cuadro.origen}: ninguna fila cumple a la vez todo el filtro. Revísalo.")
    return filas


def _columna_de_montos(cuadro: Cuadro, filas: list[Fila], de_periodos: list[Columna]) -> Columna:
    """La única con números que cambia dentro de un origen, cosa que no hacen las primas ni los códigos."""
    origenes = [celdas[de_periodos[0].posicion] for _, celdas in filas]
    posibles = [c for c in cuadro.numericas if c not in de_periodos and (c.partes or not cuadro.encabezado)]
    variables = [
        c
        for c in posibles
        if len(set(zip(origenes, (f[c.posicion] for _, f in filas), strict=True))) > len(set(origenes))
    ]
    if not (candidatas := variables or posibles):
        raise ArchivoInvalido(f"{cuadro.origen}: ninguna columna parece de montos. Indica una con columna=.")
    if len(candidatas) > 1:
        candidatas.sort(key=lambda c: not dice(r"\b(pag\w+|paid)\b", c.nombre))
        raise cuadro.elegir_entre(candidatas, "los montos")
    return candidatas[0]


def matriz_larga(
    cuadro: Cuadro, de_periodos: list[Columna], columna: str | int | None, filtro: Filtro
) -> Matriz:
    """Pone cada monto en la fila de su origen y la columna de su desarrollo."""
    origen, desarrollo = de_periodos[:2]
    filas = _filas(cuadro, origen, desarrollo, filtro)
    llaves = [(periodo(celdas[origen.posicion]), periodo(celdas[desarrollo.posicion])) for _, celdas in filas]
    otras = {
        c: [escribir(f[c.posicion]) for _, f in filas]
        for c in cuadro.columnas
        if c not in (origen, desarrollo)
    }
    rotulos = {c: valores for c, valores in otras.items() if min(Counter(valores).values()) > 1}
    exigir_filtro(cuadro.origen, "varios triángulos", rotulos, llaves, filtro)
    montos = (
        _columna_de_montos(cuadro, filas, de_periodos)
        if columna is None
        else cuadro.buscar(columna, "columna")
    )

    datos: dict[object, Dato] = {}
    de_filas, de_columnas = {}, {}
    for (i, j), (numero, celdas) in zip(llaves, filas, strict=True):
        de_filas[i], de_columnas[j] = celdas[origen.posicion], celdas[desarrollo.posicion]
        if (
            anterior := datos.setdefault((i, j), Dato(celdas[montos.posicion], numero, montos.posicion))
        ).fila != numero:
            raise ArchivoInvalido(
                f"{cuadro.origen}, fila {numero}: el origen {mostrar(de_filas[i])} y el desarrollo "
                f"{mostrar(de_columnas[j])} ya están en la fila {anterior.fila}. Si son pagos sueltos, "
                "súmalos antes; si son dos triángulos, distínguelos con una columna y usa filtro=."
            )
    if len(de_filas) * len(de_columnas) > 10 * len(datos):
        raise ArchivoInvalido(
            f"{cuadro.origen}: las columnas {origen} y {desarrollo} no forman un triángulo."
        )
    textos = [
        montos.nombre,
        *map(escribir, (filtro or {}).values()),
        *(en_linea(f) for _, f in cuadro.titulos[::-1]),
    ]
    return Matriz(
        [[datos.get((i, j), Dato()) for j in de_columnas] for i in de_filas],
        list(de_filas.values()),
        list(de_columnas.values()),
        textos,
        False,
        f"orígenes de {origen}, desarrollos de {desarrollo} y montos de {montos}",
    )
