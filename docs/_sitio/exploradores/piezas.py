"""Con qué se describe un explorador, y el cálculo de todos sus cuadros.

Los rótulos son texto llano con fórmulas entre `$…$`.
"""

import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import product
from math import inf, isnan, prod
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

LADO = 1000
"""Cada panel se dibuja en un cuadrado de este lado, con coordenadas enteras, que el navegador estira."""
MAXIMO_DE_CUADROS = 500


class Mando(NamedTuple):
    """Un deslizador, con los valores en que puede detenerse."""

    rotulo: str
    valores: Sequence[float]
    inicial: float
    formato: str = "g"


class Lectura(NamedTuple):
    """Una cifra que acompaña al dibujo."""

    rotulo: str
    formato: str


class Serie(NamedTuple):
    """Un trazo; `color` es el número de una serie de la paleta, o `None` para el gris."""

    rotulo: str
    color: int | None
    estilo: Literal["linea", "rayas", "puntos", "area", "marca"] = "linea"


class Eje(NamedTuple):
    """Un eje fijo, que va de su primera marca a la última."""

    rotulo: str
    marcas: Sequence[float]
    logaritmico: bool = False

    def fraccion(self, valores: ArrayLike) -> np.ndarray:
        puntos = np.append(np.asarray(valores, dtype=float), [self.marcas[0], self.marcas[-1]])
        if self.logaritmico:
            with np.errstate(divide="ignore"):
                puntos = np.log(puntos)
        return (puntos[:-2] - puntos[-2]) / (puntos[-1] - puntos[-2])


class Panel(NamedTuple):
    y: Eje
    series: Sequence[Serie]
    alternativo: str


class Cuadro(NamedTuple):
    """Un par `(x, y)` por serie, panel tras panel, y un número por lectura, o `None` si no existe."""

    trazos: Sequence[tuple[ArrayLike, ArrayLike]]
    lecturas: Sequence[Any]


@dataclass(frozen=True)
class Explorador:
    """`cuadro` recibe un valor de cada mando. Los paneles se apilan y comparten el eje `x`."""

    titulo: str
    mandos: Sequence[Mando]
    x: Eje
    paneles: Sequence[Panel]
    lecturas: Sequence[Lectura]
    cuadro: Callable[..., Cuadro]


def cifra(valor: float | None, formato: str) -> str:
    """El número como se escribe en el curso."""
    if valor is None:
        return "no existe"
    if isnan(valor):
        raise ValueError("una lectura vale nan")
    texto = "∞" if valor == inf else format(valor, formato)
    return texto.replace(",", "\u202f").replace("%", "\u00a0%").replace("-", "−")


def camino(x: np.ndarray, y: np.ndarray, estilo: str) -> str:
    """El atributo `d` de un trazo dado en fracciones de sus ejes. Lo infinito sale por el borde."""
    if x.shape != y.shape or np.isnan([x, y]).any():
        raise ValueError("un trazo tiene valores nan, o distinto número de abscisas que de ordenadas")
    if not x.size:
        return ""
    if estilo == "area":
        x, y = np.r_[x[0], x, x[-1]], np.r_[0, y, 0]
    puntos = np.rint(LADO * np.clip([x, 1 - y], -9, 10)).astype(int).T
    pasos = " ".join(map(str, np.diff(puntos, axis=0).ravel())).replace(" -", "-")
    return f"M{puntos[0, 0]} {puntos[0, 1]}l{pasos or '.01 0'}"


def _eje(eje: Eje) -> dict[str, Any]:
    textos = [cifra(marca, "g") for marca in eje.marcas]
    return {"rotulo": eje.rotulo, "marcas": list(zip(eje.fraccion(eje.marcas).tolist(), textos, strict=True))}


def calcular(explorador: Explorador) -> str:
    """El explorador en JSON, con un cuadro por combinación de los mandos; el último varía más deprisa."""
    mandos = explorador.mandos
    if (cuantos := prod(len(mando.valores) for mando in mandos)) > MAXIMO_DE_CUADROS:
        raise ValueError(f"los mandos dan {cuantos} cuadros, y el máximo es {MAXIMO_DE_CUADROS}")
    for mando in mandos:
        if mando.inicial not in mando.valores:
            raise ValueError(f"el valor inicial de «{mando.rotulo}», {mando.inicial}, no es uno de los suyos")
    series = [(panel.y, serie.estilo) for panel in explorador.paneles for serie in panel.series]
    caminos: dict[str, int] = {}  # un trazo que se repite entre cuadros se guarda una vez
    cuadros = []
    for valores in product(*(mando.valores for mando in mandos)):
        cuadro = explorador.cuadro(*valores)
        trazos = [
            caminos.setdefault(camino(explorador.x.fraccion(x), eje.fraccion(y), estilo), len(caminos))
            for (eje, estilo), (x, y) in zip(series, cuadro.trazos, strict=True)
        ]
        pares = zip(cuadro.lecturas, explorador.lecturas, strict=True)
        cuadros.append([trazos, [cifra(valor, lectura.formato) for valor, lectura in pares]])
    return json.dumps(
        {
            "titulo": explorador.titulo,
            "mandos": [
                {
                    "rotulo": mando.rotulo,
                    "textos": [cifra(valor, mando.formato) for valor in mando.valores],
                    "inicial": list(mando.valores).index(mando.inicial),
                }
                for mando in mandos
            ],
            "x": _eje(explorador.x),
            "paneles": [panel._asdict() | {"y": _eje(panel.y)} for panel in explorador.paneles],
            "lecturas": [lectura.rotulo for lectura in explorador.lecturas],
            "caminos": list(caminos),
            "cuadros": cuadros,
        }
    )
