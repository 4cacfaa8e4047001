"""El simulacro de examen: el sorteo, el reloj, la calificación y la impresión."""

import json
from collections import Counter

import pytest

from tests.sitio.test_paginas import defectos

EXAMEN = "examen/?capitulo=1&capitulo=4&problemas=4&semilla=grupo-a"
PROBLEMAS = "#examen-problemas > .ejercicio"


@pytest.fixture
def sortear(abrir):
    def sortear(ruta=EXAMEN, **opciones):
        abrir("progreso/", **opciones).evaluate("sessionStorage.clear()")
        pagina = abrir(ruta, **opciones)
        pagina.locator("#examen-hoja:visible, #examen-aviso:not(:empty)").first.wait_for()
        return pagina

    return sortear


def titulos(pagina):
    return pagina.locator(f"{PROBLEMAS} > .admonition-title").all_text_contents()


def acertar(problema):
    for campo in problema.locator("form").all():
        campo.locator("input").fill(json.loads(campo.get_attribute("data-esperado"))["valor"])


def test_el_formulario_sortea_con_el_teclado_y_su_direccion_repite_el_examen(abrir, sortear, direccion):
    pagina = abrir("examen/")
    for casilla in ("[name=capitulo][value='2']", "[value=dificil]"):
        pagina.locator(f"#examen-pedido {casilla}").press("Space")
    pagina.fill("[name=problemas]", "6")
    pagina.press("[name=problemas]", "Enter")
    pagina.locator(PROBLEMAS).first.wait_for()
    ruta, sorteados = pagina.url.removeprefix(direccion), titulos(pagina)
    assert len(sorteados) == 6 and "capitulo=2" not in ruta and "dificil" not in ruta
    assert titulos(sortear(ruta)) == sorteados
    assert titulos(sortear(ruta + "otra")) != sorteados


def test_el_sorteo_reparte_los_capitulos_y_respeta_la_dificultad(sortear, sitio):
    todos = json.loads((sitio / "practica" / "problemas.json").read_text(encoding="utf-8"))
    pedido = {"capitulo": ["1", "4", "7"], "dificultad": ["media"], "problemas": 6}
    guion = "([p, todos]) => [...Array(300).keys()].map((semilla) => curso.sortear({ ...p, semilla }, todos))"
    examenes = sortear().evaluate(guion, [pedido, todos])
    for examen in examenes:
        assert Counter(problema["capitulo"] for problema in examen) == {1: 2, 4: 2, 7: 2}
        assert len({problema["clave"] for problema in examen}) == 6
    posibles = {p["clave"] for p in todos if p["capitulo"] in (1, 4, 7) and p["dificultad"] == "media"}
    assert {problema["clave"] for examen in examenes for problema in examen} == posibles


def test_solo_se_descargan_los_problemas_sorteados(sortear):
    recursos = sortear().evaluate("performance.getEntriesByType('resource').map((r) => r.name)")
    carpetas = Counter(r.split("/practica/")[1].split("/")[0] for r in recursos if "/practica/" in r)
    assert carpetas == {"ejercicios.json": 1, "problemas.json": 1, "probabilidad": 2, "riesgo": 2}


def test_al_entregar_se_califica_y_salen_las_soluciones_y_las_lecciones(sortear):
    pagina = sortear()
    problemas = pagina.locator(PROBLEMAS).all()
    assert pagina.locator(f"{PROBLEMAS} :is(details, a)").count() == 0
    acertar(problemas[0])
    problemas[1].locator("input").first.fill("<b>12</b>")
    problemas[0].locator("input").first.press("Enter")
    assert pagina.locator("[data-estado=correcta]").count() == 0
    pagina.reload()
    assert problemas[1].locator("input").first.input_value() == "<b>12</b>"

    pagina.locator("#examen-entregar").press("Enter")
    assert "1 de 4" in pagina.inner_text("#examen-nota")
    assert pagina.locator(f"{PROBLEMAS} details.solucion[open]").count() == 3
    assert len(pagina.evaluate("[...curso.progreso.leer().resueltos]")) == 1
    enlaces = pagina.locator("#examen-nota a").evaluate_all("(a) => a.map((enlace) => enlace.href)")
    assert enlaces and all(pagina.request.get(enlace).ok for enlace in enlaces)
    assert defectos(pagina) == []


def test_el_examen_sin_entregar_se_lee_bien_en_un_telefono(sortear):
    assert defectos(sortear(EXAMEN + "&minutos=30")) == []


def test_al_acabarse_el_tiempo_se_entrega_solo_aunque_se_recargue(navegador, direccion):
    with navegador.new_context() as contexto:
        pagina = contexto.new_page()
        pagina.clock.install()
        pagina.goto(f"{direccion}{EXAMEN}&minutos=30")
        pagina.locator("#examen-reloj", has_text="Quedan").wait_for()
        pagina.clock.fast_forward("20:00")
        pagina.reload()
        pagina.locator("#examen-reloj", has_text="Quedan 9:").wait_for()
        pagina.clock.fast_forward("10:00")
        pagina.locator("#examen-nota", has_text="0 de 4").wait_for()


def test_el_examen_se_imprime_sin_soluciones_y_la_clave_aparte(sortear):
    pagina = sortear()
    pagina.evaluate("() => { window.print = () => {} }")
    pagina.click("#examen-entregar")
    for que, esperados in (("examen", (4, 0)), ("clave", (0, 4))):
        pagina.emulate_media(media="screen")
        pagina.click(f"button[value={que}]")
        pagina.emulate_media(media="print")
        assert tuple(pagina.locator(f"{s}:visible").count() for s in (PROBLEMAS, ".solucion")) == esperados
        assert pagina.locator("article :is(button, #examen-nota):visible").count() == 0


@pytest.mark.parametrize("malo", ["problemas=0", "minutos=media", "capitulo=9", "dificultad=<b>x</b>"])
def test_una_direccion_mal_escrita_dice_que_falla(sortear, malo):
    pagina = sortear(f"examen/?semilla=1&{malo}")
    assert f"«{malo.partition('=')[2]}»" in pagina.inner_text("#examen-aviso")
    assert pagina.locator("#examen-pedido").is_visible()


def test_la_semilla_es_texto(sortear):
    assert "«<b>x</b>»" in sortear("examen/?problemas=1&semilla=<b>x</b>").inner_text("#examen-datos")


def test_sin_javascript_remite_a_los_problemas(abrir):
    pagina = abrir("examen/", java_script_enabled=False)
    assert not pagina.locator("#examen-pedido").is_visible()
    assert "necesita JavaScript" in pagina.inner_text("article")
