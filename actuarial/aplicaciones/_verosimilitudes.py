"""El logaritmo de la densidad y de la supervivencia de cada familia, en coordenadas libres.

Las coordenadas `z` no tienen restricciones ni unidades: los montos se miden contra un valor típico de la
muestra. Por eso el optimizador recorre el mismo camino en pesos que en millones.
"""

import math
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from scipy import special

from actuarial._base import validacion as v
from actuarial._base.errores import NoExiste, ParametroInvalido
from actuarial._base.textos import texto
from actuarial._base.tipos import Arreglo
from actuarial._base.umbrales import EPSILON, MASA_DESPRECIABLE
from actuarial.aplicaciones._muestra import Muestra

Logaritmo: TypeAlias = Callable[[Arreglo, Arreglo], Arreglo]
#: Con xi < -1, la verosimilitud de la Pareto generalizada no está acotada.
XI_MINIMO = -1 + 1e-6
#: Con un mu mayor en valor absoluto, la mediana de una lognormal queda al borde de lo que cabe en un
#: flotante.
_MU_MAXIMO = 600


class Modelo(NamedTuple):
    """Una familia lista para ajustarse a una muestra."""

    inicio: tuple[float, ...]
    #: Debe admitir coordenadas complejas, que es como se deriva.
    parametros: Callable[[Arreglo], dict[str, float]]
    log_f: Logaritmo
    #: ln P(X > x).
    log_s: Logaritmo
    #: Parámetros que no se estiman.
    fijos: Mapping[str, Any] = {}
    #: Parámetros que se estiman por un extremo de la muestra, y su error dados los demás.
    extremos: Mapping[str, tuple[float, Callable[[Arreglo], float]]] = {}
    #: La cota inferior de la primera coordenada, si la tiene.
    piso: float = -math.inf
    #: Los valores entre los que un parámetro real se puede representar.
    cotas: Mapping[str, tuple[float, float]] = {}
    #: Otras coordenadas para un segundo intento, dado el punto en que se atascó el primero.
    reintento: "Callable[[Arreglo], Modelo] | None" = None


def logistica(z: Arreglo) -> float:
    """Como `special.expit`, también para un número complejo."""
    return 1 / (1 + np.exp(-z))


def exigir(m: Muestra, validos: Arreglo, familia: str, requisito: str, remedio: str = "") -> None:
    """Falla si algún dato cae fuera del soporte de la familia."""
    if not validos.all():
        raise ParametroInvalido(
            f"Para ajustar {familia}, los datos deben ser {requisito}, pero hay un {texto(m.x[~validos][0])} "
            f"(no lo cumplen {int(m.veces[~validos].sum())} de {m.n}). {remedio}".strip()
        )


def _resumen(m: Muestra, x: Arreglo) -> tuple[float, float]:
    """La media y la desviación de `x`, que tiene un valor por dato."""
    if x.min() == x.max():
        raise NoExiste(
            f"Todos los datos valen {texto(m.x[0])}: sin variación, la verosimilitud no tiene máximo."
        )
    media = np.average(x, weights=m.veces)
    return float(media), math.sqrt(np.average((x - media) ** 2, weights=m.veces))


def _logaritmos(m: Muestra, familia: str) -> tuple[float, float]:
    exigir(
        m, m.x > 0, familia, "mayores que 0", "Quita los siniestros sin pago y modélalos en la frecuencia."
    )
    return _resumen(m, np.log(m.x))


def _media(m: Muestra, familia: str, origen: float = 0) -> float:
    exigir(m, m.x >= origen, familia, f"mayores o iguales que {texto(origen)}")
    if not (m.x > origen).any():
        raise NoExiste(f"Todos los datos valen {texto(origen)}: la verosimilitud no tiene máximo.")
    return float(np.average(m.x - origen, weights=m.veces))


def log_gamma_superior(a: float, y: Arreglo) -> Arreglo:
    """ln Q(a, y), también donde Q no cabe en un flotante."""
    y = np.maximum(y, 0)
    q = special.gammaincc(a, y)
    lejos = special.xlogy(a, y) - y - special.gammaln(a) - np.log(y + 1 - a + (a - 1) / (y + 3 - a))
    return np.where(q > MASA_DESPRECIABLE, np.log(q), lejos)


def exponencial(m: Muestra) -> Modelo:
    s = _media(m, "Exponencial")
    return Modelo(
        (0,),
        lambda z: {"tasa": np.exp(z[0]) / s},
        lambda z, x: z[0] - math.log(s) - x * (np.exp(z[0]) / s),
        lambda z, x: -np.maximum(x, 0) * (np.exp(z[0]) / s),
    )


def gamma(m: Muestra) -> Modelo:
    log_medio = _logaritmos(m, "Gamma")[0]
    s = _media(m, "Gamma")

    def tasa(z: Arreglo) -> float:
        # Con forma grande, z[1] fija la media; con forma casi nula, la tasa. Así ningún valle queda oblicuo.
        return (1 + np.exp(z[0])) * np.exp(z[1]) / s

    def log_f(z: Arreglo, x: Arreglo) -> Arreglo:
        a, y = np.exp(z[0]), x * tasa(z)
        return (a - 1) * np.log(y) - y + (np.log(tasa(z)) - special.gammaln(a))

    forma = 0.5 / max(math.log(s) - log_medio, 50 * EPSILON)
    return Modelo(
        (math.log(forma), -math.log1p(1 / forma)),
        lambda z: {"forma": np.exp(z[0]), "tasa": tasa(z)},
        log_f,
        lambda z, x: log_gamma_superior(np.exp(z[0]), x * tasa(z)),
    )


def log_gamma(m: Muestra) -> Modelo:
    exigir(
        m, m.x > 1, "LogGamma", "mayores que 1", "Esta familia depende de la unidad: cámbiala, o usa otra."
    )
    _resumen(m, m.x)
    base = gamma(m._replace(x=np.log(m.x)))
    return base._replace(
        log_f=lambda z, x: base.log_f(z, np.log(x)) - np.log(x),
        log_s=lambda z, x: base.log_s(z, np.log(np.maximum(x, 1))),
    )


def ji_cuadrada(m: Muestra) -> Modelo:
    exigir(m, m.x > 0, "JiCuadrada", "mayores que 0")
    return Modelo(
        (math.log(_media(m, "JiCuadrada") / 2),),
        lambda z: {"grados": 2 * np.exp(z[0])},
        lambda z, x: np.expm1(z[0]) * np.log(x / 2) - x / 2 - math.log(2) - special.gammaln(np.exp(z[0])),
        lambda z, x: log_gamma_superior(np.exp(z[0]), x / 2),
    )


def weibull(m: Muestra) -> Modelo:
    modelo, exactos = _weibull(*_logaritmos(m, "Weibull")), m.donde(~m.censurado)
    if not m.censurado.any() or exactos.x.min() == exactos.x.max():
        return modelo
    # Si los censurados quedan lejos de unos datos exactos muy juntos, el máximo cae fuera del alcance.
    return modelo._replace(reintento=lambda z: _weibull(*_logaritmos(exactos, "Weibull")))


def _weibull(centro: float, dispersion: float) -> Modelo:
    def exponente(z: Arreglo, x: Arreglo) -> Arreglo:
        # z[1] mide la tasa de riesgo en el centro, que los datos fijan bien aunque la forma tienda a 0.
        return z[1] - z[0] + np.exp(z[0]) / dispersion * (np.log(np.maximum(x, 0)) - centro)

    def log_f(z: Arreglo, x: Arreglo) -> Arreglo:
        t = exponente(z, x)
        return t - np.exp(t) - np.log(x) + (z[0] - math.log(dispersion))

    def parametros(z: Arreglo) -> dict[str, float]:
        forma = np.exp(z[0]) / dispersion
        return {"forma": forma, "escala": np.exp(centro + (z[0] - z[1]) / forma)}

    return Modelo((0, -0.5), parametros, log_f, lambda z, x: -np.exp(exponente(z, x)))


def _normal(centro: float, dispersion: float) -> Modelo:
    """La normal con z = (ln σ, μ/σ²), en unidades de la muestra."""

    def parametros(z: Arreglo) -> dict[str, float]:
        return {"mu": centro + dispersion * z[1] * np.exp(2 * z[0]), "sigma": dispersion * np.exp(z[0])}

    def tipificar(z: Arreglo, x: Arreglo) -> Arreglo:
        return (x - centro) * (np.exp(-z[0]) / dispersion) - z[1] * np.exp(z[0])

    constante = math.log(dispersion * math.sqrt(2 * math.pi))
    return Modelo(
        (0, 0),
        parametros,
        lambda z, x: -0.5 * tipificar(z, x) ** 2 - (z[0] + constante),
        lambda z, x: special.log_ndtr(-tipificar(z, x)),
    )


def normal(m: Muestra) -> Modelo:
    base = _normal(*_resumen(m, m.x))
    return base._replace(
        parametros=lambda z: {"media": base.parametros(z)["mu"], "varianza": base.parametros(z)["sigma"] ** 2}
    )


def lognormal(m: Muestra) -> Modelo:
    base = _normal(*_logaritmos(m, "Lognormal"))
    return base._replace(
        log_f=lambda z, x: base.log_f(z, y := np.log(x)) - y,
        log_s=lambda z, x: base.log_s(z, np.log(np.maximum(x, 0))),
        cotas={"mu": (-_MU_MAXIMO, _MU_MAXIMO)},
    )


def pareto(m: Muestra, minimo: float | None = None, alfa: float | None = None) -> Modelo:
    exigir(m, m.x > 0, "Pareto", "mayores que 0")
    if minimo is None and m.truncado.min() > 0:
        minimo = float(m.truncado.min())  # Cualquier mínimo menor da la misma verosimilitud.
    k = float(m.x[~m.censurado].min()) if minimo is None else v.positivo("minimo", minimo)
    exigir(m, (m.x >= k) | m.censurado, "Pareto", f"mayores o iguales que minimo={texto(k)}")
    if alfa is None and not (m.x > k).any():
        raise NoExiste(f"Ningún dato pasa de {texto(k)}: la verosimilitud no tiene máximo.")
    expuestos = m.veces[(m.truncado <= k) & (m.x >= k)].sum()
    alfa = None if alfa is None else v.positivo("alfa", alfa)

    def indice(z: Arreglo) -> float:
        return np.exp(z[0]) if alfa is None else alfa

    return Modelo(
        () if alfa else (-math.log(np.average(np.log(np.maximum(m.x / k, 1)), weights=m.veces)),),
        lambda z: {} if alfa else {"alfa": indice(z)},
        lambda z, x: np.log(indice(z) / k) - (indice(z) + 1) * np.log(x / k),
        lambda z, x: -indice(z) * np.log(np.maximum(x / k, 1)),
        fijos=({"alfa": alfa} if alfa else {}) | ({} if minimo is None else {"minimo": k}),
        extremos={"minimo": (k, lambda z: k / (expuestos * indice(z)))} if minimo is None else {},
    )


def uniforme(m: Muestra, a: float | None = None, b: float | None = None) -> Modelo:
    """Los extremos se estiman con el menor dato y el mayor, salvo que los censurados empujen b más allá."""
    if a is None and np.isfinite(m.truncado).all():
        a = float(m.truncado.min())  # Cualquier extremo menor da la misma verosimilitud.
    fijos = {p: v.real(p, x) for p, x in (("a", a), ("b", b)) if x is not None}
    menor, mayor = fijos.get("a", float(m.x[~m.censurado].min())), fijos.get("b", float(m.x.max()))
    exigir(m, ((m.x >= menor) | m.censurado) & (m.x <= mayor), "Uniforme", "valores entre a y b")
    if menor == mayor:
        raise NoExiste(f"Ningún dato pasa de {texto(menor)}: la verosimilitud no tiene máximo.")
    # La derivada de la log-verosimilitud respecto de b, en el mayor dato.
    desde, hasta = np.maximum(m.truncado, menor), np.maximum(m.x, menor)
    pendiente = (m.veces / (mayor - hasta))[m.censurado].sum() - (m.veces / (mayor - desde)).sum()
    interior = b is None and pendiente > 0

    def tope(z: Arreglo) -> float:
        return mayor + (mayor - menor) * np.exp(z[0]) if interior else mayor

    def error(z: Arreglo) -> float:
        return (tope(z) - menor) / m.n

    extremos = {p: (x, error) for p, x in (("a", menor), ("b", mayor)) if p not in fijos}
    return Modelo(
        (0,) * int(interior),
        lambda z: {"b": tope(z)} if interior else {},
        lambda z, x: np.full(x.shape, -np.log(tope(z) - menor)),
        lambda z, x: np.log(np.minimum((tope(z) - x) / (tope(z) - menor), 1)),
        fijos=fijos,
        extremos={p: x for p, x in extremos.items() if not (interior and p == "b")},
    )


def pareto_generalizada(m: Muestra, umbral: float = 0, familia: str = "ParetoGeneralizada") -> Modelo:
    umbral = v.real("umbral", umbral)
    _media(m, familia, umbral)
    _resumen(m, m.x)
    sobre = m.x > umbral
    s = 1.5 * math.exp(np.average(np.log(m.x[sobre] - umbral), weights=m.veces[sobre]))

    def log_s(z: Arreglo, x: Arreglo) -> Arreglo:
        y = np.maximum(x - umbral, 0) * (np.exp(-z[1]) / s)
        return -np.log1p(np.maximum(z[0] * y, -1)) / z[0] if z[0] else -y

    def reintento(z: Arreglo) -> Modelo:
        if z[0] <= 0:
            return _pareto_con_tope(m, umbral)
        return _en_logaritmo(modelo, z)

    modelo = Modelo(
        (0.25, 0),
        lambda z: {"xi": z[0], "escala": s * np.exp(z[1])},
        lambda z, x: (1 + z[0]) * log_s(z, x) - (z[1] + math.log(s)),
        log_s,
        fijos={"umbral": umbral},
        piso=XI_MINIMO,
        reintento=reintento,
    )
    return modelo


def _pareto_con_tope(m: Muestra, umbral: float) -> Modelo:
    """Con xi < 0, el tope del soporte roza el mayor dato: z = (logit(-xi), ln de su holgura relativa)."""
    mayor = float(m.x.max())
    rango = mayor - umbral

    def escala(z: Arreglo) -> float:
        return logistica(z[0]) * rango * (1 + np.exp(z[1]))

    def log_s(z: Arreglo, x: Arreglo) -> Arreglo:
        falta, holgura = np.minimum((mayor - x) / rango, 1), np.exp(z[1])
        return -np.log1p((1 - falta) / (falta + holgura)) / special.expit(z[0])

    return Modelo(
        (1, -math.log(m.n)),
        lambda z: {"xi": -logistica(z[0]), "escala": escala(z)},
        lambda z, x: special.expit(-z[0]) * log_s(z, x) - np.log(escala(z)),
        log_s,
        fijos={"umbral": umbral},
    )


def _en_logaritmo(base: Modelo, desde: Arreglo) -> Modelo:
    """El mismo modelo, con su primera coordenada en logaritmo: alcanza colas mucho más pesadas."""

    def en_base(z: Arreglo) -> Arreglo:
        return np.array([np.exp(z[0]), z[1]])

    return Modelo(
        (math.log(desde[0]), desde[1]),
        lambda z: base.parametros(en_base(z)),
        lambda z, x: base.log_f(en_base(z), x),
        lambda z, x: base.log_s(en_base(z), x),
        fijos=base.fijos,
    )


def lomax(m: Muestra) -> Modelo:
    base = pareto_generalizada(m, 0, "Lomax")

    def en_base(z: Arreglo) -> Arreglo:
        return np.array([np.exp(-z[0]), z[1]])

    return Modelo(
        (1, 0),
        lambda z: {"alfa": np.exp(z[0]), "escala": np.exp(z[0]) * base.parametros(z)["escala"]},
        lambda z, x: base.log_f(en_base(z), x),
        lambda z, x: base.log_s(en_base(z), x),
    )


def beta(m: Muestra) -> Modelo:
    exigir(m, (m.x > 0) & (m.x < 1), "Beta", "mayores que 0 y menores que 1")
    media, desviacion = _resumen(m, m.x)
    suma = max(media * (1 - media) / desviacion**2 - 1, 0.01)
    return Modelo(
        (math.log(media * suma), math.log((1 - media) * suma)),
        lambda z: {"a": np.exp(z[0]), "b": np.exp(z[1])},
        lambda z, x: np.expm1(z[0]) * np.log(x) + np.expm1(z[1]) * np.log1p(-x) - special.betaln(*np.exp(z)),
        lambda z, x: np.log(special.betainc(np.exp(z[1]), np.exp(z[0]), np.clip(1 - x, 0, 1))),
    )
