"""Primas y reservas de dotales mixtos con pyliferisk y actuarialmath, en el entorno de esas bibliotecas.

Lee un JSON con la tabla y las pólizas, y escribe otro con los segundos de CPU por póliza y los valores.
"""

import json
import sys
import time

import pyliferisk as plr
from actuarialmath import LifeTable


def con_pyliferisk(primera, q, i, polizas):
    tabla, valores = plr.Actuarial(nt=[primera, *(1000 * qx for qx in q)], i=i), []
    for x, n, suma, t in polizas:
        prima = suma * plr.AExn(tabla, x, n) / plr.aaxn(tabla, x, n)
        valores.append((prima, suma * plr.AExn(tabla, x + t, n - t) - prima * plr.aaxn(tabla, x + t, n - t)))
    return valores


def con_actuarialmath(primera, q, i, polizas):
    tabla, valores = LifeTable(udd=True).set_interest(i=i).set_table(q=dict(enumerate(q, primera))), []
    for x, n, suma, t in polizas:
        prima = suma * tabla.endowment_insurance(x, t=n) / tabla.temporary_annuity(x, t=n)
        futuro = suma * tabla.endowment_insurance(x + t, t=n - t)
        valores.append((prima, futuro - prima * tabla.temporary_annuity(x + t, t=n - t)))
    return valores


if __name__ == "__main__":
    datos, respuesta = json.load(sys.stdin), {}
    for nombre, calcular in (("pyliferisk", con_pyliferisk), ("actuarialmath", con_actuarialmath)):
        polizas = datos["polizas"][: datos["cuantas"][nombre]]
        tiempos = []
        for _ in range(5):
            inicio = time.process_time()
            valores = calcular(datos["primera"], datos["q"], datos["i"], polizas)
            tiempos.append(time.process_time() - inicio)
        respuesta[nombre] = min(tiempos) / len(polizas), valores
    json.dump(respuesta, sys.stdout)
