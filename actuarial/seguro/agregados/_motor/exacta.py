"""Las sumas con ninguno o con un solo monto suelto, que no necesitan transformadas."""

import numpy as np

from ...._base.tipos import Arreglo
from ...._numerico.medidas import UNIDAD, Enumerador, Medida, fusionar
from ...._numerico.redondeo import EPSILON
from .monto import Escalones, Monto
from .rejilla import Red
from .terminos import Termino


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
        for (atomos, pesos), monto in self.desplazadas:
            filas = max(2**18 // atomos.size, 1)
            for lote in (slice(i, i + filas) for i in range(0, x.size, filas)):
                y, escala = x[lote, None] - atomos, np.repeat(np.abs(x[lote]), atomos.size)
                suma, tamano = (
                    np.reshape(monto.continua_en(y.ravel(), orden, lado, escala), (2, *y.shape)) @ pesos
                )
                valor[lote] += suma
                error[lote] += 4 * EPSILON * np.where(np.isfinite(tamano), tamano, 0.0)
        return valor, error
