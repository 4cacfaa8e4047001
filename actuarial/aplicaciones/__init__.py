"""De un archivo de siniestros a una decisión: ajuste, valores extremos y solvencia."""

from .montos import AvisoDeLectura, leer_montos

__all__ = ["AvisoDeLectura", "leer_montos"]
