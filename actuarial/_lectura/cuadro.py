"""El cuadro de datos de una hoja: sus columnas con nombre y sus filas."""

from collections.abc import Callable, Iterator, Mapping
from functools import lru_cache
from itertools import islice
from typing import Any, NamedTuple

from .._base.errores import ArchivoInvalido
from .._base.validacion import invalido
from .celdas import Celda, Fila, Hoja, clave, enumerar, escribir, mostrar, sin_acentos
from .encabezado import disponer, es_nota, llenas, nombrar
from .numeros import es_numero, marca_decimal

_FILAS_DE_MUESTRA = 200


class SinDatos(ArchivoInvalido):
    """La hoja no tiene ninguna fila con números."""


class Columna(NamedTuple):
    """Una columna: su posición desde 0 y las partes de su nombre, una por fila del encabezado."""

    posicion: int
    partes: tuple[str, ...]

    @property
    def nombre(self) -> str:
        return " ".join(self.partes)

    def __str__(self) -> str:
        return mostrar(self.nombre) if self.partes else f"n.º {self.posicion + 1}"


class Cuadro:
    """Las columnas de una hoja, deducidas de sus primeras filas; las demás se leen al recorrerlas."""

    def __init__(
        self,
        hoja: Hoja,
        pedida: str | int | None,
        es_nombre: Callable[[Celda], bool],
        es_dato: Callable[[Celda], bool],
    ) -> None:
        self._hoja, self.origen = hoja, hoja.origen
        inicio = list(islice(hoja.filas(), _FILAS_DE_MUESTRA))
        buscada = clave(pedida) if isinstance(pedida, str) else None
        disposicion = disponer(inicio, lambda c: es_nombre(c) or clave(c) == buscada, es_dato)
        if disposicion is None:
            empieza = f": empieza con {mostrar(' '.join(map(escribir, inicio[0][1])))}" if inicio else ""
            if len(inicio) > 1:
                empieza += f" y sigue con {mostrar(' '.join(map(escribir, inicio[1][1])))}"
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

    def filas(self) -> Iterator[Fila]:
        """Las filas bajo el encabezado, todas del mismo ancho, sin las repeticiones del encabezado."""
        for numero, celdas in islice(self._hoja.filas(), self._inicio, None):
            if celdas in self.encabezado:
                continue
            if len(celdas) != self.ancho:
                self._revisar_ancho(numero, celdas)
                celdas = (celdas + [""] * self.ancho)[: self.ancho]
            yield numero, celdas

    def _revisar_ancho(self, numero: int, celdas: list[Celda]) -> None:
        """Con celdas de más (o de menos, entre espacios), un número caería en la columna de otro."""
        separador = self._hoja.separador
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

    def pista(self) -> str | None:
        """La marca decimal que delatan las primeras filas, en cualquiera de sus columnas."""
        return marca_decimal(celda for _, celdas in self.muestra for celda in celdas)

    def buscar(self, pedida: str | int, argumento: str, entre: list[Columna] | None = None) -> Columna:
        """La columna con ese nombre (exacto, o sin mirar mayúsculas ni acentos) o en esa posición."""
        columnas, texto = entre or self.columnas, str(pedida)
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
                    f"{self.origen} tiene varias columnas que responden a {mostrar(texto)}: "
                    f"{enumerar(f'{c} (posición {c.posicion + 1})' for c in halladas)}. "
                    f"Indica en {argumento}= el nombre completo o la posición."
                )
        raise ArchivoInvalido(
            f"{self.origen} no tiene la columna {mostrar(texto)}. Indica en {argumento}= una de estas, o su "
            f"posición desde 1: {enumerar(c for c in columnas if c.partes or c in self.numericas)}."
        )

    def elegir_entre(self, columnas: list[Columna], que: str) -> ArchivoInvalido:
        """El error de un archivo con varias columnas que servirían."""
        primera = columnas[0]
        unica = primera.partes and sum(c.nombre == primera.nombre for c in columnas) == 1
        return ArchivoInvalido(
            f"{self.origen} tiene varias columnas que pueden ser {que}: {enumerar(columnas)}. Elige una, por "
            f"ejemplo con columna={primera.nombre if unica else primera.posicion + 1!r}."
        )

    def condiciones(self, filtro: Mapping[Any, Any] | None, entre: list[Columna]) -> list["Condicion"]:
        """Las condiciones de `filtro={"sexo": "Mujeres"}`."""
        if filtro is not None and not isinstance(filtro, Mapping):
            raise invalido("filtro", filtro, "ser un diccionario", 'Por ejemplo: {"sexo": "Mujeres"}.')
        return [Condicion(self.buscar(n, "filtro", entre), v, self.origen) for n, v in (filtro or {}).items()]


class Condicion:
    """Que una columna valga algo, sin mirar mayúsculas ni acentos. Recuerda lo que ha visto."""

    def __init__(self, columna: Columna, valor: Any, origen: str) -> None:
        self.columna, self.valor, self._origen = columna, valor, origen
        self._vistos: dict[str, None] = {}
        self._cumplida = False
        self._normalizar = lru_cache(maxsize=1024)(self._anotar)
        self._buscado = self._forma(valor)

    @staticmethod
    def _forma(celda: Celda) -> str:
        texto = " ".join(sin_acentos(celda).casefold().replace("\u2013", "-").split())
        return texto.removesuffix(".0").removesuffix(" 00:00:00")

    def _anotar(self, celda: Celda) -> str:
        if celda != "":
            self._vistos[escribir(celda)] = None
        return self._forma(celda)

    def cumple(self, celda: Celda) -> bool:
        igual = self._normalizar(celda) == self._buscado
        self._cumplida |= igual
        return igual

    def exigir(self) -> None:
        """Falla, con los valores que sí hay, si ninguna celda cumplió la condición."""
        if not self._cumplida:
            raise ArchivoInvalido(
                f"{self._origen}: ninguna fila tiene {mostrar(self.valor)} en la columna {self.columna}. "
                f"Indica en filtro= uno de estos valores: {enumerar(map(mostrar, self._vistos))}."
            )
