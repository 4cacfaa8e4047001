"""Compara con lo que `registrar.R` tomó de los paquetes survival y fitdistrplus."""

import csv
import math
import warnings
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from numpy.testing import assert_allclose

import actuarial as a

FAMILIAS = {
    "gamma": a.Gamma,
    "weibull": a.Weibull,
    "lnorm": a.Lognormal,
    "llogis": a.LogLogistica,
    "burr": a.Burr,
    "invgamma": a.GammaInversa,
    "invgauss": a.InversaGaussiana,
    "pareto": a.Lomax,
}
PRIMER_PARAMETRO = {"lnorm": "mu", "llogis": "gamma", "burr": "alfa", "invgauss": "media", "pareto": "alfa"}
CORTES = [0, 1.5, 2.5, 4, 7, math.inf]


def cada_fila(nombre):
    _, *lineas = (Path(__file__).parent / "valores" / f"{nombre}.csv").read_text("utf-8").splitlines()
    filas = [
        SimpleNamespace(
            **{c: t if c in ("familia", "caso") else np.array(t.split(), float) for c, t in f.items()}
        )
        for f in csv.DictReader(lineas)
    ]
    return pytest.mark.parametrize("r", filas, ids=[f"{nombre}.csv:{i + 3}" for i in range(len(filas))])


@cada_fila("curvas")
def test_survfit(r):
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "En .* mueren todos")
        curva = a.kaplan_meier(r.salidas, r.eventos, entradas=r.entradas)
    assert curva.en_riesgo[: r.t.size].tolist() == r.en_riesgo.tolist()
    assert_allclose([curva.sf(r.t), curva.error(r.t)], [r.sf, r.error], rtol=1e-12)
    assert_allclose(curva.nelson_aalen(r.t), r.acumulada, rtol=1e-12)
    assert_allclose(curva.error_de_nelson_aalen(r.t), r.error_acumulada, rtol=1e-12)
    for metodo, extremos in ("log-log", r.loglog), ("lineal", r.lineal), ("log", r.log):
        assert_allclose(np.concatenate(curva.intervalo(r.t, 0.9, metodo=metodo)), extremos, rtol=1e-11)


@cada_fila("curvas")
def test_pyears(r):
    tasas = a.tasas_brutas(r.entradas, r.salidas, r.eventos, desde=60, hasta=74, admitir_vacias=True)
    assert_allclose(tasas.exposicion, r.exposicion, rtol=1e-12)
    assert tasas.muertes.tolist() == r.muertes.tolist()


@cada_fila("ajustes")
def test_fitdist(r):
    familia = FAMILIAS[r.familia]
    if r.caso == "agrupada":
        grupo = np.searchsorted(CORTES, r.x) - 1
        ajuste = a.ajustar_agrupados(familia, CORTES, np.bincount(grupo, minlength=5))
    else:
        opciones = {
            "fija": {"fijos": {PRIMER_PARAMETRO.get(r.familia, "forma"): r.fijo[0]}},
            "percentiles": {"metodo": "percentiles", "niveles": [0.2, 0.8]},
            "momentos": {"metodo": "momentos"},
        }
        ajuste = a.ajustar(familia, r.x, censurado_en=r.limite[0], **opciones.get(r.caso, {}))
    # R deriva con un paso fijo de 0.001, y de ahí salen las tolerancias.
    assert_allclose(list(ajuste.parametros.values()), r.parametros, rtol=1e-5)
    assert ajuste.log_verosimilitud == pytest.approx(
        r.log_verosimilitud[0], rel=1e-11 if r.errores.size else 1e-6
    )
    if r.errores.size:
        assert_allclose(list(ajuste.errores.values()), r.errores, rtol=2e-4)
    if r.bondad.size:
        prueba = ajuste.bondad(cortes=CORTES)
        assert_allclose([prueba.ks, prueba.ad, prueba.ji_cuadrada, prueba.p_ji_cuadrada], r.bondad, rtol=1e-5)
