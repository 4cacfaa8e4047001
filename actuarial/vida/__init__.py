"""Seguros de vida: interés, seguros y anualidades, primas y reservas, varias vidas y varios estados."""

from actuarial.biometria.decrementos import Decrementos, tasas_dependientes, tasas_independientes
from actuarial.biometria.varias_vidas import UltimoSobreviviente, VidaConjunta
from actuarial.vida.base_tecnica import BaseTecnica
from actuarial.vida.gastos import Gastos
from actuarial.vida.interes import Interes
from actuarial.vida.multiestado import Multiestado
from actuarial.vida.poliza import PolizaDeVida
from actuarial.vida.retorno import tir

__all__ = [
    "BaseTecnica",
    "Decrementos",
    "Gastos",
    "Interes",
    "Multiestado",
    "PolizaDeVida",
    "UltimoSobreviviente",
    "VidaConjunta",
    "tasas_dependientes",
    "tasas_independientes",
    "tir",
]
