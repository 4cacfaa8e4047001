import numpy as np
import pytest

from actuarial import ParametroInvalido, datos


def test_los_triangulos_incluidos():
    ta, raa = datos.triangulo("taylor-ashe"), datos.triangulo("raa")
    assert ta.observados.tolist() == raa.observados.tolist() == list(range(10, 0, -1))
    assert (ta.acumulados[0, 0], ta.diagonal[0], ta.diagonal[-1]) == (357848, 3901463, 344014)
    assert raa.origenes == tuple(range(1981, 1991))
    assert np.argwhere(raa.incrementos < 0).tolist() == [[1, 6]]
    assert "Taylor" in ta.procedencia and "Reinsurance Association" in raa.procedencia
    with pytest.raises(ParametroInvalido, match="taylor-ashe"):
        datos.triangulo("genins")


def test_hachemeister():
    montos, siniestros = datos.hachemeister()
    assert (montos[0, 11], montos[4, 0], siniestros[3, 8]) == (2517, 1456, 287)
    assert "Hachemeister" in datos.credito("hachemeister")
