"""La vida futura de una persona, como una distribución más."""

import math

import numpy as np

from actuarial._base.inmutable import llamada
from actuarial._base.memoria import perezoso
from actuarial._base.tipos import TOL_CUADRATURA, TOL_FORMULA, Arreglo, Funcion
from actuarial._base.umbrales import MASA_DESPRECIABLE
from actuarial._numerico.colas import Cola
from actuarial._numerico.cuadratura import Estimacion, integrar, sumar
from actuarial._numerico.paneles import partir
from actuarial._numerico.redondeo import EPSILON, acumular
from actuarial.biometria._modelo import Modelo
from actuarial.probabilidad.distribucion import Distribucion

#: El tramo final, como fracción del plazo hasta la edad límite, en que un polo hace empinada la densidad.
_JUNTO_AL_POLO = 1e-3
#: Las fuerzas integradas a las que se tabula el plazo para simular: de un muerto por millón a e^−16 vivos.
_NIVELES = np.r_[np.geomspace(1e-6, 0.1, 30), np.linspace(0.11, 16, 160)]


class VidaFutura(Distribucion):
    """T(x) bajo un modelo. Si el modelo deja vivos en su edad límite, son un átomo."""

    def __init__(self, modelo: Modelo, edad: float) -> None:
        self._modelo, self._edad = modelo, edad

    def __repr__(self) -> str:
        return f"{self._modelo!r}.{llamada('vida_futura', self._edad)}"

    def _integrada(self, t: Arreglo) -> Arreglo:
        return self._modelo._integrada(np.full(t.size, self._edad), t)

    def _mu(self, t: Arreglo) -> Arreglo:
        return self._modelo._fuerza(np.full(t.size, self._edad), t)

    def _soporte_formula(self) -> tuple[float, float]:
        primera, limite = self._modelo._primera_muerte(self._edad), self._modelo.edades[1]
        return max(primera - self._edad, 0), limite - self._edad

    def _cdf_formula(self, x: Arreglo) -> Arreglo:
        return -np.expm1(-self._integrada(x))

    def _sf_formula(self, x: Arreglo) -> Arreglo:
        return np.exp(-self._integrada(x))

    def _logsf_formula(self, x: Arreglo) -> Arreglo:
        return -self._integrada(x)

    def _pdf_formula(self, x: Arreglo) -> Arreglo:
        # En la edad límite la fuerza es infinita y la supervivencia, 0: vale el límite por la izquierda.
        x = np.minimum(x, self._nucleo.soporte[1] * (1 - EPSILON))
        vivos = self._sf_formula(x)
        return np.where(vivos > 0, vivos * self._mu(x), 0.0)

    def _logpdf_formula(self, x: Arreglo) -> Arreglo:
        h = self._integrada(x)
        return np.where(np.isinf(h), -np.inf, np.log(self._mu(x)) - h)

    def _atomos_formula(self) -> tuple[Arreglo, Arreglo]:
        final = np.array([self._nucleo.soporte[1]])
        masa = self._sf_formula(final) if math.isfinite(final[0]) else np.zeros(1)
        return final[masa > 0], masa[masa > 0]

    @property
    def _tiene_atomos(self) -> bool:
        return bool(self._nucleo.atomos[0].size)

    @property
    def _costosa(self) -> bool:
        return True

    def _quiebres_formula(self) -> Arreglo:
        plazos = self._modelo._quiebres() - self._edad
        return plazos[(plazos > self._nucleo.soporte[0]) & (plazos < self._nucleo.soporte[1])]

    def _colas_formula(self) -> tuple[Cola, Cola]:
        return Cola(), self._modelo._cola()

    def _error_formula(self, cantidad: str, x: Arreglo) -> float:
        return self._modelo._error(cantidad, np.full(x.size, self._edad), x)

    def _integrar_formula(self, h: Funcion, a: float, b: float) -> Estimacion:
        return sumar([super()._integrar_formula(h, a, b), self._error_del_modelo(h, a, b)])

    def _integrar_densidad_formula(self, h: Funcion, a: float, b: float) -> Estimacion:
        edad, exponente = self._modelo._polo()
        desde, fin = max(a, edad - self._edad), self._nucleo.soporte[1]
        if not 0 < exponente < 1 or desde >= b:
            return super()._integrar_densidad_formula(h, a, b)
        # La densidad se dispara en la edad límite; con la supervivencia como variable, desaparece.
        arriba, abajo = self._nucleo.sf(np.array([desde, b]))
        polo = integrar(lambda s: h(fin - (fin - desde) * (s / arriba) ** (1 / exponente)), [abajo, arriba])
        if a >= desde:
            return polo
        # Antes de ese tramo es empinada pero finita: no hay nada que extrapolar.
        medio = max((a + desde) / 2, desde - _JUNTO_AL_POLO * fin)
        paneles = partir(
            lambda t: h(t) * self._nucleo.pdf(t), fin - np.geomspace(fin - medio, fin - desde, 12)
        )
        cerca = Estimacion(paneles.valor.sum(), paneles.error.sum(), paneles.magnitud.sum())
        return sumar(
            [
                integrar(h, np.clip(np.r_[a, self._nucleo.particion, medio], a, medio), self._nucleo.pdf),
                cerca,
                polo,
            ]
        )

    def _error_del_modelo(self, h: Funcion, a: float = 0, b: float = math.inf) -> Estimacion:
        """Como error, lo que pesan en E[h(T); a < T ≤ b] las imprecisiones de la función de un usuario."""
        plazos, masas = self._modelo._masas_dudosas(self._edad)
        if not (dentro := (plazos > a) & (plazos <= b)).any():
            return Estimacion()
        pesos = np.abs(h(plazos[dentro])) * masas[dentro]
        return Estimacion(0.0, float(pesos[np.isfinite(pesos)].sum()))

    def _alrededor_de(self, centro: float, k: float) -> float:
        """E[(T − centro)^k], por partes: F y S son continuas aunque la densidad salte o se dispare."""

        def derivada(t: Arreglo) -> Arreglo:
            return k * (t - centro) ** (k - 1)

        # Un borde pegado al centro dejaría sin sitio a la cuadratura.
        bordes = self._nucleo.particion[np.abs(self._nucleo.particion - centro) > TOL_CUADRATURA * centro]
        partes = [
            integrar(derivada, np.r_[0, bordes[bordes < centro], centro], self._nucleo.cdf).por(-1),
            integrar(
                derivada, np.r_[centro, bordes[bordes > centro], self._nucleo.soporte[1]], self._nucleo.sf
            ),
            self._error_del_modelo(lambda t: t**k),
        ]
        return self._nucleo.comprobar(sumar(partes), f"El momento de orden {k:g} de la vida futura")

    def _momento_formula(self, k: float) -> float:
        return self._alrededor_de(0.0, k)

    def _momento_central_formula(self, k: int) -> float:
        return self._alrededor_de(self._nucleo.media, k)

    def _stop_loss_formula(self, d: Arreglo) -> Arreglo:
        if math.isinf(fin := self._nucleo.soporte[1]):
            return super()._stop_loss_formula(d)
        # La densidad puede dispararse en la edad límite, pero S no.
        puntos, lugar = np.unique(d, return_inverse=True)
        ultimo = float(puntos[-1])
        area = integrar(
            self._nucleo.sf, np.r_[ultimo, self._nucleo.particion[self._nucleo.particion > ultimo], fin]
        )
        # El redondeo del propio d no es culpa de la integral.
        redondeo = 16 * EPSILON * fin * self._nucleo.sf(puntos[-1:])[0]
        partes = [
            area._replace(error=max(area.error - redondeo, 0)),
            self._error_del_modelo(lambda t: t - ultimo, ultimo),
        ]
        base = self._nucleo.comprobar(sumar(partes), "La prima stop-loss")
        vivos = self._nucleo.sf(puntos[:-1])
        areas = self._modelo._por_vivo(
            vivos, self._modelo._vividos, self._edad + puntos[:-1], np.diff(puntos)
        )
        return (base + np.r_[acumular(areas[::-1])[::-1], 0.0])[lugar]

    @perezoso
    def _plazos_tabulados(self) -> tuple[Arreglo, Arreglo]:
        """Unos plazos y sus fuerzas integradas, para empezar a invertir."""
        plazos = np.union1d(self._nucleo.singularidades, self._isf_formula(np.exp(-_NIVELES)))
        return plazos, np.minimum(self._integrada(plazos), -np.log(MASA_DESPRECIABLE))

    def _rvs_formula(self, n: int, generador: "np.random.Generator") -> Arreglo:
        # H(T) es exponencial de media 1. Se despeja T por Newton y, donde no converge, por bisección.
        metas, (plazos, alturas) = generador.standard_exponential(n), self._plazos_tabulados
        i = np.clip(np.searchsorted(alturas, metas), 1, plazos.size - 1)
        t, faltan = np.interp(metas, alturas, plazos), np.arange(n)
        for _ in range(8):
            desvio = self._integrada(t[faltan]) - metas[faltan]
            lejos = ~(np.abs(desvio) <= TOL_FORMULA * metas[faltan])
            if not (faltan := faltan[lejos]).size:
                return t
            nuevo = t[faltan] - np.nan_to_num(desvio[lejos] / self._mu(t[faltan]))
            t[faltan] = np.clip(nuevo, plazos[i[faltan] - 1], plazos[i[faltan]])
        t[faltan] = self._nucleo.cuantil(np.exp(-metas[faltan]), superior=True)
        return t
