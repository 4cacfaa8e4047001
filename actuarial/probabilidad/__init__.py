"""Distribuciones, operaciones entre ellas, leyes conjuntas y procesos."""

from .continua import Continua as Continua
from .de_scipy import desde_scipy as desde_scipy
from .discreta import Constante as Constante
from .discreta import Discreta as Discreta
from .discreta import Empirica as Empirica
from .distribucion import Distribucion as Distribucion
from .familias import *  # noqa: F403
from .mezcla import Mezcla as Mezcla
from .modelos import *  # noqa: F403
