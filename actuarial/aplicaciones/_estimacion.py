"""La verosimilitud de unos datos y su máximo."""

import math
from collections.abc import Callable, Iterator, Mapping
from functools import cache
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from actuarial._base.errores import NoExiste, ParametroInvalido, retener_avisos
from actuarial._base.tipos import Arreglo
from actuarial._base.umbrales import MASA_DESPRECIABLE, MAXIMO_FIABLE
from actuarial.aplicaciones import _conteos as conteos
from actuarial.aplicaciones import _verosimilitudes as verosimilitudes
from actuarial.aplicaciones._coordenadas import modelo_general, modelos_generales, modelos_para_grupos
from actuarial.aplicaciones._exposicion import conteo_expuesto, inicio_con_exposicion
from actuarial.aplicaciones._grupos import Grupos
from actuarial.aplicaciones._muestra import Muestra
from actuarial.aplicaciones._optimo import Objetivo, Optimo, minimizar
from actuarial.aplicaciones._parametrica import Parametrica
from actuarial.aplicaciones._verosimilitudes import Modelo
from actuarial.probabilidad import (
    Bernoulli,
    Beta,
    Binomial,
    BinomialNegativa,
    Exponencial,
    Gamma,
    Geometrica,
    JiCuadrada,
    LogGamma,
    Lognormal,
    Lomax,
    Normal,
    Pareto,
    ParetoGeneralizada,
    Poisson,
    Uniforme,
    Weibull,
)

Datos: TypeAlias = Muestra | Grupos

#: Las familias que tienen coordenadas a su medida, y los parámetros que estas dejan fijar. Son un atajo más
#: rápido y más firme junto a una frontera: cualquier otro caso se ajusta con `_coordenadas.py`.
_A_MEDIDA: dict[Any, tuple[Callable[..., Modelo], set[str]]] = {
    Exponencial: (verosimilitudes.exponencial, set()),
    Gamma: (verosimilitudes.gamma, set()),
    Weibull: (verosimilitudes.weibull, set()),
    Lognormal: (verosimilitudes.lognormal, set()),
    LogGamma: (verosimilitudes.log_gamma, set()),
    Pareto: (verosimilitudes.pareto, {"alfa", "minimo"}),
    Lomax: (verosimilitudes.lomax, set()),
    ParetoGeneralizada: (verosimilitudes.pareto_generalizada, {"umbral"}),
    Normal: (verosimilitudes.normal, set()),
    Beta: (verosimilitudes.beta, set()),
    JiCuadrada: (verosimilitudes.ji_cuadrada, set()),
    Uniforme: (verosimilitudes.uniforme, {"a", "b"}),
    Poisson: (conteos.poisson, set()),
    BinomialNegativa: (conteos.binomial_negativa, set()),
    Geometrica: (conteos.geometrica, {"desde"}),
    Binomial: (conteos.binomial, {"n"}),
    Bernoulli: (conteos.bernoulli, set()),
}
#: Dos búsquedas cuyas log-verosimilitudes medias difieren en menos que esto llegaron igual de alto.
_EMPATE = 1e-9
#: Un parámetro entero que multiplica por tanto su menor valor posible va camino del infinito.
_ALCANCE_DE_UN_ENTERO = 10_000
#: El paso imaginario con que se deriva. No hay ninguna resta, así que puede ser diminuto.
_PASO_COMPLEJO = 1e-10


class Estimacion(NamedTuple):
    """Unos parámetros estimados y lo que se sabe de su precisión."""

    parametros: dict[str, float]
    fijos: Mapping[str, Any]
    covarianza: Arreglo
    log_verosimilitud: float
    en_frontera: bool
    #: El error relativo de la covarianza.
    error: float = 0.0


def _con_exposicion(modelo: Modelo, m: Muestra, familia: Parametrica) -> Objetivo:
    (x, exposicion), cual = np.unique([m.x, m.exposicion], axis=1, return_inverse=True)
    veces, n = np.bincount(cual.ravel(), m.veces), m.n

    def objetivo(z: Arreglo) -> float:
        conteo, argumentos = conteo_expuesto(familia.construir(modelo.parametros(z)), exposicion)
        return float(-veces @ conteo.logpmf(x, *argumentos) / n)

    return objetivo


def verosimilitud(modelo: Modelo, datos: Datos, familia: Parametrica) -> Objetivo:
    """La log-verosimilitud media, cambiada de signo, en función de las coordenadas libres."""
    if isinstance(datos, Grupos):
        return lambda z: datos.desajuste(lambda x: modelo.log_s(z, x))
    if datos.con_exposicion:
        return _con_exposicion(modelo, datos, familia)
    (x, veces), (u, censuras), (d, truncamientos) = datos.exactos(), datos.censuras(), datos.truncamientos()
    n = datos.n

    def objetivo(z: Arreglo) -> float:
        total = (veces * modelo.log_f(z, x)).sum()
        if u.size:  # Un conteo censurado en u vale u o más: pasa de u - 1.
            total += (censuras * modelo.log_s(z, u - familia.conteo)).sum()
        if d.size:
            total -= (truncamientos * modelo.log_s(z, d)).sum()
        return float(-total / n)

    return objetivo


def _buscar(familia: Parametrica, modelo: Modelo, datos: Datos) -> Optimo:
    objetivo = verosimilitud(modelo, datos, familia)
    cotas = {"positivo": (MASA_DESPRECIABLE, MAXIMO_FIABLE), "probabilidad": (MASA_DESPRECIABLE, 1)}

    def representable(z: Arreglo) -> float:
        # Una escala que se desborda, o una p que se redondea a 1, ya no define una distribución.
        for p, x in modelo.parametros(z).items():
            bajo, alto = cotas.get(familia.libres[p]) or modelo.cotas.get(p, (-math.inf, math.inf))
            if not bajo < x < alto:
                return math.inf
        try:
            return objetivo(z)
        except (ValueError, ArithmeticError):  # Unos parámetros que la familia no admite.
            return math.inf

    return minimizar(representable, modelo.inicio, modelo.piso)


def _modelos(familia: Parametrica, datos: Datos) -> Iterator[Modelo]:
    if isinstance(datos, Grupos):
        if familia.clase is Pareto and "minimo" in familia.libres and datos.truncado > 0:
            familia = familia.fijar({"minimo": datos.truncado})  # Cualquier mínimo menor da lo mismo.
        yield from modelos_para_grupos(familia, datos)
    elif datos.con_exposicion:
        yield modelo_general(familia, datos, lambda N: 0, inicio_con_exposicion(familia, datos))
    elif familia.clase in _A_MEDIDA and set(familia.fijos) <= _A_MEDIDA[familia.clase][1]:
        yield _A_MEDIDA[familia.clase][0](datos, **familia.fijos)
    else:
        yield from modelos_generales(familia, datos)


def _mejor_busqueda(familia: Parametrica, datos: Datos) -> tuple[Modelo, Optimo]:
    """Busca hasta dar con un máximo interior que ningún punto visto supere."""
    vistos: list[tuple[Modelo, Optimo]] = []
    for modelo in _modelos(familia, datos):
        optimo = _buscar(familia, modelo, datos)
        if optimo.inversa is None and modelo.reintento is not None:
            otro = modelo.reintento(optimo.z)
            if (segundo := _buscar(familia, otro, datos)).inversa is not None:
                modelo, optimo = otro, segundo
        vistos.append((modelo, optimo))
        if optimo.inversa is not None and optimo.valor <= min(o.valor for _, o in vistos) + _EMPATE:
            return modelo, optimo
    return min(vistos, key=lambda visto: visto[1].valor)


def derivada_de_los_parametros(modelo: Modelo, z: Arreglo) -> Arreglo:
    """La matriz jacobiana de los parámetros respecto de las coordenadas, para el método delta."""
    vecinos = [list(modelo.parametros(z + h).values()) for h in 1j * _PASO_COMPLEJO * np.eye(z.size)]
    return np.imag(vecinos).T.reshape(z.size, z.size) / _PASO_COMPLEJO


def _estimar_continuos(familia: Parametrica, datos: Datos) -> Estimacion:
    with np.errstate(all="ignore"), retener_avisos():  # Los puntos de paso no tienen que ser precisos.
        modelo, (z, valor, inversa, error) = _mejor_busqueda(familia, datos)
    if not math.isfinite(valor):
        raise NoExiste(
            f"El ajuste de {familia.nombre} falló: estos datos tienen verosimilitud 0. Prueba otra familia."
        )
    parametros = {p: float(x) for p, x in modelo.parametros(z).items()}
    parametros |= {p: x for p, (x, _) in modelo.extremos.items()}
    covarianza = np.full((len(parametros),) * 2, np.inf)
    if inversa is not None:
        jacobiana = derivada_de_los_parametros(modelo, z)
        covarianza = np.diag([0.0] * z.size + [estandar(z) ** 2 for _, estandar in modelo.extremos.values()])
        covarianza[: z.size, : z.size] = jacobiana @ inversa @ jacobiana.T / datos.n
    return Estimacion(parametros, modelo.fijos, covarianza, -valor * datos.n, inversa is None, error)


def _estimar_un_entero(familia: Parametrica, datos: Datos, entero: str) -> Estimacion:
    """Sube por la verosimilitud perfil del entero, con pasos que se duplican mientras mejora."""

    @cache
    def con(valor: int) -> Estimacion | ValueError:
        try:
            return _estimar_continuos(familia.fijar({entero: valor}), datos)
        except (ParametroInvalido, NoExiste) as error:
            return error

    def altura(valor: int) -> float:
        return getattr(con(valor), "log_verosimilitud", -math.inf)

    m = datos.representantes(familia.conteo) if isinstance(datos, Grupos) else datos
    mayor = max(math.ceil(m.x.max()), 1)
    otros = sum(int(x) for x in familia.fijos.values() if isinstance(x, int | float))
    valor = max([mayor, mayor + otros, int(familia.inicio.get(entero, 1))], key=altura)
    tope, paso = _ALCANCE_DE_UN_ENTERO * valor, 1
    while paso and valor < tope:
        vecino = max(valor, valor + paso, valor - paso, key=altura)
        valor, paso = vecino, paso // 2 if vecino == valor else 2 * paso
    if isinstance(mejor := con(valor), ValueError):
        raise mejor
    parametros, en_frontera = {entero: valor} | mejor.parametros, mejor.en_frontera or valor >= tope
    # La teoría de los errores estándar pide derivar respecto de todos los parámetros.
    covarianza = np.full((len(parametros),) * 2, np.inf if en_frontera else np.nan)
    return Estimacion(parametros, familia.fijos, covarianza, mejor.log_verosimilitud, en_frontera)


def estimar(familia: Parametrica, datos: Datos) -> Estimacion:
    """Maximiza la verosimilitud, sin avisar de nada."""
    if not (enteros := familia.enteros):
        return _estimar_continuos(familia, datos)
    if "desde" in enteros:
        raise ParametroInvalido(
            'Para ajustar Geometrica, di dónde empieza: fijos={"desde": 0} si cuenta fracasos, o '
            'fijos={"desde": 1} si cuenta intentos.'
        )
    if len(enteros) > 1 or (isinstance(datos, Muestra) and datos.con_exposicion):
        raise ParametroInvalido(
            f"De {familia.nombre} solo se estima un parámetro entero, y ninguno con exposicion; quedan "
            f'libres: {", ".join(enteros)}. Da los que conozcas, como en fijos={{"{enteros[0]}": 100}}.'
        )
    return _estimar_un_entero(familia, datos, enteros[0])
