"""Los nombres públicos de la biblioteca: de ellos salen la referencia y lo que debe llevar docstring."""

import inspect
import json
import pkgutil
import re
from collections.abc import Iterator
from dataclasses import asdict, dataclass, field
from functools import cached_property
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any

_ESPANOL = re.compile(r"\b(?:el|la|los|las|de|del|un|una|que|con|por|para|en|es|y|se|su|sus|al)\b|[áéíóúñ]")
_INGLES = re.compile(r"\b(?:the|of|and|is|are|with|for|to|from|this|that|by|an|in|returns?(?!:))\b")


@dataclass
class Nombre:
    """Un nombre público, sin `actuarial.`; `miembros` son los que se documentan en él y no en una base."""

    nombre: str
    grupo: str
    resumen: str
    miembros: list[str]
    bases: list[str]

    @property
    def pagina(self) -> str:
        return f"referencia/{self.grupo}.md"

    @property
    def ancla(self) -> str:
        return f"actuarial.{self.nombre}"


@dataclass
class Inventario:
    nombres: list[Nombre] = field(default_factory=list)
    faltas: list[tuple[str, int, str]] = field(default_factory=list)

    @classmethod
    def desde_json(cls, texto: str) -> "Inventario":
        datos = json.loads(texto)
        return cls([Nombre(**nombre) for nombre in datos["nombres"]], [tuple(f) for f in datos["faltas"]])

    def anclas_por_pagina(self) -> dict[str, set[str]]:
        anclas: dict[str, set[str]] = {}
        for nombre in self.nombres:
            propias = anclas.setdefault(nombre.pagina, set())
            propias |= {nombre.ancla, *(f"{nombre.ancla}.{miembro}" for miembro in nombre.miembros)}
            if "." in nombre.nombre:
                propias.add(nombre.ancla.rpartition(".")[0])
        return anclas

    def miembros(self) -> set[str]:
        return {miembro for nombre in self.nombres for miembro in nombre.miembros}


def levantar() -> str:
    """Importa la biblioteca y devuelve su inventario en JSON. Se llama en un proceso aparte."""
    publicos = dict(_publicos(import_module("actuarial")))
    clases = {objeto: nombre for nombre, objeto in publicos.items() if inspect.isclass(objeto)}
    inventario = Inventario()
    for nombre, objeto in publicos.items():
        inventario.faltas += _faltas(nombre, [objeto])
        miembros = []
        for miembro, versiones in _metodos(objeto).items():
            dueno = next((clase for clase, f in versiones.items() if f.__doc__), next(iter(versiones)))
            inventario.faltas += _faltas(f"{dueno.__name__}.{miembro}", list(versiones.values()))
            if not any(base in clases and issubclass(base, dueno) for base in objeto.__mro__[1:]):
                miembros.append(miembro)
        resumen = " ".join(inspect.cleandoc(objeto.__doc__ or "").split("\n\n")[0].split())
        bases = [clases[base] for base in getattr(objeto, "__mro__", ())[1:] if base in clases]
        inventario.nombres.append(Nombre(nombre, _grupo(nombre, objeto), resumen, miembros, bases))
    return json.dumps(asdict(inventario))


def _es_nuestro(objeto: Any) -> bool:
    return callable(objeto) and getattr(objeto, "__module__", "").split(".")[0] == "actuarial"


def _exportados(modulo: ModuleType) -> dict[str, Any]:
    propios = [
        nombre
        for nombre, objeto in vars(modulo).items()
        if _es_nuestro(objeto) and objeto.__module__.startswith(modulo.__name__) and nombre[0] != "_"
    ]
    exportados = {nombre: getattr(modulo, nombre) for nombre in getattr(modulo, "__all__", propios)}
    return {nombre: objeto for nombre, objeto in exportados.items() if _es_nuestro(objeto)}


def _publicos(paquete: ModuleType) -> Iterator[tuple[str, Any]]:
    """Lo que exporta el paquete, y lo que solo se alcanza por un módulo suyo, como `primas.pura`."""
    directos = _exportados(paquete)
    yield from directos.items()
    for modulo in pkgutil.iter_modules(paquete.__path__):
        if not modulo.name.startswith("_"):
            import_module(f"{paquete.__name__}.{modulo.name}")
    for prefijo, valor in list(vars(paquete).items()):
        if inspect.ismodule(valor) and prefijo[0] != "_" and _es_modulo_publico(valor):
            for nombre, objeto in _exportados(valor).items():
                if objeto not in directos.values():
                    yield f"{prefijo}.{nombre}", objeto


def _es_modulo_publico(modulo: ModuleType) -> bool:
    """Los de primer nivel y los que su paquete pone en `__all__`; no los que arrastra un `import *`."""
    padre, _, nombre = modulo.__name__.rpartition(".")
    if not padre.startswith("actuarial"):
        return False
    return padre == "actuarial" or nombre in getattr(import_module(padre), "__all__", ())


def _grupo(nombre: str, objeto: Any) -> str:
    """Su página de referencia: la carpeta que lo define o, si es privada, el capítulo que lo exporta."""
    if "." in nombre:
        return nombre.split(".")[0]
    carpetas = (import_module(objeto.__module__).__package__ or "").split(".")[1:3]
    publicas = [carpeta for carpeta in carpetas if not carpeta.startswith("_")]
    if publicas or carpetas == ["_base"]:
        return publicas[-1] if publicas else "errores"
    capitulos = inspect.getmembers(import_module("actuarial"), inspect.ismodule)
    return next((c for c, modulo in capitulos if nombre in getattr(modulo, "__all__", ())), "general")


def _metodos(objeto: Any) -> dict[str, dict[type, Any]]:
    """Cada método o propiedad pública, con su función en cada clase de la herencia que lo define."""
    metodos: dict[str, dict[type, Any]] = {}
    for clase in filter(_es_nuestro, getattr(objeto, "__mro__", ())):
        for nombre, valor in vars(clase).items():
            if isinstance(valor, property):
                valor = valor.fget
            elif isinstance(valor, cached_property):
                valor = valor.func
            valor = getattr(valor, "__func__", valor)
            if not nombre.startswith("_") and callable(valor) and inspect.isfunction(inspect.unwrap(valor)):
                metodos.setdefault(nombre, {})[clase] = valor
    return metodos


def _faltas(nombre: str, versiones: list[Any]) -> list[tuple[str, int, str]]:
    documentadas = [version for version in versiones if (version.__doc__ or "").strip()]
    if not documentadas:
        falta = "no tiene docstring"
    elif not any(">>> " in version.__doc__ for version in documentadas):
        falta = "no tiene un ejemplo en su docstring"
    else:
        prosa = re.sub(r"(?s)>>> .*?(?:\n\s*\n|$)|`.*?`|\$.*?\$", "", documentadas[0].__doc__).lower()
        if len(_INGLES.findall(prosa)) <= len(_ESPANOL.findall(prosa)):
            return []
        falta = "no tiene su docstring en español"
    objeto = inspect.unwrap((documentadas or versiones)[0])
    try:
        linea = inspect.getsourcelines(objeto)[1]
    except OSError:  # una clase creada por una llamada no tiene líneas propias
        linea = 1
    raiz = Path(import_module("actuarial").__path__[0]).parent
    return [
        (Path(inspect.getfile(objeto)).relative_to(raiz).as_posix(), linea, f"{nombre} es público y {falta}")
    ]
