"""Lo que enseña la experiencia de siniestros: credibilidad, bonus-malus y reservas."""

from actuarial.experiencia._lector import leer_triangulo
from actuarial.experiencia.bayes import ModeloBayesiano
from actuarial.experiencia.bonus_malus import BonusMalus
from actuarial.experiencia.bootstrap import ReservaBootstrap
from actuarial.experiencia.buhlmann import Buhlmann, BuhlmannStraub, buhlmann_straub
from actuarial.experiencia.clasica import estandar_de_credibilidad
from actuarial.experiencia.mack import ReservaDeMack
from actuarial.experiencia.reserva import Reserva
from actuarial.experiencia.triangulo import Triangulo

__all__ = [
    "BonusMalus",
    "Buhlmann",
    "BuhlmannStraub",
    "ModeloBayesiano",
    "Reserva",
    "ReservaBootstrap",
    "ReservaDeMack",
    "Triangulo",
    "buhlmann_straub",
    "estandar_de_credibilidad",
    "leer_triangulo",
]
