"""Las páginas de la referencia, generadas de los nombres públicos, y los enlaces que llevan a ellas."""

import ast
import re
from html import unescape

from mkdocs.utils import get_relative_url

from ..comprobador.inventario import Inventario, Nombre
from ..comprobador.pagina import Pagina
from .navegacion import es_leccion

_TITULOS = {
    "probabilidad": "Distribuciones",
    "familias": "Familias de distribuciones",
    "modelos": "Espacios, vectores y procesos",
    "biometria": "Supervivencia y tablas de vida",
    "seguro": "Coberturas y utilidad",
    "agregados": "Modelos agregados",
    "primas": "Primas",
    "riesgo": "Ruina",
    "aplicaciones": "Ajuste y valores extremos",
    "vida": "Seguros de vida",
    "experiencia": "Credibilidad y reservas",
    "datos": "Datos incluidos",
    "graficas": "Gráficas",
    "errores": "Errores y avisos",
}
"""El título y el orden de cada grupo. Uno nuevo va al final, con el nombre de su carpeta."""

_MARCA_DEL_INDICE = "<!-- nombres públicos -->"


def _grupos(inventario: Inventario) -> dict[str, list[Nombre]]:
    """Por título; dentro de un grupo, van primero las clases que documentan más métodos."""
    grupos: dict[str, list[Nombre]] = {titulo: [] for titulo in _TITULOS.values()}
    for nombre in inventario.nombres:
        grupos.setdefault(_TITULOS.get(nombre.grupo, nombre.grupo.capitalize()), []).append(nombre)
    return {
        titulo: sorted(nombres, key=lambda n: (-len(n.miembros), n.nombre.lower()))
        for titulo, nombres in grupos.items()
        if nombres
    }


def paginas(inventario: Inventario) -> dict[str, str]:
    """El Markdown de cada página de la referencia, por su ruta."""
    hechas = {}
    for titulo, nombres in _grupos(inventario).items():
        modulo, punto, _ = nombres[0].nombre.partition(".")
        partes = [f"# {titulo}", "Estos nombres se importan de `actuarial`."]
        if punto:
            partes = [f"# {titulo} {{#actuarial.{modulo}}}", f"Se usan con `from actuarial import {modulo}`."]
        for nombre in nombres:
            miembros = ", ".join(f'"{miembro}"' for miembro in nombre.miembros)
            opciones = f"{{members: [{miembros}], inherited_members: [{miembros}]}}"
            partes.append(f"::: {nombre.ancla}\n    options: {opciones}")
            if bases := [
                base for base in inventario.nombres if base.nombre in nombre.bases and base.miembros
            ]:
                enlaces = " y de ".join(f"[`{base.nombre}`][{base.ancla}]" for base in bases)
                partes.append(f"`{nombre.nombre}` hereda los métodos de {enlaces}.")
        hechas[nombres[0].pagina] = "\n\n".join(partes) + "\n"
    return hechas


def _lista(nombres: list[Nombre]) -> str:
    return "\n".join(f"- [`{nombre.nombre}`][{nombre.ancla}]: {nombre.resumen}" for nombre in nombres)


def con_indice(markdown: str, inventario: Inventario) -> str:
    """Pone, donde esté la marca, la lista de todos los nombres públicos."""
    if _MARCA_DEL_INDICE not in markdown.split("\n"):
        return markdown
    secciones = (f"## {titulo}\n\n{_lista(nombres)}" for titulo, nombres in _grupos(inventario).items())
    return markdown.replace(_MARCA_DEL_INDICE, "\n\n".join(secciones))


def de_lo_que_usa(pagina: Pagina, inventario: Inventario) -> str:
    """La sección que cierra una lección, con los nombres públicos que aparecen en sus ejemplos."""
    usados: set[str] = set()
    for bloque in pagina.bloques:
        for nodo in ast.walk(ast.parse(bloque.codigo)) if bloque.tipo == "python" else ():
            if isinstance(nodo, ast.ImportFrom) and (nodo.module or "").startswith("actuarial"):
                modulo = (nodo.module or "").split(".")[-1]
                usados.update(n for alias in nodo.names for n in (alias.name, f"{modulo}.{alias.name}"))
            elif isinstance(nodo, ast.Attribute):
                usados.add(ast.unparse(nodo).removeprefix("actuarial."))
    nombres = [
        nombre for grupo in _grupos(inventario).values() for nombre in grupo if nombre.nombre in usados
    ]
    if not nombres or not es_leccion(pagina.ruta):
        return ""
    return f'\n\n## En la biblioteca\n\n<div class="usados" markdown>\n\n{_lista(nombres)}\n\n</div>\n'


def enlazar(html: str, url: str, inventario: Inventario, con_carpetas: bool) -> tuple[str, list[str]]:
    """Resuelve las referencias cruzadas con el inventario; devuelve también las que no llevan a nada.

    El complemento autorefs solo conoce las páginas convertidas en esta construcción, y no las recordadas.
    """
    destinos = {
        ancla: get_relative_url(pagina.removesuffix(".md") + ("/" if con_carpetas else ".html"), url)
        for pagina, anclas in inventario.anclas_por_pagina().items()
        for ancla in anclas
    }
    rotas = []

    def resolver(marca: re.Match[str]) -> str:
        identificador = unescape(marca["id"])
        ancla = identificador if identificador in destinos else f"actuarial.{identificador.split('.')[-1]}"
        if ancla in destinos:
            return f'<a href="{destinos[ancla]}#{ancla}">{marca["texto"]}</a>'
        if not re.search(r"\soptional\b", marca[0].partition(">")[0]):
            rotas.append(f"[{marca['texto']}][{identificador}]")
        return marca["texto"]

    patron = r'(?s)<autoref[^>]*? identifier="(?P<id>[^"]*)"[^>]*>(?P<texto>.*?)</autoref>'
    return re.sub(patron, resolver, html), rotas
