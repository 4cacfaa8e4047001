"""Vectores aleatorios con una lista finita de valores."""

import itertools
import math
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np

from actuarial._base import validacion as v
from actuarial._base.errores import NoExiste, ParametroInvalido, avisar
from actuarial._base.inmutable import texto
from actuarial._base.tipos import TOL_FORMULA, Arreglo, Resultado, Valores
from actuarial._numerico.redondeo import agrupar, arriba, cerca, mas_cercano
from actuarial.probabilidad.discreta import Discreta
from actuarial.probabilidad.modelos._funciones import DeVarias, exigir_funcion, punto_a_punto
from actuarial.probabilidad.modelos.conjunta import Conjunta

_MAXIMO_IMPRESO = 30


def _nombres(nombres: Iterable[str] | None, cuantos: int) -> tuple[str, ...]:
    if nombres is None:
        return tuple("xyz"[:cuantos]) if cuantos <= 3 else tuple(f"x{i + 1}" for i in range(cuantos))
    if isinstance(nombres, set | frozenset):
        raise v.invalido("nombres", nombres, "ser una lista, en el orden de las variables")
    lista = tuple(nombres) if isinstance(nombres, Iterable) else ()
    if not all(isinstance(n, str) and n.isidentifier() for n in lista) or not (
        len(set(lista)) == len(lista) == cuantos
    ):
        raise v.invalido("nombres", nombres, f"tener {cuantos} nombres distintos, como ['danos', 'robos']")
    return lista


class ConjuntaDiscreta(Conjunta):
    """La distribución conjunta de dos o más variables que toman una cantidad finita de valores.

    Args:
        masas: Un diccionario `{(x, y, …): probabilidad}`. Deben sumar 1: no se reescalan.
        nombres: Uno por variable. Si faltan son `x`, `y`, `z`; con más de tres variables, `x1`, `x2`…

    Examples:
        >>> from actuarial import ConjuntaDiscreta
        >>> poliza = ConjuntaDiscreta({(0, 0): 0.7, (1, 0): 0.2, (1, 1): 0.1}, nombres=["choques", "heridos"])
        >>> round(poliza.covarianza(), 6), round(poliza.condicional("heridos", choques=1).mean(), 6)
        (0.07, 0.333333)
    """

    def __init__(
        self, masas: Mapping[tuple[float, ...], float], *, nombres: Iterable[str] | None = None
    ) -> None:
        if not (
            isinstance(masas, Mapping)
            and all(isinstance(punto, tuple) and len(punto) >= 2 for punto in masas)
            and len({len(punto) for punto in masas}) == 1
        ):
            raise ParametroInvalido(
                "masas debe ser un diccionario cuyas claves sean tuplas de un mismo tamaño, 2 o más: "
                "{(0, 0): 0.9, (1, 2): 0.1}. Si tienes una tabla, usa ConjuntaDiscreta.desde_tabla."
            )
        columnas = np.array([v.vector("Cada variable de masas", c) for c in zip(*masas, strict=True)])
        pesos = v.reparto("masas", list(masas.values()), len(masas))
        self.nombres = _nombres(nombres, len(columnas))
        self._columnas, self._masas = columnas[:, pesos > 0], pesos[pesos > 0]
        for columna in self._columnas:  # 0.1 + 0.2 y 0.3 son el mismo valor.
            distintos = agrupar(columna, self._masas)[0]
            columna[:] = distintos[mas_cercano(distintos, columna)]

    @classmethod
    def desde_tabla(cls, tabla: Valores, /, **valores: Valores) -> "ConjuntaDiscreta":
        """La distribución de una tabla de probabilidades, con la primera variable en las filas.

        Args:
            tabla: Una lista de listas, o un arreglo con una dimensión por variable.
            **valores: Los valores de cada variable, con su nombre.

        Examples:
            >>> from actuarial import ConjuntaDiscreta
            >>> ConjuntaDiscreta.desde_tabla([[0.5, 0.1], [0.3, 0.1]], x=[0, 1], y=[0, 100]).pmf(1, 0)
            0.3
        """
        pesos = v.arreglo("tabla", tabla)
        ejes = [v.vector(nombre, eje).tolist() for nombre, eje in valores.items()]
        if len(ejes) < 2 or pesos.shape != tuple(map(len, ejes)):
            raise ParametroInvalido(
                f"tabla tiene forma {pesos.shape} y los valores de las variables, {tuple(map(len, ejes))}. "
                "Da los valores de las filas y después los de las columnas, como x=[0, 1], y=[0, 1, 2]."
            )
        for nombre, eje in zip(valores, ejes, strict=True):
            if len(set(eje)) < len(eje):
                raise v.invalido(nombre, eje, "tener valores distintos")
        pesos = v.reparto("tabla", pesos.ravel(), pesos.size)
        return cls(dict(zip(itertools.product(*ejes), pesos.tolist(), strict=True)), nombres=valores)

    def __repr__(self) -> str:
        filas = zip(self._columnas.T[:_MAXIMO_IMPRESO], self._masas, strict=False)
        masas = ", ".join(f"{texto(tuple(punto))}: {texto(masa)}" for punto, masa in filas)
        resto = ", …" if self._masas.size > _MAXIMO_IMPRESO else ""
        propios = self.nombres != _nombres(None, len(self.nombres))
        return f"ConjuntaDiscreta({{{masas}{resto}}}{f', nombres={list(self.nombres)}' if propios else ''})"

    def pmf(self, *punto: Valores) -> Resultado:
        r"""La masa conjunta, $P(X=x, Y=y,\dots)$.

        Examples:
            >>> from actuarial import ConjuntaDiscreta
            >>> ConjuntaDiscreta({(0, 0): 0.9, (1, 2): 0.1}).pmf(1, [0, 2]).tolist()
            [0.0, 0.1]
        """
        return self._en_cada(
            "punto", punto, lambda p: self._masas[cerca(self._columnas.T, p).all(axis=1)].sum()
        )

    def ley(self, g: Callable[..., Any]) -> Discreta:
        r"""La distribución de $g(X,Y,\dots)$; por ejemplo, la de una suma de variables dependientes.

        Examples:
            >>> from actuarial import ConjuntaDiscreta
            >>> ConjuntaDiscreta({(0, 1): 0.25, (1, 0): 0.25, (1, 1): 0.5}).ley(lambda x, y: x + y)
            Discreta([1, 2], [0.5, 0.5])
        """
        return Discreta(v.vector("g", self._evaluar(self._del_usuario("g", g))), self._masas)

    def _del_usuario(self, nombre: str, g: Callable[..., Any]) -> DeVarias:
        exigir_funcion(nombre, g)
        # Los enteros llegan como tales, para que sirvan de índice o en math.comb.
        return lambda *columnas: punto_a_punto(
            nombre, g, [[int(x) if x.is_integer() else x for x in c.tolist()] for c in columnas]
        )

    def _evaluar(self, g: DeVarias) -> Arreglo:
        with np.errstate(all="ignore"):
            valores = g(*self._columnas)
        if (malos := np.isnan(valores)).any():
            raise NoExiste(
                f"La función no está definida en {texto(tuple(self._columnas[:, malos.argmax()]))}, "
                "que tiene probabilidad positiva."
            )
        return valores

    def _esperar(self, g: DeVarias, cantidad: str) -> float:
        valores = self._evaluar(g)
        if valores.min() == -math.inf and valores.max() == math.inf:
            raise NoExiste(f"{cantidad} no existe: es inf - inf.")
        # La media de una constante ha de ser ella misma, para que su varianza sea 0.
        return float(np.clip(math.fsum(valores * self._masas), valores.min(), valores.max()))

    def _finita(self, g: DeVarias, cantidad: str) -> float:
        """E[g], para una función que solo da `inf` al desbordarse."""
        if math.isinf(valor := self._esperar(g, cantidad)):
            avisar(cantidad, math.inf, 0, "Es finita, pero sus términos no caben en un flotante.")
        return valor

    def _media(self, i: int) -> float:
        return self._esperar(lambda *x: x[i], "La media")

    def _centrada(self, i: int) -> Arreglo:
        """La variable menos su media, en dos pasos: lejos del origen, la media redondeada no basta."""
        centrada = self._columnas[i] - self._centro(i)
        return centrada - math.fsum(centrada * self._masas)

    def _covarianza(self, i: int, j: int) -> float:
        return self._finita(lambda *_: self._centrada(i) * self._centrada(j), "La covarianza")

    def _mgf(self, t: Arreglo) -> float:
        return self._finita(lambda *x: np.exp(t @ np.array(x)), "La FGM")

    def _cdf(self, punto: Arreglo) -> float:
        return math.fsum(self._masas[(arriba(punto) >= self._columnas.T).all(axis=1)])

    def _marginal(self, i: int) -> Discreta:
        return Discreta(self._columnas[i], self._masas)

    def _condicional(self, i: int, valores: dict[int, float]) -> Discreta:
        cumplen = np.all([cerca(self._columnas[j], valor) for j, valor in valores.items()], axis=0)
        if not cumplen.any():
            condicion = ", ".join(f"{self.nombres[j]}={texto(valor)}" for j, valor in valores.items())
            raise NoExiste(f"No se puede condicionar a {condicion}: tiene probabilidad 0.")
        return Discreta(self._columnas[i, cumplen], self._masas[cumplen] / math.fsum(self._masas[cumplen]))

    def _sumar_por_grupo(self, indices: list[int], valores: Arreglo) -> Arreglo:
        """Para cada punto, la suma de `valores` sobre los que coinciden con él en esas variables."""
        grupo = np.unique(self._columnas[indices].T, axis=0, return_inverse=True)[1].ravel()
        return np.bincount(grupo, valores)[grupo]

    def _independientes(self, indices: list[int]) -> bool:
        combinaciones = math.prod(np.unique(self._columnas[i]).size for i in indices)
        if len(np.unique(self._columnas[indices].T, axis=0)) < combinaciones:
            return False
        producto = np.prod([self._sumar_por_grupo([i], self._masas) for i in indices], axis=0)
        conjunta = self._sumar_por_grupo(indices, self._masas)
        return bool(np.allclose(conjunta, producto, rtol=len(indices) * TOL_FORMULA, atol=0))

    def _media_dada(self, valores: Arreglo, dadas: list[int]) -> Arreglo:
        sumas = self._sumar_por_grupo(dadas, valores * self._masas)
        return sumas / self._sumar_por_grupo(dadas, self._masas)

    def _iterada(self, i: int, dadas: list[int]) -> float:
        return math.fsum(self._media_dada(self._columnas[i], dadas) * self._masas)

    def _descomponer(self, i: int, dadas: list[int]) -> tuple[float, float]:
        centrada = self._centrada(i)
        media = self._media_dada(centrada, dadas)
        return math.fsum((centrada - media) ** 2 * self._masas), math.fsum(media**2 * self._masas)
