"""Lo que el navegador recuerda: los ejercicios resueltos, la última lección y el código plegado."""

import json

import pytest

from tests.sitio.paginas import leer
from tests.sitio.test_paginas import defectos

CLAVE = "curso-actuarial:progreso"
LECCION = "seguro/deducible-y-limite"
# Un archivo de la versión 1 del formato. Toda versión futura del sitio debe abrirlo.
VERSION_1 = {
    "formato": "curso-actuarial/progreso",
    "version": 1,
    "resueltos": ["riesgo/ejercicios#ruina-dada", f"{LECCION}#perdida-discreta"],
    "ultima": "riesgo/ejercicios",
}
SIN_ALMACEN = "Object.defineProperty(window, 'localStorage', {get() { throw new Error('negado') }})"


def guardado(pagina):
    return pagina.evaluate("(clave) => localStorage.getItem(clave)", CLAVE)


def importar(pagina, contenido, nombre="avance.json"):
    pagina.locator(".copias output").evaluate("(nodo) => (nodo.textContent = '')")
    archivo = {"name": nombre, "mimeType": "application/json", "buffer": contenido.encode()}
    pagina.set_input_files(".copias input", archivo)
    return pagina.locator(".copias output:not(:empty)").inner_text()


def responder(campo, texto):
    campo.locator("input").fill(texto)
    campo.locator("input").press("Enter")


def test_un_ejercicio_se_marca_al_acertar_todos_sus_campos_y_sigue_marcado(abrir, direccion):
    pagina = abrir(f"{LECCION}/")
    casilla = pagina.locator("#perdida-discreta .resuelto input")
    for campo in pagina.locator("#perdida-discreta form").all():
        assert not casilla.is_checked()
        responder(campo, json.loads(campo.get_attribute("data-esperado"))["valor"])
    pagina.reload()
    assert casilla.is_checked()
    assert pagina.locator(".resuelto :checked").count() == 1

    pagina.goto(direccion + "seguro/")
    assert pagina.locator(".avance:visible").inner_text().startswith("1 de ")
    pagina.goto(direccion)
    pagina.locator(".continuar a").press("Enter")
    pagina.wait_for_url(f"{direccion}{LECCION}/")
    casilla.press("Space")
    assert json.loads(guardado(pagina))["resueltos"] == []


def test_se_importa_sumando_se_exporta_y_se_borra(abrir):
    pagina = abrir("progreso/")
    importar(pagina, json.dumps(VERSION_1 | {"resueltos": ["vida/ya-no-existe#otro"], "ultima": None}))
    assert importar(pagina, json.dumps(VERSION_1)).endswith("2.")
    pagina.locator("[data-capitulo=riesgo]", has_text="1 de ").wait_for()
    assert (
        pagina.inner_text(".continuar a") == leer("riesgo/ejercicios.md").encabezados[0][1][2:].split(" {")[0]
    )
    assert defectos(pagina) == []
    with pagina.expect_download() as descarga:
        pagina.locator(".exportar").press("Enter")
    exportado = json.loads(descarga.value.path().read_text(encoding="utf-8"))
    assert exportado == VERSION_1 | {"resueltos": [*VERSION_1["resueltos"], "vida/ya-no-existe#otro"]}

    for acepta in (False, True):
        pagina.once(
            "dialog", lambda dialogo, acepta=acepta: dialogo.accept() if acepta else dialogo.dismiss()
        )
        pagina.click(".borrar")
        assert (guardado(pagina) is None) == acepta


@pytest.mark.parametrize(
    ("contenido", "motivo"),
    [
        (json.dumps(VERSION_1)[:-9], "dañado"),
        ("null", "no es un avance"),
        ('{"cells": []}', "no es un avance"),
        (json.dumps(VERSION_1 | {"version": 2}), "más reciente"),
        (json.dumps(VERSION_1 | {"resueltos": ["a/b#c", 7]}), "dañado"),
        (json.dumps(VERSION_1 | {"ultima": "<b>otra</b>"}), "dañado"),
    ],
)
def test_un_archivo_danado_o_ajeno_se_rechaza_sin_perder_nada(abrir, contenido, motivo):
    pagina = abrir("progreso/")
    importar(pagina, json.dumps(VERSION_1))
    antes = guardado(pagina)
    mensaje = importar(pagina, contenido, nombre="<i>mío.json")
    assert motivo in mensaje and "«<i>mío.json»" in mensaje
    assert guardado(pagina) == antes


def test_lo_guardado_por_un_sitio_mas_reciente_no_se_sobrescribe(abrir):
    pagina, futuro = abrir(f"{LECCION}/"), json.dumps(VERSION_1 | {"version": 2})
    pagina.evaluate("([clave, texto]) => localStorage.setItem(clave, texto)", [CLAVE, futuro])
    pagina.reload()
    pagina.check("#perdida-discreta .resuelto input")
    assert "No se pudo guardar" in pagina.inner_text("#perdida-discreta .resuelto")
    assert guardado(pagina) == futuro


def test_sin_almacen_el_sitio_funciona_y_dice_que_no_guarda(navegador, direccion):
    with navegador.new_context(viewport={"width": 1280, "height": 800}) as contexto:
        contexto.add_init_script(SIN_ALMACEN)
        pagina = contexto.new_page()
        pagina.goto(f"{direccion}{LECCION}/")
        campo = pagina.locator("#perdida-discreta form").first
        responder(campo, "0.7")
        assert campo.get_attribute("data-estado") == "correcta"
        pagina.check(".plegar-codigo input")
        assert pagina.locator(".ejemplo .language-python:visible").count() == 0
        pagina.goto(f"{direccion}progreso/")
        assert "no permite guardar" in pagina.inner_text(".copias output")


def test_el_interruptor_pliega_todo_el_codigo_y_se_recuerda(abrir, direccion):
    pagina = abrir(f"{LECCION}/")
    a_la_vista = pagina.locator("article :is(.language-python, .salida):visible")
    al_principio = a_la_vista.count()
    assert al_principio > 0
    pagina.locator(".plegar-codigo input").press("Space")
    assert a_la_vista.count() == 0
    pagina.goto(direccion + "riesgo/perdida-maxima/")
    assert a_la_vista.count() == 0
    pagina.locator(".ejemplo .codigo--plegado summary").first.press("Enter")
    assert a_la_vista.count() == 2
    assert defectos(pagina) == []
    pagina.goto(f"{direccion}{LECCION}/")
    pagina.uncheck(".plegar-codigo input")
    assert a_la_vista.count() == al_principio
