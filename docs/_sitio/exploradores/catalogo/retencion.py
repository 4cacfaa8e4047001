"""La cola del total retenido con un exceso de pérdida, según la prioridad."""

import numpy as np

from actuarial import Cobertura, Exponencial, ModeloColectivo, Poisson

from ..piezas import Cuadro, Eje, Explorador, Lectura, Mando, Panel, Serie

N, X = Poisson(8), Exponencial(media=1)
NIVEL = 0.995
TOTALES = np.linspace(0, 25, 101)
COLA_BRUTA = ModeloColectivo(N, X).sf(TOTALES)
_FUERA_DEL_EJE = 1e-4


def cuadro(prioridad: float) -> Cuadro:
    contrato = Cobertura(deducible=prioridad)
    cedido = ModeloColectivo(N, contrato.por_perdida(X))
    retenido = ModeloColectivo(N, contrato.retenido(X))
    visibles = TOTALES[retenido.isf(_FUERA_DEL_EJE) >= TOTALES]
    var = retenido.ppf(NIVEL)
    return Cuadro(
        [(TOTALES, COLA_BRUTA), (visibles, retenido.sf(visibles)), ([var], [1 - NIVEL])],
        [cedido.mean(), retenido.std(), var, retenido.tvar(NIVEL)],
    )


EXPLORADOR = Explorador(
    titulo="Cuánto retener de cada siniestro",
    mandos=[Mando("Prioridad $d$", [k / 2 for k in range(1, 13)], 3, ".1f")],
    x=Eje("total del año, $x$", range(0, 26, 5)),
    paneles=[
        Panel(
            Eje("probabilidad de superar $x$", [0.001, 0.01, 0.1, 1], logaritmico=True),
            [Serie("bruto", None, "rayas"), Serie("retenido", 0), Serie("VaR", 1, "marca")],
            "La cola del total retenido, en escala logarítmica, cae antes que la del total bruto, y se le"
            " acerca al subir la prioridad.",
        )
    ],
    lecturas=[
        Lectura("Costo medio cedido", ".3f"),
        Lectura("Desviación retenida", ".3f"),
        Lectura("VaR retenido al 99.5 %", ".2f"),
        Lectura("TVaR retenido al 99.5 %", ".2f"),
    ],
    cuadro=cuadro,
)
