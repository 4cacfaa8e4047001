"""Lo que otros paquetes pueden pedir a una `Supervivencia`, además de sus métodos públicos.

Las funciones reciben arreglos planos del mismo tamaño, no validan ni avisan, y se llaman con los avisos
de NumPy apagados. Admiten la edad límite: quien llega vivo a ella muere en el acto.
"""

from typing import Any, cast

import numpy as np

from actuarial._base import validacion as v
from actuarial._base.tipos import Arreglo, Valores
from actuarial._numerico.colas import Cola
from actuarial.biometria._causas import PorCausas
from actuarial.biometria._cierre import cotejar_cierre, vigila_el_cierre
from actuarial.biometria._cuadratura import integrar_en_plazos
from actuarial.biometria._modelo import si_o_no
from actuarial.biometria.supervivencia import Supervivencia

__all__ = [
    "INMORTAL",
    "cola",
    "cotejar_cierre",
    "edad_con_vivos",
    "esperanza",
    "exigir_densidad",
    "fuerza",
    "integrada",
    "integrar_en_plazos",
    "modelo_de",
    "muertes",
    "numero_de_causa",
    "quiebres",
    "salidas",
    "si_o_no",
    "sin_cerrar",
    "vigila_el_cierre",
]


class _Inmortal(Supervivencia):
    """Nadie muere. Con este modelo, un pago que exige estar vivo es un pago cierto."""

    def __init__(self) -> None:
        self.edades, self.raiz = (0.0, np.inf), 1.0

    def _integrada(self, x: Arreglo, t: Arreglo) -> Arreglo:
        return np.zeros(x.size)


INMORTAL = _Inmortal()


def modelo_de(nombre: str, valor: Any) -> Supervivencia:
    """Un argumento que debe ser una `Supervivencia`."""
    if not isinstance(valor, Supervivencia):
        remedio = "Por ejemplo: datos.tabla('mx-cnsf-2000-i'), TablaDeVida.desde_qx(qx) o una Gompertz."
        if hasattr(valor, "seleccionada"):
            remedio = "De una tabla selecta, toma tabla.seleccionada(x) o tabla.ultima."
        raise v.invalido(nombre, valor, "ser una tabla de vida u otro modelo de supervivencia", remedio)
    return valor


def edad_con_vivos(modelo: Supervivencia, x: Valores, nombre: str = "x") -> Arreglo:
    """Un argumento que debe ser una edad, o varias, a las que llega alguien. Esta sí valida."""
    modelo._advertir_de_la_edad(x, nombre)
    return modelo._edad_con_vivos(x, nombre)


def integrada(modelo: Supervivencia, x: Arreglo, t: Arreglo) -> Arreglo:
    """−ln tpx."""
    h, dentro = np.where(t > 0, np.inf, 0.0), (x < modelo.edades[1]) & (t > 0)
    if dentro.any():
        h[dentro] = modelo._integrada(x[dentro], t[dentro])
    return h


def muertes(modelo: Supervivencia, x: Arreglo, desde: Arreglo, hasta: Arreglo) -> Arreglo:
    """P(desde ≤ T(x) < hasta)."""
    vivos = np.exp(-integrada(modelo, x, desde))
    return vivos * -np.expm1(-integrada(modelo, x + desde, np.where(vivos > 0, hasta - desde, 0)))


def fuerza(modelo: Supervivencia, x: Arreglo, t: Arreglo) -> Arreglo:
    """μ(x + t), antes de la edad límite."""
    return modelo._fuerza(x, t)


def esperanza(modelo: Supervivencia, x: Arreglo) -> Arreglo:
    """La esperanza de vida completa."""
    distintas, lugar = np.unique(x, return_inverse=True)
    return modelo._esperanza(distintas)[lugar]


def quiebres(modelo: Supervivencia) -> Arreglo:
    """Las edades en que la fuerza no es suave."""
    return modelo._quiebres()


def exigir_densidad(modelo: Supervivencia) -> None:
    """Avisa si la supervivencia salta antes de la edad límite."""
    modelo._exigir_densidad()


def cola(modelo: Supervivencia) -> Cola:
    """Qué momentos y qué valores de la función generadora de la vida futura son finitos."""
    return modelo._cola()


def sin_cerrar(modelo: Supervivencia) -> Supervivencia | None:
    """Si el modelo descansa en una fila inventada, el mismo con la tabla prolongada (véase `_cierre`)."""
    return modelo._sin_cerrar


def numero_de_causa(modelo: Supervivencia, causa: Any) -> int:
    """La posición de una causa de salida entre las del modelo. Esta sí valida."""
    if not isinstance(modelo, PorCausas):
        requisito = "distinguir causas, como Decrementos o VidaConjunta"
        raise v.invalido("La mortalidad", modelo, requisito, "Con una sola causa, usa seguro.")
    return modelo._numero_de_causa(causa)


def salidas(modelo: Supervivencia, causa: int, x: Arreglo, t: Arreglo, delta: float) -> Arreglo:
    """E[exp(−δT); T < t y se sale por esa causa], que es lo que dio `numero_de_causa`."""
    return cast(PorCausas, modelo)._salidas(causa, x, t, delta)
