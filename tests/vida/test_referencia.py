"""Valores calculados aparte, desde las definiciones y con alta precisión. Tienen doce cifras.

Los casos `hard-` son errores que han tenido otras bibliotecas.
"""

from math import inf

import pytest
from scipy.optimize import brentq
from scipy.special import ndtri

from actuarial import FuerzaConstante, TablaDeVida, datos
from actuarial.vida import (
    BaseTecnica,
    Decrementos,
    Gastos,
    Interes,
    PolizaDeVida,
    UltimoSobreviviente,
    VidaConjunta,
    tasas_dependientes,
)
from tests.vida.modelos import BASE, ENFERMEDAD, LEY, SELECTA

SELECTA_A_LOS_50 = BaseTecnica(SELECTA.seleccionada(50), 0.05)
MEXICO, COLOMBIA = BaseTecnica(datos.tabla("mx-cnsf-2000-i"), 0.05), datos.tabla("co-rv08-hombres")
DOS_EDADES = TablaDeVida.desde_qx([0.25, 1], edad_inicial=40)
PAREJA = BaseTecnica(VidaConjunta([LEY, LEY], [60, 70]), 0.05)
DOTAL = PolizaDeVida(SELECTA_A_LOS_50, 50, plazo=20, muerte=500_000, supervivencia=500_000)
VIDA_ENTERA = PolizaDeVida(BASE, 45, muerte=100_000)
GASTOS = Gastos(inicial=500, renovacion=50, proporcion_inicial=0.6, proporcion_renovacion=0.02)
CON_GASTOS = PolizaDeVida(BASE, 45, muerte=100_000, gastos=GASTOS)


def prima_con_devolucion():
    base = BaseTecnica(LEY, 0.03)
    return 1000 * base.seguro(80, 2) / (base.anualidad(80, 2) - base.seguro(80, 2, beneficio=lambda k: k))


def prima_de_percentil():
    def percentil(prima):
        L = VIDA_ENTERA.perdida(prima=prima)
        return 1000 * L.mean() + ndtri(0.95) * 1000**0.5 * L.std()

    return brentq(percentil, 800, 1000, xtol=1e-11)


def reserva_recursiva(t):
    reserva = 0
    for q in SELECTA.seleccionada(50).qx(range(50, 50 + t)):
        reserva = ((reserva + DOTAL.prima()) * 1.05 - q * 500_000) / (1 - q)
    assert DOTAL.reserva(t) == pytest.approx(reserva, rel=1e-12)
    return reserva


def seguro_con_doble_indemnizacion():
    base = BaseTecnica(Decrementos({"accidente": 0.002, "otra": 0.01, "caida": 0.05}), Interes(delta=0.04))
    sumas = {"accidente": 2, "otra": 1}
    return sum(base.seguro_por_causa(40, 20, causa=c, m=inf, beneficio=suma) for c, suma in sumas.items())


def prima_de_enfermedad():
    enfermo, sano = (ENFERMEDAD.anualidad(60, 0.05, de="sano", en=e, n=10) for e in ("enfermo", "sano"))
    return (20_000 * enfermo + 50_000 * ENFERMEDAD.seguro(60, 0.05, de="sano", a="muerto", n=10)) / sano


CASOS = {
    "int-d12": (lambda: Interes(0.05).descuento_nominal(12), 0.0486911117872),
    "int-certain-monthly": (lambda: Interes(0.05).anualidad(10, m=12), 7.92930644399),
    "int-certain-decreasing": (lambda: Interes(0.03).valor_presente(range(100, 0, -10)), 504.630359374),
    "int-duration": (lambda: Interes(0.05).duracion([50] * 5 + [1050], range(1, 7)), 5.32947667063),
    "ins-whole": (lambda: BASE.seguro(40), 0.121059210869),
    "ins-term": (lambda: BASE.seguro(40, 20), 0.0146330427578),
    "ins-pure-endowment": (lambda: BASE.dotal_puro(40, 20), 0.366630047767),
    "ins-endowment": (lambda: BASE.dotal(40, 20), 0.381263090524),
    "ins-monthly-udd": (lambda: BaseTecnica(LEY.tabla(hasta=135), 0.05).seguro(80, m=12), 0.606401418898),
    "ins-continuous-exact": (lambda: BASE.seguro(80, m=inf), 0.607642653692),
    "ins-decreasing": (lambda: BASE.seguro(40, 20, beneficio=lambda k: 21 - k), 0.132429147337),
    "ins-select": (lambda: SELECTA_A_LOS_50.seguro(50), 0.189126108878),
    "ins-constant-force-var": (
        lambda: (
            PolizaDeVida(
                BaseTecnica(FuerzaConstante(0.02), Interes(delta=0.03)), 40, muerte=1000, m_muerte=inf
            )
            .valor_presente()
            .var()
        ),
        90000,
    ),
    "ann-due": (lambda: BASE.anualidad(65), 13.5497900377),
    "ann-temporary": (lambda: BASE.anualidad(40, 20), 12.993475099),
    "ann-immediate": (lambda: BASE.anualidad(80, anticipada=False), 7.54840560643),
    "ann-quarterly-exact": (lambda: BASE.anualidad(80, m=4), 8.16714760353),
    "ann-woolhouse-2": (lambda: BASE.anualidad(80, m=4, metodo="woolhouse-2"), 8.17340560643),
    "ann-continuous": (lambda: BASE.anualidad(60, m=inf), 14.3997401693),
    "ann-deferred": (lambda: BASE.anualidad(45, diferido=20), 4.87708851759),
    "ann-select": (lambda: SELECTA_A_LOS_50.anualidad(51), 16.847177376),
    "dist-discrete-p95": (lambda: PolizaDeVida(BASE, 40, muerte=1).valor_presente().ppf(0.95), 0.28124073495),
    "loss-sd": (lambda: PolizaDeVida(BASE, 45, muerte=200_000).perdida().std(), 25441.6948477),
    "prem-net-select": (lambda: DOTAL.prima(), 15114.3251714),
    "prem-refund": (lambda: prima_con_devolucion(), 35.3592228619),
    "prem-gross": (lambda: CON_GASTOS.prima(), 977.595380279),
    "prem-portfolio": (lambda: prima_de_percentil(), 888.346513394),
    "res-prospective": (lambda: DOTAL.reserva(10), 190339.445488),
    "res-recursive": (lambda: reserva_recursiva(11), 214757.143705),
    "res-expense": (lambda: CON_GASTOS.reserva(5) - VIDA_ENTERA.reserva(5), -971.81385456),
    "res-zillmer": (
        lambda: PolizaDeVida(
            BASE, 40, plazo=30, muerte=1000, supervivencia=1000, gastos=Gastos(inicial=35)
        ).reserva(10, "zillmer"),
        164.543917537,
    ),
    "two-joint-annuity": (lambda: PAREJA.anualidad(0), 11.2219593547),
    "two-joint-insurance": (lambda: PAREJA.seguro(0), 0.465620983109),
    "two-reversionary": (
        lambda: BaseTecnica(UltimoSobreviviente(LEY, [60, 70]), 0.05).anualidad(0) - BASE.anualidad(70),
        3.68211494592,
    ),
    "two-contingent": (lambda: PAREJA.seguro_por_causa(0, causa=0, m=inf), 0.114341131152),
    "dec-dependent-single-udd": (lambda: tasas_dependientes([0.01, 0.03, 0.06], "uniforme")[0], 0.009556),
    "dec-dependent-constant": (lambda: tasas_dependientes([0.01, 0.03, 0.06])[0], 0.00955295297514),
    "dec-insurance": (lambda: seguro_con_doble_indemnizacion(), 0.119407823997),
    "ms-p00": (lambda: ENFERMEDAD.probabilidad(60, 10, de="sano", a="sano"), 0.591060129668),
    "ms-death": (lambda: ENFERMEDAD.seguro(60, 0.05, de="sano", a="muerto"), 0.462346534141),
    "ms-premium": (lambda: prima_de_enfermedad(), 3209.30258813),
    "imp-survival": (
        lambda: (
            datos.tabla("es-pasem2020-mujeres").con_mejora(0.015, anio_base=2020, nacimiento=1960).px(65, 20)
        ),
        0.833354443278,
    ),
    "hard-last-age-annuity": (lambda: MEXICO.anualidad(100, m=12), 0.533688991597),
    "hard-last-age-insurance": (lambda: MEXICO.seguro(100, m=inf), 0.975996872109),
    "hard-term-past-omega": (lambda: MEXICO.dotal(90, 30), 0.762633451971),
    "hard-deferred-past-end": (lambda: MEXICO.anualidad(90, diferido=15, m=12), 0),
    "hard-zero-interest-annuity": (lambda: BaseTecnica(COLOMBIA, 0).anualidad(62, m=12), 21.3687835889),
    "hard-zero-interest-insurance": (
        lambda: BaseTecnica(TablaDeVida.desde_lx(range(100, -1, -10)), 0).seguro(6.2, m=2),
        1,
    ),
    "hard-zero-term": (lambda: MEXICO.dotal(40, 0), 1),
    "hard-first-age-12": (lambda: MEXICO.seguro(12), 0.0651192580048),
    "hard-unclosed-table": (
        lambda: BaseTecnica(
            TablaDeVida.desde_qx([0.1, 0.2, 0.3], edad_inicial=60, cerrar=True), 0.05
        ).anualidad(60),
        2.94557823129,
    ),
    "hard-variance-whole": (
        lambda: PolizaDeVida(BaseTecnica(DOS_EDADES, 0.05), 40, muerte=1).valor_presente().var(),
        0.000385641785059,
    ),
    "hard-variance-endowment": (
        lambda: (
            PolizaDeVida(BaseTecnica(DOS_EDADES, 0), 40, plazo=1, muerte=2, supervivencia=1)
            .valor_presente()
            .var()
        ),
        0.1875,
    ),
    "hard-growth-equals-interest": (
        lambda: BaseTecnica(COLOMBIA.recargada(0.75), 0.04).anualidad(15, pago=lambda k: 1.04 ** (k - 1)),
        68.5574172586,
    ),
}


@pytest.mark.parametrize("caso", CASOS)
def test_valor_de_referencia(caso):
    calcular, esperado = CASOS[caso]
    assert calcular() == pytest.approx(esperado, rel=1e-7 if caso.startswith("ms-") else 1e-10, abs=0)
