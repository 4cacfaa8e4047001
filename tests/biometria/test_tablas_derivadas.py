"""Extractos, series de pandas, años enteros, y tablas selectas, recargadas y generacionales."""

import math
import pickle

import numpy as np
import pandas as pd
import pytest

from actuarial import (
    AvisoDePrecision,
    DeMoivre,
    FuerzaConstante,
    Gompertz,
    LeyPareto,
    ParametroInvalido,
    Supervivencia,
    TablaDeVida,
    TablaSelecta,
    datos,
)
from tests.contrato import comprobar_contrato

MEXICO = datos.tabla("mx-cnsf-2000-i")
EXTRACTOS = [
    lambda **opciones: TablaDeVida.desde_qx([0.02, 0.03, 0.05], edad_inicial=70, **opciones),
    lambda **opciones: TablaDeVida.desde_px([0.98, 0.97, 0.95], edad_inicial=70, **opciones),
    lambda **opciones: TablaDeVida.desde_lx([100_000, 98_000, 95_060, 90_307], edad_inicial=70, **opciones),
]


def cerca(valor):
    return pytest.approx(valor, rel=1e-11, abs=0)


@pytest.mark.parametrize("extracto", EXTRACTOS)
def test_un_extracto_avisa_solo_de_lo_que_no_dicen_sus_datos(extracto):
    tabla = extracto()
    assert (tabla.px(70, 3), tabla.qx(72), tabla.ex(70, 3)) == cerca((0.90307, 0.05, 2.882135))
    for llamada in (
        lambda: tabla.px(70, 4),
        lambda: tabla.ex(70),
        lambda: tabla.qx(73),
        lambda: tabla.Tx(70),
        lambda: tabla.vida_futura(70),
        lambda: tabla.con_fraccion("constante").ex(70),
        lambda: tabla.recargada(2).ex(70),
        lambda: pickle.loads(pickle.dumps(tabla)).ex(70),
    ):
        with pytest.warns(AvisoDePrecision, match="cerrar=True") as avisos:
            llamada()
        assert [aviso.filename for aviso in avisos] == [__file__]
    assert extracto(cerrar=True).ex(70) == cerca(3.33367)


def test_una_tabla_casi_completa_solo_avisa_a_sus_ultimas_edades():
    completa = datos.tabla("co-rv08-hombres")
    tabla = TablaDeVida.desde_qx(completa.columnas()["qx"][:-1], edad_inicial=15)
    assert tabla.ex(65) == cerca(completa.ex(65))
    with pytest.warns(AvisoDePrecision):
        tabla.ex(108)


def test_una_serie_de_pandas_no_pierde_sus_edades():
    q = pd.Series(np.r_[np.linspace(0.001, 0.5, 90), 1], index=range(15, 106))
    with pytest.raises(ParametroInvalido, match=r"edades=qx\.index"):
        TablaDeVida.desde_qx(q)
    assert TablaDeVida.desde_qx(q, edades=q.index).qx(40) == q[40]
    assert TablaDeVida.desde_qx(q.rename_axis("Edad")).qx(40) == q[40]
    assert TablaDeVida.desde_px(1 - q.rename_axis("age")).qx(40) == cerca(q[40])
    assert TablaDeVida.desde_lx(pd.Series({60: 10, 61: 4, 62: 0}).rename_axis("x")).px(60) == 0.4
    assert TablaDeVida.desde_qx(q, edad_inicial=20).qx(20) == q[15]  # El índice eran números de fila.
    with pytest.raises(ParametroInvalido, match="edad_inicial"):
        TablaDeVida.desde_qx(q.rename_axis("edad"), edad_inicial=20)


@pytest.mark.parametrize("sigla", ["DUM", "udd", "Uniforme"])
def test_las_siglas_de_las_muertes_uniformes(sigla):
    assert TablaDeVida.desde_qx([0.2, 1], fraccion=sigla).px(0, 0.5) == cerca(0.9)
    assert datos.tabla("MX-CNSF-2000-I", fraccion=sigla).fraccion == "uniforme"


def test_esperanzas_temporales():
    ley = DeMoivre(omega=100)
    assert ley.ex(60, [0, 10, 70, math.inf]) == cerca([0, 8.75, 20, 20])
    assert ley.ex(60, [0.5, 2, 2.9, 70], abreviada=True) == cerca([0, 77 / 40, 77 / 40, 19.5])
    assert LeyPareto(a=1, b=1).ex(0, 5000, abreviada=True) == cerca((1 / np.arange(2, 5002)).sum())


@pytest.mark.parametrize(
    "modelo", [MEXICO, Gompertz(B=3e-4, c=1.07), FuerzaConstante(0.3), DeMoivre(omega=100)]
)
@pytest.mark.parametrize("x", [65, 90.4])
def test_la_vida_futura_abreviada(modelo, x):
    K = modelo.vida_futura(x, abreviada=True)
    assert K.pmf(range(8)) == cerca(modelo.qx(x, 1, diferido=range(8)))
    assert K.expect(lambda k: k) == cerca(modelo.ex(x, abreviada=True))
    comprobar_contrato(K)


def test_la_vida_abreviada_con_cola_pesada():
    assert LeyPareto(a=1, b=10).vida_futura(0, abreviada=True).mean() == math.inf
    with pytest.warns(AvisoDePrecision):
        LeyPareto(a=2.5, b=10).vida_futura(0, abreviada=True).var()


def supervivencia(x):
    return math.sqrt(1 - x / 100)


def test_los_modelos_a_medida_sobreviven_a_pickle():
    for modelo in (
        Supervivencia.desde_funcion(supervivencia, (0, 100)),
        Supervivencia.desde_fuerza(math.sqrt),
    ):
        antes, esperado = pickle.dumps(modelo), (modelo.ex(3), modelo.mu(3))
        for copia in map(pickle.loads, (antes, pickle.dumps(modelo))):
            assert (copia.ex(3), copia.mu(3)) == esperado


def test_recargos_y_mejoras():
    tabla = TablaDeVida.desde_qx([0.1, 0.4, 0.5, 1], edad_inicial=60)
    assert tabla.recargada(0.5).qx([60, 62, 63]) == cerca([0.05, 0.25, 1])
    assert tabla.recargada(3).edades == (60, 62)
    mejorada = tabla.con_mejora([0.1, 0.2, 0], anio_base=2020, nacimiento=1959)
    assert mejorada.qx([60, 61, 62, 63]) == cerca([0.1 / 0.9, 0.4, 0.5, 1])
    with pytest.raises(ParametroInvalido, match="escribe 0.015"):
        tabla.con_mejora(1.5, anio_base=2020, nacimiento=1960)
    with pytest.raises(ParametroInvalido, match="cuatro cifras"):
        tabla.con_mejora(0.01, anio_base=2020, nacimiento=60)
    with pytest.warns(AvisoDePrecision, match="escribe 1.5"):
        tabla.recargada(150)


def test_per2020():
    hombres, mujeres = (datos.tabla(nombre, nacimiento=1960) for nombre in datos.tablas_generacionales())
    assert (hombres.ex(65), mujeres.ex(65)) == pytest.approx((25.2344, 28.9401), abs=5e-5)
    assert "Dirección General de Seguros" in str(hombres)
    assert not set(datos.tablas()) & set(datos.tablas_generacionales())
    with pytest.raises(ParametroInvalido, match="nacimiento=1960"):
        datos.tabla("es-per2020-hombres")
    with pytest.raises(ParametroInvalido, match="con_mejora"):
        datos.tabla("mx-cnsf-2000-i", nacimiento=1960)


def test_una_tabla_selecta():
    ultima = TablaDeVida.desde_lx([720, 360, 90, 0], edad_inicial=62, fraccion="constante")
    tabla = TablaSelecta([[0.1, 0.2], [0.15, 0.3], [0.2]], ultima, edad_inicial=60)
    assert tabla.seleccionada(60).lx([60, 61, 62, 63]) == cerca([1000, 900, 720, 360])
    assert tabla.seleccionada(61).qx([61, 62, 63, 64]) == cerca([0.15, 0.3, 0.75, 1])
    assert tabla.seleccionada(62).qx([62, 63]) == cerca([0.2, 0.75])
    assert tabla.seleccionada(60).px(60, 0.5) == cerca(0.9**0.5)
    assert str(eval(repr(tabla))) == str(tabla)
    with pytest.raises(ParametroInvalido, match="de 60 a 62"):
        tabla.seleccionada(59)
    with pytest.raises(ParametroInvalido, match="edad alcanzada"):
        TablaSelecta([[0.1]], ultima, edad_inicial=60)
    with pytest.raises(ParametroInvalido, match=r"q\[60\]\+1.*entre 1000"):
        TablaSelecta([[0.9, 1.2]], ultima, edad_inicial=60)


def test_el_extracto_de_una_tabla_selecta_tambien_avisa():
    tabla = TablaSelecta([[0.1, 0.2]], TablaDeVida.desde_qx([0.3], edad_inicial=62), edad_inicial=60)
    assert tabla.seleccionada(60).px(60, 3) == cerca(0.9 * 0.8 * 0.7)
    with pytest.warns(AvisoDePrecision, match="cerrar=True"):
        tabla.seleccionada(60).px(60, 4)
