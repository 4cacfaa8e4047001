"""Los montos de los siniestros, leídos del archivo de un usuario."""

import math
import re
import warnings
from array import array
from collections import deque
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from .._base.errores import ArchivoInvalido
from .._base.tipos import Arreglo
from .._base.validacion import arreglo, entero, invalido
from .._lectura import (
    Celda,
    Columna,
    Cuadro,
    Ruta,
    abrir,
    clave,
    enumerar,
    es_fecha,
    es_nota,
    es_numero,
    falta,
    leer_numeros,
    llenas,
    mostrar,
)

_MONTO = (
    r"\b(montos?|importes?|cuantias?|cost[eo]s?|perdidas?|pagos?|pagado|incurrido|reclamado|severidad"
    r"|indemnizacion|amounts?|loss|losses|costs?|paid|payments?|incurred|severity)\b"
    r"|^(valor|value)( (de la |del )?(siniestro|reclamacion))?$"
)
_OTRA_COSA = (
    r"\b(id|num|numero|no|nro|folio|codigo|code|poliza|policy|fecha|date|ano|anio|year|mes|month|dia|edad|age"
    r"|tipo|frecuencia|count)\b"
)
_DE_LA_POLIZA = r"\b(primas?|premium|deducible|deductible|limite|limit|asegurad[oa]|insured)\b"
_RESUMEN = r"(gran |grand |sub ?)?(total|totales|totals|suma|sum|promedio|media|average)\b"
_MAXIMO_DE_NOTAS = 50


class AvisoDeLectura(UserWarning):
    """Al leer un archivo se omitió alguna fila, o se conservó una sospechosa. El mensaje dice cuáles.

    Examples:
        >>> import io, warnings
        >>> from actuarial import AvisoDeLectura, leer_montos
        >>> archivo = io.StringIO("ramo,monto\\nAutos,100\\nHogar,250\\nTotal,350")
        >>> with warnings.catch_warnings(record=True) as avisos:
        ...     warnings.simplefilter("always", AvisoDeLectura)
        ...     montos = leer_montos(archivo)
        >>> print(avisos[0].message)
        El archivo: se omitió, por ser un total, la fila 4.
    """


def _es_monto(nombre: Celda) -> bool:
    """«Monto del año» lo es; «año del pago» y «monto del deducible», no."""
    monto = re.search(_MONTO, palabras := clave(nombre))
    otra = re.search(_OTRA_COSA, palabras)
    if not monto or re.search(_DE_LA_POLIZA, palabras):
        return False
    return not otra or (
        otra.start() > monto.start() and otra[0] not in ("id", "date", "year", "count", "code")
    )


def _columna_de_montos(cuadro: Cuadro) -> Columna:
    nombradas = [c for c in cuadro.columnas if c.partes and _es_monto(c.nombre)]
    candidatas = [c for c in nombradas if c in cuadro.numericas] or nombradas
    if not candidatas:
        # Bajo un encabezado, una columna sin nombre es el índice que añaden R y pandas.
        candidatas = [c for c in cuadro.numericas if c.partes or not cuadro.encabezado]
        candidatas = [
            c for c in candidatas if not re.search(f"{_OTRA_COSA}|{_DE_LA_POLIZA}", clave(c.nombre))
        ]
    if not candidatas:
        raise ArchivoInvalido(
            f"{cuadro.origen}: ninguna columna parece de montos. Indica una con columna=; las que tienen "
            f"números son {enumerar(cuadro.numericas)}."
        )
    if len(candidatas) > 1:
        raise cuadro.elegir_entre(candidatas, "los montos")
    return candidatas[0]


class _Recorrido:
    """Una pasada por el archivo: guarda la columna de montos y, enteras, solo las filas sospechosas."""

    def __init__(self, cuadro: Cuadro, posicion: int, filtro: Any, omitidas: set[int]) -> None:
        self.celdas: list[Celda] = []
        self.filas = array("q")
        self.raras: dict[int, list[Celda]] = {}
        condiciones = cuadro.condiciones(filtro, cuadro.columnas)
        self.dudosas: list[int] = []
        self.ultimas: deque[list[Celda]] = deque(maxlen=_MAXIMO_DE_NOTAS)
        rotulo = re.compile(_RESUMEN, re.IGNORECASE).match
        varias = sum(bool(c.partes) or c in cuadro.numericas for c in cuadro.columnas) > 1
        vacias = cuadro.ancho - 1 if varias else -1
        for numero, celdas in cuadro.filas():
            # Cada condición ve todas las filas, para poder listar sus valores si ninguna la cumple.
            if numero in omitidas or (
                condiciones and sum(not c.cumple(celdas[c.columna.posicion]) for c in condiciones)
            ):
                continue
            rara = celdas.count("") == vacias
            for celda in celdas:  # Compararla con "A" descarta deprisa las que empiezan con una cifra.
                if type(celda) is str and celda >= "A" and rotulo(celda):
                    rara = True
            if rara:
                self.raras[len(self.celdas)] = celdas
            self.ultimas.append(celdas)
            self.celdas.append(celdas[posicion])
            self.filas.append(numero)
        for condicion in condiciones:
            condicion.exigir()

    def _rotulo(self, i: int) -> str | None:
        return next((c for c in self.raras[i] if isinstance(c, str) and re.match(_RESUMEN, clave(c))), None)

    def notas(self, montos: Arreglo) -> list[int]:
        """Las filas de texto que siguen al último monto."""
        notas = []
        for i, fila in zip(range(len(montos) - 1, 0, -1), reversed(self.ultimas), strict=False):
            sin_datos = not any(es_numero(c) or es_fecha(c) or falta(c) for c in llenas(fila))
            solo_texto = i in self.raras and self.celdas[i] == "" and sin_datos
            if not math.isnan(montos[i]) or not (es_nota(fila) or solo_texto):
                break
            notas.append(i)
        return notas[::-1]

    def totales(self, montos: Arreglo, fin: int, origen: str) -> list[int]:
        """Las filas que suman las anteriores: todas, o las que siguen al último subtotal."""
        acumulado = np.concatenate([[0], np.nancumsum(montos)])
        totales: list[int] = []
        restado, desde = 0.0, 0
        rotulos = {i: self._rotulo(i) for i in self.raras if i < fin}
        # Un rótulo que acompaña a siniestros corrientes, como «Total» por «pérdida total», no resume nada.
        corrientes = set()
        for i, rotulo in rotulos.items():
            sumas = (acumulado[i] - restado, acumulado[i] - acumulado[desde])
            cuadra = i > 0 and any(math.isclose(montos[i], s, rel_tol=1e-6) for s in sumas)
            con_fecha = any(map(es_fecha, self.raras[i]))
            if cuadra and not con_fecha and rotulo not in corrientes and (rotulo or i == fin - 1):
                totales.append(i)
                restado, desde = restado + montos[i], i + 1
            elif rotulo and not con_fecha and rotulo not in corrientes and not math.isnan(montos[i]):
                al_pie = all(rotulos.get(j) for j in range(i + 1, fin))
                if not re.fullmatch(_RESUMEN + "( general)?", clave(rotulo)):
                    self.dudosas += [i] * ("total" in clave(rotulo))  # Puede ser un nombre: «Total Gas».
                elif al_pie or clave(rotulo).startswith("sub"):
                    raise ArchivoInvalido(
                        f"{origen}, fila {self.filas[i]}: dice {mostrar(rotulo)}, pero {montos[i]:.12g} "
                        f"no es la suma de las filas anteriores ({sumas[0]:.12g}). Si no es un siniestro, "
                        f"indica omitir_filas=[{self.filas[i]}]; si lo es, cambia ese texto."
                    )
                corrientes.add(rotulo)
            elif rotulo:
                corrientes.add(rotulo)
        return totales


def leer_montos(
    ruta: Ruta,
    *,
    columna: str | int | None = None,
    hoja: str | int | None = None,
    filtro: Mapping[Any, Any] | None = None,
    decimal: str | None = None,
    separador: str | None = None,
    omitir_filas: Iterable[int] = (),
    omitir_vacios: bool = False,
) -> Arreglo:
    r"""Lee una columna de montos de un CSV, un texto o un libro xlsx, xls u ods.

    Entiende `$1,234.50`, `1.234,50 €` y `(300)`, que es negativo. Ninguna fila se pierde en silencio:
    una celda vacía o ilegible es un error que la nombra, y los totales y las notas al pie se omiten con
    un `AvisoDeLectura`. El tiempo y la memoria crecen linealmente con las filas. El límite es de 50 MB,
    también una vez descomprimido el libro.

    Args:
        ruta: La ruta del archivo, o un archivo ya abierto.
        columna: Su nombre, o su posición desde 1. Sobra si solo una se llama «monto», «importe»,
            «pérdida» o algo parecido, o si solo una tiene números.
        hoja: Su nombre, o su posición desde 1. Sobra si solo una tiene datos.
        filtro: Las filas que se leen, como `{"ramo": "Autos"}`.
        decimal: `"."` o `","`. Solo hace falta si el archivo no aclara qué es `1.234`.
        separador: `","`, `";"`, `"\t"`, `"|"`, `" "`, o `""` si hay una sola columna. Suele detectarse.
        omitir_filas: Números de fila que no se leen, tal como los muestra el editor.
        omitir_vacios: Omite, con un aviso, las filas cuyo monto está vacío o dice `NA`.

    Returns:
        Los montos, en el orden del archivo, con sus ceros y sus negativos.

    Raises:
        ArchivoInvalido: Si no se puede leer o admite varias lecturas. El mensaje nombra la celda o el
            argumento que lo resuelve.

    Examples:
        >>> import io
        >>> from actuarial import leer_montos
        >>> archivo = io.StringIO("Ramo;Importe\nAutos;1.234,50 €\nHogar;87 €")
        >>> leer_montos(archivo).tolist()
        [1234.5, 87.0]
    """
    if not isinstance(omitir_vacios, bool | np.bool_):
        raise invalido("omitir_vacios", omitir_vacios, "ser True o False")
    omitidas = {entero("omitir_filas", n, minimo=1) for n in arreglo("omitir_filas", omitir_filas).ravel()}
    cuadro = abrir(
        ruta,
        hoja=hoja,
        columna=columna,
        separador=separador,
        decimal=decimal,
        es_nombre=_es_monto,
        es_dato=es_numero,
    )
    posicion = (_columna_de_montos(cuadro) if columna is None else cuadro.buscar(columna, "columna")).posicion
    leido = _Recorrido(cuadro, posicion, filtro, omitidas)

    def lugar(i: int) -> str:
        return cuadro.lugar(leido.filas[i], posicion)

    montos, unidad = leer_numeros(leido.celdas, lugar, decimal=decimal, pista=cuadro.pista)
    if unidad in ("%", "‰"):
        raise ArchivoInvalido(f"{lugar(0)}: trae tasas en {unidad}, no montos. Elige otra con columna=.")
    notas = leido.notas(montos)
    totales = leido.totales(montos, len(montos) - len(notas), cuadro.origen)
    conservar = np.ones(len(montos), bool)
    conservar[notas + totales] = False
    ilegibles = np.flatnonzero(np.isnan(montos) & conservar).tolist()
    vacios = [i for i in ilegibles if omitir_vacios and falta(leido.celdas[i])]
    conservar[vacios] = False
    if ilegibles := [i for i in ilegibles if conservar[i]]:
        raise _ilegibles(leido, ilegibles, lugar(ilegibles[0]))
    if not conservar.any():
        raise ArchivoInvalido(f"{cuadro.origen}: no queda ningún monto. Revisa filtro= y omitir_filas=.")

    motivos = {"ser un total": totales, "ser texto al pie": notas, "no tener monto": vacios}
    avisos = [
        _omision(motivo, [leido.filas[i] for i in cuales]) for motivo, cuales in motivos.items() if cuales
    ]
    montos = montos[conservar]
    if cuadro.ancho == 1:
        # Con una sola columna, un monto que falta es una línea en blanco, y un total no lleva rótulo.
        filas = np.asarray(leido.filas)[conservar]
        saltadas = np.setdiff1d(np.arange(filas[0], filas[-1]), [*leido.filas, *omitidas])
        if saltadas.size and not filtro:
            avisos.append(_omision("no tener monto", saltadas.tolist()))
    if (
        not totales
        and montos.size > 3
        and math.isclose(montos[-1], montos[:-1].sum(), rel_tol=1e-9)
        and montos[-1]
    ):
        ultima = leido.filas[int(np.flatnonzero(conservar)[-1])]
        avisos.append(
            f"la fila {ultima} es la suma de las demás; si es un total, indica omitir_filas=[{ultima}]"
        )
    for fila in (leido.filas[i] for i in leido.dudosas[:10]):
        avisos.append(
            f"se conservó la fila {fila}, que parece un total; si lo es, indica omitir_filas=[{fila}]"
        )
    if avisos:
        warnings.warn(AvisoDeLectura(f"{cuadro.origen}: {'; '.join(avisos)}."), stacklevel=2)
    return montos


def _omision(motivo: str, filas: list[int]) -> str:
    if len(filas) == 1:
        return f"se omitió, por {motivo}, la fila {filas[0]}"
    return f"se omitieron, por {motivo}, {len(filas)} filas: {enumerar(filas, 10)}"


def _ilegibles(leido: _Recorrido, cuales: list[int], lugar: str) -> ArchivoInvalido:
    celda, filas = leido.celdas[cuales[0]], [leido.filas[i] for i in cuales]
    causa = "está vacía o tiene un error de fórmula" if celda == "" else f"{mostrar(celda)} no es un monto"
    otras = f" Tampoco tienen monto las filas {enumerar(filas[1:], 10)}." if len(filas) > 1 else ""
    remedio = "omitir_vacios=True" if falta(celda) else f"omitir_filas={filas[:11]}"
    return ArchivoInvalido(f"{lugar}: {causa}.{otras} Corrige el archivo o indica {remedio}.")
