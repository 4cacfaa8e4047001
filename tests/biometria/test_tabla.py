"""Tablas de vida, contra interpolaciones escritas aparte con mpmath."""

import functools
import math
import pickle

import mpmath as mp
import numpy as np
import pandas as pd
import pytest

from actuarial import NoExiste, ParametroInvalido, TablaDeVida, datos

VIVOS = [1000, 999.999, 800, 800, 560, 70, 0]
INTERPOLAR = {
    "uniforme": lambda a, b, s: (1 - s) * a + s * b,
    "constante": lambda a, b, s: a ** (1 - s) * b**s,
    "balducci": lambda a, b, s: 1 / ((1 - s) / a + s / b),
}


def cerca(valor, rel=1e-12):
    return pytest.approx(float(valor), rel=rel, abs=0)


@pytest.mark.parametrize("fraccion", INTERPOLAR)
@pytest.mark.parametrize("edades", [list(range(90, 97)), [0, 1, 5, 10, 20, 25, 27]])
def test_cada_supuesto_a_edades_reales(fraccion, edades):
    tabla = TablaDeVida.desde_lx(VIVOS, edades=edades, fraccion=fraccion)

    def vivos(x):
        if x >= edades[-1]:
            return mp.mpf(0)
        i = max(k for k, edad in enumerate(edades) if edad <= x)
        regla = INTERPOLAR[fraccion if VIVOS[i + 1] else "uniforme"]
        return regla(mp.mpf(VIVOS[i]), mp.mpf(VIVOS[i + 1]), (x - edades[i]) / (edades[i + 1] - edades[i]))

    @functools.cache
    def trozo(a, b):
        return mp.quad(vivos, [a, b], method="gauss-legendre", maxdegree=5)

    def area(a, b):
        cortes = [a, *(e for e in edades if a < e < b), b]
        return sum(map(trozo, cortes, cortes[1:]))

    with mp.workdps(40):
        for edad in (edades[0], edades[0] + 0.3, edades[1], edades[3] + 0.7, edades[-1] - 0.01):
            x = mp.mpf(edad)
            assert tabla.lx(edad) == cerca(vivos(x))
            assert tabla.mu(edad) == cerca(-mp.diff(vivos, x, h=mp.mpf(10) ** -20, direction=1) / vivos(x))
            assert tabla.ex(edad) == cerca(area(x, edades[-1]) / vivos(x))
            assert tabla.ex(edad, abreviada=True) == cerca(sum(vivos(x + k) for k in range(1, 30)) / vivos(x))
            for t in (1e-11, 0.5, 1, 3.4, 12):
                muertes, vividos = vivos(x) - vivos(x + t), area(x, x + t)
                assert tabla.px(edad, t) == cerca(vivos(x + t) / vivos(x))
                assert tabla.qx(edad, t) == cerca(muertes / vivos(x))
                assert tabla.Lx(edad, t) == cerca(vividos)
                assert tabla.mx(edad, t) == cerca(muertes / vividos)
                assert tabla.ax(edad, t) == cerca((vividos - t * vivos(x + t)) / muertes, 1e-11)


def test_los_datos_vuelven_sin_redondeo_y_la_raiz_va_en_la_primera_edad():
    q = np.random.default_rng(1).uniform(0, 0.6, 50)
    tabla = TablaDeVida.desde_qx(q, edad_inicial=12)
    assert tabla.qx(np.arange(12, 62)).tolist() == q.tolist()
    assert (tabla.lx(12), tabla.S(12)) == (100_000, 1)
    assert TablaDeVida.desde_lx([100, 90, 70, 0]).lx([0, 1, 2]).tolist() == [100, 90, 70]
    assert TablaDeVida.desde_lx([100, 90, 0], raiz=10).lx(1) == cerca(9)
    with pytest.raises(ParametroInvalido, match="al menos 12"):
        tabla.px(5)


def test_esperanza_publicada():
    tabla = datos.tabla("mx-cnsf-2000-i")
    assert tabla.ex(65) == pytest.approx(17.6966, abs=5e-5)
    assert tabla.ex(65) - tabla.ex(65, abreviada=True) == cerca(0.5)


@pytest.mark.parametrize("a", [1e-4, 0.02, 0.4, 0.49, 1.3, 1.99, 1.999999, 2, 2.2, 3.999])
@pytest.mark.parametrize("fraccion", INTERPOLAR)
def test_un_grupo_reproduce_su_ax(a, fraccion):
    tabla = TablaDeVida.desde_qx([0.3, 1], edades=[1, 5], ax=[a, 7], fraccion=fraccion)
    assert tabla.ax(1, 4) == cerca(a)
    assert tabla.ex(1) == cerca(0.3 * a + 0.7 * 11)
    assert tabla.Lx(1, 1.5) + tabla.Lx(2.5, 2.5) == cerca(tabla.Lx(1, 4))
    assert tabla.vida_futura(1).expect(lambda t: t) == cerca(0.3 * a + 0.7 * 11, 1e-9)
    assert (np.diff(tabla.lx(np.linspace(1, 6, 200))) <= 1e-10).all()


def test_grupo_abierto():
    tabla = TablaDeVida.desde_lx([100, 80, 48], edades=[75, 80, 85], ax={85: 6})
    assert tabla.edades == (75, math.inf)
    assert tabla.ex([85, 200, 1e4]) == pytest.approx([6, 6, 6], rel=1e-13)
    assert tabla.px(82.5, 8.5) == cerca(48 / 64 / math.e)
    assert tabla.ex(75) == cerca((450 + 320 + 288) / 100)
    assert tabla.ex(85, abreviada=True) == cerca(1 / math.expm1(1 / 6))
    assert "85+" in str(tabla)
    assert "abierto" in tabla.cierre


@pytest.mark.parametrize(
    ("tabla", "limite", "frase"),
    [
        (TablaDeVida.desde_qx([0.5, 1]), 2, "cierra a la edad 2"),
        (TablaDeVida.desde_qx([0.5, 1, 1, 0]), 2, "cierra a la edad 2"),
        (TablaDeVida.desde_qx([0.5, 1], ax=[0.5, 0.5]), 2, "cierra a la edad 2"),
        (TablaDeVida.desde_qx([1]), 1, "cierra a la edad 1"),
        (TablaDeVida.desde_qx([0.5, 0.2]), 3, "llegan a la edad 2 (40 % de la raíz)"),
        (TablaDeVida.desde_qx([0.5, 0.2], edades=[0, 5]), 15, "llegan a la edad 10"),
        (TablaDeVida.desde_qx([0.5, 1], edades=[0, 5]), 10, "ax={5: ...}"),
        (TablaDeVida.desde_qx([0.5, 1], edades=[0, 5, 30]), 30, "cierra a la edad 30"),
        (TablaDeVida.desde_lx([10, 4]), 2, "llegan a la edad 1 (40 % de la raíz)"),
        (TablaDeVida.desde_lx([10, 4], edades=[80, 85]), 90, "ax={85: ...}"),
        (TablaDeVida.desde_lx([10, 4, 0, 0]), 2, "cierra a la edad 2"),
        (TablaDeVida.desde_lx([10, 4, 0], ax=[0.5, 1.2, 1.1]), math.inf, "abierto desde la edad 1"),
    ],
)
def test_la_tabla_dice_como_cierra(tabla, limite, frase):
    assert tabla.edades[1] == limite
    assert frase in tabla.cierre
    assert frase in " ".join(str(tabla).split())
    assert tabla.columnas()["dx"].sum() == cerca(tabla.raiz)
    copia = eval(repr(tabla))
    assert (copia.edades, copia.Tx(tabla.edades[0])) == (tabla.edades, cerca(tabla.columnas()["Tx"][0]))


def test_columnas_para_pandas():
    tabla = TablaDeVida.desde_lx([1000, 800, 800, 0], edad_inicial=90)
    marco = pd.DataFrame(tabla.columnas())
    assert marco["edad"].tolist() == [90, 91, 92]
    assert marco["Tx"].tolist() == pytest.approx([2100, 1200, 400])
    assert marco["mx"].tolist() == pytest.approx([2 / 9, 0, 2])
    assert marco["ax"].tolist() == pytest.approx([0.5] * 3)
    tabla.columnas()["qx"][0] = 1
    assert tabla.qx(90) == 0.2
    assert pickle.loads(pickle.dumps(tabla)).ex(90) == cerca(2.1)
    with pytest.raises(NoExiste, match="nadie muere"):
        tabla.ax(91)


def test_la_procedencia_se_muestra_como_texto():
    tabla = TablaDeVida.desde_qx([0.25, 1], procedencia="<b>Mía</b> & tuya")
    assert str(tabla).startswith("<b>Mía</b> & tuya\nedad")
    assert "&lt;b&gt;Mía&lt;/b&gt; &amp; tuya" in tabla._repr_html_()
    assert "<td>0.250000</td>" in tabla._repr_html_()
    assert tabla.con_fraccion("balducci").procedencia == tabla.procedencia
    assert len(str(TablaDeVida.desde_qx([0.01] * 900)).splitlines()) < 130


def test_una_tabla_abreviada_se_desglosa_en_anios():
    abreviada = TablaDeVida.desde_qx([0.2, 0.4, 1], edades=[75, 80, 85], ax={85: 6})
    assert abreviada.tabla().lx([77, 83, 90]) == pytest.approx([92_000, 60_800, 48_000 * math.exp(-5 / 6)])
    completa = TablaDeVida.desde_qx([0.2, 0.4, 1], ax={2: 6})
    assert completa.tabla().ex(0) == cerca(completa.ex(0))


@pytest.mark.parametrize(
    ("llamada", "mensaje"),
    [
        (lambda: TablaDeVida.desde_qx([0.5, 1000], edad_inicial=60), "edad 61.*entre 1000"),
        (lambda: TablaDeVida.desde_qx([100_000, 99_000]), "desde_lx"),
        (lambda: TablaDeVida.desde_qx([0.1, -0.1]), "edad 1 debe estar en"),
        (lambda: TablaDeVida.desde_qx([0.1, 1, 0.3]), "vale 1 a la edad 1"),
        (lambda: TablaDeVida.desde_qx([0.1, math.nan]), "posición 1"),
        (lambda: TablaDeVida.desde_qx([]), "al menos un número"),
        (lambda: TablaDeVida.desde_qx([0.1] * 10_001), "hasta 10000 filas"),
        (lambda: TablaDeVida.desde_qx([0.1], fraccion="lineal"), "'uniforme'"),
        (lambda: TablaDeVida.desde_qx([0.1, 1], edades=[5, 1]), "después de 5 viene 1"),
        (lambda: TablaDeVida.desde_qx([0.1, 1], edades=[5]), "edades tiene 1"),
        (lambda: TablaDeVida.desde_qx([0.1, 1], edades=[5, 6], edad_inicial=0), "coincidir"),
        (lambda: TablaDeVida.desde_qx([0.1, 1], ax=[1.5, 2]), "ax a la edad 0"),
        (lambda: TablaDeVida.desde_qx([0.1, 1], ax=[0.5, -2]), "ax a la edad 1"),
        (lambda: TablaDeVida.desde_qx([0.1, 1], ax=0.5), "un valor por fila"),
        (lambda: TablaDeVida.desde_qx([0.1, 1], ax={7: 1}), "comienzo de una fila"),
        (lambda: TablaDeVida.desde_lx([90, 95], edad_inicial=3), "de 90 a la edad 3 a 95 a la edad 4"),
        (lambda: TablaDeVida.desde_lx([0, 0]), "mayor que 0"),
        (lambda: TablaDeVida.desde_lx([5, -1]), "edad 1"),
        (lambda: TablaDeVida([0.1, 1]), "desde_qx"),
    ],
)
def test_columnas_invalidas(llamada, mensaje):
    with pytest.raises(ParametroInvalido, match=mensaje):
        llamada()
