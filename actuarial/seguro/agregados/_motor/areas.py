"""El área bajo la supervivencia de un total."""

import numpy as np

from actuarial._base.tipos import Arreglo, Funcion
from actuarial._numerico.paneles import Paneles, gauss, medir, refinar, repartir_en_celdas
from actuarial._numerico.redondeo import antes
from actuarial._numerico.sustituta import Sustituta, escalera
from actuarial.seguro.agregados._motor.ley import LeyTotal

_META = 1e-7


def cola_sin_atomos(ley: LeyTotal, quiebres: Arreglo) -> Funcion:
    """La supervivencia menos sus escalones, sustituida por polinomios donde se la consulte mucho."""

    def cola(x: Arreglo) -> Arreglo:
        return np.maximum(ley.evaluar(x, 1)[0] - ley.exacta.escalones.cola(x, 1), 0.0)

    bordes = np.r_[quiebres, escalera(ley.forma.centro, ley.forma.escala)]
    return Sustituta(cola, np.clip(bordes, *ley.forma.soporte), _META / 5)


def integrar_cola(
    ley: LeyTotal, cola: Funcion, a: Arreglo, b: Arreglo, quiebres: Arreglo
) -> tuple[Arreglo, Arreglo]:
    """La integral de la supervivencia en cada [a, b], sin restar dos excesos, y su error.

    `cola` es la que da `cola_sin_atomos`.
    """
    puntos = np.union1d(a, b)
    bordes = np.union1d(puntos, np.clip(ley.atomos.valores, puntos[0], puntos[-1]))
    if ley.con_densidad:
        escalones = _por_celda(bordes, ley.exacta.escalones.cola(bordes[:-1], 1) * np.diff(bordes), a, b)
        bordes, areas, errores = _area_continua(ley, cola, puntos, quiebres)
        return escalones + _por_celda(bordes, areas, a, b), _por_celda(bordes, errores, a, b)
    areas, errores = np.array(ley.evaluar(bordes[:-1], 1)) * np.diff(bordes)
    return _por_celda(bordes, areas, a, b), _por_celda(bordes, errores, a, b)


def _por_celda(bordes: Arreglo, trozos: Arreglo, a: Arreglo, b: Arreglo) -> Arreglo:
    return np.add.reduceat(np.r_[trozos, 0.0], np.searchsorted(bordes, np.column_stack([a, b]).ravel()))[::2]


def _area_continua(
    ley: LeyTotal, cola: Funcion, puntos: Arreglo, quiebres: Arreglo
) -> tuple[Arreglo, Arreglo, Arreglo]:
    """Unos bordes que incluyen a los `puntos` y, entre cada dos, el área de la cola sin átomos y su error."""
    forma, escalones = ley.forma, ley.exacta.escalones
    hitos = [puntos[[0, -1]], quiebres]
    for lado in (1, -1):
        ultimo = min(int(forma.intervalos(puntos, lado).max()), 1100 if lado > 0 else 8)
        suyos = np.array([forma.borde(k, lado) for k in range(ultimo + 1)])
        # Junto a un extremo del soporte no hace falta más detalle que el de las celdas.
        hitos.append(suyos[np.abs(suyos - forma.soporte[lado > 0]) > np.diff(puntos).min()])
    bordes = np.unique(np.clip(np.concatenate(hitos), puntos[0], puntos[-1]))

    def heredado(paneles: Paneles) -> Arreglo:
        return gauss(lambda x: ley.evaluar(x, 1)[1], paneles.a, paneles.b, 2)

    def con_atomos(paneles: Paneles) -> Arreglo:
        return paneles.magnitud + escalones.cola(antes(paneles.b), 1) * (paneles.b - paneles.a)

    fino = min(np.diff(puntos).min(), forma.escala) / 16  # Un panel más estrecho pesa poco en su celda.
    paneles = medir(cola, bordes[:-1], bordes[1:])
    meta = np.fmax(_META, min(heredado(paneles).sum() / con_atomos(paneles).sum(), 1e-2))
    paneles = refinar(
        cola, paneles, lambda p: meta * con_atomos(p) * np.maximum(1, fino / (p.b - p.a)) + 1e-300
    )
    bordes, areas, panel = repartir_en_celdas(cola, paneles, puntos)
    totales = areas + escalones.cola(antes(bordes[1:]), 1) * np.diff(bordes)
    relativos = (paneles.error + heredado(paneles)) / con_atomos(paneles)
    return bordes, areas, np.where(totales > 0, relativos[panel] * totales, 0.0)
