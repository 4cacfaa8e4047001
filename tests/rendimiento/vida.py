"""Primas y reservas de un millón de dotales mixtos, frente a columnas de conmutación en NumPy a secas.

Uso: `python -m tests.rendimiento.vida [PYTHON]`. Con el intérprete de un entorno que tenga lo de
`ajenos/requisitos-vida.txt`, mide también pyliferisk y actuarialmath, con una parte de las pólizas.
"""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np

from actuarial import BaseTecnica, PolizaDeVida, datos
from tests.rendimiento.comun import Informe, cronometrar, pico_de_memoria

POLIZAS, TASA = 1_000_000, 0.04
TABLA = datos.tabla("mx-cnsf-2000-i")
PRIMERA, Q = int(TABLA.edades[0]), TABLA.columnas()["qx"]
#: Las otras bibliotecas van póliza por póliza, y su tiempo es proporcional al número de ellas.
CUANTAS = {"pyliferisk": 50_000, "actuarialmath": 500}


def sortear():
    azar = np.random.default_rng(2026)
    edades, plazos = azar.integers(20, 61, POLIZAS), azar.integers(5, 36, POLIZAS)
    return edades, plazos, azar.uniform(1e4, 1e6, POLIZAS).round(2), azar.integers(0, plazos)


def con_la_biblioteca(edades, plazos, sumas, t):
    cartera = PolizaDeVida(BaseTecnica(TABLA, TASA), edades, plazo=plazos, muerte=sumas, supervivencia=sumas)
    return cartera.prima(), cartera.reserva(t)


def con_numpy(edades, plazos, sumas, t):
    """Sin validar nada, y leyendo una sola vez cada columna a cada edad."""
    D = np.cumprod(np.r_[1, (1 - Q) / (1 + TASA)])
    N, M = (np.cumsum(c[::-1])[::-1] for c in (D, np.r_[D[:-1] * Q / (1 + TASA), 0]))
    x = edades - PRIMERA
    fin, hoy = x + plazos, x + t
    N_final, al_final = N[fin], (D - M)[fin]
    primas = sumas * (M[x] + al_final) / (N[x] - N_final)
    return primas, (sumas * (M[hoy] + al_final) - primas * (N[hoy] - N_final)) / D[hoy]


def diferencia(valores, referencia, sumas):
    """La mayor entre primas y entre reservas, por unidad de suma asegurada."""
    n = len(valores[0])
    return max(np.abs((a - b[:n]) / sumas[:n]).max() for a, b in zip(valores, referencia, strict=True))


def con_otras(python, cartera):
    polizas = list(zip(*(columna[: max(CUANTAS.values())].tolist() for columna in cartera), strict=True))
    encargo = {"primera": PRIMERA, "q": Q.tolist(), "i": TASA, "polizas": polizas, "cuantas": CUANTAS}
    orden = [python, "-I", Path(__file__).parent / "ajenos" / "vida.py"]
    return json.loads(subprocess.check_output(orden, input=json.dumps(encargo), text=True))


def main():
    informe, cartera = Informe(), sortear()
    propio, piso = cronometrar(lambda: con_la_biblioteca(*cartera), lambda: con_numpy(*cartera))
    valores, memoria = pico_de_memoria(lambda: con_la_biblioteca(*cartera))
    referencia, sumas = con_numpy(*cartera), cartera[2]
    informe.anotar("Un millón de primas y reservas, en ms", 1e3 * propio)
    informe.anotar("  veces las columnas de conmutación en NumPy", propio / piso, maximo=4)
    informe.anotar("  pico de memoria, en MB", memoria, maximo=1000)
    informe.anotar(
        "  diferencia con NumPy, por unidad de suma", diferencia(valores, referencia, sumas), maximo=1e-12
    )
    if len(sys.argv) < 2:
        print("pyliferisk y actuarialmath no se midieron: falta el intérprete que las tiene.")
    else:
        for nombre, (por_poliza, suyos) in con_otras(sys.argv[1], cartera).items():
            informe.anotar(
                f"{nombre} tarda estas veces más, por póliza", por_poliza * POLIZAS / propio, minimo=20
            )
            informe.anotar(
                "  diferencia con NumPy, por unidad de suma",
                diferencia(np.transpose(suyos), referencia, sumas),
            )
    informe.terminar()


if __name__ == "__main__":
    main()
