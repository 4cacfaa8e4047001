"""El conteo que queda al conservar cada suceso, por separado, con una misma probabilidad."""

import numpy as np

from actuarial._base.umbrales import CANCELACION
from actuarial.probabilidad.discreta import Constante, Discreta
from actuarial.probabilidad.distribucion import Distribucion
from actuarial.probabilidad.familias import (
    Bernoulli,
    Binomial,
    BinomialNegativa,
    Gamma,
    Geometrica,
    Logaritmica,
    Poisson,
    PoissonMixta,
)
from actuarial.probabilidad.mezcla import Mezcla
from actuarial.probabilidad.modificada_en_cero import ModificadaEnCero
from actuarial.seguro.agregados import ModeloColectivo

#: Un conteo con más valores que estos no se trata como una mezcla de binomiales.
_MAXIMO_DE_BINOMIALES = 100


def adelgazar(N: Distribucion, queda: float, sale: float) -> Distribucion:
    """El conteo con generadora G_N(sale + queda · z). Las dos probabilidades suman 1."""
    if not queda or not N._nucleo.soporte[1]:
        return Constante(0)
    if not sale:
        return N
    if isinstance(N, Poisson):
        return Poisson(N.mean() * queda)
    if isinstance(N, Bernoulli):
        return Bernoulli(N.p * queda)
    if isinstance(N, Binomial):
        return Binomial(N.n, N.p * queda)
    if isinstance(N, PoissonMixta):
        return PoissonMixta(queda * N.intensidad)
    if isinstance(N, Geometrica | BinomialNegativa) and N._nucleo.soporte[0] == 0:
        r, razon = getattr(N, "r", 1), (1 - N.p) / N.p * queda
        if razon < CANCELACION:  # Un p tan cercano a 1 ya no guardaría las cifras de 1 − p.
            return PoissonMixta(Gamma(forma=r, escala=razon))
        p = 1 / (1 + razon)
        return Geometrica(p, desde=0) if isinstance(N, Geometrica) else BinomialNegativa(r=r, p=p)
    # Un p0 tan cercano a 1 tampoco guardaría las cifras de 1 − p0: entonces sirve el caso general.
    if isinstance(N, ModificadaEnCero | Logaritmica) and (p0 := float(N.pgf(sale))) < 1 - CANCELACION**2:
        if isinstance(N, Logaritmica):
            return ModificadaEnCero(Logaritmica(N.p * queda / (1 - N.p * sale)), p0)
        return ModificadaEnCero(adelgazar(N.N, queda, sale), p0)
    if isinstance(N, Mezcla):
        return Mezcla([adelgazar(parte, queda, sale) for parte in N.componentes], N.pesos)
    if np.isfinite(N._nucleo.soporte[1]) and N._nucleo.atomos[0].size <= _MAXIMO_DE_BINOMIALES:
        valores, masas = N._nucleo.atomos
        binomiales = [Binomial(round(n), queda) if n else Constante(0) for n in valores.tolist()]
        return binomiales[0] if len(binomiales) == 1 else Mezcla(binomiales, masas)
    return ModeloColectivo(N, Discreta([0, 1], [sale, 1 - sale] if sale < queda else [1 - queda, queda]))
