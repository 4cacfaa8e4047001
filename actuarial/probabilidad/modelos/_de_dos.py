"""La distribución de Z = g(X, Y), cuando X e Y tienen densidad conjunta.

P(Z ≤ z) es la integral de la densidad en la región g ≤ z. En cada sección del soporte se buscan los
puntos en que g cruza z, y se integra entre ellos: así el integrando interior no salta.
"""

import math
from typing import TYPE_CHECKING

import numpy as np

from actuarial._base.arreglos import donde, en_un_punto
from actuarial._base.errores import ParametroInvalido
from actuarial._base.memoria import perezoso
from actuarial._base.tipos import TOL_AGREGADO, TOL_CUADRATURA, Arreglo, Funcion
from actuarial._base.umbrales import EPSILON, MAXIMO_EXPLORADO, MINIMO_FIABLE
from actuarial._numerico.colas import Cola, estimar_cola
from actuarial._numerico.cuadratura import Estimacion
from actuarial._numerico.raices import primer_punto
from actuarial._numerico.redondeo import antes, arriba
from actuarial.probabilidad.distribucion import Distribucion
from actuarial.probabilidad.modelos._funciones import DeVarias
from actuarial.probabilidad.modelos._lotes import (
    ERROR,
    MAGNITUD,
    MASA,
    REMOTO,
    VALOR,
    Intervalos,
    integrar_tramos,
)
from actuarial.probabilidad.modelos._region import interior

if TYPE_CHECKING:
    from actuarial.probabilidad.modelos.conjunta_continua import ConjuntaContinua

#: Las fracciones de una sección en que se mira g, más juntas hacia sus extremos.
_FRACCIONES = np.sin(np.linspace(0, math.pi / 2, 25)) ** 2
#: Una nube de puntos sin simetrías, la sucesión R2 de Roberts, da una primera idea de la distribución.
_NUBE = (np.arange(1, 2**14)[:, None] * np.array([0.7548776662466927, 0.5698402909980532])) % 1
#: Un valor que se repite tantas veces en la nube es un átomo.
_REPETICIONES_DE_UN_ATOMO = 4
#: Las integrales se afinan más que la tolerancia, porque la densidad sale de restarlas.
_TOL_EXTERIOR = 1e-12
#: El paso con que se deriva F, en dispersiones, y las diferencias hacia delante de órdenes 4 y 5.
_PASO = 2.0**-10
_DIFERENCIAS = np.array([[-125, 240, -180, 80, -15, 0], [-137, 300, -300, 200, -75, 12]]) / 60


def _recorrer(a: Arreglo, b: Arreglo, fraccion: Arreglo, centro: float, escala: float) -> Arreglo:
    """El punto que queda a esa fracción de [a, b], aunque sea infinito: se avanza en un arco tangente."""
    desde, hasta = np.arctan((a - centro) / escala), np.arctan((b - centro) / escala)
    interior = np.clip(centro + escala * np.tan(desde + (hasta - desde) * fraccion), a, b)
    return np.clip(
        np.where(fraccion <= 0, a, np.where(fraccion >= 1, b, interior)), -MAXIMO_EXPLORADO, MAXIMO_EXPLORADO
    )


class FuncionDeDos(Distribucion):
    """Lo que devuelve `ConjuntaContinua.ley`. Cada probabilidad es una integral doble."""

    def __init__(self, conjunta: "ConjuntaContinua", g: DeVarias, texto: str) -> None:
        self._conjunta, self._funcion, self._texto = conjunta, g, texto
        self._region, self._eje = conjunta._region, conjunta._region.exterior
        self._tipicos = [conjunta._centro_y_escala(i) for i in (self._eje, 1 - self._eje)]
        with np.errstate(all="ignore"):
            z, pesos = self._en_el_cuadrado(*_NUBE.T)
        if not np.isfinite(z[pesos > 0]).all():
            raise ParametroInvalido("g debe estar definida, y ser finita, en todo el soporte.")
        orden = np.argsort(z[pesos > 0])
        self._nube, self._acumulada = z[pesos > 0][orden], np.cumsum(pesos[pesos > 0][orden]) / pesos.sum()

    def __repr__(self) -> str:
        return self._texto

    # La geometría: t es la variable exterior de la integral doble, y u, la interior.

    def _xy(self, t: Arreglo, u: Arreglo) -> tuple[Arreglo, Arreglo]:
        return (u, t) if self._eje else (t, u)

    def _g(self, t: Arreglo, u: Arreglo) -> Arreglo:
        t, u = np.broadcast_arrays(t, u)
        return self._funcion(*self._xy(t.ravel(), u.ravel())).reshape(t.shape)

    def _en_el_cuadrado(self, r: Arreglo, s: Arreglo) -> tuple[Arreglo, Arreglo]:
        """g, y un peso proporcional a la probabilidad, en puntos del soporte dados por dos fracciones."""
        inicio, fin = np.array(self._region.extremos(self._eje))
        t = _recorrer(inicio, fin, r, *self._tipicos[0])
        a, b = self._region.limites(t)
        u, (centro, escala) = _recorrer(a, b, s, *self._tipicos[1]), self._tipicos[1]
        pesos = np.maximum(np.arctan((b - centro) / escala) - np.arctan((a - centro) / escala), 0)
        for x, (centro, escala) in zip((t, u), self._tipicos, strict=True):
            pesos = pesos * (1 + ((x - centro) / escala) ** 2)
        return np.where(a <= b, self._g(t, u), np.nan), pesos * self._conjunta._densidad_revisada(
            *self._xy(t, u)
        )

    def _puntos_de_las_secciones(self, t: Arreglo, a: Arreglo, b: Arreglo) -> Arreglo:
        """Una fila de puntos por sección, entre los que g es monótona: incluye su máximo y su mínimo."""
        u = _recorrer(a[:, None], b[:, None], _FRACCIONES, *self._tipicos[1])
        z, puntos = self._g(t[:, None], u), [u]
        for signo in (1, -1):
            i, extremo = np.nan_to_num(signo * z, nan=-np.inf).argmax(axis=1), u[:, 0].copy()
            # Puede caer entre un borde y su vecino: lo delata que g siga creciendo al entrar.
            vecino = np.where(i == 0, 1, _FRACCIONES.size - 2)
            todas = np.arange(t.size)
            entrada = u[todas, i] + math.sqrt(EPSILON) * (u[todas, vecino] - u[todas, i])
            dudosas = (i > 0) & (i < _FRACCIONES.size - 1) | (
                signo * self._g(t, entrada) > signo * z[todas, i]
            )
            if (filas := np.flatnonzero(dudosas)).size:
                x, j, k = u[filas], i[filas], np.arange(filas.size)
                for _ in range(18):  # Cada ronda estrecha seis veces el intervalo.
                    x = np.linspace(
                        x[k, np.maximum(j - 1, 0)], x[k, np.minimum(j + 1, x.shape[1] - 1)], 13, axis=1
                    )
                    j = np.nan_to_num(signo * self._g(t[filas, None], x), nan=-np.inf).argmax(axis=1)
                extremo[filas] = x[k, j]
            puntos.append(extremo[:, None])
        return np.sort(np.hstack(puntos), axis=1)

    def _tramos(self, t: Arreglo, desde: Arreglo, hasta: Arreglo) -> Intervalos:
        """Los intervalos de cada sección en que desde < g ≤ hasta."""
        fila, a, b = self._region.secciones(self._eje, t)
        t, desde, hasta = t[fila], desde[fila], hasta[fila]
        u = self._puntos_de_las_secciones(t, a, b)
        z, todas = self._g(t[:, None], u), np.arange(t.size)
        filas, cortes = [todas, todas], [a, b]
        for nivel in (desde, hasta):
            supera = z > nivel[:, None]
            i, j = np.nonzero((supera[:, 1:] != supera[:, :-1]) & np.isfinite(nivel)[:, None])

            def cruzo(
                x: Arreglo,
                k: Arreglo,
                i: Arreglo = i,
                nivel: Arreglo = nivel,
                final: Arreglo = supera[i, j + 1],
            ) -> Arreglo:
                return (self._g(t[i[k]], x) > nivel[i[k]]) == final[k]

            filas.append(i)
            cortes.append(primer_punto(cruzo, np.arange(i.size), u[i, j], u[i, j + 1]))
        i, x = np.concatenate(filas), np.concatenate(cortes)
        orden = np.lexsort((x, i))
        i, x = i[orden], x[orden]
        k = np.flatnonzero((i[1:] == i[:-1]) & (x[1:] > x[:-1]))
        i, a, b = i[k], x[k], x[k + 1]
        z = self._g(t[i], interior(a, b))
        dentro = (z > desde[i]) & (z <= hasta[i])
        return Intervalos(fila[i[dentro]], a[dentro], b[dentro])

    def _integrales(self, desde: Arreglo, hasta: Arreglo, h: Funcion | None = None) -> Arreglo:
        """Las filas de `integrar_tramos` para cada E[h(Z); desde < Z ≤ hasta]."""

        def con_h(x: Arreglo, y: Arreglo, _: Arreglo) -> Arreglo:
            return h(self._funcion(x, y)) if h else np.ones(x.size)

        def secciones(t: Arreglo, fila: Arreglo) -> Arreglo:
            tramos = self._tramos(t, desde[fila], hasta[fila])
            return self._conjunta._en_tramos(
                self._eje, t, tramos, con_h if h else None, self._conjunta._partes
            )

        a, b = (np.full(desde.size, extremo) for extremo in self._region.extremos(self._eje))
        return integrar_tramos(
            secciones, Intervalos(np.arange(a.size), a, b), a.size, _TOL_EXTERIOR, self._conjunta._partes + 1
        )

    @perezoso
    def _ya_integradas(self) -> dict[tuple[float, float], Arreglo]:
        return {}

    def _probabilidades(self, desde: Arreglo | float, hasta: Arreglo | float) -> Arreglo:
        """P(desde < Z ≤ hasta) y su error, en dos filas. El método público pide las dos por separado."""
        tramos = list(zip(*(x.tolist() for x in np.broadcast_arrays(desde, hasta)), strict=True))
        if nuevos := list(set(tramos) - self._ya_integradas.keys()):
            filas = self._integrales(np.array(nuevos)[:, 0], np.array(nuevos)[:, 1])
            self._ya_integradas.update(zip(nuevos, filas[[MASA, ERROR]].T, strict=True))
        return np.array([self._ya_integradas[tramo] for tramo in tramos]).reshape(-1, 2).T

    # Las fórmulas.

    @property
    def _costosa(self) -> bool:
        return True

    @property
    def _tolerancia(self) -> float:
        return TOL_AGREGADO

    @property
    def _tiene_atomos(self) -> bool:
        return bool(self._nucleo.atomos[0].size)

    @property
    def _tiene_densidad(self) -> bool:
        return bool(self._nucleo.atomos[1].sum() < 1 - TOL_CUADRATURA)

    def _atomos_formula(self) -> tuple[Arreglo, Arreglo]:
        valores, veces = np.unique(self._nube, return_counts=True)
        valores = valores[veces >= _REPETICIONES_DE_UN_ATOMO]
        masas = self._probabilidades(antes(valores), arriba(valores))[0]
        return valores[masas > TOL_AGREGADO], masas[masas > TOL_AGREGADO]  # Si no, es g que se redondea.

    def _soporte_formula(self) -> tuple[float, float]:
        return -self._maximo(-1) + 0.0, self._maximo(1)

    def _maximo(self, signo: int) -> float:
        """El supremo de signo·g: el mayor valor en una malla que se va estrechando a su alrededor."""
        centro, radio, mayor = np.array([0.5, 0.5]), 0.5, -math.inf
        for _ in range(28):
            lados = np.clip(centro[:, None] + radio * np.linspace(-1, 1, 41), 0, 1)
            r, s = (malla.ravel() for malla in np.meshgrid(*lados))
            z = signo * self._en_el_cuadrado(r, s)[0]
            i = np.where(np.isnan(z), -np.inf, z).argmax()
            centro, radio, mayor = np.array([r[i], s[i]]), radio / 4, max(mayor, float(z[i]))
        tamano = np.abs(self._centro_y_escala_formula()).sum()
        if mayor * TOL_CUADRATURA > tamano:
            return math.inf
        return 0.0 if abs(mayor) < 64 * EPSILON * tamano else float(f"{mayor:.15g}")

    def _aproximar(self, p: Arreglo) -> Arreglo:
        return np.interp(p, self._acumulada, self._nube)

    def _centro_y_escala_formula(self) -> tuple[float, float]:
        bajo, centro, alto = self._aproximar(np.array([0.1, 0.5, 0.9])).tolist()
        return centro, alto - bajo or abs(centro) or 1.0

    def _particion_formula(self) -> Arreglo:
        return np.union1d(self._nucleo.singularidades, self._aproximar(np.linspace(0.001, 0.999, 9)))

    def _colas_formula(self) -> tuple[Cola, Cola]:
        centro, escala = self._nucleo.centro_y_escala

        def cola(acumulada: Funcion, signo: int) -> Cola:
            def logaritmo(d: Arreglo) -> Arreglo:  # Solo en las potencias de 2 que deciden el tipo de cola.
                k = np.round(np.log2(d / escala), 6)
                elegidos = np.isin(k, np.r_[0:11, 50:54])
                return donde(elegidos, lambda d: np.log(acumulada(centro + signo * d)), d, -np.inf)

            return estimar_cola(logaritmo, escala, densidad=False)

        a, b = self._nucleo.soporte
        return Cola() if math.isfinite(a) else cola(self._nucleo.cdf, -1), Cola() if math.isfinite(
            b
        ) else cola(self._nucleo.sf, 1)

    def _cdf_formula(self, x: Arreglo) -> Arreglo:
        return self._probabilidades(-math.inf, arriba(x))[0]

    def _sf_formula(self, x: Arreglo) -> Arreglo:
        return self._probabilidades(arriba(x), math.inf)[0]

    def _densidad_y_error(self, x: Arreglo) -> tuple[Arreglo, Arreglo]:
        """La derivada de F, o de −S, por la derecha; si ese lado no es suave, por la izquierda."""
        n = self._nucleo
        densidad, error = np.zeros(x.size), np.full(x.size, np.inf)
        al_borde = np.minimum(x - n.soporte[0], n.soporte[1] - x)
        pasos = _PASO * np.minimum(np.where(al_borde > 0, 8 * al_borde, np.inf), n.centro_y_escala[1])
        for lado in (1, -1):
            i = np.flatnonzero(~(error <= TOL_AGREGADO * densidad / 10))
            puntos = (x[i] if lado > 0 else n.justo_antes(x[i])) + lado * pasos[i] * np.arange(6)[:, None]
            alta = np.broadcast_to(x[i] > n.centro_y_escala[0], puntos.shape).ravel()
            F = donde(alta, lambda x: -n.sf(x), puntos.ravel(), donde(~alta, n.cdf, puntos.ravel(), 0.0))
            gruesa, fina = lado * _DIFERENCIAS @ F.reshape(puntos.shape) / pasos[i]
            cabe = (puntos[-1] >= n.soporte[0]) & (puntos[-1] <= n.soporte[1])
            mejor = cabe & (np.abs(fina - gruesa) < error[i])
            densidad[i[mejor]], error[i[mejor]] = fina[mejor], np.abs(fina - gruesa)[mejor]
        return np.maximum(densidad, 0.0), error

    def _pdf_formula(self, x: Arreglo) -> Arreglo:
        return self._densidad_y_error(x)[0]

    def _error_formula(self, cantidad: str, x: Arreglo) -> float:
        if cantidad == "pdf":
            valores, errores = self._densidad_y_error(x)
            return float((errores / np.maximum(valores, MINIMO_FIABLE)).max())
        valores, errores = self._probabilidades(
            *((-math.inf, arriba(x)) if cantidad == "cdf" else (arriba(x), math.inf))
        )
        # Un 0 dentro del soporte es una región tan angosta que la cuadratura no la vio.
        return float(np.where(valores > 0, errores / valores, np.inf).max())

    def _ppf_formula(self, p: Arreglo) -> Arreglo:
        return np.array([self._cuantil(nivel, 1 - nivel) for nivel in p.tolist()])

    def _isf_formula(self, q: Arreglo) -> Arreglo:
        return np.array([self._cuantil(1 - nivel, nivel) for nivel in q.tolist()])

    def _cuantil(self, p: float, q: float) -> float:
        """El método de Brent, desde el cuantil de la nube: bastan unas diez integrales."""
        from scipy.optimize import brentq

        n = self._nucleo

        def exceso(x: float) -> float:
            return en_un_punto(n.cdf, x) - p if p <= q else q - en_un_punto(n.sf, x)

        for valor, masa in zip(*n.atomos, strict=True):
            if -TOL_CUADRATURA * min(p, q) <= exceso(valor) < masa:
                return float(valor)
        a, escala = en_un_punto(self._aproximar, p), n.centro_y_escala[1]
        paso = math.copysign(escala / 64, -exceso(a))
        while exceso(b := min(max(a + paso, n.soporte[0]), n.soporte[1])) * paso < 0 and b != a:
            a, paso = b, 4 * paso
        return brentq(exceso, a, b, xtol=EPSILON * escala, rtol=_TOL_EXTERIOR) if b != a else a

    def _integrar_formula(self, h: Funcion, a: float, b: float) -> Estimacion:
        filas = self._integrales(arriba(np.array([a])), arriba(np.array([b])), h)[:, 0]
        diverge = not filas[REMOTO] <= TOL_CUADRATURA * filas[MAGNITUD]
        return Estimacion(
            float(filas[VALOR]), math.inf if diverge else float(filas[ERROR]), float(filas[MAGNITUD])
        )

    def _inclinada_formula(self, t: float, a: float, b: float) -> tuple[float, float]:
        n = self._nucleo
        centro = min(max(n.centro_y_escala[0], a), b)
        total = n.esperar(lambda z: np.exp(t * (z - centro)), "La función generadora de momentos", a, b)
        return t * centro + float(np.log(total)), n.integrar(
            lambda z: z * np.exp(t * (z - centro)), a, b
        ).valor / total

    def _cf_formula(self, t: Arreglo) -> Arreglo:
        def parte(onda: Funcion, t: float) -> float:
            return self._nucleo.esperar(lambda z: onda(t * z), "La función característica")

        return np.array([complex(parte(np.cos, punto), parte(np.sin, punto)) for punto in t.tolist()])
