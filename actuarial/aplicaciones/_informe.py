"""Un resultado que se muestra como una tabla con notas al pie, en la terminal y en un cuaderno."""

import html

from actuarial._base.inmutable import Inmutable
from actuarial._base.tabla import TablaDeResultados


class Informe(Inmutable):
    """Cada subclase da su `_tabla` y, si las tiene, sus `_notas`."""

    def _tabla(self) -> TablaDeResultados:
        raise NotImplementedError

    def _notas(self) -> list[str]:
        return []

    def __repr__(self) -> str:
        return "\n".join([repr(self._tabla()), *self._notas()])

    def _repr_html_(self) -> str:
        notas = "".join(f"<p>{html.escape(nota)}</p>" for nota in self._notas())
        return self._tabla()._repr_html_() + notas
