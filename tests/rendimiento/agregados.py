"""Velocidad, error y memoria de los totales. Cada medida construye su modelo desde cero.

Uso: `python -m tests.rendimiento.agregados`. La comparación de Panjer necesita un compilador de C (`cc`).
"""

import ctypes
import shutil
import subprocess
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from scipy import optimize, special, stats

from actuarial import Gamma, Lognormal, ModeloColectivo, ModeloIndividual, Poisson, discretizar
from tests.rendimiento.comun import Informe, cronometrar, fft_de_referencia, pico_de_memoria

NIVEL = 0.995
#: De una Poisson(100) de `lognormal`. Con nueve cifras: un error menor que 1e-9 no se distingue.
VAR_Y_TVAR_LOGNORMAL = [756580.878, 943932.465]
DOBLE_CICLO = """
void panjer(int n, double media, const double *f, double *g) {
    for (int k = 1; k < n; k++) {
        double suma = 0;
        for (int j = 1; j <= k; j++) suma += j * f[j] * g[k - j];
        g[k] = media * suma / k;
    }
}
"""


def var_y_tvar(media, severidad):
    S = ModeloColectivo(Poisson(media), severidad())
    return np.array([S.ppf(NIVEL), S.tvar(NIVEL)])


def lognormal():
    return Lognormal(mu=7, sigma=1.5)


def gamma():
    return Gamma(forma=2, tasa=0.01)


def gamma_por_su_serie():
    """El VaR y el TVaR de una Poisson(10 000) de `gamma`: dado N = n, el total es gamma de forma 2n."""
    n = np.arange(9000, 11_000)
    pesos = stats.poisson.pmf(n, 10_000)
    pesos /= pesos.sum()  # Faltan menos de 1e-22; así se quita el redondeo común a todos.
    var = optimize.brentq(lambda x: pesos @ special.gammaincc(2 * n, x / 100) - (1 - NIVEL), 2e6, 2.2e6)
    return var, pesos @ (200 * n * special.gammaincc(2 * n + 1, var / 100)) / (1 - NIVEL)


def colectivos(informe):
    for nombre, tarea, exactos in (
        ("Poisson(100), lognormal", partial(var_y_tvar, 100, lognormal), VAR_Y_TVAR_LOGNORMAL),
        ("Poisson(10000), gamma", partial(var_y_tvar, 10_000, gamma), gamma_por_su_serie()),
    ):
        propio, referencia = cronometrar(tarea, fft_de_referencia, repeticiones=25)
        informe.anotar(f"{nombre}: VaR y TVaR, en ms", 1e3 * propio)
        informe.anotar("  en FFT de referencia", propio / referencia, maximo=3)
        informe.anotar("  error relativo", np.abs(tarea() / exactos - 1).max(), maximo=1e-6)
    for media in 10.0 ** np.arange(-4, 7, 2):
        pico = pico_de_memoria(partial(var_y_tvar, media, lognormal))[1]
        informe.anotar(f"Poisson({media:g}), lognormal: memoria, en MB", pico, maximo=500)


def cartera(polizas):
    azar = np.random.default_rng(1)
    q, sumas = azar.uniform(0.0005, 0.02, polizas), azar.integers(1, 101, polizas)

    def tarea():
        """Todas las masas a menos de ocho desviaciones de la media, el VaR y el TVaR."""
        S = ModeloIndividual(q, sumas)
        k = np.arange(round(S.mean() - 8 * S.std()), round(S.mean() + 8 * S.std()))
        return S.pmf(k) @ (k - q @ sumas) ** 2 / (q * (1 - q) @ sumas**2), S.ppf(NIVEL), S.tvar(NIVEL)

    return tarea


def carteras(informe):
    mediana, grande = cartera(100_000), cartera(1_000_000)
    de_mediana, de_grande, referencia = cronometrar(mediana, grande, fft_de_referencia, repeticiones=3)
    informe.anotar("100 000 pólizas de vida: la ley exacta, en ms", 1e3 * de_mediana)
    informe.anotar("  en FFT de referencia", de_mediana / referencia, maximo=50)
    informe.anotar("  error relativo de la varianza de sus masas", abs(mediana()[0] - 1), maximo=1e-6)
    informe.anotar("Un millón de pólizas: veces lo anterior", de_grande / de_mediana, maximo=12)
    informe.anotar("  memoria, en MB", pico_de_memoria(grande)[1], maximo=1000)


def panjer(informe):
    if not shutil.which("cc"):
        print("Panjer no se compara: no hay un compilador de C.")
        return
    puntos, paso = 2**14, 20_000
    with tempfile.TemporaryDirectory() as carpeta:
        fuente, compilado = Path(carpeta, "panjer.c"), Path(carpeta, "panjer.so")
        fuente.write_text(DOBLE_CICLO)
        subprocess.run(["cc", "-O2", "-shared", "-fPIC", fuente, "-o", compilado], check=True)
        en_c = ctypes.CDLL(str(compilado)).panjer
    en_c.argtypes = [ctypes.c_int, ctypes.c_double, *[np.ctypeslib.ndpointer(float)] * 2]
    f = discretizar(lognormal(), paso=paso, puntos=puntos, metodo="redondeo").masas

    def doble_ciclo():
        g = np.full(puntos, np.exp(100 * (f[0] - 1)))
        en_c(puntos, 100, f, g)
        return g

    def propio():
        S = ModeloColectivo(Poisson(100), lognormal())
        return S.reticula(paso=paso, puntos=puntos, metodo="panjer", discretizacion="redondeo").masas

    de_c, nuestro = cronometrar(doble_ciclo, propio)
    informe.anotar("Panjer en 2^14 puntos, con su discretización, en ms", 1e3 * nuestro)
    informe.anotar("  veces más rápido que un doble ciclo en C (-O2)", de_c / nuestro, minimo=10)
    informe.anotar("  diferencia relativa con él", np.abs(propio() / doble_ciclo() - 1).max(), maximo=1e-11)


if __name__ == "__main__":
    informe = Informe()
    informe.anotar("FFT de referencia, en ms", 1e3 * cronometrar(fft_de_referencia)[0])
    for parte in (colectivos, carteras, panjer):
        parte(informe)
    informe.terminar()
