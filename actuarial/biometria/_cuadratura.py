"""Muchas integrales a la vez sobre la vida futura, con cortes donde la fuerza de mortalidad salta."""

import functools
from collections.abc import Callable

import numpy as np

from actuarial._base.tipos import Arreglo
from actuarial._base.umbrales import EPSILON, MINIMO_FIABLE
from actuarial.biometria._modelo import Modelo

#: Recibe unos plazos y, para cada uno, el número de la integral a la que pertenece.
Integrando = Callable[[Arreglo, Arreglo], Arreglo]

GRADO = 16
#: Lo que puede errar un panel, relativo a su integral: deja sitio para sumar miles sin llegar a 1e-9.
_TOLERANCIA = 1e-13
#: Integrales por tanda y paneles por ronda, para acotar la memoria.
_LOTE, _MAXIMO_DE_PANELES = 2048, 200_000
#: Tras 60 bisecciones, un panel ya no se distingue de un punto.
_RONDAS = 60
#: Hasta esta ronda se parte un panel aunque su error parezca de redondeo.
_RONDAS_SEGURAS = 6


@functools.cache
def chebyshev() -> tuple[Arreglo, Arreglo, Arreglo]:
    """Nodos en [0, 1] con sus extremos, la matriz de valores a coeficientes y los pesos de la integral."""
    nodos = np.sin(np.linspace(0, np.pi / 2, GRADO + 1)) ** 2
    matriz = np.linalg.inv(np.polynomial.chebyshev.chebvander(2 * nodos - 1, GRADO)).T
    return nodos, matriz, matriz[:, ::2] @ (1 / (1 - np.arange(0, GRADO + 1, 2) ** 2))


def integrar_en_plazos(
    modelo: Modelo, x: Arreglo, t: Arreglo, f: Integrando, *, salta: bool = False
) -> tuple[Arreglo, Arreglo]:
    """Para cada edad x, la integral de `f` entre 0 y t (o la edad límite), y su error absoluto.

    Si `f` `salta` donde lo hace la fuerza, como una densidad, no se evalúa justo en los bordes.
    """
    valores, errores = np.zeros(x.size), np.zeros(x.size)
    t = np.minimum(t, modelo.edades[1] - x)
    con_plazo = np.flatnonzero(t > 0)
    for inicio in range(0, con_plazo.size, _LOTE):
        lote = con_plazo[inicio : inicio + _LOTE]
        valores[lote], errores[lote] = _refinar(modelo, x, t, f, lote, salta)
    return valores, errores


def _paneles_iniciales(modelo: Modelo, x: Arreglo, t: Arreglo) -> list[Arreglo]:
    """De qué integral es cada panel y sus extremos. Se achican hacia 0 hasta dar con los vivos."""
    cual, b, paneles = np.arange(x.size), t, []
    while cual.size:
        largo = (modelo._integrada(x[cual], b / 4) > 0.5) & (b > MINIMO_FIABLE)
        paneles.append((cual, np.where(largo, b / 4, 0), b))
        cual, b = cual[largo], b[largo] / 4
    return [np.concatenate(columna) for columna in zip(*paneles, strict=True)]


def _refinar(
    modelo: Modelo, x: Arreglo, t: Arreglo, f: Integrando, lote: Arreglo, salta: bool
) -> tuple[Arreglo, Arreglo]:
    """Parte en dos cada panel hasta que los últimos coeficientes de Chebyshev de `f` no pesan."""
    nodos, matriz, pesos = chebyshev()
    x, t = x[lote], t[lote]
    total, magnitud, error = np.zeros((3, x.size))
    quiebres = np.r_[-np.inf, modelo._quiebres(), np.inf]
    cual, a, b = _paneles_iniciales(modelo, x, t)
    for ronda in range(_RONDAS):
        redondeo = EPSILON * (x[cual] + b)  # El de la edad.
        margen = np.minimum(4 * redondeo, (b - a) / 2) * salta
        s = np.clip(a[:, None] + (b - a)[:, None] * nodos, (a + margen)[:, None], (b - margen)[:, None])
        y = f(s.ravel(), np.repeat(lote[cual], nodos.size)).reshape(s.shape)
        valores, errores = y @ pesos * (b - a), np.abs(y @ matriz[:, -3:]).max(axis=1) * (b - a)
        malos = errores > _TOLERANCIA * (magnitud + np.bincount(cual, np.abs(valores), x.size))[cual]
        malos &= (errores > redondeo * np.ptp(y, axis=1)) | (ronda < _RONDAS_SEGURAS)
        malos &= (ronda < _RONDAS - 1) & (malos.sum() < _MAXIMO_DE_PANELES)
        for suma, sumandos in ((total, valores), (magnitud, np.abs(valores)), (error, errores)):
            suma += np.bincount(cual[~malos], sumandos[~malos], x.size)
        if not malos.any():
            break
        cual, a, b, redondeo = cual[malos], a[malos], b[malos], redondeo[malos]
        corte = (a + b) / 2
        siguiente = np.searchsorted(quiebres, x[cual] + corte)
        for quiebre in (quiebres[siguiente - 1] - x[cual], quiebres[siguiente] - x[cual]):
            corte = np.where((a + redondeo < quiebre) & (quiebre < b - redondeo), quiebre, corte)
        cual, a, b = np.r_[cual, cual], np.r_[a, corte], np.r_[corte, b]
    return total, error
