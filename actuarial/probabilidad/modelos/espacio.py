"""Espacios de probabilidad finitos, con aritmética exacta."""

import itertools
import math
from collections.abc import Callable, Hashable, Iterable, Mapping, Set
from fractions import Fraction
from typing import Any, TypeAlias

from actuarial._base.errores import NoExiste, ParametroInvalido
from actuarial._base.inmutable import Inmutable, llamada, texto
from actuarial._base.simbolos import imprimible
from actuarial._base.validacion import entero, invalido, probabilidad, real
from actuarial._numerico.redondeo import HOLGURA
from actuarial.probabilidad.discreta import Discreta
from actuarial.probabilidad.modelos._fracciones import fraccion

Conjunto: TypeAlias = Iterable[Any] | Callable[[Any], Any]
Variable: TypeAlias = Callable[[Any], Any] | Mapping[Any, Any]

_MAXIMO_DE_RESULTADOS = 100_000
_MAXIMO_DE_BLOQUES = 14


def _lista(nombre: str, valores: Any, ejemplo: str) -> list[Any]:
    if isinstance(valores, str) or not isinstance(valores, Iterable):
        raise invalido(nombre, valores, "ser una lista o un conjunto", f"Por ejemplo: {ejemplo}.")
    lista = list(itertools.islice(valores, _MAXIMO_DE_RESULTADOS + 1))
    if len(lista) > _MAXIMO_DE_RESULTADOS:
        raise ParametroInvalido(f"{nombre} pasa del máximo de {_MAXIMO_DE_RESULTADOS} elementos.")
    return lista


def _evaluar(nombre: str, f: Callable[[Any], Any], argumento: Any) -> Any:
    """La función de un usuario en un punto; si falla, el error dice en cuál."""
    try:
        return f(argumento)
    except (TypeError, ValueError, LookupError, ArithmeticError) as error:
        remedio = (
            " Recibe la tupla entera, como en lambda w: w[0] + w[1]." if type(argumento) is tuple else ""
        )
        raise ParametroInvalido(
            f"{nombre} debe aceptar un solo argumento y estar definida en {texto(argumento)}.{remedio}"
        ) from error


class Evento(frozenset[Any]):
    """Un conjunto inmutable que se imprime en el orden del espacio, y no en el de su tabla de dispersión."""

    _orden: tuple[Hashable, ...]

    def __new__(cls, resultados: Iterable[Hashable]) -> "Evento":
        orden = tuple(resultados)
        evento = super().__new__(cls, orden)
        evento._orden = orden
        return evento

    def __reduce__(self) -> tuple[Any, ...]:
        return Evento, (self._orden,)

    def __repr__(self) -> str:
        return "{" + ", ".join(map(texto, self._orden)) + "}" if self else imprimible("∅")


class EspacioFinito(Inmutable):
    r"""Un espacio muestral finito $\Omega$ con su probabilidad. Calcula con fracciones exactas.

    Un **evento** se da como un conjunto de resultados, `{2, 4}`, o como una condición,
    `lambda w: w < 5`. Una **variable aleatoria** se da como una función o un diccionario.
    Admite hasta 100 000 resultados.

    Args:
        resultados: Los elementos de $\Omega$, sin repetir, o un diccionario `{resultado: probabilidad}`.
        probabilidades: Una por resultado; si faltan, todos son igualmente probables. Deben sumar 1.
            `0.1` se lee como 1/10, y `1/3` o `"1/3"`, como un tercio.

    Attributes:
        resultados: Los elementos de $\Omega$, en una tupla.
        probabilidades: Sus probabilidades, en una tupla de `Fraction`.

    Examples:
        >>> from actuarial import EspacioFinito
        >>> poliza = EspacioFinito({"nada": 0.9, "choque": 0.08, "robo": 0.02})
        >>> print(poliza.probabilidad({"choque", "robo"}))
        1/10
    """

    def __init__(self, resultados: Iterable[Hashable], probabilidades: Iterable[Any] | None = None) -> None:
        if isinstance(resultados, Mapping):
            if probabilidades is not None:
                raise ParametroInvalido("resultados ya trae las probabilidades: no las des otra vez.")
            probabilidades = resultados.values()
        lista = _lista("resultados", resultados, "['águila', 'sol']")
        if isinstance(resultados, Set) and not isinstance(resultados, type({}.keys())):
            if probabilidades is not None:
                raise ParametroInvalido(
                    "resultados es un conjunto y no tiene orden: usa una lista o un diccionario "
                    "para decir qué probabilidad le toca a cada uno."
                )
            try:
                lista.sort()
            except TypeError:
                lista.sort(key=repr)
        try:
            distintos = len(set(lista))
        except TypeError:
            raise invalido("resultados", lista, "tener números, textos o tuplas, y no listas") from None
        if not lista or distintos < len(lista):
            raise invalido("resultados", lista, "tener al menos un elemento y ninguno repetido")
        self.resultados = tuple(lista)
        self.probabilidades = self._reparto(probabilidades, len(lista))
        self._masa = dict(zip(self.resultados, self.probabilidades, strict=True))

    @staticmethod
    def _reparto(probabilidades: Iterable[Any] | None, cuantas: int) -> tuple[Fraction, ...]:
        if probabilidades is None:
            return (Fraction(1, cuantas),) * cuantas
        if isinstance(probabilidades, Mapping | set | frozenset):
            remedio = "Un diccionario {resultado: probabilidad} va solo, como primer argumento."
            raise invalido(
                "probabilidades", probabilidades, "ser una lista, en el orden de resultados", remedio
            )
        masas = []
        for i, valor in enumerate(_lista("probabilidades", probabilidades, "[0.9, 0.1]")):
            masas.append(fraccion(f"probabilidades[{i}]", valor))
            probabilidad(f"probabilidades[{i}]", masas[-1])
        if len(masas) != cuantas:
            raise ParametroInvalido(
                f"probabilidades debe tener {cuantas} elementos, pero tiene {len(masas)}."
            )
        if abs(falta := 1 - sum(masas, Fraction(0))) > HOLGURA:
            raise ParametroInvalido(
                f"probabilidades debe sumar 1, pero suma {float(1 - falta):.16g}. Revisa si falta o sobra "
                "algún valor, y escribe fracciones como '1/3' en vez de decimales redondeados."
            )
        masas[masas.index(max(masas))] += falta  # El redondeo de la máquina, como en q y 1 - q.
        return tuple(masas)

    def __repr__(self) -> str:
        if len(set(self.probabilidades)) == 1:
            return llamada("EspacioFinito", list(self.resultados))
        return llamada("EspacioFinito", list(self.resultados), [str(p) for p in self.probabilidades])

    def repetir(self, veces: int) -> "EspacioFinito":
        """El espacio de varias repeticiones independientes del experimento. Sus resultados son tuplas.

        Examples:
            >>> from actuarial import EspacioFinito
            >>> dos_dados = EspacioFinito(range(1, 7)).repetir(2)
            >>> print(dos_dados.probabilidad(lambda w: sum(w) == 7))
            1/6
        """
        veces = entero("veces", veces, minimo=1)
        if veces * math.log(max(len(self.resultados), 2)) > math.log(_MAXIMO_DE_RESULTADOS + 0.5):
            raise invalido("veces", veces, f"dar a lo más {_MAXIMO_DE_RESULTADOS} resultados")
        return EspacioFinito(
            itertools.product(self.resultados, repeat=veces),
            map(math.prod, itertools.product(self.probabilidades, repeat=veces)),
        )

    def evento(self, conjunto: Conjunto) -> frozenset[Any]:
        """El evento formado por unos resultados, o por los que cumplen una condición.

        Examples:
            >>> from actuarial import EspacioFinito
            >>> EspacioFinito(range(1, 7)).evento(lambda w: w % 2 == 0)
            {2, 4, 6}
        """
        if callable(conjunto):
            return Evento(w for w in self.resultados if _evaluar("La condición", conjunto, w))
        if not isinstance(conjunto, Set) and self._contiene(conjunto):
            raise invalido("Un evento", conjunto, "ser un conjunto", f"Escribe {{{texto(conjunto)}}}.")
        elegidos = _lista("Un evento", conjunto, f"{{{texto(self.resultados[0])}}}")
        for resultado in elegidos:
            if not self._contiene(resultado):
                raise ParametroInvalido(
                    f"El evento contiene {texto(resultado)}, que no está entre los resultados del espacio: "
                    f"{texto(list(self.resultados))}."
                )
        return Evento(filter(set(elegidos).__contains__, self.resultados))

    def _contiene(self, resultado: Any) -> bool:
        try:
            return resultado in self._masa
        except TypeError:
            return False

    def probabilidad(self, evento: Conjunto, *, dado: Conjunto | None = None) -> Fraction:
        r"""$P(A)$ o, con `dado`, $P(A\mid B) = P(A\cap B)/P(B)$.

        Raises:
            NoExiste: Si $P(B)=0$.

        Examples:
            >>> from actuarial import EspacioFinito
            >>> print(EspacioFinito(range(1, 7)).probabilidad({1, 2}, dado={2, 4, 6}))
            1/3
        """
        if dado is not None:
            return self.dado(dado).probabilidad(evento)
        return sum((self._masa[resultado] for resultado in self.evento(evento)), Fraction(0))

    def dado(self, evento: Conjunto) -> "EspacioFinito":
        r"""El mismo $\Omega$ con la probabilidad condicional $P(\,\cdot\mid B)$.

        Raises:
            NoExiste: Si $P(B)=0$.

        Examples:
            >>> from actuarial import EspacioFinito
            >>> EspacioFinito([1, 2, 3]).dado({1, 3})
            EspacioFinito([1, 2, 3], ['1/2', '0', '1/2'])
        """
        condicion = self.evento(evento)
        if not (total := self.probabilidad(condicion)):
            raise NoExiste(f"No se puede condicionar al evento {condicion}: tiene probabilidad 0.")
        return EspacioFinito({w: p / total if w in condicion else 0 for w, p in self._masa.items()})

    def independientes(self, *eventos: Conjunto) -> bool:
        """Si de 2 a 14 eventos son mutuamente independientes (no solo por parejas).

        Examples:
            >>> from actuarial import EspacioFinito
            >>> espacio = EspacioFinito([1, 2, 3, 4])
            >>> espacio.independientes({1, 2}, {1, 3}), espacio.independientes({1, 2}, {1, 3}, {1, 4})
            (True, False)
        """
        if not 2 <= len(eventos) <= _MAXIMO_DE_BLOQUES:
            raise ParametroInvalido(
                f"Da de 2 a {_MAXIMO_DE_BLOQUES} eventos, separados por comas; recibí {len(eventos)}."
            )
        clase = self._clase(eventos)
        masas = [self.probabilidad(evento) for evento in clase]
        # Los bloques no vacíos suman 1, así que si cuadran, a los vacíos les toca un producto nulo.
        return all(
            sum(self._masa[w] for w in bloque)
            == math.prod(p if bloque[0] in evento else 1 - p for evento, p in zip(clase, masas, strict=True))
            for bloque in self._bloques(clase)
        )

    def _clase(self, clase: Iterable[Conjunto]) -> list[frozenset[Any]]:
        return [self.evento(evento) for evento in _lista("clase", clase, "[{1}, {2, 3}]")]

    def _bloques(self, clase: list[frozenset[Any]]) -> list[list[Hashable]]:
        """Los grupos de resultados que ningún evento de la clase distingue."""
        bloques: dict[tuple[bool, ...], list[Hashable]] = {}
        for resultado in self.resultados:
            bloques.setdefault(tuple(resultado in evento for evento in clase), []).append(resultado)
        return list(bloques.values())

    def es_sigma_algebra(self, clase: Iterable[Conjunto]) -> bool:
        r"""Si una lista de eventos contiene a $\Omega$ y es cerrada bajo complementos y uniones.

        Examples:
            >>> from actuarial import EspacioFinito
            >>> moneda = EspacioFinito(["águila", "sol"])
            >>> moneda.es_sigma_algebra([set(), {"sol"}, {"águila", "sol"}])
            False
        """
        eventos = self._clase(clase)
        # Toda clase está contenida en la σ-álgebra que genera, y esta tiene 2^bloques eventos.
        return len(set(eventos)) == 2 ** len(self._bloques(eventos))

    def sigma_algebra(self, clase: Iterable[Conjunto]) -> list[frozenset[Any]]:
        r"""La menor σ-álgebra que contiene a una lista de eventos, de menor a mayor tamaño.

        Si los eventos parten $\Omega$ en $k$ bloques, son sus $2^k$ uniones. Se admite hasta $k=14$.

        Examples:
            >>> from actuarial import EspacioFinito
            >>> EspacioFinito([1, 2, 3]).sigma_algebra([{1}])
            [∅, {1}, {2, 3}, {1, 2, 3}]
        """
        bloques = self._bloques(self._clase(clase))
        if len(bloques) > _MAXIMO_DE_BLOQUES or 2 ** len(bloques) * len(self.resultados) > 10**7:
            raise ParametroInvalido(
                f"clase genera 2^{len(bloques)} eventos sobre {len(self.resultados)} resultados: son "
                "demasiados para enumerarlos. Usa menos eventos o un espacio más pequeño."
            )
        uniones = (
            {w for bloque in elegidos for w in bloque}
            for cuantos in range(len(bloques) + 1)
            for elegidos in itertools.combinations(bloques, cuantos)
        )
        return sorted((Evento(filter(union.__contains__, self.resultados)) for union in uniones), key=len)

    def _valores(self, variable: Variable) -> dict[Hashable, Fraction]:
        if isinstance(variable, Mapping):
            if faltan := [w for w in self.resultados if w not in variable]:
                raise ParametroInvalido(f"variable no asigna ningún valor a {texto(faltan)}.")
            variable = variable.__getitem__
        if not callable(variable):
            raise invalido("variable", variable, "ser una función o un diccionario {resultado: valor}")
        return {
            w: fraccion(f"variable({texto(w)})", _evaluar("variable", variable, w)) for w in self.resultados
        }

    def imagen_inversa(self, variable: Variable, conjunto: Conjunto) -> frozenset[Any]:
        r"""El evento $X^{-1}(B) = \{\omega : X(\omega)\in B\}$.

        Args:
            variable: $X$, con valores numéricos.
            conjunto: $B$, como conjunto de números o como condición, `lambda x: x <= 3`.

        Examples:
            >>> from actuarial import EspacioFinito
            >>> EspacioFinito([-1, 0, 1, 2]).imagen_inversa(lambda w: w**2, {1, 4})
            {-1, 1, 2}
        """
        valores = self._valores(variable)
        if callable(conjunto):
            # La condición recibe números corrientes: Fraction(3, 10) <= 0.3 sería falso.
            corrientes = {w: int(x) if x.denominator == 1 else float(x) for w, x in valores.items()}
            return Evento(w for w, x in corrientes.items() if _evaluar("La condición", conjunto, x))
        numeros = {fraccion("conjunto", x) for x in _lista("conjunto", conjunto, "{0, 1}")}
        return Evento(w for w, x in valores.items() if x in numeros)

    def es_medible(self, variable: Variable, clase: Iterable[Conjunto]) -> bool:
        """Si todas las imágenes inversas de una variable pertenecen a la σ-álgebra `clase`.

        Examples:
            >>> from actuarial import EspacioFinito
            >>> dado = EspacioFinito(range(1, 7))
            >>> paridad = dado.sigma_algebra([{2, 4, 6}])
            >>> dado.es_medible(lambda w: w % 2, paridad), dado.es_medible(lambda w: w, paridad)
            (True, False)
        """
        eventos = self._clase(clase)
        if not self.es_sigma_algebra(eventos):
            raise ParametroInvalido("clase no es una σ-álgebra. Genera una con sigma_algebra(clase).")
        valores = self._valores(variable)
        return all(len({valores[w] for w in bloque}) == 1 for bloque in self._bloques(eventos))

    def esperanza(self, variable: Variable) -> Fraction:
        r"""$E[X] = \sum_\omega X(\omega)\,P(\{\omega\})$, como fracción.

        Examples:
            >>> from actuarial import EspacioFinito
            >>> print(EspacioFinito(range(1, 7)).esperanza(lambda w: w**2))
            91/6
        """
        return sum((x * self._masa[w] for w, x in self._valores(variable).items()), Fraction(0))

    def ley(self, variable: Variable) -> Discreta:
        """La distribución de una variable aleatoria, para usarla con el resto de la biblioteca.

        Examples:
            >>> from actuarial import EspacioFinito
            >>> EspacioFinito([0, 1]).repetir(2).ley(sum)
            Discreta([0, 1, 2], [0.25, 0.5, 0.25])
        """
        masas: dict[Fraction, Fraction] = {}
        for resultado, valor in self._valores(variable).items():
            masas[valor] = masas.get(valor, Fraction(0)) + self._masa[resultado]
        valores = sorted(valor for valor, masa in masas.items() if masa)
        return Discreta([real("variable", x) for x in valores], [float(masas[x]) for x in valores])
