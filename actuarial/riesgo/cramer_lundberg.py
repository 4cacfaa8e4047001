"""El modelo clásico de la ruina en tiempo continuo."""

import math

import numpy as np

from actuarial._base import validacion
from actuarial._base.arreglos import donde
from actuarial._base.errores import NoExiste, ParametroInvalido, retener_avisos
from actuarial._base.inmutable import llamada, texto
from actuarial._base.memoria import perezoso, recordado
from actuarial._base.tipos import Arreglo, Funcion, Resultado, Valores
from actuarial._numerico.colas import Cola
from actuarial._numerico.ruina.fracciones import fracciones_parciales, mezcla_de_la_ruina
from actuarial.probabilidad import Constante, Distribucion, Exponencial, Geometrica, Lomax, Mezcla, Uniforme
from actuarial.probabilidad.distribucion import distribucion
from actuarial.riesgo._busqueda import Ruina
from actuarial.riesgo._descenso import (
    MAXIMO_DE_ATOMOS,
    PrimerDescenso,
    como_exponenciales,
    con_pocos_atomos,
    mezcla_de_exponenciales,
)
from actuarial.riesgo._horizonte import MUCHOS_SINIESTROS, HorizonteFinito
from actuarial.riesgo.modelo import ModeloDeRuina, diferencia, exigir_fgm
from actuarial.riesgo.proceso import ProcesoPoissonCompuesto
from actuarial.seguro import ModeloColectivo

#: Con menos siniestros en el horizonte, la fórmula de Seal tarda menos que ver si ya equivale al infinito.
_SINIESTROS_PARA_ACOTAR = 2000
#: En cuántos escalones se parte la ganancia al acotar la ruina posterior al horizonte.
_ESCALONES = 48
#: Desde un escalón tan improbable, su probabilidad sirve de cota a los siguientes, que son caros.
_IMPROBABLE = 1e-10


class CramerLundberg(ModeloDeRuina):
    r"""El excedente $U(t)=u+ct-S(t)$, con $S$ de Poisson compuesto y $c=(1+\theta)\lambda\mu_1$.

    La ruina final es 1 si $\theta\le0$. Si no, es la supervivencia de `perdida_maxima`: una fórmula
    cerrada para mezclas de exponenciales, y una suma geométrica por FFT para cualquier otro monto. La
    ruina con horizonte sale de la fórmula de Seal, en retículas cada vez más finas de hasta $2^{19}$
    puntos. Admite una prima total de $2^{18}$ montos típicos, o más si el horizonte ya equivale al
    infinito. La guía explica [cada método](../guia/totales-y-ruina.md#la-ruina).

    Args:
        montos: La distribución de cada siniestro, sin valores negativos.
        tasa: El número esperado $\lambda$ de siniestros por unidad de tiempo.
        carga: La carga de seguridad $\theta$: `0.2` es un 20 %. Da la carga o la prima, no ambas.
        prima: La prima $c$ por unidad de tiempo.

    Attributes:
        proceso: El `ProcesoPoissonCompuesto` de las reclamaciones.

    Examples:
        >>> from actuarial import CramerLundberg, Lomax
        >>> modelo = CramerLundberg(Lomax(alfa=3, escala=2), carga=0.2)
        >>> modelo.ruina([0, 10, 100]).round(5).tolist()
        [0.83333, 0.31328, 0.00364]
    """

    _por_periodos = False

    def __init__(
        self, montos: Distribucion, *, tasa: float = 1, carga: float | None = None, prima: float | None = None
    ) -> None:
        self.montos, self._mu = montos, _media_de_los_montos(montos)
        self.proceso = ProcesoPoissonCompuesto(tasa, montos)
        self.tasa = self._frecuencia = self.proceso.tasa
        self._dado, valor = validacion.uno_de(carga=carga, prima=prima)
        esperado = self.tasa * self._mu
        if self._dado == "prima":
            self.prima = validacion.positivo("prima", valor)
            self._deriva = diferencia(self.prima, esperado)
            self.carga = self._deriva / esperado if esperado < math.inf else -1.0
            return
        self.carga = validacion.real("carga", valor)
        if self.carga <= -1:
            raise validacion.invalido("carga", valor, "ser mayor que -1, para que haya prima")
        if esperado == math.inf:
            raise ParametroInvalido(
                f"montos tiene media infinita, y con carga={texto(valor)} la prima sería infinita. "
                "Da prima=, o pon un límite por siniestro con Cobertura."
            )
        self.prima, self._deriva = (1 + self.carga) * esperado, self.carga * esperado

    def __repr__(self) -> str:
        tasa = {"tasa": self.tasa} if self.tasa != 1 else {}
        return llamada("CramerLundberg", self.montos, **tasa, **{self._dado: getattr(self, self._dado)})

    @classmethod
    def desde_coeficiente(
        cls, montos: Distribucion, coeficiente: float, *, tasa: float = 1
    ) -> "CramerLundberg":
        r"""El modelo con ese coeficiente de ajuste $R$: su carga es $(M_X(R)-1)/(R\mu_1)-1$.

        Raises:
            NoExiste: Si $M_X(R)$ es infinita.

        Examples:
            >>> from actuarial import CramerLundberg, Exponencial
            >>> round(CramerLundberg.desde_coeficiente(Exponencial(tasa=1), 0.2).carga, 6)
            0.25
        """
        _media_de_los_montos(montos)
        if montos.cgf(R := validacion.positivo("coeficiente", coeficiente)) == math.inf:
            raise NoExiste(
                f"Ninguna carga da el coeficiente {texto(R)}: ahí la FGM de {montos!r} es infinita."
            )
        with np.errstate(over="ignore"):
            return cls(montos, tasa=tasa, carga=np.expm1(PrimerDescenso(montos, "").cgf(R)))

    @classmethod
    def desde_ruina(cls, coeficientes: Valores, exponentes: Valores, *, tasa: float = 1) -> "CramerLundberg":
        r"""El modelo con $\psi(u)=\sum_i C_ie^{-r_iu}$. Sus montos son una mezcla de exponenciales.

        Args:
            coeficientes: Los $C_i$, positivos y con suma menor que 1.
            exponentes: Los $r_i$, positivos y distintos.
            tasa: La tasa de siniestros, de la que $\psi$ no depende.

        Examples:
            >>> from actuarial import CramerLundberg
            >>> modelo = CramerLundberg.desde_ruina([0.3, 0.2, 0.1], [2, 4, 7])
            >>> round(modelo.carga, 4), round(modelo.coeficiente_de_ajuste(), 4)
            (0.6667, 2.0)
        """
        C, r = validacion.vector("coeficientes", coeficientes), validacion.vector("exponentes", exponentes)
        if C.min() <= 0 or diferencia(1, total := math.fsum(C)) <= 0:
            raise validacion.invalido("coeficientes", C, "tener números positivos que sumen menos que 1")
        if r.min() <= 0 or not C.size == r.size == np.unique(r).size:
            remedio = "Son los r de exp(-r·u), sin el signo menos."
            raise validacion.invalido(
                "exponentes", r, f"tener {C.size} números positivos y distintos", remedio
            )
        montos = mezcla_de_exponenciales(*mezcla_de_la_ruina(C[np.argsort(r)], np.sort(r)))
        return cls(montos, tasa=tasa, carga=(1 - total) / total)

    def cota_del_ajuste(self) -> float:
        r"""La cota $R<2\theta\mu_1/\mu_2$, que con carga pequeña es además una buena aproximación.

        Raises:
            NoExiste: Si no hay coeficiente de ajuste.

        Examples:
            >>> from actuarial import CramerLundberg, Exponencial
            >>> round(CramerLundberg(Exponencial(media=1), carga=0.25).cota_del_ajuste(), 6)
            0.25
        """
        self._exigir_carga("el coeficiente de ajuste")
        self._cola_ligera()
        return 2 * self.carga * self._mu / self.montos.moment(2)

    def cota_inferior(self, u: Valores) -> Resultado:
        r"""La cota $\psi(u)\ge e^{-R(u+m)}$, cuando ningún monto pasa de $m$.

        Raises:
            NoExiste: Si los montos no están acotados, o la carga no es positiva.

        Examples:
            >>> from actuarial import CramerLundberg, Uniforme
            >>> modelo = CramerLundberg(Uniforme(0, 1), carga=0.2)
            >>> modelo.cota_inferior(5) < modelo.ruina(5) < modelo.cota_de_lundberg(5)
            True
        """
        if (m := self.montos.support()[1]) == math.inf:
            raise NoExiste(f"La cota inferior pide montos acotados, y {self.montos!r} no tiene máximo.")
        R = self.coeficiente_de_ajuste()
        return _exponencial(u, math.exp(-R * m), R)

    def aproximacion_de_cramer(self, u: Valores) -> Resultado:
        r"""La asintótica $\psi(u)\approx Ce^{-Ru}$, con $C=\theta\mu_1/(M_X'(R)-(1+\theta)\mu_1)$.

        Raises:
            NoExiste: Si no hay coeficiente de ajuste.

        Examples:
            >>> from actuarial import CramerLundberg, Gamma
            >>> modelo = CramerLundberg(Gamma(forma=2, tasa=2), carga=0.2)
            >>> round(modelo.aproximacion_de_cramer(10), 5), round(modelo.ruina(10), 5)
            (0.08821, 0.08821)
        """
        R = self.coeficiente_de_ajuste()
        with np.errstate(all="ignore"):
            pendiente = float(self._descenso._nucleo.derivada_cgf(np.array([R]))[0])
        return _exponencial(u, self.carga / ((1 + self.carga) * R * pendiente), R)

    def aproximacion_de_vylder(self, u: Valores) -> Resultado:
        r"""La ruina del modelo de montos exponenciales cuyo excedente tiene los mismos tres momentos.

        Su tasa exponencial es $3\mu_2/\mu_3$, y su carga, $2\theta\mu_1\mu_3/(3\mu_2^2)$.

        Raises:
            NoExiste: Si la carga no es positiva o el tercer momento es infinito.

        Examples:
            >>> from actuarial import CramerLundberg, Gamma
            >>> modelo = CramerLundberg(Gamma(forma=2, tasa=2), carga=0.2)
            >>> round(modelo.aproximacion_de_vylder(10), 4), round(modelo.ruina(10), 4)
            (0.0882, 0.0882)
        """
        self._exigir_carga("la aproximación de De Vylder")
        if (tercero := self.montos.moment(3)) == math.inf:
            raise NoExiste(
                f"La aproximación de De Vylder pide tres momentos finitos, y {self.montos!r} no los tiene."
            )
        segundo = self.montos.moment(2)
        carga = 2 * self.carga * self._mu * tercero / (3 * segundo**2)
        return _exponencial(u, 1 / (1 + carga), 3 * segundo / tercero * carga / (1 + carga))

    def fracciones_parciales(self) -> tuple[Arreglo, Arreglo]:
        r"""Los coeficientes $C_i$ y los exponentes crecientes $r_i$ de $\psi(u)=\sum_i C_ie^{-r_iu}$.

        Raises:
            NoExiste: Si los montos no son una `Exponencial` o una `Mezcla` de ellas, o no hay carga.

        Examples:
            >>> from actuarial import CramerLundberg, Exponencial, Mezcla
            >>> X = Mezcla([Exponencial(tasa=3), Exponencial(tasa=7)], [0.5, 0.5])
            >>> coeficientes, exponentes = CramerLundberg(X, carga=0.4).fracciones_parciales()
            >>> (35 * coeficientes).round(6).tolist(), exponentes.round(6).tolist()
            ([24.0, 1.0], [1.0, 6.0])
        """
        self._exigir_carga("el desarrollo en fracciones parciales")
        if self._mezcla is None:
            raise NoExiste(
                f"Las fracciones parciales piden una Exponencial o una Mezcla de ellas, no {self.montos!r}. "
                "ruina(u) admite cualquier monto."
            )
        return self._fracciones[0].copy(), self._fracciones[1].copy()

    def primer_descenso(self) -> Distribucion:
        r"""La distribución de $L_1$: cuánto baja el excedente de su nivel inicial la primera vez, si baja.

        Su densidad es $P(X>y)/\mu_1$.

        Raises:
            NoExiste: Si la carga es negativa: entonces esa fórmula no vale.

        Examples:
            >>> from actuarial import Constante, CramerLundberg
            >>> L1 = CramerLundberg(Constante(10), carga=0.2).primer_descenso()
            >>> round(L1.mean(), 6), round(L1.pdf(3), 6)
            (5.0, 0.1)
        """
        if self.carga < 0:
            self._exigir_carga("la fórmula del primer descenso")
        return self._descenso

    def numero_de_descensos(self) -> Distribucion:
        r"""El número $N$ de mínimos históricos: una geométrica desde 0, con $p=\theta/(1+\theta)$.

        Raises:
            NoExiste: Si la carga no es positiva: entonces hay infinitos.

        Examples:
            >>> from actuarial import CramerLundberg, Exponencial
            >>> round(CramerLundberg(Exponencial(media=1), carga=0.25).numero_de_descensos().mean(), 6)
            4.0
        """
        self._exigir_carga("un número finito de descensos")
        return Geometrica(self.carga / (1 + self.carga), desde=0)

    def perdida_maxima(self) -> Distribucion:
        r"""La distribución de $L=\max_t(S(t)-ct)=L_1+\dots+L_N$, cuya supervivencia es $\psi$.

        Tiene un átomo $\theta/(1+\theta)$ en 0 y densidad $-\psi'$.

        Raises:
            NoExiste: Si la carga no es positiva: entonces $L$ es infinita.

        Examples:
            >>> from actuarial import CramerLundberg, Uniforme
            >>> L = CramerLundberg(Uniforme(0, 3), carga=0.25).perdida_maxima()
            >>> round(L.pmf(0), 6), round(L.mean(), 6)
            (0.2, 4.0)
        """
        self._exigir_carga("una pérdida máxima finita")
        return self._perdida

    @perezoso
    def _mezcla(self) -> tuple[Arreglo, Arreglo] | None:
        """Los pesos y las tasas crecientes del primer descenso, si mezcla exponenciales."""
        if not (partes := como_exponenciales(self.montos)):
            return None
        tasas, pesos = np.array(sorted(partes.items())).T
        return pesos / tasas / (pesos / tasas).sum(), tasas.copy()

    @perezoso
    def _fracciones(self) -> tuple[Arreglo, Arreglo]:
        assert self._mezcla is not None
        return fracciones_parciales(*self._mezcla, self.carga)

    @perezoso
    def _descenso(self) -> Distribucion:
        X = self.montos
        if self._mezcla:
            return mezcla_de_exponenciales(*self._mezcla)
        if isinstance(X, Lomax):
            return Lomax(alfa=X.alfa - 1, escala=X.escala)
        return Uniforme(0, self._mu) if isinstance(X, Constante) else PrimerDescenso(X, repr(self))

    @perezoso
    def _perdida(self) -> Distribucion:
        if self._mezcla is None:
            return ModeloColectivo(self.numero_de_descensos(), self._descenso)
        coeficientes, exponentes = self._fracciones
        componentes = [Constante(0), *(Exponencial(tasa=r) for r in exponentes.tolist())]
        return Mezcla(componentes, np.r_[self.carga / (1 + self.carga), coeficientes])

    @perezoso
    def _perdida_abreviada(self) -> Distribucion:
        """La pérdida máxima o, con un archivo de miles de montos, una con su misma cola y menos quiebres."""
        X = self.montos._nucleo
        if X.tiene_densidad or X.ruido or X.atomos[0].size <= MAXIMO_DE_ATOMOS or X.soporte[1] == math.inf:
            return self._perdida
        return ModeloColectivo(self.numero_de_descensos(), PrimerDescenso(con_pocos_atomos(self.montos), ""))

    @perezoso
    def _escala(self) -> float:
        positivos = self.montos.sf(0)
        return float(self.montos.esperanza_limitada(self.montos.isf(positivos / 100)) / positivos)

    @property
    def _error_del_ajuste(self) -> float:
        return 0.0 if self._mezcla else super()._error_del_ajuste

    def _buscar_ajuste(self) -> float:
        return float(self._fracciones[1][0]) if self._mezcla else super()._buscar_ajuste()

    def _exponente(self, r: Arreglo) -> Arreglo:
        return self.tasa * np.expm1(self.montos.cgf(r)) - self.prima * r

    def _cola_ligera(self) -> Cola:
        return exigir_fgm(self.montos)

    def _calculo(self, horizonte: float, holgura: Funcion = np.ones_like) -> Ruina:
        if horizonte == math.inf:
            return super()._calculo(horizonte)
        return HorizonteFinito(self.montos, self.tasa, self.prima, self._escala, horizonte, holgura)

    def _ruina_tardia(self, u: Arreglo, horizonte: float) -> Arreglo:
        r"""Sin coeficiente de ajuste, la cota es $E[\psi(U(t))]$, con el excedente redondeado hacia abajo."""
        if self._ajuste_o_cero or self._deriva <= 0 or self.tasa * horizonte < _SINIESTROS_PARA_ACOTAR:
            return super()._ruina_tardia(u, horizonte)
        ganancias = self._deriva * horizonte * np.linspace(1, 0, _ESCALONES)
        with retener_avisos():  # A una cota le bastan pocas cifras.
            menores = self._ganancias_menores(horizonte)
            ruinas = self._perdida_abreviada.sf(u[:, None] + ganancias)
        return ruinas @ -np.diff(menores, prepend=1.0) + menores[-1]

    @recordado
    def _ganancias_menores(self, horizonte: float) -> Arreglo:
        """Una cota de la probabilidad de ganar menos que cada escalón, de lo esperado hacia 0."""
        ganancias = self._deriva * horizonte * np.linspace(1, 0, _ESCALONES)
        total, menores = self.proceso.total(horizonte), np.ones(_ESCALONES)
        for i, ganancia in enumerate(ganancias.tolist()):
            menores[i:] = total.sf(self.prima * horizonte - ganancia)
            if menores[i] < _IMPROBABLE:
                break
        return menores

    def _capital_tipico(self, horizonte: float) -> float:
        """Con muchos siniestros, un par de desviaciones del total más la pérdida esperada."""
        if (siniestros := self.tasa * horizonte) <= MUCHOS_SINIESTROS or self._mu == math.inf:
            return 0.0
        return 2 * math.sqrt(siniestros) * self._escala + max(-self._deriva * horizonte, 0.0)

    def _calcular(self, u: Arreglo, horizonte: float) -> tuple[Arreglo, Arreglo]:
        if horizonte < math.inf:
            return self._calculo(horizonte)(u)
        if self._mezcla:
            coeficientes, exponentes = self._fracciones
            return coeficientes @ np.exp(-np.outer(exponentes, u)), np.zeros(u.size)
        valores = donde(
            u > 0, self._perdida_abreviada.sf, u, 1 / (1 + self.carga)
        )  # Si hace falta, avisa ella.
        return valores, np.zeros(u.size)

    def _capitales(self, metas: Arreglo, horizonte: float) -> Arreglo:
        if horizonte < math.inf or self._ruina_segura:
            return super()._capitales(metas, horizonte)
        return self._perdida_abreviada.isf(metas)

    def _avanzar(self, estado: Arreglo, pasos: int, rng: "np.random.Generator") -> tuple[Arreglo, Arreglo]:
        forma = (estado.size, pasos)
        return rng.exponential(1 / self.tasa, forma), self.montos.rvs(forma, rng)


def _media_de_los_montos(montos: Distribucion) -> float:
    minimo, maximo = distribucion("montos", montos).support()
    if minimo < 0:
        raise validacion.invalido(
            "montos", montos, "ser una distribución sin valores negativos", "Usa montos.dado(mayor_que=0)."
        )
    if maximo == 0:
        raise validacion.invalido("montos", montos, "tomar algún valor positivo")
    return montos.mean()


def _exponencial(u: Valores, constante: float, tasa: float) -> Resultado:
    """`constante * exp(-tasa * u)`, y 1 con capital negativo."""
    return validacion.aplicar(
        lambda x: np.where(x < 0, 1.0, constante * np.exp(-tasa * x)), validacion.arreglo("u", u)
    )
