"""El triángulo de desarrollo de los siniestros."""

from typing import Any

import numpy as np

from actuarial._base import validacion as v
from actuarial._base.errores import ParametroInvalido
from actuarial._base.inmutable import Inmutable, llamada, texto
from actuarial._base.tipos import Arreglo
from actuarial.experiencia._filas import fijo, matriz, rotulos, rotulos_de_filas


class Triangulo(Inmutable):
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
        if futuro.sum() > 1 and (celdas[futuro] == 0).all() and celdas.any():
            fila, columna = np.argwhere(futuro)[0]
            raise ParametroInvalido(
                f"Bajo la diagonal solo hay ceros, desde la celda de {self.celda(fila, columna)}. Un 0 es un "
                "dato: deja vacío lo que aún no ocurre, o escribe None."
            )

    def __repr__(self) -> str:
        filas = [fila[:largo] for fila, largo in zip(self.acumulados, self.observados, strict=True)]
        return llamada("Triangulo", filas, origenes=list(self.origenes))
