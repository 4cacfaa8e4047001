"""Los factores de desarrollo de un triángulo, y la reserva que se estima con ellos."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from actuarial._base import validacion as v
from actuarial._base.errores import NoExiste, ParametroInvalido
from actuarial._base.inmutable import texto
from actuarial._base.tabla import TablaDeResultados
from actuarial._base.tipos import Arreglo, Valores
from actuarial.experiencia._filas import fijo, sin_redondeo
from actuarial.experiencia._mostrar import ConTabla, formato_de_montos

if TYPE_CHECKING:
    from actuarial.experiencia.triangulo import Triangulo

#: Una cola menor borraría más de la mitad del costo: casi seguro es un 0.05 escrito por 1.05.
_COLA_MINIMA = 0.5
#: Una cola así de grande es un porcentaje: 105 por 1.05.
_COLA_EN_PORCENTAJE = 100
#: Una siniestralidad mayor que 500 % es, casi seguro, un porcentaje.
_SINIESTRALIDAD_MAXIMA = 5


def factores_de(T: "Triangulo") -> Arreglo:
    """Los factores chain ladder: cada columna entre la anterior, sumando los orígenes que tienen ambas."""
    factores = []
    for j in range(1, len(T.desarrollos)):
        pares = T.acumulados[T.observados > j, j - 1 : j + 1]
        sumas = pares.sum(axis=0)
        if sumas.min() <= 0:
            columna = j - 1 + int(sumas.argmin())
            raise NoExiste(
                f"No hay factor del desarrollo {texto(T.desarrollos[j - 1])} al {texto(T.desarrollos[j])}: "
                f"sus acumulados suman {texto(sumas.min())}, desde la celda de {T.celda(0, columna)}, "
                "y deben sumar más que 0. Une esa columna con la vecina, o quita los orígenes sin siniestros."
            )
        factores.append(1 + sin_redondeo(sumas[1] - sumas[0], sumas[0]) / sumas[0])
    return np.array(factores)


def patron_de(factores: Arreglo, cola: float) -> Arreglo:
    """La fracción del costo último que se conoce al final de cada desarrollo."""
    if v.real("cola", cola) < _COLA_MINIMA:
        raise v.invalido("cola", cola, "ser un factor, como 1.05", "Si falta un 5 % más, escribe 1.05.")
    if cola >= _COLA_EN_PORCENTAJE:
        raise v.invalido("cola", cola, "ser un factor", f"Si es un porcentaje, escribe {cola / 100:.12g}.")
    return 1 / np.append(factores, float(cola))[::-1].cumprod()[::-1]


def por_origen(nombre: str, valores: Valores, T: "Triangulo") -> Arreglo:
    """Un número no negativo por origen. Un diccionario o una serie con sus rótulos se ordena por ellos."""
    # Se comparan como texto, porque un año llega a veces como 2024 y a veces como "2024".
    rotulados = {str(k): x for k, x in valores.items()} if hasattr(valores, "items") else {}
    comunes = [str(origen) for origen in T.origenes if str(origen) in rotulados]
    # Con orígenes 1, 2, 3…, el índice de una serie puede coincidir en parte solo porque numera sus filas.
    desfasados = comunes and T.origenes[0] not in (0, 1, "0", "1")
    if hasattr(valores, "keys") and set(valores.keys()) >= set(T.origenes):
        valores = [valores[origen] for origen in T.origenes]
    elif len(comunes) == len(T.origenes):
        valores = [rotulados[origen] for origen in comunes]
    elif isinstance(valores, Mapping) or desfasados:
        raise v.invalido(nombre, valores, f"tener una clave por origen, {texto(list(T.origenes))}")
    numeros = v.finitos(nombre, v.en_orden(nombre, valores))
    if numeros.shape not in ((), T.diagonal.shape):
        raise ParametroInvalido(
            f"{nombre} debe ser un número o una lista de {T.diagonal.size}, uno por origen, pero tiene "
            f"{numeros.size}."
        )
    v.no_negativo(nombre, numeros.min())
    return np.broadcast_to(numeros, T.diagonal.shape)


def siniestralidad_de(valores: Valores, T: "Triangulo") -> Arreglo | float:
    """La siniestralidad prevista de cada origen, o un número si es la misma para todos."""
    siniestralidad = por_origen("siniestralidad", valores, T)
    if (mayor := siniestralidad.max()) > _SINIESTRALIDAD_MAXIMA:
        remedio = f"Si es un porcentaje, escribe {mayor / 100:.12g}."
        raise v.invalido("siniestralidad", mayor, "ser una fracción de la prima", remedio)
    return siniestralidad if np.ptp(siniestralidad) else float(mayor)


class Reserva(ConTabla):
    """Lo que falta por pagar, o por reportar, según un método. Lo devuelven los métodos de `Triangulo`.

    Attributes:
        reserva: La reserva total: la suma de los últimos menos la de la diagonal.
        reservas: La reserva de cada origen.
        ultimos: El costo último estimado de cada origen.
        factores: El factor de cada desarrollo al siguiente, sin la cola.
        cola: El factor del último desarrollo al costo último.
        patron: La fracción del costo último que se conoce al final de cada desarrollo.
        proyectados: El triángulo de acumulados, completado hasta el último desarrollo.
        siniestralidad: La que supone Bornhuetter-Ferguson o estima Cape Cod; si no, `None`.
        triangulo: Los datos.
        metodo: El nombre del método.

    Examples:
        >>> from actuarial import Triangulo
        >>> R = Triangulo([[100, 150, 165], [120, 180], [130]]).chain_ladder()
        >>> R.reservas.round(2).tolist(), R.patron.round(3).tolist()
        ([0.0, 18.0, 84.5], [0.606, 0.909, 1.0])
    """

    def __init__(
        self,
        metodo: str,
        T: "Triangulo",
        cola: float = 1,
        primas: Arreglo | None = None,
        siniestralidad: Any = None,
    ) -> None:
        self.metodo, self.triangulo, self.factores = metodo, T, fijo(factores_de(T))
        self.patron, self.cola = fijo(patron_de(self.factores, cola)), float(cola)
        self.siniestralidad = siniestralidad if np.ndim(siniestralidad) == 0 else fijo(siniestralidad)
        # Los tres métodos aplican lo que falta del patrón a un costo esperado; solo difieren en cuál.
        conocido = self.patron[T.observados - 1]
        esperados = T.diagonal / conocido if primas is None else primas * siniestralidad
        self.reservas = fijo(esperados - esperados * conocido)
        self.ultimos, self.reserva = fijo(T.diagonal + self.reservas), float(self.reservas.sum())
        futuro = T.diagonal[:, None] + esperados[:, None] * (self.patron - conocido[:, None])
        self.proyectados = fijo(np.where(np.isnan(T.acumulados), futuro, T.acumulados))

    def _columnas(self) -> dict[str, Arreglo]:
        return {"conocido": self.triangulo.diagonal, "ultimo": self.ultimos, "reserva": self.reservas}

    def _totales(self) -> dict[str, float]:
        return {nombre: columna.sum() for nombre, columna in self._columnas().items()}

    def _nota(self) -> str:
        return "" if self.cola == 1 else f"Factor de cola: {self.cola:g}."

    def tabla(self) -> TablaDeResultados:
        """Lo conocido, el costo último y la reserva de cada origen.

        `pandas.DataFrame(R.tabla())` la lleva a pandas. No trae la fila del total, que añade `print(R)`.

        Examples:
            >>> from actuarial import Triangulo
            >>> list(Triangulo([[100, 150], [120]]).chain_ladder().tabla())
            ['origen', 'conocido', 'ultimo', 'reserva']
        """
        return self._tabla_de(self.triangulo.origenes, self._columnas())

    def _tabla_de(self, origenes: Any, columnas: dict[str, Arreglo]) -> TablaDeResultados:
        formatos = dict.fromkeys(columnas, formato_de_montos(np.array(list(columnas.values()))))
        return TablaDeResultados({"origen": origenes, **columnas}, self.metodo, formatos)

    def _vista(self) -> tuple[TablaDeResultados, str]:
        totales = self._totales()
        columnas = {nombre: np.append(x, totales[nombre]) for nombre, x in self._columnas().items()}
        return self._tabla_de([*map(str, self.triangulo.origenes), "total"], columnas), self._nota()
