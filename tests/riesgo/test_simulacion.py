"""Las trayectorias, los tiempos de ruina, los déficits y el intervalo de confianza."""

import io
import math
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from actuarial import CramerLundberg, Discreta, Exponencial, ParametroInvalido, RuinaDiscreta
from actuarial._numerico import progreso

MODELO = CramerLundberg(Exponencial(media=2), tasa=3, carga=0.2)


def test_tiempos_y_deficits():
    resultado = MODELO.simular(4, 10, 40_000, random_state=1)
    assert resultado.ruinas == resultado.tiempos.size == resultado.deficits.size
    assert stats.kstest(resultado.deficits, "expon", (0, 2)).pvalue > 1e-4
    for t in (0.5, 3, 10):
        assert stats.binomtest(int((resultado.tiempos <= t).sum()), 40_000, MODELO.ruina(4, t)).pvalue > 1e-4
    assert_allclose(resultado.intervalo, stats.binomtest(resultado.ruinas, 40_000).proportion_ci(), rtol=1e-9)


def test_intervalo_sin_ruinas_y_sin_supervivientes():
    assert_allclose(MODELO.simular(1e4, 1, 500, 1).intervalo, [0, 1 - 0.025 ** (1 / 500)], rtol=1e-12)
    perdido = RuinaDiscreta(Discreta([2, 3], [0.5, 0.5]), prima=1)
    assert_allclose(perdido.simular(0, 1, 500, 1).intervalo, [0.025 ** (1 / 500), 1], rtol=1e-12)
    assert MODELO.simular(0, 0, 50, 1).ruinas == 0


def test_la_semilla_fija_el_resultado():
    uno, igual, otro = (MODELO.simular(4, 10, 100, semilla).tiempos.tolist() for semilla in (1, 1, 2))
    assert uno == igual != otro


def test_los_caminos_son_parte_de_la_muestra():
    resultado = MODELO.simular(1, 10, 7, random_state=1)
    assert len(resultado.caminos) == 7
    assert resultado.tiempos.tolist() == [c.tiempo_de_ruina for c in resultado.caminos if c.valores.min() < 0]


def test_una_trayectoria_sube_con_la_prima_y_cae_con_los_siniestros():
    camino = MODELO.trayectoria(0, 30, random_state=3)
    subidas, esperas = np.diff(camino.valores), np.diff(camino.tiempos)
    assert_allclose(subidas[::2], MODELO.prima * esperas[::2], atol=1e-12)
    assert_allclose(subidas[1::2], -camino.reclamaciones, atol=1e-12)
    assert not esperas[1::2].any()
    instantes, caidas = camino.descensos()
    assert (instantes[0], caidas[0]) == (camino.tiempo_de_ruina, camino.deficit)
    assert_allclose(caidas.sum(), -camino.valores.min(), rtol=1e-12)


def test_quedar_en_cero_no_es_arruinarse():
    en_decimos = RuinaDiscreta(Discreta([0.1, 0.3], [0.5, 0.5]), prima=0.2).simular(0.3, 200, 2000, 1)
    en_enteros = RuinaDiscreta(Discreta([1, 3], [0.5, 0.5]), prima=2).simular(3, 200, 2000, 1)
    assert en_decimos.tiempos.tolist() == en_enteros.tiempos.tolist()
    assert set(en_enteros.deficits) == {1}


@pytest.mark.parametrize("terminal", [True, False])
def test_la_barra_solo_sale_en_una_terminal(monkeypatch, terminal):
    salida = io.StringIO()
    salida.isatty = lambda: terminal
    monkeypatch.setattr(sys, "stderr", salida)
    monkeypatch.delitem(sys.modules, "ipykernel", raising=False)
    monkeypatch.setattr(progreso, "ESPERA", 0)
    MODELO.simular(4, 10, 100, 1)
    assert ("Simulando" in salida.getvalue()) == terminal


@pytest.mark.parametrize(
    ("argumentos", "mensaje"),
    [
        ((1, math.inf, 10), "ruina"),
        ((-1, 1, 10), "u debe"),
        ((1, 1, 0), "trayectorias"),
        ((1, 1, 2.5), "entero"),
        ((1, 1e6, 1e6), "límite"),
        ((1, 1, 10, "x"), "random_state"),
    ],
)
def test_argumentos_invalidos(argumentos, mensaje):
    with pytest.raises(ParametroInvalido, match=mensaje):
        MODELO.simular(*argumentos)


def test_el_error_estandar_es_la_dispersion_entre_simulaciones():
    modelo = CramerLundberg(Exponencial(media=1), carga=0.2)
    resultados = [modelo.simular(1, 2, 200, random_state=semilla) for semilla in range(200)]
    dispersion = np.std([resultado.probabilidad for resultado in resultados], ddof=1)
    # La desviación de 200 valores tiene un error relativo del 5 %.
    assert np.mean([r.error_estandar for r in resultados]) == pytest.approx(dispersion, rel=0.2)
