"""La proyección del excedente a varios años, por simulación."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from actuarial._base import validacion as v
from actuarial._base.errores import ParametroInvalido
from actuarial._base.llamadas import con_ayuda
from actuarial._base.tabla import TablaDeResultados
from actuarial._base.tipos import Arreglo, Semilla, Valores
from actuarial.aplicaciones._informe import Informe
from actuarial.probabilidad import BinomialNegativa, Distribucion, Gamma, PoissonMixta
from actuarial.riesgo.resultados import clopper_pearson
from actuarial.seguro import Cobertura, ModeloColectivo

#: Los excedentes que se guardan ocupan 160 MB.
MAXIMO_DE_CELDAS = 2e7
#: Simularlos ya lleva minutos.
MAXIMO_DE_SINIESTROS = 1e9
#: Un lote de este tamaño cabe en la memoria caché.
_SINIESTROS_POR_LOTE = 2**17
#: Un excedente negativo por menos de esta fracción del dinero movido es un cero mal redondeado.
_HOLGURA = 1e-12
#: Unas capas contiguas pueden sumar, por redondeo, esta fracción más que el siniestro.
_SOLAPE_ADMITIDO = 1e-9


class Proyeccion(Informe):
    """El resultado de `proyectar`. Cada arreglo tiene un valor por año, empezando por el año 0.

    Attributes:
        anios: 0, 1, 2…
        excedentes: El excedente al cierre de cada año, con una fila por trayectoria. Una trayectoria
            insolvente deja de operar y conserva su déficit.
        insolvencia: La probabilidad de haber caído en insolvencia hasta cada año, inclusive.
        intervalo: Los extremos de su intervalo de confianza al 95 % (Clopper y Pearson). Solo mide el error
            de la simulación, no el del modelo.

    Examples:
        >>> from actuarial import Constante, proyectar
        >>> proyeccion = proyectar(Constante(120), capital=30, prima=100, anios=2)
        >>> print(proyeccion)
        año   p5  mediana  p95  insolvencia   intervalo 95 %
          0   30       30   30       0.0000  0.0000 a 0.0000
          1   10       10   10       0.0000  0.0000 a 0.0004
          2  -10      -10  -10       1.0000  0.9996 a 1.0000
    """

    def __init__(self, excedentes: Arreglo) -> None:
        self.excedentes = excedentes
        self.anios = np.arange(excedentes.shape[1])
        insolventes = np.count_nonzero(excedentes < 0, axis=0)
        self.insolvencia = insolventes / len(excedentes)
        inferior, superior = clopper_pearson(insolventes, len(excedentes), 0.95)
        self.intervalo = (inferior, np.where(self.anios > 0, superior, 0.0))
        for arreglo in (self.excedentes, self.anios, self.insolvencia, *self.intervalo):
            arreglo.flags.writeable = False

    def percentiles(self, niveles: Valores = (0.05, 0.5, 0.95)) -> Arreglo:
        """Los cuantiles del excedente: una fila por nivel, y una columna por año.

        Args:
            niveles: Uno o varios, entre 0 y 1.

        Examples:
            >>> from actuarial import Constante, proyectar
            >>> proyeccion = proyectar(Constante(90), capital=50, prima=100, anios=2)
            >>> proyeccion.percentiles(0.5).tolist()
            [50.0, 60.0, 70.0]
        """
        return np.quantile(
            self.excedentes, v.probabilidades("niveles", niveles), axis=0, method="inverted_cdf"
        )

    def columnas(self) -> dict[str, Arreglo]:
        """Las columnas que muestra `print`, listas para `pandas.DataFrame`.

        Examples:
            >>> from actuarial import Constante, proyectar
            >>> list(proyectar(Constante(90), capital=50, prima=100, anios=2).columnas())
            ['anio', 'p5', 'mediana', 'p95', 'insolvencia', 'inferior', 'superior']
        """
        nombres = ("anio", "p5", "mediana", "p95", "insolvencia", "inferior", "superior")
        return dict(
            zip(nombres, (self.anios, *self.percentiles(), self.insolvencia, *self.intervalo), strict=True)
        )

    def _tabla(self) -> TablaDeResultados:
        bandas = self.percentiles()
        decimales = 0 if (bandas % 1 == 0).all() else max(0, 3 - int(np.log10(np.abs(bandas).max())))
        montos = dict(zip(("p5", "mediana", "p95"), bandas, strict=True))
        intervalos = [f"{a:.4f} a {b:.4f}" for a, b in zip(*self.intervalo, strict=True)]
        return TablaDeResultados(  # el espacio alinea el último rótulo a la derecha, como los demás
            {"año": self.anios, **montos, "insolvencia": self.insolvencia, " intervalo 95 %": intervalos},
            formatos=dict.fromkeys(montos, f".{decimales}f") | {"insolvencia": ".4f"},
        )


def _por_anio(nombre: str, valor: Valores, cuantos: int) -> Arreglo:
    numeros = v.finitos(nombre, valor)
    if numeros.ndim and numeros.shape != (cuantos,):
        raise v.invalido(nombre, numeros, f"ser un número o una lista de {cuantos}")
    return np.broadcast_to(numeros, cuantos)


def _tasas(nombre: str, valor: Valores, cuantos: int) -> Arreglo:
    tasas = _por_anio(nombre, valor, cuantos)
    if (malas := tasas[(tasas <= -1) | (tasas >= 2)]).size:
        remedio = f"Si es un porcentaje, escribe {malas[0] / 100:.12g}." if -100 < malas[0] < 200 else ""
        raise v.invalido(nombre, malas[0], "ser una tasa anual mayor que -1 y menor que 2", remedio)
    return tasas


def _importes(nombre: str, valor: Valores, indice: Arreglo) -> Arreglo:
    """Un importe por año: los que se dan o, si es uno solo, el del primer año con su crecimiento."""
    dados = v.arreglo(nombre, valor)
    importes = _por_anio(nombre, dados, indice.size)
    v.no_negativo(nombre, importes.min())
    return importes if dados.ndim else importes * indice


def _contratos(nombre: str, valor: Any) -> list[Cobertura]:
    contratos = [] if valor is None else list(valor) if isinstance(valor, list | tuple) else [valor]
    for contrato in contratos:
        if not isinstance(contrato, Cobertura):
            ejemplo = "Por ejemplo: Cobertura.capa(prioridad=20, capacidad=80)."
            raise v.invalido(nombre, contrato, "ser una Cobertura o una lista de ellas", ejemplo)
        if contrato.inflacion:
            raise v.invalido(
                nombre, contrato, "ir sin inflación propia", "Ponla en proyectar(inflacion=...)."
            )
    return contratos


def _retener(montos: Arreglo, contratos: list[Cobertura]) -> Arreglo:
    if not contratos:
        return montos
    cedido = sum(contrato.pago(montos) for contrato in contratos)
    if (cedido > np.maximum(montos, 0) * (1 + _SOLAPE_ADMITIDO)).any():
        raise ParametroInvalido("Los contratos de reaseguro se solapan: juntos pagan más que el siniestro.")
    return montos - cedido


def _intensidad(reclamaciones: Distribucion) -> Distribucion:
    """La distribución del nivel: la media de la Poisson que mezcla la frecuencia."""
    N = reclamaciones.frecuencia if isinstance(reclamaciones, ModeloColectivo) else None
    if isinstance(N, PoissonMixta):
        return N.intensidad
    if isinstance(N, BinomialNegativa) and N.p < 1:
        return Gamma(forma=N.r, escala=(1 - N.p) / N.p)
    raise ParametroInvalido(
        'nivel="persistente" pide un ModeloColectivo cuya frecuencia tenga un nivel incierto: una '
        "BinomialNegativa o una PoissonMixta."
    )


def _retenido_anual(
    modelo: Distribucion,
    niveles: Arreglo | None,
    factor: float,
    contratos: list[Cobertura],
    trayectorias: int,
    rng: "np.random.Generator",
) -> Arreglo:
    """Un año de cada trayectoria. El azar que consume no depende del reaseguro ni de la inflación."""
    if not isinstance(modelo, ModeloColectivo):
        return factor * modelo.rvs(trayectorias, random_state=rng)
    conteos = (
        modelo.frecuencia.rvs(trayectorias, random_state=rng) if niveles is None else rng.poisson(niveles)
    )
    finales = np.cumsum(conteos).astype(np.int64)
    totales = np.zeros(trayectorias)
    for desde in range(0, finales[-1], _SINIESTROS_POR_LOTE):
        hasta = min(desde + _SINIESTROS_POR_LOTE, int(finales[-1]))
        retenidos = _retener(factor * modelo.severidad.rvs(hasta - desde, random_state=rng), contratos)
        primera, ultima = np.searchsorted(finales, [desde, hasta - 1], side="right")
        cuantos = np.diff(np.minimum(finales[primera : ultima + 1], hasta), prepend=desde)
        totales[primera : ultima + 1] += np.bincount(np.repeat(np.arange(cuantos.size), cuantos), retenidos)
    return totales


@con_ayuda
def proyectar(
    reclamaciones: Distribucion,
    *,
    capital: float,
    prima: Valores,
    anios: int,
    crecimiento: Valores = 0,
    inflacion: Valores = 0,
    gastos: Valores = 0,
    interes: Valores = 0,
    reaseguro: Cobertura | Sequence[Cobertura] | None = None,
    reaseguro_agregado: Cobertura | Sequence[Cobertura] | None = None,
    prima_de_reaseguro: Valores = 0,
    nivel: str = "anual",
    trayectorias: int = 10_000,
    random_state: Semilla = None,
) -> Proyeccion:
    r"""Simula el excedente de una aseguradora, año por año.

    La prima $P_t$, los gastos y la prima de reaseguro $R_t$ se mueven al empezar el año, y los siniestros
    retenidos $S_t$ se pagan al cerrarlo:

    $$U_t=\bigl(U_{t-1}+(1-g)P_t-R_t\bigr)(1+i)-S_t.$$

    Hay insolvencia si $U_t<0$. Sin crecimiento, inflación, gastos, interés ni reaseguro, es el modelo de
    `RuinaDiscreta`. Con la misma semilla, dos programas de reaseguro se enfrentan a los mismos siniestros.
    Admite hasta 20 millones de años simulados y mil millones de siniestros.

    Args:
        reclamaciones: El total del primer año, antes del reaseguro.
        capital: El excedente inicial.
        prima: La del primer año, o una lista con la de cada año.
        anios: Cuántos se proyectan.
        crecimiento: Cuánto suben cada año, desde el segundo, la prima y la de reaseguro dadas como un solo
            número. Es una subida de tarifa: el número de siniestros no cambia.
        inflacion: Cuánto suben cada año los siniestros, desde el segundo. Las prioridades y las capacidades
            del reaseguro no se indexan. Como `crecimiento`, es una tasa o una lista de `anios - 1`.
        gastos: La fracción de la prima que se gasta: una, o una por año.
        interes: El rendimiento de los fondos: una tasa, o una por año.
        reaseguro: Lo que paga el reasegurador de cada siniestro, sin límite de reinstalaciones. Si son
            varias capas, cada una se aplica al siniestro entero. Exige un `ModeloColectivo`.
        reaseguro_agregado: Lo que paga del total que queda retenido en el año.
        prima_de_reaseguro: El costo de todo el reaseguro en el primer año, o una lista con el de cada año.
        nivel: Una frecuencia `BinomialNegativa` o `PoissonMixta` es una Poisson cuya media, el nivel, es
            incierta. Con `"anual"` se sortea de nuevo cada año, y los años son independientes. Con
            `"persistente"` se sortea una vez por trayectoria: cada año tiene la misma distribución que
            antes, pero los malos vienen seguidos.
        trayectorias: Cuántos futuros se simulan.
        random_state: La semilla.

    Examples:
        >>> from actuarial import Constante, proyectar
        >>> proyeccion = proyectar(
        ...     Constante(70), capital=20, prima=100, anios=1, gastos=0.2, interes=0.05
        ... )
        >>> print(f"{proyeccion.percentiles(0.5)[1]:.2f}")
        35.00
    """
    if not isinstance(reclamaciones, Distribucion):
        ejemplo = "Por ejemplo: ModeloColectivo(Poisson(200), ajuste.distribucion)."
        raise v.invalido("reclamaciones", reclamaciones, "ser la distribución del total anual", ejemplo)
    capital = v.no_negativo("capital", capital)
    anios, trayectorias = v.entero("anios", anios, minimo=1), v.entero("trayectorias", trayectorias, minimo=1)
    por_anio = reclamaciones.frecuencia.mean() if isinstance(reclamaciones, ModeloColectivo) else 1
    if anios * trayectorias > MAXIMO_DE_CELDAS or anios * trayectorias * por_anio > MAXIMO_DE_SINIESTROS:
        raise ParametroInvalido(
            f"anios={anios} y trayectorias={trayectorias} piden {anios * trayectorias:.3g} años simulados y "
            f"{anios * trayectorias * por_anio:.3g} siniestros; los límites son {MAXIMO_DE_CELDAS:.0e} y "
            f"{MAXIMO_DE_SINIESTROS:.0e}. Pide menos trayectorias."
        )
    tarifas = np.cumprod(np.append(1, 1 + _tasas("crecimiento", crecimiento, anios - 1)))
    precios = np.cumprod(np.append(1, 1 + _tasas("inflacion", inflacion, anios - 1)))
    rendimientos = 1 + _tasas("interes", interes, anios)
    gastado = v.probabilidades("gastos", _por_anio("gastos", gastos, anios))
    netas = _importes("prima", prima, tarifas) * (1 - gastado)
    netas -= _importes("prima_de_reaseguro", prima_de_reaseguro, tarifas)
    por_siniestro = _contratos("reaseguro", reaseguro)
    agregado = _contratos("reaseguro_agregado", reaseguro_agregado)
    if por_siniestro and not isinstance(reclamaciones, ModeloColectivo):
        raise ParametroInvalido(
            "reaseguro se aplica a cada siniestro, así que reclamaciones debe ser un ModeloColectivo. Para "
            "aplicarlo al total del año, usa reaseguro_agregado."
        )

    rng = v.generador(random_state)
    persiste = v.opcion("nivel", nivel, ("anual", "persistente")) == "persistente"
    niveles = _intensidad(reclamaciones).rvs(trayectorias, random_state=rng) if persiste else None
    excedentes, movido = np.full((trayectorias, anios + 1), capital), capital
    for t in range(anios):
        siniestros = _retener(
            _retenido_anual(reclamaciones, niveles, precios[t], por_siniestro, trayectorias, rng), agregado
        )
        nuevos = (excedentes[:, t] + netas[t]) * rendimientos[t] - siniestros
        movido = (movido + abs(netas[t])) * rendimientos[t]
        nuevos[(nuevos < 0) & (nuevos >= -_HOLGURA * movido)] = 0
        excedentes[:, t + 1] = np.where(excedentes[:, t] < 0, excedentes[:, t], nuevos)
    return Proyeccion(excedentes)
