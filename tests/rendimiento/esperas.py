"""Las carteras reales: un total en su retícula, y las llamadas que más hacen esperar.

Uso: `python -m tests.rendimiento.esperas`. Cada medida construye su modelo desde cero.
"""

import matplotlib
import matplotlib.pyplot as plt
import numpy as np

import actuarial as ac
from actuarial import Empirica, ModeloColectivo, Poisson, graficas, primas
from tests.rendimiento.comun import Informe, cronometrar, fft_de_referencia

AZAR = np.random.default_rng(1)
PESOS, CENTAVOS = np.round(AZAR.lognormal(10.5, 1.2, 2000)), np.round(AZAR.lognormal(7, 1.2, 50_000), 2)
CINCO = np.array([12008, 167185, 229937, 257506, 500000])
Q, SUMAS = AZAR.uniform(0.001, 0.02, 200), AZAR.integers(50_000, 800_000, 200)
PERCENTILES = np.linspace(0.5, 0.999, 401)


def en_su_reticula(informe):
    capa = ac.Cobertura.capa(prioridad=100_000, capacidad=400_000)
    # La potencia de dos es la menor en que cabe el total, salvo una masa de 1e-12.
    for nombre, construir, potencia in (
        ("Poisson(3) de cinco montos", lambda: ModeloColectivo(Poisson(3), Empirica(CINCO)), 23),
        (
            "Capa 400 000 xs 100 000",
            lambda: ModeloColectivo(Poisson(60), capa.por_perdida(Empirica(PESOS))),
            23,
        ),
        ("Grupo de 200 vidas", lambda: ac.ModeloIndividual(Q, SUMAS), 24),
    ):

        def propio(construir=construir):
            x = (S := construir()).ppf(PERCENTILES)
            return S.tvar(PERCENTILES), S.cdf(x), S.sf(x), S.pmf(x)

        def a_secas(puntos=2**potencia):
            return np.fft.irfft(np.exp(3 * (np.fft.rfft(np.bincount(CINCO, minlength=puntos) / 5) - 1)))

        assert construir().sf(2**potencia) < 1e-12 < construir().sf(2 ** (potencia - 1))
        nuestro, referencia = cronometrar(propio, a_secas, repeticiones=2)
        informe.anotar(f"{nombre}: en FFT de 2^{potencia} puntos", nuestro / referencia, maximo=3)


def esperas(informe):
    daneses = ac.datos.incendios_daneses()

    def capa_danesa():
        return ModeloColectivo(
            Poisson(197), ac.Cobertura.capa(prioridad=20, capacidad=30).por_perdida(Empirica(daneses))
        )

    def en_centavos():
        return ModeloColectivo(Poisson(3), Empirica(CENTAVOS))

    def lognormales(sigma, carga):
        modelo = ac.CramerLundberg(ac.Lognormal(mu=7, sigma=sigma), tasa=5000, carga=carga)
        return modelo.capital_minimo(0.005, 5)

    def con_el_archivo(tasa, carga):
        return ac.CramerLundberg(Empirica(CENTAVOS), tasa=tasa, carga=carga).capital_minimo(0.005, 1)

    tareas = {
        "graficas.densidad de la capa danesa 30 xs 20": lambda: graficas.densidad(capa_danesa()),
        "primas.wang de esa capa": lambda: primas.wang(capa_danesa(), 0.5),
        "graficas.ley, Poisson(3) de 50 000 montos en centavos": lambda: graficas.ley(en_centavos()),
        "capital a 5 años, 5000 lognormales(7, 1.5), carga 10 %": lambda: lognormales(1.5, 0.1),
        "capital a 5 años, 5000 lognormales(7, 1), carga 20 %": lambda: lognormales(1, 0.2),
        "capital a 5 años, 5000 lognormales(7, 1), carga 2.5 %": lambda: lognormales(1, 0.025),
        "capital a 1 año, 3 de los 50 000 montos, carga 20 %": lambda: con_el_archivo(3, 0.2),
        "capital a 1 año, 5000 de los 50 000 montos, carga 10 %": lambda: con_el_archivo(5000, 0.1),
        "capital a 1 año, 5000 de los 50 000 montos, carga 30 %": lambda: con_el_archivo(5000, 0.3),
        "capital a 1 periodo, con el total en centavos": lambda: ac.RuinaDiscreta(
            en_centavos(), prima=9000
        ).capital_minimo(0.005, 1),
    }
    for nombre, tarea in tareas.items():
        nuestro, referencia = cronometrar(
            tarea, lambda: [fft_de_referencia() for _ in range(10)], repeticiones=3
        )
        informe.anotar(f"{nombre}, en FFT", 10 * nuestro / referencia, maximo=150)
        plt.close("all")


if __name__ == "__main__":
    matplotlib.use("agg")
    informe = Informe()
    esperas(informe)
    en_su_reticula(informe)
    informe.terminar()
