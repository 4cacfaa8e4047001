"""El bootstrap de la reserva en el modelo de Poisson sobredispersa (England y Verrall)."""

import math
from typing import TYPE_CHECKING

import numpy as np

from actuarial._base import validacion as v
from actuarial._base.errores import NoExiste, advertir
from actuarial._base.inmutable import texto
from actuarial._base.tipos import Arreglo, Semilla
from actuarial.experiencia._filas import fijo, sin_redondeo
from actuarial.experiencia.reserva import Reserva
from actuarial.probabilidad.discreta import Empirica

if TYPE_CHECKING:
    from actuarial.experiencia.triangulo import Triangulo

#: Réplicas por orígenes. Se guardan unas diez matrices de ese tamaño: 800 MB.
_MAXIMO_DE_VALORES = 10_000_000
#: Si se descarta una fracción mayor de las réplicas, las demás ya no representan al modelo.
_MAXIMO_DESCARTADO = 0.05


def _residuos_de_pearson(T: "Triangulo", ajustados: Arreglo) -> Arreglo:
    """(observado - ajustado) / raíz de |ajustado|; NaN en el futuro y donde lo ajustado es 0."""
    for i, j in np.argwhere((ajustados == 0) & (np.abs(T.incrementos) > 0)):
        raise NoExiste(
            f"El incremento de la celda de {T.celda(i, j)} vale {texto(T.incrementos[i, j])}, pero los de su "
            "fila o su columna suman 0, y el modelo no les deja varianza. Únelos con el periodo vecino, o "
            "usa mack()."
        )
    diferencia = sin_redondeo(T.incrementos - ajustados, T.acumulados)
    return diferencia / np.sqrt(np.where(ajustados != 0, np.abs(ajustados), np.nan))


def _reestimar(
    T: "Triangulo", ajustados: Arreglo, urna: Arreglo, replicas: int, azar: "np.random.Generator"
) -> tuple[Arreglo, Arreglo, Arreglo]:
    """Sortea triángulos y los proyecta con chain ladder, columna a columna y todos a la vez.

    Devuelve la suma de los incrementos futuros positivos y la de los negativos, sin signo, con una fila
    por origen y una columna por réplica; y en qué réplicas existen todos los factores.
    """
    acumulados, positivos, negativos = np.zeros((3, len(ajustados), replicas))
    valida = np.ones(replicas, dtype=bool)
    for j in range(ajustados.shape[1]):
        n = int((T.observados > j).sum())  # Los n primeros orígenes tienen esta columna.
        media = ajustados[:n, j, None]
        incrementos = media + np.sqrt(np.abs(media)) * urna[azar.integers(urna.size, size=(n, replicas))]
        if j and n < len(ajustados):
            volumen = acumulados[:n].sum(axis=0)
            valida &= volumen > 0
            futuros = acumulados[n:] * (incrementos.sum(axis=0) / np.where(valida, volumen, np.inf))
            acumulados[n:] += futuros
            positivos[n:] += np.maximum(futuros, 0)
            negativos[n:] -= np.minimum(futuros, 0)
        acumulados[:n] += incrementos
    return positivos, negativos, valida


class ReservaBootstrap(Reserva):
    r"""Una `Reserva` chain ladder con su distribución simulada. La devuelve `Triangulo.bootstrap`.

    `reserva` sigue siendo la de chain ladder; la media de las réplicas es `distribucion.mean()`.

    Attributes:
        distribucion: La `Empirica` de los pagos futuros totales.
        error: Su desviación estándar.
        errores: La de cada origen.
        simulaciones: Los pagos futuros, con una fila por réplica y una columna por origen.
        escala: El parámetro $\phi$: la suma de los cuadrados de los residuos de Pearson entre sus
            grados de libertad.
        residuos: Los residuos de Pearson divididos entre $\sqrt\phi$. Son `nan` en el futuro y en las
            filas y columnas sin movimiento, que no cuentan como datos ni como parámetros.
        con_negativos: La fracción de las réplicas con algún incremento futuro de media negativa.
        descartadas: Cuántas réplicas se quedaron sin algún factor.

    Examples:
        >>> from actuarial import datos
        >>> R = datos.triangulo("taylor-ashe").bootstrap(1000, random_state=1)
        >>> round(R.escala), R.simulaciones.shape
        (52601, (1000, 10))
    """

    def __init__(self, T: "Triangulo", replicas: int, random_state: Semilla) -> None:
        replicas, azar = v.entero("replicas", replicas, minimo=2), v.generador(random_state)
        if replicas > (maximo := _MAXIMO_DE_VALORES // len(T.origenes)):
            raise v.invalido("replicas", replicas, f"ser a lo más {maximo} con {len(T.origenes)} orígenes")
        super().__init__("Chain ladder, con bootstrap", T)
        ajustados = np.outer(self.ultimos, np.diff(self.patron, prepend=0))
        residuos = _residuos_de_pearson(T, ajustados)
        cuenta = np.isfinite(residuos)
        datos, parametros = cuenta.sum(), cuenta.any(axis=0).sum() + cuenta.any(axis=1).sum() - 1
        if datos <= max(parametros, 0):
            raise NoExiste(
                f"El triángulo tiene {datos} incrementos útiles, y no bastan para estimar su dispersión. "
                "El bootstrap pide un triángulo de 3 por 3."
            )
        self.escala = float((residuos[cuenta] ** 2).sum() / (datos - parametros))
        self.residuos = fijo(residuos / (math.sqrt(self.escala) or 1))
        urna = (residuos[cuenta] - residuos[cuenta].mean()) * math.sqrt(datos / (datos - parametros))

        positivos, negativos, valida = _reestimar(T, ajustados, urna, replicas, azar)
        self.descartadas = int(replicas - valida.sum())
        if self.descartadas > _MAXIMO_DESCARTADO * replicas:
            raise NoExiste(
                f"En {self.descartadas} de {replicas} réplicas una columna sorteada suma 0 o menos, y no hay "
                "factor: el triángulo es demasiado irregular. Une los primeros desarrollos."
            )
        if self.descartadas:
            advertir(
                f"Se descartaron {self.descartadas} réplicas en que una columna sorteada suma 0 o menos. "
                "Con un triángulo tan irregular, el error y los cuantiles extremos son poco fiables."
            )
        self.con_negativos = float(negativos[:, valida].any(axis=0).mean())
        # Una suma de gammas de la misma escala es gamma: basta un sorteo por origen y por signo.
        if self.escala:
            positivos, negativos = (azar.gamma(m / self.escala, self.escala) for m in (positivos, negativos))
        self.simulaciones = fijo((positivos - negativos).T[valida])
        self.distribucion = Empirica(self.simulaciones.sum(axis=1))
        self.error, self.errores = float(self.distribucion.datos.std()), fijo(self.simulaciones.std(axis=0))

    def _columnas(self) -> dict[str, Arreglo]:
        return super()._columnas() | {"error": self.errores}

    def _totales(self) -> dict[str, float]:
        return super()._totales() | {"error": self.error}

    def _nota(self) -> str:
        nota = f"{len(self.simulaciones)} réplicas"
        nota += f", tras descartar {self.descartadas}." if self.descartadas else "."
        if self.con_negativos:
            nota += (
                f" En el {100 * self.con_negativos:.3g} % hay incrementos futuros negativos, que conservan "
                "su signo."
            )
        return nota
