"""Lo que define a un modelo de supervivencia, y lo que se deduce de ello. `Supervivencia` lo hace público."""

from collections.abc import Callable
from typing import Any

import numpy as np

from actuarial._base import validacion as v
from actuarial._base.errores import NoExiste, avisar
from actuarial._base.inmutable import Inmutable, texto
from actuarial._base.tipos import TOL_CUADRATURA, Arreglo, Valores
from actuarial._base.umbrales import EPSILON
from actuarial._numerico.colas import Cola
from actuarial.biometria._cierre import cotejar_cierre
from actuarial.probabilidad.distribucion import Distribucion

RAIZ = 100_000


class Modelo(Inmutable):
    """Un modelo escribe `_fuerza` e `_integrada`; de lo demás, lo que sepa con una fórmula."""

    edades: tuple[float, float]
    raiz: float

    # Lo que define cada modelo. Los argumentos son arreglos planos del mismo tamaño, con edades `x` a las
    # que llega alguien y plazos `t` no negativos, quizá infinitos.

    def _fuerza(self, x: Arreglo, t: Arreglo) -> Arreglo:
        """μ(x + t). Recibe los sumandos separados porque sumarlos pierde las cifras de un plazo corto."""
        raise NotImplementedError

    def _integrada(self, x: Arreglo, t: Arreglo) -> Arreglo:
        """La integral de μ entre x y x + t; `inf` más allá de la edad límite."""
        raise NotImplementedError

    def _media_parcial(self, x: Arreglo, t: Arreglo) -> Arreglo:
        """E[T(x); T(x) ≤ t], de la que salen sin restas ax, Lx, mx y ex."""
        raise NotImplementedError

    def _quiebres(self) -> Arreglo:
        """Las edades en que la fuerza no es suave."""
        return np.empty(0)

    def _cola(self) -> Cola:
        """Qué momentos y qué valores de la función generadora de T(x) son finitos."""
        return Cola()

    def _primera_muerte(self, x: float) -> float:
        """Si nadie muere justo después de x, la edad en que vuelve a haber muertes."""
        return x

    def _error(self, cantidad: str, x: Arreglo, t: Arreglo) -> float:
        """El mayor error relativo de tpx ("sf"), de tqx ("cdf") o de μ(x + t) ("pdf")."""
        return 0.0

    def _tiene_cifras(self, x: Arreglo) -> Arreglo:
        """Si la vida futura a esas edades aún cabe en números de coma flotante."""
        return np.ones(x.size, dtype=bool)

    def _masa_sin_densidad(self) -> float:
        """La probabilidad de morir justo a una edad que no es la límite. Ninguna densidad la recoge."""
        return 0.0

    def _advertir_de_la_edad(self, x: Valores, nombre: str) -> None:
        """Avisa si la edad de un contrato es válida, pero casi de seguro no es la que se quería."""

    def _polo(self) -> tuple[float, float]:
        """Una edad desde la que μ(x) = α/(ω − x), y ese α; 0 si no se conoce."""
        return self.edades[1], 0.0

    def _masas_dudosas(self, x: float) -> tuple[Arreglo, Arreglo]:
        """Unos plazos y cuánta probabilidad de T(x) puede estar mal colocada cerca de cada uno."""
        return np.empty(0), np.empty(0)

    def _vida_futura(self, x: float) -> Distribucion:
        raise NotImplementedError

    @property
    def _sin_cerrar(self) -> Any:
        """Si descansa en una fila inventada, el mismo modelo con la tabla prolongada (véase `_cierre`)."""
        return None

    # Lo que se deduce de lo anterior.

    def _exigir_densidad(self) -> None:
        causa = "Una de las personas puede llegar viva a su edad límite: alarga las edades de su modelo."
        avisar("La densidad", self._masa_sin_densidad(), TOL_CUADRATURA, causa)

    def _cotejar_la_esperanza(self, nombre: str, x: float) -> None:
        """Un resultado que abarca toda la vida depende de la fila inventada si lo hace su esperanza."""
        if self._sin_cerrar is not None:
            with np.errstate(all="ignore"):
                cotejar_cierre(
                    nombre, *(m._esperanza(np.array([float(x)])) for m in (self, self._sin_cerrar))
                )

    def _p(self, x: Arreglo, t: Arreglo) -> Arreglo:
        return np.exp(-self._integrada(x, t))

    def _q(self, x: Arreglo, t: Arreglo) -> Arreglo:
        return -np.expm1(-self._integrada(x, t)) + 0.0

    def _l(self, x: Arreglo) -> Arreglo:
        return self.raiz * self._p(np.full_like(x, self.edades[0]), x - self.edades[0])

    def _vividos(self, x: Arreglo, t: Arreglo) -> Arreglo:
        p = self._p(x, t)
        return self._media_parcial(x, t) + np.where(p > 0, t * p, 0)

    def _esperanza(self, x: Arreglo) -> Arreglo:
        return self._media_parcial(x, np.full_like(x, np.inf))

    def _abreviada(self, x: Arreglo) -> Arreglo:
        raise NotImplementedError

    def _por_vivo(self, vivos: Arreglo, cantidad: Callable[..., Arreglo], x: Arreglo, t: Arreglo) -> Arreglo:
        """`vivos` por `cantidad(x, t)`, que solo se calcula donde queda alguien."""
        total = np.zeros_like(x)
        if (hay := (vivos > 0) & (x < self.edades[1])).any():
            total[hay] = vivos[hay] * cantidad(x[hay], t[hay])
        return total

    def _muertes(self, vivos: Arreglo, x: Arreglo, t: Arreglo) -> Arreglo:
        muertes = self._por_vivo(vivos, self._con_aviso("qx", "cdf", self._q), x, t)
        return np.where((x >= self.edades[1]) & (t > 0), vivos, muertes)

    def _con_aviso(
        self, nombre: str, cantidad: str, gancho: Callable[..., Arreglo]
    ) -> Callable[..., Arreglo]:
        def nucleo(x: Arreglo, t: Arreglo) -> Arreglo:
            avisar(nombre, self._error(cantidad, x, t), TOL_CUADRATURA)
            return gancho(x, t)

        return nucleo

    def _edad(self, x: Valores, nombre: str = "x") -> Arreglo:
        edad = v.arreglo(nombre, x)
        if edad.size and edad.min() < self.edades[0]:
            if edad.min() < self.edades[0] * (1 - 4 * EPSILON):
                requisito = f"ser al menos {texto(self.edades[0])}, la primera edad del modelo"
                raise v.invalido(nombre, edad.min(), requisito)
            return np.asarray(np.maximum(edad, self.edades[0]))
        return edad

    def _edad_con_vivos(self, x: Valores, nombre: str = "x") -> Arreglo:
        edad = self._edad(x, nombre)
        if edad.size and edad.max() >= self.edades[1]:
            raise NoExiste(
                f"Nadie sigue vivo a la edad {'x=' if nombre == 'x' else ''}{texto(edad.max())}. "
                f"Usa edades menores que la edad límite del modelo, {texto(self.edades[1])}."
            )
        with np.errstate(all="ignore"):
            if edad.size and not self._tiene_cifras(edad.max().reshape(1)).all():
                requisito = "ser una edad en que el modelo aún quepa en números de coma flotante"
                raise v.invalido(nombre, edad.max(), requisito, "Usa una edad menor.")
        return edad


def par_de_edades(edades: Valores) -> tuple[float, float]:
    """Dos edades en orden; la segunda puede ser infinita."""
    par = v.vector("edades", edades, infinito=True)
    if par.size != 2 or not 0 <= par[0] < par[1]:
        raise v.invalido("edades", edades, "ser un par (desde, hasta) con 0 ≤ desde < hasta")
    return float(par[0]), float(par[1])


def si_o_no(nombre: str, valor: Any) -> bool:
    """`True` o `False`, y no un texto como "no", que Python tomaría por verdadero."""
    if not isinstance(valor, bool | np.bool_):
        raise v.invalido(nombre, valor, "ser True o False")
    return bool(valor)
