"""Las pruebas de bondad de ajuste, con sus valores p."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import special

from actuarial._base import validacion as v
from actuarial._base.errores import NoExiste, ParametroInvalido
from actuarial._base.llamadas import con_ayuda
from actuarial._base.memoria import perezoso
from actuarial._base.tabla import TablaDeResultados
from actuarial._base.tipos import Arreglo, Semilla, Valores
from actuarial.aplicaciones import _distancias as distancias
from actuarial.aplicaciones._estimacion import Datos
from actuarial.aplicaciones._grupos import Grupos, cortes_validos, grupos
from actuarial.aplicaciones._informe import Informe
from actuarial.aplicaciones._muestra import Muestra, muestra
from actuarial.aplicaciones._parametrica import es_conteo, tiene_atomos
from actuarial.aplicaciones._simulacion import simulador
from actuarial.probabilidad import Distribucion

#: Con conteos, una réplica puede repetir el estadístico observado; el redondeo no debe deshacer el empate.
_EMPATE = 1e-7


class Reajuste(NamedTuple):
    """Cómo se estimó la distribución, para repetirlo en cada muestra simulada."""

    distribucion: Callable[[Datos], Distribucion]
    parametros: int


class Bondad(Informe):
    r"""El resultado de `bondad` y de `Ajuste.bondad`. Se imprime como tabla.

    Un valor p es la probabilidad de que el modelo, si fuera cierto, diera un estadístico al menos tan grande.
    Los que se simulan no se calculan hasta que se piden. Con $B$ réplicas no bajan de $1/(B+1)$, y su error
    estándar es $\sqrt{p(1-p)/B}$.

    Attributes:
        ks: La distancia de Kolmogorov-Smirnov, $\sup|F_n-F|$, sin multiplicar por $\sqrt n$.
        ad: El estadístico de Anderson-Darling, $A^2$. No cuenta los datos iguales a su deducible o a un
            extremo del soporte, que lo harían infinito. Con átomos o grupos, su integral es una suma.
        ji_cuadrada: El estadístico de Pearson, $\sum(O-E)^2/E$.
        grados: Sus grados de libertad: las celdas, menos 1, menos los parámetros estimados.
        celdas: Su tabla: `desde`, `hasta`, `observados`, `esperados` y `aporte` de cada celda. Con exposición
            y sin `cortes`, si cada fila espera 5 siniestros o más, las celdas son las filas; como su total no
            está dado, no se resta el 1 a los grados.
        n: El número de datos.
        replicas: Cuántas muestras se simulan.

    Examples:
        >>> from actuarial import Exponencial, bondad
        >>> prueba = bondad(Exponencial(media=100), [29, 64, 90, 135, 182])
        >>> print(f"{prueba.ks:.4f} {prueba.p_ks:.4f} {prueba.ad:.4f}")
        0.2727 0.7680 0.4776
    """

    def __init__(
        self,
        X: Distribucion,
        datos: Datos,
        cortes: Valores,
        replicas: int,
        random_state: Semilla,
        reajuste: Reajuste | None = None,
    ) -> None:
        self._X, self._datos, self._reajuste = X, datos, reajuste
        self._cortes = None if cortes is None else cortes_validos(cortes)
        if self._cortes is not None and isinstance(datos, Grupos) and set(self._cortes) - set(datos.cortes):
            raise v.invalido("cortes", cortes, "ser algunos de los cortes de los grupos")
        self.n, self.replicas = datos.n, v.entero("replicas", replicas, minimo=1)
        self._semilla = int(v.generador(random_state).integers(2**63))
        self._curvas, celdas = self._medir(X, datos)
        self.ks, self.ad, self.ji_cuadrada = self._curvas.ks, self._curvas.ad, float(celdas.aportes.sum())
        self.grados = celdas.grados - (reajuste.parametros if reajuste else 0)
        columnas = {"observados": celdas.observados.astype(np.int64), "esperados": celdas.esperados}
        self.celdas = TablaDeResultados(
            celdas.rotulos | columnas | {"aporte": celdas.aportes},
            formatos={"esperados": ".2f", "aporte": ".3f"},
        )

    def _medir(self, X: Distribucion, datos: Datos) -> tuple[distancias.Curvas, distancias.Celdas]:
        con_atomos = tiene_atomos(X)
        with np.errstate(all="ignore"):
            return distancias.curvas(X, datos, con_atomos), distancias.celdas(
                X, datos, con_atomos, self._cortes
            )

    @perezoso
    def _simulados(self) -> list[float]:
        """Los valores p de los tres estadísticos, por remuestreo paramétrico."""
        rng, estadisticos = np.random.default_rng(self._semilla), []
        simular = simulador(self._X, self._datos, es_conteo(self._X), self.replicas)
        # Una muestra que no admite el ajuste se repone: los datos reales sí lo admitieron.
        for _ in range(2 * self.replicas + 10):
            try:
                datos = simular(rng)
                X = self._reajuste.distribucion(datos) if self._reajuste else self._X
                curvas, celdas = self._medir(X, datos)
            except (NoExiste, ParametroInvalido):
                continue
            estadisticos.append([curvas.ks, curvas.ad, celdas.aportes.sum()])
            if len(estadisticos) == self.replicas:
                observados = np.array([self.ks, self.ad, self.ji_cuadrada]) * (1 - _EMPATE)
                return ((1 + (estadisticos >= observados).sum(axis=0)) / (1 + self.replicas)).tolist()
        raise NoExiste(
            "No hay valores p: con tan pocos datos, la mayoría de las réplicas no se pueden ajustar."
        )

    @property
    def p_ks(self) -> float:
        """El valor p de Kolmogorov-Smirnov: exacto con una distribución continua dada y sin límites.

        En los demás casos se simula.

        Examples:
            >>> from actuarial import Uniforme, bondad
            >>> print(f"{bondad(Uniforme(0, 1), [0.9]).p_ks:.2f}")
            0.20
        """
        sin_limites = isinstance(self._datos, Muestra) and np.isinf(self._datos.limite).all()
        if self._reajuste or tiene_atomos(self._X) or not sin_limites:
            return self._simulados[0]
        from scipy.stats import kstwo

        return float(kstwo.sf(self.ks, self.n))

    @property
    def p_ad(self) -> float:
        """El valor p de Anderson-Darling, simulado.

        Examples:
            >>> from actuarial import Uniforme, bondad
            >>> bondad(Uniforme(0, 1), [0.97, 0.98, 0.99], replicas=99, random_state=1).p_ad
            0.01
        """
        return self._simulados[1]

    @property
    def p_ji_cuadrada(self) -> float:
        """El valor p de los libros: la cola de la distribución ji cuadrada con `grados` de libertad.

        Es aproximado. Pide unos 5 datos esperados por celda, y sale algo bajo si los parámetros se estimaron
        con los datos sin agrupar, o por otro método que la verosimilitud. `p_ji_cuadrada_simulado` no.

        Raises:
            NoExiste: Si no queda ningún grado de libertad.

        Examples:
            >>> from actuarial import UniformeDiscreta, bondad
            >>> print(f"{bondad(UniformeDiscreta(2), [1, 2], frecuencias=[60, 40]).p_ji_cuadrada:.4f}")
            0.0455
        """
        if self.grados < 1:
            raise NoExiste(
                f"Con {self.celdas['aporte'].size} celdas no quedan grados de libertad para la prueba ji "
                "cuadrada. Da más cortes, o usa p_ad."
            )
        return float(special.chdtrc(self.grados, self.ji_cuadrada))

    @property
    def p_ji_cuadrada_simulado(self) -> float:
        """El valor p del estadístico de Pearson, simulado: vale con celdas pequeñas y con cualquier método.

        Examples:
            >>> from actuarial import UniformeDiscreta, bondad
            >>> moneda = UniformeDiscreta(2)
            >>> prueba = bondad(moneda, [1, 2], frecuencias=[90, 10], replicas=99, random_state=1)
            >>> prueba.p_ji_cuadrada_simulado
            0.01
        """
        return self._simulados[2]

    def probabilidades(self) -> tuple[Arreglo, Arreglo]:
        r"""Los puntos de la gráfica P-P: la probabilidad acumulada del modelo, y la de los datos.

        Al dato $i$ de $n$ le tocan $F(x_i)$, condicionada a pasar de su deducible, e $(i-1/2)/n$. Con empates
        o límites se usa el punto medio del salto de Kaplan-Meier.

        Examples:
            >>> from actuarial import Uniforme, bondad
            >>> teoricas, observadas = bondad(Uniforme(0, 10), [2, 9]).probabilidades()
            >>> teoricas.round(6).tolist(), observadas.tolist()
            ([0.2, 0.9], [0.25, 0.75])
        """
        return self._curvas.teoricas.copy(), self._curvas.observadas.copy()

    def _tabla(self) -> TablaDeResultados:
        filas = [("Kolmogorov-Smirnov", self.ks, self.p_ks), ("Anderson-Darling", self.ad, self.p_ad)]
        if self.grados > 0:
            filas.append((f"ji cuadrada ({self.grados} g.l.)", self.ji_cuadrada, self.p_ji_cuadrada))
        return TablaDeResultados(
            dict(zip(("prueba", "estadístico", "valor p"), zip(*filas, strict=True), strict=True)),
            f"{self.n} datos, {self.replicas} réplicas" + (" reajustadas" if self._reajuste else ""),
            {"estadístico": ".4f", "valor p": ".3f"},
        )

    def _notas(self) -> list[str]:
        if self.grados < 1 or round(self.celdas["esperados"].min(), 6) >= distancias.MINIMO_ESPERADO:
            return []
        return [f"Hay celdas pequeñas; simulado, el último valor p es {self.p_ji_cuadrada_simulado:.3f}."]


@con_ayuda
def bondad(
    X: Distribucion,
    datos: Valores = None,
    *,
    truncado_en: Valores = None,
    censurado_en: Valores = None,
    frecuencias: Valores = None,
    exposicion: Valores = None,
    cortes: Valores = None,
    replicas: int = 999,
    random_state: Semilla = None,
) -> Bondad:
    """Pone a prueba una distribución que se eligió sin mirar estos datos.

    Si estimaste sus parámetros con ellos, los valores p de aquí saldrán demasiado altos: usa `Ajuste.bondad`.

    Cada dato se compara con el modelo condicionado a pasar de su deducible, y solo hasta su límite. Da el
    límite de todas las pólizas, también las que no lo alcanzaron: la simulación los necesita.

    Args:
        X: La distribución de la pérdida completa, o del conteo.
        datos: Las pérdidas completas, o los conteos. Si faltan, los datos son los grupos que forman `cortes`
            y `frecuencias`, como en `ajustar_agrupados`.
        truncado_en: El deducible, uno solo o uno por dato.
        censurado_en: El límite, uno solo o uno por dato.
        frecuencias: Cuántas veces se observó cada dato.
        exposicion: Las unidades expuestas de cada conteo, como en `ajustar`.
        cortes: Dónde acaba cada celda de la prueba ji cuadrada; la última queda abierta. Con `[0, 1, 2]`, las
            de un conteo son 0, 1, 2 y «3 o más». Si faltan, se eligen con al menos 5 datos esperados en cada
            una.
        replicas: Cuántas muestras se simulan para los valores p.
        random_state: La semilla.

    Examples:
        >>> from actuarial import Exponencial, bondad
        >>> cortes = [0, 50, 150, float("inf")]
        >>> prueba = bondad(Exponencial(media=100), cortes=cortes, frecuencias=[30, 45, 25])
        >>> print(f"{prueba.ji_cuadrada:.3f} {prueba.grados} {prueba.p_ji_cuadrada:.3f}")
        3.701 2 0.157
    """
    if not isinstance(X, Distribucion):
        remedio = "Para una familia, o para un ajuste, escribe ajustar(familia, datos).bondad()."
        raise ParametroInvalido(f"X debe ser una distribución con sus parámetros. {remedio}")
    if datos is not None:
        m = muestra(datos, truncado_en, censurado_en, frecuencias, exposicion)
        return Bondad(X, m, cortes, replicas, random_state)
    if cortes is None or frecuencias is None or censurado_en is not None or exposicion is not None:
        raise ParametroInvalido(
            "Faltan los datos. Si están agrupados, da cortes y frecuencias, sin censurado_en ni exposicion."
        )
    return Bondad(X, grupos(cortes, frecuencias, truncado_en), None, replicas, random_state)
