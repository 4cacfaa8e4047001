"""Una muestra del curso en Chromium, WebKit y Firefox: fórmulas, campos, deslizadores y búsqueda."""

import json

import pytest

from tests.sitio.motores import MOTORES
from tests.sitio.taller import PAGINAS, url_de

MUESTRA = [
    "biometria/fuerza-de-mortalidad.md",
    "seguro/deducible-y-limite.md",
    "riesgo/perdida-maxima.md",
    "vida/seguros.md",
    "experiencia/triangulos.md",
]

DEFECTOS = """async () => {
    document.querySelectorAll("article details").forEach((caja) => (caja.open = true));
    document.body.offsetHeight;
    await document.fonts.ready;
    for (let i = 0; i < 4; i++) await new Promise(requestAnimationFrame);
    const hallados = [];
    const anotar = (defecto, nodo) => hallados.push(`${defecto}: ${nodo.textContent.slice(0, 40)}`);
    const raiz = document.documentElement;
    if (raiz.scrollWidth > raiz.clientWidth) hallados.push("la página se desplaza de lado");
    for (const formula of document.querySelectorAll(".formula--bloque")) {
        const caja = formula.getBoundingClientRect();
        const piezas = [...formula.querySelectorAll("math > *")].map((pieza) => pieza.getBoundingClientRect())
            .filter((pieza) => pieza.width);
        const izquierda = Math.min(...piezas.map((pieza) => pieza.left)) - caja.left;
        const derecha = caja.right - Math.max(...piezas.map((pieza) => pieza.right));
        if (izquierda < -1) anotar("recortada por la izquierda", formula);
        if (izquierda + derecha < 24) continue; // no cabe, o cabe justo
        if (formula.scrollWidth > formula.clientWidth + 1) anotar("cabe y se desplaza", formula);
        if (Math.abs(izquierda - derecha) > 20) anotar("descentrada", formula);
    }
    for (const formula of document.querySelectorAll(".formula:not(.formula--bloque, .formula--ancha)")) {
        if (getComputedStyle(formula).backgroundImage !== "none") anotar("con una mancha detrás", formula);
    }
    return hallados;
}"""


@pytest.fixture(scope="module", params=list(MOTORES))
def motor(request, sitio):
    with MOTORES[request.param]() as abierto:
        yield abierto


@pytest.mark.parametrize("ancho", [360, 620])
def test_las_formulas_quedan_centradas_y_solo_se_desplazan_si_no_caben(motor, direccion, ancho):
    for ruta in filter(PAGINAS.__contains__, MUESTRA):
        motor.abrir(direccion, url_de(ruta), ancho=ancho)
        assert motor.evaluar("() => [innerWidth, !!document.querySelector('.formula--bloque')]") == [
            ancho,
            True,
        ]
        assert motor.evaluar(DEFECTOS) == [], ruta


def test_la_revision_ve_una_formula_corrida_y_una_mancha(motor, direccion):
    motor.abrir(direccion, url_de(MUESTRA[0]), ancho=620)
    estilo = ".formula--bloque > math { margin-left: 60% } .formula { background: linear-gradient(red, red) }"
    motor.evaluar("(e) => document.body.insertAdjacentHTML('beforeend', `<style>${e}</style>`)", estilo)
    hallados = {defecto.partition(":")[0] for defecto in motor.evaluar(DEFECTOS)}
    assert {"cabe y se desplaza", "descentrada", "con una mancha detrás"} <= hallados


def test_el_signo_de_porcentaje_ocupa_su_ancho(motor, direccion):
    medir = """async () => {
        const lienzo = document.createElement("canvas").getContext("2d");
        await document.fonts.load((lienzo.font = '100px "Texto del curso"'));
        return ["%", "0"].map((signo) => lienzo.measureText(signo).width);
    }"""
    motor.abrir(direccion, "")
    porcentaje, cero = motor.evaluar(medir)
    assert porcentaje > cero


def test_un_campo_califica_lo_tecleado(motor, direccion_de_la_muestra):
    for escrito, estado in (("0,125", "correcta"), ("1/9", "incorrecta")):
        motor.abrir(direccion_de_la_muestra, "seguro/leccion/")
        motor.teclear("#varias form input", escrito, "Enter")
        assert motor.esperar("() => document.querySelector('#varias form').dataset.estado") == estado


def test_un_deslizador_cambia_el_dibujo_y_las_lecturas(motor, direccion):
    motor.abrir(direccion, "seguro/deducible-y-limite/")
    cuadro = (
        """() => [".trazos", ".lecturas"].map((s) => document.querySelector(`.explorador ${s}`).innerHTML)"""
    )
    antes = motor.evaluar(cuadro)
    motor.teclear(".explorador input[type=range]", "ArrowRight")
    motor.esperar(f"(antes) => ({cuadro})().every((parte, i) => parte !== antes[i])", antes)


def test_la_busqueda_lleva_a_la_leccion(motor, direccion):
    motor.abrir(direccion, "", ancho=1280)
    motor.teclear(".md-search__input", "perdida maxima")
    primero = "document.querySelector('.md-search-result__item > a')"
    motor.esperar(f"() => {primero}?.pathname.endsWith('/riesgo/perdida-maxima/')")
    assert motor.evaluar(f"() => {primero}.getBoundingClientRect().height") > 0


def test_un_examen_se_califica_y_queda_en_el_avance(motor, direccion):
    motor.abrir(direccion, "examen/?capitulo=6&problemas=1&semilla=1")
    esperados = "() => [...document.querySelectorAll('form.respuesta')].map((f) => f.dataset.esperado)"
    for n, esperado in enumerate(motor.esperar(esperados), 1):
        motor.teclear(f"form.respuesta:nth-of-type({n}) input", json.loads(esperado)["valor"])
    motor.teclear("#examen-entregar", "Enter")
    assert "1 de 1" in motor.esperar("() => document.querySelector('#examen-nota').textContent")
    assert motor.evaluar("() => curso.progreso.leer().resueltos.size") == 1
    assert motor.evaluar(DEFECTOS) == []
