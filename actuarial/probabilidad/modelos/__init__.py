"""Espacios finitos, leyes conjuntas y procesos."""

__all__: list[str] = []
