"""Distribuciones, operaciones entre ellas, distribuciones conjuntas y procesos."""

from actuarial.probabilidad import familias, modelos
from actuarial.probabilidad.continua import Continua
from actuarial.probabilidad.de_cdf import desde_cdf
from actuarial.probabilidad.de_scipy import desde_scipy
from actuarial.probabilidad.discreta import Constante, Discreta, Empirica
from actuarial.probabilidad.distribucion import Distribucion
from actuarial.probabilidad.estadistico_de_orden import EstadisticoDeOrden
from actuarial.probabilidad.familias import *
from actuarial.probabilidad.mezcla import Mezcla
from actuarial.probabilidad.modelos import *
from actuarial.probabilidad.modificada_en_cero import ModificadaEnCero

__all__ = [
    "Constante",
    "Continua",
    "Discreta",
    "Distribucion",
    "Empirica",
    "EstadisticoDeOrden",
    "Mezcla",
    "ModificadaEnCero",
    "desde_cdf",
    "desde_scipy",
]
__all__ += familias.__all__
__all__ += modelos.__all__
