"""Objetos para aprender probabilidad: espacios finitos, distribuciones conjuntas y el proceso de Poisson."""

from actuarial.probabilidad.modelos.conjunta import Conjunta
from actuarial.probabilidad.modelos.conjunta_continua import ConjuntaContinua
from actuarial.probabilidad.modelos.conjunta_discreta import ConjuntaDiscreta
from actuarial.probabilidad.modelos.conteo import coeficiente_multinomial
from actuarial.probabilidad.modelos.espacio import EspacioFinito
from actuarial.probabilidad.modelos.markov import CadenaDeMarkov
from actuarial.probabilidad.modelos.normal_bivariada import NormalBivariada
from actuarial.probabilidad.modelos.poisson import ProcesoPoisson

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
