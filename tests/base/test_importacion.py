"""Los capítulos se cargan al pedirlos, sin que se note en los nombres."""

import subprocess
import sys

import pytest

import actuarial


def test_un_capitulo_se_carga_al_pedir_uno_de_sus_nombres():
    programa = """
import sys, actuarial
assert "actuarial.seguro" not in sys.modules
from actuarial import Cobertura
assert Cobertura is actuarial.seguro.Cobertura and "actuarial.vida" not in sys.modules
assert actuarial.datos.tablas() and {"PolizaDeVida", "graficas", "vida"} <= set(dir(actuarial))
from actuarial import *
assert Triangulo is actuarial.experiencia.Triangulo and primas.wang and graficas.ley
"""
    subprocess.run([sys.executable, "-W", "error", "-c", programa], check=True)


def test_un_nombre_que_no_existe():
    with pytest.raises(AttributeError, match="no tiene el nombre 'Poison'"):
        actuarial.Poison  # noqa: B018
    with pytest.raises(ImportError):
        from actuarial import Poison  # noqa: F401
