"""Una masa mucho menor que sus vecinas conserva sus cifras, o avisa."""

import itertools
import math

import numpy as np
import pytest
from scipy import stats

import actuarial as ac
from actuarial.seguro.agregados._motor.masas_directas import MasasDirectas
from tests.contrato import por_pickle
from tests.seguro.agregados.oraculos import cartera, coinciden

MONTOS, P = np.array([100, 250, 1001]), np.array([0.5, 0.3, 0.2])


def compuesta(N, puntos):
    """Σ P(N = n) f^(*n), con todos los n que caben."""
    total, potencia = np.zeros(puntos), np.r_[1.0, np.zeros(puntos - 1)]
    for p in N.pmf(np.arange(puntos // MONTOS[0] + 1)):
        total += p * potencia
        potencia = sum(q * np.r_[np.zeros(a), potencia[:-a]] for a, q in zip(MONTOS, P, strict=True))
    return total


@pytest.mark.parametrize("por_unidad", [1, 100])
@pytest.mark.parametrize(
    ("N", "referencia"),
    [
        (ac.Poisson(3), stats.poisson(3)),
        (ac.Poisson(50), stats.poisson(50)),
        (ac.Binomial(200, 0.1), stats.binom(200, 0.1)),
        (ac.BinomialNegativa(r=2, p=0.4), stats.nbinom(2, 0.4)),
        (ac.Geometrica(0.3, desde=1), stats.geom(0.3)),
    ],
    ids=range(5),
)
def test_todas_las_masas_tienen_precision_relativa_y_las_imposibles_valen_cero(N, referencia, por_unidad):
    S, masas = ac.ModeloColectivo(N, ac.Discreta(MONTOS / por_unidad, P)), compuesta(referencia, 16_000)
    k = np.flatnonzero((masas > 1e-30) & (masas < 1e-10))
    for i in k[:: k.size // 5]:
        coinciden(S.pmf(i / por_unidad), masas[i])
    coinciden(S.logpmf(k / por_unidad), np.log(masas[k]))
    coinciden(S.pmf(np.arange(masas.size) / por_unidad), masas)
    coinciden(por_pickle(S).pmf(k / por_unidad), masas[k])


def test_una_cartera_con_un_sumando_que_puede_ser_negativo():
    sumas, q = np.r_[np.arange(10, 610, 10), 7, 13], np.r_[np.linspace(0.01, 0.6, 60), 1e-14, 1e-12]
    S = ac.Suma([ac.ModeloIndividual(q, sumas), ac.Discreta([-20, 0], [0.3, 0.7])])
    masas = cartera(np.r_[q, 0.7], np.r_[sumas, 20])
    coinciden(S.pmf(np.arange(masas.size) - 20), masas)


def test_si_recalcularla_es_caro_una_masa_suelta_avisa_y_una_tabla_no():
    # Los siniestros de 1 y los de 1000 son dos Poisson independientes.
    S = ac.ModeloColectivo(ac.Poisson(500), ac.Discreta([1, 1000], [0.001, 0.999]))
    exactas = stats.poisson.pmf(500, 499.5) * stats.poisson.pmf(np.arange(100), 0.5)
    coinciden(S.pmf(500_002), exactas[2])
    with pytest.warns(ac.AvisoDePrecision, match="redondeo") as avisos:
        masa = S.pmf(500_011)
    assert abs(masa / exactas[11] - 1) <= avisos[0].message.error
    for pregunta in (S.pmf, S.logpmf):
        for x in (500_020, [500_000, 500_020], 500_020 + np.arange(50)):
            with pytest.warns(ac.AvisoDePrecision):
                pregunta(x)
    np.testing.assert_allclose(S.pmf(500_000 + np.arange(100)), exactas, rtol=1e-6, atol=1e-15)


def test_un_total_imposible_y_lejano_vale_cero_sin_aviso():
    S = ac.ModeloColectivo(ac.Poisson(30), ac.Discreta([10_000, 20_000, 50_001], P))
    assert S.pmf(600_500) == 0  # Harían falta 500 siniestros de 50 001.
    assert S.logpmf(600_500) == -math.inf


def test_los_totales_imposibles_de_una_cartera():
    sumas, polizas = [7, 30, 101], [5, 2, 6]
    posibles = {int(np.dot(n, sumas)) for n in itertools.product(*(range(n + 1) for n in polizas))}
    imposibles = MasasDirectas(ac.ModeloIndividual(0.1, sumas, polizas)._terminos, 1.0).imposibles
    assert set(np.flatnonzero(~imposibles(np.arange(800.0))).tolist()) == posibles
