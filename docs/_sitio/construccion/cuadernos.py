"""Un cuaderno de Jupyter por lección, con su mismo texto, su mismo código y las salidas comprobadas."""

import json
import posixpath
import re
from ipaddress import ip_address
from typing import Any
from urllib.parse import urljoin, urlsplit

from mkdocs.config.defaults import MkDocsConfig

from ..comprobador import Informe, formulas, marcas
from ..comprobador.enlaces import DESCARGAS
from ..comprobador.pagina import DIFICULTADES, ROTULOS, Bloque, Pagina, leyendas
from ..comprobador.reglas import trabajo_de
from .navegacion import es_leccion
from .rueda import Rueda

_INSTALACION = """\
import re
import sys
from importlib.metadata import PackageNotFoundError, version

try:
    instalada = [int(n) for n in re.findall(r"\\d+", version("curso-actuarial"))]
except PackageNotFoundError:
    instalada = []
if instalada < {minima}:
    get_ipython().run_line_magic("pip", {orden})
    if "actuarial" in sys.modules:
        print("Reinicia el núcleo para usar la versión nueva.")"""


def tiene(pagina: Pagina) -> bool:
    return es_leccion(pagina.ruta) and any(bloque.tipo == "python" for bloque in pagina.bloques)


def ruta_de(pagina: Pagina) -> str:
    return f"{DESCARGAS}{pagina.ruta.removesuffix('.md').replace('/', '-')}.ipynb"


def direccion_publica(url: str | None) -> str | None:
    """La dirección del sitio, salvo que sea local, como la de `mkdocs serve`: Colab no llegaría a ella."""
    servidor = urlsplit(url or "").hostname or "localhost"
    try:
        return url if ip_address(servidor).is_global else None
    except ValueError:
        return None if servidor == "localhost" else url


def celdas_de_instalacion(rueda: Rueda, sitio: str | None) -> list[dict[str, Any]]:
    aviso = f"Este cuaderno se comprobó con la versión {rueda.version} de la biblioteca del curso. "
    if sitio:
        origen = urljoin(sitio, rueda.ruta)
        aviso += "La celda siguiente la instala, si no la tienes o tienes una anterior."
    else:
        origen = posixpath.basename(rueda.ruta)
        aviso += (
            f"Si no la tienes o tienes una anterior, descarga `{origen}` de la página «Instalación» del"
            " sitio y ponlo junto a este cuaderno (en Colab, súbelo): la celda siguiente lo instala."
        )
    minima = [int(numero) for numero in rueda.version.split(".")]
    return [_texto(aviso), _codigo(_INSTALACION.format(minima=minima, orden=json.dumps(f"install {origen}")))]


def escribir(pagina: Pagina, informe: Informe, rueda: Rueda, config: MkDocsConfig) -> str:
    """El cuaderno, en JSON. Si el sitio tiene dirección pública, instala la biblioteca y enlaza desde él."""
    celdas = celdas_de_instalacion(rueda, direccion_publica(config.site_url))
    for parte in _partes(pagina):
        if isinstance(parte, str):
            celdas.append(_texto(_sin_extensiones(parte, pagina, config)))
        elif trabajo := trabajo_de(parte):
            salida = informe.hechas[trabajo].salida
            pie, _, codigo = leyendas(parte.codigo)
            pie = _sin_extensiones(pie, pagina, config)
            if parte.tipo == "python":
                celdas.append(_codigo(parte.codigo, salida))
            elif parte.tipo == "figura":
                celdas += [_codigo(codigo), _texto(pie)]
            else:
                celdas.append(_texto(f"{pie}\n\n{_sin_extensiones(salida, pagina, config)}"))
        elif parte.tipo != "salida":
            celdas.append(_texto(f"```{parte.etiqueta}\n{parte.codigo}```"))
    cuaderno = {
        "cells": [{"id": f"celda-{n}", **celda} for n, celda in enumerate(celdas) if celda["source"]],
        "metadata": {
            "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
            "language_info": {"name": "python"},
        },
        "nbformat": 4,
        "nbformat_minor": 5,
    }
    return json.dumps(cuaderno, ensure_ascii=False, indent=1)


def _texto(fuente: str) -> dict[str, Any]:
    return {"cell_type": "markdown", "metadata": {}, "source": fuente.strip()}


def _codigo(fuente: str, salida: str = "") -> dict[str, Any]:
    salidas = [{"output_type": "stream", "name": "stdout", "text": salida}] if salida else []
    return _texto(fuente) | {"cell_type": "code", "execution_count": None, "outputs": salidas}


def _partes(pagina: Pagina) -> list[str | Bloque]:
    """La página como textos y bloques alternados; cada caja pierde su sangría y queda con un título."""
    lineas = pagina.prosa.split("\n")
    for caja in reversed(pagina.cajas):
        lineas[caja.linea : caja.fin] = [linea[4:] for linea in lineas[caja.linea : caja.fin]]
        titulo = ". ".join(dict.fromkeys(filter(None, (ROTULOS[caja.tipo], caja.titulo))))
        if caja.dificultad:
            titulo += f" ({DIFICULTADES[caja.dificultad].lower()})"
        lineas[caja.linea - 1] = f"{' ' * caja.sangria}**{titulo}**\n"
    partes: list[str | Bloque] = []
    desde = 0
    for bloque in pagina.bloques:
        partes += ["\n".join(lineas[desde : bloque.linea]), bloque]
        desde = bloque.fin
    return [*partes, "\n".join(lineas[desde:])]


def _sin_extensiones(texto: str, pagina: Pagina, config: MkDocsConfig) -> str:
    def enlace(marca: re.Match[str]) -> str:
        if not (sitio := direccion_publica(config.site_url)) or marca["ruta"] is None:
            return marca["texto"]
        ruta = urljoin(pagina.ruta, marca["ruta"])
        if config.use_directory_urls:
            ruta = re.sub(r"(?:(?<![^/])index|(?<=.))\.md$", lambda m: "/" * (m[0] == ".md"), ruta)
        destino = urljoin(sitio, re.sub(r"\.md$", ".html", ruta))
        return f"[{marca['texto']}]({destino}{marca['ancla'] or ''})"

    texto = formulas.PIEZA.sub(
        lambda pieza: pieza[0] if pieza["tildes"] else marcas.expandir(pieza[0]), texto
    )
    texto = re.sub(r"(?m) +\{:? *#[\w-]+ *\}$", "", texto)
    interno = r"\((?=[\w./#-])(?P<ruta>[\w./-]+\.md|(?=#))(?P<ancla>#[\w.-]+)?\)"
    return re.sub(
        rf"\[(?P<texto>(?:[^\[\]]|\[[^\[\]]*\])+)\](?:{interno}|\[actuarial[\w.]*\])", enlace, texto
    )
