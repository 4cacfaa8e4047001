"""Teoría de la ruina."""

__all__: list[str] = []
