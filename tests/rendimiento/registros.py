"""De cien mil a un millón de registros, el tiempo y la memoria deben crecer casi en proporción."""

import numpy as np

from actuarial import graduar, kaplan_meier, tasas_brutas
from tests.rendimiento.comun import Informe, cronometrar, pico_de_memoria


def registros(n):
    """Vidas con fuerza de Gompertz, edades exactas todas distintas y hasta diez años de observación."""
    rng = np.random.default_rng(1)
    entradas = rng.uniform(30, 90, n)
    muertes = np.log(1.1**entradas + rng.exponential(size=n) * np.log(1.1) / 3e-5) / np.log(1.1)
    fines = entradas + rng.uniform(0, 10, n)
    return entradas, np.minimum(muertes, fines), muertes <= fines


def curva(entradas, salidas, eventos):
    return kaplan_meier(salidas, eventos, entradas=entradas).intervalo(np.arange(31, 95))


def tabla(entradas, salidas, eventos):
    tasas = tasas_brutas(entradas, salidas, eventos)
    return graduar(tasas.mx, tasas.exposicion, suavidad=1e5)


def main():
    informe, pocos, muchos = Informe(), registros(100_000), registros(1_000_000)
    for nombre, tarea in ("Kaplan-Meier", curva), ("Tasas brutas y graduación", tabla):
        chica, grande = (lambda tarea=tarea, datos=datos: tarea(*datos) for datos in (pocos, muchos))
        t_chica, t_grande = cronometrar(chica, grande, repeticiones=3)
        m_chica, m_grande = pico_de_memoria(chica)[1], pico_de_memoria(grande)[1]
        informe.anotar(f"{nombre}: segundos con un millón", t_grande)
        # Ordenar cuesta n log n, y un millón de filas ya no cabe en la memoria caché.
        informe.anotar(f"{nombre}: tiempo, 10 veces más registros", t_grande / t_chica, maximo=20)
        informe.anotar(f"{nombre}: MB con un millón", m_grande)
        informe.anotar(f"{nombre}: memoria, 10 veces más registros", m_grande / m_chica, maximo=11)
    informe.terminar()


if __name__ == "__main__":
    main()
