"""Una muestra con sus deducibles, sus límites y sus frecuencias."""

from typing import NamedTuple

import numpy as np

from actuarial._base import validacion as v
from actuarial._base.errores import NoExiste, ParametroInvalido
from actuarial._base.textos import texto
from actuarial._base.tipos import Arreglo, Valores
from actuarial._numerico.redondeo import arriba

#: Desde aquí, un flotante ya no distingue un entero del siguiente.
_MAYOR_ENTERO_EXACTO = 2**53


class Puntos(NamedTuple):
    """Valores distintos, en orden, y cuántas veces aparece cada uno."""

    x: Arreglo
    veces: Arreglo


def agrupar(x: Arreglo, veces: Arreglo) -> Puntos:
    """Junta los valores repetidos: la verosimilitud se evalúa una vez en cada uno."""
    distintos, cual = np.unique(x, return_inverse=True)
    return Puntos(distintos, np.bincount(cual, veces, distintos.size))


def cuantos_antes(x: Arreglo, veces: Arreglo, puntos: Arreglo, *, inclusive: bool = False) -> Arreglo:
    """La suma de `veces` sobre los x menores que cada punto, o menores o iguales."""
    orden = np.argsort(x)
    lugares = np.searchsorted(x[orden], puntos, side="right" if inclusive else "left")
    return np.append(0, np.cumsum(veces[orden]))[lugares]


class Muestra(NamedTuple):
    """Una fila por dato. Sin deducible, `truncado` vale `-inf`; sin límite, `limite` vale `inf`."""

    x: Arreglo
    censurado: Arreglo
    truncado: Arreglo
    veces: Arreglo
    limite: Arreglo
    exposicion: Arreglo

    @property
    def n(self) -> int:
        return int(self.veces.sum())

    @property
    def con_exposicion(self) -> bool:
        return bool((self.exposicion != 1).any())

    def donde(self, elegidos: Arreglo) -> "Muestra":
        return Muestra(*(columna[elegidos] for columna in self))

    def exactos(self) -> Puntos:
        return agrupar(self.x[~self.censurado], self.veces[~self.censurado])

    def censuras(self) -> Puntos:
        return agrupar(self.x[self.censurado], self.veces[self.censurado])

    def truncamientos(self) -> Puntos:
        hay = np.isfinite(self.truncado)
        return agrupar(self.truncado[hay], self.veces[hay])

    def resumen(self, cuantos: int) -> Puntos:
        """Como mucho esos valores, con el menor y el mayor; cada uno carga con los que tiene debajo."""
        x, veces = agrupar(self.x, self.veces)
        elegidos = np.unique(np.linspace(0, x.size - 1, cuantos).round().astype(int))
        return Puntos(x[elegidos], np.diff(np.cumsum(veces)[elegidos], prepend=0))

    def remuestrear(self, rng: "np.random.Generator") -> "Muestra":
        """Otra muestra del mismo tamaño, sacada de esta con reemplazo."""
        veces = rng.multinomial(self.n, self.veces / self.veces.sum()).astype(float)
        return self._replace(veces=veces).donde(veces > 0)

    def posiciones(self, conteo: bool) -> tuple[Arreglo, Arreglo]:
        """Los valores exactos y la supervivencia de Kaplan y Meier a la mitad del salto de cada uno."""
        x, salen = self.exactos()
        # Un conteo censurado en u vale u o más: solo consta que pasó de u - 1.
        ultimos = self.x - (self.censurado & conteo)
        # Un monto redondeado puede ser igual a su deducible; un conteo, no.
        entraron = cuantos_antes(self.truncado, self.veces, x, inclusive=not conteo)
        expuestos = entraron - cuantos_antes(ultimos, self.veces, x)
        supervivencia = np.cumprod(np.append(1, 1 - salen / expuestos))
        return x, (supervivencia[:-1] + supervivencia[1:]) / 2


def por_dato(nombre: str, valor: Valores, datos: Arreglo, neutro: float) -> Arreglo:
    """Una columna que acompaña a los datos: un solo valor para todos, o uno para cada uno."""
    numeros = v.arreglo(nombre, neutro if valor is None else valor)
    if numeros.ndim and numeros.shape != datos.shape:
        raise ParametroInvalido(
            f"{nombre} debe ser un solo valor o uno por dato ({datos.size}), pero tiene {numeros.size}."
        )
    return np.broadcast_to(numeros, datos.shape)


def frecuencias_validas(frecuencias: Valores, datos: Arreglo) -> Arreglo:
    """Cuántas veces se observó cada dato."""
    veces = por_dato("frecuencias", frecuencias, datos, 1)
    if (malas := ~np.isfinite(veces) | (veces < 0) | (veces != np.round(veces))).any():
        i = malas.argmax()
        raise v.invalido(
            f"frecuencias[{i}]", veces[i], "ser un entero no negativo", "Son conteos, no proporciones."
        )
    if veces.sum() > _MAYOR_ENTERO_EXACTO:
        raise v.invalido("La suma de frecuencias", veces.sum(), "ser menor que 9e15")
    if not veces.any():
        raise ParametroInvalido("frecuencias vale 0 en todos los datos: no hay nada que ajustar.")
    return veces


def _exposiciones(exposicion: Valores, x: Arreglo) -> Arreglo:
    unidades = por_dato("exposicion", exposicion, x, 1)
    if (malas := ~np.isfinite(unidades) | (unidades <= 0)).any():
        i = malas.argmax()
        raise v.invalido(
            f"exposicion[{i}]", unidades[i], "ser finita y mayor que 0", "Quita las filas sin exposición."
        )
    return unidades


def muestra(
    datos: Valores,
    truncado_en: Valores = None,
    censurado_en: Valores = None,
    frecuencias: Valores = None,
    exposicion: Valores = None,
) -> Muestra:
    """Comprueba los argumentos de un ajuste."""
    x = v.vector("datos", datos)
    d, u = por_dato("truncado_en", truncado_en, x, -np.inf), por_dato("censurado_en", censurado_en, x, np.inf)
    veces, unidades = frecuencias_validas(frecuencias, x), _exposiciones(exposicion, x)
    if exposicion is not None and (truncado_en is not None or censurado_en is not None):
        raise ParametroInvalido("exposicion no se puede combinar con truncado_en ni con censurado_en.")
    if (malas := (u <= d) & (veces > 0)).any():
        i = malas.argmax()
        raise v.invalido(f"censurado_en, en datos[{i}],", u[i], f"ser mayor que truncado_en={texto(d[i])}")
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
    x = np.where(censurado, u, np.maximum(x, d))
    completa = Muestra(x, censurado, d, veces, u, unidades).donde(veces > 0)
    if completa.censurado.all():
        raise NoExiste(
            "Todos los datos están censurados: la verosimilitud no tiene máximo. Revisa censurado_en."
        )
    return completa
