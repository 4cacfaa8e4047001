"""Las seis leyes, contra sus fórmulas evaluadas con mpmath."""

import inspect
import math

import mpmath as mp
import numpy as np
import pandas as pd
import pytest

import actuarial
from actuarial import (
    DeMoivre,
    FuerzaConstante,
    Gompertz,
    LeyPareto,
    LeyWeibull,
    Makeham,
    NoExiste,
    ParametroInvalido,
    Supervivencia,
)


def geometrica(A, B, c):
    return lambda x: A * x + B * (mp.mpf(c) ** x - 1) / mp.log(c)


# Cada ley, con su fuerza integrada desde 0.
LEYES = [
    (DeMoivre(omega=110), lambda x: -mp.log(1 - x / 110)),
    (DeMoivre(omega=110, alfa=0.25), lambda x: -mp.log(1 - x / 110) / 4),
    (DeMoivre(omega=110, alfa=3, raiz=1), lambda x: -3 * mp.log(1 - x / 110)),
    (FuerzaConstante(0.03), lambda x: 0.03 * x),
    (Gompertz(B=3e-4, c=1.07), geometrica(0, 3e-4, 1.07)),
    (Makeham(A=7e-4, B=5e-5, c=1.1), geometrica(7e-4, 5e-5, 1.1)),
    (Makeham(A=-5e-5, B=5e-5, c=1.1), geometrica(-5e-5, 5e-5, 1.1)),
    (LeyWeibull(k=5e-10, n=4), lambda x: 5e-10 * x**5 / 5),
    (LeyWeibull(k=0.1, n=-0.5), lambda x: 0.2 * mp.sqrt(x)),
    (LeyPareto(a=2.5, b=40), lambda x: 2.5 * mp.log(1 + x / 40)),
]
cada_ley = pytest.mark.parametrize(("ley", "H"), LEYES, ids=[repr(ley) for ley, _ in LEYES])


def cerca(valor, rel=1e-12):
    return pytest.approx(float(valor), rel=rel, abs=0)


@cada_ley
def test_probabilidades_y_fuerza(ley, H):
    with mp.workdps(100):
        for x in map(mp.mpf, (0, 0.25, 47.3, 90)):
            for t in (1e-13, 1e-6, 0.09, 1, 12.5):
                p = mp.exp(H(x) - H(x + t))
                assert ley.px(float(x), t) == cerca(p)
                assert ley.qx(float(x), t) == cerca(1 - p)
                assert ley.dx(float(x), t) == cerca(ley.raiz * mp.exp(-H(x)) * (1 - p))
            diferida = mp.exp(H(x) - H(x + 3)) - mp.exp(H(x) - H(x + 5))
            assert ley.qx(float(x), 2, diferido=3) == cerca(diferida)
            assert ley.S(float(x)) == cerca(mp.exp(-H(x)))
            if x:
                assert ley.mu(float(x)) == cerca(mp.diff(H, x))


@cada_ley
def test_tiempos_vividos(ley, H):
    limite = ley.edades[1]
    with mp.workdps(30):
        for x in map(mp.mpf, (0, 65.5)):

            def p(t, x=x):
                return mp.exp(H(x) - H(x + t)) if x + t < limite else 0

            cortes = [0, limite - x] if limite < math.inf else [0, 30, 60, 120, 300]
            if isinstance(ley, FuerzaConstante | LeyPareto) or getattr(ley, "n", 1) < 0:
                cortes.append(mp.inf)
            e, vivos, edad = mp.quad(p, cortes), ley.raiz * mp.exp(-H(x)), float(x)
            assert ley.ex(edad) == cerca(e, 1e-11)
            assert ley.ex([edad, 100])[0] == cerca(e, 1e-11)
            assert ley.Tx(edad) == cerca(vivos * e, 1e-11)
            for n in (1e-4 if x else 0.1, 1, 20):
                vividos = mp.quad(p, [0, n], method="gauss-legendre" if x else "tanh-sinh")
                assert ley.Lx(edad, n) == cerca(vivos * vividos, 1e-11)
                assert ley.mx(edad, n) == cerca((1 - p(n)) / vividos, 1e-11)
                assert ley.ax(edad, n) == cerca((vividos - n * p(n)) / (1 - p(n)), 1e-10)


def test_esperanza_abreviada():
    assert DeMoivre(omega=100).ex([60, 60.5, 99.5], abreviada=True) == pytest.approx([19.5, 760.5 / 39.5, 0])
    assert FuerzaConstante(0.001).ex(7, abreviada=True) == cerca(1 / math.expm1(0.001))
    assert LeyWeibull(k=0.001, n=0).ex(7, abreviada=True) == cerca(1 / math.expm1(0.001))
    assert LeyPareto(a=1.1, b=10).ex(5, abreviada=True) == cerca(15**1.1 * mp.zeta(1.1, 16))
    H = geometrica(0, 3e-4, 1.07)
    suma = sum(mp.exp(H(40) - H(40 + k)) for k in range(1, 150))
    assert Gompertz(B=3e-4, c=1.07).ex(40, abreviada=True) == cerca(suma)


@pytest.mark.parametrize("x", [200, 400, 1000])
def test_a_edades_en_que_la_supervivencia_se_redondea_a_cero(x):
    ley = Gompertz(B=3e-4, c=1.07)
    with mp.workdps(60):
        z = 3e-4 * mp.mpf(1.07) ** x / mp.log(1.07)
        e = mp.exp(z) * mp.e1(z) / mp.log(1.07)
        p = mp.exp(-z * mp.expm1(float(e) * mp.log(1.07)))
    assert ley.S(x) == ley.Tx(x) == 0
    assert ley.ex(x) == cerca(e)
    assert ley.ex([30, x])[1] == cerca(e)
    assert ley.px(x, float(e)) == cerca(p)
    assert ley.mx(x) == cerca(1 / e)


@pytest.mark.parametrize("a", [0.5, 1])
def test_una_esperanza_que_diverge_es_infinita(a):
    ley = LeyPareto(a=a, b=10)
    assert ley.ex(3) == ley.ex(3, abreviada=True) == ley.Tx(3) == ley.ax(3, math.inf) == math.inf
    assert ley.Lx(0, 10) == cerca(1e6 * (math.log(2) if a == 1 else 2 * (math.sqrt(2) - 1)))
    with pytest.raises(NoExiste, match="infinita"):
        ley.tabla()


def test_en_la_edad_limite_y_despues():
    ley = DeMoivre(omega=100, alfa=2)
    for funcion in (ley.S, ley.lx, ley.dx, ley.Lx, ley.Tx):
        assert funcion([100, 130, math.inf]).tolist() == [0, 0, 0]
    for funcion in (ley.mu, ley.px, ley.qx, ley.mx, ley.ax, ley.ex, ley.vida_futura):
        with pytest.raises(NoExiste, match="edad límite del modelo, 100"):
            funcion(100)
    assert ley.px(60, [40, 70, math.inf]).tolist() == [0, 0, 0]
    assert ley.qx(60, 5, diferido=[40, 70, math.inf]).tolist() == [0, 0, 0]
    assert ley.px(99.9, 0.1) == 0


@cada_ley
def test_numeros_arreglos_y_plazos_extremos(ley, H):
    for funcion in (ley.S, ley.mu, ley.px, ley.qx, ley.lx, ley.dx, ley.Lx, ley.mx, ley.Tx, ley.ax, ley.ex):
        assert type(funcion(40)) is float
        assert funcion(pd.Series([50, 40, 50]))[1] == cerca(funcion(40), 1e-11)
        assert funcion([[1, 2], [3, 4]]).shape == (2, 2)
        assert funcion([]).shape == (0,)
    assert ley.px([[10], [20]], [0, math.inf]).tolist() == [[1, 0], [1, 0]]
    assert ley.Lx(10, 0) == ley.qx(0, 0) == 0
    assert ley.mx(10, 0) == ley.mu(10)
    assert ley.Lx(10, 1e30) == cerca(ley.Tx(10), 1e-11)
    assert eval(repr(ley), dict(inspect.getmembers(actuarial))).lx(30) == ley.lx(30)
    with pytest.raises(AttributeError, match="inmutable"):
        ley.raiz = 1


@pytest.mark.parametrize(
    ("llamada", "mensaje"),
    [
        (lambda: Gompertz(B=1e-4, c=0.09), "c=1.094174284"),
        (lambda: Gompertz(B=0, c=1.1), "B debe ser mayor que 0"),
        (lambda: Makeham(A=-0.1, B=1e-4, c=1.1), "A debe ser al menos -B"),
        (lambda: LeyWeibull(k=1, n=-1), "n debe ser mayor que -1"),
        (lambda: DeMoivre(omega=math.inf), "omega"),
        (lambda: LeyPareto(a=1, b=1, raiz=0), "raiz"),
        (lambda: FuerzaConstante("0,02"), "punto decimal"),
        (lambda: FuerzaConstante(1).px(-1), "x debe ser al menos 0"),
        (lambda: FuerzaConstante(1).qx(1, diferido=-2), "diferido"),
        (lambda: FuerzaConstante(1).px([1, 2], [1, 2, 3]), "incompatibles"),
        (lambda: FuerzaConstante(1).ex(math.nan), "nan"),
        (lambda: FuerzaConstante(1).vida_futura([1, 2]), "ser un número"),
        (lambda: Gompertz(B=1e-4, c=1.1).ex(1e5), "edad menor"),
        (lambda: LeyWeibull(k=1, n=400).ex(10), "edad menor"),
        (Supervivencia, "desde_funcion"),
    ],
)
def test_argumentos_invalidos(llamada, mensaje):
    with pytest.raises(ParametroInvalido, match=mensaje):
        llamada()


@cada_ley
def test_la_tabla_de_una_ley_conserva_sus_probabilidades(ley, H):
    tabla, x = ley.tabla(), np.arange(0, 105)
    assert tabla.lx(x) == pytest.approx(ley.lx(x), rel=1e-12, abs=0)
    assert tabla.qx(30, 0.5) == cerca(ley.qx(30) / 2)
    assert ley.tabla(hasta=80).ex(80) == cerca(ley.ex(80))
    assert repr(ley) in str(tabla)
