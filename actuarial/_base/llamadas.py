"""El error de una llamada mal escrita, en español y con la llamada que hay que escribir."""

import difflib
import functools
import inspect
from collections.abc import Callable
from typing import Any, TypeVar, cast

from actuarial._base.errores import ParametroInvalido
from actuarial._base.textos import texto

F = TypeVar("F", bound=Callable[..., Any])
C = TypeVar("C", bound=type)
#: Un argumento con un texto más largo se abrevia en la llamada sugerida.
_MAXIMO_LARGO = 40


class LlamadaInvalida(ParametroInvalido, TypeError):
    """Falta un argumento, sobra, está mal escrito o debía ir con su nombre."""


def _breve(valor: Any) -> str:
    return escrito if len(escrito := texto(valor)) <= _MAXIMO_LARGO and "\n" not in escrito else "..."


def explicar(
    nombre: str, firma: inspect.Signature, args: tuple, kwargs: dict[str, Any], uno_de: tuple[str, ...] = ()
) -> LlamadaInvalida | None:
    """El error de `nombre(*args, **kwargs)`, o `None` si los argumentos encajan en la firma.

    `uno_de` son los argumentos entre los que hay que elegir uno, como la tasa y la media.
    """
    try:
        firma.bind(*args, **kwargs)
        return None
    except TypeError:
        pass
    parametros = {
        n: p for n, p in firma.parameters.items() if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)
    }
    por_posicion = [n for n, p in parametros.items() if p.kind != p.KEYWORD_ONLY]
    dados, causas = dict(zip(por_posicion, args, strict=False)), []
    for clave, valor in kwargs.items():
        if clave in dados:
            causas.append(f"recibió dos veces {clave}")
        elif clave in parametros:
            dados[clave] = valor
        else:
            libres = [n for n in parametros if n not in dados and n not in kwargs]
            parecido = difflib.get_close_matches(clave.lower(), libres, 1)
            causas.append(f"no tiene el argumento {clave}" + "".join(f" (¿es {n}?)" for n in parecido))
            dados.update(dict.fromkeys(parecido, valor))

    # Se sugiere una llamada por cada alternativa, y en ella se da nombre a los valores que iban sin él.
    sobrantes, llamadas, faltan = args[len(por_posicion) :], [], []
    for elegido in [n for n in uno_de if n in dados][:1] or uno_de or ("",):
        validos = [n for n in parametros if n not in uno_de or n == elegido]
        necesarios = [n for n in validos if parametros[n].default is inspect.Parameter.empty or n == elegido]
        faltan = [n for n in necesarios if n not in dados]
        libres = faltan if len(faltan) >= len(sobrantes) else [n for n in validos if n not in dados]
        valores = dados | dict(zip(libres, sobrantes, strict=False))
        partes = [
            ("" if n in por_posicion[: len(args)] else f"{n}=")
            + (_breve(valores[n]) if n in valores else "...")
            for n in validos
            if n in valores or n in necesarios
        ]
        llamadas.append(f"{nombre}({', '.join(partes)})")
    if len(args) + len(kwargs) > len(parametros) - max(len(uno_de) - 1, 0) and sobrantes:
        causas.append("recibió argumentos de más")
    elif sobrantes:
        causas.append(
            "necesita el nombre de " + ("los demás argumentos" if por_posicion else "cada argumento")
        )
    elif not causas:
        causas.append("necesita " + " y ".join(" o ".join(uno_de) if n in uno_de else n for n in faltan))
    lista = f" Sus argumentos son: {', '.join(parametros)}." if parametros else ""
    return LlamadaInvalida(f"{nombre} {' y '.join(causas)}. Escribe {' o '.join(llamadas)}.{lista}")


def con_ayuda(funcion: F, *, es_metodo: bool = False, nombre: str = "") -> F:
    """Hace que una función pública explique en español una llamada mal escrita."""

    @functools.wraps(funcion)
    def llamar(*args: Any, **kwargs: Any) -> Any:
        try:
            return funcion(*args, **kwargs)
        except TypeError:
            if es_metodo and not args:
                raise LlamadaInvalida(
                    f"{funcion.__name__} se pide a un objeto, y no a su clase: construye uno y escribe "
                    f"objeto.{funcion.__name__}(...)."
                ) from None
            firma = inspect.signature(functools.partial(funcion, *args[:es_metodo]))
            if error := explicar(nombre or funcion.__name__, firma, args[es_metodo:], kwargs):
                raise error from None
            raise

    return cast(F, llamar)


def ayudar_en_los_metodos(clase: type) -> None:
    """Aplica `con_ayuda` a los métodos públicos de una clase de la biblioteca."""
    if not clase.__module__.startswith("actuarial."):
        return
    for nombre, miembro in list(vars(clase).items()):
        if nombre.startswith("_"):
            continue
        if inspect.isfunction(miembro):
            setattr(clase, nombre, con_ayuda(miembro, es_metodo=True))
        elif isinstance(miembro, staticmethod):
            setattr(clase, nombre, staticmethod(con_ayuda(miembro.__func__)))
        elif isinstance(miembro, classmethod):
            setattr(clase, nombre, classmethod(con_ayuda(miembro.__func__, es_metodo=True)))


def clase_con_ayuda(clase: C) -> C:
    """Lo mismo con el constructor y los métodos de una `NamedTuple` o una `dataclass` públicas."""
    ayudar_en_los_metodos(clase)
    constructor = "__new__" if issubclass(clase, tuple) else "__init__"
    setattr(clase, constructor, con_ayuda(getattr(clase, constructor), es_metodo=True, nombre=clase.__name__))
    return clase


def base_abstracta(alternativas: str) -> Callable[[C], C]:
    """Hace que llamar a una base abstracta diga en español qué construir en su lugar."""

    def decorar(base: C) -> C:
        def nuevo(clase: type, /, *args: Any, **kwargs: Any) -> Any:
            if clase is base:
                raise LlamadaInvalida(
                    f"{base.__name__} solo reúne lo común a varios modelos. Construye {alternativas}."
                )
            return object.__new__(clase)

        # Los argumentos son de cada subclase: la base sigue sin tener ninguno.
        nuevo.__signature__ = inspect.signature(lambda clase: None)  # type: ignore[attr-defined]
        base.__new__ = staticmethod(nuevo)  # type: ignore[method-assign]
        return base

    return decorar
