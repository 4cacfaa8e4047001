"""De los bytes de un archivo de texto a sus filas: codificación y separador."""

import codecs
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice, pairwise
from typing import NamedTuple

from actuarial._base.errores import ArchivoInvalido
from actuarial._lectura.celdas import Fila, Hoja, mostrar
from actuarial._lectura.numeros import es_numero

SEPARADORES = ("\t", ";", "|", ",", " ", "")
_LINEAS_DE_MUESTRA = 200
_MARCAS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Entre espacios, siguen siendo una sola celda «1 - 4 años», «100 y más», «qx (por mil)» y «$ 12».
_PALABRA = (
    r'(?i)"([^"]*)"|((?:menos de |menores de |de |[$€] )?\S+'
    r"(?: (?:(?:-|a) [0-9]+|años?|years?|[yo] m[aá]s|and over|por (?:mil|ciento)|[+%‰€]|\([^()]*\))(?!\S))*)"
)


class Formato(NamedTuple):
    """Lo que se sabe de un archivo antes de abrirlo, porque lo dice el usuario o lo espera el lector."""

    separador: str | None = None
    decimal: str | None = None
    #: Se espera una columna de enteros en orden: así `60,1000` son dos celdas.
    con_indice: bool = False
    #: Se espera una matriz: varias columnas, con los rótulos de las filas delante.
    matriz: bool = False


def decodificar(contenido: bytes, origen: str) -> str:
    """UTF-8, UTF-16 o UTF-32. Los bytes que no son UTF-8 se leen como cp1252: las cifras no cambian."""
    codificacion = next((nombre for marca, nombre in _MARCAS if contenido.startswith(marca)), None)
    inicio = contenido[:400]
    if codificacion is None and inicio.count(0) > len(inicio) / 3:
        codificacion = "utf-16-le" if inicio[1::2].count(0) > inicio[::2].count(0) else "utf-16-be"
    try:
        texto = contenido.decode(codificacion or "utf-8")
    except UnicodeDecodeError:
        if codificacion:
            raise ArchivoInvalido(
                f"{origen} parece texto {codificacion.upper()}, pero está dañado. Guárdalo de nuevo como CSV."
            ) from None
        tabla = {0xDC00 + b: bytes([b]).decode("cp1252", "replace") for b in range(128, 256)}
        texto = contenido.decode("utf-8", "surrogateescape").translate(tabla)
    if len(re.findall("[\x01-\x08\x0e-\x19]", texto[:2000])) > 2:
        raise ArchivoInvalido(f"{origen} no es texto ni un libro. Guárdalo como CSV, xlsx, xls u ods.")
    for invisible in "\ufeff\u200b\u200e\u200f\x00\x1a":
        texto = texto.replace(invisible, "")
    return texto.replace("\r\n", "\n").replace("\r", "\n")


def _palabras(linea: str) -> list[str]:
    return [citada or suelta for citada, suelta in re.findall(_PALABRA, linea)]


def _partir(linea: str, separador: str) -> list[str]:
    import csv

    if separador == " ":
        return _palabras(linea)
    try:
        return [c.strip() for c in next(csv.reader([linea], delimiter=separador, skipinitialspace=True), [])]
    except csv.Error:
        return [linea]


def _con_numeros(lineas: list[str], separador: str) -> dict[int, list[str]]:
    """Las líneas que el separador parte en varias celdas, alguna de ellas un número."""
    partidas = {i: _partir(x, separador) for i, x in enumerate(lineas) if separador in x}
    return {i: celdas for i, celdas in partidas.items() if len(celdas) > 1 and any(map(es_numero, celdas))}


def _ancho(filas: dict[int, list[str]]) -> int:
    """El número de celdas más frecuente; en un empate, el de las últimas filas."""
    return Counter(map(len, reversed(filas.values()))).most_common(1)[0][0] if filas else 1


def _una_columna(lineas: list[str], separador: str, formato: Formato, origen: str) -> bool:
    """Si las comas o los espacios son parte de los números (`1,234.5`, `1 234,5`) y no los separan."""
    sueltos = [i for i, linea in enumerate(lineas) if es_numero(linea.strip('"'))]
    partidas = _con_numeros(lineas, separador)
    if formato.matriz or not sueltos or len(partidas.keys() - set(sueltos)) >= len(sueltos):
        return False
    primera = min([sueltos[0], *(i for i in partidas if lineas[i][0].isdigit())])
    if primera and len(_partir(lineas[primera - 1], separador)) == _ancho(partidas) > 1:
        return len(partidas) < len(sueltos) and separador == " "
    if any(i not in partidas for i in sueltos):
        return True
    if any(i not in sueltos for i in partidas if i >= primera and lineas[i][0].isdigit()):
        return False
    primeras = [int(celdas[0]) for celdas in partidas.values() if celdas[0].isdecimal()]
    if formato.con_indice and len(primeras) > 1 and all(0 < b - a <= 10 for a, b in pairwise(primeras)):
        return False
    con_ceros = any(re.match("0[0-9]", celdas[-1]) for celdas in partidas.values())
    if primera or con_ceros or formato.decimal == separador:
        return True
    raise ArchivoInvalido(
        f"{origen} no tiene encabezado, y {mostrar(lineas[0])} puede ser un número o dos. Indica "
        f'separador="" si hay una sola columna, o separador="{separador}" si hay varias.'
    )


def _detectar(lineas: list[str], formato: Formato, origen: str) -> str:
    """El primero de `SEPARADORES` que deja números sueltos en bastantes líneas; `""` si ninguno lo hace."""
    partidas = {s: _con_numeros(lineas, s) for s in SEPARADORES[:-1]}
    mayor = max(*map(len, partidas.values()), sum(es_numero(x.strip('"')) for x in lineas))
    if not mayor:
        return next((s for s in SEPARADORES[:4] if s in lineas[0]), "")
    posibles = [s for s, filas in partidas.items() if len(filas) >= mayor / 2]
    if posibles[:2] == [",", " "]:  # En «60 0,2», la coma es decimal y separa el espacio.
        comas, espacios = partidas[","], partidas[" "]
        anterior = lineas[min(comas) - 1] if min(comas) else ""
        entre_cifras = sum(not re.search(r"(?<![0-9]),|,(?![0-9])", lineas[i]) for i in comas)
        numeros = [sum(es_numero(c) for fila in f.values() for c in fila) for f in (comas, espacios)]
        if (
            entre_cifras > len(comas) / 2
            and numeros[1] >= numeros[0]
            and len(_partir(anterior, ",")) != _ancho(comas)
        ):
            posibles.pop(0)
    if not posibles or (posibles[0] in ", " and _una_columna(lineas, posibles[0], formato, origen)):
        return ""
    return posibles[0]


def _por_espacios(lineas: Iterator[str], ancho: int) -> Iterator[Fila]:
    """Un título o una nota queda entero en una celda; un encabezado se alinea con los datos."""
    for numero, linea in enumerate(lineas, 1):
        if not (celdas := _palabras(linea)):
            continue
        if len(celdas) != ancho:
            holgadas = re.split(r"\s{2,}|\t", linea.strip())
            numeros = sum(map(es_numero, celdas))
            if len(holgadas) == ancho:
                celdas = holgadas
            elif not numeros and len(celdas) == ancho - 1 and (ancho > 2 or linea[0] in ' "'):
                celdas = ["", *celdas]  # R y pandas no ponen nombre a la primera columna.
            elif numeros < len(celdas) / 2 and not (es_numero(celdas[0]) and es_numero(celdas[-1])):
                celdas = [linea.strip()]
        yield numero, celdas


def _por_separador(lineas: Iterator[str], separador: str, ancho: int, origen: str) -> Iterator[Fila]:
    import csv

    lector = csv.reader(lineas, delimiter=separador, skipinitialspace=True)
    numero = 1
    try:
        for celdas in lector:
            if lector.line_num > numero:
                # Una celda puede ocupar varias líneas, pero no tragarse filas enteras.
                tragadas = [x.split(separador) for celda in celdas for x in celda.split("\n")[1:]]
                if any(len(x) >= max(ancho, 2) and any(map(es_numero, x)) for x in tragadas):
                    raise csv.Error
            if any(celdas := list(map(str.strip, celdas))):
                yield numero, celdas
            numero = lector.line_num + 1
    except csv.Error:
        raise ArchivoInvalido(
            f"{origen}, fila {numero}: hay unas comillas que no se cierran. Ciérralas o quítalas."
        ) from None


def partir_lineas(lineas: Iterator[str], separador: str, ancho: int, origen: str) -> Iterator[Fila]:
    """Las filas no vacías de unas líneas, numeradas desde 1."""
    if separador == " ":
        return _por_espacios(lineas, ancho)
    if separador:
        return _por_separador(lineas, separador, ancho, origen)
    limpias = (x.strip().strip('"').strip() for x in lineas)
    return ((numero, [celda]) for numero, celda in enumerate(limpias, 1) if celda)


def hoja_de_texto(texto: str, origen: str, formato: Formato) -> Hoja:
    """La hoja de un CSV o de un texto en columnas."""
    separador = formato.separador
    if re.match(r"\s*(<[?!a-zA-Z]|%PDF|[\[{]\s*[\[{\"])", texto):
        raise ArchivoInvalido(
            f"{origen} es HTML, XML, JSON o PDF, aunque su nombre diga otra cosa. Abre la tabla en una hoja "
            "de cálculo y guárdala como CSV o xlsx."
        )
    if declarado := re.match(r'"?sep=([\t;|, ])"?[;,]*(?=\n)', texto, re.IGNORECASE):
        separador, texto = declarado[1] if separador is None else separador, texto[declarado.end() :]
    if "```" in texto:
        texto = re.sub(r"(?m)^```\w*$", "", texto)
    crudo = texto.encode()

    def lineas() -> Iterator[str]:
        return io.TextIOWrapper(io.BytesIO(crudo), encoding="utf-8", newline="\n")

    muestra = list(islice((x.strip(" \n")[:20_000] for x in lineas() if x.strip()), _LINEAS_DE_MUESTRA))
    if not muestra:
        raise ArchivoInvalido(f"{origen} está vacío. Vuelve a guardarlo o a descargarlo.")
    elegido = _detectar(muestra, formato, origen) if separador is None else separador
    ancho = _ancho(_con_numeros(muestra, elegido)) if elegido else 1
    return Hoja(origen, lambda: partir_lineas(lineas(), elegido, ancho, origen), elegido, crudo=crudo)
