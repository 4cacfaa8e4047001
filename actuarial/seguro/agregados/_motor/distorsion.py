r"""La esperanza distorsionada de un total discreto con demasiados átomos para recorrerlos.

Suavizar los átomos mueve mucho la supervivencia junto a cada uno, pero casi nada su integral: el error de
$\int g(S)$ es de segundo orden. Se calcula con dos mallas de Fourier, y el error es su diferencia.
"""

import itertools
import math

import numpy as np

from actuarial._base.tipos import TOL_AGREGADO, Arreglo, Funcion
from actuarial._base.umbrales import MAXIMO_EXPLORADO
from actuarial._numerico.cuadratura import Estimacion
from actuarial.seguro.agregados._motor.consulta import DERECHA, IZQUIERDA, META, Lado
from actuarial.seguro.agregados._motor.total import Total

#: Las mallas que se prueban, hasta que dos seguidas concuerdan.
_CELDAS = (2**13, 2**15, 2**17, 2**19)
#: Un periodo mide al menos dos intervalos y el filtro deja un cuarto de las frecuencias: con un punto por
#: cada tantas celdas, la regla del punto medio integra exactamente el resto suavizado.
_CELDAS_POR_PUNTO = 4
#: Cada intervalo se recorre en tantos tramos, para parar en cuanto la cola deja de pesar.
_TRAMOS = 4


def esperanza_distorsionada(total: Total, de_S: Funcion, de_F: Funcion) -> Estimacion:
    """c + ∫ de_S(S) a la derecha del centro c − ∫ de_F(F) a su izquierda."""
    centro, previo = total.geometria.centro, math.nan
    for celdas in _CELDAS:
        suave, puntos = total.suavizado(celdas), celdas // _CELDAS_POR_PUNTO
        encima, debajo = _area(suave, de_S, DERECHA, puntos), _area(suave, de_F, IZQUIERDA, puntos)
        valor = centro + encima - debajo
        estimacion = Estimacion(valor, abs(valor - previo), abs(centro) + encima + debajo)
        if estimacion.relativo <= TOL_AGREGADO / 2:
            break
        previo = valor
    return estimacion


def _area(total: Total, altura: Funcion, lado: Lado, puntos: int) -> float:
    """La integral de la altura de una cola, del centro hacia afuera."""
    geometria, atomos, area = total.geometria, total.exacto.atomos.valores, 0.0
    for k in itertools.count():
        desde, hasta = geometria.borde(k, lado), geometria.borde(k + 1, lado)
        if desde == hasta:
            break
        # Los intervalos estrechos que hay junto a un extremo pesan poco, y les bastan menos puntos.
        cuantos = math.ceil(puntos / _TRAMOS * min(abs(hasta - desde) / geometria.escala, 1.0)) + 16
        for a, b in itertools.pairwise(np.linspace(desde, hasta, _TRAMOS + 1)):
            x = np.union1d(
                np.linspace(a, b, cuantos + 1), atomos[(atomos > min(a, b)) & (atomos < max(a, b))]
            )
            colas = np.minimum(total.cola((x[:-1] + x[1:]) / 2, lado).valor, 1.0)
            area += float(altura(colas) @ np.diff(x))
            if _lo_que_falta(total, altura, lado, np.array([b])) <= META / 100 * max(
                area, abs(geometria.centro)
            ):
                return area
    return area


def _lo_que_falta(total: Total, altura: Funcion, lado: Lado, x: Arreglo) -> float:
    """El orden de magnitud del área desde x. El exceso medio delata a una masa diminuta pero lejana."""
    geometria, cola = total.geometria, np.minimum(total.cola(x, lado).valor, 1.0)
    if not cola[0]:
        return 0.0
    largo = abs(lado.de(geometria.soporte) - x[0])
    if lado is DERECHA:
        largo = min(largo, x[0] - geometria.centro + total.exceso(x).valor[0] / cola[0])
    return float(altura(cola)[0] * min(largo, MAXIMO_EXPLORADO))
