"""Economía del seguro: coberturas, utilidad, modelos agregados y primas."""

from actuarial.seguro import primas
from actuarial.seguro.agregados import (
    ModeloColectivo,
    ModeloIndividual,
    Reticula,
    Suma,
    aproximar,
    discretizar,
)
from actuarial.seguro.cobertura import Cobertura
from actuarial.seguro.utilidad import Utilidad
from actuarial.seguro.utilidades import (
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
