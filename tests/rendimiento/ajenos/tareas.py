"""Las tareas de `pares.py`, hechas con aggregate y gemact. Corre en el entorno de esas bibliotecas.

Lee el nombre de una tarea por línea, y responde con sus segundos de CPU y sus valores.
"""

import contextlib
import sys
import time
import warnings

import numpy as np
import twiggy
from aggregate import build
from gemact import Frequency, LossModel, Severity

NIVEL = 0.995


def con_aggregate(programa):
    """Con sus opciones por omisión: elige la retícula por sí misma."""
    S = build(programa)
    return S.q(NIVEL), S.tvar(NIVEL)


def con_gemact():
    """gemact pide la retícula, y no trae el TVaR: sale de su media y de las masas hasta el VaR."""
    severidad = Severity("lognormal", {"scale": np.exp(7), "shape": 1.5})
    modelo = LossModel(
        frequency=Frequency("poisson", {"mu": 100}),
        severity=severidad,
        aggr_loss_dist_method="fft",
        n_aggr_dist_nodes=2**16,
        n_sev_discr_nodes=2**16,
        sev_discr_step=200,
    )
    var, ley = float(modelo.ppf(NIVEL)), modelo.dist[0]
    exceso = 100 * severidad.model.mean() - var + ley.pmf @ np.maximum(var - ley.nodes, 0)
    return var, var + exceso / (1 - NIVEL)


def ruina_lomax():
    psi = build("agg R 1 claim sev 2 * lomax 3 poisson").pollaczeck_khinchine(0.2).ruin
    return np.interp(np.arange(1.0, 1001), psi.index, psi)[[0, 9, 99, 999]]


TAREAS = {
    "aggregate_lognormal": lambda: con_aggregate(f"agg L 100 claims sev {np.exp(7)} * lognorm 1.5 poisson"),
    "aggregate_gamma": lambda: con_aggregate("agg G 10000 claims sev 100 * gamma 2 poisson"),
    "aggregate_lomax": ruina_lomax,
    "gemact_lognormal": con_gemact,
}

if __name__ == "__main__":
    twiggy.emitters.clear()  # La bitácora de gemact.
    warnings.simplefilter("ignore")
    np.ones(4_000_000)  # Como en `cronometrar`: así no se miden fallos de página.
    for linea in sys.stdin:
        with contextlib.redirect_stdout(sys.stderr):
            inicio = time.process_time()
            valores = TAREAS[linea.strip()]()
        print(time.process_time() - inicio, *map(float, valores), flush=True)
