"""Lo que enseña la experiencia de siniestros: credibilidad, bonus-malus y reservas."""

from actuarial.experiencia.triangulo import Triangulo

__all__ = ["Triangulo"]
