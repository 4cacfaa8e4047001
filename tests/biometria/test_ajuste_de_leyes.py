"""Ajuste de las leyes de Gompertz y de Makeham a una tabla."""

import math

import numpy as np
import pytest

from actuarial import Gompertz, Makeham, ParametroInvalido, TablaDeVida, datos


@pytest.mark.parametrize("edades", [np.arange(101), np.r_[0, 1, 5:101:5]])
@pytest.mark.parametrize(("A", "B", "c"), [(7e-4, 5e-5, 1.1), (2.2e-4, 2.7e-6, 1.124), (0, 3e-4, 1.07)])
def test_recupera_la_ley_que_genero_la_tabla(edades, A, B, c):
    tabla = TablaDeVida.desde_lx(np.exp(-A * edades - B * (c**edades - 1) / math.log(c)), edades=edades)
    ley = Makeham.ajustar(tabla, edades=(0, 95))
    assert [ley.A, ley.B, ley.c] == pytest.approx([A, B, c], rel=1e-9, abs=0)


@pytest.mark.parametrize("nombre", datos.tablas())
def test_gompertz_es_la_recta_de_regresion_y_makeham_no_la_empeora(nombre):
    tabla, x = datos.tabla(nombre), np.arange(30, 91)
    y = np.log(-np.log(tabla.px(x)))
    pendiente = ((x - 60) * y).sum() / ((x - 60) ** 2).sum()
    B = math.exp(y.mean() - 60 * pendiente) * pendiente / math.expm1(pendiente)
    gompertz, makeham = Gompertz.ajustar(tabla), Makeham.ajustar(tabla)
    assert [gompertz.B, gompertz.c] == pytest.approx([B, math.exp(pendiente)], rel=1e-9, abs=0)

    def costo(A, B, c):
        return ((np.log(A + B * c**x * (c - 1) / math.log(c)) - y) ** 2).sum()

    optimo = np.array([makeham.A, makeham.B, makeham.c])
    assert costo(*optimo) <= costo(0, gompertz.B, gompertz.c) * (1 + 1e-12)
    for paso in np.diag([1e-8, 1e-5 * makeham.B, 1e-7]):
        vecinos = [p for p in (optimo + paso, optimo - paso) if p[0] >= 0]
        assert all(costo(*p) > costo(*optimo) for p in vecinos)


def test_tambien_se_ajusta_a_otro_modelo():
    assert Gompertz.ajustar(Makeham(A=0, B=3e-4, c=1.07)).c == pytest.approx(1.07, rel=1e-12)


def test_datos_que_no_dan_para_un_ajuste():
    with pytest.raises(ParametroInvalido, match="van de 0 a 2"):
        Gompertz.ajustar(TablaDeVida.desde_qx([0.1, 0.2, 1]))
    with pytest.raises(ParametroInvalido, match="no crece"):
        Makeham.ajustar(datos.tabla("es-pasem2020-hombres"), edades=(0, 5))
    with pytest.raises(ParametroInvalido, match="desde_qx"):
        Gompertz.ajustar([0.1, 0.2])
