"""Modelos de supervivencia, leyes de mortalidad y tablas de vida."""

__all__: list[str] = []
