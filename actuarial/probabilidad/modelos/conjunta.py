"""Lo que comparten las distribuciones conjuntas, discretas o continuas."""

import itertools
import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any

import numpy as np

from actuarial._base import validacion as v
from actuarial._base.errores import NoExiste, ParametroInvalido, avisar, retener_avisos
from actuarial._base.inmutable import Inmutable
from actuarial._base.llamadas import base_abstracta
from actuarial._base.memoria import perezoso
from actuarial._base.tipos import TOL_CUADRATURA, Arreglo, Resultado, Valores
from actuarial.probabilidad.distribucion import Distribucion
from actuarial.probabilidad.modelos._funciones import DeVarias


@base_abstracta("una ConjuntaDiscreta o una ConjuntaContinua")
class Conjunta(Inmutable, ABC):
    """La distribución de un vector aleatorio. Se construye con `ConjuntaDiscreta` o `ConjuntaContinua`.

    Las variables se eligen por su nombre, `"x"` o `"y"` si no indicas otros. Una función del vector
    recibe un argumento por variable, en ese orden, y puede usar NumPy, `math` o un `if`.

    Attributes:
        nombres: Los nombres de las variables.

    Examples:
        >>> from actuarial import ConjuntaDiscreta
        >>> XY = ConjuntaDiscreta({(0, 0): 0.5, (1, 0): 0.25, (1, 1): 0.25})
        >>> XY.marginal("y").mean(), XY.condicional("y", x=1).mean()
        (0.25, 0.5)
    """

    nombres: tuple[str, ...]

    @abstractmethod
    def _del_usuario(self, nombre: str, g: Callable[..., Any]) -> DeVarias:
        """La función de un usuario, validada y lista para `_esperar`."""

    @abstractmethod
    def _esperar(self, g: DeVarias, cantidad: str) -> float:
        """E[g], con un aviso si no es fiable."""

    def _esperar_del_usuario(self, g: DeVarias, cantidad: str) -> float:
        """Como `_esperar`, para una función que puede tener saltos."""
        return self._esperar(g, cantidad)

    @abstractmethod
    def _media(self, i: int) -> float: ...

    @abstractmethod
    def _covarianza(self, i: int, j: int) -> float: ...

    @abstractmethod
    def _mgf(self, t: Arreglo) -> float: ...

    @abstractmethod
    def _cdf(self, punto: Arreglo) -> float: ...

    @abstractmethod
    def _marginal(self, i: int) -> Distribucion: ...

    @abstractmethod
    def _condicional(self, i: int, valores: dict[int, float]) -> Distribucion: ...

    @abstractmethod
    def _independientes(self, indices: list[int]) -> bool: ...

    @abstractmethod
    def _iterada(self, i: int, dadas: list[int]) -> float: ...

    @abstractmethod
    def _descomponer(self, i: int, dadas: list[int]) -> tuple[float, float]: ...

    def _indice(self, nombre: str) -> int:
        return self.nombres.index(v.opcion("variable", nombre, self.nombres))

    def _indices(self, *nombres: str) -> list[int]:
        indices = [self._indice(nombre) for nombre in nombres]
        if len(indices) < 2 or len(set(indices)) < len(indices):
            raise ParametroInvalido(
                f"Hacen falta al menos dos variables y ninguna repetida, pero recibí {list(nombres)}. "
                f"Las de esta distribución son {list(self.nombres)}."
            )
        return indices

    def _con_dadas(self, variable: str, dado: str | list[str]) -> tuple[int, list[int]]:
        i, *dadas = self._indices(variable, *(dado if isinstance(dado, list | tuple) else [dado]))
        return i, dadas

    def _en_cada(self, nombre: str, puntos: tuple[Valores, ...], f: Callable[[Arreglo], Any]) -> Resultado:
        if len(puntos) != len(self.nombres):
            raise ParametroInvalido(
                f"Da {len(self.nombres)} argumentos separados por comas, uno por variable "
                f"({', '.join(self.nombres)}); recibí {len(puntos)}."
            )
        leer = v.finitos if nombre == "t" else v.arreglo
        return v.aplicar(
            lambda *columnas: np.array([f(punto) for punto in np.column_stack(columnas)]),
            *(leer(nombre, valor) for valor in puntos),
        )

    @perezoso
    def _medias(self) -> tuple[float, ...]:
        return tuple(self._media(i) for i in range(len(self.nombres)))

    def _centro(self, i: int) -> float:
        if math.isinf(self._medias[i]):
            raise NoExiste(f"La media de {self.nombres[i]} es infinita: no hay momentos centrales.")
        return self._medias[i]

    def _pareja(self, variables: tuple[str, ...]) -> tuple[int, int]:
        if len(variables := variables or self.nombres) != 2:
            raise ParametroInvalido(f"Indica dos variables, de entre {list(self.nombres)}.")
        return self._indice(variables[0]), self._indice(variables[1])

    def cdf(self, *punto: Valores) -> Resultado:
        r"""La distribución conjunta, $P(X\le x, Y\le y,\dots)$. Con `inf` se deja libre una variable.

        Examples:
            >>> from actuarial import ConjuntaContinua
            >>> round(ConjuntaContinua(lambda x, y: x + y, x=(0, 1), y=(0, 1)).cdf(0.5, 0.5), 6)
            0.125
        """
        return self._en_cada("punto", punto, lambda p: min(self._cdf(p), 1.0))

    def expect(self, g: Callable[..., Any]) -> float:
        r"""La esperanza $E[g(X,Y,\dots)]$.

        Raises:
            NoExiste: Si `g` no está definida en una parte del soporte.

        Examples:
            >>> from actuarial import ConjuntaDiscreta
            >>> ConjuntaDiscreta({(1, 4): 0.5, (3, 2): 0.5}).expect(max)
            3.5
        """
        return self._esperar_del_usuario(self._del_usuario("g", g), "La esperanza")

    def probabilidad(self, condicion: Callable[..., Any], *, dado: Callable[..., Any] | None = None) -> float:
        """La probabilidad de que el vector cumpla una condición; con `dado`, sabiendo que cumple otra.

        Con densidad, si la cumplen todos los puntos evaluados, o ninguno, el 1 o el 0 llega con un aviso.

        Raises:
            NoExiste: Si `dado` tiene probabilidad 0. Para fijar una variable continua, usa `condicional`.

        Examples:
            >>> from actuarial import ConjuntaDiscreta
            >>> XY = ConjuntaDiscreta({(1, 4): 0.25, (3, 2): 0.25, (0, 0): 0.5})
            >>> XY.probabilidad(lambda x, y: x < y)
            0.25
            >>> XY.probabilidad(lambda x, y: x < y, dado=lambda x, y: x > 0)
            0.5
        """
        cumple = self._indicadora("condicion", condicion)
        if dado is None:
            return min(self._esperar_del_usuario(cumple, "La probabilidad"), 1.0)
        ocurre = self._indicadora("dado", dado)
        with retener_avisos() as errores:
            total = self._esperar_del_usuario(ocurre, "La probabilidad")
        if total == 0:
            raise NoExiste(
                "No se puede condicionar a dado: tiene probabilidad 0, pues ningún punto evaluado lo cumple. "
                "Para fijar el valor de una variable continua, usa condicional."
            )
        avisar("La probabilidad de dado", max(errores, default=0.0), TOL_CUADRATURA)

        def ambas(*x: Arreglo) -> Arreglo:  # La condición puede no estar definida fuera de `dado`.
            valores = ocurre(*x)
            if (i := valores == 1).any():
                valores[i] = cumple(*(columna[i] for columna in x))
            return valores

        return min(self._esperar_del_usuario(ambas, "La probabilidad") / total, 1.0)

    def _indicadora(self, nombre: str, condicion: Callable[..., Any]) -> DeVarias:
        cumple = self._del_usuario(nombre, condicion)

        def indicadora(*x: Arreglo) -> Arreglo:
            valores = cumple(*x)
            if ((valores != 0) & (valores != 1) & np.isfinite(valores)).any():
                raise ParametroInvalido(f"{nombre} debe devolver True o False, como lambda x, y: x + y > 1.")
            return valores

        return indicadora

    def marginal(self, variable: str) -> Distribucion:
        """La distribución de una sola variable.

        Examples:
            >>> from actuarial import ConjuntaDiscreta
            >>> ConjuntaDiscreta({(0, 0): 0.5, (1, 0): 0.25, (1, 1): 0.25}).marginal("x")
            Discreta([0, 1], [0.5, 0.5])
        """
        return self._marginal(self._indice(variable))

    def condicional(self, variable: str, /, **valores: float) -> Distribucion:
        r"""La distribución de una variable dadas otras: `condicional("y", x=1)` es $Y\mid X=1$.

        Raises:
            NoExiste: Si esos valores tienen masa, o densidad marginal, igual a 0.

        Examples:
            >>> from actuarial import ConjuntaContinua
            >>> XY = ConjuntaContinua(lambda x, y: 2, x=(0, 1), y=(0, lambda x: x))
            >>> round(XY.condicional("y", x=0.6).mean(), 6)
            0.3
        """
        i, *dadas = self._indices(variable, *valores)
        return self._condicional(i, {j: v.real(self.nombres[j], valores[self.nombres[j]]) for j in dadas})

    def mean(self) -> Arreglo:
        """El vector de medias.

        Examples:
            >>> from actuarial import ConjuntaDiscreta
            >>> ConjuntaDiscreta({(1, 4): 0.5, (3, 2): 0.5}).mean().tolist()
            [2.0, 3.0]
        """
        return np.array(self._medias)

    def covarianza(self, *variables: str) -> float:
        r"""$\operatorname{Cov}(X,Y) = E[(X-E[X])(Y-E[Y])]$. Si solo hay dos variables, no hay que nombrarlas.

        Examples:
            >>> from actuarial import ConjuntaDiscreta
            >>> XY = ConjuntaDiscreta({(0, 4): 0.5, (4, 2): 0.5})
            >>> XY.covarianza(), XY.covarianza("x", "x")
            (-2.0, 4.0)
        """
        return self._covarianza(*self._pareja(variables))

    def correlacion(self, *variables: str) -> float:
        """La covarianza de dos variables entre el producto de sus desviaciones estándar.

        Raises:
            NoExiste: Si alguna tiene varianza 0 o infinita.

        Examples:
            >>> from actuarial import ConjuntaDiscreta
            >>> ConjuntaDiscreta({(0, 4): 0.5, (4, 2): 0.5}).correlacion()
            -1.0
        """
        i, j = self._pareja(variables)
        escala = 1.0
        for k in (i, j):
            if not 0 < (varianza := self._covarianza(k, k)) < math.inf:
                raise NoExiste(f"No hay correlación: la varianza de {self.nombres[k]} vale {varianza:g}.")
            escala *= math.sqrt(varianza)
        return max(-1.0, min(self._covarianza(i, j) / escala, 1.0))

    def matriz_de_covarianzas(self) -> Arreglo:
        """Las covarianzas de todas las parejas, con las varianzas en la diagonal.

        Examples:
            >>> from actuarial import ConjuntaDiscreta
            >>> ConjuntaDiscreta({(0, 4): 0.5, (4, 2): 0.5}).matriz_de_covarianzas().tolist()
            [[4.0, -2.0], [-2.0, 1.0]]
        """
        matriz = np.empty((len(self.nombres),) * 2)
        for i, j in itertools.combinations_with_replacement(range(len(self.nombres)), 2):
            matriz[i, j] = matriz[j, i] = self._covarianza(i, j)
        return matriz

    def mgf(self, *t: Valores) -> Resultado:
        r"""La función generadora de momentos conjunta, $E[e^{sX+tY+\cdots}]$.

        Examples:
            >>> from actuarial import ConjuntaDiscreta
            >>> round(ConjuntaDiscreta({(0, 0): 0.5, (1, 1): 0.5}).mgf(0.4, 0.6), 6)
            1.859141
        """
        return self._en_cada("t", t, self._mgf)

    def cf(self, *t: Valores) -> Resultado:
        r"""La función característica conjunta, $E[e^{i(sX+tY+\cdots)}]$.

        Examples:
            >>> from actuarial import ConjuntaDiscreta
            >>> print(f"{ConjuntaDiscreta({(0, 0): 0.5, (1, 1): 0.5}).cf(0.4, 0.6):.4f}")
            0.7702+0.4207j
        """

        def parte(onda: Callable[[Arreglo], Arreglo], t: Arreglo) -> float:
            return self._esperar(lambda *x: onda(t @ np.array(x)), "La función característica")

        return self._en_cada("t", t, lambda t: complex(parte(np.cos, t), parte(np.sin, t)))

    def independientes(self, *variables: str) -> bool:
        """Si las variables nombradas, o todas, son mutuamente independientes.

        Compara la distribución conjunta con el producto de las marginales: con masas, en todos los puntos y
        con tolerancia relativa 1e-12; con densidad, en una malla de unos 200 × 200 cuantiles y con
        tolerancia 1e-8. Es una comprobación numérica, no una demostración.

        Examples:
            >>> from actuarial import ConjuntaDiscreta
            >>> XY = ConjuntaDiscreta.desde_tabla([[0.72, 0.08], [0.18, 0.02]], x=[0, 1], y=[0, 1])
            >>> XY.independientes()
            True
        """
        return self._independientes(self._indices(*(variables or self.nombres)))

    def esperanza_iterada(self, variable: str, *, dado: str | list[str]) -> float:
        r"""$E[E[Y\mid X]]$, calculada en esos dos pasos. Coincide con $E[Y]$.

        Examples:
            >>> from actuarial import ConjuntaDiscreta
            >>> XY = ConjuntaDiscreta({(0, 0): 0.5, (1, 2): 0.25, (1, 6): 0.25})
            >>> XY.esperanza_iterada("y", dado="x")
            2.0
        """
        return self._iterada(*self._con_dadas(variable, dado))

    def descomponer_varianza(self, variable: str, *, dado: str | list[str]) -> tuple[float, float]:
        r"""Los dos sumandos de la ley de la varianza total.

        Returns:
            La varianza dentro de los grupos, $E[\operatorname{Var}(Y\mid X)]$, y la varianza entre
                ellos, $\operatorname{Var}(E[Y\mid X])$.

        Examples:
            >>> from actuarial import ConjuntaDiscreta
            >>> XY = ConjuntaDiscreta({(0, 0): 0.5, (1, 2): 0.25, (1, 6): 0.25})
            >>> XY.descomponer_varianza("y", dado="x")
            (2.0, 4.0)
        """
        return self._descomponer(*self._con_dadas(variable, dado))
