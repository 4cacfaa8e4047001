"""Datos agrupados: de cada uno solo se sabe entre qué dos cortes cayó."""

import math
from typing import NamedTuple

import numpy as np

from actuarial._base import validacion as v
from actuarial._base.arreglos import donde
from actuarial._base.errores import ParametroInvalido
from actuarial._base.textos import texto
from actuarial._base.tipos import Arreglo, Funcion, Valores
from actuarial.aplicaciones._muestra import Muestra, frecuencias_validas, muestra


def cortes_validos(cortes: Valores) -> Arreglo:
    """Comprueba que los cortes crezcan."""
    c = v.vector("cortes", cortes, infinito=True)
    if (vacios := c[1:] <= c[:-1]).any():
        i = int(vacios.argmax())
        raise ParametroInvalido(
            f"El grupo {i}, contando desde 0, está vacío: iría de cortes[{i}]={texto(c[i])} a "
            f"cortes[{i + 1}]={texto(c[i + 1])}. Escribe los cortes de menor a mayor y sin repetirlos."
        )
    return c


class Grupos(NamedTuple):
    """`veces[j]` datos cayeron en `(cortes[j], cortes[j + 1]]`, y `truncado` es su deducible."""

    cortes: Arreglo
    veces: Arreglo
    truncado: float

    @property
    def n(self) -> int:
        return int(self.veces.sum())

    def representantes(self, conteo: bool) -> Muestra:
        """Un valor de cada grupo. No entra en la verosimilitud: solo indica por dónde empezar a buscar."""
        a, b = self.cortes[:-1], self.cortes[1:]
        if conteo:
            x = np.where(np.isfinite(b), np.floor(b), np.floor(a) + 1)
        else:
            finitos = self.cortes[np.isfinite(self.cortes)]
            ancho = float(np.diff(finitos).min()) if finitos.size > 1 else abs(finitos[0]) or 1.0
            primero = finitos[0] / 2 if finitos[0] > 0 else finitos[0] - ancho
            bordes = np.clip(self.cortes, primero, finitos[-1] + ancho)
            x = (bordes[:-1] + bordes[1:]) / 2
        return muestra(x, frecuencias=self.veces)

    def desajuste(self, log_s: Funcion) -> float:
        """La log-verosimilitud media, cambiada de signo, si ln P(X > x) es esa función."""
        puntos, llenos = np.append(self.truncado, self.cortes), self.veces > 0
        logaritmos = donde(np.isfinite(puntos), log_s, puntos, np.where(puntos < 0, 0, -np.inf))
        desde, hasta = logaritmos[1:-1][llenos], logaritmos[2:][llenos]
        return float(logaritmos[0] - self.veces[llenos] @ (desde + np.log(-np.expm1(hasta - desde))) / self.n)

    def remuestrear(self, rng: "np.random.Generator") -> "Grupos":
        """Otra muestra del mismo tamaño, sacada de esta con reemplazo."""
        return self._replace(veces=rng.multinomial(self.n, self.veces / self.veces.sum()).astype(float))

    def posiciones(self) -> tuple[Arreglo, Arreglo]:
        """Los cortes que tienen datos a ambos lados, y la proporción que pasa de cada uno."""
        pasan = 1 - np.cumsum(self.veces) / self.n
        interiores = (pasan > 0) & (pasan < 1)
        return self.cortes[1:][interiores], pasan[interiores]


def grupos(cortes: Valores, frecuencias: Valores, truncado_en: float | None) -> Grupos:
    """Comprueba los argumentos de una tabla de datos agrupados."""
    c, veces = cortes_validos(cortes), v.vector("frecuencias", frecuencias)
    if c.size != veces.size + 1 or veces.size < 2:
        raise ParametroInvalido(
            f"Hacen falta dos grupos o más, y un corte más que grupos, pero hay {veces.size} frecuencias y "
            f"{c.size} cortes. Incluye los dos extremos: cortes=[0, 1000, 2000, math.inf] son tres grupos."
        )
    d = -math.inf if truncado_en is None else v.real("truncado_en", truncado_en)
    if d > c[0]:
        raise v.invalido("truncado_en", d, f"ser como mucho el primer corte, {texto(c[0])}")
    return Grupos(c, frecuencias_validas(veces, veces), d)
