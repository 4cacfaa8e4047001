"""La comprobación de los argumentos que se repiten en el capítulo: plazos, frecuencias y montos."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from actuarial._base import validacion as v
from actuarial._base.errores import ParametroInvalido
from actuarial._base.tipos import Arreglo, Valores

#: Con más de un pago al día, el pago continuo es igual de bueno y mucho más barato.
_MAXIMA_FRECUENCIA = 366
#: Los años que se suman uno a uno. Lo que quede de un flujo perpetuo se extrapola.
MAXIMO_DE_ANIOS = 4096

_MONTO_VARIABLE = "Un monto que cambia con los años se da como función: lambda k: montos[k - 1]."


def frecuencia(nombre: str, m: Any) -> float:
    """Los pagos que hay en un año."""
    veces = v.real(nombre, m, infinito=True)
    if veces != math.inf and not (veces.is_integer() and 1 <= veces <= _MAXIMA_FRECUENCIA):
        requisito = f"ser el número de pagos al año, un entero entre 1 y {_MAXIMA_FRECUENCIA}"
        raise v.invalido(nombre, veces, requisito, f"Mensual es {nombre}=12, y continuo, {nombre}=math.inf.")
    return veces


def plazos(nombre: str, valores: Valores, *, infinito: bool = True) -> Arreglo:
    """Uno o varios plazos, en años."""
    anios = v.arreglo(nombre, valores)
    v.no_negativo(nombre, anios.min(initial=0))
    if not infinito:
        v.real(nombre, anios.max(initial=0))
    return anios


def plazos_de_contrato(nombre: str, valores: Valores, *, infinito: bool = True) -> Arreglo:
    """Como `plazos`, para los que hay que recorrer año por año."""
    anios = plazos(nombre, valores, infinito=infinito)
    if (
        anios.max(initial=0) >= MAXIMO_DE_ANIOS
        and (largos := anios[anios >= MAXIMO_DE_ANIOS]).min() < math.inf
    ):
        remedio = f"Para toda la vida, usa {nombre}=math.inf." if infinito else ""
        raise v.invalido(nombre, largos.min(), f"estar en años, y ser menor que {MAXIMO_DE_ANIOS}", remedio)
    return anios


def flujo_de_pagos(pagos: Valores, tiempos: Valores) -> tuple[Arreglo, Arreglo]:
    """Unos montos y sus instantes, que por omisión son 0, 1, 2…"""
    montos = np.atleast_1d(v.finitos("pagos", v.en_orden("pagos", pagos)))
    montos = v.vector("pagos", montos)
    if tiempos is None:
        return montos, np.arange(float(montos.size))
    t = v.vector("tiempos", np.atleast_1d(v.arreglo("tiempos", v.en_orden("tiempos", tiempos))))
    if np.ndim(pagos) == 0 and montos.size == 1:
        montos = np.full(t.size, montos[0])
    if t.size != montos.size:
        raise ParametroInvalido(f"Hay {montos.size} pagos y {t.size} tiempos. Da un tiempo por cada pago.")
    return montos, t


def forma_comun(remedio: str = _MONTO_VARIABLE, /, **arreglos: Arreglo) -> tuple[int, ...]:
    """La forma de la cartera que describen unos argumentos. Si no la hay, el error propone `remedio`."""
    try:
        return np.broadcast_shapes(*(a.shape for a in arreglos.values()))
    except ValueError:
        tamanos = " y ".join(
            f"{n} tiene {' x '.join(map(str, a.shape))}" for n, a in arreglos.items() if a.ndim
        )
        raise ParametroInvalido(
            f"Cada lista debe tener un valor por póliza, pero {tamanos}. {remedio}"
        ) from None


class PorAnio(NamedTuple):
    """Un monto que el usuario da como función del año de la póliza, k = 1, 2…"""

    nombre: str
    funcion: Callable[[int], Any]
    potencia: int = 1

    def en(self, anios: Arreglo) -> Arreglo:
        """Los montos de unos años. La función recibe enteros de Python, y puede indexar una lista."""
        distintos, lugar = np.unique(anios, return_inverse=True)
        return np.array([self._en(int(k)) for k in distintos])[lugar] ** self.potencia

    def _en(self, k: int) -> float:
        try:
            monto = self.funcion(k)
            if isinstance(monto, int | np.bool_):  # Un entero de Python puede no caber en un flotante.
                return float(monto)
        except OverflowError:
            return math.inf
        except LookupError as error:
            raise ParametroInvalido(
                f"{self.nombre} no tiene valor para el año k={k}. Los años se cuentan desde 1, y desde la "
                "emisión: con una lista, escribe lambda k: montos[k - 1], e indica el plazo."
            ) from error
        return v.real(f"{self.nombre}({k})", monto, infinito=True)


class Monto(NamedTuple):
    """Un monto: `factor`, uno por póliza, multiplicado por la función `por_anio` si la hay."""

    factor: Arreglo
    por_anio: PorAnio | None = None


def monto(nombre: str, valor: Any) -> Monto:
    """Un número, un número por póliza o una función del año."""
    if callable(valor):
        return Monto(np.ones(()), PorAnio(nombre, valor))
    return Monto(v.finitos(nombre, valor))


def resultado(valores: Arreglo) -> Any:
    """Un número de Python si no hay más que uno, sin dimensiones; si no, el arreglo."""
    return valores if np.ndim(valores) else float(valores)


def guardado(nombre: str, valores: Valores, validar: Callable[[str, Valores], Arreglo]) -> Any:
    """Un número, o una copia de solo lectura, que un objeto inmutable puede tener como atributo."""
    if not (numeros := en_rango(nombre, valores, validar)).ndim:
        return float(numeros)
    copia = numeros.copy()
    copia.flags.writeable = False
    return copia


def en_rango(nombre: str, valores: Valores, validar: Callable[[str, Valores], Arreglo]) -> Arreglo:
    """Lo que da `validar`, que exige un intervalo. De una columna basta mirar los extremos."""
    if getattr(valores, "dtype", None) in (np.int64, np.float64) and np.ndim(valores) and np.size(valores):
        numeros = np.asarray(valores)
        extremos = np.array([numeros.min(), numeros.max()])
        if np.isfinite(extremos).all() and (validar(nombre, extremos) == extremos).all():
            return numeros
    return validar(nombre, valores)


def hay_alguno(valores: Valores) -> bool:
    """Si algún valor no es 0. En una cartera casi siempre lo dice el primero."""
    return bool(np.ravel(valores)[0] or np.any(valores))


def no_negativos(nombre: str, valores: Valores) -> Arreglo:
    """Uno o varios números finitos, mayores o iguales que 0."""
    return plazos(nombre, valores, infinito=False)
