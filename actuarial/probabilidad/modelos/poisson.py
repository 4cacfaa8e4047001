"""El proceso de Poisson homogéneo."""

import numpy as np

from actuarial._base import validacion as v
from actuarial._base.errores import ParametroInvalido
from actuarial._base.inmutable import Inmutable, llamada
from actuarial._base.tipos import Arreglo, Semilla, Valores
from actuarial.probabilidad.distribucion import Distribucion
from actuarial.probabilidad.familias import Exponencial, Gamma, Poisson

#: Poco más allá, un flotante ya no distingue dos conteos consecutivos.
_MAXIMO_DE_LLEGADAS = 1e15
_MAXIMO_SIMULADO = 50_000_000


class ProcesoPoisson(Inmutable):
    r"""Llegadas que ocurren una a una, con tasa constante y sin influirse. $N(t)$ cuenta las de $(0,t]$.

    Una simulación puede generar hasta 50 millones de números.

    Args:
        tasa: $\lambda$, el número medio de llegadas por unidad de tiempo.

    Examples:
        >>> from actuarial import ProcesoPoisson
        >>> reclamaciones = ProcesoPoisson(3)
        >>> round(reclamaciones.conteo(2).pmf(4), 4), round(reclamaciones.tiempo_de_espera(6).mean(), 4)
        (0.1339, 2.0)
    """

    def __init__(self, tasa: float) -> None:
        self.tasa = v.positivo("tasa", tasa)

    def __repr__(self) -> str:
        return llamada("ProcesoPoisson", self.tasa)

    def conteo(self, t: float, *, desde: float = 0) -> Distribucion:
        r"""La distribución de $N(t)-N(s)$, las llegadas entre `desde` y `t`: Poisson de media $\lambda(t-s)$.

        Examples:
            >>> from actuarial import ProcesoPoisson
            >>> ProcesoPoisson(3).conteo(5, desde=1).mean()
            12.0
        """
        t, desde = v.no_negativo("t", t), v.no_negativo("desde", desde)
        if t < desde:
            raise v.invalido("t", t, f"ser al menos desde={desde:g}", "Es el instante final, no la duración.")
        return Poisson(self.tasa * (t - desde))

    def tiempo_entre_llegadas(self) -> Distribucion:
        r"""La distribución del tiempo entre dos llegadas consecutivas: exponencial de tasa $\lambda$.

        Examples:
            >>> from actuarial import ProcesoPoisson
            >>> ProcesoPoisson(4).tiempo_entre_llegadas().mean()
            0.25
        """
        return Exponencial(tasa=self.tasa)

    def tiempo_de_espera(self, n: int) -> Distribucion:
        r"""La distribución del instante de la llegada número $n$: gamma de forma $n$ y tasa $\lambda$.

        Examples:
            >>> from actuarial import ProcesoPoisson
            >>> ProcesoPoisson(4).tiempo_de_espera(10).mean()
            2.5
        """
        return Gamma(forma=v.entero("n", n, minimo=1), tasa=self.tasa)

    def llegadas(self, horizonte: float, random_state: Semilla = None) -> Arreglo:
        """Simula una trayectoria: los instantes de llegada hasta el `horizonte`, en orden.

        Sortea cuántas llegadas hay y las reparte uniformemente, lo que equivale a sumar exponenciales.

        Examples:
            >>> from actuarial import ProcesoPoisson
            >>> instantes = ProcesoPoisson(1000).llegadas(2, random_state=1)
            >>> round(len(instantes), -3), round(float(instantes[-1]), 1)
            (2000, 2.0)
        """
        horizonte, generador = v.no_negativo("horizonte", horizonte), v.generador(random_state)
        _limitar("tasa × horizonte", self.tasa * horizonte)
        return horizonte * np.sort(1 - generador.random(generador.poisson(self.tasa * horizonte)))

    def simular(self, tiempos: Valores, trayectorias: int, random_state: Semilla = None) -> Arreglo:
        """Simula $N(t)$ en unos `tiempos`, para muchas trayectorias independientes.

        Returns:
            Un arreglo de enteros con una fila por trayectoria y, si `tiempos` es una lista, una
                columna por tiempo.

        Examples:
            >>> from actuarial import ProcesoPoisson
            >>> N = ProcesoPoisson(3).simular([1, 2], 10_000, random_state=1)
            >>> N.shape, N.mean(axis=0).round().tolist()
            ((10000, 2), [3.0, 6.0])
        """
        t, trayectorias = v.finitos("tiempos", tiempos), v.entero("trayectorias", trayectorias, minimo=1)
        v.no_negativo("tiempos", t.min(initial=0))
        _limitar("trayectorias × número de tiempos", trayectorias * t.size)
        if self.tasa * float(t.max(initial=0)) > _MAXIMO_DE_LLEGADAS:
            raise v.invalido("tiempos", t.max(), "dar a lo más 1e15 llegadas en promedio")
        distintos, posicion = np.unique(t, return_inverse=True)
        medias = self.tasa * np.diff(distintos, prepend=0)
        incrementos = v.generador(random_state).poisson(medias, (trayectorias, distintos.size))
        return incrementos.cumsum(axis=1)[:, posicion.reshape(t.shape)]


def _limitar(que: str, cuantos: float) -> None:
    if cuantos > _MAXIMO_SIMULADO:
        raise ParametroInvalido(f"{que} vale {cuantos:.3g} y el máximo es 5e+07. Simula por partes.")
