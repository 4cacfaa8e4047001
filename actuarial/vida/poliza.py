"""Una póliza de vida, o una cartera: su prima, su reserva y la distribución de su pérdida."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from actuarial._base import validacion as v
from actuarial._base.errores import ParametroInvalido, advertir, retener_avisos
from actuarial._base.inmutable import Inmutable, llamada, texto
from actuarial._base.tabla import TablaDeResultados
from actuarial._base.tipos import Arreglo, Resultado, Valores
from actuarial.biometria import interno
from actuarial.probabilidad import Distribucion
from actuarial.vida._argumentos import (
    Monto,
    en_rango,
    forma_comun,
    frecuencia,
    guardado,
    hay_alguno,
    monto,
    no_negativos,
    plazos_de_contrato,
    resultado,
)
from actuarial.vida._cartera import Cartera
from actuarial.vida._clases import clases
from actuarial.vida._contrato import Calendario, Contrato, conceptos_de
from actuarial.vida._pagos import INSTANTE
from actuarial.vida._perdida import perdida_total
from actuarial.vida._proyeccion import tabla_anual, tabla_de_flujos
from actuarial.vida.base_tecnica import BaseTecnica
from actuarial.vida.gastos import Gastos, partidas

_METODOS = {
    "prospectiva": Cartera.prospectiva,
    "retrospectiva": Cartera.retrospectiva,
    "temporal-preliminar": Cartera.temporal_preliminar,
    "zillmer": Cartera.zillmer,
}


class PolizaDeVida(Inmutable):
    """Una póliza que paga al morir, al sobrevivir o como renta, a cambio de primas niveladas.

    La cobertura empieza tras `diferido` años y dura `plazo`. La renta y las primas son anticipadas. Un
    monto es un número o una función del año de la póliza, $k=1,2,\\dots$, contado desde la emisión.

    Con listas de edades, plazos, montos o duraciones es una **cartera** de vidas independientes: `prima` y
    `reserva` dan un valor por póliza, y `valor_presente`, `perdida`, `flujos` y `tabla`, el total.

    Args:
        base: La `BaseTecnica`.
        edad: La edad al emitirla.
        plazo: Los años de cobertura.
        muerte: La suma que paga si se muere durante la cobertura.
        supervivencia: La suma que paga a quien llega vivo a su final.
        renta: El total de un año de la renta que paga durante la cobertura.
        diferido: Los años que faltan para que empiece.
        anios_de_prima: Los años en que se pagan primas; con 1 y `m_prima=1`, la prima es única. Si falta,
            todos los del contrato; pero una renta se paga durante el diferimiento o, sin él, en un año.
        m_muerte: La suma se paga al final del periodo de `1/m` años de la muerte; con `math.inf`, en el acto.
        m_renta: Los pagos de renta al año; con `math.inf`, es continua.
        m_prima: Lo mismo, de las primas.
        gastos: Los `Gastos`. Sin ellos, la prima y la reserva son netas.

    Examples:
        >>> from actuarial import BaseTecnica, Makeham, PolizaDeVida
        >>> base = BaseTecnica(Makeham(A=0.00022, B=2.7e-6, c=1.124), 0.05)
        >>> poliza = PolizaDeVida(base, 45, muerte=200_000)
        >>> print(f"{poliza.prima():.2f} {poliza.reserva(10):.2f} {poliza.perdida().std():.2f}")
        1701.92 19716.27 25441.69
    """

    def __init__(
        self,
        base: BaseTecnica,
        edad: Valores,
        *,
        plazo: Valores = math.inf,
        muerte: Any = 0,
        supervivencia: Any = 0,
        renta: Any = 0,
        diferido: Valores = 0,
        anios_de_prima: Valores = None,
        m_muerte: float = 1,
        m_renta: float = 1,
        m_prima: float = 1,
        gastos: Gastos | None = None,
    ) -> None:
        if not isinstance(base, BaseTecnica):
            raise v.invalido("base", base, "ser una BaseTecnica", "Por ejemplo: BaseTecnica(tabla, 0.05).")
        if not isinstance(gastos, Gastos | None):
            raise v.invalido("gastos", gastos, "ser unos Gastos", "Por ejemplo: Gastos(inicial=500).")
        self.base, self.gastos = base, gastos
        self.m_muerte, self.m_renta = frecuencia("m_muerte", m_muerte), frecuencia("m_renta", m_renta)
        self.m_prima = frecuencia("m_prima", m_prima)
        self.edad = guardado(
            "edad", edad, lambda nombre, x: interno.edad_con_vivos(base.mortalidad, x, nombre)
        )
        self.plazo = guardado("plazo", plazo, plazos_de_contrato)
        self.diferido = guardado("diferido", diferido, partial(plazos_de_contrato, infinito=False))
        if anios_de_prima is not None:
            anios_de_prima = guardado("anios_de_prima", anios_de_prima, plazos_de_contrato)
        self.anios_de_prima = anios_de_prima
        self.muerte, self.renta = _suma("muerte", muerte), _suma("renta", renta)
        self.supervivencia = self.muerte if supervivencia is muerte else _suma("supervivencia", supervivencia)
        self._forma = self._forma_de_la_cartera()
        self._cartera = Cartera(base.mortalidad, base.interes.delta, self._contrato(), gastos or Gastos())

    def __repr__(self) -> str:
        habituales = {"plazo": math.inf, "muerte": 0, "supervivencia": 0, "renta": 0, "diferido": 0}
        opciones: dict[str, Any] = habituales | {"anios_de_prima": None, "m_muerte": 1, "m_renta": 1}
        opciones |= {"m_prima": 1, "gastos": None}
        dadas = {n: getattr(self, n) for n, x in opciones.items() if not np.array_equal(getattr(self, n), x)}
        return llamada("PolizaDeVida", self.base, self.edad, **dadas)

    def prima(self) -> Resultado:
        """La prima de un año entero, por el principio de equivalencia. Con `gastos`, es la de tarifa.

        Examples:
            >>> from actuarial import BaseTecnica, DeMoivre, PolizaDeVida
            >>> base = BaseTecnica(DeMoivre(omega=100), 0.25)
            >>> print(PolizaDeVida(base, [80, 90], plazo=1, muerte=1000).prima().round(2))
            [40. 80.]
        """
        prima = self._cotejado("prima", lambda cartera: cartera.prima)
        return _con_forma(prima, self._forma)

    def reserva(self, t: Valores, metodo: str = "prospectiva") -> Resultado:
        """La reserva a los `t` años de una póliza en vigor, justo antes de la prima o la renta de ese día.

        Al vencimiento es la suma por supervivencia, y después, 0. Puede ser negativa.

        Args:
            t: Los años desde la emisión, enteros o no.
            metodo: Uno de estos:

                - `"prospectiva"`: beneficios y gastos futuros, menos primas futuras.
                - `"retrospectiva"`: lo cobrado menos lo pagado, acumulado por sobreviviente. Vale lo mismo.
                - `"temporal-preliminar"`: la reserva neta, si las primas del primer año solo pagan su riesgo.
                - `"zillmer"`: la reserva neta, menos el gasto de adquisición que falta amortizar con las
                  primas. Ese gasto es lo que el primer año cuesta de más que uno de renovación.

        Examples:
            >>> from actuarial import BaseTecnica, DeMoivre, PolizaDeVida
            >>> base = BaseTecnica(DeMoivre(omega=100), 0.25)
            >>> dotal = PolizaDeVida(base, 90, plazo=2, muerte=1000, supervivencia=1000)
            >>> print(dotal.reserva([0, 1, 2]).round(2))
            [   0.   418.6 1000. ]
        """
        calcular = _METODOS[v.opcion("metodo", metodo, _METODOS)]
        duracion, forma = self._duracion(t)
        reserva = self._cotejado("reserva", lambda cartera: calcular(cartera, duracion))
        return _con_forma(reserva, forma)

    def valor_presente(self) -> Distribucion:
        """La distribución de $Z$, el valor presente de los beneficios, sin primas ni gastos.

        Examples:
            >>> from actuarial import BaseTecnica, DeMoivre, PolizaDeVida
            >>> base = BaseTecnica(DeMoivre(omega=100), 0.25)
            >>> Z = PolizaDeVida(base, 90, plazo=2, muerte=1000).valor_presente()
            >>> print(f"{Z.pmf(0):.1f} {Z.pmf(800):.1f} {Z.mean():.0f}")
            0.8 0.1 144
        """
        self._cotejar_cierre("valor_presente", np.zeros(()))
        return perdida_total(self._cartera, np.zeros(self._forma), None)

    def perdida(self, t: Valores = 0, prima: Valores = None) -> Distribucion:
        """La distribución de ${}_tL$: el valor en `t` de los beneficios y gastos futuros, menos las primas.

        Supone que la póliza sigue en vigor. Con la prima de equivalencia, su media es `reserva(t)`. El total
        de una cartera es una `Suma`, con su tolerancia de $10^{-6}$, y admite 5000 pólizas distintas.

        Args:
            t: Los años desde la emisión. Una lista da el total de una cartera, no una pérdida por fecha.
            prima: La prima de un año entero; si falta, `prima()`.

        Examples:
            >>> from actuarial import BaseTecnica, DeMoivre, PolizaDeVida
            >>> poliza = PolizaDeVida(BaseTecnica(DeMoivre(omega=100), 0.25), 90, plazo=2, muerte=1000)
            >>> print(f"{poliza.perdida().sf(0):.2f} {poliza.perdida(prima=100).mean():.2f}")
            0.20 -28.00
        """
        duracion, forma = self._duracion(t)
        primas = np.asarray(self._cartera.prima if prima is None else no_negativos("prima", prima))
        remedio = "Para comparar varias primas, pide la pérdida con cada una."
        if not forma and primas.size > 1:
            advertir(f"Con {primas.size} primas se obtiene el total de {primas.size} pólizas. {remedio}")
        forma = forma_comun(remedio, **{"la cartera": np.broadcast_to(0, forma)}, prima=primas)
        self._cotejar_cierre("perdida", duracion)
        return perdida_total(self._cartera, np.broadcast_to(duracion, forma), primas)

    def flujos(self, t: Valores = 0) -> TablaDeResultados:
        """Lo que se espera cobrar y pagar cada año, sin descontar, si las pólizas están en vigor en `t`.

        La fila `t=0` va de ese momento a un año después. Una muerte cuenta en el año en que ocurre, y lo que
        vence en un aniversario, en el año que empieza. `neto` son las primas menos todo lo demás. Las filas
        acaban al vencer las pólizas, cuando su probabilidad de seguir baja de $10^{-12}$, o a los 1000 años.

        Examples:
            >>> from actuarial import BaseTecnica, DeMoivre, PolizaDeVida
            >>> cartera = PolizaDeVida(BaseTecnica(DeMoivre(omega=100), 0), [80, 90], plazo=2, muerte=1000)
            >>> print(cartera.flujos()["muerte"].round(2))
            [150. 150.   0.]
        """
        duracion, forma = self._duracion(t)
        self._cotejar_cierre("flujos", duracion)
        return tabla_de_flujos(self._cartera, duracion, forma)

    def tabla(self) -> TablaDeResultados:
        """La póliza año por año, lista para imprimir o para `pandas.DataFrame`.

        Returns:
            Una fila por aniversario `t`, con `vigentes` (las pólizas que se espera que sigan), las columnas
                de `flujos()` que no son nulas, y tres valores por póliza en vigor: la `reserva`; `en_riesgo`,
                lo que cuesta una muerte en ese año menos la reserva a su final; y `saldada`, la suma (por
                muerte; si no hay, por supervivencia o de renta) que la reserva compra sin más primas. En una
                cartera, esos tres son el total esperado.

        Examples:
            >>> from actuarial import BaseTecnica, DeMoivre, PolizaDeVida
            >>> base = BaseTecnica(DeMoivre(omega=100), 0.25)
            >>> tabla = PolizaDeVida(base, 90, plazo=2, muerte=1000, supervivencia=1000).tabla()
            >>> print(tabla["en_riesgo"].round(2), tabla["saldada"].round(2))
            [581.4   0.    0. ] [   0.    523.26 1000.  ]
        """
        self._cotejar_cierre("tabla", np.zeros(()))
        return tabla_anual(self._cartera, self._forma)

    def _forma_de_la_cartera(self) -> tuple[int, ...]:
        nombres = ("edad", "plazo", "diferido", "anios_de_prima", "muerte", "supervivencia", "renta")
        dados = {nombre: getattr(self, nombre) for nombre in nombres} | partidas(self.gastos or Gastos())
        forma = forma_comun(**{nombre: x for nombre, x in dados.items() if isinstance(x, np.ndarray)})
        if 0 in forma:
            raise ParametroInvalido("La cartera está vacía: sus listas no tienen ninguna póliza.")
        return forma

    def _contrato(self) -> Contrato:
        montos = {
            nombre: _monto(nombre, getattr(self, nombre)) for nombre in ("muerte", "supervivencia", "renta")
        }
        if not any(hay_alguno(dado.factor) for dado in montos.values()):
            raise ParametroInvalido("La póliza no paga nada. Indica muerte=, supervivencia= o renta=.")
        anios = self.anios_de_prima
        columnas = (self.edad, self.diferido, self.plazo, 0 if anios is None else anios)
        con_renta = montos["renta"].factor > 0
        gastos = self.gastos or Gastos()
        comisiones = (gastos.proporcion_inicial, gastos.proporcion_renovacion)
        distintas, clase = clases(*map(np.asarray, (*columnas, con_renta, *comisiones)))
        edad, inicio, plazo, fin_de_primas = (columna.astype(float) for columna in distintas[:4])
        con_renta = distintas[4]
        fin = inicio + plazo
        if anios is None:
            fin_de_primas = np.where(con_renta, np.where(inicio > 0, inicio, np.minimum(fin, 1)), fin)
        calendario = Calendario(edad, inicio, fin, fin_de_primas)
        _revisar(calendario, clase, montos["supervivencia"].factor)
        m = {"muerte": self.m_muerte, "renta": self.m_renta, "prima": self.m_prima}
        return Contrato(calendario, clase, conceptos_de(calendario, clase, montos, m, gastos))

    def _duracion(self, t: Valores) -> tuple[Arreglo, tuple[int, ...]]:
        """Unas duraciones a las que llega alguien, y la forma de la cartera que describen."""
        duracion = en_rango("t", t, no_negativos)
        remedio = "Para valorar toda la cartera en varias fechas, usa tabla(), o pide una fecha cada vez."
        forma = forma_comun(remedio, **{"la cartera": np.broadcast_to(0, self._forma)}, t=duracion)
        fechas, clase, _ = self._cartera.contrato
        mayor = (fechas.edad + np.minimum(fechas.fin, float(duracion.max(initial=0)))).max()
        if mayor >= self.base.mortalidad.edades[1]:  # Solo entonces hay que mirar póliza por póliza.
            fin = fechas.fin[clase]
            # Una póliza puede vencer justo en la edad límite.
            edades = fechas.edad[clase] + np.minimum(duracion, fin - INSTANTE)
            interno.edad_con_vivos(self.base.mortalidad, edades[duracion <= fin], "edad + t")
        return duracion, forma

    def _cotejado(self, nombre: str, calculo: Callable[[Cartera], Any]) -> Any:
        """Un cálculo sobre la cartera, con aviso si depende de la fila inventada de una tabla."""
        with np.errstate(all="ignore"):
            valor = calculo(self._cartera)
            if self._cartera.sin_cerrar:
                with retener_avisos():
                    otro = calculo(self._cartera.sin_cerrar)
                interno.cotejar_cierre(nombre, valor, otro)
        return valor

    def _cotejar_cierre(self, nombre: str, t: Arreglo) -> None:
        """Una distribución o una tabla dependen de la fila inventada si lo hacen sus valores esperados."""

        def esperados(cartera: Cartera) -> Any:
            valores = cartera.valorar(t)
            return np.broadcast_arrays(valores.egresos, valores.primas)

        if self._cartera.sin_cerrar:
            self._cotejado(nombre, esperados)


def _con_forma(valores: Arreglo, forma: tuple[int, ...]) -> Resultado:
    return resultado(valores if valores.shape == forma else np.broadcast_to(valores, forma).copy())


def _suma(nombre: str, valor: Any) -> Any:
    return valor if callable(valor) else guardado(nombre, valor, no_negativos)


def _monto(nombre: str, valor: Any) -> Monto:
    return monto(nombre, valor) if callable(valor) else Monto(np.asarray(valor))


def _revisar(fechas: Calendario, clase: Arreglo, supervivencia: Arreglo) -> None:
    _, _, fin, fin_de_primas = fechas
    if (fin == 0).any():
        raise v.invalido("plazo", 0, "ser mayor que 0")
    if np.isinf(fin).any() and (np.isinf(fin)[clase] & (supervivencia > 0)).any():
        raise ParametroInvalido(
            "supervivencia se paga al final del plazo, y falta indicarlo: por ejemplo, plazo=20."
        )
    if (fin_de_primas == 0).any():
        raise v.invalido(
            "anios_de_prima", 0, "ser mayor que 0", "Para una prima única, usa anios_de_prima=1."
        )
    if (sobran := fin_de_primas > fin + INSTANTE).any():
        dura = texto(fin[sobran][0])
        raise v.invalido(
            "anios_de_prima",
            fin_de_primas[sobran][0],
            f"ser como mucho lo que dura la póliza, {dura} años",
            f"No se cobran primas cuando ya no hay cobertura: usa anios_de_prima={dura}, o alarga el plazo.",
        )
