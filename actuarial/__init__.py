"""Matemáticas actuariales con resultados que son correctos o avisan de que no lo son.

Cada capítulo enumera sus nombres públicos en su `__all__`, y todos se importan también desde aquí.
"""

import typing as _typing

from actuarial import aplicaciones, biometria, experiencia, probabilidad, riesgo, seguro, vida
from actuarial import datos as datos
from actuarial import graficas as graficas
from actuarial._base.errores import ArchivoInvalido as ArchivoInvalido
from actuarial._base.errores import AvisoDePrecision as AvisoDePrecision
from actuarial._base.errores import NoExiste as NoExiste
from actuarial._base.errores import ParametroInvalido as ParametroInvalido
from actuarial.aplicaciones import *
from actuarial.biometria import *
from actuarial.experiencia import *
from actuarial.probabilidad import *
from actuarial.riesgo import *
from actuarial.seguro import *
from actuarial.vida import *

__version__ = "0.2.0"

# mypy no sabe sumar listas `__all__`: sin esta, da por público lo que traen los asteriscos.
if _typing.TYPE_CHECKING:
    from actuarial.probabilidad.familias import *
    from actuarial.probabilidad.modelos import *
else:
    __all__ = ["ArchivoInvalido", "AvisoDePrecision", "NoExiste", "ParametroInvalido", "datos", "graficas"]
    __all__ += aplicaciones.__all__
    __all__ += biometria.__all__
    __all__ += experiencia.__all__
    __all__ += probabilidad.__all__
    __all__ += riesgo.__all__
    __all__ += seguro.__all__
    __all__ += vida.__all__
