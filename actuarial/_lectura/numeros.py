"""Números como los escribe la gente: `1,234.50`, `1.234,50 €`, `(300)`, `7,25 ‰`, `1e+06`."""

import math
import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from .._base.errores import ArchivoInvalido
from .._base.tipos import Arreglo
from .celdas import Celda, mostrar

_CODIGOS = "USD|EUR|MXN|COP|ARS|CLP|PEN|UYU|BOB|PYG|VES|CRC|GTQ|HNL|NIO|DOP|PAB|CUP|BRL|GBP|CHF|DKK|CAD|JPY"
MONEDA = (
    rf"(?:[A-Z]{{0,3}}\$U?|[€£¥₡₲]|S/\.?|Bs\.?|Gs\.?|kr\.?|{_CODIGOS}|UF|M\.?N\.?|pesos|euros|d[oó]lares)"
)
_PARTES = (
    rf"(?P<s1>[-+]?) ?(?P<antes>{MONEDA}|[QL]\.?(?= ))? ?(?P<s2>[-+]?) ?"
    r"(?P<cifras>[.,]?[0-9](?:[0-9.,' ]*[0-9])?\.?)(?P<exponente>e[-+]?[0-9]+)?"
    rf" ?(?P<despues>{MONEDA}|%|‰)?(?P<s3>-?)"
)
_CIFRAS = {
    ".": r"(?:[0-9]*|[1-9][0-9]{0,2}(?:([, '])[0-9]{3})(?:[, ][0-9]{3}|\1[0-9]{3})*)(?:\.[0-9]*)?",
    ",": r"(?:[0-9]*|[1-9][0-9]{0,2}(?:([. '])[0-9]{3})(?:[. ][0-9]{3}|\1[0-9]{3})*)(?:,[0-9]+)?",
}
_SIGNOS = {0x2212: "-", 0x2013: "-", 0x2019: "'", 0xB4: "'", 0xA0: " ", 0x202F: " ", 0x2009: " "}
_UNOS = bytes.maketrans(b"0123456789", b"1" * 10)
_LOTE = 2**15
_NOMBRES = {".": "punto decimal", ",": "coma decimal"}


def interpretar(celda: Celda) -> tuple[float, float, str]:
    """El valor con punto decimal, el valor con coma decimal (NaN si no cabe) y la unidad escrita."""
    if not isinstance(celda, str):
        valido = isinstance(celda, int | float) and not isinstance(celda, bool) and math.isfinite(celda)
        return (float(celda), float(celda), "") if valido else (math.nan, math.nan, "")
    if not celda.isascii():
        # Solo las cifras de ancho completo: una llamada a nota, como en 12¹, no es una cifra más.
        celda = re.sub("[\uff01-\uff5e]", lambda c: unicodedata.normalize("NFKC", c[0]), celda)
        celda = celda.translate(_SIGNOS)
    celda = " ".join(celda.lstrip("'").split())
    negativo = ""
    if "(" in celda and (contable := re.fullmatch(r"([^()0-9]*)\(([^()]+)\)([^()0-9]*)", celda)):
        celda, negativo = "".join(contable.groups()).strip(), "-"
    partes = re.fullmatch(_PARTES, celda, re.IGNORECASE) if len(celda) < 80 else None
    if not partes or len(signo := negativo + partes["s1"] + partes["s2"] + partes["s3"]) > 1:
        return math.nan, math.nan, ""
    valores = []
    for marca, patron in _CIFRAS.items():
        valor = math.nan
        if re.fullmatch(patron, cifras := partes["cifras"]):
            entera, _, fraccion = cifras.partition(marca)
            if entera.isdigit() or not entera:
                valor = float(f"{signo}{entera}.{fraccion}{partes['exponente'] or ''}")
            elif not partes["exponente"]:
                valor = float(f"{signo}{re.sub('[^0-9]', '', entera)}.{fraccion}")
        valores.append(valor if math.isfinite(valor) else math.nan)
    unidad = " ".join(filter(None, (partes["antes"], partes["despues"]))).upper()
    return valores[0], valores[1], "" if all(map(math.isnan, valores)) else unidad


def es_numero(celda: Celda) -> bool:
    """Si la celda es un número con alguna de las dos marcas decimales."""
    if isinstance(celda, str) and celda.isascii() and celda.replace(".", "", 1).isdigit():
        return True
    con_punto, con_coma, _ = interpretar(celda)
    return not (math.isnan(con_punto) and math.isnan(con_coma))


def marca_decimal(celdas: Iterable[Celda]) -> str | None:
    """La marca decimal que delatan las celdas, si delatan una y solo una."""
    marcas = set()
    for con_punto, con_coma, _ in map(interpretar, celdas):
        if math.isnan(con_punto) != math.isnan(con_coma):
            marcas.add("." if math.isnan(con_coma) else ",")
    return marcas.pop() if len(marcas) == 1 else None


def _por_molde(molde: str, textos: list[bytes]) -> Arreglo | None:
    """Las dos lecturas de muchas celdas que solo difieren en sus cifras, o `None` si no se puede.

    `molde` es una de ellas con unos por cifras. Con 15 cifras o menos y sin exponente, el resultado es un
    entero exacto entre una potencia de 10 exacta: el mismo flotante que daría `interpretar`.
    """
    cuantas = molde.count("1")
    if not 0 < cuantas <= 15 or re.search(r"(?i)[1.,]e[-+]?1|[\uff01-\uff5e]", molde):
        return None
    letras = np.frombuffer(b"".join(textos), np.uint8).reshape(len(textos), -1)
    cifras = letras[:, np.frombuffer(molde.encode(), np.uint8) == ord("1")] - ord("0")
    enteros, lecturas = cifras @ 10 ** np.arange(cuantas, dtype=np.int64)[::-1], np.empty((2, len(textos)))
    con_cero = interpretar(molde.replace("1", "0", 1))[:2]  # 0.123 no puede llevar una marca de miles.
    for k, valor in enumerate(interpretar(molde)[:2]):
        decimales = 0 if math.isnan(valor) else round(math.log10(int("1" * cuantas) / abs(valor)))
        lecturas[k] = np.sign(valor) * enteros / float(10**decimales)
        if math.isnan(con_cero[k]):
            lecturas[k, cifras[:, 0] == 0] = np.nan
    return lecturas


def _lecturas(celdas: Sequence[Celda]) -> tuple[dict[str, Arreglo], dict[str, int]]:
    """Las dos lecturas de una columna, y la primera posición en que aparece cada unidad."""
    lecturas = np.empty((2, len(celdas)))
    unidades: dict[str, int] = {}
    for desde in range(0, len(celdas), _LOTE):
        textos = [c.encode() if type(c) is str else b"" for c in celdas[desde : desde + _LOTE]]
        moldes = defaultdict(list)
        for i, texto in enumerate(textos):
            moldes[texto.translate(_UNOS)].append(i)
        for molde, cuales in moldes.items():
            juntas = _por_molde(molde.decode(), [textos[i] for i in cuales]) if len(cuales) > 8 else None
            if juntas is not None:
                lecturas[:, np.add(cuales, desde)] = juntas
            # En un molde, la unidad es la misma: basta mirar una celda que sea un número.
            for i in cuales if juntas is None else np.compress(~np.isnan(juntas).all(axis=0), cuales)[:1]:
                lecturas[0, desde + i], lecturas[1, desde + i], unidad = interpretar(celdas[desde + i])
                if unidad:
                    unidades.setdefault(unidad, int(desde + i))
    return {".": lecturas[0], ",": lecturas[1]}, unidades


def leer_numeros(
    celdas: Sequence[Celda],
    lugar: Callable[[int], str],
    *,
    decimal: str | None,
    pista: Callable[[], str | None],
    admisible: Callable[[Arreglo], bool] | None = None,
) -> tuple[Arreglo, str]:
    """Los números de una columna, con NaN donde no hay uno, y la unidad que llevan escrita.

    Toda la columna usa una misma marca decimal. La decide, en este orden: `decimal`; una celda que solo
    admite una lectura; que solo una lectura sea `admisible`; la `pista` que da el resto del archivo.
    Si nada la decide, el archivo es ambiguo. `lugar(i)` nombra la celda `i` en los mensajes.
    """
    lecturas, unidades = _lecturas(celdas)
    if len(unidades) > 1:
        (_, i), (_, j), *_ = unidades.items()
        raise ArchivoInvalido(
            f"{lugar(j)}: {mostrar(celdas[j])} no está en la misma unidad que {mostrar(celdas[i])}, más "
            "arriba. Pasa toda la columna a una sola unidad, o elige las filas con filtro=."
        )
    unidad = next(iter(unidades), "")
    sin_punto, sin_coma = np.isnan(lecturas["."]), np.isnan(lecturas[","])
    exigen = {".": sin_coma & ~sin_punto, ",": sin_punto & ~sin_coma}
    if decimal or exigen["."].any() or exigen[","].any():
        marca = decimal or max(exigen, key=lambda m: exigen[m].sum())
        if (contrarias := exigen["," if marca == "." else "."]).any():
            i = int(contrarias.argmax())
            motivo = f'pediste decimal="{marca}"' if decimal else "se escriben otras celdas de la columna"
            raise ArchivoInvalido(
                f"{lugar(i)}: {mostrar(celdas[i])} no es un número con {_NOMBRES[marca]}, que es como "
                f"{motivo}. Escribe toda la columna con la misma marca decimal."
            )
        return lecturas[marca], unidad
    dudosas = ~sin_punto & (lecturas["."] != lecturas[","])
    if not dudosas.any():
        return lecturas["."], unidad
    posibles = [m for m, valores in lecturas.items() if admisible is None or admisible(valores[~sin_punto])]
    if elegida := posibles[0] if len(posibles) == 1 else pista():
        return lecturas[elegida], unidad
    i = int(dudosas.argmax())
    raise ArchivoInvalido(
        f"{lugar(i)}: {mostrar(celdas[i])} puede ser {lecturas['.'][i]:.12g} o {lecturas[','][i]:.12g}, y "
        'nada en el archivo lo aclara. Indica decimal="." para lo primero o decimal="," para lo segundo.'
    )
