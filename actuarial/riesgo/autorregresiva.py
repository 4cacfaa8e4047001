"""La ruina en tiempo discreto cuando cada periodo arrastra una parte del anterior."""

import math

import numpy as np

from actuarial._base import validacion
from actuarial._base.errores import NoExiste, avisar
from actuarial._base.inmutable import llamada, texto
from actuarial._base.memoria import perezoso
from actuarial._base.tipos import Arreglo, Funcion, Resultado, Semilla, Valores
from actuarial._numerico.colas import Cola
from actuarial.probabilidad import Distribucion
from actuarial.probabilidad.distribucion import distribucion
from actuarial.riesgo import _importancia
from actuarial.riesgo._busqueda import Ruina
from actuarial.riesgo._discretizacion import dispersion_de, tolerancia_para
from actuarial.riesgo.discreta import RuinaDiscreta
from actuarial.riesgo.modelo import ModeloDeRuina, diferencia, exigir_fgm
from actuarial.riesgo.resultados import EstimacionDeRuina

_TRAYECTORIAS = 20_000
#: En escalas. Si ni este capital basta, se da por infinito.
_MAYOR_CAPITAL = 1e12


class RuinaAutorregresiva(ModeloDeRuina):
    r"""El excedente $U_n=u+nc-(W_1+\dots+W_n)$, con $W_i=Y_i+aW_{i-1}$ e innovaciones $Y_i$ independientes.

    A la larga cada periodo cuesta $E[Y]/(1-a)$: sin $E[Y]<(1-a)c$, la ruina es segura.

    Aquí la ruina se simula. `estimar_ruina` la devuelve con su error y su intervalo. `ruina` y
    `capital_minimo` usan una semilla fija y dicen su error en un `AvisoDePrecision`, salvo con $a=0$ o
    con un solo periodo, que se calculan sin simular.

    Args:
        innovaciones: La distribución de $Y$, la parte nueva de las reclamaciones de un periodo.
        a: La fracción que pasa de un periodo al siguiente, con $-1<a<1$.
        prima: La prima $c$ de cada periodo.
        reclamacion_inicial: Las reclamaciones $w_0$ del periodo anterior al primero.

    Examples:
        >>> from actuarial import Normal, RuinaAutorregresiva
        >>> Y = Normal(media=10, varianza=4)
        >>> modelo = RuinaAutorregresiva(Y, a=0.5, prima=22, reclamacion_inicial=20)
        >>> round(modelo.coeficiente_de_ajuste(), 6)
        0.25
        >>> round(modelo.cota_de_lundberg(40), 6)
        0.006738
    """

    _causa = "El valor es simulado: estimar_ruina da su intervalo y admite más trayectorias."

    def __init__(
        self, innovaciones: Distribucion, *, a: float, prima: float, reclamacion_inicial: float = 0
    ) -> None:
        self.innovaciones = distribucion("innovaciones", innovaciones)
        self.a = validacion.real("a", a)
        if not -1 < self.a < 1:
            remedio = f"Si es un porcentaje, escribe {self.a / 100:.12g}." if 1 < self.a < 100 else ""
            raise validacion.invalido("a", a, "estar en (-1, 1)", remedio)
        self.prima = validacion.no_negativo("prima", prima)
        self.reclamacion_inicial = validacion.real("reclamacion_inicial", reclamacion_inicial)
        self._estado_inicial = self.reclamacion_inicial
        self._deriva = diferencia(self.prima, innovaciones.mean() / (1 - self.a))

    def __repr__(self) -> str:
        inicial = {"reclamacion_inicial": self.reclamacion_inicial} if self.reclamacion_inicial else {}
        return llamada("RuinaAutorregresiva", self.innovaciones, a=self.a, prima=self.prima, **inicial)

    def excedente_corregido(self, u: Valores, ultima_reclamacion: Valores = None) -> Resultado:
        r"""El excedente menos lo que aún costará el pasado: $\hat u=u-aw/(1-a)$.

        Args:
            u: El excedente.
            ultima_reclamacion: Las reclamaciones $w$ del último periodo; si se omite, las iniciales.

        Examples:
            >>> from actuarial import Exponencial, RuinaAutorregresiva
            >>> modelo = RuinaAutorregresiva(Exponencial(media=1), a=0.75, prima=5, reclamacion_inicial=4)
            >>> modelo.excedente_corregido(30)
            18.0
        """
        return validacion.aplicar(
            lambda x, w: x - self.a * w / (1 - self.a),
            validacion.arreglo("u", u),
            self._ultima(ultima_reclamacion),
        )

    def reclamaciones_esperadas(self, periodos: Valores, ultima_reclamacion: Valores = None) -> Resultado:
        r"""La media de las reclamaciones de los próximos $m$ periodos, sumadas, dado $W_n=w$.

        $$\frac{m\mu}{1-a}+\frac{a-a^{m+1}}{1-a}\left(w-\frac{\mu}{1-a}\right),\qquad\mu=E[Y].$$

        Args:
            periodos: El número $m$ de periodos.
            ultima_reclamacion: Las reclamaciones $w$ del último periodo; si se omite, las iniciales.

        Examples:
            >>> from actuarial import Exponencial, RuinaAutorregresiva
            >>> modelo = RuinaAutorregresiva(Exponencial(media=10), a=0.5, prima=22)
            >>> modelo.reclamaciones_esperadas([1, 2, 3], ultima_reclamacion=28).tolist()
            [24.0, 46.0, 67.0]
        """
        cuantos = validacion.arreglo("periodos", periodos)
        for valor in np.unique(cuantos):
            validacion.entero("periodos", valor)
        a, media = self.a, self.innovaciones.mean()

        def nucleo(m: Arreglo, w: Arreglo) -> Arreglo:
            memoria = a * (1 - a**m) / (1 - a)
            return np.where(m > 0, media * (m - memoria) / (1 - a) + memoria * w, 0.0)

        return validacion.aplicar(nucleo, cuantos, self._ultima(ultima_reclamacion))

    def cota_de_lundberg(self, u: Valores) -> Resultado:
        r"""La cota $\psi(u)\le e^{-R\hat u}$ sobre el excedente corregido, o 1 si este es negativo.

        Raises:
            NoExiste: Si $a<0$, porque entonces la desigualdad puede fallar, o si no hay coeficiente.

        Examples:
            >>> from actuarial import Normal, RuinaAutorregresiva
            >>> Y = Normal(media=10, varianza=4)
            >>> modelo = RuinaAutorregresiva(Y, a=0.5, prima=22, reclamacion_inicial=20)
            >>> modelo.cota_de_lundberg([20, 24]).round(4).tolist()
            [1.0, 0.3679]
        """
        if self.a < 0:
            raise NoExiste(
                f"La cota de Lundberg solo vale con 0 ≤ a < 1, pero a={texto(self.a)}. Usa estimar_ruina."
            )
        capitales = validacion.arreglo("u", u)
        return super().cota_de_lundberg(np.where(capitales < 0, 0, self.excedente_corregido(capitales)))

    def estimar_ruina(
        self,
        u: Valores,
        horizonte: float = math.inf,
        trayectorias: int = _TRAYECTORIAS,
        random_state: Semilla = None,
    ) -> EstimacionDeRuina:
        r"""La probabilidad de ruina simulada, con su error; también sin horizonte.

        Si hay coeficiente de ajuste, sortea las innovaciones de su transformada de Esscher, que lleva a
        la ruina, y pondera por la razón de verosimilitud: el error relativo apenas crece con $u$. Si no
        lo hay, cuenta ruinas; sin horizonte, sigue 2000 periodos, estima lo que falta por su asintótica
        y ensancha el intervalo con ello. Admite $2\cdot10^9$ periodos entre todas las trayectorias.

        Args:
            u: Uno o varios capitales iniciales, que comparten las trayectorias.
            horizonte: El número de periodos.
            trayectorias: Cuántas se simulan, al menos 100.
            random_state: Una semilla o un generador de NumPy.

        Examples:
            >>> from actuarial import Normal, RuinaAutorregresiva
            >>> Y = Normal(media=10, varianza=4)
            >>> modelo = RuinaAutorregresiva(Y, a=0.5, prima=22, reclamacion_inicial=20)
            >>> estimacion = modelo.estimar_ruina(40, random_state=1)
            >>> estimacion.intervalo[1] < modelo.cota_de_lundberg(40)
            True
        """
        capitales = validacion.arreglo("u", u)
        t = float(self._horizontes(validacion.real("horizonte", horizonte, infinito=True)))
        n = validacion.entero("trayectorias", trayectorias, minimo=100)
        rng = validacion.generador(random_state)
        filas = np.tile(np.where(capitales.ravel() < 0, 1.0, 0.0), (3, 1))
        if t == math.inf and self._ruina_segura:
            filas[:] = 1
        elif t > 0 and (normales := ((capitales >= 0) & (capitales < math.inf)).ravel()).any():
            distintos, lugar = np.unique(capitales.ravel()[normales], return_inverse=True)
            with np.errstate(all="ignore"):
                filas[:, normales] = _importancia.estimar(self._para_estimar, distintos, t, n, rng)[:, lugar]
        error = np.maximum(filas[0] - filas[1], filas[2] - filas[0])
        valor, inferior, superior, error = (
            fila.reshape(capitales.shape) if capitales.ndim else fila.item() for fila in (*filas, error)
        )
        return EstimacionDeRuina(valor, error, (inferior, superior))

    def _ultima(self, valor: Valores) -> Arreglo:
        return validacion.arreglo("ultima_reclamacion", self.reclamacion_inicial if valor is None else valor)

    @perezoso
    def _escala(self) -> float:
        return dispersion_de(self.innovaciones) / (1 - max(self.a, 0))

    @perezoso
    def _independiente(self) -> RuinaDiscreta:
        return RuinaDiscreta(self.innovaciones, prima=self.prima)

    @property
    def _mayor_perdida(self) -> float:
        """Lo más que puede bajar el excedente corregido en un periodo."""
        return diferencia(self.innovaciones.support()[1] / (1 - self.a), self.prima)

    @property
    def _ruina_segura(self) -> bool:
        return self._deriva <= 0 < self._mayor_perdida

    def _exponente(self, r: Arreglo) -> Arreglo:
        return self.innovaciones.cgf(r / (1 - self.a)) - self.prima * r

    def _cola_ligera(self) -> Cola:
        if self._mayor_perdida <= 0:
            raise NoExiste(
                "No hay coeficiente de ajuste: las innovaciones nunca superan (1 − a) por la prima."
            )
        return exigir_fgm(self.innovaciones)

    def _con_atajo(
        self, u: Arreglo, horizonte: float, calculo: Ruina, holgura: Funcion
    ) -> tuple[Arreglo, Arreglo]:
        """Con memoria no hay atajo; sin ella, el modelo es el de periodos independientes."""
        return self._independiente._ruina(u, horizonte) if self.a == 0 else calculo(u)

    def _calcular(self, u: Arreglo, horizonte: float) -> tuple[Arreglo, Arreglo]:
        if horizonte == 1:
            return self.innovaciones.sf(u + self.prima - self.a * self.reclamacion_inicial), np.zeros(u.size)
        valores, errores = np.zeros(u.size), np.zeros(u.size)
        if (posible := u < self._perdida_posible(horizonte)).any():
            estimacion = self.estimar_ruina(u[posible], horizonte, random_state=0)
            valores[posible], errores[posible] = (
                estimacion.probabilidad,
                estimacion.error / estimacion.probabilidad,
            )
        return valores, errores

    @property
    def _para_estimar(self) -> _importancia.Autorregresion:
        datos = self.innovaciones, self.a, self.prima, self.reclamacion_inicial
        return _importancia.Autorregresion(
            *datos, self._ajuste_o_cero, self._deriva, self._escala, self.excedente_corregido
        )

    def _perdida_posible(self, horizonte: float) -> float:
        """Una cota de la pérdida acumulada: la que habría con todas las innovaciones en su máximo."""
        if (peor := self._mayor_perdida) == math.inf:
            return math.inf
        # El arrastre suma (w₀ − y/(1 − a))·(a + a² + … + aⁿ), y esa suma queda entre 0 y a/(1 − a₊).
        arrastre = (self.reclamacion_inicial - peor - self.prima) * self.a / (1 - max(self.a, 0))
        return max(arrastre, 0) + (peor * horizonte if peor > 0 else peor)

    def _capitales(self, metas: Arreglo, horizonte: float) -> Arreglo:
        if self.a == 0:
            return self._independiente._capitales(metas, horizonte)
        if horizonte <= 1 or (horizonte == math.inf and self._ruina_segura):
            return super()._capitales(metas, horizonte)
        # Una sola simulación da toda la curva, y su banda de confianza da el error del capital.
        tope = 16 * self._escala + abs(self.excedente_corregido(0))
        if self._ajuste_o_cero and horizonte == math.inf:
            tope = abs(self.excedente_corregido(0)) + (1 - math.log(metas.min())) / self._ajuste
        while True:
            u = tope * np.linspace(0, 1, 2001) ** 2
            estimacion = self.estimar_ruina(u, horizonte, random_state=0)
            if estimacion.probabilidad[-1] <= metas.min() or tope > _MAYOR_CAPITAL * self._escala:
                break
            tope *= 4 if self._ajuste_o_cero else 32
        capital, inferior, superior = (
            np.where(
                curva.min() <= metas,
                np.interp(-metas, -np.minimum.accumulate(curva), u, left=0) * (curva[0] > metas),
                math.inf,
            )
            for curva in (estimacion.probabilidad, *estimacion.intervalo)
        )
        error = np.where(superior > 0, np.maximum(superior - capital, capital - inferior) / capital, 0)
        avisar("El capital mínimo", error.max(), tolerancia_para(horizonte), self._causa)
        return capital

    def _avanzar(self, estado: Arreglo, pasos: int, rng: "np.random.Generator") -> tuple[Arreglo, Arreglo]:
        Y = self.innovaciones.rvs((estado.size, pasos), rng)
        return np.ones(Y.shape), _importancia.autorregresion(Y, self.a, estado)
