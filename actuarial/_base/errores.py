"""Los tres errores de la biblioteca y su aviso de precisión."""

import inspect
import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from types import FrameType

_RETENIDOS: ContextVar[list[float] | None] = ContextVar("errores retenidos", default=None)


class ParametroInvalido(ValueError):
    """Un argumento no es válido. El mensaje dice cuál, con qué valor y cómo corregirlo.

    Examples:
        >>> from actuarial import Discreta, ParametroInvalido
        >>> try:
        ...     Discreta([0, 100], [0.5, 0.4])
        ... except ParametroInvalido as error:
        ...     print(error)
        probabilidades debe sumar 1, pero suma 0.9. Revisa si falta o sobra algún valor.
    """


class ArchivoInvalido(ValueError):
    """Un archivo no se puede leer, o admite más de una lectura. El mensaje nombra la causa o la celda.

    Examples:
        >>> from actuarial import ArchivoInvalido, leer_tabla
        >>> try:
        ...     leer_tabla("no-existe.csv")
        ... except ArchivoInvalido:
        ...     print("no se pudo leer")
        no se pudo leer
    """


class NoExiste(ValueError):
    """La cantidad pedida no está definida. Una cantidad que diverge no es un error: vale `inf`.

    Examples:
        >>> from actuarial import Constante, NoExiste
        >>> try:
        ...     Constante(5).dado(mayor_que=10)
        ... except NoExiste:
        ...     print("condición de probabilidad 0")
        condición de probabilidad 0
    """


class AvisoDePrecision(UserWarning):
    """Un resultado no alcanza su tolerancia.

    Attributes:
        error: El error relativo estimado; `inf` si no se pudo acotar.

    Examples:
        Para que un resultado impreciso detenga tu programa, convierte el aviso en error:

        >>> import warnings
        >>> from actuarial import AvisoDePrecision, Uniforme
        >>> with warnings.catch_warnings():
        ...     warnings.simplefilter("error", AvisoDePrecision)
        ...     print(round(Uniforme(0, 3).expect(lambda x: x**2), 9))
        3.0
    """

    def __init__(self, mensaje: str, error: float = math.inf) -> None:
        super().__init__(mensaje)
        self.error = error


@contextmanager
def retener_avisos() -> Iterator[list[float]]:
    """Anota en una lista los errores relativos de los que `avisar` habría avisado.

    Sirve para juzgar un paso intermedio por lo que pesa en el resultado, y no contra sí mismo.
    """
    errores: list[float] = []
    marca = _RETENIDOS.set(errores)
    try:
        yield errores
    finally:
        _RETENIDOS.reset(marca)


def avisar(cantidad: str, error: float, tolerancia: float, causa: str = "") -> None:
    """Emite un `AvisoDePrecision` si el error relativo supera la tolerancia (o es NaN).

    El aviso señala la línea del usuario, no la de la biblioteca.
    """
    if error <= tolerancia:
        return
    if (retenidos := _RETENIDOS.get()) is not None:
        retenidos.append(float(error) if math.isfinite(error) else math.inf)
        return
    if math.isfinite(error):
        mensaje = (
            f"{cantidad}: el error relativo estimado es {error:.1e} y la tolerancia es {tolerancia:.0e}."
        )
    else:
        error, mensaje = math.inf, f"{cantidad}: no se pudo acotar el error (error estimado: inf)."
    advertir(f"{mensaje} {causa}".strip(), float(error))


def advertir(mensaje: str, error: float = math.inf) -> None:
    """Emite un `AvisoDePrecision` con ese texto, que señala la línea del usuario."""
    emitir(AvisoDePrecision(mensaje, error))


def emitir(aviso: Warning) -> None:
    """Emite un aviso que señala la línea del usuario, y no una de la biblioteca."""
    nivel = 1
    marco: FrameType | None = inspect.currentframe()
    while marco and marco.f_globals.get("__name__", "").partition(".")[0] in ("actuarial", "functools"):
        marco, nivel = marco.f_back, nivel + 1
    warnings.warn(aviso, stacklevel=nivel)
