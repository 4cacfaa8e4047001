"""Las seis leyes clásicas de mortalidad."""

import math
from typing import Any

import numpy as np
from scipy.special import exprel

from actuarial._base import validacion as v
from actuarial._base.inmutable import llamada
from actuarial._base.tipos import Arreglo
from actuarial._numerico.colas import Cola
from actuarial.biometria._ajuste import ajustar_ley
from actuarial.biometria._grupos import media_parcial_constante
from actuarial.biometria.supervivencia import RAIZ, Supervivencia
from actuarial.probabilidad import Beta, Distribucion, Exponencial, Lomax, Uniforme

#: Con una fuerza mayor, el cuarto momento de la vida futura ya no cabe en un flotante.
_MAXIMA_FUERZA = 1e80


class _LeyClasica(Supervivencia):
    """Una ley que empieza a la edad 0 y se imprime con sus parámetros."""

    def __init__(self, raiz: float, limite: float = math.inf, /, **parametros: float) -> None:
        self.edades, self.raiz = (0.0, limite), v.positivo("raiz", raiz)
        self._parametros = parametros

    def __repr__(self) -> str:
        raiz: dict[str, Any] = {} if self.raiz == RAIZ else {"raiz": self.raiz}
        return llamada(type(self).__name__, **self._parametros, **raiz)


class DeMoivre(_LeyClasica):
    r"""La ley de De Moivre: $S(x)=(1-x/\omega)^\alpha$ y $\mu(x)=\alpha/(\omega-x)$.

    Args:
        omega: La edad límite.
        alfa: El exponente. Con 1, la edad de fallecimiento es uniforme.
        raiz: Los recién nacidos.

    Examples:
        >>> from actuarial import DeMoivre
        >>> print(f"{DeMoivre(omega=100, alfa=0.5).ex(36):.4f}")
        42.6667
    """

    def __init__(self, *, omega: float, alfa: float = 1, raiz: float = RAIZ) -> None:
        self.omega, self.alfa = v.positivo("omega", omega), v.positivo("alfa", alfa)
        super().__init__(raiz, self.omega, omega=self.omega, **({} if alfa == 1 else {"alfa": self.alfa}))

    def _fuerza(self, x: Arreglo, t: Arreglo) -> Arreglo:
        return self.alfa / ((self.omega - x) - t)

    def _integrada(self, x: Arreglo, t: Arreglo) -> Arreglo:
        resto = (self.omega - x) - t
        return np.where((resto > 0) & (x + t < self.omega), self.alfa * np.log1p(t / resto), np.inf)

    def _vividos(self, x: Arreglo, t: Arreglo) -> Arreglo:
        return self._esperanza(x) * -np.expm1(-self._integrada(x, t) * (1 + 1 / self.alfa))

    def _esperanza(self, x: Arreglo) -> Arreglo:
        return (self.omega - x) / (self.alfa + 1)

    def _vida_futura(self, x: float) -> Distribucion:
        return Uniforme(0, self.omega - x) if self.alfa == 1 else (self.omega - x) * Beta(1, self.alfa)


class FuerzaConstante(_LeyClasica):
    r"""La ley sin envejecimiento: ${}_tp_x=e^{-\mu t}$ a cualquier edad.

    Args:
        mu: La fuerza de mortalidad, que queda en el atributo `fuerza`.
        raiz: Los recién nacidos.

    Examples:
        >>> from actuarial import FuerzaConstante
        >>> print(FuerzaConstante(0.04).ex([20, 90]))
        [25. 25.]
    """

    def __init__(self, mu: float, *, raiz: float = RAIZ) -> None:
        self.fuerza = v.positivo("mu", mu)
        super().__init__(raiz, mu=self.fuerza)

    def _fuerza(self, x: Arreglo, t: Arreglo) -> Arreglo:
        return np.full_like(x, self.fuerza)

    def _integrada(self, x: Arreglo, t: Arreglo) -> Arreglo:
        return self.fuerza * t

    def _media_parcial(self, x: Arreglo, t: Arreglo) -> Arreglo:
        return media_parcial_constante(self.fuerza, t)

    def _abreviada(self, x: Arreglo) -> Arreglo:
        return np.full_like(x, 1 / np.expm1(self.fuerza))

    def _vida_futura(self, x: float) -> Distribucion:
        return Exponencial(tasa=self.fuerza)


class _Geometrica(_LeyClasica):
    """μ(x) = A + B·c^x."""

    def __init__(self, A: float | None, B: float, c: float, raiz: float) -> None:
        self.B, self.c = v.positivo("B", B), v.real("c", c)
        if self.c <= 1:
            remedio = f"Si tu fórmula es B·exp({self.c:g}·x), usa c={math.exp(self.c):.10g}."
            raise v.invalido("c", c, "ser mayor que 1", remedio if 0 < self.c < 0.5 else "")
        self._constante = 0.0 if A is None else A
        if self._constante < -self.B:
            raise v.invalido(
                "A", A, f"ser al menos -B={-self.B:g} para que la fuerza no sea negativa al nacer"
            )
        super().__init__(raiz, **({} if A is None else {"A": A}), B=self.B, c=self.c)

    def _fuerza(self, x: Arreglo, t: Arreglo) -> Arreglo:
        return self._constante + self.B + self.B * np.expm1((x + t) * math.log(self.c))

    def _integrada(self, x: Arreglo, t: Arreglo) -> Arreglo:
        # Es t·μ(x) más lo que la fuerza crece en el plazo: dos términos positivos aunque A sea negativa.
        # Con z pequeño, exprel(z) − 1 se calcula con su serie de Taylor.
        z = t * math.log(self.c)
        crece = np.where(
            z < 0.01, z / 2 * np.polyval([1 / 2520, 1 / 360, 1 / 60, 1 / 12, 1 / 3, 1], z), exprel(z) - 1
        )
        integral = t * (self._fuerza(x, np.zeros_like(x)) + self.B * self.c**x * crece)
        return np.where(t > 0, integral, 0.0)

    def _tiene_cifras(self, x: Arreglo) -> Arreglo:
        return self.B * self.c**x < _MAXIMA_FUERZA


class Gompertz(_Geometrica):
    r"""La ley de Gompertz: $\mu(x)=Bc^x$.

    Args:
        B: La fuerza al nacer.
        c: El factor, mayor que 1, por el que la fuerza se multiplica cada año.
        raiz: Los recién nacidos.

    Examples:
        >>> from actuarial import Gompertz
        >>> print(f"{Gompertz(B=0.0003, c=1.07).px(65, 10):.4f}")
        0.7057
    """

    def __init__(self, *, B: float, c: float, raiz: float = RAIZ) -> None:
        super().__init__(None, B, c, raiz)

    @staticmethod
    def ajustar(tabla: Supervivencia, *, edades: tuple[float, float] = (30, 90)) -> "Gompertz":
        r"""La ley de Gompertz más cercana a una tabla.

        Minimiza la suma de los cuadrados de las diferencias en $\ln(-\ln p_x)$, el logaritmo de la fuerza
        integrada en cada fila. Todas las filas pesan igual, y se omiten las de $q=0$ o $q=1$.

        Args:
            tabla: Una tabla completa o abreviada, u otro modelo, que se toma a las edades enteras.
            edades: Se usan las filas que empiezan entre estas dos edades, ambas incluidas.

        Raises:
            ParametroInvalido: Si quedan menos filas que parámetros, o la mortalidad no crece en ellas.

        Examples:
            >>> from actuarial import Gompertz, datos
            >>> ley = Gompertz.ajustar(datos.tabla("mx-cnsf-2000-i"), edades=(30, 90))
            >>> print(f"{ley.B:.6f} {ley.c:.4f}")
            0.000162 1.0763
        """
        _, B, c = ajustar_ley(tabla, edades, con_constante=False)
        return Gompertz(B=B, c=c)


class Makeham(_Geometrica):
    r"""La ley de Makeham: $\mu(x)=A+Bc^x$.

    Args:
        A: La parte de la fuerza que no depende de la edad; al menos `-B`.
        B: La parte que sí depende, al nacer.
        c: El factor, mayor que 1, por el que esa parte se multiplica cada año.
        raiz: Los recién nacidos.

    Examples:
        >>> from actuarial import Makeham
        >>> print(f"{Makeham(A=0.0007, B=0.00005, c=1.1).qx(30, 10):.4f}")
        0.0214
    """

    def __init__(self, *, A: float, B: float, c: float, raiz: float = RAIZ) -> None:
        self.A = v.real("A", A)
        super().__init__(self.A, B, c, raiz)

    @staticmethod
    def ajustar(tabla: Supervivencia, *, edades: tuple[float, float] = (30, 90)) -> "Makeham":
        r"""La ley de Makeham con $A\ge0$ más cercana a una tabla, con el criterio de `Gompertz.ajustar`.

        Examples:
            >>> from actuarial import Makeham, datos
            >>> ley = Makeham.ajustar(datos.tabla("co-rv08-hombres"))
            >>> print(f"{ley.A:.6f} {ley.c:.4f}")
            0.000446 1.1024
        """
        A, B, c = ajustar_ley(tabla, edades, con_constante=True)
        return Makeham(A=A, B=B, c=c)


class LeyWeibull(_LeyClasica):
    r"""La ley de Weibull: $\mu(x)=kx^n$. La edad de fallecimiento es una `Weibull` de forma $n+1$.

    Args:
        k: La fuerza a la edad 1.
        n: El exponente, mayor que -1.
        raiz: Los recién nacidos.

    Examples:
        >>> from actuarial import LeyWeibull
        >>> print(f"{LeyWeibull(k=5e-10, n=4).px(60, 20):.4f}")
        0.7789
    """

    def __init__(self, *, k: float, n: float, raiz: float = RAIZ) -> None:
        self.k, self.n = v.positivo("k", k), v.real("n", n)
        if self.n <= -1:
            raise v.invalido("n", n, "ser mayor que -1")
        super().__init__(raiz, k=self.k, n=self.n)

    def _fuerza(self, x: Arreglo, t: Arreglo) -> Arreglo:
        return self.k * (x + t) ** self.n

    def _integrada(self, x: Arreglo, t: Arreglo) -> Arreglo:
        forma = self.n + 1
        return np.where(t > 0, self.k / forma * (x + t) ** forma * -np.expm1(-forma * np.log1p(t / x)), 0.0)

    def _cola(self) -> Cola:
        return Cola() if self.n > 0 else Cola(fgm=self.k if self.n == 0 else 0.0)

    def _tiene_cifras(self, x: Arreglo) -> Arreglo:
        return np.isfinite(self.k * x ** (self.n + 1))


class LeyPareto(_LeyClasica):
    r"""La ley de Pareto: $\mu(x)=a/(b+x)$. La vida futura es una `Lomax`, de media infinita si $a\le1$.

    Args:
        a: El índice de la cola.
        b: La escala, en años.
        raiz: Los recién nacidos.

    Examples:
        >>> from actuarial import LeyPareto
        >>> print(LeyPareto(a=2, b=10).ex(20), LeyPareto(a=1, b=10).ex(20))
        30.0 inf
    """

    def __init__(self, *, a: float, b: float, raiz: float = RAIZ) -> None:
        self.a, self.b = v.positivo("a", a), v.positivo("b", b)
        super().__init__(raiz, a=self.a, b=self.b)

    def _fuerza(self, x: Arreglo, t: Arreglo) -> Arreglo:
        return self.a / (self.b + x + t)

    def _integrada(self, x: Arreglo, t: Arreglo) -> Arreglo:
        return self.a * np.log1p(t / (self.b + x))

    def _vividos(self, x: Arreglo, t: Arreglo) -> Arreglo:
        z = np.log1p(t / (self.b + x))
        return np.where(np.isinf(t), self._esperanza(x), (self.b + x) * z * exprel((1 - self.a) * z))

    def _esperanza(self, x: Arreglo) -> Arreglo:
        return (self.b + x) / max(self.a - 1, 0)

    def _cola(self) -> Cola:
        return Cola(self.a, 0.0)

    def _vida_futura(self, x: float) -> Distribucion:
        return Lomax(alfa=self.a, escala=self.b + x)
