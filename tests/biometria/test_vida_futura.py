"""La vida futura es una distribución completa, venga del modelo que venga."""

import math

import numpy as np
import pytest
from scipy.integrate import quad

from actuarial import (
    DeMoivre,
    FuerzaConstante,
    Gamma,
    Gompertz,
    LeyPareto,
    LeyWeibull,
    Makeham,
    Supervivencia,
    TablaDeVida,
    datos,
)
from tests.contrato import comprobar_contrato

ABREVIADA = TablaDeVida.desde_qx([0.03, 0.004, 0.1, 1], edades=[0, 1, 5, 60], ax={0: 0.1, 5: 40, 60: 19})
GOMPERTZ = Gompertz(B=3e-4, c=1.07)
VIDAS = {
    "De Moivre": lambda: DeMoivre(omega=100, alfa=0.5).vida_futura(36),
    "Gompertz": lambda: GOMPERTZ.vida_futura(65),
    "Gompertz a los 400": lambda: GOMPERTZ.vida_futura(400),
    "Makeham": lambda: Makeham(A=7e-4, B=5e-5, c=1.1).vida_futura(0),
    "Weibull": lambda: LeyWeibull(k=5e-10, n=4).vida_futura(30.5),
    "Weibull decreciente": lambda: LeyWeibull(k=0.1, n=-0.5).vida_futura(0),
    "tabla real": lambda: datos.tabla("mx-cnsf-2000-i").vida_futura(64.7),
    "Balducci": lambda: TablaDeVida.desde_qx([0.2, 0.9], fraccion="balducci", cerrar=True).vida_futura(0.1),
    "años sin muertes": lambda: TablaDeVida.desde_qx(
        [0, 0.5, 0, 0.3], fraccion="constante", cerrar=True
    ).vida_futura(0),
    "grupo abierto": lambda: ABREVIADA.vida_futura(0),
    "función": lambda: Supervivencia.desde_funcion(lambda x: np.sqrt(1 - x / 100), (0, 100)).vida_futura(36),
    "cola pesada": lambda: Supervivencia.desde_funcion(lambda x: (1 + x / 9) ** -2.5).vida_futura(3),
    "fuerza con salto": lambda: Supervivencia.desde_fuerza(lambda x: 0.01 + 0.03 * (x > 60.3)).vida_futura(
        50
    ),
    "fuerza truncada": lambda: Supervivencia.desde_fuerza(lambda x: x / 2000, (20, 60)).vida_futura(25),
    "distribución": lambda: Supervivencia.desde_distribucion(Gamma(forma=2, escala=40)).vida_futura(60),
}


@pytest.mark.parametrize("nombre", VIDAS)
def test_contrato(nombre):
    comprobar_contrato(VIDAS[nombre]())


@pytest.mark.parametrize("fraccion", ["uniforme", "constante", "balducci"])
@pytest.mark.parametrize("final", [[], [0]])
def test_el_ultimo_anio_de_la_tabla_no_se_pierde(fraccion, final):
    tabla = TablaDeVida.desde_lx([*range(100, 0, -10), *final], fraccion=fraccion, cerrar=True)
    for x in (*range(10), 8.5, 9.75):
        T = tabla.vida_futura(x)
        assert T.support() == (0, 10 - x)
        assert T.expect(np.ones_like) == pytest.approx(1, rel=1e-12)
        assert T.mean() == pytest.approx(tabla.ex(x), rel=1e-12)


@pytest.mark.parametrize("alfa", [0.3, 2.5])
def test_la_densidad_de_de_moivre_integra_su_probabilidad_de_muerte(alfa):
    ley = DeMoivre(omega=100, alfa=alfa)
    for t in (1, 50, 99):
        assert quad(ley.vida_futura(0).pdf, 0, t)[0] == pytest.approx(1 - (1 - t / 100) ** alfa, rel=1e-10)
        assert ley.qx(0, t) == pytest.approx(1 - (1 - t / 100) ** alfa, rel=1e-12)


def test_cada_modelo_conoce_su_cola():
    assert ABREVIADA.vida_futura(70).mgf([1 / 38, 1 / 19]) == pytest.approx([2, math.inf], rel=1e-9)
    assert LeyWeibull(k=0.5, n=0).vida_futura(3).mgf([0.25, 0.5]) == pytest.approx([2, math.inf], rel=1e-9)
    assert LeyWeibull(k=0.5, n=-0.1).vida_futura(3).mgf(1e-6) == math.inf
    assert FuerzaConstante(0.04).vida_futura(30).var() == pytest.approx(625, rel=1e-12)
    T = LeyPareto(a=2, b=10).vida_futura(20)
    assert (T.mean(), T.var()) == (pytest.approx(30, rel=1e-12), math.inf)


def test_valor_presente_de_un_seguro_de_vida_entera():
    tabla, delta = datos.tabla("co-rv08-hombres"), math.log(1.04)
    k = np.arange(80)
    esperado = 0.04 / delta * (1.04 ** -(k + 1) * tabla.qx(40, diferido=k)).sum()  # Con muertes uniformes.
    T = tabla.vida_futura(40)
    assert T.mgf(-delta) == pytest.approx(esperado, rel=1e-9)
    assert T.transformar(lambda t: 1.04**-t).mean() == pytest.approx(esperado, rel=1e-9)
    assert repr(GOMPERTZ.vida_futura(65)) == "Gompertz(B=0.0003, c=1.07).vida_futura(65)"
