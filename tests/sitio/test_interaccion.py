"""Lo que hace el lector: responder, copiar, imprimir y leer sin JavaScript."""

import pytest

from tests.sitio.taller import ejecutar_python

PORTAPAPELES = {"permissions": ["clipboard-read", "clipboard-write"]}

# Por campo de la lección de muestra (1/8, 1409.37, 12.5 %, 4 e infinito), lo que merece cada estado.
RESPUESTAS = [
    {
        "correcta": ["0.125", "0,125", "1/8", "12.5 %", "12,5%", " .125 ", "2/16", "1.25e-1"],
        "cerca": ["0.13", "0.1"],
        "incorrecta": ["0.126", "125", "-0.125", "1/9", "12.5", "0", "inf"],
        "ilegible": ["", "un octavo", "1/0", "1/2/4", "0.1+0.025", "<b>1</b>", "1e999", "."],
    },
    {
        "correcta": ["1409.37", "1,409.37", "1.409,37", "1 409,37", "$1409.3654", "1409.4", "1,409"],
        "incorrecta": ["1409.38", "1409.3", "1400"],
    },
    {"correcta": ["12.5", "12.5 %", "0.125", "1/8"], "incorrecta": ["0.125 %", "12.6"]},
    {
        "correcta": ["4", "4.00", "8/2", "1 000/250"],
        "incorrecta": ["4.2", "3.9", "40"],
        "ilegible": ["1 2/3"],
    },
    {"correcta": ["∞", "infinito", "inf"], "incorrecta": ["-inf", "1e300"]},
]


def test_los_campos_califican_la_respuesta(abrir_muestra):
    formularios = abrir_muestra().locator("#varias form").all()
    for formulario, casos in zip(formularios, RESPUESTAS, strict=True):
        for estado, escritos in casos.items():
            for escrito in escritos:
                formulario.locator("input").fill(escrito)
                formulario.locator("input").press("Enter")
                assert formulario.get_attribute("data-estado") == estado, escrito
                assert formulario.locator("output").inner_text()


def test_sin_javascript_no_hay_campos_y_la_solucion_se_abre(abrir_muestra):
    pagina = abrir_muestra(java_script_enabled=False)
    solucion = pagina.locator("#solucion-varias > p")
    assert not pagina.locator("#varias form").first.is_visible()
    assert not solucion.is_visible()
    pagina.click("#solucion-varias > summary")
    assert solucion.is_visible()


@pytest.mark.parametrize("con_javascript", [True, False])
def test_al_imprimir_se_abren_las_soluciones(abrir_muestra, con_javascript):
    pagina = abrir_muestra(java_script_enabled=con_javascript, color_scheme="dark")
    plegada = pagina.locator("#solucion-varias").bounding_box()["height"]
    pagina.emulate_media(media="print")
    assert pagina.locator("#solucion-varias").bounding_box()["height"] > 2 * plegada
    for selector in (".md-header", ".cuaderno", "form.respuesta", "details.codigo"):
        assert not pagina.locator(selector).first.is_visible()
    assert pagina.locator("h1").evaluate("nodo => getComputedStyle(nodo).color") == "rgb(0, 0, 0)"
    letra = "nodo => parseFloat(getComputedStyle(nodo).fontSize)"
    assert pagina.locator("article table").evaluate(letra) <= pagina.locator("article").evaluate(letra)


def test_la_figura_sigue_la_paleta(abrir_muestra):
    tinta = """() => ["#recta use[href]", "#recta path[clip-path]", "h1"].map((selector, i) =>
        getComputedStyle(document.querySelector(selector))[i < 2 ? "stroke" : "color"])"""
    clara, oscura = (abrir_muestra(color_scheme=paleta).evaluate(tinta) for paleta in ("light", "dark"))
    assert (clara[0], oscura[0]) == (clara[2], oscura[2])
    assert clara[0] != oscura[0]
    assert clara[1] != oscura[1]


def copiar(pagina, bloque):
    bloque.locator("[data-md-type=copy]").click()
    return pagina.evaluate("navigator.clipboard.readText()")


def test_lo_copiado_de_un_docstring_corre_sin_indicadores_ni_salidas(abrir_muestra, muestra, tmp_path):
    pagina = abrir_muestra("referencia/general/", **PORTAPAPELES)
    segundo = pagina.locator(".doc-function .highlight", has_text="<b><b>")
    codigo = copiar(pagina, segundo)
    assert codigo.endswith('doble("<b>")')
    assert ejecutar_python(codigo, tmp_path, muestra.with_name("fuente-de-la-muestra")) == "2\n4\n"


def test_lo_copiado_del_curso_corre_tal_cual(abrir, tmp_path):
    portada = abrir("", **PORTAPAPELES)
    assert ejecutar_python(copiar(portada, portada.locator(".highlight").first), tmp_path) == "409.37\n"
    assert portada.locator(".salida [data-md-type=copy]").count() == 0

    referencia = abrir("referencia/seguro/", **PORTAPAPELES)
    codigo = copiar(referencia, referencia.locator("[data-copy]").first)
    assert "from actuarial import" in codigo
    ejecutar_python(codigo, tmp_path)
