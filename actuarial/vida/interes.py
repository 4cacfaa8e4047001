"""El interés compuesto: tasas equivalentes, anualidades ciertas y flujos de pagos."""

import math

import numpy as np
from scipy.special import exprel

from actuarial._base import validacion as v
from actuarial._base.errores import NoExiste, ParametroInvalido, advertir
from actuarial._base.inmutable import Inmutable, llamada, texto
from actuarial._base.tipos import Arreglo, Resultado, Valores
from actuarial.biometria.interno import si_o_no
from actuarial.vida._argumentos import flujo_de_pagos, frecuencia, plazos


class Interes(Inmutable):
    r"""Una tasa de interés compuesto, con todas sus equivalentes: $1+i=1/v=1/(1-d)=e^\delta$.

    Se da una sola tasa, en tanto por uno; puede ser 0 o negativa. Una de 1 o más (100 %) se acepta con un
    aviso, porque suele ser un porcentaje. Donde se pide un `Interes`, un número es la tasa efectiva anual.

    Args:
        i: La tasa efectiva anual.
        d: La tasa de descuento: efectiva anual o, si se da `m`, nominal.
        delta: La fuerza de interés.
        nominal: La tasa nominal anual, convertible `m` veces al año.
        m: Las conversiones al año de `nominal` o de `d`.

    Attributes:
        i: La tasa efectiva anual.
        v: El valor presente de 1 pagadero en un año.
        d: La tasa efectiva de descuento.
        delta: La fuerza de interés.

    Examples:
        >>> from actuarial import Interes
        >>> interes = Interes(nominal=0.12, m=12)
        >>> print(f"{interes.i:.6f} {interes.d:.6f} {interes.delta:.6f}")
        0.126825 0.112551 0.119404
    """

    def __init__(
        self,
        i: float | None = None,
        *,
        d: float | None = None,
        delta: float | None = None,
        nominal: float | None = None,
        m: float = 1,
    ) -> None:
        nombre, tasa = v.uno_de(i=i, d=d, delta=delta, nominal=nominal)
        tasa, m = v.real(nombre, tasa), v.positivo("m", m, infinito=True)
        if m != 1 and nombre in ("i", "delta"):
            raise ParametroInvalido(
                f"m={texto(m)} solo acompaña a una tasa nominal, y {nombre} no lo es. Quita m, o escribe "
                f"Interes(nominal={texto(tasa)}, m={texto(m)})."
            )
        self.delta = _fuerza_de_interes(nombre, tasa, m)
        if tasa >= 1:
            advertir(
                f"{nombre}={texto(tasa)} es una tasa del {100 * tasa:g} % anual. "
                f"Si querías el {tasa:g} %, escribe {tasa / 100:.12g}."
            )
        self.i = tasa if nombre == "i" else math.expm1(self.delta)
        self.d = tasa if (nombre, m) == ("d", 1) else -math.expm1(-self.delta)
        self.v = math.exp(-self.delta)
        self._dada = {nombre: tasa} | ({} if m == 1 else {"m": m})

    def __repr__(self) -> str:
        return llamada("Interes", self.i) if "i" in self._dada else llamada("Interes", **self._dada)

    def nominal(self, m: Valores) -> Resultado:
        r"""La tasa nominal $i^{(m)}$, convertible `m` veces al año; con `m=inf`, $\delta$.

        Examples:
            >>> from actuarial import Interes
            >>> print(f"{Interes(0.21).nominal(2):.4f}")
            0.2000
        """
        return v.aplicar(lambda m: self.delta * exprel(self.delta / m), _conversiones(m))

    def descuento_nominal(self, m: Valores) -> Resultado:
        r"""La tasa nominal de descuento $d^{(m)}$; con `m=inf`, $\delta$.

        Examples:
            >>> from actuarial import Interes
            >>> print(f"{Interes(0.05).descuento_nominal(12):.6f}")
            0.048691
        """
        return v.aplicar(lambda m: self.delta * exprel(-self.delta / m), _conversiones(m))

    def anualidad(self, n: Valores, *, m: float = 1, anticipada: bool = True) -> Resultado:
        """El valor presente de 1 al año durante `n` años: $(1-v^n)/d^{(m)}$, o entre $i^{(m)}$ si es vencida.

        Args:
            n: Los años; con `inf`, una perpetuidad, que vale `inf` si la tasa no es positiva. Si no son un
                número entero de periodos, vale la misma fórmula: el último pago es parcial.
            m: Los pagos al año, de `1/m` cada uno; con `inf`, el pago es continuo.
            anticipada: Si se paga al principio de cada periodo, o al final.

        Examples:
            >>> from actuarial import Interes
            >>> print(f"{Interes(0.05).anualidad(10, m=12):.4f}")
            7.9293
        """
        return self._pagos_iguales(-self.delta, n, m, anticipada)

    def acumulado(self, n: Valores, *, m: float = 1, anticipada: bool = True) -> Resultado:
        """Lo que valen los pagos de `anualidad` al cabo de los `n` años.

        Examples:
            >>> from actuarial import Interes
            >>> print(f"{Interes(0.10).acumulado(2):.2f}")
            2.31
        """
        return self._pagos_iguales(self.delta, n, m, anticipada)

    def valor_presente(self, pagos: Valores, tiempos: Valores = None) -> float:
        r"""El valor en el instante 0 de unos pagos: $\sum_k c_k v^{t_k}$.

        Args:
            pagos: Los montos, de cualquier signo.
            tiempos: Cuándo se paga cada uno, en años; si falta, en 0, 1, 2…

        Examples:
            >>> from actuarial import Interes
            >>> print(f"{Interes(0.10).valor_presente([100, 110, 121]):.2f}")
            300.00
        """
        return math.fsum(self._descontados(pagos, tiempos)[0])

    def duracion(self, pagos: Valores, tiempos: Valores = None) -> float:
        """La duración de Macaulay: el promedio de los tiempos, pesados con el valor presente de su pago.

        Los argumentos son los de `valor_presente`. La duración modificada es esta por $v$.

        Raises:
            NoExiste: Si el valor presente es 0.

        Examples:
            >>> from actuarial import Interes
            >>> print(f"{Interes(0.10).duracion([110, 121], [1, 2]):.2f}")
            1.50
        """
        valores, t = self._descontados(pagos, tiempos)
        if abs(total := math.fsum(valores)) <= 8 * np.spacing(np.abs(valores).sum()):
            raise NoExiste("La duración no existe: el valor presente de los pagos es 0.")
        return math.fsum(valores * t) / total

    def _descontados(self, pagos: Valores, tiempos: Valores) -> tuple[Arreglo, Arreglo]:
        montos, t = flujo_de_pagos(pagos, tiempos)
        return montos * np.exp(-self.delta * t), t

    def _pagos_iguales(self, crecimiento: float, n: Valores, m: float, anticipada: bool) -> Resultado:
        """La integral de exp(crecimiento·t) entre 0 y n, por δ/d^(m) o δ/i^(m). Vale también con δ = 0."""
        paso = self.delta / frecuencia("m", m) * (-1 if si_o_no("anticipada", anticipada) else 1)
        perpetua = -1 / crecimiento if crecimiento < 0 else math.inf
        return v.aplicar(
            lambda n: np.where(np.isinf(n), perpetua, n * exprel(crecimiento * n)) / exprel(paso),
            plazos("n", n),
        )


def como_interes(interes: "Interes | float") -> Interes:
    """Un argumento que es un `Interes` o una tasa efectiva anual."""
    return interes if isinstance(interes, Interes) else Interes(v.real("interes", interes))


def _conversiones(m: Valores) -> Arreglo:
    veces = v.arreglo("m", m)
    v.positivo("m", veces.min(initial=1))
    return veces


def _fuerza_de_interes(nombre: str, tasa: float, m: float) -> float:
    signo = -1 if nombre == "d" else 1
    porcentaje = f"Si es un porcentaje, escribe {tasa / 100:.12g}."
    if nombre == "delta" or math.isinf(m):
        delta = tasa
    elif signo * tasa <= -m:
        raise v.invalido(
            nombre, tasa, f"ser {'mayor' if signo > 0 else 'menor'} que {-signo * m:g}", porcentaje
        )
    else:
        delta = signo * m * math.log1p(signo * tasa / m)
    if abs(delta) > math.log(np.finfo(float).max):
        raise v.invalido(nombre, tasa, "ser una tasa en tanto por uno", porcentaje)
    return delta
