"""Las familias que se saben ajustar y la maximización de su verosimilitud."""

import math
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from actuarial._base import validacion as v
from actuarial._base.errores import NoExiste, ParametroInvalido
from actuarial._base.tipos import Arreglo
from actuarial.aplicaciones import conteos, verosimilitudes
from actuarial.aplicaciones.muestra import Muestra
from actuarial.aplicaciones.optimo import Optimo, minimizar
from actuarial.aplicaciones.verosimilitudes import Modelo
from actuarial.probabilidad import Distribucion

MONTOS: dict[str, Callable[..., Modelo]] = {
    "Exponencial": verosimilitudes.exponencial,
    "Gamma": verosimilitudes.gamma,
    "Weibull": verosimilitudes.weibull,
    "Lognormal": verosimilitudes.lognormal,
    "LogGamma": verosimilitudes.log_gamma,
    "Pareto": verosimilitudes.pareto,
    "Lomax": verosimilitudes.lomax,
    "ParetoGeneralizada": verosimilitudes.pareto_generalizada,
    "Normal": verosimilitudes.normal,
    "Beta": verosimilitudes.beta,
    "JiCuadrada": verosimilitudes.ji_cuadrada,
}
CONTEOS: dict[str, Callable[..., Modelo]] = {
    "Poisson": conteos.poisson,
    "BinomialNegativa": conteos.binomial_negativa,
    "Geometrica": conteos.geometrica,
    "Binomial": conteos.binomial,
    "Bernoulli": conteos.bernoulli,
}
FIJABLES = {"Pareto": "minimo", "ParetoGeneralizada": "umbral", "Geometrica": "desde", "Binomial": "n"}


class Estimacion(NamedTuple):
    """Lo que sale de maximizar una verosimilitud."""

    parametros: dict[str, float]
    fijos: Mapping[str, Any]
    covarianza: Arreglo
    log_verosimilitud: float
    en_frontera: bool
    #: El error relativo de la covarianza.
    error: float


def nombre_de(familia: Any) -> str:
    """El nombre de una familia que se sabe ajustar."""
    if isinstance(familia, Distribucion):
        raise v.invalido(
            "familia", familia, "ser una clase", f"Escribe {type(familia).__name__}, sin paréntesis."
        )
    es_clase = isinstance(familia, type) and issubclass(familia, Distribucion)
    if not es_clase or familia.__name__ not in MONTOS | CONTEOS:
        raise v.invalido("familia", familia, f"ser una de estas clases: {', '.join(MONTOS | CONTEOS)}")
    return str(familia.__name__)


def verosimilitud(modelo: Modelo, m: Muestra, conteo: bool) -> Callable[[Arreglo], float]:
    """La log-verosimilitud media, cambiada de signo, en función de las coordenadas libres."""
    (x, veces), (u, censuras), (d, truncamientos), n = m.exactos(), m.censuras(), m.truncamientos(), m.n

    def objetivo(z: Arreglo) -> float:
        total = (veces * modelo.log_f(z, x)).sum()
        if u.size:
            total += (censuras * modelo.log_s(z, u - conteo)).sum()
        if d.size:
            total -= (truncamientos * modelo.log_s(z, d)).sum()
        return float(-total / n)

    return objetivo


def _buscar(nombre: str, modelo: Modelo, m: Muestra) -> Optimo:
    objetivo = verosimilitud(modelo, m, nombre in CONTEOS)

    def representable(z: Arreglo) -> float:
        # Una escala que se desborda, o una p que se redondea a 1, ya no define una distribución.
        valores = modelo.parametros(z)
        if abs(valores.get("mu", 0)) > 600:
            return math.inf
        libres = ("mu", "xi") + ("media",) * (nombre == "Normal")
        if all(1e-300 < x < (1 if p == "p" else 1e300) for p, x in valores.items() if p not in libres):
            return objetivo(z)
        return math.inf

    return minimizar(representable, modelo.inicio, modelo.piso)


def estimar(nombre: str, m: Muestra, fijos: Mapping[str, Any]) -> Estimacion:
    """Maximiza la verosimilitud, sin avisar de nada."""
    modelo = (MONTOS | CONTEOS)[nombre](m, **fijos)
    z, valor, inversa, error = _buscar(nombre, modelo, m)
    if inversa is None and modelo.reintento is not None:
        otro = modelo.reintento(z)
        if (segundo := _buscar(nombre, otro, m)).inversa is not None:
            modelo, (z, valor, inversa, error) = otro, segundo
    if not math.isfinite(valor):
        raise NoExiste(
            f"El ajuste de {nombre} falló: estos datos tienen verosimilitud 0. Prueba otra familia."
        )
    parametros = {p: float(x) for p, x in modelo.parametros(z).items()}
    parametros |= {p: x for p, (x, _) in modelo.extremos.items()}
    covarianza = np.full((len(parametros),) * 2, np.inf)
    if inversa is not None:
        # Método delta: de las coordenadas libres a los parámetros. Un paso imaginario deriva sin restar.
        vecinos = [list(modelo.parametros(z + h).values()) for h in 1e-10j * np.eye(z.size)]
        jacobiana = np.imag(vecinos).T / 1e-10
        covarianza = np.diag([0.0] * z.size + [estandar(z) ** 2 for _, estandar in modelo.extremos.values()])
        covarianza[: z.size, : z.size] = jacobiana @ inversa @ jacobiana.T / m.n
    covarianza.flags.writeable = False
    return Estimacion(parametros, modelo.fijos, covarianza, -valor * m.n, inversa is None, error)


def fijos_validos(fijos: Mapping[str, Any] | None, nombres: list[str]) -> Mapping[str, Any]:
    """Comprueba que cada parámetro fijo sea de alguna de esas familias."""
    if fijos is not None and not isinstance(fijos, Mapping):
        raise v.invalido("fijos", fijos, "ser un diccionario", 'Por ejemplo: {"n": 10}.')
    for parametro in fijos or {}:
        if parametro not in [FIJABLES.get(nombre) for nombre in nombres]:
            raise ParametroInvalido(
                f"fijos no admite {parametro!r} en {', '.join(nombres)}. Solo se pueden fijar: "
                f"{', '.join(f'{p} en {familia}' for familia, p in FIJABLES.items())}."
            )
    return fijos or {}
