"""De dónde sale cada decimal del texto: del código, de una cuenta comprobada o de un dato declarado."""

import re
from collections.abc import Container, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cache, cached_property
from statistics import NormalDist
from typing import NamedTuple

from . import aritmetica, codigo
from .ejecucion import HERRAMIENTAS
from .fallo import Reparo
from .numeros import CIFRAS_MINIMAS, Cifra, Numero
from .pagina import Bloque, Pagina
from .texto import Texto

RESUELTAS = ("ejemplo", "ejercicio")
_NIVELES_HABITUALES = tuple(map(Fraction, ("0.95", "0.99", "0.995")))
_CUANTILES_NORMALES = [Numero(NormalDist().inv_cdf(p)) for p in (0.9, 0.95, 0.975, 0.99, 0.995)]
_MAYOR_INVERSA_CASUAL = 10  # 0.5, 0.25, 0.2 y 0.1 son inversas de enteros que hay en cualquier código
_PROBABILIDADES = re.compile(
    r"(?:probabilidades|masas|pesos)\s+((?:\$?0\.\d+\$?,\s+)*\$?0\.\d+\$?\s+y\s+\$?0\.\d+)"
)
_APROXIMADO = re.compile(r"\\approx[\s&-]*(?:\\res(?:\[.*?\])?\{-?)?(\d+\.\d+)")
_EXPLORADOR = re.compile(r"<!-- explorador: *([\w-]+)")
_SIN_PROCEDENCIA = (
    "nada comprueba el {escrita}: úsalo o imprímelo en el código de su caja o sección, escribe la cuenta que"
    " lo da (a/b={texto}) o, si es un supuesto o un hecho de fuera, márcalo con $\\dato{{{texto}}}$"
)
_NO_SUMAN_UNO = (
    "esas probabilidades suman {suma}, y su código no las usa ni las imprime en ese orden;"
    " corrígelas, o márcalas con $\\dato{{…}}$"
)


class Fuente(NamedTuple):
    """Los números de que responde un bloque de código, una cuenta o un dato declarado."""

    linea: int
    datos: frozenset[Fraction] = frozenset()
    calculados: Sequence[Numero] = ()

    def explica(self, cifra: Cifra) -> bool:
        numero = cifra.numero
        if self.datos and (
            numero.valor in self.datos or (cifra.divisor == 1000 and numero.valor * 1000 in self.datos)
        ):
            return True
        return any(map(numero.cita, self.calculados))


@cache
def parientes(valor: Fraction) -> frozenset[Fraction]:
    """Quien da una probabilidad o una tasa da también 1 − p y 1 + i; quien da una media, su inversa."""
    hallados = {1 - valor, 1 + valor} if 0 < valor < 1 else {valor - 1} if 1 < valor < 2 else set()
    if isinstance(valor, Fraction) and valor > 0 and max(valor, 1 / valor) > _MAYOR_INVERSA_CASUAL:
        hallados.add(1 / valor)
    return frozenset(hallados)


class Procedencia:
    """Los números de una página, frente a su código y a `salidas`, lo que imprimió cada bloque."""

    def __init__(self, pagina: Pagina, salidas: list[tuple[Bloque, str]]) -> None:
        self.pagina = pagina
        self.texto = Texto(pagina)
        self.salidas = salidas
        self.confirmadas: set[int] = set()  # dónde empieza cada cifra de una cuenta comprobada
        self.del_codigo = [
            Fuente(b.linea, codigo.datos(b.codigo), [i.numero for i in codigo.impresos(b.codigo, salida)])
            for b, salida in salidas
        ]
        self._datos = frozenset().union(*(fuente.datos for fuente in self.del_codigo))
        self._aproximados = {Numero.leer(n).valor for n in _APROXIMADO.findall(self.texto.contenido)}
        self.cuentas_falsas = list(self._hacer_las_cuentas())
        self._listas_falsas = list(self._sumar_las_probabilidades())

    def _hacer_las_cuentas(self) -> Iterator[Reparo]:
        for inicio, latex, detras in self.texto.formulas:
            for cuenta in aritmetica.cuentas_de(latex, detras):
                confirma, error = aritmetica.juzgar(
                    cuenta, frozenset(filter(self._redondeada, cuenta.cifras))
                )
                posiciones = [inicio + cifra.inicio for cifra in cuenta.cifras]
                if error:
                    yield self.texto.linea(max(posiciones, default=inicio)), error
                if confirma or error:  # una cuenta falsa ya tiene su mensaje
                    self.confirmadas.update(posiciones)

    def _redondeada(self, cifra: Cifra) -> bool:
        """Son exactos un dato del código, un factor como 1.04 y un número corto no aproximado."""
        numero = cifra.numero
        if not cifra.decimal:
            largo = numero.cifras > CIFRAS_MINIMAS and not cifra.texto.endswith("0")
            return largo and numero.valor not in self._datos
        if numero.valor in self._datos:
            return False
        if numero.valor in self._aproximados:
            return True
        if re.fullmatch(r"1\.0\d5?", cifra.texto) or parientes(numero.valor) & self._datos:
            return False
        pequeno = numero.cifras > 1 and numero.margen < Fraction(1, 1000)  # como 0.023
        return numero.cifras >= CIFRAS_MINIMAS or pequeno or bool(re.search(r"\.\d*0$", cifra.texto))

    def _sumar_las_probabilidades(self) -> Iterator[Reparo]:
        """Una lista de probabilidades suma 1, o está, en ese orden, en el código o en su salida."""
        for lista in _PROBABILIDADES.finditer(self.texto.contenido):
            cifras, linea = self.texto.cifras_entre(*lista.span(1)), self.texto.linea(lista.start(1))
            if (suma := sum(cifra.numero.valor for cifra in cifras)) == 1:
                self.confirmadas.update(cifra.inicio for cifra in cifras)
            elif not any(cifra.marca for cifra in cifras):
                ambito = self._ambito(linea)
                textos = " ".join(b.codigo + salida for b, salida in self.salidas if b.linea in ambito)
                quedan = map(Numero.leer, re.findall(r"\d+\.\d+", textos))
                if not all(any(map(cifra.numero.cita, quedan)) for cifra in cifras):
                    yield linea, _NO_SUMAN_UNO.format(suma=float(suma))

    def comprobada(self, cifra: Cifra) -> bool:
        """Si ya responde de ella su marca o su cuenta."""
        return bool(cifra.marca) or cifra.inicio in self.confirmadas

    @cached_property
    def fuentes(self) -> list[Fuente]:
        fuentes = list(self.del_codigo)
        for explorador in _EXPLORADOR.finditer(self.texto.contenido):
            archivo = HERRAMIENTAS / "exploradores" / "catalogo" / f"{explorador[1].replace('-', '_')}.py"
            with suppress(OSError):  # que no existe lo dice su gancho
                datos = codigo.datos(archivo.read_text(encoding="utf-8"))
                fuentes.append(Fuente(self.texto.linea(explorador.start()), datos))
        comprobadas = filter(self.comprobada, self.texto.cifras)
        return fuentes + [Fuente(self.texto.linea(c.inicio), calculados=[c.numero]) for c in comprobadas]

    def _ambito(self, linea: int) -> range:
        """Las líneas de su caja; si no tiene código, las de su sección; si tampoco, las de la página."""
        caja = next((caja for caja in self.pagina.cajas if caja.abarca(linea)), None)
        final = len(self.pagina.lineas) + 1
        cortes = [1, *(n for n, titulo in self.pagina.encabezados if not titulo.startswith("###")), final]
        seccion = range(max(n for n in cortes if n <= linea), min(n for n in cortes if n > linea))
        for ambito in (caja.lineas if caja else seccion, seccion):
            if any(fuente.linea in ambito for fuente in self.del_codigo):
                return ambito
        return range(1, final)

    def revisar(self, ya_senaladas: Container[Cifra] = ()) -> Iterator[Reparo]:
        yield from self._listas_falsas
        if self.texto.declara_la_pagina and not self.pagina.es_de_consulta:
            yield self.texto.declara_la_pagina, "en una lección los datos se declaran párrafo a párrafo"
        for cifra in self.texto.cifras:
            if cifra.decimal and not (
                self.comprobada(cifra) or cifra in ya_senaladas or self._explicada(cifra)
            ):
                mensaje = _SIN_PROCEDENCIA.format(escrita=cifra.escrita, texto=cifra.texto)
                yield self.texto.linea(cifra.inicio), mensaje

    def _explicada(self, cifra: Cifra) -> bool:
        numero, linea = cifra.numero, self.texto.linea(cifra.inicio)
        larga = numero.cifras >= CIFRAS_MINIMAS  # no coincidirá por azar: vale toda la página
        ambito = range(1, len(self.pagina.lineas) + 1) if larga else self._ambito(linea)
        fuentes = [fuente for fuente in self.fuentes if fuente.linea in ambito]
        if numero.valor in (0, 1) or any(fuente.explica(cifra) for fuente in fuentes):
            return True
        if numero.valor == Fraction(1, 2):
            return bool(re.search("[Mm]ediana|mitad|continuidad", self.texto.de(ambito)))
        # Con una sola cifra, un pariente no vale: 0.9 podría ser una errata por 0.1.
        distinguible = numero.cifras > 1 or cifra.divisor > 1 or numero.valor < Fraction(1, 10)
        if distinguible and any(parientes(numero.valor) & fuente.datos for fuente in fuentes):
            return True
        if larga and any(map(numero.cita, _CUANTILES_NORMALES)):
            return True
        resuelta = any(caja.tipo in RESUELTAS and caja.abarca(linea) for caja in self.pagina.cajas)
        return numero.valor in _NIVELES_HABITUALES and not resuelta
