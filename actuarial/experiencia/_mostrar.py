"""Cómo se muestran los triángulos y los resultados."""

import html
import math

import numpy as np

from actuarial._base.inmutable import Inmutable
from actuarial._base.tabla import TablaDeResultados
from actuarial._base.tipos import Arreglo
from actuarial.experiencia._filas import sin_redondeo

#: Las cifras significativas con que se imprime el mayor monto de una tabla.
_CIFRAS = 5


def formato_de_montos(montos: Arreglo) -> str:
    """Los mismos decimales para toda una tabla, y ninguno si los montos son enteros o grandes."""
    montos = montos[np.isfinite(montos)]
    if not sin_redondeo(montos - montos.round(), montos).any():
        return "z.0f"
    return f"z.{max(_CIFRAS - 1 - math.floor(math.log10(np.abs(montos).max())), 0)}f"


class ConTabla(Inmutable):
    """Un objeto que se imprime como una tabla con una nota al pie, y que un cuaderno muestra en HTML."""

    def _vista(self) -> tuple[TablaDeResultados, str]:
        """La tabla y la nota."""
        raise NotImplementedError

    def __str__(self) -> str:
        import textwrap

        tabla, nota = self._vista()
        return "\n".join([str(tabla), *textwrap.wrap(nota, 60)])

    __repr__ = __str__

    def _repr_html_(self) -> str:
        tabla, nota = self._vista()
        return tabla._repr_html_() + (f"<p>{html.escape(nota)}</p>" if nota else "")
