"""Listas de átomos: su retícula, si la tienen, y sus convoluciones, con sumas solo de positivos."""

import functools
import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from actuarial._base.tipos import Arreglo
from actuarial._base.umbrales import MASA_DESPRECIABLE

#: Lo que un valor puede apartarse de su retícula, y lo que pueden diferir dos que son el mismo.
REDONDEO_DE_UN_MULTIPLO, _MISMO = 2e-14, 4e-15
#: Con denominadores mayores, una fracción se parece a cualquier número por casualidad.
_MAYOR_DENOMINADOR = 10**6
#: Con más pasos decimales hasta el mayor valor, puede haber una fracción mucho más sencilla.
_PASOS_DECIMALES = 1e9
#: El costo fijo de una convolución, en parejas de átomos.
_LLAMADA = 1_000


class Medida(NamedTuple):
    """Valores crecientes y sus masas, que pueden sumar menos de 1."""

    valores: Arreglo
    masas: Arreglo

    def por(self, factor: float) -> "Medida":
        """Las mismas posiciones, con las masas multiplicadas."""
        return Medida(self.valores, self.masas * factor)


VACIA = Medida(np.empty(0), np.empty(0))
UNIDAD = Medida(np.zeros(1), np.ones(1))


def paso_comun(valores: Arreglo, escala: float = 0.0) -> float | None:
    """El mayor número del que todos son múltiplos, salvo por el redondeo de cifras del tamaño de `escala`."""
    valores = np.abs(valores)
    mayor = float(valores.max(initial=0.0))
    escala, saltos = max(mayor, escala), np.diff(np.sort(valores), prepend=0.0)
    holgura = min(
        REDONDEO_DE_UN_MULTIPLO * escala, saltos[saltos > _MISMO * escala].min(initial=math.inf) / 4
    )
    if mayor <= holgura:
        return 1.0

    def fuera(paso: float) -> Arreglo:
        return valores[np.abs(valores - np.rint(valores / paso) * paso) > holgura]

    # Primero, el dinero usual: múltiplos de una potencia de diez que el redondeo no alcanza a imitar.
    cifras = math.ceil(math.log10(200 * holgura))
    decimal = None
    if not fuera(10.0**cifras).size:
        decimal = float(f"{np.gcd.reduce(np.rint(valores / 10.0**cifras).astype(np.int64))}e{cifras}")
        if mayor <= _PASOS_DECIMALES * decimal:
            return decimal
    celdas = 1
    while (restantes := fuera(mayor / celdas)).size:
        cociente = Fraction(float(restantes[0]) / mayor * celdas)
        cociente = cociente.limit_denominator(max(_MAYOR_DENOMINADOR // celdas, 1))
        if cociente.denominator == 1 or abs(float(cociente) * mayor / celdas - restantes[0]) > holgura:
            return decimal
        celdas *= cociente.denominator
    return mayor / celdas


@functools.lru_cache(maxsize=64)
def _como_fraccion(paso: float) -> tuple[float, float]:
    """Un numerador y un denominador enteros, si el paso es una fracción sencilla o un decimal corto."""
    for fraccion in (Fraction(paso).limit_denominator(_MAYOR_DENOMINADOR), Fraction(f"{paso:.6g}")):
        if abs(float(fraccion) - paso) <= _MISMO / 4 * paso and fraccion.denominator < 2**53:
            return float(fraccion.numerator), float(fraccion.denominator)
    return paso, 1.0


def multiplos(indices: Arreglo, paso: float) -> Arreglo:
    """`indices * paso`, de modo que tres pasos de 0.1 den 0.3 y no 0.30000000000000004."""
    numerador, denominador = _como_fraccion(paso)
    return indices * numerador / denominador


def fusionar(*medidas: Medida) -> Medida:
    """La suma de varias medidas; los valores que solo difieren por redondeo son uno solo."""
    valores, masas = (np.concatenate(partes) for partes in zip(*medidas, strict=True))
    if valores.size < 2:
        return Medida(valores, masas)
    orden = np.argsort(valores, kind="stable")
    valores = valores[orden]
    holgura = _MISMO * np.maximum(np.abs(valores[1:]), min(-valores[0], valores[-1]))
    primeros = np.flatnonzero(np.concatenate([[True], np.diff(valores) > holgura]))
    return Medida(valores[primeros], np.add.reduceat(masas[orden], primeros))


def condensar(medida: Medida, grupos: Arreglo) -> Medida:
    """Cambia cada grupo de átomos consecutivos por dos con su masa y sus tres primeros momentos."""
    _, primeros, cual = np.unique(grupos, return_index=True, return_inverse=True)
    masa, origen = np.bincount(cual, medida.masas), medida.valores[primeros]
    pesos = medida.masas / masa[cual]
    media = origen + np.bincount(cual, pesos * (medida.valores - origen[cual]))
    varianza, tercero = (np.bincount(cual, pesos * (medida.valores - media[cual]) ** k) for k in (2, 3))
    centro = tercero / np.maximum(2 * varianza, MASA_DESPRECIABLE)
    radio = np.sqrt(centro**2 + varianza)
    lejos = np.where(centro < 0, centro - radio, centro + radio)
    cerca = -varianza / np.where(radio > 0, lejos, 1.0)
    parte = np.abs(cerca) / np.maximum(2 * radio, MASA_DESPRECIABLE)
    valores = np.clip(np.r_[media + cerca, media + lejos], *medida.valores[[0, -1]])
    return fusionar(Medida(valores, np.r_[masa * (1 - parte), masa * parte]))


class SinPresupuesto(Exception):
    """Enumerar los átomos costaría más de lo permitido."""


class Enumerador:
    """Convoluciona medidas mientras le alcance el presupuesto, y lleva la cuenta de la masa que omite.

    Args:
        presupuesto: Cuántas parejas de átomos puede sumar en total.
        umbral: Las masas menores se omiten.
        paso: La separación de la retícula común, si se conoce.
    """

    def __init__(self, presupuesto: float, umbral: float, paso: float | None = None) -> None:
        self.presupuesto, self.umbral, self.paso = presupuesto, umbral, paso
        self.omitida = 0.0

    def exigir(self, convoluciones: float) -> None:
        """Falla de una vez si ya se sabe que no alcanzará."""
        if convoluciones * _LLAMADA > self.presupuesto:
            raise SinPresupuesto

    def _gastar(self, costo: float) -> None:
        self.presupuesto -= costo + _LLAMADA
        self.exigir(0)

    def podar(self, medida: Medida) -> Medida:
        """Sin las masas menores que el umbral."""
        quedan = medida.masas >= self.umbral
        self.omitida += float(medida.masas[~quedan].sum())
        return Medida(medida.valores[quedan], medida.masas[quedan])

    def convolucion(self, a: Medida, b: Medida) -> Medida:
        """La medida de la suma."""
        parejas = a.valores.size * b.valores.size
        if min(a.valores.size, b.valores.size) <= 1:
            return self.podar(Medida(np.add.outer(a[0], b[0]).ravel(), np.outer(a[1], b[1]).ravel()))
        if self.paso:
            i, j = (np.rint((m.valores - m.valores[0]) / self.paso).astype(np.int64) for m in (a, b))
            if (costo := float(i[-1]) * float(j[-1]) / 200 + (i[-1] + j[-1]) / 4) < parejas:
                self._gastar(costo)
                masas = np.convolve(np.bincount(i, a.masas), np.bincount(j, b.masas))
                valores = a.valores[0] + b.valores[0] + multiplos(np.arange(masas.size), self.paso)
                return self.podar(Medida(valores, masas))
        self._gastar(parejas)
        return self.podar(fusionar(Medida(np.add.outer(a[0], b[0]).ravel(), np.outer(a[1], b[1]).ravel())))

    def potencia(self, a: Medida, n: int) -> Medida:
        """La medida de la suma de `n` copias."""
        salida = UNIDAD
        for bit in bin(n)[2:]:
            salida = self.convolucion(salida, salida)
            if bit == "1":
                salida = self.convolucion(salida, a)
        return salida

    def serie(self, coeficientes: Medida, a: Medida) -> Medida:
        r"""$\sum_k c_k\,a^{*k}$, donde `a` suma 1 y `coeficientes` pone masa $c_k$ en el entero $k$."""
        coeficientes = self.podar(coeficientes)
        if a.valores.size == 1:
            return fusionar(Medida(coeficientes.valores * a.valores[0], coeficientes.masas))
        self.exigir(coeficientes.valores.size)
        salida, saltos = VACIA, np.diff(coeficientes.valores, prepend=0.0)
        # Por Horner, que hace cada paso más caro que el anterior.
        for faltan in reversed(range(saltos.size)):
            antes, potencia = self.presupuesto, self.potencia(a, int(saltos[faltan]))
            salida = self.convolucion(fusionar(UNIDAD.por(coeficientes.masas[faltan]), salida), potencia)
            if (faltan - 1) * (antes - self.presupuesto) > self.presupuesto:
                raise SinPresupuesto
        return salida
