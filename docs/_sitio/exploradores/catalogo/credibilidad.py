"""Lo que se aprende de un asegurado: la previa gamma y su posterior, según la experiencia."""

import numpy as np

from actuarial import Gamma, ModeloBayesiano, Poisson

from ..piezas import Cuadro, Eje, Explorador, Lectura, Mando, Panel, Serie

MEDIA = 0.2
FRECUENCIAS = np.linspace(0, 1, 101)


def cuadro(anios: int, observada: float, forma: float) -> Cuadro:
    previa = Gamma(forma=forma, tasa=forma / MEDIA)
    # De la historia solo cuenta el total, así que da igual en qué año se pongan los siniestros.
    historia = [round(anios * observada)] + [0] * (anios - 1) if anios else []
    posterior = ModeloBayesiano(previa, Poisson).posterior(historia)
    assert isinstance(posterior, Gamma)  # la gamma es conjugada de la Poisson
    prima = posterior.mean()
    return Cuadro(
        [
            (FRECUENCIAS, previa.pdf(FRECUENCIAS)),
            (FRECUENCIAS, posterior.pdf(FRECUENCIAS)),
            ([prima], [posterior.pdf(prima)]),
        ],
        [anios / posterior.tasa, prima, posterior.std()],
    )


EXPLORADOR = Explorador(
    titulo="De la previa a la posterior",
    mandos=[
        Mando("Años observados, $n$", [0, 5, 10, 15, 20, 30, 50], 10),
        Mando(r"Siniestros por año, $\bar x$", [0, 0.2, 0.4, 0.6], 0.6, ".1f"),
        Mando(r"Forma de la previa, $\alpha$", [1, 2, 4, 8], 2),
    ],
    x=Eje(r"frecuencia del asegurado, $\theta$", [0, 0.25, 0.5, 0.75, 1]),
    paneles=[
        Panel(
            Eje("densidad", [0, 4, 8, 12]),
            [Serie("previa", 1, "rayas"), Serie("posterior", 0), Serie("prima de Bayes", 0, "marca")],
            "La densidad posterior se aleja de la previa y se concentra en la frecuencia observada"
            " conforme pasan los años.",
        )
    ],
    lecturas=[
        Lectura("Credibilidad, $Z$", ".3f"),
        Lectura("Prima de Bayes", ".3f"),
        Lectura("Desviación posterior", ".3f"),
    ],
    cuadro=cuadro,
)
