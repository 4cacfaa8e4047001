"""La base técnica: con una mortalidad y un interés, el valor de cada seguro y de cada anualidad."""

import math
from collections.abc import Callable, Hashable
from typing import Any

import numpy as np

from actuarial._base import validacion as v
from actuarial._base.inmutable import Inmutable, llamada
from actuarial._base.memoria import perezoso
from actuarial._base.tabla import TablaDeResultados
from actuarial._base.tipos import Arreglo, Resultado, Valores
from actuarial.biometria import Supervivencia, interno
from actuarial.biometria.interno import si_o_no, vigila_el_cierre
from actuarial.vida._argumentos import (
    Monto,
    forma_comun,
    frecuencia,
    monto,
    plazos_de_contrato,
    resultado,
)
from actuarial.vida._clases import clases
from actuarial.vida._pagos import INSTANTE, Muerte, Pago, Renta, Woolhouse, dotal_puro
from actuarial.vida._valoracion import Flujo
from actuarial.vida.interes import Interes, como_interes

#: Una tabla de resultados no muestra los años a los que llega menos de esta fracción, ni más de tantos.
MINIMO_DE_VIVOS, MAXIMO_DE_FILAS = 1e-12, 1000


class BaseTecnica(Inmutable):
    r"""Una mortalidad y un interés, con los valores presentes esperados que salen de ellos.

    Los valores son exactos para el modelo, con un error relativo menor que $10^{-9}$, también a edades y
    plazos fraccionarios. Uno que diverge es `inf`. En todos los métodos:

    - `m` son los pagos al año; `m=math.inf` es el pago continuo, o en el momento de la muerte.
    - `n`, `garantia` y los periodos de pago se cuentan desde que termina el diferimiento.
    - Un monto es un número o una función del año de la póliza, $k=1,2,\dots$, contado desde hoy.
    - Con listas de edades, plazos o montos se obtiene un arreglo, con un valor por póliza.

    Args:
        mortalidad: Cualquier `Supervivencia`: una ley, una tabla, una `VidaConjunta`…
        interes: Un `Interes`, o la tasa efectiva anual.

    Examples:
        >>> from actuarial import BaseTecnica, Makeham
        >>> base = BaseTecnica(Makeham(A=0.00022, B=2.7e-6, c=1.124), 0.05)
        >>> print(f"{base.seguro(40):.5f} {base.anualidad(65):.4f}")
        0.12106 13.5498
    """

    def __init__(self, mortalidad: Supervivencia, interes: Interes | float) -> None:
        self.mortalidad = interno.modelo_de("mortalidad", mortalidad)
        self.interes = como_interes(interes)

    def __repr__(self) -> str:
        return llamada("BaseTecnica", self.mortalidad, self.interes)

    @vigila_el_cierre
    def seguro(
        self,
        x: Valores,
        n: Valores = math.inf,
        *,
        diferido: Valores = 0,
        m: float = 1,
        momento: int = 1,
        beneficio: Any = 1,
    ) -> Resultado:
        r"""El valor de un seguro que paga al morir: $A_x$ si es de vida entera, o el temporal a `n` años.

        Args:
            x: La edad.
            n: Los años de cobertura.
            diferido: Los años que faltan para que empiece.
            m: Se paga al final del periodo de `1/m` años en que ocurre la muerte.
            momento: Con 2, el segundo momento del valor presente, ${}^2A_x$; y así los demás.
            beneficio: La suma asegurada, o una función del año en que ocurre la muerte.

        Examples:
            >>> from actuarial import BaseTecnica, TablaDeVida
            >>> base = BaseTecnica(TablaDeVida.desde_qx([0.1, 0.5, 1], edad_inicial=98), 0.25)
            >>> print(f"{base.seguro(98, 2):.3f} {base.seguro(98, 2, beneficio=lambda k: k):.3f}")
            0.368 0.656
        """
        return self._seguro(x, n, diferido, Muerte(frecuencia("m", m)), momento, beneficio)

    @vigila_el_cierre
    def seguro_por_causa(
        self,
        x: Valores,
        n: Valores = math.inf,
        *,
        causa: Hashable,
        diferido: Valores = 0,
        m: float = 1,
        momento: int = 1,
        beneficio: Any = 1,
    ) -> Resultado:
        """Como `seguro`, pero solo paga si la salida se debe a `causa`.

        Args:
            causa: Con `Decrementos`, el nombre de uno. Con una `VidaConjunta`, la posición de una persona
                (0, 1…): es el seguro contingente, que paga si ella muere primero.

        Examples:
            >>> from actuarial import BaseTecnica, Decrementos
            >>> base = BaseTecnica(Decrementos({"muerte": 0.01, "retiro": 0.04}), 0)
            >>> print(f"{base.seguro_por_causa(40, causa='muerte'):.2f}")
            0.20
        """
        pago = Muerte(frecuencia("m", m), interno.numero_de_causa(self.mortalidad, causa))
        return self._seguro(x, n, diferido, pago, momento, beneficio)

    @vigila_el_cierre
    def dotal_puro(self, x: Valores, n: Valores) -> Resultado:
        """El valor de 1 que se paga dentro de `n` años a quien siga vivo: ${}_nE_x=v^n\\,{}_np_x$.

        Examples:
            >>> from actuarial import BaseTecnica, DeMoivre
            >>> print(f"{BaseTecnica(DeMoivre(omega=100), 0.25).dotal_puro(90, 2):.3f}")
            0.512
        """
        return self._por_poliza(
            lambda x, n: dotal_puro(self.mortalidad, self.interes.delta, x, n),
            x,
            n=plazos_de_contrato("n", n),
        )

    @vigila_el_cierre
    def dotal(self, x: Valores, n: Valores, *, m: float = 1, momento: int = 1) -> Resultado:
        """El valor de un dotal mixto: paga 1 al morir, o a los `n` años. `m` y `momento` son los de `seguro`.

        Examples:
            >>> from actuarial import BaseTecnica, DeMoivre
            >>> print(f"{BaseTecnica(DeMoivre(omega=100), 0.25).dotal(90, 2):.3f}")
            0.656
        """
        delta = self.interes.delta * v.entero("momento", momento, minimo=1)
        muerte = Flujo(self.mortalidad, delta, Muerte(frecuencia("m", m)))
        return self._por_poliza(
            lambda x, n: muerte.valor(x, 0, n) + dotal_puro(self.mortalidad, delta, x, n),
            x,
            n=plazos_de_contrato("n", n),
        )

    @vigila_el_cierre
    def anualidad(
        self,
        x: Valores,
        n: Valores = math.inf,
        *,
        diferido: Valores = 0,
        garantia: Valores = 0,
        m: float = 1,
        anticipada: bool = True,
        pago: Any = 1,
        metodo: str = "exacto",
    ) -> Resultado:
        r"""El valor de una anualidad que se paga mientras se vive: $\ddot a_x$, $a_x$ o $\bar a_x$.

        Args:
            x: La edad.
            n: Los años que dura, como máximo. No hay pagos parciales: con `n=2.5` y `m=1`, la anticipada
                hace tres pagos, y la vencida, dos.
            diferido: Los años que faltan para que empiece.
            garantia: Los primeros años, que se pagan de seguro si se llega vivo al comienzo.
            m: Los pagos al año.
            anticipada: Si se paga al principio de cada periodo, o al final.
            pago: El total de un año, o una función del año al que corresponde el pago.
            metodo: `"exacto"`, o la aproximación de Woolhouse: `"woolhouse-2"` o `"woolhouse-3"`, según sus
                términos. El tercero usa la $\mu(x)$ del modelo; en una tabla, la de su supuesto fraccionario.

        Examples:
            >>> from actuarial import BaseTecnica, Makeham
            >>> base = BaseTecnica(Makeham(A=0.00022, B=2.7e-6, c=1.124), 0.05)
            >>> print(f"{base.anualidad(80, m=4):.4f} {base.anualidad(80, m=4, metodo='woolhouse-2'):.4f}")
            8.1671 8.1734
        """
        renta, montos = Renta(frecuencia("m", m), si_o_no("anticipada", anticipada)), monto("pago", pago)
        metodo = v.opcion("metodo", metodo, ("exacto", "woolhouse-2", "woolhouse-3"))
        forma: Pago = renta if metodo == "exacto" else Woolhouse(*renta, terminos=int(metodo[-1]))
        vitalicia = Flujo(self.mortalidad, self.interes.delta, forma, montos.por_anio)
        cierta = Flujo(interno.INMORTAL, self.interes.delta, renta, montos.por_anio)

        def valor(x: Arreglo, n: Arreglo, diferido: Arreglo, garantia: Arreglo) -> Arreglo:
            if (sobra := garantia > n + INSTANTE).any():
                raise v.invalido(
                    "garantia", garantia[sobra][0], f"ser como mucho el plazo, n={n[sobra][0]:g}"
                )
            if forma is not renta:
                _exigir_enteros(metodo, n=n, garantia=garantia, diferido=diferido * bool(montos.por_anio))
            total = vitalicia.valor(x, diferido + garantia, diferido + n, origen=diferido)
            if garantia.any():
                llega = dotal_puro(self.mortalidad, 0, x, diferido)
                total += llega * cierta.valor(0, diferido, diferido + garantia, origen=diferido)
            return total

        return self._por_poliza(
            valor,
            x,
            {"pago": montos},
            n=plazos_de_contrato("n", n),
            diferido=plazos_de_contrato("diferido", diferido, infinito=False),
            garantia=plazos_de_contrato("garantia", garantia, infinito=False),
        )

    def conmutados(self) -> TablaDeResultados:
        r"""Los valores conmutados a cada edad entera, listos para imprimir o para `pandas.DataFrame`.

        $D_x=v^x\ell_x$ y $C_x=v^{x+1}d_x$. $N_x$ suma las $D$ desde $x$ en adelante, y $S_x$, las $N$;
        $M_x$ suma las $C$, y $R_x$, las $M$. Hay filas hasta que $S(x)<10^{-12}$, y 1000 como máximo.

        Examples:
            >>> from actuarial import BaseTecnica, TablaDeVida
            >>> print(BaseTecnica(TablaDeVida.desde_lx([100, 50, 0]), 0.25).conmutados())
            edad   lx   Dx   Nx   Sx  Cx  Mx   Rx
               0  100  100  140  180  40  72  104
               1   50   40   40   40  32  32   32
        """
        modelo, delta = self.mortalidad, self.interes.delta
        primera = modelo.edades[0]
        x = math.ceil(primera) + np.arange(float(MAXIMO_DE_FILAS))
        with np.errstate(all="ignore"):
            llegan = dotal_puro(modelo, 0, np.array(primera), x - primera)
            con_vivos = (llegan >= MINIMO_DE_VIVOS) & (x < modelo.edades[1])
            x, lx = x[con_vivos], modelo.raiz * llegan[con_vivos]
            Dx = lx * np.exp(-delta * x)

        def columna(pago: Pago, n: float = math.inf, montos: Any = 1) -> Arreglo:
            return Dx * Flujo(modelo, delta, pago, monto("montos", montos).por_anio).valor(x, 0, n)

        columnas = {
            "edad": x.astype(int),
            "lx": lx,
            "Dx": Dx,
            "Nx": columna(Renta(1)),
            "Sx": columna(Renta(1), montos=lambda k: k),
            "Cx": columna(Muerte(1), n=1),
            "Mx": columna(Muerte(1)),
            "Rx": columna(Muerte(1), montos=lambda k: k),
        }
        if prolongada := interno.sin_cerrar(modelo):
            anualidades = (
                Flujo(m, delta, Renta(1)).valor(primera, 0, math.inf) for m in (modelo, prolongada)
            )
            interno.cotejar_cierre("conmutados", *anualidades)
        return TablaDeResultados(columnas, formatos=dict.fromkeys(list(columnas)[1:], ".8g"))

    @perezoso
    def _sin_cerrar(self) -> "BaseTecnica | None":
        prolongada = interno.sin_cerrar(self.mortalidad)
        return None if prolongada is None else BaseTecnica(prolongada, self.interes)

    def _seguro(
        self, x: Valores, n: Valores, diferido: Valores, pago: Muerte, momento: int, beneficio: Any
    ) -> Resultado:
        # El momento de orden k es el valor del beneficio elevado a k, con k veces la fuerza de interés.
        k, (suma, por_anio) = v.entero("momento", momento, minimo=1), monto("beneficio", beneficio)
        flujo = Flujo(
            self.mortalidad, k * self.interes.delta, pago, por_anio and por_anio._replace(potencia=k)
        )
        return self._por_poliza(
            lambda x, n, diferido: flujo.valor(x, diferido, diferido + n, origen=diferido),
            x,
            {"beneficio": Monto(suma**k)},
            n=plazos_de_contrato("n", n),
            diferido=plazos_de_contrato("diferido", diferido, infinito=False),
        )

    def _por_poliza(
        self,
        valor: Callable[..., Arreglo],
        x: Valores,
        montos: dict[str, Monto] | None = None,
        **plazos: Arreglo,
    ) -> Resultado:
        """Calcula `valor` una sola vez para cada edad y plazos distintos, y lo multiplica por los montos."""
        edades = interno.edad_con_vivos(self.mortalidad, x)
        factores = {nombre: dado.factor for nombre, dado in (montos or {}).items()}
        forma_comun(x=edades, **plazos, **factores)
        distintos, clase = clases(edades, *plazos.values())
        with np.errstate(all="ignore"):
            total = valor(*distintos)[clase]
            for factor in factores.values():
                total = np.where(factor == 0, 0.0, total * factor)  # Nada, por un valor infinito, es nada.
        return resultado(total)


def _exigir_enteros(metodo: str, **plazos: Arreglo) -> None:
    for nombre, anios in plazos.items():
        if (malos := anios != np.floor(anios)).any():
            raise v.invalido(nombre, anios[malos][0], f"ser entero con {metodo!r}", "Usa metodo='exacto'.")
