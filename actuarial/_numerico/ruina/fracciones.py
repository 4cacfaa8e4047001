"""Fracciones parciales de la ruina cuando los montos son una mezcla de exponenciales."""

import numpy as np

from actuarial._base.tipos import Arreglo


def raices_entre_polos(pesos: Arreglo, polos: Arreglo, nivel: float) -> tuple[Arreglo, Arreglo]:
    r"""Las raíces de $\sum_j w_j\,r/(\beta_j-r)=$ `nivel`, con pesos positivos y polos crecientes.

    Hay una antes del primer polo y una entre cada dos. Cada una se busca como distancia al extremo
    más cercano de su intervalo, así que $\beta_j-r$ conserva sus cifras aunque sea minúsculo.

    Returns:
        Las raíces, y la matriz de las diferencias $\beta_j-r_i$.
    """
    izquierdos = np.concatenate([[0], polos[:-1]])
    mitad = (polos - izquierdos) / 2
    centro = (izquierdos + mitad)[:, None]
    a_la_izquierda = (centro / (polos - centro)) @ pesos > nivel
    origen = np.where(a_la_izquierda, izquierdos, polos)
    signo = np.where(a_la_izquierda, 1.0, -1.0)
    separacion = polos - origen[:, None]

    # Los flotantes positivos se ordenan como sus bits: 11 cortes en 64 partes agotan los 63 bits.
    baja, alta = np.zeros(polos.size, dtype=np.int64), mitad.view(np.int64)
    filas, cortes = np.arange(polos.size), np.arange(1, 65)
    for _ in range(11):
        salto = (alta - baja + 63) // 64
        bits = np.minimum(baja[:, None] + salto[:, None] * cortes, alta[:, None])
        d = signo[:, None] * bits.view(float)
        valor = (origen[:, None] + d) * ((1 / (separacion[:, None, :] - d[:, :, None])) @ pesos)
        pasada = signo[:, None] * (valor - nivel) >= 0
        pasada[:, -1] = True
        primera = pasada.argmax(axis=1)
        baja, alta = baja + salto * primera, bits[filas, primera]
    d = signo * alta.view(float)
    return origen + d, separacion - d[:, None]


def fracciones_parciales(pesos: Arreglo, tasas: Arreglo, carga: float) -> tuple[Arreglo, Arreglo]:
    r"""Los $C_i$ y los $r_i$ de $\psi(u)=\sum_i C_ie^{-r_iu}$, dada la mezcla que forma $L_1$.

    Los exponentes resuelven $M_{L_1}(r)=1+\theta$, y $C_i=\theta/(r_iM_{L_1}'(r_i))$.
    """
    with np.errstate(all="ignore"):
        raices, diferencias = raices_entre_polos(pesos, tasas, carga)
        return carga / ((raices[:, None] / diferencias * (tasas / diferencias)) @ pesos), raices


def mezcla_de_la_ruina(coeficientes: Arreglo, exponentes: Arreglo) -> tuple[Arreglo, Arreglo]:
    r"""El problema inverso: los pesos y las tasas de los montos, dada $\psi(u)=\sum_i C_ie^{-r_iu}$.

    Las tasas son los ceros de $M_L(r)=1+\sum_i C_i\,r/(r_i-r)$; en $s=1/r$ es la ecuación de
    `raices_entre_polos`.
    """
    polos = 1 / exponentes[::-1]
    with np.errstate(all="ignore"):
        medias, diferencias = raices_entre_polos(coeficientes[::-1].copy(), polos, 1 - coeficientes.sum())
    pesos = 1 / ((medias[:, None] ** 2 * polos / diferencias**2) @ coeficientes[::-1])
    return (pesos / pesos.sum())[::-1], 1 / medias[::-1]
