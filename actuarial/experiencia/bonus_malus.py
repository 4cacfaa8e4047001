"""Escalas bonus-malus."""

from collections.abc import Callable
from numbers import Real

import numpy as np

from actuarial._base import validacion as v
from actuarial._base.inmutable import Inmutable, llamada
from actuarial._base.tipos import TOL_CUADRATURA, Valores
from actuarial.probabilidad.distribucion import Distribucion, distribucion
from actuarial.probabilidad.modelos.markov import CadenaDeMarkov

#: Ninguna escala distingue entre 200 siniestros en un año y más de 200.
_MAXIMO_DE_SINIESTROS = 200


class BonusMalus(Inmutable):
    """Una escala de clases, cada una con su prima, por la que el asegurado se mueve según sus siniestros.

    Args:
        regla: La función `regla(clase, siniestros)`, que da la clase del año siguiente. Las clases
            se numeran desde 0. Más de 200 siniestros en un año cuentan como 200.
        primas: La prima de cada clase.

    Examples:
        Un año sin siniestros sube una clase, y cualquier siniestro devuelve a la primera:

        >>> from actuarial import BonusMalus
        >>> escala = BonusMalus(lambda c, n: 0 if n else min(c + 1, 2), [100, 80, 60])
        >>> escala.destinos[:, :2].tolist()
        [[1, 0], [2, 0], [2, 0]]

    Attributes:
        destinos: La regla como tabla: una fila por clase y una columna por número de siniestros.
    """

    def __init__(self, regla: Callable[[int, int], int], primas: Valores) -> None:
        if not callable(regla):
            raise v.invalido("regla", regla, "ser una función", "Por ejemplo: lambda c, n: 0 if n else 1.")
        self.primas = v.vector("primas", v.en_orden("primas", primas))
        v.no_negativo("Cada prima", self.primas.min())
        clases, siniestros = range(self.primas.size), range(_MAXIMO_DE_SINIESTROS + 1)
        self.destinos = np.array([[self._destino(regla, c, n) for n in siniestros] for c in clases])
        self.destinos.flags.writeable = False
        # Se guarda la tabla y no la función: así la escala pasa por pickle aunque la regla sea una lambda.
        self._llamada = llamada("BonusMalus", regla, self.primas)

    def _destino(self, regla: Callable[[int, int], int], clase: int, siniestros: int) -> int:
        nombre, ultima = f"regla({clase}, {siniestros})", self.primas.size - 1
        try:
            destino = regla(clase, siniestros)
        except (TypeError, LookupError) as error:
            raise v.invalido(
                "regla", regla, "admitir cualquier clase y número de siniestros", f"Falla {nombre}: {error}."
            ) from error
        if not isinstance(destino, Real) or destino not in range(ultima + 1):
            raise v.invalido(
                nombre,
                destino,
                f"ser una clase de 0 a {ultima}",
                f"Acótala con max(..., 0) y min(..., {ultima}).",
            )
        return int(float(destino))

    def __repr__(self) -> str:
        return self._llamada

    def cadena(self, N: Distribucion) -> CadenaDeMarkov:
        """La cadena de las clases de un asegurado que tiene `N` siniestros al año, con años independientes.

        Si la cartera mezcla conductores distintos, haz una cadena para cada uno y promedia los
        resultados: una `PoissonMixta` supondría que el conductor cambia cada año.

        Examples:
            >>> from actuarial import Bernoulli, BonusMalus
            >>> escala = BonusMalus(lambda c, n: 0 if n else min(c + 1, 2), [100, 80, 60])
            >>> escala.cadena(Bernoulli(0.2)).estacionaria().round(4).tolist()
            [0.2, 0.16, 0.64]
        """
        n = np.arange(_MAXIMO_DE_SINIESTROS)
        probabilidades = np.append(distribucion("N", N).pmf(n), N.sf(n[-1]))
        if not N.pmf(N.median()) or abs(probabilidades.sum() - 1) > TOL_CUADRATURA:
            raise v.invalido("N", N, "tomar solo los valores 0, 1, 2...", "Por ejemplo: Poisson(0.1).")
        probabilidades /= probabilidades.sum()  # Solo quita el error de cuadratura, ya acotado.
        filas = [np.bincount(destinos, probabilidades, self.primas.size) for destinos in self.destinos]
        return CadenaDeMarkov(np.minimum(filas, 1))

    def prima_media(self, N: Distribucion) -> float:
        """La prima que paga a la larga, en promedio, un asegurado con `N` siniestros al año.

        Examples:
            >>> from actuarial import Bernoulli, BonusMalus
            >>> escala = BonusMalus(lambda c, n: 0 if n else min(c + 1, 2), [100, 80, 60])
            >>> round(escala.prima_media(Bernoulli(0.2)), 4)
            71.2
        """
        return float(self.cadena(N).estacionaria() @ self.primas)
