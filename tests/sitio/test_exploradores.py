"""Los exploradores: sus cifras contra cuentas independientes, sus marcas y su manejo en Chromium."""

import json
import re
from dataclasses import replace
from itertools import product
from math import exp, inf, log, nan, sqrt

import numpy as np
import pytest
from mkdocs.exceptions import PluginError
from scipy import integrate, stats

from docs._sitio.exploradores import gancho, piezas
from docs._sitio.exploradores.marcado import en_html
from docs._sitio.exploradores.piezas import Cuadro, Eje, Explorador, Lectura, Mando, Panel, Serie
from tests.experiencia.test_explorador import cuenta as _credibilidad
from tests.sitio.taller import DOCS, PAGINAS, RAIZ, url_de
from tests.vida.test_exploradores import lecturas_de_la_reserva, lecturas_del_seguro


def colocados(rutas):
    return [(r, m.nombre) for r in rutas for m in gancho.marcas(r, (DOCS / r).read_text(encoding="utf-8"))]


COLOCADOS = colocados(PAGINAS)
RECTA = Explorador(
    titulo="Una <recta> $y=ax$",
    mandos=[Mando("Pendiente $a$", [0, 1, 2], 1)],
    x=Eje("$x$", [0, 1]),
    paneles=[Panel(Eje("$y$", [0, 2]), [Serie("recta", 0)], 'Una "recta" </svg>')],
    lecturas=[Lectura("$y(1)$", ".1f")],
    cuadro=lambda a: Cuadro([([0, 1], [0, a])], [a]),
)


def _deducible(d, u):
    pago = 500 * (exp(-d / 500) - exp(-u / 500))
    return [pago, 500 - pago, 1 - exp(-d / 500), u - d]


def _makeham(A, B, c):
    def S(x):
        return exp(-A * x - B * (c**x - 1) / log(c))

    return [integrate.quad(S, 0, 200)[0], 1 - S(40) / S(30), 1 - S(80) / S(70)]


def _normal(n):
    # Una póliza tiene momentos 0.3, 1.5 y 10.5; con k reclamaciones, el total es ji cuadrada de 3k grados.
    media, sigma, k = 0.3 * n, sqrt(1.41 * n), np.arange(1, n + 1)
    var = stats.norm.ppf(0.995, media, sigma)
    cola = stats.binom.pmf(k, n, 0.1) @ stats.chi2.sf(var, 3 * k)
    return [9.204 * n / sigma**3, 100 * stats.norm.cdf(-media / sigma), var, 100 * cola]


def _primas(a, forma):
    varianza = 8 + 4 * a * (1 + 1 / forma)
    if a >= forma:
        return [varianza, inf, inf]
    base = 1 - a / forma
    return [varianza, 8 * (base**-forma - 1) / a, 8 * base ** (-forma - 1)]


def _retencion(d):
    # El total retenido, por una FFT directa con los montos redondeados a milésimas.
    x = np.arange(2**16) / 1000
    masas = np.diff(np.where(x + 0.0005 < d, -np.expm1(-x - 0.0005), 1), prepend=0)
    total = np.fft.irfft(np.exp(8 * (np.fft.rfft(masas) - 1)))
    var = x[np.searchsorted(total.cumsum(), 0.995)]
    return [8 * exp(-d), 4 * sqrt(1 - exp(-d) * (1 + d)), var, var + total @ np.maximum(x - var, 0) / 0.005]


def _ruina(carga, u):
    if carga == 0:
        return [1, None, None, None]
    R = carga / (2 * (1 + carga))
    return [exp(-R * u) / (1 + carga), exp(-R * u), R, log(100 / (1 + carga)) / R]


CUENTAS = {
    "credibilidad": _credibilidad,
    "deducible": _deducible,
    "makeham": _makeham,
    "normal": _normal,
    "primas": _primas,
    "reserva": lecturas_de_la_reserva,
    "retencion": _retencion,
    "ruina": _ruina,
    "vida": lecturas_del_seguro,
}


def numero(texto):
    return float(re.sub(r"[\s%]", "", texto).replace("∞", "inf"))


def cotejar(nombre, mandos, lecturas):
    """Cada lectura debe ser la cuenta, redondeada a las cifras que muestra."""
    valores = [int(v) if v.is_integer() else v for v in map(numero, mandos)]
    for texto, cuenta in zip(lecturas, CUENTAS[nombre](*valores), strict=True):
        if cuenta is None:
            assert texto == "no existe"
        else:
            unidad = 10.0 ** -len(re.sub(r"\D", "", texto.partition(".")[2]))
            margen = 0.5001 * unidad + 0.001 * (nombre == "retencion" and unidad == 0.01)  # el paso de la FFT
            assert numero(texto) == pytest.approx(cuenta, rel=0, abs=margen), (nombre, valores)


@pytest.fixture(scope="module")
def calculados(turno):
    with turno:
        return gancho.calcular(RAIZ, set(gancho.NOMBRES))


@pytest.mark.parametrize("nombre", gancho.NOMBRES)
def test_todas_las_lecturas_coinciden_con_una_cuenta_independiente(calculados, nombre):
    datos = calculados[nombre]
    combinaciones = product(*(mando["textos"] for mando in datos["mandos"]))
    for mandos, (_, lecturas) in zip(combinaciones, datos["cuadros"], strict=True):
        cotejar(nombre, mandos, lecturas)


def test_cada_explorador_esta_en_una_leccion():
    todas = [archivo.relative_to(DOCS).as_posix() for archivo in DOCS.glob("*/*.md")]
    assert sorted(nombre for _, nombre in colocados(todas)) == gancho.NOMBRES


def test_los_trazos_caen_donde_dicen_sus_ejes():
    assert json.loads(piezas.calcular(RECTA))["caminos"] == [
        f"M0 1000l1000{y}" for y in (" 0", "-500", "-1000")
    ]
    assert Eje("", [0.01, 1], logaritmico=True).fraccion([0, 0.1, 1]) == pytest.approx([-inf, 0.5, 1])
    assert piezas.camino(np.array([0, 1]), np.array([0.5, inf]), "linea") == "M0 500l1000-9500"
    assert piezas.camino(np.array([0.2, 0.5]), np.array([1, 0.5]), "area") == "M200 1000l0-1000 300 500 0 500"


@pytest.mark.parametrize(
    ("cambio", "mensaje"),
    [
        ({"mandos": [Mando("a", range(501), 0)]}, "501 cuadros"),
        ({"mandos": [Mando("a", [0, 1], 7)]}, "valor inicial"),
        ({"cuadro": lambda a: Cuadro([([0, 1], [0, nan])], [a])}, "trazo tiene valores nan"),
        ({"cuadro": lambda a: Cuadro([([0, 1], [0, a])], [nan])}, "lectura vale nan"),
    ],
)
def test_un_explorador_mal_descrito_se_rechaza(cambio, mensaje):
    with pytest.raises(ValueError, match=mensaje):
        piezas.calcular(replace(RECTA, **cambio))


def test_un_fallo_al_calcular_detiene_la_construccion():
    with pytest.raises(PluginError, match=r"catalogo/ausente\.py: .*ModuleNotFoundError"):
        gancho.calcular(RAIZ, {"ausente"})


@pytest.mark.parametrize(
    ("marca", "mensaje"),
    [
        ("<!-- explorador: deducibles\nMira.\n-->", "no hay un explorador «deducibles»"),
        ("<!-- explorador: deducible -->", "un explorador se escribe"),
        ("<!-- explorador: deducible\n-->", "un explorador se escribe"),
        ("    <!-- explorador: deducible\n    Mira.\n    -->", "un explorador se escribe"),
    ],
)
def test_una_marca_mal_escrita_da_su_linea(marca, mensaje):
    with pytest.raises(PluginError, match=rf"docs/a\.md:3: {mensaje}"):
        list(gancho.marcas("a.md", f"# Título\n\n{marca}\n"))


def test_los_rotulos_siguen_siendo_texto():
    html = en_html("recta", json.loads(piezas.calcular(RECTA)), "")
    assert "Una &lt;recta&gt;" in html
    assert "Una &quot;recta&quot; &lt;/svg&gt;" in html


def estado(explorador):
    """Lo que dicen los mandos, las lecturas y los trazos."""
    return explorador.evaluate(
        """(e) => [".mando b", ".lecturas dd", ".trazos path"].map((selector) =>
            [...e.querySelectorAll(selector)].map((nodo) => nodo.getAttribute("d") ?? nodo.textContent))"""
    )


@pytest.mark.parametrize(("ruta", "nombre"), COLOCADOS)
def test_se_maneja_con_el_teclado_y_con_el_dedo(abrir, ruta, nombre):
    pagina = abrir(url_de(ruta), has_touch=True)
    explorador = pagina.locator(f"#explorador-{nombre}")
    estados = [estado(explorador)]
    deslizadores = explorador.get_by_role("slider").all()
    assert deslizadores
    for i, deslizador in enumerate(deslizadores):
        en_el_tope = deslizador.input_value() == deslizador.get_attribute("max")
        deslizador.press("ArrowLeft" if en_el_tope else "ArrowRight")
        estados.append(estado(explorador))
        assert deslizador.get_attribute("aria-valuetext") == estados[-1][0][i]
    deslizadores[0].tap(position={"x": 4, "y": 15})
    estados.append(estado(explorador))
    assert deslizadores[0].input_value() == "0"
    for antes, despues in zip(estados, estados[1:], strict=False):
        assert all(a != b for a, b in zip(antes, despues, strict=True))
    for mandos, lecturas, _ in estados:
        cotejar(nombre, mandos, lecturas)

    explorador.get_by_role("button", name="Restablecer").tap()
    pagina.evaluate("new Promise((seguir) => setTimeout(seguir))")
    assert estado(explorador) == estados[0]


@pytest.mark.parametrize(("ruta", "nombre"), COLOCADOS[:1])
@pytest.mark.parametrize("medio", ["sin JavaScript", "en papel"])
def test_sin_mandos_quedan_el_cuadro_inicial_y_una_tabla(abrir, ruta, nombre, medio):
    pagina = abrir(url_de(ruta), java_script_enabled=medio == "en papel")
    explorador = pagina.locator(f"#explorador-{nombre}")
    inicial = estado(explorador)
    if medio == "en papel":
        assert not explorador.locator("table").is_visible()
        explorador.get_by_role("slider").first.press("Home")
        movido = estado(explorador)
        pagina.evaluate("dispatchEvent(new Event('beforeprint'))")
        pagina.emulate_media(media="print")
    assert estado(explorador) == inicial
    assert explorador.locator("input:visible, button:visible").count() == 0
    assert explorador.locator(".trazos").first.is_visible()
    filas = explorador.locator("tbody tr:visible").all()
    assert len(filas) == 2 * len(inicial[0])
    for i, fila in enumerate(filas):
        mandos = list(inicial[0])
        mandos[i // 2] = fila.locator("th").text_content().rpartition(": ")[2]
        cotejar(nombre, mandos, fila.locator("td").all_text_contents())
    assert pagina.evaluate("document.documentElement.scrollWidth <= innerWidth")
    if medio == "en papel":
        pagina.evaluate("dispatchEvent(new Event('afterprint'))")
        assert estado(explorador) == movido != inicial
