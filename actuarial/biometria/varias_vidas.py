"""Grupos de personas independientes que duran hasta la primera muerte, o hasta la última."""

from collections.abc import Iterable, Sequence

import numpy as np

from actuarial._base import validacion as v
from actuarial._base.errores import ParametroInvalido, advertir
from actuarial._base.inmutable import llamada, texto
from actuarial._base.memoria import perezoso
from actuarial._base.tipos import Arreglo, Valores
from actuarial._base.umbrales import MINIMO_FIABLE
from actuarial._numerico.colas import Cola, la_mas_pesada
from actuarial.biometria import interno
from actuarial.biometria._causas import PrimeraSalida
from actuarial.biometria.supervivencia import Supervivencia

Modelos = Supervivencia | Sequence[Supervivencia]
#: Quien tiene esta edad o más difícilmente quiere valorar un contrato dentro de otros tantos años.
_PLAZO_INCREIBLE = 35


def _personas(modelos: Modelos, edades: Valores) -> tuple[tuple[Supervivencia, ...], tuple[float, ...]]:
    """Un modelo y una edad por persona."""
    x = v.vector("edades", v.en_orden("edades", edades)).tolist()
    lista = list(modelos) if isinstance(modelos, Iterable) else [modelos] * len(x)
    if len(lista) != len(x):
        raise ParametroInvalido(
            f"Hay {len(lista)} modelos y {len(x)} edades. Da un modelo por persona, o uno solo para todas."
        )
    for i, (modelo, edad) in enumerate(zip(lista, x, strict=True)):
        interno.edad_con_vivos(interno.modelo_de(f"modelos[{i}]", modelo), edad, f"edades[{i}]")
    return tuple(lista), tuple(x)


def prolongados(modelos: Iterable[Supervivencia]) -> list[Supervivencia] | None:
    """Los modelos con sus tablas prolongadas, si alguno tiene una fila inventada."""
    pares = [(modelo, interno.sin_cerrar(modelo)) for modelo in modelos]
    return [otro or modelo for modelo, otro in pares] if any(otro for _, otro in pares) else None


class _Grupo(Supervivencia):
    """Unas personas, con un modelo cuya edad son los años transcurridos desde hoy."""

    modelos: tuple[Supervivencia, ...]
    edades_de_hoy: tuple[float, ...]

    def __repr__(self) -> str:
        return llamada(type(self).__name__, list(self.modelos), list(self.edades_de_hoy))

    @perezoso
    def _sin_cerrar(self) -> Supervivencia | None:
        otros = prolongados(self.modelos)
        return type(self)(otros, self.edades_de_hoy) if otros else None  # type: ignore[call-arg]

    def _advertir_de_la_edad(self, x: Valores, nombre: str) -> None:
        dadas = v.arreglo(nombre, x)
        if np.isin(dadas, self.edades_de_hoy).all() and dadas.max(initial=0) >= _PLAZO_INCREIBLE:
            que = "son las edades de" if dadas.size > 1 else "es la edad de una de"
            advertir(
                f"{nombre}={texto(dadas)} {que} las personas, pero la edad de un grupo son "
                f"los años transcurridos desde hoy. Para valorarlo hoy, usa {nombre}=0."
            )


class VidaConjunta(_Grupo, PrimeraSalida):
    """Un grupo que dura mientras viven todos: ${}_tp_{xy}={}_tp_x\\,{}_tp_y$, con vidas independientes.

    Es una `Supervivencia` cuya «edad» son los años transcurridos desde hoy: el grupo de hoy tiene la
    edad 0. Una anualidad reversible, que cobra $y$ desde que muere $x$, vale $\\ddot a_y-\\ddot a_{xy}$.

    Args:
        modelos: La mortalidad de cada persona, o una sola para todas.
        edades: La edad de cada una, hoy. Queda en el atributo `edades_de_hoy`.

    Examples:
        >>> from actuarial import BaseTecnica, Makeham, VidaConjunta
        >>> ley = Makeham(A=0.00022, B=2.7e-6, c=1.124)
        >>> pareja = VidaConjunta([ley, ley], [60, 70])
        >>> print(f"{BaseTecnica(pareja, 0.05).anualidad(0):.4f}")
        11.2220
    """

    def __init__(self, modelos: Modelos, edades: Valores) -> None:
        self.modelos, self.edades_de_hoy = _personas(modelos, edades)
        self.causas = tuple(range(len(self.modelos)))
        self._componer(self.modelos, self.edades_de_hoy, 0.0)


class UltimoSobreviviente(_Grupo):
    r"""Un grupo que dura mientras vive alguien: ${}_tq_{\overline{xy}}={}_tq_x\,{}_tq_y$, con independencia.

    Es una `Supervivencia` cuya «edad» son los años transcurridos desde hoy. A una edad mayor que 0 solo se
    sabe que alguien vive, y no quién: si lo sabes, construye otro grupo con los que quedan.

    Args:
        modelos: La mortalidad de cada persona, o una sola para todas.
        edades: La edad de cada una, hoy. Queda en el atributo `edades_de_hoy`.

    Examples:
        >>> from actuarial import DeMoivre, UltimoSobreviviente
        >>> pareja = UltimoSobreviviente(DeMoivre(omega=100), [60, 80])
        >>> print(f"{pareja.qx(0, 10):.3f}")
        0.125
    """

    def __init__(self, modelos: Modelos, edades: Valores) -> None:
        self.modelos, self.edades_de_hoy = _personas(modelos, edades)
        self._partes = list(zip(self.modelos, self.edades_de_hoy, strict=True))
        self.edades = (0.0, max(modelo.edades[1] - edad for modelo, edad in self._partes))
        self.raiz = self.modelos[0].raiz

    def _vivos_y_muertos(self, t: Arreglo) -> tuple[Arreglo, Arreglo]:
        """tpx y tqx, con una fila por persona."""
        h = np.array([interno.integrada(modelo, np.full(t.size, edad), t) for modelo, edad in self._partes])
        return np.exp(-h), -np.expm1(-h)

    @staticmethod
    def _alguien_vive(p: Arreglo, q: Arreglo) -> Arreglo:
        """1 − Π q, sin restar: se suma según quién es el primero de la lista que vive."""
        return np.sum([p[i] * q[:i].prod(axis=0) for i in range(len(p))], axis=0)

    def _integrada(self, x: Arreglo, t: Arreglo) -> Arreglo:
        (p, q), (p_final, q_final) = self._vivos_y_muertos(x), self._vivos_y_muertos(x + t)
        # Π q(x + t) − Π q(x), como suma telescópica de términos positivos.
        mueren = np.zeros(x.size)
        for i, (modelo, edad) in enumerate(self._partes):
            en_el_plazo = p[i] * -np.expm1(-interno.integrada(modelo, edad + x, np.where(p[i] > 0, t, 0)))
            mueren += en_el_plazo * q_final[:i].prod(axis=0) * q[i + 1 :].prod(axis=0)
        antes, despues = self._alguien_vive(p, q), self._alguien_vive(p_final, q_final)
        h = np.where(mueren < antes / 2, -np.log1p(-mueren / antes), np.log(antes) - np.log(despues))
        return np.where(t > 0, np.where(despues > 0, h, np.inf), 0.0)

    def _fuerza(self, x: Arreglo, t: Arreglo) -> Arreglo:
        p, q = self._vivos_y_muertos(x + t)
        densidad = np.zeros(x.size)
        for i, (modelo, edad) in enumerate(self._partes):
            vive = (p[i] > 0) & (edad + x + t < modelo.edades[1])
            suya = p[i, vive] * modelo._fuerza(np.full(vive.sum(), edad), (x + t)[vive])
            densidad[vive] += suya * np.delete(q, i, axis=0).prod(axis=0)[vive]
        return densidad / self._alguien_vive(p, q)

    def _quiebres(self) -> Arreglo:
        propios = [np.r_[modelo._quiebres(), modelo.edades[1]] - edad for modelo, edad in self._partes]
        edades = np.unique(np.concatenate(propios))
        return edades[(edades > 0) & (edades < self.edades[1])]

    def _masa_sin_densidad(self) -> float:
        limites = np.array([modelo.edades[1] - edad for modelo, edad in self._partes])
        interiores = limites < self.edades[1]
        with np.errstate(all="ignore"):
            llegan = np.diag(self._vivos_y_muertos(np.where(interiores, limites, 0))[0])
        return float(llegan @ interiores)

    def _cola(self) -> Cola:
        return la_mas_pesada(modelo._cola() for modelo in self.modelos)

    def _tiene_cifras(self, x: Arreglo) -> Arreglo:
        return self._alguien_vive(*self._vivos_y_muertos(x)) > MINIMO_FIABLE
