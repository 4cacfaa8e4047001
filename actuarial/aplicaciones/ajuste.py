"""Ajuste por máxima verosimilitud, con deducibles, límites y tablas de frecuencias."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from actuarial._base import validacion as v
from actuarial._base.errores import NoExiste, avisar
from actuarial._base.inmutable import Inmutable
from actuarial._base.tipos import Arreglo, Semilla, Valores
from actuarial.aplicaciones.estimacion import CONTEOS, Estimacion, estimar, fijos_validos, nombre_de
from actuarial.aplicaciones.muestra import Muestra, muestra
from actuarial.probabilidad import Distribucion

_TOLERANCIA_DE_LOS_ERRORES = 1e-3
_LIMITES = {
    "BinomialNegativa": "Si r es enorme, los datos no varían más que una Poisson: ajusta Poisson.",
    "Lomax": "Si alfa es enorme, la cola no es pesada: ajusta Exponencial. Si escala es casi 0, Pareto.",
    "Gamma": "Si forma es casi 0, la cola es demasiado pesada para una gamma.",
    "Lognormal": "Si mu es muy negativo, los datos truncados se parecen más a una Pareto.",
    "Weibull": "Si forma es casi 0, los datos truncados se parecen más a una Pareto.",
    "ParetoGeneralizada": "Si xi es casi -1, los datos tienen un tope, o son muy pocos.",
}


class Cuantiles(NamedTuple):
    """Los puntos de una gráfica Q-Q.

    Attributes:
        teoricos: Los cuantiles del modelo.
        observados: Los datos no censurados, distintos y en orden.

    Examples:
        >>> from actuarial import Exponencial, ajustar
        >>> ajustar(Exponencial, [30, 10, 20]).cuantiles().observados.tolist()
        [10.0, 20.0, 30.0]
    """

    teoricos: Arreglo
    observados: Arreglo


class Ajuste(Inmutable):
    r"""El resultado de `ajustar`. `print` muestra sus parámetros y sus errores.

    Attributes:
        familia: La clase ajustada.
        distribucion: La distribución ajustada de la pérdida completa, sin truncar ni censurar.
        parametros: Los parámetros estimados, por nombre.
        errores: Sus errores estándar, de la información observada; `inf` en una frontera.
        covarianza: Su matriz de covarianzas, en el mismo orden.
        log_verosimilitud: El máximo $\ell$ de la log-verosimilitud.
        aic: $2k-2\ell$, con $k$ parámetros estimados. Menor es mejor.
        bic: $k\ln n-2\ell$.
        n: El número de datos, contando las frecuencias.
        en_frontera: Si no se halló un máximo interior. Los parámetros son entonces el mejor punto visto.

    Examples:
        >>> from actuarial import Poisson, ajustar
        >>> print(ajustar(Poisson, [0, 1, 2, 3], frecuencias=[6996, 455, 28, 4]))
        Poisson, 7483 datos
        parámetro  estimación  error estándar
        media        0.069892        0.003056
        log-verosimilitud -1941.18, AIC 3884.36
    """

    def __init__(self, familia: type[Distribucion], m: Muestra, estimacion: Estimacion) -> None:
        self.familia, self._muestra, self._fijos = familia, m, estimacion.fijos
        self.parametros = estimacion.parametros
        self.covarianza = estimacion.covarianza
        self.errores = dict(zip(self.parametros, np.sqrt(np.diag(self.covarianza)).tolist(), strict=True))
        self.log_verosimilitud, self.en_frontera = estimacion.log_verosimilitud, estimacion.en_frontera
        self.n, self._error = m.n, estimacion.error
        self.aic = 2 * len(self.parametros) - 2 * self.log_verosimilitud
        self.bic = math.log(self.n) * len(self.parametros) - 2 * self.log_verosimilitud
        self._ley: Distribucion = familia(**self.parametros, **self._fijos)
        self.distribucion = self._ley

    def cuantiles(self) -> Cuantiles:
        """Los puntos de la gráfica Q-Q: si el modelo es bueno, quedan cerca de la diagonal.

        Al dato $i$ de $n$ le toca el nivel $(i-1/2)/n$. Con empates, deducibles o límites, el nivel es el
        punto medio del salto de Kaplan y Meier, y el modelo se condiciona a pasar del menor deducible.

        Examples:
            >>> from actuarial import Exponencial, ajustar
            >>> teoricos, observados = ajustar(Exponencial, [10, 20, 30]).cuantiles()
            >>> teoricos.round(2).tolist()
            [3.65, 13.86, 35.84]
        """
        x, supervivencia = self._muestra.posiciones(self.familia.__name__ in CONTEOS)
        visible = self._ley.sf(self._muestra.truncado.min())
        if not (supervivencia * visible > 0).all():
            raise NoExiste(
                "No hay gráfica Q-Q: los deducibles dejan un tramo sin datos expuestos, o el modelo da "
                "probabilidad 0 a lo observado. Ajusta solo los datos que pasan de un deducible común."
            )
        return Cuantiles(self._ley.isf(supervivencia * visible), x)

    def replicas(self, cuantas: int = 200, random_state: Semilla = None) -> list["Ajuste"]:
        """El mismo ajuste sobre remuestras de los datos (*bootstrap*).

        Calcula una prima o un capital con cada réplica y verás cuánto de esa cifra es azar de la muestra.
        No mide el error de haber elegido mal la familia. Si alguna réplica acaba en una frontera, se
        conserva, y un solo aviso dice cuántas son.

        Args:
            cuantas: El número de remuestras.
            random_state: La semilla.

        Examples:
            >>> import numpy as np
            >>> from actuarial import Exponencial, ajustar
            >>> ajuste = ajustar(Exponencial, np.arange(1, 101))
            >>> medias = [r.distribucion.mean() for r in ajuste.replicas(50, random_state=1)]
            >>> print(f"{np.std(medias):.0f}")
            3
        """
        rng = v.generador(random_state)
        replicas = [self._replica(rng) for _ in range(v.entero("cuantas", cuantas, minimo=1))]
        if dudosas := sum(r.en_frontera for r in replicas):
            avisar("replicas", math.inf, 0, f"{dudosas} de {len(replicas)} acaban en una frontera.")
        return replicas

    def _replica(self, rng: "np.random.Generator") -> "Ajuste":
        m, nombre = self._muestra.remuestrear(rng), self.familia.__name__
        if m.censurado.all():
            raise NoExiste("Hay tan pocos datos sin censura que una remuestra se quedó sin ninguno.")
        return Ajuste(self.familia, m, estimar(nombre, m, self._fijos))

    def _titulo(self) -> str:
        fijos = "".join(f", {p}={x:.6g}" for p, x in self._fijos.items())
        censurados = int(self._muestra.veces[self._muestra.censurado].sum())
        censura = f" ({censurados} con censura)" if censurados else ""
        return f"{self.familia.__name__}{fijos}, {self.n} datos{censura}"

    def _avisar(self) -> None:
        nombre = self.familia.__name__
        if self.en_frontera:
            punto = ", ".join(f"{p}={x:.4g}" for p, x in self.parametros.items())
            causa = (
                f"No se halló un máximo interior: la búsqueda acaba en la frontera, en {punto}, y no hay "
                f"errores estándar. {_LIMITES.get(nombre, '')}"
            )
            avisar(f"Ajuste de {nombre}", math.inf, 0, causa)
        elif self.parametros.get("xi", 0) <= -0.5:
            avisar(f"Ajuste de {nombre}", math.inf, 0, "Con xi ≤ -0.5, los errores estándar no son fiables.")
        else:
            causa = "Los datos varían muy poco para su tamaño, y la verosimilitud pierde cifras."
            avisar(f"Errores estándar de {nombre}", self._error, _TOLERANCIA_DE_LOS_ERRORES, causa)

    def __repr__(self) -> str:
        lineas = [self._titulo(), "parámetro  estimación  error estándar"]
        lineas += [f"{p:<9} {x:>11.5g} {self.errores[p]:>15.4g}" for p, x in self.parametros.items()]
        lineas.append(f"log-verosimilitud {self.log_verosimilitud:.2f}, AIC {self.aic:.2f}")
        return "\n".join(lineas + ["El ajuste acaba en una frontera."] * self.en_frontera)


def ajustar(
    familia: type[Distribucion],
    datos: Valores,
    *,
    truncado_en: Valores = None,
    censurado_en: Valores = None,
    frecuencias: Valores = None,
    fijos: Mapping[str, Any] | None = None,
) -> Ajuste:
    r"""Ajusta una familia por máxima verosimilitud.

    Un dato $x$ con deducible $d$ aporta $f(x)/S(d)$ o, si llega a su límite $u$, $P(X\ge u)/S(d)$. El
    resultado no depende de la unidad monetaria, salvo en `LogGamma`, `Beta` y `JiCuadrada`, que no tienen
    parámetro de escala. Si la verosimilitud no tiene un máximo interior, lo dicen un `AvisoDePrecision`
    y `en_frontera`. También se avisa si el redondeo deja menos de tres cifras a los errores estándar. Tras
    ordenar los datos, el costo es lineal en el número de valores distintos.

    En `Pareto`, el mínimo es el menor deducible si todos los datos tienen uno, y no cuenta como parámetro.
    Si no, se estima con el menor dato, y su error es $\text{mínimo}/(n\alpha)$, que no es el de una normal.

    Args:
        familia: La clase, sin paréntesis. De montos: `Exponencial`, `Gamma`, `Weibull`, `Lognormal`,
            `LogGamma`, `Pareto`, `Lomax`, `ParetoGeneralizada`, `Normal`, `Beta` o `JiCuadrada`. De conteos:
            `Poisson`, `BinomialNegativa`, `Geometrica`, `Binomial` o `Bernoulli`.
        datos: Las pérdidas completas, sin restarles el deducible, o los conteos.
        truncado_en: El deducible, uno solo o uno por dato: solo se registró lo que pasa de él. En un
            conteo sin ceros es 0.
        censurado_en: El límite, uno solo o uno por dato (`inf` si no hay): de un dato que lo alcanza solo
            se usa que lo alcanzó. En un conteo cuya última fila es «3 o más», es 3.
        frecuencias: Cuántas veces se observó cada dato.
        fijos: Lo que no se estima: `{"n": 10}` en `Binomial` y `{"desde": 0}` en `Geometrica`, que lo
            exigen; `{"minimo": 1}` en `Pareto` y `{"umbral": 10}` en `ParetoGeneralizada`.

    Raises:
        ParametroInvalido: Si un dato cae fuera del soporte de la familia o bajo su deducible.
        NoExiste: Si los datos no determinan un ajuste, como cuando todos son iguales.

    Examples:
        >>> from actuarial import Exponencial, ajustar
        >>> perdidas = [150, 300, 450, 1000]
        >>> ajuste = ajustar(Exponencial, perdidas, truncado_en=100, censurado_en=1000)
        >>> print(f"{ajuste.distribucion.mean():.2f}")
        500.00
    """
    nombre = nombre_de(familia)
    m = muestra(datos, truncado_en, censurado_en, frecuencias)
    ajuste = Ajuste(familia, m, estimar(nombre, m, fijos_validos(fijos, [nombre])))
    ajuste._avisar()
    return ajuste
