"""Las primas y las reservas de unas pólizas, a partir de los valores esperados de sus pagos."""

import math

import numpy as np

from actuarial._base.errores import NoExiste, avisar
from actuarial._base.inmutable import Inmutable
from actuarial._base.memoria import perezoso
from actuarial._base.tipos import TOL_CUADRATURA, Arreglo, Valores
from actuarial._base.umbrales import EPSILON
from actuarial.biometria import Supervivencia, interno
from actuarial.vida._contrato import Contrato, Rubros, por_poliza
from actuarial.vida._pagos import INSTANTE, dotal_puro
from actuarial.vida.gastos import Gastos


def _diferencia(egresos: Valores, ingresos: Valores) -> Arreglo:
    """Una reserva. Si los dos lados solo difieren por el redondeo, como al emitir, es 0."""
    reserva = np.asarray(egresos - ingresos)
    reserva[np.abs(reserva) < 16 * EPSILON * egresos] = 0
    if np.isnan(reserva.min(initial=0)):
        raise NoExiste("La reserva no existe: los beneficios y las primas valen infinito. Indica un plazo.")
    return reserva


def _cociente(egresos: Valores, ingresos: Valores) -> Arreglo:
    """La prima que paga unos egresos; 0 si no queda ninguna prima por cobrar."""
    return np.where(ingresos > 0, np.divide(egresos, ingresos), 0.0)


class Cartera(Inmutable):
    """Un contrato bajo una base técnica. Sus métodos no validan, y dan un valor por póliza."""

    def __init__(self, modelo: Supervivencia, delta: float, contrato: Contrato, gastos: Gastos) -> None:
        self.modelo, self.delta, self.contrato, self.gastos = modelo, delta, contrato, gastos

    @perezoso
    def sin_cerrar(self) -> "Cartera | None":
        """La misma cartera con la tabla prolongada, si tiene una fila inventada."""
        modelo = interno.sin_cerrar(self.modelo)
        return None if modelo is None else Cartera(modelo, self.delta, self.contrato, self.gastos)

    def valorar(self, t: Valores = 0.0, desde: Valores = 0.0, hasta: Valores = math.inf) -> Rubros:
        """Lo que valen en `t` los pagos futuros entre dos fechas."""
        return self.contrato.valorar(self.modelo, self.delta, t, desde, hasta)

    def sigue(self, t: Valores, despues: Valores, delta: float = 0) -> Arreglo:
        """La probabilidad de que quien vive en `t` viva `despues` años más, descontada con `delta`."""
        edad = self.contrato.calendario.edad[self.contrato.clase]
        return dotal_puro(self.modelo, delta, edad + t, np.asarray(despues, dtype=float))

    @property
    def prima(self) -> Arreglo:
        """La prima de equivalencia."""
        return por_poliza(self._primas_unitarias, self.contrato.clase)

    def prospectiva(self, t: Arreglo) -> Arreglo:
        """Cada concepto tiene su prima y su reserva por unidad, que solo dependen de la clase."""
        cual, clase, egresos, ingresos = self._por_clases(t)
        pares = zip(egresos, self._primas_unitarias, strict=True)
        reservas = [
            (factor, _diferencia(valor, prima[cual] * ingresos)) for (factor, valor), (_, prima) in pares
        ]
        return por_poliza(reservas, clase)

    @perezoso
    def _primas_unitarias(self) -> list[tuple[Valores, Arreglo]]:
        """Por cada egreso, su factor y la prima que paga una unidad de él en cada clase."""
        _, _, egresos, ingresos = self._por_clases(0.0)
        if ingresos.min() <= 0:
            raise NoExiste(
                "La prima no existe: los gastos proporcionales se llevan todo lo que se cobra. Reduce "
                "proporcion_inicial, o alarga anios_de_prima."
            )
        if not np.isfinite(ingresos).all():
            raise NoExiste("La prima no existe: las primas futuras valen infinito. Indica anios_de_prima.")
        return [(factor, valor / ingresos) for factor, valor in egresos]

    def _por_clases(self, t: Valores) -> tuple[Arreglo, Arreglo, list[tuple[Valores, Arreglo]], Arreglo]:
        """Las clases de `Contrato.por_clases`, cada egreso con su factor, y lo que deja una prima de 1."""
        cual, clase, unitarios = self.contrato.por_clases(self.modelo, self.delta, t)
        egresos, ingresos = [], np.zeros(cual.size)
        for concepto, valor in zip(self.contrato.conceptos, unitarios, strict=True):
            if concepto.rubro == "primas":
                ingresos += valor
            elif concepto.rubro == "comisiones":  # Son las mismas en toda una clase.
                proporcion = np.zeros(self.contrato.calendario.edad.size)
                proporcion[self.contrato.clase] = concepto.factor
                ingresos -= proporcion[cual] * valor
            else:
                egresos.append((concepto.factor, valor))
        return cual, clase, egresos, ingresos

    def retrospectiva(self, t: Arreglo) -> Arreglo:
        pasado, fin = self.valorar(hasta=t), self.contrato.calendario.fin[self.contrato.clase]
        fondo = _diferencia(self.prima * pasado.ingresos, pasado.egresos)
        acumulado = np.where(fondo == 0, 0.0, fondo / self.sigue(0.0, t, self.delta))
        # A edades muy altas se divide entre casi nada una resta de dos valores casi iguales.
        error = np.where((fondo == 0) | (t > fin), 0, 4 * EPSILON * pasado.egresos / np.abs(fondo))
        sin_cifras = (fondo == 0) & (t <= fin) & (self.sigue(0.0, t, self.delta) < EPSILON / TOL_CUADRATURA)
        avisar(
            "La reserva retrospectiva",
            math.inf if sin_cifras.any() else error.max(initial=0),
            TOL_CUADRATURA,
            "Usa la prospectiva, que vale lo mismo.",
        )
        return np.where(t > fin + INSTANTE, 0.0, acumulado)

    def temporal_preliminar(self, t: Arreglo) -> Arreglo:
        """Con primas solo el primer año no hay nada que modificar: es la reserva neta."""
        primero, despues = self.valorar(hasta=1.0), self.valorar(desde=1.0)
        inicial = _cociente(primero.beneficios + despues.beneficios * (despues.primas == 0), primero.primas)
        de_renovacion = _cociente(despues.beneficios, despues.primas)
        primas = (
            inicial * self.valorar(t, hasta=1.0).primas + de_renovacion * self.valorar(t, desde=1.0).primas
        )
        return _diferencia(self.valorar(t).beneficios, primas)

    def zillmer(self, t: Arreglo) -> Arreglo:
        """Las primas amortizan el gasto de adquisición. En t = 0 todavía no se ha hecho."""
        gastos, al_emitir, futuro = self.gastos, self.valorar(), self.valorar(t)
        del_primer_anio = self.prima * self.valorar(hasta=1.0).primas
        comision = (gastos.proporcion_inicial - gastos.proporcion_renovacion) * del_primer_anio
        adquisicion = np.maximum(gastos.inicial - gastos.renovacion + comision, 0) * (t > 0)
        prima = (al_emitir.beneficios + adquisicion) / al_emitir.primas
        return _diferencia(futuro.beneficios, prima * futuro.primas)
