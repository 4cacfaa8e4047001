"""Funciones biométricas: modelos de supervivencia, leyes de mortalidad y tablas de vida."""

from ._lector import leer_tabla
from .leyes import DeMoivre, FuerzaConstante, Gompertz, LeyPareto, LeyWeibull, Makeham
from .supervivencia import Supervivencia
from .tabla import TablaDeVida

__all__ = [
    "DeMoivre",
    "FuerzaConstante",
    "Gompertz",
    "LeyPareto",
    "LeyWeibull",
    "Makeham",
    "Supervivencia",
    "TablaDeVida",
    "leer_tabla",
]
