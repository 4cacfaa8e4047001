"""El error estándar de la reserva chain ladder en el modelo de Mack (1993)."""

from typing import TYPE_CHECKING

import numpy as np

from actuarial._base import validacion as v
from actuarial._base.errores import NoExiste
from actuarial._base.inmutable import texto
from actuarial._base.tipos import Arreglo
from actuarial.experiencia._filas import fijo, sin_redondeo
from actuarial.experiencia.reserva import Reserva

if TYPE_CHECKING:
    from actuarial.experiencia.triangulo import Triangulo


def _comprobar_acumulados(T: "Triangulo") -> None:
    """El modelo hace la varianza de cada paso proporcional al acumulado del que parte."""
    for i, j in np.argwhere(T.acumulados < 0):
        raise NoExiste(
            f"El modelo de Mack no admite acumulados negativos, y la celda de {T.celda(i, j)} vale "
            f"{texto(T.acumulados[i, j])}. Revísala, o usa bootstrap()."
        )
    for i, j in np.argwhere((T.acumulados[:, :-1] == 0) & (T.acumulados[:, 1:] > 0)):
        raise NoExiste(
            f"En el modelo de Mack un acumulado de 0 no puede crecer, y la celda de {T.celda(i, j)} pasa "
            f"de 0 a {texto(T.acumulados[i, j + 1])}. Usa bootstrap(), que sí lo admite."
        )


def _desvios(T: "Triangulo", factores: Arreglo) -> Arreglo:
    """(C[j+1] - f C[j]) / raíz de C[j], en cada paso observado que parte de un acumulado positivo."""
    antes, despues = T.acumulados[:, :-1], T.acumulados[:, 1:]
    return sin_redondeo(despues - factores * antes, despues) / np.sqrt(np.where(antes > 0, antes, np.nan))


def _extrapolar(varianzas: list[float], hasta: int, ultima: str) -> list[float]:
    """Añade las varianzas de los últimos pasos, que tienen un solo dato."""
    if ultima == "loglineal" and varianzas[-1] > 0:
        pasos = np.flatnonzero(varianzas)
        if pasos.size < 2:
            raise NoExiste("La recta de ultima='loglineal' pide dos varianzas positivas. Usa ultima='mack'.")
        recta = np.polyfit(pasos, np.log(np.take(varianzas, pasos)), 1)
        return [*varianzas, *np.exp(np.polyval(recta, np.arange(len(varianzas), hasta)))]
    varianzas = list(varianzas)
    while len(varianzas) < hasta:
        a, b = varianzas[-2:]
        varianzas.append(min(b * b / a, a, b) if a else 0.0)
    return varianzas


def _varianzas(T: "Triangulo", desvios: Arreglo, ultima: str) -> Arreglo:
    """La sigma² de cada paso."""
    datos = np.isfinite(desvios).sum(axis=0)
    estimadas = [float(np.nansum(desvios[:, j] ** 2) / (n - 1)) for j, n in enumerate(datos) if n > 1]
    if len(estimadas) == datos.size > 0:
        return np.array(estimadas)
    if len(estimadas) < 2:
        raise NoExiste(
            f"El paso que sale de la celda de {T.celda(0, len(estimadas))} no tiene datos para estimar su "
            "varianza, ni dos pasos anteriores de los que extrapolarla. Mack pide un triángulo de 4 por 4."
        )
    return np.array(_extrapolar(estimadas, datos.size, ultima))


class ReservaDeMack(Reserva):
    r"""Una `Reserva` chain ladder con su error estándar. La devuelve `Triangulo.mack`.

    Attributes:
        error: El error estándar de la reserva total, con la covarianza entre orígenes.
        errores: El de cada origen.
        error_de_proceso: La parte de `error` que se debe al azar de los pagos futuros.
        error_de_estimacion: La que se debe a estimar los factores. Sus cuadrados suman el de `error`.
        sigmas: La $\sigma_j$ de cada factor.
        residuos: El residuo estandarizado del paso que llega a cada celda. Es `nan` donde no lo hay:
            en la primera columna, en el futuro y en los pasos con un solo dato.

    Examples:
        >>> from actuarial import datos
        >>> R = datos.triangulo("taylor-ashe").mack()
        >>> round(R.error_de_proceso), round(R.error_de_estimacion)
        (1878292, 1568532)
    """

    def __init__(self, T: "Triangulo", ultima: str) -> None:
        ultima = v.opcion("ultima", ultima, ("mack", "loglineal"))
        super().__init__("Chain ladder, con el error de Mack", T)
        _comprobar_acumulados(T)
        desvios = _desvios(T, self.factores)
        varianzas = _varianzas(T, desvios, ultima)
        self.sigmas = fijo(np.sqrt(varianzas))
        residuos = desvios / np.where(varianzas > 0, self.sigmas, 1)
        residuos[:, np.isfinite(desvios).sum(axis=0) < 2] = np.nan
        self.residuos = fijo(np.pad(residuos, [(0, 0), (1, 0)], constant_values=np.nan))

        # La fórmula de Mack, escrita sin dividir entre acumulados, que pueden ser 0: cada paso pendiente
        # aporta su varianza, agrandada por el cuadrado de los factores que lo siguen.
        pendiente = np.isnan(T.acumulados[:, 1:])
        partida = np.where(pendiente, self.proyectados[:, :-1], 0)
        volumen = np.where(pendiente, 0, T.acumulados[:, :-1]).sum(axis=0)
        aporte = varianzas / self.patron[1:] ** 2
        proceso = partida @ aporte
        self.errores = fijo(np.sqrt(proceso + partida**2 @ (aporte / volumen)))
        self.error_de_proceso = float(np.sqrt(proceso.sum()))
        self.error_de_estimacion = float(np.sqrt(partida.sum(axis=0) ** 2 @ (aporte / volumen)))
        self.error = float(np.hypot(self.error_de_proceso, self.error_de_estimacion))

    def _columnas(self) -> dict[str, Arreglo]:
        return super()._columnas() | {"error": self.errores}

    def _totales(self) -> dict[str, float]:
        return super()._totales() | {"error": self.error}
