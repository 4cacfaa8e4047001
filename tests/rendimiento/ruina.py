"""La ruina en 1000 capitales, frente a la FFT de referencia, y la memoria de la simulación.

Uso: `python -m tests.rendimiento.ruina`. Cada medida construye su modelo, así que no aprovecha cálculos
anteriores. Termina con error si alguna meta no se cumple.
"""

import numpy as np

from actuarial import CramerLundberg, Exponencial, Lognormal, Lomax, Mezcla, Normal, RuinaDiscreta
from tests.rendimiento.comun import Informe, cronometrar, fft_de_referencia, pico_de_memoria

U = np.arange(1.0, 1001)
RUINA_MEZCLA = (24 * np.exp(-U / 50) + np.exp(-6 * U / 50)) / 35
COTEJADOS = [0, 9, 99, 999]
#: ψ en `U[COTEJADOS]`, con montos Lomax(3, 2) y carga 0.2, por inversión de Laplace.
RUINA_LOMAX = [0.7241095417, 0.3132756428, 3.644536692e-3, 2.077649488e-5]


def mezcla():
    montos = Mezcla([Exponencial(tasa=3), Exponencial(tasa=7)], [0.5, 0.5])
    return CramerLundberg(montos, carga=0.4).ruina(U / 50)


def lomax(horizonte=np.inf):
    return CramerLundberg(Lomax(alfa=3, escala=2), carga=0.2).ruina(U, horizonte)


def lognormal():
    return CramerLundberg(Lognormal(mu=0, sigma=1), carga=0.2).ruina(U)


def discreta():
    return RuinaDiscreta(Normal(media=10, varianza=4), prima=11).ruina(U / 30)


def memoria(horizonte):
    modelo = RuinaDiscreta(Normal(media=0, varianza=1), prima=1)
    return pico_de_memoria(lambda: modelo.simular(10, horizonte, 20_000, random_state=1))[1]


def main():
    informe = Informe()
    medidas = [
        ("mezcla de exponenciales", mezcla, 1),
        ("Lomax(3, 2)", lomax, 15),
        ("lognormal(0, 1)", lognormal, None),
        ("Lomax(3, 2) con horizonte 100", lambda: lomax(100), None),
        ("tiempo discreto, normal", discreta, None),
    ]
    referencia, *tiempos = cronometrar(fft_de_referencia, *(tarea for _, tarea, _ in medidas))
    informe.anotar("FFT de referencia, ms", 1000 * referencia)
    for (nombre, _, meta), tiempo in zip(medidas, tiempos, strict=True):
        informe.anotar(f"{nombre}, en FFT de referencia", tiempo / referencia, maximo=meta)

    informe.anotar("mezcla: error relativo", np.abs(mezcla() / RUINA_MEZCLA - 1).max(), maximo=1e-12)
    informe.anotar("Lomax: error relativo", np.abs(lomax()[COTEJADOS] / RUINA_LOMAX - 1).max(), maximo=1e-6)

    corta, larga = memoria(100), memoria(1000)
    informe.anotar("simular 20 000 trayectorias de 1000 periodos, MB", larga)
    informe.anotar("esa memoria, entre la de 100 periodos", larga / corta, maximo=1.5)
    informe.terminar()


if __name__ == "__main__":
    main()
