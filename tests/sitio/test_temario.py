"""Lo que el curso promete de sí mismo: rutas que se pueden seguir, y problemas para cada lección."""

import posixpath
import re

import pytest

from docs._sitio.construccion.navegacion import CAPITULOS, es_de_problemas, es_leccion
from tests.sitio.paginas import leer
from tests.sitio.taller import DOCS

PROBLEMAS_MINIMOS = dict(zip(CAPITULOS, (40, 30, 50, 30, 20, 40, 30), strict=True))


def paginas_de(capitulo):
    return list(filter(es_leccion, (capitulo + a.name for a in sorted((DOCS / capitulo).glob("*.md")))))


def lecciones_enlazadas(ruta, lineas):
    destinos = re.findall(r"\]\(([\w./-]+\.md)", "\n".join(lineas))
    rutas = (posixpath.normpath(posixpath.join(posixpath.dirname(ruta), destino)) for destino in destinos)
    return list(dict.fromkeys(filter(es_leccion, rutas)))


def requisitos(ruta):
    pagina = leer(ruta)
    (caja,) = (caja for caja in pagina.cajas if caja.tipo == "requisitos")
    return lecciones_enlazadas(ruta, pagina.lineas[caja.linea : caja.fin])


def primer_curso(capitulo):
    """Las lecciones del capítulo que están en la lista de «Un primer curso» de su introducción."""
    seccion = leer(capitulo + "index.md").texto.partition("{#primer-curso}")[2].partition("\n## ")[0]
    lista = re.findall(r"(?m)^(?:\d+\.|-) .*(?:\n +.*)*", seccion)
    return [ruta for ruta in lecciones_enlazadas(capitulo + "index.md", lista) if ruta.startswith(capitulo)]


@pytest.mark.parametrize("capitulo", CAPITULOS)
def test_la_ruta_de_un_primer_curso_no_pide_nada_que_no_haya_dado(capitulo):
    vistas = [ruta for anterior in CAPITULOS[: CAPITULOS.index(capitulo)] for ruta in primer_curso(anterior)]
    assert len(primer_curso(capitulo)) >= 3
    for ruta in primer_curso(capitulo):
        assert [requisito for requisito in requisitos(ruta) if requisito not in vistas] == [], ruta
        vistas.append(ruta)


def problemas_de(capitulo):
    for pagina in map(leer, filter(es_de_problemas, paginas_de(capitulo))):
        for caja in pagina.cajas:
            if caja.tipo == "ejercicio":
                lineas = [
                    li for li in pagina.lineas[caja.linea : caja.fin] if li.startswith("    Lecciones:")
                ]
                yield pagina, caja, lecciones_enlazadas(pagina.ruta, lineas)


@pytest.mark.parametrize("capitulo", CAPITULOS)
def test_cada_problema_tiene_dificultad_lecciones_pista_y_solucion(capitulo):
    problemas = list(problemas_de(capitulo))
    assert len(problemas) >= PROBLEMAS_MINIMOS[capitulo]
    for pagina, caja, lecciones in problemas:
        donde = f"{pagina.ruta}#{caja.ancla}"
        assert caja.dificultad and lecciones, donde
        assert [c.tipo for c in pagina.cajas if c.madre is caja] == ["pista", "solucion"], donde


@pytest.mark.parametrize("capitulo", CAPITULOS)
def test_cada_leccion_tiene_algun_problema(capitulo):
    cubiertas = {ruta for _, _, lecciones in problemas_de(capitulo) for ruta in lecciones}
    lecciones = [r for r in paginas_de(capitulo) if not es_de_problemas(r) and "/ejercicios" not in r]
    assert [ruta for ruta in lecciones if ruta not in cubiertas] == []
