"""Una póliza como lista de conceptos: qué se paga, cuándo y cuánto. Nada más sabe de sus cláusulas."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from actuarial._base.tipos import Arreglo, Valores
from actuarial.biometria import Supervivencia
from actuarial.vida._argumentos import Monto, PorAnio, hay_alguno
from actuarial.vida._clases import clases
from actuarial.vida._pagos import INSTANTE, Muerte, Renta
from actuarial.vida._valoracion import Flujo
from actuarial.vida.gastos import Gastos

#: Un pago único es una renta anual que dura menos de un año.
_MEDIO_ANIO = 0.5


class Calendario(NamedTuple):
    """Las fechas de una cartera, en años desde la emisión. Tiene un valor por cada clase de pólizas."""

    edad: Arreglo
    inicio: Arreglo
    fin: Arreglo
    fin_de_primas: Arreglo


class Concepto(NamedTuple):
    """Un pago de la póliza. `factor` va por póliza; las fechas, por clase."""

    #: El campo de `Valores` al que se suma.
    rubro: str
    factor: Valores
    pago: Renta | Muerte
    desde: Valores
    hasta: Valores
    #: Una de sus fechas de pago.
    origen: Valores = 0.0
    por_anio: PorAnio | None = None

    @property
    def fechas(self) -> tuple[Valores, Valores, Valores]:
        return self.desde, self.hasta, self.origen


class Rubros(NamedTuple):
    """Valores esperados, uno por póliza. `primas` y `comisiones` son por cada unidad de prima anual."""

    muerte: Valores = 0.0
    renta: Valores = 0.0
    supervivencia: Valores = 0.0
    gastos: Valores = 0.0
    primas: Valores = 0.0
    comisiones: Valores = 0.0

    @property
    def beneficios(self) -> Valores:
        return _sumar(self.muerte, self.renta, self.supervivencia)

    @property
    def egresos(self) -> Valores:
        return _sumar(self.beneficios, self.gastos)

    @property
    def ingresos(self) -> Valores:
        return _sumar(self.primas, -self.comisiones)


def _sumar(*sumandos: Valores) -> Valores:
    """La suma, sin recorrer un millón de pólizas para añadirles un 0."""
    no_nulos = [x for x in sumandos if np.ndim(x) or x != 0] or [0.0]
    return sum(no_nulos[1:], no_nulos[0])


def por_poliza(terminos: list[tuple[Valores, Arreglo]], clase: Arreglo) -> Arreglo:
    """Σ factor·valor[clase]. Los términos con el mismo factor se suman antes, cuando aún son pocos."""
    juntos: dict[int, tuple[Valores, Arreglo]] = {}
    for factor, valor in terminos:
        if not np.ndim(factor):
            factor, valor = None, factor * valor
        juntos[id(factor)] = factor, valor + juntos.get(id(factor), (None, 0))[1]
    sumandos = []
    for factor, valor in juntos.values():
        if factor is None:
            sumandos.append(valor[clase])
        elif np.isfinite(valor).all():
            sumandos.append(valor[clase] * factor)
        else:  # Nada, por un valor infinito, es nada.
            sumandos.append(np.where(factor == 0, 0, valor[clase]) * factor)
    return np.asarray(_sumar(*sumandos))


def _hay_pago(funcion: Callable[[int], Any], k: int) -> bool:
    return bool(funcion(k) != 0)


class Contrato(NamedTuple):
    """Una cartera: su calendario por clases, la clase de cada póliza y lo que se paga."""

    calendario: Calendario
    clase: Arreglo
    conceptos: list[Concepto]

    def valorar(
        self,
        modelo: Supervivencia,
        delta: float,
        t: Valores = 0.0,
        desde: Valores = 0.0,
        hasta: Valores = math.inf,
    ) -> Rubros:
        """Lo que valen en `t`, si la póliza sigue en vigor, sus pagos futuros entre `desde` y `hasta`."""
        _, clase, unitarios = self.por_clases(modelo, delta, t, desde, hasta)
        rubros: dict[str, list[tuple[Valores, Arreglo]]] = {}
        for concepto, unitario in zip(self.conceptos, unitarios, strict=True):
            rubros.setdefault(concepto.rubro, []).append((concepto.factor, unitario))
        return Rubros(**{rubro: por_poliza(terminos, clase) for rubro, terminos in rubros.items()})

    def por_clases(
        self, modelo: Supervivencia, delta: float, t: Valores, desde: Valores = 0.0, hasta: Valores = math.inf
    ) -> tuple[Arreglo, Arreglo, list[Arreglo]]:
        """Lo mismo, concepto por concepto, con un factor de 1 y una sola vez por clase.

        Las clases se subdividen según `t`, `desde` y `hasta`: se devuelve también la clase del calendario
        de la que viene cada una, y la de cada póliza.
        """
        cual, clase = np.arange(self.calendario.edad.size), self.clase
        if np.ndim(t) or np.ndim(desde) or np.ndim(hasta):
            (cual, t, desde, hasta), clase = clases(clase, *map(np.asarray, (t, desde, hasta)))
        edad, unitarios = self.calendario.edad[cual], []
        for concepto in self.conceptos:
            inicio, fin, origen = (fecha[cual] if np.ndim(fecha) else fecha for fecha in concepto.fechas)
            flujo = Flujo(modelo, delta, concepto.pago, concepto.por_anio)
            unitarios.append(
                flujo.valor(edad, np.maximum(inicio, desde), np.minimum(fin, hasta), t=t, origen=origen)
            )
        return cual, clase, unitarios

    def de_las_clases(self, fecha: Valores) -> Arreglo:
        """Una fecha de un concepto, con un valor por clase."""
        return np.broadcast_to(fecha, self.calendario.edad.shape)

    def monto_del_anio(self, concepto: Concepto, t: Arreglo) -> Arreglo:
        """El monto de un concepto en el año que empieza en el aniversario t; 0 si no lo cubre."""
        desde, hasta = (self.de_las_clases(fecha)[self.clase] for fecha in (concepto.desde, concepto.hasta))
        cubre = (desde < t + 1 - INSTANTE) & (hasta > t + INSTANTE)
        montos = np.array(cubre, dtype=float)
        if concepto.por_anio:
            montos[cubre] = concepto.por_anio.en(np.broadcast_to(t, cubre.shape)[cubre] + 1)
        return montos * concepto.factor


def conceptos_de(
    fechas: Calendario, clase: Arreglo, montos: dict[str, Monto], m: dict[str, float], gastos: Gastos
) -> list[Concepto]:
    """Los pagos de una póliza, sin los que valen 0."""
    _, inicio, fin, fin_de_primas = fechas
    muerte, renta, (al_vencer, segun_el_anio) = montos["muerte"], montos["renta"], montos["supervivencia"]
    if segun_el_anio:
        al_vencer = segun_el_anio.en(np.ceil(fin - INSTANTE))[clase]
    al_morir = partial(Concepto, pago=Muerte(m["muerte"]), desde=inicio, hasta=fin, origen=inicio)
    unico, primas = Renta(1), Renta(m["prima"])
    vencimiento = np.where(np.isinf(fin), 0, fin)  # Una póliza vitalicia no vence: su monto es 0.
    al_final = partial(
        Concepto, pago=unico, desde=vencimiento, hasta=vencimiento + _MEDIO_ANIO, origen=vencimiento
    )
    conceptos = [
        al_morir("muerte", muerte.factor, por_anio=muerte.por_anio),
        Concepto("renta", renta.factor, Renta(m["renta"]), inicio, fin, inicio, renta.por_anio),
        al_final("supervivencia", al_vencer),
        Concepto("primas", 1.0, primas, 0.0, fin_de_primas),
        Concepto("comisiones", gastos.proporcion_inicial, primas, 0.0, np.minimum(fin_de_primas, 1)),
        Concepto("comisiones", gastos.proporcion_renovacion, primas, 1.0, fin_de_primas),
        Concepto("gastos", gastos.inicial, unico, 0.0, _MEDIO_ANIO),
        Concepto("gastos", gastos.renovacion, unico, 1.0, fin),
    ]
    if np.any(gastos.liquidacion):
        si_paga = muerte.por_anio and PorAnio("muerte", partial(_hay_pago, muerte.por_anio.funcion))
        conceptos.append(al_morir("gastos", gastos.liquidacion * (muerte.factor != 0), por_anio=si_paga))
        conceptos.append(al_final("gastos", gastos.liquidacion * (al_vencer != 0)))
    return [concepto for concepto in conceptos if hay_alguno(concepto.factor)]
