"""Dónde acaban los títulos, qué filas son el encabezado y dónde empiezan los datos."""

import re
from collections import Counter
from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

from actuarial._lectura.celdas import Celda, Fila, clave, escribir, falta, llenas
from actuarial._lectura.numeros import MONEDA, es_numero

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


def es_numeracion(celdas: list[Celda]) -> bool:
    """Si la fila dice 0, 1, 2…, que es como nombra pandas las columnas que no tienen nombre."""
    return bool(celdas) and all(escribir(c) == str(j) for j, c in enumerate(celdas))


def _encabezado_de_pandas(filas: list[list[Celda]]) -> range | None:
    """Esa numeración no es un dato si deja sitio al índice, o si un dato se habría escrito `0.0`."""
    if len(filas) < 2:
        return None
    if filas[0][0] == "" and es_numeracion(filas[0][1:]) and all(f[0] != "" for f in filas[1:]):
        return range(1)
    if not es_numeracion(filas[0]) or escribir(filas[1][0]) in ("1", "5"):  # Sería un índice que sigue.
        return None
    columnas = ([escribir(f[j]) for f in filas[1:] if j < len(f)] for j in range(len(filas[0])))
    flotantes = any(any(c.endswith(".0") for c in x) and not any(map(str.isdigit, x)) for x in columnas)
    return range(1, 1) if flotantes else None


class _Muestra:
    """Las primeras filas de una hoja. El patrón de una fila son las posiciones de sus números.

    Los datos son las filas cuyo patrón más se repite. Ante la duda, una fila es un dato y no un título: así
    una primera fila con una errata da un error en vez de perderse.
    """

    def __init__(
        self, muestra: list[Fila], patrones: list[frozenset[int]], es_nombre: Callable[[Celda], bool]
    ) -> None:
        self.numeros, self.filas = [n for n, _ in muestra], [celdas for _, celdas in muestra]
        self.patrones, self.es_nombre = patrones, es_nombre
        cuenta = Counter(p for p in reversed(patrones) if p)
        self.patron = max(cuenta, key=lambda p: cuenta[p] * len(p))
        tipicas = [i for i, p in enumerate(patrones) if p == self.patron]
        self.primera, self.central = tipicas[0], tipicas[len(tipicas) // 2]
        self.ancho = self.cuantas(self.central)
        self.numericas = frozenset(j for p in patrones[self.primera :] for j in p)

    def cuantas(self, i: int) -> int:
        return len(llenas(self.filas[i]))

    def sobre_numeros(self, i: int) -> list[Celda]:
        return [c for j, c in enumerate(self.filas[i]) if j in self.numericas and c != ""]

    def con_nombres(self, i: int) -> bool:
        return any(self.es_nombre(c) for c in self.sobre_numeros(i) if not es_numero(c))

    def con_fecha(self, i: int) -> bool:
        return any(map(es_fecha, self.filas[i]))

    def sin_esquina(self, i: int) -> bool:
        """Un encabezado completo salvo por su primera celda, como los de R y pandas."""
        return self.filas[i][0] == "" and self.cuantas(i) == len(self.filas[i]) - 1 == self.ancho - 1

    def casi_completa(self, i: int) -> bool:
        return not _es_ficha(self.filas[i]) and self.cuantas(i) >= max(self.ancho - 1, min(self.ancho, 2))

    def es_nivel(self, i: int) -> bool:
        """Otra fila del encabezado: más nombres, sus unidades, una raya o unos años."""
        if self.con_fecha(i):
            return False
        if not self.patrones[i]:
            return any(self.es_nombre(c) or re.fullmatch(_UNIDAD, escribir(c)) for c in self.sobre_numeros(i))
        cifras = [escribir(self.filas[i][j]) for j in sorted(self.patrones[i])]
        if self.patrones[i] >= self.patron or not all(re.fullmatch("(19|20|21)[0-9]{2}", c) for c in cifras):
            return False
        seguidos = len(cifras) > 1 and all(0 < int(b) - int(a) <= 10 for a, b in pairwise(cifras))
        return seguidos or self.con_nombres(i)

    def encabezado_desde(self, i: int) -> range | None:
        """El encabezado que empieza en la fila `i`, si esta trae algún nombre conocido."""
        escasa = self.cuantas(i) < min(2, len(self.patron)) and not self.sin_esquina(i)
        if _es_ficha(self.filas[i]) or escasa or self.con_fecha(i) or not self.con_nombres(i):
            return None
        fin = i + 1
        while fin < min(i + _MAXIMO_DE_NIVELES, len(self.filas) - 1) and self.es_nivel(fin):
            fin += 1
        # Un encabezado puede traer números (`Edad, 2019, 2020`), pero no a modo de `Edad máxima, 110`.
        if self.patrones[i] and (self.patrones[i] == self.patron or not self.lo_siguen_datos(i, fin)):
            return None
        if self.cuantas(i) == 1 < self.ancho and self.cuantas(fin - 1) == 1 and not self.patrones[fin]:
            return None
        while i < fin - 1 and self.cuantas(i) == 1 and self.filas[i][0] != "":
            i += 1  # Era un título que nombra lo mismo que el encabezado.
        return range(i, fin)

    def lo_siguen_datos(self, i: int, fin: int) -> bool:
        """Justo debajo o, si la fila `i` nombra todas las columnas, tras los otros niveles."""
        debajo = self.patrones[fin if self.cuantas(i) >= self.ancho > 2 else i + 1]
        return debajo >= self.patron or (
            len(self.patrones[i]) > 1 and len(debajo) > 1 and self.casi_completa(i)
        )

    def encabezado_conocido(self) -> range | None:
        """El primero con nombres conocidos que toca los datos o cubre la mitad de sus columnas."""
        posibles = []
        for filas in filter(None, map(self.encabezado_desde, range(self.central))):
            cubiertas = {j for i in filas for j, c in enumerate(self.filas[i]) if c != ""} & self.numericas
            if self.patrones[filas.stop] or 2 * len(cubiertas) >= len(self.numericas):
                return filas
            posibles.append(filas)
        return posibles[0] if posibles else None

    def parece_dato(self, i: int) -> bool:
        if len(self.patrones[i]) == self.cuantas(i):
            return True
        celdas = self.sobre_numeros(i)
        con_erratas = bool(celdas) and all(falta(c) or clave(c)[:1].isdigit() for c in celdas)
        return self.casi_completa(i) and (bool(self.patrones[i]) or self.con_fecha(i) or con_erratas)

    def parece_encabezado(self, i: int) -> bool:
        return self.casi_completa(i) or (self.sin_esquina(i) and not _es_ficha(self.filas[i]))

    def encabezado_por_su_forma(self) -> range:
        """Sin nombres conocidos, es la fila de texto que hay justo encima de los datos, si la hay."""
        datos = self.primera
        while datos and self.parece_dato(datos - 1):
            datos -= 1
        if not datos or not self.parece_encabezado(datos - 1):
            return range(datos, datos)
        while (
            self.ancho > 1 < datos and self.cuantas(datos - 2) >= self.ancho and not self.es_nivel(datos - 1)
        ):
            if self.numeros[datos - 2] != self.numeros[datos - 1] - 1 or not self.parece_encabezado(
                datos - 2
            ):
                break
            datos -= 1
        niveles = 2 if datos > 1 and self.es_nivel(datos - 1) and self.parece_encabezado(datos - 2) else 1
        return range(datos - niveles, datos)


def disponer(
    muestra: list[Fila],
    fijo: range | None,
    es_nombre: Callable[[Celda], bool],
    es_dato: Callable[[Celda], bool],
) -> Disposicion | None:
    """La disposición de las primeras filas de una hoja, o `None` si no hay datos.

    `fijo` es el encabezado, si el formato ya lo dice.
    """
    filas = [celdas for _, celdas in muestra]
    if fijo is None:
        fijo = _encabezado_de_pandas(filas)
    patrones = [
        frozenset(() if _es_ficha(f) else (j for j, c in enumerate(f) if c != "" and es_dato(c)))
        for f in filas
    ]
    if fijo is not None:
        numericas = frozenset(j for p in patrones[fijo.stop :] for j in p)
        return Disposicion(fijo.start, fijo.stop, numericas, True) if numericas else None
    if not any(patrones):
        return None
    primeras = _Muestra(muestra, patrones, es_nombre)
    conocido = primeras.encabezado_conocido()
    encabezado = conocido or primeras.encabezado_por_su_forma()
    return Disposicion(encabezado.start, encabezado.stop, primeras.numericas, bool(conocido))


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
    # Una celda combinada solo deja su texto en la primera de sus columnas. Acaba donde empieza otra, de su
    # nivel o de uno más alto.
    for j in range(1, ancho):
        for k, textos in enumerate(niveles[:-1]):
            if textos[j]:
                break
            if all(any(inferior[c] for inferior in niveles[k + 1 :]) for c in (j - 1, j)):
                textos[j] = textos[j - 1]
    return [tuple(n[j] for n in niveles if n[j]) for j in range(ancho)]
