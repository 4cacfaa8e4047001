"""Cómo se lleva una distribución a las retículas de los núcleos de ruina."""

import math

import numpy as np

from actuarial._base.tipos import TOL_AGREGADO, TOL_HORIZONTE, Arreglo
from actuarial._numerico.ruina import paseo
from actuarial._numerico.ruina.refinamiento import divisor_comun, interpolar, refinar
from actuarial._numerico.ruina.seal import seal
from actuarial.probabilidad import Distribucion

#: Puntos de la retícula más fina de la fórmula de Seal.
MAXIMO_DE_SEAL = 2**19


def colas_medias(X: Distribucion, origen: float, paso: float, k: Arreglo) -> Arreglo:
    """P(X > origen + k·paso) una vez discretizada X de modo que conserve la media."""
    desde, hasta = origen + k * paso, origen + (k + 1) * paso
    return np.clip(X._nucleo.capa(desde, hasta) / (hasta - desde), 0, 1)


def submultiplo(base: float, deseado: Arreglo) -> Arreglo:
    """El mayor `base`·2ᵏ que no pasa de `deseado`."""
    return base * 2 ** np.floor(np.log2(deseado / base) + 1e-9)


def multiplo(tramo: float, paso: float) -> int:
    """Cuántos pasos mide un tramo; 0 si no llega a uno."""
    return round(tramo / paso) if tramo >= paso else 0


def ruina_continua(
    X: Distribucion, tasa: float, prima: float, escala: float, u: Arreglo, horizonte: float
) -> tuple[Arreglo, Arreglo]:
    """La ruina de Cramér-Lundberg en horizonte finito, y su error relativo."""
    ingreso, sin_siniestros = prima * horizonte, math.exp(-tasa * horizonte * X.sf(0))
    if not ingreso <= 2**18 * escala:
        raise paseo.DemasiadoGrande
    atomos, notables = X._nucleo.atomos[0], X._nucleo.singularidades
    tramo = divisor_comun(notables, escala / 16) or divisor_comun(atomos, escala / 16)
    aspereza = (1,) if (atomos > 0).any() else ()

    def nucleo(paso: float, u: Arreglo) -> tuple[Arreglo, Arreglo, Arreglo]:
        t, cuantos = ingreso / paso, int(u.max() / paso) + 8
        if cuantos + t > MAXIMO_DE_SEAL:
            raise paseo.DemasiadoGrande
        n = int(t)
        colas = tasa * paso / prima * colas_medias(X, 0, paso, np.arange(cuantos + n))
        ruina, ruido = seal(colas, t, u.max() / paso)
        # La ruina con un único siniestro trae los peores quiebres: se suma exacta, sin interpolar.
        desde_el_final = np.cumsum(colas[::-1])[::-1]
        con_uno = desde_el_final[:cuantos] - desde_el_final[n:] + (t - n) * colas[n:]
        resto, error, ultimo = interpolar(
            ruina - sin_siniestros * con_uno, ruina, u / paso, 0, multiplo(tramo, paso), aspereza=aspereza
        )
        ancho = (u + ingreso) - u
        cola = np.where(ancho > 1e-9 * u, X._nucleo.capa(u, u + ingreso) / ancho, X._nucleo.sf(u))
        return resto + sin_siniestros * tasa * horizonte * cola, ruido[np.maximum(ultimo - 3, 0)], error

    fino = min(escala / 4, tramo / 8) if tramo >= escala / 2 else escala / 4
    pasos = submultiplo(tramo or escala, np.maximum(u / 1024, max(fino, ingreso / 2**15)))
    return refinar(nucleo, u, pasos, TOL_HORIZONTE, suave=bool(tramo) or not aspereza)


def dispersion_de(X: Distribucion) -> float:
    """Una medida positiva y finita de lo que fluctúa X, aunque no tenga momentos."""
    for cola in (0.1, 0.01, 1e-4, 1e-8, 1e-14):
        if (rango := X.isf(cola) - X.ppf(cola)) > 0:
            return float(rango) / 2.5
    return abs(X.median()) or 1.0


def tolerancia_para(horizonte: float) -> float:
    """El error relativo que se admite en una probabilidad de ruina."""
    return TOL_AGREGADO if horizonte == math.inf else TOL_HORIZONTE
