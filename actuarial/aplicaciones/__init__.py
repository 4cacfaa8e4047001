"""De un archivo de siniestros a una decisión: ajuste, valores extremos y solvencia."""

from .ajuste import Ajuste, Cuantiles, ajustar
from .cola import AjusteDeCola, ajustar_cola
from .comparacion import Comparacion, comparar_ajustes
from .extremos import ExcesoMedio, Hill, exceso_medio, hill
from .montos import AvisoDeLectura, leer_montos
from .proyeccion import Proyeccion, proyectar

__all__ = [
    "Ajuste",
    "AjusteDeCola",
    "AvisoDeLectura",
    "Comparacion",
    "Cuantiles",
    "ExcesoMedio",
    "Hill",
    "Proyeccion",
    "ajustar",
    "ajustar_cola",
    "comparar_ajustes",
    "exceso_medio",
    "hill",
    "leer_montos",
    "proyectar",
]
