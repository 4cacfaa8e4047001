"""La distribución de una función no decreciente y lineal a trozos de una pérdida.

Cada cantidad se lleva a la escala de la pérdida, donde están sus fórmulas cerradas y sus colas.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np
from scipy import special

from actuarial._base.arreglos import donde, en_un_punto
from actuarial._base.errores import avisar
from actuarial._base.memoria import perezoso
from actuarial._base.tipos import Arreglo, Funcion
from actuarial._base.umbrales import CANCELACION
from actuarial._numerico.colas import Cola
from actuarial._numerico.cuadratura import Estimacion, sumar
from actuarial._numerico.paneles import gauss
from actuarial._numerico.redondeo import EPSILON, HOLGURA, agrupar, arriba, cerca
from actuarial.probabilidad._condicionada import probabilidad_del_tramo
from actuarial.probabilidad._operacion import Operacion
from actuarial.probabilidad.distribucion import Distribucion
from actuarial.seguro._tramos import Tramo, con_masa, cota_de_lo_remoto, evaluar, inclinada, potencia

#: Un pago menor que esta fracción del deducible conserva doce cifras, o menos, si sale de restárselo.
_POCAS_CIFRAS = 1e-4


class PorTramos(Operacion):
    """La distribución de g(X), con g dada por tramos contiguos. La construye `Cobertura`."""

    def __init__(self, X: Distribucion, tramos: Sequence[Tramo], texto: str) -> None:
        self._X, self._texto, self._tramos = X, texto, con_masa(X, tramos)
        self._rampas = [tramo for tramo in self._tramos if tramo.pendiente]
        #: El tamaño de lo que se resta a la pérdida: su redondeo pasa entero al resultado.
        self._desfase = max((abs(tramo.pendiente * tramo.ancla) for tramo in self._rampas), default=0.0)

    def __repr__(self) -> str:
        return self._texto

    @perezoso
    def _tiene_densidad(self) -> bool:
        if not self._X._nucleo.tiene_densidad or not self._X._nucleo.tiene_atomos:
            return self._X._nucleo.tiene_densidad and bool(self._rampas)
        valores, masas = self._X._nucleo.atomos
        for tramo in self._rampas:
            en_atomos = masas[tramo.contiene(valores)].sum()
            if not en_atomos or en_atomos < (1 - 5 * HOLGURA) * self._masa_de(tramo):
                return True
        return False

    @property
    def _tiene_atomos(self) -> bool:
        return self._X._nucleo.tiene_atomos or len(self._rampas) < len(self._tramos)

    def _masa_de(self, tramo: Tramo) -> float:
        return probabilidad_del_tramo(self._X, tramo.desde, tramo.hasta)

    def _preimagen(self, y: Arreglo) -> Arreglo:
        """El mayor x con g(x) ≤ y."""
        x, holgado = np.full(y.size, -np.inf), arriba(y)
        for tramo in self._tramos:
            perdida = self._al_atomo(tramo, tramo.inversa(y), y) if tramo.pendiente else tramo.hasta
            x = np.where(holgado >= tramo.bajo, perdida, x)
        return x

    def _al_atomo(self, tramo: Tramo, x: Arreglo, y: Arreglo) -> Arreglo:
        """Cambia x por el átomo cuya imagen es y: con poca pendiente, despejar amplía el redondeo de y."""
        if not tramo.base or not self._X._nucleo.tiene_atomos:
            return x
        atomo = self._X._nucleo.atomo_cercano(x)
        return np.where(tramo.contiene(atomo) & cerca(tramo.limpia(atomo), y), atomo, x)

    @property
    def _restado(self) -> float:
        return self._desfase + self._X._nucleo.restado if self._X._nucleo.tiene_atomos else 0.0

    def _recortes(self, a: float, b: float) -> Iterator[Tramo]:
        """Los tramos, reducidos a las pérdidas con a < g(x) ≤ b."""
        with np.errstate(all="ignore"):
            desde, hasta = self._preimagen(np.array([a, b])).tolist()
        desde = -math.inf if a == -math.inf else desde
        for tramo in self._tramos:
            if max(desde, tramo.desde) < min(hasta, tramo.hasta):
                yield tramo._replace(desde=max(desde, tramo.desde), hasta=min(hasta, tramo.hasta))

    # Dónde está la probabilidad.

    def _soporte_formula(self) -> tuple[float, float]:
        a, b = self._X._nucleo.soporte
        return en_un_punto(self._tramos[0].limpia, a), en_un_punto(self._tramos[-1].limpia, b)

    def _cdf_formula(self, x: Arreglo) -> Arreglo:
        perdida = self._preimagen(x)
        salida, primero = self._X._nucleo.cdf(perdida), self._tramos[0]
        if primero.pendiente and self._tiene_densidad and (chico := self._junto_al_ancla(x)).any():
            # Al sumar un pago diminuto al deducible se pierden cifras. Vale la integral de la densidad,
            # si solo discrepa por ese redondeo.
            y, inicio = x[chico], self._nucleo.soporte[0]
            area = gauss(self._pdf_formula, np.full(y.size, inicio), y, 4)
            ruido = 16 * EPSILON * self._desfase * area / (y - inicio)
            area += en_un_punto(self._nucleo.pmf, inicio)
            salida[chico] = np.where(np.abs(area - salida[chico]) < ruido, area, salida[chico])
        return salida

    def _junto_al_ancla(self, y: Arreglo) -> Arreglo:
        primero = self._tramos[0]
        return (y < CANCELACION * primero.pendiente * primero.ancla) & (y <= primero.alto) & (y > 0)

    def _sf_formula(self, x: Arreglo) -> Arreglo:
        return self._X._nucleo.sf(self._preimagen(x))

    def _logsf_formula(self, x: Arreglo) -> Arreglo:
        return self._X._nucleo.logsf(np.clip(self._preimagen(x), *self._X._nucleo.soporte))

    def _en_las_rampas(self, gancho: Funcion, y: Arreglo, resto: float) -> tuple[Arreglo, Arreglo]:
        """Un gancho de la pérdida en la preimagen de cada y, y la pendiente de g en ella."""
        salida, pendientes = np.full(y.size, resto), np.ones(y.size)
        for tramo in self._rampas:
            if (dentro := (y >= tramo.bajo) & (y <= tramo.alto)).any():
                salida[dentro] = gancho(np.clip(tramo.inversa(y[dentro]), *self._X._nucleo.soporte))
                pendientes[dentro] = tramo.pendiente
        return salida, pendientes

    def _pdf_formula(self, x: Arreglo) -> Arreglo:
        return np.divide(*self._en_las_rampas(self._X._nucleo.pdf, x, 0.0))

    def _logpdf_formula(self, x: Arreglo) -> Arreglo:
        logaritmos, pendientes = self._en_las_rampas(self._X._nucleo.logpdf, x, -math.inf)
        return logaritmos - np.log(pendientes)

    def _pmf_formula(self, x: Arreglo) -> Arreglo:
        salida = np.zeros(x.size)
        for tramo in self._tramos:
            if not tramo.pendiente:
                if (en_la_meseta := cerca(x, tramo.base)).any():
                    salida[en_la_meseta] += self._masa_de(tramo)
            elif self._X._nucleo.tiene_atomos:
                perdida = self._al_atomo(tramo, tramo.ancla + (x - tramo.base) / tramo.pendiente, x)
                salida += donde(tramo.contiene(perdida), self._X._nucleo.pmf, perdida, 0.0)
        return salida

    def _atomos_formula(self) -> tuple[Arreglo, Arreglo]:
        valores, masas = self._X._nucleo.atomos
        partes = [
            (tramo.limpia(valores[tramo.contiene(valores)]), masas[tramo.contiene(valores)])
            if tramo.pendiente
            else (np.array([tramo.base]), np.array([self._masa_de(tramo)]))
            for tramo in self._tramos
        ]
        return agrupar(*map(np.concatenate, zip(*partes, strict=True)))

    def _error_formula(self, cantidad: str, x: Arreglo) -> float:
        return self._X._nucleo.error(cantidad, self._preimagen(x))

    def _quiebres_formula(self) -> Arreglo:
        if not self._tiene_densidad:
            return np.empty(0)
        bordes = [borde for tramo in self._rampas for borde in (tramo.bajo, tramo.alto)]
        puntos = np.union1d(evaluar(self._tramos, self._X._nucleo.quiebres()), bordes)
        return puntos[(puntos > self._nucleo.soporte[0]) & (puntos < self._nucleo.soporte[1])]

    def _colas_formula(self) -> tuple[Cola, Cola]:
        def cola(lado: int) -> Cola:
            if math.isfinite(self._nucleo.soporte[lado]):
                return Cola()
            return self._X._nucleo.colas[lado].escalada(self._tramos[-lado].pendiente)

        return cola(0), cola(1)

    def _cuantil_de_la_perdida(self, p: Arreglo, *, superior: bool) -> Arreglo:
        """g del cuantil de la pérdida. El tramo se elige por su probabilidad, para no errar un salto."""
        debajo, encima = (1 - p, p) if superior else (p, 1 - p)
        holgura = np.where(p <= 0.5, HOLGURA * p, 2 * EPSILON)
        cortes = np.array([tramo.hasta for tramo in self._tramos[:-1]])
        cual = np.zeros(p.size, dtype=int)
        if cortes.size:
            por_debajo = np.searchsorted(self._X._nucleo.cdf(cortes), debajo - holgura)
            cual = np.where(
                debajo < 0.5, por_debajo, np.searchsorted(-self._X._nucleo.sf(cortes), -encima - holgura)
            )
        salida = np.empty(p.size)
        for i, tramo in enumerate(self._tramos):
            if not tramo.pendiente:
                salida[cual == i] = tramo.base
            elif (cual == i).any():
                salida[cual == i] = tramo.limpia(self._X._nucleo.cuantil(p[cual == i], superior=superior))
        primero = self._tramos[0]
        if primero.pendiente and primero.ancla > 0 and self._tiene_densidad:
            # Restar el deducible a un cuantil que casi lo iguala deja pocas cifras: se invierte F.
            impreciso = (cual == 0) & ((salida < _POCAS_CIFRAS * self._desfase) | (debajo < _POCAS_CIFRAS))
            return donde(impreciso, super()._isf_formula if superior else super()._ppf_formula, p, salida)
        return salida

    def _ppf_formula(self, p: Arreglo) -> Arreglo:
        return self._cuantil_de_la_perdida(p, superior=False)

    def _isf_formula(self, q: Arreglo) -> Arreglo:
        return self._cuantil_de_la_perdida(q, superior=True)

    def _rvs_formula(self, n: int, generador: "np.random.Generator") -> Arreglo:
        return evaluar(self._tramos, self._X._nucleo.rvs(n, generador).astype(float))

    def _parte_continua_formula(self) -> tuple[float, Distribucion]:
        peso, Y = self._X._nucleo.parte_continua()
        return peso, self if Y is self._X else PorTramos(Y, self._tramos, self._texto)

    # Esperanzas.

    def _capa_formula(self, a: Arreglo, b: Arreglo) -> Arreglo:
        """La integral de S entre a y b, dentro del soporte; b puede ser infinito."""
        salida = np.zeros(a.size)
        for previo, tramo in zip(self._tramos, self._tramos[1:], strict=False):
            if previo.alto < tramo.bajo:  # Un salto de g es un hueco del soporte, donde S es constante.
                ancho = np.maximum(np.minimum(b, tramo.bajo) - np.maximum(a, previo.alto), 0.0)
                salida += ancho * en_un_punto(self._X._nucleo.sf, tramo.desde)
        for tramo in self._rampas:
            bajo, alto = np.maximum(a, tramo.bajo), np.minimum(b, tramo.alto)
            if not (cruza := bajo < alto).any():
                continue
            bajo, alto = bajo[cruza], alto[cruza]
            desde, hasta = tramo.inversa(bajo), tramo.inversa(alto)
            area = self._X._nucleo.capa(desde, hasta)
            # La altura media por el ancho original: el redondeo de la preimagen no altera el ancho.
            altura = donde(hasta <= desde, self._X._nucleo.sf, desde, area / (hasta - desde))
            salida[cruza] += np.where(np.isinf(alto), tramo.pendiente * area, altura * (alto - bajo))
        return salida

    def _stop_loss_formula(self, d: Arreglo) -> Arreglo:
        return self._capa_formula(d, np.full(d.size, self._nucleo.soporte[1]))

    def _limitada_formula(self, u: Arreglo, orden: float) -> Arreglo:
        if orden == 1 and (inicio := self._nucleo.soporte[0]) >= 0:
            return inicio + self._capa_formula(np.full(u.size, inicio), u)
        return super()._limitada_formula(u, orden)

    def _integrar_formula(self, h: Funcion, a: float, b: float) -> Estimacion:
        def parte(tramo: Tramo) -> Estimacion:
            if tramo.pendiente:
                imagen = tramo.limpia if self._X._nucleo.tiene_atomos else tramo.recta
                return self._X._nucleo.integrar(lambda x: h(imagen(x)), tramo.desde, tramo.hasta)
            valor = masa * en_un_punto(h, tramo.base) if (masa := self._masa_de(tramo)) else 0.0
            return Estimacion(valor, 0.0, abs(valor))

        # Si restar el deducible deja pocas cifras (capa estrecha, h singular), se integra sobre el pago.
        if (
            self._tiene_densidad
            and self._nucleo.soporte[1] - self._nucleo.soporte[0] < _POCAS_CIFRAS * self._desfase
        ):
            return super()._integrar_formula(h, a, b)
        estimacion = sumar([Estimacion(), *map(parte, self._recortes(a, b))])
        dudosa = not (self._nucleo.ruido or estimacion.relativo <= self._tolerancia)
        if self._tiene_densidad and self._desfase and dudosa:
            otra = super()._integrar_formula(h, a, b)
            return otra if otra.relativo <= self._tolerancia else estimacion
        return estimacion

    def _respecto_de(self, centro: float, k: int, cantidad: str) -> float:
        """E[(Y − centro)^k]. Una cola sin límite sale, si se puede, de los momentos de la pérdida."""
        ultimo, cola = self._tramos[-1], None
        if math.isinf(self._nucleo.soporte[1]):
            cola = potencia(self._X, ultimo, centro, k)
        if cola is None:
            return self._nucleo.esperar(lambda y: (y - centro) ** k, cantidad)
        partes = [cola]
        for tramo in self._tramos[:-1]:
            partes.append(
                self._X._nucleo.integrar(
                    lambda x, tramo=tramo: (tramo.recta(x) - centro) ** k,  # type: ignore[misc]
                    tramo.desde,
                    tramo.hasta,
                )
            )
        return self._nucleo.comprobar(sumar(partes), cantidad)

    def _momento_formula(self, k: float) -> float:
        if k == 1 and (inicio := self._nucleo.soporte[0]) >= 0:
            return inicio + en_un_punto(self._stop_loss_formula, inicio)
        if k % 1:
            return super()._momento_formula(k)
        return self._respecto_de(0.0, int(k), f"El momento de orden {k:g}")

    def _momento_central_formula(self, k: int) -> float:
        return self._respecto_de(self._nucleo.media, k, f"El momento central de orden {k}")

    def _inclinada_formula(self, t: float, a: float, b: float) -> tuple[float, float]:
        tramos = list(self._recortes(a, b))
        partes = [inclinada(self._X, tramo, t) for tramo in tramos]
        logaritmos, medias = np.array([parte for parte in partes if parte[0] > -math.inf]).reshape(-1, 2).T
        if not logaritmos.size or np.isinf(logaritmos).any():
            return (math.inf if logaritmos.size else -math.inf), math.copysign(math.inf, t)
        total = float(special.logsumexp(logaritmos))
        for tramo, (logaritmo, _) in zip(tramos, partes, strict=True):
            if logaritmo == -math.inf:
                avisar(
                    "La función generadora de momentos",
                    np.exp(cota_de_lo_remoto(self._X, tramo, t) - total),
                    self._tolerancia,
                    "La masa que importa está demasiado lejos.",
                )
        return total, float(special.softmax(logaritmos) @ medias)
