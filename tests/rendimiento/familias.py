"""Un millón de esperanzas limitadas de una lognormal, frente a la fórmula escrita a mano.

python -m tests.rendimiento.familias
"""

import math
import sys
import time
import timeit

import numpy as np
from scipy.special import ndtr

from actuarial import Lognormal

MU, SIGMA, OBJETIVO = 7, 1.5, 1.3


def main():
    X = Lognormal(mu=MU, sigma=SIGMA)
    u = X.rvs(1_000_000, random_state=1)

    def formula():
        z = (np.log(u) - MU) / SIGMA
        return math.exp(MU + SIGMA**2 / 2) * ndtr(z - SIGMA) + u * ndtr(-z)

    def biblioteca():
        return X.esperanza_limitada(u)

    np.testing.assert_allclose(biblioteca(), formula(), rtol=1e-12)
    rondas = [
        [timeit.timeit(f, number=1, timer=time.process_time) for f in (biblioteca, formula)] for _ in range(7)
    ]
    propio, a_mano = np.min(rondas, axis=0)
    print(f"biblioteca: {1e3 * propio:.1f} ms; fórmula: {1e3 * a_mano:.1f} ms")
    print(f"cociente: {propio / a_mano:.2f} (objetivo: {OBJETIVO})")
    return int(propio / a_mano > OBJETIVO)


if __name__ == "__main__":
    sys.exit(main())
