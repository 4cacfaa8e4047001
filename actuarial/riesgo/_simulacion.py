"""Simulación del excedente por bloques: la memoria no crece con el horizonte ni con las trayectorias."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from actuarial._base.errores import ParametroInvalido
from actuarial._base.tipos import Arreglo
from actuarial._numerico.progreso import progreso
from actuarial.riesgo.resultados import SimulacionDeRuina, TrayectoriaDelExcedente, clopper_pearson

CELDAS_POR_BLOQUE = 2**17
FILAS_POR_LOTE = 2**13
MAXIMO_DE_SINIESTROS = 1e10
MAXIMO_DE_TRAYECTORIAS = 1e8
MAXIMO_POR_TRAYECTORIA = 1e7
#: Un excedente negativo por menos de esta fracción del dinero ingresado es un cero mal redondeado.
HOLGURA = 1e-12


def limitar(cantidad: float, maximo: float, que: str, remedio: str) -> None:
    """Rechaza un trabajo que pasa de su límite, antes de empezarlo."""
    if cantidad > maximo:
        raise ParametroInvalido(f"Harían falta {cantidad:.3g} {que}, y el límite es {maximo:.0e}. {remedio}")


class Excedente(NamedTuple):
    """Lo que hace falta de un modelo de ruina para simularlo."""

    prima: float
    #: Siniestros, o periodos, por unidad de tiempo.
    frecuencia: float
    por_periodos: bool
    #: La reclamación anterior a la primera.
    estado_inicial: float
    #: Dadas la última reclamación de cada trayectoria y cuántas más se quieren, las esperas y los pagos.
    avanzar: Callable[[Arreglo, int, "np.random.Generator"], tuple[Arreglo, Arreglo]]


def trayectoria(
    modelo: Excedente, u: float, horizonte: float, rng: "np.random.Generator"
) -> TrayectoriaDelExcedente:
    """Una trayectoria completa."""
    esperados = modelo.frecuencia * horizonte
    limitar(esperados, MAXIMO_POR_TRAYECTORIA, "siniestros o periodos", "Acorta el horizonte.")
    instantes, pagos, estado = np.zeros(1), np.zeros(1), np.full(1, modelo.estado_inicial)
    while instantes[-1] <= horizonte:
        esperas, nuevos = modelo.avanzar(estado, int(esperados + 3 * math.sqrt(esperados)) + 1, rng)
        instantes = np.concatenate([instantes, instantes[-1] + np.cumsum(esperas[0])])
        pagos, estado = np.concatenate([pagos, nuevos[0]]), nuevos[:, -1]
    tiempos, pagos = instantes[instantes <= horizonte], pagos[instantes <= horizonte]
    pagado, ingresos = np.cumsum(pagos), u + modelo.prima * tiempos
    valores = ingresos - pagado
    caidas = np.flatnonzero(valores < -HOLGURA * ingresos)
    ruina, deficit = (
        (float(tiempos[caidas[0]]), float(-valores[caidas[0]])) if caidas.size else (math.inf, 0.0)
    )
    if not modelo.por_periodos:
        tiempos = np.append(np.repeat(tiempos, 2)[1:], horizonte)
        valores = u + modelo.prima * tiempos - np.repeat(pagado, 2)
    return TrayectoriaDelExcedente(tiempos, valores, pagos[1:], ruina, deficit)


def simular(
    modelo: Excedente, u: float, horizonte: float, trayectorias: int, rng: "np.random.Generator"
) -> SimulacionDeRuina:
    """Simula cada trayectoria hasta la ruina o el horizonte."""
    esperados = modelo.frecuencia * horizonte
    limitar(trayectorias, MAXIMO_DE_TRAYECTORIAS, "trayectorias", "Pide menos trayectorias.")
    limitar(
        trayectorias * esperados,
        MAXIMO_DE_SINIESTROS,
        "siniestros o periodos",
        "Acorta el horizonte o pide menos trayectorias.",
    )
    cuantos = min(10, trayectorias) if esperados <= 1e5 else 0
    caminos = tuple(trayectoria(modelo, u, horizonte, rng) for _ in range(cuantos))
    tiempos = [np.array([c.tiempo_de_ruina for c in caminos if c.deficit])]
    deficits = [np.array([c.deficit for c in caminos if c.deficit])]

    with progreso(trayectorias) as informar:
        for hechas in range(cuantos, trayectorias, FILAS_POR_LOTE):
            lote = min(FILAS_POR_LOTE, trayectorias - hechas)
            reloj, pagado, estado = np.zeros(lote), np.zeros(lote), np.full(lote, modelo.estado_inicial)
            while reloj.size:
                faltan = math.ceil(modelo.frecuencia * (horizonte - reloj.mean()))
                esperas, pagos = modelo.avanzar(
                    estado, max(1, min(faltan, CELDAS_POR_BLOQUE // reloj.size)), rng
                )
                instantes = reloj[:, None] + np.cumsum(esperas, axis=1)
                acumulado = pagado[:, None] + np.cumsum(pagos, axis=1)
                ingresos = u + modelo.prima * instantes
                cae = (acumulado > ingresos * (1 + HOLGURA)) & (instantes <= horizonte)
                arruinada = cae.any(axis=1)
                donde = np.flatnonzero(arruinada), cae[arruinada].argmax(axis=1)
                tiempos.append(instantes[donde])
                deficits.append(acumulado[donde] - ingresos[donde])
                sigue = ~arruinada & (instantes[:, -1] < horizonte)
                reloj, pagado, estado = instantes[sigue, -1], acumulado[sigue, -1], pagos[sigue, -1]
                informar(hechas + lote - float((1 - reloj / horizonte).sum()))

    ruinas = sum(parte.size for parte in tiempos)
    inferior, superior = clopper_pearson(ruinas, trayectorias, 0.95)
    return SimulacionDeRuina(
        ruinas / trayectorias,
        (float(inferior), float(superior)),
        ruinas,
        trayectorias,
        np.concatenate(tiempos),
        np.concatenate(deficits),
        caminos,
    )
