"""La interfaz interna de una distribución, `X._nucleo`: lo único privado que usan otros paquetes.

Frente a los métodos públicos, no valida, no avisa del error de F, S o f, y trabaja con arreglos planos
de flotantes. Frente a las fórmulas, vale en toda la recta y resuelve las divergencias. Quien lo llama
apaga los avisos de NumPy.
"""

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from actuarial._base.arreglos import donde
from actuarial._base.errores import NoExiste, avisar, retener_avisos
from actuarial._base.memoria import memoria_de, perezoso
from actuarial._base.tipos import TOL_CUADRATURA, Arreglo, Funcion
from actuarial._numerico.colas import Cola
from actuarial._numerico.cuadratura import Estimacion
from actuarial._numerico.redondeo import HOLGURA, antes, arriba, cerca

if TYPE_CHECKING:
    from actuarial.probabilidad.distribucion import Distribucion

#: Una distribución numérica se calcula con este margen bajo su tolerancia, y es irregular a esa escala.
_RUIDO_POR_TOLERANCIA = 5e-3
#: El redondeo de un límite estimado: un índice de cola de 2.0000000001 es 2.
_REDONDEO_DEL_LIMITE = 1e-9


def alcanza(valor: Arreglo | float, limite: float, cola: Cola) -> Arreglo:
    """Si un orden o un argumento llega al límite de una cola. Avisa si el límite es dudoso y queda cerca."""
    llega = np.asarray(valor >= limite * (1 - (_REDONDEO_DEL_LIMITE if cola.duda else 0)))
    if cola.duda > _REDONDEO_DEL_LIMITE and np.any(llega & (valor < limite * (1 + cola.duda))):
        causa = f"La cola se estimó: la divergencia empieza hacia {limite:.4g}."
        avisar("El resultado infinito", math.inf, 0, causa)
    return llega


def fgm_finita(colas: tuple[Cola, Cola], t: Arreglo) -> Arreglo:
    """Si M(t) es finita en una distribución con esas colas."""
    infinita = np.zeros(t.size, dtype=bool)
    for cola, hacia in zip(colas, (-t, t), strict=True):
        if cola.fgm < math.inf:
            en_el_borde = cola.cerrada & (hacia == cola.fgm)
            infinita |= (hacia > 0) & alcanza(hacia, cola.fgm, cola) & ~en_el_borde
    return ~infinita


class Nucleo:
    """Una vista de la distribución `X`. Lo que calcula una vez queda en la memoria de `X`."""

    __slots__ = ("X", "__dict__")

    def __init__(self, X: "Distribucion") -> None:
        self.X, self.__dict__ = X, memoria_de(X)

    def __reduce__(self) -> tuple[Any, ...]:
        return Nucleo, (self.X,)

    # Los rasgos, que explica `_protocolo.py`.

    @perezoso
    def tiene_densidad(self) -> bool:
        return self.X._tiene_densidad

    @perezoso
    def tiene_atomos(self) -> bool:
        return self.X._tiene_atomos

    @property
    def es_conteo(self) -> bool:
        return self.X._es_conteo

    @property
    def tolerancia(self) -> float:
        return self.X._tolerancia

    @property
    def costosa(self) -> bool:
        return self.X._costosa

    @property
    def restado(self) -> float:
        return self.X._restado

    @property
    def ruido(self) -> float:
        """Las irregularidades de F y de f, en términos relativos, si pasan del redondeo."""
        return 0.0 if self.tolerancia <= TOL_CUADRATURA else _RUIDO_POR_TOLERANCIA * self.tolerancia

    # Dónde está la probabilidad.

    @perezoso
    def soporte(self) -> tuple[float, float]:
        with np.errstate(all="ignore"):
            a, b = self.X._soporte_formula()
        return float(a), float(b)

    @perezoso
    def colas(self) -> tuple[Cola, Cola]:
        with np.errstate(all="ignore"):
            return self.X._colas_formula()

    @perezoso
    def atomos(self) -> tuple[Arreglo, Arreglo]:
        with np.errstate(all="ignore"):
            return self.X._atomos_formula()

    def quiebres(self) -> Arreglo:
        return self.X._quiebres_formula()

    @perezoso
    def singularidades(self) -> Arreglo:
        """Átomos, quiebres y extremos finitos: entre dos consecutivos, F es suave."""
        puntos = np.unique(np.r_[self.atomos[0], self.quiebres(), self.soporte])
        return puntos[np.isfinite(puntos)]

    def es_suave(self, a: Arreglo, b: Arreglo) -> Arreglo:
        """Si (a, b] no tiene singularidades ni toca un extremo, donde la densidad puede dispararse."""
        i, j = (np.searchsorted(self.singularidades, arriba(x), "right") for x in (a, b))
        return (i == j) & (np.minimum(a - self.soporte[0], self.soporte[1] - b) >= b - a)

    @perezoso
    def particion(self) -> Arreglo:
        """Singularidades y cuantiles: los bordes con que una cuadratura encuentra toda la masa."""
        return self.X._particion_formula()

    @perezoso
    def centro_y_escala(self) -> tuple[float, float]:
        with np.errstate(all="ignore"):
            return self.X._centro_y_escala_formula()

    def atomo_cercano(self, x: Arreglo) -> Arreglo:
        return self.X._atomo_cercano_formula(x)

    def justo_antes(self, x: Arreglo) -> Arreglo:
        """El punto en que se evalúa F para obtener P(X < x)."""
        if not self.tiene_atomos:
            return x
        return np.where(self.pmf(x) > 0, antes(x) - 2 * HOLGURA * self.restado, x)

    def parte_continua(self) -> "tuple[float, Distribucion]":
        return self.X._parte_continua_formula()

    # Probabilidades y cuantiles.

    def _acumulada(self, formula: Funcion, x: Arreglo, al_inicio: float, al_final: float) -> Arreglo:
        a, b = self.soporte
        if self.tiene_atomos:
            x = np.where(cerca(x, a), a, np.where(cerca(x, b), b, x))
        dentro = (x >= a if self.tiene_atomos and math.isfinite(a) else x > a) & (x < b)
        return donde(dentro, formula, x, 0.0 if dentro.all() else np.where(x >= b, al_final, al_inicio))

    def cdf(self, x: Arreglo) -> Arreglo:
        return self._acumulada(self.X._cdf_formula, x, 0.0, 1.0)

    def sf(self, x: Arreglo) -> Arreglo:
        return self._acumulada(self.X._sf_formula, x, 1.0, 0.0)

    def logsf(self, x: Arreglo) -> Arreglo:
        return self._acumulada(self.X._logsf_formula, x, 0.0, -math.inf)

    def _con_densidad(self, x: Arreglo) -> Arreglo:
        a, b = self.soporte
        return (x >= a) & (x <= b) & np.isfinite(x) & self.tiene_densidad

    def pdf(self, x: Arreglo) -> Arreglo:
        return donde(self._con_densidad(x), self.X._pdf_formula, x, 0.0)

    def logpdf(self, x: Arreglo) -> Arreglo:
        return donde(self._con_densidad(x), self.X._logpdf_formula, x, -math.inf)

    def _en_los_atomos(self, formula: Funcion, x: Arreglo, resto: float) -> Arreglo:
        a, b = self.soporte
        dentro = (arriba(x) >= a) & (x <= arriba(b)) & np.isfinite(x) & self.tiene_atomos
        return donde(dentro, formula, np.clip(x, a, b), resto)

    def pmf(self, x: Arreglo) -> Arreglo:
        return self._en_los_atomos(self.X._pmf_formula, x, 0.0)

    def logpmf(self, x: Arreglo) -> Arreglo:
        return self._en_los_atomos(self.X._logpmf_formula, x, -math.inf)

    def masa(self, a: Arreglo, b: Arreglo) -> Arreglo:
        """P(a < X ≤ b), para a ≤ b."""
        return self.X._masa_formula(a, b)

    def cuantil(self, p: Arreglo, *, superior: bool = False) -> Arreglo:
        """`ppf`, o `isf` si es `superior`, con 0 ≤ p ≤ 1."""
        a, b = self.soporte
        formula = self.X._isf_formula if superior else self.X._ppf_formula
        return np.clip(donde((p > 0) & (p < 1), formula, p, np.where((p <= 0) != superior, a, b)), a, b)

    def rvs(self, n: int, generador: "np.random.Generator") -> Arreglo:
        return self.X._rvs_formula(n, generador)

    def error(self, cantidad: str, x: Arreglo) -> float:
        """El mayor error relativo de "cdf", "sf" o "pdf" en unos puntos."""
        a, b = self.soporte
        interiores = x[(x >= a) & (x < b) & np.isfinite(x)]
        if not self.tiene_atomos:
            interiores = interiores[interiores > a]
        return self.X._error_formula(cantidad, interiores) if interiores.size else 0.0

    # Esperanzas.

    def integrar(self, h: Funcion, a: float, b: float) -> Estimacion:
        """E[h(X); a < X ≤ b], con su error y sin avisar."""
        return self.X._integrar_formula(h, a, b)

    def integrar_densidad(self, h: Funcion, a: float, b: float) -> Estimacion:
        """La integral de h·f entre dos puntos del soporte."""
        return self.X._integrar_densidad_formula(h, a, b)

    def comprobar(self, estimacion: Estimacion, cantidad: str) -> float:
        """El valor de una estimación, con aviso si no alcanza la tolerancia."""
        if math.isnan(estimacion.valor):
            raise NoExiste(
                f"{cantidad} no existe: queda inf - inf o la función no está definida en todo el soporte."
            )
        avisar(cantidad, estimacion.relativo, self.tolerancia)
        return float(estimacion.valor)

    def esperar(self, h: Funcion, cantidad: str, a: float = -math.inf, b: float = math.inf) -> float:
        """`integrar` y `comprobar`."""
        with np.errstate(all="ignore"):
            return self.comprobar(self.integrar(h, a, b), cantidad)

    def divergencia(self, k: float, lados: tuple[int, ...] = (0, 1)) -> float:
        """±inf si E[X^k] diverge por alguno de los lados (0, izquierdo; 1, derecho), y 0 si es finita."""
        colas = self.colas
        signos = {1 if i or k % 2 == 0 else -1 for i in lados if alcanza(k, colas[i].momentos, colas[i])}
        if len(signos) == 2:
            raise NoExiste(f"El momento de orden {k:g} no existe: las dos colas divergen y queda inf - inf.")
        return signos.pop() * math.inf if signos else 0.0

    @perezoso
    def _media_y_error(self) -> tuple[float, float]:
        with np.errstate(all="ignore"), retener_avisos() as errores:
            return float(self.X._momento_formula(1)), max(errores, default=0.0)

    @property
    def media(self) -> float:
        """E[X], cuando se sabe finita. Si es imprecisa avisa cada vez, no solo al calcularla."""
        media, error = self._media_y_error
        if error:
            avisar("La media", error, self.tolerancia)
        return media

    def momento(self, k: float) -> float:
        """E[X^k], cuando se sabe finito."""
        return self.X._momento_formula(k)

    def momento_central(self, k: int) -> float:
        """E[(X − E[X])^k], cuando se sabe finito."""
        return self.X._momento_central_formula(k)

    def cumulante(self, k: int) -> float:
        """El cumulante de orden k, cuando se sabe finito."""
        return self.X._cumulante_formula(k)

    def limitada(self, u: Arreglo, orden: float = 1) -> Arreglo:
        """E[min(X, u)^orden]."""
        a, b = self.soporte
        completa = (self.divergencia(orden) or self.momento(orden)) if u.max() >= b else 0.0
        if infinito := self.divergencia(orden, (0,)):
            return np.full(u.size, infinito)
        if a < u.min() and u.max() < b:
            return self.X._limitada_formula(u, orden)
        fuera = np.where(u >= b, completa, u**orden)
        return donde((u > a) & (u < b), lambda u: self.X._limitada_formula(u, orden), u, fuera)

    def stop_loss(self, d: Arreglo) -> Arreglo:
        """E[(X − d)₊]."""
        a, b = self.soporte
        if self.divergencia(1, (1,)):
            return np.where(d < math.inf, math.inf, 0.0)
        salida = donde((d < b) & (d > -math.inf), self.X._stop_loss_formula, np.maximum(d, a), 0.0)
        return np.where(d == -math.inf, math.inf, salida + np.where(d < a, a - d, 0.0))

    def capa(self, a: Arreglo, b: Arreglo) -> Arreglo:
        """La integral de S entre a ≤ b, con a finito: E[min((X − a)₊, b − a)]."""
        inicio, fin = self.soporte
        salida = np.maximum(np.minimum(b, inicio) - a, 0.0)
        a, b = np.clip(a, inicio, fin), np.clip(b, inicio, fin)
        if (abierta := np.isinf(b)).any():
            salida[abierta] += self.stop_loss(a[abierta])
        if (cerrada := (a < b) & ~abierta).any():
            salida[cerrada] += self.X._capa_formula(a[cerrada], b[cerrada])
        return salida

    # Funciones generadoras, para cualquier t finito.

    def cgf(self, t: Arreglo) -> Arreglo:
        return donde(
            fgm_finita(self.colas, t) & (t != 0), self.X._cgf_formula, t, np.where(t == 0, 0.0, math.inf)
        )

    def derivada_cgf(self, t: Arreglo) -> Arreglo:
        """K′(t): la media en 0, y ±inf donde la FGM diverge."""
        resto = np.where(t == 0, (self.divergencia(1) or self.media) if (t == 0).any() else 0, t * math.inf)
        return donde(fgm_finita(self.colas, t) & (t != 0), self.X._derivada_cgf_formula, t, resto)

    def inclinada(self, t: float, a: float, b: float) -> tuple[float, float]:
        """ln E[exp(tX); a < X ≤ b] y la media de X con ese peso, para t ≠ 0 y un tramo con masa."""
        return self.X._inclinada_formula(t, a, b)

    def cf(self, t: Arreglo) -> Arreglo:
        salida = np.ones(t.size, dtype=complex)
        if t.any():
            salida[t != 0] = self.X._cf_formula(t[t != 0])
        return salida
