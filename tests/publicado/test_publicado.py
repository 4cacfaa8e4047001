"""Lo que un lector copió o descargó de la versión 0.1.0 sigue corriendo, e imprime lo mismo.

Cada línea de `ejemplos-0.1.0.jsonl` es un ejemplo de aquel sitio: dónde estaba, su código y su salida.
"""

import json
from importlib import import_module
from pathlib import Path

import nbformat

from docs._sitio.comprobador.ejecucion import Trabajo, ejecutar
from tests.sitio.taller import RAIZ, ejecutar_python
from tests.test_api_publica import perdidas

AQUI = Path(__file__).parent


def test_los_nombres_y_sus_argumentos_siguen_valiendo():
    assert perdidas(AQUI / "api-0.1.0.txt") == []


def test_cada_paquete_exporta_lo_que_exportaba():
    for paquete, *nombres in map(
        str.split, (AQUI / "paquetes-0.1.0.txt").read_text(encoding="utf-8").splitlines()
    ):
        assert [nombre for nombre in nombres if not hasattr(import_module(paquete), nombre)] == [], paquete


def test_los_ejemplos_imprimen_lo_mismo():
    ejemplos = list(map(json.loads, (AQUI / "ejemplos-0.1.0.jsonl").read_text(encoding="utf-8").splitlines()))
    assert len(ejemplos) > 300
    hechas = ejecutar(RAIZ, [Trabajo("python", codigo) for _, codigo, _ in ejemplos])
    distintos = {
        donde: hecha
        for donde, codigo, salida in ejemplos
        if (hecha := hechas[Trabajo("python", codigo)]).salida.rstrip() != salida.rstrip()
    }
    assert distintos == {}


def test_el_cuaderno_corre_de_corrido(tmp_path):
    cuaderno = nbformat.read(AQUI / "cuaderno-0.1.0.json", as_version=4)
    celdas = [celda for celda in cuaderno.cells if celda.cell_type == "code"]
    impreso = ejecutar_python("\n".join(celda.source for celda in celdas), tmp_path)
    assert impreso == "".join(salida.text for celda in celdas for salida in celda.outputs) != ""
