"""El cuadro de datos de una hoja: sus columnas con nombre y sus filas."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from actuarial._base.errores import ArchivoInvalido
from actuarial._base.tipos import Arreglo
from actuarial._lectura.celdas import (
    Celda,
    Fila,
    Hoja,
    clave,
    en_linea,
    enumerar,
    llenas,
    mostrar,
    sin_acentos,
)
from actuarial._lectura.encabezado import disponer, es_nota, es_numeracion, nombrar
from actuarial._lectura.numeros import es_numero, leer_numeros, marca_decimal

_FILAS_DE_MUESTRA = 200
_LARGO_DE_UN_NOMBRE = 120


class SinDatos(ArchivoInvalido):
    """La hoja no tiene ninguna fila con números."""


class VariasColumnas(ArchivoInvalido):
    """Más de una columna serviría."""


class Columna(NamedTuple):
    """Una columna: su posición desde 0 y las partes de su nombre, una por fila del encabezado."""

    posicion: int
    partes: tuple[str, ...]

    @property
    def nombre(self) -> str:
        return " ".join(self.partes)

    def __str__(self) -> str:
        return mostrar(self.nombre) if self.partes else f"n.º {self.posicion + 1}"


def buscar_columna(
    origen: str, columnas: list[Columna], pedida: str | int, argumento: str, numericas: Sequence[Columna] = ()
) -> Columna:
    """La columna con ese nombre (exacto, o sin mirar mayúsculas ni acentos) o en esa posición."""
    texto = str(pedida)
    criterios: list[Callable[[Columna], bool]] = [
        lambda c: sin_acentos(c.nombre) == sin_acentos(texto),
        lambda c: clave(c.nombre) == clave(texto),
        lambda c: not isinstance(pedida, str) and c.posicion + 1 == pedida,
        lambda c: texto in c.partes,
        lambda c: isinstance(pedida, str) and set(clave(texto).split()) <= set(clave(c.nombre).split()),
    ]
    for criterio in criterios if clave(texto) else ():
        if len(halladas := list(filter(criterio, columnas))) == 1:
            return halladas[0]
        if halladas:
            raise ArchivoInvalido(
                f"{origen} tiene varias columnas que responden a {mostrar(texto)}: "
                f"{enumerar(f'{c} (posición {c.posicion + 1})' for c in halladas)}. "
                f"Indica en {argumento}= el nombre completo o la posición."
            )
    raise ArchivoInvalido(
        f"{origen} no tiene la columna {mostrar(texto)}. Indica en {argumento}= una de estas, o su "
        f"posición desde 1: {enumerar(c for c in columnas if c.partes or c in numericas)}."
    )


class Cuadro:
    """Las columnas de una hoja, deducidas de sus primeras filas; las demás se leen al recorrerlas."""

    def __init__(
        self,
        hoja: Hoja,
        pedida: str | int | None,
        es_nombre: Callable[[Celda], bool],
        es_dato: Callable[[Celda], bool],
    ) -> None:
        self.hoja, self.origen = hoja, hoja.origen
        inicio = list(islice(hoja.filas(), _FILAS_DE_MUESTRA))
        buscada = clave(pedida) if isinstance(pedida, str) else None
        disposicion = disponer(
            inicio, hoja.encabezado, lambda c: es_nombre(c) or clave(c) == buscada, es_dato
        )
        if disposicion is None:
            empieza = f": empieza con {mostrar(en_linea(inicio[0][1]))}" if inicio else ""
            if len(inicio) > 1:
                empieza += f" y sigue con {mostrar(en_linea(inicio[1][1]))}"
            raise SinDatos(
                f"{self.origen} no tiene filas con números{empieza}. Revisa que sea el archivo correcto y "
                "que cada número esté solo en su celda."
            )
        self.reconocido, self._inicio = disposicion.reconocido, disposicion.datos
        self.titulos = inicio[: disposicion.encabezado]
        self.encabezado = [celdas for _, celdas in inicio[disposicion.encabezado : disposicion.datos]]
        self.muestra = inicio[disposicion.datos :]
        anchos = sorted(len(celdas) for _, celdas in self.muestra if any(map(es_dato, celdas)))
        self.ancho = max(map(len, self.encabezado)) if self.encabezado else anchos[len(anchos) // 2]
        self.columnas = [Columna(*par) for par in enumerate(nombrar(inicio, disposicion, self.ancho))]
        self.numericas = [c for c in self.columnas if c.posicion in disposicion.numericas]

    def filas(self, crudas: Iterable[Fila] | None = None) -> Iterator[Fila]:
        """Las filas bajo el encabezado (o esas de ellas), todas del mismo ancho y sin sus repeticiones."""
        for numero, celdas in self.crudas() if crudas is None else crudas:
            if celdas in self.encabezado:
                continue
            if len(celdas) != self.ancho:
                self._revisar_ancho(numero, celdas)
                celdas = (celdas + [""] * self.ancho)[: self.ancho]
            yield numero, celdas

    def crudas(self) -> Iterator[Fila]:
        """Las filas bajo el encabezado, tal como vienen."""
        return islice(self.hoja.filas(), self._inicio, None)

    def primeras(self, columna: Columna) -> list[Celda]:
        """Las celdas de una columna en las primeras filas."""
        return [celdas[columna.posicion] for _, celdas in self.muestra if len(celdas) > columna.posicion]

    def empieza_como_pandas(self) -> bool:
        """Si la primera fila, leída como un dato, puede ser el encabezado 0, 1, 2… que escribe pandas."""
        primera, *otras = (celdas for _, celdas in self.muestra)
        sin_otro_cero = bool(otras) and all(celdas[0] != primera[0] for celdas in otras)
        return not self._inicio and self.hoja.encabezado is None and es_numeracion(primera) and sin_otro_cero

    def _revisar_ancho(self, numero: int, celdas: list[Celda]) -> None:
        """Con celdas de más (o de menos, entre espacios), un número caería en la columna de otro."""
        separador = self.hoja.separador
        descuadra = llenas(celdas[self.ancho :]) or (separador == " " and len(celdas) > 1)
        if descuadra and any(map(es_numero, celdas)) and not es_nota(celdas):
            remedio = {
                ",": "Si un número o un texto lleva comas, ponlo entre comillas o separa con punto y coma.",
                " ": "Entre espacios no se sabe cuál sobra o falta: escribe NA donde no haya dato.",
            }.get(separador or "", "Revisa la fila, o indica el separador con separador=.")
            raise ArchivoInvalido(
                f"{self.origen}, fila {numero}: tiene {len(celdas)} celdas y se esperaban "
                f"{self.ancho}. {remedio}"
            )

    def lugar(self, fila: int, posicion: int) -> str:
        """El archivo, la fila y la columna de una celda, para un mensaje."""
        columna = self.columnas[posicion]
        nombre = f" ({columna})" if columna.partes else ""
        return f"{self.origen}, fila {fila}, columna {posicion + 1}{nombre}"

    def numeros(
        self,
        celdas: Sequence[Celda],
        lugar: Callable[[int], str],
        decimal: str | None,
        admisible: Callable[[Arreglo], bool] | None = None,
    ) -> tuple[Arreglo, str]:
        """Como `leer_numeros`, con la marca decimal que delaten las primeras filas en cualquier columna."""
        return leer_numeros(
            celdas,
            lugar,
            decimal=decimal,
            pista=lambda: marca_decimal(celda for _, fila in self.muestra for celda in fila),
            admisible=admisible,
            separador=self.hoja.separador,
        )

    def buscar(self, pedida: str | int, argumento: str, entre: list[Columna] | None = None) -> Columna:
        """Como `buscar_columna`, entre todas las del cuadro si no se dice otra cosa."""
        columnas = entre or self.columnas
        return buscar_columna(self.origen, columnas, pedida, argumento, self.numericas)

    def argumento(self, columna: Columna) -> str:
        """El `columna=` que la elige sin equívoco: su nombre o, si se repite o es muy largo, su posición."""
        repetido = sum(sin_acentos(c.nombre) == sin_acentos(columna.nombre) for c in self.columnas) > 1
        sirve = clave(columna.nombre) and not repetido and len(columna.nombre) <= _LARGO_DE_UN_NOMBRE
        return f"columna={columna.nombre if sirve else columna.posicion + 1!r}"

    def elegir_entre(self, columnas: list[Columna], que: str) -> VariasColumnas:
        """El error de un archivo con varias columnas que servirían; la primera es la más probable."""
        return VariasColumnas(
            f"{self.origen} tiene varias columnas que pueden ser {que}: {enumerar(columnas)}. Elige una, por "
            f"ejemplo con {self.argumento(columnas[0])}."
        )
