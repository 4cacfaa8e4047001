"""Dónde está la probabilidad de una distribución: soporte, átomos, densidad y cuantiles.

Una subclase escribe los *ganchos* (`_soporte`, `_cdf`, `_sf`, y `_pdf`, `_atomos` o ambos). Reciben
arreglos planos de flotantes ya validados, dentro del soporte y con los avisos de NumPy apagados.
`_F`, `_S`, `_f` y `_p` son sus versiones para toda la recta, y no se redefinen.
"""

import math
from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np

from .._base.errores import retener_avisos
from .._base.inmutable import Inmutable
from .._base.tipos import TOL_CUADRATURA, Arreglo, Funcion, Valores
from .._numerico.colas import Cola, estimar_cola
from .._numerico.paneles import gauss
from .._numerico.raices import acercar, primer_punto
from .._numerico.redondeo import EPSILON, HOLGURA, antes, arriba, cerca, mas_cercano
from .._numerico.sustituta import Sustituta

_NIVELES_DE_LA_MALLA = np.array([1e-12, 1e-8, 1e-5, 1e-3, 0.02, 0.1, 0.25, 0.4])
#: Fracciones de un tramo que no caen en números redondos, donde suele haber átomos.
_TESTIGOS = (np.arange(6) + 0.382) / 6


def donde(condicion: Arreglo, gancho: Funcion, x: Arreglo, resto: Valores) -> Arreglo:
    """`gancho(x)` donde se cumple la condición y `resto` en los demás puntos."""
    if condicion.all() and x.size:
        return gancho(x)
    salida = np.array(np.broadcast_to(resto, x.shape), dtype=float)
    if condicion.any():
        salida[condicion] = gancho(x[condicion])
    return salida


def en_un_punto(f: Funcion, x: float) -> float:
    """Una función de arreglos, evaluada en un solo número."""
    with np.errstate(all="ignore"):
        return float(f(np.array([x], dtype=float))[0])


class Ley(Inmutable, ABC):
    """La parte de `Distribucion` que reparte la probabilidad."""

    #: Verdadero si `_ppf` y `_isf` ya avisan de su error.
    _comprueba_sus_cuantiles = False

    @abstractmethod
    def _soporte(self) -> tuple[float, float]:
        """Los extremos del menor intervalo cerrado que contiene toda la probabilidad."""

    @abstractmethod
    def _cdf(self, x: Arreglo) -> Arreglo:
        """P(X ≤ x). Si hay átomos interiores, perdona el redondeo con `arriba`."""

    @abstractmethod
    def _sf(self, x: Arreglo) -> Arreglo:
        """P(X > x), calculada como tal."""

    def _pdf(self, x: Arreglo) -> Arreglo:
        """La densidad de la parte continua."""
        return np.zeros(x.size)

    def _atomos(self) -> tuple[Arreglo, Arreglo]:
        """Valores crecientes y masas positivas; si son infinitos, hasta que la masa baja de 1e-300."""
        return np.empty(0), np.empty(0)

    def _pmf(self, x: Arreglo) -> Arreglo:
        valores, masas = self._tabla_de_atomos
        if not valores.size:
            return np.zeros(x.size)
        i = mas_cercano(valores, x)
        return np.where(cerca(valores[i], x), masas[i], 0.0)

    def _atomo_cercano(self, x: Arreglo) -> Arreglo:
        """Para cada x, el punto más próximo que puede ser un átomo; NaN si no hay ninguno."""
        valores = self._tabla_de_atomos[0]
        return valores[mas_cercano(valores, x)] if valores.size else np.full(x.size, np.nan)

    def _logpdf(self, x: Arreglo) -> Arreglo:
        return np.log(self._pdf(x))

    def _logpmf(self, x: Arreglo) -> Arreglo:
        return np.log(self._pmf(x))

    def _logsf(self, x: Arreglo) -> Arreglo:
        return np.log(self._sf(x))

    def _error_de(self, cantidad: str, x: Arreglo) -> float:
        """El mayor error relativo de "cdf", "sf" o "pdf" en unos puntos interiores, si es numérico.

        Solo lo consultan los métodos públicos: los cálculos internos exploran puntos que no pesan.
        """
        return 0.0

    def _quiebres(self) -> Arreglo:
        """Los puntos interiores donde la densidad salta, se dispara o cambia de fórmula."""
        return np.empty(0)

    def _colas(self) -> tuple[Cola, Cola]:
        """La cola izquierda y la derecha. Quien las conoce las declara; aquí se estiman de la densidad."""
        if all(map(math.isfinite, self._extremos)):
            return Cola(), Cola()
        centro, escala = self._centro_y_escala

        def cola(extremo: float, signo: int) -> Cola:
            if math.isfinite(extremo):
                return Cola()
            return estimar_cola(lambda d: self._logpdf(centro + signo * d), escala)

        return cola(self._extremos[0], -1), cola(self._extremos[1], 1)

    @property
    def _tolerancia(self) -> float:
        """El error relativo que se admite sin avisar. Una operación hereda el de sus partes."""
        return TOL_CUADRATURA

    @property
    def _costosa(self) -> bool:
        """Si cada valor de F o de f cuesta muchas operaciones: quien pida miles, que use `_sustituta`."""
        return False

    @property
    def _restado(self) -> float:
        """El tamaño de lo que se restó para obtener los átomos: se les perdona también su redondeo."""
        return 0.0

    @property
    def _tiene_densidad(self) -> bool:
        return type(self)._pdf is not Ley._pdf

    @property
    def _tiene_atomos(self) -> bool:
        return type(self)._atomos is not Ley._atomos

    @property
    def _es_conteo(self) -> bool:
        """Si solo toma los valores 0, 1, 2…"""
        if self._tiene_densidad or self._extremos[0] < 0:
            return False
        return bool(cerca(self._tabla_de_atomos[0], np.round(self._tabla_de_atomos[0])).all())

    def _ppf(self, p: Arreglo) -> Arreglo:
        """El menor x con F(x) ≥ p, para 0 < p < 1."""
        salida = donde(p <= 0.5, lambda p: self._invertir(p, 1, HOLGURA * p), p, 0.0)
        return donde(p > 0.5, lambda p: self._invertir(p - 1, -1, 2 * EPSILON), p, salida)

    def _isf(self, q: Arreglo) -> Arreglo:
        """El menor x con S(x) ≤ q, para 0 < q < 1."""
        salida = donde(q <= 0.5, lambda q: self._invertir(-q, -1, HOLGURA * q), q, 0.0)
        return donde(q > 0.5, lambda q: self._invertir(1 - q, 1, 2 * EPSILON), q, salida)

    def _muestrear(self, n: int, generador: "np.random.Generator") -> Arreglo:
        return self._ppf(np.maximum(generador.random(n), 2.0**-54))

    def _masa(self, a: Arreglo, b: Arreglo) -> Arreglo:
        """P(a < X ≤ b) para a ≤ b cualesquiera, sin restar dos números casi iguales."""
        hasta, desde = self._F(b), self._S(a)
        masa = np.where(hasta <= desde, hasta - self._F(a), desde - self._S(b))
        estrecho = (masa < 1e-3 * np.minimum(hasta, desde)) & np.isfinite(b - a)
        if self._tiene_densidad and estrecho.any():
            liso = estrecho & self._sin_hitos(a, b)
            masa[liso] = gauss(self._f, a[liso], b[liso])
            # Tras un átomo en el inicio la densidad puede dispararse: se cotejan dos reglas.
            ruido = EPSILON * hasta
            if (i := np.flatnonzero(estrecho & (a == self._extremos[0]) & (masa < 1e9 * ruido))).size:
                fina, gruesa = (gauss(self._f, a[i], b[i], nodos) for nodos in (16, 8))
                sirve = (np.abs(fina - gruesa) < ruido[i] / 100) & (np.abs(fina - masa[i]) < 100 * ruido[i])
                masa[i[sirve]] = fina[sirve]
        return np.maximum(masa, 0.0)

    # Lo que sigue no se redefine.

    @cached_property
    def _extremos(self) -> tuple[float, float]:
        a, b = self._soporte()
        return float(a), float(b)

    @cached_property
    def _las_colas(self) -> tuple[Cola, Cola]:
        with np.errstate(all="ignore"):
            return self._colas()

    @cached_property
    def _tabla_de_atomos(self) -> tuple[Arreglo, Arreglo]:
        with np.errstate(all="ignore"):
            return self._atomos()

    @cached_property
    def _hitos(self) -> Arreglo:
        """Átomos, quiebres y extremos finitos: entre dos consecutivos, F es suave."""
        puntos = np.unique(np.r_[self._tabla_de_atomos[0], self._quiebres(), self._extremos])
        return puntos[np.isfinite(puntos)]

    @cached_property
    def _alturas_de_los_hitos(self) -> dict[int, Arreglo]:
        """Lo que `_invertir` ya evaluó, por lado."""
        return {}

    @cached_property
    def _malla(self) -> Arreglo:
        """Hitos y cuantiles: los bordes con los que una cuadratura encuentra toda la masa."""
        with np.errstate(all="ignore"), retener_avisos():  # Solo orientan: su precisión no importa.
            niveles = _NIVELES_DE_LA_MALLA[2 if self._ruido else 0 :]  # Los extremos de un total son caros.
            puntos = np.r_[self._hitos, self._ppf(niveles), self._isf(niveles)]
        return np.unique(puntos[np.abs(puntos) < 1e100])

    @cached_property
    def _centro_y_escala(self) -> tuple[float, float]:
        with np.errstate(all="ignore"):
            bajo, centro, alto = self._ppf(np.array([0.1, 0.5, 0.9])).tolist()
        return centro, alto - bajo or abs(centro) or 1.0

    @property
    def _ruido(self) -> float:
        """Las irregularidades de F y de f, en términos relativos, si pasan del redondeo."""
        return 0.0 if self._tolerancia <= TOL_CUADRATURA else 5e-3 * self._tolerancia

    def _sustituta(self, f: Funcion, bordes: Arreglo) -> Funcion:
        """Una copia barata de `f`, que sale de esta ley, con un error muy inferior a su tolerancia."""
        return Sustituta(f, np.clip(bordes, *self._extremos), max(self._ruido, 2e-12))

    def _malla_entre(self, a: float, b: float) -> Arreglo:
        """La malla dentro de (a, b), prolongada si un extremo finito queda a muchísimos anchos de la ley."""
        puntos, finitos = self._malla, [x for x in (a, b) if math.isfinite(x)]
        if finitos and puntos.size:
            centro, ancho = puntos[puntos.size // 2], float(np.ptp(puntos)) or 1.0
            pasos = np.ldexp(ancho, np.arange(8, 1020 - math.frexp(ancho)[1], 16))
            hacia = [lado * pasos[2 * pasos < max(lado * (x - centro) for x in finitos)] for lado in (1, -1)]
            puntos = np.union1d(puntos, centro + np.concatenate(hacia))
        return puntos[(puntos > a) & (puntos < b)]

    def _sin_hitos(self, a: Arreglo, b: Arreglo) -> Arreglo:
        """Si (a, b] no contiene hitos y queda lejos de los extremos, donde la densidad puede dispararse."""
        libre = np.searchsorted(self._hitos, arriba(a), "right") == np.searchsorted(
            self._hitos, arriba(b), "right"
        )
        return libre & (np.minimum(a - self._extremos[0], self._extremos[1] - b) >= b - a)

    def _acumulada(self, gancho: Funcion, x: Arreglo, al_inicio: float) -> Arreglo:
        a, b = self._extremos
        if self._tiene_atomos:
            x = np.where(cerca(x, a), a, np.where(cerca(x, b), b, x))
        dentro = (x >= a if self._tiene_atomos and math.isfinite(a) else x > a) & (x < b)
        return donde(dentro, gancho, x, 0.0 if dentro.all() else np.where(x >= b, 1 - al_inicio, al_inicio))

    def _F(self, x: Arreglo) -> Arreglo:
        return self._acumulada(self._cdf, x, 0.0)

    def _S(self, x: Arreglo) -> Arreglo:
        return self._acumulada(self._sf, x, 1.0)

    def _f(self, x: Arreglo) -> Arreglo:
        a, b = self._extremos
        return donde((x >= a) & (x <= b) & np.isfinite(x) & self._tiene_densidad, self._pdf, x, 0.0)

    def _p(self, x: Arreglo) -> Arreglo:
        a, b = self._extremos
        dentro = (arriba(x) >= a) & (x <= arriba(b)) & np.isfinite(x) & self._tiene_atomos
        return donde(dentro, self._pmf, np.clip(x, a, b), 0.0)

    def _cuantil(self, p: Arreglo, *, superior: bool = False) -> Arreglo:
        """`ppf`, o `isf` si es `superior`, con 0 ≤ p ≤ 1."""
        a, b = self._extremos
        extremos = np.where((p <= 0) != superior, a, b)
        return np.clip(donde((p > 0) & (p < 1), self._isf if superior else self._ppf, p, extremos), a, b)

    def _error_en(self, cantidad: str, x: Arreglo) -> float:
        """`_error_de` para puntos cualesquiera."""
        interiores = x[(x >= self._extremos[0]) & (x < self._extremos[1]) & np.isfinite(x)]
        if not self._tiene_atomos:
            interiores = interiores[interiores > self._extremos[0]]
        return self._error_de(cantidad, interiores) if interiores.size else 0.0

    def _error_tipico(self, cantidad: str, a: float, b: float) -> float:
        """El error relativo medio de "cdf" o "sf" en un tramo finito, si pasa de la tolerancia; si no, 0."""
        x = a + (b - a) * _TESTIGOS
        if self._error_en(cantidad, x) <= self._tolerancia:
            return 0.0
        errores = np.minimum([self._error_en(cantidad, punto) for punto in x[:, None]], 1e3)
        valores = self._F(x) if cantidad == "cdf" else self._S(x)
        return float(errores @ valores / (valores.sum() or 1.0))

    def _donde_cae(self, nivel: float, a: float, b: float) -> float:
        """Un punto de (a, b] poco después de que S baje de `nivel`, o b. Cuesta siete valores de S."""
        if en_un_punto(self._S, b) > nivel:
            return b
        for _ in range(6):
            medio = (a + b) / 2
            a, b = (medio, b) if en_un_punto(self._S, medio) > nivel else (a, medio)
        return b

    def _justo_antes(self, x: Arreglo) -> Arreglo:
        """El punto en que se evalúa F para obtener P(X < x)."""
        if not self._tiene_atomos:
            return x
        return np.where(self._p(x) > 0, antes(x) - 2 * HOLGURA * self._restado, x)

    def _invertir(self, metas: Arreglo, lado: int, holgura: Valores) -> Arreglo:
        """El menor x donde F (lado 1) o −S (lado −1) alcanza cada meta; en un hito, con holgura."""

        def altura(x: Arreglo) -> Arreglo:
            return self._F(x) if lado == 1 else -self._S(x)

        def alcanzada(x: Arreglo, meta: Arreglo) -> Arreglo:
            return altura(x) >= meta

        puntos = np.r_[-np.inf, self._hitos, np.inf]
        if lado not in self._alturas_de_los_hitos:
            self._alturas_de_los_hitos[lado] = np.maximum.accumulate(altura(puntos))
        alturas = self._alturas_de_los_hitos[lado]
        i = np.clip(np.searchsorted(alturas, metas - holgura), 1, puntos.size - 1)
        salida = puntos[i]
        al_llegar = alturas[i] - self._p(salida)
        # Sin salto, la holgura solo decide si una meseta alcanza la meta; en un extremo no hay meseta.
        margen = np.where((al_llegar == alturas[i]) & (salida == self._extremos[1]), 0.0, holgura)
        antes_del_hito = (al_llegar > metas + margen) | np.isinf(salida)
        if self._tiene_densidad and antes_del_hito.any():
            i = i[antes_del_hito]
            metas, a, b = metas[antes_del_hito], puntos[i - 1], puntos[i]
            if self._tolerancia > TOL_CUADRATURA:  # En un total, cada orden de magnitud es otro cálculo.
                a, b = acercar(alcanzada, metas, a, b)
            salida[antes_del_hito] = primer_punto(alcanzada, metas, a, b)
        return salida
