"""Cómo se reconoce una tabla selecta, y si sus filas son edades de selección o edades alcanzadas."""

import re

from actuarial._base.errores import ArchivoInvalido
from actuarial._lectura.celdas import clave, falta, sin_acentos
from actuarial._lectura.cuadro import Columna, Cuadro
from actuarial._lectura.soa import ESQUINA
from actuarial.biometria._lector.nombres import FUNCIONES, desfase, papel
from actuarial.biometria._lector.series import Contenido, Serie

SELECCION, ALCANZADA = "seleccion", "alcanzada"
_CORCHETES = r"[qlp]\[[xy](?P<resta>-[0-9]+)?\](?:\+(?P<suma>[0-9]+))?"
_DURACION = r"(?:dur[a-z]*|ano|anio|year)(?:depoliza)?\.?([0-9]{1,2})(?![0-9])"
_EN_ADELANTE = r"[0-9](?:\+|[yo]mas|andover|andlater|enadelante)$"


def _junto(texto: str) -> str:
    return re.sub(r"[\s_{}()]", "", sin_acentos(texto).lower().replace("\u2212", "-").replace("\u2013", "-"))


def es_ultima(columna: Columna) -> bool:
    """Si el nombre es el de la mortalidad última: `qx+2`, «Duración 2+», «Ultimate»."""
    nombrada = re.search(r"\b(ultim\w+|ult|definitiva)\b", clave(columna.nombre))
    return bool(nombrada or desfase(columna) or re.search(_EN_ADELANTE, _junto(columna.nombre)))


def duracion(columna: Columna) -> int | None:
    """El número de una columna selecta: 1 en `q[x]+1`, en `q[x-1]+1`, en «Duración 1» y en «1»."""
    nombre = _junto(columna.nombre)
    if corchetes := re.search(_CORCHETES, nombre):
        return int(corchetes["suma"] or 0)
    if es_ultima(columna) or not columna.partes:
        return None
    numero = re.search(_DURACION, nombre) or re.fullmatch("([0-9]{1,2})", columna.partes[-1])
    return int(numero[1]) if numero else None


def _es_de_la_soa(cuadro: Cuadro) -> bool:
    return cuadro.columnas[0].nombre == ESQUINA


def es_selecta(cuadro: Cuadro) -> bool:
    """Si hay columnas de duraciones. Unos números sueltos no bastan: pueden numerar varias tablas."""
    columnas = [c for c in cuadro.numericas if duracion(c) is not None]
    nombres = [_junto(c.nombre) for c in columnas]
    if any("+" in nombre and re.search(_CORCHETES, nombre) for nombre in nombres):
        return True
    if any(re.search(_CORCHETES, nombre) for nombre in nombres):  # Sola, `q[x]` es otro modo de escribir qx.
        return any(
            es_ultima(c) or (papel(c) == papel(columnas[0]) and c not in columnas) for c in cuadro.numericas
        )
    if len(columnas) > 1 and (_es_de_la_soa(cuadro) or all("dur" in nombre for nombre in nombres)):
        return True
    return bool(columnas) and any(map(es_ultima, cuadro.numericas))


def sentido(cuadro: Cuadro, series: list[Serie]) -> str | None:
    """Qué edad es la de cada fila, según los nombres o, si no lo dicen, según dónde faltan valores."""
    for serie in series:
        corchetes = re.search(_CORCHETES, _junto(serie.columna.nombre))
        if desfase(serie.columna) or (corchetes and corchetes["suma"]):
            return ALCANZADA if corchetes and corchetes["resta"] else SELECCION
    de_edad = series[0].de_edad.nombre if series[0].de_edad else ""
    if (
        _es_de_la_soa(cuadro)
        or "[" in de_edad
        or re.search(r"selec|entr|emisi|issue|contrat", clave(de_edad))
    ):
        return SELECCION
    if re.search("alcanzada|attained", clave(de_edad)):
        return ALCANZADA
    # Por edad alcanzada, cada duración empieza o acaba un año más tarde que la anterior.
    edades = [[x for x in sorted(s.edades) if not falta(s.celda(x))] for s in series]
    selectas = [e for s, e in zip(series, edades, strict=True) if e and duracion(s.columna) is not None]
    if len(selectas) > 1 and 1 in (selectas[1][0] - selectas[0][0], selectas[1][-1] - selectas[0][-1]):
        return ALCANZADA
    if len(selectas) > 1 and selectas[-1][-1] < selectas[0][-1]:
        return SELECCION
    return None


def mejor_como_selecta(cuadro: Cuadro) -> ArchivoInvalido:
    """El error de `leer_tabla` ante una tabla selecta."""
    return ArchivoInvalido(
        f"{cuadro.origen}: la mortalidad es selecta, porque depende de los años desde la selección. Lee "
        "todas las columnas con leer_tabla_selecta(ruta); su atributo ultima es la tabla por edad alcanzada."
    )


def exigir_edad_de_la_fila(contenido: Contenido, serie: Serie) -> None:
    """Falla si los valores de la serie no son los de la edad que dice su fila."""
    cuadro, columna = contenido.cuadro, serie.columna
    if es_selecta(cuadro):
        duraciones = [d for s in contenido.series if (d := duracion(s.columna)) is not None]
        sin_duracion = duracion(columna) is None and not es_ultima(columna) and papel(columna) in FUNCIONES
        a_su_edad = sin_duracion or duracion(columna) == min(duraciones, default=0)
        if not a_su_edad and sentido(cuadro, contenido.series) != ALCANZADA:
            raise mejor_como_selecta(cuadro)
    elif desfase(columna):
        raise ArchivoInvalido(
            f"{cuadro.origen}: la columna {columna} no trae el valor a la edad de su fila, sino a x+"
            f"{desfase(columna)}. Elige otra, o corrige las edades y su nombre."
        )
