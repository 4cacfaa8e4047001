"""Mínimos cuadrados de una ley de Gompertz o de Makeham sobre las filas de una tabla."""

import math

import numpy as np
from scipy.special import exprel

from actuarial._base import validacion as v
from actuarial._base.errores import NoExiste, ParametroInvalido
from actuarial._base.inmutable import texto
from actuarial._base.tipos import Arreglo
from actuarial.biometria._modelo import par_de_edades
from actuarial.biometria.supervivencia import Supervivencia
from actuarial.biometria.tabla import TablaDeVida

#: Una pendiente, o una mejora relativa del costo, que no se distingue del error del optimizador.
_INAPRECIABLE = 1e-9
#: Dónde se detiene el optimizador, y el costo que deja entonces un ajuste perfecto de cien filas.
_PASO, _COSTO_NULO = 1e-14, 1e-26


def _filas(tabla: Supervivencia, edades: tuple[float, float], minimo: int) -> tuple[Arreglo, ...]:
    """La edad, la amplitud y el logaritmo de la fuerza media de las filas que entran en el ajuste."""
    if not isinstance(tabla, Supervivencia):
        raise v.invalido("tabla", tabla, "ser una TablaDeVida", "Constrúyela con TablaDeVida.desde_qx(qx).")
    desde, hasta = par_de_edades(edades)
    if not isinstance(tabla, TablaDeVida):
        tabla = tabla.tabla()
    x, n, h = tabla._filas.bordes[:-1], tabla._grupos.n, tabla._grupos.h
    usadas = (x >= desde) & (x <= hasta) & (h > 0) & np.isfinite(h)
    if usadas.sum() < minimo:
        raise ParametroInvalido(
            f"El ajuste necesita {minimo} filas con 0 < qx < 1, y en edades={texto((desde, hasta))} hay "
            f"{usadas.sum()}. Las filas van de {texto(x[0])} a {texto(x[-1])}: elige otras edades."
        )
    return x[usadas], n[usadas], np.log(h[usadas] / n[usadas])


def ajustar_ley(
    tabla: Supervivencia, edades: tuple[float, float], *, con_constante: bool
) -> tuple[float, float, float]:
    """Los parámetros A, B y c; sin constante, A es 0."""
    from scipy.optimize import least_squares

    x, n, y = _filas(tabla, edades, 2 + con_constante)
    centro, minima = x.mean(), math.exp(y.min())
    pendiente, nivel = np.polyfit(x + n / 2 - centro, y, 1)
    if pendiente <= _INAPRECIABLE:
        raise ParametroInvalido(
            f"La mortalidad no crece en edades={texto(tuple(edades))}, así que no hay ley con c > 1 que la "
            "describa. Elige edades adultas."
        )

    def residuos(p: Arreglo) -> Arreglo:
        # El nivel en la edad central, ln c y A relativa a la menor fuerza: los tres de tamaño comparable.
        envejecimiento = np.exp(p[0] + p[1] * (x - centro)) * exprel(p[1] * n)
        return np.log(envejecimiento + minima * p[2:].sum()) - y

    def resolver(*inicio: float) -> tuple[float, Arreglo]:
        cotas = [-np.inf, 0, 0][: len(inicio)], np.inf
        with np.errstate(all="ignore"):
            r = least_squares(
                residuos, inicio, "3-point", cotas, xtol=_PASO, ftol=_PASO, gtol=_PASO, max_nfev=2000
            )
        return (r.cost if r.success else math.inf), r.x

    costo, p = resolver(nivel, pendiente)
    if con_constante:
        otro_costo, otros = resolver(p[0], p[1], 0.5)
        if (
            math.isinf(otro_costo) or otro_costo < costo * (1 - _INAPRECIABLE) - _COSTO_NULO
        ):  # Si no, el óptimo es A = 0.
            costo, p = otro_costo, otros
    B = math.exp(p[0] - p[1] * centro)
    if math.isinf(costo) or B == 0:
        raise NoExiste(f"El ajuste no converge en edades={texto(tuple(edades))}. Usa un tramo más amplio.")
    return minima * float(p[2:].sum()), B, math.exp(p[1])
