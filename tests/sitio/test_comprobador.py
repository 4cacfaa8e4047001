"""Las reglas finas del comprobador: qué coincide con qué, de dónde salen las anclas y qué guarda la caché."""

import json
import os
import subprocess
import sys

import pytest

from docs._sitio.__main__ import principal
from docs._sitio.comprobador import codigo, comprobar, resultados
from docs._sitio.comprobador.ejecucion import Trabajo, ejecutar
from docs._sitio.comprobador.pagina import Pagina
from tests.sitio.taller import BIBLIOTECA, RAIZ, crear_sitio_pequeno, escribir


@pytest.mark.parametrize(
    ("escrito", "bueno", "malo"),
    [
        ("409.37", "409.3654", "409.3649"),
        ("0.50", "0.50", "0.5"),
        ("409.372", "409.372", "409.37"),
        ("-0.5", "x = -0.50", "0.5"),
        ("500", "500.00", "501"),
        ("1", "1.000", "0.9"),
        ("0", "-0.00", "0.3"),
        ("12346", "12345.7", "12345.4"),
        (r"34\,650", "34,650", "34 650"),
        ("36", "edad 36", "q36"),
        ("2/3", "0.6667", "0.6666"),
        (r"\tfrac13", "1/3", "0"),
        (r"\frac{1}{3}", "0.333", "0.3"),
        (r"-\dfrac{1}{8}", "-0.125", "0.125"),
        ("1/2", "0.5", "1/20"),
        (r"1.25\times10^{-5}", "1.2504e-05", "1.25e-04"),
        (r"\infty", "inf", "-inf"),
        (r"\infty", "[inf]", "inflación 1e308"),
    ],
)
def test_un_resultado_coincide_solo_con_su_numero(escrito, bueno, malo):
    marcados = list(resultados.en(rf"x = \res{{{escrito}}}"))
    assert not list(resultados.cotejar(marcados, codigo.impresos("", bueno)))
    assert list(resultados.cotejar(marcados, codigo.impresos("", malo)))


def test_un_numero_impreso_no_sirve_para_dos_resultados():
    assert list(resultados.cotejar(list(resultados.en(r"\res{2} \res{2}")), codigo.impresos("", "2")))


def test_las_anclas_salen_del_titulo_y_no_chocan():
    texto = (
        '## Pérdida\n\n!!! teorema "Pérdida"\n    A.\n\n??? demostracion\n    B.\n\n'
        '!!! ejercicio "¿Y $\\mu$ más?" {#fija .sin-campo}\n    C.\n\n    ??? solucion\n        D.\n'
    )
    anclas = [caja.ancla for caja in Pagina("a.md", texto).cajas]
    assert anclas == ["perdida_1", "demostracion-perdida_1", "fija", "solucion-fija"]


def test_la_cache_sirve_hasta_que_cambia_la_biblioteca(tmp_path):
    crear_sitio_pequeno(tmp_path)
    trabajo = Trabajo("python", "import actuarial, time\nprint(actuarial.doble(21), time.time_ns())")
    primera = ejecutar(tmp_path, [trabajo])[trabajo].salida
    assert ejecutar(tmp_path, [trabajo])[trabajo].salida == primera

    # El peor caso: mismo tamaño y misma fecha, con los que Python daría por bueno el .pyc anterior.
    fuente = tmp_path / "actuarial" / "__init__.py"
    antes = fuente.stat()
    fuente.write_text(BIBLIOTECA.replace("_VECES = 2", "_VECES = 3"), encoding="utf-8")
    os.utime(fuente, ns=(antes.st_atime_ns, antes.st_mtime_ns))
    assert (primera.split()[0], ejecutar(tmp_path, [trabajo])[trabajo].salida.split()[0]) == ("42", "63")


@pytest.mark.skipif(sys.platform != "linux", reason="solo en Linux hay un proceso por bloque")
def test_un_bloque_no_deja_rastro_en_el_siguiente(tmp_path):
    crear_sitio_pequeno(tmp_path)
    codigo = "import actuarial\nprint(actuarial.doble(1))\nactuarial.doble = None  # "
    hechas = ejecutar(tmp_path, [Trabajo("python", codigo + str(n)) for n in range(4)])
    assert [hecha.salida for hecha in hechas.values()] == ["2\n"] * 4


def test_fuera_de_linux_los_bloques_corren_en_un_proceso_sin_compartir_variables(tmp_path):
    crear_sitio_pequeno(tmp_path)
    trabajos = [Trabajo("python", "from actuarial import doble\nprint(doble(4))"), Trabajo("python", "doble")]
    codigo = (
        "import sys, pathlib; from docs._sitio.comprobador import obrero; sys.platform = 'darwin';"
        "obrero.principal(*[pathlib.Path(sys.argv[1])] * 2)"
    )
    orden = [sys.executable, "-c", codigo, tmp_path]
    subprocess.run(orden, input=json.dumps(trabajos), text=True, cwd=RAIZ, check=True)
    bueno, malo = ((tmp_path / f"{trabajo.clave}.json").read_text() for trabajo in trabajos)
    assert json.loads(bueno) == ["8\n", []]
    assert "NameError" in malo


def test_un_borrador_tolera_paginas_que_faltan_pero_no_anclas(tmp_path):
    crear_sitio_pequeno(tmp_path, "[a](futura.md#x)\n[b](../index.md#nada)\n")
    informe = comprobar(tmp_path, paginas=[tmp_path / "docs"], borrador=True)
    assert [fallo.linea for fallo in informe.fallos] == [2]


def test_una_pagina_que_no_es_utf8_da_su_linea_y_no_estorba_a_quien_la_enlaza(tmp_path):
    crear_sitio_pequeno(tmp_path, "[a](../index.md#inicio)\n")
    (tmp_path / "docs" / "index.md").write_text("# Inicio\n\nPóliza\n", encoding="cp1252")
    assert comprobar(tmp_path, paginas=[tmp_path / "docs" / "seguro"]).fallos == []
    (fallo,) = comprobar(tmp_path, paginas=[tmp_path / "docs"]).fallos
    assert str(fallo) == "docs/index.md:3: el archivo debe guardarse en UTF-8"


def test_la_linea_de_ordenes_comprueba_solo_lo_pedido(tmp_path, monkeypatch, capsys):
    escribir(crear_sitio_pequeno(tmp_path, "Cuesta $5.\n"), {"actuarial/mala.py": "def f():\n    pass\n"})
    monkeypatch.chdir(tmp_path)
    assert principal(["docs/index.md", "--biblioteca", "actuarial/__init__.py"]) == 0
    assert principal(["docs/seguro"]) == principal(["--biblioteca"]) == 1
    with pytest.raises(SystemExit):
        principal(["docs/no-existe.md"])
    assert "no es una carpeta ni un archivo .md" in capsys.readouterr().err


def test_el_comprobador_no_importa_mkdocs_ni_la_biblioteca():
    codigo = "import sys, docs._sitio.comprobador; print({'mkdocs', 'actuarial'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", codigo], cwd=RAIZ, text=True).strip() == "set()"
