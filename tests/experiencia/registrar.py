"""Registra en valores/chainladder.json lo que calcula el paquete chainladder de PyPI.

Uso, desde la raíz y en un entorno aparte que lo tenga: `python tests/experiencia/registrar.py`.
Las pruebas leen ese archivo y no necesitan el paquete.
"""

import json
from pathlib import Path

import chainladder as cl
import numpy as np
import pandas as pd


def triangulo(filas):
    """El paquete pide cada origen hasta la fecha de corte: un trapecio se prolonga sin más movimiento."""
    filas = [fila + fila[-1:] * (len(filas) - i - len(fila)) for i, fila in enumerate(filas)]
    celdas = [(str(2001 + i), str(2001 + i + j), x) for i, f in enumerate(filas) for j, x in enumerate(f)]
    tabla = pd.DataFrame(celdas, columns=["origen", "fecha", "monto"])
    return cl.Triangle(tabla, origin="origen", development="fecha", columns="monto", cumulative=True)


def sorteado(azar, origenes, desarrollos):
    """Incrementos que decrecen, con alguno negativo."""
    medias = np.outer(azar.uniform(500, 1500, origenes), 0.6 ** np.arange(desarrollos))
    acumulados = (medias + 4 * np.sqrt(medias) * azar.normal(size=medias.shape)).round(2).cumsum(axis=1)
    return [fila[: origenes - i].round(2).tolist() for i, fila in enumerate(acumulados)]


def lista(resultado):
    return np.nan_to_num(resultado.values).ravel().tolist()


def caso(filas):
    T = triangulo(filas)
    primas = [round(3 * fila[0] + filas[0][-1] / 2) for fila in filas]
    exposicion = T.latest_diagonal.copy()
    exposicion.values = np.reshape(primas, exposicion.shape).astype(float)
    patron = cl.TailConstant(1.05).fit_transform(cl.Development().fit_transform(T))
    valores = {
        "filas": filas,
        "primas": primas,
        "chain_ladder": lista(cl.Chainladder().fit(patron).ultimate_),
        "bf": lista(cl.BornhuetterFerguson(apriori=0.7).fit(patron, sample_weight=exposicion).ultimate_),
        "cape_cod": lista(cl.CapeCod().fit(patron, sample_weight=exposicion).ultimate_),
    }
    # Al prolongar un trapecio, la recta loglineal inventaría una varianza para el último paso.
    reglas = {"mack": "mack", "loglineal": "log-linear" if len(filas) == len(filas[0]) else "mack"}
    for nombre, regla in reglas.items():
        mack = cl.MackChainladder().fit(cl.Development(sigma_interpolation=regla).fit_transform(T))
        errores = np.nan_to_num(mack.mack_std_err_.values[0, 0, :, -1]).tolist()
        valores[nombre] = [*errores, *lista(mack.total_mack_std_err_)]
    return valores


def bootstrap(T):
    """La media, la desviación y dos cuantiles de 10 000 réplicas."""
    replicas = cl.BootstrapODPSample(n_sims=10_000, random_state=1).fit_transform(T)
    total = np.nansum(cl.Chainladder().fit(replicas).ibnr_.values, axis=(1, 2, 3))
    return [total.mean(), total.std(), *np.quantile(total, [0.05, 0.95])]


def main():
    azar = np.random.default_rng(1993)
    clasicos = [cl.load_sample(nombre) for nombre in ("genins", "raa")]
    todos = [[f[~np.isnan(f)].tolist() for f in T.values[0, 0]] for T in clasicos]
    todos += [sorteado(azar, *forma) for forma in [(4, 4), (6, 6), (9, 9), (12, 12), (8, 5), (12, 7)]]
    registro = {
        "version": cl.__version__,
        "casos": list(map(caso, todos)),
        "bootstrap": bootstrap(clasicos[0]),
    }
    Path(__file__).with_name("valores").joinpath("chainladder.json").write_text(json.dumps(registro) + "\n")


if __name__ == "__main__":
    main()
