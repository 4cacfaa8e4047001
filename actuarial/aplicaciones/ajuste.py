"""Una familia ajustada a unos datos, y lo que se puede preguntar de ella."""

import inspect
import math
from collections.abc import Callable
from typing import NamedTuple, Self

import numpy as np

from actuarial._base import validacion as v
from actuarial._base.errores import NoExiste, ParametroInvalido, advertir, avisar
from actuarial._base.llamadas import clase_con_ayuda
from actuarial._base.tabla import TablaDeResultados
from actuarial._base.textos import texto
from actuarial._base.tipos import Arreglo, Semilla, Valores
from actuarial.aplicaciones._estimacion import Datos, Estimacion, estimar
from actuarial.aplicaciones._fronteras import consejo
from actuarial.aplicaciones._grupos import Grupos
from actuarial.aplicaciones._igualacion import igualar
from actuarial.aplicaciones._informe import Informe
from actuarial.aplicaciones._muestra import Muestra
from actuarial.aplicaciones._parametrica import Parametrica
from actuarial.aplicaciones.producto_limite import cuantil_bilateral
from actuarial.aplicaciones.pruebas import Bondad, Reajuste
from actuarial.probabilidad import Distribucion

#: A un error estándar se le piden tres cifras.
_TOLERANCIA_DE_LOS_ERRORES = 1e-3
#: El paso del método delta, en errores estándar: largo, para que no pese el error de calcular la función.
_PASO_DELTA = 0.01
#: Desde aquí hacia abajo, el estimador de xi deja de ser asintóticamente normal.
_XI_IRREGULAR = -0.5


def _de_un_argumento(funcion: Callable[..., float]) -> bool:
    try:
        inspect.signature(funcion).bind(None)
    except TypeError:
        return False
    return True


class Estimador(NamedTuple):
    """Una familia y un método: lo que hay que repetir con cada remuestra."""

    familia: Parametrica
    metodo: str = "verosimilitud"
    niveles: Valores = None

    def estimar(self, datos: Datos) -> Estimacion:
        if isinstance(datos, Muestra) and self.metodo != "verosimilitud":
            return igualar(self.familia, datos, self.metodo, self.niveles)
        return estimar(self.familia, datos)

    def distribucion(self, datos: Datos) -> Distribucion:
        estimacion = self.estimar(datos)
        return self.familia.construir({**estimacion.parametros, **estimacion.fijos})


@clase_con_ayuda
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


class Ajuste(Informe):
    r"""El resultado de `ajustar`. `print` muestra sus parámetros y sus errores.

    Attributes:
        familia: La clase ajustada.
        distribucion: La distribución ajustada de la pérdida completa, sin truncar ni censurar.
        parametros: Los parámetros estimados, por nombre.
        metodo: `"verosimilitud"`, `"momentos"` o `"percentiles"`.
        errores: Sus errores estándar: de la información observada o, con los otros métodos, del método
            delta. Valen `inf` en una frontera, y NaN si se estimó un parámetro entero: usa entonces
            `replicas`.
        covarianza: Su matriz de covarianzas, en el mismo orden.
        log_verosimilitud: La log-verosimilitud $\ell$ de esos parámetros; con el primer método, la máxima.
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

    def __init__(self, estimador: Estimador, datos: Datos) -> None:
        estimacion = estimador.estimar(datos)
        self.familia, self.metodo, self._datos = estimador.familia.clase, estimador.metodo, datos
        self.parametros, self.covarianza = estimacion.parametros, estimacion.covarianza
        self.covarianza.flags.writeable = False
        self.errores = dict(zip(self.parametros, np.sqrt(np.diag(self.covarianza)).tolist(), strict=True))
        self.log_verosimilitud, self.en_frontera = estimacion.log_verosimilitud, estimacion.en_frontera
        self.n, self._error = datos.n, estimacion.error
        self.aic = 2 * len(self.parametros) - 2 * self.log_verosimilitud
        self.bic = math.log(self.n) * len(self.parametros) - 2 * self.log_verosimilitud
        self._familia = estimador.familia.fijar(estimacion.fijos)
        if not self.en_frontera:  # Cada remuestra empieza a buscar desde este ajuste.
            self._familia = self._familia._replace(inicio=self.parametros)
        self._estimador = estimador._replace(familia=self._familia)
        self.distribucion = self._ajustada = self._familia.construir(self.parametros)

    def cuantiles(self) -> Cuantiles:
        """Los puntos de la gráfica Q-Q: si el modelo es bueno, quedan cerca de la diagonal.

        Al dato $i$ de $n$ le toca el nivel $(i-1/2)/n$. Con empates, deducibles o límites, el nivel es el
        punto medio del salto de Kaplan y Meier, y el modelo se condiciona a pasar del menor deducible. Con
        datos agrupados hay un punto por corte.

        Examples:
            >>> from actuarial import Exponencial, ajustar
            >>> teoricos, observados = ajustar(Exponencial, [10, 20, 30]).cuantiles()
            >>> teoricos.round(2).tolist()
            [3.65, 13.86, 35.84]
        """
        if isinstance(self._datos, Grupos):
            x, supervivencia = self._datos.posiciones()
        elif self._datos.con_exposicion:
            raise NoExiste(
                "Con exposicion, cada dato tiene su distribución y no hay gráfica Q-Q. Usa la P-P."
            )
        else:
            x, supervivencia = self._datos.posiciones(self._familia.conteo)
        visible = self._ajustada.sf(np.min(self._datos.truncado))
        if not (supervivencia * visible > 0).all():
            raise NoExiste(
                "No hay gráfica Q-Q: los deducibles dejan un tramo sin datos expuestos, o el modelo da "
                "probabilidad 0 a lo observado. Ajusta solo los datos que pasan de un deducible común."
            )
        return Cuantiles(self._ajustada.isf(supervivencia * visible), x)

    def bondad(self, *, cortes: Valores = None, replicas: int = 199, random_state: Semilla = None) -> Bondad:
        """Las pruebas de bondad de ajuste, con valores p que tienen en cuenta la estimación.

        Un modelo ajustado queda más cerca de sus datos que el verdadero. Por eso se simulan muestras de este
        ajuste, con los mismos deducibles y límites, y cada una se vuelve a ajustar antes de medirla.

        Args:
            cortes: Dónde acaba cada celda de la prueba ji cuadrada, como en `bondad`.
            replicas: Cuántas muestras se simulan. Cada una cuesta un ajuste. Pide más si un valor p queda
                cerca del nivel con que vas a decidir.
            random_state: La semilla.

        Examples:
            >>> from actuarial import Poisson, ajustar
            >>> prueba = ajustar(Poisson, [0, 1, 2, 3], frecuencias=[6996, 455, 28, 4]).bondad()
            >>> print(f"{prueba.ji_cuadrada:.2f} {prueba.grados} {prueba.p_ji_cuadrada:.4f}")
            14.38 1 0.0001
        """
        reajuste = Reajuste(self._estimador.distribucion, len(self.parametros))
        return Bondad(self._ajustada, self._datos, cortes, replicas, random_state, reajuste)

    def _ejes_de_error(self) -> Arreglo:
        """Desplazamientos independientes de los parámetros, uno por fila, cada uno de un error estándar."""
        errores = np.sqrt(np.diag(self.covarianza))
        varianzas, giro = np.linalg.eigh(self.covarianza / np.outer(errores, errores))
        return (giro * np.sqrt(np.maximum(varianzas, 0))).T * errores

    def _desplazada(self, cambio: Arreglo) -> Distribucion:
        parametros = zip(self.parametros.items(), cambio, strict=True)
        return self._familia.construir({p: x + h for (p, x), h in parametros})

    def _valor_y_error(self, funcion: Callable[[Distribucion], float] | str) -> tuple[float, float]:
        if not np.isfinite(self.covarianza).all():
            raise NoExiste("Este ajuste no tiene errores estándar, y el método delta los pide. Usa replicas.")
        if isinstance(funcion, str):
            nombre = v.opcion("funcion", funcion, self.parametros)
            return self.parametros[nombre], self.errores[nombre]
        if not _de_un_argumento(funcion):
            raise v.invalido(
                "funcion", funcion, "recibir una distribución", "Por ejemplo: lambda X: X.mean()."
            )

        def g(X: Distribucion) -> float:
            if math.isinf(valor := v.real("El resultado de funcion", funcion(X), infinito=True)):
                raise NoExiste(
                    "funcion es infinita en el ajuste o junto a él: no tiene tangente ni intervalo."
                )
            return valor

        def pendiente(eje: Arreglo) -> float:
            a, b, c, d = (g(self._desplazada(k * _PASO_DELTA * eje)) for k in (-2, -1, 1, 2))
            return (8 * (c - b) - (d - a)) / (12 * _PASO_DELTA)

        try:
            valor = g(self.distribucion)
        except TypeError as error:
            if isinstance(error, ParametroInvalido):
                raise
            remedio = "No recibe los parámetros. Por ejemplo: lambda X: X.mean()."
            raise v.invalido("funcion", funcion, "recibir una distribución", remedio) from error
        try:
            return valor, math.hypot(*map(pendiente, self._ejes_de_error()))
        except ParametroInvalido as error:
            raise NoExiste(
                f"Los errores estándar son demasiado grandes para el método delta. {error}"
            ) from None

    def error(self, funcion: Callable[[Distribucion], float] | str) -> float:
        r"""El error estándar de una cifra calculada con el ajuste, por el método delta.

        Es $\sqrt{\nabla g^\top\Sigma\,\nabla g}$, donde $\Sigma$ es `covarianza`. La cifra debe variar con
        suavidad al mover los parámetros: para el cuantil de un conteo, que va a saltos, usa `replicas`.

        Args:
            funcion: Recibe una distribución y devuelve un número. También vale el nombre de un parámetro.

        Examples:
            >>> from actuarial import Exponencial, ajustar
            >>> print(f"{ajustar(Exponencial, [100, 300, 700, 900]).error(lambda X: X.mean()):.2f}")
            250.00
        """
        return self._valor_y_error(funcion)[1]

    def intervalo(
        self, funcion: Callable[[Distribucion], float] | str, nivel: float = 0.95, *, metodo: str = "lineal"
    ) -> tuple[float, float]:
        r"""Un intervalo de confianza para una cifra calculada con el ajuste, por el método delta.

        Args:
            funcion: Recibe una distribución y devuelve un número. También vale el nombre de un parámetro.
            nivel: La confianza.
            metodo: `"lineal"` es $\hat g\pm z\,\text{e.e.}$; `"log"`,
                $\hat g\exp(\pm z\,\text{e.e.}/\hat g)$, que conviene a una cifra positiva con un error
                grande.

        Raises:
            NoExiste: Si el ajuste no tiene errores estándar, o la cifra es infinita.

        Examples:
            >>> from actuarial import Exponencial, ajustar
            >>> ajuste = ajustar(Exponencial, [100, 300, 700, 900])
            >>> print("{:.0f} {:.0f}".format(*ajuste.intervalo(lambda X: X.mean())))
            10 990
        """
        z, metodo = cuantil_bilateral(nivel), v.opcion("metodo", metodo, ("lineal", "log"))
        valor, error = self._valor_y_error(funcion)
        if metodo == "lineal":
            return valor - z * error, valor + z * error
        if valor <= 0:
            raise v.invalido("metodo", metodo, f'ser "lineal" si la cifra, {valor:.6g}, no es positiva')
        with np.errstate(over="ignore"):
            inferior, superior = valor * np.exp(np.array([-z, z]) * error / valor)
        return float(inferior), float(superior)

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
            advertir(f"De {len(replicas)} réplicas, {dudosas} acaban en una frontera.")
        return replicas

    def _replica(self, rng: "np.random.Generator") -> "Ajuste":
        datos = self._datos.remuestrear(rng)
        if isinstance(datos, Muestra) and datos.censurado.all():
            raise NoExiste("Hay tan pocos datos sin censura que una remuestra se quedó sin ninguno.")
        return Ajuste(self._estimador, datos)

    def _revisado(self) -> Self:
        """El mismo ajuste, tras avisar de lo que tenga de dudoso."""
        nombre = self._familia.nombre
        if self.en_frontera:
            punto = ", ".join(f"{p}={x:.4g}" for p, x in self.parametros.items())
            advertir(
                f"Con {nombre} no se halló un máximo interior: la búsqueda acaba en la frontera, en "
                f"{punto}, y no hay errores estándar. {consejo(nombre, self.parametros)}"
            )
        elif self.parametros.get("xi", 0) <= _XI_IRREGULAR and self.metodo == "verosimilitud":
            advertir(f"Con xi <= {_XI_IRREGULAR}, los errores estándar de {nombre} no son fiables.")
        else:
            causa = "Los datos varían muy poco para su tamaño, y la verosimilitud pierde cifras."
            avisar(f"Errores estándar de {nombre}", self._error, _TOLERANCIA_DE_LOS_ERRORES, causa)
        return self

    def _de_los_mismos_datos(self, otro: "Ajuste") -> bool:
        """Solo entonces se pueden comparar sus verosimilitudes."""
        iguales = all(map(np.array_equal, self._datos, otro._datos))  # type: ignore[arg-type]
        return iguales and self._familia.conteo == otro._familia.conteo

    def _titulo(self) -> str:
        fijos = "".join(
            f", {p}={f'{x:.6g}' if isinstance(x, float) else texto(x)}"
            for p, x in self._familia.fijos.items()
        )
        if isinstance(self._datos, Grupos):
            detalle = f" en {self._datos.veces.size} grupos"
        elif self._datos.con_exposicion:
            detalle = f" (exposición {self._datos.veces @ self._datos.exposicion:.6g})"
        else:
            censurados = int(self._datos.veces[self._datos.censurado].sum())
            detalle = f" ({censurados} con censura)" if censurados else ""
        metodo = "" if self.metodo == "verosimilitud" else f", por {self.metodo}"
        return f"{self._familia.nombre}{fijos}, {self.n} datos{detalle}{metodo}"

    def _tabla(self) -> TablaDeResultados:
        columnas = {
            "parámetro": list(self.parametros),
            "estimación": list(self.parametros.values()),
            "error estándar": list(self.errores.values()),
        }
        return TablaDeResultados(columnas, self._titulo(), {"estimación": ".5g", "error estándar": ".4g"})

    def _notas(self) -> list[str]:
        resumen = f"log-verosimilitud {self.log_verosimilitud:.2f}, AIC {self.aic:.2f}"
        return [resumen] + ["El ajuste acaba en una frontera."] * self.en_frontera
