"""La geometría de un total: su centro, su escala, sus intervalos y dónde recortar cada monto."""

import math

import numpy as np

from actuarial._base.memoria import perezoso
from actuarial._base.tipos import Arreglo
from actuarial._numerico.medidas import paso_comun
from actuarial.seguro.agregados._motor.conteos import ConteoTabulado
from actuarial.seguro.agregados._motor.partes import juntar
from actuarial.seguro.agregados._motor.rejilla import Red
from actuarial.seguro.agregados._motor.terminos import Recorte, Termino

#: La probabilidad con que el resto de la suma podría compensar un monto recortado.
_IMPROBABLE = 1e-14
_LEJISIMOS = 1e300


def red_de_los_atomos(terminos: list[Termino]) -> Red | None:
    """La retícula en que caen todas las sumas de átomos, si existe."""
    valores = np.concatenate([t.monto.atomos.valores - t.monto.origen for t in terminos])
    paso = paso_comun(valores, max(abs(t.monto.origen) for t in terminos))
    if not paso:
        return None
    origen = math.fsum(t.origen for t in terminos)
    if abs(origen) > np.abs(valores).max(initial=0) and abs((k := origen / paso) - round(k)) < 1e-14 * abs(k):
        paso = origen / round(k)  # Tiene más cifras que el que salió de restar átomos.
    return Red(origen, paso)


class Forma:
    """Lo que comparten las ventanas de un total. Solo hay `red` si todos los montos son discretos."""

    def __init__(self, terminos: list[Termino], red: Red | None) -> None:
        self.terminos, self.red = terminos, red
        self.origen = math.fsum(t.origen for t in terminos)
        self.soporte = sum(t.soporte[0] for t in terminos), sum(t.soporte[1] for t in terminos)
        self.totales = juntar(t.totales() for t in terminos)
        self._bordes: dict[int, list[float]] = {}

    @perezoso
    def _tipicos(self) -> list[Recorte]:
        """Los términos sin los montos que rara vez aparecen: así tienen media y varianza."""
        recortes = []
        for t in self.terminos:
            monto = t.monto
            lejos = monto.continua + float(monto.atomos.masas[monto.atomos.valores != monto.origen].sum())
            rara = 0.05 * lejos / max(t.conteo.media * lejos, 1.0)
            desde = monto.cuantil(rara, -1) if t.conteo.fijo else monto.soporte[0]
            recortes.append(t.recortar(max(desde, -1e150), min(monto.cuantil(rara, 1), 1e150)))
        return recortes

    @perezoso
    def _momentos(self) -> tuple[float, float, float]:
        media, varianza, cuadrados = np.sum([recorte.momentos() for recorte in self._tipicos], axis=0)
        escala = max(
            math.sqrt(varianza), self.red.paso if self.red else 0.0, 1e-13 * abs(self.origen + media)
        )
        return self.origen + float(media), escala or 1.0, float(cuadrados)

    @property
    def centro(self) -> float:
        return self._momentos[0]

    @property
    def escala(self) -> float:
        return self._momentos[1]

    def borde(self, k: int, lado: int) -> float:
        """El borde k-ésimo. Los intervalos se ensanchan hacia el infinito y se afinan hacia un extremo."""
        if k < len(bordes := self._bordes.setdefault(lado, [self.centro])):
            return bordes[k]
        fin, inicio = self.soporte[::-lado]
        fin = min(max(fin, -_LEJISIMOS), _LEJISIMOS)
        minimo = 4 * self.red.paso if self.red else 0.0
        while len(bordes) <= k and bordes[-1] != fin:
            x, falta = bordes[-1], lado * (fin - bordes[-1])
            ancho = min(8 * self.escala + 3 * abs(x - self.centro), 0.75 * falta)
            if not self.red and x != inicio:
                ancho = min(ancho, 3 * abs(x - inicio))
            ultimo = falta <= max(2 * minimo, 1e-12 * abs(fin), 1e-290)
            bordes.append(fin if ultimo else x + lado * max(ancho, minimo, 1e-13 * abs(x)))
        return bordes[min(k, len(bordes) - 1)]

    def intervalos(self, x: Arreglo, lado: int) -> Arreglo:
        """Para cada x, el k de su intervalo, que va del borde k (excluido, salvo el centro) al k + 1."""
        k, ultimo = 1, float((lado * x).max())
        while lado * self.borde(k, lado) < ultimo and self.borde(k, lado) != self.borde(k + 1, lado):
            k += 1
        return np.searchsorted(lado * np.array(self._bordes[lado][1:k]), lado * x)

    @perezoso
    def _caida(self) -> float:
        """Cuánto puede quedar el total bajo el centro: una suma de positivos es subgaussiana por abajo."""
        caida = 9 * math.sqrt(self._momentos[2])
        for t, recorte in zip(self.terminos, self._tipicos, strict=True):
            if isinstance(t.conteo, ConteoTabulado):  # De un conteo cualquiera solo se sabe que no baja de 0.
                caida += abs(recorte.momentos()[0])
            if t.conteo.fijo:  # Se midió recortado también por la izquierda.
                n, monto = t.conteo.media, t.monto
                piso = (
                    monto.soporte[0]
                    if math.isfinite(monto.soporte[0])
                    else monto.cuantil(_IMPROBABLE / n, -1)
                )
                caida += min(n, 9 * math.sqrt(n)) * (monto.mediana - piso)
        return caida

    @perezoso
    def _subida(self) -> float:
        """Cuánto puede quedar por encima: una cota burda, que solo hace falta si hay sumandos negativos."""
        techo = 0.0
        for t in self.terminos:
            N = t.conteo
            n = min(N.maximo, N.media + 9 * math.sqrt(N.varianza) + 40 * N.varianza / N.media + 40)
            techo += min(n * t.monto.cuantil(_IMPROBABLE / n, 1), t.soporte[1])
        return max(techo - self.centro, self.escala)

    def cortes(self, termino: Termino, desde: float, hasta: float) -> tuple[float, float]:
        """Los valores más allá de los cuales un monto deja al total fuera de [desde, hasta]."""
        monto, (a, b) = termino.monto, self.soporte
        menor, mayor = monto.soporte
        alto = mayor
        if math.isfinite(a):
            alto = min(alto, hasta - a + (menor if termino.conteo.minimo else 0.0))
        if alto > hasta - min(desde, self.centro) or not math.isfinite(a):
            alto = min(alto, monto.mediana + hasta - min(desde, self.centro) + self._caida)
        bajo = menor
        if termino.conteo.fijo and math.isfinite(b):
            bajo = max(bajo, desde - b + mayor)
        elif math.isinf(menor):
            bajo = monto.mediana + desde - max(hasta, self.centro) - self._subida
        if self.red:
            paso = self.red.paso
            bajo = max(monto.origen + paso * math.floor((bajo - monto.origen) / paso), menor)
            alto = min(monto.origen + paso * math.ceil((alto - monto.origen) / paso), mayor)
        alto = min(alto, 4 * _LEJISIMOS)
        return min(max(bajo, -4 * _LEJISIMOS), alto), alto

    @perezoso
    def primer_monto(self) -> float:
        """La mayor escala en que un punto puede estar aún cerca del inicio del soporte."""
        if math.isinf(self.soporte[0]):
            return 0.0
        return max(
            self.centro - self.soporte[0], *(t.monto.zona[1] for t in self.terminos if t.monto.continua), 0.0
        )

    @perezoso
    def pesados(self) -> bool:
        """Si algún monto continuo tiene una cola derecha sin función generadora."""
        return any(t.monto.continua and t.monto.X._nucleo.colas[1].fgm == 0 for t in self.terminos)

    def resonancias(self, x: float) -> Arreglo:
        """Las frecuencias en que el resto puede ondular cerca de x, aunque una rejilla gruesa lo vea suave.

        Pasa si los montos se apiñan junto a los múltiplos de un valor. Lejos en una cola pesada no, porque
        allí manda un solo monto enorme.
        """
        if x > self.centro + 39 * self.escala and self._resonancias.size and self.pesados:
            return np.empty(0)
        return self._resonancias

    @perezoso
    def _resonancias(self) -> Arreglo:
        periodos = np.concatenate([_periodos(t) for t in self.terminos])
        periodos = np.unique(periodos[periodos > (1.5 * self.red.paso if self.red else 0.0)])
        omega = 2 * np.pi / periodos[periodos < self.escala]
        presupuesto = max(
            2**19 // sum(t.monto.atomos.valores.size + 500 * bool(t.monto.continua) for t in self.terminos),
            40,
        )
        omega = omega[-presupuesto:]
        if omega.size <= 8:
            return omega
        amplitud = np.abs(juntar(recorte.modulos(0.0, omega) for recorte in self._enteros).varios)
        return omega[np.argsort(-np.maximum(amplitud, 1e-300) / omega)[:8]]

    @property
    def _enteros(self) -> list[Recorte]:
        """Los términos con todos sus átomos en su sitio."""
        return [
            recorte if t.monto.continua else t.recortar(*t.monto.atomos.valores[[0, -1]])
            for t, recorte in zip(self.terminos, self._tipicos, strict=True)
        ]


def _periodos(termino: Termino) -> Arreglo:
    """Las distancias a cuyos múltiplos podría acercarse casi toda la masa de un monto."""
    monto = termino.monto
    valores, masas = monto.atomos.valores - monto.origen, monto.atomos.masas
    valores, masas = valores[valores != 0], masas[valores != 0]
    periodos = [np.empty(0)]
    if valores.size:
        frecuentes = np.abs(valores[np.argsort(-masas)[:200]])
        periodos.append(np.array([paso_comun(frecuentes[:k]) or 0.0 for k in {1, 2, 5, 20, 200}]))
        periodos.append(np.array([paso_comun(valores, abs(monto.origen)) or 0.0]))
    if valores.size > 1:
        decadas = 10.0 ** (math.floor(math.log10(frecuentes[0])) - np.arange(7))
        periodos.append(np.outer(decadas, [1, 2, 2.5, 5]).ravel())
    if 1 < valores.size <= 50 and not monto.continua:
        periodos.append(frecuentes[0] / np.arange(1, 5000))
    if monto.continua:
        picos = monto.picos
        periodos += [np.abs(np.diff(picos)), picos if not termino.conteo.fijo else np.empty(0)]
    return np.concatenate(periodos)
