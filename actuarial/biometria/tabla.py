"""La tabla de vida, completa o abreviada."""

import math
from typing import Any

import numpy as np

from actuarial._base import validacion as v
from actuarial._base.errores import NoExiste, ParametroInvalido
from actuarial._base.inmutable import llamada, texto
from actuarial._base.memoria import perezoso
from actuarial._base.tipos import Arreglo, Valores
from actuarial._numerico.colas import Cola
from actuarial.biometria.filas import MAXIMO_DE_FILAS, Filas, filas_de_lx, filas_de_qx
from actuarial.biometria.formato import como_html, como_texto
from actuarial.biometria.grupos import FRACCIONES, Grupos
from actuarial.biometria.supervivencia import RAIZ, Supervivencia

_SUPUESTOS = {"uniforme": "muertes uniformes", "constante": "fuerza constante", "balducci": "Balducci"}


class TablaDeVida(Supervivencia):
    r"""Un modelo de supervivencia dado por filas: una por año (completa) o por grupo de edad (abreviada).

    Se construye con `desde_qx`, `desde_lx` o `leer_tabla`, y admite hasta 10 000 filas. `print` la muestra
    como texto, y un cuaderno, como HTML. La raíz corresponde a la primera edad.

    **Dentro de una fila** rige el supuesto `fraccion`: es lineal $\ell$ (`"uniforme"`), $\ln\ell$
    (`"constante"`) o $1/\ell$ (`"balducci"`). Una fila con $q=1$ tiene muertes uniformes. En una fila con
    `ax`, la densidad de las muertes es la exponencial truncada que tiene esa media.

    **La última fila.** Si tiene $q=1$ y `ax`, y `edades` no dice dónde termina, es un grupo abierto con
    fuerza constante y esperanza de vida `ax` (salvo un `ax` de 0.5 en una tabla completa, que es un año
    más). Sin `ax`, dura lo mismo que la anterior. Si tiene $q<1$, la tabla no cierra, y se añade una fila
    con $q=1$. El atributo `cierre` y el pie de la tabla dicen qué regla se aplicó.

    Attributes:
        fraccion: El supuesto para edades fraccionarias.
        cierre: Cómo termina la tabla, en una frase.
        procedencia: De dónde salen los datos.

    Examples:
        >>> from actuarial import TablaDeVida
        >>> print(TablaDeVida.desde_qx([0.2, 0.5, 1], edad_inicial=98))
        edad        qx        lx       dx       Lx        Tx    ex
          98  0.200000  100000.0  20000.0  90000.0  170000.0  1.70
          99  0.500000   80000.0  40000.0  60000.0   80000.0  1.00
         100  1.000000   40000.0  40000.0  20000.0   20000.0  0.50
        Edades fraccionarias: muertes uniformes.
        La tabla cierra a la edad 101.
    """

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        if len(args) != 3 or not isinstance(args[0], Filas):
            raise ParametroInvalido(
                "TablaDeVida no se construye directamente. Usa TablaDeVida.desde_qx(qx), "
                "TablaDeVida.desde_lx(lx) o leer_tabla(ruta)."
            )
        filas, fraccion, procedencia = args
        if not isinstance(procedencia, str):
            raise v.invalido("procedencia", procedencia, "ser un texto")
        self.fraccion = v.opcion("fraccion", fraccion, FRACCIONES)
        self.procedencia = procedencia
        self.cierre: str = filas.cierre
        self.edades = (float(filas.bordes[0]), float(filas.bordes[-1]))
        self.raiz = float(filas.vivos[0])
        self._filas: Filas = filas
        self._grupos = Grupos(np.diff(filas.bordes), filas.q, filas.p, filas.a, fraccion)
        self._acumulada = np.append(0, np.cumsum(self._grupos.h))

    @staticmethod
    def desde_qx(
        qx: Valores,
        *,
        edad_inicial: float | None = None,
        fraccion: str = "uniforme",
        edades: Valores = None,
        ax: Valores = None,
        raiz: float = RAIZ,
        procedencia: str = "",
    ) -> "TablaDeVida":
        """La tabla con estas probabilidades de muerte.

        Args:
            qx: La probabilidad de morir en cada fila, en tanto por uno. La tabla termina en el primer 1.
            edad_inicial: La edad de la primera fila; si falta, 0.
            fraccion: `"uniforme"`, `"constante"` o `"balducci"`.
            edades: La edad en que empieza cada fila y, si se quiere, aquella en que termina la última.
            ax: Los años que viven en su fila, en promedio, quienes mueren en ella: un valor por fila (`None`
                o NaN donde falte) o un diccionario por edad. En un grupo abierto es su esperanza de vida.
            raiz: Los vivos a la primera edad.
            procedencia: Un texto que la tabla muestra como título.

        Examples:
            >>> from actuarial import TablaDeVida
            >>> tabla = TablaDeVida.desde_qx([0.2, 0.4, 1], edades=[75, 80, 85], ax={85: 6})
            >>> print(f"{tabla.ex(75):.2f}")
            10.58
        """
        filas = filas_de_qx(qx, edad_inicial, edades, ax, v.positivo("raiz", raiz))
        return TablaDeVida(filas, fraccion, procedencia)

    @staticmethod
    def desde_lx(
        lx: Valores,
        *,
        edad_inicial: float | None = None,
        fraccion: str = "uniforme",
        edades: Valores = None,
        ax: Valores = None,
        raiz: float | None = None,
        procedencia: str = "",
    ) -> "TablaDeVida":
        """La tabla con estos sobrevivientes. Los demás argumentos son los de `desde_qx`.

        Args:
            lx: Los vivos al empezar cada fila. Los últimos que no son 0 mueren en su fila.
            raiz: Los vivos a la primera edad; si falta, el primer valor de `lx`.

        Examples:
            >>> from actuarial import TablaDeVida
            >>> tabla = TablaDeVida.desde_lx([1000, 800, 400, 0], edad_inicial=98)
            >>> print(f"{tabla.qx(99):.2f} {tabla.lx(98.5):.0f}")
            0.50 900
        """
        filas = filas_de_lx(lx, edad_inicial, edades, ax, None if raiz is None else v.positivo("raiz", raiz))
        return TablaDeVida(filas, fraccion, procedencia)

    def con_fraccion(self, fraccion: str) -> "TablaDeVida":
        """La misma tabla con otro supuesto para las edades fraccionarias; las filas con `ax` no cambian.

        Examples:
            >>> from actuarial import TablaDeVida
            >>> tabla = TablaDeVida.desde_qx([0.36, 1])
            >>> print(f"{tabla.px(0, 0.5):.2f} {tabla.con_fraccion('constante').px(0, 0.5):.2f}")
            0.82 0.80
        """
        return TablaDeVida(self._filas, fraccion, self.procedencia)

    def columnas(self) -> dict[str, Arreglo]:
        """Las columnas por nombre, listas para `pandas.DataFrame(tabla.columnas())`.

        Returns:
            `edad`, `n` (la amplitud; `inf` en un grupo abierto), `qx`, `px`, `lx`, `dx`, `Lx`, `mx`, `ax`,
                `Tx` y `ex`. Cada valor se refiere a la fila entera. Donde nadie muere, `ax` es `n / 2`.

        Examples:
            >>> from actuarial import TablaDeVida
            >>> print(TablaDeVida.desde_lx([1000, 800, 400, 0]).columnas()["dx"].round())
            [200. 400. 400.]
        """
        bordes, q, p, vivos, *_ = self._filas
        n, (parcial, e) = self._grupos.n, self._por_fila
        with np.errstate(all="ignore"):
            vividos, a = parcial + np.where(p > 0, n * p, 0), np.where(q > 0, parcial / q, n / 2)
        columnas = {"edad": bordes[:-1], "n": n, "qx": q, "px": p, "lx": vivos, "dx": vivos * q}
        columnas |= {"Lx": vivos * vividos, "mx": q / vividos, "ax": a, "Tx": vivos * e[:-1], "ex": e[:-1]}
        if (bordes[:-1] % 1 == 0).all():
            columnas["edad"] = bordes[:-1].astype(int)
        return {nombre: columna.copy() for nombre, columna in columnas.items()}

    def __repr__(self) -> str:
        bordes, q, _, _, a, _ = self._filas
        opciones: dict[str, Any] = {}
        if not np.isnan(a).all():
            opciones["edades"] = bordes[np.isfinite(bordes)]
            opciones["ax"] = [None if math.isnan(valor) else valor for valor in a]
        elif (self._grupos.n != 1).any():
            opciones["edades"] = bordes
        elif bordes[0]:
            opciones["edad_inicial"] = bordes[0]
        for nombre, habitual in (("fraccion", "uniforme"), ("raiz", RAIZ), ("procedencia", "")):
            if getattr(self, nombre) != habitual:
                opciones[nombre] = getattr(self, nombre)
        return llamada("TablaDeVida.desde_qx", q, **opciones)

    def __str__(self) -> str:
        return como_texto(self.columnas(), self.procedencia, self._notas())

    def _repr_html_(self) -> str:
        return como_html(self.columnas(), self.procedencia, self._notas())

    def _notas(self) -> list[str]:
        dados = ~np.isnan(self._filas.a[np.isfinite(self._grupos.n)])
        supuesto = _SUPUESTOS[self.fraccion]
        if dados.any():
            supuesto = "según ax" if dados.all() else f"según ax y, donde falta, {supuesto}"
        return [f"Edades fraccionarias: {supuesto}.", self.cierre]

    @perezoso
    def _por_fila(self) -> tuple[Arreglo, Arreglo]:
        """E[T; T ≤ n] en cada fila y la esperanza de vida en cada borde."""
        n, p = self._grupos.n, self._grupos.p
        with np.errstate(all="ignore"):
            parcial = self._grupos.media_parcial(np.arange(n.size), np.zeros(n.size), n, np.zeros(n.size))
        e = np.append(parcial, 0)
        for i in range(n.size - 2, -1, -1):
            e[i] += p[i] * (n[i] + e[i + 1])
        return parcial, e

    def _fila(self, x: Arreglo) -> Arreglo:
        return np.minimum(np.searchsorted(self._filas.bordes, x, side="right"), self._filas.q.size) - 1

    def _partir(self, x: Arreglo, t: Arreglo) -> tuple[tuple[Arreglo, ...], tuple[Arreglo, ...]]:
        """Lo que (x, x + t) ocupa de su primera fila y de la última, si es otra, como lo pide `Grupos`."""
        bordes = self._filas.bordes
        i, j = self._fila(x), self._fila(x + t)
        j = j - ((j > i) & (t < bordes[j] - x))
        hasta_el_borde = bordes[i + 1] - x
        primero = np.minimum(t, hasta_el_borde)
        ultimo = np.where(j > i, np.minimum(t - (bordes[j] - x), self._grupos.n[j]), 0)
        resto = np.maximum((bordes[j + 1] - x) - t, 0)
        return (i, x - bordes[i], primero, hasta_el_borde - primero), (j, np.zeros_like(x), ultimo, resto)

    def _fuerza(self, x: Arreglo, t: Arreglo) -> Arreglo:
        (i, u, primero, _), (j, _, ultimo, resto) = self._partir(x, t)
        return self._grupos.fuerza(j, np.where(j > i, ultimo, u + primero), resto)

    def _enteras(self, i: Arreglo, j: Arreglo) -> Arreglo:
        """La fuerza integrada en las filas que quedan entre la i y la j."""
        return np.where(j > i + 1, self._acumulada[j] - self._acumulada[i + 1], 0)

    def _integrada(self, x: Arreglo, t: Arreglo) -> Arreglo:
        primera, ultima = self._partir(x, t)
        enteras = self._enteras(primera[0], ultima[0])
        return self._grupos.integrada(*primera) + enteras + self._grupos.integrada(*ultima)

    def _media_parcial(self, x: Arreglo, t: Arreglo) -> Arreglo:
        primera, ultima = self._partir(x, t)
        i, j, bordes, e = primera[0], ultima[0], self._filas.bordes, self._por_fila[1]
        h = self._enteras(i, j)
        en_medio = e[i + 1] - np.exp(-h) * (e[j] + bordes[j] - bordes[i + 1]) - np.expm1(-h) * primera[2]
        al_final = self._grupos.media_parcial(*ultima)
        al_final = al_final - np.expm1(-self._grupos.integrada(*ultima)) * (bordes[j] - x)
        despues = np.where(j > i + 1, en_medio, 0) + np.exp(-h) * al_final
        llega = np.exp(-self._grupos.integrada(*primera))
        return self._grupos.media_parcial(*primera) + np.where(j > i, llega * despues, 0)

    def _tabulado(self, columna: Arreglo, calculado: Arreglo, x: Arreglo, t: Arreglo | None) -> Arreglo:
        """Lo que ya está en una columna se devuelve tal cual, sin el redondeo de exp(log(·))."""
        i = self._fila(x)
        en_fila = (x == self._filas.bordes[i]) & (t is None or t == self._grupos.n[i])
        return np.where(en_fila, columna[i], calculado)

    def _p(self, x: Arreglo, t: Arreglo) -> Arreglo:
        return self._tabulado(self._filas.p, super()._p(x, t), x, t)

    def _q(self, x: Arreglo, t: Arreglo) -> Arreglo:
        return self._tabulado(self._filas.q, super()._q(x, t), x, t)

    def _l(self, x: Arreglo) -> Arreglo:
        return self._tabulado(self._filas.vivos, super()._l(x), x, None)

    def _quiebres(self) -> Arreglo:
        return self._filas.bordes[1:-1]

    def _cola(self) -> Cola:
        return Cola(fgm=float(self._grupos.tasa[-1])) if math.isinf(self.edades[1]) else Cola()

    def _primera_muerte(self, x: float) -> float:
        bordes = self._filas.bordes
        return float(bordes[:-1][(bordes[1:] > x) & (self._filas.q > 0)][0])


def tabular(modelo: Supervivencia, hasta: int | None, fraccion: str | None) -> TablaDeVida:
    """Las qx de un modelo a sus edades enteras; véase `Supervivencia.tabla`."""
    if fraccion is None:
        fraccion = modelo.fraccion if isinstance(modelo, TablaDeVida) else "uniforme"
    if isinstance(modelo, TablaDeVida) and hasta is None:
        edades = modelo._filas.bordes[np.isfinite(modelo._filas.bordes)]
        if edades[0] % 1 == 0 and (np.diff(edades) == 1).all():
            return modelo.con_fraccion(fraccion)
    primera, limite = math.ceil(modelo.edades[0]), modelo.edades[1]
    if primera >= limite:
        raise NoExiste(f"El modelo no abarca ninguna edad entera: sus edades son {texto(modelo.edades)}.")
    ultima = primera + 999 if hasta is None else v.entero("hasta", hasta, minimo=primera)
    ultima = int(min(ultima, np.ceil(limite) - 1))
    if ultima - primera >= MAXIMO_DE_FILAS:
        raise v.invalido("hasta", hasta, f"dejar la tabla en {MAXIMO_DE_FILAS} filas o menos")
    x = np.arange(primera, ultima + 1.0)
    vivos = modelo.px(primera, x - primera)
    x = x[vivos >= (1e-12 if hasta is None and ultima + 1 < limite else 1e-300)]
    with np.errstate(all="ignore"):
        q = modelo._con_aviso("La tabla", "cdf", modelo._q)(x, np.ones_like(x))
    q = np.append(q[: min(np.count_nonzero(q < 1), x.size - 1)], 1)
    ultima = primera + q.size - 1
    ax = None if ultima + 1 >= limite else {ultima: modelo.ex(ultima)}
    if ax and math.isinf(ax[ultima]):
        raise NoExiste("La esperanza de vida del modelo es infinita, y la de una tabla no puede serlo.")
    procedencia = modelo.procedencia if isinstance(modelo, TablaDeVida) else repr(modelo)
    return TablaDeVida.desde_qx(
        q, edad_inicial=primera, fraccion=fraccion, ax=ax, raiz=modelo.lx(primera), procedencia=procedencia
    )
