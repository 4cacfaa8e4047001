"""La distribución de una observación cuando el parámetro de su modelo es aleatorio y tiene densidad."""

import math

import numpy as np

from actuarial._base.errores import ParametroInvalido, avisar, retener_avisos
from actuarial._base.inmutable import llamada
from actuarial._base.memoria import perezoso
from actuarial._base.tipos import TOL_CUADRATURA, Arreglo
from actuarial._numerico.colas import Cola, estimar_cola, la_mas_pesada
from actuarial.experiencia._promedio import Modelo, Promedio
from actuarial.probabilidad.distribucion import Distribucion

#: Una cola se clasifica por encima de esta probabilidad, lejos de donde acaban los nodos del promedio.
_COLA_FIABLE = 1e-200
#: Hasta dónde se listan los valores de un conteo.
_MAXIMO_DE_ATOMOS = 20_000


class Predictiva(Distribucion):
    """Cada cantidad es el promedio de la misma cantidad en `modelo(theta)`, sobre `Theta`."""

    def __init__(self, Theta: Distribucion, modelo: Modelo) -> None:
        self._promedio = Promedio(Theta, modelo)
        self._tipica, vecina = (modelo(theta) for theta in Theta.ppf([0.5, 0.6]).tolist())
        valores, masas = self._tipica.atomos() if not self._es_conteo else (np.empty(0), np.empty(0))
        if valores.size and (vecina.pmf(valores)[masas > TOL_CUADRATURA] == 0).any():
            raise ParametroInvalido(
                "No se calcula la predictiva si los átomos de modelo se mueven con un theta continuo. "
                "Usa una previa discreta; posterior y prima sí funcionan."
            )

    def __repr__(self) -> str:
        return llamada("Predictiva", self._promedio.Theta, self._promedio.modelo)

    @property
    def _tiene_densidad(self) -> bool:
        return self._tipica._nucleo.tiene_densidad

    @property
    def _tiene_atomos(self) -> bool:
        return self._tipica._nucleo.tiene_atomos

    @property
    def _es_conteo(self) -> bool:
        return self._tipica._nucleo.es_conteo

    @property
    def _tolerancia(self) -> float:
        return self._tipica._nucleo.tolerancia

    @property
    def _costosa(self) -> bool:
        return True

    def _soporte_formula(self) -> tuple[float, float]:
        inicios, finales = np.array([X.support() for X in self._promedio.muestras()]).T
        sin_cota = np.isinf(self._promedio.Theta.support()).any()

        def mayor(extremos: Arreglo) -> float:
            """Si aún se aleja del 0 en el theta más remoto, no se detiene."""
            sigue = sin_cota and extremos.max() > 0 and (extremos == extremos.max()).sum() == 1
            return math.inf if sigue and extremos.max() > 2 * np.median(extremos) else float(extremos.max())

        return 0.0 - mayor(-inicios), mayor(finales)

    def _con_error(self, cantidad: str, x: Arreglo) -> tuple[Arreglo, float]:
        """El promedio de "cdf", "sf" o "pdf". No avisa: una bisección también pide puntos que descarta."""
        with retener_avisos() as errores:
            valor = self._promedio(lambda X, x: getattr(X._nucleo, cantidad)(x), x, acotada=True)
        return valor, max(errores, default=0.0)

    def _error_formula(self, cantidad: str, x: Arreglo) -> float:
        return self._con_error(cantidad, x)[1]

    def _cdf_formula(self, x: Arreglo) -> Arreglo:
        return self._con_error("cdf", x)[0].clip(max=1)

    def _sf_formula(self, x: Arreglo) -> Arreglo:
        return self._con_error("sf", x)[0].clip(max=1)

    def _pdf_formula(self, x: Arreglo) -> Arreglo:
        return self._con_error("pdf", x)[0]

    def _pmf_formula(self, x: Arreglo) -> Arreglo:
        return self._promedio(lambda X, x: X._nucleo.pmf(x), x, acotada=True)

    @perezoso
    def _lista(self) -> tuple[Arreglo, Arreglo, float]:
        """Los átomos, sus masas y la masa que queda fuera de la lista."""
        if self._es_conteo:
            valores = np.arange(min(self._nucleo.soporte[1], _MAXIMO_DE_ATOMOS) + 1.0)
            return valores, self._pmf_formula(valores), float(self._nucleo.sf(valores[-1:])[0])
        masas = self._pmf_formula(valores := self._tipica.atomos()[0])
        return valores, masas, 0.0 if self._tiene_densidad else abs(1 - masas.sum())

    def _atomos_formula(self) -> tuple[Arreglo, Arreglo]:
        if not self._tiene_atomos:
            return np.empty(0), np.empty(0)
        valores, masas, falta = self._lista
        avisar("La lista de átomos", falta, self._tolerancia, f"Se cortó en {valores[-1]:g}.")
        return valores[masas > 0], masas[masas > 0]

    def _atomo_cercano_formula(self, x: Arreglo) -> Arreglo:
        return np.round(x) if self._es_conteo else super()._atomo_cercano_formula(x)

    def _quiebres_formula(self) -> Arreglo:
        return self._tipica._nucleo.quiebres()

    def _colas_formula(self) -> tuple[Cola, Cola]:
        """La más pesada entre las de cada modelo y la que produce mezclarlos."""
        centro, escala = self._tipica._nucleo.centro_y_escala

        def cola(lado: int) -> Cola:
            def logaritmo(d: Arreglo) -> Arreglo:
                masa = self._nucleo.sf(centro + d) if lado else self._nucleo.cdf(centro - d)
                return np.log(np.where(masa > _COLA_FIABLE, masa, 0))

            if math.isfinite(self._nucleo.soporte[lado]):
                return Cola()
            mezclada = estimar_cola(logaritmo, escala, densidad=False)
            return la_mas_pesada([mezclada, *(X._nucleo.colas[lado] for X in self._promedio.muestras())])

        return cola(0), cola(1)

    def _momento_formula(self, k: float) -> float:
        return self._promedio.de(lambda X: X.moment(k))

    def _momento_central_formula(self, k: int) -> float:
        media = self._nucleo.media
        return self._promedio.de(
            lambda X: sum(
                math.comb(k, j) * X.momento_central(j) * np.float64(X.mean() - media) ** (k - j)
                for j in range(k + 1)
                if j != 1
            )
        )

    def _limitada_formula(self, u: Arreglo, orden: float) -> Arreglo:
        return self._promedio(lambda X, u: X._nucleo.limitada(u, orden), u, acotada=True)

    def _stop_loss_formula(self, d: Arreglo) -> Arreglo:
        return self._promedio(lambda X, d: X._nucleo.stop_loss(d), d, acotada=True)

    def _capa_formula(self, a: Arreglo, b: Arreglo) -> Arreglo:
        return self._promedio(lambda X, i: X._nucleo.capa(a[i], b[i]), np.arange(a.size), acotada=True)

    def _cgf_formula(self, t: Arreglo) -> Arreglo:
        menos_uno = self._promedio(lambda X, t: np.expm1(X._nucleo.cgf(t)), t)
        if np.isfinite(menos_uno).all() and menos_uno.min() > -0.5:
            return np.log1p(menos_uno)
        return super()._cgf_formula(t)

    def _rvs_formula(self, n: int, generador: "np.random.Generator") -> Arreglo:
        thetas = self._promedio.Theta.rvs(n, generador).tolist()
        return np.array([self._promedio.modelo(theta)._nucleo.rvs(1, generador)[0] for theta in thetas])
