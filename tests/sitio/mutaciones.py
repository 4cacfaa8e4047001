"""Estropea, de uno en uno, los números de las lecciones y cuenta cuántos señala el comprobador.

`python -m tests.sitio.mutaciones` los prueba todos; `--help` da las opciones.
"""

import argparse
import random
import re
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

from docs._sitio.comprobador import codigo, formulas, reglas
from docs._sitio.comprobador.ejecucion import Ejecucion, ejecutar
from docs._sitio.comprobador.pagina import Pagina
from docs._sitio.comprobador.texto import Texto

RAIZ = Path(__file__).resolve().parents[2]
SEMILLA = 2026
DECIMAL, RESULTADO, RESPUESTA = "decimales del texto", "resultados", "respuestas cambiadas por otro número"
_FUERA_DE_LAS_LECCIONES = ("guia", "consulta", "referencia")


class Mutacion(NamedTuple):
    clase: str
    inicio: int
    fin: int
    nuevo: str


def lecciones():
    archivos = sorted((RAIZ / "docs").glob("*/*.md"))
    return [f"{a.parent.name}/{a.name}" for a in archivos if a.parent.name not in _FUERA_DE_LAS_LECCIONES]


def leer(rutas):
    """Cada página y lo que imprimen sus bloques. Solo se ejecutan las tablas: lo demás está en `salida`."""
    paginas = [Pagina(ruta, (RAIZ / "docs" / ruta).read_text(encoding="utf-8")) for ruta in rutas]
    tablas = ejecutar(RAIZ, [reglas.trabajo_de(b) for p in paginas for b in p.bloques if b.tipo == "tabla"])
    for pagina in paginas:
        ejecutados = []
        for bloque, siguiente in zip(pagina.bloques, [*pagina.bloques[1:], None], strict=False):
            if trabajo := reglas.trabajo_de(bloque):
                salida = siguiente.codigo if siguiente and siguiente.etiqueta == "salida" else ""
                ejecutados.append((bloque, tablas.get(trabajo, Ejecucion(salida, []))))
        yield pagina, ejecutados


def otra_cifra(texto, azar):
    """Cambia por otra una cifra significativa, elegida al azar."""
    digitos = [d.start() for d in re.finditer(r"\d", texto)]
    primera = next((i for i in digitos if texto[i] != "0"), digitos[-1])
    lugar = azar.choice([i for i in digitos if i >= primera])
    nueva = azar.choice([d for d in "0123456789"[lugar == primera :] if d != texto[lugar]])
    return texto[:lugar] + nueva + texto[lugar + 1 :]


def mutaciones(pagina, ejecutados, semilla):
    azar = random.Random(f"{semilla} {pagina.ruta}")
    valores = [(r.fin - 1 - len(r.latex), r.fin - 1) for r in pagina.resultados]
    # Los decimales se buscan aquí de otra manera que en el comprobador, para contar también los que no ve.
    texto = Texto(pagina).contenido
    ajeno = rf"(?s){formulas.CODIGO_EN_LINEA}|\]\([^)]*\)|\d+(?:\.\d+){{2,}}"
    for decimal in re.finditer(r"\d+\.\d+", re.sub(ajeno, lambda m: " " * len(m[0]), texto)):
        if not any(inicio <= decimal.start() < fin for inicio, fin in valores):
            yield Mutacion(DECIMAL, *decimal.span(), otra_cifra(decimal[0], azar))
    for resultado, tramo in zip(pagina.resultados, valores, strict=True):
        nuevo = otra_cifra(resultado.latex, azar) if re.search(r"\d", resultado.latex) else "7"
        yield Mutacion(RESULTADO, *tramo, nuevo)
        if resultado.rotulo is not None and (caja := pagina.caja_de(resultado.linea)):
            impresos = [
                i for b, h in ejecutados if caja.abarca(b.linea) for i in codigo.impresos("", h.salida)
            ]
            otros = {re.sub("[,_ %‰]", "", i.texto) for i in impresos if not resultado.coincide(i)}
            otros -= {resultado.latex}
            for otro in azar.sample(sorted(otros), min(len(otros), 2)):
                yield Mutacion(RESPUESTA, *tramo, otro.replace("inf", r"\infty"))


def probar(pagina, ejecutados, semilla=SEMILLA, cuantas=None):
    """Cada mutación de la página (o `cuantas`, al azar), y si hace aparecer un fallo que no estaba."""
    previos = set(reglas.numeros(pagina, ejecutados))
    todas = list(mutaciones(pagina, ejecutados, semilla))
    azar = random.Random(f"{pagina.ruta} {semilla}")
    elegidas = azar.sample(todas, min(cuantas, len(todas))) if cuantas else todas
    pruebas = []
    for mutacion in elegidas:
        texto = pagina.texto[: mutacion.inicio] + mutacion.nuevo + pagina.texto[mutacion.fin :]
        reparos = reglas.numeros(Pagina(pagina.ruta, texto), ejecutados)
        pruebas.append((mutacion, any(reparo not in previos for reparo in reparos)))
    return pruebas


def principal():
    analizador = argparse.ArgumentParser(prog="python -m tests.sitio.mutaciones", description=__doc__)
    analizador.add_argument("prefijos", nargs="*", help="solo las páginas que empiezan así, como «seguro/»")
    analizador.add_argument("--semilla", type=int, default=SEMILLA)
    analizador.add_argument("--por-pagina", type=int, help="prueba solo tantas mutaciones en cada página")
    analizador.add_argument("--procesos", type=int, help="por omisión, uno por núcleo")
    analizador.add_argument("--detalle", action="store_true", help="lista las que pasan sin ser señaladas")
    pedido = analizador.parse_args()
    leidas = list(leer(r for r in lecciones() if r.startswith(tuple(pedido.prefijos) or "")))
    probadas, senaladas = Counter(), Counter()
    with ProcessPoolExecutor(pedido.procesos) as procesos:
        tareas = [procesos.submit(probar, *leida, pedido.semilla, pedido.por_pagina) for leida in leidas]
        for (pagina, _), tarea in zip(leidas, tareas, strict=True):
            for (clase, inicio, fin, nuevo), senalada in tarea.result():
                probadas[clase] += 1
                senaladas[clase] += senalada
                if pedido.detalle and not senalada:
                    linea = pagina.texto.count("\n", 0, inicio) + 1
                    delante = pagina.texto[max(inicio - 40, 0) : inicio].rpartition("\n")[2]
                    print(f"docs/{pagina.ruta}:{linea}: {delante}«{pagina.texto[inicio:fin]} -> {nuevo}»")
    for clase in (DECIMAL, RESULTADO, RESPUESTA):
        if total := probadas[clase]:
            print(f"{clase}: {senaladas[clase]} de {total} ({100 * senaladas[clase] / total:.1f} %)")


if __name__ == "__main__":
    principal()
