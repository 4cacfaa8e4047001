"""La inversión de una función monótona."""

import numpy as np
import pytest

from actuarial._numerico.raices import primer_punto


@pytest.mark.parametrize("cuantas", [1, 60, 2000])
def test_da_el_flotante_exacto_en_cualquier_escala(cuantas):
    azar = np.random.default_rng(0)
    metas = azar.normal(size=cuantas) * 10.0 ** azar.uniform(-300, 300, cuantas)
    anchos = np.abs(metas) * 10.0 ** azar.uniform(-15, 1, cuantas)
    for a, b in ((-np.inf, np.inf), (metas - anchos, metas + anchos), (metas - anchos, metas)):
        assert (primer_punto(np.greater_equal, metas, a, b) == metas).all()
