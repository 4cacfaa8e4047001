"""La tabla selecta y última."""

from typing import Any

import numpy as np

from actuarial._base import validacion as v
from actuarial._base.errores import ParametroInvalido
from actuarial._base.inmutable import Inmutable, llamada, texto
from actuarial._base.tabla import TablaDeResultados
from actuarial._base.tipos import Arreglo, Valores
from actuarial.biometria import interno
from actuarial.biometria._filas import edades_del_indice
from actuarial.biometria.supervivencia import Supervivencia
from actuarial.biometria.tabla import TablaDeVida


class TablaSelecta(Inmutable):
    r"""Una mortalidad que, durante unos años, depende también de la edad a la que se contrató el seguro.

    $q_{[x]+s}$ es la probabilidad de morir a la edad $x+s$ de quien fue seleccionado a la edad $x$. Pasado
    el periodo selecto rige la tabla última. `print` la muestra como texto, y un cuaderno, como HTML.

    Args:
        selectas: Las $q_{[x]+s}$, con una fila por edad de selección y una columna por año, desde $s=0$.
            Si una fila es más corta, o termina en NaN, la tabla última empieza antes.
        ultima: La mortalidad por edad alcanzada: una `TablaDeVida`, o un modelo que se tabula por años. Su
            supuesto fraccionario vale también en el periodo selecto.
        edad_inicial: La edad de selección de la primera fila; si falta, 0, o el índice de un `DataFrame`.
        edades: La edad de selección de cada fila, si no son consecutivas.
        procedencia: Un texto que la tabla muestra como título.

    Attributes:
        ultima: La tabla última, como `TablaDeVida`.
        periodo: Los años que dura la selección.
        edades_de_seleccion: La edad de cada fila.

    Examples:
        >>> from actuarial import TablaDeVida, TablaSelecta
        >>> ultima = TablaDeVida.desde_qx([0.4, 0.5, 1], edad_inicial=62)
        >>> print(TablaSelecta([[0.1, 0.2], [0.15, 0.3]], ultima, edad_inicial=60))
         x      q[x]    q[x]+1      qx+2
        60  0.100000  0.200000  0.400000
        61  0.150000  0.300000  0.500000
    """

    def __init__(
        self,
        selectas: Valores,
        ultima: Supervivencia,
        *,
        edad_inicial: float | None = None,
        edades: Valores = None,
        procedencia: str = "",
    ) -> None:
        if not isinstance(procedencia, str):
            raise v.invalido("procedencia", procedencia, "ser un texto")
        self.ultima, self.procedencia = interno.modelo_de("ultima", ultima).tabla(), procedencia
        self._q = _matriz("selectas", selectas)
        self.edades_de_seleccion = _edades(selectas, len(self._q), edad_inicial, edades)
        self.periodo = self._q.shape[1]
        for x, fila in zip(self.edades_de_seleccion, self._q, strict=True):
            q = fila[~np.isnan(fila)]
            for s in np.flatnonzero((q < 0) | (q > 1)):
                remedio = "Si está por mil, divide la tabla entre 1000." if q[s] > 0 else ""
                raise v.invalido(f"q[{x}]+{s}", q[s], "estar en [0, 1]", remedio)
            if x + q.size < self.ultima.edades[0] and q.max() < 1:
                raise ParametroInvalido(
                    f"Quien se selecciona a los {x} pasa a la tabla última a los {x + q.size}, pero "
                    f"esta empieza a los {texto(self.ultima.edades[0])}. Revisa edad_inicial: "
                    "ultima va por edad alcanzada."
                )

    @staticmethod
    def desde_lx(
        selectos: Valores,
        ultima: Supervivencia,
        *,
        edad_inicial: float | None = None,
        edades: Valores = None,
        procedencia: str = "",
    ) -> "TablaSelecta":
        r"""La tabla selecta con estos sobrevivientes, $\ell_{[x]+s}$. Los demás argumentos no cambian.

        Cada fila continúa en los $\ell_x$ de `ultima`, que deben estar en la misma escala.

        Examples:
            >>> from actuarial import TablaDeVida, TablaSelecta
            >>> ultima = TablaDeVida.desde_lx([720, 360, 0], edad_inicial=62)
            >>> tabla = TablaSelecta.desde_lx([[1000, 900]], ultima, edad_inicial=60)
            >>> print(tabla.seleccionada(60).qx([60, 61, 62]).round(4))
            [0.1 0.2 0.5]
        """
        vivos, tabla = _matriz("selectos", selectos), interno.modelo_de("ultima", ultima).tabla()
        x, q = _edades(selectos, len(vivos), edad_inicial, edades), np.full(vivos.shape, np.nan)
        for i, fila in enumerate(vivos):
            lx = fila[~np.isnan(fila)]
            if lx[-1] > 0:
                lx = np.append(lx, tabla.lx(x[i] + lx.size))
            if lx[0] <= 0 or lx.min() < 0 or (np.diff(lx) > 0).any():
                raise ParametroInvalido(
                    f"Los sobrevivientes seleccionados a los {x[i]} deben ser positivos y no crecer, pero "
                    f"son {texto(lx)}, contando los de la tabla última. Revisa esa fila y la raíz de ultima."
                )
            lx = lx[: np.count_nonzero(lx) + 1]
            q[i, : lx.size - 1] = -np.diff(lx) / lx[:-1]
        return TablaSelecta(q, tabla, edades=x, procedencia=procedencia)

    def seleccionada(self, x: float) -> TablaDeVida:
        r"""La tabla de vida de quienes se seleccionaron a la edad `x`, por edad alcanzada.

        Su `qx(x + s)` es $q_{[x]+s}$, y sus $\ell$ empalman con los de la tabla última.

        Examples:
            >>> from actuarial import TablaDeVida, TablaSelecta
            >>> ultima = TablaDeVida.desde_qx([0.4, 0.5, 1], edad_inicial=62)
            >>> tabla = TablaSelecta([[0.1, 0.2], [0.15, 0.3]], ultima, edad_inicial=60)
            >>> print(f"{tabla.seleccionada(60).px(61, 2):.2f}")
            0.48
        """
        edades = self.edades_de_seleccion
        if v.real("x", x) not in edades:
            remedio = "Quien ya pasó el periodo selecto sigue la tabla del atributo ultima."
            raise v.invalido(
                "x", x, f"ser una edad de selección de la tabla, de {edades[0]} a {edades[-1]}", remedio
            )
        fila = self._q[edades.index(int(x))]
        titulo = f"{self.procedencia} Selección a los {int(x)} años.".strip()
        return self.ultima._precedida_de(fila[~np.isnan(fila)], int(x), titulo)

    def columnas(self) -> TablaDeResultados:
        """Las $q_{[x]+s}$ y la primera $q$ última de cada fila, listas para `pandas.DataFrame`.

        Examples:
            >>> from actuarial import TablaDeVida, TablaSelecta
            >>> tabla = TablaSelecta([[0.1]], TablaDeVida.desde_qx([0.4, 1], edad_inicial=1))
            >>> list(tabla.columnas())
            ['x', 'q[x]', 'qx+1']
        """
        x = np.array(self.edades_de_seleccion)
        columnas: dict[str, Any] = {f"q[x]+{s}" if s else "q[x]": q for s, q in enumerate(self._q.T)}
        ultimas = self.ultima._qx_dadas()
        columnas[f"qx+{self.periodo}"] = [ultimas.get(edad, np.nan) for edad in (x + self.periodo).tolist()]
        return TablaDeResultados({"x": x} | columnas, self.procedencia, dict.fromkeys(columnas, ".6f"))

    def __repr__(self) -> str:
        x = self.edades_de_seleccion
        opciones: dict[str, Any] = (
            {"edad_inicial": x[0]} if x[-1] - x[0] == len(x) - 1 else {"edades": list(x)}
        )
        if self.procedencia:
            opciones["procedencia"] = self.procedencia
        return llamada("TablaSelecta", [fila[~np.isnan(fila)] for fila in self._q], self.ultima, **opciones)

    def __str__(self) -> str:
        return str(self.columnas())

    def _repr_html_(self) -> str:
        return self.columnas()._repr_html_()


def _matriz(nombre: str, valores: Valores) -> Arreglo:
    """Una fila por edad de selección, completada con NaN."""
    try:
        dadas = valores.to_numpy() if hasattr(valores, "to_numpy") else valores
        filas = [np.atleast_1d(np.array(fila, dtype=float)) for fila in dadas]
        matriz = np.full((len(filas), max(map(len, filas))), np.nan)
        for i, fila in enumerate(filas):
            matriz[i, : len(fila)] = fila
    except (TypeError, ValueError):
        raise v.invalido(
            nombre, valores, "ser una matriz de números, con una fila por edad de selección"
        ) from None
    falta = np.isnan(matriz)
    if not matriz.size or (malas := falta[:, 0] | (falta[:, :-1] & ~falta[:, 1:]).any(axis=1)).any():
        cual = malas.argmax() if matriz.size else 0
        raise ParametroInvalido(
            f"A {nombre}[{cual}] le falta un valor, y solo pueden faltar los últimos. Complétala."
        )
    matriz.flags.writeable = False
    return matriz


def _edades(valores: Valores, filas: int, edad_inicial: float | None, edades: Valores) -> tuple[int, ...]:
    edades = edades_del_indice("selectas", valores, edad_inicial, edades)
    if edades is None:
        edades = v.entero("edad_inicial", edad_inicial or 0) + np.arange(filas)
    x = tuple(v.entero("Cada edad de selección", edad) for edad in v.vector("edades", edades))
    if len(x) != filas or (np.diff(x) <= 0).any():
        raise v.invalido("edades", edades, f"tener {filas} edades crecientes, una por fila")
    if edad_inicial is not None and edad_inicial != x[0]:
        raise v.invalido("edad_inicial", edad_inicial, f"coincidir con la primera edad, {x[0]}", "Quítala.")
    return x
