"""Las tablas año por año de una póliza o de una cartera."""

import bisect
import math
from collections.abc import Callable

import numpy as np

from actuarial._base.tabla import TablaDeResultados
from actuarial._base.tipos import Arreglo, Valores
from actuarial.vida._cartera import Cartera
from actuarial.vida._clases import clases
from actuarial.vida._pagos import INSTANTE, Muerte, dotal_puro
from actuarial.vida.base_tecnica import MAXIMO_DE_FILAS, MINIMO_DE_VIVOS

#: Pólizas por años que se calculan de una vez; acota la memoria.
_CELDAS_POR_LOTE = 1_000_000
Columnas = dict[str, Valores]


def tabla_de_flujos(cartera: Cartera, t: Arreglo, forma: tuple[int, ...]) -> TablaDeResultados:
    """Véase `PolizaDeVida.flujos`."""
    columnas = _por_anios(cartera, t, forma, lambda anios: _flujos(cartera, t, anios))
    columnas["neto"] = columnas["primas"] - sum(
        columnas[c] for c in ("gastos", "muerte", "renta", "supervivencia")
    )
    return _tabla(columnas, cartera)


def tabla_anual(cartera: Cartera, forma: tuple[int, ...]) -> TablaDeResultados:
    """Véase `PolizaDeVida.tabla`."""
    al_emitir = np.zeros(())

    def del_lote(anios: Arreglo) -> Columnas:
        flujos = _flujos(cartera, al_emitir, anios)
        peso = flujos["vigentes"] if forma else 1
        return flujos | {
            nombre: np.where(peso > 0, x * peso, 0) for nombre, x in _valores(cartera, anios).items()
        }

    columnas = _por_anios(cartera, al_emitir, forma, del_lote)
    rubros = {concepto.rubro for concepto in cartera.contrato.conceptos}
    nulas = {"muerte", "renta", "supervivencia"} - rubros | (
        set() if rubros & {"gastos", "comisiones"} else {"gastos"}
    )
    return _tabla({nombre: x for nombre, x in columnas.items() if nombre not in nulas}, cartera)


def _tabla(columnas: Columnas, cartera: Cartera) -> TablaDeResultados:
    """El dinero lleva centavos, o más decimales si las sumas son de pocas unidades."""
    mayor = max(
        np.max(concepto.factor) * (concepto.por_anio is None) for concepto in cartera.contrato.conceptos
    )
    mayor = max(mayor, np.abs(columnas["primas"]).max())
    dinero = ".2f" if mayor >= 100 else ".5f"
    return TablaDeResultados(
        columnas, formatos=dict.fromkeys(list(columnas)[2:], dinero) | {"vigentes": ".5f"}
    )


def _por_anios(
    cartera: Cartera, t: Arreglo, forma: tuple[int, ...], calcular: Callable[[Arreglo], Columnas]
) -> Columnas:
    """Suma sobre las pólizas, año por año. `calcular` recibe los años en un eje más, el primero."""
    with np.errstate(all="ignore"):
        anios, lotes = np.arange(_cuantos_anios(cartera, t)), []
        por_lote = max(_CELDAS_POR_LOTE // math.prod(forma), 1)
        for lote in np.split(anios, anios[por_lote::por_lote]):
            columnas = calcular(lote.reshape(-1, *[1] * len(forma)).astype(float))
            completas = {nombre: np.broadcast_to(x, (lote.size, *forma)) for nombre, x in columnas.items()}
            lotes.append({nombre: x.reshape(lote.size, -1).sum(axis=1) for nombre, x in completas.items()})
    return {"t": anios} | {nombre: np.concatenate([lote[nombre] for lote in lotes]) for nombre in lotes[0]}


def _cuantos_anios(cartera: Cartera, t: Arreglo) -> int:
    """Los aniversarios, desde `t`, en que alguna póliza puede seguir en vigor o vencer."""
    fechas, clase, _ = cartera.contrato
    (cual, t), _ = clases(clase, t)
    edad, falta = fechas.edad[cual] + t, fechas.fin[cual] - t

    def queda_alguna(anio: int) -> bool:
        siguen = dotal_puro(cartera.modelo, 0, edad, np.array(float(anio))) >= MINIMO_DE_VIVOS
        return bool((siguen & (anio <= falta + INSTANTE)).any())

    return max(bisect.bisect_left(range(MAXIMO_DE_FILAS), True, key=lambda anio: not queda_alguna(anio)), 1)


def _flujos(cartera: Cartera, t: Arreglo, anios: Arreglo) -> Columnas:
    fechas, clase, _ = cartera.contrato
    esperado = cartera.contrato.valorar(cartera.modelo, 0, t, t + anios, t + anios + 1)
    (cual, desde, despues), fila = clases(clase, t, anios)
    vigentes = dotal_puro(cartera.modelo, 0, fechas.edad[cual] + desde, despues)
    return {
        "vigentes": (vigentes * (desde + despues <= fechas.fin[cual] + INSTANTE))[fila],
        "primas": cartera.prima * esperado.primas,
        "gastos": esperado.gastos + cartera.prima * esperado.comisiones,
        "muerte": esperado.muerte,
        "renta": esperado.renta,
        "supervivencia": esperado.supervivencia,
    }


def _valores(cartera: Cartera, t: Arreglo) -> Columnas:
    """La reserva, la suma en riesgo y la suma saldada de cada póliza en vigor."""
    contrato, futuro, reserva = cartera.contrato, cartera.valorar(t), cartera.prospectiva(t)
    fin = contrato.calendario.fin[contrato.clase]
    al_morir = sum(contrato.monto_del_anio(c, t) for c in contrato.conceptos if isinstance(c.pago, Muerte))
    con_vivos = contrato.calendario.edad[contrato.clase] + t + 1 < cartera.modelo.edades[1]
    al_final = np.where(con_vivos, cartera.prospectiva(np.minimum(t + 1, fin)), 0)
    # Saldar es reducir todos los beneficios en la proporción que la reserva paga, tras los gastos fijos.
    proporcion = np.where(
        futuro.beneficios > 0, np.maximum(reserva - futuro.gastos, 0) / futuro.beneficios, 0
    )
    return {
        "reserva": reserva,
        "en_riesgo": np.where(t < fin - INSTANTE, al_morir - al_final, 0),
        "saldada": proporcion * _suma_asegurada(cartera, t),
    }


def _suma_asegurada(cartera: Cartera, t: Arreglo) -> Arreglo:
    """La suma por muerte del año, o del primero cubierto; si no hay, la de supervivencia o la renta."""
    contrato, suma = cartera.contrato, np.zeros(())
    for rubro in ("muerte", "supervivencia", "renta"):
        for concepto in (c for c in contrato.conceptos if c.rubro == rubro):
            primero = np.floor(contrato.de_las_clases(concepto.desde)[contrato.clase] + INSTANTE)
            suma = np.where(suma > 0, suma, contrato.monto_del_anio(concepto, np.maximum(t, primero)))
    return suma
