"""Ajuste, valores extremos y solvencia."""

__all__: list[str] = []
