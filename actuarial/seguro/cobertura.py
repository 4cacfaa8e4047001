"""Las condiciones de una póliza: deducible, límite, coaseguro e inflación."""

import math
from decimal import Decimal

import numpy as np

from actuarial._base import validacion as v
from actuarial._base.arreglos import en_un_punto
from actuarial._base.errores import NoExiste, ParametroInvalido
from actuarial._base.inmutable import Inmutable, llamada, texto
from actuarial._base.tipos import Resultado, Valores
from actuarial._numerico.cuadratura import MINIMO_FIABLE
from actuarial._numerico.redondeo import arriba, cerca
from actuarial.probabilidad.discreta import Constante
from actuarial.probabilidad.distribucion import Distribucion, distribucion
from actuarial.probabilidad.mezcla import Mezcla
from actuarial.seguro._adelgazar import adelgazar
from actuarial.seguro._por_tramos import PorTramos
from actuarial.seguro._tramos import Tramo, con_masa, evaluar


class Cobertura(Inmutable):
    r"""Una póliza que, ante una pérdida $x$, paga $\alpha\,(\min((1+r)x,\,u)-d)_+$.

    Aplicada a una severidad da el pago de cada siniestro; aplicada a un modelo agregado, el de un
    reaseguro *stop-loss*. Cada resultado es una `Distribucion` completa, con sus átomos.

    Args:
        deducible: $d$, la parte inicial de cada pérdida que no se paga.
        limite: $u$, la mayor pérdida que se reconoce, *antes* de restar el deducible. El pago
            máximo es $\alpha(u-d)$. Para fijar el pago máximo, usa `Cobertura.capa`.
        proporcion_cubierta: $\alpha$, la parte de la aseguradora. Un «coaseguro del 10 %» a cargo
            del asegurado es `proporcion_cubierta=0.9`.
        inflacion: $r$. Multiplica la pérdida por $1+r$; el deducible y el límite no cambian.
        franquicia: Si es verdadero, una pérdida que supera el deducible se paga sin restarlo.

    Examples:
        >>> from actuarial import Cobertura, Exponencial
        >>> poliza = Cobertura(deducible=100, limite=1000)
        >>> Y = poliza.por_perdida(Exponencial(media=500))
        >>> round(Y.mean(), 2), round(Y.pmf(0), 4), round(Y.pmf(900), 4)
        (341.7, 0.1813, 0.1353)
    """

    def __init__(
        self,
        *,
        deducible: float = 0,
        limite: float = math.inf,
        proporcion_cubierta: float = 1,
        inflacion: float = 0,
        franquicia: bool = False,
    ) -> None:
        self.deducible = v.no_negativo("deducible", deducible)
        self.limite = v.positivo("limite", limite, infinito=True)
        self.proporcion_cubierta = v.probabilidad("proporcion_cubierta", proporcion_cubierta)
        self.inflacion = v.real("inflacion", inflacion)
        if self.limite <= arriba(self.deducible):
            raise v.invalido(
                "limite",
                self.limite,
                f"ser mayor que el deducible, {texto(self.deducible)}",
                "El límite acota la pérdida, no el pago. Si es el pago máximo, usa "
                + llamada("Cobertura.capa", prioridad=self.deducible, capacidad=self.limite)
                + ".",
            )
        if self.inflacion <= -1:
            porcentaje = f"Si es un porcentaje, escribe {self.inflacion / 100:.12g}."
            raise v.invalido(
                "inflacion", self.inflacion, "ser mayor que -1", porcentaje if self.inflacion > -100 else ""
            )
        if not isinstance(franquicia, bool | np.bool_):
            raise v.invalido("franquicia", franquicia, "ser True o False", "Su monto va en deducible.")
        self.franquicia = bool(franquicia)

    @classmethod
    def capa(
        cls, *, prioridad: float, capacidad: float, proporcion_cubierta: float = 1, inflacion: float = 0
    ) -> "Cobertura":
        """La capa de reaseguro «`capacidad` xs `prioridad`»: paga el exceso, hasta la capacidad.

        Args:
            prioridad: La pérdida a partir de la cual paga el reasegurador.
            capacidad: El ancho de la capa; puede ser `inf`.
            proporcion_cubierta: La parte de la capa que se coloca.
            inflacion: La que sufre la pérdida; la capa no se mueve.

        Examples:
            >>> from actuarial import Cobertura
            >>> Cobertura.capa(prioridad=3, capacidad=2)
            Cobertura(deducible=3, limite=5)
        """
        prioridad = v.no_negativo("prioridad", prioridad)
        capacidad = v.positivo("capacidad", capacidad, infinito=True)
        if prioridad + capacidad <= arriba(prioridad):
            raise v.invalido("capacidad", capacidad, "ser mayor que el redondeo de la prioridad")
        return cls(
            deducible=prioridad,
            limite=prioridad + capacidad,
            proporcion_cubierta=proporcion_cubierta,
            inflacion=inflacion,
        )

    def __repr__(self) -> str:
        usuales = {"deducible": 0, "limite": math.inf, "proporcion_cubierta": 1, "inflacion": 0}
        dados = {n: getattr(self, n) for n, usual in usuales.items() if getattr(self, n) != usual}
        return llamada("Cobertura", **dados, **({"franquicia": True} if self.franquicia else {}))

    def pago(self, x: Valores) -> Resultado:
        """Lo que paga la aseguradora por una pérdida `x`, medida antes de la inflación.

        Examples:
            >>> from actuarial import Cobertura
            >>> Cobertura(deducible=100, limite=500).pago([80, 250, 900]).tolist()
            [0.0, 150.0, 400.0]
        """
        return v.aplicar(lambda x: evaluar(self._del_pago, (1 + self.inflacion) * x), v.arreglo("x", x))

    def por_perdida(self, X: Distribucion) -> Distribucion:
        """La distribución de $Y_L$, el pago por pérdida. Las pérdidas que no se pagan cuentan como 0.

        Examples:
            >>> from actuarial import Cobertura, Exponencial
            >>> Y = Cobertura(deducible=100).por_perdida(Exponencial(media=500))
            >>> round(Y.mean(), 2)
            409.37
        """
        return _ley(self._inflada(X), self._del_pago, f"{self!r}.por_perdida({X!r})")

    def por_pago(self, X: Distribucion) -> Distribucion:
        """La distribución de $Y_P$, el pago por pago: $Y_L$ dado $Y_L>0$.

        Raises:
            NoExiste: Si la póliza nunca paga.
            ParametroInvalido: Si paga con una probabilidad positiva, pero menor que 1e-290.

        Examples:
            >>> from actuarial import Cobertura, Exponencial
            >>> Y = Cobertura(deducible=100).por_pago(Exponencial(media=500))
            >>> round(Y.mean(), 2)
            500.0
        """
        W = self._inflada(X)
        if self._nunca_paga(W):
            raise NoExiste(
                f"El pago por pago no existe: {self!r} nunca paga ante {X!r}. El pago por pérdida es 0."
            )
        if en_un_punto(W._nucleo.sf, self.deducible) < MINIMO_FIABLE:
            raise ParametroInvalido(
                f"La probabilidad de superar deducible={texto(self.deducible)} es menor que 1e-290, "
                "demasiado pequeña para condicionar. Revisa que esté en las unidades de la pérdida."
            )
        if not self._siempre_paga(W):
            W = W.dado(mayor_que=self.deducible)
        return _ley(W, self._del_pago[1:], f"{self!r}.por_pago({X!r})")

    def retenido(self, X: Distribucion) -> Distribucion:
        """La distribución de lo que no paga la póliza: $(1+r)X-Y_L$.

        Examples:
            >>> from actuarial import Cobertura, Exponencial
            >>> Z = Cobertura(deducible=100).retenido(Exponencial(media=500))
            >>> round(Z.mean(), 2), Z.support()
            (90.63, (0.0, 100.0))
        """
        W, tramos, nombre = self._inflada(X), self._de_lo_retenido, f"{self!r}.retenido({X!r})"
        if not self.franquicia or not self.deducible or self._nunca_paga(W) or self._siempre_paga(W):
            return _ley(W, tramos, nombre)
        # Al pasar la franquicia lo retenido cae: no es monótono, pero sí a cada lado de ella.
        debajo, encima = en_un_punto(W._nucleo.cdf, self.deducible), en_un_punto(W._nucleo.sf, self.deducible)
        if debajo < MINIMO_FIABLE:
            return _ley(W, tramos[1:], nombre)
        if encima < MINIMO_FIABLE:
            return _ley(W, [tramos[0], tramos[-1]._replace(desde=self.deducible, **self._empalme)], nombre)
        partes = [W.dado(hasta=self.deducible), _ley(W.dado(mayor_que=self.deducible), tramos[1:], nombre)]
        return _ADosLados(partes, [debajo, 1 - debajo] if debajo < encima else [1 - encima, encima], nombre)

    def numero_de_pagos(self, N: Distribucion, X: Distribucion) -> Distribucion:
        r"""La distribución del número de pagos, si hay `N` pérdidas independientes con la distribución `X`.

        Cada pérdida da un pago con probabilidad $v=P(Y_L>0)$, así que la función generadora de
        probabilidades es $G_N(1-v+vz)$. Una Poisson, una binomial, una binomial negativa o una
        Poisson mixta siguen en su familia; cualquier otro conteo también se admite.

        Examples:
            >>> from actuarial import Cobertura, Poisson, Uniforme
            >>> Cobertura(deducible=25).numero_de_pagos(Poisson(8), Uniforme(0, 100))
            Poisson(6)
        """
        if not distribucion("N", N)._nucleo.es_conteo:
            raise v.invalido("N", N, "ser un conteo, con valores 0, 1, 2…", "El orden es (N, X).")
        W = self._inflada(X)
        if self._nunca_paga(W):
            return Constante(0)
        return N if self._siempre_paga(W) else adelgazar(N, W.sf(self.deducible), W.cdf(self.deducible))

    def _inflada(self, X: Distribucion) -> Distribucion:
        return (1 + self.inflacion) * distribucion("X", X)

    def _nunca_paga(self, W: Distribucion) -> bool:
        return not self.proporcion_cubierta or W._nucleo.soporte[1] <= arriba(self.deducible)

    def _siempre_paga(self, W: Distribucion) -> bool:
        inicio = W._nucleo.soporte[0]
        return (
            not en_un_punto(W._nucleo.pmf, inicio)
            if cerca(inicio, self.deducible)
            else inicio > self.deducible
        )

    @property
    def _empalme(self) -> dict[str, float]:
        return {"ancla": self.deducible, "base": self.deducible}

    @property
    def _del_pago(self) -> list[Tramo]:
        """El pago, en función de la pérdida ya inflada."""
        d, u = self.deducible, self.limite
        rampa = Tramo(d, u, self.proporcion_cubierta, ancla=0.0 if self.franquicia else d)
        return [Tramo(-math.inf, d), rampa, *([Tramo(u, math.inf, base=rampa.alto)] if u < math.inf else [])]

    @property
    def _de_lo_retenido(self) -> list[Tramo]:
        """Lo retenido, en función de la pérdida ya inflada."""
        d, u = self.deducible, self.limite
        pendiente = float(1 - Decimal(repr(self.proporcion_cubierta)))  # 1 − 0.95 es 0.05, sin restos.
        rampa = Tramo(d, u, pendiente, **({} if self.franquicia else self._empalme))
        exceso = [Tramo(u, math.inf, 1.0, ancla=u, base=rampa.alto)] if u < math.inf else []
        return [Tramo(-math.inf, d, 1.0), rampa, *exceso]


class _ADosLados(Mezcla):
    """Una mezcla que se imprime como la llamada que la construye."""

    def __init__(self, componentes: list[Distribucion], pesos: list[float], nombre: str) -> None:
        super().__init__(componentes, pesos)
        self._nombre = nombre

    def __repr__(self) -> str:
        return self._nombre


def _ley(W: Distribucion, tramos: list[Tramo], nombre: str) -> Distribucion:
    """Una función por tramos de W; si en su soporte es constante o proporcional, en su forma más simple."""
    primero, *otros = con_masa(W, tramos)
    if all(not tramo.pendiente and tramo.base == primero.base for tramo in (primero, *otros)):
        return Constante(primero.base)
    if not otros and primero.base == primero.pendiente * primero.ancla:
        return primero.pendiente * W
    return PorTramos(W, tramos, nombre)
