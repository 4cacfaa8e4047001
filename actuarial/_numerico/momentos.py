"""Paso de cumulantes a momentos y viceversa. Las listas empiezan en el orden 1."""

from collections.abc import Sequence
from math import comb


def momentos_desde_cumulantes(cumulantes: Sequence[float]) -> list[float]:
    """Los momentos ordinarios; los centrales, si el primer cumulante se cambia por 0."""
    momentos = [1.0]
    for n in range(1, len(cumulantes) + 1):
        momentos.append(sum(comb(n - 1, j) * cumulantes[j] * momentos[n - 1 - j] for j in range(n)))
    return momentos[1:]


def cumulantes_desde_momentos(momentos: Sequence[float]) -> list[float]:
    """Los cumulantes. Con momentos centrales se pierden menos cifras y solo cambia el primero."""
    cumulantes: list[float] = []
    for n, momento in enumerate(momentos, start=1):
        cumulantes.append(
            momento - sum(comb(n - 1, j) * cumulantes[j] * momentos[n - 2 - j] for j in range(n - 1))
        )
    return cumulantes
