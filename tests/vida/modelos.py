"""Los modelos con que se calcularon los valores de referencia."""

import math

import numpy as np

from actuarial import Makeham, TablaSelecta
from actuarial.vida import BaseTecnica, Multiestado

A, B, C = 0.00022, 2.7e-6, 1.124
LEY = Makeham(A=A, B=B, c=C)
BASE = BaseTecnica(LEY, 0.05)


def q_selecta(x, s):
    """La integral de 0.9^(2 − u)·μ(x + u) entre s y s + 1, que tiene fórmula."""

    def integral(razon):
        return razon**s * (razon - 1) / math.log(razon)

    return -math.expm1(-0.81 * (A * integral(1 / 0.9) + B * C**x * integral(C / 0.9)))


SELECTA = TablaSelecta([[q_selecta(x, s) for s in (0, 1)] for x in range(48, 53)], LEY, edad_inicial=48)


def muerte_de_un_sano(y):
    return 5e-4 + 7.58e-5 * np.exp(0.087 * y)


ENFERMEDAD = Multiestado(
    {
        ("sano", "enfermo"): lambda y: 4e-4 + 3.47e-6 * math.exp(0.138 * y),
        ("enfermo", "sano"): lambda y: 3.47e-6 * math.exp(0.138 * (110 - y)),
        ("sano", "muerto"): muerte_de_un_sano,
        ("enfermo", "muerto"): lambda y: 1.4 * muerte_de_un_sano(y),
    }
)
