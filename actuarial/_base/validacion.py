"""Comprobación de argumentos, con mensajes que nombran el argumento, el valor y el remedio."""

import math
from collections.abc import Callable, Collection, Iterator, Mapping, Set
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from actuarial._base.errores import ParametroInvalido
from actuarial._base.llamadas import LlamadaInvalida
from actuarial._base.textos import normalizada, texto
from actuarial._base.tipos import Arreglo, Funcion, Resultado, Semilla, Valores

#: Lo que se aparta de 1 una suma de miles de probabilidades, solo por el redondeo de la máquina.
_REDONDEO_DE_UNA_SUMA = 1e-12


def invalido(nombre: str, valor: Any, requisito: str, remedio: str = "") -> ParametroInvalido:
    """El error «`nombre` debe `requisito`, pero vale `valor`. `remedio`»."""
    return ParametroInvalido(f"{nombre} debe {requisito}, pero vale {texto(valor)}. {remedio}".strip())


def real(nombre: str, valor: Any, *, infinito: bool = False) -> float:
    """Un solo número real, finito salvo que se admita `infinito`."""
    if isinstance(valor, np.ndarray) and valor.ndim == 0:
        valor = valor.item()
    if isinstance(valor, bool) or not isinstance(valor, Real | Decimal):
        remedio = "Escríbelo sin comillas y con punto decimal." if isinstance(valor, str) else ""
        raise invalido(nombre, valor, "ser un número", remedio)
    try:
        numero = float(valor)
    except OverflowError:
        raise ParametroInvalido(f"{nombre} no cabe en un número de coma flotante (hasta 1e308).") from None
    if math.isnan(numero) or (math.isinf(numero) and not infinito):
        raise invalido(nombre, numero, "ser un número" if infinito else "ser un número finito")
    return numero


def positivo(nombre: str, valor: Any, *, infinito: bool = False) -> float:
    """Un número mayor que 0."""
    if (numero := real(nombre, valor, infinito=infinito)) <= 0:
        raise invalido(nombre, numero, "ser mayor que 0")
    return numero


def no_negativo(nombre: str, valor: Any, *, infinito: bool = False) -> float:
    """Un número mayor o igual que 0."""
    if (numero := real(nombre, valor, infinito=infinito)) < 0:
        raise invalido(nombre, numero, "ser mayor o igual que 0")
    return numero


def entero(nombre: str, valor: Any, *, minimo: int = 0) -> int:
    """Un entero desde `minimo`; admite `3.0` y `1e6`."""
    numero = real(nombre, valor)
    if not numero.is_integer() or numero < minimo:
        raise invalido(nombre, numero, f"ser un entero mayor o igual que {minimo}")
    return int(numero)


def probabilidad(nombre: str, valor: Any, *, cero: bool = True, uno: bool = True) -> float:
    """Un número entre 0 y 1; `cero` y `uno` dicen si valen los extremos."""
    numero = real(nombre, valor)
    if not 0 <= numero <= 1 or (numero == 0 and not cero) or (numero == 1 and not uno):
        intervalo = f"{'[' if cero else '('}0, 1{']' if uno else ')'}"
        remedio = f"Si es un porcentaje, escribe {numero / 100:.12g}." if 1 < numero <= 100 else ""
        raise invalido(nombre, numero, f"estar en {intervalo}", remedio)
    return numero


def _letras(palabra: str) -> str:
    return normalizada(palabra).replace("-", "")


def opcion(
    nombre: str, valor: Any, opciones: Collection[str], sinonimos: Mapping[str, str] | None = None
) -> str:
    """Una de varias palabras, sin distinguir mayúsculas, acentos ni guiones. La da como en `opciones`."""
    if isinstance(valor, str):
        if valor in opciones:
            return valor
        for palabra, elegida in [*((o, o) for o in opciones), *(sinonimos or {}).items()]:
            if (letras := _letras(valor)) and letras == _letras(palabra):
                return elegida
    raise invalido(nombre, valor, "ser una de estas opciones: " + ", ".join(map(repr, opciones)))


def uno_de(**alternativas: Any) -> tuple[str, Any]:
    """El nombre y el valor del único argumento que no es `None`, como en `tasa | media`."""
    dadas = [(nombre, valor) for nombre, valor in alternativas.items() if valor is not None]
    if len(dadas) != 1:
        recibido = " y ".join(f"{nombre}={texto(valor)}" for nombre, valor in dadas) or "ninguno"
        raise LlamadaInvalida(
            f"Indica exactamente uno de estos argumentos: {' o '.join(alternativas)}. Recibido: {recibido}."
        )
    return dadas[0]


def arreglo(nombre: str, valores: Valores) -> Arreglo:
    """Un número o una colección de números, de cualquier forma y sin NaN, como arreglo de flotantes."""
    if isinstance(valores, Iterator | Set | type({}.values())):
        valores = list(valores)
    try:
        crudo = np.asarray(valores)
        if crudo.dtype.kind not in "biufO" or (
            crudo.dtype.kind == "O" and any(isinstance(v, str) or v is None for v in crudo.flat)
        ):
            raise TypeError
        numeros = crudo.astype(float, copy=False)
    except (TypeError, ValueError, OverflowError):
        raise invalido(nombre, valores, "ser un número o una lista de números") from None
    if numeros.size and math.isnan(numeros.min()):
        donde = f" en la posición {np.flatnonzero(np.isnan(numeros))[0]}" if numeros.ndim else ""
        raise ParametroInvalido(f"{nombre} vale nan{donde}. Quita o completa los datos que faltan.")
    return numeros


def finitos(nombre: str, valores: Valores) -> Arreglo:
    """Como `arreglo`, sin infinitos."""
    numeros = arreglo(nombre, valores)
    if np.isinf(numeros).any():
        raise invalido(nombre, numeros[np.isinf(numeros)].flat[0], "ser un número finito")
    return numeros


def vector(nombre: str, valores: Valores, *, infinito: bool = False) -> Arreglo:
    """Una lista no vacía de números, como copia de solo lectura que un objeto puede guardar."""
    numeros = np.array(arreglo(nombre, valores))
    if numeros.ndim != 1 or not numeros.size:
        raise invalido(nombre, numeros, "ser una lista con al menos un número")
    if not infinito and np.isinf(numeros).any():
        raise invalido(f"{nombre}[{np.isinf(numeros).argmax()}]", numeros[np.isinf(numeros)][0], "ser finito")
    numeros.flags.writeable = False
    return numeros


def probabilidades(nombre: str, valores: Valores) -> Arreglo:
    """Como `arreglo`, con todos los números entre 0 y 1."""
    numeros = arreglo(nombre, valores)
    if numeros.size and (numeros.min() < 0 or numeros.max() > 1):
        probabilidad(nombre, numeros[(numeros < 0) | (numeros > 1)].flat[0])
    return numeros


def en_orden(nombre: str, valores: Any) -> Any:
    """Una colección cuyos elementos se emparejan con los de otra: no puede ser un conjunto."""
    if isinstance(valores, set | frozenset) and len(valores) > 1:
        raise invalido(nombre, valores, "tener un orden", "Escríbelo entre corchetes, no entre llaves.")
    return valores


def reparto(nombre: str, valores: Valores, cuantos: int) -> Arreglo:
    """Una lista de `cuantos` probabilidades que suman 1, salvo por el redondeo de la máquina."""
    numeros = probabilidades(nombre, vector(nombre, en_orden(nombre, valores)))
    if numeros.size != cuantos:
        raise ParametroInvalido(f"{nombre} debe tener {cuantos} elementos, pero tiene {numeros.size}.")
    if abs((total := math.fsum(numeros)) - 1) > _REDONDEO_DE_UNA_SUMA:
        raise ParametroInvalido(
            f"{nombre} debe sumar 1, pero suma {total:.14g}. Revisa si falta o sobra algún valor."
        )
    return numeros


def aplicar(nucleo: Callable[..., Arreglo], *entradas: Arreglo) -> Resultado:
    """Llama a un núcleo de arreglos planos y devuelve un número o un arreglo con la forma de la entrada."""
    if len(entradas) > 1:
        try:
            entradas = tuple(np.broadcast_arrays(*entradas))
        except ValueError:
            formas = " y ".join(str(e.shape) for e in entradas)
            raise ParametroInvalido(f"Los argumentos tienen tamaños incompatibles: {formas}.") from None
    forma = entradas[0].shape
    if not entradas[0].size:
        return np.empty(forma)
    with np.errstate(all="ignore"):
        salida = np.asarray(nucleo(*(e.ravel() for e in entradas)))
    return salida.reshape(forma) if forma else salida.item()


class _Puntos(np.ndarray):
    """Un arreglo en que `(x > 1) + (x > 2)` es una suma, como con números, y no el «o» de NumPy."""

    def __add__(self, otro: Any) -> Any:
        return np.add(self.astype(int) if self.dtype == bool else self, otro)

    def __iadd__(self, otro: Any) -> Any:
        return self + otro if self.dtype == bool else np.add(self, otro, out=self)


class _Vectorizada:
    """Lo que devuelve `funcion`. Es una clase para que `pickle` la admita si admite la del usuario."""

    def __init__(self, nombre: str, f: Callable[[Any], Any]) -> None:
        self.nombre, self.f = nombre, f

    def _en_un_punto(self, x: float) -> Any:
        try:
            return self.f(x)
        except OverflowError:
            return math.inf
        except (ParametroInvalido, Warning):
            raise
        except (ZeroDivisionError, ValueError):
            return math.nan
        except TypeError as error:
            mensaje = f"{self.nombre} debe aceptar un número, pero falla en {texto(x)}."
            raise ParametroInvalido(mensaje) from error

    def __call__(self, x: Arreglo) -> Arreglo:
        with np.errstate(all="ignore"):
            y = None
            if x.size > 1:
                try:
                    y = np.asarray(self.f(x.copy().view(_Puntos)))
                except (TypeError, ValueError, AttributeError, IndexError, KeyError, ArithmeticError):
                    y = None
            if y is None or y.shape != x.shape:
                y = np.array([self._en_un_punto(punto) for punto in x.ravel().tolist()])
            if y.dtype.kind == "c":
                y = np.where(y.imag == 0, y.real, np.nan)
            if y.size != x.size or y.dtype.kind in "US" or (y.dtype.kind == "O" and None in y):
                raise ParametroInvalido(f"{self.nombre} debe devolver un número por cada punto.")
            return y.astype(float).reshape(x.shape)


def funcion(nombre: str, f: Any) -> Funcion:
    """La función de un usuario, vectorizada aunque use `math` o `if`.

    Un desbordamiento da `inf`; una división entre cero o un argumento fuera de su dominio, NaN.
    Quien la llama decide qué significan.
    """
    if not callable(f):
        raise invalido(nombre, f, "ser una función", "Por ejemplo: lambda x: x**2.")
    return _Vectorizada(nombre, f)


def generador(random_state: Semilla) -> "np.random.Generator":
    """Un generador propio a partir de una semilla; nunca el estado global de NumPy."""
    if isinstance(random_state, np.random.RandomState):
        return np.random.default_rng(random_state.randint(2**31 - 1, size=4))
    try:
        return np.random.default_rng(random_state)
    except (TypeError, ValueError):
        raise invalido(
            "random_state", random_state, "ser un entero no negativo o un generador de NumPy"
        ) from None
