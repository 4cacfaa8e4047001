"""Las funciones biométricas, deducidas todas de la fuerza de mortalidad integrada."""

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from actuarial._base import validacion as v
from actuarial._base.errores import NoExiste, ParametroInvalido, avisar
from actuarial._base.inmutable import texto
from actuarial._base.tipos import TOL_CUADRATURA, Arreglo, Resultado, Valores
from actuarial.biometria._a_medida import PorDistribucion, PorFuerza, PorFuncion
from actuarial.biometria._cierre import vigila_el_cierre
from actuarial.biometria._integrales import esperanza_abreviada, media_parcial
from actuarial.biometria._modelo import RAIZ, Modelo, si_o_no
from actuarial.biometria._vida_abreviada import VidaAbreviada
from actuarial.biometria._vida_futura import VidaFutura
from actuarial.probabilidad.distribucion import Distribucion

if TYPE_CHECKING:
    from actuarial.biometria.tabla import TablaDeVida

#: Los años enteros que se suman, como mucho, en una esperanza de vida temporal.
_MAXIMO_PLAZO = 100_000


class Supervivencia(Modelo):
    r"""Un modelo de la edad de fallecimiento, con todas sus funciones biométricas.

    Se construye con una ley (`Gompertz`, `Makeham`…), con una `TablaDeVida` o con `desde_funcion`,
    `desde_fuerza` y `desde_distribucion`. Edades y plazos son reales, sueltos o en arreglos.

    Todo sale de $\int_x^{x+t}\mu$, sin dividir ni restar supervivencias, así que las edades muy altas y
    los plazos muy cortos conservan sus cifras. A una edad a la que nadie llega, `S`, `lx`, `dx`, `Lx` y
    `Tx` valen 0, y las funciones que suponen haber llegado (`px`, `mu`, `ex`…) lanzan `NoExiste`.

    Attributes:
        edades: La primera edad del modelo y la edad límite $\omega$, que puede ser `inf`.
        raiz: Los vivos a la primera edad.

    Examples:
        >>> from actuarial import Supervivencia
        >>> vida = Supervivencia.desde_funcion(lambda x: (1 - x / 100) ** 0.5, edades=(0, 100))
        >>> print(f"{vida.qx(36, 15):.4f} {vida.ex(36):.4f}")
        0.1250 42.6667
    """

    edades: tuple[float, float]
    raiz: float

    def __init__(self) -> None:
        raise ParametroInvalido(
            "Supervivencia no se construye directamente. Usa Supervivencia.desde_funcion(S), "
            ".desde_fuerza(mu), .desde_distribucion(X) o una ley, como Gompertz(B=0.0003, c=1.07)."
        )

    @staticmethod
    def desde_funcion(
        S: Callable[..., Any], edades: tuple[float, float] = (0, math.inf), *, raiz: float = RAIZ
    ) -> "Supervivencia":
        r"""El modelo cuya función de supervivencia es `S`.

        La fuerza se obtiene derivando un polinomio ajustado a $-\ln S$ en cada tramo, con un error absoluto
        cercano a $10^{-14}$. Una fuerza menor se lee como 0, con un aviso, salvo a la primera edad y en un
        tramo en que `S` es constante y deja de serlo de golpe. Para fuerzas diminutas, o para edades en que
        $S<10^{-250}$, usa `desde_fuerza`.

        Args:
            S: Una función continua y no creciente, con $S(0)=1$. Si el modelo empieza después de la edad 0,
                se divide entre su valor a la primera edad. Puede usar `math` o un `if`.
            edades: La primera edad y la edad límite. Quien llega vivo a la edad límite muere en ella.
            raiz: Los vivos a la primera edad.

        Raises:
            ParametroInvalido: Si `S` crece, salta o es negativa; el mensaje dice a qué edad.

        Examples:
            >>> from actuarial import Supervivencia
            >>> vida = Supervivencia.desde_funcion(lambda x: 1 / (1 + x))
            >>> print(f"{vida.mu(3):.4f}", vida.ex(0))
            0.2500 inf
        """
        return DesdeFuncion(S, edades, raiz)

    @staticmethod
    def desde_fuerza(
        mu: Callable[..., Any], edades: tuple[float, float] = (0, math.inf), *, raiz: float = RAIZ
    ) -> "Supervivencia":
        """El modelo cuya fuerza de mortalidad es `mu`.

        La integral es adaptativa. En los primeros 128 años ve cualquier pico que dure diez días o más.

        Args:
            mu: Una función no negativa de la edad. Puede tener saltos.
            edades: La primera edad y la edad límite. Quien llega vivo a la edad límite muere en ella.
            raiz: Los vivos a la primera edad.

        Raises:
            ParametroInvalido: Si `mu` es negativa (el mensaje dice a qué edad), o si no hay edad límite
                y su integral no diverge.

        Examples:
            >>> from actuarial import Supervivencia
            >>> print(f"{Supervivencia.desde_fuerza(lambda x: x).ex(0):.7f}")
            1.2533141
        """
        return DesdeFuerza(mu, edades, raiz)

    @staticmethod
    def desde_distribucion(X: Distribucion, *, raiz: float = RAIZ) -> "Supervivencia":
        """El modelo en el que la edad de fallecimiento de un recién nacido se distribuye como `X`.

        Args:
            X: Una distribución no negativa y continua, salvo quizá por un átomo en la edad límite.
            raiz: Los recién nacidos.

        Examples:
            >>> from actuarial import Supervivencia, Uniforme
            >>> print(f"{Supervivencia.desde_distribucion(Uniforme(0, 100)).ex(40):.4f}")
            30.0000
        """
        return DesdeDistribucion(X, raiz)

    def S(self, x: Valores) -> Resultado:
        """La probabilidad de llegar a la edad `x` desde la primera edad del modelo.

        Examples:
            >>> from actuarial import DeMoivre
            >>> print(DeMoivre(omega=100).S([0, 25, 100]).round(4))
            [1.   0.75 0.  ]
        """
        return self.lx(x) / self.raiz

    @vigila_el_cierre
    def mu(self, x: Valores) -> Resultado:
        r"""La fuerza de mortalidad $\mu(x)=-S'(x)/S(x)$; donde salta, su valor por la derecha.

        Examples:
            >>> from actuarial import DeMoivre
            >>> print(f"{DeMoivre(omega=100).mu(60):.4f}")
            0.0250
        """
        return v.aplicar(self._con_aviso("mu", "pdf", self._fuerza), self._edad_con_vivos(x), np.zeros(()))

    @vigila_el_cierre
    def px(self, x: Valores, t: Valores = 1) -> Resultado:
        """La probabilidad ${}_tp_x$ de que una persona de edad `x` viva `t` años más.

        Examples:
            >>> from actuarial import DeMoivre
            >>> print(f"{DeMoivre(omega=100).px(60, 10):.4f}")
            0.7500
        """
        return v.aplicar(self._con_aviso("px", "sf", self._p), self._edad_con_vivos(x), _plazo("t", t))

    @vigila_el_cierre
    def qx(self, x: Valores, t: Valores = 1, diferido: Valores = 0) -> Resultado:
        """La probabilidad de que una persona de edad `x` viva `diferido` años y muera en los `t` siguientes.

        Examples:
            >>> from actuarial import DeMoivre
            >>> print(f"{DeMoivre(omega=100).qx(60, 2, diferido=10):.4f}")
            0.0500
        """

        def nucleo(x: Arreglo, t: Arreglo, espera: Arreglo) -> Arreglo:
            return self._muertes(self._p(x, espera), x + espera, t)

        return v.aplicar(nucleo, self._edad_con_vivos(x), _plazo("t", t), _plazo("diferido", diferido))

    @vigila_el_cierre
    def lx(self, x: Valores) -> Resultado:
        r"""El número esperado de vivos a la edad `x`: $\ell_x$, la raíz por $S(x)$.

        Examples:
            >>> from actuarial import DeMoivre
            >>> print(round(DeMoivre(omega=100).lx(60)))
            40000
        """

        def nucleo(x: Arreglo) -> Arreglo:
            inicio = np.full_like(x, self.edades[0])
            avisar("La supervivencia", self._error("sf", inicio, x - inicio), TOL_CUADRATURA)
            return self._l(x)

        return v.aplicar(nucleo, self._edad(x))

    @vigila_el_cierre
    def dx(self, x: Valores, n: Valores = 1) -> Resultado:
        """El número esperado de muertes entre las edades `x` y `x + n`: ${}_nd_x$.

        Examples:
            >>> from actuarial import DeMoivre
            >>> print(round(DeMoivre(omega=100).dx(60, 5)))
            5000
        """
        return v.aplicar(lambda x, n: self._muertes(self._l(x), x, n), self._edad(x), _plazo("n", n))

    @vigila_el_cierre
    def Lx(self, x: Valores, n: Valores = 1) -> Resultado:
        r"""Los años-persona vividos entre las edades `x` y `x + n`: ${}_nL_x=\int_0^n\ell_{x+t}\,dt$.

        Examples:
            >>> from actuarial import DeMoivre
            >>> print(round(DeMoivre(omega=100, raiz=100).Lx(50, 10)))
            450
        """
        return v.aplicar(
            lambda x, n: self._por_vivo(self._l(x), self._vividos, x, n), self._edad(x), _plazo("n", n)
        )

    @vigila_el_cierre
    def mx(self, x: Valores, n: Valores = 1) -> Resultado:
        r"""La tasa central de mortalidad ${}_nm_x={}_nd_x/{}_nL_x$; con `n=0`, su límite $\mu(x)$.

        Examples:
            >>> from actuarial import DeMoivre
            >>> print(f"{DeMoivre(omega=100).mx(50, 10):.5f}")
            0.02222
        """

        def nucleo(x: Arreglo, n: Arreglo) -> Arreglo:
            tasa = self._con_aviso("mx", "cdf", self._q)(x, n) / self._vividos(x, n)
            if (limite := n == 0).any():
                tasa[limite] = self._con_aviso("mx", "pdf", self._fuerza)(x[limite], n[limite])
            return tasa

        return v.aplicar(nucleo, self._edad_con_vivos(x), _plazo("n", n))

    def Tx(self, x: Valores) -> Resultado:
        r"""Los años-persona que le quedan a la cohorte desde la edad `x`: $T_x=\int_x^\infty\ell_y\,dy$.

        Examples:
            >>> from actuarial import DeMoivre
            >>> print(round(DeMoivre(omega=100, raiz=100).Tx(50)))
            1250
        """
        return self.Lx(x, math.inf)

    @vigila_el_cierre
    def ax(self, x: Valores, n: Valores = 1) -> Resultado:
        """El tiempo medio que viven después de la edad `x` quienes mueren antes de la edad `x + n`.

        Raises:
            NoExiste: Si nadie muere entre esas edades.

        Examples:
            >>> from actuarial import FuerzaConstante
            >>> print(f"{FuerzaConstante(0.6).ax(95):.4f}")
            0.4503
        """

        def nucleo(x: Arreglo, n: Arreglo) -> Arreglo:
            if ((q := self._con_aviso("ax", "cdf", self._q)(x, n)) == 0).any():
                edad, fin = x[q == 0][0], (x + n)[q == 0][0]
                raise NoExiste(f"ax no existe: nadie muere entre las edades {texto(edad)} y {texto(fin)}.")
            return self._media_parcial(x, n) / q

        return v.aplicar(nucleo, self._edad_con_vivos(x), _plazo("n", n))

    @vigila_el_cierre
    def ex(self, x: Valores, n: Valores = math.inf, *, abreviada: bool = False) -> Resultado:
        r"""La esperanza de vida a la edad `x`, que es `inf` si diverge.

        Args:
            x: La edad.
            n: Solo se cuentan los años vividos en los próximos `n`: es la esperanza de vida temporal.
            abreviada: Si es falso, la completa, $\mathring{e}_x=\int_0^n{}_tp_x\,dt$. Si es verdadero,
                la de los años enteros, $e_x=\sum_{k=1}^n{}_kp_x$.

        Examples:
            >>> from actuarial import DeMoivre
            >>> ley = DeMoivre(omega=100)
            >>> print(f"{ley.ex(60):.2f} {ley.ex(60, abreviada=True):.2f} {ley.ex(60, 10):.2f}")
            20.00 19.50 8.75
        """
        abreviada, plazo = si_o_no("abreviada", abreviada), _plazo("n", n)
        if abreviada and (largos := plazo[(plazo > _MAXIMO_PLAZO) & (plazo < math.inf)]).size:
            raise v.invalido("n", largos[0], f"ser como mucho {_MAXIMO_PLAZO}", "Para toda la vida, omítelo.")

        def nucleo(x: Arreglo, n: Arreglo) -> Arreglo:
            e, temporal = np.empty(x.size), np.isfinite(n)
            if temporal.any():
                plazos = x[temporal], n[temporal]
                e[temporal] = esperanza_abreviada(self, *plazos) if abreviada else self._vividos(*plazos)
            if not temporal.all():
                distintas, lugar = np.unique(x[~temporal], return_inverse=True)
                e[~temporal] = (self._abreviada if abreviada else self._esperanza)(distintas)[lugar]
            return e

        return v.aplicar(nucleo, self._edad_con_vivos(x), plazo)

    def vida_futura(self, x: float, *, abreviada: bool = False) -> Distribucion:
        r"""La distribución de $T(x)$, el tiempo que le queda a una persona de edad `x`.

        Args:
            x: La edad.
            abreviada: Si es verdadero, la de los años enteros que le quedan, $K(x)=\lfloor T(x)\rfloor$.

        Examples:
            >>> from actuarial import Gompertz
            >>> ley = Gompertz(B=0.0003, c=1.07)
            >>> print(f"{ley.vida_futura(65).median():.2f}", ley.vida_futura(65, abreviada=True).median())
            15.86 15.0
        """
        edad = float(self._edad_con_vivos(v.real("x", x)))
        self._cotejar_la_esperanza("vida_futura", edad)
        return VidaAbreviada(self, edad) if si_o_no("abreviada", abreviada) else self._vida_futura(edad)

    def tabla(self, *, hasta: int | None = None, fraccion: str | None = None) -> "TablaDeVida":
        r"""La tabla de vida con las $q_x$ del modelo a las edades enteras.

        Si a la última edad le queda más de un año de vida, su fila es un grupo abierto con la esperanza de
        vida del modelo. Entre edades enteras la tabla sigue el supuesto `fraccion`, y no el modelo, así que
        sus $L_x$ y $\mathring{e}_x$ difieren un poco de las de este. Una `TablaDeVida` abreviada se
        desglosa en años.

        Args:
            hasta: La última edad. Si falta, se llega hasta que $S(x)<10^{-12}$, con 1000 filas como máximo.
            fraccion: El supuesto para edades fraccionarias; si falta, `"uniforme"`, o el que ya tenga
                la tabla.

        Raises:
            NoExiste: Si la esperanza de vida es infinita, porque ninguna tabla la puede recoger.

        Examples:
            >>> from actuarial import DeMoivre
            >>> print(DeMoivre(omega=4).tabla().columnas()["lx"].round())
            [100000.  75000.  50000.  25000.]
        """
        from actuarial.biometria.tabla import tabular  # Una tabla es, a su vez, una Supervivencia.

        return tabular(self, hasta, fraccion)

    # Lo que un modelo no sabe con una fórmula se integra o se suma.

    def _media_parcial(self, x: Arreglo, t: Arreglo) -> Arreglo:
        return media_parcial(self, x, t)

    def _abreviada(self, x: Arreglo) -> Arreglo:
        return esperanza_abreviada(self, x, np.full(x.size, np.inf))

    def _vida_futura(self, x: float) -> Distribucion:
        self._exigir_densidad()
        return VidaFutura(self, x)


class DesdeFuncion(PorFuncion, Supervivencia):
    """Lo que construye `Supervivencia.desde_funcion`."""


class DesdeFuerza(PorFuerza, Supervivencia):
    """Lo que construye `Supervivencia.desde_fuerza`."""


class DesdeDistribucion(PorDistribucion, Supervivencia):
    """Lo que construye `Supervivencia.desde_distribucion`."""


def _plazo(nombre: str, valores: Valores) -> Arreglo:
    plazo = v.arreglo(nombre, valores)
    if plazo.size and plazo.min() < 0:
        raise v.invalido(nombre, plazo.min(), "ser un plazo mayor o igual que 0")
    return plazo
