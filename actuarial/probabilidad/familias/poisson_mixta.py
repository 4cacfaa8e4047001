"""La distribución de Poisson con una media que es, a su vez, aleatoria."""

import math

import numpy as np
from scipy import special

from actuarial._base import validacion as v
from actuarial._base.arreglos import en_un_punto
from actuarial._base.errores import avisar
from actuarial._base.inmutable import llamada
from actuarial._base.memoria import perezoso
from actuarial._base.tipos import Arreglo, Funcion
from actuarial._base.umbrales import EPSILON, MASA_DESPRECIABLE
from actuarial._numerico.colas import Cola
from actuarial._numerico.cuadratura import Estimacion, sumar, sumar_serie
from actuarial.probabilidad.distribucion import Distribucion, distribucion
from actuarial.probabilidad.familias._conteo import FamiliaDeConteo, piso
from actuarial.probabilidad.familias._exactos import stirling
from actuarial.probabilidad.familias._mezcla_de_poisson import MezclaDePoisson
from actuarial.probabilidad.familias.binomial_negativa import Fracasos
from actuarial.probabilidad.familias.gamma import Gamma

#: Con una cola larga la lista de átomos no acabaría. Se busca dejar fuera cada una de estas masas, si
#: bastan los valores indicados.
_CORTES = ((1e-30, 2**12), (1e-18, 2**14), (1e-12, 2**17), (1e-4, math.inf))
#: Hasta este número de productos, la generadora se suma sobre los átomos de la intensidad.
_MAXIMO_DE_PRODUCTOS = 5e7
#: La serie se corta cuando su resto no cambia un 1; su error se juzga contra un valor no menor que el otro.
_RESTO_DESPRECIABLE, _MENOR_GENERADORA = 1e-18, 1e-6
#: Un conteo mayor no cabe en un entero de 64 bits.
_MAYOR_ENTERO = 1e18


class PoissonMixta(FamiliaDeConteo):
    r"""Una Poisson cuya media $\Lambda$ es aleatoria: $P(N=k)=E[e^{-\Lambda}\Lambda^k/k!]$.

    Su media es $E[\Lambda]$ y su varianza, $E[\Lambda]+\operatorname{Var}(\Lambda)$. Con intensidad
    gamma es una binomial negativa y usa sus fórmulas; con cualquier otra, las probabilidades salen
    de una cuadratura. Entonces la lista de `atomos` tiene como mucho un millón de valores y, si la
    cola es larga, se corta: si la masa que falta importa, lo dice un `AvisoDePrecision`.

    Args:
        intensidad: La distribución de $\Lambda$, que no puede tomar valores negativos.

    Examples:
        Cuatro de cada cinco conductores tienen 0.1 siniestros al año, y el resto, 0.6:

        >>> from actuarial import Discreta, PoissonMixta
        >>> N = PoissonMixta(Discreta([0.1, 0.6], [0.8, 0.2]))
        >>> round(N.mean(), 6), round(N.var(), 6), round(N.pmf(0), 4)
        (0.2, 0.24, 0.8336)
    """

    def __init__(self, intensidad: Distribucion) -> None:
        self.intensidad = L = distribucion("intensidad", intensidad)
        if L._nucleo.soporte[0] < 0:
            raise v.invalido(
                "intensidad", L, "ser una distribución sin valores negativos", "Usa .dado(mayor_que=0)."
            )
        self._mezcla, self._exacta = MezclaDePoisson(L), None
        if isinstance(L, Gamma):
            self._exacta = Fracasos(L.forma, 1 / (1 + L.escala), L.escala / (1 + L.escala))
        else:
            self._maximo_de_atomos, self._pruebas_por_ronda = 1_000_000, 2

    def __repr__(self) -> str:
        return llamada("PoissonMixta", self.intensidad)

    @property
    def _tolerancia(self) -> float:
        return self.intensidad._tolerancia

    def _soporte_formula(self) -> tuple[float, float]:
        return 0, math.inf if self.intensidad._nucleo.soporte[1] else 0

    def _colas_formula(self) -> tuple[Cola, Cola]:
        cola = self.intensidad._nucleo.colas[1]
        return Cola(), cola._replace(fgm=math.log1p(cola.fgm))

    def _pmf_entero(self, k: Arreglo) -> Arreglo:
        return self._exacta._pmf_entero(k) if self._exacta else self._mezcla.columna("masa", k)

    def _logpmf_entero(self, k: Arreglo) -> Arreglo:
        return self._exacta._logpmf_entero(k) if self._exacta else np.log(self._pmf_entero(k))

    def _cdf_entero(self, k: Arreglo) -> Arreglo:
        return self._exacta._cdf_entero(k) if self._exacta else self._mezcla.columna("hasta", k)

    def _sf_entero(self, k: Arreglo) -> Arreglo:
        if self._exacta:
            return self._exacta._sf_entero(k)
        hasta = self._mezcla.columna("hasta", k)
        return np.where(hasta < 0.5, 1 - hasta, self._mezcla.columna("mas_de", k))

    def _logsf_entero(self, k: Arreglo) -> Arreglo:
        return self._exacta._logsf_entero(k) if self._exacta else super()._logsf_entero(k)

    def _stop_loss_entero(self, k: Arreglo) -> Arreglo:
        return self._exacta._stop_loss_entero(k) if self._exacta else self._mezcla.columna("exceso", k)

    def _sesgada(self, j: int) -> tuple[float, FamiliaDeConteo] | None:
        return self._exacta._sesgada(j) if self._exacta else None

    def _esscher(self, t: float) -> FamiliaDeConteo | None:
        return self._exacta._esscher(t) if self._exacta else None

    def _limitada_formula(self, u: Arreglo, orden: float) -> Arreglo:
        if self._exacta or orden != 1:
            return super()._limitada_formula(u, orden)
        k = np.floor(u)
        return self._mezcla.columna("limitada", k) + (u - k) * self._sf_entero(k)

    def _cota(self, p: float, lado: int) -> float:
        """Un entero más allá del cual queda una masa del orden de p, o menor, por ese lado."""
        cuantil = en_un_punto(lambda p: self.intensidad._nucleo.cuantil(p, superior=lado > 0), p)
        return float(np.round(max(math.sqrt(cuantil) + lado * math.sqrt(-math.log(p)), 0) ** 2))

    @perezoso
    def _alcance(self) -> tuple[float, float]:
        if self._exacta:
            return self._exacta._alcance
        return self._cota(MASA_DESPRECIABLE, -1), min(
            self._cota(MASA_DESPRECIABLE, 1), self._nucleo.soporte[1]
        )

    @perezoso
    def _ultimo_atomo(self) -> float:
        inicio, fin = self._alcance
        if self._exacta or fin < 2 * inicio + 4000:
            return fin
        return max(min(self._cota(masa, 1), inicio + valores) for masa, valores in _CORTES)

    @perezoso
    def _lista(self) -> tuple[Arreglo, Arreglo]:
        k = self._enteros(self._alcance[0], self._ultimo_atomo)
        return k, self._pmf_entero(k)

    def _atomos_formula(self) -> tuple[Arreglo, Arreglo]:
        k, masas = self._lista
        falta = en_un_punto(self._nucleo.sf, k[-1])
        avisar("La lista de átomos", falta, self._tolerancia, f"Se cortó en {k[-1]:.0f}.")
        return k[masas > 0], masas[masas > 0]

    def _integrar_formula(self, h: Funcion, a: float, b: float) -> Estimacion:
        if self._ultimo_atomo == self._alcance[1]:
            return super()._integrar_formula(h, a, b)
        desde, hasta = piso(np.array([a, b])).tolist()
        desde = max(desde + 1, self._alcance[0])
        tope = self._ultimo_atomo if 2 * desde < self._ultimo_atomo else desde + self._ultimo_atomo
        k = self._enteros(desde, hasta if hasta - desde < self._maximo_de_atomos else tope)
        if not k.size:
            return Estimacion()
        masas = self._pmf_entero(k)
        terminos = np.where(masas > 0, h(k) * masas, 0.0)
        if k[-1] == hasta or (falta := en_un_punto(self._nucleo.sf, k[-1])) < MASA_DESPRECIABLE:
            return sumar_serie(terminos)

        def suave(x: Arreglo) -> Arreglo:
            return h(np.round(x))

        # Tan lejos, N se reparte casi como su intensidad; cuánto difieren da el error.
        borde = k[-1] + 0.5
        if not (segun_intensidad := en_un_punto(self.intensidad._nucleo.sf, borde)) > falta / 2:
            return sumar_serie(terminos, sigue_despues=True)
        cola = self.intensidad._integrar_formula(suave, borde, hasta + 0.5)
        duda = 10 * (abs(falta / segun_intensidad - 1) + 1 / borde) * cola.magnitud
        return sumar([sumar_serie(terminos), cola, Estimacion(0.0, duda)])

    def _cumulante_formula(self, k: int) -> float:
        return sum(stirling(k)[j] * self.intensidad._cumulante_formula(j) for j in range(1, k + 1))

    def _argumento(self, t: Arreglo) -> Arreglo:
        """exp(t) − 1, sin que el redondeo lo saque del dominio de la intensidad."""
        cola = self.intensidad._nucleo.colas[1]
        return np.minimum(np.expm1(t), cola.fgm if cola.cerrada else np.nextafter(cola.fgm, 0))

    def _cgf_formula(self, t: Arreglo) -> Arreglo:
        return self.intensidad._nucleo.cgf(self._argumento(t))

    def _derivada_cgf_formula(self, t: Arreglo) -> Arreglo:
        return np.exp(t) * self.intensidad._nucleo.derivada_cgf(self._argumento(t))

    def _cf_formula(self, t: Arreglo) -> Arreglo:
        return self._exacta._cf_formula(t) if self._exacta else self._generadora(special.expm1(1j * t))

    def _pgf_formula(self, z: Arreglo) -> Arreglo:
        valor = self._exacta._pgf_formula(z) if self._exacta else self._generadora(z.astype(complex) - 1)
        return valor if z.dtype.kind == "c" else valor.real

    def _generadora(self, w: Arreglo) -> Arreglo:
        """G(1 + w) = E[exp(wΛ)]."""
        valores, masas = self.intensidad._nucleo.atomos
        if not self.intensidad._tiene_densidad and valores.size * w.size < _MAXIMO_DE_PRODUCTOS:
            return sum(
                (
                    np.exp(np.outer(w, valores[i : i + 64])) @ masas[i : i + 64]
                    for i in range(0, masas.size, 64)
                ),
                np.zeros(w.size, dtype=complex),
            )
        k, masas = self._lista
        log_z, salida = special.log1p(w), np.zeros(w.size, dtype=complex)
        log_z[w == -1] = -750  # Su exponencial ya es 0, y con −∞ la potencia 0 daría NaN.
        log_masas, falta = np.log(masas), en_un_punto(self._nucleo.sf, k[-1])
        restos = np.cumsum(masas[::-1])[::-1] + falta
        activos, i = np.arange(w.size), 0
        while activos.size and i < k.size:  # La serie, por tramos, mientras lo que falta pueda contar.
            j = i + max(8, min(i, 2**18 // activos.size))
            salida[activos] += np.exp(np.outer(log_z[activos], k[i:j]) + log_masas[i:j]).sum(axis=1)
            if (i := j) < k.size:
                modulo = log_z.real[activos]
                activos = activos[
                    (modulo > 4 * EPSILON) | (restos[i] * np.exp(k[i] * modulo) > _RESTO_DESPRECIABLE)
                ]
        if activos.size:  # Las masas decrecen: el resto de la serie no pasa de 2 p(k) |z|^k / |1 − z|.
            resto = np.minimum(falta, 2 * masas[-1] / np.abs(w[activos])) * np.exp(
                k[-1] * log_z.real[activos]
            )
            resto = np.where(
                w[activos] == 0, 0, resto / np.maximum(np.abs(salida[activos]), _MENOR_GENERADORA)
            )
            avisar("La función generadora", float(resto.max()), self._tolerancia)
        return np.where(w == 0, 1, salida)

    def _rvs_formula(self, n: int, generador: "np.random.Generator") -> Arreglo:
        medias = self.intensidad._rvs_formula(n, generador)
        if medias.max() < _MAYOR_ENTERO:  # Más allá se da la propia media.
            return generador.poisson(medias)
        return np.where(medias < _MAYOR_ENTERO, generador.poisson(np.minimum(medias, _MAYOR_ENTERO)), medias)
