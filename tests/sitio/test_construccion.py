"""Lo que sale de construir el sitio pequeño, y lo que pasa al editarlo."""

import json
import queue
import re
import subprocess
import sys
import threading
from urllib.request import urlopen

import nbformat

from tests.sitio.motores import puerto_libre
from tests.sitio.taller import BIBLIOTECA, ENTORNO, LECCION, construir, crear_sitio_pequeno, escribir


def leer(sitio, ruta="seguro/leccion"):
    return (sitio / ruta / "index.html").read_text(encoding="utf-8")


def test_las_cajas_y_las_figuras_llevan_su_ancla(muestra):
    html = leer(muestra)
    for ancla in ("duplicar", "demostracion-duplicar", "el-doble", "varias", "solucion-varias", "recta"):
        assert f' id="{ancla}"' in html
    assert '<h3 id="varias_1"' in html  # el encabezado cede su ancla a la caja que la fijó
    assert "Cuesta $5." in html
    assert "<td>1234</td>" in html
    assert 'aria-label="Una recta que sube, con &quot;pendiente&quot; &lt;dos&gt;."' in html


def test_la_leccion_enlaza_la_referencia_de_lo_que_usa(muestra):
    usados = leer(muestra).partition('class="usados"')[2].partition("</div>")[0]
    assert 'href="../../referencia/general/#actuarial.doble"' in usados
    assert "Hija" not in usados


def test_la_referencia_trae_cada_nombre_con_rotulos_en_espanol(muestra):
    html = leer(muestra, "referencia/general")
    for nombre in ("doble", "Base", "Base.media", "Hija", "Hija.moda"):
        assert f'id="actuarial.{nombre}"' in html
    assert "actuarial.Hija.media" not in html
    assert "Ejemplo" in html
    assert "Examples" not in html


def test_una_firma_muestra_el_valor_de_una_constante_y_no_su_nombre(muestra):
    assert "doble(x, veces=2)" in re.sub("<.*?>", "", leer(muestra, "referencia/general"))


def test_el_cuaderno_instala_y_enlaza_desde_la_direccion_del_sitio(muestra):
    cuaderno = nbformat.read(muestra / "descargas" / "seguro-leccion.ipynb", as_version=4)
    texto = "\n".join(celda.source for celda in cuaderno.cells)
    assert "install https://example.org/curso/descargas/curso_actuarial-0-py3-none-any.whl" in texto
    assert "[el inicio](https://example.org/curso/#inicio)" in texto
    assert "[el ejemplo](https://example.org/curso/seguro/leccion/#el-doble)" in texto
    assert "**Ejemplo. El doble**\n\nEl doble de 21 es ${42}$." in texto
    assert "| 617 | 1234 |" in texto


def test_reconstruir_da_lo_mismo_que_construir_en_frio(tmp_path):
    def construido():
        proceso = construir(tmp_path, "--strict")
        assert proceso.returncode == 0, proceso.stdout
        archivos = [a for a in (tmp_path / "site").rglob("*") if a.suffix in (".html", ".json", ".ipynb")]
        return {archivo.relative_to(tmp_path).as_posix(): archivo.read_bytes() for archivo in archivos}

    crear_sitio_pequeno(tmp_path)
    en_frio = construido()
    assert construido() == en_frio
    guardadas = set(tmp_path.glob(".cache/sitio/*/pagina-*"))
    leccion = LECCION.replace("Saca factor", "Extrae el factor")
    escribir(tmp_path, {"docs/seguro/leccion.md": leccion})
    editado = construido()
    assert len(set(tmp_path.glob(".cache/sitio/*/pagina-*")) - guardadas) == 1
    assert b"Extrae el factor" in editado["site/seguro/leccion/index.html"]
    assert "Extrae el factor" in str(json.loads(editado["site/search/search_index.json"]))


def test_al_servir_una_edicion_de_la_biblioteca_no_pasa_con_el_codigo_viejo(tmp_path):
    crear_sitio_pequeno(tmp_path, LECCION.partition("## Práctica")[0])
    puerto = puerto_libre()
    orden = [sys.executable, "-m", "mkdocs", "serve", "-a", f"127.0.0.1:{puerto}"]
    lineas = queue.Queue()

    def esperar(texto):
        while texto not in lineas.get(timeout=120):
            pass

    salidas = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "encoding": "utf-8"}
    with subprocess.Popen(orden, cwd=tmp_path, env=ENTORNO, **salidas) as servidor:
        lector = threading.Thread(target=lambda: list(map(lineas.put, servidor.stdout)))
        lector.start()
        try:
            esperar("Serving on")
            with urlopen(f"http://127.0.0.1:{puerto}/descargas/seguro-leccion.ipynb") as cuaderno:
                assert b"127.0.0.1" not in cuaderno.read()
            escribir(tmp_path, {"actuarial/__init__.py": BIBLIOTECA.replace("_VECES = 2", "_VECES = 3")})
            esperar("docs/seguro/leccion.md:23: la salida escrita")
            escribir(tmp_path, {"actuarial/__init__.py": BIBLIOTECA})
            esperar("Documentation built")
        finally:
            servidor.terminate()
            lector.join()
