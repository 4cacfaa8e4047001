"""Los polinomios que sustituyen a una función costosa."""

import numpy as np
import pytest

from actuarial._numerico.polinomios import aproximar_monotona
from actuarial._numerico.sustituta import Sustituta, escalera
from tests.contrato import iguales

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning")


def _con_saltos(x):
    return np.exp(-x) * (1 + (x < 2) + 1e-6 * (x < np.pi))


def test_la_sustituta_ahorra_llamadas_sin_borrar_un_salto_que_nadie_senalo():
    pedidos = []
    f = Sustituta(lambda x: pedidos.append(x) or _con_saltos(x), np.r_[2, escalera(0.0, 1.0)], 1e-12)
    x = np.r_[np.linspace(0, 600, 100_000), 2, np.nextafter(2, 0), np.pi + 1e-9 * np.arange(-50, 50)]
    iguales(f(x), _con_saltos(x), 1e-11)
    assert sum(map(len, pedidos)) < x.size / 20
    assert np.concatenate(pedidos).max() <= 1024


def test_la_sustituta_no_alisa_una_funcion_ruidosa():
    def ruidosa(x):
        return 1 + 1e-6 * np.sin(1e9 * x)

    x = np.linspace(0.1, 1, 2000)
    assert (Sustituta(ruidosa, np.array([0.0, 1.0]), 1e-12)(x) == ruidosa(x)).all()


def test_los_hitos_insignificantes_no_parten_los_paneles():
    hitos = np.union1d(np.linspace(0, 5, 5001), [np.pi])
    trozos = aproximar_monotona(_con_saltos, np.array([0.0, 5.0]), hitos, lambda a, b, menor: 1e-12 * menor)
    iguales(trozos.areas.sum(), -np.expm1([-5, -2, -np.pi]) @ [1, 1, 1e-6], 1e-11)
    assert trozos.a.size < 100
    assert not trozos.error.any()
