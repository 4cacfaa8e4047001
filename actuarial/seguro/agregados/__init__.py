"""Sumas de riesgos independientes: el modelo individual, el colectivo y las formas de calcularlos."""

from actuarial.seguro.agregados.aproximaciones import aproximar
from actuarial.seguro.agregados.colectivo import ModeloColectivo
from actuarial.seguro.agregados.discretizacion import Reticula, discretizar
from actuarial.seguro.agregados.individual import ModeloIndividual
from actuarial.seguro.agregados.suma import Suma

__all__ = ["ModeloColectivo", "ModeloIndividual", "Reticula", "Suma", "aproximar", "discretizar"]
