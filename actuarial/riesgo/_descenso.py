"""La distribución del primer descenso, y el reconocimiento de las mezclas de exponenciales."""

import math

import numpy as np

from actuarial._base.arreglos import en_un_punto
from actuarial._base.errores import retener_avisos
from actuarial._base.memoria import perezoso
from actuarial._base.tipos import Arreglo, Funcion
from actuarial._base.umbrales import CANCELACION, EPSILON, MASA_DESPRECIABLE
from actuarial._numerico.colas import Cola
from actuarial._numerico.medidas import Medida, condensar
from actuarial._numerico.sustituta import escalera
from actuarial.probabilidad import Discreta, Distribucion, Exponencial, Gamma, Mezcla, Weibull
from actuarial.probabilidad._afin import Afin
from actuarial.probabilidad._costosas import interpolada, sf_barata

#: Con más átomos que estos, los de un monto se condensan.
MAXIMO_DE_ATOMOS = 5000
#: Desde esta supervivencia del primer descenso se condensan más, y queda este error.
_REMOTO, _ERROR_REMOTO = 1e-20, 2e-5


class PrimerDescenso(Distribucion):
    r"""La distribución de equilibrio de un monto $X\ge0$ de media finita: su densidad es $P(X>y)/E[X]$."""

    def __init__(self, montos: Distribucion, origen: str) -> None:
        self._X, self._mu, self._origen = montos, montos.mean(), origen

    def __repr__(self) -> str:
        return f"{self._origen}.primer_descenso()"

    @property
    def _tolerancia(self) -> float:
        return self._X._nucleo.tolerancia

    @property
    def _costosa(self) -> bool:
        return self._resumida._nucleo.costosa

    @perezoso
    def _resumida(self) -> Distribucion:
        """El monto; si es un total discreto, su lista de átomos, que da las mismas áreas más deprisa."""
        if not self._X._nucleo.ruido or self._X._nucleo.tiene_densidad:
            return self._X
        return con_pocos_atomos(self._X)

    def _soporte_formula(self) -> tuple[float, float]:
        return 0.0, self._X._nucleo.soporte[1]

    def _pdf_formula(self, x: Arreglo) -> Arreglo:
        return sf_barata(self._resumida)(x) / self._mu

    def _cdf_formula(self, x: Arreglo) -> Arreglo:
        with retener_avisos():  # De avisar se encarga `_error_formula`.
            return np.minimum(self._alturas_medias(x) / self._mu * self._rampa(x), 1)

    def _sf_formula(self, x: Arreglo) -> Arreglo:
        with retener_avisos():
            return np.minimum(self._excesos(x) / self._mu, 1)

    @perezoso
    def _excesos(self) -> Funcion:
        return self._barata(self._resumida._nucleo.stop_loss)

    @perezoso
    def _alturas_medias(self) -> Funcion:
        """La esperanza limitada entre `_rampa`: así no se anula, ni en 0 ni en el infinito."""
        return self._barata(lambda x: self._resumida._nucleo.limitada(x) / self._rampa(x))

    @perezoso
    def _tipico(self) -> float:
        """La media de los montos positivos."""
        return self._mu / en_un_punto(self._X._nucleo.sf, 0.0)

    def _rampa(self, x: Arreglo) -> Arreglo:
        return x / (x + self._tipico)

    def _barata(self, area: Funcion) -> Funcion:
        if not self._costosa:
            return area
        return interpolada(self, area, np.r_[self._nucleo.singularidades, escalera(0.0, self._tipico)])

    def _error_formula(self, cantidad: str, x: Arreglo) -> float:
        if cantidad == "pdf":
            exacta = self._X._nucleo.sf(x)
            return (
                self._X._nucleo.error("sf", x)
                + np.nan_to_num(np.abs(self._nucleo.pdf(x) * self._mu / exacta - 1)).max()
            )
        with retener_avisos() as errores:
            (self._excesos if cantidad == "sf" else self._alturas_medias)(x)
        if self._resumida is not self._X:
            errores.append(abs(self._resumida._nucleo.media / self._mu - 1))
            if self._X._nucleo.atomos[0].size > MAXIMO_DE_ATOMOS and cantidad == "sf":
                # La lista de un total enorme acaba antes que su cola, y de ella falta este área.
                with retener_avisos():
                    falta = en_un_punto(self._X._nucleo.stop_loss, self._X._nucleo.atomos[0][-1]) / self._mu
                errores.append(falta / max(self._nucleo.sf(x).min(), MASA_DESPRECIABLE))
                errores.append(_ERROR_REMOTO * (self._nucleo.sf(x).min() < _REMOTO))
        return max(errores, default=0.0)

    def _quiebres_formula(self) -> Arreglo:
        puntos = self._resumida._nucleo.singularidades
        return puntos[(puntos > 0) & (puntos < self._nucleo.soporte[1])]

    def _colas_formula(self) -> tuple[Cola, Cola]:
        derecha = self._X._nucleo.colas[1]
        return Cola(), derecha._replace(momentos=derecha.momentos - 1)

    def _momento_formula(self, k: float) -> float:
        return self._X._nucleo.momento(k + 1) / ((k + 1) * self._mu)

    def _momento_central_formula(self, k: int) -> float:
        # Una densidad decreciente está lejos de concentrarse en su media: la suma no pierde cifras.
        momentos = [1.0, *(self._momento_formula(j) for j in range(1, k + 1))]
        return math.fsum(math.comb(k, j) * m * (-momentos[1]) ** (k - j) for j, m in enumerate(momentos))

    # Las tres transformadas salen de M(t) = (M_X(t) − 1)/(t·E[X]), salvo junto a 0, donde se integra.

    def _cgf_formula(self, t: Arreglo) -> Arreglo:
        K = self._X._nucleo.cgf(t)
        salida = np.maximum(K, 0) + np.log(-np.expm1(-np.abs(K)) / (np.abs(t) * self._mu))
        if (cerca := np.abs(salida) < CANCELACION).any():
            salida[cerca] = super()._cgf_formula(t[cerca])
        return salida

    def _derivada_cgf_formula(self, t: Arreglo) -> Arreglo:
        salida = -self._X._nucleo.derivada_cgf(t) / np.expm1(-self._X._nucleo.cgf(t)) - 1 / t
        if (cerca := np.abs(salida * t) < CANCELACION).any():
            salida[cerca] = super()._derivada_cgf_formula(t[cerca])
        return salida

    def _cf_formula(self, t: Arreglo) -> Arreglo:
        salida = (self._X._nucleo.cf(t) - 1) / (1j * t * self._mu)
        if (cerca := np.abs(t * self._mu) < CANCELACION).any():
            salida[cerca] = super()._cf_formula(t[cerca])
        return salida


def con_pocos_atomos(X: Distribucion) -> Distribucion:
    """Una lista de átomos con las primas stop-loss de X, que es discreta, a siete cifras."""
    valores, masas = X._nucleo.atomos
    if valores.size > MAXIMO_DE_ATOMOS:
        # Un grupo de masa m y ancho w mueve cada prima stop-loss π menos de mw/30: mw/π se acota.
        primas = np.cumsum((np.cumsum(masas[::-1])[::-1] * np.diff(valores, prepend=0))[::-1])[::-1]
        fineza = np.where(primas > _REMOTO * primas[0], 500, 50)
        pasos = fineza * np.sqrt(masas / np.maximum(primas, MASA_DESPRECIABLE) * np.gradient(valores))
        valores, masas = condensar(Medida(valores, masas), np.floor(np.cumsum(pasos) - pasos / 2))
    return Discreta(valores, masas / math.fsum(masas))


def como_exponenciales(X: Distribucion) -> dict[float, float] | None:
    """El peso de cada tasa, si X mezcla exponenciales y quizá un átomo en 0; si no, `None`."""
    if X.support() == (0, 0):
        return {}
    if isinstance(X, Exponencial):
        return {X.tasa: 1.0}
    if isinstance(X, Gamma | Weibull) and X.forma == 1:
        return {1 / X.mean(): 1.0}
    if isinstance(X, Afin) and X._a > 0 and X._b == 0:
        partes = [(1.0, X._X, X._a)]
    elif isinstance(X, Mezcla):
        partes = [
            (peso, componente, 1.0) for peso, componente in zip(X.pesos, X.componentes, strict=True) if peso
        ]
    else:
        return None
    pesos: dict[float, float] = {}
    for peso, componente, factor in partes:
        if (interior := como_exponenciales(componente)) is None:
            return None
        for tasa, parte in interior.items():
            igual = next(
                (t for t in pesos if math.isclose(t, tasa / factor, rel_tol=45 * EPSILON)), tasa / factor
            )
            pesos[igual] = pesos.get(igual, 0.0) + peso * parte
    return pesos


def mezcla_de_exponenciales(pesos: Arreglo, tasas: Arreglo) -> Distribucion:
    """La mezcla, o la exponencial sola si no hay más que una."""
    componentes = [Exponencial(tasa=tasa) for tasa in tasas.tolist()]
    return componentes[0] if len(componentes) == 1 else Mezcla(componentes, pesos)
