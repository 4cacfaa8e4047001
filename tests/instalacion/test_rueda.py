"""Lo que recibe quien instala la biblioteca."""

import re
import zipfile
from email import message_from_bytes

import pytest

from tests.instalacion.probar import RAIZ, construir_rueda


@pytest.fixture(scope="module")
def rueda(tmp_path_factory):
    with zipfile.ZipFile(construir_rueda(tmp_path_factory.mktemp("rueda"))) as archivo:
        yield archivo


def test_lleva_el_paquete_y_sus_datos_y_nada_mas(rueda):
    patrones = ("actuarial/**/*.py", "actuarial/datos/*.csv", "actuarial/py.typed")
    esperados = {ruta.relative_to(RAIZ).as_posix() for patron in patrones for ruta in RAIZ.glob(patron)}
    assert {n for n in rueda.namelist() if not re.match(r"curso_actuarial-[^/]+\.dist-info/", n)} == esperados


def test_no_arrastra_las_herramientas_del_sitio_ni_las_de_las_pruebas(rueda):
    (metadatos,) = (nombre for nombre in rueda.namelist() if nombre.endswith(".dist-info/METADATA"))
    requisitos = message_from_bytes(rueda.read(metadatos)).get_all("Requires-Dist")
    obligatorios = {re.match(r"[\w-]+", r)[0] for r in requisitos if "extra ==" not in r}
    assert obligatorios == {"numpy", "scipy", "matplotlib", "python-calamine", "tqdm"}
