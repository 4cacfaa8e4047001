"""La tabla de vida, completa o abreviada."""

import math
from typing import Any

import numpy as np

from actuarial._base import validacion as v
from actuarial._base.errores import NoExiste, ParametroInvalido, advertir
from actuarial._base.inmutable import llamada, texto
from actuarial._base.llamadas import con_ayuda
from actuarial._base.memoria import perezoso
from actuarial._base.tipos import Arreglo, Valores
from actuarial._base.umbrales import MASA_DESPRECIABLE
from actuarial.biometria._filas import (
    MAXIMO_DE_FILAS,
    Filas,
    con_otras_qx,
    edades_del_indice,
    filas_de_lx,
    filas_de_px,
    filas_de_qx,
    precedidas_de,
    prolongadas,
)
from actuarial.biometria._formato import como_html, como_texto
from actuarial.biometria._grupos import supuesto_fraccionario
from actuarial.biometria._modelo import si_o_no
from actuarial.biometria._por_filas import PorFilas
from actuarial.biometria.supervivencia import RAIZ, Supervivencia

_SUPUESTOS = {"uniforme": "muertes uniformes", "constante": "fuerza constante", "balducci": "Balducci"}
#: Un riesgo agravado muere hasta cinco o diez veces más. Un factor mayor que este suele ser un porcentaje.
_MAXIMO_RECARGO = 20
#: Entre un nacimiento y el año base de una tabla. Más allá, uno de los dos es una edad o tiene dos cifras.
_MAXIMO_DE_ANIOS = 300
#: Al tabular una ley, dónde se deja de añadir filas: ni mil millones de personas dejarían un vivo.
_ULTIMOS_VIVOS = 1e-12


class TablaDeVida(PorFilas, Supervivencia):
    r"""Un modelo de supervivencia dado por filas: una por año (completa) o por grupo de edad (abreviada).

    Se construye con `desde_qx`, `desde_px`, `desde_lx` o `leer_tabla`, y admite hasta 10 000 filas.
    `print` la muestra como texto, y un cuaderno, como HTML. La raíz corresponde a la primera edad.

    **Dentro de una fila** rige el supuesto `fraccion`: es lineal $\ell$ (`"uniforme"`), $\ln\ell$
    (`"constante"`) o $1/\ell$ (`"balducci"`). Una fila con $q=1$ tiene muertes uniformes. En una fila con
    `ax`, la densidad de las muertes es la exponencial truncada que tiene esa media.

    **La última fila.** Si tiene $q=1$ y `ax`, y `edades` no dice dónde termina, es un grupo abierto con
    fuerza constante y esperanza de vida `ax` (salvo un `ax` de 0.5 en una tabla completa, que es un año
    más). Sin `ax`, dura lo mismo que la anterior. Si tiene $q<1$, la tabla no cierra, y se añade una fila
    con $q=1$. El atributo `cierre` y el pie de la tabla dicen qué regla se aplicó.

    **Un extracto**, como los de un examen, no cierra. Un resultado que depende de la fila añadida lleva un
    `AvisoDePrecision`: así ocurre si cambia más de un 0.1 % al suponer, en cambio, que la última fuerza de
    mortalidad se mantiene. Con `cerrar=True` aceptas esa fila, y no hay aviso.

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
        self.fraccion = supuesto_fraccionario(fraccion)
        self.procedencia = procedencia
        self.cierre: str = filas.cierre
        self._guardar(filas, self.fraccion)

    @staticmethod
    @con_ayuda
    def desde_qx(
        qx: Valores,
        *,
        edad_inicial: float | None = None,
        fraccion: str = "uniforme",
        edades: Valores = None,
        ax: Valores = None,
        raiz: float = RAIZ,
        procedencia: str = "",
        cerrar: bool = False,
    ) -> "TablaDeVida":
        """La tabla con estas probabilidades de muerte.

        Args:
            qx: La probabilidad de morir en cada fila, en tanto por uno. La tabla termina en el primer 1.
                De una serie de pandas cuyo índice se llama `edad`, `age` o `x` se toman también las edades.
            edad_inicial: La edad de la primera fila; si falta, 0.
            fraccion: `"uniforme"` (o `"DUM"`, o `"UDD"`), `"constante"` o `"balducci"`.
            edades: La edad en que empieza cada fila y, si se quiere, aquella en que termina la última.
            ax: Los años que viven en su fila, en promedio, quienes mueren en ella: un valor por fila (`None`
                o NaN donde falte) o un diccionario por edad. En un grupo abierto es su esperanza de vida.
            raiz: Los vivos a la primera edad.
            procedencia: Un texto que la tabla muestra como título.
            cerrar: Si los datos no cierran, acepta sin avisos la última fila que se les añade.

        Examples:
            >>> from actuarial import TablaDeVida
            >>> tabla = TablaDeVida.desde_qx([0.2, 0.4, 1], edades=[75, 80, 85], ax={85: 6})
            >>> print(f"{tabla.ex(75):.2f}")
            10.58
        """
        filas = filas_de_qx(qx, edad_inicial, edades, ax, v.positivo("raiz", raiz))
        return _tabla(filas, fraccion, procedencia, cerrar)

    @staticmethod
    @con_ayuda
    def desde_px(
        px: Valores,
        *,
        edad_inicial: float | None = None,
        fraccion: str = "uniforme",
        edades: Valores = None,
        ax: Valores = None,
        raiz: float = RAIZ,
        procedencia: str = "",
        cerrar: bool = False,
    ) -> "TablaDeVida":
        """La tabla con estas probabilidades de sobrevivir a cada fila. Lo demás es como en `desde_qx`.

        Examples:
            >>> from actuarial import TablaDeVida
            >>> print(f"{TablaDeVida.desde_px([0.9, 0.8], edad_inicial=70).px(70, 2):.2f}")
            0.72
        """
        filas = filas_de_px(px, edad_inicial, edades, ax, v.positivo("raiz", raiz))
        return _tabla(filas, fraccion, procedencia, cerrar)

    @staticmethod
    @con_ayuda
    def desde_lx(
        lx: Valores,
        *,
        edad_inicial: float | None = None,
        fraccion: str = "uniforme",
        edades: Valores = None,
        ax: Valores = None,
        raiz: float | None = None,
        procedencia: str = "",
        cerrar: bool = False,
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
        return _tabla(filas, fraccion, procedencia, cerrar)

    def con_fraccion(self, fraccion: str) -> "TablaDeVida":
        """La misma tabla con otro supuesto para las edades fraccionarias; las filas con `ax` no cambian.

        Examples:
            >>> from actuarial import TablaDeVida
            >>> tabla = TablaDeVida.desde_qx([0.36, 1])
            >>> print(f"{tabla.px(0, 0.5):.2f} {tabla.con_fraccion('constante').px(0, 0.5):.2f}")
            0.82 0.80
        """
        return TablaDeVida(self._filas, fraccion, self.procedencia)

    def recargada(self, factor: float) -> "TablaDeVida":
        """La tabla con cada $q_x$ multiplicada por `factor`, sin pasar de 1. La $q=1$ del cierre no cambia.

        Args:
            factor: 1.5 para un recargo del 50 %; 0.8 para una mortalidad un 20 % menor.

        Examples:
            >>> from actuarial import TablaDeVida
            >>> print(TablaDeVida.desde_qx([0.1, 0.4, 1]).recargada(1.5).qx([0, 1, 2]).round(2))
            [0.15 0.6  1.  ]
        """
        if (factor := v.positivo("factor", factor)) > _MAXIMO_RECARGO:
            advertir(f"factor={factor:g} multiplica cada qx. Si es un porcentaje, escribe {factor / 100:g}.")
        return self._con(con_otras_qx(self._filas, self._filas.q * factor), f"Con las qx por {factor:g}.")

    @con_ayuda
    def con_mejora(self, mejora: Valores, *, anio_base: float, nacimiento: float) -> "TablaDeVida":
        r"""La tabla de una generación, si la mortalidad baja cada año: $q_x\,(1-\text{mejora})^k$.

        $k$ son los años que van del año base a aquel en que se cumple la edad $x$.
        La $q=1$ del cierre no cambia.

        Args:
            mejora: La fracción en que baja $q_x$ cada año: un número, o uno por fila.
            anio_base: El año al que se refiere esta tabla.
            nacimiento: El año en que nace la generación.

        Examples:
            >>> from actuarial import TablaDeVida
            >>> tabla = TablaDeVida.desde_qx([0.1, 0.2, 1], edad_inicial=60)
            >>> print(tabla.con_mejora(0.1, anio_base=2020, nacimiento=1961).qx([60, 61, 62]).round(3))
            [0.09  0.162 1.   ]
        """
        x, q = self._filas.bordes[:-1], self._filas.q
        nacimiento, anio_base = v.real("nacimiento", nacimiento), v.real("anio_base", anio_base)
        if abs(nacimiento - anio_base) > _MAXIMO_DE_ANIOS:
            requisito = f"ser un año, a menos de {_MAXIMO_DE_ANIOS} de anio_base={anio_base:g}"
            raise v.invalido("nacimiento", nacimiento, requisito, "Escribe los dos con sus cuatro cifras.")
        with np.errstate(all="ignore"):
            q = np.where(q > 0, q * (1 - _mejoras(mejora, x)) ** (nacimiento + x - anio_base), 0)
        return self._con(con_otras_qx(self._filas, q), f"Generación de {nacimiento:g}.")

    def columnas(self) -> dict[str, Arreglo]:
        """Las columnas por nombre, listas para `pandas.DataFrame(tabla.columnas())`.

        Returns:
            `edad`, `n` (la amplitud; `inf` en un grupo abierto), `qx`, `px`, `lx`, `dx`, `Lx`, `mx`, `ax`,
                `Tx` y `ex`. Cada valor se refiere a la fila entera. Donde nadie muere, `ax` es `n / 2`.
                Como al imprimirla, la fila añadida para cerrar la tabla está a la vista, y no hay aviso.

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
        bordes, q, _, _, a, *_ = self._filas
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

    def _con(self, filas: Filas, nota: str) -> "TablaDeVida":
        return TablaDeVida(filas, self.fraccion, f"{self.procedencia} {nota}".strip())

    def _precedida_de(self, q: Arreglo, edad: int, procedencia: str) -> "TablaDeVida":
        """La tabla que empieza a esa edad con otras q, y sigue con estas."""
        return TablaDeVida(precedidas_de(self._filas, q, edad), self.fraccion, procedencia)

    def _qx_dadas(self) -> dict[float, float]:
        """La q de cada fila por su edad, sin la inventada."""
        cuantas = self._filas.q.size - self._filas.inventada
        return dict(zip(self._filas.bordes[:cuantas].tolist(), self._filas.q[:cuantas].tolist(), strict=True))

    @perezoso
    def _sin_cerrar(self) -> "TablaDeVida | None":
        if not self._filas.inventada:
            return None
        fuerzas = np.append(0, self._grupos.h / self._grupos.n)
        return TablaDeVida(prolongadas(self._filas, fuerzas[-2]), self.fraccion, self.procedencia)


def _tabla(filas: Filas, fraccion: str, procedencia: str, cerrar: bool) -> TablaDeVida:
    aceptada = si_o_no("cerrar", cerrar)
    return TablaDeVida(filas._replace(inventada=filas.inventada and not aceptada), fraccion, procedencia)


def _mejoras(mejora: Valores, x: Arreglo) -> Arreglo:
    """Una tasa por fila. La última fila no la necesita."""
    tasas = v.finitos("mejora", mejora)
    if tasas.ndim and tasas.shape not in ((x.size,), (x.size - 1,)):
        requisito = f"ser un número, o tener uno por fila: {x.size}, de la edad {x[0]:g} a la {x[-1]:g}"
        raise v.invalido("mejora", tasas, requisito)
    edades = edades_del_indice("mejora", mejora, x[0], None)
    if edades is not None and (edades != x[: edades.size]).any():
        raise v.invalido("El índice de mejora", edades, f"tener las edades de la tabla, desde {x[0]:g}")
    if (mayor := np.abs(tasas).max(initial=0)) >= 1:
        raise v.invalido(
            "mejora", mayor, "estar entre -1 y 1", f"Si es un porcentaje, escribe {mayor / 100:.12g}."
        )
    return np.append(tasas, 0)[: x.size] if tasas.ndim else tasas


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
    modelo._cotejar_la_esperanza("tabla", primera)
    with np.errstate(all="ignore"):
        vivos = modelo._con_aviso("La tabla", "sf", modelo._p)(np.full(x.size, float(primera)), x - primera)
    x = x[vivos >= (_ULTIMOS_VIVOS if hasta is None and ultima + 1 < limite else MASA_DESPRECIABLE)]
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
