"""La base de las familias paramétricas."""

import contextlib
import inspect
import math
from collections.abc import Callable
from typing import Any, ClassVar, Self, TypeVar

import numpy as np

from actuarial._base import validacion as v
from actuarial._base.arreglos import en_un_punto
from actuarial._base.errores import ParametroInvalido, retener_avisos
from actuarial._base.textos import llamada, texto
from actuarial._base.tipos import TOL_CUADRATURA, Arreglo, Funcion
from actuarial._base.umbrales import EPSILON, MINIMO_FIABLE
from actuarial._numerico.cuadratura import Estimacion
from actuarial.probabilidad._condicionada import probabilidad_del_tramo
from actuarial.probabilidad._esperanzas import integrar_por_cuantiles
from actuarial.probabilidad.distribucion import Distribucion
from actuarial.probabilidad.familias._dominios import ESCALA, POSICION, Dominio

F = TypeVar("F", bound="Familia")


class Familia(Distribucion):
    """Una distribución con parámetros declarados: de ellos salen su `repr`, `a * X` y su ajuste."""

    #: El dominio de cada parámetro. Cada nombre es un argumento del constructor y un atributo.
    _parametros: ClassVar[dict[str, Dominio]] = {}
    #: Qué decirle a quien pide a `desde_momentos` unos que la familia no tiene.
    _momentos_posibles = "Prueba con otra familia."
    #: Otra distribución con la que coincide para estos valores, y que le presta sus generadoras.
    _coincide_con: Distribucion | None = None

    def _fijar(self, **valores: Any) -> None:
        """Valida cada parámetro según su dominio, y lo guarda como atributo."""
        for nombre, valor in valores.items():
            setattr(self, nombre, self._parametros[nombre].validar(nombre, valor))

    def __repr__(self) -> str:
        firma, valores = inspect.signature(type(self)).parameters, valores_de(self)
        por_posicion = [valores.pop(n) for n, p in firma.items() if p.kind != p.KEYWORD_ONLY and n in valores]
        return llamada(type(self).__name__, *por_posicion, **valores)

    @classmethod
    def desde_momentos(cls, media: float, varianza: float) -> Self:
        """La distribución de una familia de dos parámetros que tiene esa media y esa varianza.

        Examples:
            >>> from actuarial import Gamma
            >>> Gamma.desde_momentos(1000, 500_000)
            Gamma(forma=2, escala=500)
        """
        media, varianza = v.real("media", media), v.positivo("varianza", varianza)
        firma = inspect.signature(cls).parameters
        nombres = [n for n in cls._parametros if firma[n].default in (inspect.Parameter.empty, None)]
        if len(nombres) != 2:
            raise ParametroInvalido(
                f"desde_momentos es para familias de dos parámetros, y {cls.__name__} no lo es: "
                f"se construye con {', '.join(nombres or firma)}."
            )
        with contextlib.suppress(ValueError, ArithmeticError), retener_avisos():
            X = cls(**cls._por_momentos(media, varianza))
            misma_media = abs(X.mean() - media) <= TOL_CUADRATURA * (abs(media) + math.sqrt(varianza))
            if misma_media and math.isclose(X.var(), varianza, rel_tol=TOL_CUADRATURA):
                return X
        raise ParametroInvalido(
            f"Ninguna {cls.__name__} tiene media={texto(media)} y varianza={texto(varianza)}. "
            + cls._momentos_posibles
        )

    @classmethod
    def _por_momentos(cls, media: float, varianza: float) -> dict[str, float]:
        """Sin una fórmula, el coeficiente de variación da la forma, y la media, la escala."""
        escalas = [n for n, dominio in cls._parametros.items() if dominio is ESCALA]
        if not escalas or len(cls._parametros) != 2:
            raise ValueError
        (otro,) = cls._parametros.keys() - escalas[:1]

        def con(valor: float) -> Familia:
            return cls(**{escalas[0]: 1.0, otro: valor})

        def desvio(valor: float) -> float:  # El arco tangente admite una varianza infinita.
            X = con(valor)
            angulo = math.atan2(X.std(), X.mean()) if X.var() < math.inf else math.pi / 2
            return angulo - math.atan2(math.sqrt(varianza), media)

        X = con(raiz_positiva(desvio))
        return {n: x * media / X.mean() if n in escalas else x for n, x in valores_de(X).items()}

    def _afin_formula(self, a: float, b: float) -> Distribucion:
        dominios, valores = self._parametros, valores_de(self)
        if a < 0 or ESCALA not in dominios.values() or (b and POSICION not in dominios.values()):
            return super()._afin_formula(a, b)
        escalas = {n: a * valores[n] for n in dominios if dominios[n] is ESCALA}
        posiciones = {n: a * valores[n] + b for n in dominios if dominios[n] is POSICION}
        return con_parametros(self, **escalas, **posiciones)

    def _integrar_densidad_formula(self, h: Funcion, a: float, b: float) -> Estimacion:
        if self._escribe("_ppf_formula") and self._escribe("_isf_formula") and not self._tiene_atomos:
            return integrar_por_cuantiles(self._nucleo, h, a, b)
        return super()._integrar_densidad_formula(h, a, b)

    def _cgf_formula(self, t: Arreglo) -> Arreglo:
        return self._coincide_con._cgf_formula(t) if self._coincide_con else super()._cgf_formula(t)

    def _cf_formula(self, t: Arreglo) -> Arreglo:
        return self._coincide_con._cf_formula(t) if self._coincide_con else super()._cf_formula(t)

    def _esscher(self, t: float) -> "Familia | None":
        """La distribución proporcional a exp(tx) dF(x), si es de una familia conocida."""
        return None

    def _media_parcial(self, a: float, b: float) -> float:
        """E[X; a < X ≤ b]."""
        return self._nucleo.esperar(lambda x: x, "La media parcial", a, b)

    def _inclinada_formula(self, t: float, a: float, b: float) -> tuple[float, float]:
        if self._coincide_con:
            return self._coincide_con._inclinada_formula(t, a, b)
        if type(self)._esscher is Familia._esscher:
            return super()._inclinada_formula(t, a, b)
        # E[exp(tX); a < X ≤ b] es M(t) por la probabilidad del tramo bajo la transformada de Esscher.
        n = self._nucleo
        with np.errstate(all="ignore"):
            if a < n.soporte[0] - n.tiene_atomos / 2 and b >= n.soporte[1]:
                return en_un_punto(n.cgf, t), en_un_punto(n.derivada_cgf, t)
            Y = self._esscher(t)
            if Y is None or (masa := probabilidad_del_tramo(Y, a, b)) < MINIMO_FIABLE:
                return super()._inclinada_formula(t, a, b)
            return en_un_punto(n.cgf, t) + math.log(masa), Y._media_parcial(a, b) / masa


def raiz_positiva(f: Callable[[float], float]) -> float:
    """El cero de una función monótona de un número positivo. Lanza `ValueError` si no lo encuentra."""
    from scipy.optimize import brentq

    for radio in (1, 2, 4, 8, 16):  # En logaritmos: de 1e-7 a 1e7.
        if f(math.exp(-radio)) * f(math.exp(radio)) <= 0:
            return math.exp(brentq(lambda z: f(math.exp(z)), -radio, radio, xtol=EPSILON))
    raise ValueError


def dominios_de(familia: type[Familia]) -> dict[str, Dominio]:
    """Los parámetros de una familia, en orden, con sus dominios. `familia(**valores)` la construye."""
    return dict(familia._parametros)


def alternativas_de(familia: type[Familia]) -> tuple[str, ...]:
    """Los argumentos que dan un mismo parámetro, como `tasa` y `escala`. Todos quedan como atributos."""
    return familia._uno_de


def valores_de(X: Familia) -> dict[str, Any]:
    """Los valores de los parámetros de una distribución."""
    return {nombre: getattr(X, nombre) for nombre in X._parametros}


def con_parametros(X: F, **cambios: Any) -> F:
    """Otra distribución de la misma familia, con algunos parámetros cambiados."""
    sustituidos = X._uno_de if cambios.keys() & X._uno_de else ()
    return type(X)(**({n: x for n, x in valores_de(X).items() if n not in sustituidos} | cambios))
