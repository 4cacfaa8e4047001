"""Cada página del curso, en Chromium y en un teléfono. La consola y la red las vigila `visitar`."""

from importlib.resources import files

import pytest

from tests.sitio.taller import PAGINAS, url_de

AXE = (files("axe_playwright_python") / "axe.min.js").read_text(encoding="utf-8")

DESPLEGAR = """async () => {
    document.querySelectorAll("article details").forEach((caja) => (caja.open = true));
    document.body.offsetHeight;
    await document.fonts.ready;
    for (let i = 0; i < 3; i++) await new Promise(requestAnimationFrame);
}"""

MARCAS_A_LA_VISTA = r"""() => {
    const copia = document.querySelector("article").cloneNode(true);
    copia.querySelectorAll("code, script, style").forEach((nodo) => nodo.remove());
    const latex = /\\[a-zA-Z]{2,}|[_^]\{|\$[^\s\d]/;
    const markdown = /!!!|\?\?\?|```|\{#|\*\*|\]\(\S*\.md|\]\[actuarial|\|\s*:?--/;
    return copia.textContent.split("\n").filter((linea) => latex.test(linea) || markdown.test(linea));
}"""

# Medir el contraste de cada símbolo de una lección lleva medio minuto. axe lo mide en el texto más largo
# de cada combinación de etiqueta, clase, letra, color y fondos, en una paleta o en la otra.
ELEGIR_TEXTOS = """() => {
    const fondos = new Map([[null, ""]]);
    const muestras = new Map();
    for (const nodo of document.querySelectorAll("html, body, body *:not(svg *)")) {
        const e = getComputedStyle(nodo);
        const liso = e.backgroundColor === "rgba(0, 0, 0, 0)" && e.opacity === "1";
        fondos.set(nodo, fondos.get(nodo.parentElement) + (liso ? "" : e.backgroundColor + e.opacity));
        const textos = [...nodo.childNodes].filter((hijo) => hijo.nodeType === Node.TEXT_NODE);
        const largo = textos.map((texto) => texto.data.trim()).join("").length;
        if (!largo || !nodo.checkVisibility({ opacityProperty: true, visibilityProperty: true })) continue;
        const letra = [e.fontSize, e.fontWeight, e.color];
        const clave = [nodo.tagName, nodo.className, letra, fondos.get(nodo)].join();
        if (largo > (muestras.get(clave)?.largo ?? 0)) muestras.set(clave, { nodo, largo });
    }
    window.elegidos ??= new Set();
    muestras.forEach(({ nodo }) => elegidos.add(nodo));
}"""

# Casi todos los nodos son símbolos de una fórmula, trazos de una figura o palabras de un código, y axe
# los recorre aunque no tiene reglas para ellos. Se funden en uno, del mismo tamaño y con el mismo texto,
# salvo donde hay un texto elegido, una caja que se desplaza o algo a lo que se aplique otra regla.
FUNDIR = """() => {
    const conReglas = "a, button, input, img, title, [role], [tabindex], [lang], [aria-hidden], [aria-label]";
    const seDesplaza = (nodo) => nodo.localName !== "article" && (seDesplaza(nodo.parentElement) ||
        (nodo.scrollWidth > nodo.clientWidth && /auto|scroll/.test(getComputedStyle(nodo).overflowX)));
    const cajas = [...document.querySelectorAll("article :is(math, .lienzo > svg, pre > code)")]
        .filter((caja) => !caja.querySelector(conReglas) && !seDesplaza(caja))
        .filter((caja) => ![...elegidos].some((nodo) => caja.contains(nodo)))
        .map((caja) => [caja, caja.getBoundingClientRect()]);
    for (const [caja, { width, height }] of cajas) {
        if (caja.localName === "math") caja.style.cssText += `width: ${width}px; height: ${height}px`;
        caja.textContent = caja.localName === "svg" ? "" : caja.textContent;
    }
}"""

INFRACCIONES = """async (reglas) => {
    window.medible ??= axe._audit.rules.find((regla) => regla.id === "color-contrast").matches;
    const matches = (nodo, ...resto) => elegidos.has(nodo) && medible(nodo, ...resto);
    axe.configure({ rules: [{ id: "color-contrast", matches }] });

    const leves = axe._audit.rules.filter((regla) => ["minor", "moderate"].includes(regla.impact));
    const rules = Object.fromEntries(leves.map((regla) => [regla.id, { enabled: false }]));
    const opciones = { resultTypes: ["violations"], ...(reglas ? { runOnly: reglas } : { rules }) };
    const { violations } = await axe.run(document, opciones);
    return violations
        .filter((v) => ["serious", "critical"].includes(v.impact))
        .map((v) => `${v.id}: ${v.nodes[0].html.slice(0, 200)} ${v.nodes[0].failureSummary}`);
}"""

PONER_PALETA = """async (paleta) => {
    document.head.insertAdjacentHTML("beforeend", "<style>* { transition: none !important }</style>");
    document.querySelector(`input[data-md-color-scheme=${paleta}]`).click();
    await new Promise(requestAnimationFrame);
    return document.body.dataset.mdColorScheme;
}"""


def defectos(pagina):
    pagina.evaluate(DESPLEGAR)
    hallados = [f"marcas a la vista: {linea}" for linea in pagina.evaluate(MARCAS_A_LA_VISTA)]
    if pagina.evaluate("document.documentElement.scrollWidth > document.documentElement.clientWidth"):
        hallados.append("la página se desplaza de lado")
    pagina.evaluate(ELEGIR_TEXTOS)
    assert pagina.evaluate(PONER_PALETA, "slate") == "slate"
    pagina.evaluate(ELEGIR_TEXTOS)
    pagina.evaluate(FUNDIR)
    pagina.evaluate(AXE)
    de_color = ["color-contrast", "link-in-text-block"]  # las demás reglas no dependen de la paleta
    hallados += [f"paleta oscura, {texto}" for texto in pagina.evaluate(INFRACCIONES, de_color)]
    assert pagina.evaluate(PONER_PALETA, "default") == "default"
    return hallados + [f"paleta clara, {texto}" for texto in pagina.evaluate(INFRACCIONES, None)]


@pytest.mark.parametrize("ruta", PAGINAS)
def test_la_pagina_se_lee_bien_en_un_telefono(abrir, ruta):
    assert defectos(abrir(url_de(ruta))) == []


def test_la_referencia_se_lee_bien_en_un_telefono(abrir, sitio):
    hallados = {}
    for archivo in sitio.glob("referencia/*/index.html"):
        hallados[archivo.parent.name] = defectos(abrir(f"referencia/{archivo.parent.name}/"))
    assert hallados
    assert not any(hallados.values()), hallados


@pytest.mark.parametrize("ruta", ["", "seguro/deducible-y-limite/"])
def test_el_marco_de_escritorio_tambien(abrir, ruta):
    assert defectos(abrir(ruta, viewport={"width": 1366, "height": 768})) == []


def test_la_pagina_404_se_lee_bien_y_lleva_al_inicio_desde_cualquier_direccion(
    abrir_muestra, muestra, direccion_de_la_muestra
):
    pagina = abrir_muestra()
    pagina.route("**/no/existe/", lambda pedido: pedido.fulfill(path=muestra / "404.html"), times=1)
    pagina.goto(f"{direccion_de_la_muestra}no/existe/")
    assert pagina.inner_text("h1") == "Esta página no existe"
    assert defectos(pagina) == []
    pagina.get_by_role("link", name="inicio del curso").click()
    pagina.wait_for_url(direccion_de_la_muestra)


def test_la_portada_cabe_en_una_pantalla(abrir):
    caja = abrir("", viewport={"width": 1366, "height": 768}).locator(".portada").bounding_box()
    assert caja["y"] + caja["height"] <= 768


def test_la_revision_ve_los_defectos(abrir_muestra):
    pagina = abrir_muestra()
    estropicio = rf"""<p style="width: 900px; color: #222">\frac</p><p style="color: #eee">Pálido</p>
        <div style="overflow-x: auto"><math>{"<mi>x</mi>" * 99}</math></div>
        <p><math><mi>xxxxxx</mi></math></p>
        <div class="lienzo"><svg><g role="img"></g></svg></div>"""
    pagina.locator("article").evaluate(
        "(nodo, html) => nodo.insertAdjacentHTML('beforeend', html)", estropicio
    )
    hallados = "\n".join(defectos(pagina))
    for esperado in ("marcas a la vista", "de lado", "clara, color-contrast", "oscura, color-contrast"):
        assert esperado in hallados
    assert "scrollable-region-focusable" in hallados
    assert 'role="img"' in hallados


def test_la_pestana_anota_los_errores_y_las_peticiones_ajenas(abrir_muestra, pestanas):
    pagina = abrir_muestra()
    pagina.evaluate("console.error('roto'); fetch('/fuera-de-la-ruta').catch(() => {})")
    (incidentes,) = (pestana.incidentes for pestana in pestanas.values() if pestana.pagina is pagina)
    anotados = "\n".join(incidentes)
    pagina.goto("about:blank")
    incidentes.clear()
    assert "roto" in anotados
    assert "petición fuera del sitio" in anotados
