"""El proceso que ejecuta los trabajos: `python -m …obrero RAIZ BUZON`, con la lista en la entrada estándar.

En Linux importa una sola vez lo pesado y se bifurca para cada trabajo, de modo que ninguno deja rastro en
el siguiente. En otros sistemas los ejecuta uno tras otro, cada uno con sus propias variables.
"""

import doctest
import gc
import io
import json
import os
import signal
import sys
import tempfile
import traceback
import warnings
from contextlib import chdir, redirect_stderr, redirect_stdout, suppress
from importlib import import_module
from pathlib import Path
from types import ModuleType

from . import inventario
from .ejecucion import Ejecucion, Trabajo
from .fallo import Reparo

SEGUNDOS = 120
_ARCHIVO = "<ejemplo>"
_PESADOS = ("scipy.special", "scipy.optimize", "scipy.integrate", "scipy.fft", "scipy.stats", "scipy.signal")
_TRABAJOS_QUE_AMORTIZAN = 8


def _correr(codigo: str) -> None:
    modulo, principal = ModuleType("__main__"), sys.modules["__main__"]
    sys.modules["__main__"] = modulo
    try:
        exec(compile(codigo, _ARCHIVO, "exec"), vars(modulo))
    finally:
        sys.modules["__main__"] = principal


def _doctest(texto: str) -> list[Reparo]:
    prueba = doctest.DocTestParser().get_doctest(texto, {"__name__": "__main__"}, "docstring", None, 0)
    for ejemplo in prueba.examples:
        if ejemplo.options.get(doctest.SKIP):
            return [(ejemplo.lineno + 1, "un ejemplo no puede saltarse con SKIP")]
        if ejemplo.exc_msg:
            return [(ejemplo.lineno + 1, "el ejemplo debe poder pegarse: captura la excepción e imprímela")]
    try:
        doctest.DebugRunner(verbose=False).run(prueba)
    except doctest.DocTestFailure as error:
        mensaje = f"el ejemplo dice:\n{error.example.want}pero imprime:\n{error.got}"
        return [(error.example.lineno + 1, mensaje.rstrip())]
    except doctest.UnexpectedException as error:
        return [(error.example.lineno + 1, f"el ejemplo {_describir(error.exc_info[1])[1]}")]
    return []


def _describir(error: BaseException) -> Reparo:
    marcos = traceback.extract_tb(error.__traceback__)
    linea = next((marco.lineno for marco in marcos if marco.filename == _ARCHIVO), None)
    if isinstance(error, SyntaxError) and error.filename == _ARCHIVO:
        linea = error.lineno
    propios = [marco for marco in marcos if f"{os.sep}actuarial{os.sep}" in marco.filename]
    origen = f"\n(en {propios[-1].filename}:{propios[-1].lineno})" if propios else ""
    return linea or 1, f"lanza {type(error).__name__}: {error}{origen}"


def _hacer(trabajo: Trabajo) -> Ejecucion:
    salida, errores = io.StringIO(), io.StringIO()
    producto, reparos = None, []
    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as carpeta,
        chdir(carpeta),
        redirect_stdout(salida),
        redirect_stderr(errores),
        warnings.catch_warnings(record=True) as avisos,
    ):
        warnings.simplefilter("always")
        try:
            if trabajo.tipo == "inventario":
                producto = inventario.levantar()
            elif trabajo.tipo == "doctest":
                reparos = _doctest(trabajo.codigo)
            elif trabajo.tipo == "figura":
                from . import dibujo

                producto = dibujo.a_svg(lambda: _correr(trabajo.codigo), prefijo=trabajo.clave[:6])
            else:
                _correr(trabajo.codigo)
        except BaseException as error:  # también SystemExit: un ejemplo no sale del intérprete
            linea, mensaje = _describir(error)
            reparos = [(linea, f"el código {mensaje}")]
    for aviso in avisos[:1]:
        linea = aviso.lineno if aviso.filename == _ARCHIVO else 1
        reparos.append((linea, f"el código emite {aviso.category.__name__}: {aviso.message}"))
    if errores.getvalue():
        reparos.append((1, f"el código escribe en la salida de errores: {errores.getvalue()[:300]}"))
    return Ejecucion(salida.getvalue() if producto is None else producto, reparos)


def _entregar(trabajo: Trabajo, buzon: Path) -> None:
    (buzon / f"{trabajo.clave}.json").write_text(json.dumps(_hacer(trabajo)), encoding="utf-8")


def _preparar(raiz: Path, trabajos: list[Trabajo]) -> None:
    for nombre in _PESADOS if len(trabajos) >= _TRABAJOS_QUE_AMORTIZAN else ():
        import_module(nombre)
    if any(t.tipo == "figura" or "graficas" in t.codigo or "matplotlib" in t.codigo for t in trabajos):
        from . import dibujo

        dibujo.preparar()
    # Un .pyc se da por bueno si coinciden el tamaño y el segundo, y cambiar una cifra puede dejarlos
    # iguales: se descartan los que se compilaron justo después de escribir su fuente.
    for compilado in (raiz / "actuarial").rglob("*.pyc"):
        with suppress(OSError):
            fuente = compilado.parent.parent / f"{compilado.name.split('.')[0]}.py"
            if compilado.stat().st_mtime - fuente.stat().st_mtime < 2:
                compilado.unlink()
    sys.path.insert(0, str(raiz))
    with suppress(Exception), warnings.catch_warnings():  # si falla, lo dirá cada trabajo que la importe
        warnings.simplefilter("error")
        biblioteca = import_module("actuarial")
        for nombre in biblioteca.__all__:  # cada capítulo se carga al pedirlo: que no lo repita cada trabajo
            getattr(biblioteca, nombre)


def _agotado(*_: object) -> None:
    raise TimeoutError(f"tarda más de {SEGUNDOS} segundos")


def principal(raiz: Path, buzon: Path) -> None:
    trabajos = [Trabajo(*partes) for partes in json.load(sys.stdin)]
    _preparar(raiz, trabajos)
    if sys.platform != "linux":
        for trabajo in trabajos:
            _entregar(trabajo, buzon)
            if pyplot := sys.modules.get("matplotlib.pyplot"):
                pyplot.close("all")
        return
    gc.freeze()
    gc.set_threshold(50_000)  # los hijos viven poco: recoger basura a menudo es tiempo perdido
    en_marcha = 0
    for trabajo in trabajos:
        if en_marcha == len(os.sched_getaffinity(0)):
            os.wait()
            en_marcha -= 1
        en_marcha += 1
        if os.fork() == 0:
            try:
                signal.signal(signal.SIGALRM, _agotado)
                signal.alarm(SEGUNDOS)
                _entregar(trabajo, buzon)
            finally:
                os._exit(0)
    for _ in range(en_marcha):
        os.wait()


if __name__ == "__main__":
    principal(Path(sys.argv[1]), Path(sys.argv[2]))
