"""Tablas de mortalidad, triángulos y siniestros reales que vienen con la biblioteca, con sus créditos."""

from actuarial.datos.catalogo import (
    credito,
    fechas_de_incendios_daneses,
    hachemeister,
    incendios_daneses,
    ruta,
    tabla,
    tablas,
    tablas_generacionales,
    triangulo,
)

__all__ = [
    "credito",
    "fechas_de_incendios_daneses",
    "hachemeister",
    "incendios_daneses",
    "ruta",
    "tabla",
    "tablas",
    "tablas_generacionales",
    "triangulo",
]
