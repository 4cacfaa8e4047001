"""De un archivo de siniestros a una decisión: ajuste, valores extremos y solvencia."""

from actuarial.aplicaciones.ajuste import Ajuste, Cuantiles, ajustar
from actuarial.aplicaciones.cola import AjusteDeCola, ajustar_cola
from actuarial.aplicaciones.comparacion import Comparacion, comparar_ajustes
from actuarial.aplicaciones.extremos import ExcesoMedio, Hill, exceso_medio, hill
from actuarial.aplicaciones.montos import AvisoDeLectura, leer_montos
from actuarial.aplicaciones.proyeccion import Proyeccion, proyectar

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
