"""Una tabla selecta, leída del archivo de un usuario."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Any

import numpy as np

from actuarial._base.errores import ArchivoInvalido, ParametroInvalido
from actuarial._base.llamadas import con_ayuda
from actuarial._base.tipos import Arreglo
from actuarial._base.validacion import entero, opcion
from actuarial._lectura.archivo import Ruta, abrir, cuadros_con_datos, exigir_una_hoja
from actuarial._lectura.celdas import Hoja, enumerar
from actuarial._lectura.cuadro import Cuadro
from actuarial._lectura.texto import Formato
from actuarial.biometria._grupos import supuesto_fraccionario
from actuarial.biometria._lector.armado import Armado
from actuarial.biometria._lector.duraciones import (
    ALCANZADA,
    SELECCION,
    duracion,
    es_selecta,
    es_ultima,
    sentido,
)
from actuarial.biometria._lector.eleccion import elegir
from actuarial.biometria._lector.leer import funcion_y_escala
from actuarial.biometria._lector.nombres import (
    FUNCIONES,
    contiene,
    desfase,
    es_dato,
    es_nombre,
    leer_edad,
    papel,
)
from actuarial.biometria._lector.series import Contenido, Serie, leer_series
from actuarial.biometria._lector.valores import ESCALAS, Cifras, por_uno
from actuarial.biometria.selecta import TablaSelecta


@con_ayuda
def leer_tabla_selecta(
    ruta: Ruta,
    *,
    edades: str | None = None,
    columna: str | None = None,
    filtro: Mapping[Any, Any] | None = None,
    hoja: str | int | None = None,
    edad_inicial: int | None = None,
    funcion: str | None = None,
    escala: int | None = None,
    decimal: str | None = None,
    separador: str | None = None,
    fraccion: str = "uniforme",
    cerrar: bool = False,
) -> TablaSelecta:
    r"""Lee una tabla selecta y última, de $q$ o de $\ell$, de las mismas fuentes que `leer_tabla`.

    Las columnas selectas se llaman `q[x]`, `q[x]+1`…, «Duración 0», «Duración 1»… o `1`, `2`… La mortalidad
    última va en una columna más (`qx+2`, «Duración 2+», «Última») o en otra hoja, como en los archivos de la
    Society of Actuaries. Los argumentos que no se describen son los de `leer_tabla`.

    Args:
        ruta: La ruta del archivo, el archivo ya abierto, sus bytes o un DataFrame.
        edades: `"seleccion"` si cada fila sigue a quienes se seleccionaron a esa edad, o `"alcanzada"` si
            toda la fila tiene esa edad. Sobra si lo dicen los nombres o la forma de las columnas.
        columna: Una palabra común a las columnas que se leen, como `"Mujeres"`, si hay varias tablas.

    Raises:
        ArchivoInvalido: Si no se puede leer o admite varias lecturas. El mensaje nombra la celda o el
            argumento que lo resuelve.

    Examples:
        >>> import io
        >>> from actuarial import leer_tabla_selecta
        >>> archivo = io.StringIO("x,q[x],q[x]+1,qx+2\n97,0.1,0.2,0.5\n98,0.15,0.3,1")
        >>> tabla = leer_tabla_selecta(archivo)
        >>> tabla.seleccionada(97).qx(98), tabla.ultima.qx(99)
        (0.2, 0.5)
    """
    fraccion, (funcion, escala) = supuesto_fraccionario(fraccion), funcion_y_escala(funcion, escala)
    edades = None if edades is None else opcion("edades", edades, (SELECCION, ALCANZADA))
    edad_inicial = None if edad_inicial is None else entero("edad_inicial", edad_inicial)
    formato = Formato(separador, decimal, con_indice=True)
    hojas, origen = abrir(ruta, hoja, formato)
    cuadro = _cuadro_selecto(hojas, origen)
    contenido = leer_series(cuadro, None, filtro, edad_inicial, una_edad=True)
    selectas, ultima = _columnas(contenido, columna, funcion)
    edades = edades or _deducir_edades(cuadro, [*selectas, ultima] if ultima else selectas)
    if ultima:
        ultima = _a_la_edad_alcanzada(cuadro, ultima, len(selectas), edades)
        de_ultima = contenido._replace(series=[ultima])
    else:
        todas = hojas if hoja is None else abrir(ruta, None, formato)[0]
        de_ultima = leer_series(_cuadro_ultimo(todas, cuadro), None, filtro, None)
        ultima = elegir(de_ultima, funcion)
    if any(b - a != 1 for a, b in pairwise(sorted(ultima.edades))):
        raise ArchivoInvalido(f"{cuadro.origen}: la tabla última debe traer todas las edades, año por año.")
    armado = Armado(de_ultima, ultima, funcion or _funcion(selectas[0]), decimal)
    tabla = armado.tabla(escala, con_cotejo=False, con_afinado=False, fraccion=fraccion, cerrar=cerrar)

    de_seleccion, valores = _periodo_selecto(contenido, selectas, edades, armado)
    leido = [
        f"filas por edad {'de selección' if edades == SELECCION else 'alcanzada'}",
        f"selección de los {de_seleccion[0]} a los {de_seleccion[-1]} años",
        f"{armado.funcion} selectas de {selectas[0].columna} a {selectas[-1].columna}"
        + f", {ESCALAS[armado.escala]}" * (armado.funcion != "lx"),
        f"última de {ultima.columna if de_ultima.cuadro is cuadro else de_ultima.cuadro.origen}",
    ]
    construir = TablaSelecta.desde_lx if armado.funcion == "lx" else TablaSelecta
    try:
        return construir(valores, tabla, edades=de_seleccion, procedencia=contenido.procedencia(leido))
    except ParametroInvalido as error:
        raise ArchivoInvalido(f"{cuadro.origen}: {error}") from None


def _cuadro_selecto(hojas: dict[str, Hoja], origen: str) -> Cuadro:
    cuadros = cuadros_con_datos(hojas, None, es_nombre, es_dato)
    selectos = [n for n, c in cuadros.items() if es_selecta(c)] or [
        n for n, c in cuadros.items() if sum(duracion(columna) is not None for columna in c.columnas) > 1
    ]
    if not selectos:
        raise ArchivoInvalido(
            f"{origen} no tiene columnas selectas, como q[x] y q[x]+1 o «Duración 0» y «Duración 1». Si es "
            "una tabla de vida corriente, léela con leer_tabla."
        )
    return cuadros[exigir_una_hoja(selectos, origen)]


def _cuadro_ultimo(hojas: dict[str, Hoja], selecto: Cuadro) -> Cuadro:
    """La única hoja del archivo que trae una tabla corriente."""
    cuadros = cuadros_con_datos(hojas, None, es_nombre, es_dato).values()
    otros = [c for c in cuadros if c.origen != selecto.origen and not es_selecta(c)]
    if len(otros) != 1:
        raise ArchivoInvalido(
            f"{selecto.origen}: no se sabe cuál es la mortalidad última. Ponla en una columna «Última», tras "
            "las duraciones, o deja solo otra hoja con ella."
        )
    return otros[0]


def _funcion(serie: Serie) -> str | None:
    return nombrada if (nombrada := papel(serie.columna)) in FUNCIONES else None


def _columnas(
    contenido: Contenido, grupo: str | None, funcion: str | None
) -> tuple[list[Serie], Serie | None]:
    """Las series selectas, por duración, y la última si está en el mismo cuadro."""
    origen = contenido.cuadro.origen
    series = [s for s in contenido.series if grupo is None or contiene(s.columna, str(grupo))]
    con_duracion = {papel(s.columna) for s in series if duracion(s.columna) is not None}
    propia = next((f for f in (funcion, *FUNCIONES, None) if f in con_duracion), None)
    selectas = [s for s in series if duracion(s.columna) is not None and papel(s.columna) == propia]
    ultimas = [s for s in series if duracion(s.columna) is None and papel(s.columna) in (propia, None)]
    ultimas = [s for s in ultimas if es_ultima(s.columna)] or [
        s for s in series if duracion(s.columna) is None and _funcion(s) == (propia or "qx")
    ]
    selectas.sort(key=lambda s: duracion(s.columna) or 0)
    numeros = [duracion(s.columna) or 0 for s in selectas]
    if not selectas:
        raise ArchivoInvalido(
            f"{origen}: ninguna columna selecta responde a {grupo!r}. Quita columna=, o indica una palabra "
            f"común a las de una tabla: {enumerar(s.columna for s in contenido.series)}."
        )
    if len(set(numeros)) < len(numeros) or len(ultimas) > 1:
        raise _varias_tablas(origen, selectas, ultimas, len(set(numeros)))
    primera = 0 if "[" in selectas[0].columna.nombre else min(numeros[0], 1)
    if numeros != list(range(primera, primera + len(numeros))):
        raise ArchivoInvalido(
            f"{origen}: falta alguna duración entre {enumerar(s.columna for s in selectas)}."
        )
    return selectas, ultimas[0] if ultimas else None


def _varias_tablas(origen: str, selectas: list[Serie], ultimas: list[Serie], periodo: int) -> ArchivoInvalido:
    """Propone la palabra que llevan tantas columnas selectas como tiene una tabla."""
    palabras = selectas[0].columna.nombre.replace("_", " ").split()
    comunes = [
        p for p in palabras if sum(contiene(s.columna, p) for s in selectas) == periodo < len(selectas)
    ]
    comunes = [p for p in comunes if not p.isdigit() or len(p) > 2]  # Un número corto es una duración.
    remedio = f"Elige una con columna={comunes[0]!r}, por ejemplo" if comunes else "Deja solo una"
    nombres = enumerar(s.columna for s in selectas + ultimas)
    return ArchivoInvalido(f"{origen} trae varias tablas selectas: {nombres}. {remedio}.")


def _otra_edad(cuadro: Cuadro) -> int | None:
    """Los años que una segunda columna de edades lleva a la primera, si la hay."""
    edades = [
        cuadro.primeras(c)
        for c in cuadro.columnas
        if papel(c) == "edad" or c.nombre.replace(" ", "").startswith("x+")
    ]
    if len(edades) != 2:
        return None
    pares = [(leer_edad(a), leer_edad(b)) for a, b in zip(*edades, strict=False)]
    diferencias = {b.inicio - a.inicio for a, b in pares if a and b}
    return diferencias.pop() if len(diferencias) == 1 else None


def _deducir_edades(cuadro: Cuadro, series: list[Serie]) -> str:
    if deducido := SELECCION if _otra_edad(cuadro) else sentido(cuadro, series):
        return deducido
    raise ArchivoInvalido(
        f'{cuadro.origen} no dice qué edad es la de cada fila. Indica edades="seleccion" si la fila sigue a '
        'quienes se seleccionaron a esa edad, o edades="alcanzada" si toda ella tiene esa edad.'
    )


def _a_la_edad_alcanzada(cuadro: Cuadro, ultima: Serie, periodo: int, edades: str) -> Serie:
    """En una fila que sigue a los seleccionados a la edad x, la columna última es la de x + periodo."""
    por_nombre = desfase(ultima.columna) or (periodo if es_ultima(ultima.columna) else 0)
    anios = (_otra_edad(cuadro) or por_nombre) if edades == SELECCION else 0
    if anios not in (0, periodo):
        raise ArchivoInvalido(
            f"{cuadro.origen}: la columna {ultima.columna} es la de la edad x+{anios}, pero hay {periodo} "
            "columnas selectas. Revisa si falta o sobra alguna."
        )
    con_valor = [x for x in ultima.edades if ultima.celda(x) != ""] or list(ultima.edades)
    propias = {x: edad for x, edad in ultima.edades.items() if min(con_valor) <= x <= max(con_valor)}
    return ultima._replace(
        celdas={x + anios: celda for x, celda in ultima.celdas.items()},
        edades={
            x + anios: e._replace(inicio=x + anios, fin=e.fin and e.fin + anios) for x, e in propias.items()
        },
    )


def _periodo_selecto(
    contenido: Contenido, selectas: list[Serie], edades: str, ultima: Armado
) -> tuple[list[int], Arreglo]:
    """Las edades de selección y su matriz de q por uno, o de sobrevivientes."""
    filas = sorted(x for x in selectas[0].edades if x >= (contenido.desde or 0))
    cifras = [
        Cifras(contenido.cuadro, serie, [x + s * (edades == ALCANZADA) for x in filas], ultima.decimal)
        for s, serie in enumerate(selectas)
    ]
    for columna in cifras:
        columna.exigir(0)
    valores = np.column_stack([columna.numeros for columna in cifras])
    if ultima.funcion != "lx":
        valores = por_uno(valores.ravel(), ultima.funcion, ultima.escala).reshape(valores.shape)
        for i, s in np.argwhere((valores < 0) | (valores > 1))[:1]:
            raise cifras[s].error(
                i, f"no es una probabilidad {ESCALAS[ultima.escala]}. Corrige la celda o indica escala=."
            )
    # Faltan valores antes de la primera edad de selección, después de la última y al acabarse la tabla. En
    # cualquier otro sitio, es un hueco.
    hay = ~np.isnan(valores)
    if not (completas := np.flatnonzero(hay[:, 0])).size:
        raise ArchivoInvalido(f"{contenido.cuadro.origen}: la columna {selectas[0].columna} está vacía.")
    propias = slice(completas[0], completas[-1] + 1)
    hay_despues = np.logical_or.accumulate(hay[propias, ::-1], axis=1)[:, ::-1]
    hay_debajo = np.logical_or.accumulate(hay[propias][::-1], axis=0)[::-1]
    for i, s in np.argwhere(~hay[propias] & (hay_despues | hay_debajo))[:1]:
        raise ArchivoInvalido(f"{cifras[s].lugar(completas[0] + i)}: falta el valor. Complétalo.")
    return filas[propias], valores[propias]
