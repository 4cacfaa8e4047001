"""Sumas de riesgos independientes: el modelo individual, el colectivo y las formas de calcularlos."""

from .aproximaciones import aproximar
from .colectivo import ModeloColectivo
from .discretizacion import Reticula, discretizar
from .individual import ModeloIndividual
from .suma import Suma

__all__ = ["ModeloColectivo", "ModeloIndividual", "Reticula", "Suma", "aproximar", "discretizar"]
