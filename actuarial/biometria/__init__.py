"""Funciones biométricas: modelos de supervivencia, leyes de mortalidad y tablas de vida."""

from .lectura import leer_tabla
from .supervivencia import Supervivencia
from .tabla import TablaDeVida

__all__ = ["Supervivencia", "TablaDeVida", "leer_tabla"]
