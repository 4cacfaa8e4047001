"""Un enlace publicado debe seguir funcionando: las direcciones y las anclas de las lecciones no cambian.

`direcciones.txt` tiene una línea por dirección, seguida de sus anclas.
`python -m tests.sitio.test_direcciones` le añade las nuevas, y nunca quita ninguna.
"""

import re
from pathlib import Path

import pytest

from docs._sitio.comprobador import comprobar
from docs._sitio.comprobador.pagina import Pagina
from docs._sitio.construccion import cuadernos, referencia
from docs._sitio.construccion.navegacion import es_leccion
from docs._sitio.exploradores.gancho import marcas
from tests.sitio.taller import DOCS, PATRONES, RAIZ, url_de

LISTA = Path(__file__).with_name("direcciones.txt")


def fijadas():
    lineas = LISTA.read_text(encoding="utf-8").splitlines()
    return {direccion: set(anclas) for direccion, *anclas in map(str.split, lineas)}


def actuales():
    halladas = {url_de(ruta): set() for ruta in referencia.paginas(comprobar(RAIZ).inventario)}
    for archivo in DOCS.rglob("*.md"):
        pagina = Pagina(archivo.relative_to(DOCS).as_posix(), archivo.read_text(encoding="utf-8"))
        anclas = pagina.anclas | {f"explorador-{m.nombre}" for m in marcas(pagina.ruta, pagina.texto)}
        halladas[url_de(pagina.ruta)] = anclas if es_leccion(pagina.ruta) else set()
        if cuadernos.tiene(pagina):
            halladas[cuadernos.ruta_de(pagina)] = set()
    return {f"/{direccion}": anclas for direccion, anclas in halladas.items()}


def enlaces(direcciones):
    return set(direcciones) | {f"{d}#{ancla}" for d, anclas in direcciones.items() for ancla in anclas}


def rotos(sitio, direcciones):
    servidas = {}
    for direccion in direcciones:
        archivo = sitio / re.sub("/$", "/index.html", direccion).lstrip("/")
        if archivo.is_file():
            servidas[direccion] = re.findall(r'\sid="([^"]+)"', archivo.read_text(encoding="utf-8"))
    return sorted(enlaces(direcciones) - enlaces(servidas))


@pytest.mark.skipif(bool(PATRONES), reason="un borrador no tiene todas las páginas")
def test_ningun_enlace_publicado_se_rompe(sitio):
    assert rotos(sitio, fijadas()) == [], "si cambias un título, conserva su ancla con {#ancla}"


def test_todo_lo_publicado_esta_en_la_lista():
    nuevos = sorted(enlaces(actuales()) - enlaces(fijadas()))
    assert nuevos == [], "añádelos con: python -m tests.sitio.test_direcciones"


def test_se_notan_la_pagina_y_el_ancla_que_faltan(muestra):
    direcciones = {"/": set(), "/seguro/leccion/": {"duplicar", "triplicar"}, "/seguro/otra/": set()}
    assert rotos(muestra, direcciones) == ["/seguro/leccion/#triplicar", "/seguro/otra/"]


if __name__ == "__main__":
    todas = fijadas()
    for direccion, anclas in actuales().items():
        todas.setdefault(direccion, set()).update(anclas)
    LISTA.write_text(
        "".join(" ".join([d, *sorted(todas[d])]) + "\n" for d in sorted(todas)), encoding="utf-8"
    )
