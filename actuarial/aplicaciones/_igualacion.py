"""Los métodos de momentos y de percentiles: tantas ecuaciones como parámetros."""

import math
from collections.abc import Callable, Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np

from actuarial._base import validacion as v
from actuarial._base.errores import NoExiste, ParametroInvalido, retener_avisos
from actuarial._base.textos import texto
from actuarial._base.tipos import Arreglo, Valores
from actuarial.aplicaciones._coordenadas import (
    VALORES_DEL_RESUMEN,
    Punto,
    log_densidad,
    modelo_general,
    partidas,
)
from actuarial.aplicaciones._estimacion import Estimacion, derivada_de_los_parametros, estimar, verosimilitud
from actuarial.aplicaciones._muestra import Muestra, agrupar
from actuarial.aplicaciones._optimo import ALCANCE
from actuarial.aplicaciones._parametrica import Parametrica
from actuarial.probabilidad import Distribucion
from actuarial.seguro import Cobertura

#: La búsqueda sigue hasta que sus pasos son casi redondeo: las ecuaciones tienen solución exacta.
_PASO_FINAL = 1e-14
#: Las ecuaciones no tienen unidades. Se dan por resueltas con este residuo, algo mayor que el de una
#: integral.
_RESIDUO_ADMITIDO = 1e-8
#: Lo que vale un residuo infinito para el método que las resuelve: más que cualquiera finito.
_RESIDUO_INFINITO = 1e4
#: Si al mover las coordenadas una unidad el residuo cambia menos que esto, la solución está en el infinito.
_PENDIENTE_MINIMA = 1e-6


class Ecuaciones(NamedTuple):
    """Lo que se iguala entre el modelo y los datos."""

    #: Lo que le falta a cada ecuación para cumplirse.
    residuos: Callable[[Distribucion], Arreglo]
    #: n veces la covarianza de los residuos de una muestra a otra, si esa distribución es la verdadera.
    covarianza: Callable[[Distribucion], Arreglo]


def _clausulas_comunes(m: Muestra, metodo: str) -> tuple[float, float]:
    if m.con_exposicion or m.truncado.min() < m.truncado.max() or m.limite.min() < m.limite.max():
        raise ParametroInvalido(
            f'metodo="{metodo}" pide que todos los datos tengan el mismo deducible y el mismo límite, y no '
            'admite exposicion. Usa metodo="verosimilitud".'
        )
    return float(m.truncado[0]), float(m.limite[0])


def _de_momentos(m: Muestra, k: int) -> Ecuaciones:
    """Iguala los primeros k momentos de lo observado, tipificado según los datos."""
    d, u = _clausulas_comunes(m, "momentos")
    media = float(np.average(m.x, weights=m.veces))
    unidad = math.sqrt(np.average((m.x - media) ** 2, weights=m.veces)) or abs(media) or 1.0
    ordenes = range(1, k + 1)
    muestrales = np.array([np.average(((m.x - media) / unidad) ** j, weights=m.veces) for j in ordenes])

    def momentos(X: Distribucion, hasta: int) -> Arreglo:
        Y = X.dado(mayor_que=d) if d > -math.inf else X
        Y = Cobertura(limite=u).por_perdida(Y) if u < math.inf else Y
        if math.isinf(Y.moment(hasta)):
            return np.full(hasta, math.inf)
        sesgo = (Y.mean() - media) / unidad
        centrales = [1, 0, *(Y.momento_central(j) / unidad**j for j in range(2, hasta + 1))]
        return np.array(
            [
                sum(math.comb(j, i) * centrales[i] * sesgo ** (j - i) for i in range(j + 1))
                for j in range(1, hasta + 1)
            ]
        )

    def covarianza(X: Distribucion) -> Arreglo:
        todos = momentos(X, 2 * k)
        return np.array([[todos[i + j - 1] - todos[i - 1] * todos[j - 1] for j in ordenes] for i in ordenes])

    # El arcoseno hiperbólico deja igual un residuo pequeño y modera uno enorme.
    return Ecuaciones(lambda X: np.arcsinh(momentos(X, k) - muestrales), covarianza)


def _percentiles_suavizados(m: Muestra, niveles: Arreglo) -> Arreglo:
    """El dato de lugar (n + 1) p, interpolando entre sus dos vecinos."""
    x, veces = agrupar(m.x, m.veces)
    lugares = np.round((m.n + 1) * niveles, 9)  # Que 0.7 por 10 sea el lugar 7, y no algo más.
    exactos = m.veces[~m.censurado].sum()
    if (fuera := (lugares < 1) | (lugares > exactos)).any():
        rango = f"estar entre {1 / (m.n + 1):.4g} y {exactos / (m.n + 1):.4g}"
        raise v.invalido("niveles", niveles[fuera][0], rango, "Más allá no hay datos sin censura.")
    antes, despues = (x[np.searchsorted(np.cumsum(veces), f(lugares))] for f in (np.floor, np.ceil))
    return antes + (lugares - np.floor(lugares)) * (despues - antes)


def _de_percentiles(m: Muestra, k: int, niveles: Valores) -> Ecuaciones:
    """Iguala F(x_p) con p, en la escala ln(-ln(1 - p)), que no se aplana en las colas."""
    d, _ = _clausulas_comunes(m, "percentiles")
    if niveles is None:
        niveles = np.linspace(0.25, 0.75, k) if k > 1 else 0.5
    p = np.unique(v.probabilidades("niveles", niveles))
    if p.size != k:
        raise v.invalido("niveles", niveles, f"tener {k} valores distintos, uno por parámetro libre")
    x, acumulada = _percentiles_suavizados(m, p), -np.log1p(-p)
    pendiente = 1 / ((1 - p) * acumulada)
    return Ecuaciones(
        lambda X: np.log((X.logsf(d) - X.logsf(x)) / acumulada),
        lambda X: (np.minimum.outer(p, p) - np.outer(p, p)) * np.outer(pendiente, pendiente),
    )


def _resolver(familia: Parametrica, m: Muestra, ecuaciones: Ecuaciones) -> Iterator[Estimacion]:
    """Las soluciones a las que se llega desde cada punto de partida."""
    from scipy.optimize import least_squares

    x, veces = m.resumen(VALORES_DEL_RESUMEN)

    def desajuste(X: Distribucion) -> float:
        return float((ecuaciones.residuos(X) ** 2).sum())

    def inverosimilitud(X: Distribucion) -> float:
        # El menor residuo puede estar en una meseta; una distribución verosímil queda cerca de los datos.
        return float(-veces @ log_densidad(X, x)) if desajuste(X) < math.inf else math.inf

    def desde(punto: Punto) -> Estimacion | None:
        modelo = modelo_general(familia, m, desajuste, punto)

        def residuos(z: Arreglo) -> Arreglo:
            try:
                valores = ecuaciones.residuos(familia.construir(modelo.parametros(z)))
            except (ValueError, ArithmeticError):
                valores = np.full(z.size, math.inf)
            return np.where(np.isfinite(valores), valores, _RESIDUO_INFINITO)

        if residuos(np.zeros(len(punto))).max() == _RESIDUO_INFINITO:
            return None
        opciones = {"xtol": _PASO_FINAL, "ftol": _PASO_FINAL, "gtol": None, "max_nfev": 100}
        raiz = least_squares(residuos, modelo.inicio, "3-point", (-2 * ALCANCE, 2 * ALCANCE), **opciones)
        if np.abs(raiz.fun).max() > _RESIDUO_ADMITIDO or np.linalg.norm(raiz.jac, -2) < _PENDIENTE_MINIMA:
            return None
        parametros = {p: float(valor) for p, valor in modelo.parametros(raiz.x).items()}
        derivada = derivada_de_los_parametros(modelo, raiz.x) @ np.linalg.inv(raiz.jac)
        covarianza = derivada @ ecuaciones.covarianza(familia.construir(parametros)) @ derivada.T / m.n
        if not np.isfinite(covarianza).all():
            covarianza = np.full_like(covarianza, np.inf)
        log_verosimilitud = -m.n * verosimilitud(modelo, m, familia)(raiz.x)
        return Estimacion(parametros, familia.fijos, covarianza, log_verosimilitud, False)

    puntos = chain(partidas(familia, m, inverosimilitud), partidas(familia._replace(inicio={}), m, desajuste))
    return filter(None, map(desde, puntos))


def _por_media_y_varianza(familia: Parametrica, m: Muestra) -> dict[str, float] | None:
    """La solución que da `desde_momentos`, si la familia la tiene. Con datos completos ya es la buscada."""
    desde_momentos = getattr(familia.clase, "desde_momentos", None)
    if desde_momentos is None or len(familia.libres) != 2 or familia.fijos:
        return None
    media = float(np.average(m.x, weights=m.veces))
    try:
        X = desde_momentos(media, float(np.average((m.x - media) ** 2, weights=m.veces)))
    except ValueError:
        return None
    return {p: getattr(X, p) for p in familia.libres}


def igualar(familia: Parametrica, m: Muestra, metodo: str, niveles: Valores) -> Estimacion:
    """Estima por momentos o por percentiles, partiendo del máximo de la verosimilitud."""
    if familia.enteros:
        raise ParametroInvalido(
            f'metodo="{metodo}" no estima un parámetro entero. Da {familia.enteros[0]} en fijos, o usa '
            'metodo="verosimilitud".'
        )
    if metodo == "percentiles" and familia.conteo:
        raise ParametroInvalido(
            'Los percentiles de un conteo no determinan sus parámetros. Usa metodo="momentos".'
        )
    _clausulas_comunes(m, metodo)
    maximo = estimar(familia, m)
    familia = familia.fijar(maximo.fijos)
    directa = _por_media_y_varianza(familia, m) if metodo == "momentos" else None
    familia = familia._replace(inicio=directa or maximo.parametros)
    k = len(familia.libres)
    with np.errstate(all="ignore"), retener_avisos():  # Los puntos de paso no tienen que ser precisos.
        ecuaciones = _de_momentos(m, k) if metodo == "momentos" else _de_percentiles(m, k, niveles)
        if solucion := next(_resolver(familia, m, ecuaciones), None):
            return solucion
    media = np.average(m.x, weights=m.veces)
    resumen = f"media {media:.6g} y varianza {np.average((m.x - media) ** 2, weights=m.veces):.6g}"
    raise NoExiste(
        f"No se halló ninguna {familia.nombre} con los {metodo} de estos {texto(m.n)} datos, de {resumen}. "
        'Prueba otra familia, o metodo="verosimilitud".'
    )
