"""Lo que devuelven las simulaciones: trayectorias y estimaciones con su intervalo."""

import math
from dataclasses import dataclass, field

import numpy as np
from scipy import special

from actuarial._base import validacion
from actuarial._base.llamadas import clase_con_ayuda
from actuarial._base.tipos import TOL_FORMULA, Arreglo, Resultado


def clopper_pearson(exitos: Resultado, ensayos: int, nivel: float) -> tuple[Resultado, Resultado]:
    """El intervalo binomial exacto, válido también con cero éxitos o cero fracasos."""
    cola, fracasos = (1 - nivel) / 2, ensayos - exitos
    inferior = np.where(exitos > 0, special.betaincinv(np.maximum(exitos, 1), fracasos + 1, cola), 0.0)
    superior = np.where(fracasos > 0, special.betaincinv(exitos + 1, np.maximum(fracasos, 1), 1 - cola), 1.0)
    return inferior, superior


@clase_con_ayuda
@dataclass(frozen=True, eq=False)
class TrayectoriaDelExcedente:
    """Una trayectoria simulada del excedente, que sigue hasta el horizonte aunque se arruine.

    Attributes:
        tiempos: Las abscisas de sus vértices, listas para `plot(tiempos, valores)`. En tiempo continuo
            el instante de cada siniestro aparece dos veces: antes y después de pagarlo.
        valores: El excedente en cada vértice.
        reclamaciones: Lo que se pagó en cada siniestro o en cada periodo.
        tiempo_de_ruina: El primer instante con excedente negativo; `inf` si no lo hay.
        deficit: Cuánto falta en ese instante; 0 si no hay ruina.

    Examples:
        >>> from actuarial import Constante, RuinaDiscreta
        >>> camino = RuinaDiscreta(Constante(5), prima=3).trayectoria(3, horizonte=3)
        >>> camino.valores.tolist()
        [3.0, 1.0, -1.0, -3.0]
        >>> camino.tiempo_de_ruina, camino.deficit
        (2.0, 1.0)
    """

    tiempos: Arreglo = field(repr=False)
    valores: Arreglo = field(repr=False)
    reclamaciones: Arreglo = field(repr=False)
    tiempo_de_ruina: float
    deficit: float

    def descensos(self) -> tuple[Arreglo, Arreglo]:
        r"""Los instantes de los mínimos históricos y cuánto baja cada uno del anterior: $L_1,L_2,\dots$

        Su suma es la pérdida máxima hasta el horizonte.

        Examples:
            >>> from actuarial import Constante, RuinaDiscreta
            >>> camino = RuinaDiscreta(Constante(5), prima=3).trayectoria(3, horizonte=3)
            >>> instantes, caidas = camino.descensos()
            >>> instantes.tolist(), caidas.tolist()
            ([1.0, 2.0, 3.0], [2.0, 2.0, 2.0])
        """
        caidas = -np.diff(np.minimum.accumulate(self.valores))
        nuevos = caidas > TOL_FORMULA * np.abs(self.valores).max()
        return self.tiempos[1:][nuevos], caidas[nuevos]


@clase_con_ayuda
@dataclass(frozen=True, eq=False)
class SimulacionDeRuina:
    """El resultado de `simular`.

    Attributes:
        probabilidad: La proporción de trayectorias arruinadas, que estima la probabilidad de ruina.
        intervalo: Su intervalo de confianza al 95 %, el de Clopper y Pearson: vale aunque no haya ruinas.
        ruinas: Cuántas trayectorias se arruinaron.
        trayectorias: Cuántas se simularon.
        tiempos: El tiempo de ruina de cada trayectoria arruinada.
        deficits: El déficit de cada una en ese instante.
        caminos: Las diez primeras trayectorias, completas, para dibujarlas; ninguna si tienen más de
            100 000 siniestros o periodos.

    Examples:
        >>> from actuarial import CramerLundberg, Exponencial
        >>> modelo = CramerLundberg(Exponencial(media=1), carga=0.2)
        >>> resultado = modelo.simular(100, 1, 1000, random_state=1)
        >>> resultado.probabilidad, round(resultado.intervalo[1], 4)
        (0.0, 0.0037)
    """

    probabilidad: float
    intervalo: tuple[float, float]
    ruinas: int
    trayectorias: int
    tiempos: Arreglo = field(repr=False)
    deficits: Arreglo = field(repr=False)
    caminos: tuple[TrayectoriaDelExcedente, ...] = field(repr=False)

    @property
    def error_estandar(self) -> float:
        r"""El error estándar $\sqrt{\hat p(1-\hat p)/n}$. Con pocas ruinas, usa mejor el intervalo.

        Examples:
            >>> from actuarial import Bernoulli, RuinaDiscreta
            >>> modelo = RuinaDiscreta(Bernoulli(0.5), prima=0.5)
            >>> round(modelo.simular(0, 1, 10_000, random_state=1).error_estandar, 3)
            0.005
        """
        return math.sqrt(self.probabilidad * (1 - self.probabilidad) / self.trayectorias)

    def intervalo_de_confianza(self, nivel: float) -> tuple[float, float]:
        """El intervalo de Clopper y Pearson con otro nivel de confianza.

        Examples:
            >>> from actuarial import CramerLundberg, Exponencial
            >>> modelo = CramerLundberg(Exponencial(media=1), carga=0.2)
            >>> resultado = modelo.simular(100, 1, 1000, random_state=1)
            >>> round(resultado.intervalo_de_confianza(0.99)[1], 4)
            0.0053
        """
        nivel = validacion.probabilidad("nivel", nivel, cero=False, uno=False)
        inferior, superior = clopper_pearson(self.ruinas, self.trayectorias, nivel)
        return float(inferior), float(superior)


@clase_con_ayuda
@dataclass(frozen=True, eq=False)
class EstimacionDeRuina:
    """El resultado de `RuinaAutorregresiva.estimar_ruina`: números, o arreglos con la forma de `u`.

    Attributes:
        probabilidad: La probabilidad de ruina estimada.
        error: Su error absoluto, con una confianza del 95 %.
        intervalo: Los extremos del intervalo de confianza al 95 %.

    Examples:
        >>> from actuarial import Exponencial, RuinaAutorregresiva
        >>> modelo = RuinaAutorregresiva(Exponencial(media=1), a=0.5, prima=2.5)
        >>> estimacion = modelo.estimar_ruina(10, random_state=1)
        >>> estimacion.error < 0.01 * estimacion.probabilidad
        True
    """

    probabilidad: Resultado
    error: Resultado
    intervalo: tuple[Resultado, Resultado]
