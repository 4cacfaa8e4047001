"""Decrementos múltiples: varias causas de salida que compiten, y sus tasas dependientes e independientes."""

import math
from collections.abc import Callable, Hashable, Mapping
from typing import Any

import numpy as np

from actuarial._base import validacion as v
from actuarial._base.errores import NoExiste, ParametroInvalido
from actuarial._base.inmutable import llamada, texto
from actuarial._base.llamadas import con_ayuda
from actuarial._base.memoria import perezoso
from actuarial._base.tipos import TOL_FORMULA, Arreglo, Valores
from actuarial.biometria._causas import PrimeraSalida
from actuarial.biometria.leyes import FuerzaConstante
from actuarial.biometria.supervivencia import Supervivencia
from actuarial.biometria.tabla import TablaDeVida
from actuarial.biometria.varias_vidas import prolongados


class Decrementos(PrimeraSalida):
    r"""Un grupo del que se sale por varias causas, cuyas fuerzas se suman: $\mu^{(\tau)}=\sum_j\mu^{(j)}$.

    Es una `Supervivencia`: `px` y `qx` se refieren a cualquier causa, y `qx_por_causa` y
    `BaseTecnica.seguro_por_causa`, a una. Vale en las edades que cubren todos los modelos.

    Args:
        fuerzas: Por cada causa, su fuerza constante, o el modelo en que actúa sola: una ley, o una
            `TablaDeVida` con sus tasas independientes.

    Examples:
        >>> from actuarial import Decrementos
        >>> grupo = Decrementos({"muerte": 0.01, "retiro": 0.04})
        >>> print(f"{grupo.px(40, 10):.4f} {grupo.qx_por_causa(40, 10, causa='muerte'):.4f}")
        0.6065 0.0787
    """

    def __init__(self, fuerzas: Mapping[Hashable, Supervivencia | float]) -> None:
        if not isinstance(fuerzas, Mapping) or not fuerzas:
            ejemplo = "Por ejemplo: {'muerte': tabla, 'retiro': 0.04}."
            raise v.invalido("fuerzas", fuerzas, "ser un diccionario con una o más causas", ejemplo)
        self.causas, self._dadas = tuple(fuerzas), dict(fuerzas)
        self.modelos = tuple(_modelo(causa, fuerza) for causa, fuerza in fuerzas.items())
        self._componer(self.modelos, [0.0] * len(fuerzas), max(m.edades[0] for m in self.modelos))
        if self.edades[0] >= self.edades[1]:
            edades = " y ".join(texto(modelo.edades) for modelo in self.modelos)
            raise ParametroInvalido(f"Los modelos de fuerzas no tienen edades en común: cubren {edades}.")

    @staticmethod
    def desde_qx(
        dependientes: Mapping[Hashable, Valores], *, edad_inicial: float = 0, cerrar: bool = False
    ) -> "Decrementos":
        """La tabla de decrementos múltiples con estas probabilidades, uniformes dentro de cada año.

        Args:
            dependientes: Por cada causa, la probabilidad $q_x^{(j)}$ de salir por ella a cada edad.
            edad_inicial: La edad de la primera fila.
            cerrar: Como en `TablaDeVida.desde_qx`. En la fila añadida, las causas siguen igual repartidas.

        Examples:
            >>> from actuarial import Decrementos
            >>> tabla = Decrementos.desde_qx({"muerte": [0.1, 0.2], "retiro": [0.3, 0.8]}, edad_inicial=64)
            >>> print(f"{tabla.px(64):.2f} {tabla.qx_por_causa(64, 2, causa='muerte'):.2f}")
            0.60 0.22
        """
        if not isinstance(dependientes, Mapping) or not dependientes:
            raise v.invalido("dependientes", dependientes, "ser un diccionario con una lista por causa")
        columnas = [v.vector(f"dependientes[{causa!r}]", q) for causa, q in dependientes.items()]
        if len({q.size for q in columnas}) > 1:
            raise v.invalido("El largo de las listas", [q.size for q in columnas], "ser el mismo")
        q = v.probabilidades("dependientes", columnas)
        total = np.where(np.abs(q.sum(axis=0) - 1) < TOL_FORMULA, 1, q.sum(axis=0))
        tabla = TablaDeVida.desde_qx(total, edad_inicial=edad_inicial, cerrar=cerrar)
        return _TablaMultiple(tuple(dependientes), q, tabla)

    def __repr__(self) -> str:
        return llamada("Decrementos", self._dadas)

    @perezoso
    def _sin_cerrar(self) -> Supervivencia | None:
        otros = prolongados(self.modelos)
        return Decrementos(dict(zip(self.causas, otros, strict=True))) if otros else None


class _TablaMultiple(Decrementos):
    """Una sola tabla, la de todas las causas juntas, y la parte de cada una en cada año."""

    def __init__(self, causas: tuple[Hashable, ...], q: Arreglo, total: Supervivencia) -> None:
        self.causas, self.modelos, self._dependientes = causas, (total,), q
        self._componer(self.modelos, [0.0], total.edades[0])
        self._reparto = np.divide(q, q.sum(axis=0), out=np.full(q.shape, 1 / len(q)), where=q.any(axis=0))

    def __repr__(self) -> str:
        columnas = ", ".join(
            f"{c!r}: {texto(q)}" for c, q in zip(self.causas, self._dependientes, strict=True)
        )
        return f"Decrementos.desde_qx({{{columnas}}}, edad_inicial={texto(self.edades[0])})"

    def _fuerza_de_causa(self, j: int, x: Arreglo, t: Arreglo) -> Arreglo:
        anio = np.minimum(x + t - self.edades[0], self._reparto.shape[1] - 1).astype(int)
        return self._reparto[j, anio] * self._fuerza(x, t)

    def _parte_en_el_limite(self, j: int) -> float:
        return float(self._reparto[j, -1])

    @perezoso
    def _sin_cerrar(self) -> Supervivencia | None:
        otros = prolongados(self.modelos)
        return _TablaMultiple(self.causas, self._dependientes, otros[0]) if otros else None


def _modelo(causa: Hashable, fuerza: Any) -> Supervivencia:
    nombre = f"fuerzas[{causa!r}]"
    if isinstance(fuerza, Supervivencia):
        return fuerza
    if callable(fuerza) or np.ndim(fuerza):
        remedio = "Usa Supervivencia.desde_fuerza(mu) con una función, o TablaDeVida.desde_qx(qx) con tasas."
        raise v.invalido(nombre, fuerza, "ser un número o un modelo de supervivencia", remedio)
    return FuerzaConstante(v.positivo(nombre, fuerza))


@con_ayuda
def tasas_dependientes(independientes: Valores, supuesto: str = "constante") -> Any:
    r"""La probabilidad $q^{(j)}$ de salir en el año por cada causa, cuando todas compiten.

    Args:
        independientes: La tasa $q'^{(j)}$ que tendría cada causa si actuara sola. Puede ser una lista, una
            matriz con una fila por edad, o un diccionario por causa; el resultado tiene la misma forma.
        supuesto: `"constante"`, si cada fuerza lo es durante el año (da lo mismo que suponer salidas
            uniformes en la tabla múltiple), o `"uniforme"`, si cada causa lo es en su propia tabla.

    Examples:
        >>> from actuarial import tasas_dependientes
        >>> print(tasas_dependientes([0.1, 0.2], "uniforme").round(4))
        [0.09 0.19]
    """
    sinonimos = {"dum": "uniforme", "udd": "uniforme"}
    uniforme = v.opcion("supuesto", supuesto, ("constante", "uniforme"), sinonimos=sinonimos) == "uniforme"
    return _por_causa("independientes", independientes, _con_uniformes if uniforme else _con_constantes)


@con_ayuda
def tasas_independientes(dependientes: Valores) -> Any:
    r"""La tasa que tendría cada causa si actuara sola: $q'^{(j)}=1-(1-q^{(\tau)})^{q^{(j)}/q^{(\tau)}}$.

    Supone fuerzas constantes en el año, o salidas uniformes en la tabla múltiple.

    Args:
        dependientes: Las probabilidades de salir por cada causa, como en `tasas_dependientes`.

    Examples:
        >>> from actuarial import tasas_independientes
        >>> print(tasas_independientes([0.18, 0.18]).round(4))
        [0.2 0.2]
    """

    def independientes(q: Arreglo) -> Arreglo:
        total = q.sum(axis=-1, keepdims=True)
        if total.max() > 1 + TOL_FORMULA:
            raise ParametroInvalido(
                f"dependientes no puede sumar más de 1, pero suma {total.max():.6g}. En una matriz, pon una "
                "fila por edad y una columna por causa."
            )
        return np.where(q > 0, -np.expm1(np.log1p(-np.minimum(total, 1)) * q / total), 0.0)

    return _por_causa("dependientes", dependientes, independientes)


def _por_causa(nombre: str, tasas: Valores, convertir: Callable[[Arreglo], Arreglo]) -> Any:
    """Aplica una conversión que espera las causas en el último eje."""
    if isinstance(tasas, Mapping):
        columnas = _por_causa(nombre, v.arreglo(nombre, list(tasas.values())).T, convertir).T
        return {causa: q if q.ndim else float(q) for causa, q in zip(tasas, columnas, strict=True)}
    q = v.probabilidades(nombre, v.en_orden(nombre, tasas))
    if not q.ndim or not q.size:
        raise v.invalido(nombre, tasas, "ser una lista con una tasa por causa")
    with np.errstate(all="ignore"):
        return convertir(q)


def _con_constantes(q: Arreglo) -> Arreglo:
    """Las salidas se reparten en proporción a las fuerzas. Una tasa de 1 es una fuerza infinita."""
    if ((q == 1).sum(axis=-1) > 1).any():
        raise NoExiste(
            "Dos causas con tasa 1 no se reparten con fuerzas constantes. Usa supuesto='uniforme'."
        )
    fuerzas = -np.log1p(-q)
    total = fuerzas.sum(axis=-1, keepdims=True)
    return np.where(q == 1, 1.0, np.where(q > 0, -np.expm1(-total) * fuerzas / total, 0.0))


def _con_uniformes(q: Arreglo) -> Arreglo:
    """q'(j) por la integral en (0, 1) del producto de los demás 1 − s·q'. Gauss es exacta con polinomios."""
    nodos, pesos = np.polynomial.legendre.leggauss(math.ceil(q.shape[-1] / 2))
    siguen = 1 - q[..., None] * (nodos + 1) / 2
    return q * ((siguen.prod(axis=-2, keepdims=True) / siguen) @ pesos) / 2
