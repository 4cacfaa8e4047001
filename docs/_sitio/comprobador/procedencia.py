"""De dónde sale cada número del texto: del código, de una cuenta comprobada o de un dato declarado."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache, cached_property
from math import inf
from statistics import NormalDist

from . import aritmetica, codigo, formulas, numeros
from .ejecucion import HERRAMIENTAS
from .fallo import Reparo
from .numeros import CIFRAS_MINIMAS, Cifra, Numero
from .pagina import DECLARACION, Bloque, Caja, Pagina, cabecera

_RESUELTAS = ("ejemplo", "ejercicio")
_NIVELES_HABITUALES = tuple(map(Fraction, ("0.95", "0.99", "0.995")))
_MAYOR_INVERSA_CASUAL = 10  # 0.5, 0.25, 0.2 y 0.1 son inversas de enteros que hay en cualquier código
_MAYOR_ENTERO_LIBRE = 4  # hasta aquí, los enteros de un enunciado suelen contar o numerar, y no son datos
_REMISION = re.compile(r"\]\(#|\banterior|\bmism[oa]s?\b")
_PROBABILIDADES = re.compile(
    r"(?:probabilidades|masas|pesos)\s+((?:\$?0\.\d+\$?,\s+)*\$?0\.\d+\$?\s+y\s+\$?0\.\d+)"
)
_EXPLORADOR = re.compile(r"<!-- explorador: *([\w-]+).*?-->", re.DOTALL)
_ESTA_PAGINA = re.compile(r"<!-- datos de la página: *\S.*?-->", re.DOTALL)


@dataclass
class Fuente:
    """Los números de que responde un bloque de código, una cuenta o un dato declarado."""

    linea: int
    exactos: frozenset[Fraction | float] = frozenset()
    calculados: list[Numero] = field(default_factory=list)

    def explica(self, cifra: Cifra) -> bool:
        numero = cifra.numero
        valor = abs(numero.valor)
        if valor in self.exactos or (cifra.divisor == 1000 and valor * 1000 in self.exactos):
            return True
        return any(
            valor == abs(otro.valor)
            or (numero.cifras > 1 and otro.margen < numero.margen >= abs(valor - abs(otro.valor)))
            for otro in self.calculados
        )


_CUANTILES_NORMALES = Fuente(
    0, calculados=[Numero(NormalDist().inv_cdf(p)) for p in (0.9, 0.95, 0.975, 0.99, 0.995)]
)


@cache
def _parientes(valor: Fraction) -> frozenset[Fraction]:
    """Quien da una probabilidad o una tasa da también 1 − p y 1 + i; quien da una media, su inversa."""
    if not 0 < valor < inf:
        return frozenset()
    inversa = {1 / valor} if max(valor, 1 / valor) > _MAYOR_INVERSA_CASUAL else set()
    return frozenset(inversa | ({1 - valor, 1 + valor} if valor < 1 else {valor - 1} if valor < 2 else set()))


def _en_blanco(texto: str) -> str:
    return re.sub(r"[^\n]", "\0", texto)


class Procedencia:
    """Los números de una página, frente a su código y a `salidas`, lo que imprimió cada bloque."""

    def __init__(self, pagina: Pagina, salidas: list[tuple[Bloque, str]]) -> None:
        self.pagina = pagina
        self._salidas = salidas
        self.errores: list[Reparo] = []
        self.confirmadas: set[int] = set()  # dónde empieza cada cifra de una cuenta comprobada
        self.fuentes = [
            Fuente(
                bloque.linea,
                codigo.datos(bloque.codigo),
                [impreso.numero for impreso in codigo.impresos(bloque.codigo, salida)],
            )
            for bloque, salida in salidas
        ]
        self._con_codigo = [bloque.linea for bloque, _ in salidas]
        self._datos = frozenset().union(*(codigo.datos(bloque.codigo) for bloque, _ in salidas))
        for explorador in _EXPLORADOR.finditer(self.texto):
            with suppress(OSError):  # que no existe lo dice su gancho
                archivo = HERRAMIENTAS / "exploradores" / "catalogo" / f"{explorador[1].replace('-', '_')}.py"
                datos = codigo.datos(archivo.read_text(encoding="utf-8"))
                self.fuentes.append(Fuente(self.linea(explorador.start()), datos))
        self._hacer_las_cuentas()
        self._sumar_las_probabilidades()
        self.fuentes += [
            Fuente(self.linea(cifra.inicio), calculados=[cifra.numero])
            for cifra in self.cifras
            if cifra.marca or cifra.inicio in self.confirmadas
        ]

    @cached_property
    def texto(self) -> str:
        """La página con todo en blanco salvo su prosa y sus pies: cada carácter conserva su posición."""
        lineas = self.pagina.prosa.split("\n")
        for bloque in self.pagina.bloques:
            if bloque.tipo in ("figura", "tabla"):
                for n in range(bloque.linea, bloque.linea + cabecera(bloque.codigo).count("\n")):
                    lineas[n] = self.pagina.lineas[n].replace("#", " ", 1)
        return "\n".join(a.ljust(len(b)) for a, b in zip(lineas, self.pagina.lineas, strict=True))

    @cached_property
    def _prosa(self) -> str:
        return formulas.PIEZA.sub(lambda pieza: _en_blanco(pieza[0]), self.texto)

    def linea(self, posicion: int) -> int:
        return self.texto.count("\n", 0, posicion) + 1

    @cached_property
    def _formulas(self) -> list[tuple[int, str, str]]:
        """Dónde empieza cada fórmula, su LaTeX y el signo de tanto por ciento que la siga."""
        return [
            (
                inicio,
                self.texto[inicio:fin],
                {100: "%", 1000: "‰"}.get(numeros.divisor_tras(self.texto, fin), ""),
            )
            for inicio, fin in formulas.tramos(self.texto)
        ]

    @cached_property
    def cifras(self) -> list[Cifra]:
        """Todos los números del texto, con su posición en la página."""
        prosa = re.sub(
            r"(?s)<!--(?! explorador:).*?-->", lambda comentario: _en_blanco(comentario[0]), self._prosa
        )
        cifras = list(numeros.en_prosa(prosa))
        for inicio, latex, detras in self._formulas:
            with suppress(ValueError):  # una marca mal escrita tiene su propio mensaje
                propias = aritmetica.cifras_de(latex, detras)
                cifras += [c._replace(inicio=c.inicio + inicio, fin=c.fin + inicio) for c in propias]
        declarados = [hallado.span() for hallado in DECLARACION.finditer(self._prosa)]
        if _ESTA_PAGINA.search(self._prosa) and self.pagina.es_de_consulta:
            declarados = [(0, len(self.texto))]
        return [
            c._replace(marca="dato") if not c.marca and any(a <= c.inicio < b for a, b in declarados) else c
            for c in sorted(cifras, key=lambda cifra: cifra.inicio)
        ]

    def _hacer_las_cuentas(self) -> None:
        aproximados = {
            Numero.leer(hallado[1]).valor
            for hallado in re.finditer(r"\\approx[\s&-]*(?:\\res(?:\[.*?\])?\{-?)?(\d+\.\d+)", self.texto)
        }

        def redondeada(cifra: Cifra) -> bool:
            """Es exacto un dato del código, y un número corto que la página no da como aproximado."""
            numero = cifra.numero
            if numero.valor in self._datos:
                return False
            es_un_factor = re.fullmatch(r"1\.0\d5?", cifra.texto) or _parientes(numero.valor) & self._datos
            if es_un_factor and numero.valor not in aproximados:  # como 1.04, o 0.995 si el código usa 0.005
                return False
            if not cifra.decimal:
                return numero.cifras > CIFRAS_MINIMAS and not cifra.texto.endswith("0")
            largo = numero.cifras >= CIFRAS_MINIMAS or numero.margen < Fraction(1, 1000)
            return largo or numero.valor in aproximados or bool(re.search(r"\.\d*0$", cifra.texto))

        for inicio, latex, detras in self._formulas:
            for cuenta in aritmetica.cuentas_de(latex, detras):
                confirma, error = aritmetica.juzgar(cuenta, redondeada)
                posiciones = [inicio + cifra.inicio for cifra in cuenta.cifras]
                if error:
                    self.errores.append((self.linea(max(posiciones, default=inicio)), error))
                if confirma or error:  # una cuenta falsa ya tiene su mensaje
                    self.confirmadas.update(posiciones)

    def _sumar_las_probabilidades(self) -> None:
        """Una lista de probabilidades suma 1, o está, en ese orden, en el código o en su salida."""
        for lista in _PROBABILIDADES.finditer(self.texto):
            cifras = [cifra for cifra in self.cifras if lista.start(1) <= cifra.inicio < lista.end(1)]
            suma, linea = sum(cifra.numero.valor for cifra in cifras), self.linea(lista.start(1))
            if suma == 1:
                self.confirmadas.update(cifra.inicio for cifra in cifras)
            elif not any(cifra.marca for cifra in cifras):
                ambito = self._ambito(linea)
                textos = " ".join(b.codigo + salida for b, salida in self._salidas if b.linea in ambito)
                quedan = map(Numero.leer, re.findall(r"\d+\.\d+", textos))
                if not all(any(Fuente(0, calculados=[n]).explica(cifra) for n in quedan) for cifra in cifras):
                    self.errores.append(
                        (
                            linea,
                            f"esas probabilidades suman {float(suma)}, y su código no las usa ni las"
                            f" imprime en ese orden; corrígelas, o márcalas con $\\dato{{…}}$",
                        )
                    )

    def _ambito(self, linea: int) -> range:
        """Su caja; si no tiene código, su sección; si tampoco, la página."""
        caja = next((caja for caja in self.pagina.cajas if caja.abarca(linea)), None)
        cortes = [1, *(n for n, titulo in self.pagina.encabezados if not titulo.startswith("###"))]
        final = len(self.pagina.lineas) + 1
        seccion = range(
            max(n for n in cortes if n <= linea), min((n for n in cortes if n > linea), default=final)
        )
        for ambito in (range(caja.linea, caja.fin + 1) if caja else seccion, seccion):
            if any(n in ambito for n in self._con_codigo):
                return ambito
        return range(final)

    def revisar(self) -> Iterator[Reparo]:
        yield from self.errores
        if (declaracion := _ESTA_PAGINA.search(self._prosa)) and not self.pagina.es_de_consulta:
            yield self.linea(declaracion.start()), "en una lección los datos se declaran párrafo a párrafo"
        senaladas = set()
        for caja in self.pagina.cajas:
            for cifra in self._sin_usar(caja):
                senaladas.add(cifra)
                yield (
                    self.linea(cifra.inicio),
                    f"el enunciado dice {_escrita(cifra)}, y la solución no lo usa"
                    " ni en su código ni en su texto;"
                    " corrige uno de los dos o, si no hace falta para resolverlo,"
                    f" escribe $\\dato{{{cifra.texto}}}$",
                )
            for linea, dato in self._sin_citar(caja) if caja.tipo in _RESUELTAS else ():
                yield (
                    linea,
                    (
                        f"el código usa {float(dato)}, que el texto de su caja no da:"
                        " dilo, enlaza la caja de la que viene"
                        " o, si es del método y no del problema, acaba su línea con «# auxiliar»"
                    ),
                )
        for linea, cifra in self._por_linea:
            if cifra.decimal and cifra not in senaladas and not self._explicada(linea, cifra):
                yield (
                    linea,
                    f"nada comprueba el {_escrita(cifra)}: úsalo o imprímelo en"
                    " el código de su caja o sección,"
                    f" escribe la cuenta que lo da (a/b={cifra.texto}) o, si es"
                    " un supuesto o un hecho de fuera,"
                    f" márcalo con $\\dato{{{cifra.texto}}}$",
                )

    def _explicada(self, linea: int, cifra: Cifra) -> bool:
        valor = cifra.numero.valor
        if cifra.marca or cifra.inicio in self.confirmadas or valor in (0, 1):
            return True
        larga = cifra.numero.cifras >= CIFRAS_MINIMAS  # no coincidirá por azar: vale toda la página
        ambito = range(len(self.pagina.lineas) + 1) if larga else self._ambito(linea)
        fuentes = [fuente for fuente in self.fuentes if fuente.linea in ambito]
        if any(fuente.explica(cifra) for fuente in fuentes):
            return True
        if valor == Fraction(1, 2):
            return bool(re.search("[Mm]ediana|mitad|continuidad", self._lineas(ambito)))
        # Con una sola cifra, un pariente no vale: 0.9 podría ser una errata por 0.1.
        distinguible = cifra.numero.cifras > 1 or cifra.divisor > 1 or valor < Fraction(1, 10)
        if distinguible and any(_parientes(valor) & fuente.exactos for fuente in fuentes):
            return True
        if larga and _CUANTILES_NORMALES.explica(cifra):
            return True
        resuelta = any(caja.tipo in _RESUELTAS and caja.abarca(linea) for caja in self.pagina.cajas)
        return valor in _NIVELES_HABITUALES and not resuelta

    def _lineas(self, ambito: range) -> str:
        return "\n".join(self.pagina.prosa.split("\n")[max(ambito.start - 1, 0) : ambito.stop - 1])

    def _citados(self, ambito: range) -> set[Fraction | float]:
        return {abs(cifra.numero.valor) for linea, cifra in self._por_linea if linea in ambito}

    def _sin_citar(self, caja: Caja) -> Iterator[tuple[int, Fraction]]:
        """Los decimales que el código de una caja usa sin que los dé su texto ni un bloque anterior."""
        ambito = range(caja.linea, caja.fin + 1)
        citados = self._citados(ambito)
        for arriba, abajo in re.findall(r"(\d+)(?:/|\}\{)([1-9]\d*)", self._lineas(ambito)):
            citados.add(Fraction(int(arriba), int(abajo)))
        remite = _REMISION.search(self._lineas(ambito))
        for bloque, salida in self._salidas:
            if bloque.tipo == "python" and bloque.linea in ambito:
                previos = frozenset().union(*(f.exactos for f in self.fuentes if f.linea < bloque.linea))
                propios = codigo.parametros(bloque.codigo)
                mostrados = set(map(Fraction, re.findall(r"\d+\.\d+", salida)))
                for dato in sorted(propios - citados - mostrados):
                    heredado = dato in previos and (remite or Numero.leer(str(float(dato))).cifras > 1)
                    if not heredado and not (_parientes(dato) - propios) & citados:
                        yield bloque.linea, dato

    def _sin_usar(self, caja: Caja) -> Iterator[Cifra]:
        """Los números del enunciado de un ejercicio que no aparecen en su solución."""
        solucion = self.pagina.solucion_de(caja)
        if caja.tipo != "ejercicio" or not solucion or not any(map(solucion.abarca, self._con_codigo)):
            return
        fin = min(hija.linea for hija in self.pagina.cajas if hija.madre is caja)
        fuentes = [fuente for fuente in self.fuentes if caja.abarca(fuente.linea)]
        fuentes = [f for f in fuentes if f.linea in self._con_codigo or solucion.abarca(f.linea)]
        citados = {cifra.numero.valor for linea, cifra in self._por_linea if solucion.abarca(linea)}
        for linea, cifra in self._por_linea:
            if not caja.linea < linea < fin or cifra.marca or cifra.inicio in self.confirmadas:
                continue
            valor = cifra.numero.valor
            libre = valor in (0, 1) or (not cifra.decimal and valor <= _MAYOR_ENTERO_LIBRE)
            usado = any(fuente.explica(cifra) or _parientes(valor) & fuente.exactos for fuente in fuentes)
            if not (libre or usado or valor in citados):
                yield cifra

    @cached_property
    def _por_linea(self) -> list[tuple[int, Cifra]]:
        return [(self.linea(cifra.inicio), cifra) for cifra in self.cifras]


def _escrita(cifra: Cifra) -> str:
    return cifra.texto + {100: " %", 1000: " ‰"}.get(cifra.divisor, "")
