"""Las familias paramétricas, con sus fórmulas cerradas."""

from .beta import Beta
from .binomial import Bernoulli, Binomial
from .binomial_negativa import BinomialNegativa, Geometrica
from .gamma import Exponencial, Gamma, JiCuadrada
from .loggamma import LogGamma
from .lognormal import Lognormal
from .normal import Normal
from .pareto import Lomax, Pareto, ParetoGeneralizada
from .poisson import Poisson
from .poisson_mixta import PoissonMixta
from .uniformes import Uniforme, UniformeDiscreta
from .weibull import Weibull

__all__ = [
    "Bernoulli",
    "Beta",
    "Binomial",
    "BinomialNegativa",
    "Exponencial",
    "Gamma",
    "Geometrica",
    "JiCuadrada",
    "LogGamma",
    "Lognormal",
    "Lomax",
    "Normal",
    "Pareto",
    "ParetoGeneralizada",
    "Poisson",
    "PoissonMixta",
    "Uniforme",
    "UniformeDiscreta",
    "Weibull",
]
