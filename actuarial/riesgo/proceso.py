"""El proceso de Poisson compuesto: el total reclamado hasta cada instante."""

from dataclasses import dataclass

import numpy as np

from actuarial._base import validacion
from actuarial._base.inmutable import Inmutable, llamada
from actuarial._base.llamadas import clase_con_ayuda
from actuarial._base.tipos import Arreglo, Semilla
from actuarial.probabilidad import Distribucion, Poisson
from actuarial.probabilidad.distribucion import distribucion
from actuarial.riesgo._simulacion import MAXIMO_POR_TRAYECTORIA, limitar
from actuarial.seguro import ModeloColectivo


@clase_con_ayuda
@dataclass(frozen=True, eq=False)
class TrayectoriaCompuesta:
    """Una trayectoria de $N(t)$ y de $S(t)$, lista para `step(tiempos, totales, where="post")`.

    Attributes:
        tiempos: El 0, el instante de cada siniestro y el horizonte.
        conteos: El número de siniestros $N(t)$ en esos tiempos.
        totales: El total reclamado $S(t)$ en esos tiempos.
        montos: El monto de cada siniestro, que ocurre en `tiempos[1:-1]`.

    Examples:
        >>> from actuarial import Constante, ProcesoPoissonCompuesto
        >>> camino = ProcesoPoissonCompuesto(2, Constante(100)).trayectoria(5, random_state=1)
        >>> print(camino.totales[-1] == 100 * camino.conteos[-1])
        True
    """

    tiempos: Arreglo
    conteos: Arreglo
    totales: Arreglo
    montos: Arreglo


class ProcesoPoissonCompuesto(Inmutable):
    r"""El total $S(t)=X_1+\dots+X_{N(t)}$, con $N$ de Poisson y montos independientes, todos como `montos`.

    Args:
        tasa: El número esperado $\lambda$ de siniestros por unidad de tiempo.
        montos: La distribución de cada monto.

    Examples:
        >>> from actuarial import Exponencial, ProcesoPoissonCompuesto
        >>> proceso = ProcesoPoissonCompuesto(3, Exponencial(media=100))
        >>> round(proceso.total(2).mean(), 6)
        600.0
    """

    def __init__(self, tasa: float, montos: Distribucion) -> None:
        self.tasa = validacion.positivo("tasa", tasa)
        self.montos = distribucion("montos", montos)

    def __repr__(self) -> str:
        return llamada("ProcesoPoissonCompuesto", self.tasa, self.montos)

    def total(self, t: float) -> ModeloColectivo:
        """La distribución de $S(t)$, y la de lo reclamado en cualquier intervalo de esa duración.

        Examples:
            >>> from actuarial import Constante, ProcesoPoissonCompuesto
            >>> ProcesoPoissonCompuesto(3, Constante(100)).total(2)
            ModeloColectivo(Poisson(6), Constante(100))
        """
        return ModeloColectivo(Poisson(self.tasa * validacion.no_negativo("t", t)), self.montos)

    def trayectoria(self, horizonte: float, random_state: Semilla = None) -> TrayectoriaCompuesta:
        """Una trayectoria simulada hasta el horizonte, de hasta $10^7$ siniestros.

        Examples:
            >>> from actuarial import Exponencial, ProcesoPoissonCompuesto
            >>> camino = ProcesoPoissonCompuesto(2, Exponencial(media=100)).trayectoria(5, random_state=1)
            >>> print(camino.totales[0], camino.tiempos[-1])
            0.0 5.0
        """
        horizonte, rng = validacion.no_negativo("horizonte", horizonte), validacion.generador(random_state)
        limitar(self.tasa * horizonte, MAXIMO_POR_TRAYECTORIA, "siniestros", "Acorta el horizonte.")
        n = int(rng.poisson(self.tasa * horizonte))
        instantes, montos = np.sort(rng.uniform(0, horizonte, n)), self.montos.rvs(n, rng)
        conteos = np.r_[np.arange(n + 1), n]
        totales = np.r_[0.0, np.cumsum(montos)][conteos]
        return TrayectoriaCompuesta(np.r_[0.0, instantes, horizonte], conteos, totales, montos)
