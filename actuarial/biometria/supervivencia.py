"""Las funciones biométricas, deducidas todas de la fuerza de mortalidad integrada."""

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from actuarial._base import validacion as v
from actuarial._base.errores import NoExiste, ParametroInvalido, avisar
from actuarial._base.inmutable import Inmutable, texto
from actuarial._base.tipos import TOL_CUADRATURA, Arreglo, Resultado, Valores
from actuarial._numerico.colas import Cola

if TYPE_CHECKING:
    from actuarial.biometria.tabla import TablaDeVida
    from actuarial.probabilidad.distribucion import Distribucion

RAIZ = 100_000


class Supervivencia(Inmutable):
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
        from actuarial.biometria.a_medida import DesdeFuncion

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
        from actuarial.biometria.a_medida import DesdeFuerza

        return DesdeFuerza(mu, edades, raiz)

    @staticmethod
    def desde_distribucion(X: "Distribucion", *, raiz: float = RAIZ) -> "Supervivencia":
        """El modelo en el que la edad de fallecimiento de un recién nacido se distribuye como `X`.

        Args:
            X: Una distribución no negativa y continua, salvo quizá por un átomo en la edad límite.
            raiz: Los recién nacidos.

        Examples:
            >>> from actuarial import Supervivencia, Uniforme
            >>> print(f"{Supervivencia.desde_distribucion(Uniforme(0, 100)).ex(40):.4f}")
            30.0000
        """
        from actuarial.biometria.a_medida import DesdeDistribucion

        return DesdeDistribucion(X, raiz)

    def S(self, x: Valores) -> Resultado:
        """La probabilidad de llegar a la edad `x` desde la primera edad del modelo.

        Examples:
            >>> from actuarial import DeMoivre
            >>> print(DeMoivre(omega=100).S([0, 25, 100]).round(4))
            [1.   0.75 0.  ]
        """
        return self.lx(x) / self.raiz

    def mu(self, x: Valores) -> Resultado:
        r"""La fuerza de mortalidad $\mu(x)=-S'(x)/S(x)$; donde salta, su valor por la derecha.

        Examples:
            >>> from actuarial import DeMoivre
            >>> print(f"{DeMoivre(omega=100).mu(60):.4f}")
            0.0250
        """
        return v.aplicar(self._con_aviso("mu", "pdf", self._fuerza), self._edad_con_vivos(x), np.zeros(()))

    def px(self, x: Valores, t: Valores = 1) -> Resultado:
        """La probabilidad ${}_tp_x$ de que una persona de edad `x` viva `t` años más.

        Examples:
            >>> from actuarial import DeMoivre
            >>> print(f"{DeMoivre(omega=100).px(60, 10):.4f}")
            0.7500
        """
        return v.aplicar(self._con_aviso("px", "sf", self._p), self._edad_con_vivos(x), _plazo("t", t))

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

    def dx(self, x: Valores, n: Valores = 1) -> Resultado:
        """El número esperado de muertes entre las edades `x` y `x + n`: ${}_nd_x$.

        Examples:
            >>> from actuarial import DeMoivre
            >>> print(round(DeMoivre(omega=100).dx(60, 5)))
            5000
        """
        return v.aplicar(lambda x, n: self._muertes(self._l(x), x, n), self._edad(x), _plazo("n", n))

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

    def ex(self, x: Valores, *, abreviada: bool = False) -> Resultado:
        r"""La esperanza de vida a la edad `x`, que es `inf` si diverge.

        Args:
            x: La edad.
            abreviada: Si es falso, la completa, $\mathring{e}_x=\int_0^\infty{}_tp_x\,dt$. Si es verdadero,
                la de los años enteros, $e_x=\sum_{k\ge1}{}_kp_x$.

        Examples:
            >>> from actuarial import DeMoivre
            >>> ley = DeMoivre(omega=100)
            >>> print(f"{ley.ex(60):.2f} {ley.ex(60, abreviada=True):.2f}")
            20.00 19.50
        """
        if not isinstance(abreviada, bool | np.bool_):
            raise v.invalido("abreviada", abreviada, "ser True o False")

        def nucleo(x: Arreglo) -> Arreglo:
            distintas, lugar = np.unique(x, return_inverse=True)
            return (self._abreviada if abreviada else self._esperanza)(distintas)[lugar]

        return v.aplicar(nucleo, self._edad_con_vivos(x))

    def vida_futura(self, x: float) -> "Distribucion":
        """La distribución de $T(x)$, el tiempo que le queda a una persona de edad `x`.

        Examples:
            >>> from actuarial import Gompertz
            >>> T = Gompertz(B=0.0003, c=1.07).vida_futura(65)
            >>> print(f"{T.median():.2f}")
            15.86
        """
        return self._vida_futura(float(self._edad_con_vivos(v.real("x", x))))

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
        from actuarial.biometria.tabla import tabular

        return tabular(self, hasta, fraccion)

    # Lo que define cada modelo. Los argumentos son arreglos planos del mismo tamaño, con edades `x` a las
    # que llega alguien y plazos `t` no negativos, quizá infinitos.

    def _fuerza(self, x: Arreglo, t: Arreglo) -> Arreglo:
        """μ(x + t). Recibe los sumandos separados porque sumarlos pierde las cifras de un plazo corto."""
        raise NotImplementedError

    def _integrada(self, x: Arreglo, t: Arreglo) -> Arreglo:
        """La integral de μ entre x y x + t; `inf` más allá de la edad límite."""
        raise NotImplementedError

    def _media_parcial(self, x: Arreglo, t: Arreglo) -> Arreglo:
        """E[T(x); T(x) ≤ t], de la que salen sin restas ax, Lx, mx y ex."""
        from actuarial.biometria.integrales import media_parcial

        return media_parcial(self, x, t)

    def _quiebres(self) -> Arreglo:
        """Las edades en que la fuerza no es suave."""
        return np.empty(0)

    def _cola(self) -> Cola:
        """Qué momentos y qué valores de la función generadora de T(x) son finitos."""
        return Cola()

    def _primera_muerte(self, x: float) -> float:
        """Si nadie muere justo después de x, la edad en que vuelve a haber muertes."""
        return x

    def _error(self, cantidad: str, x: Arreglo, t: Arreglo) -> float:
        """El mayor error relativo de tpx ("sf"), de tqx ("cdf") o de μ(x + t) ("pdf")."""
        return 0.0

    def _tiene_cifras(self, x: Arreglo) -> Arreglo:
        """Si la vida futura a esas edades aún cabe en números de coma flotante."""
        return np.ones(x.size, dtype=bool)

    def _polo(self) -> tuple[float, float]:
        """Una edad desde la que μ(x) = α/(ω − x), y ese α; 0 si no se conoce."""
        return self.edades[1], 0.0

    def _masas_dudosas(self, x: float) -> tuple[Arreglo, Arreglo]:
        """Unos plazos y cuánta probabilidad de T(x) puede estar mal colocada cerca de cada uno."""
        return np.empty(0), np.empty(0)

    def _vida_futura(self, x: float) -> "Distribucion":
        from actuarial.biometria.vida_futura import VidaFutura

        return VidaFutura(self, x)

    # Lo que se deduce de lo anterior.

    def _p(self, x: Arreglo, t: Arreglo) -> Arreglo:
        return np.exp(-self._integrada(x, t))

    def _q(self, x: Arreglo, t: Arreglo) -> Arreglo:
        return -np.expm1(-self._integrada(x, t)) + 0.0

    def _l(self, x: Arreglo) -> Arreglo:
        return self.raiz * self._p(np.full_like(x, self.edades[0]), x - self.edades[0])

    def _vividos(self, x: Arreglo, t: Arreglo) -> Arreglo:
        p = self._p(x, t)
        return self._media_parcial(x, t) + np.where(p > 0, t * p, 0)

    def _esperanza(self, x: Arreglo) -> Arreglo:
        return self._media_parcial(x, np.full_like(x, np.inf))

    def _abreviada(self, x: Arreglo) -> Arreglo:
        from actuarial.biometria.integrales import esperanza_abreviada

        return esperanza_abreviada(self, x)

    def _por_vivo(self, vivos: Arreglo, cantidad: Callable[..., Arreglo], x: Arreglo, t: Arreglo) -> Arreglo:
        """`vivos` por `cantidad(x, t)`, que solo se calcula donde queda alguien."""
        total = np.zeros_like(x)
        if (hay := (vivos > 0) & (x < self.edades[1])).any():
            total[hay] = vivos[hay] * cantidad(x[hay], t[hay])
        return total

    def _muertes(self, vivos: Arreglo, x: Arreglo, t: Arreglo) -> Arreglo:
        muertes = self._por_vivo(vivos, self._con_aviso("qx", "cdf", self._q), x, t)
        return np.where((x >= self.edades[1]) & (t > 0), vivos, muertes)

    def _con_aviso(
        self, nombre: str, cantidad: str, gancho: Callable[..., Arreglo]
    ) -> Callable[..., Arreglo]:
        def nucleo(x: Arreglo, t: Arreglo) -> Arreglo:
            avisar(nombre, self._error(cantidad, x, t), TOL_CUADRATURA)
            return gancho(x, t)

        return nucleo

    def _edad(self, x: Valores) -> Arreglo:
        edad = v.arreglo("x", x)
        if edad.size and edad.min() < self.edades[0]:
            if edad.min() < self.edades[0] * (1 - 1e-15):
                requisito = f"ser al menos {texto(self.edades[0])}, la primera edad del modelo"
                raise v.invalido("x", edad.min(), requisito)
            return np.asarray(np.maximum(edad, self.edades[0]))
        return edad

    def _edad_con_vivos(self, x: Valores) -> Arreglo:
        edad = self._edad(x)
        if edad.size and edad.max() >= self.edades[1]:
            raise NoExiste(
                f"Nadie sigue vivo a la edad x={texto(edad.max())}. "
                f"Usa edades menores que la edad límite del modelo, {texto(self.edades[1])}."
            )
        with np.errstate(all="ignore"):
            if edad.size and not self._tiene_cifras(edad.max().reshape(1)).all():
                requisito = "ser una edad en que el modelo aún quepa en números de coma flotante"
                raise v.invalido("x", edad.max(), requisito, "Usa una edad menor.")
        return edad


def par_de_edades(edades: Valores) -> tuple[float, float]:
    """Dos edades en orden; la segunda puede ser infinita."""
    par = v.vector("edades", edades, infinito=True)
    if par.size != 2 or not 0 <= par[0] < par[1]:
        raise v.invalido("edades", edades, "ser un par (desde, hasta) con 0 ≤ desde < hasta")
    return float(par[0]), float(par[1])


def _plazo(nombre: str, valores: Valores) -> Arreglo:
    plazo = v.arreglo(nombre, valores)
    if plazo.size and plazo.min() < 0:
        raise v.invalido(nombre, plazo.min(), "ser un plazo mayor o igual que 0")
    return plazo
