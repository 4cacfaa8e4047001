"""Qué significa que un ajuste acabe en una frontera, según cuál sea."""

from collections.abc import Callable, Mapping
from typing import TypeAlias

_UN_SOLO_VALOR = "la distribución se concentra en un solo valor: faltan datos distintos y sin censura."
_COMO_PARETO = "los datos truncados se parecen más a una Pareto."
#: Un parámetro de forma que pasa de aquí, en una frontera, es el que se escapa.
_ENORME = 100

Frontera: TypeAlias = tuple[Callable[[Mapping[str, float]], bool], str]
_TOPE: Frontera = (lambda p: p["xi"] < 0, "xi baja hasta -1: los datos tienen un tope, o son muy pocos.")
_SIN_ESCALA: Frontera = (lambda p: True, f"escala tiende a 0: {_COMO_PARETO}")
_SIN_CEROS: Frontera = (
    lambda p: p.get("p0", 1) < 1 / _ENORME**2,
    'p0 tiende a 0: si no hay ceros, añade "p0": 0 a fijos.',
)


def _crece(parametro: str, desde: float, remedio: str) -> Frontera:
    return lambda p: p[parametro] > desde, f"{parametro} crece sin límite: {remedio}"


def _se_anula(parametro: str, desde: float, remedio: str) -> Frontera:
    return lambda p: p[parametro] < desde, f"{parametro} tiende a 0: {remedio}"


#: Por familia y número de parámetros libres: cómo se reconoce cada frontera en el punto al que llegó la
#: búsqueda, y qué significa. Vale la primera que encaje.
_CONSEJOS: dict[tuple[str, int], list[Frontera]] = {
    ("Poisson", 1): [_se_anula("media", 1, "todos los conteos son el menor posible.")],
    ("BinomialNegativa", 2): [
        _crece("r", 1, "los datos no varían más que una Poisson; ajusta Poisson."),
        _se_anula("r", 1 / _ENORME, "si faltan los ceros, ajusta Logaritmica."),
    ],
    ("Binomial", 2): [_crece("n", _ENORME, "la varianza no es menor que la media; ajusta Poisson.")],
    ("Gamma", 2): [
        _crece("forma", 1, _UN_SOLO_VALOR),
        _se_anula("forma", 1, "la cola es demasiado pesada para una gamma."),
    ],
    ("Weibull", 2): [_crece("forma", 1, _UN_SOLO_VALOR), _se_anula("forma", 1, _COMO_PARETO)],
    ("Lognormal", 2): [_crece("sigma", 1, _COMO_PARETO), _se_anula("sigma", 1, _UN_SOLO_VALOR)],
    ("Lomax", 2): [_crece("alfa", _ENORME, "la cola no es pesada; ajusta Exponencial."), _SIN_ESCALA],
    ("ParetoGeneralizada", 2): [_TOPE, _SIN_ESCALA],
    ("Burr", 3): [
        _crece("alfa", _ENORME, "la cola no es pesada; ajusta Weibull."),
        _crece("gamma", _ENORME, "los datos tienen un mínimo marcado; ajusta Pareto."),
    ],
    ("LogLogistica", 2): [_crece("gamma", _ENORME, _UN_SOLO_VALOR), _SIN_ESCALA],
    ("GammaInversa", 2): [_crece("forma", _ENORME, _UN_SOLO_VALOR), _SIN_ESCALA],
    ("ModificadaEnCero", 2): [_SIN_CEROS],
    ("ModificadaEnCero", 3): [_SIN_CEROS],
    ("ValorExtremo", 3): [_TOPE],
}


def consejo(familia: str, parametros: Mapping[str, float]) -> str:
    """La explicación de la frontera a la que se llegó. Con parámetros fijos, las fronteras son otras."""
    for es_esta, explicacion in _CONSEJOS.get((familia, len(parametros)), []):
        if es_esta(parametros):
            return f"Aquí {explicacion}"
    return "Puede que a la familia le sobre un parámetro, o que uno marque el borde de su soporte."
