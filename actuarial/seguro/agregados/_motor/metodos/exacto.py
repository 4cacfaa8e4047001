r"""Método exacto: las sumas con un monto libre o con ninguno, que no necesitan transformadas.

Los átomos enumerados se convolucionan uno por uno, con sumas solo de positivos. Un monto continuo que
los acompaña queda desplazado a cada átomo $a_j$: su cola es $\sum_j m_j S_X(x-a_j)$. Aquí están todos
los saltos y las singularidades del total. El error es el redondeo.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from actuarial._base.memoria import perezoso
from actuarial._base.tipos import Arreglo
from actuarial._base.umbrales import EPSILON
from actuarial._numerico.arbol import Arbol
from actuarial._numerico.medidas import UNIDAD, Enumerador, Medida, SinPresupuesto, fusionar
from actuarial.seguro.agregados._motor.consulta import Cantidad, Consulta, Respuesta
from actuarial.seguro.agregados._motor.escalones import Escalones
from actuarial.seguro.agregados._motor.malla import SoporteReticular
from actuarial.seguro.agregados._motor.metodos.base import Metodo
from actuarial.seguro.agregados._motor.monto import Monto
from actuarial.seguro.agregados._motor.terminos import Termino

#: El error relativo de unas pocas operaciones.
_REDONDEO = 4 * EPSILON
#: Con menos átomos, o menos parejas de punto y átomo, la suma directa es más rápida que el árbol.
_ATOMOS_PARA_EL_ARBOL, _PAREJAS_PARA_EL_ARBOL = 100, 20_000
#: Cuántas parejas se evalúan a la vez, para que quepan en la memoria caché.
_PAREJAS_POR_LOTE = 2**17


class Intento(NamedTuple):
    """Cuántas parejas de átomos puede sumar una enumeración, y desde qué masa los conserva."""

    parejas: float
    umbral: float


class Desplazada:
    """La parte continua de un monto, desplazada a cada uno de los átomos de `pesos`."""

    def __init__(self, pesos: Medida, monto: Monto) -> None:
        self.pesos, self.monto = pesos, monto

    @perezoso
    def _arbol(self) -> Arbol:
        return Arbol(self.pesos)

    def responder(self, c: Consulta) -> Respuesta:
        """La densidad, la cola o el exceso de esta parte."""

        def en_cada_atomo(x: Arreglo, atomos: Arreglo) -> tuple[Arreglo, Arreglo]:
            y = x[:, None] - atomos
            colas = self.monto.continua_en(y.ravel(), c.cantidad, c.lado, np.repeat(np.abs(x), y.shape[1]))
            cola, restado = np.reshape(colas, (2, *y.shape))
            return cola, _REDONDEO * np.where(np.isfinite(restado), restado, 0.0)

        (atomos, masas), x = self.pesos, c.x
        # Una densidad no es monótona: podría esconder un pico entre los nodos del árbol.
        con_arbol = c.cantidad is not Cantidad.DENSIDAD and atomos.size > _ATOMOS_PARA_EL_ARBOL
        con_arbol &= atomos.size * x.size > _PAREJAS_PARA_EL_ARBOL
        salida, filas = np.empty((2, x.size)), 512 if con_arbol else max(_PAREJAS_POR_LOTE // atomos.size, 1)
        for lote in (slice(i, i + filas) for i in range(0, x.size, filas)):
            if con_arbol:
                salida[:, lote] = self._arbol.sumar(en_cada_atomo, x[lote], c.base[lote] + c.piso[lote])
            else:
                salida[:, lote] = np.array(en_cada_atomo(x[lote], atomos)) @ masas
        return Respuesta(*salida)


class Exacto(Metodo):
    """Los átomos del total, y la parte continua de cada monto desplazada a los átomos que la acompañan.

    Args:
        terminos: Los términos que se enumeran.
        enumerador: Quien hace las convoluciones; lanza `SinPresupuesto` si son demasiadas.
        reticula: La de los átomos, si la hay, para quitarles el redondeo de las sumas.
        inicial: Los átomos de otro sumando, ya enumerados.
    """

    nombre = "exacto"
    motivo = "los átomos se pueden enumerar y nunca se suman dos montos continuos"

    def __init__(
        self,
        terminos: list[Termino],
        enumerador: Enumerador,
        reticula: SoporteReticular | None,
        inicial: Medida = UNIDAD,
    ) -> None:
        pares = [termino.enumerar(enumerador) for termino in terminos]
        previos = [enumerador.podar(inicial)]
        for ninguno, _ in pares:
            previos.append(enumerador.convolucion(previos[-1], ninguno))
        atomos, siguientes = [previos[-1]], UNIDAD
        self.desplazadas: list[Desplazada] = []
        con_libres = [i for i, (_, acompanantes) in enumerate(pares) if acompanantes.valores.size]
        # El único monto libre viene del término i; los anteriores y los siguientes no aportan ninguno.
        for i in reversed(range(min(con_libres, default=len(terminos)), len(terminos))):
            (ninguno, acompanantes), monto = pares[i], terminos[i].monto
            pesos = enumerador.convolucion(enumerador.convolucion(previos[i], acompanantes), siguientes)
            atomos.append(enumerador.convolucion(pesos, monto.libres))
            if monto.continua and pesos.valores.size:
                self.desplazadas.append(Desplazada(pesos, monto))
            siguientes = enumerador.convolucion(siguientes, ninguno)
        if reticula:
            atomos = [Medida(reticula.mas_cercano(valores), masas) for valores, masas in atomos]
        self.atomos = fusionar(*atomos)
        self.escalones = Escalones(self.atomos)
        self.omitida = enumerador.omitida
        self._masa = float(self.atomos.masas.sum() + sum(d.pesos.masas.sum() for d in self.desplazadas))

    def responder(self, consulta: Consulta) -> Respuesta:
        x, cantidad = consulta.x, consulta.cantidad
        if cantidad is Cantidad.MASA:
            return Respuesta(self.escalones.masa(x), np.zeros(x.size))
        if cantidad is Cantidad.COLA and self._masa < EPSILON * consulta.piso.min(initial=1.0):
            return Respuesta(np.zeros(x.size), np.full(x.size, self._masa))
        valor = self.escalones.evaluar(x, cantidad, consulta.lado)
        error = _REDONDEO * valor
        for parte in self.desplazadas:
            suma, fallo = parte.responder(consulta._replace(base=valor))
            valor, error = valor + suma, error + fallo
        return Respuesta(valor, error)

    def restar_de(self, total: Respuesta, consulta: Consulta) -> Respuesta:
        """El resto, dada la respuesta de otro método para el total entero."""
        if (cuales := np.flatnonzero(np.isfinite(total.error))).size:
            total.valor[cuales] -= self.responder(consulta.parte(cuales)).valor
        return total


def enumerar(
    terminos: list[Termino],
    reticula: SoporteReticular | None,
    intentos: Sequence[Intento],
    inicial: Medida = UNIDAD,
) -> Exacto | None:
    """La parte exacta con todos los átomos enumerados; `None` si no hay presupuesto."""
    enumerados = [termino.enumerado() for termino in terminos]
    for parejas, umbral in intentos:
        try:
            return Exacto(
                enumerados, Enumerador(parejas, umbral, reticula and reticula.paso), reticula, inicial
            )
        except SinPresupuesto:
            continue
    return None
