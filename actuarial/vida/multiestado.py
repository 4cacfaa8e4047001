"""Modelos de Markov con varios estados: sano, enfermo, inválido, muerto…"""

import math
from collections.abc import Callable, Hashable, Mapping
from typing import Any

import numpy as np

from actuarial._base import validacion as v
from actuarial._base.inmutable import Inmutable, texto
from actuarial._base.tipos import Arreglo, Resultado, Valores
from actuarial.biometria import Supervivencia
from actuarial.vida._argumentos import no_negativos, plazos_de_contrato
from actuarial.vida._kolmogorov import Kolmogorov
from actuarial.vida.interes import Interes, como_interes

Fuerza = Supervivencia | Callable[[float], float] | float


class Multiestado(Inmutable):
    r"""Una persona que pasa de un estado a otro con fuerzas que solo dependen de su edad.

    Resuelve las ecuaciones de Kolmogorov hacia adelante, con un error relativo menor que $10^{-7}$; una
    probabilidad menor que $10^{-11}$ lo tiene absoluto, de $10^{-18}$. En el último año de una tabla, donde
    la fuerza se dispara, se añade el error de redondear la edad. Los pagos son continuos. Donde se pide un
    estado de llegada se puede dar una lista, y las edades y los plazos pueden ser arreglos.

    Args:
        fuerzas: Por cada par `(de, a)`, la fuerza de transición: un número, una función de la edad, o una
            ley o tabla de mortalidad, de la que se toma `mu`. Puede saltar en las edades enteras.

    Attributes:
        estados: Los estados, en el orden en que aparecen.

    Examples:
        >>> from actuarial import Multiestado
        >>> modelo = Multiestado(
        ...     {("sano", "enfermo"): 0.02, ("sano", "muerto"): 0.01, ("enfermo", "muerto"): 0.05}
        ... )
        >>> print(f"{modelo.probabilidad(40, 10, de='sano', a='enfermo'):.4f}")
        0.1343
    """

    def __init__(self, fuerzas: Mapping[tuple[Hashable, Hashable], Fuerza]) -> None:
        ejemplo = "Por ejemplo: {('sano', 'enfermo'): 0.02, ('enfermo', 'muerto'): 0.05}."
        if not isinstance(fuerzas, Mapping) or not fuerzas:
            raise v.invalido("fuerzas", fuerzas, "ser un diccionario de transiciones", ejemplo)
        for par in fuerzas:
            if not isinstance(par, tuple) or len(par) != 2 or par[0] == par[1]:
                raise v.invalido("Cada clave de fuerzas", par, "ser un par de estados distintos", ejemplo)
        self.estados = tuple(dict.fromkeys(estado for par in fuerzas for estado in par))
        self._fuerzas = {par: _fuerza(f"fuerzas[{par!r}]", fuerza) for par, fuerza in fuerzas.items()}
        tasas = {par: f.mu if isinstance(f, Supervivencia) else f for par, f in self._fuerzas.items()}
        activas = {par: fuerza for par, fuerza in tasas.items() if callable(fuerza) or fuerza}
        self._transiciones = [(*map(self.estados.index, par), fuerza) for par, fuerza in activas.items()]

    def __repr__(self) -> str:
        return "Multiestado({" + ", ".join(f"{par!r}: {texto(f)}" for par, f in self._fuerzas.items()) + "})"

    def probabilidad(self, x: Valores, t: Valores, *, de: Hashable, a: Any) -> Resultado:
        """La probabilidad ${}_tp_x^{ij}$ de estar en `a` a la edad `x + t`, si a la edad `x` se está en `de`.

        Examples:
            >>> from actuarial import Multiestado
            >>> modelo = Multiestado({("vivo", "muerto"): lambda x: 1 / (100 - x)})
            >>> print(f"{modelo.probabilidad(60, 10, de='vivo', a='muerto'):.4f}")
            0.2500
        """
        plazo = plazos_de_contrato("t", t)
        if np.isinf(plazo).any():
            raise v.invalido(
                "t", math.inf, "ser finito", "Con interés 0, seguro cuenta las entradas a un estado."
            )
        return self._valor(x, plazo, de, self._marcar("a", a), 0.0, "probabilidad")

    def anualidad(
        self, x: Valores, interes: Interes | float, *, de: Hashable, en: Any, n: Valores = math.inf
    ) -> Resultado:
        r"""El valor de 1 al año mientras se esté en el estado `en`, durante `n` años: $\bar a_x^{ij}$.

        Examples:
            >>> from actuarial import Interes, Multiestado
            >>> modelo = Multiestado({("vivo", "muerto"): 0.02})
            >>> print(f"{modelo.anualidad(40, Interes(delta=0.03), de='vivo', en='vivo'):.4f}")
            20.0000
        """
        delta = como_interes(interes).delta
        return self._valor(x, plazos_de_contrato("n", n), de, self._marcar("en", en), delta, "anualidad")

    def seguro(
        self, x: Valores, interes: Interes | float, *, de: Hashable, a: Any, n: Valores = math.inf
    ) -> Resultado:
        r"""El valor de 1 que se paga cada vez que se entra al estado `a`, durante `n` años: $\bar A_x^{ij}$.

        Examples:
            >>> from actuarial import Interes, Multiestado
            >>> modelo = Multiestado({("vivo", "muerto"): 0.02})
            >>> print(f"{modelo.seguro(40, Interes(delta=0.03), de='vivo', a='muerto'):.4f}")
            0.4000
        """
        delta = como_interes(interes).delta
        return self._valor(x, plazos_de_contrato("n", n), de, self._marcar("a", a), delta, "seguro")

    def _numero(self, nombre: str, estado: Any) -> int:
        if not isinstance(estado, Hashable) or estado not in self.estados:
            raise v.invalido(nombre, estado, "ser uno de los estados: " + ", ".join(map(repr, self.estados)))
        return self.estados.index(estado)

    def _marcar(self, nombre: str, estados: Any) -> Arreglo:
        """Por estado, si es uno de los dados."""
        varios = isinstance(estados, list | set) or (
            isinstance(estados, tuple) and estados not in self.estados
        )
        numeros = [self._numero(nombre, estado) for estado in (estados if varios else [estados])]
        return np.isin(np.arange(len(self.estados)), numeros)

    def _valor(
        self, x: Valores, t: Arreglo, de: Hashable, destino: Arreglo, delta: float, que: str
    ) -> Resultado:
        origen = self._numero("de", de)

        def nucleo(x: Arreglo, t: Arreglo) -> Arreglo:
            valores = np.empty(x.size)
            for edad in np.unique(x):
                camino = Kolmogorov(self.estados, self._transiciones, float(edad), destino, delta, que)
                valores[x == edad] = camino.valores(origen, t[x == edad])
            return valores

        return v.aplicar(nucleo, no_negativos("x", x), t)


def _fuerza(nombre: str, dada: Fuerza) -> Fuerza:
    return dada if callable(dada) or isinstance(dada, Supervivencia) else v.no_negativo(nombre, dada)
