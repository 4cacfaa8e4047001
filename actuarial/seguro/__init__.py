"""Economía del seguro: coberturas, utilidad, modelos agregados y primas."""

from . import primas
from .agregados import ModeloColectivo, ModeloIndividual, Reticula, Suma, aproximar, discretizar
from .cobertura import Cobertura
from .utilidad import Utilidad
from .utilidades import (
    UtilidadCuadratica,
    UtilidadExponencial,
    UtilidadLineal,
    UtilidadLogaritmica,
    UtilidadPotencia,
)

__all__ = [
    "Cobertura",
    "ModeloColectivo",
    "ModeloIndividual",
    "Reticula",
    "Suma",
    "Utilidad",
    "UtilidadCuadratica",
    "UtilidadExponencial",
    "UtilidadLineal",
    "UtilidadLogaritmica",
    "UtilidadPotencia",
    "aproximar",
    "discretizar",
    "primas",
]
