"""Familias paramétricas de distribuciones."""

__all__: list[str] = []
