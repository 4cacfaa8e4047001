"""Los montos de los siniestros, leídos del archivo de un usuario."""

import math
import re
from array import array
from collections import deque
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from actuarial._base.errores import ArchivoInvalido, emitir
from actuarial._base.llamadas import con_ayuda
from actuarial._base.tipos import Arreglo
from actuarial._base.validacion import arreglo, entero, invalido
from actuarial._lectura.archivo import Ruta, abrir, cuadros_con_datos, exigir_una_hoja
from actuarial._lectura.aviso import AvisoDeLectura
from actuarial._lectura.celdas import Celda, Fila, clave, enumerar, falta, llenas, mostrar
from actuarial._lectura.cuadro import Cuadro
from actuarial._lectura.encabezado import es_fecha, es_nota, es_numeracion
from actuarial._lectura.filtro import Condicion, con_filtro, condiciones
from actuarial._lectura.llano import INICIALES, Lineas, Recortes, recortar
from actuarial._lectura.numeros import es_numero
from actuarial._lectura.texto import Formato, partir_lineas
from actuarial.aplicaciones._columna_de_montos import columna_de_montos, es_monto

#: Un total escrito en el archivo puede venir redondeado.
_REDONDEO_DE_UN_TOTAL = 1e-6
#: Sin un rótulo, un monto solo parece el total si coincide con la suma más de lo que haría el azar.
_SUMA_EXACTA = 1e-9
__all__ = ["AvisoDeLectura", "leer_montos"]

_RESUMEN = r"(gran |grand |sub ?)?(total|totales|totals|suma|sum|promedio|media|average)\b"
_RAICES_DE_RESUMEN = ("total", "sum", "medi", "average")  # Todo `_RESUMEN` contiene alguna.
_MAXIMO_DE_NOTAS = 50
_FILAS_POR_MENSAJE = 10


def _lineas_llanas(cuadro: Cuadro, posicion: int) -> Lineas | None:
    """El texto recortado, si es un CSV en el que un encabezado repetido no pasaría por un monto."""
    crudo, separador = cuadro.hoja.crudo, cuadro.hoja.separador
    nombres = [fila[posicion] for fila in cuadro.encabezado if len(fila) > posicion]
    if crudo is None or separador in (None, " ") or any(n and n.encode()[0] in INICIALES for n in nombres):
        return None
    return recortar(crudo, separador or "", cuadro.ancho, posicion, _RAICES_DE_RESUMEN)


class _Recorrido:
    """Una pasada por el archivo: guarda los montos y, enteras, las filas sospechosas y las últimas."""

    def __init__(self, cuadro: Cuadro, posicion: int, exigidas: list[Condicion], omitidas: set[int]) -> None:
        self.cuadro, self.posicion, self.omitidas = cuadro, posicion, omitidas
        self.raras: dict[int, list[Celda]] = {}
        self.ultimas: deque[list[Celda]] = deque(maxlen=_MAXIMO_DE_NOTAS)
        self.dudosas: list[int] = []
        lineas = None if exigidas else _lineas_llanas(cuadro, posicion)
        self.filas, self.celdas = (
            self._recortar(lineas) if lineas else self._recorrer(cuadro.filas(), exigidas)
        )

    def _recorrer(
        self, filas: Iterable[Fila], exigidas: list[Condicion]
    ) -> tuple[np.ndarray, Sequence[Celda]]:
        """Los números de fila y las celdas de los montos, mirando cada fila."""
        cuadro, numeros, montos = self.cuadro, array("q"), []
        rotulo = re.compile(_RESUMEN, re.IGNORECASE).match
        varias = sum(bool(c.partes) or c in cuadro.numericas for c in cuadro.columnas) > 1
        vacias = cuadro.ancho - 1 if varias else -1
        for numero, celdas in filas:
            # Cada condición ve todas las filas, para poder listar sus valores si ninguna la cumple.
            if numero in self.omitidas or (
                exigidas and sum(not c.cumple(celdas[c.columna.posicion]) for c in exigidas)
            ):
                continue
            rara = celdas.count("") == vacias
            for celda in celdas:  # Compararla con "A" descarta deprisa las que empiezan con una cifra.
                if type(celda) is str and celda >= "A" and rotulo(celda):
                    rara = True
            if rara:
                self.raras[len(numeros)] = celdas
            self.ultimas.append(celdas)
            montos.append(celdas[self.posicion])
            numeros.append(numero)
        for condicion in exigidas:
            condicion.exigir()
        return np.asarray(numeros), montos

    def _recortar(self, lineas: Lineas) -> tuple[np.ndarray, Sequence[Celda]]:
        """Lo mismo, mirando solo las líneas que no son llanas y las últimas, donde van totales y notas."""
        cuadro, leidas = self.cuadro, np.ones(lineas.llanas.size, bool)
        leidas[: cuadro.muestra[0][0] - 1] = False
        leidas[[n - 1 for n in self.omitidas if n <= leidas.size]] = False
        llanas = lineas.llanas & leidas
        llanas[np.flatnonzero(llanas)[-_MAXIMO_DE_NOTAS - 1 :]] = False
        otras = np.flatnonzero(leidas & ~llanas).tolist()
        partidas = partir_lineas(
            map(lineas.linea, otras), cuadro.hoja.separador or "", cuadro.ancho, cuadro.origen
        )
        numeros, celdas = self._recorrer(cuadro.filas((otras[n - 1] + 1, fila) for n, fila in partidas), [])

        largos = lineas.largos * llanas
        llanas[numeros - 1] = True
        todas = np.flatnonzero(llanas)
        lugares = np.searchsorted(todas, numeros - 1).tolist()
        self.raras = {lugares[i]: fila for i, fila in self.raras.items()}
        sueltas = dict(zip(lugares, celdas, strict=True))
        return todas + 1, Recortes(lineas.texto, lineas.inicios[todas], largos[todas], sueltas)

    def lugar(self, i: int) -> str:
        return self.cuadro.lugar(self.filas[i], self.posicion)

    def omitir(self, cuales: list[int]) -> str:
        """El argumento que omite estas filas, además de las que ya se omitían."""
        filas = self.filas[cuales[: _FILAS_POR_MENSAJE + 1]].tolist()
        if len(self.omitidas) > _MAXIMO_DE_NOTAS:
            return f"también las filas {filas} en omitir_filas"
        return f"omitir_filas={sorted([*self.omitidas, *filas])}"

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

    def totales(self, montos: Arreglo, fin: int) -> list[int]:
        """Las filas que suman las anteriores: todas, o las que siguen al último subtotal."""
        if not self.raras:
            return []
        acumulado = np.concatenate([[0], np.nancumsum(montos)])
        totales: list[int] = []
        restado, desde = 0.0, 0
        rotulos = {i: self._rotulo(i) for i in self.raras if i < fin}
        # Un rótulo que acompaña a siniestros corrientes, como «Total» por «pérdida total», no resume nada.
        corrientes = set()
        for i, rotulo in rotulos.items():
            sumas = (acumulado[i] - restado, acumulado[i] - acumulado[desde])
            cuadra = i > 0 and any(math.isclose(montos[i], s, rel_tol=_REDONDEO_DE_UN_TOTAL) for s in sumas)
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
                        f"{self.cuadro.origen}, fila {self.filas[i]}: dice {mostrar(rotulo)}, pero "
                        f"{montos[i]:.12g} no es la suma de las filas anteriores ({sumas[0]:.12g}). Si no es "
                        f"un siniestro, indica {self.omitir([i])}; si lo es, cambia ese texto."
                    )
                corrientes.add(rotulo)
            elif rotulo:
                corrientes.add(rotulo)
        return totales


@con_ayuda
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
    con_procedencia: bool = False,
) -> Any:
    r"""Lee una columna de montos de un CSV, un texto, un libro xlsx, xls u ods, o un DataFrame.

    Entiende `$1,234.50`, `1.234,50 €` y `(300)`, que es negativo. Ninguna fila se pierde en silencio:
    una celda vacía o ilegible es un error que la nombra, y los totales y las notas al pie se omiten con
    un `AvisoDeLectura`. El tiempo y la memoria crecen linealmente con las filas. El límite es de 50 MB,
    también una vez descomprimido el libro.

    Args:
        ruta: La ruta del archivo, el archivo ya abierto, sus bytes, un DataFrame o una Series.
        columna: Su nombre, o su posición desde 1. Sobra si solo una se llama «monto», «importe»,
            «pérdida» o algo parecido, o si solo una tiene números, y estos no parecen códigos ni años.
        hoja: Su nombre, o su posición desde 1. Sobra si solo una tiene datos.
        filtro: Las filas que se leen, como `{"ramo": "Autos"}`.
        decimal: `"."` o `","`. Solo hace falta si el archivo no aclara qué es `1.234`.
        separador: `","`, `";"`, `"\t"`, `"|"`, `" "`, o `""` si hay una sola columna. Suele detectarse.
        omitir_filas: Números de fila que no se leen, tal como los muestra el editor.
        omitir_vacios: Omite, con un aviso, las filas cuyo monto está vacío o dice `NA`.
        con_procedencia: Devuelve también un texto que dice qué columna y cuántas filas se leyeron.

    Returns:
        Un arreglo con los montos, en el orden del archivo, con sus ceros y sus negativos. Con
            `con_procedencia=True`, el par `(montos, procedencia)`.

    Raises:
        ArchivoInvalido: Si no se puede leer o admite varias lecturas. El mensaje nombra la celda o el
            argumento que lo resuelve.

    Examples:
        >>> import io
        >>> from actuarial import leer_montos
        >>> archivo = io.StringIO("Ramo;Importe\nAutos;1.234,50 €\nHogar;87 €")
        >>> leer_montos(archivo).tolist()
        [1234.5, 87.0]
        >>> montos, procedencia = leer_montos(archivo, con_procedencia=True)
        >>> print(procedencia)
        El archivo: 2 montos de la columna «Importe».
    """
    for nombre, valor in (("omitir_vacios", omitir_vacios), ("con_procedencia", con_procedencia)):
        if not isinstance(valor, bool | np.bool_):
            raise invalido(nombre, valor, "ser True o False")
    omitidas = {entero("omitir_filas", n, minimo=1) for n in arreglo("omitir_filas", omitir_filas).ravel()}
    hojas, origen = abrir(ruta, hoja, Formato(separador, decimal))
    cuadros = cuadros_con_datos(hojas, columna, es_monto, es_numero)
    cuadro = cuadros[exigir_una_hoja(list(cuadros), origen)]
    elegida = columna_de_montos(cuadro) if columna is None else cuadro.buscar(columna, "columna")
    leido = _Recorrido(
        cuadro, elegida.posicion, condiciones(cuadro.origen, filtro, cuadro.columnas), omitidas
    )
    montos, unidad = cuadro.numeros(leido.celdas, leido.lugar, decimal)
    if unidad in ("%", "‰"):
        raise ArchivoInvalido(
            f"{leido.lugar(0)}: trae tasas en {unidad}, no montos. Elige otra con columna=."
        )
    montos, avisos = _depurar(leido, montos, omitir_vacios, bool(filtro))
    if avisos:
        emitir(AvisoDeLectura(f"{cuadro.origen}: {'; '.join(avisos)}."))
    cuantos = "1 monto" if montos.size == 1 else f"{montos.size} montos"
    detalle = "; ".join([f"{cuantos} de la columna {elegida}", *avisos])
    procedencia = f"{con_filtro(cuadro.origen, filtro)}: {detalle}."
    return (montos, procedencia) if con_procedencia else montos


def _depurar(
    leido: _Recorrido, montos: Arreglo, omitir_vacios: bool, filtrado: bool
) -> tuple[Arreglo, list[str]]:
    """Los montos sin totales, notas ni vacíos, y lo que hay que avisar de las filas omitidas o dudosas."""
    notas = leido.notas(montos)
    totales = leido.totales(montos, len(montos) - len(notas))
    conservar = np.ones(len(montos), bool)
    conservar[notas + totales] = False
    ilegibles = np.flatnonzero(np.isnan(montos) & conservar).tolist()
    vacios = [i for i in ilegibles if omitir_vacios and falta(leido.celdas[i])]
    conservar[vacios] = False
    if ilegibles := [i for i in ilegibles if conservar[i]]:
        raise _ilegibles(leido, ilegibles)
    if not (quedan := np.flatnonzero(conservar)).size:
        raise ArchivoInvalido(
            f"{leido.cuadro.origen}: no queda ningún monto. Revisa filtro= y omitir_filas=."
        )
    montos, primera, ultima = montos[conservar], int(quedan[0]), int(quedan[-1])

    motivos = [("ser un total", totales), ("ser texto al pie", notas), ("no tener monto", vacios)]
    avisos = [_omision(motivo, leido.filas[cuales].tolist()) for motivo, cuales in motivos if cuales]
    for numero, celdas in leido.cuadro.titulos:
        if es_numeracion(celdas) and numero not in leido.omitidas:
            avisos.append(_omision("ser el encabezado que pone pandas", [numero]))
    # Con una sola columna, un monto que falta es una línea en blanco, y un total no lleva rótulo.
    if leido.cuadro.ancho == 1 and not filtrado and (blancas := _en_blanco(leido, primera, ultima)):
        avisos.append(_omision("no tener monto", blancas))
    es_suma = (
        montos.size > 3 and montos[-1] and math.isclose(montos[-1], montos[:-1].sum(), rel_tol=_SUMA_EXACTA)
    )
    if es_suma and not totales:
        remedio = f"si es un total, indica {leido.omitir([ultima])}"
        avisos.append(f"la fila {leido.filas[ultima]} es la suma de las demás; {remedio}")
    dudosas = dict.fromkeys(leido.dudosas[:_FILAS_POR_MENSAJE], "un total")
    if leido.cuadro.empieza_como_pandas() and leido.filas[primera] == leido.cuadro.muestra[0][0]:
        dudosas[primera] = "el encabezado que pone pandas"
    for i, que in dudosas.items():
        avisos.append(
            f"se conservó la fila {leido.filas[i]}, que parece {que}; si lo es, indica {leido.omitir([i])}"
        )
    return montos, avisos


def _en_blanco(leido: _Recorrido, primera: int, ultima: int) -> list[int]:
    """Las líneas que faltan entre dos montos, sin que el usuario las haya omitido."""
    filas = leido.filas[primera : ultima + 1]
    saltos = np.flatnonzero(np.diff(filas) > 1)
    return [n for i in saltos for n in range(filas[i] + 1, filas[i + 1]) if n not in leido.omitidas]


def _omision(motivo: str, filas: list[int]) -> str:
    if len(filas) == 1:
        return f"se omitió, por {motivo}, la fila {filas[0]}"
    return f"se omitieron, por {motivo}, {len(filas)} filas: {enumerar(filas, _FILAS_POR_MENSAJE)}"


def _ilegibles(leido: _Recorrido, cuales: list[int]) -> ArchivoInvalido:
    celda, demas = leido.celdas[cuales[0]], leido.filas[cuales[1:]].tolist()
    causa = "está vacía o tiene un error de fórmula" if celda == "" else f"{mostrar(celda)} no es un monto"
    otras = f" Tampoco tienen monto las filas {enumerar(demas, _FILAS_POR_MENSAJE)}." if demas else ""
    remedio = "omitir_vacios=True" if falta(celda) else leido.omitir(cuales)
    return ArchivoInvalido(
        f"{leido.lugar(cuales[0])}: {causa}.{otras} Corrige el archivo o indica {remedio}."
    )
