"""Los supuestos para edades fraccionarias."""

from actuarial.biometria._grupos import FRACCIONES, supuesto_fraccionario

__all__ = ["FRACCIONES", "supuesto_fraccionario"]
