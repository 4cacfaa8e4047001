"""La ruina en tiempo discreto, con periodos independientes."""

import math

import numpy as np

from actuarial._base import validacion
from actuarial._base.errores import NoExiste, avisar, retener_avisos
from actuarial._base.inmutable import llamada
from actuarial._base.memoria import perezoso
from actuarial._base.tipos import TOL_FORMULA, TOL_HORIZONTE, Arreglo
from actuarial._numerico.colas import Cola
from actuarial._numerico.redondeo import sin_resto
from actuarial.probabilidad import Distribucion
from actuarial.probabilidad.distribucion import distribucion
from actuarial.riesgo._discretizacion import dispersion_de
from actuarial.riesgo._paseo import Paseo
from actuarial.riesgo.modelo import ModeloDeRuina, diferencia, exigir_fgm
from actuarial.seguro.agregados._aproximados import suavizada


class RuinaDiscreta(ModeloDeRuina):
    r"""El excedente $U_n=u+nc-(W_1+\dots+W_n)$, con reclamaciones independientes de una misma distribución.

    La ruina con horizonte sale de condicionar en el primer periodo, y la final, de la factorización
    de Wiener-Hopf. Si las reclamaciones y la prima están en una misma retícula, el cálculo es exacto;
    si solo las reclamaciones, se acota con dos primas vecinas. En los demás casos se discretiza con
    pasos cada vez menores y se extrapola. La retícula admite $2^{21}$ puntos, y con horizonte,
    $2\cdot10^8$ entre todos los periodos.

    Args:
        reclamaciones: El total $W$ de un periodo: normal, discreta, un agregado o cualquier otra.
        prima: La prima $c$ de cada periodo.

    Examples:
        Si cada periodo se gana 1 con probabilidad 0.6 o se pierde 1, $\psi(u)=(2/3)^{u+1}$:

        >>> from actuarial import Discreta, RuinaDiscreta
        >>> modelo = RuinaDiscreta(Discreta([0, 2], [0.6, 0.4]), prima=1)
        >>> modelo.ruina([0, 1, 2]).round(4).tolist()
        [0.6667, 0.4444, 0.2963]
        >>> round(modelo.ruina(0, horizonte=3), 4)
        0.496
    """

    def __init__(self, reclamaciones: Distribucion, *, prima: float) -> None:
        self.reclamaciones = distribucion("reclamaciones", reclamaciones)
        self.prima = validacion.no_negativo("prima", prima)
        self._deriva = diferencia(self.prima, reclamaciones.mean())

    def __repr__(self) -> str:
        return llamada("RuinaDiscreta", self.reclamaciones, prima=self.prima)

    def ajuste_aproximado(self) -> float:
        r"""La aproximación de dos momentos $R\approx2(c-\mu)/\sigma^2$, exacta si $W$ es normal.

        Raises:
            NoExiste: Si la prima no supera la media, o si la varianza es nula o infinita.

        Examples:
            >>> from actuarial import Poisson, RuinaDiscreta
            >>> modelo = RuinaDiscreta(Poisson(10), prima=11)
            >>> round(modelo.ajuste_aproximado(), 4), round(modelo.coeficiente_de_ajuste(), 4)
            (0.2, 0.1877)
        """
        self._exigir_carga("la aproximación del coeficiente de ajuste")
        if not 0 < (varianza := self.reclamaciones.var()) < math.inf:
            raise NoExiste("La aproximación del coeficiente de ajuste pide una varianza positiva y finita.")
        return float(2 * self._deriva / varianza)

    @perezoso
    def _escala(self) -> float:
        return dispersion_de(suavizada(self.reclamaciones))

    @perezoso
    def _mayor_perdida(self) -> float:
        return diferencia(self.reclamaciones.support()[1], self.prima)

    @perezoso
    def _paseo(self) -> Paseo:
        return Paseo(self.reclamaciones, self.prima, self._ajuste_o_cero)

    @property
    def _ruina_segura(self) -> bool:
        return self._deriva <= 0 < self._mayor_perdida

    def _exponente(self, r: Arreglo) -> Arreglo:
        return self.reclamaciones.cgf(r) - self.prima * r

    def _cola_ligera(self) -> Cola:
        if self._mayor_perdida <= 0:
            raise NoExiste(
                "No hay coeficiente de ajuste: las reclamaciones nunca superan la prima, y no hay ruina."
            )
        return exigir_fgm(self.reclamaciones)

    def _calcular(self, u: Arreglo, horizonte: float) -> tuple[Arreglo, Arreglo]:
        valores, errores = np.zeros(u.size), np.zeros(u.size)
        if self._mayor_perdida <= 0:
            return valores, errores
        if horizonte == 1:
            with retener_avisos() as dudas:  # Aquí la tolerancia es la de un horizonte finito.
                return self.reclamaciones.sf(u + self.prima), errores + max(dudas, default=0.0)
        posible = (u * (1 + TOL_FORMULA) < horizonte * self._mayor_perdida) & (self._ajuste_o_cero * u < 700)
        if posible.any():
            valores[posible], errores[posible] = self._paseo.ruina(u[posible], horizonte)
        if horizonte == math.inf and not self._ajuste_o_cero and (lejano := errores > 1).any():
            # Donde la retícula ya no ve nada, el aviso acompaña a la asintótica de las colas pesadas.
            valores[lejano] = np.minimum(
                self.reclamaciones.stop_loss(u[lejano] + self.prima) / self._deriva, 1
            )
        return valores, errores

    def _capitales(self, metas: Arreglo, horizonte: float) -> Arreglo:
        if horizonte != 1:
            return super()._capitales(metas, horizonte)
        # En un solo periodo, el capital es un cuantil menos la prima. Suele bastar el del total suavizado.
        for W in dict.fromkeys((suavizada(self.reclamaciones), self.reclamaciones)):
            with retener_avisos() as errores:
                cuantiles = np.asarray(W.isf(metas))
            capitales = sin_resto(np.maximum(cuantiles - self.prima, 0.0), np.abs(cuantiles))
            capitales[metas == 1] = 0.0
            error = max(errores, default=0.0) * (np.abs(cuantiles) / capitales)[capitales > 0].max(initial=1)
            if error <= TOL_HORIZONTE / 10:
                break
        avisar("El capital mínimo", error, TOL_HORIZONTE)
        return capitales

    def _avanzar(self, estado: Arreglo, pasos: int, rng: "np.random.Generator") -> tuple[Arreglo, Arreglo]:
        forma = (estado.size, pasos)
        return np.ones(forma), self.reclamaciones.rvs(forma, rng)
