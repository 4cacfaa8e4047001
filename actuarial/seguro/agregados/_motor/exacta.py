"""Las sumas con ninguno o con un solo monto suelto, que no necesitan transformadas."""

from functools import cached_property

import numpy as np

from ...._base.tipos import Arreglo
from ...._numerico.medidas import UNIDAD, Enumerador, Medida, fusionar
from ...._numerico.redondeo import EPSILON
from .monto import Escalones, Monto
from .rejilla import Red
from .terminos import Termino

#: Las masas, entre la mayor, que separan un estrato de átomos del siguiente.
_ESTRATOS = 10.0 ** -np.array([20, 32, 64, 128])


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
        self.desplazadas: list[tuple[Medida, Monto]] = []
        con_sueltos = [i for i, (_, acompanantes) in enumerate(pares) if acompanantes.valores.size]
        for i in range(len(terminos) - 1, min(con_sueltos, default=len(terminos)) - 1, -1):
            (ninguno, acompanantes), monto = pares[i], terminos[i].monto
            pesos = enumerador.convolucion(enumerador.convolucion(previos[i], acompanantes), siguientes)
            atomos.append(enumerador.convolucion(pesos, monto.sueltos))
            if monto.continua and pesos.valores.size:
                self.desplazadas.append((pesos, monto))
            siguientes = enumerador.convolucion(siguientes, ninguno)
        if red:
            atomos = [Medida(red.valores(np.rint((v - red.origen) / red.paso)), m) for v, m in atomos]
        self.atomos = fusionar(*atomos)
        self.escalones = Escalones(self.atomos)
        self.omitida = enumerador.omitida
        self._masa = float(self.atomos.masas.sum() + sum(pesos.masas.sum() for pesos, _ in self.desplazadas))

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
        for estratos, monto in self._estratos:
            i = np.arange(x.size)
            for estrato, (atomos, pesos) in enumerate(estratos):
                if estrato:  # Los átomos ligeros solo cuentan donde lo ya sumado es diminuto.
                    cota = _cota(estratos[estrato:], monto, x[i], orden)
                    i = i[cota > 1e-17 * np.maximum(valor[i], 1e17 * despreciable)]
                filas = max(2**17 // atomos.size, 1)
                for lote in (i[j : j + filas] for j in range(0, i.size, filas)):
                    y, escala = x[lote, None] - atomos, np.repeat(np.abs(x[lote]), atomos.size)
                    suma, tamano = (
                        np.reshape(monto.continua_en(y.ravel(), orden, lado, escala), (2, *y.shape)) @ pesos
                    )
                    valor[lote] += suma
                    error[lote] += 4 * EPSILON * np.where(np.isfinite(tamano), tamano, 0.0)
        return valor, error

    @cached_property
    def _estratos(self) -> list[tuple[list[Medida], Monto]]:
        """Los átomos que acompañan a cada monto, por estratos de masas cada vez menores."""
        salida = []
        for (atomos, pesos), monto in self.desplazadas:
            nivel = np.searchsorted(-_ESTRATOS, -pesos / pesos.max()) * (atomos.size > 32)
            salida.append(([Medida(atomos[nivel == n], pesos[nivel == n]) for n in np.unique(nivel)], monto))
        return salida


def _cota(estratos: list[Medida], monto: Monto, x: Arreglo, orden: int) -> Arreglo:
    """Lo más que pueden aportar unos estratos. A una densidad se le concede un pico de 1e8 veces lo usual."""
    masa = sum(float(estrato.masas.sum()) for estrato in estratos)
    if orden < 2:
        return np.full(x.size, masa if orden else 1e8 * masa / monto.zona[1])
    lejos = max(float(np.abs(estrato.valores).max()) for estrato in estratos)
    return masa * (np.abs(x) + lejos + monto.media_absoluta)
