"""Las páginas del curso, tal como las lee el comprobador."""

from docs._sitio.comprobador.pagina import Pagina
from tests.sitio.taller import DOCS


def leer(ruta):
    return Pagina(ruta, (DOCS / ruta).read_text(encoding="utf-8"))
