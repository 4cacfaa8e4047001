"""Una distribución escrita por un lector: con lo mínimo funciona, y sin ello se rechaza."""

import math
import re
from pathlib import Path

import numpy as np
import pytest

import actuarial as ac
from actuarial._numerico.colas import Cola
from actuarial.probabilidad._nucleo import Nucleo
from actuarial.probabilidad._protocolo import Protocolo
from tests.contrato import comprobar_contrato

GUIA = (Path(__file__).parents[2] / "docs/guia/arquitectura.md").read_text(encoding="utf-8")
EXPONENCIAL = {
    "soporte": lambda self: (0, math.inf),
    "cdf": lambda self, x: -np.expm1(-x),
    "sf": lambda self, x: np.exp(-x),
    "pdf": lambda self, x: np.exp(-x),
}


def subclase(cantidades, sufijo, **otros):
    return type("Mia", (ac.Distribucion,), {f"_{c}{sufijo}": EXPONENCIAL[c] for c in cantidades} | otros)


@pytest.mark.parametrize("sufijo", ["_formula", ""])
def test_con_lo_obligatorio_funciona(sufijo):
    X = subclase(EXPONENCIAL, sufijo)()
    assert (X.median(), X.var(), X.mgf(0.5)) == pytest.approx((math.log(2), 1, 2), rel=1e-9)
    # Con dos sumandos exponenciales, S(x) = (1 + x) exp(−x).
    assert ac.ModeloColectivo(ac.Constante(2), X).sf(3) == pytest.approx(4 * math.exp(-3), rel=1e-6)


@pytest.mark.parametrize("sufijo", ["_formula", ""])
@pytest.mark.parametrize("falta", EXPONENCIAL)
@pytest.mark.parametrize("otros", [{}, {"__init__": lambda self: None}])
def test_sin_lo_obligatorio_se_rechaza_al_construirla(falta, sufijo, otros):
    with pytest.raises(TypeError, match=f"Mia no se puede construir.*_{falta}_formula"):
        subclase(EXPONENCIAL.keys() - {falta}, sufijo, **otros)()


def test_los_nombres_anteriores_se_usan_y_llegan_a_super():
    class Antigua(subclase(EXPONENCIAL, "")):
        def _colas(self):
            return Cola(), Cola(fgm=1)

        def _momento(self, k):
            return 123.0 if k == 3 else super()._momento(k)

    assert (Antigua().moment(3), Antigua().moment(2)) == pytest.approx((123, 2), rel=1e-9)


def test_la_familia_de_la_guia_cumple_el_contrato():
    nombres = {"__name__": __name__}
    exec(re.search(r"(?s)```python\n([^`]*class Rayleigh[^`]*)```", GUIA)[1], nombres)
    X = 2 * nombres["Rayleigh"](escala=500)
    assert repr(X) == "Rayleigh(escala=1000)"
    assert X.mean() == pytest.approx(500 * math.sqrt(math.pi), rel=1e-9)
    comprobar_contrato(X)
    # El estimador de máxima verosimilitud es la raíz de la media de los cuadrados.
    datos = np.array([300.0, 500, 900, 1400, 2000])
    ajuste = ac.ajustar(nombres["Rayleigh"], datos)
    assert ajuste.parametros["escala"] == pytest.approx(math.sqrt(np.mean(datos**2)), rel=1e-6)


def test_la_guia_nombra_todo_el_protocolo_y_todo_el_nucleo():
    formulas = {nombre[1:-8] for nombre in vars(Protocolo) if nombre.endswith("_formula")}
    miembros = {nombre for nombre in vars(Nucleo) if not nombre.startswith("_")} - {"X"}
    for seccion, nombres in (("Las fórmulas", formulas), ("El núcleo", miembros)):
        texto = GUIA.split(f"### {seccion}")[1].split("\n#")[0]
        assert nombres - set(re.findall(r"`(\w+)`", texto)) == set()


class RayleighPropia(ac.Distribucion):
    def __init__(self, escala):
        self.escala = escala

    def _soporte_formula(self):
        return 0, np.inf

    def _logsf_formula(self, x):
        return -((x / self.escala) ** 2)

    def _logpdf_formula(self, x):
        return np.log(2 * x / self.escala**2) + self._logsf_formula(x)


def rayleigh(escala):
    return ac.Continua(lambda x: 2 * x / escala**2 * np.exp(-((x / escala) ** 2)), (0, np.inf))


@pytest.mark.parametrize(("familia", "inicio"), [(RayleighPropia, None), (rayleigh, {"escala": 300})])
def test_se_ajusta_una_familia_escrita_solo_con_nombres_publicos(familia, inicio):
    # El estimador es la raíz de la media de x², y su error, escala / (2 √n).
    ajuste = ac.ajustar(familia, [100, 500, 700], inicio=inicio)
    assert ajuste.parametros["escala"] == pytest.approx(500, rel=1e-8)
    assert ajuste.errores["escala"] == pytest.approx(250 / np.sqrt(3), rel=1e-6)
