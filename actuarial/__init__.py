"""Matemáticas actuariales con resultados que son correctos o avisan de que no lo son.

Cada capítulo enumera sus nombres públicos en su `__all__`, y todos se importan también desde aquí.
"""

from . import aplicaciones, biometria, datos, experiencia, graficas, probabilidad, riesgo, seguro, vida
from ._base.errores import ArchivoInvalido, AvisoDePrecision, NoExiste, ParametroInvalido
from .aplicaciones import *
from .biometria import *
from .experiencia import *
from .probabilidad import *
from .riesgo import *
from .seguro import *
from .vida import *

__version__ = "0.2.0"

__all__ = ["ArchivoInvalido", "AvisoDePrecision", "NoExiste", "ParametroInvalido", "datos", "graficas"]
__all__ += aplicaciones.__all__
__all__ += biometria.__all__
__all__ += probabilidad.__all__
__all__ += riesgo.__all__
__all__ += seguro.__all__
__all__ += experiencia.__all__
__all__ += vida.__all__
