"""El área bajo la supervivencia de un total, cuando no se puede obtener restando dos excesos."""

import numpy as np

from actuarial._base.tipos import Arreglo, Funcion
from actuarial._base.umbrales import MASA_DESPRECIABLE
from actuarial._numerico.paneles import Paneles, gauss, medir, refinar, repartir_en_celdas
from actuarial._numerico.redondeo import antes
from actuarial._numerico.sustituta import Sustituta, escalera
from actuarial.seguro.agregados._motor.consulta import DERECHA, META, Lado, Respuesta
from actuarial.seguro.agregados._motor.total import Total

#: Aunque la supervivencia traiga más error relativo que este, su área se sigue afinando hasta él.
_PEOR_META = 0.01
#: Hacia la izquierda, los intervalos que siguen a estos son tan estrechos que no hace falta señalarlos.
_INTERVALOS_A_LA_IZQUIERDA = 8


def cola_sin_atomos(total: Total, quiebres: Arreglo) -> Funcion:
    """La supervivencia menos sus escalones, sustituida por polinomios donde se la consulte mucho."""

    def cola(x: Arreglo) -> Arreglo:
        return np.maximum(total.cola(x).valor - total.exacto.escalones.cola(x, DERECHA), 0.0)

    bordes = np.r_[quiebres, escalera(total.geometria.centro, total.geometria.escala)]
    return Sustituta(cola, np.clip(bordes, *total.geometria.soporte), META / 5)


def integrar_cola(total: Total, cola: Funcion, a: Arreglo, b: Arreglo, quiebres: Arreglo) -> Respuesta:
    """La integral de la supervivencia en cada [a, b]. `cola` es la que da `cola_sin_atomos`."""

    def por_celda(bordes: Arreglo, trozos: Arreglo) -> Arreglo:
        cortes = np.searchsorted(bordes, np.column_stack([a, b]).ravel())
        return np.add.reduceat(np.r_[trozos, 0.0], cortes)[::2]

    puntos = np.union1d(a, b)
    bordes = np.union1d(puntos, np.clip(total.atomos.valores, puntos[0], puntos[-1]))
    if not total.con_densidad:
        return Respuesta(*(por_celda(bordes, w * np.diff(bordes)) for w in total.cola(bordes[:-1])))
    escalones = por_celda(bordes, total.exacto.escalones.cola(bordes[:-1], DERECHA) * np.diff(bordes))
    bordes, areas, errores = _area_continua(total, cola, puntos, quiebres)
    return Respuesta(escalones + por_celda(bordes, areas), por_celda(bordes, errores))


def _area_continua(
    total: Total, cola: Funcion, puntos: Arreglo, quiebres: Arreglo
) -> tuple[Arreglo, Arreglo, Arreglo]:
    """Unos bordes que incluyen a los `puntos` y, entre cada dos, el área de la cola sin átomos y su error."""
    geometria, escalones, celda = total.geometria, total.exacto.escalones, np.diff(puntos).min()
    cortes = [puntos[[0, -1]], quiebres]
    for lado in Lado:
        ultimo = int(geometria.intervalos(puntos, lado).max())
        ultimo = ultimo if lado is DERECHA else min(ultimo, _INTERVALOS_A_LA_IZQUIERDA)
        suyos = np.array([geometria.borde(k, lado) for k in range(ultimo + 1)])
        # Junto a un extremo del soporte no hace falta más detalle que el de las celdas.
        cortes.append(suyos[np.abs(suyos - lado.de(geometria.soporte)) > celda])
    bordes = np.unique(np.clip(np.concatenate(cortes), puntos[0], puntos[-1]))

    def heredado(p: Paneles) -> Arreglo:
        return gauss(lambda x: total.cola(x).error, p.a, p.b, 2)

    def con_atomos(p: Paneles) -> Arreglo:
        return p.magnitud + escalones.cola(antes(p.b), DERECHA) * (p.b - p.a)

    def admitido(p: Paneles) -> Arreglo:
        fino = min(celda, geometria.escala) / 16  # Un panel más estrecho pesa poco en su celda.
        return meta * con_atomos(p) * np.maximum(1, fino / (p.b - p.a)) + MASA_DESPRECIABLE

    paneles = medir(cola, bordes[:-1], bordes[1:])
    meta = np.fmax(META, min(heredado(paneles).sum() / con_atomos(paneles).sum(), _PEOR_META))
    paneles = refinar(cola, paneles, admitido)
    bordes, areas, panel = repartir_en_celdas(cola, paneles, puntos)
    totales = areas + escalones.cola(antes(bordes[1:]), DERECHA) * np.diff(bordes)
    relativos = (paneles.error + heredado(paneles)) / con_atomos(paneles)
    return bordes, areas, np.where(totales > 0, relativos[panel] * totales, 0.0)
