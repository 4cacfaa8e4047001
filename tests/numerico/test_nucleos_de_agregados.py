"""Los núcleos de los totales, contra sus definiciones escritas de la forma más directa."""

import math

import mpmath
import numpy as np
import pytest

from actuarial._numerico import espectro, medidas, recursiones

AZAR = np.random.default_rng(0)
J = np.arange(4500)


@pytest.mark.parametrize("con_d", [False, True])
@pytest.mark.parametrize(
    "f",
    [1 / (1.0 + J) ** 2.5, np.exp(-J / 30), (J % 700 == 0) * 1.0, AZAR.random(300), np.ones(2)],
    ids=["pesada", "ligera", "con huecos", "corta", "mínima"],
)
def test_la_recursion_por_bloques_es_el_doble_ciclo(f, con_d):
    f = f / f.sum()
    c, d = 3 * np.arange(f.size) * f, 0.5 * f * con_d
    g = np.full(f.size, math.exp(-3))
    for k in range(1, f.size):
        g[k] = (c[1 : k + 1] + k * d[1 : k + 1]) @ g[k - 1 :: -1] / k
    np.testing.assert_allclose(recursiones.recursion(c, -3, d if con_d else None), g, rtol=1e-11)


def test_la_recursion_reescala_tambien_los_terminos_lejanos():
    f = np.r_[0.0, 1 / J[1:] ** 4.0]
    f /= f.sum()
    esperadas = np.fft.irfft(np.exp(2000 * (np.fft.rfft(f, 2**15) - 1)))[: f.size]
    np.testing.assert_allclose(recursiones.recursion(2000 * J * f, -2000), esperadas, rtol=1e-8, atol=1e-14)


def test_la_transformada_fuera_de_la_reticula():
    x, masas, k = AZAR.uniform(-3000, 9000, 50), AZAR.random(50) / 25, np.arange(200)
    directa = np.exp(-2j * np.pi * np.outer(k, x) / 4096) @ masas
    np.testing.assert_allclose(espectro.transformar(x, masas, 4096)[:200], directa, rtol=0, atol=1e-11)


def test_log1p_complejo_y_polinomio():
    z = np.array([1e-20 + 1e-18j, -1e-9 + 0.3j, -3 + 1j])
    np.testing.assert_allclose(espectro.log1p(z).real, [float(mpmath.log1p(w).real) for w in z], rtol=1e-14)
    coeficientes, z = AZAR.random(1000), 0.999 * np.exp(1j * AZAR.random(9))
    np.testing.assert_allclose(
        espectro.polinomio(coeficientes, z), np.polyval(coeficientes[::-1], z), rtol=1e-11
    )


@pytest.mark.parametrize(
    ("valores", "paso"),
    [
        ([100000, 250000], 50000),
        ([0, 0.1, 0.25], 0.05),
        ([1 / 3, -1 / 7], 1 / 21),
        ([1234567.89, 0.03, 55.5], 0.03),
        ([3e-12, 4.5e-12], 1.5e-12),
        ([1, math.sqrt(2), math.pi], None),
    ],
)
def test_paso_comun(valores, paso):
    assert medidas.paso_comun(np.array(valores, dtype=float)) == (
        paso and pytest.approx(paso, rel=1e-13, abs=0)
    )
