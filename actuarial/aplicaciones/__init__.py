"""De los datos a una decisión: ajuste, bondad, tasas de mortalidad, valores extremos y solvencia."""

from actuarial.aplicaciones.ajuste import Ajuste, Cuantiles
from actuarial.aplicaciones.cola import AjusteDeCola, ajustar_cola
from actuarial.aplicaciones.comparacion import (
    Comparacion,
    RazonDeVerosimilitudes,
    comparar_ajustes,
    razon_de_verosimilitudes,
)
from actuarial.aplicaciones.extremos import ExcesoMedio, Hill, exceso_medio, hill
from actuarial.aplicaciones.graduacion import graduar
from actuarial.aplicaciones.metodos import ajustar, ajustar_agrupados
from actuarial.aplicaciones.montos import AvisoDeLectura, leer_montos
from actuarial.aplicaciones.producto_limite import KaplanMeier, kaplan_meier
from actuarial.aplicaciones.proyeccion import Proyeccion, proyectar
from actuarial.aplicaciones.pruebas import Bondad, bondad
from actuarial.aplicaciones.tasas import TasasBrutas, tasas_brutas

__all__ = [
    "Ajuste",
    "AjusteDeCola",
    "AvisoDeLectura",
    "Bondad",
    "Comparacion",
    "Cuantiles",
    "ExcesoMedio",
    "Hill",
    "KaplanMeier",
    "Proyeccion",
    "RazonDeVerosimilitudes",
    "TasasBrutas",
    "ajustar",
    "ajustar_agrupados",
    "ajustar_cola",
    "bondad",
    "comparar_ajustes",
    "exceso_medio",
    "graduar",
    "hill",
    "kaplan_meier",
    "leer_montos",
    "proyectar",
    "razon_de_verosimilitudes",
    "tasas_brutas",
]
