"""Quien busca un tema llega a su lección, lo escriba como se dice en América o en España."""

import pytest

ENTRE_LAS_TRES_PRIMERAS = {
    "perdida": {"seguro/costo-por-perdida-y-por-pago/"},
    "pérdida máxima": {"riesgo/perdida-maxima/"},
    "poliza": {"seguro/deducible-y-limite/", "seguro/coaseguro-e-inflacion/", "seguro/modelo-individual/"},
    "polizas": {"seguro/deducible-y-limite/", "seguro/coaseguro-e-inflacion/", "seguro/modelo-individual/"},
    "funcion de supervivencia": {"biometria/supervivencia/"},
    "Panjer": {"seguro/calculo-del-agregado/"},
    "Cobertura": {"seguro/deducible-y-limite/", "seguro/costo-por-perdida-y-por-pago/"},
    "deducibles": {"seguro/deducible-y-limite/"},
    "Gompertz": {"biometria/leyes/"},
}


LA_PRIMERA = {
    "probabilidad/generadoras/": ["función generatriz"],
    "probabilidad/proceso-poisson/": ["tiempos interarribo"],
    "biometria/fuerza-de-mortalidad/": ["tanto instantáneo de mortalidad"],
    "seguro/deducible-y-limite/": ["franquicia"],
    "seguro/severidad/": ["cuantía", "cuantias"],
    "seguro/principios-de-prima/": ["recargo de seguridad"],
    "seguro/medidas-de-riesgo/": ["valor en riesgo", "VaR", "tvar"],
    "riesgo/tiempo-continuo/": ["Lundberg"],
    "aplicaciones/bondad-de-ajuste/": ["bondad de ajuste", "Kolmogorov-Smirnov"],
    "aplicaciones/construir-una-tabla/": ["Kaplan-Meier"],
    "vida/interes/": ["renta prepagable", "rentas pospagables"],
    "vida/seguros/": ["capital diferido", "seguro mixto", "vida entera"],
    "vida/anualidades/": ["anualidades", "símbolos de conmutación"],
    "vida/reservas/": ["provisión matemática", "Thiele"],
    "experiencia/": ["credibilidad"],
    "experiencia/buhlmann/": ["Bühlmann", "buhlmann straub"],
    "experiencia/bonus-malus/": ["bonus malus"],
    "experiencia/triangulos/": ["chain ladder", "IBNR"],
    "experiencia/incertidumbre-de-la-reserva/": ["Mack"],
    "examen/": ["examen"],
}


@pytest.fixture
def buscar(abrir, direccion):
    """Las páginas que da una consulta, en orden; ninguna, si a la primera le falta algún término."""
    pagina = abrir("", busqueda=True, viewport={"width": 1280, "height": 800})
    enlaces = pagina.locator(".md-search-result__item > a:first-child")
    pagina.keyboard.press("/")

    def escribir(texto):
        pagina.fill(".md-search__input", texto)
        pagina.keyboard.press("End")

    def buscar(consulta):
        escribir(consulta)
        enlaces.first.wait_for(timeout=120_000)
        halladas = (
            [] if "Falta" in enlaces.first.inner_text() else enlaces.evaluate_all("a => a.map((e) => e.href)")
        )
        escribir("")
        enlaces.first.wait_for(state="detached")
        return [url.removeprefix(direccion) for url in halladas]

    return buscar


def test_un_termino_general_da_la_leccion_entre_las_tres_primeras(buscar):
    halladas = {consulta: buscar(consulta)[:3] for consulta in ENTRE_LAS_TRES_PRIMERAS}
    assert {c: h for c, h in halladas.items() if not ENTRE_LAS_TRES_PRIMERAS[c] & set(h)} == {}


def test_un_termino_propio_de_una_leccion_la_da_primero(buscar):
    halladas = [
        (c, ruta, "".join(buscar(c)[:1])) for ruta, consultas in LA_PRIMERA.items() for c in consultas
    ]
    assert {consulta: primera for consulta, ruta, primera in halladas if not primera.startswith(ruta)} == {}
