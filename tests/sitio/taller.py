"""Lo que comparten las pruebas del sitio: construirlo, servirlo y armar uno pequeño."""

import os
import re
import shutil
import subprocess
import sys
import threading
from contextlib import contextmanager, suppress
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

from docs._sitio.construccion.navegacion import elegida, patrones_del_borrador

RAIZ = Path(__file__).resolve().parents[2]
DOCS = RAIZ / "docs"
PATRONES = patrones_del_borrador()
PAGINAS = [r for a in sorted(DOCS.rglob("*.md")) if elegida(r := a.relative_to(DOCS).as_posix(), PATRONES)]
ENTORNO = os.environ | {"NO_MKDOCS_2_WARNING": "1", "PYTHONUTF8": "1", "SITIO_PAGINAS": "", "SITIO_URL": ""}

BIBLIOTECA = '''\
"""Una biblioteca mínima."""

_VECES = 2


def doble(x, veces=_VECES):
    r"""El doble de un número, $2x$.

    Examples:
        >>> from actuarial import doble
        >>> for x in (1, 2):
        ...     print(doble(x))
        2
        4

        Sirve también para un texto:

        >>> doble("<b>")
        '<b><b>'
    """
    return veces * x


class Base:
    """Una clase de la que heredan otras.

    Examples:
        >>> from actuarial import Base
        >>> Base().media()
        0
    """

    def media(self):
        """El valor medio.

        Examples:
            >>> from actuarial import Hija
            >>> Hija().media()
            1
        """
        return 0


class _Comun(Base):
    def moda(self):
        """Un método público que viene de una base privada.

        Examples:
            >>> from actuarial import Hija
            >>> Hija().moda()
            2
        """
        return 2


class Hija(_Comun):
    """Una clase que redefine un método y hereda su docstring.

    Examples:
        >>> from actuarial import Hija
        >>> Hija().media()
        1
    """

    def media(self):
        return 1
'''

LECCION = r"""# Una lección

Cuesta \$5. Véase [el inicio](../index.md#inicio), [el ejemplo](#el-doble) y [`media`][actuarial.Base.media].

!!! teorema "Duplicar $x$" {#duplicar}
    Para todo $x$,

    $$x + x = 2x.$$

    ??? demostracion
        Saca factor común.

!!! ejemplo "El doble"
    El doble de 21 es $\res{42}$.

    ```python
    from actuarial import doble

    print(doble(21))
    ```

    ```salida
    42
    ```

## Práctica

### Varias

!!! ejercicio "Varias respuestas" {#varias}
    Calcula.

    ??? solucion
        Con $\res{8}$ casos, $\res[p]{1/8}$, $\res[E[X]]{1409.37}$, $\res[t]{12.5}\,\%$,
        $\res[n]{4}$ y $\res[M]{\infty}$.

        ```python
        n = 2**3
        print(n, 1 / n, 14093654 / 10**4, f"{1 / n:.1%}", n / 2, n * 1e308)
        ```

        ```salida
        8 0.125 1409.3654 12.5% 4.0 inf
        ```

```python exec="figura" id="recta"
# Pie: La recta $y=2x$.
# Alt: Una recta que sube,
#   con "pendiente" <dos>.
import matplotlib.pyplot as plt

from actuarial import doble

plt.plot([0, 1], [0, doble(1)])
```

```python exec="tabla"
# Pie: Algunos dobles.
from actuarial import doble

print("| $x$ | $2x$ |\n|--|--|")
print(f"| 617 | {doble(617)} |")
```
"""


def escribir(raiz, archivos):
    for ruta, texto in archivos.items():
        (raiz / ruta).parent.mkdir(parents=True, exist_ok=True)
        (raiz / ruta).write_text(texto, encoding="utf-8")


def crear_sitio_pequeno(raiz, leccion=LECCION):
    """Un curso de una lección, con la configuración y las herramientas del verdadero."""
    ajustes = (RAIZ / "mkdocs.yml").read_text(encoding="utf-8")
    nav = "nav: [index.md, seguro/leccion.md, Biblioteca: [referencia/index.md]]\n"
    ajustes = re.sub(r"(?m)^nav:\n(?: .*\n)+", nav, ajustes)
    ajustes = re.sub(r"(?m)^hooks:\n(?: .*\n)+", "hooks:\n  - docs/_sitio/gancho.py\n", ajustes)
    archivos = {
        "mkdocs.yml": ajustes.replace("docs/_sitio/", f"{DOCS.as_posix()}/_sitio/"),
        "pyproject.toml": '[project]\nname = "curso-actuarial"\nversion = "0"\n',
        "actuarial/__init__.py": BIBLIOTECA,
        "docs/index.md": "# Inicio\n",
        "docs/referencia/index.md": "# Biblioteca\n\n<!-- nombres públicos -->\n",
        "docs/seguro/leccion.md": leccion,
    }
    escribir(raiz, archivos)
    with suppress(OSError):  # las fuentes ya recortadas, si las hay, ahorran unos segundos
        shutil.copytree(RAIZ / ".cache" / "tipos", raiz / ".cache" / "tipos")
    return raiz


def construir(raiz, *opciones, **entorno):
    orden = [sys.executable, "-m", "mkdocs", "build", *opciones]
    salidas = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "encoding": "utf-8"}
    return subprocess.run(orden, cwd=raiz, env=ENTORNO | entorno, **salidas)


def url_de(ruta):
    return ruta.removesuffix("index.md").replace(".md", "/")


def ejecutar_python(codigo, carpeta, biblioteca=RAIZ):
    """Lo que imprime un código pegado en un archivo y ejecutado en un intérprete nuevo."""
    (carpeta / "pegado.py").write_text(codigo, encoding="utf-8")
    entorno = ENTORNO | {"PYTHONPATH": str(biblioteca), "MPLBACKEND": "Agg"}
    proceso = subprocess.run(
        [sys.executable, "pegado.py"], cwd=carpeta, env=entorno, capture_output=True, encoding="utf-8"
    )
    assert proceso.returncode == 0, proceso.stderr
    return proceso.stdout


@contextmanager
def servir(carpeta):
    """Sirve la carpeta bajo una ruta, como GitHub Pages, y da su dirección."""
    prefijo = "/curso/"

    class Estatico(SimpleHTTPRequestHandler):
        def __init__(self, *args):
            with suppress(ConnectionError):  # el navegador se cierra a media descarga
                super().__init__(*args, directory=carpeta)

        def translate_path(self, path):
            return super().translate_path(
                path.removeprefix(prefijo) if path.startswith(prefijo) else "/fuera"
            )

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Estatico) as servidor:
        threading.Thread(target=servidor.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{servidor.server_port}{prefijo}"
        servidor.shutdown()
