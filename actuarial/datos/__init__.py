"""Tablas de vida y siniestros incluidos en el paquete, con sus créditos."""

__all__: list[str] = []
