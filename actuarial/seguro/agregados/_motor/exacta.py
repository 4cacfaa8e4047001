"""Las sumas con ninguno o con un solo monto suelto, que no necesitan transformadas."""

from functools import cached_property

import numpy as np

from ...._base.tipos import Arreglo, Valores
from ...._numerico.medidas import UNIDAD, Enumerador, Medida, fusionar
from ...._numerico.redondeo import EPSILON
from .monto import Escalones, Monto
from .rejilla import Red
from .terminos import Termino

#: Las masas, entre la mayor, que separan un estrato de átomos del siguiente.
_ESTRATOS = 10.0 ** -np.array([20, 32, 64, 128])


class Desplazada:
    """La parte continua de un monto, desplazada a cada uno de los átomos de `pesos`."""

    def __init__(self, pesos: Medida, monto: Monto) -> None:
        self.pesos, self.monto = pesos, monto

    @cached_property
    def _estratos(self) -> list[Medida]:
        """Los átomos, en grupos de masas cada vez menores."""
        atomos, masas = self.pesos
        nivel = np.searchsorted(-_ESTRATOS, -masas / masas.max()) * (atomos.size > 32)
        return [Medida(atomos[nivel == n], masas[nivel == n]) for n in np.unique(nivel)]

    def evaluar(self, x: Arreglo, orden: int, lado: int, base: Valores = 0.0) -> tuple[Arreglo, Arreglo]:
        """Como `Exacta.evaluar`. Omite los átomos que no pesan frente al valor más `base`."""
        valor, error = np.zeros((2, x.size))
        for n, (atomos, masas) in enumerate(self._estratos):
            i = np.flatnonzero(self._cota(n, x, orden) > 1e-17 * (valor + base)) if n else np.arange(x.size)
            filas = max(2**17 // atomos.size, 1)
            for lote in (i[j : j + filas] for j in range(0, i.size, filas)):
                y, escala = x[lote, None] - atomos, np.repeat(np.abs(x[lote]), atomos.size)
                colas = self.monto.continua_en(y.ravel(), orden, lado, escala)
                suma, tamano = np.reshape(colas, (2, *y.shape)) @ masas
                valor[lote] += suma
                error[lote] += 4 * EPSILON * np.where(np.isfinite(tamano), tamano, 0.0)
        return valor, error

    def _cota(self, estrato: int, x: Arreglo, orden: int) -> Arreglo | float:
        """Lo más que puede aportar un estrato. A una densidad se le concede un pico de 1e8 veces lo usual."""
        atomos, masas = self._estratos[estrato]
        if orden < 2:
            return masas.sum() * (1.0 if orden else 1e8 / self.monto.zona[1])
        return masas.sum() * (np.abs(x) + np.abs(atomos).max() + self.monto.media_absoluta)


class Exacta:
    """Los átomos del total, y la parte continua de cada monto desplazada a los átomos que la acompañan.

    Args:
        terminos: Los términos que se enumeran.
        enumerador: Quien hace las convoluciones; lanza `SinPresupuesto` si son demasiadas.
        red: La retícula de los átomos, si la hay, para quitarles el redondeo de las sumas.
        inicial: La ley de otro sumando discreto, ya enumerada.
    """

    def __init__(
        self, terminos: list[Termino], enumerador: Enumerador, red: Red | None, inicial: Medida = UNIDAD
    ) -> None:
        pares = [termino.enumerar(enumerador) for termino in terminos]
        previos = [inicial]
        for ninguno, _ in pares:
            previos.append(enumerador.convolucion(previos[-1], ninguno))
        atomos, siguientes = [previos[-1]], UNIDAD
        self.desplazadas: list[Desplazada] = []
        con_sueltos = [i for i, (_, acompanantes) in enumerate(pares) if acompanantes.valores.size]
        for i in range(len(terminos) - 1, min(con_sueltos, default=len(terminos)) - 1, -1):
            (ninguno, acompanantes), monto = pares[i], terminos[i].monto
            pesos = enumerador.convolucion(enumerador.convolucion(previos[i], acompanantes), siguientes)
            atomos.append(enumerador.convolucion(pesos, monto.sueltos))
            if monto.continua and pesos.valores.size:
                self.desplazadas.append(Desplazada(pesos, monto))
            siguientes = enumerador.convolucion(siguientes, ninguno)
        if red:
            atomos = [Medida(red.valores(np.rint((v - red.origen) / red.paso)), m) for v, m in atomos]
        self.atomos = fusionar(*atomos)
        self.escalones = Escalones(self.atomos)
        self.omitida = enumerador.omitida
        self._masa = float(
            self.atomos.masas.sum() + sum(parte.pesos.masas.sum() for parte in self.desplazadas)
        )

    def evaluar(
        self, x: Arreglo, orden: int, lado: int, despreciable: float = 0.0
    ) -> tuple[Arreglo, Arreglo]:
        """La densidad (orden 0), la cola (1) o su integral (2), y su error."""
        valor = np.zeros(x.size)
        if self._masa < despreciable:
            return valor, valor + self._masa
        if orden:
            valor += self.escalones.cola(x, lado) if orden == 1 else self.escalones.exceso(x, lado)
        error = 4 * EPSILON * valor
        for parte in self.desplazadas:
            suma, fallo = parte.evaluar(x, orden, lado, valor + 1e17 * despreciable)
            valor, error = valor + suma, error + fallo
        return valor, error
