"""Las pruebas al azar usan semillas fijas y pocos casos. `--hypothesis-profile=a-fondo` busca más."""

import os

import numpy as np
from hypothesis import HealthCheck, settings
from hypothesis.internal.conjecture import providers

# Hypothesis mezcla en sus ejemplos las constantes de los módulos ya importados; así, la semilla no
# bastaría para repetirlos, porque dependerían del orden de las pruebas. Su versión está fijada por esto.
assert hasattr(providers, "is_local_module_file")
providers.is_local_module_file = lambda ruta: False

settings.register_profile(
    "rapido",
    max_examples=6,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=HealthCheck,
)
settings.register_profile("a-fondo", settings.get_profile("rapido"), max_examples=200, derandomize=False)
settings.load_profile("rapido")


def pytest_terminal_summary(terminalreporter):
    """Tras una búsqueda a fondo de `test_composiciones.py`, cuánto se comprobó y cuánto tardó."""
    cadenas = [
        (informe.duration, *dict(informe.user_properties)["propiedades"])
        for informe in terminalreporter.stats.get("passed", [])
        if "propiedades" in dict(informe.user_properties)
    ]
    if os.environ.get("ACTUARIAL_CADENAS") and len(cadenas) > 1:
        segundos, comprobadas, intentadas = zip(*cadenas, strict=True)
        terminalreporter.write_line(
            f"{len(cadenas)} cadenas: {sum(comprobadas)} propiedades comprobadas, y "
            f"{sum(intentadas) - sum(comprobadas)} con aviso. Segundos por cadena: "
            f"mediana {np.median(segundos):.1f}, "
            f"percentil 99 {np.quantile(segundos, 0.99):.0f}, máximo {max(segundos):.0f}."
        )
