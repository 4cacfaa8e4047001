"""La geometría de un total: su centro, su escala, sus intervalos y dónde recortar cada monto."""

import math

import numpy as np

from actuarial._base.memoria import exclusivo, perezoso
from actuarial._base.tipos import Arreglo
from actuarial._base.umbrales import MAXIMO_FIABLE, MINIMO_FIABLE
from actuarial._numerico.medidas import REDONDEO_DE_UN_MULTIPLO, paso_comun
from actuarial._numerico.polinomios import MARGEN
from actuarial._numerico.redondeo import suma_limpia
from actuarial.seguro.agregados._motor.consulta import DERECHA, IZQUIERDA, Lado
from actuarial.seguro.agregados._motor.frecuencias import FrecuenciaTabulada
from actuarial.seguro.agregados._motor.malla import SoporteReticular
from actuarial.seguro.agregados._motor.partes import juntar
from actuarial.seguro.agregados._motor.resonancias import resonancias
from actuarial.seguro.agregados._motor.terminos import Recorte, Termino

#: La probabilidad con que el resto de la suma podría compensar un monto recortado, y las desviaciones
#: estándar de una normal que dejan fuera aún menos.
_IMPROBABLE, _DESVIACIONES = 1e-14, 9
#: El centro y la escala no cuentan los montos que solo aparecen en esta fracción de los totales.
_RAROS = 0.05
#: Ni los mayores que este, cuyo cuadrado aún cabe en un flotante.
_MAYOR_MONTO_TIPICO = math.sqrt(MAXIMO_FIABLE)
#: El ancho del primer intervalo, en escalas: lo más que una sola inclinación cubre de una normal.
_PRIMER_ANCHO = 8
#: El menor ancho, en proporción a la posición, en que los flotantes distinguen unos cientos de puntos.
_ANCHO_MINIMO = MARGEN / 10


def reticula_de(terminos: list[Termino]) -> SoporteReticular | None:
    """La retícula en que caen todas las sumas de átomos, si existe."""
    valores = np.concatenate([t.monto.atomos.valores - t.monto.origen for t in terminos])
    paso = paso_comun(valores, max(max(abs(t.monto.origen), t.monto.nucleo.restado) for t in terminos))
    if not paso:
        return None
    origen = math.fsum(t.origen for t in terminos)
    pasos = origen / paso
    es_multiplo = abs(pasos - round(pasos)) < REDONDEO_DE_UN_MULTIPLO * abs(pasos)
    if es_multiplo and abs(origen) > np.abs(valores).max(initial=0):
        paso = origen / round(pasos)  # Tiene más cifras que el que salió de restar átomos.
    return SoporteReticular(origen, paso)


class Geometria:
    """Lo que comparten los métodos de un total. Solo hay `reticula` si todos los montos son discretos."""

    def __init__(self, terminos: list[Termino], reticula: SoporteReticular | None) -> None:
        self.terminos, self.reticula = terminos, reticula
        self.origen = math.fsum(t.origen for t in terminos)
        inicio, fin = (suma_limpia(lado.de(t.soporte) for t in terminos) for lado in Lado)
        self.soporte = inicio, fin
        #: La probabilidad de que haya ningún monto libre, uno o varios.
        self.partes = juntar(t.partes() for t in terminos)
        self.con_atomos_libres = any(t.monto.libres.valores.size for t in terminos)
        self._bordes: dict[Lado, list[float]] = {}

    @property
    def media(self) -> float:
        return math.fsum(t.media for t in self.terminos)

    @perezoso
    def _tipicos(self) -> list[Recorte]:
        """Los términos sin los montos que rara vez aparecen: así tienen media y varianza."""
        recortes = []
        for t in self.terminos:
            monto = t.monto
            no_nula = monto.continua + float(monto.atomos.masas[monto.atomos.valores != monto.origen].sum())
            rara = _RAROS * no_nula / max(t.frecuencia.media * no_nula, 1.0)
            desde = monto.cuantil(rara, IZQUIERDA) if t.frecuencia.fija else monto.soporte[0]
            hasta = monto.cuantil(rara, DERECHA)
            recortes.append(t.recortar(max(desde, -_MAYOR_MONTO_TIPICO), min(hasta, _MAYOR_MONTO_TIPICO)))
        return recortes

    @perezoso
    def _momentos(self) -> Arreglo:
        return np.sum([recorte.momentos() for recorte in self._tipicos], axis=0)

    @perezoso
    def centro(self) -> float:
        """La media del total sin sus montos raros."""
        return self.origen + float(self._momentos[0])

    @perezoso
    def escala(self) -> float:
        """Su desviación estándar, que nunca es 0."""
        paso = self.reticula.paso if self.reticula else 0.0
        return max(math.sqrt(self._momentos[1]), paso, _ANCHO_MINIMO * abs(self.centro)) or 1.0

    @property
    def desviacion_en_pasos(self) -> float:
        """La escala, en pasos de la retícula; infinita si no la hay."""
        return self.escala / self.reticula.paso if self.reticula else math.inf

    @perezoso
    def monto_tipico(self) -> float:
        """La mayor distancia a la que un punto puede estar aún cerca del inicio del soporte."""
        if math.isinf(self.soporte[0]):
            return 0.0
        gruesos = [t.monto.grueso[1] for t in self.terminos if t.monto.continua]
        return max(self.centro - self.soporte[0], *gruesos, 0.0)

    @perezoso
    def cola_pesada(self) -> bool:
        """Si algún monto continuo tiene una cola derecha sin función generadora."""
        return any(t.monto.continua and t.monto.nucleo.colas[1].fgm == 0 for t in self.terminos)

    @exclusivo
    def borde(self, k: int, lado: Lado) -> float:
        """El borde k-ésimo. Los intervalos se cuadruplican hacia el infinito y se afinan hacia un extremo."""
        if k < len(bordes := self._bordes.setdefault(lado, [self.centro])):
            return bordes[k]
        inicio, fin = (
            lado.opuesto.de(self.soporte),
            float(np.clip(lado.de(self.soporte), -MAXIMO_FIABLE, MAXIMO_FIABLE)),
        )
        minimo = 4 * self.reticula.paso if self.reticula else 0.0
        while len(bordes) <= k and bordes[-1] != fin:
            x, falta = bordes[-1], lado * (fin - bordes[-1])
            ancho = min(_PRIMER_ANCHO * self.escala + 3 * abs(x - self.centro), 0.75 * falta)
            if not self.reticula and x != inicio:
                ancho = min(ancho, 3 * abs(x - inicio))
            ultimo = falta <= max(2 * minimo, MARGEN * abs(fin), MINIMO_FIABLE)
            bordes.append(fin if ultimo else x + lado * max(ancho, minimo, _ANCHO_MINIMO * abs(x)))
        return bordes[min(k, len(bordes) - 1)]

    def intervalos(self, x: Arreglo, lado: Lado) -> Arreglo:
        """Para cada x, el k de su intervalo, que va del borde k (excluido, salvo el centro) al k + 1."""
        k, ultimo = 1, float((lado * x).max())
        while lado * self.borde(k, lado) < ultimo and self.borde(k, lado) != self.borde(k + 1, lado):
            k += 1
        return np.searchsorted(lado * np.array(self._bordes[lado][1:k]), lado * x)

    @perezoso
    def _caida(self) -> float:
        """Cuánto puede quedar el total bajo el centro: una suma de positivos es subgaussiana por abajo."""
        caida = _DESVIACIONES * math.sqrt(self._momentos[2])
        for t, recorte in zip(self.terminos, self._tipicos, strict=True):
            if isinstance(t.frecuencia, FrecuenciaTabulada):  # De ella solo se sabe que no baja de 0.
                caida += abs(recorte.momentos()[0])
            if t.frecuencia.fija:  # Se midió recortado también por la izquierda.
                n, monto = t.frecuencia.media, t.monto
                if math.isinf(piso := monto.soporte[0]):
                    piso = monto.cuantil(_IMPROBABLE / n, IZQUIERDA)
                caida += min(n, _DESVIACIONES * math.sqrt(n)) * (monto.mediana - piso)
        return caida

    @perezoso
    def _subida(self) -> float:
        """Cuánto puede quedar por encima: una cota burda, que solo hace falta si hay sumandos negativos."""
        techo = 0.0
        for t in self.terminos:
            N = t.frecuencia
            n = min(
                N.maximo, N.media + _DESVIACIONES * math.sqrt(N.varianza) + 40 * (N.varianza / N.media + 1)
            )
            techo += min(n * t.monto.cuantil(_IMPROBABLE / n, DERECHA), t.soporte[1])
        return max(techo - self.centro, self.escala)

    def cortes(self, termino: Termino, desde: float, hasta: float) -> tuple[float, float]:
        """Los valores más allá de los cuales un monto deja al total fuera de [desde, hasta]."""
        monto, (a, b) = termino.monto, self.soporte
        bajo, alto = menor, mayor = monto.soporte
        if math.isfinite(a):
            alto = min(alto, hasta - a + (menor if termino.frecuencia.minimo else 0.0))
        if alto > hasta - min(desde, self.centro) or not math.isfinite(a):
            alto = min(alto, monto.mediana + hasta - min(desde, self.centro) + self._caida)
        if termino.frecuencia.fija and math.isfinite(b):
            bajo = max(bajo, desde - b + mayor)
        elif math.isinf(menor):
            bajo = monto.mediana + desde - max(hasta, self.centro) - self._subida
        if self.reticula:
            paso = self.reticula.paso
            bajo = max(monto.origen + paso * math.floor((bajo - monto.origen) / paso), menor)
            alto = min(monto.origen + paso * math.ceil((alto - monto.origen) / paso), mayor)
        alto = min(alto, 4 * MAXIMO_FIABLE)
        return min(max(bajo, -4 * MAXIMO_FIABLE), alto), alto

    def resonancias(self, x: float) -> Arreglo:
        """Las frecuencias en que el resto puede ondular cerca de x, aunque una malla gruesa lo vea suave."""
        # Desde el tercer intervalo de una cola pesada manda un solo monto enorme, y no hay ondas.
        if x >= self.centro + (5 * _PRIMER_ANCHO - 1) * self.escala and self.cola_pesada:
            return np.empty(0)
        return self._resonancias

    @perezoso
    def _resonancias(self) -> Arreglo:
        recortes = [
            recorte if t.monto.continua else t.sin_recortar()
            for t, recorte in zip(self.terminos, self._tipicos, strict=True)
        ]
        return resonancias(
            self.terminos, recortes, 1.5 * self.reticula.paso if self.reticula else 0.0, self.escala
        )
