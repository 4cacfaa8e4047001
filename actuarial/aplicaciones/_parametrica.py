"""Qué se ajusta: una familia, sus parámetros libres y sus parámetros fijos."""

import inspect
from collections.abc import Callable, Iterable, Mapping
from itertools import islice, product
from typing import Any, NamedTuple

from actuarial._base import validacion as v
from actuarial._base.errores import ParametroInvalido
from actuarial.probabilidad import Distribucion, Exponencial, Gamma, Normal, ParetoGeneralizada
from actuarial.probabilidad.familias._conteo import FamiliaDeConteo
from actuarial.probabilidad.familias._dominios import Dominio
from actuarial.probabilidad.familias._familia import Familia, alternativas_de, dominios_de

#: Cuando un parámetro se puede dar de varias maneras, `ajustar` lo entrega con este nombre.
_NOMBRE_PREFERIDO: dict[Any, str] = {Exponencial: "tasa", Gamma: "tasa", Normal: "varianza"}
#: Lo que queda fijo aunque no se pida.
_FIJOS_POR_OMISION: dict[Any, dict[str, float]] = {ParetoGeneralizada: {"umbral": 0}}
#: Para saber si una familia es de conteo se construye un miembro, con estos valores y hasta estos intentos.
_VALORES_DE_MUESTRA, _INTENTOS = (0.5, 2, 100), 250


class Parametrica(NamedTuple):
    """Una familia lista para ajustarse."""

    #: La clase, o la función del usuario.
    clase: Callable[..., Distribucion]
    #: El dominio de cada parámetro libre: "real", "positivo", "probabilidad", "entero" o "desconocido".
    libres: dict[str, str]
    fijos: dict[str, Any]
    inicio: Mapping[str, float]
    conteo: bool = False

    @property
    def nombre(self) -> str:
        return getattr(self.clase, "__name__", "<lambda>").replace("<lambda>", "familia propia")

    @property
    def es_clase(self) -> bool:
        return isinstance(self.clase, type)

    @property
    def enteros(self) -> list[str]:
        return [p for p, dominio in self.libres.items() if dominio == "entero"]

    def fijar(self, valores: Mapping[str, Any]) -> "Parametrica":
        libres = {p: dominio for p, dominio in self.libres.items() if p not in valores}
        return self._replace(libres=libres, fijos={**self.fijos, **valores})

    def construir(self, valores: Mapping[str, Any]) -> Distribucion:
        """La distribución con esos valores. Un argumento que es una clase toma de ellos los suyos."""
        todos = {**self.fijos, **valores}
        for argumento, interior in _interiores(self.fijos).items():
            todos[argumento] = interior(**{p: todos.pop(p) for p in _argumentos(interior) if p in todos})
        return self.clase(**todos)


def _es_familia(valor: Any) -> bool:
    return isinstance(valor, type) and issubclass(valor, Distribucion)


def _interiores(fijos: Mapping[str, Any]) -> dict[str, type[Distribucion]]:
    return {argumento: valor for argumento, valor in fijos.items() if _es_familia(valor)}


def _argumentos(familia: Callable[..., Any]) -> dict[str, Any]:
    """Los argumentos que recibe por nombre, con sus valores por omisión."""
    parametros = inspect.signature(familia).parameters.values()
    return {p.name: p.default for p in parametros if p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY)}


def _tipo(dominio: Dominio) -> str:
    if not dominio.estimable:
        return "entero"
    tipos = {(0, 1): "probabilidad", (0, float("inf")): "positivo", (-float("inf"), float("inf")): "real"}
    return tipos.get((dominio.minimo, dominio.maximo), "desconocido")


def _dominios(
    familia: Callable[..., Any], fijos: Mapping[str, Any], inicio: Mapping[str, Any]
) -> dict[str, str]:
    """Todos los parámetros de la familia: los que declara o, si no declara ninguno, los de su firma."""
    if not isinstance(familia, type):
        return dict.fromkeys(inicio, "desconocido")
    if not issubclass(familia, Familia) or not dominios_de(familia):
        return {
            p: "desconocido"
            for p, omision in _argumentos(familia).items()
            if omision is inspect.Parameter.empty or type(omision) in (int, float) or p in inicio
        }
    alternativas = alternativas_de(familia)
    elegida = next((p for p in alternativas if p in fijos or p in inicio), _NOMBRE_PREFERIDO.get(familia))
    return {
        elegida if elegida and p in alternativas else p: _tipo(dominio)
        for p, dominio in dominios_de(familia).items()
    }


def _diccionario(nombre: str, valor: Any) -> dict[str, Any]:
    if valor is not None and not isinstance(valor, Mapping):
        raise v.invalido(nombre, valor, "ser un diccionario", 'Por ejemplo: {"forma": 2}.')
    return dict(valor or {})


def _admitidos(familia: Any, fijos: Mapping[str, Any]) -> list[str]:
    """Comprueba que sea una familia, y da los nombres de lo que se puede fijar en ella."""
    if isinstance(familia, Distribucion):
        raise v.invalido(
            "familia", familia, "ser una clase", f"Escribe {type(familia).__name__}, sin paréntesis."
        )
    if not (_es_familia(familia) or inspect.isfunction(familia)):
        raise v.invalido(
            "familia", familia, "ser una clase de distribuciones, como Exponencial, Gamma o Poisson"
        )
    propios = list(_argumentos(familia))
    return propios + [p for a, otra in _interiores(fijos).items() if a in propios for p in _argumentos(otra)]


def _un_miembro(familia: Parametrica) -> Distribucion:
    opciones = [[familia.inicio[p]] if p in familia.inicio else _VALORES_DE_MUESTRA for p in familia.libres]
    errores = []
    for valores in islice(product(*opciones), _INTENTOS):
        try:
            X = familia.construir(dict(zip(familia.libres, valores, strict=True)))
        except (ValueError, TypeError) as error:
            errores.append(error)
            continue
        if not isinstance(X, Distribucion):
            raise v.invalido("El resultado de familia", X, "ser una distribución")
        return X
    if "desconocido" not in familia.libres.values():
        raise errores[0]
    raise ParametroInvalido(
        f"No se puede construir {familia.nombre}. {errores[0]} Da en fijos lo que no sea un número "
        '(una distribución o su clase, como en {"N": Poisson}), y en inicio, un valor válido de lo demás.'
    ) from errores[0]


def parametrica(clase: Any, fijos: Any = None, inicio: Any = None) -> Parametrica:
    """Comprueba los argumentos `familia`, `fijos` e `inicio` de un ajuste."""
    fijos, inicio = _diccionario("fijos", fijos), _diccionario("inicio", inicio)
    admitidos = _admitidos(clase, fijos)
    for nombre, dados in ("fijos", fijos), ("inicio", inicio):
        if ajenos := [p for p in dados if p not in admitidos]:
            raise ParametroInvalido(
                f"{nombre} no admite {ajenos[0]!r} en {clase.__name__}. Admite: {', '.join(admitidos)}."
            )
    if not isinstance(clase, type) and not inicio:
        raise ParametroInvalido(
            'Si familia es una función, da un valor aproximado de cada parámetro: inicio={"theta": 2}.'
        )
    fijos = {p: x for p, x in _FIJOS_POR_OMISION.get(clase, {}).items() if p not in inicio} | fijos
    dominios: dict[str, str] = {}
    for familia in (*_interiores(fijos).values(), clase):
        dominios |= _dominios(familia, fijos, inicio)
    inicio = {p: v.real(f"inicio[{p!r}]", x) for p, x in inicio.items()}
    candidata = Parametrica(clase, dominios, {}, inicio).fijar(fijos)
    if not candidata.libres:
        raise ParametroInvalido(
            f"A {candidata.nombre} no le queda ningún parámetro por estimar. Para probar una distribución "
            "dada, usa bondad."
        )
    if candidata.enteros:
        return candidata._replace(
            conteo=issubclass(clase, FamiliaDeConteo) or es_conteo(_un_miembro(candidata))
        )
    return candidata._replace(conteo=es_conteo(_un_miembro(candidata)))


def repartir_fijos(familias: Iterable[Any], fijos: Any) -> list[tuple[Any, dict[str, Any]]]:
    """Cada familia, sin repetir, con los parámetros fijos que son suyos."""
    fijos = _diccionario("fijos", fijos)
    admitidos = [(familia, _admitidos(familia, fijos)) for familia in familias]
    if ajenos := [p for p in fijos if not any(p in nombres for _, nombres in admitidos)]:
        raise ParametroInvalido(
            f"fijos no admite {ajenos[0]!r}: no es un parámetro de ninguna de las familias."
        )
    return [
        (familia, {p: fijos[p] for p in fijos if p in nombres})
        for familia, nombres in dict(admitidos).items()
    ]


def es_conteo(X: Distribucion) -> bool:
    return X._nucleo.es_conteo


def tiene_atomos(X: Distribucion) -> bool:
    return X._nucleo.tiene_atomos
