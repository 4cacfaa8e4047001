"""Distribuciones, operaciones entre ellas, leyes conjuntas y procesos."""

from . import familias, modelos
from .continua import Continua
from .de_scipy import desde_scipy
from .discreta import Constante, Discreta, Empirica
from .distribucion import Distribucion
from .familias import *
from .mezcla import Mezcla
from .modelos import *

__all__ = ["Constante", "Continua", "Discreta", "Distribucion", "Empirica", "Mezcla", "desde_scipy"]
__all__ += familias.__all__
__all__ += modelos.__all__
