"""Señales de que un cálculo largo avanza. Solo se ven en una terminal o un cuaderno, y solo si tarda."""

import functools
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar, cast

Llamable = TypeVar("Llamable", bound=Callable[..., Any])

#: Segundos que pasan antes de que aparezca el progreso.
ESPERA = 2.0


def _hay_quien_mire() -> bool:
    return "ipykernel" in sys.modules or bool(sys.stderr and sys.stderr.isatty())


class _Contador:
    """Los pasos de un cálculo del que no se sabe cuántos tendrá."""

    def __init__(self, tarea: str) -> None:
        self._tarea, self._inicio, self._pasos = tarea, time.monotonic(), 0
        self.barra: Any = None

    def avanzar(self) -> None:
        self._pasos += 1
        if (segundos := time.monotonic() - self._inicio) < ESPERA:
            return
        if self.barra is None:
            from tqdm import tqdm

            self.barra = tqdm(leave=False, bar_format="{desc}", desc=self._tarea)
        self.barra.set_description_str(f"{self._tarea}: paso {self._pasos}, {segundos:.0f} s", refresh=False)
        self.barra.update()


_EN_CURSO: ContextVar[_Contador | None] = ContextVar("cálculo en curso", default=None)


def avanzar() -> None:
    """Cuenta un paso del cálculo en curso, si lo hay."""
    if contador := _EN_CURSO.get():
        contador.avanzar()


def con_progreso(tarea: str) -> Callable[[Llamable], Llamable]:
    """Marca una función que puede tardar. Dentro de otra que también lo esté, es solo uno de sus pasos."""

    def decorar(funcion: Llamable) -> Llamable:
        @functools.wraps(funcion)
        def vigilada(*args: Any, **kwargs: Any) -> Any:
            if _EN_CURSO.get() or not _hay_quien_mire():
                avanzar()
                return funcion(*args, **kwargs)
            marca = _EN_CURSO.set(contador := _Contador(tarea))
            try:
                return funcion(*args, **kwargs)
            finally:
                _EN_CURSO.reset(marca)
                if contador.barra is not None:
                    contador.barra.close()

        return cast(Llamable, vigilada)

    return decorar


@contextmanager
def progreso(total: int) -> Iterator[Callable[[float], object]]:
    """La barra de una simulación. Da la función a la que se le dice cuánto va hecho del `total`."""
    if not _hay_quien_mire():
        yield lambda _: None
        return
    from tqdm import tqdm

    formato = "Simulando: {percentage:3.0f} % |{bar}| faltan {remaining}"
    marca = _EN_CURSO.set(None)  # Esta barra dice más que un contador de pasos.
    try:
        with tqdm(total=total, delay=ESPERA, leave=False, bar_format=formato) as barra:
            yield lambda hechas: barra.update(min(hechas, total) - barra.n)
    finally:
        _EN_CURSO.reset(marca)
