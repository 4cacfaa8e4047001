"""Hypothesis, con semilla fija y pocos ejemplos. `--hypothesis-profile=a-fondo` busca más y al azar."""

from hypothesis import HealthCheck, settings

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
