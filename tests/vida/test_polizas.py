"""Lo que las identidades no ven: errores, valores infinitos, aproximaciones, tablas y totales."""

import itertools
import math
from math import inf

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import quad
from scipy.special import polygamma

from actuarial import (
    AvisoDePrecision,
    BaseTecnica,
    DeMoivre,
    FuerzaConstante,
    Gastos,
    Interes,
    LeyPareto,
    NoExiste,
    ParametroInvalido,
    PolizaDeVida,
    TablaDeVida,
    datos,
)
from tests.vida.modelos import BASE, LEY, SELECTA

MEXICO = BaseTecnica(datos.tabla("mx-cnsf-2000-i"), 0.05)
CONSTANTE = FuerzaConstante(0.02)


def cerca(valor):
    return pytest.approx(valor, rel=1e-10, abs=1e-13)


@pytest.mark.parametrize(
    ("llamada", "mensaje"),
    [
        (lambda: MEXICO.seguro(5), "al menos 12"),
        (lambda: MEXICO.anualidad([40, 101]), "edad límite del modelo, 101"),
        (lambda: PolizaDeVida(MEXICO, np.array([40, 5]), muerte=1), "edad debe ser al menos 12"),
        (lambda: PolizaDeVida(MEXICO, np.array([40, np.nan]), muerte=1), "posición 1"),
        (lambda: PolizaDeVida(MEXICO, 90, muerte=1).reserva(15), "edad 105"),
        (lambda: PolizaDeVida(MEXICO, 90, plazo=30, supervivencia=1).reserva(30), "edad límite"),
        (lambda: PolizaDeVida(BASE, 40, plazo=10, muerte=1, anios_de_prima=20), "usa anios_de_prima=10"),
        (lambda: PolizaDeVida(BASE, 40, supervivencia=1), "plazo=20"),
        (lambda: PolizaDeVida(BASE, 40), "no paga nada"),
        (lambda: PolizaDeVida(LEY, 40, muerte=1), "BaseTecnica"),
        (lambda: PolizaDeVida(BASE, [30, 40], muerte=[1, 2, 3]), "edad tiene 2 y muerte tiene 3"),
        (
            lambda: PolizaDeVida(
                BASE, 40, muerte=1, anios_de_prima=1, gastos=Gastos(proporcion_inicial=1)
            ).prima(),
            "se llevan todo",
        ),
        (
            lambda: PolizaDeVida(BASE, np.linspace(20, 60, 5001), plazo=1, muerte=1).valor_presente(),
            "5000 pólizas",
        ),
        (lambda: BaseTecnica(SELECTA, 0.05), r"seleccionada\(x\)"),
        (lambda: BASE.anualidad(40, m=1 / 12), "Mensual es m=12"),
        (lambda: BASE.anualidad(40, 5, garantia=10), "n=5"),
        (lambda: BASE.anualidad(40, 2.5, metodo="woolhouse-2"), "entero"),
        (lambda: BASE.seguro(40, 3, beneficio=lambda k: [1, 2, 3][k]), "k=3"),
        (lambda: BASE.seguro_por_causa(40, causa="muerte"), "Decrementos"),
        (lambda: Gastos(proporcion_inicial=60), "escribe 0.6"),
    ],
)
def test_el_error_dice_el_remedio(llamada, mensaje):
    with pytest.raises((ParametroInvalido, NoExiste), match=mensaje):
        llamada()


def test_un_monto_solo_se_pide_en_los_anios_cubiertos():
    def suma(k):
        return {3: 30, 4: 40}[k]

    esperado = sum(suma(k) * BASE.seguro(40, 1, diferido=k - 1) for k in (3, 4))
    poliza = PolizaDeVida(BASE, 40, diferido=2, plazo=2, muerte=suma)
    assert BASE.seguro(40, 2, diferido=2, beneficio=suma) == cerca(esperado)
    assert poliza.valor_presente().mean() == cerca(esperado)
    assert poliza.tabla()["reserva"][-1] == 0


def test_un_valor_perpetuo_que_diverge_es_infinito():
    assert BaseTecnica(CONSTANTE, Interes(delta=-0.02)).anualidad(40) == inf
    assert BaseTecnica(CONSTANTE, Interes(delta=-0.015)).seguro(40, momento=2) == inf
    assert BaseTecnica(LeyPareto(a=1, b=10), 0).anualidad(0) == inf
    assert BaseTecnica(LeyPareto(a=3, b=10), -0.001).seguro(0) == inf
    for crecimiento in (1.1, 1.5, 2):
        assert BaseTecnica(CONSTANTE, 0.05).anualidad(40, pago=lambda k, g=crecimiento: g**k) == inf


def test_un_valor_perpetuo_que_converge_despacio():
    assert BaseTecnica(CONSTANTE, Interes(delta=-0.019)).anualidad(40, m=inf) == cerca(1000)
    razon = 1.07 / 1.05 * math.exp(-0.02)
    assert BaseTecnica(CONSTANTE, 0.05).anualidad(40, pago=lambda k: 1.07**k) == cerca(1.07 / (1 - razon))
    pareto = BaseTecnica(LeyPareto(a=2, b=10), 0)
    assert (pareto.anualidad(0), pareto.seguro(0)) == cerca((100 * polygamma(1, 10), 1))
    with pytest.warns(AvisoDePrecision, match="se extrapoló"):
        pareto.anualidad(0, pago=lambda k: k)


def test_pagos_continuos_a_edades_y_plazos_fraccionarios():
    tabla, x, cortes = MEXICO.mortalidad, 61.3, np.arange(0.7, 9, 1)

    def integral(f):
        return quad(lambda t: 1.05**-t * tabla.px(x, t) * f(t), 0.4, 8.9, points=cortes, epsrel=1e-13)[0]

    assert MEXICO.anualidad(x, 8.5, diferido=0.4, m=inf) == cerca(integral(lambda t: 1))
    assert MEXICO.seguro(x, 8.5, diferido=0.4, m=inf) == cerca(integral(lambda t: tabla.mu(x + t)))
    # Con S(t) = √(1 − t/40), el cambio t = 40(1 − s²) quita el polo de la densidad.
    con_polo = quad(lambda s: 1.05 ** (-40 * (1 - s * s)), 0, 1, epsrel=1e-13)[0]
    assert BaseTecnica(DeMoivre(omega=100, alfa=0.5), 0.05).seguro(60, m=inf) == cerca(con_polo)


def test_woolhouse_con_tres_terminos():
    dotal, delta = BASE.dotal_puro(60, 10), BASE.interes.delta
    tercero = 143 / 1728 * (delta + LEY.mu(60) - dotal * (delta + LEY.mu(70)))
    formula = BASE.anualidad(60, 10) - 11 / 24 * (1 - dotal) - tercero
    assert BASE.anualidad(60, 10, m=12, metodo="woolhouse-3") == cerca(formula)
    vencida = BASE.anualidad(60, 10, m=12, metodo="woolhouse-3", anticipada=False)
    assert vencida == cerca(formula - (1 - dotal) / 12)


def test_temporal_preliminar_es_la_reserva_de_un_anio_despues():
    poliza, un_anio_despues = (
        PolizaDeVida(BASE, 40 + k, plazo=20 - k, muerte=9, supervivencia=9) for k in (0, 1)
    )
    t = np.array([0, 1, 4.5, 19])
    assert poliza.reserva(1 + t, "temporal-preliminar") == cerca(un_anio_despues.reserva(t))
    assert poliza.reserva(0, "temporal-preliminar") == 0


def test_con_primas_todo_el_plazo_zillmer_es_la_reserva_con_gastos():
    gastos = Gastos(inicial=500, renovacion=50, proporcion_inicial=0.6, proporcion_renovacion=0.02)
    poliza = PolizaDeVida(BASE, 45, muerte=1e5, gastos=gastos)
    assert poliza.reserva([0, 1, 30], "zillmer") == cerca(poliza.reserva([0, 1, 30]))


def test_una_renta_se_paga_durante_el_diferimiento_o_de_una_vez():
    assert PolizaDeVida(BASE, 65, renta=10).prima() == cerca(10 * BASE.anualidad(65))
    diferida = BASE.anualidad(45, diferido=20) / BASE.anualidad(45, 20)
    assert PolizaDeVida(BASE, 45, renta=10, diferido=20).prima() == cerca(10 * diferida)


def test_comisiones_distintas_en_polizas_iguales():
    proporciones = np.array([0.1, 0.5, 0.1])
    cartera = PolizaDeVida(BASE, 45, muerte=1, gastos=Gastos(proporcion_inicial=proporciones))
    assert cartera.prima() == cerca(BASE.seguro(45) / (BASE.anualidad(45) - proporciones))


def test_el_total_de_una_cartera_es_la_convolucion_de_sus_polizas():
    edades, sumas, t = [95, 95, 97], [100, 100, 250], [0, 0, 1]
    partes = [
        PolizaDeVida(MEXICO, x, muerte=s).perdida(k).atomos()
        for x, s, k in zip(edades, sumas, t, strict=True)
    ]
    casos = np.array(list(itertools.product(*(zip(*parte, strict=True) for parte in partes))))
    valores, masas = casos[..., 0].sum(axis=1), casos[..., 1].prod(axis=1)
    total = PolizaDeVida(MEXICO, edades, muerte=sumas).perdida(t)
    puntos = [-50, 0, 100, 250]
    assert total.sf(puntos) == pytest.approx([masas[valores > y].sum() for y in puntos], rel=1e-6)


def test_los_flujos_de_una_cartera_en_vigor_dan_su_reserva():
    cartera = PolizaDeVida(
        MEXICO, [30, 45, 80], plazo=[20, 10, 30], muerte=[5, 7, 9], supervivencia=[5, 0, 9]
    )
    t = [3, 0, 12]
    flujos, interes = cartera.flujos(t), MEXICO.interes
    al_principio = flujos["supervivencia"] - flujos["primas"]
    assert interes.valor_presente(al_principio + interes.v * flujos["muerte"]) == cerca(
        cartera.reserva(t).sum()
    )
    assert flujos["neto"] == cerca(-al_principio - flujos["muerte"])


def test_la_tabla_de_una_poliza():
    poliza = PolizaDeVida(BASE, 40, plazo=20, muerte=1000, supervivencia=1000)
    tabla = pd.DataFrame(poliza.tabla()).set_index("t")
    assert list(tabla.index) == list(range(21))
    assert tabla.en_riesgo[9] == cerca(1000 - poliza.reserva(10))
    assert tabla.saldada[10] == cerca(poliza.reserva(10) / BASE.dotal(50, 10))
    assert "<table" in poliza.tabla()._repr_html_()
    assert str(poliza.tabla()).encode("cp1252")


def test_conmutados():
    tabla, c = MEXICO.mortalidad, pd.DataFrame(MEXICO.conmutados())
    assert list(c.edad) == list(range(12, 101))
    assert c.Dx.values == cerca(1.05**-c.edad.values * tabla.lx(c.edad))
    assert c.Cx.values == cerca(1.05 ** -(c.edad.values + 1) * tabla.dx(c.edad))
    for suma, sumandos in (("Nx", "Dx"), ("Sx", "Nx"), ("Mx", "Cx"), ("Rx", "Mx")):
        assert c[suma].values == cerca(c[sumandos][::-1].cumsum()[::-1].values)


def test_la_fila_inventada_de_un_extracto_avisa_solo_si_pesa():
    base = BaseTecnica(TablaDeVida.desde_qx([0.02, 0.03, 0.05], edad_inicial=70), 0.05)
    temporal, vitalicia = (PolizaDeVida(base, 70, plazo=n, muerte=1) for n in (3, inf))
    assert temporal.prima() == cerca(base.seguro(70, 3) / base.anualidad(70, 3))
    assert temporal.perdida(1).mean() == cerca(temporal.tabla()["reserva"][1])
    for llamada in (
        lambda: base.seguro(70),
        lambda: base.anualidad(70, 5),
        lambda: base.dotal_puro(70, 4),
        lambda: vitalicia.reserva(1),
        base.conmutados,
        vitalicia.prima,
        vitalicia.valor_presente,
        vitalicia.perdida,
        vitalicia.tabla,
        vitalicia.flujos,
    ):
        with pytest.warns(AvisoDePrecision, match="cerrar=True") as avisos:
            llamada()
        assert len(avisos) == 1


def test_la_cartera_no_cambia_con_los_arreglos_de_entrada():
    edades = np.array([40, 50])
    cartera = PolizaDeVida(BASE, edades, muerte=1)
    edades[0], cartera.prima()[1] = 80, 0
    assert cartera.prima() == cerca(BASE.seguro([40, 50]) / BASE.anualidad([40, 50]))
    with pytest.raises(ValueError, match="read-only"):
        cartera.edad[0] = 80


def test_una_lista_de_primas_o_de_fechas_se_explica():
    with pytest.warns(AvisoDePrecision, match="total de 2 pólizas"):
        PolizaDeVida(BASE, 40, plazo=2, muerte=1000).perdida(prima=[1, 2])
    with pytest.raises(ParametroInvalido, match="una fecha cada vez"):
        PolizaDeVida(BASE, [30, 40], plazo=10, muerte=1).reserva(range(11))


def test_con_medio_periodo_no_hay_pagos_parciales():
    base = BaseTecnica(DeMoivre(omega=100), 0)
    assert base.anualidad(90, 2.5) == pytest.approx(1 + 0.9 + 0.8)
    assert base.anualidad(90, 2.5, anticipada=False) == pytest.approx(0.9 + 0.8)
