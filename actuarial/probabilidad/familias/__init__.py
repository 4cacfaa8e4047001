"""Las familias paramétricas, con sus fórmulas cerradas."""

from actuarial.probabilidad.familias.beta import Beta
from actuarial.probabilidad.familias.binomial import Bernoulli, Binomial
from actuarial.probabilidad.familias.binomial_negativa import BinomialNegativa, Geometrica
from actuarial.probabilidad.familias.burr import Burr, LogLogistica
from actuarial.probabilidad.familias.gamma import Exponencial, Gamma, JiCuadrada
from actuarial.probabilidad.familias.gamma_inversa import GammaInversa
from actuarial.probabilidad.familias.hipergeometrica import Hipergeometrica
from actuarial.probabilidad.familias.inversa_gaussiana import InversaGaussiana
from actuarial.probabilidad.familias.logaritmica import Logaritmica
from actuarial.probabilidad.familias.loggamma import LogGamma
from actuarial.probabilidad.familias.lognormal import Lognormal
from actuarial.probabilidad.familias.normal import Normal
from actuarial.probabilidad.familias.pareto import Lomax, Pareto, ParetoGeneralizada
from actuarial.probabilidad.familias.poisson import Poisson
from actuarial.probabilidad.familias.poisson_mixta import PoissonMixta
from actuarial.probabilidad.familias.uniformes import Uniforme, UniformeDiscreta
from actuarial.probabilidad.familias.valor_extremo import ValorExtremo
from actuarial.probabilidad.familias.weibull import Weibull

__all__ = [
    "Bernoulli",
    "Beta",
    "Binomial",
    "BinomialNegativa",
    "Burr",
    "Exponencial",
    "Gamma",
    "GammaInversa",
    "Geometrica",
    "Hipergeometrica",
    "InversaGaussiana",
    "JiCuadrada",
    "LogGamma",
    "LogLogistica",
    "Logaritmica",
    "Lognormal",
    "Lomax",
    "Normal",
    "Pareto",
    "ParetoGeneralizada",
    "Poisson",
    "PoissonMixta",
    "Uniforme",
    "UniformeDiscreta",
    "ValorExtremo",
    "Weibull",
]
