"""Cómo se lleva una distribución a las retículas de los núcleos de ruina."""

import math

import numpy as np

from actuarial._base.tipos import TOL_AGREGADO, TOL_HORIZONTE, Arreglo
from actuarial._numerico.ruina import paseo
from actuarial._numerico.ruina.refinamiento import divisor_comun, interpolar, refinar
from actuarial._numerico.ruina.renovacion import ajuste_de_reticula, suma_geometrica
from actuarial._numerico.ruina.seal import seal
from actuarial.probabilidad import Distribucion
from actuarial.riesgo._descenso import PrimerDescenso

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


def ruina_final(L1: Distribucion, carga: float, u: Arreglo) -> tuple[Arreglo, Arreglo]:
    """La ruina final de Cramér-Lundberg en unas pocas retículas pequeñas, y su error relativo.

    Es un atajo para montos de densidad suave: lo que no alcance la tolerancia queda para el agregado.
    """
    escala = 1 / float(L1._nucleo.pdf(np.zeros(1))[0])
    peso = carga / (1 + carga) ** 2  # La probabilidad de un único descenso, que se suma exacta.
    guardadas: dict[float, tuple[Arreglo, float]] = {}

    def nucleo(paso: float, u: Arreglo) -> tuple[Arreglo, Arreglo, Arreglo]:
        cuantos = int(u.max() / paso) + 8
        if paso not in guardadas or guardadas[paso][0].size < cuantos:
            # Las celdas se integran una sola vez para las tres retículas con que se empieza.
            partes = 4 if paso in pasos else 1
            bordes = paso / partes * np.arange(cuantos * partes + 1)
            if isinstance(L1, PrimerDescenso):
                areas = L1._celdas(bordes)
            else:
                areas = L1._nucleo.capa(bordes[:-1], bordes[1:])
            niveles = [areas / np.diff(bordes)]
            while niveles[0].size > cuantos:
                niveles.insert(0, (niveles[0][::2] + niveles[0][1::2]) / 2)
            ajuste = ajuste_de_reticula(niveles[0], carga) / paso
            guardadas.update({paso / 2**i: (colas, ajuste) for i, colas in enumerate(niveles)})
        colas, ajuste = guardadas[paso][0][:cuantos], guardadas[paso][1]
        ruina, ruido = suma_geometrica(colas, carga, ajuste * paso)
        resto, error, ultimo = interpolar(ruina - peso * colas, ruina, u / paso, 0.5, 0)
        return resto + peso * L1._nucleo.sf(u), ruido[ultimo - 3], error

    pasos = escala / 32 * 8 ** np.floor(np.log2(np.maximum(u / escala / 8, 1)) / 3)
    return refinar(nucleo, u, pasos, TOL_AGREGADO, niveles=5)


def dispersion_de(X: Distribucion) -> float:
    """Una medida positiva y finita de lo que fluctúa X, aunque no tenga momentos."""
    for cola in (0.1, 0.01, 1e-4, 1e-8, 1e-14):
        if (rango := X.isf(cola) - X.ppf(cola)) > 0:
            return float(rango) / 2.5
    return abs(X.median()) or 1.0


def tolerancia_para(horizonte: float) -> float:
    """El error relativo que se admite en una probabilidad de ruina."""
    return TOL_AGREGADO if horizonte == math.inf else TOL_HORIZONTE
