"""Lo que imprime la biblioteca no detiene un programa cuya salida se redirige en Windows."""

import io
from contextlib import redirect_stdout

import pytest

from actuarial import EspacioFinito, Exponencial, Gamma, comparar_ajustes


@pytest.mark.parametrize(("codificacion", "esperados"), [("utf-8", "∅ ΔAIC"), ("cp1252", "Ø dif.")])
def test_los_simbolos_se_adaptan_a_la_salida(codificacion, esperados):
    with redirect_stdout(io.TextIOWrapper(io.BytesIO(), encoding=codificacion)) as salida:
        print(EspacioFinito([1, 2]).evento([]))
        print(comparar_ajustes([Exponencial, Gamma], [1, 2, 4, 7, 12]))
    salida.seek(0)
    assert set(esperados.split()) <= set(salida.read().split())
