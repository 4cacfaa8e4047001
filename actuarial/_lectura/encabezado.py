"""Dónde acaban los títulos, qué filas son el encabezado y dónde empiezan los datos."""

import re
from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

from .celdas import Celda, Fila, clave, escribir, falta
from .numeros import MONEDA, es_numero

_UNIDAD = (
    rf"(?i)[(\[][^0-9]*[)\]]|:?[-=_]{{2,}}:?|[%‰]|(?:en )?{MONEDA}|(?:en )?(?:miles|millones)\b.*|años|years"
    r"|(?:tanto )?(?:por|per|x) ?(?:uno|unidad|mil|mille|ciento|cent|1[0., ]*)|unidad(?:es)?|units?"
)
_MAXIMO_DE_NIVELES = 4


class Disposicion(NamedTuple):
    """Posiciones en la muestra: el encabezado es `[encabezado, datos)`, quizá vacío."""

    encabezado: int
    datos: int
    numericas: frozenset[int]
    reconocido: bool


def llenas(celdas: list[Celda]) -> list[Celda]:
    """Las celdas que no están vacías."""
    return [c for c in celdas if c != ""]


def es_fecha(celda: Celda) -> bool:
    """Si la celda es una fecha de un libro o empieza como una fecha escrita."""
    if not isinstance(celda, str):
        return hasattr(celda, "year")
    return bool(re.match(r"[0-9]{1,4}[-/. ](?:[0-9]{1,2}|[^\W\d]{3,10}\.?)[-/. ][0-9]{2,4}\b", celda))


def es_nota(celdas: list[Celda]) -> bool:
    """Si la fila empieza como una nota al pie: `Fuente:`, `Nota`, `*`, `1/ Cifras…`."""
    nota = r"(?i)[*(]|# |[0-9]/ |(fuente|notas?|source|notes?|elaboraci[oó]n|cifras)\b"
    return any(isinstance(c, str) and re.match(nota, c) and not es_numero(c) for c in llenas(celdas)[:1])


def _es_ficha(celdas: list[Celda]) -> bool:
    """Una línea como `Exportado:, 2024`, o un comentario con `#`."""
    primera, *otras = map(escribir, llenas(celdas))
    return primera.startswith("# ") or (primera.endswith(":") and not (otras and otras[0].endswith(":")))


def disponer(
    muestra: list[Fila], es_nombre: Callable[[Celda], bool], es_dato: Callable[[Celda], bool]
) -> Disposicion | None:
    """La disposición de las primeras filas de una hoja, o `None` si no hay datos.

    Los datos son las filas cuyo patrón de celdas numéricas más se repite. Ante la duda, una fila es un
    dato y no un título: así una primera fila con una errata da un error en vez de perderse.
    """
    filas = [celdas for _, celdas in muestra]
    patrones = [
        frozenset(() if _es_ficha(f) else (j for j, c in enumerate(f) if c != "" and es_dato(c)))
        for f in filas
    ]
    if not (cuenta := Counter(p for p in reversed(patrones) if p)):
        return None
    patron = max(cuenta, key=lambda p: cuenta[p] * len(p))
    tipicas = [i for i, p in enumerate(patrones) if p == patron]
    ancho = len(llenas(filas[tipicas[len(tipicas) // 2]]))
    numericas = frozenset(j for p in patrones[tipicas[0] :] for j in p)

    def sobre_numeros(i: int) -> list[Celda]:
        return [c for j, c in enumerate(filas[i]) if j in numericas and c != ""]

    def sin_esquina(i: int) -> bool:
        """Un encabezado completo salvo por su primera celda, como los de R y pandas."""
        return filas[i][0] == "" and len(llenas(filas[i])) == len(filas[i]) - 1 == ancho - 1

    def es_nivel(i: int) -> bool:
        """Otra fila del encabezado: más nombres, sus unidades o una raya."""
        if patrones[i] or any(map(es_fecha, filas[i])):
            return False
        return any(es_nombre(c) or re.fullmatch(_UNIDAD, escribir(c)) for c in sobre_numeros(i))

    for i in range(tipicas[len(tipicas) // 2]):
        if (
            _es_ficha(filas[i])
            or (len(llenas(filas[i])) < min(2, len(patron)) and not sin_esquina(i))
            or any(map(es_fecha, filas[i]))
        ):
            continue
        # Un encabezado puede traer números (`Edad, 2019, 2020`), pero no a modo de `Edad máxima, 110`.
        if patrones[i] and (patrones[i] == patron or not patrones[i + 1] >= patron):
            continue
        if not any(es_nombre(c) for c in sobre_numeros(i) if not es_numero(c)):
            continue
        fin = i + 1
        while fin < min(i + _MAXIMO_DE_NIVELES, len(filas) - 1) and es_nivel(fin):
            fin += 1
        if len(llenas(filas[i])) == 1 < ancho and len(llenas(filas[fin - 1])) == 1 and not patrones[fin]:
            continue
        while i < fin - 1 and len(llenas(filas[i])) == 1 and filas[i][0] != "":
            i += 1  # Era un título que nombra lo mismo que el encabezado.
        return Disposicion(i, fin, numericas, True)

    def parece_dato(i: int) -> bool:
        if len(patrones[i]) == len(llenas(filas[i])):
            return True
        if _es_ficha(filas[i]) or len(llenas(filas[i])) < max(ancho - 1, min(ancho, 2)):
            return False
        celdas = sobre_numeros(i)
        return bool(patrones[i] or any(map(es_fecha, filas[i]))) or (
            bool(celdas) and all(falta(c) or clave(c)[:1].isdigit() for c in celdas)
        )

    def parece_encabezado(i: int) -> bool:
        completa = len(llenas(filas[i])) >= max(ancho - 1, min(ancho, 2))
        return not _es_ficha(filas[i]) and (completa or sin_esquina(i))

    datos = tipicas[0]
    while datos and parece_dato(datos - 1):
        datos -= 1
    if not datos or not parece_encabezado(datos - 1):
        return Disposicion(datos, datos, numericas, False)
    while ancho > 1 < datos and len(llenas(filas[datos - 2])) >= ancho and not es_nivel(datos - 1):
        if muestra[datos - 2][0] != muestra[datos - 1][0] - 1 or not parece_encabezado(datos - 2):
            break
        datos -= 1
    niveles = 2 if datos > 1 and es_nivel(datos - 1) and parece_encabezado(datos - 2) else 1
    return Disposicion(datos - niveles, datos, numericas, False)


def nombrar(muestra: list[Fila], disposicion: Disposicion, ancho: int) -> list[tuple[str, ...]]:
    """Las partes del nombre de cada columna, de arriba abajo: `("Hombres", "qx", "‰")`."""

    def nivel(i: int) -> list[str]:
        textos = [" ".join(escribir(c).split()) for c in muestra[i][1]]
        return [t if t.strip(":-=_") else "" for t in textos] + [""] * (ancho - len(textos))

    def repite(textos: list[str]) -> bool:
        return len(set(llenas(textos))) < len(llenas(textos))

    niveles = [nivel(i) for i in range(disposicion.encabezado, disposicion.datos)]
    grupos = nivel(disposicion.encabezado - 1) if disposicion.encabezado else []
    if niveles and repite(niveles[0]) and len(llenas(grupos)) > 1:
        niveles.insert(0, grupos)
    if len(niveles) > 1:
        # Una celda combinada solo deja su texto en la primera de sus columnas.
        for j in range(1, ancho):
            if not niveles[0][j] and niveles[1][j] and niveles[1][j - 1]:
                niveles[0][j] = niveles[0][j - 1]
    return [tuple(n[j] for n in niveles if n[j]) for j in range(ancho)]
