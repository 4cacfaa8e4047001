"""Lo que se comprueba de una subclase de `Distribucion`, y los nombres con que también se puede escribir."""

import functools
from typing import Any

#: La versión 0.1 documentó las fórmulas con estos nombres, y las subclases de los lectores los usan.
_NOMBRES_ANTERIORES = {
    **{
        f"_{nombre}": f"_{nombre}_formula"
        for nombre in (
            *("soporte", "cdf", "sf", "pdf", "atomos", "quiebres", "colas", "ppf", "isf", "integrar"),
            *("momento", "cumulante", "cgf", "limitada", "stop_loss", "capa"),
            *("pmf", "logpdf", "logsf", "cf"),
        )
    },
    "_error_de": "_error_formula",
    "_muestrear": "_rvs_formula",
}


class _NombreAnterior:
    """Hace que `super()._ppf` llegue a la fórmula de la biblioteca."""

    def __init__(self, formula: str) -> None:
        self.formula = formula

    def __get__(self, objeto: Any, clase: type) -> Any:
        base = next(c for c in clase.__mro__ if _es_de_la_biblioteca(c) and self.formula in vars(c))
        return vars(base)[self.formula].__get__(objeto, clase)


def _es_de_la_biblioteca(clase: type) -> bool:
    return clase.__module__.startswith("actuarial.")


def ofrecer_nombres_anteriores(base: type) -> None:
    for anterior, formula in _NOMBRES_ANTERIORES.items():
        setattr(base, anterior, _NombreAnterior(formula))


def admitir(clase: Any) -> None:
    """Prepara una subclase recién definida."""
    if _es_de_la_biblioteca(clase):
        return
    for anterior, formula in _NOMBRES_ANTERIORES.items():
        if anterior in vars(clase) and formula not in vars(clase):
            setattr(clase, formula, vars(clase)[anterior])
    if clase.__init__ is object.__init__ and _lo_que_falta(clase):
        clase.__init__ = lambda self: None  # Sin un `__init__` no se sella, que es cuando se comprueba.


@functools.lru_cache(maxsize=256)
def _lo_que_falta(clase: Any) -> str:
    def escribe(*cantidades: str) -> list[bool]:
        return [clase._escribe(f"_{cantidad}_formula") for cantidad in cantidades]

    if not any(escribe("soporte")):
        return "su soporte: escribe _soporte_formula"
    if not all(escribe("cdf", "sf")) and not any(escribe("logsf")):
        return "sus probabilidades: escribe _cdf_formula y _sf_formula, o solo _logsf_formula"
    if not any(escribe("pdf", "logpdf", "atomos")):
        return (
            "su densidad ni sus átomos: escribe _pdf_formula, _atomos_formula o las dos. "
            "Si solo conoces F, usa desde_cdf(F, soporte)"
        )
    return ""


def exigir_lo_obligatorio(clase: Any) -> None:
    """Rechaza una subclase con la que no se podría calcular."""
    if falta := _lo_que_falta(clase):
        raise TypeError(f"{clase.__name__} no se puede construir, porque no da {falta}.")
