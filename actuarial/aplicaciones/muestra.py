"""Una muestra con sus deducibles, sus límites y sus frecuencias."""

from typing import NamedTuple

import numpy as np

from actuarial._base import validacion as v
from actuarial._base.errores import NoExiste, ParametroInvalido
from actuarial._base.inmutable import texto
from actuarial._base.tipos import Arreglo, Valores
from actuarial._numerico.redondeo import arriba


class Puntos(NamedTuple):
    """Valores distintos, en orden, y cuántas veces aparece cada uno."""

    x: Arreglo
    veces: Arreglo


def agrupar(x: Arreglo, veces: Arreglo) -> Puntos:
    """Junta los valores repetidos: la verosimilitud se evalúa una vez en cada uno."""
    distintos, cual = np.unique(x, return_inverse=True)
    return Puntos(distintos, np.bincount(cual, veces, distintos.size))


class Muestra(NamedTuple):
    """Por cada dato: su valor, si está censurado, su truncamiento (`-inf` si no hay) y su frecuencia."""

    x: Arreglo
    censurado: Arreglo
    truncado: Arreglo
    veces: Arreglo

    @property
    def n(self) -> int:
        return int(self.veces.sum())

    def donde(self, elegidos: Arreglo) -> "Muestra":
        return Muestra(*(columna[elegidos] for columna in self))

    def exactos(self) -> Puntos:
        return agrupar(self.x[~self.censurado], self.veces[~self.censurado])

    def censuras(self) -> Puntos:
        return agrupar(self.x[self.censurado], self.veces[self.censurado])

    def truncamientos(self) -> Puntos:
        hay = np.isfinite(self.truncado)
        return agrupar(self.truncado[hay], self.veces[hay])

    def remuestrear(self, rng: "np.random.Generator") -> "Muestra":
        """Otra muestra del mismo tamaño, sacada de esta con reemplazo."""
        veces = rng.multinomial(self.n, self.veces / self.veces.sum()).astype(float)
        return self._replace(veces=veces).donde(veces > 0)

    def posiciones(self, conteo: bool) -> tuple[Arreglo, Arreglo]:
        """Los valores exactos y la supervivencia de Kaplan y Meier a la mitad del salto de cada uno."""
        x, salen = self.exactos()

        def antes_de(valores: Arreglo, lado: str) -> Arreglo:
            distintos, veces = agrupar(valores, self.veces)
            return np.append(0, np.cumsum(veces))[np.searchsorted(distintos, x, lado)]  # type: ignore[call-overload]

        # Un conteo censurado en u vale u o más: solo consta que pasó de u - 1.
        ultimos = self.x - (self.censurado & conteo)
        # Un monto redondeado puede ser igual a su deducible; un conteo, no.
        expuestos = antes_de(self.truncado, "left" if conteo else "right") - antes_de(ultimos, "left")
        supervivencia = np.cumprod(np.append(1, 1 - salen / expuestos))
        return x, (supervivencia[:-1] + supervivencia[1:]) / 2


def _por_dato(nombre: str, valor: Valores, cuantos: int, neutro: float) -> Arreglo:
    numeros = v.arreglo(nombre, neutro if valor is None else valor)
    if numeros.ndim and numeros.shape != (cuantos,):
        raise ParametroInvalido(
            f"{nombre} debe ser un solo valor o uno por dato ({cuantos}), pero tiene {numeros.size}."
        )
    return np.broadcast_to(numeros, cuantos)


def muestra(
    datos: Valores, truncado_en: Valores = None, censurado_en: Valores = None, frecuencias: Valores = None
) -> Muestra:
    """Comprueba los argumentos de un ajuste."""
    x = v.vector("datos", datos)
    d = _por_dato("truncado_en", truncado_en, x.size, -np.inf)
    u = _por_dato("censurado_en", censurado_en, x.size, np.inf)
    veces = _por_dato("frecuencias", frecuencias, x.size, 1)
    if (malas := ~np.isfinite(veces) | (veces < 0) | (veces != np.round(veces))).any():
        i = malas.argmax()
        raise v.invalido(
            f"frecuencias[{i}]", veces[i], "ser un entero no negativo", "Son conteos, no proporciones."
        )
    if veces.sum() > 2**53:
        raise v.invalido("La suma de frecuencias", veces.sum(), "ser menor que 9e15")
    if not veces.any():
        raise ParametroInvalido("frecuencias vale 0 en todos los datos: no hay nada que ajustar.")
    if (malas := (u <= d) & (veces > 0)).any():
        i = malas.argmax()
        raise v.invalido("censurado_en", u[i], f"ser mayor que truncado_en={texto(d[i])}")
    # Un monto rehecho como pago + deducible puede quedar a un redondeo de su deducible o de su límite.
    if (malas := (arriba(x) < d) & (veces > 0)).any():
        i = malas.argmax()
        raise v.invalido(
            f"datos[{i}]",
            x[i],
            f"ser al menos truncado_en={texto(d[i])}",
            "Los datos son pérdidas completas: si tienes pagos, súmales el deducible.",
        )
    censurado = arriba(x) >= u
    completa = Muestra(np.where(censurado, u, np.maximum(x, d)), censurado, d, veces).donde(veces > 0)
    if completa.censurado.all():
        raise NoExiste(
            "Todos los datos están censurados: la verosimilitud no tiene máximo. Revisa censurado_en."
        )
    return completa
