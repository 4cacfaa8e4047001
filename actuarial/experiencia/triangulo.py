"""El triángulo de desarrollo de los siniestros."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from actuarial._base import validacion as v
from actuarial._base.errores import ParametroInvalido, advertir
from actuarial._base.inmutable import llamada, texto
from actuarial._base.tabla import TablaDeResultados
from actuarial._base.tipos import Arreglo, Semilla, Valores
from actuarial.experiencia._filas import con_indice, fijo, matriz, rotulos, rotulos_de_filas
from actuarial.experiencia._mostrar import ConTabla, formato_de_montos
from actuarial.experiencia.bootstrap import ReservaBootstrap
from actuarial.experiencia.mack import ReservaDeMack
from actuarial.experiencia.reserva import Reserva, factores_de, patron_de, por_origen, siniestralidad_de

#: Los recobros bajan algo un acumulado; si acaba bajo esta fracción de su máximo, parecen incrementos.
_CAIDA_SOSPECHOSA = 0.5
#: Además debe bajar más de esta fracción de los pasos; en unos incrementos baja cerca de la mitad, o más.
_BAJADAS_SOSPECHOSAS = 1 / 3


def _rechazar_otra_disposicion(filas: Any) -> None:
    """Una tabla por columnas, o con una fila por celda, pasaría por un triángulo y daría otra reserva."""
    if isinstance(filas, Mapping) and "origen" in filas:
        raise ParametroInvalido(
            "filas trae una clave por columna, y debe traer una por origen. Pásala antes a pandas: "
            "Triangulo(pandas.DataFrame(filas))."
        )
    nombres = [str(columna) for columna in getattr(filas, "columns", [])]
    if not nombres or not hasattr(filas, "isna") or any(map(str.isdigit, "".join(nombres))):
        return
    # En el formato largo no hay celdas vacías, y se repiten tanto los orígenes como los desarrollos.
    if not filas.isna().any(axis=None) and (filas.nunique() < len(filas)).sum() >= 2:
        raise ParametroInvalido(
            f"filas, con las columnas {texto(nombres)}, parece traer una fila por celda, y debe traer una "
            "por origen. Léela con leer_triangulo(filas)."
        )


def _rechazar_cola(metodo: str, cola: float) -> None:
    if v.real("cola", cola) != 1:
        raise ParametroInvalido(
            f"{metodo} no admite cola={texto(cola)}: el triángulo no dice nada del error de lo que se paga "
            f"tras su último desarrollo. Usa chain_ladder(cola={texto(cola)}) para la reserva, y {metodo}() "
            "para el error, que deja fuera el de la cola."
        )


class Triangulo(ConTabla):
    """Los montos de siniestros por periodo de origen (filas) y de desarrollo (columnas).

    Un 0 es un dato. Lo que aún no ocurre se omite, o se escribe `None` o `nan`. Puede haber más
    orígenes que desarrollos, o menos, y los incrementos pueden ser negativos.

    Args:
        filas: Una lista por origen, del más antiguo al más reciente; o una matriz, un diccionario
            o un `DataFrame`, cuyos rótulos se conservan.
        acumulado: `False` si cada celda trae solo lo de su periodo.
        origenes: El rótulo de cada fila; si falta, 1, 2, 3…
        desarrollos: El rótulo de cada columna; si falta, 1, 2, 3…
        procedencia: De dónde salen los datos. Se imprime con ellos.

    Attributes:
        acumulados: La matriz de montos acumulados, con `nan` en el futuro.
        incrementos: La matriz de lo que añade cada periodo, con `nan` en el futuro.
        diagonal: El último acumulado conocido de cada origen.
        observados: Cuántos periodos de desarrollo se conocen de cada origen.

    Examples:
        >>> from actuarial import Triangulo
        >>> T = Triangulo([[100, 50, 15], [120, 60], [130]], acumulado=False)
        >>> T.diagonal.tolist()
        [165.0, 180.0, 130.0]
    """

    def __init__(
        self,
        filas: Any,
        *,
        acumulado: bool = True,
        origenes: Any = None,
        desarrollos: Any = None,
        procedencia: str = "",
    ) -> None:
        if not isinstance(acumulado, bool | np.bool_):
            raise v.invalido("acumulado", acumulado, "ser True o False")
        filas = con_indice(filas)
        _rechazar_otra_disposicion(filas)
        celdas = matriz("filas", filas)
        origenes = rotulos_de_filas(filas) if origenes is None else origenes
        desarrollos = getattr(filas, "columns", None) if desarrollos is None else desarrollos
        self.origenes = rotulos("origenes", origenes, celdas.shape[0])
        self.desarrollos = rotulos("desarrollos", desarrollos, celdas.shape[1])
        self.observados = self._contar_observados(celdas)
        self.observados.flags.writeable = False
        ancho = self.observados[0]  # Las últimas columnas pueden venir vacías.
        celdas, self.desarrollos = celdas[:, :ancho], self.desarrollos[:ancho]
        self._rechazar_futuro_de_ceros(celdas)
        self.acumulados = fijo(celdas if acumulado else celdas.cumsum(axis=1))
        self.incrementos = fijo(np.diff(celdas, prepend=0) if acumulado else celdas)
        self.diagonal = fijo(self.acumulados[np.arange(len(celdas)), self.observados - 1])
        self.procedencia = str(procedencia)
        if acumulado:
            self._avisar_si_parecen_incrementos()

    def celda(self, i: int, j: int) -> str:
        """El nombre que dan los mensajes a la celda de la fila `i` y la columna `j`, contadas desde 0.

        Examples:
            >>> from actuarial import Triangulo
            >>> Triangulo([[100, 150], [120]], origenes=[2024, 2025]).celda(1, 0)
            'origen 2025, desarrollo 1'
        """
        return f"origen {texto(self.origenes[i])}, desarrollo {texto(self.desarrollos[j])}"

    def _contar_observados(self, celdas: Arreglo) -> Arreglo:
        """El largo de cada fila, tras comprobar que lo conocido tiene forma de escalera."""
        conocida = ~np.isnan(celdas)
        if not conocida.any():
            raise ParametroInvalido("filas no tiene ningún dato. Por ejemplo: [[100, 150], [110]].")
        largos = conocida.sum(axis=1)
        for i, largo in enumerate(largos):
            if largo == 0 or not conocida[i, :largo].all():
                raise ParametroInvalido(
                    f"Falta la celda de {self.celda(i, int(conocida[i].argmin()))}: el triángulo no puede "
                    "tener huecos. Si no hubo movimiento, escribe un incremento de 0 o repite el acumulado."
                )
        for i, (largo, siguiente) in enumerate(zip(largos, largos[1:], strict=False)):
            if largo <= siguiente and largo < largos.max():
                raise ParametroInvalido(
                    f"Falta la celda de {self.celda(i, largo)}: un origen debe tener más desarrollo que el "
                    "siguiente. Complétala, u ordena las filas de la más antigua a la más reciente."
                )
        return largos

    def _rechazar_futuro_de_ceros(self, celdas: Arreglo) -> None:
        """Una hoja de cálculo suele traer ceros bajo la diagonal; tomados por datos, anularían la reserva."""
        i, j = np.indices(celdas.shape)
        futuro = i + j >= max(celdas.shape)
        if futuro.any() and (celdas[futuro] == 0).all() and celdas.any():
            fila, columna = np.argwhere(futuro)[0]
            raise ParametroInvalido(
                f"Bajo la diagonal solo hay ceros, desde la celda de {self.celda(fila, columna)}. Un 0 es un "
                "dato: deja vacío lo que aún no ocurre, o escribe None."
            )

    def _avisar_si_parecen_incrementos(self) -> None:
        """Olvidar `acumulado=False` da factores menores que 1 y una reserva negativa."""
        pasos, mayor = self.incrementos[:, 1:], self.acumulados[0].max()
        muchos_bajan = (pasos < 0).sum() > _BAJADAS_SOSPECHOSAS * np.isfinite(pasos).sum()
        if muchos_bajan and mayor > 0 and self.diagonal[0] < _CAIDA_SOSPECHOSA * mayor:
            advertir(
                f"Muchos acumulados bajan, y los del origen {texto(self.origenes[0])} pasan de "
                f"{texto(mayor)} a {texto(self.diagonal[0])}. Si son incrementos, indica acumulado=False."
            )

    def __repr__(self) -> str:
        filas = [fila[:largo] for fila, largo in zip(self.acumulados, self.observados, strict=True)]
        return llamada("Triangulo", filas, origenes=list(self.origenes))

    def tabla(self, *, acumulado: bool = True) -> TablaDeResultados:
        """Los acumulados o, con `acumulado=False`, los incrementos, con una columna por desarrollo.

        `pandas.DataFrame(T.tabla())` la lleva a pandas.

        Examples:
            >>> from actuarial import Triangulo
            >>> print(Triangulo([[100, 150], [120]]).tabla(acumulado=False))
            origen    1   2
                 1  100  50
                 2  120   -
        """
        montos = self.acumulados if acumulado else self.incrementos
        columnas = {str(rotulo): columna for rotulo, columna in zip(self.desarrollos, montos.T, strict=True)}
        return TablaDeResultados(
            {"origen": self.origenes, **columnas},
            formatos=dict.fromkeys(columnas, formato_de_montos(montos)),
        )

    def _vista(self) -> tuple[TablaDeResultados, str]:
        return self.tabla(), self.procedencia

    def chain_ladder(self, cola: float = 1) -> Reserva:
        r"""Proyecta cada origen con los factores $f_j=\sum_iC_{i,j+1}/\sum_iC_{i,j}$.

        Un origen cuyo acumulado aún es 0 recibe reserva 0; para él sirve `bornhuetter_ferguson`.

        Args:
            cola: El factor que lleva del último desarrollo observado al costo último.

        Raises:
            NoExiste: Si alguna de esas sumas no es positiva.

        Examples:
            >>> from actuarial import datos
            >>> round(datos.triangulo("taylor-ashe").chain_ladder().reserva)
            18680856
        """
        return Reserva("Chain ladder", self, cola)

    def bornhuetter_ferguson(self, primas: Valores, siniestralidad: Valores, *, cola: float = 1) -> Reserva:
        """Reserva la parte aún no desarrollada de un costo previsto: la prima por la siniestralidad.

        Args:
            primas: La prima devengada de cada origen.
            siniestralidad: El costo previsto por unidad de prima: un número, o uno por origen.
            cola: Como en `chain_ladder`, cuyo patrón de desarrollo se usa.

        Examples:
            >>> from actuarial import Triangulo
            >>> round(Triangulo([[100, 200], [150]]).bornhuetter_ferguson([250, 300], 0.8).reserva, 2)
            120.0
        """
        prevista = siniestralidad_de(siniestralidad, self)
        return Reserva("Bornhuetter-Ferguson", self, cola, por_origen("primas", primas, self), prevista)

    def cape_cod(self, primas: Valores, *, cola: float = 1) -> Reserva:
        """Bornhuetter-Ferguson con la siniestralidad del triángulo: lo conocido entre la prima consumida.

        Args:
            primas: La prima devengada de cada origen, llevada a un mismo nivel de tarifa.
            cola: Como en `chain_ladder`.

        Examples:
            >>> from actuarial import Triangulo
            >>> R = Triangulo([[100, 200], [150]]).cape_cod([250, 300])
            >>> round(R.siniestralidad, 4), round(R.reserva, 2)
            (0.875, 131.25)
        """
        primas = por_origen("primas", primas, self)
        if not (consumida := primas @ patron_de(factores_de(self), cola)[self.observados - 1]):
            raise v.invalido("primas", primas, "tener alguna prima positiva")
        return Reserva("Cape Cod", self, cola, primas, float(self.diagonal.sum() / consumida))

    def mack(self, ultima: str = "mack", *, cola: float = 1) -> ReservaDeMack:
        r"""La reserva chain ladder, sin cola, con el error estándar de Mack: de proceso y de estimación.

        Args:
            ultima: Cómo se extrapola la $\sigma^2$ de un paso con un solo dato. Con `"mack"` es
                $\min(b^2/a,a,b)$, donde $a$ y $b$ son las dos anteriores. Con `"loglineal"` sigue la
                recta ajustada a los logaritmos de las positivas. Tras una que vale 0, ambas dan 0.
            cola: Solo puede ser 1: el triángulo no dice nada del error de una cola.

        Raises:
            NoExiste: Si un acumulado es negativo, o crece desde 0: el modelo no lo admite.

        Examples:
            >>> from actuarial import datos
            >>> round(datos.triangulo("taylor-ashe").mack().error)
            2447095
        """
        _rechazar_cola("mack", cola)
        return ReservaDeMack(self, ultima)

    def bootstrap(
        self, replicas: int = 10_000, random_state: Semilla = None, *, cola: float = 1
    ) -> ReservaBootstrap:
        r"""La distribución de los pagos futuros, sin cola, en el modelo de Poisson sobredispersa.

        Cada réplica sortea los residuos de Pearson, centrados y corregidos por sus grados de libertad,
        rehace el triángulo, lo proyecta con chain ladder y sortea cada incremento futuro de una gamma.

        **Los valores negativos no se recortan.** Un incremento de media $m<0$ tiene varianza
        $\phi\lvert m\rvert$ y, si es futuro, se sortea como una gamma cambiada de signo. Solo se descarta,
        con un aviso, la réplica en que el denominador de un factor no es positivo.

        Args:
            replicas: Cuántas; por el número de orígenes, hasta diez millones.
            random_state: Una semilla o un generador de NumPy.
            cola: Solo puede ser 1, como en `mack`.

        Raises:
            NoExiste: Si hay que descartar más del 5 % de las réplicas, o si los incrementos de una fila
                o de una columna suman 0 sin ser todos 0.

        Examples:
            >>> from actuarial import datos
            >>> R = datos.triangulo("taylor-ashe").bootstrap(random_state=1).distribucion
            >>> print(f"{R.mean() / 1e6:.0f} {R.std() / 1e6:.0f}")
            19 3
        """
        _rechazar_cola("bootstrap", cola)
        return ReservaBootstrap(self, replicas, random_state)
