"""Cuál de las series de un archivo es la tabla: lo tienen que decir su nombre y su contenido."""

import re

import numpy as np

from actuarial._base.errores import ArchivoInvalido
from actuarial._lectura.celdas import clave, enumerar
from actuarial._lectura.soa import ficha
from actuarial.biometria._lector.nombres import FUNCIONES, SEXOS, con_ele_mayuscula, contiene, desfase, papel
from actuarial.biometria._lector.series import Contenido, Serie
from actuarial.biometria._lector.valores import ESCALAS, forma, q_segun_lx

# Junto a «qx», otra como «qx_calculado» es un auxiliar, pero «qx_mujeres» es otra tabla.
_AUXILIAR = r"calculad|diferencia|\b(dif|diff|error|log|ln)\b"
_MEJORA = r"mejora|improvement|projection scale|reduction factor|\b(aa ?[xy]?|trend|tendencia|lambda)\b"
_COCIENTE_ENTRE_TABLAS = 4  # En casi todas las edades, las q de dos poblaciones distan menos.


def _es_auxiliar(serie: Serie) -> bool:
    return bool(re.search(_AUXILIAR, clave(serie.columna.nombre)))


def _es_mejora(contenido: Contenido, serie: Serie) -> bool:
    """Si son factores de mejora: lo declara la ficha, o lo sugiere el nombre y no tienen forma de tabla."""
    if re.search(_MEJORA, clave(ficha(contenido.cuadro.titulos, "Content Type"))):
        return True
    return bool(re.search(_MEJORA, clave(serie.columna.nombre))) and not forma(serie.aproximada())


def _es_otra_tabla(otra: Serie, serie: Serie) -> bool:
    """Si una serie de función desconocida es del tamaño de la hallada, y cierra como ella o es de un sexo."""
    if otra.de_edad != serie.de_edad:
        return forma(otra.aproximada()) is not None
    x, y = otra.aproximada(), serie.aproximada()
    if not forma(x) or forma(x) != forma(y):
        return False
    mismo_extremo = np.nanmax(x) == np.nanmax(y) and (forma(x) == "lx" or np.nanmax(x) in ESCALAS)
    if forma(x) == "lx":
        x, y = q_segun_lx(x), q_segun_lx(y)
    ambas = (x > 0) & (y > 0)
    distancias = np.abs(np.log(x[ambas] / y[ambas]))
    es_copia = (distancias < 0.01).all()
    if es_copia or np.quantile(distancias, 0.9) > np.log(_COCIENTE_ENTRE_TABLAS):
        return False
    return bool(mismo_extremo or re.search(rf"\b({SEXOS})\b", clave(otra.columna.nombre)))


def _candidatas(contenido: Contenido, series: list[Serie], funcion: str | None) -> list[Serie]:
    """Las de la mejor función que haya, con las que no dicen cuál son pero se les parecen."""
    sin_papel = [
        s
        for s in series
        if papel(s.columna) is None
        and len({celda for *_, celda in s.celdas.values()}) > 1
        and (s.columna.partes or not contenido.cuadro.encabezado)
    ]
    for buscada in [funcion] if funcion else FUNCIONES:
        if candidatas := [s for s in series if papel(s.columna) == buscada]:
            candidatas = [s for s in candidatas if not _es_auxiliar(s)] or candidatas
            if buscada == "lx":
                candidatas = [s for s in candidatas if not con_ele_mayuscula(s.columna)] or candidatas
            return candidatas + [
                s for s in sin_papel if not _es_auxiliar(s) and _es_otra_tabla(s, candidatas[0])
            ]
    candidatas = [s for s in sin_papel if not _es_auxiliar(s)] or sin_papel
    return sorted(candidatas, key=lambda s: forma(s.aproximada()) is None)


def _son_mejoras(contenido: Contenido, serie: Serie) -> ArchivoInvalido:
    return ArchivoInvalido(
        f"{contenido.cuadro.origen}: la columna {serie.columna} trae factores de mejora, y no una tabla. Se "
        "aplican a una con TablaDeVida.con_mejora. Si de verdad son probabilidades, dilo con funcion=."
    )


def elegir(contenido: Contenido, funcion: str | None) -> Serie:
    """La serie pedida, o la única que sirve. Se puede pedir un grupo de columnas, como «Mujeres»."""
    cuadro, series, pedida = contenido.cuadro, contenido.series, contenido.pedida
    if pedida is not None:
        grupo = [s for s in series if isinstance(pedida, str) and contiene(s.columna, pedida)]
        if len(grupo) < 2 or any(clave(s.columna.nombre) == clave(pedida) for s in grupo):
            hallada = cuadro.buscar(pedida, "columna", [s.columna for s in series])
            serie = next(s for s in series if s.columna == hallada)
            if not funcion and _es_mejora(contenido, serie):
                raise _son_mejoras(contenido, serie)
            return serie
        series = grupo
    mejoras = [s for s in series if _es_mejora(contenido, s)]
    tablas = [s for s in series if s not in mejoras and not desfase(s.columna)]
    candidatas = _candidatas(contenido, tablas, funcion) or (
        _candidatas(contenido, series, funcion) if funcion else []
    )
    if len(candidatas) == 1:
        return candidatas[0]
    if candidatas:
        raise cuadro.elegir_entre([s.columna for s in candidatas], "la tabla")
    if mejoras:
        raise _son_mejoras(contenido, mejoras[0])
    hay_tasas = any(papel(c) == "mx" for c in cuadro.columnas)
    raise ArchivoInvalido(
        f"{cuadro.origen} no tiene una columna qx, lx ni px; "
        f"tiene {enumerar(c for c in cuadro.columnas if c.partes)}"
        '. Si alguna lo es, indícala con columna= y di qué contiene con funcion="qx", "px" o "lx".'
        + (" Una tasa central mx no es una probabilidad: conviértela antes en qx." if hay_tasas else "")
    )
