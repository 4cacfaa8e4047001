"""Lo que comparten los modelos de ruina: su interfaz, documentada una sola vez."""

import math
from abc import ABC, abstractmethod

import numpy as np

from actuarial._base import validacion
from actuarial._base.errores import NoExiste, ParametroInvalido, avisar, retener_avisos
from actuarial._base.inmutable import Inmutable, texto
from actuarial._base.llamadas import base_abstracta
from actuarial._base.memoria import perezoso
from actuarial._base.tipos import (
    TOL_CUADRATURA,
    TOL_FORMULA,
    TOL_HORIZONTE,
    Arreglo,
    Funcion,
    Resultado,
    Semilla,
    Valores,
)
from actuarial._base.umbrales import EPSILON, MASA_DESPRECIABLE
from actuarial._numerico.colas import Cola
from actuarial._numerico.progreso import con_progreso
from actuarial._numerico.ruina.paseo import DemasiadoGrande
from actuarial.probabilidad import Distribucion
from actuarial.riesgo import _busqueda, _simulacion
from actuarial.riesgo._discretizacion import tolerancia_para
from actuarial.riesgo.resultados import SimulacionDeRuina, TrayectoriaDelExcedente

#: En siniestros o periodos. Desde el primero se mira si el horizonte ya equivale al infinito; desde el
#: segundo, calcular sería tan caro que a ese atajo se le deja gastar media tolerancia.
_HORIZONTE_LARGO, _HORIZONTE_CARO = 200, 10_000


def diferencia(a: float, b: float) -> float:
    """a − b, o 0 si solo los separa el redondeo: una prima de 0.3 no supera una media de 3 × 0.1."""
    return 0.0 if math.isclose(a, b, rel_tol=4.5 * EPSILON) else float(a - b)


def exigir_fgm(X: Distribucion) -> Cola:
    """La cola derecha de X; lanza `NoExiste` si es pesada."""
    if X._nucleo.colas[1].fgm == 0:
        raise NoExiste(
            f"No hay coeficiente de ajuste: {X!r} tiene cola pesada, y su función generadora de momentos es "
            "infinita para todo r > 0. ruina(u) no lo necesita; con un límite por siniestro sí existe."
        )
    return X._nucleo.colas[1]


@base_abstracta("un CramerLundberg, una RuinaDiscreta o una RuinaAutorregresiva")
class ModeloDeRuina(Inmutable, ABC):
    r"""Un excedente $U(t)=u+ct-S(t)$: la base de los tres modelos de ruina.

    Hay ruina cuando el excedente es estrictamente negativo; quedar en cero no es arruinarse.

    Attributes:
        prima: La prima $c$ por unidad de tiempo o por periodo.

    Examples:
        >>> from actuarial import CramerLundberg, Exponencial, Normal, RuinaDiscreta
        >>> modelos = [
        ...     CramerLundberg(Exponencial(media=1), prima=1.25),
        ...     RuinaDiscreta(Normal(media=1, varianza=2), prima=1.25),
        ... ]
        >>> [round(modelo.coeficiente_de_ajuste(), 4) for modelo in modelos]
        [0.2, 0.25]
    """

    prima: float
    #: Si el excedente solo se mira al final de cada periodo.
    _por_periodos = True
    #: Siniestros, o periodos, por unidad de tiempo.
    _frecuencia = 1.0
    #: La reclamación anterior a la primera.
    _estado_inicial = 0.0
    #: Lo que sube el excedente por unidad de tiempo, en promedio y a la larga.
    _deriva: float
    #: Qué decirle a quien recibe un aviso de precisión.
    _causa = ""

    @property
    @abstractmethod
    def _escala(self) -> float:
        """Una cantidad de dinero del orden de lo que fluctúa una reclamación."""

    @abstractmethod
    def _exponente(self, r: Arreglo) -> Arreglo:
        """La función cuya raíz positiva es el coeficiente de ajuste: ln E[exp(r(S(1) − c))]."""

    @abstractmethod
    def _cola_ligera(self) -> Cola:
        """La cola derecha de las reclamaciones; lanza `NoExiste` si descarta el coeficiente de ajuste."""

    @abstractmethod
    def _calcular(self, u: Arreglo, horizonte: float) -> tuple[Arreglo, Arreglo]:
        """La ruina y su error relativo, para capitales finitos no negativos y un horizonte positivo."""

    @abstractmethod
    def _avanzar(self, estado: Arreglo, pasos: int, rng: "np.random.Generator") -> tuple[Arreglo, Arreglo]:
        """Las siguientes esperas y reclamaciones: una fila por trayectoria, dada su última reclamación."""

    def coeficiente_de_ajuste(self) -> float:
        r"""El coeficiente de ajuste $R$: la raíz positiva de `ecuacion_de_ajuste`.

        Raises:
            NoExiste: Si la prima no supera la reclamación media, si la cola es pesada o si la ecuación
                no tiene raíz positiva.

        Examples:
            >>> from actuarial import CramerLundberg, Exponencial
            >>> modelo = CramerLundberg(Exponencial(tasa=2), carga=0.25)
            >>> round(modelo.coeficiente_de_ajuste(), 10)
            0.4
        """
        ajuste = self._ajuste
        avisar("El coeficiente de ajuste", self._error_del_ajuste, TOL_CUADRATURA, "La carga es casi nula.")
        return ajuste

    def ecuacion_de_ajuste(self, r: Valores) -> Resultado:
        r"""La función convexa que se anula en $0$ y en $R$; `inf` donde la FGM no es finita.

        Es $\lambda(M_X(r)-1)-cr$ en `CramerLundberg`, $\ln M_W(r)-cr$ en `RuinaDiscreta` y
        $\ln M_Y(r/(1-a))-cr$ en `RuinaAutorregresiva`.

        Examples:
            >>> from actuarial import Normal, RuinaDiscreta
            >>> modelo = RuinaDiscreta(Normal(media=10, varianza=4), prima=12)
            >>> modelo.ecuacion_de_ajuste([0.5, 1, 2]).round(6).tolist()
            [-0.5, 0.0, 4.0]
        """
        return validacion.aplicar(self._exponente, validacion.finitos("r", r))

    def cota_de_lundberg(self, u: Valores) -> Resultado:
        r"""La cota superior $\psi(u)\le e^{-Ru}$.

        Raises:
            NoExiste: Si no hay coeficiente de ajuste.

        Examples:
            >>> from actuarial import CramerLundberg, Exponencial
            >>> modelo = CramerLundberg(Exponencial(media=1), carga=0.25)
            >>> round(modelo.cota_de_lundberg(10), 6)
            0.135335
        """
        ajuste = self.coeficiente_de_ajuste()
        return validacion.aplicar(lambda x: np.exp(-ajuste * np.maximum(x, 0)), validacion.arreglo("u", u))

    @con_progreso("Calculando la ruina")
    def ruina(self, u: Valores, horizonte: Valores = math.inf) -> Resultado:
        r"""La probabilidad de ruina $\psi(u)$, o $\psi(u,t)$ si das un horizonte.

        La tolerancia relativa es $10^{-6}$ sin horizonte y $10^{-3}$ con él; si no se alcanza, hay un
        `AvisoDePrecision`. Cada modelo describe su método y sus límites.

        Args:
            u: El capital inicial. Con capital negativo la ruina ya ocurrió, y la probabilidad es 1.
            horizonte: Hasta cuándo se mira; en tiempo discreto, un número entero de periodos. Pasar
                muchos capitales cuesta poco más que pasar uno; cada horizonte se calcula aparte.

        Examples:
            >>> from actuarial import CramerLundberg, Exponencial
            >>> modelo = CramerLundberg(Exponencial(media=1), carga=0.1)
            >>> modelo.ruina([0, 10]).round(4).tolist()
            [0.9091, 0.3663]
            >>> round(modelo.ruina(10, horizonte=100), 2)
            0.26
        """

        def nucleo(capitales: Arreglo, horizontes: Arreglo) -> Arreglo:
            valores, peor, tolerancia_del_peor = np.empty(capitales.size), 0.0, 1.0
            for t in np.unique(horizontes).tolist():
                valores[horizontes == t], errores = self._ruina(capitales[horizontes == t], t)
                if not errores.max() / tolerancia_para(t) <= peor / tolerancia_del_peor:
                    peor, tolerancia_del_peor = errores.max(), tolerancia_para(t)
            avisar("La probabilidad de ruina", peor, tolerancia_del_peor, self._causa)
            return valores

        return validacion.aplicar(nucleo, validacion.arreglo("u", u), self._horizontes(horizonte))

    @con_progreso("Buscando el capital")
    def capital_minimo(self, probabilidad: Valores, horizonte: Valores = math.inf) -> Resultado:
        r"""El menor capital $u\ge0$ con $\psi(u,t)\le$ `probabilidad`; `inf` si ninguno basta.

        Args:
            probabilidad: La probabilidad de ruina que se tolera, mayor que 0: `0.005` para una
                solvencia del 99.5 %.
            horizonte: Como en `ruina`, y con las mismas tolerancias.

        Examples:
            >>> from actuarial import CramerLundberg, Exponencial
            >>> modelo = CramerLundberg(Exponencial(media=1), carga=0.25)
            >>> round(modelo.capital_minimo(0.01), 3)
            21.91
        """
        metas = validacion.probabilidades("probabilidad", probabilidad)
        if metas.size:
            validacion.probabilidad("probabilidad", metas.min(), cero=False)

        def nucleo(metas: Arreglo, horizontes: Arreglo) -> Arreglo:
            capitales = np.empty(metas.size)
            for t in np.unique(horizontes).tolist():
                capitales[horizontes == t] = self._capitales(metas[horizontes == t], t)
            return capitales

        return validacion.aplicar(nucleo, metas, self._horizontes(horizonte))

    def simular(
        self, u: float, horizonte: float, trayectorias: int, random_state: Semilla = None
    ) -> SimulacionDeRuina:
        r"""Estima $\psi(u,t)$ contando trayectorias arruinadas.

        Trabaja por bloques, y solo guarda el tiempo y el déficit de cada ruina. Si tarda, muestra una
        barra de progreso en una terminal o un cuaderno. Admite hasta $10^8$ trayectorias y $10^{10}$
        siniestros o periodos en total.

        Args:
            u: El capital inicial.
            horizonte: Hasta cuándo se simula; debe ser finito.
            trayectorias: Cuántas se simulan.
            random_state: Una semilla o un generador de NumPy.

        Examples:
            >>> from actuarial import CramerLundberg, Exponencial
            >>> modelo = CramerLundberg(Exponencial(media=1), carga=0.1)
            >>> resultado = modelo.simular(5, 10, 10_000, random_state=1)
            >>> inferior, superior = resultado.intervalo_de_confianza(0.999)
            >>> inferior < modelo.ruina(5, horizonte=10) < superior
            True
        """
        cuantas = validacion.entero("trayectorias", trayectorias, minimo=1)
        return _simulacion.simular(
            self._excedente, *self._partida(u, horizonte), cuantas, validacion.generador(random_state)
        )

    def trayectoria(
        self, u: float, horizonte: float, random_state: Semilla = None
    ) -> TrayectoriaDelExcedente:
        """Una trayectoria del excedente, lista para dibujar, de hasta $10^7$ siniestros o periodos.

        Examples:
            >>> from actuarial import CramerLundberg, Exponencial
            >>> modelo = CramerLundberg(Exponencial(media=1), carga=0.1)
            >>> camino = modelo.trayectoria(5, horizonte=20, random_state=1)
            >>> print(camino.valores[0], camino.tiempos[-1])
            5.0 20.0
        """
        return _simulacion.trayectoria(
            self._excedente, *self._partida(u, horizonte), validacion.generador(random_state)
        )

    @property
    def _excedente(self) -> _simulacion.Excedente:
        return _simulacion.Excedente(
            self.prima, self._frecuencia, self._por_periodos, self._estado_inicial, self._avanzar
        )

    def _calculo(self, horizonte: float, holgura: Funcion = np.ones_like) -> _busqueda.Ruina:
        """`_calcular` con ese horizonte. Puede guardar lo que calcula, porque dura una sola consulta."""
        return lambda u: self._calcular(u, horizonte)

    def _capital_tipico(self, horizonte: float) -> float:
        """Por dónde empieza la búsqueda de un capital mínimo; con 0, por los capitales pequeños."""
        return 0.0

    def _horizontes(self, horizonte: Valores) -> Arreglo:
        horizontes = validacion.arreglo("horizonte", horizonte)
        validacion.no_negativo("horizonte", horizontes.min(initial=0), infinito=True)
        if not self._por_periodos:
            return horizontes
        enteros = np.rint(horizontes)
        if (partidos := horizontes[~np.isclose(horizontes, enteros, rtol=TOL_FORMULA, atol=0)]).size:
            raise validacion.invalido("horizonte", partidos[0], "ser un número entero de periodos")
        return enteros

    def _partida(self, u: float, horizonte: float) -> tuple[float, float]:
        if validacion.real("horizonte", horizonte, infinito=True) == math.inf:
            remedio = "Una simulación debe terminar; para la ruina sin horizonte usa ruina(u)."
            raise validacion.invalido("horizonte", horizonte, "ser finito", remedio)
        return validacion.no_negativo("u", u), float(self._horizontes(horizonte))

    @property
    def _ruina_segura(self) -> bool:
        return self._deriva <= 0

    def _ruina(
        self,
        u: Arreglo,
        horizonte: float,
        calculo: _busqueda.Ruina | None = None,
        holgura: Funcion = np.ones_like,
    ) -> tuple[Arreglo, Arreglo]:
        """La ruina y su error relativo, con los casos extremos resueltos aparte."""
        valores, errores = np.where(u < 0, 1.0, 0.0), np.zeros(u.size)
        if horizonte == math.inf and self._ruina_segura:
            return np.ones(u.size), errores
        if horizonte > 0 and (normales := (u >= 0) & (u < math.inf)).any():
            try:
                calculo = calculo or self._calculo(horizonte)
                valores[normales], errores[normales] = self._con_atajo(
                    u[normales], horizonte, calculo, holgura
                )
            except DemasiadoGrande:
                raise ParametroInvalido(
                    f"La ruina con u={texto(u[normales].max())} y horizonte={texto(horizonte)} pasa del "
                    "límite de tamaño. Prueba con un horizonte menor, con cota_de_lundberg o con simular."
                ) from None
        return valores, errores

    def _con_atajo(
        self, u: Arreglo, horizonte: float, calculo: _busqueda.Ruina, holgura: Funcion
    ) -> tuple[Arreglo, Arreglo]:
        """Un horizonte tan lejano que ya no importa se cambia por el infinito."""
        if not _HORIZONTE_LARGO < self._frecuencia * horizonte < math.inf:
            return calculo(u)
        valores, errores = np.zeros(u.size), np.full(u.size, math.inf)
        admitido = TOL_HORIZONTE / (100 if self._frecuencia * horizonte < _HORIZONTE_CARO else 2)
        tardia = self._ruina_tardia(u, horizonte)
        if (lejano := tardia <= admitido * np.exp(-self._ajuste_o_cero * u)).any():
            with retener_avisos() as dudas:  # Aquí la tolerancia es la de un horizonte finito.
                valores[lejano], errores[lejano] = self._ruina(u[lejano], math.inf)
            errores[lejano] += tardia[lejano] / np.maximum(valores[lejano], MASA_DESPRECIABLE)
            errores += max(dudas, default=0.0)
        if (faltan := errores > min(2 * admitido, 0.6 * TOL_HORIZONTE) * holgura(valores)).any():
            valores[faltan], errores[faltan] = calculo(u[faltan])
        return valores, errores

    def _ruina_tardia(self, u: Arreglo, horizonte: float) -> Arreglo:
        r"""Una cota de $\psi(u)-\psi(u,t)$.

        Con $\kappa$ la ecuación de ajuste, es $e^{-ru+t\kappa(r)}$: para $0<r<R$ o, sin carga, para $r<0$.
        """
        if not (self._ajuste_o_cero or self._deriva < 0):
            return np.ones(u.size)
        r, kappa = self._exponentes_de_la_cota
        return np.exp((horizonte * kappa - r * u[:, None]).min(axis=1))

    @perezoso
    def _exponentes_de_la_cota(self) -> tuple[Arreglo, Arreglo]:
        if self._ajuste_o_cero:
            r = self._ajuste * np.linspace(0.5, 0.99, 16)
        else:
            r = -np.geomspace(1 / _HORIZONTE_CARO, 1, 16) / self._escala
        return r, self._exponente(r)

    @property
    def _error_del_ajuste(self) -> float:
        return EPSILON * abs(self.prima) / self._deriva

    def _exigir_carga(self, cantidad: str) -> None:
        if not self._deriva > 0:
            raise NoExiste(
                f"No existe {cantidad}: la prima, {texto(self.prima)}, no supera las reclamaciones "
                "esperadas. Hace falta una carga positiva."
            )

    @perezoso
    def _ajuste(self) -> float:
        self._exigir_carga("el coeficiente de ajuste")
        return self._buscar_ajuste()

    def _buscar_ajuste(self) -> float:
        cola = self._cola_ligera()
        with retener_avisos():  # De los puntos que se exploran, solo importa la precisión en la raíz.
            raiz = _busqueda.raiz_positiva(
                self._exponente, self._deriva, self._escala, diverge=not (cola.cerrada or cola.duda)
            )
        self.ecuacion_de_ajuste(raiz)
        return raiz

    @perezoso
    def _ajuste_o_cero(self) -> float:
        try:
            with np.errstate(all="ignore"):
                return self._ajuste
        except NoExiste:
            return 0.0

    def _capitales(self, metas: Arreglo, horizonte: float) -> Arreglo:
        """El capital mínimo de cada meta, con su aviso si hace falta."""
        if horizonte == math.inf and self._ruina_segura:
            return np.where(metas < 1, math.inf, 0.0)
        tolerancia, holgura = tolerancia_para(horizonte), _busqueda.holgura_para(metas)
        calculo = self._calculo(horizonte, holgura)
        capitales, errores = _busqueda.capitales(
            lambda u: self._ruina(u, horizonte, calculo, holgura),
            metas,
            self._escala,
            tolerancia,
            self._capital_tipico(horizonte),
        )
        avisar("El capital mínimo", errores.max(), tolerancia, self._causa)
        return capitales
