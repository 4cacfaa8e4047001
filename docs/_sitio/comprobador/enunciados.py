"""El texto de un ejemplo o de un ejercicio y su código deben hablar del mismo problema."""

import re
from collections.abc import Iterator
from fractions import Fraction

from . import codigo
from .fallo import Reparo
from .numeros import Cifra, Numero
from .pagina import Caja
from .procedencia import RESUELTAS, Procedencia, parientes

_MAYOR_ENTERO_LIBRE = 4  # hasta aquí, los enteros de un enunciado suelen contar o numerar, y no son datos
_REMISION = re.compile(r"\]\(#|\banterior|\bmism[oa]s?\b")
_SIN_USAR = (
    "el enunciado dice {escrita}, y la solución no lo usa ni en su código ni en su texto; corrige uno de los"
    " dos o, si no hace falta para resolverlo, escribe $\\dato{{{texto}}}$"
)
_SIN_CITAR = (
    "el código usa {dato}, que el texto de su caja no da: dilo, enlaza la caja de la que viene o, si es del"
    " método y no del problema, acaba su línea con «# auxiliar»"
)


def revisar(procedencia: Procedencia) -> Iterator[Reparo]:
    """Los reparos a los enunciados y, sin repetir ninguno, los de la procedencia de cada decimal."""
    senaladas = set()
    for caja in procedencia.pagina.cajas:
        for cifra in _sin_usar(procedencia, caja):
            senaladas.add(cifra)
            yield (
                procedencia.texto.linea(cifra.inicio),
                _SIN_USAR.format(escrita=cifra.escrita, texto=cifra.texto),
            )
        if caja.tipo in RESUELTAS:
            yield from _sin_citar(procedencia, caja)
    yield from procedencia.revisar(senaladas)


def _sin_usar(procedencia: Procedencia, ejercicio: Caja) -> Iterator[Cifra]:
    """Los números del enunciado de un ejercicio que no aparecen en su solución."""
    pagina, texto = procedencia.pagina, procedencia.texto
    solucion = pagina.solucion_de(ejercicio) if ejercicio.tipo == "ejercicio" else None
    if not solucion or not any(solucion.abarca(fuente.linea) for fuente in procedencia.del_codigo):
        return
    fuentes = [fuente for fuente in procedencia.del_codigo if ejercicio.abarca(fuente.linea)]
    en_la_solucion = texto.cifras_entre(*texto.tramo(solucion.lineas))
    citados = {cifra.numero.valor for cifra in en_la_solucion}
    fin = min(hija.linea for hija in pagina.cajas if hija.madre is ejercicio)
    for cifra in texto.cifras_entre(*texto.tramo(range(ejercicio.linea + 1, fin))):
        valor = cifra.numero.valor
        libre = valor in (0, 1) or (not cifra.decimal and valor <= _MAYOR_ENTERO_LIBRE)
        if not (
            libre
            or valor in citados
            or procedencia.comprobada(cifra)
            or any(fuente.explica(cifra) or parientes(valor) & fuente.datos for fuente in fuentes)
            or any(cifra.numero.cita(otra.numero) for otra in en_la_solucion if procedencia.comprobada(otra))
        ):
            yield cifra


def _sin_citar(procedencia: Procedencia, caja: Caja) -> Iterator[Reparo]:
    """Los decimales que el código de una caja usa sin que los dé su texto ni un bloque anterior."""
    for bloque, salida in procedencia.salidas:
        if bloque.tipo != "python" or not caja.abarca(bloque.linea):
            continue
        if not (propios := codigo.parametros(bloque.codigo)):
            continue
        prosa = procedencia.texto.de(caja.lineas)
        cifras = procedencia.texto.cifras_entre(*procedencia.texto.tramo(caja.lineas))
        citados = {max(cifra.numero.valor, -cifra.numero.valor) for cifra in cifras}
        citados |= {Fraction(int(a), int(b)) for a, b in re.findall(r"(\d+)(?:/|\}\{)([1-9]\d*)", prosa)}
        for dato in sorted(propios - citados):
            mostrado = dato in map(Fraction, re.findall(r"\d+\.\d+", salida))
            previo = any(
                dato in fuente.datos for fuente in procedencia.fuentes if fuente.linea < bloque.linea
            )
            # Un decimal de una cifra está en cualquier bloque anterior: solo cuenta si el texto remite a uno.
            heredado = previo and (Numero.leer(str(float(dato))).cifras > 1 or _REMISION.search(prosa))
            if not (mostrado or heredado or (parientes(dato) - propios) & citados):
                yield bloque.linea, _SIN_CITAR.format(dato=float(dato))
