"""Lee los valores que `registrar.R` tomó de actuar, y los compara con los nuestros."""

import csv
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import actuarial as a

#: Las familias, con los nombres de R y sus parámetros en el orden de R.
LEYES = {
    "exp": lambda tasa: a.Exponencial(tasa=tasa),
    "gamma": lambda forma, tasa: a.Gamma(forma=forma, tasa=tasa),
    "weibull": lambda forma, escala: a.Weibull(forma=forma, escala=escala),
    "lnorm": lambda mu, sigma: a.Lognormal(mu=mu, sigma=sigma),
    "lgamma": lambda forma, tasa: a.LogGamma(forma=forma, tasa=tasa),
    "pareto": lambda alfa, escala: a.Lomax(alfa=alfa, escala=escala),
    "pareto1": lambda alfa, minimo: a.Pareto(alfa=alfa, minimo=minimo),
    "beta": a.Beta,
    "unif": a.Uniforme,
    "chisq": a.JiCuadrada,
}
_TEXTOS = {"ley", "frecuencia", "discretizacion", "tipo"}
_NUMEROS = {
    *("orden", "momento", "deducible", "limite", "proporcion", "inflacion", "franquicia", "por_perdida"),
    *("paso", "tasa", "prima", "retencion", "R"),
}


def _celda(columna, texto):
    if columna in _TEXTOS:
        return texto
    return float(texto) if columna in _NUMEROS else [float(numero) for numero in texto.split()]


def leer(nombre):
    """Las filas de un archivo de `valores/`, por número de línea."""
    _, *lineas = (Path(__file__).parent / "valores" / f"{nombre}.csv").read_text("utf-8").splitlines()
    return {
        linea: SimpleNamespace(**{columna: _celda(columna, texto) for columna, texto in fila.items()})
        for linea, fila in enumerate(csv.DictReader(lineas), start=3)
    }


def cada_fila(nombre):
    """Repite una prueba con cada fila, que le llega como `caso`."""
    filas = leer(nombre)
    return pytest.mark.parametrize("caso", filas.values(), ids=[f"{nombre}.csv:{linea}" for linea in filas])


def cotejar(propios, de_actuar, tolerancia, arbitro=None):
    """Exige coincidir con actuar o, donde no, con `arbitro(i)`: el valor i-ésimo según mpmath."""
    for i, (propio, ajeno) in enumerate(zip(np.ravel(propios), np.ravel(de_actuar), strict=True)):
        if propio != pytest.approx(ajeno, rel=tolerancia, abs=0):
            assert arbitro, f"valor {i}: {propio!r}, y actuar da {ajeno!r}"
            exacto = float(arbitro(i))
            assert propio == pytest.approx(exacto, rel=tolerancia, abs=0), f"valor {i}: actuar da {ajeno!r}"
