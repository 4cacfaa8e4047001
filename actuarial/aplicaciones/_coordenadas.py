"""Coordenadas libres y un punto de partida para una familia de la que solo se conocen sus parámetros."""

import math
from collections.abc import Callable, Iterator, Mapping
from itertools import product
from typing import TypeAlias

import numpy as np
from scipy import special

from actuarial._base.errores import NoExiste, ParametroInvalido
from actuarial._base.textos import texto
from actuarial._base.tipos import Arreglo
from actuarial.aplicaciones._grupos import Grupos
from actuarial.aplicaciones._muestra import Muestra
from actuarial.aplicaciones._parametrica import Parametrica
from actuarial.aplicaciones._verosimilitudes import Modelo, logistica
from actuarial.probabilidad import Distribucion

Punto: TypeAlias = Mapping[str, float]
#: Cuánto se aparta de los datos una distribución; menor es mejor.
Desajuste: TypeAlias = Callable[[Distribucion], float]
#: Para elegir por dónde empezar basta un resumen de la muestra con este número de valores.
VALORES_DEL_RESUMEN = 100
#: Una búsqueda puede quedarse en una meseta; rara vez se quedan tres que empiezan en puntos distintos.
_PARTIDAS = 3
#: Se prueban unos seis valores por parámetro, en todas sus combinaciones: con más parámetros son demasiadas.
_MAXIMO_SIN_INICIO = 5


def _evaluar(familia: Parametrica, desajuste: Desajuste, punto: Punto) -> float:
    try:
        valor = desajuste(familia.construir(punto))
    except (ValueError, ArithmeticError):  # Unos parámetros que la familia no admite.
        return math.inf
    return valor if math.isfinite(valor) else math.inf


def _centro_y_dispersion(m: Muestra) -> tuple[float, float]:
    centro = float(np.average(m.x, weights=m.veces))
    return centro, math.sqrt(np.average((m.x - centro) ** 2, weights=m.veces)) or abs(centro) or 1.0


def _valores_de_prueba(m: Muestra) -> dict[str, tuple[list[float], list[float]]]:
    """Por dominio, los valores que se combinan entre sí y los que después se prueban de uno en uno.

    No se sabe qué papel tiene un parámetro, así que se le ofrece un valor típico de cada papel: una forma,
    una escala, una tasa, una cota del soporte, una posición.
    """
    media, desviacion = _centro_y_dispersion(m)
    positivos = np.abs(m.x[m.x != 0]) if m.x.any() else np.ones(1)
    tipico = float(np.median(positivos))
    cociente = (media / desviacion) ** 2 or 1.0
    pruebas: dict[str, tuple[list[float], list[float]]] = {
        "positivo": (
            [1, 5, tipico, 1 / tipico, positivos.min() / 2, 2 * positivos.max()],
            [0.3, 2, desviacion, desviacion**2, cociente, cociente * tipico, math.sqrt(cociente)],
        ),
        "real": (
            [0, math.log(tipico), media, m.x.min() - desviacion, m.x.max() + desviacion],
            [-0.3, 0.3, 1, float(np.median(m.x))],
        ),
        "probabilidad": ([0.5, 0.05, 0.95], [0.25, 0.75, 1 / (2 + abs(media))]),
    }
    combinados, sueltos = pruebas["positivo"]
    return pruebas | {"desconocido": ([*combinados, 0.5, media], [*sueltos, *pruebas["real"][0]])}


def partidas(familia: Parametrica, m: Muestra, desajuste: Desajuste) -> Iterator[Punto]:
    """Los mejores puntos de una búsqueda gruesa. Antes, el `inicio` de la familia, si está completo."""
    dado = {p: familia.inicio[p] for p in familia.libres if p in familia.inicio}
    if len(dado) == len(familia.libres):
        yield dado
        if not familia.es_clase:
            return
        dado = {}
    if len(familia.libres) - len(dado) > _MAXIMO_SIN_INICIO:
        raise ParametroInvalido(
            f"{familia.nombre} tiene {len(familia.libres)} parámetros libres. Da un valor aproximado de cada "
            "uno con inicio={...}, o fija algunos."
        )
    pruebas = _valores_de_prueba(m)
    opciones = [[dado[p]] if p in dado else pruebas[dominio][0] for p, dominio in familia.libres.items()]
    puntos = [
        dict(zip(familia.libres, valores, strict=True)) for valores in dict.fromkeys(product(*opciones))
    ]

    def valor(punto: Punto) -> float:
        return _evaluar(familia, desajuste, punto)

    vistos = []
    for punto in sorted(puntos, key=valor)[:_PARTIDAS]:
        afinado = punto
        for p, dominio in familia.libres.items():
            afinado = min([afinado, *(afinado | {p: x} for x in pruebas[dominio][1])], key=valor)
        vistos.append(punto if afinado in vistos else afinado)
        if valor(vistos[-1]) < math.inf:
            yield vistos[-1]


def _unidad(familia: Parametrica, m: Muestra, desajuste: Desajuste, punto: Punto, p: str) -> float:
    """La unidad de un parámetro real: la que da al desajuste una curvatura más cercana a 1."""
    centro = _evaluar(familia, desajuste, punto)

    def lejania(unidad: float) -> float:
        lados = [_evaluar(familia, desajuste, {**punto, p: punto[p] + h * unidad}) for h in (-0.01, 0.01)]
        curvatura = abs(sum(lados) - 2 * centro) / 0.01**2
        return abs(math.log(curvatura)) if 0 < curvatura < math.inf else math.inf

    return min([abs(punto[p]) or 1.0, 1.0, _centro_y_dispersion(m)[1]], key=lejania)


def modelo_general(familia: Parametrica, m: Muestra, desajuste: Desajuste, punto: Punto) -> Modelo:
    """La familia en coordenadas que valen 0 en `punto`: logaritmos, logits o, si no hay cotas, distancias.

    Un parámetro de dominio desconocido se toma por positivo si empieza siéndolo, y en el reintento, por real.
    """
    dudosos = [p for p, dominio in familia.libres.items() if dominio == "desconocido" and punto[p] > 0]
    reales = [p for p, d in familia.libres.items() if d in ("real", "desconocido") and p not in dudosos]
    unidades = {p: _unidad(familia, m, desajuste, punto, p) for p in reales}
    sin_signo = familia._replace(libres=familia.libres | dict.fromkeys(dudosos, "real"))

    def parametro(p: str, z: Arreglo) -> float:
        if p in unidades:
            return punto[p] + unidades[p] * z  # type: ignore[return-value]
        if familia.libres[p] != "probabilidad":
            return punto[p] * np.exp(z)  # type: ignore[return-value]
        return logistica(special.logit(punto[p]) + z)

    def parametros(z: Arreglo) -> dict[str, float]:
        return {p: parametro(p, coordenada) for p, coordenada in zip(familia.libres, z, strict=True)}

    return Modelo(
        (0.0,) * len(familia.libres),
        parametros,
        lambda z, x: log_densidad(familia.construir(parametros(z)), x),
        lambda z, x: familia.construir(parametros(z))._nucleo.logsf(x),
        fijos=familia.fijos,
        reintento=(lambda z: modelo_general(sin_signo, m, desajuste, punto)) if dudosos else None,
    )


def log_densidad(X: Distribucion, x: Arreglo) -> Arreglo:
    """El logaritmo de la probabilidad de cada punto o, donde es 0, de la densidad."""
    nucleo = X._nucleo
    if not nucleo.tiene_atomos:
        return nucleo.logpdf(x)
    logaritmos = nucleo.logpmf(x)
    return (
        np.where(logaritmos > -np.inf, logaritmos, nucleo.logpdf(x)) if nucleo.tiene_densidad else logaritmos
    )


def modelos_generales(familia: Parametrica, m: Muestra) -> Iterator[Modelo]:
    """La familia lista para maximizar su verosimilitud, desde varios puntos de partida."""
    x, veces = m.resumen(VALORES_DEL_RESUMEN)
    if x.size == 1 and len(familia.libres) > 1 and not familia.conteo:
        raise NoExiste(
            f"Todos los datos valen {texto(x[0])}: sin variación, la verosimilitud no tiene máximo."
        )
    imposibles, singulares = [x], []

    def desajuste(X: Distribucion) -> float:
        # Sin deducibles ni límites: así el punto de partida queda entre los datos, y no en una meseta.
        logaritmos = log_densidad(X, x)
        imposibles.append(x[~np.isfinite(logaritmos)])
        singulares.extend(x[logaritmos == np.inf])
        return float(-(veces * logaritmos).sum() / m.n)

    for punto in partidas(familia, m, desajuste):
        if singulares and singulares[0] in m.exactos().x:
            raise ParametroInvalido(
                f"No se puede ajustar {familia.nombre}: su densidad puede ser infinita en el dato "
                f"{texto(singulares[0])}. Si son siniestros sin pago, quítalos y modélalos en la frecuencia."
            )
        yield modelo_general(familia, m, desajuste, punto)
    if (fuera := min(imposibles, key=len)).size:
        raise ParametroInvalido(
            f"No se puede ajustar {familia.nombre}: el dato {texto(fuera[0])} queda fuera de su soporte con "
            "todos los parámetros que se probaron. Revisa ese dato y los valores de fijos e inicio."
        )


def modelos_para_grupos(familia: Parametrica, g: Grupos) -> Iterator[Modelo]:
    """Como `modelos_generales`, para datos agrupados."""
    m, hubo = g.representantes(familia.conteo), False

    def desajuste(X: Distribucion) -> float:
        return g._replace(truncado=-math.inf).desajuste(X._nucleo.logsf)

    for punto in partidas(familia, m, desajuste):
        hubo = True
        yield modelo_general(familia, m, desajuste, punto)
    if not hubo:
        raise ParametroInvalido(
            f"No se puede ajustar {familia.nombre}: algún grupo con datos queda fuera de su soporte. Revisa "
            f"cortes={texto(g.cortes)} y los valores de fijos e inicio."
        )
