"""Teoría del riesgo: el excedente de una aseguradora y su probabilidad de ruina."""

from .autorregresiva import RuinaAutorregresiva
from .cramer_lundberg import CramerLundberg
from .discreta import RuinaDiscreta
from .modelo import ModeloDeRuina
from .proceso import ProcesoPoissonCompuesto, TrayectoriaCompuesta
from .resultados import EstimacionDeRuina, SimulacionDeRuina, TrayectoriaDelExcedente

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
