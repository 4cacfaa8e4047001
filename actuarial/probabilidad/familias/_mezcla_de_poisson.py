"""Las probabilidades de una Poisson mixta con una intensidad cualquiera.

En la escala √λ, la masa de Poisson de k es una campana de ancho fijo en torno a √k. Para cada bloque
de enteros se cambia la intensidad por nodos de Gauss en esa ventana; fuera de ella bastan F y S.
"""

import math
from typing import NamedTuple

import numpy as np

from actuarial._base.arreglos import en_un_punto
from actuarial._base.memoria import perezoso
from actuarial._base.tipos import Arreglo, Funcion
from actuarial._numerico.paneles import partir, regla_de_gauss
from actuarial._numerico.redondeo import arriba
from actuarial.probabilidad.distribucion import Distribucion
from actuarial.probabilidad.familias._incompletas import exceso_gamma, gamma_incompleta, log_poisson, segun

_BLOQUE = 256
_BLOQUES_GUARDADOS = 4096
#: A esta distancia en √λ, la masa de Poisson es menor que 1e-300.
_VENTANA = 27
#: Desde aquí, la dispersión de Poisson no se nota junto a la de la intensidad.
_ENORME = 1e15
_NIVELES = 10.0 ** -np.arange(15, 301, 15)


class BloqueDeEnteros(NamedTuple):
    """En enteros consecutivos k: P(N = k), F(k), S(k), E[min(N, k)] y E[(N − k)₊]."""

    masa: Arreglo
    hasta: Arreglo
    mas_de: Arreglo
    limitada: Arreglo
    exceso: Arreglo


class MezclaDePoisson:
    """Calcula y guarda los bloques que se van pidiendo."""

    def __init__(self, intensidad: Distribucion) -> None:
        self._L = intensidad
        self._bloques: dict[float, BloqueDeEnteros] = {}

    def columna(self, nombre: str, k: Arreglo) -> Arreglo:
        """Uno de los campos de `BloqueDeEnteros`, en unos enteros no negativos."""
        salida, L = np.empty(k.size), self._L
        if (enorme := k >= _ENORME).any():
            n = L._nucleo
            limites: tuple[Funcion, ...] = (n.pdf, n.cdf, n.sf, n.limitada, n.stop_loss)
            salida[enorme] = limites[BloqueDeEnteros._fields.index(nombre)](k[enorme])
        orden = np.argsort(k)[: k.size - enorme.sum()]
        inicios, cortes = np.unique(k[orden] // _BLOQUE * _BLOQUE, return_index=True)
        for inicio, i in zip(inicios.tolist(), np.split(orden, cortes[1:]), strict=False):
            if (bloque := self._bloques.get(inicio)) is None:
                if len(self._bloques) >= _BLOQUES_GUARDADOS:
                    self._bloques.clear()
                bloque = self._bloques[inicio] = self._calcular(inicio)
            salida[i] = getattr(bloque, nombre)[(k[i] - inicio).astype(int)]
        return salida

    @perezoso
    def _bordes(self) -> Arreglo:
        """Paneles en los que la densidad de la intensidad es suave."""
        L = self._L
        bordes = np.r_[
            L._nucleo.particion, L._nucleo.cuantil(_NIVELES[:2]), L._nucleo.cuantil(_NIVELES, superior=True)
        ]
        bordes = np.unique(
            np.clip(np.r_[bordes, 2.0 ** np.arange(-8, 52)], L._nucleo.soporte[0], L._nucleo.soporte[1])
        )
        bordes = bordes[bordes <= 8 * _ENORME]
        if bordes.size < 2:
            return bordes
        return partir(lambda x: np.nan_to_num(L._nucleo.pdf(x), posinf=0), bordes, local=True).bordes

    def _nodos(self, raices: Arreglo) -> tuple[Arreglo, Arreglo]:
        """Valores y pesos que sustituyen a la intensidad entre la primera raíz y la última."""
        L, desde, hasta = self._L, raices[0] ** 2, raices[-1] ** 2
        valores, masas = L._nucleo.atomos
        dentro = ((valores > arriba(desde)) | (desde == 0)) & (valores <= arriba(hasta))
        valores, masas = valores[dentro], masas[dentro]
        if not L._tiene_densidad:
            return valores, masas
        bordes = np.clip(np.r_[raices**2, self._bordes], desde, hasta)
        bordes = np.unique(np.clip(bordes, *L._nucleo.soporte))
        if bordes.size < 2:
            return valores, masas
        (t, pesos), a, b = regla_de_gauss(20), bordes[:-1], bordes[1:]
        x = a[:, None] + (b - a)[:, None] * t
        pesos = np.nan_to_num(L._nucleo.pdf(x.ravel()), posinf=0).reshape(x.shape) * pesos * (b - a)[:, None]
        # Cada panel lleva su masa exacta, aunque la densidad se dispare en él.
        exacta, suma = L._masa_formula(a, b), pesos.sum(axis=1)
        ajustados = np.where(suma[:, None] > 0, pesos / suma[:, None], 1 / t.size) * exacta[:, None]
        pesos = np.where(L._nucleo.pmf(b)[:, None] == 0, ajustados, pesos)
        return np.r_[valores, x[pesos > 0]], np.r_[masas, pesos[pesos > 0]]

    def _calcular(self, inicio: float) -> BloqueDeEnteros:
        L, fin = self._L, inicio + _BLOQUE
        raices = np.arange(max(math.sqrt(inicio) - _VENTANA, 0), math.sqrt(fin) + _VENTANA, 0.5)
        desde, hasta = raices[0] ** 2, raices[-1] ** 2
        x, pesos = self._nodos(raices)
        k, centro = np.arange(inicio, fin), inicio + _BLOQUE / 2
        en_cero, x, pesos = pesos[x == 0].sum(), x[x > 0], pesos[x > 0]
        # ln p(k, λ) = ln p(k, c) + (k − c) ln(λ/c) + ln p(c, λ) − ln p(c, c): un solo producto exterior.
        por_nodo = log_poisson(centro, x) - log_poisson(centro, centro) + np.log(pesos)
        pendiente = np.log(x / centro)
        sondas = np.outer(np.linspace(-_BLOQUE / 2, _BLOQUE / 2, 33), pendiente) + por_nodo
        pesa = (sondas > sondas.max(axis=1, keepdims=True, initial=-np.inf) - 70).any(axis=0)
        pesa |= (x >= inicio) & (x <= fin)
        # Un nodo que no pesa en ninguna masa del bloque queda entero a un lado de él.
        bajo, alto = ~pesa & (x < centro), ~pesa & (x >= centro)
        debajo, limitada = pesos[bajo].sum(), pesos[bajo] @ x[bajo]
        encima = pesos[alto].sum() + (fuera := en_un_punto(L._nucleo.sf, hasta))
        exceso = (
            pesos[alto] @ (x[alto] - fin) + en_un_punto(L._nucleo.stop_loss, hasta) + (hasta - fin) * fuera
        )
        x, pesos, pendiente, por_nodo = x[pesa], pesos[pesa], pendiente[pesa], por_nodo[pesa]
        por_entero, masa = log_poisson(k, centro)[:, None], np.zeros(_BLOQUE)
        for i in range(0, x.size, 256):
            logaritmos = np.outer(k - centro, pendiente[i : i + 256]) + por_nodo[i : i + 256] + por_entero
            masa += np.exp(logaritmos, where=logaritmos > -707, out=np.zeros_like(logaritmos)).sum(axis=1)
        if inicio:
            debajo += pesos @ gamma_incompleta(inicio, x, 1) + en_cero
            limitada += pesos @ (np.minimum(x, inicio) - self._exceso_menor(inicio, x)) + inicio * encima
        else:
            masa[0] += en_cero
        if desde:
            debajo += en_un_punto(L._nucleo.cdf, desde)
            limitada += en_un_punto(L._nucleo.limitada, desde) - desde * en_un_punto(L._nucleo.sf, desde)
        mas_de = pesos @ gamma_incompleta(fin, x, -1) + encima + np.r_[np.cumsum(masa[:0:-1])[::-1], 0.0]
        exceso += pesos @ exceso_gamma(fin, x, -1)
        return BloqueDeEnteros(
            masa,
            debajo + np.cumsum(masa),
            mas_de,
            limitada + np.r_[0.0, np.cumsum(mas_de[:-1])],
            exceso + np.cumsum(mas_de[::-1])[::-1],
        )

    @staticmethod
    def _exceso_menor(k: float, x: Arreglo) -> Arreglo:
        """min(λ, k) − E[min(N, k)], con N de Poisson de media λ."""
        return segun(x < k, lambda x: exceso_gamma(k, x, -1), lambda x: exceso_gamma(k, x, 1), x)
