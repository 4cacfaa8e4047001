"""Varias vidas, decrementos múltiples y modelos de varios estados."""

import math
from math import inf

import numpy as np
import pytest
from scipy.linalg import expm

from actuarial import (
    AvisoDePrecision,
    BaseTecnica,
    Decrementos,
    DeMoivre,
    Interes,
    Multiestado,
    NoExiste,
    ParametroInvalido,
    Supervivencia,
    TablaDeVida,
    UltimoSobreviviente,
    VidaConjunta,
    datos,
    tasas_dependientes,
    tasas_independientes,
)
from tests.vida.modelos import ENFERMEDAD, LEY

MEXICO = datos.tabla("mx-cnsf-2000-i")


def cerca(valor, rel=1e-10):
    return pytest.approx(valor, rel=rel, abs=0)


def test_las_probabilidades_de_tres_vidas():
    modelos, edades, t = [MEXICO, LEY, DeMoivre(omega=90)], [60.5, 55, 70], np.array([1e-6, 3.3, 25, 45])
    p = np.array([modelo.px(x, t) for modelo, x in zip(modelos, edades, strict=True)])
    q = np.array([modelo.qx(x, t) for modelo, x in zip(modelos, edades, strict=True)])
    ultimo = UltimoSobreviviente(modelos, edades)
    assert VidaConjunta(modelos, edades).px(0, t) == cerca(p.prod(axis=0))
    assert ultimo.qx(0, t) == cerca(q.prod(axis=0))
    assert ultimo.px(25, 20) == cerca((1 - q[:, 3].prod()) / (1 - q[:, 2].prod()))


@pytest.mark.parametrize("modelo", [MEXICO, LEY])
def test_la_primera_muerte_mas_la_ultima_son_las_dos(modelo):
    grupos = [Grupo(modelo, [60, 65.5]).vida_futura(0) for Grupo in (VidaConjunta, UltimoSobreviviente)]
    personas = [modelo.vida_futura(x) for x in (60, 65.5)]
    for cantidad in (lambda T: T.mean(), lambda T: T.expect(np.sqrt), lambda T: T.pdf(7.2)):
        assert sum(map(cantidad, grupos)) == cerca(sum(map(cantidad, personas)), 1e-9)


@pytest.mark.parametrize("m", [1, 12, inf])
def test_los_seguros_por_causa_suman_el_total(m):
    truncada = Supervivencia.desde_fuerza(lambda x: 0.02, (0, 80))
    for modelo in (VidaConjunta([MEXICO, MEXICO], [65, 65]), VidaConjunta([MEXICO, truncada], [60.3, 65])):
        base = BaseTecnica(modelo, 0.05)
        assert sum(base.seguro_por_causa(0, causa=j, m=m) for j in (0, 1)) == cerca(base.seguro(0, m=m))


def test_un_grupo_hereda_los_avisos_de_sus_personas():
    extracto = TablaDeVida.desde_qx([0.02, 0.03], edad_inicial=70)
    for grupo in (VidaConjunta([extracto, LEY], [70, 60]), UltimoSobreviviente(extracto, [70, 71])):
        assert 0 < grupo.px(0) < 1
        with pytest.warns(AvisoDePrecision, match="cerrar=True"):
            grupo.ex(0)
    truncada = Supervivencia.desde_fuerza(lambda x: 0.02, (0, 80))
    with pytest.warns(AvisoDePrecision, match="edad límite"):
        UltimoSobreviviente([truncada, LEY], [70, 70]).vida_futura(0)
    with pytest.raises(ParametroInvalido, match=r"edades\[1\] debe ser al menos 12"):
        VidaConjunta(MEXICO, [40, 5])


def test_la_edad_de_una_persona_no_es_la_del_grupo():
    with pytest.warns(AvisoDePrecision, match="usa x=0"):
        BaseTecnica(VidaConjunta(LEY, [45, 40]), 0.05).anualidad(45)


def test_tasas_dependientes_e_independientes():
    q = np.array([[0.01, 0.03, 0.06], [0.2, 0, 0.5], [0, 0, 0], [1, 0, 0]])
    assert tasas_independientes(tasas_dependientes(q)) == cerca(q)
    for supuesto in ("constante", "uniforme"):
        dependientes = tasas_dependientes(q, supuesto)
        assert dependientes.sum(axis=1) == cerca(1 - (1 - q).prod(axis=1))
        tablas = {j: TablaDeVida.desde_qx([q[0, j], 1], fraccion=supuesto) for j in range(3)}
        assert [Decrementos(tablas).qx_por_causa(0, causa=j) for j in range(3)] == cerca(dependientes[0])
    assert tasas_dependientes({"a": 0.1, "b": 0.2}, "UDD") == cerca({"a": 0.09, "b": 0.19})
    with pytest.raises(ParametroInvalido, match="más de 1"):
        tasas_independientes([0.6, 0.6])
    with pytest.raises(NoExiste, match="uniforme"):
        tasas_dependientes([1, 1])


def test_una_tabla_de_decrementos_multiples():
    tabla = Decrementos.desde_qx({"muerte": [0.1, 0.2], "retiro": [0.3, 0.1]}, edad_inicial=63)
    base = BaseTecnica(tabla, 0.25)
    assert base.seguro_por_causa(63, 2, causa="muerte") == cerca(0.8 * 0.1 + 0.64 * 0.6 * 0.2)
    assert tabla.qx_por_causa(63.5, 1, causa="retiro") == cerca((0.15 + 0.6 * 0.05) / 0.8)
    with pytest.warns(AvisoDePrecision, match="cerrar=True"):
        base.seguro_por_causa(63, causa="muerte")


def test_fuerzas_constantes_contra_la_exponencial_de_la_matriz():
    Q = np.array([[-0.11, 0.1, 0.01], [50, -50.2, 0.2], [0, 0, 0]])
    modelo = Multiestado({(i, j): Q[i, j] for i in (0, 1) for j in range(3) if i != j})
    t, interes = [1e-4, 0.5, 17, 60], Interes(delta=0.04)
    tiempos = np.linalg.inv(0.04 * np.eye(3) - Q)[0]
    for j in range(3):
        assert modelo.probabilidad(30, t, de=0, a=j) == cerca([expm(Q * s)[0, j] for s in t], 1e-7)
        assert modelo.anualidad(30, interes, de=0, en=j) == cerca(tiempos[j], 1e-7)
    assert modelo.seguro(30, interes, de=0, a=1) == cerca(0.1 * tiempos[0], 1e-7)


@pytest.mark.parametrize("mortalidad", [LEY, MEXICO, DeMoivre(omega=100)])
def test_dos_estados_son_una_base_tecnica(mortalidad):
    modelo, base = Multiestado({("vivo", "muerto"): mortalidad.mu}), BaseTecnica(mortalidad, 0.05)
    n = [0, 3.3, inf]
    assert modelo.anualidad(85.5, 0.05, de="vivo", en="vivo", n=n) == cerca(
        base.anualidad(85.5, n, m=inf), 1e-7
    )
    assert modelo.seguro(85.5, 0.05, de="vivo", a="muerto") == cerca(base.seguro(85.5, m=inf), 1e-7)


@pytest.mark.parametrize(
    ("mortalidad", "x", "i"), [(MEXICO, 40, 0.04), (MEXICO, 99.9, 0), (DeMoivre(omega=100), 40, 0.04)]
)
def test_las_ecuaciones_llegan_a_la_edad_limite_sin_atascarse(mortalidad, x, i):
    modelo = Multiestado({("vivo", "muerto"): mortalidad})
    esperada = BaseTecnica(mortalidad, i).anualidad(x, m=inf)
    assert modelo.anualidad(x, i, de="vivo", en="vivo") == cerca(esperada, 1e-7)


def test_una_fuerza_que_atasca_las_ecuaciones_da_un_error():
    modelo = Multiestado({(0, 1): lambda x: 1 + math.sin(1e9 * x)})
    with pytest.raises(NoExiste, match="no se pudieron resolver"):
        modelo.probabilidad(40, 1, de=0, a=1)


def test_el_seguro_y_las_anualidades_de_los_vivos_suman_uno():
    vivos = ENFERMEDAD.anualidad([25, 70], 0.05, de="sano", en=["sano", "enfermo"])
    assert ENFERMEDAD.seguro([25, 70], 0.05, de="sano", a="muerto") + math.log(1.05) * vivos == cerca(
        [1, 1], 1e-8
    )


def test_varios_estados_sin_fin_y_con_errores():
    modelo = Multiestado({("vivo", "muerto"): 0.02})
    assert modelo.anualidad(0, 0, de="vivo", en="muerto") == inf
    assert modelo.seguro(0, Interes(delta=-0.03), de="vivo", a="muerto") == inf
    assert modelo.seguro(0, 0, de="muerto", a="muerto") == 0
    con_salto = Multiestado({(0, 1): lambda x: 0.01 if x < 62.3 else 0.2})
    assert con_salto.probabilidad(60, 5, de=0, a=0) == cerca(math.exp(-0.023 - 0.54), 1e-7)
    with pytest.raises(ParametroInvalido, match="'vivo', 'muerto'"):
        modelo.probabilidad(0, 1, de="sano", a="muerto")
    with pytest.raises(ParametroInvalido, match="no negativa"):
        Multiestado({(0, 1): lambda x: 0.5 - x / 100}).probabilidad(48, 5, de=0, a=1)
