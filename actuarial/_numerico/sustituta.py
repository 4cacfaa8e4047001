"""Una función costosa, sustituida por polinomios allí donde se la consulta mucho."""

import math

import numpy as np

from actuarial._base.errores import retener_avisos
from actuarial._base.memoria import exclusivo
from actuarial._base.tipos import Arreglo, Funcion
from actuarial._base.umbrales import MASA_DESPRECIABLE, MAXIMO_EXPLORADO
from actuarial._numerico.polinomios import MARGEN, PolinomioATrozos, en_los_nodos, interior, unir

#: Un panel se ajusta cuando lo ya gastado en él habría pagado el ajuste.
_VISITAS = 32
#: Un logaritmo cuya exponencial es 0.
_LOG_DE_CERO = -1e3


class Sustituta:
    """Da los valores de `f ≥ 0` con error relativo `precision`, y la llama pocas veces.

    Cuenta las consultas de cada panel. Con suficientes, le ajusta un polinomio a ln f o, si ninguno la
    describe, lo parte. En los demás paneles llama a `f`, así que nunca explora lo que nadie pide.

    Args:
        f: La función. Si no es monótona, los bordes deben señalar sus picos estrechos.
        bordes: Los de los paneles iniciales, con todos los saltos de `f`. Fuera de ellos no se sustituye.
        precision: El error relativo admitido, que debe superar el ruido de `f`.
    """

    def __init__(self, f: Funcion, bordes: Arreglo, precision: float) -> None:
        self._f, self._precision = f, precision
        self._bordes = np.unique(np.r_[-np.inf, bordes, np.inf])
        self._visitas = np.zeros(self._bordes.size - 1)
        self._ajustado = np.zeros(self._visitas.size, dtype=bool)
        #: Los polinomios de ln f en los paneles ajustados.
        self._logaritmo: PolinomioATrozos | None = None

    @exclusivo
    def __call__(self, x: Arreglo) -> Arreglo:
        i, dentro = self._situar(x)
        self._visitas += np.bincount(i[dentro], minlength=self._visitas.size)
        while (maduros := np.flatnonzero((self._visitas >= _VISITAS) & ~self._ajustado)).size:
            if (nuevos := self._partir(self._ajustar(maduros))).any():
                i, dentro = self._situar(x)
                self._visitas += nuevos * np.bincount(i[dentro], minlength=nuevos.size)
        salida, sustituidos = np.empty(x.size), dentro & self._ajustado[i]
        if self._logaritmo and sustituidos.any():
            salida[sustituidos] = np.exp(self._logaritmo(x[sustituidos]))
        if not sustituidos.all():
            salida[~sustituidos] = self._f(x[~sustituidos])
        return salida

    def _situar(self, x: Arreglo) -> tuple[Arreglo, Arreglo]:
        """El panel de cada punto, y si está en él lejos de los márgenes."""
        i = np.searchsorted(self._bordes[1:-1], x)
        a, b = interior(self._bordes[i], self._bordes[i + 1])
        return i, (b - a > 16 * MARGEN * np.abs(a)) & (a <= x) & (x <= b) & np.isfinite(b - a)

    def _ajustar(self, paneles: Arreglo) -> Arreglo:
        """Guarda los polinomios que sirven, y devuelve los paneles que quedan sin el suyo."""
        a, b = interior(self._bordes[paneles], self._bordes[paneles + 1])
        with retener_avisos() as errores:  # Nadie pidió estos puntos.
            y = en_los_nodos(self._f, a, b)
        nulo = y.max(axis=1, keepdims=True) < MASA_DESPRECIABLE
        nuevos = PolinomioATrozos.por_los_nodos(a, b, np.where(nulo, _LOG_DE_CERO, np.log(y)))
        sirve = (nuevos.error <= self._precision) & (not errores)
        nuevos = PolinomioATrozos(*(columna[sirve] for columna in nuevos))
        self._logaritmo = unir([self._logaritmo, nuevos]) if self._logaritmo else nuevos
        self._ajustado[paneles[sirve]] = True
        return paneles[~sirve]

    def _partir(self, paneles: Arreglo) -> Arreglo:
        """Parte en cuatro los paneles dados, y dice cuáles son nuevos."""
        self._visitas[paneles] = 0
        cortes = np.linspace(self._bordes[paneles], self._bordes[paneles + 1], 5, axis=1)[:, 1:-1]
        partes = np.ones(self._visitas.size, dtype=int)
        partes[paneles] = 4
        self._bordes, self._visitas, self._ajustado = (
            np.insert(self._bordes, np.repeat(paneles + 1, 3), cortes.ravel()),
            np.repeat(self._visitas, partes),
            np.repeat(self._ajustado, partes),
        )
        return np.repeat(partes > 1, partes)


def escalera(centro: float, escala: float, alcance: float = MAXIMO_EXPLORADO) -> Arreglo:
    """Bordes que se alejan de un centro en progresión geométrica, para paneles de alcance desconocido."""
    pasos = np.ldexp(escala, 2 * np.arange(max(int(math.log(alcance, 4) - math.log(escala, 4)), 1)))
    return np.r_[centro - pasos, centro, centro + pasos]
