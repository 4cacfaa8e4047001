"""Cadenas de Markov homogéneas, en tiempo discreto y con un número finito de estados."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np

from actuarial._base import validacion as v
from actuarial._base.errores import NoExiste, ParametroInvalido
from actuarial._base.inmutable import Inmutable, llamada, texto
from actuarial._base.tipos import Arreglo, Semilla, Valores

#: Estados que puede guardar una simulación: 400 MB de enteros.
_MAXIMO_SIMULADO = 50_000_000


class CadenaDeMarkov(Inmutable):
    r"""Un proceso que salta entre estados, con probabilidades que solo dependen del estado actual.

    Los vectores y las matrices que devuelve siguen el orden de `estados`.

    Args:
        matriz: La matriz de transición. La fila $i$ y la columna $j$ dan $P(X_{n+1}=j\mid X_n=i)$,
            así que cada fila suma 1.
        estados: Los nombres de los estados, en el orden de las filas. Si no los das, son 0, 1, 2…

    Attributes:
        matriz: La matriz de transición, de solo lectura.
        estados: Los nombres de los estados.

    Examples:
        >>> from actuarial import CadenaDeMarkov
        >>> salud = CadenaDeMarkov([[0.9, 0.1], [0.4, 0.6]], ["sano", "enfermo"])
        >>> round(salud.probabilidad(2, de="sano", a="enfermo"), 4), salud.estacionaria().round(4).tolist()
        (0.15, [0.8, 0.2])
    """

    def __init__(self, matriz: Valores, estados: Iterable[Hashable] | None = None) -> None:
        self.matriz = _matriz_de_transicion(matriz)
        self.estados = _nombres(estados, len(self.matriz))

    def __repr__(self) -> str:
        numerados = self.estados == tuple(range(len(self.estados)))
        return llamada("CadenaDeMarkov", self.matriz, *([] if numerados else [list(self.estados)]))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.matriz, self.estados)

    def transicion(self, n: int = 1) -> Arreglo:
        r"""La matriz de transición en `n` pasos, $P^n$, por la ecuación de Chapman-Kolmogorov.

        Examples:
            >>> from actuarial import CadenaDeMarkov
            >>> CadenaDeMarkov([[0.9, 0.1], [0.4, 0.6]]).transicion(2).round(4).tolist()
            [[0.85, 0.15], [0.6, 0.4]]
        """
        n = v.entero("n", n)
        producto, cuadrado = np.eye(len(self.estados)), self.matriz
        while n:
            if n % 2:
                producto = _componer(producto, cuadrado)
            n, cuadrado = n // 2, _componer(cuadrado, cuadrado)
        return producto

    def probabilidad(self, n: int, *, de: Hashable, a: Hashable) -> float:
        """La probabilidad de estar en el estado `a` tras `n` pasos, partiendo del estado `de`.

        Examples:
            >>> from actuarial import CadenaDeMarkov
            >>> round(CadenaDeMarkov([[0.9, 0.1], [0.4, 0.6]]).probabilidad(2, de=1, a=0), 4)
            0.6
        """
        return float(self.transicion(n)[self._indice("de", de), self._indice("a", a)])

    def distribucion(self, n: int, *, inicial: Any) -> Arreglo:
        """La probabilidad de cada estado tras `n` pasos.

        Args:
            n: El número de pasos.
            inicial: Un estado, una lista con la probabilidad de cada uno o un diccionario
                `{estado: probabilidad}`.

        Examples:
            >>> from actuarial import CadenaDeMarkov
            >>> CadenaDeMarkov([[0.9, 0.1], [0.4, 0.6]]).distribucion(1, inicial=[0.5, 0.5]).round(4).tolist()
            [0.65, 0.35]
        """
        return np.asarray(self._inicial(inicial) @ self.transicion(n))

    def estacionaria(self) -> Arreglo:
        r"""La distribución $\pi$ que cumple $\pi P=\pi$: la fracción del tiempo en cada estado, a la larga.

        Vale 0 en los estados transitorios. Si la cadena es periódica, $P^n$ no converge a ella.

        Raises:
            NoExiste: Si hay más de una, porque el largo plazo depende del estado inicial.

        Examples:
            >>> from actuarial import CadenaDeMarkov
            >>> CadenaDeMarkov([[0.9, 0.1], [0.4, 0.6]]).estacionaria().round(4).tolist()
            [0.8, 0.2]
        """
        clase, *otras = _clases_cerradas(self.matriz)
        if otras:
            una, otra = ([self.estados[i] for i in c] for c in (clase, otras[0]))
            raise NoExiste(
                f"Hay más de una distribución estacionaria: la cadena no sale de {texto(una)} ni de "
                f"{texto(otra)}. Usa distribucion(n, inicial=...) con un n grande."
            )
        pi = np.zeros(len(self.estados))
        pi[clase] = _estacionaria_irreducible(self.matriz[np.ix_(clase, clase)])
        return pi

    def simular(
        self, pasos: int, trayectorias: int | None = None, *, inicial: Any, random_state: Semilla = None
    ) -> Arreglo:
        r"""Simula los estados $X_0,X_1,\dots,X_{\text{pasos}}$; hasta 50 millones en total.

        Args:
            pasos: Cuántas transiciones tiene cada trayectoria.
            trayectorias: Cuántas trayectorias independientes. Si lo das, el resultado tiene una fila
                por cada una.
            inicial: Un estado o una distribución, como en `distribucion`.
            random_state: Una semilla o un generador de NumPy.

        Examples:
            >>> from actuarial import CadenaDeMarkov
            >>> salud = CadenaDeMarkov([[0.9, 0.1], [0.4, 0.6]], ["sano", "enfermo"])
            >>> X = salud.simular(2, 20_000, inicial="sano", random_state=1)
            >>> X.shape, round(float((X[:, 2] == "enfermo").mean()), 2)
            ((20000, 3), 0.15)
        """
        pasos = v.entero("pasos", pasos)
        cuantas = 1 if trayectorias is None else v.entero("trayectorias", trayectorias, minimo=1)
        if (total := cuantas * (pasos + 1)) > _MAXIMO_SIMULADO:
            raise v.invalido("trayectorias × (pasos + 1)", total, "ser a lo más 5e+07", "Simula por partes.")
        azar, acumuladas = v.generador(random_state), self.matriz.cumsum(axis=1)
        acumuladas /= acumuladas[:, -1:]  # Así ningún sorteo queda más allá del último estado posible.
        indices = np.empty((pasos + 1, cuantas), dtype=int)
        indices[0] = azar.choice(len(self.estados), cuantas, p=self._inicial(inicial))
        for n in range(pasos):
            indices[n + 1] = (acumuladas[indices[n]] <= azar.random((cuantas, 1))).sum(axis=1)
        return _como_arreglo(self.estados)[indices[:, 0] if trayectorias is None else indices.T]

    def _indice(self, nombre: str, estado: Any) -> int:
        if not isinstance(estado, Hashable) or estado not in self.estados:
            raise v.invalido(nombre, estado, f"ser uno de los estados {texto(list(self.estados))}")
        return self.estados.index(estado)

    def _inicial(self, inicial: Any) -> Arreglo:
        """La distribución de partida, como vector."""
        vector = np.zeros(len(self.estados))
        if isinstance(inicial, Mapping):
            for estado, p in inicial.items():
                vector[self._indice("Cada clave de inicial", estado)] = v.probabilidad("inicial", p)
        elif isinstance(inicial, Hashable) and (inicial in self.estados or not isinstance(inicial, tuple)):
            vector[self._indice("inicial", inicial)] = 1
        else:
            vector = inicial
        return v.reparto("inicial", vector, len(self.estados))


def _matriz_de_transicion(matriz: Valores) -> Arreglo:
    """Una copia de solo lectura, cuadrada y con filas que suman 1."""
    P = np.array(v.probabilidades("matriz", matriz))
    if P.ndim != 2 or P.shape[0] != P.shape[1] or not P.size:
        raise ParametroInvalido(
            f"matriz debe ser cuadrada, con una fila y una columna por estado, pero su forma es {P.shape}."
        )
    if np.allclose(P.sum(axis=0), 1) and not np.allclose(P.sum(axis=1), 1):
        raise ParametroInvalido(
            "Las filas de matriz deben sumar 1, pero son sus columnas las que suman 1. Transponla: "
            "cada fila es un estado de partida."
        )
    for i, fila in enumerate(P):
        v.reparto(f"La fila matriz[{i}]", fila, len(P))
    P.flags.writeable = False
    return P


def _nombres(estados: Any, cuantos: int) -> tuple[Hashable, ...]:
    if estados is None:
        return tuple(range(cuantos))
    if isinstance(estados, Iterable):
        nombres = tuple(e.item() if isinstance(e, np.generic) else e for e in v.en_orden("estados", estados))
        if all(isinstance(e, Hashable) for e in nombres) and len(set(nombres)) == len(nombres) == cuantos:
            return nombres
    raise v.invalido("estados", estados, f"ser una lista de {cuantos} nombres distintos, uno por fila")


def _como_arreglo(estados: tuple[Hashable, ...]) -> Arreglo:
    """Los nombres en un arreglo, sin que NumPy convierta en texto los números de una lista mixta."""
    if all(isinstance(e, str) for e in estados) or all(isinstance(e, int | float) for e in estados):
        return np.array(estados)
    return np.fromiter(estados, dtype=object)


def _componer(A: Arreglo, B: Arreglo) -> Arreglo:
    """El producto de dos matrices de transición. Dividir entre la suma evita que el redondeo crezca con n."""
    producto = A @ B
    return np.asarray(producto / producto.sum(axis=1, keepdims=True))


def _clases_cerradas(P: Arreglo) -> list[Arreglo]:
    """Los grupos de estados que se comunican entre sí y de los que no se puede salir."""
    from scipy.sparse.csgraph import connected_components

    cuantas, clase = connected_components(P > 0, connection="strong")
    de, a = np.nonzero(P)
    abiertas = set(clase[de[clase[de] != clase[a]]].tolist())
    return sorted((np.flatnonzero(clase == c) for c in range(cuantas) if c not in abiertas), key=min)


def _estacionaria_irreducible(matriz: Arreglo) -> Arreglo:
    """El algoritmo de Grassmann, Taksar y Heyman: no resta, así que conserva las probabilidades diminutas.

    Quita los estados uno a uno, del último al primero, repartiendo sus transiciones entre los que
    quedan. Después los repone, igualando el flujo que entra a cada uno con el que sale.
    """
    P = matriz.copy()
    salida = np.ones(len(P))
    for k in range(len(P) - 1, 0, -1):
        salida[k] = P[k, :k].sum()
        P[:k, :k] += np.outer(P[:k, k], P[k, :k] / salida[k])
    pi = np.zeros(len(P))
    pi[0] = 1
    for k in range(1, len(P)):
        pi[k] = pi[:k] @ P[:k, k]
        pi[:k] *= salida[k]
        pi /= pi.sum()
    return pi
