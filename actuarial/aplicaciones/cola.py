"""Una Pareto generalizada sobre un umbral, empalmada con los datos que quedan debajo."""

import math

import numpy as np
from scipy import special

from actuarial._base import validacion as v
from actuarial._base.errores import NoExiste, ParametroInvalido
from actuarial._base.llamadas import con_ayuda
from actuarial._base.memoria import perezoso
from actuarial._base.textos import texto
from actuarial._base.tipos import Arreglo, Valores
from actuarial._numerico.redondeo import arriba
from actuarial.aplicaciones._estimacion import verosimilitud
from actuarial.aplicaciones._muestra import Muestra, agrupar, muestra
from actuarial.aplicaciones._parametrica import parametrica
from actuarial.aplicaciones._verosimilitudes import XI_MINIMO, pareto_generalizada
from actuarial.aplicaciones.ajuste import Ajuste, Estimador
from actuarial.probabilidad import Discreta, Distribucion, Empirica, Mezcla, ParetoGeneralizada

#: Dos parámetros no se estiman con dos datos.
_MINIMO_DE_EXCESOS = 3
#: La escala del perfil se busca en logaritmo, hasta esta distancia de un exceso típico y con esta tolerancia.
_ALCANCE_DE_LA_ESCALA, _TOLERANCIA_DE_LA_ESCALA = 25, 1e-10


class AjusteDeCola(Ajuste):
    r"""El resultado de `ajustar_cola`.

    `parametros`, `errores`, `log_verosimilitud`, `aic`, `n`, `cuantiles()` y `bondad()` se refieren solo a
    los datos que pasan del umbral, así que el AIC no sirve para comparar umbrales. `error` e `intervalo`
    cuentan el error de la cola y el de su probabilidad, pero no el de los datos que quedan debajo.

    Attributes:
        distribucion: La distribución completa: los datos hasta el umbral, y la Pareto generalizada después.
        cola: La Pareto generalizada: la de un monto, dado que pasa del umbral.
        umbral: El umbral.
        excesos: Cuántos datos pasan de él.
        probabilidad: Su proporción, que estima $P(X>u)$.

    Examples:
        >>> from actuarial import ajustar_cola, datos
        >>> ajuste = ajustar_cola(datos.incendios_daneses(), umbral=10)
        >>> print(f"{ajuste.excesos} {ajuste.probabilidad:.4f} {ajuste.errores['xi']:.3f}")
        109 0.0503 0.136
    """

    def __init__(self, completa: Muestra, umbral: float) -> None:
        sobre = completa.x > arriba(umbral)
        excesos, debajo = completa.donde(sobre), completa.donde(~sobre)
        if debajo.censurado.any():
            raise v.invalido(
                "censurado_en", debajo.x[debajo.censurado][0], f"pasar de umbral={texto(umbral)}"
            )
        if (exactos := excesos.exactos().x.size) < _MINIMO_DE_EXCESOS:
            raise ParametroInvalido(
                f"Sobre umbral={texto(umbral)} quedan {exactos} datos distintos y sin censura, y hacen falta "
                f"al menos {_MINIMO_DE_EXCESOS} (mejor, unas decenas). El mayor es "
                f"{texto(completa.x.max())}: baja el umbral."
            )
        super().__init__(Estimador(parametrica(ParetoGeneralizada, {"umbral": umbral})), excesos)
        self._completa, self._debajo, self._encima = completa, debajo, excesos
        self.umbral, self.excesos, self.probabilidad = umbral, excesos.n, excesos.n / completa.n
        self.cola = self._ajustada
        self.distribucion = self._empalmar(self.cola)

    @perezoso
    def _cuerpo(self) -> Distribucion:
        if (self._debajo.veces == 1).all():
            return Empirica(self._debajo.x)
        x, veces = agrupar(self._debajo.x, self._debajo.veces)
        return Discreta(x, veces / veces.sum())

    def _empalmar(self, cola: Distribucion, cambio: float = 0) -> Distribucion:
        if not self._debajo.n:
            return cola
        pesos = [self._debajo.n / self._completa.n - cambio, self.probabilidad + cambio]
        return Mezcla([self._cuerpo, cola], pesos)

    def _ejes_de_error(self) -> Arreglo:
        """Varía también la proporción de excesos, que es binomial e independiente de xi y de la escala."""
        ejes = np.pad(super()._ejes_de_error(), (0, 1))
        ejes[-1, -1] = math.sqrt(self.probabilidad * (1 - self.probabilidad) / self._completa.n)
        return ejes

    def _desplazada(self, cambio: Arreglo) -> Distribucion:
        return self._empalmar(super()._desplazada(cambio[:-1]), cambio[-1])

    def _perfil(self, xi: float) -> tuple[float, float]:
        """La mejor escala para ese xi, y su log-verosimilitud."""
        from scipy.optimize import minimize_scalar

        modelo = pareto_generalizada(self._encima, self.umbral)
        objetivo = verosimilitud(modelo, self._encima, self._familia)
        unidad = modelo.parametros(np.zeros(2))["escala"]
        # Con xi < 0, el soporte debe llegar al mayor dato.
        menor = max(-xi, 0) * (self._encima.x.max() - self.umbral) / unidad
        with np.errstate(all="ignore"):
            mejor = minimize_scalar(
                lambda t: objetivo(np.array([xi, math.log(menor + math.exp(t))])),
                bounds=(-_ALCANCE_DE_LA_ESCALA, _ALCANCE_DE_LA_ESCALA),
                method="bounded",
                options={"xatol": _TOLERANCIA_DE_LA_ESCALA},
            )
        return unidad * (menor + math.exp(mejor.x)), -mejor.fun * self.n

    def con_xi(self, xi: float) -> Distribucion:
        r"""La distribución completa con ese $\xi$ y la escala que mejor ajusta con él.

        Úsala con los extremos de `intervalo_de_xi` para ver cuánto depende de la cola una prima o un capital.

        Examples:
            >>> from actuarial import ajustar_cola, datos
            >>> ajuste = ajustar_cola(datos.incendios_daneses(), umbral=10)
            >>> [round(ajuste.con_xi(xi).ppf(0.999)) for xi in (0.3, 0.5, 0.8)]
            [70, 95, 173]
        """
        if (xi := v.real("xi", xi)) <= -1:
            raise v.invalido("xi", xi, "ser mayor que -1")
        return self._empalmar(ParetoGeneralizada(xi=xi, escala=self._perfil(xi)[0], umbral=self.umbral))

    def intervalo_de_xi(self, nivel: float = 0.95) -> tuple[float, float]:
        r"""El intervalo de confianza de $\xi$ por verosimilitud perfil.

        Reúne los $\xi$ cuya log-verosimilitud queda a menos de $\chi^2_{1}(\text{nivel})/2$ del máximo. A
        diferencia de $\hat\xi\pm1.96\,\text{e.e.}$, es más largo hacia las colas pesadas. Por abajo se
        detiene en $-1$.

        Examples:
            >>> from actuarial import ajustar_cola, datos
            >>> ajuste = ajustar_cola(datos.incendios_daneses(), umbral=10)
            >>> print("{:.2f} {:.2f}".format(*ajuste.intervalo_de_xi()))
            0.27 0.82
        """
        from scipy.optimize import brentq

        nivel = v.probabilidad("nivel", nivel, cero=False, uno=False)
        if self.en_frontera:
            raise NoExiste("El ajuste acaba en una frontera y no tiene intervalo. Baja el umbral.")
        corte, centro = self.log_verosimilitud - special.chdtri(1, 1 - nivel) / 2, self.parametros["xi"]

        def holgura(xi: float) -> float:
            return self._perfil(xi)[1] - corte if xi != centro else self.log_verosimilitud - corte

        alto = centro + 1
        while holgura(alto) > 0:
            alto = 2 * alto + 1
        inferior = -1.0 if holgura(XI_MINIMO) > 0 else brentq(holgura, XI_MINIMO, centro)
        return inferior, brentq(holgura, centro, alto)

    def _replica(self, rng: "np.random.Generator") -> "AjusteDeCola":
        try:
            return AjusteDeCola(self._completa.remuestrear(rng), self.umbral)
        except ParametroInvalido:
            raise NoExiste(
                f"{self.excesos} excesos son muy pocos para remuestrear. Baja el umbral."
            ) from None

    def _titulo(self) -> str:
        return f"Cola sobre {self.umbral:.6g}: {self.excesos} de {self._completa.n} datos"


@con_ayuda
def ajustar_cola(datos: Valores, *, umbral: float, censurado_en: Valores = None) -> AjusteDeCola:
    r"""Ajusta una Pareto generalizada a los datos que pasan de un umbral.

    Si $k$ de los $n$ datos pasan de $u$, la distribución ajustada es la empírica hasta $u$ y, para $x>u$,

    $$S(x)=\frac kn\Bigl(1+\xi\,\frac{x-u}{\beta}\Bigr)^{-1/\xi},$$

    donde $\beta$ es `escala`. Su `distribucion` sirve tal cual en `ModeloColectivo`, `Cobertura` y
    `CramerLundberg`. Si no hay un máximo interior, lo dicen un `AvisoDePrecision` y `en_frontera`.

    Args:
        datos: Todos los montos, no solo los grandes.
        umbral: Dónde empieza la cola. Elígelo con `exceso_medio` y `hill`, y prueba varios.
        censurado_en: El límite de la póliza, uno solo o uno por dato; debe pasar del umbral.

    Examples:
        >>> from actuarial import ajustar_cola, datos
        >>> ajuste = ajustar_cola(datos.incendios_daneses(), umbral=10)
        >>> print(f"{ajuste.parametros['xi']:.3f} {ajuste.distribucion.ppf(0.99):.2f}")
        0.497 27.29
    """
    return AjusteDeCola(muestra(datos, censurado_en=censurado_en), v.real("umbral", umbral))._revisado()
