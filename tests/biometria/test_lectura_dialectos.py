"""Escribe una tabla en un dialecto al azar y la vuelve a leer."""

import io
import random
from decimal import Decimal

import numpy as np
import openpyxl
import pytest

from actuarial import ArchivoInvalido, leer_tabla


def tabla_al_azar(azar):
    if abreviada := azar.random() < 0.3:
        edades = [0, 1, *range(5, azar.choice([85, 100]) + 1, 5)]
    else:
        edades = list(range(azar.choice([0, 12, 60]), azar.choice([99, 110]) + 1))
    q = [
        Decimal(f"{min(0.9, azar.uniform(1, 1.2) * (1 + 3 * abreviada) * 2e-4 * 1.075**x):.6f}")
        for x in edades
    ]
    return edades, [*q[:-1], Decimal(1)]


def escribir_edades(azar, edades):
    forma = azar.choice(["{}", "{}", "{} años", "{}.0"])
    textos = [forma.format(x) for x in edades]
    if edades[2] == 5 and azar.random() < 0.6:
        guion = azar.choice(["-", " - ", "–", " a "])
        textos = ["0", *(f"{a}{guion}{b - 1}" for a, b in zip(edades[1:], edades[2:], strict=False)), ""]
    textos[-1] = azar.choice(["{}", "{}+", "{} y más", "{} y más años"]).format(edades[-1])
    return textos


def dialecto(azar):
    """Las filas de un archivo, los argumentos con que se lee y la tabla que contiene."""
    edades, q = tabla_al_azar(azar)
    separador = azar.choice([",", ";", "\t", "   ", "xlsx"])
    miles, decimal = azar.choice([("", "."), ("", ","), (",", "."), (".", ","), ("\u00a0", ",")])
    miles = "" if (miles, separador) == ("\u00a0", "   ") else miles

    def numero(x):
        if separador == "xlsx" and not miles:
            return float(x)
        return f"{x:,f}".translate({ord(","): miles, ord("."): decimal})

    if azar.random() < 0.3:
        vivos = np.cumprod([Decimal(100_000), *(1 - x for x in q[:-1])])
        nombre, valores = azar.choice(["lx", "l(x)", "Sobrevivientes", "l_x"]), [round(x, 12) for x in vivos]
    else:
        escala, marca = azar.choice([(1, ""), (100, " (%)"), (1000, " (‰)"), (1000, " por mil"), (1000, "")])
        nombre = azar.choice(["qx", "q(x)", "nqx", "Probabilidad de muerte", "Death probability"]) + marca
        valores = [x * escala for x in q]
    caja = azar.choice([str, str.upper, str.title])
    columnas = {caja(azar.choice(["edad", "age", "x", "Edad (años)"])): escribir_edades(azar, edades)}
    columnas[caja(nombre)] = [numero(x) for x in valores]
    argumentos, forma = {}, azar.choice(["sola", "sola", "sin encabezado", "apilada"])
    if forma == "apilada":
        columnas = {n: c * 2 for n, c in columnas.items()} | {"Sexo": ["Varón"] * len(q) + ["Mujer"] * len(q)}
        argumentos["filtro"] = {"sexo": "varon"}
    nombres = list(columnas)
    azar.shuffle(nombres)
    filas = [list(fila) for fila in zip(*(columnas[n] for n in nombres), strict=True)]
    if azar.random() < 0.3:
        filas.insert(azar.randrange(1, len(filas)), [])
    filas = [nombres] * (forma != "sin encabezado") + filas
    if separador != "   " and azar.random() < 0.3:
        filas = [["", *fila, ""] for fila in filas]
    titulos = azar.choice([[], [["Tabla de mortalidad por edad, 2020"], []], [["México"], ["Interés:", "5"]]])
    notas = azar.choice([[], [[], ["Fuente: elaboración propia; 2021."]], [["1/ Cifras preliminares"]]])
    return titulos + filas + notas, separador, argumentos, (edades, q)


def guardar(azar, filas, separador):
    if separador == "xlsx":
        libro = openpyxl.Workbook()
        for fila in filas:
            libro.active.append(fila)
        libro.save(flujo := io.BytesIO())
        return flujo.getvalue()
    lineas = [separador.join(f'"{c}"' if separador in c else c for c in fila) for fila in filas]
    texto = azar.choice(["\n", "\r\n", "\r"]).join(lineas) + azar.choice(["", "\n"])
    return texto.encode(azar.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))


@pytest.mark.parametrize("semilla", range(300))
def test_ida_y_vuelta(semilla):
    azar = random.Random(semilla)
    filas, separador, argumentos, (edades, q) = dialecto(azar)
    columnas = leer_tabla(io.BytesIO(guardar(azar, filas, separador)), **argumentos).columnas()
    assert columnas["edad"].tolist() == edades
    np.testing.assert_allclose(columnas["qx"], np.array(q, float), rtol=1e-9)


@pytest.mark.parametrize("semilla", range(150))
def test_una_celda_estropeada_nunca_da_otra_tabla(semilla):
    azar = random.Random(semilla)
    filas, separador, argumentos, (edades, q) = dialecto(azar)
    de_datos = [f for f in filas if sum(str(c)[:1].isdigit() for c in f) == 2][: len(edades) - 1]
    fila = azar.choice([de_datos[0], azar.choice(de_datos)])
    j = azar.choice([j for j, c in enumerate(fila) if str(c)[:1].isdigit()])
    fila[j] = azar.choice(["", "NA", "#¡REF!", "12x", "ver"])
    with pytest.raises(ArchivoInvalido):
        leer_tabla(io.BytesIO(guardar(azar, filas, separador)), **argumentos)
