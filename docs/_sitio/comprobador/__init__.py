"""El comprobador que comparten la construcción, las pruebas y la línea de órdenes. No importa MkDocs."""

from .fallo import Fallo
from .revision import Informe, comprobar

__all__ = ["Fallo", "Informe", "comprobar"]
