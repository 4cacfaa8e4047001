"""De la retícula al continuo: elegir el paso, interpolar, extrapolar y estimar el error."""

import functools
import math
from collections.abc import Callable
from fractions import Fraction

import numpy as np

from actuarial._base.tipos import TOL_FORMULA, Arreglo, Funcion
from actuarial._base.umbrales import MINIMO_FIABLE
from actuarial._numerico.progreso import avanzar
from actuarial._numerico.ruina.paseo import DemasiadoGrande

#: Lo que un valor puede apartarse de un múltiplo, frente al mayor: trae el redondeo de restar la prima.
_REDONDEO = 2e-13
#: Con solo dos retículas, que pueden coincidir por azar, el error no se da por menor que este.
_ERROR_CON_DOS = 2e-3
#: Recibe el paso y los capitales; da la ruina, su error de redondeo y su error de interpolación.
Nucleo = Callable[[float, Arreglo], tuple[Arreglo, Arreglo, Arreglo]]


def divisor_comun(valores: Arreglo, minimo: float) -> float:
    """El mayor número, desde `minimo`, del que todos los valores son múltiplos salvo redondeo; o 0."""
    valores = np.abs(valores)
    valores = valores[valores > _REDONDEO / 2 * valores.max(initial=0)]
    if not valores.size:
        return 0.0
    paso = float(valores.min())
    while paso >= minimo:
        veces = valores / paso
        fuera = np.abs(veces - np.rint(veces)) > _REDONDEO * veces.max()
        if not fuera.any():
            return paso
        partes = Fraction(float(veces[fuera].min())).limit_denominator(int(paso / minimo)).denominator
        if partes == 1:
            break
        paso /= partes
    return 0.0


def fracciones_vecinas(x: float, denominador: int) -> tuple[Fraction, Fraction]:
    """Las fracciones más cercanas a `x` por debajo y por arriba, hasta ese denominador."""
    cercana = Fraction(x).limit_denominator(denominador)
    p, q = cercana.numerator, cercana.denominator
    lado = 1 if cercana <= x else -1
    # Dos fracciones consecutivas de Farey, p/q < m/n, cumplen m·q − n·p = 1.
    n = denominador - (denominador + lado * pow(p, -1, q)) % q
    otra = Fraction((n * p + lado) // q, n)
    return min(cercana, otra), max(cercana, otra)


@functools.cache
def _lagrange(nodos: int) -> Arreglo:
    """Por columnas, los polinomios de Lagrange de unos nodos centrados en 0."""
    return np.linalg.inv(np.vander(np.arange(nodos) - (nodos - 1) / 2))


def interpolar(
    resto: Arreglo,
    guia: Arreglo,
    x: Arreglo,
    desfase: float,
    tramo: int,
    *,
    separaciones: tuple[int, ...] = (),
) -> tuple[Arreglo, Arreglo, Arreglo]:
    """Interpola en `x` los valores `resto`, dados en `desfase`, `desfase` + 1, …

    Usa seis nodos, tras quitar la caída exponencial local de `guia`. Si `tramo` no es 0, hay saltos
    o quiebres en sus múltiplos, y los nodos no los cruzan. Si puede haberlos en cualquier parte, el
    error los busca en las terceras diferencias, con los nodos a cada separación de `separaciones`.

    Returns:
        Los valores, su error absoluto y el índice del último nodo usado.
    """
    resultados = []
    for nodos in (4, 6):
        primero = np.maximum(np.floor(x - desfase) - (nodos // 2 - 1), 0)
        if tramo >= 6:
            borde = np.floor(x / tramo * (1 + TOL_FORMULA)) * tramo
            primero = np.clip(primero, borde, borde + tramo - nodos + (desfase == 0))
        indices = primero.astype(int)[:, None] + np.arange(nodos)
        distancia = (x - desfase)[:, None] - indices
        inicial, final = guia[indices[:, 0]], guia[indices[:, -1]]
        pendiente = np.where((inicial > 0) & (final > 0), np.log(final / inicial), 0) / (nodos - 1)
        pesos = np.vander(distancia[:, 0] - (nodos - 1) / 2, nodos) @ _lagrange(nodos)
        resultados.append((pesos * np.exp(pendiente[:, None] * distancia) * resto[indices]).sum(axis=1))
    error = np.abs(resultados[1] - resultados[0])
    for separacion in separaciones:
        primero = np.maximum(indices[:, 0] - 5 * (separacion - 1) // 2, 0)
        vecinos = resto[primero[:, None] + separacion * np.arange(6)]
        error += np.abs(np.diff(vecinos, 3)).max(axis=1) / 2
    return resultados[1], error, indices[:, -1]


def refinar(
    nucleo: Nucleo,
    u: Arreglo,
    pasos: Arreglo,
    tolerancia: float,
    *,
    suave: bool = True,
    exacto: bool = False,
    niveles: int = 11,
    holgura: Funcion = np.ones_like,
) -> tuple[Arreglo, Arreglo]:
    """La ruina en cada capital y su error relativo, partiendo el paso en dos hasta que se estabiliza.

    Los capitales que comparten paso inicial se calculan juntos. Aquellos a los que no les sirve la
    inclinación del mayor quedan para otra ronda.

    Args:
        nucleo: El cálculo en una retícula.
        u: Los capitales.
        pasos: El paso inicial de cada uno.
        tolerancia: El error relativo admitido.
        suave: Si el error es proporcional al cuadrado del paso, y vale la extrapolación de Richardson.
        exacto: Si el paso inicial no tiene error de discretización.
        niveles: Cuántos pasos se prueban, como mucho.
        holgura: Dada una ruina, cuántas veces la tolerancia se le admite.

    Raises:
        DemasiadoGrande: Si no caben las retículas que hacen falta para estimar el error.
    """
    valores, errores = np.zeros(u.size), np.full(u.size, math.inf)
    pendientes = np.ones(u.size, dtype=bool)
    while pendientes.any():
        paso = float(pasos[pendientes][u[pendientes].argmax()])
        grupo = np.flatnonzero(pendientes & (pasos == paso))
        historia = np.empty((0, grupo.size))
        while grupo.size:
            try:
                valor, ruido, interpolacion = nucleo(paso, u[grupo])
            except DemasiadoGrande:
                if len(historia) < 2:
                    raise
                break
            avanzar()
            historia = np.vstack([historia, valor])
            mejor, error = (valor, np.zeros(grupo.size)) if exacto else _extrapolar(historia, suave)
            nulo = np.abs(valor) + ruido < MINIMO_FIABLE
            ruidoso = ~nulo & ~(ruido <= tolerancia / 10 * valor)
            error = np.where(mejor > 0, error + (ruido + interpolacion) / mejor, math.inf)
            valores[grupo] = np.where(nulo, 0, np.clip(np.nan_to_num(mejor), 0, 1))
            errores[grupo] = np.where(nulo, 0, np.where(np.isnan(error), math.inf, error))
            aplazado = ruidoso & (u[grupo] < u[grupo].max())
            pendientes[grupo] = aplazado
            sigue = (
                ~aplazado
                & (errores[grupo] > tolerancia / 3 * holgura(valores[grupo]))
                & ~(ruidoso & (len(historia) > 3))
            )
            if exacto or len(historia) == niveles:
                break
            grupo, historia, paso = grupo[sigue], historia[:, sigue], paso / 2
    return valores, errores


def _extrapolar(historia: Arreglo, suave: bool) -> tuple[Arreglo, Arreglo]:
    """El mejor valor y su error relativo, a partir de los obtenidos con pasos cada vez menores."""
    ultimo = historia[-1]
    if len(historia) == 1:
        return ultimo, np.full(ultimo.size, math.inf)
    cambios = np.diff(np.log(historia[-3:]), axis=0)
    if len(historia) == 2:
        return ultimo, np.maximum(np.abs(cambios[0]), _ERROR_CON_DOS)
    if not suave:
        return ultimo, np.maximum(np.abs(cambios[1]), np.abs(cambios[0]) / 2)
    mejor = np.where(np.isfinite(cambios[1]), ultimo * np.exp(cambios[1] / 3), ultimo)
    return mejor, np.abs(4 * cambios[1] - cambios[0]) / 3
