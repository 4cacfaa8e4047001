"""Cuál de las columnas de un archivo trae los montos: lo tienen que decir su nombre y su contenido."""

import re

import numpy as np

from actuarial._base.errores import ArchivoInvalido, emitir
from actuarial._base.tipos import Arreglo
from actuarial._lectura.aviso import AvisoDeLectura
from actuarial._lectura.celdas import Celda, enumerar, palabras
from actuarial._lectura.cuadro import Columna, Cuadro
from actuarial._lectura.numeros import aproximar

_MONTO = (
    r"\b(montos?|importes?|cuantias?|cost[eo]s?|perdidas?|pagos?|pagado|incurrido|reclamado|severidad"
    r"|indemnizacion|amounts?|loss|losses|costs?|paid|payments?|incurred|severity)\b"
    r"|^(valor|value)( (de la |del )?(siniestro|reclamacion))?$"
)
# Lo mismo puede nombrar el monto de un siniestro que su número de expediente.
_SINIESTRO = r"\b(siniestr\w+|reclam\w+|claim\w*)\b"
_OTRA_COSA = (
    r"\b(id|num|numero|no|nro|folio|codigo|code|poliza|policy|fecha|date|ano|anio|year|mes|month|dia|edad|age"
    r"|tipo|forma|metodo|frecuencia|count|type|method|ratio)\b"
)
# En inglés, lo que la columna es va al final: «payment date».
_NUCLEO_EN_INGLES = ("id", "date", "year", "count", "code", "type", "method", "ratio")
_DE_LA_POLIZA = r"\b(primas?|premium|deducible|deductible|limite|limit|asegurad[oa]|insured)\b"

_BANDERA, _ANIOS, _CODIGOS, _FOLIOS = "solo ceros y unos", "años o fechas", "códigos", "identificadores"
_MINIMO_PARA_JUZGAR = 3
_MAYOR_CODIGO = 12  # Un mes, o los pagos de un año.
_REPETICIONES_DE_UN_CODIGO = 2  # En promedio; con menos, son unos pocos montos pequeños.


def es_monto(nombre: Celda) -> bool:
    """«Monto del año» lo es; «año del pago» y «monto del deducible», no."""
    monto = re.search(_MONTO, texto := palabras(nombre))
    otra = re.search(_OTRA_COSA, texto)
    if not monto or re.search(_DE_LA_POLIZA, texto):
        return False
    return not otra or (otra.start() > monto.start() and otra[0] not in _NUCLEO_EN_INGLES)


def _dice(columna: Columna, *patrones: str) -> bool:
    return any(re.search(patron, palabras(columna.nombre)) for patron in patrones)


def _son_fechas(x: Arreglo) -> bool:
    """Como 2024, 202403 o 20240331."""
    return any(
        ((x // escala >= 1900) & (x // escala <= 2100)).all()
        and (escala == 1 or np.isin(x // (escala // 100) % 100, range(1, 13)).all())
        for escala in (1, 100, 10_000)
    )


def _otra_cosa(x: Arreglo) -> str | None:
    """Qué parecen unos números que no parecen montos. Los centavos y las cifras redondas son de dinero."""
    x = x[~np.isnan(x)]
    if x.size < _MINIMO_PARA_JUZGAR or (x % 1).any() or not (x % 10).any():
        return None
    distintos, pasos = np.unique(x), np.diff(x)
    if np.isin(distintos, (0, 1)).all():
        return _BANDERA
    if _son_fechas(x):
        return _ANIOS
    # Los folios crecen de uno en uno, o por lo menos muy poco para lo grandes que son.
    if (pasos == 1).all() or ((pasos > 0).all() and x[-1] < 1.1 * x[0]):
        return _FOLIOS
    pocos = distintos.size <= min(_MAYOR_CODIGO, x.size / 4) and (distintos[distintos != 0] % 10).all()
    return _CODIGOS if pocos or np.abs(x).max() <= _MAYOR_CODIGO else None


def columna_de_montos(cuadro: Cuadro) -> Columna:
    """La única columna que puede ser de montos. Si hay dudas, el error propone la más probable."""
    # Bajo un encabezado, una columna sin nombre es el índice que añaden R y pandas.
    numericas = [c for c in cuadro.numericas if c.partes or not cuadro.encabezado]
    valores = {c: aproximar(cuadro.primeras(c)) for c in cuadro.numericas}
    de_dinero = [c for c in numericas if not _otra_cosa(valores[c])]
    con_centavos = [c for c in numericas if (valores[c] % 1 > 0).any()]

    def probabilidad(c: Columna) -> tuple[float, ...]:
        propia = not _dice(c, _DE_LA_POLIZA) and (
            c in con_centavos or es_monto(c.nombre) or not _dice(c, _OTRA_COSA)
        )
        nombre, mayor = (es_monto(c.nombre), _dice(c, _MONTO, _SINIESTRO)), np.nan_to_num(valores[c]).max()
        return propia, c in de_dinero, *nombre, c in con_centavos, mayor

    nombradas = [c for c in cuadro.columnas if es_monto(c.nombre)]
    candidatas = [c for c in nombradas if c in numericas] or nombradas
    if candidatas:
        # «Siniestros» es una segunda candidata solo si trae centavos, y no una numeración como 2024.001.
        otras = [c for c in con_centavos if c not in candidatas and (np.diff(valores[c]) < 0).any()]
        candidatas += [c for c in otras if _dice(c, _SINIESTRO) and not _dice(c, _DE_LA_POLIZA, "ratio")]
    else:
        candidatas = [c for c in numericas if not _dice(c, _OTRA_COSA, _DE_LA_POLIZA)]
    if len(candidatas) > 1:
        raise cuadro.elegir_entre(sorted(candidatas, key=probabilidad, reverse=True), "los montos")

    causa = "ninguna columna parece de montos"
    if candidatas:
        (unica,) = candidatas
        if (
            unica in de_dinero
            or unica not in numericas
            or not (aspecto := _sospecha(cuadro, unica, de_dinero))
        ):
            return unica
        causa = f"la columna {unica} parece traer {aspecto}, y no montos"
    mejor = max(numericas or cuadro.numericas, key=probabilidad)
    # No se invita a pegar una columna que se sabe que es otra cosa, como la prima o la póliza.
    ejemplo = f"{cuadro.argumento(mejor)}, por ejemplo" if all(probabilidad(mejor)[:2]) else "columna="
    raise ArchivoInvalido(
        f"{cuadro.origen}: {causa}. Las que tienen números son {enumerar(cuadro.numericas)}. Indica la de "
        f"los montos con {ejemplo}."
    )


def _sospecha(cuadro: Cuadro, columna: Columna, de_dinero: list[Columna]) -> str | None:
    """Qué parece la columna entera, si eso basta para preguntar.

    Unos enteros pequeños o seguidos pueden ser montos en miles: valen si no hay nada mejor en el archivo,
    con un aviso si además se repiten como códigos.
    """
    celdas = [fila[columna.posicion] for _, fila in cuadro.crudas() if len(fila) > columna.posicion]
    aspecto = _otra_cosa(x := aproximar(celdas))
    if aspecto in (_BANDERA, _ANIOS):
        return aspecto if cuadro.encabezado else None
    hay_mejor = any(es_monto(c.nombre) or not _dice(c, _OTRA_COSA) or _dice(c, _MONTO) for c in de_dinero)
    sin_respaldo = aspecto == _FOLIOS and not es_monto(columna.nombre) and cuadro.ancho > 1 and columna.partes
    if hay_mejor or sin_respaldo:
        return aspecto
    if aspecto == _CODIGOS and columna.partes:
        _avisar_de_codigos(cuadro, columna, x[~np.isnan(x)])
    return None


def _avisar_de_codigos(cuadro: Cuadro, columna: Columna, x: Arreglo) -> None:
    distintos = np.unique(x)
    if np.abs(x).max() <= _MAYOR_CODIGO and x.size >= _REPETICIONES_DE_UN_CODIGO * distintos.size:
        emitir(
            AvisoDeLectura(
                f"{cuadro.origen}: se leyó la columna {columna}, pero solo trae enteros repetidos de "
                f"{distintos[0]:g} a {distintos[-1]:g}, que parecen códigos. Si son montos, indica "
                f"{cuadro.argumento(columna)}."
            )
        )
