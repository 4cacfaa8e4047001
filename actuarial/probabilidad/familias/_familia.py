"""La base de las familias paramétricas."""

import inspect
import math
from typing import Any, ClassVar, TypeVar

import numpy as np

from actuarial._base.arreglos import en_un_punto
from actuarial._base.textos import llamada
from actuarial._base.tipos import Arreglo, Funcion
from actuarial._base.umbrales import MINIMO_FIABLE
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
