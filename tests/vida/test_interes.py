"""Tasas equivalentes, anualidades ciertas y tasa interna de retorno."""

import math

import numpy as np
import pytest

from actuarial import AvisoDePrecision, Interes, NoExiste, ParametroInvalido, tir


@pytest.mark.parametrize("i", [-0.3, 0, 1e-13, 0.05, 0.9])
@pytest.mark.parametrize("m", [1, 4, 12])
def test_tasas_equivalentes_y_anualidades_como_sumas(i, m):
    interes = Interes(i)
    for otro in (
        Interes(d=interes.d),
        Interes(delta=interes.delta),
        Interes(nominal=interes.nominal(m), m=m),
        Interes(d=interes.descuento_nominal(m), m=m),
    ):
        assert eval(repr(otro)).i == pytest.approx(i, rel=1e-12, abs=0)
    descuentos = (1 + i) ** -(np.arange(7 * m + 1) / m) / m
    assert interes.anualidad(7, m=m) == pytest.approx(descuentos[:-1].sum(), rel=1e-12)
    assert interes.anualidad(7, m=m, anticipada=False) == pytest.approx(descuentos[1:].sum(), rel=1e-12)
    assert interes.acumulado(7, m=m) == pytest.approx(descuentos[:-1].sum() * (1 + i) ** 7, rel=1e-12)


def test_perpetuidades():
    assert Interes(0.05).anualidad(math.inf, anticipada=False) == pytest.approx(20, rel=1e-14)
    assert Interes(delta=0.04).anualidad(math.inf, m=math.inf) == pytest.approx(25, rel=1e-14)
    assert Interes(0).anualidad([3, math.inf]).tolist() == [3, math.inf]
    assert Interes(-0.01).anualidad(math.inf) == math.inf


def test_un_porcentaje_avisa_y_sugiere_la_tasa():
    with pytest.warns(AvisoDePrecision, match="escribe 0.05"):
        assert Interes(5).v == pytest.approx(1 / 6)
    with pytest.raises(ParametroInvalido, match="escribe 0.05"):
        Interes(d=5)
    with pytest.raises(ParametroInvalido, match=r"Interes\(nominal=0.12, m=12\)"):
        Interes(0.12, m=12)


def test_tir():
    assert tir([-100, 50]) == pytest.approx(-0.5, rel=1e-13)
    assert tir([121, -100], [1, 0.5]) == pytest.approx(1.21**2 - 1, rel=1e-13)
    assert tir([-1, 2, -1]) == pytest.approx(0, abs=1e-14)
    # (11v − 10)(v² + 1) tiene tres cambios de signo, y un solo cero.
    assert tir([-10, 11, -10, 11]) == pytest.approx(0.1, rel=1e-13)


@pytest.mark.parametrize(
    ("pagos", "mensaje"),
    [
        ([-100, 230, -132], r"no es única.*0\.1, 0\.2"),
        ([-100, 300, -250], "ninguna tasa"),
        ([1, 2], "dos signos"),
    ],
)
def test_tir_dice_si_no_hay_una_sola(pagos, mensaje):
    with pytest.raises(NoExiste, match=mensaje):
        tir(pagos)
