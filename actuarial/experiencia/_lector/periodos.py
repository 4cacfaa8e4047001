"""Los rótulos de un triángulo: periodos del calendario, desarrollos y totales."""

import re
from functools import lru_cache
from typing import NamedTuple

from actuarial._lectura.celdas import Celda, clave, escribir, palabras, sin_acentos

ORIGEN = r"\b(orig\w*|ocurrencia|accident\w*|ay|uw|suscripcion|underwriting|cohorte|acaecimiento)\b"
DESARROLLO = r"\b(desarrollo|dev\w*|lag|delay|retraso|rezago|demora|calendar\w*|valua\w+|evalua\w+)\b"
_TOTAL = r"(gran |grand |sub ?)?(total\w*|suma|sum|all|promedio|media|average)\b"
_ANIO = r"(?P<anio>(?:19|20|21)[0-9]{2})"
_MES = r"(?P<mes>0?[1-9]|1[0-2])"
_MESES = ("ene|jan", "feb", "mar", "abr|apr", "may", "jun", "jul", "ago|aug", "sep", "oct", "nov", "d[ie]c")
# Un rótulo puede llevar palabras delante o detrás, pero ninguna otra cifra.
_FECHAS = (
    rf"{_ANIO}[-/ ]?[qt](?P<trimestre>[1-4])",
    rf"(?P<trimestre>[1-4])[qt][-/ ]?{_ANIO}",
    rf"[qt](?P<trimestre>[1-4])[-/ ]{_ANIO}",
    rf"{_ANIO}(?:[-/m]|(?=[0-9]{{2}})){_MES}(?:[-/][0-9]{{1,2}}(?:[ t][0-9:]+)?)?",
    rf"(?:[0-9]{{1,2}}[-/.])?{_MES}[-/.]{_ANIO}",
    rf"{_MES}[-/][0-9]{{2}}[-/]{_ANIO}",
    rf"{_ANIO}(?:[.,]00?)?",
    rf"[0-9]{{1,2}}[^0-9]{{5,}}{_ANIO}",
    rf"(?:[0-9]{{1,2}}[- ])?(?:{'|'.join(_MESES)})[a-z]*\.?-(?P<anio>[0-9]{{2}})",
)
_MAYOR_DESARROLLO = 720  # Sesenta años, contados en meses.


class Periodo(NamedTuple):
    """Un periodo del calendario, en meses desde el año 0, o un desarrollo, en la unidad en que se escribe."""

    valor: int
    calendario: bool


def dice(patron: str, celda: Celda) -> bool:
    """Si la celda lleva alguna de esas palabras."""
    return bool(re.search(patron, palabras(celda)))


def es_total(celda: Celda) -> bool:
    """Si la celda rotula un total o un promedio."""
    return isinstance(celda, str) and bool(re.match(_TOTAL, clave(celda)))


def es_raya(celda: Celda) -> bool:
    """Si es una raya, sola o con un signo de moneda."""
    return bool(re.fullmatch(r"[$€£ ]*[-\u2013\u2014][$€£ ]*", escribir(celda)))


def _mes(partes: dict[str, str], texto: str) -> int:
    if "trimestre" in partes:
        return 3 * int(partes["trimestre"])
    nombrado = (i for i, mes in enumerate(_MESES, 1) if re.search(rf"\b({mes})", texto))
    return int(partes["mes"]) if "mes" in partes else next(nombrado, 12)


@lru_cache(maxsize=4096)
def periodo(celda: Celda) -> Periodo | None:
    """El periodo de `2021`, `Origen 2021`, `2021/22`, `2021T3`, `31/12/2021`, `12`, `24 meses` o `Dev 1`."""
    if hasattr(celda, "month"):
        return Periodo(12 * celda.year + celda.month, True)
    texto = sin_acentos(celda).lower()
    if es_total(celda):
        return None
    if re.fullmatch(r"[0-9]\.?[0-9]*e\+0?[0-9]", texto):
        texto = escribir(float(texto))
    fiscal = re.fullmatch(rf"{_ANIO}(?:/|-(?!0|1[0-2]))(?:19|20)?(?P<siguiente>[0-9]{{2}})", texto)
    if fiscal and (int(fiscal["anio"]) + 1) % 100 == int(fiscal["siguiente"]):
        texto = fiscal["anio"]
    for fecha in _FECHAS:
        if partes := re.fullmatch(rf"[^0-9]*{fecha}[^0-9]*", texto):
            anio = int(partes["anio"])
            anio += (
                0 if anio > 100 else 1900 if anio > 69 else 2000
            )  # Como entiende «dic-21» el estándar POSIX.
            return Periodo(12 * anio + _mes(partes.groupdict(), texto), True)
    desarrollo = re.fullmatch(r"(?:[a-z][^0-9]*)?([0-9]{1,3})(?:[.,]0)?[^0-9]*", texto)
    return (
        Periodo(int(desarrollo[1]), False) if desarrollo and int(desarrollo[1]) <= _MAYOR_DESARROLLO else None
    )


def empiezan_un_eje(a: Periodo | None, b: Periodo | None) -> bool:
    """Si pueden ser los dos primeros rótulos de un eje: 0 y 1, 12 y 24, 15 y 27, 2021 y 2022."""
    if a is None or b is None or a.calendario != b.calendario:
        return False
    paso = b.valor - a.valor
    if a.calendario:
        return abs(paso) in (1, 3, 6, 12)
    return a.valor <= 1 if paso == 1 else paso in (3, 6, 12) and a.valor <= 2 * paso


def rotulo(celda: Celda) -> int | str:
    """El rótulo que llevará el triángulo: un entero si lo es, o su texto."""
    texto = escribir(celda).removesuffix(" 00:00:00")
    return int(texto) if re.fullmatch("[0-9]{1,9}", texto) else texto
