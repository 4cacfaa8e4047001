"""El mínimo de una función suave de unas pocas variables, su curvatura y si de verdad es interior."""

import math
from collections.abc import Callable
from itertools import combinations
from typing import NamedTuple, TypeAlias

import numpy as np

from actuarial._base.tipos import Arreglo
from actuarial._base.umbrales import MASA_DESPRECIABLE

Objetivo: TypeAlias = Callable[[Arreglo], float]
#: Cuánto puede alejarse cada coordenada del inicio: en escala logarítmica, un factor de 160 000.
ALCANCE = 12.0
#: El paso de las diferencias finitas, en ejes de curvatura 1: equilibra el redondeo y el truncamiento.
_PASO = 2e-3
_PASOS_DE_NEWTON = 12
#: Newton duplica las cifras en cada paso: tras uno así de corto, el punto tiene unas doce.
_PASO_FINAL = 1e-6
#: El error relativo que se le supone a una log-verosimilitud mientras no se mida uno mayor.
_RUIDO = 1e-12
#: Con pasos tan cortos, lo que cambia la función es solo su redondeo.
_PASOS_DE_RUIDO = (1e-10, 3e-10, 1e-9)
#: Nelder y Mead entrega el punto a Newton con la primera de estas tolerancias; si Newton falla, afina más.
_TOLERANCIAS = (1e-2, 1e-5, 1e-7)
#: Un punto a esta distancia del borde de la búsqueda ya no va a volver al interior.
_JUNTO_AL_BORDE = 1e-4


class Optimo(NamedTuple):
    """`inversa` es la de la matriz hessiana; `None` si no se halló un mínimo interior."""

    z: Arreglo
    valor: float
    inversa: Arreglo | None
    #: El error relativo que el redondeo de la función deja en la hessiana.
    error: float = 0.0


def _derivadas(f: Objetivo, z: Arreglo, centro: float, base: Arreglo) -> tuple[Arreglo, Arreglo]:
    """El gradiente y la hessiana a lo largo de las columnas de `base`, con diferencias centrales."""
    ejes = _PASO * base.T
    menos2, menos, mas, mas2 = (np.array([f(z + k * eje) for eje in ejes]) - centro for k in (-2, -1, 1, 2))
    gradiente = (8 * (mas - menos) - (mas2 - menos2)) / (12 * _PASO)
    hessiana = np.diag(16 * (mas + menos) - (mas2 + menos2)) / 12
    for i, j in combinations(range(z.size), 2):
        diagonal = f(z + ejes[i] + ejes[j]) + f(z - ejes[i] - ejes[j]) - 2 * centro
        hessiana[i, j] = hessiana[j, i] = (diagonal - (mas + menos)[[i, j]].sum()) / 2
    return gradiente, hessiana / _PASO**2


def _sube(f: Objetivo, z: Arreglo, eje: Arreglo, nivel: float) -> bool:
    """Los pasos se apagan también en una meseta o contra una cota; solo en un mínimo sube a ambos lados."""
    eje = eje / max(1, float(np.linalg.norm(eje)))
    for _ in range(8):
        if max(lados := (f(z + eje), f(z - eje))) < math.inf:
            return min(lados) > nivel
        eje = eje / 4
    return False


def _pulir(f: Objetivo, z: Arreglo, valor: float) -> Optimo:
    """Pasos de Newton en ejes de curvatura 1, donde las diferencias finitas son precisas."""
    base, ruido = np.eye(z.size), _RUIDO * (1 + abs(valor))
    for vuelta in range(_PASOS_DE_NEWTON):
        gradiente, hessiana = _derivadas(f, z, valor, base)
        if not np.isfinite(hessiana).all():  # El paso salió del soporte.
            base = base / 10
            continue
        curvaturas, giro = np.linalg.eigh(hessiana)
        if curvaturas[0] <= 0 and vuelta > 1:
            break
        ejes = base @ giro / np.sqrt(np.maximum(np.abs(curvaturas), MASA_DESPRECIABLE))
        if curvaturas[0] > 0:
            inversa = base @ giro / curvaturas @ (base @ giro).T
            paso = -base @ giro @ (giro.T @ gradiente / curvaturas)
            if (nuevo := f(z + paso)) <= valor + ruido * 1e3:
                z, valor = z + paso, nuevo
            if vuelta and np.abs(paso).max() < _PASO_FINAL * max(1, math.sqrt(inversa.max())):
                llano = ejes[:, np.linalg.norm(ejes, axis=0).argmax()]
                ruido = max(ruido, *(abs(f(z + h) + f(z - h) - 2 * valor) for h in _PASOS_DE_RUIDO))
                if not _sube(f, z, llano, valor + 100 * ruido):
                    break
                # Con pasos mil veces menores, una segunda diferencia ya solo mide el redondeo.
                pasos = [k * _PASO / 1000 * eje for k in (1, 2, 3) for eje in ejes.T]
                redondeo = max(abs(f(z + h) + f(z - h) - 2 * valor) for h in pasos)
                return Optimo(z, valor, inversa, redondeo / _PASO**2)
        base = ejes / np.maximum(1, np.linalg.norm(ejes, axis=0) / 3)
    return Optimo(z, valor, None)


def minimizar(objetivo: Objetivo, inicio: tuple[float, ...], piso: float = -math.inf) -> Optimo:
    """Nelder y Mead se acerca sin derivadas, y Newton da las últimas cifras y la curvatura."""
    from scipy.optimize import minimize

    z = np.array(inicio, float)
    if not z.size:
        return Optimo(z, objetivo(z), np.empty((0, 0)))
    bajo, alto = z - ALCANCE, z + ALCANCE
    bajo[0] = max(bajo[0], piso)

    def f(punto: Arreglo) -> float:
        if (punto < bajo).any() or (punto > alto).any():
            return math.inf
        valor = objetivo(punto)
        return valor if math.isfinite(valor) else math.inf

    with np.errstate(all="ignore"):
        optimo = Optimo(z, f(z), None)
        for tolerancia in _TOLERANCIAS if math.isfinite(optimo.valor) else ():
            simplex = optimo.z + 0.2 * np.vstack([np.zeros(z.size), np.eye(z.size)])
            opciones = {"initial_simplex": simplex, "xatol": tolerancia, "fatol": math.inf}
            opciones["maxfev"] = 200 * max(z.size, 2)
            cerca = minimize(f, optimo.z, method="Nelder-Mead", options=opciones)
            optimo = _pulir(f, cerca.x, float(cerca.fun))
            if (
                optimo.inversa is not None
                or min((optimo.z - bajo).min(), (alto - optimo.z).min()) < _JUNTO_AL_BORDE
            ):
                break
    return optimo
