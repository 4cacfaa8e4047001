"""Las sumas con ninguno o con un solo monto suelto, que no necesitan transformadas."""

import numpy as np

from actuarial._base.memoria import perezoso
from actuarial._base.tipos import Arreglo, Valores
from actuarial._numerico.arbol import Arbol
from actuarial._numerico.medidas import UNIDAD, Enumerador, Medida, fusionar
from actuarial._numerico.redondeo import EPSILON
from actuarial.seguro.agregados._motor.monto import Escalones, Monto
from actuarial.seguro.agregados._motor.rejilla import Red
from actuarial.seguro.agregados._motor.terminos import Termino


class Desplazada:
    """La parte continua de un monto, desplazada a cada uno de los átomos de `pesos`."""

    def __init__(self, pesos: Medida, monto: Monto) -> None:
        self.pesos, self.monto = pesos, monto

    @perezoso
    def _arbol(self) -> Arbol:
        return Arbol(self.pesos)

    def evaluar(self, x: Arreglo, orden: int, lado: int, base: Valores = 0.0) -> tuple[Arreglo, Arreglo]:
        """Como `Exacta.evaluar`, con un error pequeño frente al valor más `base`."""

        def nucleo(x: Arreglo, atomos: Arreglo) -> tuple[Arreglo, Arreglo]:
            y = x[:, None] - atomos
            colas = self.monto.continua_en(y.ravel(), orden, lado, np.repeat(np.abs(x), y.shape[1]))
            cola, tamano = np.reshape(colas, (2, *y.shape))
            return cola, 4 * EPSILON * np.where(np.isfinite(tamano), tamano, 0.0)

        (atomos, masas), base = self.pesos, np.zeros(x.size) + base
        # Una densidad no es monótona: podría esconder un pico entre los nodos del árbol.
        con_arbol = orden and atomos.size > 100 and atomos.size * x.size > 20_000
        salida, filas = np.empty((2, x.size)), 512 if con_arbol else max(2**17 // atomos.size, 1)
        for lote in (slice(i, i + filas) for i in range(0, x.size, filas)):
            if con_arbol:
                salida[:, lote] = self._arbol.sumar(nucleo, x[lote], base[lote])
            else:
                salida[:, lote] = np.array(nucleo(x[lote], atomos)) @ masas
        return salida[0], salida[1]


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
