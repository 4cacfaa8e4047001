"""Hypothesis, con semilla fija y pocos ejemplos. `--hypothesis-profile=a-fondo` busca más y al azar."""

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
