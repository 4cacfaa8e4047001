"""Las primas de distorsión de un total de cola pesada, contra un cálculo sin retículas ni FFT."""

import math

import numpy as np
import pytest
from scipy import special

from actuarial import Lomax, ModeloColectivo, Poisson, primas


def supervivencia(media, alfa, x):
    """La de una Poisson compuesta de Lomax de escala 1, con alfa semientero.

    Se invierte la transformada de Laplace a lo largo de su corte, el eje negativo. En −t, la del monto
    tiene parte real ₁F₁(1; 1 − α; −t) y parte imaginaria ±π t^α exp(−t) / Γ(α).
    """
    t = np.exp(np.arange(-130, 5, 0.04))
    real, imaginaria = special.hyp1f1(1, 1 - alfa, -t), np.pi * t**alfa * np.exp(-t) / math.gamma(alfa)
    return np.exp(-np.outer(x, t)) @ (np.exp(media * (real - 1)) * np.sin(media * imaginaria)) * 0.04 / np.pi


@pytest.mark.parametrize(("media", "alfa", "rho"), [(3, 2.5, 1.6), (5, 1.5, 1.2)])
def test_poisson_compuesta_de_lomax(media, alfa, rho):
    x = np.exp(np.arange(-30, 100, 0.1))
    S, anchos = supervivencia(media, alfa, x), 0.1 * 1000 * x
    assert S @ anchos == pytest.approx(1000 * media / (alfa - 1), rel=1e-9)  # El oráculo da la media.
    total = ModeloColectivo(Poisson(media), Lomax(alfa=alfa, escala=1000))
    assert primas.riesgo_proporcional(total, rho) == pytest.approx(S ** (1 / rho) @ anchos, rel=1e-6)
    assert primas.wang(total, 0.5) == pytest.approx(special.ndtr(special.ndtri(S) + 0.5) @ anchos, rel=1e-6)
    assert primas.riesgo_proporcional(total, alfa) == math.inf
