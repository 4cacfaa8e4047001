"""La ley de un total: la parte exacta más el resto, refinado hasta alcanzar la tolerancia."""

import math
from typing import NamedTuple

import numpy as np

from actuarial._base.memoria import perezoso
from actuarial._base.tipos import Arreglo, Valores
from actuarial._numerico.medidas import Enumerador, Medida, SinPresupuesto
from actuarial._numerico.redondeo import EPSILON, cerca, mas_cercano
from actuarial.seguro.agregados._motor.exacta import Exacta
from actuarial.seguro.agregados._motor.forma import Forma, red_de_los_atomos
from actuarial.seguro.agregados._motor.lejos import un_gran_monto
from actuarial.seguro.agregados._motor.partes import juntar
from actuarial.seguro.agregados._motor.rejilla import Red
from actuarial.seguro.agregados._motor.rescates import Pareja, extrapolar
from actuarial.seguro.agregados._motor.terminos import Termino
from actuarial.seguro.agregados._motor.ventana import Ventana

#: El error relativo que se busca. Es el de una rejilla dos veces más gruesa que la usada.
_META = 1e-7
_META_DE_REDONDEO = 2e-9
_CELDAS = 2**13
_MAXIMO_DE_DIVISIONES = 7
_MAXIMO_DE_ATOMOS = 2**23
_MAXIMO_DE_CUADRATURAS = 2000
_MEMORIA = 2**23


class _Consulta(NamedTuple):
    """Unos puntos de un lado del centro. Su error se compara con `referencia` ± su valor."""

    x: Arreglo
    orden: int
    lado: int
    referencia: Arreglo
    signo: int
    piso: Arreglo
    valor: Arreglo
    error: Arreglo
    meta: float


class LeyTotal:
    """Decide qué átomos se enumeran y evalúa la ley, siempre con su error absoluto y sin avisar."""

    def __init__(self, terminos: list[Termino]) -> None:
        discreta = not any(t.monto.continua for t in terminos)
        red = red_de_los_atomos(terminos)
        self.forma = Forma(terminos, red if discreta else None)
        #: Si el resto son átomos en la red. Si hay demasiados para listarlos, se tratan como densidad.
        self.en_red = bool(discreta and red and 48 * self.forma.escala <= 2**22 * red.paso)
        if exacta := self._enumerar_todos(terminos, red):
            self.forma, self.en_red = Forma([t.reteniendo() for t in terminos], None), False
        self.exacta = exacta or Exacta(terminos, Enumerador(math.inf, 1e-305), self.forma.red)
        self.con_resto = bool(self.forma.totales.varios > 0)
        self.en_red &= self.con_resto
        self.omitida = self.exacta.omitida + sum(
            t.conteo.omitida + t.conteo.media * t.monto.omitida for t in terminos
        )
        self._ventanas: dict[tuple[float, float], Ventana] = {}
        self._nula = {1: math.inf, -1: math.inf}
        self.pareja = Pareja.de(terminos)

    def _enumerar_todos(self, terminos: list[Termino], red: Red | None) -> Exacta | None:
        """La parte exacta con todos los átomos retenidos, si cabe en el presupuesto."""
        if all(t.monto.retenido.all() for t in terminos):
            return None
        retenidos = [t.reteniendo() for t in terminos]
        totales = juntar(t.totales() for t in retenidos)
        intentos = [(4e4, 1e-305)]
        if (
            not (self.en_red and red and self.forma.escala < 2e3 * red.paso)
            and totales.ninguno + totales.uno > 1e-20
        ):
            intentos = [(1e6, 1e-305), (3e6, 1e-22)][: 1 if self.en_red else 2]
        for presupuesto, umbral in intentos:
            enumerador = Enumerador(presupuesto, umbral, red.paso if red else None)
            try:
                return Exacta(retenidos, enumerador, red)
            except SinPresupuesto:
                continue
        # Una gran suma discreta junto a montos continuos: sus átomos salen de su propia red.
        discretos = [t for t in terminos if not t.monto.continua]
        if 0 < len(discretos) < len(terminos) and totales.ninguno + totales.uno > 1e-9:
            parcial = LeyTotal(discretos)
            if parcial.en_red and (suya := parcial.forma.red) and parcial.forma.escala < 2e3 * suya.paso:
                enumerador = Enumerador(3e6, 1e-30, red.paso if red else None)
                try:
                    continuos = [t for t in retenidos if t.monto.continua]
                    return Exacta(continuos, enumerador, red, enumerador.podar(parcial.atomos))
                except SinPresupuesto:
                    pass
        return None

    @property
    def con_densidad(self) -> bool:
        return bool(self.exacta.desplazadas) or (self.con_resto and not self.en_red)

    def evaluar(
        self, x: Arreglo, orden: int, lado: int = 1, piso: Valores = 0.0, meta: float = _META
    ) -> tuple[Arreglo, Arreglo]:
        """La densidad (orden 0) o una cola (orden 1) en puntos del soporte.

        El error que se busca es relativo al valor o a `piso`, si este es mayor.
        """
        piso = np.zeros(x.size) + piso
        valor, error = self.exacta.evaluar(x, orden, lado, 1e-17 * orden * piso.min())
        if self.con_resto:
            if orden and (red := self.forma.red):
                x = red.valores(red.indices(x))
            for mitad, cuales in self._mitades(x):
                signo = 1 if mitad == lado or not orden else -1
                base = valor[cuales] + (signo < 0) * self.forma.totales.varios
                resto, fallo = self.resto(x[cuales], orden, mitad, base, signo, piso[cuales], meta)
                valor[cuales] = np.maximum(base + signo * resto, 0.0)
                error[cuales] += fallo + 4 * EPSILON * base * (signo < 0)
        return valor, error + orden * self.omitida

    def exceso(self, x: Arreglo, media: float) -> tuple[Arreglo, Arreglo]:
        """E[(S − x)₊]. A la izquierda del centro sale de la media y de E[(x − S)₊]."""
        if not self.con_resto:
            return self.exacta.evaluar(x, 2, 1)
        valor, error = np.empty((2, x.size))
        red = self.forma.red
        nodos = red.valores(red.indices(x)) if red else x
        for lado, cuales in self._mitades(nodos):
            y = nodos[cuales]
            base, fallo = self.exacta.evaluar(y, 2, lado)
            if lado < 0:
                base, fallo = base + (media - y), fallo + EPSILON * abs(media)
            resto, del_resto = self.resto(y, 2, lado, base, 1, np.zeros(y.size))
            valor[cuales], error[cuales] = base + resto, fallo + del_resto
        if red and (nodos != x).any():
            cola, fallo = self.evaluar(nodos, 1)
            valor, error = valor - (x - nodos) * cola, error + np.abs(x - nodos) * fallo
        return np.maximum(valor, 0.0), error + self.omitida * (np.abs(x) + self.forma.escala)

    def masa(self, x: Arreglo, *, sin_listar: bool = False) -> tuple[Arreglo, Arreglo]:
        """P(S = x). En la red, una masa que no se distingue del redondeo vale 0.

        Con `sin_listar` cuentan también los átomos que en lo demás se tratan como densidad.
        """
        valor, error = self.exacta.escalones.masa(x), np.zeros(x.size)
        if self.con_resto and (red := self.forma.red) and (self.en_red or sin_listar):
            nodos = red.valores(red.indices(x))
            for lado, cuales in self._mitades(nodos):
                if (cuales := cuales & cerca(nodos, x)).any():
                    piso = 1e-3 * self._cola_aproximada(nodos[cuales], lado) / self.forma.escala
                    resto, fallo = self.resto(nodos[cuales], 0, lado, valor[cuales] / red.paso, 1, piso)
                    visible = (resto > 2 * fallo) | (fallo > 1e-3 * piso) & (not self.en_red)
                    valor[cuales] += visible * np.maximum(resto, 0.0) * red.paso
                    error[cuales] = visible * fallo * red.paso
        elif sin_listar and self.masa_sin_listar > 1e-6:
            error[x > self.forma.soporte[0]] = math.inf
        return valor, error

    def _cola_aproximada(self, x: Arreglo, lado: int) -> Arreglo:
        """La cola en unos puntos; si son muchísimos, la del siguiente de una muestra de ellos."""
        if x.size < 2**15:
            return self.evaluar(x, 1, lado)[0]
        ordenados = np.sort(lado * x)
        muestra = np.r_[ordenados[::32], ordenados[-1]]
        return self.evaluar(lado * muestra, 1, lado)[0][np.searchsorted(muestra, lado * x)]

    @perezoso
    def masa_sin_listar(self) -> float:
        """La masa de los átomos que no están en `atomos`."""
        todos = juntar(termino.reteniendo().totales() for termino in self.forma.terminos).ninguno
        return max(float(todos - self.atomos.masas.sum()), 0.0)

    @perezoso
    def atomos(self) -> Medida:
        """Todos los átomos, hasta que sus masas dejan de ser representables."""
        if not (self.en_red and (red := self.forma.red)):
            return self.exacta.atomos
        extremos = []
        for lado in (-1, 1):
            k = 1
            while (borde := self.forma.borde(k, lado)) != self.forma.borde(k + 1, lado) and self.evaluar(
                np.array([borde]), 1, lado
            )[0][0] > 1e-300:
                k += 1
            lejos = min(abs(borde - self.forma.centro), _MAXIMO_DE_ATOMOS / 2 * red.paso)
            extremos.append(round((self.forma.centro + lado * lejos - red.origen) / red.paso))
        valores = red.valores(np.arange(extremos[0], extremos[1] + 1.0))
        masas = np.concatenate(
            [self.masa(lote)[0] for lote in np.array_split(valores, 1 + valores.size // 2**19)]
        )
        return Medida(valores[masas > 1e-305], masas[masas > 1e-305])

    def cola_del_resto(self, x: Arreglo, lado: int, piso: Arreglo) -> tuple[Arreglo, Arreglo]:
        """La cola de las sumas con varios montos sueltos, sin escalones, en puntos de un lado del centro."""
        medio_paso = self.forma.red.paso / 2 if self.forma.red else 0.0
        return self.resto(x - medio_paso, 1, lado, np.zeros(x.size), 1, piso)

    def densidad(self, x: Arreglo, quiebres: Arreglo) -> tuple[Arreglo, Arreglo]:
        """Como `evaluar` con orden 0, pero precisa también junto a las esquinas de la densidad."""
        valor, error = self.evaluar(x, 0)

        def del_resto(y: Arreglo) -> Arreglo:
            dentro = np.clip(y, *self.forma.soporte)
            total, fallo = self.evaluar(dentro, 0, meta=_META / 300)
            return np.array(
                [total - self.exacta.evaluar(dentro, 0, 1)[0], np.where(dentro == y, fallo, math.inf)]
            )

        def anular_los_huecos() -> None:
            """Donde la densidad no se distingue de 0 y el error no pesa frente a la cola, vale 0."""
            if (i := np.flatnonzero((error > 0) & (valor <= 2 * error))).size:
                cola = np.minimum(*(self.evaluar(x[i], 1, lado)[0] for lado in (1, -1)))
                i = i[error[i] * self.forma.escala <= _META * cola]
                valor[i] = error[i] = 0.0

        anular_los_huecos()
        for distancia in (0.03, 0.1, 0.01, 0.003) if quiebres.size else ():
            if (i := np.flatnonzero(error > 7 * _META * valor)).size:
                esquinas = quiebres[mas_cercano(quiebres, x[i])]
                sentidos = np.where(x[i] < esquinas, -1.0, 1.0)
                resto, fallo = extrapolar(del_resto, x[i], esquinas, sentidos, distancia * self.forma.escala)
                total = resto + self.exacta.evaluar(x[i], 0, 1)[0]
                mejora = (fallo < error[i]) & (np.abs(total - valor[i]) <= 3 * error[i])
                valor[i[mejora]], error[i[mejora]] = np.maximum(total[mejora], 0.0), fallo[mejora]
                anular_los_huecos()
        return valor, error

    def se_anula(self, x: float, lado: int) -> bool:
        """Si ya se vio que, desde x hacia afuera, el resto no cabe en un flotante."""
        return lado * x >= self._nula[lado]

    def _mitades(self, x: Arreglo) -> list[tuple[int, Arreglo]]:
        derecha = x >= self.forma.centro
        return [(lado, cuales) for lado, cuales in ((1, derecha), (-1, ~derecha)) if cuales.any()]

    def resto(
        self, x: Arreglo, orden: int, lado: int, base: Arreglo, signo: int, piso: Arreglo, meta: float = _META
    ) -> tuple[Arreglo, Arreglo]:
        """El resto en puntos de un lado del centro, preciso respecto de `base + signo · resto`."""
        c = _Consulta(x, orden, lado, base, signo, piso, np.zeros(x.size), np.zeros(x.size), meta)
        pendientes = np.flatnonzero(~self._atajos(c))
        if self.pareja and self.pareja.sin_recorte:
            c.error[pendientes] = math.inf
        elif pendientes.size:
            intervalos = self.forma.intervalos(x[pendientes], lado)
            for k in np.flatnonzero(np.bincount(intervalos)).tolist():
                desde, hasta = sorted((self.forma.borde(k, lado), self.forma.borde(k + 1, lado)))
                self._resolver(c, pendientes[intervalos == k], desde, hasta, 0)
        if self.pareja:
            tamano = np.maximum(np.abs(base + signo * c.valor), np.maximum(piso, 1e-295))
            i = np.flatnonzero(c.error > 10 * _META * tamano)[:_MAXIMO_DE_CUADRATURAS]
            if i.size:
                total, fallo = self.pareja.evaluar(x[i], orden, lado)
                mejora = fallo < c.error[i]
                c.valor[i[mejora]] = (total - self.exacta.evaluar(x[i], orden, lado)[0])[mejora]
                c.error[i[mejora]] = fallo[mejora]
        return c.valor, c.error

    def _atajos(self, c: _Consulta) -> Arreglo:
        """Responde donde no hace falta una ventana, y dice dónde fue."""
        forma, fin = self.forma, self.forma.soporte[c.lado > 0]
        falta = c.lado * (fin - c.x)
        listos = falta < 0 if forma.red else falta <= 0
        desde_el_inicio = c.x - forma.soporte[0]
        juntos = ~listos & (desde_el_inicio < 0.01 * forma.primer_monto) & (c.lado < 0 or not c.orden)
        if not forma.red and juntos.any():
            # Junto al inicio del soporte, dos montos sueltos tendrían que ser diminutos a la vez.
            y = desde_el_inicio[juntos]
            cota = juntar(t.cerca_del_inicio(y) for t in forma.terminos).varios
            cota = cota * y ** (c.orden - 1) * (1 if c.orden else 20)
            referencia = np.maximum(np.abs(c.referencia), c.piso)[juntos]
            listos[juntos] = bien = cota <= (1e-12 if c.orden else 1e-8) * referencia
            c.error[juntos] = np.where(bien, cota, 0.0)
        if (
            c.lado > 0
            and (lejanos := ~listos & (c.x > forma.centro + 500 * forma.escala)).any()
            and forma.pesados
        ):
            valor, error = un_gran_monto(forma, c.x[lejanos], c.orden)
            bien = error <= np.maximum(0.1 * _META * np.maximum(valor, c.piso[lejanos]), 1e-305)
            cuales = np.flatnonzero(lejanos)[bien]
            c.valor[cuales] = (
                valor[bien] - self.exacta.evaluar(c.x[cuales], c.orden, 1)[0] if cuales.size else 0.0
            )
            c.error[cuales], listos[cuales] = error[bien], True
        return listos

    def _ventana(self, desde: float, hasta: float, lado: int) -> Ventana:
        if (desde, hasta) not in self._ventanas:
            if sum(ventana.memoria for ventana in self._ventanas.values()) > _MEMORIA:
                self._ventanas.clear()
            self._ventanas[desde, hasta] = Ventana(self.forma, desde, hasta, lado)
        return self._ventanas[desde, hasta]

    def _maximo_de_celdas(self, c: _Consulta, desde: float, hasta: float) -> int:
        """Hasta dónde compensa afinar una rejilla."""
        if hasta - desde < 1e-7 * abs(desde):  # Las posiciones no tienen cifras para más.
            return 2**15
        if not c.orden:
            return 2**17 if c.meta == _META else 2**19
        return 2**19 if any(t.monto.sueltos.valores.size for t in self.forma.terminos) else 2**21

    def _resolver(self, c: _Consulta, cuales: Arreglo, desde: float, hasta: float, division: int) -> None:
        """Afina la rejilla mientras el error sea suyo; si es del redondeo, parte el intervalo en dos."""
        inicio = min(c.lado * desde, c.lado * hasta)
        if inicio >= self._nula[c.lado] or desde == hasta:
            c.valor[cuales] = c.error[cuales] = 0.0
            return
        ventana = self._ventana(desde, hasta, c.lado)
        if ventana.nula:
            self._nula[c.lado] = inicio
        if not division:
            c.error[cuales] = math.inf
        celdas, ruidosos, previo = _CELDAS, [cuales[:0]], c.error.copy()
        divisible = division < _MAXIMO_DE_DIVISIONES and (
            ventana.perdida > 1 or not math.isfinite(ventana.periodo)
        )
        divisible &= hasta - desde >= (self.forma.red.paso if self.forma.red else 1e-14 * abs(desde))
        if ventana.perdida > 6 and ventana.enorme and divisible:  # Dos mitades costarán menos.
            cuales, ruidosos = cuales[:0], [cuales]
        elif ventana.perdida > 10 and divisible:
            cota, ruido = ventana.pronosticar(c.x[cuales], c.orden)
            c.error[cuales[cota < 1e-310]] = 0.0
            sirve = ruido <= _META_DE_REDONDEO * (cota + np.maximum(np.abs(c.referencia), c.piso)[cuales])
            cuales, ruidosos = cuales[sirve & (cota >= 1e-310)], [cuales[~sirve & (cota >= 1e-310)]]
        while cuales.size:
            valor, de_rejilla, de_redondeo = ventana.leer(c.x[cuales], c.orden, celdas)
            error = np.fmin(de_rejilla + de_redondeo + 0 * valor, math.inf)
            mejora = error <= c.error[cuales]
            c.valor[cuales[mejora]] = np.where(np.abs(valor) > de_redondeo, valor, 0.0)[mejora]
            c.error[cuales[mejora]] = error[mejora]
            tamano = np.maximum(
                np.abs(c.referencia[cuales] + c.signo * valor), np.maximum(c.piso[cuales], 1e-295)
            )
            ruido = ~(de_redondeo <= _META_DE_REDONDEO * min(4**division, 128) * (tamano + de_rejilla))
            if division > 1 and ventana.perdida < 8:  # Si partir ya no redujo el redondeo, no se insiste.
                ruido &= ~(de_redondeo > 0.7 * previo[cuales]) | (de_redondeo > _META * tamano) & bool(
                    c.orden
                )
            ruidosos.append(cuales[ruido])
            # Las rejillas más caras se reservan para lo que de otro modo llegaría con un aviso.
            meta = c.meta if celdas < 2**15 else 7 * c.meta
            cuales = cuales[
                (~ruido | (not divisible)) & (de_rejilla > np.maximum(meta * tamano, 4 * de_redondeo))
            ]
            if (celdas := 4 * celdas) > self._maximo_de_celdas(c, desde, hasta):
                break
        cuales, mitad = np.concatenate(ruidosos), (desde + hasta) / 2
        if cuales.size and divisible:
            bajos = c.x[cuales] <= mitad
            for parte, a, b in ((cuales[bajos], desde, mitad), (cuales[~bajos], mitad, hasta))[:: c.lado]:
                if parte.size:
                    self._resolver(c, parte, a, b, division + 1)
