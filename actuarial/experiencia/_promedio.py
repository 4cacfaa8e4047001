"""Promedios sobre un parámetro aleatorio, con pocas llamadas al modelo."""

import math
from collections.abc import Callable, Iterator
from contextlib import nullcontext
from itertools import pairwise

import numpy as np
from scipy import special

from actuarial._base import validacion as v
from actuarial._base.errores import NoExiste, ParametroInvalido, avisar, retener_avisos
from actuarial._base.inmutable import Inmutable
from actuarial._base.memoria import perezoso, recordado
from actuarial._base.tipos import TOL_CUADRATURA, Arreglo
from actuarial._base.umbrales import EPSILON, MINIMO_FIABLE
from actuarial.probabilidad.distribucion import Distribucion, distribucion
from actuarial.probabilidad.mezcla import Mezcla

Modelo = Callable[[float], Distribucion]
#: De la distribución que corresponde a un theta y de unos puntos, un valor por punto.
Cantidad = Callable[[Distribucion, Arreglo], Arreglo | float]

#: El último nodo deja fuera una probabilidad de `MINIMO_FIABLE`.
_ALCANCE = math.asinh(-math.log(MINIMO_FIABLE))
#: Los nodos a cada lado del centro, en la primera regla y en la más fina.
_MENOS_NODOS, _MAS_NODOS = 64, 4096
#: Los nodos acaban en `MINIMO_FIABLE`: un error de este orden ya no se puede medir.
_IMPERCEPTIBLE = MINIMO_FIABLE / TOL_CUADRATURA


def en(modelo: Modelo, theta: float, previa: Distribucion) -> Distribucion | None:
    """`modelo(theta)`, o `None` si el modelo rechaza un valor que la previa casi nunca alcanza."""
    try:
        X = modelo(theta)
    except TypeError as error:
        remedio = "Por ejemplo: Poisson, o lambda theta: Exponencial(media=theta)."
        raise v.invalido("modelo", modelo, "ser una función de un solo número", remedio) from error
    except (ValueError, ArithmeticError) as error:
        if min(previa.cdf(theta), previa.sf(theta) + previa.pmf(theta)) < TOL_CUADRATURA:
            return None
        if theta in previa.support() and not previa.pmf(theta):  # El redondeo lo llevó hasta el borde.
            return None
        raise ParametroInvalido(
            f"modelo no admite theta = {theta:.6g}, al que la previa da probabilidad. {error}"
        ) from error
    return distribucion(f"modelo({theta:.6g})", X)


def _componentes(Theta: Distribucion, peso: float = 1) -> Iterator[tuple[float, Distribucion]]:
    if not isinstance(Theta, Mezcla):
        yield peso, Theta
        return
    for suyo, componente in zip(Theta.pesos.tolist(), Theta.componentes, strict=True):
        yield from _componentes(componente, peso * suyo) if suyo else ()


def _termino(peso: float, cantidad: Cantidad, X: Distribucion, x: Arreglo) -> Arreglo:
    """El aporte de un theta. Si es remoto, no importa que el modelo avise de que allí pierde cifras."""
    with retener_avisos() if peso < EPSILON else nullcontext():
        return peso * cantidad(X, x) + np.zeros(x.size)


class _Tramo(Inmutable):
    """Un intervalo (a, b) sin átomos en que la densidad de `Theta` es suave.

    Se integra sobre el nivel p del cuantil, con el cambio p = expit(sinh t) y la regla del trapecio en t.
    Es la cuadratura doble exponencial: al duplicar los nodos, los anteriores siguen sirviendo.
    """

    def __init__(self, Theta: Distribucion, modelo: Modelo, a: float, b: float) -> None:
        self.Theta, self.modelo = Theta, modelo
        self.antes, self.despues = Theta.cdf(a), Theta.sf(b) + Theta.pmf(b)
        if self.antes < self.despues:
            self.masa = Theta.cdf(b) - Theta.pmf(b) - self.antes
        else:
            self.masa = Theta.sf(a) - self.despues

    @recordado
    def nodos(self, n: int) -> list[tuple[float, float, Distribucion]]:
        """Los que añade la regla de `n` nodos por lado: su t, dp/dt y la distribución de su theta."""
        k = np.arange(-n, n + 1) if n == _MENOS_NODOS else np.arange(1 - n, n, 2)
        t = k * _ALCANCE / n
        p, q = special.expit(np.sinh(t)), special.expit(-np.sinh(t))
        F, S = self.antes + self.masa * p, self.despues + self.masa * q
        with retener_avisos():  # Un cuantil tan remoto que es impreciso tampoco pesa en el promedio.
            theta = np.append(self.Theta.ppf(F[F <= S]), self.Theta.isf(S[F > S])).tolist()
        modelos = {x: en(self.modelo, x, self.Theta) if math.isfinite(x) else None for x in set(theta)}
        nodos = zip(t.tolist(), (self.masa * p * q * np.cosh(t)).tolist(), theta, strict=True)
        return [(t, peso, X) for t, peso, x in nodos if (X := modelos[x]) is not None]

    def integrar(self, cantidad: Cantidad, x: Arreglo, acotada: bool) -> Arreglo:
        """La integral en cada punto, su error y su magnitud. Si no está `acotada`, se mira si diverge."""
        n, nodos = _MENOS_NODOS, self.nodos(_MENOS_NODOS)
        terminos = np.array([_termino(peso, cantidad, X, x) for _, peso, X in nodos])
        valor = terminos.sum(axis=0) * _ALCANCE / n
        # Si hay términos de ambos signos, el error se mide contra lo que se cancela.
        con_signos = np.abs(terminos).sum(axis=0) * _ALCANCE / n - np.abs(valor)
        error, resto = np.zeros(x.size), np.zeros(x.size)
        for borde, vecino in () if acotada else ((0, 1), (-1, -2)):
            # Por unidad de ln p, el integrando decae si la integral converge; lo que falta es geométrico.
            ultimo, anterior = (np.abs(terminos[i]) / math.cosh(nodos[i][0]) for i in (borde, vecino))
            ritmo = np.log(anterior / ultimo) / abs(math.sinh(nodos[borde][0]) - math.sinh(nodos[vecino][0]))
            diverge = (ultimo > 0) & (ritmo < TOL_CUADRATURA)
            valor += np.where(diverge, np.copysign(np.inf, terminos[borde]), 0)
            resto += np.where((ultimo > 0) & ~diverge, ultimo / ritmo, 0)
        pendientes = np.flatnonzero(np.isfinite(valor))
        while pendientes.size and (n := 2 * n) <= _MAS_NODOS:
            suma = sum(_termino(peso, cantidad, X, x[pendientes]) for _, peso, X in self.nodos(n))
            nuevo = valor[pendientes] / 2 + suma * _ALCANCE / n
            error[pendientes], valor[pendientes] = np.abs(nuevo - valor[pendientes]), nuevo
            escala = np.maximum(np.abs(nuevo), con_signos[pendientes])
            pendientes = pendientes[error[pendientes] > TOL_CUADRATURA * escala + _IMPERCEPTIBLE]
        return np.array([valor, error + resto, np.abs(valor) + con_signos])


class Promedio(Inmutable):
    """Calcula E[cantidad(modelo(Theta), x)]: suma sobre los átomos de `Theta` e integra entre ellos."""

    def __init__(self, Theta: Distribucion, modelo: Modelo) -> None:
        self.Theta, self.modelo = Theta, modelo

    @perezoso
    def atomos(self) -> list[tuple[float, Distribucion]]:
        """La probabilidad de cada átomo de `Theta`, y la distribución que le toca."""
        valores, masas = self.Theta.atomos()
        modelos = [en(self.modelo, theta, self.Theta) for theta in valores.tolist()]
        return [(masa, X) for masa, X in zip(masas.tolist(), modelos, strict=True) if X is not None]

    @perezoso
    def tramos(self) -> list[tuple[float, _Tramo]]:
        """Los tramos con densidad de cada componente de `Theta`, con el peso de esta."""
        tramos = []
        for peso, Theta in _componentes(self.Theta):
            if Theta._nucleo.tiene_densidad:
                cortes = np.union1d(Theta.support(), Theta._nucleo.singularidades).tolist()
                tramos += [(peso, _Tramo(Theta, self.modelo, a, b)) for a, b in pairwise(cortes)]
        return [(peso, tramo) for peso, tramo in tramos if tramo.masa > 0]

    def muestras(self) -> list[Distribucion]:
        """Las distribuciones de los átomos y de los primeros nodos, que recorren todo el soporte."""
        nodos = [X for _, tramo in self.tramos for _, _, X in tramo.nodos(_MENOS_NODOS)]
        return [X for _, X in self.atomos] + nodos

    def __call__(self, cantidad: Cantidad, x: Arreglo, *, acotada: bool = False) -> Arreglo:
        with np.errstate(all="ignore"):
            suma = sum(_termino(masa, cantidad, X, x) for masa, X in self.atomos)
            integrales = (peso * tramo.integrar(cantidad, x, acotada) for peso, tramo in self.tramos)
            integral, error, magnitud = sum(integrales, np.zeros((3, x.size)))
            valor = suma + integral
            relativo = np.where(
                (error > _IMPERCEPTIBLE) & np.isfinite(valor), error / (abs(suma) + magnitud), 0
            )
        if np.isnan(valor).any():
            raise NoExiste("El promedio sobre theta no existe: queda infinito menos infinito.")
        avisar("El promedio sobre theta", float(relativo.max(initial=0)), TOL_CUADRATURA)
        return valor

    def de(self, cantidad: Callable[[Distribucion], float]) -> float:
        """El promedio de un número, como la media o la varianza."""
        return float(self(lambda X, _: cantidad(X), np.zeros(1))[0])
