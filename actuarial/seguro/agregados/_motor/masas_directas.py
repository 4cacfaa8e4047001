"""Las masas de una retícula que tapa el redondeo de la FFT, calculadas con sumas solo de positivos.

Un total como 1001 + 1001 + 1001 puede ser billones de veces menos probable que sus vecinos. Inclinar
la tabla no lo destaca de ellos; convolucionar sin restar sí conserva sus cifras, pero es más caro.
"""

import math
from typing import NamedTuple

import numpy as np

from actuarial._base.memoria import exclusivo
from actuarial._base.tipos import Arreglo
from actuarial.seguro.agregados._motor.cartera import Cartera
from actuarial.seguro.agregados._motor.frecuencias import Frecuencia
from actuarial.seguro.agregados._motor.terminos import Termino

#: Cuántos productos se gastan, como mucho: unas décimas de segundo.
_MAXIMO_DE_PRODUCTOS = 3e8
#: El costo fijo de desplazar un arreglo, en productos; y la tabla más larga, que ocupa 8 MB.
_LLAMADA, _MAXIMO_DE_PUNTOS = 2_000, 2**20
#: Saber qué totales son posibles cuesta un bit por punto, y en un producto caben unos tantos.
_BITS_POR_PRODUCTO = 30


class _Sumando(NamedTuple):
    """Hasta `copias` saltos, medidos en pasos. Si no hay `frecuencia`, son siempre tantos."""

    saltos: Arreglo
    masas: Arreglo
    copias: float
    frecuencia: Frecuencia | None = None

    def convoluciones(self, puntos: int) -> float:
        """Cuántos saltos hay que sumar: con más, el total se sale de la tabla o su masa es despreciable."""
        if self.frecuencia is None:
            return self.copias
        caben = (puntos - 1) // self.saltos[self.saltos > 0].min(initial=puntos)
        return min(caben, self.no_nulos()[0].max(initial=0)) if caben else 0

    def no_nulos(self) -> tuple[Arreglo, Arreglo]:
        """La distribución del número de saltos que no valen 0."""
        assert self.frecuencia
        cero, resto = self.masas[self.saltos == 0].sum(), self.masas[self.saltos > 0].sum()
        return self.frecuencia.coeficientes(float(cero), float(resto))

    def sumar_a(self, total: Arreglo) -> Arreglo:
        """Las masas de la suma de este sumando y `total`."""
        if not (veces := int(self.convoluciones(total.size))):
            return total * self.frecuencia.g(self.masas[self.saltos == 0].sum()) if self.frecuencia else total
        if self.frecuencia is None:
            for _ in range(veces):
                total = _convolucion(total, self.saltos, self.masas)
            return total
        n, masas = self.no_nulos()
        pesos = np.bincount(n[n <= veces].astype(np.int64), masas[n <= veces], veces + 1)
        saltos, masas = self.saltos[self.saltos > 0], self.masas[self.saltos > 0]
        salida = pesos[0] * total
        for peso in pesos[1:]:
            total = _convolucion(total, saltos, masas / masas.sum())
            salida += peso * total
        return salida


def _convolucion(total: Arreglo, saltos: Arreglo, masas: Arreglo) -> Arreglo:
    salida, caben = np.zeros(total.size), saltos < total.size
    for salto, masa in zip(saltos[caben].tolist(), masas[caben].tolist(), strict=True):
        salida[salto:] += masa * total[: total.size - salto]
    return salida


class MasasDirectas:
    """Las primeras masas de un total discreto cuyos montos son múltiplos de `paso`."""

    def __init__(self, terminos: list[Termino], paso: float) -> None:
        def en_pasos(valores: Arreglo) -> Arreglo:
            return np.rint(valores / paso).astype(np.int64)

        self._paso, self._inicio = paso, 0.0
        self._sumandos: list[_Sumando] = []
        self._tabla = np.empty(0)
        for t in terminos:
            (valores, masas), N = t.monto.atomos, t.frecuencia
            if isinstance(t, Cartera):
                self._sumandos += [
                    _Sumando(np.array([0, salto]), np.array([1 - q, q]), n)
                    for salto, q, n in zip(en_pasos(t.sumas)[t.cual], t.q, t.polizas, strict=True)
                ]
            elif N.fija:
                self._inicio += N.maximo * valores[0]
                self._sumandos.append(_Sumando(en_pasos(valores - valores[0]), masas, N.maximo))
            else:
                self._sumandos.append(_Sumando(en_pasos(valores), masas, N.maximo, N))

    @classmethod
    def si_son_pocos(cls, terminos: list[Termino], paso: float) -> "MasasDirectas | None":
        """`None` si hay tantas pólizas, montos o siniestros que ni una tabla corta sería barata."""
        piezas = sum(
            t.q.size * 10 if isinstance(t, Cartera) else t.monto.atomos.valores.size + t.frecuencia.media
            for t in terminos
        )
        return cls(terminos, paso) if piezas * _LLAMADA <= _MAXIMO_DE_PRODUCTOS else None

    def _indices(self, x: Arreglo) -> Arreglo:
        return np.rint((x - self._inicio) / self._paso)

    def _productos(self, puntos: int) -> float:
        desplazamientos = sum(
            s.convoluciones(puntos) * (np.count_nonzero(s.saltos < puntos) + 1) for s in self._sumandos
        )
        return desplazamientos * (puntos + _LLAMADA)

    @exclusivo
    def masas(self, x: Arreglo) -> Arreglo:
        """La masa en esos puntos de la retícula; NaN donde costaría demasiado."""
        k = self._indices(x)
        nuevos = k[(k >= self._tabla.size) & (k < _MAXIMO_DE_PUNTOS)]
        # Las tablas se duplican, para que pedir las masas de una en una no cueste una tabla por masa.
        for octava in np.unique(np.ceil(np.log2(nuevos + 1)))[::-1]:
            if self._productos(puntos := 2 ** int(octava)) <= _MAXIMO_DE_PRODUCTOS:
                tabla = np.r_[1.0, np.zeros(puntos - 1)]
                for sumando in self._sumandos:
                    tabla = sumando.sumar_a(tabla)
                self._tabla = tabla
                break
        masas, dentro = np.full(x.size, math.nan), (k >= 0) & (k < self._tabla.size)
        masas[dentro] = self._tabla[k[dentro].astype(np.int64)]
        return masas

    def imposibles(self, x: Arreglo) -> Arreglo:
        """Dónde es seguro que ninguna suma de montos da x. Si averiguarlo es caro, en ningún punto."""
        k = np.maximum(self._indices(x), 0)
        tope = int(k.max())
        repetidos = [
            (salto, int(min(s.copias, tope // salto)))
            for s in self._sumandos
            for salto in s.saltos[(s.saltos > 0) & (s.saltos <= tope)].tolist()
        ]
        desplazamientos = 1 + sum(copias.bit_length() for _, copias in repetidos)
        if desplazamientos * tope > _BITS_POR_PRODUCTO * _MAXIMO_DE_PRODUCTOS or tope > _MAXIMO_DE_PRODUCTOS:
            return np.zeros(x.size, dtype=bool)
        posibles, todos = 1, (2 << tope) - 1  # El bit k dice si se puede sumar k.
        for salto, copias in repetidos:
            lote = 1
            while copias:  # Con lotes de 1, 2, 4… copias se forma cualquier número de ellas.
                posibles |= (posibles << salto * min(lote, copias)) & todos
                copias, lote = max(copias - lote, 0), 2 * lote
        octetos = np.frombuffer(posibles.to_bytes(tope // 8 + 1, "little"), dtype=np.uint8)
        return (octetos[(k // 8).astype(np.int64)] >> (k % 8).astype(np.uint8)) & 1 == 0
