"""Lee la estructura de una página: sus cajas, sus bloques de código, sus encabezados y sus anclas."""

import re
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property

from markdown.extensions.toc import slugify, unique

from . import formulas, resultados
from .fallo import Reparo
from .resultados import Resultado

ROTULOS = {
    "definicion": "Definición",
    "teorema": "Teorema",
    "demostracion": "Demostración",
    "ejemplo": "Ejemplo",
    "ejercicio": "Ejercicio",
    "pista": "Pista",
    "solucion": "Solución",
    "error": "Error frecuente",
    "objetivos": "Al terminar podrás",
    "requisitos": "Antes de empezar",
    "nota": "Nota",
}
PLEGADAS = ("demostracion", "pista", "solucion")
DIFICULTADES = {"facil": "Fácil", "media": "Media", "dificil": "Difícil"}
CLASES = (*DIFICULTADES, "sin-campo", "demostracion")

_CAJA = re.compile(r'(!!!|\?\?\?) +(\w+)(?: +"(.*)")?(?: +\{ *(?:#([\w-]+))? *((?: *\.[\w-]+)*) *\})? *')
_VALLA = re.compile(r"(`{3,}|~{3,})([^`]*)")
_ENCABEZADO = re.compile(r"(#{1,6}) +(.*?)(?: +\{:? *#([\w-]+)[^}]*\})? *")
_CALCULADO = re.compile(r'python exec="(figura|tabla)"(?: id="([\w-]+)")?')


@dataclass
class Caja:
    tipo: str
    titulo: str
    linea: int
    sangria: int
    plegada: bool
    ancla: str
    clases: tuple[str, ...]
    madre: "Caja | None"
    fin: int = 0

    @property
    def sin_campo(self) -> bool:
        return "sin-campo" in self.clases or "demostracion" in self.clases

    @property
    def dificultad(self) -> str:
        """Una clave de `DIFICULTADES`, o nada."""
        return next((clase for clase in self.clases if clase in DIFICULTADES), "")

    @property
    def lineas(self) -> range:
        return range(self.linea, self.fin + 1)

    def abarca(self, linea: int) -> bool:
        return self.linea <= linea <= self.fin


@dataclass
class Bloque:
    """Un bloque de código; `linea` y `fin` son las de sus dos vallas."""

    etiqueta: str
    codigo: str
    linea: int
    fin: int

    @property
    def tipo(self) -> str:
        calculado = _CALCULADO.fullmatch(self.etiqueta)
        return calculado[1] if calculado else self.etiqueta

    @property
    def ancla(self) -> str | None:
        calculado = _CALCULADO.fullmatch(self.etiqueta)
        return calculado[2] if calculado else None


def cabecera(codigo: str) -> str:
    """Los comentarios `# Pie:` y `# Alt:` con que empieza una figura o una tabla."""
    comentarios = re.match(r"# *(?:Pie|Alt):.*\n(?:#.*\n)*", codigo)
    return comentarios[0] if comentarios else ""


def leyendas(codigo: str) -> tuple[str, str, str]:
    """Separa el pie, el texto alternativo y el resto del código de una figura o una tabla."""
    texto = " ".join(linea.lstrip("#").strip() for linea in cabecera(codigo).splitlines())
    _, *partes = re.split(r"\b(Pie|Alt):", texto)
    campos = dict(zip(partes[::2], map(str.strip, partes[1::2]), strict=True))
    return campos.get("Pie", ""), campos.get("Alt", ""), codigo[len(cabecera(codigo)) :].lstrip("\n")


@dataclass
class Pagina:
    """Una página leída. `ruta` es relativa a docs/; las líneas se cuentan desde 1."""

    ruta: str
    texto: str
    cajas: list[Caja] = field(default_factory=list)
    bloques: list[Bloque] = field(default_factory=list)
    encabezados: list[tuple[int, str]] = field(default_factory=list)
    anclas: set[str] = field(default_factory=set)
    desplazadas: dict[int, str] = field(default_factory=dict)  # encabezados cuya ancla ya estaba tomada
    reparos: list[Reparo] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.lineas = self.texto.split("\n")
        metadatos = re.match(r"---\n.*?\n---\n", self.texto, re.DOTALL)
        self.lineas_de_metadatos = metadatos[0].count("\n") if metadatos else 0
        self._prosa = list(self.lineas)
        self._leer()
        self._poner_anclas()

    @cached_property
    def prosa(self) -> str:
        """El texto con los bloques de código y los metadatos en blanco: conserva los números de línea."""
        return "\n".join(self._prosa)

    @cached_property
    def resultados(self) -> list[Resultado]:
        hallados: list[Resultado] = []
        # Con cada línea a su largo, las posiciones son las del texto de la página.
        prosa = "\n".join(a.ljust(len(b)) for a, b in zip(self._prosa, self.lineas, strict=True))
        for inicio, fin in formulas.tramos(prosa):
            with suppress(ValueError):  # lo señala la revisión de las fórmulas
                hallados += resultados.en(prosa, inicio, fin)
        return hallados

    @property
    def es_de_consulta(self) -> bool:
        """Si es de la guía o la lista de fuentes, que citan medidas y versiones en lugar de calcularlas."""
        return self.ruta.startswith("guia/") or self.ruta == "fuentes.md"

    def caja_de(self, linea: int) -> Caja | None:
        """La caja más interior que contiene la línea."""
        return next((caja for caja in reversed(self.cajas) if caja.abarca(linea)), None)

    def solucion_de(self, ejercicio: Caja) -> Caja | None:
        return next((c for c in self.cajas if c.madre is ejercicio and c.tipo == "solucion"), None)

    def respuestas_de(self, ejercicio: Caja) -> list[Resultado]:
        """Los resultados de la solución que se preguntan: los que llevan rótulo, aunque esté vacío."""
        solucion = self.solucion_de(ejercicio)
        if ejercicio.sin_campo or solucion is None:
            return []
        todos = [resultado for resultado in self.resultados if solucion.abarca(resultado.linea)]
        return [resultado for resultado in todos if resultado.rotulo is not None]

    def _leer(self) -> None:
        numero = self.lineas_de_metadatos
        self._prosa[:numero] = [""] * numero
        abiertas: list[Caja] = []
        while numero < len(self.lineas):
            linea = self.lineas[numero]
            numero += 1
            if not (contenido := linea.strip()):
                continue
            sangria = len(linea) - len(linea.lstrip())
            abiertas = [caja for caja in abiertas if sangria >= caja.sangria + 4]
            if valla := _VALLA.fullmatch(contenido):
                numero = self._leer_bloque(valla, numero, sangria)
            elif contenido.startswith(("!!!", "???")):
                abiertas += self._leer_caja(contenido, numero, sangria, abiertas[-1] if abiertas else None)
            elif _ENCABEZADO.fullmatch(contenido):
                self.encabezados.append((numero, contenido))
            for caja in abiertas:
                caja.fin = numero

    def _leer_bloque(self, valla: re.Match[str], inicio: int, sangria: int) -> int:
        for fin in range(inicio, len(self.lineas)):
            linea = self.lineas[fin]
            if linea.rstrip() == " " * sangria + valla[1]:
                codigo = "".join(interior[sangria:] + "\n" for interior in self.lineas[inicio:fin])
                self.bloques.append(Bloque(valla[2].strip(), codigo, inicio, fin + 1))
                self._prosa[inicio - 1 : fin + 1] = [""] * (fin + 2 - inicio)
                return fin + 1
            if linea[:sangria].strip():
                break
        self.reparos.append(
            (inicio, "el bloque de código no se cierra, o pierde la sangría antes de cerrarse")
        )
        return inicio

    def _leer_caja(self, contenido: str, linea: int, sangria: int, madre: Caja | None) -> list[Caja]:
        partes = _CAJA.fullmatch(contenido)
        if not partes or partes[2] not in ROTULOS:
            self.reparos.append(
                (linea, f'una caja es `!!! tipo "Título" {{#ancla}}`; tipos: {", ".join(ROTULOS)}')
            )
            return []
        signo, tipo, titulo, ancla, escritas = partes.groups("")
        clases = tuple(escritas.replace(".", " ").split())
        if clases and (
            tipo != "ejercicio" or set(clases) - set(CLASES) or len(DIFICULTADES.keys() & clases) > 1
        ):
            validas = ", ".join(f".{clase}" for clase in CLASES)
            self.reparos.append((linea, f"solo un ejercicio lleva clases, y una sola dificultad: {validas}"))
        self.cajas.append(Caja(tipo, titulo, linea, sangria, signo == "???", ancla, clases, madre))
        return self.cajas[-1:]

    def _poner_anclas(self) -> None:
        """Las anclas fijadas tienen preferencia; siguen las de los encabezados y las de las cajas."""
        fijadas = [(caja.linea, caja.ancla) for caja in self.cajas if caja.ancla]
        fijadas += [(bloque.linea, bloque.ancla) for bloque in self.bloques if bloque.ancla]
        sin_codigo = formulas.PIEZA.sub(lambda pieza: "\n" * pieza[0].count("\n"), self.prosa)
        for numero, linea in enumerate(sin_codigo.split("\n"), 1):
            if not linea.lstrip().startswith(("!!!", "???")):
                fijadas += [(numero, a) for a in re.findall(r'(?:\{:? *#|\bid=")([\w-]+)', linea)]
        for numero, ancla in fijadas:
            if ancla in self.anclas:
                self.reparos.append((numero, f"el ancla #{ancla} ya se usa en esta página"))
            self.anclas.add(ancla)
        for numero, encabezado in self.encabezados:
            if (partes := _ENCABEZADO.fullmatch(encabezado)) and not partes[3]:
                nombre = slugify(re.sub(r"\]\(.*?\)", "", partes[2]), "-")
                if (ancla := unique(nombre, self.anclas)) != nombre:
                    self.desplazadas[numero] = ancla
        ultima = ""
        for caja in self.cajas:
            if not caja.ancla:
                nombre = slugify(re.sub(r"\\[a-zA-Z]+", " ", caja.titulo), "-") or caja.tipo
                if caja.tipo in PLEGADAS:
                    nombre = f"{caja.tipo}-{caja.madre.ancla if caja.madre else ultima}".rstrip("-")
                caja.ancla = unique(nombre, self.anclas)
            if caja.tipo not in PLEGADAS:
                ultima = caja.ancla
