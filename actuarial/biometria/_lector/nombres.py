"""Cómo se llaman las columnas de una tabla de vida y cómo se escriben sus edades."""

import math
import re
from typing import NamedTuple

from actuarial._lectura.celdas import Celda, clave, palabras, sin_acentos
from actuarial._lectura.cuadro import Columna
from actuarial._lectura.numeros import es_numero

_EDAD = (
    r"(?:x |grupos? (?:de )?|intervalos? de |rango de )?(?:edad(?:es)?|ages?|idade)"
    r"(?: (?:x|en|in|anos|years|exactas?|alcanzada|cumplidos|inicial|simple|group|grp|start|interval"
    r"|actuarial|n|(?:de|at) (?:seleccion|selection|entrada|entry|emision|issue|contratacion)))*"
    r"|x|x anos|x x n|row column|(?:attained|exact|issue|entry|select) age|grupo (?:etario|quinquenal)"
)
_SIMBOLO = r"(?:^| )(?:n|1|5|10+)? ?([qplmatde]) ?x(?:[hmf]|[0-9]+)?(?: |$)"
# La notación internacional escribe «y» para la edad de una mujer.
_SIMBOLO_CON_Y = r"(?:^| )(?:n|1|5|10+)? ?([qpld]|e(?=y))(?:y|(?<=^.) y(?=$))[0-9]*(?: |$)"
_LETRA = r"(?:1000 ?)?([qpl])(?: (?:por mil|h|m|f|hombres|mujeres))?"
_FRASES = {
    "qx": r"(?:prob\w*|riesgo) (?:anual )?(?:de |of )?(?:muerte|morir|fallec\w+|death|dying)|death prob",
    "px": r"prob\w* (?:de |of )?(?:s\w*vivencia|sobrevivir|surviv\w+)|survival prob",
    "lx": r"^(?:numero de |number (?:of )?)?(?:s\w+vivientes|vivos|survivors|surviving|lives)",
    "ex": r"esperanza|expectativa|life expectancy|expectation of life",
    "ax": r"promedio de anos vividos",
    "mx": r"tasa central|central (?:death )?rate",
    "dx": r"defunciones|muertes|fallecidos|deaths|dying between",
    "Lx": r"poblacion estacionaria|anos persona|person years",
    "Tx": r"tiempo por vivir",
}
SEXOS = r"hombres?|mujer(?:es)?|varones|masculin[oa]|femenin[oa]|ambos sexos|males?|females?|men|women"
_ANIOS = r"(?: ?(?:a\S{1,2}os?|years?|yrs?))?"
_MAS = r"(?:\+|(?:[yo]|and|or|&) (?:m\S{1,2}s|\+|over|more|older|mayores)|en adelante)"
_NUMERO = r"([0-9]{1,3})(?:[.,]0{1,2})?"
EDAD_MAXIMA = 150
FUNCIONES = ("qx", "lx", "px")


class Edad(NamedTuple):
    """La edad en que empieza una fila y, si se escribe, la última que abarca (`inf` en «100 y más»)."""

    inicio: int
    fin: float | None = None


def leer_edad(celda: Celda) -> Edad | None:
    """La edad de `5`, `5 años`, `1-4`, `De 5 a 9 años`, `Menos de 1 año` o `100 y más`."""
    texto = " ".join(sin_acentos(celda).lower().replace("\u2013", "-").lstrip("'").split())
    edad = None
    if re.fullmatch(rf"(?:<|meno\w+ de|under|less than) ?(?:1|un){_ANIOS}", texto):
        edad = Edad(0, 0)
    elif forma := re.fullmatch(rf"(?:de |edad )?{_NUMERO}{_ANIOS} ?({_MAS})?{_ANIOS}", texto):
        edad = Edad(int(forma[1]), math.inf if forma[2] else None)
    elif forma := re.fullmatch(rf"(?:>=|≥|\+) ?{_NUMERO}{_ANIOS}", texto):
        edad = Edad(int(forma[1]), math.inf)
    elif forma := re.fullmatch(rf"(?:de |\[)?{_NUMERO} ?(?:-|a|to|, ) ?{_NUMERO}\)?{_ANIOS}", texto):
        edad = Edad(int(forma[1]), int(forma[2])) if int(forma[1]) <= int(forma[2]) else None
    elif re.fullmatch(r"[0-9]+(?:\.[0-9]*)?(?:e[-+]?[0-9]{1,2})?", texto) and float(texto).is_integer():
        edad = Edad(int(float(texto)))
    return edad if edad and edad.inicio <= EDAD_MAXIMA else None


def papel_de(nombre: Celda) -> str | None:
    """`"edad"`, `"qx"`, `"lx"`…, o `None` si el nombre no lo dice. `Lx` da `"lx"`: solo cambia la caja."""
    texto = clave(nombre)
    if re.fullmatch(_EDAD, texto) or re.fullmatch(_EDAD, palabras(nombre)):
        return "edad"
    if (
        simbolo := re.search(_SIMBOLO, texto)
        or re.search(_SIMBOLO_CON_Y, texto)
        or re.fullmatch(_LETRA, texto)
    ):
        return "Tx" if simbolo[1] == "t" else f"{simbolo[1]}x"
    return next((papel for papel, frase in _FRASES.items() if re.search(frase, texto)), None)


def papel(columna: Columna) -> str | None:
    """El papel que le da a la columna la parte más baja de su nombre que dice algo."""
    return next(filter(None, map(papel_de, reversed(columna.partes))), None)


def con_ele_mayuscula(columna: Columna) -> bool:
    """Si se escribe `Lx`, que son años-persona salvo que el archivo lo ponga todo con mayúscula."""
    return bool(re.search(r"L[ _(]*[xXy]", sin_acentos(columna.nombre)))


def desfase(columna: Columna) -> int:
    """Los años que el nombre suma a la edad de la fila: 2 en `qx+2`, pero ninguno en `qx+10 %`."""
    suma = re.search(r"(?i)[qlp][ _({]*[xy] ?\+ ?([0-9]{1,2})(?![0-9]| ?%)", sin_acentos(columna.nombre))
    return int(suma[1]) if suma else 0


def grupo(columna: Columna) -> set[str]:
    """Las palabras del nombre que no nombran la función ni su escala: «mujeres» en `qx mujeres (‰)`."""
    texto = re.sub(_SIMBOLO_CON_Y, " y ", clave(columna.nombre))
    return set(re.sub(r"\b[n0-9]* ?[a-z] ?x\b|\b(por|per) \w+|\b10+\b", "", texto).split())


def contiene(columna: Columna, nombre: str) -> bool:
    """Si el nombre de la columna lleva todas esas palabras."""
    return set(clave(nombre).split()) <= set(clave(columna.nombre).split())


def es_nombre(celda: Celda) -> bool:
    """Si la celda parece del encabezado de una tabla de vida."""
    return papel_de(celda) is not None or bool(re.fullmatch(SEXOS, clave(celda)))


def es_dato(celda: Celda) -> bool:
    """Si la celda es un número o una edad."""
    return es_numero(celda) or leer_edad(celda) is not None


def escala_escrita(celda: Celda) -> int | None:
    """La escala que declara un texto: 1000 en `qx (‰)` o `1000 qx`, pero nada en `interés del 5 %`."""
    texto = sin_acentos(celda).lower()
    texto = re.sub(r"[0-9] ?(%|‰|por ciento)", "", texto)
    por = r"(?:\b(?:por|per|x)(?: cada)?|qx ?[*x×]|[*×]) ?"
    for escala, cifra, escrita in (
        (100_000, r"100[., ]?000", r"por cien mil"),
        (10_000, r"10[., ]?000", r"por diez mil"),
        (1000, r"1[., ]?000", r"‰|\b0/00\b|\b(?:por|per|x)(?: cada)? ?(?:mil|mille|thousand)\b"),
        (100, r"100", r"%|\b(?:por ?ciento|per ?cent|porcentaje)\b"),
    ):
        if re.search(rf"{por}{cifra}(?![.,]?[0-9])|(?<![0-9.,]){cifra}[ *x×·_]*n?q|{escrita}", texto):
            return escala
    return 1 if re.search(r"\b(?:por uno|per unit|por unidad)\b", texto) else None
