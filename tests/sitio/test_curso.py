"""El curso verdadero: sus ejemplos, sus doctests, sus cuadernos y su rueda."""

import gzip
import json
import re
import zipfile

import nbformat
import pytest

import actuarial
from docs._sitio.comprobador import comprobar, reglas
from docs._sitio.comprobador.ejecucion import ejecutar
from docs._sitio.comprobador.pagina import Pagina
from docs._sitio.construccion.cuadernos import ruta_de
from docs._sitio.construccion.navegacion import es_leccion
from tests.sitio.paginas import leer
from tests.sitio.taller import DOCS, PAGINAS, PATRONES, RAIZ, ejecutar_python, url_de

RUEDA = f"curso_actuarial-{actuarial.__version__}-py3-none-any.whl"
LECCIONES = list(filter(es_leccion, PAGINAS))


def test_las_paginas_pasan_el_comprobador(turno):
    with turno:
        informe = comprobar(RAIZ, paginas=[DOCS / ruta for ruta in PAGINAS], borrador=bool(PATRONES))
    assert not informe.fallos, str(informe)
    assert list(informe.paginas) == PAGINAS


def test_la_biblioteca_pasa_sus_doctests_y_esta_documentada(turno):
    with turno:
        informe = comprobar(RAIZ, modulos=[RAIZ / "actuarial"])
    assert not informe.fallos, str(informe)
    nombres = {nombre.nombre for nombre in informe.inventario.nombres}
    assert {"Distribucion", "primas.pura", "datos.tabla"} <= nombres
    assert any(nombre.startswith("graficas.") for nombre in nombres)


def test_la_referencia_muestra_cada_nombre_y_cada_metodo_publico(sitio):
    for ruta, anclas in comprobar(RAIZ).inventario.anclas_por_pagina().items():
        html = (sitio / url_de(ruta) / "index.html").read_text(encoding="utf-8")
        assert anclas == set(re.findall(r' id="(actuarial[\w.]*)"', html))


@pytest.mark.parametrize("total", ["Suma", "ModeloIndividual", "ModeloColectivo"])
def test_la_referencia_de_cada_total_dice_sus_limites_de_precision(sitio, total):
    html = (sitio / "referencia" / "agregados" / "index.html").read_text(encoding="utf-8")
    seccion = " ".join(html.partition(f' id="actuarial.{total}"')[2].partition("<h2")[0].split())
    for limite in ("1e-6", "AvisoDePrecision", "2 097 152", "guia/totales-y-ruina/#limites"):
        assert limite in seccion
    guia = (sitio / "guia" / "totales-y-ruina" / "index.html").read_text(encoding="utf-8")
    for limite in ("masa diminuta", "no cabe en la retícula", "En un valle"):
        assert limite in " ".join(guia.partition(' id="limites"')[2].partition("<h2")[0].split())


def test_las_muestras_de_la_guia_y_del_readme_son_correctas():
    muestras = [b.codigo for b in leer("guia/escribir-una-leccion.md").bloques if b.etiqueta == "markdown"]
    readme = "<!-- datos de la página: los de la guía -->\n\n" + (RAIZ / "README.md").read_text(
        encoding="utf-8"
    )
    paginas = [Pagina("muestras.md", "\n".join(muestras)), Pagina("guia/readme.md", readme)]
    hechas = ejecutar(RAIZ, filter(None, (reglas.trabajo_de(b) for p in paginas for b in p.bloques)))
    assert {trabajo.tipo for trabajo in hechas} == {"python", "figura", "tabla"}
    assert [reparo for pagina in paginas for reparo in reglas.revisar(pagina, hechas)] == []


@pytest.mark.parametrize("ruta", LECCIONES)
def test_la_leccion_enlaza_sus_requisitos(ruta):
    pagina = leer(ruta)
    (caja,) = (caja for caja in pagina.cajas if caja.tipo == "requisitos")
    assert ".md" in "".join(pagina.lineas[caja.linea : caja.fin])


@pytest.mark.parametrize("ruta", LECCIONES)
def test_la_leccion_pesa_poco_y_su_cuaderno_es_valido(sitio, ruta):
    assert len(gzip.compress((sitio / url_de(ruta) / "index.html").read_bytes(), 6)) <= 150_000
    pagina = leer(ruta)
    cuaderno = nbformat.read(sitio / ruta_de(pagina), as_version=4)
    nbformat.validate(cuaderno)
    codigos = [celda.source for celda in cuaderno.cells if celda.cell_type == "code"]
    assert all(bloque.codigo.strip() in codigos for bloque in pagina.bloques if bloque.tipo == "python")
    texto = "\n".join(celda.source for celda in cuaderno.cells if celda.cell_type == "markdown")
    assert not re.search(r"\\res\b|^ *(?:!!!|\?\?\?)|\{#[\w-]+\}|\.md[)#]|\]\[actuarial", texto, re.MULTILINE)


@pytest.mark.parametrize("ruta", LECCIONES[::8])
def test_el_cuaderno_corre_de_corrido_con_la_rueda_del_sitio(sitio, ruta, tmp_path):
    rueda = sitio / "descargas" / RUEDA
    with zipfile.ZipFile(rueda) as archivo:
        archivo.extractall(tmp_path / "instalada")
    celdas = [
        c for c in nbformat.read(sitio / ruta_de(leer(ruta)), as_version=4).cells if c.cell_type == "code"
    ]
    programa = "\n".join(celda.source for celda in celdas) + "\nimport actuarial\nprint(actuarial.__file__)"
    *impreso, origen = ejecutar_python(programa, tmp_path, tmp_path / "instalada").splitlines()
    assert impreso == "".join(salida.text for celda in celdas for salida in celda.outputs).splitlines()
    assert origen.startswith(str(tmp_path))


def test_la_rueda_lleva_la_biblioteca_entera(sitio):
    rueda = sitio / "descargas" / RUEDA
    fuentes = [a for a in (RAIZ / "actuarial").rglob("*") if a.is_file() and "__pycache__" not in a.parts]
    with zipfile.ZipFile(rueda) as archivo:
        assert {a.relative_to(RAIZ).as_posix() for a in fuentes} <= set(archivo.namelist())
    assert set(re.findall(r"curso_actuarial-[\w.-]+\.whl", leer("guia/instalacion.md").texto)) == {rueda.name}


def test_el_indice_de_busqueda_no_tiene_restos_de_latex_ni_de_svg(sitio):
    indice = json.loads((sitio / "search" / "search_index.json").read_text(encoding="utf-8"))
    for entrada in indice["docs"]:
        texto = re.sub(r"(?s)<code>.*?</code>", "", f"{entrada['title']} {entrada['text']}")
        assert not re.search(r"\\[a-zA-Z]{2}|[_^]\{|<(?:svg|path|math|mi)\b|stroke|currentColor", texto), (
            entrada
        )
