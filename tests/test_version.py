"""Si la biblioteca cambia y su versión no, pip se salta la rueda nueva y el arreglo no llega a nadie.

Antes de publicar, sube `actuarial.__version__` y anótala con `python -m tests.test_version`.
"""

import sys
from pathlib import Path

import actuarial
from docs._sitio.comprobador.ejecucion import resumen
from docs._sitio.construccion.rueda import VERSIONES, publicadas

RAIZ = Path(__file__).resolve().parents[1]


def huella(raiz):
    """No depende de los finales de línea, que git cambia en Windows."""
    archivos = {
        archivo.relative_to(raiz).as_posix(): archivo.read_bytes().replace(b"\r\n", b"\n")
        for archivo in (raiz / "actuarial").rglob("*")
        if archivo.suffix in (".py", ".csv")
    }
    return resumen(*(parte for par in sorted(archivos.items()) for parte in par))


def test_la_biblioteca_no_cambia_sin_cambiar_de_version():
    assert publicadas(RAIZ).get(actuarial.__version__) == huella(RAIZ), (
        "la biblioteca cambió: sube actuarial.__version__ y anótala con «python -m tests.test_version»"
    )


def test_la_version_actual_es_la_mayor():
    numeros = [tuple(map(int, version.split("."))) for version in publicadas(RAIZ)]
    assert numeros == sorted(numeros)
    assert list(publicadas(RAIZ))[-1] == actuarial.__version__


def test_la_huella_nota_un_cambio_de_codigo_y_no_uno_de_finales_de_linea(tmp_path):
    (tmp_path / "actuarial").mkdir()
    huellas = []
    for codigo in (b"x = 1\n", b"x = 1\r\n", b"x = 2\n"):
        (tmp_path / "actuarial" / "a.py").write_bytes(codigo)
        huellas.append(huella(tmp_path))
    assert huellas[0] == huellas[1] != huellas[2]


if __name__ == "__main__":
    if actuarial.__version__ in publicadas(RAIZ):
        sys.exit(f"La {actuarial.__version__} ya está en {VERSIONES}: sube actuarial.__version__.")
    with (RAIZ / VERSIONES).open("a", encoding="utf-8") as lista:
        lista.write(f"{actuarial.__version__} {huella(RAIZ)}\n")
