"""La distribución de un total: qué métodos se le aplican, en qué orden, y cuál responde en cada punto."""

import copy
import math
from collections.abc import Callable, Sequence

import numpy as np

from actuarial._base.memoria import perezoso
from actuarial._base.tipos import TOL_AGREGADO, Arreglo, Valores
from actuarial._base.umbrales import MASA_DESPRECIABLE, MINIMO_FIABLE
from actuarial._numerico.medidas import Enumerador, Medida
from actuarial.seguro.agregados._motor.consulta import (
    DERECHA,
    META,
    Cantidad,
    Consulta,
    Lado,
    Respuesta,
)
from actuarial.seguro.agregados._motor.geometria import Geometria, reticula_de
from actuarial.seguro.agregados._motor.masas_directas import MasasDirectas
from actuarial.seguro.agregados._motor.metodos.base import Metodo
from actuarial.seguro.agregados._motor.metodos.cola_pesada import ColaPesada
from actuarial.seguro.agregados._motor.metodos.convolucion import Convolucion
from actuarial.seguro.agregados._motor.metodos.exacto import Exacto, Intento, enumerar
from actuarial.seguro.agregados._motor.metodos.fourier import Fourier
from actuarial.seguro.agregados._motor.metodos.reticular import Reticular
from actuarial.seguro.agregados._motor.partes import juntar
from actuarial.seguro.agregados._motor.terminos import Termino

#: Enumerar cuesta una décima de microsegundo por pareja de átomos. El intento rápido tarda lo que una
#: FFT pequeña; los otros, décimas de segundo, y el último renuncia a la cola remota.
_RAPIDO = Intento(4e4, MASA_DESPRECIABLE)
_A_FONDO = (Intento(1e6, MASA_DESPRECIABLE), Intento(3e6, 1e-22))
#: A una gráfica no le hacen falta los átomos que no se ven.
_PARA_DIBUJAR, _CELDAS_PARA_DIBUJAR = (Intento(1e6, 1e-9),), 2**13
#: Si la parte exacta pesa menos que esto, hay unos cincuenta montos libres o más, y el total es suave.
_PARTE_EXACTA_INVISIBLE = 1e-20
#: Con la masa repartida entre menos montos, el total ondula aunque haya muchos siniestros.
_MONTOS_VARIADOS = 20
#: Desviaciones estándar, en pasos de la retícula. Hasta la primera, listar todos los átomos tarda
#: milisegundos; hasta la segunda, segundos.
_DESVIACION_PEQUENA, _DESVIACION_LISTABLE = 2_000, 87_000
#: Cuántos átomos se listan, como mucho, al recorrer las colas.
_MAXIMO_DE_ATOMOS = 2**23
#: Más masas que estas, pedidas a la vez, son una tabla: se leen junto a la mayor, y no una por una.
_MASAS_SUELTAS = 20


class Total:
    """Evalúa la distribución de una suma de términos, siempre con su error absoluto y sin avisar.

    Attributes:
        exacto: La parte exacta. Si se pudieron enumerar todos los átomos, los tiene todos.
        con_resto: Si hay sumas con dos o más montos libres.
        listable: Si tiene retícula, y recorrerla entera tarda segundos como mucho.
        en_reticula: Si el resto se presenta como átomos en una retícula. Si no, como una densidad.
        metodos: Los que se prueban, en orden.
    """

    def __init__(self, terminos: list[Termino], intentos: Sequence[Intento] = ()) -> None:
        reticula = reticula_de(terminos)
        self.discreto = not any(t.monto.continua for t in terminos)
        self.geometria = Geometria(terminos, reticula if self.discreto else None)
        self._reticular = Reticular.si_cabe(self.geometria)
        exacto = None
        if self.geometria.con_atomos_libres:
            exacto = (
                enumerar(terminos, reticula, intentos or self._intentos()) or self._enumerar_por_separado()
            )
        if exacto:
            self.geometria, self._reticular = Geometria([t.enumerado() for t in terminos], None), None
        self.exacto = exacto or Exacto(
            terminos, Enumerador(math.inf, MASA_DESPRECIABLE), self.geometria.reticula
        )
        self.con_resto = bool(self.geometria.partes.varios > 0)
        self.listable = self.geometria.desviacion_en_pasos <= _DESVIACION_LISTABLE
        self.en_reticula = self.con_resto and (
            self.listable or bool(self._reticular and not self._es_suave())
        )
        #: La probabilidad que ningún método ve: masas podadas y colas sin tabular.
        self.omitida = self.exacto.omitida + sum(t.omitida for t in terminos)
        self.metodos = self._elegir_metodos()

    @classmethod
    def para_dibujar(cls, terminos: list[Termino]) -> "Total":
        """El total con la precisión de una gráfica."""
        total = cls(terminos, _PARA_DIBUJAR)
        return (
            total if total.con_pocos_atomos or not total.con_resto else total.suavizado(_CELDAS_PARA_DIBUJAR)
        )

    def _elegir_metodos(self) -> list[Metodo]:
        if not self.con_resto:
            return [self.exacto]
        fourier = Fourier(self.geometria, self.exacto)
        if self._reticular:
            return [self._reticular, fourier] if self.en_reticula else [fourier, self._reticular]
        cola_pesada = ColaPesada(self.geometria, self.exacto) if self.geometria.cola_pesada else None
        convolucion = Convolucion.si_son_dos(self.geometria, self.exacto)
        if convolucion and convolucion.pesadas_por_ambos_lados:
            return [convolucion, fourier]
        return [metodo for metodo in (cola_pesada, fourier, convolucion) if metodo]

    def responder(self, consulta: Consulta) -> tuple[Respuesta, Arreglo]:
        """La respuesta y, para cada punto, el lugar en `metodos` del que la dio."""
        (valor, error), quien = _el_primero_que_baste(consulta, [m.responder for m in self.metodos])
        if self.omitida and consulta.cantidad is Cantidad.COLA:
            error = error + self.omitida
        elif self.omitida and consulta.cantidad is Cantidad.EXCESO:
            error = error + self.omitida * (np.abs(consulta.x) + self.geometria.escala)
        return Respuesta(np.maximum(valor, 0.0), error), quien

    def cola(self, x: Arreglo, lado: Lado = DERECHA, piso: Valores = 0.0) -> Respuesta:
        """P(S > x) o, por la izquierda, P(S ≤ x)."""
        return self.responder(Consulta.de(x, Cantidad.COLA, lado, piso))[0]

    def exceso(self, x: Arreglo) -> Respuesta:
        """E[(S − x)₊], si la media es finita."""
        return self.responder(Consulta.de(x, Cantidad.EXCESO))[0]

    def densidad(self, x: Arreglo, meta: float = META) -> Respuesta:
        """La densidad. Junto a sus esquinas la mejora `densidad.py`."""
        return self.responder(Consulta.de(x, Cantidad.DENSIDAD, meta=meta))[0]

    def masa(self, x: Arreglo) -> Respuesta:
        """P(S = x), también si x es uno de los átomos que en lo demás se tratan como densidad."""
        if self.con_resto and self.geometria.reticula:
            return self.responder(Consulta.de(x, Cantidad.MASA))[0]
        dudosos = (x > self.geometria.soporte[0]) & (self.masa_sin_listar > TOL_AGREGADO)
        return Respuesta(self.exacto.escalones.masa(x), np.where(dudosos, math.inf, 0.0))

    def masa_afinada(self, x: Arreglo) -> Respuesta:
        """Como `masa`, pero recalcula las que tapa el redondeo de la retícula, o lo cuenta en su error."""
        if not (self.en_reticula and self._reticular):
            return self.masa(x)
        (valor, error), redondeo = self._reticular.masas(Consulta.de(x, Cantidad.MASA))
        dudosas = np.flatnonzero(
            np.maximum(redondeo, error) > TOL_AGREGADO * np.maximum(valor, MINIMO_FIABLE)
        )
        if dudosas.size and self._directas:
            nuevas = self._directas.masas(x[dudosas])
            hechas = ~np.isnan(nuevas)
            valor[dudosas[hechas]], error[dudosas[hechas]] = nuevas[hechas], 0.0
            dudosas = dudosas[~hechas]
        if (lejanas := np.isinf(error)).any():  # Ninguna tabla las alcanza, y pasan al método siguiente.
            valor[lejanas], error[lejanas] = self.masa(x[lejanas])
            dudosas = dudosas[~lejanas[dudosas]]
        if x.size > _MASAS_SUELTAS:
            dudosas = dudosas[redondeo[dudosas] > TOL_AGREGADO * valor.max()]
        if dudosas.size and self._directas and not valor[dudosas].all():
            dudosas = dudosas[~self._directas.imposibles(x[dudosas])]
        error[dudosas] = redondeo[dudosas]
        return Respuesta(valor, error)

    @perezoso
    def _directas(self) -> MasasDirectas | None:
        assert self.geometria.reticula
        return MasasDirectas.si_son_pocos(self._terminos, self.geometria.reticula.paso)

    def resto(self, x: Arreglo, cantidad: Cantidad, lado: Lado, piso: Valores = 0.0) -> Respuesta:
        """La densidad o la cola del resto solo, sin escalones, en puntos de ese lado del centro."""
        consulta = Consulta.de(x, cantidad, lado, piso)
        return _el_primero_que_baste(consulta, [m.resto for m in self.metodos])[0]

    def suavizado(self, celdas: int) -> "Total":
        """El mismo total, con el resto en una sola malla de Fourier, que no se afina ni sigue sus átomos."""
        otro = copy.copy(self)
        vars(otro).pop("atomos", None)
        otro.geometria, otro.en_reticula = Geometria(self.geometria.terminos, None), False
        otro.metodos = [m for m in self.metodos if isinstance(m, ColaPesada)]
        otro.metodos.append(Fourier(otro.geometria, self.exacto, celdas))
        return otro

    @property
    def sin_metodo_exacto(self) -> str:
        """Si el total es discreto y aun así se suaviza, por qué, y qué hacer. Si no, nada."""
        if not (self.discreto and self.con_resto) or self._reticular or self.listable:
            return ""
        if reticula := self.geometria.reticula:
            causa = f"en múltiplos de {reticula.paso:.6g} el total no cabe en 2^24 puntos"
        else:
            causa = "los montos no tienen un paso común"
        return (
            f"Hay demasiados átomos para enumerarlos, y {causa}. "
            "Si redondeas los montos a una unidad mayor, el cálculo es exacto."
        )

    @property
    def con_densidad(self) -> bool:
        return bool(self.exacto.desplazadas) or (self.con_resto and not self.en_reticula)

    @property
    def con_pocos_atomos(self) -> bool:
        """Si es discreto y listar todos sus átomos es barato."""
        return self.discreto and (
            not self.con_resto
            or (self.geometria.desviacion_en_pasos < _DESVIACION_PEQUENA and not self.lista_cortada)
        )

    @property
    def lista_cortada(self) -> bool:
        """Si, por ser tantos, `atomos` deja fuera los de las colas en que pesan menos que el redondeo."""
        return bool(self.en_reticula and self._reticular and self._reticular.grande)

    @perezoso
    def atomos(self) -> Medida:
        """Los átomos que se presentan como tales: hasta donde sus masas se distinguen de 0."""
        if not (self.en_reticula and (reticula := self.geometria.reticula)):
            return self.exacto.atomos
        if self._reticular and self.lista_cortada:
            return self._reticular.atomos_centrales()
        indices = [round((self._ultimo_atomo(lado) - reticula.origen) / reticula.paso) for lado in Lado]
        valores = reticula.valores(np.arange(indices[0], indices[1] + 1.0))
        masas = self.masa(valores).valor
        return Medida(valores[masas > MASA_DESPRECIABLE], masas[masas > MASA_DESPRECIABLE])

    @perezoso
    def masa_sin_listar(self) -> float:
        """La masa de los átomos que no están en `atomos`."""
        todos = juntar(termino.enumerado().partes() for termino in self.geometria.terminos).ninguno
        return max(float(todos - self.atomos.masas.sum()), 0.0)

    def _ultimo_atomo(self, lado: Lado) -> float:
        """Un punto tras el cual la cola ya no cabe en un flotante, o la lista sería demasiado larga."""
        geometria, k = self.geometria, 1
        assert geometria.reticula
        while (borde := geometria.borde(k, lado)) != geometria.borde(k + 1, lado):
            if self.cola(np.array([borde]), lado).valor[0] <= MASA_DESPRECIABLE:
                break
            k += 1
        distancia = min(abs(borde - geometria.centro), _MAXIMO_DE_ATOMOS / 2 * geometria.reticula.paso)
        return geometria.centro + lado * distancia

    def _es_suave(self) -> bool:
        """Si hay tantos siniestros, y tan variados, que cada masa es casi igual a sus vecinas."""
        partes, variedad = self.geometria.partes, sum(t.monto.variedad for t in self._terminos)
        return variedad > _MONTOS_VARIADOS and bool(partes.ninguno + partes.uno < _PARTE_EXACTA_INVISIBLE)

    @property
    def _terminos(self) -> list[Termino]:
        return self.geometria.terminos

    def _intentos(self) -> Sequence[Intento]:
        """Cuánto se gasta en enumerar todos los átomos: poco, si hay otro método exacto o no hace falta."""
        if self._reticular:
            parejas = min(max(self._reticular.puntos / 16, _RAPIDO.parejas), _A_FONDO[0].parejas)
            return [_RAPIDO._replace(parejas=parejas)]
        if self.geometria.desviacion_en_pasos < _DESVIACION_PEQUENA:
            return [_RAPIDO]
        partes = juntar(t.enumerado().partes() for t in self._terminos)
        return _A_FONDO if partes.ninguno + partes.uno > _PARTE_EXACTA_INVISIBLE else [_RAPIDO]

    def _enumerar_por_separado(self) -> Exacto | None:
        """Con una gran suma discreta junto a montos continuos, sus átomos salen de su propia retícula."""
        discretos = [t for t in self._terminos if not t.monto.continua]
        continuos = [t for t in self._terminos if t.monto.continua]
        if not (discretos and continuos and any(t.monto.libres.valores.size for t in discretos)):
            return None
        partes = juntar(t.enumerado().partes() for t in continuos)
        if partes.ninguno + partes.uno < META / 100 or not (parcial := Total(discretos)).con_pocos_atomos:
            return None
        return enumerar(continuos, reticula_de(self._terminos), _A_FONDO[-1:], parcial.atomos)


def _el_primero_que_baste(
    consulta: Consulta, metodos: Sequence[Callable[[Consulta], Respuesta]]
) -> tuple[Respuesta, Arreglo]:
    """Pasa a cada método los puntos en que los anteriores no alcanzaron la meta, y guarda lo mejor."""
    respuesta, quien = metodos[0](consulta), np.zeros(consulta.x.size, dtype=np.int8)
    for lugar, metodo in enumerate(metodos[1:], start=1):
        if not (faltan := respuesta.insuficientes(consulta)).size:
            break
        quien[respuesta.mejorar(faltan, metodo(consulta.parte(faltan)))] = lugar
    respuesta.valor[np.isnan(respuesta.valor)] = 0.0
    return respuesta, quien
