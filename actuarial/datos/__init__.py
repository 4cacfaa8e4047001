"""Tablas de mortalidad y siniestros reales que vienen con la biblioteca, con sus créditos."""

from .catalogo import credito, fechas_de_incendios_daneses, incendios_daneses, ruta, tabla, tablas

__all__ = ["credito", "fechas_de_incendios_daneses", "incendios_daneses", "ruta", "tabla", "tablas"]
