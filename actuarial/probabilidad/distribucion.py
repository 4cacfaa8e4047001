"""La interfaz pública de toda distribución: valida, vectoriza y delega en las fórmulas."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from actuarial._base import validacion as v
from actuarial._base.errores import NoExiste, ParametroInvalido
from actuarial._base.inmutable import texto
from actuarial._base.tabla import TablaDeResultados
from actuarial._base.tipos import Arreglo, Resultado, Semilla, Valores
from actuarial._numerico.cuadratura import sumar
from actuarial.probabilidad import _consultas as c
from actuarial.probabilidad._protocolo import Protocolo

#: Los decimales de un nivel de confianza que no son redondeo.
_DECIMALES_DE_UN_NIVEL = 15


class Distribucion(Protocolo):
    """La distribución de una variable aleatoria, con átomos, con densidad o con ambos.

    Un número da un número; una lista, un arreglo o una columna de pandas dan un arreglo. Lo que
    diverge vale `inf`, lo que no está definido lanza `NoExiste` y lo que no alcanza su tolerancia
    llega con un `AvisoDePrecision`. `a * X + b` es otra distribución; para sumar dos, usa `Suma`.

    Examples:
        >>> from actuarial import Discreta
        >>> X = Discreta([0, 100], [0.75, 0.25])
        >>> (2 * X + 10).mean()
        60.0
    """

    __array_ufunc__ = None  # Para que un número de NumPy por una distribución llegue a __rmul__.

    def support(self) -> tuple[float, float]:
        """Los extremos del menor intervalo cerrado que contiene toda la probabilidad.

        Examples:
            >>> from actuarial import Exponencial
            >>> Exponencial(media=500).support()
            (0.0, inf)
        """
        return self._nucleo.soporte

    def cdf(self, x: Valores) -> Resultado:
        r"""La función de distribución, $F(x)=P(X\le x)$.

        Examples:
            >>> from actuarial import Uniforme
            >>> Uniforme(0, 200).cdf([50, 100]).tolist()
            [0.25, 0.5]
        """
        return c.evaluar(self, "cdf", x)

    def sf(self, x: Valores) -> Resultado:
        """La supervivencia, $S(x)=P(X>x)$, precisa también cuando es diminuta.

        Examples:
            >>> from actuarial import Exponencial
            >>> print(f"{Exponencial(tasa=1).sf(100):.4e}")
            3.7201e-44
        """
        return c.evaluar(self, "sf", x)

    def pdf(self, x: Valores) -> Resultado:
        """La densidad de la parte continua. Si hay átomos, integra menos que 1.

        Examples:
            >>> from actuarial import Uniforme
            >>> Uniforme(0, 200).pdf(50)
            0.005
        """
        return c.evaluar(self, "pdf", x)

    def pmf(self, x: Valores) -> Resultado:
        """La masa en un punto, $P(X=x)$.

        Examples:
            >>> from actuarial import Discreta
            >>> Discreta([0, 100], [0.75, 0.25]).pmf([0, 50]).tolist()
            [0.75, 0.0]
        """
        return v.aplicar(self._nucleo.pmf, v.arreglo("x", x))

    def logpdf(self, x: Valores) -> Resultado:
        """El logaritmo de `pdf`. En una familia sigue siendo preciso donde la densidad se redondea a 0.

        Examples:
            >>> from actuarial import Exponencial
            >>> Exponencial(tasa=1).logpdf(1000)
            -1000.0
        """
        return c.logaritmo(self, "pdf", x)

    def logpmf(self, x: Valores) -> Resultado:
        """El logaritmo de `pmf`; `-inf` donde no hay masa.

        Examples:
            >>> from actuarial import Poisson
            >>> Poisson(1000).logpmf([0, 0.5]).tolist()
            [-1000.0, -inf]
        """
        return c.logaritmo(self, "pmf", x)

    def logsf(self, x: Valores) -> Resultado:
        """El logaritmo de `sf`: lo que aporta a una log-verosimilitud un dato censurado.

        Examples:
            >>> from actuarial import Exponencial
            >>> Exponencial(media=2).logsf(5000)
            -2500.0
        """
        return c.logaritmo(self, "sf", x)

    def atomos(self) -> tuple[Arreglo, Arreglo]:
        """Los valores con masa positiva, en orden, y sus masas.

        Si son infinitos, la lista termina donde las masas dejan de ser representables.

        Examples:
            >>> from actuarial import Discreta
            >>> valores, masas = Discreta([100, 0], [0.25, 0.75]).atomos()
            >>> valores.tolist(), masas.tolist()
            ([0.0, 100.0], [0.75, 0.25])
        """
        valores, masas = self._nucleo.atomos
        return valores.astype(float), masas.astype(float)

    def ppf(self, p: Valores) -> Resultado:
        r"""El cuantil, o VaR: el menor $x$ con $F(x)\ge p$. `ppf(0)` es el inicio del soporte.

        Examples:
            >>> from actuarial import Discreta
            >>> Discreta([1, 2, 3], [0.1, 0.2, 0.7]).ppf([0.1, 0.2, 0.3]).tolist()
            [1.0, 2.0, 2.0]
        """
        return v.aplicar(lambda p: c.cuantil(self, p), v.probabilidades("p", p))

    def isf(self, q: Valores) -> Resultado:
        r"""El menor $x$ con $S(x)\le q$: es `ppf(1 - q)`, sin perder cifras cuando `q` es diminuto.

        Examples:
            >>> from actuarial import Exponencial
            >>> round(Exponencial(tasa=1).isf(1e-30), 4)
            69.0776
        """
        return v.aplicar(lambda q: c.cuantil(self, q, superior=True), v.probabilidades("q", q))

    def median(self) -> float:
        """La mediana, `ppf(0.5)`.

        Examples:
            >>> from actuarial import Exponencial
            >>> round(Exponencial(media=100).median(), 2)
            69.31
        """
        return self.ppf(0.5)

    def interval(self, confianza: Valores) -> tuple[Resultado, Resultado]:
        """El intervalo central: deja a cada lado, como mucho, la mitad de `1 - confianza`.

        Examples:
            >>> from actuarial import Normal
            >>> a, b = Normal(media=100, desviacion=10).interval(0.95)
            >>> round(a, 2), round(b, 2)
            (80.4, 119.6)
        """
        nivel = v.probabilidades("confianza", confianza)
        if self._nucleo.tiene_atomos:  # Junto a 1, el redondeo de `confianza` solo lo perdona `ppf`.
            return self.ppf(np.round((1 - nivel) / 2, _DECIMALES_DE_UN_NIVEL)), self.ppf((1 + nivel) / 2)
        return self.ppf((1 - nivel) / 2), self.isf((1 - nivel) / 2)

    def mode(self) -> float:
        """La moda: el valor más probable o, si no hay átomos, el de mayor densidad. Si empatan, el menor.

        Un átomo gana siempre a la densidad: la cima de un total está en `S.dado(mayor_que=0).mode()`.

        Examples:
            >>> from actuarial import Gamma, Poisson
            >>> Poisson(2.5).mode(), Gamma(forma=3, escala=100).mode()
            (2.0, 200.0)
        """
        with np.errstate(all="ignore"):
            return float(self._mode_formula())

    def tasa_de_riesgo(self, x: Valores) -> Resultado:
        r"""$f(x)/S(x)$ o, en un átomo, $P(X=x)/P(X\ge x)$. No existe más allá del soporte.

        Examples:
            >>> from actuarial import Uniforme
            >>> round(Uniforme(0, 100).tasa_de_riesgo(60), 6)
            0.025
        """
        return v.aplicar(lambda x: c.riesgo(self, x), v.finitos("x", x))

    def mean(self) -> float:
        """La esperanza, $E[X]$.

        Examples:
            >>> from actuarial import Lomax
            >>> Lomax(alfa=3, escala=100).mean(), Lomax(alfa=0.8, escala=100).mean()
            (50.0, inf)
        """
        return self._nucleo.divergencia(1) or self._calcular(lambda _: self._nucleo.media, 1)

    def var(self) -> float:
        """La varianza. El valor en riesgo (VaR) es `ppf`.

        Examples:
            >>> from actuarial import Discreta
            >>> Discreta([0, 100], [0.75, 0.25]).var()
            1875.0
        """
        return self.cumulante(2)

    def std(self) -> float:
        """La desviación estándar.

        Examples:
            >>> from actuarial import Exponencial
            >>> round(Exponencial(media=500).std(), 6)
            500.0
        """
        return math.sqrt(self.var())

    def moment(self, k: float) -> float:
        """El momento $E[X^k]$. El orden puede ser fraccionario si $X$ no toma valores negativos.

        Examples:
            >>> from actuarial import Uniforme
            >>> round(Uniforme(0, 3).moment(2), 6)
            3.0
        """
        if (k := self._orden_admisible("k", v.real("k", k))) <= 0:
            return self.expect(lambda x: np.power(x, k)) if k else 1.0
        return self._nucleo.divergencia(k) or self._calcular(self._momento_formula, k)

    def momento_central(self, k: int) -> float:
        """El momento central $E[(X-E[X])^k]$.

        Examples:
            >>> from actuarial import Exponencial
            >>> round(Exponencial(tasa=1).momento_central(4), 6)
            9.0
        """
        if (k := v.entero("k", k)) == 0:
            return 1.0
        if math.isinf(self._nucleo.divergencia(1)) and k == 1:
            raise NoExiste("El primer momento central no existe: la media es infinita.")
        return (
            0.0 if k == 1 else self._nucleo.divergencia(k) or self._calcular(self._momento_central_formula, k)
        )

    def cumulante(self, k: int) -> float:
        """El cumulante de orden $k$: la media, la varianza, el tercer momento central…

        Examples:
            >>> from actuarial import Exponencial
            >>> round(Exponencial(tasa=1).cumulante(4), 6)
            6.0
        """
        k = v.entero("k", k, minimo=1)
        self._nucleo.divergencia(1)  # Si la media es ∞ − ∞, ningún cumulante existe.
        return self._nucleo.divergencia(k) or self._calcular(self._cumulante_formula, k)

    def skewness(self) -> float:
        r"""El coeficiente de asimetría, $E[(X-E[X])^3]/\sigma^3$.

        Examples:
            >>> from actuarial import Exponencial
            >>> round(Exponencial(media=500).skewness(), 6)
            2.0
        """
        if not 0 < (varianza := self.var()) < math.inf:
            raise NoExiste(f"La asimetría no existe: la varianza es {texto(varianza)}.")
        return self.cumulante(3) / varianza / math.sqrt(varianza)

    def kurtosis(self) -> float:
        r"""La curtosis, $E[(X-E[X])^4]/\sigma^4$. La de la normal es 3; SciPy y Excel le restan ese 3.

        Examples:
            >>> from actuarial import Exponencial
            >>> round(Exponencial(media=500).kurtosis(), 6)
            9.0
        """
        if not 0 < (varianza := self.var()) < math.inf:
            raise NoExiste(f"La curtosis no existe: la varianza es {texto(varianza)}.")
        return self.momento_central(4) / varianza / varianza

    def resumen(self) -> TablaDeResultados:
        """Los momentos, los cuartiles, el VaR y el TVaR, en una tabla. Lo que no existe es `nan`.

        Se imprime alineada, y en un cuaderno se ve como tabla. `resumen["media"]` da un valor, y
        `pandas.DataFrame(resumen)`, una copia.

        Examples:
            >>> from actuarial import Uniforme
            >>> resumen = Uniforme(0, 200).resumen()
            >>> resumen["mediana"], round(resumen["TVaR 99 %"], 6)
            (100.0, 199.0)
        """
        return c.resumen(self)

    def expect(self, h: Callable[[Any], Any]) -> float:
        """La esperanza $E[h(X)]$, con los átomos y la densidad.

        `h` puede usar NumPy, `math` o un `if`. Solo se conoce por los puntos en que se evalúa: para
        una ventana con menos de 0.01 % de probabilidad usa `dado`, y para potencias y exponenciales,
        `moment` y `mgf`, que saben de antemano si divergen.

        Examples:
            >>> from actuarial import Uniforme
            >>> round(Uniforme(0, 100).expect(lambda x: max(x - 60, 0)), 6)
            8.0
        """
        funcion = v.funcion("h", h)
        with np.errstate(all="ignore"):
            cortes = c.cortes_para(self, funcion)
            partes = [self._integrar_formula(funcion, a, b) for a, b in zip(cortes, cortes[1:], strict=False)]
        return self._nucleo.comprobar(sumar(partes), "La esperanza")

    def esperanza_limitada(self, u: Valores, orden: float = 1) -> Resultado:
        r"""$E[\min(X,u)^k]$, con $k$ igual a `orden`.

        Examples:
            >>> from actuarial import Exponencial
            >>> round(Exponencial(media=500).esperanza_limitada(1000), 2)
            432.33
        """
        limites, orden = v.arreglo("u", u), self._orden_admisible("orden", v.positivo("orden", orden))
        if orden % 1 and (limites < 0).any():
            raise v.invalido("u", limites.min(), "ser mayor o igual que 0 si el orden no es entero")
        return v.aplicar(lambda u: self._nucleo.limitada(u, orden), limites)

    def stop_loss(self, d: Valores) -> Resultado:
        """La prima *stop-loss*, $E[(X-d)_+]$.

        Examples:
            >>> from actuarial import Exponencial
            >>> round(Exponencial(media=500).stop_loss(100), 2)
            409.37
        """
        return v.aplicar(lambda d: c.prima_stop_loss(self, d), v.arreglo("d", d))

    def tvar(self, p: Valores) -> Resultado:
        r"""La media de los cuantiles por encima de $p$. Con átomos difiere de $E[X\mid X>\mathrm{VaR}_p]$.

        Examples:
            >>> from actuarial import Discreta
            >>> round(Discreta([0, 100], [0.95, 0.05]).tvar(0.9), 6)
            50.0
        """
        return v.aplicar(lambda p: c.media_de_la_cola(self, p), v.probabilidades("p", p))

    def mgf(self, t: Valores) -> Resultado:
        """La función generadora de momentos, $M(t)=E[e^{tX}]$; `inf` fuera de su dominio.

        Examples:
            >>> from actuarial import Exponencial
            >>> Exponencial(tasa=1).mgf([0.5, 1]).round(6).tolist()
            [2.0, inf]
        """
        return v.aplicar(lambda t: c.generadora_de_momentos(self, t), v.finitos("t", t))

    def cgf(self, t: Valores) -> Resultado:
        r"""La función generadora de cumulantes, $K(t)=\ln M(t)$. No se desborda donde lo haría `mgf`.

        Examples:
            >>> from actuarial import Constante
            >>> Constante(1000).cgf(2)
            2000.0
        """
        return v.aplicar(lambda t: c.vigilar_desbordamiento(self, t, self._nucleo.cgf(t)), v.finitos("t", t))

    def cf(self, t: Valores) -> Resultado:
        r"""La función característica, $\varphi(t)=E[e^{itX}]$.

        Examples:
            >>> from actuarial import Exponencial
            >>> print(f"{Exponencial(tasa=1).cf(1):.2f}")
            0.50+0.50j
        """
        return v.aplicar(lambda t: c.caracteristica(self, t), v.finitos("t", t))

    def pgf(self, z: Valores) -> Resultado:
        """La función generadora de probabilidades de un conteo, $G(z)=E[z^X]$; `z` puede ser complejo.

        Examples:
            >>> from actuarial import Discreta
            >>> round(Discreta([0, 2], [0.5, 0.5]).pgf(3), 6)
            5.0
        """
        puntos = np.asarray(z) if np.iscomplexobj(z) else v.finitos("z", z)
        v.finitos("z", np.abs(puntos))
        return v.aplicar(lambda z: c.generadora_de_probabilidades(self, z), puntos)

    def rvs(self, size: int | tuple[int, ...] | None = None, random_state: Semilla = None) -> Resultado:
        """Un valor simulado o, con `size`, un arreglo de hasta 500 millones. La semilla fija la muestra.

        Examples:
            >>> from actuarial import Exponencial
            >>> muestra = Exponencial(media=5).rvs(100_000, random_state=1)
            >>> print(f"{muestra.mean():.0f}")
            5
        """
        forma, generador = c.tamano_de_muestra(size), v.generador(random_state)
        return v.aplicar(lambda huecos: self._rvs_formula(huecos.size, generador), np.empty(forma))

    def dado(
        self,
        mayor_que: float = -math.inf,
        hasta: float = math.inf,
        *,
        al_menos: float | None = None,
        menor_que: float | None = None,
    ) -> "Distribucion":
        """La distribución de $X$ condicionada a un intervalo. Se da un límite, o uno por cada lado.

        Args:
            mayor_que: Condiciona a `X > mayor_que`.
            hasta: Condiciona a `X <= hasta`.
            al_menos: Condiciona a `X >= al_menos`.
            menor_que: Condiciona a `X < menor_que`.

        Raises:
            NoExiste: Si la condición tiene probabilidad 0.

        Examples:
            >>> from actuarial import Exponencial, UniformeDiscreta
            >>> round(Exponencial(media=500).dado(mayor_que=100).mean(), 6)
            600.0
            >>> round(UniformeDiscreta(6).dado(al_menos=2, menor_que=5).mean(), 6)
            3.0
        """
        a = c.limite(self, -math.inf, mayor_que=mayor_que, al_menos=al_menos)
        b = c.limite(self, math.inf, hasta=hasta, menor_que=menor_que)
        if a >= b:
            superior, inferior = (
                "hasta" if menor_que is None else "menor_que",
                "mayor_que" if al_menos is None else "al_menos",
            )
            raise NoExiste(
                f"La condición de estar entre {a:.12g} y {b:.12g} es imposible: "
                f"{superior} debe superar a {inferior}."
            )
        with np.errstate(all="ignore"):
            return self if (a, b) == (-math.inf, math.inf) else self._dado_formula(a, b)

    def transformar(self, g: Callable[[Any], Any]) -> "Distribucion":
        """La distribución de $g(X)$. Los tramos en que `g` es constante dan átomos.

        `g` puede subir y bajar, como $x^2$ o $|x|$, hasta 50 veces. Solo se conoce por los puntos en
        que se evalúa: una subida y bajada en menos de 0.2 % de probabilidad puede pasar inadvertida.

        Examples:
            >>> from actuarial import Uniforme
            >>> round(Uniforme(0, 3).transformar(lambda x: x**2).cdf(2.25), 6)
            0.5
            >>> round(Uniforme(-1, 3).transformar(abs).mean(), 6)
            1.25
        """
        from actuarial.probabilidad._ramas import transformar

        with np.errstate(all="ignore"):
            return transformar(self, g)

    def _orden_admisible(self, nombre: str, k: float) -> float:
        if k % 1 and self._nucleo.soporte[0] < 0:
            raise v.invalido(nombre, k, "ser entero si la variable toma valores negativos")
        return k

    def _calcular(self, formula: Callable[[Any], float], k: float) -> float:
        """Un momento que se sabe finito."""
        try:
            with np.errstate(all="ignore"):
                valor = float(formula(int(k) if k == int(k) else k))
        except OverflowError:
            valor = math.inf
        if not math.isfinite(valor):
            c.avisar_de_desbordamiento(f"El momento de orden {k:g}")
        return math.inf if math.isnan(valor) else valor

    def _operar(self, a: Any, b: Any) -> "Distribucion":
        if isinstance(a, Distribucion) or isinstance(b, Distribucion):
            raise ParametroInvalido(
                "No se opera con dos distribuciones, porque el resultado depende de cómo se relacionan. "
                "Si son independientes, su suma es Suma([X, Y])."
            )
        a, b = v.real("El factor", a), v.real("El sumando", b)
        if a == 0:
            from actuarial.probabilidad.discreta import Constante

            return Constante(b)
        return self if (a, b) == (1, 0) else self._afin_formula(a, b)

    def __mul__(self, factor: float) -> "Distribucion":
        return self._operar(factor, 0)

    def __add__(self, sumando: float) -> "Distribucion":
        return self._operar(1, sumando)

    __rmul__, __radd__ = __mul__, __add__

    def __neg__(self) -> "Distribucion":
        return self._operar(-1, 0)

    def __sub__(self, otro: float) -> "Distribucion":
        return self + (otro if isinstance(otro, Distribucion) else -v.real("El sustraendo", otro))

    def __rsub__(self, otro: float) -> "Distribucion":
        return self._operar(-1, otro)

    def __truediv__(self, otro: float) -> "Distribucion":
        if not isinstance(otro, Distribucion) and v.real("El divisor", otro) == 0:
            raise v.invalido("El divisor", otro, "ser distinto de 0")
        return self * (otro if isinstance(otro, Distribucion) else 1 / otro)


def distribucion(nombre: str, valor: Any) -> Distribucion:
    """Comprueba que un argumento es una `Distribucion`."""
    if not isinstance(valor, Distribucion):
        remedio = "Usa desde_scipy(…)." if hasattr(valor, "cdf") else "Un monto fijo es Constante(monto)."
        raise v.invalido(nombre, valor, "ser una Distribucion, como Exponencial(media=500)", remedio)
    return valor
