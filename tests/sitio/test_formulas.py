"""Cómo dibuja Chromium las fórmulas, medido en los píxeles de una captura."""

import io

import numpy as np
import pytest
from markdown import markdown
from matplotlib.image import imread

from docs._sitio.construccion.marcado import Formulas, formula_en_html

EM = 100


@pytest.fixture
def tinta(abrir_muestra):
    """Dibuja una fórmula con los estilos del sitio y dice qué píxeles tienen tinta."""
    pagina = abrir_muestra(viewport={"width": 900, "height": 600})

    def tinta(latex):
        caja = f'<p id="prueba" style="font-size: {EM}px; padding: 20px">{formula_en_html(latex)}</p>'
        pagina.locator("article").evaluate("(nodo, html) => { nodo.innerHTML = html }", caja)
        pagina.evaluate("document.fonts.ready")
        return imread(io.BytesIO(pagina.locator("#prueba").screenshot()))[..., 0] < 0.5

    return tinta


def tramos(hay):
    """El principio y el fin de cada racha de valores verdaderos."""
    return np.flatnonzero(np.diff(hay, prepend=False, append=False)).reshape(-1, 2)


def test_los_acentos_no_tocan_su_letra(tinta):
    for latex in (r"\bar F", r"\overline{F}", r"\underline{F}", r"\hat\theta", r"\tilde S", r"\mathring e"):
        arriba, abajo = tramos(tinta(latex).any(axis=1))
        assert abajo[0] - arriba[1] >= 0.09 * EM, latex


def test_la_raya_cubre_buena_parte_de_su_letra(tinta):
    dibujo = tinta(r"\bar F")
    raya, letra = (dibujo[a:b].any(axis=0).sum() for a, b in tramos(dibujo.any(axis=1)))
    assert raya > 0.65 * letra


def test_el_angulo_cubre_su_plazo_y_el_uno_queda_encima(tinta):
    dibujo = tinta(r"\angl{n}")
    filas, columnas = np.flatnonzero(dibujo.any(axis=1)), np.flatnonzero(dibujo.any(axis=0))
    assert dibujo[filas[0] + 1, columnas[0] + 1 : columnas[-1]].all()
    assert dibujo[filas[0] + 1 : filas[-1], columnas[-1] - 1].all()
    for latex in (r"\uno{x}", r"\uno{\angl{20}}"):
        assert len(tramos(tinta(latex).any(axis=1))) == 2, latex


def test_un_delimitador_con_indices_mide_lo_que_su_pareja(tinta):
    for latex in (
        r"\big(\quad\big)_{\quad +}",
        r"\Big(\quad\Big)^{\quad 2}",
        r"\Bigl[\quad\Bigr]_{\quad 0}^{\quad 1}",
    ):
        dibujo = tinta(latex)
        abre, cierra = (tramos(dibujo[:, a:b].any(axis=1)) for a, b in tramos(dibujo.any(axis=0))[:2])
        assert np.ptp(abre) > 1.1 * EM, latex
        assert cierra == pytest.approx(abre, abs=2), latex


def test_la_prima_queda_a_la_altura_de_un_exponente(tinta):
    prima, exponente = (np.flatnonzero(tinta(latex).any(axis=1)) for latex in ("x'", "x^2"))
    assert len(tramos(tinta("x'").any(axis=1))) == 1  # baja hasta la altura de la letra
    assert np.ptp(prima) <= np.ptp(exponente) + 0.05 * EM


def test_el_subindice_de_una_letra_con_cola_no_se_descuelga(tinta):
    con_cola, sin_cola = (np.flatnonzero(tinta(latex).any(axis=1)) for latex in ("p_x", "n_x"))
    assert np.ptp(con_cola) <= np.ptp(sin_cola) + 0.06 * EM


def test_una_raiz_no_deja_un_hueco_tras_de_si(tinta):
    for radicando in ("n", "E[X^2]", r"\dfrac{a}{b}"):
        *_, raiz, letra = tramos(tinta(rf"\sqrt{{{radicando}}}\,x").any(axis=0))
        assert letra[0] - raiz[1] < 0.25 * EM, radicando  # «\,» mide un sexto de eme


def test_el_texto_de_un_subindice_se_reduce(tinta):
    suelto, indice = (
        np.ptp(np.flatnonzero(tinta(f).any(axis=0))) for f in (r"\text{sup}", r"{}_{\text{sup}}")
    )
    assert indice < 0.8 * suelto


def test_solo_deja_su_renglon_la_formula_que_no_cabe(abrir_muestra):
    pagina = abrir_muestra()
    corta, larga = formula_en_html("x"), formula_en_html("+".join("x" * 40))
    parametro = f'<ul><li><div class="doc-md-description"><p>{corta} y {larga}</p></div></li></ul>'
    pagina.locator("article").evaluate("(nodo, html) => { nodo.innerHTML = html }", parametro)
    pagina.set_viewport_size({"width": 380, "height": 740})
    pagina.wait_for_selector(".formula--ancha")
    assert pagina.locator(".formula--ancha").count() == 1


def test_los_campos_de_respuesta_quedan_en_columna_con_su_boton(abrir_muestra):
    pagina = abrir_muestra()
    for rotulo, texto in zip(
        pagina.locator("#varias label > span").all(),
        ("p", "Probabilidad", "Mínimos adicionales"),
        strict=False,
    ):
        rotulo.evaluate("(nodo, texto) => { nodo.textContent = texto }", texto)
    campos, botones = (
        [e.bounding_box() for e in pagina.locator(f"#varias form {s}").all()] for s in ("input", "button")
    )
    assert len({round(campo["x"]) for campo in campos}) == 1
    for campo, boton in zip(campos, botones, strict=True):
        assert boton["y"] == pytest.approx(campo["y"], abs=1)
        assert boton["x"] > campo["x"] + campo["width"]


@pytest.mark.parametrize(
    ("texto", "esperado"),
    [
        ("el 95 % de", "95\u00a0%"),
        ("el 95\n% de", "95\u00a0%"),
        ("el **95** %", "</strong>\u00a0%"),
        ("el $95$ %", "</span>\u00a0%"),
        ("[un 2 ‰](a.md)", "2\u00a0‰"),
        ("son 1 000 000 de", "1\u00a0000\u00a0000 de"),
        ("`7 % 2`", "7 % 2"),
        ("    7 % 2", "7 % 2"),
    ],
)
def test_una_cifra_no_se_parte_y_el_codigo_no_cambia(texto, esperado):
    assert esperado in markdown(texto, extensions=[Formulas()])
