"""Objetos para aprender probabilidad: espacios finitos, leyes conjuntas y el proceso de Poisson."""

from .conjunta import Conjunta
from .conjunta_continua import ConjuntaContinua
from .conjunta_discreta import ConjuntaDiscreta
from .conteo import coeficiente_multinomial
from .espacio import EspacioFinito
from .markov import CadenaDeMarkov
from .normal_bivariada import NormalBivariada
from .poisson import ProcesoPoisson

__all__ = [
    "CadenaDeMarkov",
    "Conjunta",
    "ConjuntaContinua",
    "ConjuntaDiscreta",
    "EspacioFinito",
    "NormalBivariada",
    "ProcesoPoisson",
    "coeficiente_multinomial",
]
