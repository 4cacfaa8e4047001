"""El soporte de una densidad de dos variables, cortado en cualquiera de las dos direcciones."""

import math
from typing import Any

import numpy as np

from actuarial._base import validacion as v
from actuarial._base.errores import ParametroInvalido
from actuarial._base.memoria import perezoso
from actuarial._base.tipos import Arreglo, Funcion
from actuarial._base.umbrales import MAXIMO_EXPLORADO
from actuarial._numerico.raices import primer_punto
from actuarial.probabilidad._extremos import giros, maximo
from actuarial.probabilidad.modelos._lotes import Intervalos

_MAXIMO_DE_VUELTAS = 20


def _par(nombre: str, limites: Any) -> list[Any]:
    if not isinstance(limites, tuple | list | np.ndarray) or len(limites) != 2:
        raise v.invalido(nombre, limites, "ser un par de límites, como (0, 1) o (0, lambda x: 1 - x)")
    par = [e if callable(e) else v.real(f"Cada límite de {nombre}", e, infinito=True) for e in limites]
    if not any(map(callable, par)) and par[0] >= par[1]:
        raise v.invalido(nombre, limites, "ser un par (a, b) con a < b")
    return par


def interior(a: Arreglo, b: Arreglo) -> Arreglo:
    """Un punto de cada intervalo, aunque sea infinito."""
    return np.select(
        [np.isfinite(a + b), np.isfinite(a), np.isfinite(b)], [a / 2 + b / 2, a + abs(a) + 1, b - abs(b) - 1]
    )


def _vueltas(limite: Funcion, malla: Arreglo) -> Arreglo:
    """Los extremos de la malla y los puntos donde un límite pasa de crecer a decrecer, o al revés."""
    alturas = limite(malla)
    malla, alturas = malla[~np.isnan(alturas)], alturas[~np.isnan(alturas)]
    sentido, cambios = giros(alturas)
    if len(cambios) > _MAXIMO_DE_VUELTAS:
        raise ParametroInvalido(f"Un límite del soporte sube y baja más de {_MAXIMO_DE_VUELTAS} veces.")
    puntos, finitos = [malla[0], malla[-1]], np.clip(malla, -MAXIMO_EXPLORADO, MAXIMO_EXPLORADO)
    for i, j in cambios:
        puntos.append(maximo(limite, finitos[i], finitos[j], sentido))
        sentido = -sentido
    return np.sort(puntos)


class Region:
    """La variable `exterior` va de `a` a `b`; la otra, entre dos límites que pueden depender de ella."""

    def __init__(self, x: Any, y: Any) -> None:
        pares = _par("x", x), _par("y", y)
        variables = [any(map(callable, par)) for par in pares]
        if all(variables):
            raise ParametroInvalido(
                "Solo los límites de una variable pueden ser funciones de la otra, como en una integral "
                "doble: x=(0, 1), y=(0, lambda x: x)."
            )
        self.exterior = int(variables[0])
        self.a, self.b = pares[self.exterior]
        self._limites = pares[1 - self.exterior]
        self._nombre = f"Cada límite de {'yx'[self.exterior]}"

    def _limite(self, lado: int, t: Arreglo) -> Arreglo:
        limite = self._limites[lado]
        return v.funcion(self._nombre, limite)(t) if callable(limite) else np.full(t.size, limite)

    def limites(self, t: Arreglo) -> tuple[Arreglo, Arreglo]:
        """Los de la variable interior, para cada valor de la exterior."""
        return self._limite(0, t), self._limite(1, t)

    @perezoso
    def _monotonos(self) -> list[Arreglo]:
        """Para cada límite, los puntos entre los que es monótono."""
        potencias, (a, b) = 2.0 ** np.arange(-60, 60, 1 / 16), (self.a, self.b)
        uniforme = np.linspace(a, b, 2001) if math.isfinite(b - a) else np.empty(0)
        malla = np.unique(
            np.clip(np.r_[a, b, a + potencias, b - potencias, potencias, -potencias, uniforme], a, b)
        )
        return [_vueltas(lambda t, lado=lado: self._limite(lado, t), malla) for lado in (0, 1)]  # type: ignore[misc]

    def extremos(self, eje: int) -> tuple[float, float]:
        """El intervalo que recorre una variable."""
        if eje == self.exterior:
            return self.a, self.b
        with np.errstate(all="ignore"):
            bajo, alto = (self._limite(lado, self._monotonos[lado]) for lado in (0, 1))
        return float(bajo.min()), float(alto.max())

    def cruces(self, alturas: Arreglo) -> Arreglo:
        """Por cada valor de la variable interior: `a`, los puntos donde un límite lo cruza y `b`."""
        columnas = [np.full(alturas.size, self.a), np.full(alturas.size, self.b)]
        for lado in (0, 1):
            if not callable(self._limites[lado]):
                continue
            puntos = self._monotonos[lado]
            for a, b, signo in zip(
                puntos, puntos[1:], np.sign(np.diff(self._limite(lado, puntos))), strict=False
            ):

                def pasado(t: Arreglo, altura: Arreglo, lado: int = lado, signo: float = signo) -> Arreglo:
                    return signo * self._limite(lado, t) >= signo * altura

                cruce = np.full(alturas.size, a)
                falta = ~pasado(cruce, alturas)
                cruce[falta] = primer_punto(pasado, alturas[falta], a, b)
                columnas.append(cruce)
        return np.sort(np.column_stack(columnas), axis=1)

    def secciones(self, eje: int, t: Arreglo) -> Intervalos:
        """Los intervalos que recorre la otra variable cuando la del `eje` vale cada `t`."""
        with np.errstate(all="ignore"):
            if eje == self.exterior:
                fila = np.flatnonzero((t >= self.a) & (t <= self.b) & np.isfinite(t))
                a, b = self.limites(t[fila])
                dentro = a < b
            else:
                bordes = self.cruces(t)
                fila = np.repeat(np.arange(t.size), bordes.shape[1] - 1)
                a, b = bordes[:, :-1].ravel(), bordes[:, 1:].ravel()
                dentro = (a < b) & self._entre_limites(interior(a, b), t[fila])
        return Intervalos(fila[dentro], a[dentro], b[dentro])

    def _entre_limites(self, exterior: Arreglo, interior: Arreglo) -> Arreglo:
        return (self._limite(0, exterior) <= interior) & (interior <= self._limite(1, exterior))

    def contiene(self, x: Arreglo, y: Arreglo) -> Arreglo:
        """Si cada punto está en la región o en su borde."""
        exterior, interior = (y, x) if self.exterior else (x, y)
        dentro = (exterior >= self.a) & (exterior <= self.b) & np.isfinite(x) & np.isfinite(y)
        dentro[dentro] = self._entre_limites(exterior[dentro], interior[dentro])
        return dentro
