"""Teoría del riesgo: el excedente de una aseguradora y su probabilidad de ruina."""

from actuarial.riesgo.autorregresiva import RuinaAutorregresiva
from actuarial.riesgo.cramer_lundberg import CramerLundberg
from actuarial.riesgo.discreta import RuinaDiscreta
from actuarial.riesgo.modelo import ModeloDeRuina
from actuarial.riesgo.proceso import ProcesoPoissonCompuesto, TrayectoriaCompuesta
from actuarial.riesgo.resultados import EstimacionDeRuina, SimulacionDeRuina, TrayectoriaDelExcedente

__all__ = [
    "CramerLundberg",
    "EstimacionDeRuina",
    "ModeloDeRuina",
    "ProcesoPoissonCompuesto",
    "RuinaAutorregresiva",
    "RuinaDiscreta",
    "SimulacionDeRuina",
    "TrayectoriaCompuesta",
    "TrayectoriaDelExcedente",
]
