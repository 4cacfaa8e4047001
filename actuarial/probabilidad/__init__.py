"""Distribuciones, operaciones entre ellas, leyes conjuntas y procesos."""

from .continua import Continua
from .de_scipy import desde_scipy
from .discreta import Constante, Discreta, Empirica
from .distribucion import Distribucion
from .familias import (
    Bernoulli,
    Beta,
    Binomial,
    BinomialNegativa,
    Exponencial,
    Gamma,
    Geometrica,
    JiCuadrada,
    LogGamma,
    Lognormal,
    Lomax,
    Normal,
    Pareto,
    ParetoGeneralizada,
    Poisson,
    PoissonMixta,
    Uniforme,
    UniformeDiscreta,
    Weibull,
)
from .mezcla import Mezcla
from .modelos import (
    Conjunta,
    ConjuntaContinua,
    ConjuntaDiscreta,
    EspacioFinito,
    ProcesoPoisson,
    coeficiente_multinomial,
)

__all__ = [
    "Bernoulli",
    "Beta",
    "Binomial",
    "BinomialNegativa",
    "Conjunta",
    "ConjuntaContinua",
    "ConjuntaDiscreta",
    "Constante",
    "Continua",
    "Discreta",
    "Distribucion",
    "Empirica",
    "EspacioFinito",
    "Exponencial",
    "Gamma",
    "Geometrica",
    "JiCuadrada",
    "LogGamma",
    "Lognormal",
    "Lomax",
    "Mezcla",
    "Normal",
    "Pareto",
    "ParetoGeneralizada",
    "Poisson",
    "PoissonMixta",
    "ProcesoPoisson",
    "Uniforme",
    "UniformeDiscreta",
    "Weibull",
    "coeficiente_multinomial",
    "desde_scipy",
]
