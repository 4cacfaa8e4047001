"""Funciones biométricas: modelos de supervivencia, leyes de mortalidad y tablas de vida."""

from actuarial.biometria._lector import leer_tabla, leer_tabla_selecta
from actuarial.biometria.leyes import DeMoivre, FuerzaConstante, Gompertz, LeyPareto, LeyWeibull, Makeham
from actuarial.biometria.selecta import TablaSelecta
from actuarial.biometria.supervivencia import Supervivencia
from actuarial.biometria.tabla import TablaDeVida

__all__ = [
    "DeMoivre",
    "FuerzaConstante",
    "Gompertz",
    "LeyPareto",
    "LeyWeibull",
    "Makeham",
    "Supervivencia",
    "TablaDeVida",
    "TablaSelecta",
    "leer_tabla",
    "leer_tabla_selecta",
]
