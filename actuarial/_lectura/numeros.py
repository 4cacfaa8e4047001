"""Números como los escribe la gente: `1,234.50`, `1.234,50 €`, `(300)`, `7,25 ‰`, `1e+06`."""

import math
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np

from actuarial._base.errores import ArchivoInvalido
from actuarial._base.tipos import Arreglo
from actuarial._lectura.celdas import Celda, mostrar
from actuarial._lectura.llano import Recortes, en_letras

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
_LOTE = 2**16  # Celdas que se convierten a la vez: sus letras caben en la memoria rápida del procesador.
_CIFRAS_EXACTAS = 15  # Todo entero con tantas cifras es un flotante exacto.
_MAXIMO_DE_MOLDES = 200  # Una columna con más formas distintas no es de números.
_MINIMO_POR_MOLDE = 9  # Con menos celdas, es más rápido leerlas una a una.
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


def _por_molde(molde: str, letras: np.ndarray) -> Arreglo | None:
    """Las dos lecturas de muchas celdas que solo difieren en sus cifras, o `None` si no se puede.

    `molde` es una de ellas con unos por cifras. Con pocas cifras y sin exponente, el resultado es un entero
    exacto entre una potencia de 10 exacta: el mismo flotante que daría `interpretar`.
    """
    cuantas, lecturas = molde.count("1"), np.full((2, len(letras)), np.nan)
    if not 0 < cuantas <= _CIFRAS_EXACTAS or re.search(r"(?i)[1.,]e[-+]?1|[\uff01-\uff5e]", molde):
        if not re.fullmatch(r"-?1+\.1+(e[-+]11)?", molde):  # Así escribe un programa un flotante entero.
            return None
        lecturas[0] = letras.view(f"S{letras.shape[1]}").ravel().astype(float)
        return lecturas
    cifras = letras[:, np.flatnonzero(np.frombuffer(molde.encode(), np.uint8) == ord("1"))] - ord("0")
    enteros = cifras @ (10 ** np.arange(cuantas, dtype=np.int64)[::-1]).astype(float)
    con_cero = interpretar(molde.replace("1", "0", 1))[:2]  # 0.123 no puede llevar una marca de miles.
    for k, valor in enumerate(interpretar(molde)[:2]):
        if not math.isnan(valor):
            decimales = round(math.log10(int("1" * cuantas) / abs(valor)))
            lecturas[k] = enteros / math.copysign(10**decimales, valor)
            if math.isnan(con_cero[k]):
                lecturas[k, cifras[:, 0] == 0] = np.nan
    return lecturas


def _moldes(letras: np.ndarray) -> Iterator[tuple[str, np.ndarray]]:
    """Cada molde y las posiciones de sus celdas. Las que sobran van al final, con el molde vacío."""
    moldes = np.frombuffer(letras.tobytes().translate(_UNOS), np.uint64).reshape(len(letras), -1)
    quedan = np.arange(len(letras))
    for _ in range(_MAXIMO_DE_MOLDES):
        if not quedan.size:
            return
        molde = moldes[quedan[0]]
        iguales = np.logical_and.reduce([moldes[:, j][quedan] == trozo for j, trozo in enumerate(molde)])
        yield molde.tobytes().rstrip(b"\0").decode(), quedan[iguales]
        quedan = quedan[~iguales]
    yield "", quedan


def _lecturas(celdas: Sequence[Celda]) -> tuple[dict[str, Arreglo], dict[str, int]]:
    """Las dos lecturas de una columna, y la primera posición en que aparece cada unidad."""
    lecturas = np.empty((2, len(celdas)))
    unidades: dict[str, int] = {}
    for desde in range(0, len(celdas), _LOTE):
        lote = slice(desde, desde + _LOTE)
        letras = celdas.letras(lote) if isinstance(celdas, Recortes) else en_letras(celdas[lote])
        for molde, cuales in _moldes(letras):
            juntas = _por_molde(molde, letras.take(cuales, 0)) if cuales.size >= _MINIMO_POR_MOLDE else None
            cuales = cuales + desde
            if juntas is not None:
                lecturas[0, cuales], lecturas[1, cuales] = juntas
                # En un molde, la unidad es la misma: basta mirar una celda que sea un número.
                cuales = cuales[~(np.isnan(juntas[0]) & np.isnan(juntas[1]))][:1]
            for i in cuales.tolist():
                lecturas[0, i], lecturas[1, i], unidad = interpretar(celdas[i])
                if unidad:
                    unidades[unidad] = min(i, unidades.get(unidad, i))
    return {".": lecturas[0], ",": lecturas[1]}, dict(sorted(unidades.items(), key=lambda par: par[1]))


def aproximar(celdas: Sequence[Celda]) -> Arreglo:
    """Los números de una columna con la marca decimal que lee más, para ver su forma sin exigirle nada."""
    return min(_lecturas(celdas)[0].values(), key=lambda valores: np.isnan(valores).sum())


def leer_numeros(
    celdas: Sequence[Celda],
    lugar: Callable[[int], str],
    *,
    decimal: str | None,
    pista: Callable[[], str | None],
    admisible: Callable[[Arreglo], bool] | None = None,
    separador: str | None = None,
) -> tuple[Arreglo, str]:
    """Los números de una columna, con NaN donde no hay uno, y la unidad que llevan escrita.

    Toda la columna usa una misma marca decimal. La decide, en este orden: `decimal`; una celda que solo
    admite una lectura; que solo una lectura sea `admisible`; la `pista` que da el resto del archivo.
    Si nada la decide, el archivo es ambiguo, y se propone primero la marca que suele ir con su `separador`.
    `lugar(i)` nombra la celda `i` en los mensajes.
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
    valor = {marca: f"{valores[i]:.12g}" for marca, valores in lecturas.items()}
    probable = {",": ".", ";": ","}.get(separador or "") or max(lecturas, key=lambda m: abs(lecturas[m][i]))
    otra = "," if probable == "." else "."
    raise ArchivoInvalido(
        f"{lugar(i)}: {mostrar(celdas[i])} puede ser {valor['.']} o {valor[',']}, y nada en el archivo lo "
        f'aclara. Indica decimal="{probable}" si es {valor[probable]} o decimal="{otra}" si es {valor[otra]}.'
    )
