"""De las series de un archivo a los números de una tabla: qué función son, su escala y su cierre."""

import math
import re
from collections.abc import Callable

import numpy as np

from actuarial._base.errores import ArchivoInvalido
from actuarial._base.tipos import TOL_FORMULA, Arreglo
from actuarial._base.umbrales import MASA_DESPRECIABLE
from actuarial._lectura.celdas import clave, falta, mostrar
from actuarial._lectura.cuadro import Cuadro
from actuarial._lectura.soa import ficha
from actuarial.biometria._lector.nombres import con_ele_mayuscula, escala_escrita, papel
from actuarial.biometria._lector.series import Serie

#: Lo que un decimal se aparta de su flotante, hasta en una lx de un millón.
_RUIDO_DE_UN_DECIMAL = 1e-9
ESCALAS = {1: "por uno", 100: "por ciento", 1000: "por mil", 10_000: "por diez mil", 100_000: "por cien mil"}


def _no_crece(valores: Arreglo) -> bool:
    return bool((np.diff(valores) <= 0).all())


_ADMISIBLES: dict[str | None, Callable[[Arreglo], bool]] = {
    "lx": _no_crece,
    "qx": lambda q: bool(q.max() <= 1000),
    "ex": lambda e: bool(e.max() <= 150),
    "ax": lambda a: bool(a.max() <= 150),
    "mx": lambda m: bool(m.max() < 1000),
}


class Cifras:
    """Los números de una serie a unas edades, con NaN donde no hay uno."""

    def __init__(self, cuadro: Cuadro, serie: Serie, edades: list[int], decimal: str | None) -> None:
        self.cuadro, self.serie, self.edades = cuadro, serie, edades
        self._celdas = [serie.celdas.get(edad, (0, 0, "")) for edad in edades]
        self.numeros, self.unidad = cuadro.numeros(
            [celda for *_, celda in self._celdas], self.lugar, decimal, _ADMISIBLES.get(papel(serie.columna))
        )

    def lugar(self, i: int) -> str:
        if fila := self._celdas[i][0]:
            return self.cuadro.lugar(fila, self._celdas[i][1])
        return f"{self.cuadro.origen}, {self.serie.columna} a la edad {self.edades[i]}"

    def error(self, i: int, causa: str) -> ArchivoInvalido:
        return ArchivoInvalido(f"{self.lugar(i)}: {mostrar(self._celdas[i][2])} {causa}")

    def exigir(self, filas: int) -> None:
        """Falla en la primera de esas filas que no trae un número válido."""
        for i, (*_, celda) in enumerate(self._celdas):
            if not math.isnan(self.numeros[i]):
                if self.numeros[i] < 0:
                    raise self.error(i, "es negativo. Corrige la celda.")
            elif not falta(celda):
                raise self.error(i, "no es un número. Corrige la celda.")
            elif i < filas:
                con_dato = np.flatnonzero(~np.isnan(self.numeros))
                remedio = "Complétalo o borra las filas que sobran."
                if i == 0 and con_dato.size:
                    remedio = f"Si la tabla empieza después, indica edad_inicial={self.edades[con_dato[0]]}."
                dice = f" (dice {mostrar(celda)})" if celda else ""
                raise ArchivoInvalido(
                    f"{self.lugar(i)}: falta el valor a la edad {self.edades[i]}{dice}. {remedio}"
                )


def _es_raiz(x: Arreglo) -> bool:
    return x.size > 0 and (x[0] in (1, 10) or x[0] % 100 == 0)


def forma(x: Arreglo) -> str | None:
    """`"lx"` si los números bajan desde una raíz, y `"qx"` si acaban en su máximo."""
    x = x[~np.isnan(x)]
    if x.size < 2 or x.min() == x.max():
        return None
    son_anios = ((x >= 1900) & (x <= 2100)).all() and (np.abs(np.diff(x)) == 1).all()
    if son_anios or (x.size > 2 and np.isin(x, (0, 1)).all()):
        return None
    if x[0] == x.max() > 0 and _es_raiz(x) and np.mean(np.diff(x) <= 0) > 0.8:
        return "lx"
    return "qx" if x.max() > 0 and x[x > 0][-1] == x.max() > x[0] else None


def deducir_funcion(valores: Cifras) -> str:
    """Si la serie es qx, px o lx: por su nombre o, si este no lo dice, por su forma."""
    columna, x = valores.serie.columna, valores.numeros[~np.isnan(valores.numeros)]
    nombrada = papel(columna)
    if nombrada in ("qx", "px") or (nombrada == "lx" and (_es_raiz(x) or not con_ele_mayuscula(columna))):
        return nombrada
    # Una «tasa de mortalidad» puede ser qx o mx, pero solo qx cierra en 1.
    puede_ser_mx = re.search(r"\b(tasas?|rates?|fuerza|mu)\b", clave(columna.nombre))
    if nombrada is None and (vista := forma(x)) and (vista == "lx" or not puede_ser_mx or x.max() in ESCALAS):
        return vista
    que = (
        "no dice qué contiene" if nombrada is None else f"parece ser {'Lx' if nombrada == 'lx' else nombrada}"
    )
    raise ArchivoInvalido(
        f"{valores.cuadro.origen}: la columna {columna} {que}, y hace falta qx, px o lx. Elige otra con "
        'columna= o, si es una de esas tres, dilo con funcion="qx", "px" o "lx".'
    )


def deducir_escala(valores: Cifras, funcion: str, textos: list[str], segun_lx: Arreglo | None) -> int:
    """Entre cuánto hay que dividir una columna de probabilidades."""
    x = np.nan_to_num(valores.numeros)
    mayor, ultimo = float(x.max()), float(x[x > 0][-1]) if x.any() else 0.0
    if propia := escala_escrita(valores.unidad):
        return propia
    if segun_lx is not None and (utiles := (segun_lx > 0) & (x > 0)).any():
        cociente = np.median(
            x[utiles] / (segun_lx if funcion == "qx" else 1 - segun_lx + MASA_DESPRECIABLE)[utiles]
        )
        if cercanas := [e for e in ESCALAS if 0.7 < cociente / e < 1.4]:
            return cercanas[0]
    # En un título, «%» o «por 100 000» suelen hablar del interés o de la raíz: solo cuenta «por mil».
    escrita = escala_escrita(valores.serie.columna.nombre) or (
        1000 if 1000 in map(escala_escrita, textos) else None
    )
    if escrita and escrita > 1 and mayor == ultimo == 1:
        raise ArchivoInvalido(
            f"{valores.lugar(int(x.argmax()))}: el archivo dice «{ESCALAS[escrita]}», pero la columna "
            f"termina en 1, como si fuera por uno. Indica escala=1 o escala={escrita}."
        )
    factor = ficha(valores.cuadro.titulos, "Scaling Factor")
    if not escrita and mayor <= 1 and ultimo != 1 and str(factor).strip("0."):
        raise ArchivoInvalido(
            f"{valores.cuadro.origen} declara el factor de escala {mostrar(factor)}. Di entre cuánto hay que "
            "dividir sus valores con escala=."
        )
    if escrita or mayor <= 1:
        return escrita or 1
    if funcion == "qx" and ultimo == 1:
        return 1  # Cierra en 1: lo que pasa de 1 es una errata, que se señalará.
    if funcion == "qx" and ultimo in (100, 1000) and (ultimo == mayor or (x > ultimo).sum() == 1):
        return int(ultimo)
    if (x > 100).sum() >= 2 and mayor <= 1000:
        return 1000
    raise valores.error(
        int(x.argmax()),
        "pasa de 1, y el archivo no dice en qué escala está. Indica escala=100 (por ciento) o escala=1000 "
        "(por mil), o corrige la celda.",
    )


def por_uno(numeros: Arreglo, funcion: str, escala: int) -> Arreglo:
    """Las qx que corresponden a unas qx o px escritas en esa escala."""
    # Se divide en decimal, para que 7.254 por mil sea exactamente el 0.007254 que se escribiría.
    from decimal import Context, Decimal, localcontext

    with localcontext(Context(prec=40)):  # No con la precisión que haya fijado el usuario.
        partes = [Decimal(repr(x)) / escala for x in numeros.tolist()]
        return np.array([float(parte if funcion == "qx" else 1 - parte) for parte in partes])


def probabilidades(valores: Cifras, funcion: str, escala: int, abierta: bool) -> Arreglo:
    """Las qx por uno, hasta el primer 1."""
    q = por_uno(valores.numeros, funcion, escala)
    if abierta and math.isnan(q[-1]):
        q[-1] = 1
    filas = int((q == 1).argmax()) + 1 if (q == 1).any() else q.size
    valores.exigir(filas - (abierta and filas == q.size))
    if (fuera := (q < 0) | (q > 1)).any():
        raise valores.error(
            int(fuera.argmax()),
            f"no es una probabilidad {ESCALAS[escala]}. Corrige la celda o indica escala=.",
        )
    if ((q[filas:] > 0) & (q[filas:] < 1)).any():
        raise valores.error(
            filas - 1, "cierra la tabla, pero siguen otros valores. Corrígelo o indica escala=."
        )
    return q[:filas]


def sobrevivientes(valores: Cifras) -> Arreglo:
    """Las lx, hasta el primer 0."""
    vivos = valores.numeros
    filas = int((vivos == 0).argmax()) + 1 if (vivos == 0).any() else vivos.size
    valores.exigir(filas)
    if (sube := np.diff(np.nan_to_num(vivos)) > 0).any():
        i = int(sube.argmax())
        raise valores.error(
            i + 1, f"es mayor que el {vivos[i]:.12g} anterior, y lx no crece. Revisa las dos filas."
        )
    if vivos[0] == 0:
        raise valores.error(0, "no puede ser la raíz: debe haber alguien vivo a la primera edad.")
    return vivos[:filas]


def q_segun_lx(vivos: Arreglo) -> Arreglo:
    """Las qx que implica una columna de sobrevivientes; NaN en la última fila."""
    with np.errstate(all="ignore"):
        return np.append(-np.diff(vivos) / vivos[:-1], np.nan)


def redondeo(x: Arreglo) -> float:
    """La unidad de la última cifra decimal de una columna; 0 si trae más de seis."""
    return next((10.0**-d for d in range(7) if np.allclose(x, x.round(d), 0, _RUIDO_DE_UN_DECIMAL, True)), 0)


def afinar(q: Arreglo, lx: Cifras) -> Arreglo | None:
    """Las qx con las cifras que les da lx, si son un redondeo de ella que pierde más del 1 % de alguna.

    Cada edad se queda con el dato más fino: al final de la tabla quedan pocos vivos, y vuelve a serlo qx.
    """
    vivos, implicitas = lx.numeros[: q.size], q_segun_lx(lx.numeros)[: q.size]
    with np.errstate(all="ignore"):
        error_de_q, error_de_lx = redondeo(q) / 2, redondeo(vivos) / vivos + TOL_FORMULA
    diferencia = np.abs(q - implicitas)
    mejores = (error_de_lx < error_de_q) & (q < 1) & (implicitas >= 0) & (implicitas < 1)
    importa = (mejores & (diferencia > error_de_lx) & (diferencia > 0.01 * implicitas)).any()
    es_su_redondeo = not ((diferencia > error_de_q + error_de_lx) & (q < 1)).any()
    return np.where(mejores, implicitas, q) if importa and es_su_redondeo else None


def cotejar(valores: Cifras, q: Arreglo, lx: Cifras) -> None:
    """Falla si qx y lx cuentan historias distintas, más allá de su redondeo."""
    vivos, implicitas = lx.numeros[: q.size], q_segun_lx(lx.numeros)[: q.size]
    with np.errstate(all="ignore"):
        discrepan = np.abs(q - implicitas) > 2 * redondeo(vivos) / vivos + 0.002 + 0.05 * q
    if discrepan.any():
        i = int(discrepan.argmax())
        raise valores.error(
            i,
            f"da q={q[i]:.6g} a la edad {valores.edades[i]}, pero la columna {lx.serie.columna} da "
            f"{implicitas[i]:.6g}. Corrige el archivo, o di cuál vale con "
            f"{valores.cuadro.argumento(valores.serie.columna)} o {lx.cuadro.argumento(lx.serie.columna)}.",
        )
